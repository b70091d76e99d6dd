"""Fit failing results to the problem's own parameters: would another σ², r, cost or k have given them?"""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cache

import numpy as np
from scipy.optimize import brentq, minimize_scalar

from numeric.diffusion import evaluate, solve
from numeric.model.problem import Problem
from numeric.model.volatility import volatility
from verify.jobs.check.work.mistakes.evidence import Evidence, finite_errors
from verify.jobs.check.work.mistakes.imitation import DIGITS, Imitation, Setting, if_solvable, solved, with_costs_times
from verify.jobs.check.work.mistakes.methods import members_near

_STEPS = (0.3, 1, 2.5, 5, 9, 15)  # in the logarithm of a factor
_DISCRETE_STEPS = _STEPS[:4]  # beyond these a member is slow to solve
_NUDGE = 0.02
_WORTH_POLISHING = 0.2
_MOST_EXPERIMENTS = 8
_USUAL_LEAK = Fraction(1, 70)


@dataclass(frozen=True)
class Fit:
    """The results are those of the problem with another `parameter`, which is `factor` times the one stated.

    The parameter is "sigma2", "r", "cost", "k", "payoffs", "experiments" or "grid". The last two have no factor, and
    nor has an r where the problem's is 0.
    """

    parameter: str
    factor: float | None
    detail: str


@dataclass(frozen=True)
class Candidate:
    """A fit that is yet to be held against every number. `free` counts its parameters that were tuned to them."""

    parameter: str
    factor: float | None
    imitation: Imitation
    free: int = 1


def candidates(evidence: Evidence) -> Iterator[Candidate]:
    """The cheapest first, so that the search can end at one that reproduces the results."""
    setting = evidence.setting
    if setting.k is None:
        searches = [_other_sigma2] if _has_one_ratio(setting.problem) else [_other_sigma2, _other_r, _other_cost]
    else:
        searches = (
            [_lone_experiments, _other_r, _other_cost, _some_discount, _other_k] if setting.has_small_members else []
        )
    for search in (_other_scale, *searches):
        with if_solvable():
            yield from search(evidence)


def _other_scale(evidence: Evidence) -> Iterator[Candidate]:
    errors = finite_errors(evidence.judgement, "value")
    if errors is None or not (truth := errors.given - errors.error).any():
        return
    unit = truth / np.abs(truth).max()
    if (factor := float(errors.given @ unit / (truth @ unit))) and math.isfinite(factor):
        right = solved("", evidence.setting.problem, evidence.setting)
        detail = f"the true values times {_shown(factor, factor)}, as if the payoffs were in other units"
        yield Candidate("payoffs", factor, Imitation(detail, lambda at: factor * right.value(at), right.thresholds))


def _other_sigma2(evidence: Evidence) -> Iterator[Candidate]:
    problem, found = evidence.setting.problem, volatility(evidence.setting.problem)
    sigma2 = float(found.sigma2)
    for fit in _fitted("sigma2", "σ²", sigma2, lambda factor: problem.with_sigma2(sigma2 * factor), evidence):
        assert fit.factor
        detail = fit.imitation.detail
        if alike := [name for name, own in found.table if math.isclose(float(own), sigma2 * fit.factor, rel_tol=1e-3)]:
            detail += "" if alike[0] in found.best else f", and is the σ² of the experiment {alike[0]!r}"
        if _has_one_ratio(problem):
            name, stated = ("r", problem.r) if problem.r else ("cost", problem.cost)
            twin = _change(name, float(stated), 1 / fit.factor)
            if _has_times_of(
                _with_r(problem, 1 / fit.factor) if problem.r else _with_cost(problem, 1 / fit.factor), evidence
            ):
                yield Candidate(name, 1 / fit.factor, replace(fit.imitation, detail=twin))
                return
            detail += f"; or {twin}, as the value depends on their ratio alone"
        yield replace(fit, imitation=replace(fit.imitation, detail=detail))


def _other_r(evidence: Evidence) -> Iterator[Candidate]:
    problem, k = evidence.setting.problem, evidence.setting.k
    for fit in _fitted("r", "r", float(problem.r), lambda factor: _with_r(problem, factor), evidence):
        detail = fit.imitation.detail
        if k and problem.rate and fit.factor:
            wrong, right = (1 / (1 + float(problem.r / problem.rate) * factor / k) for factor in (fit.factor, 1))
            digits = 3 - math.floor(math.log10(max(abs(wrong - right), 1e-13)))
            detail += f"; so a discount of {wrong:.{digits}g} for each experiment, not {right:.{digits}g}"
        yield replace(fit, imitation=replace(fit.imitation, detail=detail))


def _some_discount(evidence: Evidence) -> Iterator[Candidate]:
    problem, k = evidence.setting.problem, evidence.setting.k
    if problem.r or not problem.rate or not k:
        return
    patient = replace(problem, r=k * problem.rate * _USUAL_LEAK)
    for fit in _fitted("r", "r", float(patient.r), lambda factor: _with_r(patient, factor), evidence):
        discount = 1 / (1 + float(_USUAL_LEAK) * (fit.factor or 1))
        detail = f"a discount of {_shown(discount, discount)} for each experiment, where the problem has none"
        yield Candidate("r", None, replace(fit.imitation, detail=detail))


def _other_cost(evidence: Evidence) -> Iterator[Candidate]:
    problem = evidence.setting.problem
    symbol = "cost" if problem.equal_costs else "every cost scaled, with the greatest"
    yield from _fitted("cost", symbol, float(max(problem.costs)), lambda factor: _with_cost(problem, factor), evidence)


def _other_k(evidence: Evidence) -> Iterator[Candidate]:
    setting = evidence.setting
    if setting.k is None or setting.clue is None:
        return
    if setting.horizon is None:
        with if_solvable():
            detail = "the diffusion, which is the limit in k; judge such results with --against diffusion"
            yield Candidate("k", math.inf, solved(detail, setting.problem, replace(setting, k=None)), free=0)
    for k, imitation in members_near(setting):
        detail = f"k = {k:,}, which is {k / setting.k:.4g} times the {setting.k:,} asked for; try --k {k}"
        yield Candidate("k", k / setting.k, replace(imitation, detail=detail))


def _lone_experiments(evidence: Evidence) -> Iterator[Candidate]:
    problem, clue = evidence.setting.problem, evidence.setting.clue
    if clue and clue.error < 0 and 1 < len(problem.experiments) <= _MOST_EXPERIMENTS:
        for experiment in problem.experiments:
            alone = replace(problem, experiments=(experiment,))
            detail = f"the experiment {experiment.name!r} alone, with no choice of another"
            yield Candidate("experiments", None, solved(detail, alone, evidence.setting), free=0)


def _fitted(
    name: str, symbol: str, stated: float, scaled: Callable[[float], Problem], evidence: Evidence
) -> Iterator[Candidate]:
    """Find the factor that gives the worst number, and then tune it to all of them."""
    setting = evidence.setting
    rough = setting.roughly()

    def at(power: float, asked: Setting = setting) -> Imitation:
        return solved(_change(symbol, stated, math.exp(power)), scaled(math.exp(power)), asked)

    if not stated or not (setting.clue or evidence.thresholds):
        return
    power = _root(cache(lambda power: _miss(evidence, at(power, rough))), _DISCRETE_STEPS if setting.k else _STEPS)
    if power and evidence.unexplained(at(power, rough)) <= _WORTH_POLISHING:
        power *= 1 + _NUDGE * _best_blend(evidence, at(power), at(power * (1 + _NUDGE)))
        yield Candidate(name, math.exp(power), at(power))


def _miss(evidence: Evidence, imitation: Imitation) -> float:
    """By the worst value, or else by the intervals' total length, which changes smoothly as they merge."""
    if evidence.setting.clue:
        return evidence.setting.clue.miss(imitation)
    assert evidence.thresholds
    ours, theirs = np.array(imitation.thresholds), np.sort(evidence.thresholds.given)
    return float(ours[1::2].sum() - ours[::2].sum() - theirs[1::2].sum() + theirs[::2].sum())


def _root(miss: Callable[[float], float], steps: tuple[float, ...]) -> float | None:
    """Walk out from 0 on both sides, but not on one where the miss grows."""
    reached = {1: 0.0, -1: 0.0}
    for step in steps:
        for side, last in list(reached.items()):
            if miss(side * step) * miss(0.0) <= 0:
                try:
                    return float(brentq(miss, last, side * step, rtol=_NUDGE / 10, maxiter=20, disp=False))
                except ValueError:  # a member's bounds stayed apart
                    return None
            reached[side] = side * step
            if not abs(miss(side * step)) <= 1.05 * abs(miss(0.0)):
                del reached[side]
    return None


def _best_blend(evidence: Evidence, first: Imitation, second: Imitation) -> float:
    """Where, on the line from one imitation at 0 through another at 1, the worst residual is least."""
    pairs = list(zip(evidence.residuals(first) or (), evidence.residuals(second) or (), strict=False))
    if not pairs:
        return 0.0
    unit = np.concatenate(
        [entries.allowed + 1e-6 * entries.signal.max(initial=0) + 1e-300 for (entries, _), _ in pairs]
    )
    start, end = (np.concatenate([pair[which][1] for pair in pairs]) / unit for which in (0, 1))
    found = minimize_scalar(lambda blend: np.abs(start + blend * (end - start)).max(), bounds=(-5, 5), method="bounded")
    return float(found.x) if np.isfinite(found.fun) else 0.0


def _has_one_ratio(problem: Problem) -> bool:
    """With a discount or a cost, but not both, σ² only sets the unit of time."""
    return not (problem.r and problem.has_cost)


def _has_times_of(problem: Problem, evidence: Evidence) -> bool:
    times = finite_errors(evidence.judgement, "expected_time")
    if times is None or not times.given.any():
        return False
    residual = np.abs(evaluate(solve(problem, digits=DIGITS), times.beliefs).expected_time - times.given)
    return bool((residual <= times.allowed + 1e-2 * np.abs(times.error).max()).all())


def _with_r(problem: Problem, factor: float) -> Problem:
    return replace(problem, r=problem.r * Fraction(repr(factor)))


def _with_cost(problem: Problem, factor: float) -> Problem:
    return with_costs_times(problem, Fraction(repr(factor)))


def _change(symbol: str, stated: float, factor: float) -> str:
    fitted = f"{symbol} = {_shown(stated * factor, factor)}"
    return f"{fitted}, which is {_shown(factor, factor)} times the problem's {stated:.6g}"


def _shown(number: float, factor: float) -> str:
    """With enough digits to show how far the factor is from 1."""
    return f"{number:.{max(4, 3 - math.floor(math.log10(abs(factor - 1) or 1)))}g}"
