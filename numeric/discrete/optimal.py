"""The discrete problem, equation (7), with a lower and an upper bound that always hold."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from numeric.arrays import Floats
from numeric.discrete.budget import Budget
from numeric.discrete.decisions import Region, regions
from numeric.discrete.goal import Goal
from numeric.discrete.outlook import Outlook, outlook
from numeric.discrete.proof.dominance import Dominated
from numeric.discrete.proof.member import member
from numeric.discrete.solver import METHODS, POLICY_GAP, Solved, solve_member
from numeric.display import html_table
from numeric.errors import InputError
from numeric.model import rational
from numeric.model.problem import Problem
from numeric.model.rational import Written
from numeric.progress import Progress

MAX_HORIZON = 10**15
_HUGE = Fraction(10**290)


@dataclass(frozen=True)
class BoundedPoint:
    """lower ≤ Π(belief) ≤ upper."""

    belief: Fraction
    lower: float
    upper: float


@dataclass(frozen=True, eq=False)
class DiscreteSolution:
    """Bounds on the value, which always hold, and the policy, as an estimate.

    `gap` is the widest distance between the bounds at the beliefs asked for, or at any belief if none was. If it
    exceeds `tol`, `undecided` tells why.
    """

    k: int
    tol: float
    horizon: int | None
    method: str
    points: tuple[BoundedPoint, ...]
    gap: float
    undecided: str | None
    dropped: tuple[Dominated, ...] = field(repr=False)
    _solved: Solved = field(repr=False)

    @property
    def nodes(self) -> int:
        """The size of the grid that gave the bounds."""
        return len(self._solved.stage.choices)

    @cached_property
    def regions(self) -> tuple[Region, ...]:
        """The policy from belief 0 to belief 1; with a horizon, its first decision."""
        return regions(self._solved.member, self._solved.stage)

    def bounds(self, beliefs: ArrayLike) -> tuple[Floats, Floats]:
        """Arrays of lower and upper bounds at any beliefs."""
        try:
            asked = np.asarray(beliefs, dtype=float)
        except (TypeError, ValueError):
            raise InputError("beliefs: expected numbers") from None
        if not ((asked >= 0) & (asked <= 1)).all():
            raise InputError("beliefs: must lie in [0, 1]")
        return self._solved.stage.bounds(asked)

    def outlook(self, belief: Written) -> Outlook:
        """Estimates of the number of experiments from this belief, and of the chance of each action."""
        return outlook(self._solved.member, self._solved.stage, float(rational.belief(belief)))

    def _repr_html_(self) -> str:
        caption = f"Bounds on the value at k = {self.k:,}" + (
            f" (undecided: {self.undecided})" if self.undecided else ""
        )
        points = ([rational.spell(point.belief), point.lower, point.upper] for point in self.points)
        policy = ([f"{r.start:.6g}", f"{r.end:.6g}", r.experiment, r.action] for r in self.regions)
        return html_table(caption, ["δ", "lower", "upper"], points) + html_table(
            f"The policy at k = {self.k:,}, as an estimate", ["from", "to", "experiment", "action"], policy
        )


def iterate(
    problem: Problem,
    *,
    k: Written = 1,
    at: Iterable[Written] = (),
    tol: Written = 1e-6,
    horizon: Written | None = None,
    method: str = METHODS[0],
    max_seconds: Written | None = 120,
    max_nodes: Written | None = None,
    progress: Progress | None = None,
) -> DiscreteSolution:
    """Solve the k-th member until its bounds are `tol` apart at the beliefs `at`, or at every belief if there are none.

    With `horizon`, at most so many experiments may be run. If time, memory or float64 runs out first, the result has
    the closest bounds found, and `undecided` gives the reason.
    """
    beliefs = rational.beliefs(at)
    width = _size(tol, "tol")
    steps = None if horizon is None else rational.count(horizon, "horizon", least=0, most=MAX_HORIZON)
    if method not in METHODS:
        raise InputError(f"method: must be {' or '.join(METHODS)}, got {rational.quoted(method)}")
    budget = Budget(
        seconds=math.inf if max_seconds is None else _size(max_seconds, "max_seconds"),
        nodes=math.inf if max_nodes is None else rational.count(max_nodes, "max_nodes", most=10**15),
    )
    kth = member(problem, k)
    asked = np.array([float(belief) for belief in beliefs])
    # A little room keeps the bounds within the tolerance when they are printed, rounded outward.
    aim = max(width - 1e-15 * kth.payoff.greatest, width / 2)
    everywhere = max(aim, POLICY_GAP * kth.payoff.greatest) if beliefs else aim
    goal = Goal(everywhere, asked, lambda lower, _upper: np.full(len(lower), aim))
    solved = solve_member(problem, kth, goal, budget, horizon=steps, method=method, progress=progress)

    lower, upper = solved.stage.bounds(asked)
    gap = float((upper - lower if beliefs else solved.stage.bounds.cell_gaps).max())
    return DiscreteSolution(
        k=kth.k,
        tol=width,
        horizon=steps,
        method=METHODS[1] if solved.stage.schedule else method,
        points=tuple(map(BoundedPoint, beliefs, lower.tolist(), upper.tolist())),
        gap=gap,
        undecided=solved.shortfall if gap > aim else None,
        dropped=solved.dropped,
        _solved=solved,
    )


def _size(value: Written, where: str) -> float:
    """A positive number, brought into the range of float64."""
    return float(min(max(rational.positive(value, where), 1 / _HUGE), _HUGE))
