"""How close the bounds are to be, and where; and how fast to get there."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from numeric.arrays import Floats
from numeric.discrete.budget import Budget
from numeric.discrete.proof.certificate import Bounds
from numeric.errors import Undecided

ROUNDING = "the rounding errors of float64 allow no closer bounds"
_GAINS = (150, 30)  # the most by which the next grid is asked to narrow a gap: after a small grid, and a large one
_LARGE = 8_000  # nodes
_PATIENCE = 4  # grids in a row that hardly narrow it


@dataclass(frozen=True, eq=False)
class Goal:
    """Bounds at most `everywhere` apart, and at the beliefs `at` as close as `tolerances(lower, upper)` asks."""

    everywhere: float
    at: Floats
    tolerances: Callable[[Floats, Floats], Floats]

    def gaps(self, bounds: Bounds) -> tuple[Floats, Floats]:
        """The gaps that there are and those allowed: at each belief asked for, and last the widest of all."""
        lower, upper = bounds(self.at)
        return np.append(upper - lower, bounds.cell_gaps.max()), np.append(
            self.tolerances(lower, upper), self.everywhere
        )

    def shortfall(self, bounds: Bounds) -> float:
        """The factor by which the bounds are too wide."""
        with np.errstate(over="ignore"):
            return float(np.divide(*self.gaps(bounds)).max())


class Pace:
    """Cuts the way to the goal into stages, asks for more after a stage that fell short, and knows when to give up."""

    def __init__(self, goal: Goal, budget: Budget) -> None:
        self._goal, self._budget = goal, budget
        self._closest = np.full(len(goal.at) + 1, np.inf)
        self._stalls = 0

    def next_gaps(self, bounds: Bounds, floor: float) -> Floats:
        """The gaps that the next grid is to reach, in the order of `Goal.gaps`. Rounding leaves about `floor`."""
        gaps, allowed = self._goal.gaps(bounds)
        if (gaps <= allowed).all():
            allowed = allowed * (gaps / allowed).max() / 2  # the caller has added a gap of its own
        wide = gaps > allowed
        self._stalls = 0 if (gaps < 0.6 * self._closest)[wide].any() else self._stalls + 1
        self._closest = np.minimum(self._closest, gaps)
        hopeless = (gaps[wide] < floor).all() and (allowed[wide] < floor / 2).all()
        if hopeless or (self._stalls and (gaps[wide] < 4 * floor).all()):
            raise Undecided(ROUNDING)
        if len(bounds.nodes) >= 0.95 * self._budget.nodes:
            raise self._budget.out_of_nodes()
        if self._stalls > _PATIENCE:
            raise Undecided("finer grids no longer bring the bounds closer")
        allowed = np.maximum(allowed, floor)
        excess = np.log(np.maximum(gaps / allowed, 1))
        stages = max(math.ceil(excess.max() / math.log(_GAINS[len(bounds.nodes) > _LARGE])), 1)
        aims: Floats = allowed * np.exp(excess * (1 - 1 / stages)) * np.where(wide, 0.5**self._stalls, 1)
        return aims
