"""The least pair of settings that keeps two error rates within their limits.

Each rate falls as its own setting rises, and rises with the other. So of two pairs that keep the limits, the lesser of
each setting keeps them too, and there is a least pair. Raising each setting in turn, no more than it must, leads there.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from numeric.errors import Undecided

_MOST_ROUNDS = 100
_STEEPEST = 50.0


@dataclass(frozen=True)
class Problem:
    """`excess(side, pair)` is the logarithm of that side's rate over its limit. It should fall by about 1 as the
    setting rises by 1. `probe(side, under, over, guess)` is a setting to try strictly between two others, or None if
    none is worth trying. A side with a ceiling of 0 is not searched."""

    excess: Callable[[int, Sequence[float]], float]
    probe: Callable[[int, float, float, float], float | None]
    ceilings: Sequence[float]
    tolerance: float


def least_pair(problem: Problem, start: Sequence[float], *, stays_short: bool = False) -> list[float] | None:
    """None if a setting passes its ceiling. With `stays_short`, the pair is just short of the least one."""
    pair = list(start)
    for _ in range(_MOST_ROUNDS):
        before = list(pair)
        for side in (1, 0):
            if problem.ceilings[side] and (excess := problem.excess(side, pair)) > 0:
                if (bracket := _bracket(problem, side, pair, excess)) is None:
                    return None
                pair[side] = bracket[not stays_short]
        if all(new - old <= problem.tolerance * stays_short for old, new in zip(before, pair, strict=True)):
            return pair
    raise Undecided("the search for bounds did not settle: the limits are at the edge of what this test can keep")


def _bracket(problem: Problem, side: int, pair: Sequence[float], excess: float) -> tuple[float, float] | None:
    """A setting that is too low, and one just above it that is not."""

    def tried(setting: float) -> tuple[float, float]:
        return setting, max(problem.excess(side, [setting, pair[1]] if side == 0 else [pair[0], setting]), -_STEEPEST)

    tolerance, ceiling = problem.tolerance, problem.ceilings[side]
    under = over = pair[side], excess
    stride = min(excess, _STEEPEST) + tolerance / 2
    while over[1] > 0:
        if over[0] >= ceiling:
            return None
        guess = min(over[0] + stride, ceiling)
        under, over = over, tried(problem.probe(side, over[0], guess + stride, guess) or guess)
        stride = max(2 * stride * (over[1] > under[1] / 2), over[1] + tolerance / 2)
    is_slow = False
    while over[1] < -tolerance:
        width = over[0] - under[0]
        share = 0.5 if is_slow or math.isinf(under[1]) else (under[1] + tolerance / 2) / (under[1] - over[1])
        if (setting := problem.probe(side, under[0], over[0], under[0] + share * width)) is None:
            break
        new = tried(setting)
        under, over = (new, over) if new[1] > 0 else (under, new)
        is_slow = not is_slow and over[0] - under[0] > width / 2
    return max(under[0], over[0] - 3 * tolerance) if over[1] >= -tolerance else under[0], over[0]
