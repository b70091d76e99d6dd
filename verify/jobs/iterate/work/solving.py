"""The optimum or another policy's value, from the problem's prior unless other beliefs are given."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any

from numeric.auto import iterate
from numeric.discrete import DiscreteSolution, Outlook
from numeric.errors import InputError
from numeric.model.problem import Problem
from numeric.model.rational import Written
from numeric.policies import PolicyValue, Replay, replay, run_count
from numeric.progress import Progress
from verify.verdict import Verdict

# An outlook takes two linear solves, or two passes over the horizon.
_MOST_OUTLOOKS, _MOST_OUTLOOK_WORK = 25, 2e8


@dataclass(frozen=True)
class Optimum:
    """A solution, with a simulation for each of its points or for none."""

    solution: DiscreteSolution
    replays: Sequence[Replay] = ()

    @property
    def verdict(self) -> Verdict:
        """Fail if a simulation contradicts the bounds; undecided if the tolerance was not reached."""
        if not all(each.agrees for each in self.replays):
            return Verdict.FAIL
        return Verdict.UNDECIDED if self.solution.undecided else Verdict.PASS

    @cached_property
    def outlooks(self) -> list[Outlook]:
        """One for each point, or none if that would take long."""
        solution = self.solution
        work = solution.nodes * (max(solution.horizon or 0, 30) if solution.method == "value-iteration" else 30)
        few = len(solution.points) <= min(_MOST_OUTLOOKS, max(3, _MOST_OUTLOOK_WORK / max(work, 1)))
        return [solution.outlook(point.belief) for point in solution.points] if few else []


def find_optimum(
    problem: Problem, progress: Progress, *, at: Sequence[Fraction], runs: Written | None, seed: Written, **options: Any
) -> Optimum:
    """`options` are those of `iterate`."""
    beliefs = at or ([] if problem.prior is None else [problem.prior])
    simulated = runs is not None and run_count(runs, 1, 1)
    if simulated and not beliefs:
        raise InputError("--runs: a simulation needs a belief to start from; add --at, or a prior")
    solution = iterate(problem, at=beliefs, progress=progress, **options)
    if not simulated:
        return Optimum(solution)
    progress("Simulating")
    return Optimum(solution, replay(solution, runs=simulated, seed=seed))


def policy_verdict(result: PolicyValue) -> Verdict:
    """Fail if a simulation contradicts an estimate; undecided if the tolerance was not reached."""
    if any(point.agrees is False for point in result.points):
        return Verdict.FAIL
    return Verdict.UNDECIDED if result.undecided else Verdict.PASS
