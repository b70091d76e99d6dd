"""One member of the family, solved just closely enough to tell its distance from the limit."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from numeric.arrays import Floats
from numeric.discrete import (
    POLICY_GAP,
    Budget,
    Goal,
    Member,
    Region,
    Solved,
    continuation,
    member,
    regions,
    solve_member,
)
from numeric.model.problem import Problem
from numeric.progress import Progress

# Limits on the grid are counts, not times, so that every machine gives the same verdict. They grow past k = 10,000.
_NODES_TIMES_OUTCOMES_SQUARED, _FEWEST_NODES = 800_000, 50_000
_OF_DISTANCE = 0.2
_OF_SENSITIVITY = 0.03
_OF_WAVERING, _OF_VALUE = 0.03, 3e-8  # a distance below both is an accident of this k, and not worth resolving


@dataclass(frozen=True)
class Step:
    """Bounds on the k-th member's value at one belief, and estimates of its policy there.

    `interval` is the continuation interval around the belief, or None if one stops; `experiment` is the one run at it.
    """

    k: int
    lower: float
    upper: float
    interval: tuple[float, float] | None
    experiment: str | None


@dataclass(frozen=True, eq=False)
class SolvedMember:
    """A step for each belief, the whole policy, and for each belief how large a term of order 1/k may be."""

    steps: tuple[Step, ...]
    regions: tuple[Region, ...]
    wavering: Floats
    solved: Solved


def solve_step(
    family: Problem,
    k: int,
    beliefs: Sequence[Fraction],
    limits: Floats,
    sensitivities: Floats,
    progress: Progress | None,
) -> SolvedMember:
    """The k-th member. `sensitivities` are the changes in the limits that the verdict has to tell apart."""
    if progress:
        progress(f"Solving the discrete problem at k = {k:,}")
    kth, at = member(family, k), np.array([float(belief) for belief in beliefs])
    ceilings = np.where(sensitivities > 0, _OF_SENSITIVITY * sensitivities, kth.payoff.greatest)
    least = 1e-11 * kth.payoff.scale + 1e-290

    def tolerances(lower: Floats, upper: Floats) -> Floats:
        distances = np.maximum(lower - limits, limits - upper)
        resolving = np.maximum(_OF_DISTANCE * distances, min(_OF_WAVERING * kth.leak, _OF_VALUE) * upper)
        return np.maximum(np.minimum(resolving, ceilings), least)

    goal = Goal(max(POLICY_GAP * kth.payoff.greatest, least), at, tolerances)
    nodes = max(_NODES_TIMES_OUTCOMES_SQUARED / len(kth.packed[0]) ** 2, _FEWEST_NODES)
    budget = Budget(nodes=nodes * max(k / 10_000, 1) ** 0.25, squeeze=False)
    solved = solve_member(family, kth, goal, budget, progress=progress)
    lower, upper = solved.stage.bounds(at)
    needed = np.maximum(np.maximum(4 * ceilings, kth.leak * upper), least)
    if (upper - lower > needed).any():
        # Too wide for any verdict: give up resolving the distance, and spend more on what the verdict needs.
        goal = Goal(10 * goal.everywhere, at, lambda _lower, _upper: needed)
        solved = solve_member(family, kth, goal, Budget(nodes=3 * budget.nodes), progress=progress)
        lower, upper = solved.stage.bounds(at)
    policy = regions(solved.member, solved.stage)
    steps = tuple(
        Step(k, low, high, *_policy_at(policy, belief))
        for belief, low, high in zip(at.tolist(), lower.tolist(), upper.tolist(), strict=True)
    )
    return SolvedMember(steps, policy, kth.leak * _kurtosis(solved.member) * np.maximum(upper, limits), solved)


def _kurtosis(kth: Member) -> float:
    """The overshoot costs V″·step², and ½·V″·E[step²] = (1−ρ)·V. Rare long steps cost more by this factor."""
    chance = (kth.q0 + kth.q1) / 2
    move = np.divide(kth.q0 - kth.q1, chance, out=np.zeros(chance.shape), where=chance > 0)
    variance = (chance * move**2).sum(axis=1).max()
    return float((chance * move**4).sum(axis=1).max() / variance**2) if variance > 1e-100 else 1.0


def _policy_at(policy: Sequence[Region], belief: float) -> tuple[tuple[float, float] | None, str | None]:
    here = next(region for region in policy if belief <= region.end)
    if here.experiment is None or belief in (0, 1):
        return None, None
    return next(span for span in continuation(policy) if here.end <= span[1]), here.experiment
