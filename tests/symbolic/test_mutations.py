"""No conclusion survives being spoilt, even when the last step of its derivation is spoilt to match.

Each formula of each claim is moved by a constant, and changed in one further way. Run this file as a script to try
every change at every place, in the claims named or in all.
"""

import sys
from copy import copy
from dataclasses import replace
from random import Random

import pytest
import sympy as sp

from symbolic.claim import Status
from symbolic.finding import settle, worked
from symbolic.ledger import CLAIMS
from symbolic.names import Names
from symbolic.proof import Check, Formula
from verify.jobs.derive.work.evidence.spot_checks import spot_check

OPPOSITE = {">": "≤", "<": "≥", "≥": "<", "≤": ">"}


def changes(part):
    """Another sign, constant and exponent, and a dropped factor or term."""
    yield -part
    yield part + 1 if part.is_Rational else 2 * part
    if part.is_Pow or part.is_Symbol:
        yield part * part.as_base_exp()[0]
    if part.is_Mul or part.is_Add:
        yield from (part.func(*part.args[:i], *part.args[i + 1 :]) for i in range(len(part.args)))


def mutants(expression, random):
    """In a random order, and made only when asked for."""
    inner = expression.is_Add or expression.is_Mul or expression.is_Pow or isinstance(expression, sp.exp | sp.log)
    places = [None, *range(len(expression.args) if inner else isinstance(expression, sp.Sum))]
    for i in random.sample(places, len(places)):
        if i is None:
            own = list(changes(expression))
            yield from random.sample(own, len(own))
        else:
            before, after = expression.args[:i], expression.args[i + 1 :]
            yield from (expression.func(*before, each, *after) for each in mutants(expression.args[i], random))


def false_forms(claim, formula):
    """Numbers tell whether a change is one of meaning: a weaker inequality, or −0, is not."""
    if formula.relation != "=":
        yield replace(formula, relation=OPPOSITE[formula.relation])
    defined = [each for each in (*claim.formulas, *claim.conditions()) if isinstance(each.left, str)]
    names = Names({each.left: each.right for each in defined[::-1] if each.relation == "="})
    chart = worked(claim.derivation).chart
    for right in (each for group in ([formula.right + 7], mutants(formula.right, Random(claim.id))) for each in group):
        sides = Formula(names.resolve(formula.left), names.resolve(right), formula.relation)
        if not sides.right.has(sp.zoo, sp.nan, sp.I) and not spot_check(Check(sides, chart, certified=False)):
            yield replace(formula, right=right)


def ending_on(claim, name, value):
    """The claim, with a derivation whose last step asserts this value."""

    def derivation(proof):
        done = worked(claim.derivation)
        proof.steps, proof.chart, proof.hypotheses = copy(done.steps), done.chart, done.hypotheses
        proof.results.update(done.results)
        proof.let("Therefore", name, value)

    return replace(claim, derivation=derivation)


def survivors(name, most):
    claim = replace(CLAIMS[name], uses=(), leans_on=None)
    assert settle(claim).status is Status.PROVED
    for formula in claim.formulas:
        tried = 0
        for tried, false in enumerate(false_forms(claim, formula), 1):
            spoilt = replace(claim, formulas=tuple(false if each is formula else each for each in claim.formulas))
            if isinstance(false.left, str) and false.relation == "=":
                spoilt = ending_on(spoilt, false.left, false.right)
            if settle(spoilt).status is Status.PROVED:
                yield false
            if tried == most:
                break
        assert tried, f"no change of {formula} is false"


@pytest.mark.parametrize("name", [name for name, claim in CLAIMS.items() if not claim.erratum])
def test_no_spoilt_conclusion_stays_proved(name):
    assert list(survivors(name, most=2)) == []


@pytest.mark.parametrize("name", [name for name, claim in CLAIMS.items() if claim.erratum])
def test_no_refutation_stands_on_a_spoilt_result(name):
    claim = replace(CLAIMS[name], uses=())
    assert settle(claim).status is Status.REFUTED
    for formula in claim.formulas:
        true = worked(claim.derivation).results[formula.left]
        for false in (true + 7, true - 7):
            assert settle(ending_on(claim, formula.left, false)).status is Status.UNKNOWN


if __name__ == "__main__":
    for each in map(CLAIMS.get, sys.argv[1:] or CLAIMS):
        print(each.id, [] if each.erratum else list(survivors(each.id, most=None)))
