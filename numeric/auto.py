"""`iterate`: bounds on the discrete problem, from the grid or in closed form, whichever serves.

The grid's work grows with the number of experiments that a policy runs, and the closed form's gap falls with it.
"""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from decimal import Decimal
from fractions import Fraction
from functools import cache, cached_property

import numpy as np
from numpy.typing import ArrayLike

from numeric import discrete
from numeric.arrays import Floats, Indices
from numeric.discrete import STOP, BoundedPoint, DiscreteSolution, Member, Outlook, Prospect, Region
from numeric.errors import InputError
from numeric.limit import MAX_K, WIDE, ClosedForm, float_bounds, obstacle
from numeric.model import rational
from numeric.model.problem import Problem
from numeric.model.rational import Written
from numeric.progress import Progress

AUTO, CLOSED_FORM = "auto", "closed-form"
METHODS = (AUTO, *discrete.METHODS, CLOSED_FORM)
_LONG_RUN = 2_000  # experiments: with fewer the grid is about as quick, and its policy is the better estimate
_ROUNDING = 2e-14  # of the payoffs, for each experiment of a run: the least gap that the grid leaves
_MOST_ACTIONS = 2_000  # the closed form takes milliseconds for each, and the grid next to nothing
_TINY = Fraction(1, 10**290)


@dataclass(frozen=True)
class ClosedPoint(BoundedPoint):
    """`decimals` are the same bounds, with as many digits as it takes to show their gap."""

    decimals: tuple[Decimal, Decimal]


@dataclass(frozen=True, eq=False, repr=False)
class ClosedFormSolution(DiscreteSolution):
    """Bounds in closed form, and the policy that earns the lower one. It has no grid, so `nodes` is 0."""

    _closed: ClosedForm

    @property
    def nodes(self) -> int:
        return 0

    @cached_property
    def regions(self) -> tuple[Region, ...]:
        return tuple(Region(*each) for each in self._closed.regions)

    @cached_property
    def member(self) -> Member:
        return discrete.member(self.problem, self.k)

    @property
    def schedule(self) -> list[tuple[Floats, Indices]]:
        nodes = [end for region in self.regions for end in (region.start, region.end)]
        choices = [self.member.names.index(each.experiment) if each.experiment else STOP for each in self.regions]
        return [(np.array(nodes), np.repeat(choices, 2))]

    def bounds(self, beliefs: ArrayLike) -> tuple[Floats, Floats]:
        try:
            asked = np.asarray(beliefs, dtype=float)
        except (TypeError, ValueError):
            raise InputError("beliefs: expected numbers") from None
        if not ((asked >= 0) & (asked <= 1)).all():
            raise InputError("beliefs: must lie in [0, 1]")
        pairs = np.array([self._closed.floats(belief) for belief in asked.ravel().tolist()]).reshape(*asked.shape, 2)
        return pairs[..., 0], pairs[..., 1]

    def outlook(self, belief: Written) -> Outlook:
        at = rational.belief(belief)
        under0, under1 = (Prospect(*each) for each in self._closed.prospects(at))
        weighed = ((float(at), under0), (float(1 - at), under1))
        return Outlook(sum(chance * each.experiments for chance, each in weighed if chance), under0, under1)


def iterate(
    problem: Problem,
    *,
    k: Written = 1,
    at: Iterable[Written] = (),
    tol: Written | None = None,
    horizon: Written | None = None,
    method: str = AUTO,
    max_seconds: Written | None = 120,
    max_nodes: Written | None = None,
    progress: Progress | None = None,
) -> DiscreteSolution:
    """Solve the k-th member until its bounds are `tol` apart at the beliefs `at`: by default the prior, or else all.

    The default `tol` is 1e-6, or 1e-11 of the largest payoff or loss where that is more. With `horizon`, at most so
    many experiments may be run. `method` is `policy-iteration` or `value-iteration` on a grid, or `closed-form`. With
    `auto` it is the closed form where the grid would be slow or miss the tolerance. If the tolerance is out of reach,
    the result has the closest bounds found, and `undecided` gives the reason.
    """
    if method not in METHODS:
        raise InputError(f"method: must be {', '.join(METHODS[:-1])} or {METHODS[-1]}, got {rational.quoted(method)}")
    number, beliefs = member_number(k), rational.beliefs(at) or problem.prior_beliefs
    width = discrete.default_tolerance(problem) if tol is None else _size(tol, "tol")
    seconds = None if max_seconds is None else _size(max_seconds, "max_seconds")
    nodes = None if max_nodes is None else rational.count(max_nodes, "max_nodes", most=10**15)

    def on_a_grid(help_from: ClosedFormSolution | None = None) -> DiscreteSolution:
        return discrete.iterate(
            problem,
            k=number,
            at=beliefs,
            tol=tol,
            horizon=horizon,
            method=discrete.METHODS[0] if method == AUTO else method,
            max_seconds=seconds,
            max_nodes=nodes,
            progress=progress,
            continuation=discrete.continuation(help_from.regions) if help_from and _is_long(help_from) else (),
            bracket=[(point.lower, point.upper) for point in help_from.points] if help_from else (),
        )

    @cache
    def in_closed_form() -> ClosedFormSolution:
        return _solution(ClosedForm(problem, number), beliefs, width)

    why = "there is a horizon" if horizon is not None else obstacle(problem)
    lack = why and f"there are no bounds in closed form, as {why}"
    if method == CLOSED_FORM:
        if lack:
            raise InputError(f"method: {lack}")
        return in_closed_form()
    if number > discrete.MAX_K and problem.rate:
        if method == AUTO and not lack:
            return in_closed_form()
        raise InputError(f"k: is past the grid's limit of {discrete.MAX_K:,}; {lack or 'the closed form goes further'}")
    if method != AUTO or lack or len(problem.actions) > _MOST_ACTIONS:
        return on_a_grid()

    may_be_slow = _longest_run(problem, number) > _LONG_RUN
    try:
        if may_be_slow and _outdoes_the_grid(in_closed_form()):
            return replace(in_closed_form(), dropped=discrete.dominated(problem, number))
        found = on_a_grid(in_closed_form() if may_be_slow else None)
    except InputError:
        # The problem is past a limit of the grid's.
        if in_closed_form().undecided:
            raise
        return in_closed_form()
    if found.undecided and (closed := in_closed_form()).gap <= found.gap:
        return replace(closed, dropped=found.dropped, undecided=closed.undecided and found.undecided)
    return found


def member_number(k: Written) -> int:
    """k, checked."""
    if (number := rational.count(k, "k")) > MAX_K:
        raise InputError(f"k: {rational.brief(Fraction(number))} is past the limit of 1e100")
    return number


def _longest_run(problem: Problem, k: int) -> float:
    """Roughly how many experiments it takes to move the log-odds by 1, unless the discount ends a run sooner."""
    assert problem.rate
    mnl = problem.mnl
    information = max(gap**2 / 4 for gap in mnl.gaps) if mnl else max(e.information for e in problem.experiments)
    pace = max(information, problem.r / problem.rate)
    return k / float(min(max(pace, _TINY), 1 / _TINY))


def _is_long(solution: ClosedFormSolution) -> bool:
    return solution._closed.mean_run > _LONG_RUN


def _outdoes_the_grid(solution: ClosedFormSolution) -> bool:
    """Whether the grid is slow, and either not needed or unable to do better."""
    closed, stake = solution._closed, solution._closed.stake
    if not _is_long(solution) or closed.widest_gap > max(solution.tol, discrete.POLICY_GAP * stake):
        return False
    return solution.gap <= max(solution.tol, _ROUNDING * stake * closed.mean_run)


def _solution(closed: ClosedForm, beliefs: tuple[Fraction, ...], width: float) -> ClosedFormSolution:
    points = tuple(ClosedPoint(belief, *float_bounds(*(pair := closed(belief))), pair) for belief in beliefs)
    gap = max(WIDE.subtract(*each.decimals[::-1]) for each in points) if points else closed.widest_gap
    return ClosedFormSolution(
        k=closed.k,
        tol=width,
        horizon=None,
        method=CLOSED_FORM,
        points=points,
        gap=float_bounds(gap, gap)[1],
        undecided=None if gap <= width else closed.failure or "the bounds in closed form are no closer at this k",
        dropped=(),
        problem=closed.problem,
        _grid=None,
        _closed=closed,
    )


def _size(value: Written, where: str) -> float:
    return float(min(max(rational.positive(value, where), _TINY), 1 / _TINY))
