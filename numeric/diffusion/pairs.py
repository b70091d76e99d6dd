"""Theorem 2: the value is the greatest of the values of the two-action problems."""

from collections.abc import Iterable
from dataclasses import replace
from itertools import combinations
from math import comb

from numeric.diffusion.proof.solution import Solution
from numeric.diffusion.solver import solve
from numeric.display import Result
from numeric.errors import InputError
from numeric.limits import MAX_PAIRED_ACTIONS, MAX_TOTAL_DIGITS
from numeric.model.problem import Problem
from numeric.model.rational import Written, beliefs, count
from numeric.model.wording import abridged, listing
from numeric.progress import Progress


class Pairs(tuple[Solution, ...], Result):
    """A tuple of solutions, one for each pair of actions."""

    def __repr__(self) -> str:
        return f"Pairs([{listing(self, _glance, room=800)}])"


def _glance(solution: Solution) -> str:
    names = " and ".join(repr(abridged(action.name)) for action in solution.problem.actions)
    return f"{names}: [{listing(solution.intervals + solution.points, room=200)}]"


def solve_pairs(
    problem: Problem,
    *,
    at: Iterable[Written] = (),
    digits: int = 30,
    progress: Progress | None = None,
) -> tuple[Solution, ...]:
    """The solution for each pair of actions, in the order listed. `solution.problem.actions` is the pair.

    The arguments are those of `solve`.
    """
    if len(problem.actions) > MAX_PAIRED_ACTIONS:
        raise InputError(f"actions: pairs are solved for at most {MAX_PAIRED_ACTIONS} actions")
    asked, pairs = beliefs(at) or problem.prior_beliefs, comb(len(problem.actions), 2)
    count(digits, "digits", most=MAX_TOTAL_DIGITS // max(pairs * (2 + len(asked)), 1))
    solutions = []
    for place, pair in enumerate(combinations(problem.actions, 2), 1):
        if progress:
            progress(f"Pair {place:,} of {pairs:,}")
        solutions.append(solve(replace(problem, actions=pair), at=asked, digits=digits))
    return Pairs(solutions)
