"""One member on a grid: closely enough to check the closed form, or to tell its distance from the limit."""

from collections.abc import Sequence
from fractions import Fraction

import numpy as np

from numeric.arrays import Floats
from numeric.discrete import (
    POLICY_GAP,
    Budget,
    GridSolution,
    Member,
    Region,
    Tolerance,
    continuation,
    member,
    solve_member,
)
from numeric.limit import ClosedForm
from numeric.model.problem import Problem
from numeric.progress import Progress

# Limits on the grid are counts, not times, so that every machine gives the same verdict. They grow past k = 10,000.
_NODES_TIMES_OUTCOMES_SQUARED, _FEWEST_NODES, _NODES_TO_CHECK = 800_000, 50_000, 12_000
_OF_DISTANCE = 0.2
_OF_SENSITIVITY = 0.03
_OF_WAVERING, _OF_VALUE = 0.03, 3e-8  # a distance below both is an accident of this k, and not worth resolving
_OF_GAP, _OF_STAKE = 0.05, (1e-7, 1e-5)  # a check's width, beside the closed form's and within these limits
_SPREAD = np.linspace(0, 1, 33)


def checking(closed: ClosedForm, beliefs: Sequence[Fraction], progress: Progress) -> GridSolution:
    """Only its tolerance comes from the closed form: bounds that are narrow beside those that they are to check."""
    kth, at = member(closed.problem, closed.k), np.array([float(belief) for belief in beliefs])
    least, stake = _least_gap(kth), kth.payoff.stake
    gaps = np.diff([closed.floats(belief) for belief in at.tolist()]).ravel()
    allowed = np.maximum((_OF_GAP * gaps).clip(_OF_STAKE[0] * stake, _OF_STAKE[1] * stake), least)
    tolerance = Tolerance(max(POLICY_GAP * stake, least), at, lambda _lower, _upper: allowed)
    return solve_member(closed.problem, kth, tolerance, Budget(nodes=_NODES_TO_CHECK), progress=progress)


def disagreement(grid: GridSolution, closed: ClosedForm, beliefs: Sequence[Fraction]) -> float | None:
    """A belief at which the two pairs of bounds are apart, among these, an even spread and the rules' middles."""
    at = np.array([*map(float, beliefs), *_SPREAD, *((each.start + each.end) / 2 for each in closed.stretches)])
    (lower, upper), (low, high) = grid.bounds(at), np.array([closed.floats(belief) for belief in at.tolist()]).T
    apart = ~(np.maximum(lower, low) <= np.minimum(upper, high))
    return float(at[apart.argmax()]) if apart.any() else None


def resolving(family: Problem, k: int, at: Floats, limits: Floats, changes: Floats, progress: Progress) -> GridSolution:
    """The k-th member. `changes` are those of the limits that the verdict has to tell apart."""
    kth = member(family, k)
    ceilings = np.where(changes > 0, _OF_SENSITIVITY * changes, kth.payoff.stake)
    # The gap that cells leave falls only with their square, so there the distance is not worth their price.
    least = np.maximum(_least_gap(kth), np.minimum(ceilings / 2, POLICY_GAP * kth.payoff.stake) if kth.pooling else 0)

    def allowed(lower: Floats, upper: Floats) -> Floats:
        distances = np.maximum(lower - limits, limits - upper)
        accident = np.minimum(_OF_WAVERING * step_price(kth, upper), _OF_VALUE * np.abs(upper))
        return np.maximum(np.minimum(np.maximum(_OF_DISTANCE * distances, accident), ceilings), least)

    tolerance = Tolerance(max(POLICY_GAP * kth.payoff.stake, _least_gap(kth)), at, allowed)
    nodes = max(_NODES_TIMES_OUTCOMES_SQUARED / len(kth.packed[0]) ** 2, _FEWEST_NODES)
    budget = Budget(nodes=nodes * max(k / 10_000, 1) ** 0.25, squeeze=False)
    found = solve_member(family, kth, tolerance, budget, progress=progress)
    lower, upper = found.bounds(at)
    needed = np.maximum(np.maximum(4 * ceilings, step_price(kth, upper)), least)
    if (upper - lower <= needed).all():
        return found
    # Too wide for any verdict: give up resolving the distance, and spend more on what the verdict needs.
    tolerance = Tolerance(10 * tolerance.everywhere, at, lambda _lower, _upper: needed)
    return solve_member(family, kth, tolerance, Budget(nodes=3 * budget.nodes), progress=progress)


def step_price(kth: Member, values: Floats) -> Floats:
    """What one more experiment loses to the discount and the cost. Where one continues, it is ½·V″·E[step²]."""
    price: Floats = np.maximum(kth.leak * values + kth.costs.max(), 0)
    return price


def policy_at(policy: Sequence[Region], belief: Fraction) -> tuple[tuple[float, float] | None, str | None]:
    """The continuation interval around the belief, and the experiment that is run at it."""
    here = next((region for region in policy if belief <= region.end), policy[-1])
    if here.experiment is None or belief in (0, 1):
        return None, None
    return next(span for span in continuation(policy) if here.end <= span[1]), here.experiment


def _least_gap(kth: Member) -> float:
    return 1e-11 * kth.payoff.scale + 1e-290
