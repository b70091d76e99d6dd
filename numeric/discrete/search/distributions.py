"""How finely to cut an observation from a distribution into outcomes."""

import math
from dataclasses import replace

import numeric.cells
from numeric.arrays import Indices
from numeric.discrete.proof.certificate import Bounds
from numeric.discrete.proof.member import Member, rounded_member
from numeric.discrete.search.termination import Targets
from numeric.errors import Undecided
from numeric.model.problem import Problem
from numeric.model.rational import Written

FIRST_CELLS, MOST_CELLS = 24, 16_000
_SHARE = 0.4  # less than half: a near miss would cost a whole further grid


def member(problem: Problem, k: Written = 1, cells: int = 64) -> Member:
    """The k-th member of a family. Each distribution is cut into about so many cells."""
    return rounded_member(problem, k, lambda observation, k: numeric.cells.cut(observation, k, cells))


class Cutter:
    """Gives the member with just the `kept` experiments, and with ever more cells."""

    def __init__(self, problem: Problem, kept: Indices) -> None:
        self._problem, self._kept, self._cells = problem, kept, FIRST_CELLS

    def first(self, kth: Member) -> Member:
        return (member(self._problem, kth.k, self._cells) if kth.pooling else kth).only(self._kept)

    def finer(self, kth: Member, bounds: Bounds, targets: Targets) -> tuple[Member, Targets]:
        """Cells that add a share of the gaps aimed at, and a like share for the grid.

        Losing a share of the information costs about half that share of what one loses by not knowing the truth.
        """
        if not kth.pooling:
            return kth, targets
        lower, upper = bounds(bounds.nodes)
        if (upper - lower).max() <= 0.85 * targets.gaps.min():  # what is left lies between the nodes
            return kth, targets
        regret = float((kth.payoff.with_hindsight(bounds.nodes) - lower).max())
        gaps = _SHARE * targets.gaps
        self._cells = math.ceil(self._cells * max(math.sqrt(kth.pooling * regret / 2 / gaps.min()), 1.25))
        if self._cells > MOST_CELLS:
            raise Undecided(f"closer bounds would pass the limit of {MOST_CELLS:,} cells for a distribution")
        return self.first(kth), replace(targets, gaps=gaps)
