"""How finely to cut an observation from a distribution into outcomes."""

import math

import numeric.cells
from numeric.arrays import Floats
from numeric.discrete.proof.certificate import Bounds
from numeric.discrete.proof.member import Member, rounded_member
from numeric.model.problem import Problem
from numeric.model.rational import Written

FIRST_CELLS, MOST_CELLS = 24, 4_000


def member(problem: Problem, k: Written = 1, cells: int = 64) -> Member:
    """The k-th member of a family. Each distribution is cut into about so many cells."""
    return rounded_member(problem, k, lambda observation, k: numeric.cells.cut(observation, k, cells))


def cells_needed(kth: Member, cells: int, bounds: Bounds, at: Floats, gap: float) -> int:
    """The cells that add about `gap` to the bounds at these beliefs, where `kth` was cut into `cells`.

    Losing a share of the information costs about half that share of what one loses by not knowing the truth.
    """
    regret = float((kth.payoff.with_hindsight(at) - bounds(at)[0]).max())
    return min(max(math.ceil(cells * math.sqrt(kth.pooling * regret / 2 / gap)), cells), MOST_CELLS)
