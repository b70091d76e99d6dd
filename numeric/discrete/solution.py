"""What the grid solver returns: bounds on the value, which always hold, and the policy, as an estimate."""

from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from numeric.arrays import Floats, Indices
from numeric.discrete.decisions import Region, continuation, regions_of
from numeric.discrete.outlook import Outlook, outlook, usage
from numeric.discrete.proof.certificate import Bounds
from numeric.discrete.proof.dominance import Dominated
from numeric.discrete.proof.member import Member
from numeric.display import Drawable
from numeric.errors import InputError
from numeric.model import rational
from numeric.model.problem import Problem
from numeric.model.rational import Written
from numeric.model.wording import figure, listing


@dataclass(frozen=True, eq=False)
class GridSolution:
    """Bounds, and at each of their nodes the choice made and how much better it is to continue than to stop.

    `member` has the experiments that were kept. If the choices depend on the time left, `schedule` has them before each
    experiment, as runs of equal choices with their lengths. `undecided` tells why the bounds miss the tolerance.
    """

    member: Member
    bounds: Bounds
    choices: Indices
    advantage: Floats
    schedule: tuple[tuple[Indices, Indices], ...] = ()
    dropped: tuple[Dominated, ...] = ()
    undecided: str | None = None

    @property
    def nodes(self) -> Floats:
        return self.bounds.nodes

    @cached_property
    def regions(self) -> tuple[Region, ...]:
        return regions_of(self.member, self.bounds, self.choices, self.advantage)

    def usage(self, belief: float) -> dict[str, float]:
        """Each experiment's share of what is spent on experiments from this belief."""
        return usage(self.member, self.nodes, self.choices, self.bounds(self.nodes)[0], belief)


@dataclass(frozen=True)
class BoundedPoint:
    """lower ≤ Π(belief) ≤ upper."""

    belief: Fraction
    lower: float
    upper: float


@dataclass(frozen=True, eq=False, repr=False)
class DiscreteSolution(Drawable):
    """Bounds on the value of the k-th member of `problem`, which always hold, and the policy, as an estimate.

    `points` has the bounds at the beliefs asked for. `gap` is the widest distance between the bounds at those, or at
    any belief if there were none. If it exceeds `tol`, `undecided` tells why. `dropped` has the dominated experiments.
    """

    k: int
    tol: float
    horizon: int | None
    method: str
    points: tuple[BoundedPoint, ...]
    gap: float
    undecided: str | None
    dropped: tuple[Dominated, ...]
    problem: Problem
    _grid: GridSolution | None

    @property
    def _solved(self) -> GridSolution:
        assert self._grid is not None, "a solution without a grid answers for itself"
        return self._grid

    @property
    def nodes(self) -> int:
        """The size of the grid that gave the bounds."""
        return len(self._solved.nodes)

    @property
    def regions(self) -> tuple[Region, ...]:
        """The policy from belief 0 to belief 1; with a horizon, its first decision."""
        return self._solved.regions

    @property
    def member(self) -> Member:
        """The k-th member in float64, with the experiments that were kept."""
        return self._solved.member

    @property
    def schedule(self) -> list[tuple[Floats, Indices]]:
        """The nodes and the choice at each, before every experiment in turn; only once if they stay the same.

        A choice is an index into `member.names`, or −1 to stop.
        """
        found = self._solved
        return [(found.nodes, np.repeat(*runs)) for runs in found.schedule] or [(found.nodes, found.choices)]

    def bounds(self, beliefs: ArrayLike) -> tuple[Floats, Floats]:
        """Arrays of lower and upper bounds at any beliefs."""
        try:
            asked = np.asarray(beliefs, dtype=float)
        except (TypeError, ValueError):
            raise InputError("beliefs: expected numbers") from None
        if not ((asked >= 0) & (asked <= 1)).all():
            raise InputError("beliefs: must lie in [0, 1]")
        return self._solved.bounds(asked)

    def outlook(self, belief: Written) -> Outlook:
        """Estimates of the number of experiments from this belief, and of the chance of each action."""
        found = self._solved
        later = (np.repeat(*runs) for runs in found.schedule[1:]) if found.schedule else None
        return outlook(found.member, found.nodes, found.choices, later, float(rational.belief(belief)))

    def __repr__(self) -> str:
        name, sign = self.problem.value_name, self.problem.value_sign
        ends = {at: sorted([sign * at.lower, sign * at.upper]) for at in self.points}
        values = listing(self.points, lambda at: f"{name}({figure(at.belief)}) in {ends[at]}")
        intervals = listing(continuation(self.regions), "({0[0]:.6g}, {0[1]:.6g})".format)
        facts = [
            f"k={figure(Fraction(self.k))}",
            self.horizon is not None and f"horizon={self.horizon}",
            values,
            f"gap={self.gap:.2g}",
            f"continue on about {intervals}" if intervals else "stop at once",
            self.undecided and f"undecided: {self.undecided}",
        ]
        return f"DiscreteSolution({', '.join(fact for fact in facts if fact)})"
