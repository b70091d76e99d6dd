from dataclasses import replace
from fractions import Fraction

import pytest
from flint import arb, ctx

from numeric import Action, Undecided
from numeric.limit.proof.certificate import certify
from numeric.limit.proof.curves import Logarithms
from numeric.limit.proof.members import Members
from numeric.limit.search.proposal import propose
from tests.numeric.limit.families import FAMILIES

NAMES = ["example2", "noisy", "cost and discount", "wald", "binomial"]
TINY = arb(2) ** -40


@pytest.fixture(autouse=True)
def _precision():
    with ctx.workprec(400):
        yield


def proposed(name, k=10**6, onward=False):
    members = Members(FAMILIES[name], k, onward=onward)
    ceilings, rules = propose(members, arb(2) ** -150, arb(2) ** -200)
    certify(members, ceilings, rules)
    return members, ceilings[0], rules[0]


def changed(holder, field, side, change):
    curve = holder.arc.curve
    pair = list(getattr(curve, field))
    pair[side] += change * abs(pair[side])
    return replace(holder, arc=replace(holder.arc, curve=replace(curve, **{field: tuple(pair)})))


@pytest.mark.parametrize("members", [(10**6, False), (10**40, True)], ids=["one k", "onward"])
@pytest.mark.parametrize("side", [0, 1])
@pytest.mark.parametrize("name", NAMES)
def test_spoiled_rates_and_constants_are_rejected(name, side, members):
    members, ceiling, rule = proposed(name, *members)
    for spoiled, claim in [
        (([changed(ceiling, "rates", side, TINY)], []), "no experiment raises"),
        (([changed(ceiling, "constants", side, -TINY)], []), "above the payoff"),
        (([], [changed(rule, "rates", side, -TINY)]), "does not lower|in its zone"),
        (([], [changed(rule, "constants", side, TINY)]), "in its zone"),
    ]:
        with pytest.raises(Undecided, match=claim):
            certify(members, *spoiled)


@pytest.mark.parametrize("name", NAMES)
@pytest.mark.parametrize("end", ["start", "end"])
@pytest.mark.parametrize("move", [Fraction(1, 10**12), Fraction(-1, 10**12)])
def test_a_zone_that_is_moved_is_rejected(name, end, move):
    members, _, rule = proposed(name)
    with pytest.raises(Undecided, match="in its zone"):
        certify(members, [], [replace(rule, arc=replace(rule.arc, **{end: getattr(rule.arc, end) + move}))])


def test_a_rule_needs_an_experiment_that_is_strong_enough_and_the_problems_own_actions():
    members, _, rule = proposed("example2")
    with pytest.raises(Undecided, match="does not lower"):
        certify(members, [], [replace(rule, choice=0)])
    with pytest.raises(Undecided, match="one of the actions"):
        certify(members, [], [replace(rule, actions=(Action(99, 0), rule.actions[1]))])


def test_a_display_set_must_be_allowed():
    members, _, rule = proposed("indistinguishable")
    for shown in [(0, 1, 3), (0, 0), (7,)]:
        with pytest.raises(Undecided, match="not one of the problem's"):
            certify(members, [], [replace(rule, choice=shown)])


def test_the_tangents_must_cover_the_whole_payoff():
    members, ceiling, _ = proposed("example2")
    for tangents in (ceiling.tangents[:-1], [(ceiling.tangents[-1][0], None)], ceiling.tangents[1:]):
        with pytest.raises(Undecided, match="above the payoff"):
            certify(members, [replace(ceiling, tangents=tangents)], [])


def test_signs_and_forms_are_checked():
    members, ceiling, rule = proposed("from 0")
    rates, (_, rising) = rule.arc.curve.rates, rule.arc.curve.constants
    for curve in (
        replace(rule.arc.curve, constants=(arb(2) ** -300, rising)),
        replace(rule.arc.curve, constants=(arb(0), -rising)),
        replace(rule.arc.curve, constants=(arb(0), arb.nan())),
        replace(rule.arc.curve, rates=(-rates[0], rates[1])),
        Logarithms(rates, (arb(0), rising)),
    ):
        with pytest.raises(Undecided):
            certify(members, [], [replace(rule, arc=replace(rule.arc, curve=curve))])
    with pytest.raises(Undecided, match="form"):
        certify(members, [replace(ceiling, arc=replace(ceiling.arc, end=Fraction(0)))], [])


@pytest.mark.parametrize("name", ["skewed", "cost and discount"])
def test_what_holds_for_one_k_is_not_taken_for_all(name):
    _, ceiling, rule = proposed(name)
    with pytest.raises(Undecided):
        certify(Members(FAMILIES[name], 10**6, onward=True), [ceiling], [rule])
