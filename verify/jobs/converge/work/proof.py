"""The proof that the members tend to the limit, and its check by the grid solver, which shares nothing with it."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from fractions import Fraction

import numpy as np

from numeric.diffusion import Enclosure, Solution, solve
from numeric.discrete import MAX_K, GridSolution, Region
from numeric.errors import InputError
from numeric.limit import Approach, ClosedForm, approaches, decimal_bounds, float_bounds, root_k_terms
from numeric.model.problem import CONTINUE, Problem
from numeric.model.rational import brief
from numeric.progress import Progress
from verify.jobs.converge.work.extrapolation import Extrapolation, Sample, fit_order
from verify.jobs.converge.work.grids import checking, disagreement, policy_at
from verify.jobs.converge.work.limits import Claim, agreeing_digits, interval_at, rivals_of
from verify.jobs.converge.work.results import ConvergencePoint, Findings, Step
from verify.report.bounds import k_text
from verify.report.text import counted, listed
from verify.verdict import Verdict, combine

_CHECKED = (1, 10, 100)
_TELLING_RUN = 30  # experiments: with fewer, the closed form's bounds are too wide for an overlap to say much
_LONGEST_RUN = 50_000  # for a grid at any other k that is asked for


@dataclass(frozen=True, eq=False)
class _Member:
    closed: ClosedForm
    grid: GridSolution | None = None

    @property
    def regions(self) -> tuple[Region, ...]:
        if self.grid and not self.grid.undecided:
            return self.grid.regions
        return tuple(Region(*each) for each in self.closed.regions)

    def steps(self, beliefs: Sequence[Fraction]) -> list[Step]:
        regions, steps = self.regions, []
        for belief in beliefs:
            (lower, upper), grid = float_bounds(*(closed := self.closed(belief))), None
            if self.grid:
                low, high = (end.item() for end in self.grid.bounds(np.array([float(belief)])))
                grid, closest = (low, high), (max(lower, low), min(upper, high))
                lower, upper = closest if closest[0] <= closest[1] else grid
            steps.append(Step(self.closed.k, lower, upper, *policy_at(regions, belief), grid, closed))
        return steps


def prove(
    claim: Claim, own: Solution, diffusion: Solution, ks: Sequence[int], asked: bool, digits: int, progress: Progress
) -> Findings:
    """`own` is the family's limit, and `diffusion` the one under test. Raises `Undecided` if there is no proof."""
    family, beliefs = claim.problem.as_family(), [point.belief for point in own.points]
    progress("Proving bounds on every member from some k on")
    proved = approaches(family, (own if claim.is_other else diffusion).points, digits)
    terms = root_k_terms(family, own, digits)
    excluded = _excluded(claim, family, [*beliefs, *claim.witnesses], digits) if claim.is_other else set()

    power = proved[0].power
    ladder = [*ks, *(10**2**n for n in range(3, (power - 1).bit_length()) if 3 * 2**n <= 2 * power), 10**power]
    members, unchecked = _members(family, ladder, ks if asked else (), beliefs, progress)
    clash = _clash(members, beliefs)
    by_belief = zip(*(each.steps(beliefs) for each in members), strict=True)
    sharp = solve(diffusion.problem, at=beliefs, digits=members[-1].closed.k.bit_length() * 3 // 10 + 20)
    points = []
    for place, (steps, rivals) in enumerate(zip(by_belief, rivals_of(diffusion), strict=True)):
        same = not claim.is_other or CONTINUE not in (own.points[place].decision, diffusion.points[place].decision)
        wrong = proved[place].within is None or beliefs[place] in excluded or bool(clash)
        point = ConvergencePoint(
            belief=beliefs[place],
            limit=float(diffusion.points[place].value.mpf),
            interval=interval_at(diffusion, place),
            rivals=rivals,
            steps=tuple(step for step in steps if step.k in ks),
            order=None,
            constant=None,
            extrapolation=None,
            digits=None,
            verdict=Verdict.FAIL if wrong else Verdict.PASS if same else Verdict.UNDECIDED,
            further_steps=tuple(step for step in steps if step.k not in ks),
            _limit=decimal_bounds(sharp.points[place].value),
        )
        points.append(_with_proof(point, proved[place], terms[place]))

    policies = tuple((each.closed.k, each.regions) for each in members if each.closed.k in ks)
    verdict = Verdict.FAIL if excluded else combine(point.verdict for point in points)
    if clash:
        reason = clash
    elif missed := [belief for belief, each in zip(beliefs, proved, strict=True) if each.within is None]:
        reason = f"at the belief {brief(missed[0])}, every member from k = 1e{power} on is proved to miss the limit"
    elif excluded:
        first = next(belief for belief in (*beliefs, *claim.witnesses) if belief in excluded)
        reason = f"{claim.difference(own)}, and at the belief {brief(first)} its limit is proved to differ"
    elif claim.is_other:
        verdict, reason = Verdict.UNDECIDED, claim.untested(own)
    else:
        reason = _passed(points, [each.closed.k for each in members if each.grid], unchecked, digits)
    return Findings(tuple(points), policies, verdict, reason)


def _excluded(claim: Claim, family: Problem, beliefs: Sequence[Fraction], digits: int) -> set[Fraction]:
    """The beliefs at which all members from some k on are proved to keep away from the claimed limit."""
    enough = max(digits, claim.agreeing_digits + 20)
    points = solve(claim.limit, at=beliefs, digits=enough + 2).points
    return {at for at, each in zip(beliefs, approaches(family, points, enough), strict=True) if each.within is None}


def _members(
    family: Problem, ks: Sequence[int], asked: Sequence[int], beliefs: Sequence[Fraction], progress: Progress
) -> tuple[list[_Member], str | None]:
    """The members in order, some of them also on a grid; and why none is, if the grid does not take the problem."""
    progress("Bounding single members in closed form")
    closed = {k: ClosedForm(family, k) for k in sorted({*ks, *_CHECKED})}
    checked = {*_CHECKED, *(k for k in asked if k <= MAX_K and closed[k].mean_run <= _LONGEST_RUN)}
    # An impatient family runs few experiments at first. The length of a run grows in proportion to k.
    far = closed[max(closed)]
    if 0 < far.mean_run < 1e300:
        power = math.ceil(math.log10(_TELLING_RUN / far.mean_run) + math.log10(far.k))
        checked |= {10**power} if max(_CHECKED) < 10 ** max(power, 0) <= MAX_K else set()
    grids, why = {}, None
    try:
        for k in sorted(checked):
            progress(f"Solving the discrete problem on a grid at k = {k:,}")
            closed[k] = closed.get(k) or ClosedForm(family, k)
            grids[k] = checking(closed[k], beliefs, progress)
    except InputError as error:
        why = str(error)
    return [_Member(closed[k], grids.get(k)) for k in sorted(closed)], why


def _clash(members: Sequence[_Member], beliefs: Sequence[Fraction]) -> str | None:
    for each in members:
        if each.grid and (belief := disagreement(each.grid, each.closed, beliefs)) is not None:
            where = f"at k = {each.closed.k:,} and the belief {belief:.6g}"
            return f"{where}, the grid's bounds and the closed form's do not overlap, so one of them is wrong"
    return None


def _with_proof(point: ConvergencePoint, approach: Approach, term: Enclosure | None) -> ConvergencePoint:
    """The range of the limit, which the members alone give; and if it passes, how they approach it."""
    lower, upper = float_bounds(approach.lower, approach.upper)
    estimate = float((approach.lower + approach.upper) / 2)
    point = replace(point, extrapolation=Extrapolation(estimate, lower, upper))
    point = replace(point, digits=agreeing_digits(estimate, point.limit))
    if point.verdict != Verdict.PASS:
        return point
    constant, order = _order(point, term) if point.interval else (None, None)
    return replace(
        point, constant=constant, order=order, from_k=10**approach.power, within=approach.within, root_k_term=term
    )


def _order(point: ConvergencePoint, term: Enclosure | None) -> tuple[float, float] | tuple[None, None]:
    if term is None:
        samples = [Sample(step.k, step.lower, step.upper, 0) for step in point.all_steps if step.k <= MAX_K]
        return fit_order(samples, point.limit) or (None, None)
    if term.text != "0":
        return abs(float(term.mpf)), 0.5
    last = point.all_steps[-1]
    assert last.closed_form
    assert point._limit
    return float(Decimal(last.k) * max(abs(bound - point._limit[0]) for bound in last.closed_form)), 1.0


def _passed(
    points: Sequence[ConvergencePoint],
    checked: Sequence[int],
    unchecked: str | None,
    digits: int,
) -> str:
    reason = f"every member from k = {k_text(points[0].from_k or 1)} on is proved to match the limit to "
    reason += counted(digits, "digit")
    if checked:
        reason += f", and the grid solver agrees at k = {listed([k_text(k) for k in checked])}"
    else:
        reason += f"; the grid solver could not check it ({unchecked})"
    if not any(point.interval for point in points):
        return f"{reason}; σ² was not tested, as the value here does not depend on it"
    return reason
