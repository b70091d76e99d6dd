"""Where there is no proof: the grid's bounds at several k, extrapolated.

They alone give a range for their limit. It passes if that range holds the diffusion's value, and excludes the values
for σ² ± 5%; it fails if the range excludes the diffusion's value.
"""

from collections.abc import Sequence

import numpy as np

from numeric.diffusion import Solution
from numeric.discrete import MAX_K, Member, member
from numeric.model.problem import Problem
from numeric.model.rational import brief
from numeric.progress import Progress
from verify.jobs.converge.work.extrapolation import APART, Extrapolation, fit_order
from verify.jobs.converge.work.grids import policy_at, resolving
from verify.jobs.converge.work.limits import OFF, agreeing_digits, interval_at, rivals_of
from verify.jobs.converge.work.results import ConvergencePoint, Findings, Step
from verify.jobs.converge.work.trend import SolvedMember, limit_range, threshold_is_passing
from verify.verdict import Verdict, combine

_LAST_K = 10**9
_SMALL_GRID, _FEW_MOVES = 60_000, 1_500_000  # nodes, and nodes times outcomes


def weigh(family: Problem, diffusion: Solution, ks: Sequence[int], progress: Progress, *, extend: bool) -> Findings:
    """With `extend`, k goes on by tens while the verdict is undecided and the grids are small."""
    rivals, at = rivals_of(diffusion), np.array([float(point.belief) for point in diffusion.points])
    limits = np.array([float(point.value.mpf) for point in diffusion.points])
    changes = np.array([np.abs(pair - own).min() if pair else 0 for pair, own in zip(rivals, limits, strict=True)])

    def solve_at(k: int) -> SolvedMember:
        progress(f"Solving the discrete problem at k = {k:,}")
        return SolvedMember(member(family, k), resolving(family, k, at, limits, changes, progress))

    far, solved = member(family, MAX_K), list(map(solve_at, ks))
    while True:
        points = tuple(_judged(diffusion, place, pair, solved, far) for place, pair in enumerate(rivals))
        verdict, last = combine(point.verdict for point in points), solved[-1].grid
        small = len(last.nodes) <= min(_SMALL_GRID, _FEW_MOVES / len(last.member.packed[0]))
        if verdict != Verdict.UNDECIDED or not extend or not small or last.member.k >= _LAST_K:
            policies = tuple((each.member.k, each.grid.regions) for each in solved)
            return Findings(points, policies, verdict, _reason(verdict, points))
        solved.append(solve_at(10 * last.member.k))


def _judged(
    diffusion: Solution, place: int, rivals: tuple[float, float] | None, solved: Sequence[SolvedMember], far: Member
) -> ConvergencePoint:
    belief, limit = diffusion.points[place].belief, float(diffusion.points[place].value.mpf)
    samples, policies = [each.sample(belief, limit) for each in solved], [each.grid.regions for each in solved]
    found = limit_range(solved, far, samples, belief, (rivals[1] - limit) / float(OFF) if rivals else 0.0)
    ks = [sample.k for sample in samples]
    if found and not found.holds(limit) and threshold_is_passing(list(zip(ks, policies, strict=True)), belief):
        found = None
    verdict = _verdict(found, limit, rivals, close=solved[-1].grid.undecided is None)
    constant, order = (fit_order(samples, limit) if rivals and verdict != Verdict.FAIL else None) or (None, None)
    return ConvergencePoint(
        belief=belief,
        limit=limit,
        interval=interval_at(diffusion, place),
        rivals=rivals,
        steps=tuple(
            Step(each.k, each.lower, each.upper, *policy_at(policy, belief), grid=(each.lower, each.upper))
            for each, policy in zip(samples, policies, strict=True)
        ),
        order=order,
        constant=constant,
        extrapolation=found,
        digits=agreeing_digits(found.estimate, limit) if found else None,
        verdict=verdict,
    )


def _verdict(found: Extrapolation | None, limit: float, rivals: tuple[float, float] | None, *, close: bool) -> Verdict:
    """With no rivals to exclude, wide bounds would pass anything; they must then be `close`."""
    if found is None:
        return Verdict.UNDECIDED
    if not found.holds(limit):
        return Verdict.FAIL
    narrow = close or found.upper - found.lower < 0.01 * abs(limit)
    return Verdict.PASS if (not any(map(found.holds, rivals)) if rivals else narrow) else Verdict.UNDECIDED


def _reason(verdict: Verdict, points: Sequence[ConvergencePoint]) -> str:
    first = next(point for point in points if point.verdict == verdict)
    where = f"at the belief {brief(first.belief)}"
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
        return "the discrete values agree with the limit (evidence, not proof), but σ² was not tested here"
    return "the discrete values extrapolate to the limit, and not to those for σ² ± 5% (evidence, not proof)"
