"""Slips in a formula. Each solves a slightly different problem correctly."""

import math
from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction

from numeric.model.actions import Action, envelope
from numeric.model.problem import Problem
from numeric.model.volatility import volatility
from verify.jobs.check.work.mistakes.imitation import Imitation, Setting, solved


def sigma_for_sigma2(setting: Setting) -> Iterator[Imitation]:
    sigma2 = float(volatility(setting.problem).sigma2)
    if setting.k is None and sigma2 not in (0, 1):
        yield _with_sigma2(f"σ = {math.sqrt(sigma2):.6g} where σ² = {sigma2:.6g} belongs", math.sqrt(sigma2), setting)
        squared = _with_sigma2(f"σ² = {sigma2:.6g} taken for σ, and squared again", sigma2**2, setting)
        yield replace(squared, is_rare=True)


def lost_half(setting: Setting) -> Iterator[Imitation]:
    if setting.k is None:
        yield _with_sigma2("σ²δ²(1−δ)²V″ = rV, or 4r/σ² in γ", 2 * float(volatility(setting.problem).sigma2), setting)


def swapped_belief(setting: Setting) -> Iterator[Imitation]:
    problem = setting.problem
    right = solved("δ taken as the probability of θ1", problem, setting)
    mirrored = None if right.thresholds is None else tuple(1 - x for x in reversed(right.thresholds))
    yield Imitation(right.detail, lambda beliefs: right.value(1 - beliefs), mirrored)
    if setting.k is not None:
        turned = replace(problem, actions=tuple(Action(a.at_one, -a.slope, a.name) for a in problem.actions))
        wrong = solved("q0 and q1 exchanged in Bayes' rule", turned, setting)
        yield Imitation(wrong.detail, lambda beliefs: wrong.value(1 - beliefs))


def rate_left_out(setting: Setting) -> Iterator[Imitation]:
    problem = setting.problem
    if problem.rate not in (None, 1):
        yield solved("Λ = 1", replace(problem, rate=Fraction(1)), setting)
    if problem.rate and setting.k and setting.k > 1:
        yield solved("the rate Λ in place of kΛ", replace(problem, rate=problem.rate / setting.k), setting)


def rate_counted_twice(setting: Setting) -> Iterator[Imitation]:
    problem = setting.problem
    if problem.rate and problem.rate != 1 and setting.k is None:
        yield solved("Λ² in place of Λ", replace(problem, rate=problem.rate**2), setting)


def mu_left_out(setting: Setting) -> Iterator[Imitation]:
    problem, mnl = setting.problem, setting.problem.mnl
    if mnl is None or mnl.mu is None or mnl.mu == 1:
        return
    if setting.k is None:
        yield _with_sigma2("μ missing from α", float(volatility(problem).sigma2 / mnl.mu**2), setting)
    if setting.k is not None or mnl.regime != "noisy":
        yield solved("μ = 1 throughout", replace(problem, mnl=replace(mnl, mu=Fraction(1))), setting)


def shifted_payoffs(setting: Setting) -> Iterator[Imitation]:
    for form, shift in enumerate(_shifts(setting.problem)):
        actions = tuple(Action(a.intercept + shift, a.slope, a.name) for a in setting.problem.actions)
        raised = solved(f"{float(shift):.6g} added to every payoff", replace(setting.problem, actions=actions), setting)
        yield replace(_lowered(raised, float(shift)), is_rare=form > 0)


def _shifts(problem: Problem) -> list[Fraction]:
    """Just enough to lift every payoff, or G alone, to 0; one more than that; and the next round numbers."""
    payoff = envelope(problem.actions)
    of_all = min(min(action.at_zero, action.at_one) for action in problem.actions)
    of_best = min(
        min(a.payoff(x), a.payoff(y)) for a, x, y in zip(payoff.best, payoff.edges, payoff.edges[1:], strict=False)
    )
    least = [Fraction(repr(float(-lowest))) for lowest in (of_all, of_best) if lowest < 0]
    rounded = [Fraction(10) ** (math.ceil(math.log10(shift)) + more) for more in (0, 1) for shift in least]
    return list(dict.fromkeys([*least, *(shift + 1 for shift in least), *rounded]))


def _lowered(raised: Imitation, shift: float) -> Imitation:
    return replace(
        raised, detail=f"{raised.detail}, and taken off the value", value=lambda at: raised.value(at) - shift
    )


def _with_sigma2(detail: str, sigma2: float, setting: Setting) -> Imitation:
    return solved(detail, setting.problem.with_sigma2(sigma2), setting)
