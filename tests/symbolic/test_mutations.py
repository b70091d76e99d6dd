"""Every formula that the ledger certifies is spoilt in each way that applies to it, and must then lose its proof."""

from dataclasses import replace
from random import Random

import pytest
import sympy as sp

from symbolic.claim import Status
from symbolic.finding import settle, worked
from symbolic.ledger import CLAIMS
from symbolic.proof import Check
from verify.jobs.derive.work.evidence.spot_checks import spot_check

PLACES = 2  # for each kind of mutation in each formula
OPPOSITE = {">": "≤", "<": "≥", "≥": "<", "≤": ">"}


def other_sign(part):
    return [-part]


def other_exponent(part):
    return [part.base ** (part.exp + 1)] if part.is_Pow else [part**2] if part.is_Symbol else []


def other_constant(part):
    return [part + 1] if part.is_Rational else [2 * part]


def dropped_factor(part):
    return [part.func(*part.args[:i], *part.args[i + 1 :]) for i in range(len(part.args))] if part.is_Mul else []


def mutants(expression, mutation):
    yield from mutation(expression)
    if isinstance(expression, sp.Sum):
        yield from (sp.Sum(body, *expression.limits) for body in mutants(expression.function, mutation))
    elif expression.is_Add or expression.is_Mul or expression.is_Pow or isinstance(expression, sp.exp | sp.log):
        for i, argument in enumerate(expression.args):
            for mutant in mutants(argument, mutation):
                yield expression.func(*expression.args[:i], mutant, *expression.args[i + 1 :])


def spoilt(formula):
    if formula.relation != "=":
        yield replace(formula, relation=OPPOSITE[formula.relation])
    for mutation in (other_sign, other_exponent, other_constant, dropped_factor):
        every = [mutant for mutant in mutants(formula.right, mutation) if not mutant.has(sp.zoo, sp.nan)]
        yield from (replace(formula, right=right) for right in Random(0).sample(every, min(PLACES, len(every))))


@pytest.mark.parametrize("name", [name for name, claim in CLAIMS.items() if not claim.erratum])
def test_no_false_mutant_stays_proved(name):
    claim = replace(CLAIMS[name], uses=(), leans_on=None)
    assert settle(claim).status is Status.PROVED
    proof = worked(claim.derivation)
    for formula in claim.formulas:
        # Numbers tell whether a mutant changes the meaning; a weaker inequality, or −0, does not.
        false = [
            mutant
            for mutant in spoilt(formula)
            if not spot_check(Check(replace(mutant, left=proof.results[mutant.left]), proof.chart, certified=False))
        ]
        assert false, f"no mutant of {formula} is false"
        for mutant in false:
            assert settle(replace(claim, formulas=(mutant,))).status is not Status.PROVED, str(mutant)
