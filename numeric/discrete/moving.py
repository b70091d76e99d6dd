"""Former names, until their users have moved."""

from numeric.discrete.decisions import Region
from numeric.discrete.proof.member import Member
from numeric.discrete.search.termination import Tolerance
from numeric.discrete.solution import GridSolution

Goal, Solved = Tolerance, GridSolution


def regions(_member: Member, found: GridSolution) -> tuple[Region, ...]:
    return found.regions


def usage(_member: Member, found: GridSolution, belief: float) -> dict[str, float]:
    return found.usage(belief)
