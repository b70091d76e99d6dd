"""A solution of the diffusion problem as far as it was proved, for commands that still print what is known."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction

from numeric.diffusion import PartlySolved, Point, Solution, solve
from numeric.limits import MAX_NINES
from numeric.model.problem import Problem
from numeric.progress import Progress
from verify.verdict import Verdict


@dataclass(frozen=True)
class Solved:
    """A solution with the beliefs that were asked for. If it is `undecided`, some parts are missing."""

    solution: Solution
    beliefs: Sequence[Fraction]
    undecided: str | None = None
    has_intervals: bool = True

    @classmethod
    def of(cls, solution: Solution) -> "Solved":
        return cls(solution, [point.belief for point in solution.points])

    @property
    def verdict(self) -> Verdict:
        return Verdict.UNDECIDED if self.undecided else Verdict.PASS

    def points(self) -> list[tuple[Fraction, Point | None]]:
        settled = {point.belief: point for point in self.solution.points}
        return [(belief, settled.get(belief)) for belief in self.beliefs]


def solve_what_can_be(
    problem: Problem, beliefs: Sequence[Fraction], digits: int, progress: Progress | None = None
) -> Solved:
    try:
        solution = solve(problem, at=beliefs, digits=digits, progress=progress)
    except PartlySolved as error:
        return Solved(error.known, beliefs, str(error), error.has_intervals)
    if any(end.is_abridged for interval in solution.intervals for end in (interval.lower, interval.upper)):
        reason = (
            f"a threshold would take over {MAX_NINES:,} nines to write out, so its distance from 1 is given instead"
        )
        return Solved(solution, beliefs, reason)
    return Solved(solution, beliefs)
