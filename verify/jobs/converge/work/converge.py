"""The discrete problem against its diffusion limit, as k grows.

The discrete values alone give a range for their limit. It passes if that range holds the diffusion's value, and
excludes the values for σ² ± 5%; it fails if the range excludes the diffusion's value. A pass is evidence, not proof.
"""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from numeric.diffusion import Interval, Solution, solve
from numeric.discrete import MAX_K, Member, Region, member
from numeric.errors import InputError
from numeric.model import rational
from numeric.model.actions import Action, envelope
from numeric.model.problem import CONTINUE, Problem
from numeric.model.rational import Written
from numeric.progress import Progress
from verify.jobs.converge.work.extrapolation import APART, Extrapolation, fit_order
from verify.jobs.converge.work.steps import SolvedMember, Step, solve_step
from verify.jobs.converge.work.trend import limit_range, samples_at, threshold_is_passing
from verify.verdict import Verdict, combine

DEFAULT_KS = (1, 10, 100, 1_000, 10_000)
MAX_KS = 100
MAX_BELIEFS = 1_000
OFF = Fraction(5, 100)
_DIGITS = 20
_LAST_K = 10**9
_SMALL_GRID = 60_000  # nodes


@dataclass(frozen=True)
class ConvergencePoint:
    """One belief: the diffusion's `limit` and `interval`, and the discrete problem's steps towards them.

    `rivals` are the limits for σ² ± 5%, or None where the value does not depend on σ². The distance to the limit is
    about `constant`·k^(−`order`), and the extrapolated estimate agrees with it to `digits` significant digits.
    """

    belief: Fraction
    limit: float
    interval: Interval | None
    rivals: tuple[float, float] | None
    steps: tuple[Step, ...]
    order: float | None
    constant: float | None
    extrapolation: Extrapolation | None
    digits: int | None
    verdict: Verdict


@dataclass(frozen=True)
class Convergence:
    """`diffusion` is the limit under test. `symmetric` tells that the family was built for a problem with only σ²."""

    problem: Problem
    diffusion: Solution
    claimed: bool
    symmetric: bool
    points: tuple[ConvergencePoint, ...]
    policies: tuple[tuple[int, tuple[Region, ...]], ...]
    verdict: Verdict
    reason: str


def converge(
    problem: Problem,
    *,
    ks: Iterable[Written] | None = None,
    at: Iterable[Written] = (),
    sigma2: Written | None = None,
    progress: Progress | None = None,
) -> Convergence:
    """Compare the members `ks` with the diffusion, by default at a belief inside each continuation interval.

    By default k goes up to 10,000, and on by tens while the verdict is undecided and the grids are small.
    `sigma2` tests another claimed limit in place of the family's own.
    """
    members = sorted(
        {rational.count(k, "k", most=MAX_K) for k in rational.rationals(DEFAULT_KS if ks is None else ks, "k")}
    )
    beliefs = rational.beliefs(at)
    for key, given, most in (("k", members, MAX_KS), ("at", beliefs, MAX_BELIEFS)):
        if len(given) > most:
            raise InputError(f"{key}: {len(given):,} values are past the limit of {most:,}")
    claim, family = problem if sigma2 is None else problem.with_sigma2(sigma2), problem.as_family()
    beliefs = beliefs or _beliefs_inside(problem, claim)
    diffusion = solve(claim, at=beliefs, digits=_DIGITS)
    rivals = _rivals(diffusion)
    limits = np.array([float(point.value) for point in diffusion.points])
    sensitivities = np.array(
        [np.abs(np.subtract(pair, at)).min() if pair else 0 for pair, at in zip(rivals, limits, strict=True)]
    )

    solved = [solve_step(family, k, beliefs, limits, sensitivities, progress) for k in members]
    far = member(family, MAX_K)
    while True:
        points = tuple(_judged(diffusion, place, pair, solved, far) for place, pair in enumerate(rivals))
        verdict = combine(point.verdict for point in points)
        small = len(solved[-1].solved.stage.choices) <= _SMALL_GRID
        if verdict != Verdict.UNDECIDED or ks is not None or not small or members[-1] >= _LAST_K:
            break
        members.append(10 * members[-1])
        solved.append(solve_step(family, members[-1], beliefs, limits, sensitivities, progress))
    return Convergence(
        problem=problem,
        diffusion=diffusion,
        claimed=sigma2 is not None,
        symmetric=problem.sigma2 is not None,
        points=points,
        policies=tuple((k, each.regions) for k, each in zip(members, solved, strict=True)),
        verdict=verdict,
        reason=_reason(verdict, points),
    )


def _beliefs_inside(problem: Problem, claim: Problem) -> tuple[Fraction, ...]:
    """A short decimal in each continuation interval, near its middle kink: there the value depends most on σ²."""
    kinks = np.array([float(edge) for edge in envelope([*problem.actions, Action(0, 0)]).edges[1:-1]])
    beliefs = []
    for interval in solve(claim, digits=_DIGITS).intervals or solve(problem, digits=_DIGITS).intervals:
        low, high = float(interval.lower), float(interval.upper)
        inside = kinks[(low <= kinks) & (kinks <= high)]
        kink = float(inside[np.abs(inside - (low + high) / 2).argmin()]) if len(inside) else (low + high) / 2
        near = [Fraction(f"{kink:.{digits}g}") for digits in range(1, 18)]
        beliefs.append(next((x for x in near if abs(x - kink) <= 0.05 * min(kink - low, high - kink)), near[-1]))
    return tuple(beliefs) or (Fraction(1, 2),)


def _rivals(diffusion: Solution) -> list[tuple[float, float] | None]:
    """At each belief the limits for σ² ± 5%, or None if one continues for none of the three."""
    beliefs, sigma2 = [point.belief for point in diffusion.points], Fraction(diffusion.sigma2.text)
    less, more = (
        solve(diffusion.problem.with_sigma2(sigma2 * factor), at=beliefs, digits=_DIGITS).points
        for factor in (1 - OFF, 1 + OFF)
    )
    return [
        (float(low.value), float(high.value)) if high.decision == CONTINUE else None
        for low, high in zip(less, more, strict=True)
    ]


def _judged(
    diffusion: Solution, place: int, rivals: tuple[float, float] | None, solved: Sequence[SolvedMember], far: Member
) -> ConvergencePoint:
    point = diffusion.points[place]
    limit, steps = float(point.value), tuple(each.steps[place] for each in solved)
    found = limit_range(solved, far, place, point.belief, (rivals[1] - limit) / float(OFF) if rivals else 0.0)
    if found and not found.holds(limit) and threshold_is_passing(solved, point.belief):
        found = None
    verdict = _verdict(found, limit, rivals, close=solved[-1].solved.shortfall is None)
    fit = fit_order(samples_at(solved, place), limit) if rivals and verdict != Verdict.FAIL else None
    constant, order = fit or (None, None)
    inside = (each for each in diffusion.intervals if float(each.lower) <= point.belief <= float(each.upper))
    return ConvergencePoint(
        belief=point.belief,
        limit=limit,
        interval=next(inside, None) if point.decision == CONTINUE else None,
        rivals=rivals,
        steps=steps,
        order=order,
        constant=constant,
        extrapolation=found,
        digits=None if found is None or not limit else _agreeing_digits(found.estimate, limit),
        verdict=verdict,
    )


def _agreeing_digits(estimate: float, limit: float) -> int:
    return max(math.floor(-math.log10(max(abs(estimate / limit - 1), 1e-15))), 0)


def _verdict(found: Extrapolation | None, limit: float, rivals: tuple[float, float] | None, *, close: bool) -> Verdict:
    """With no rivals to exclude, wide bounds would pass anything; they must then be `close`."""
    if found is None:
        return Verdict.UNDECIDED
    if not found.holds(limit):
        return Verdict.FAIL
    decisive = not any(map(found.holds, rivals)) if rivals else close or found.upper - found.lower < 0.01 * limit
    return Verdict.PASS if decisive else Verdict.UNDECIDED


def _reason(verdict: Verdict, points: Sequence[ConvergencePoint]) -> str:
    first = next(point for point in points if point.verdict == verdict)
    where = f"at the belief {rational.brief(first.belief)}"
    if verdict == Verdict.FAIL:
        return f"{where}, the range extrapolated from the discrete values excludes the limit"
    if first.extrapolation is None and first.steps[0].k * APART <= first.steps[-1].k:
        return f"{where}, the trend has not settled by k = {first.steps[-1].k:,}, so it cannot be extrapolated"
    if first.extrapolation is None:
        return f"extrapolating takes two values of k, one at least {APART} times the other"
    if verdict == Verdict.UNDECIDED and first.rivals is None:
        return f"{where}, the bounds at the largest k are too wide to compare"
    if verdict == Verdict.UNDECIDED:
        return f"{where}, the extrapolated range is too wide to tell σ² from σ² ± 5%; a larger k would narrow it"
    if not any(point.rivals for point in points):
        return "the discrete values agree with the limit, which does not depend on σ² here: σ² itself was not tested"
    return "the discrete values extrapolate to the limit, and not to those for σ² ± 5% (evidence, not proof)"
