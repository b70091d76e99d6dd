"""The weaker and the stronger experiment of any proposed cells, rounded to float64 with a bound on the error."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import pairwise
from operator import sub

import numpy as np
from flint import arb, ctx

from numeric.arrays import ROUNDOFF, Floats
from numeric.cells.proof.laws import CONTINUOUS, Laws, Pair, chances_of_counts
from numeric.errors import Undecided
from numeric.model.distributions import Observation

_PRECISIONS = (100, 200, 512, 2048)
_NEGLIGIBLE = 1e-19  # an outcome of less chance is left out, and counted as rounding

# The two chances of each cell, and one more vector than there are cells: those at the ends of each.
Cut = tuple[list[Pair], list[Pair]]


@dataclass(frozen=True, eq=False)
class Cells:
    """Two experiments, each with q0 in row 0 and q1 in row 1, and with its outcomes in the order of q0/q1.

    Each row is within `rounding`, as a sum of absolute errors, of an exact experiment that is weaker or stronger than
    the observation. With `exact`, more cells would change nothing.
    """

    weaker: Floats
    stronger: Floats
    rounding: float
    exact: bool

    @property
    def gap(self) -> float:
        """The share of the stronger one's information, Σ (√q0 − √q1)², that the weaker one lacks."""
        weak, strong = (float((np.diff(np.sqrt(q), axis=0) ** 2).sum()) for q in (self.weaker, self.stronger))
        return max(1 - weak / strong, 0) if strong else 0.0


def cells_of_counts(observation: Observation, k: int, groups: Sequence[Sequence[int]]) -> Cells:
    """Each group of counts is a cell, which reaches from its first count to the next group's."""
    counts = [count for group in groups for count in group]
    _require_increasing([-1, *counts, observation.theta0.outcomes or math.inf])
    (change,) = (step for step in observation.change.values() if step)

    def cut() -> Cut:
        chances = [chances_of_counts(observation, k, group) for group in groups]
        masses = [(sum(q0 for q0, _ in group), sum(q1 for _, q1 in group)) for group in chances]
        return masses, [*(group[0] for group in chances), (arb(int(change < 0)), arb(int(change > 0)))]

    return _rounded(cut, exact=len(counts) == len(groups))


def cells_between(observation: Observation, k: int, edges: Sequence[float], mirrors: Sequence[float] = ()) -> Cells:
    """The cells between increasing edges, among which the likelihood ratio may not turn.

    With `mirrors`, the last cell ends at the turn, and each takes in the values past the turn that have its ratios. For
    each edge, its mirror is a guess at the value there with the same ratio.
    """
    _require_increasing(edges)

    def cut() -> Cut:
        laws = CONTINUOUS[observation.kind](observation, k)
        ends, turn = list(map(arb, edges)), laws.turn
        if turn is not None and not (ends[-1] < turn or (turn < ends[0] and not mirrors)):
            raise ValueError("the likelihood ratio turns within a cell")
        levels, below = list(map(laws.log_ratio, ends)), list(map(laws.below, ends))
        if turn is not None and mirrors:
            far = (laws.below(_mirror(laws, turn, *each)) for each in zip(levels, mirrors, strict=True))
            below = [*((a - c, b - d) for (a, b), (c, d) in zip(below, far, strict=True)), (arb(0), arb(0))]
            levels.append(laws.log_ratio(turn))
        return [(c - a, d - b) for (a, b), (c, d) in pairwise(below)], list(map(_with_log_ratio, levels))

    return _rounded(cut, exact=False)


def _require_increasing(values: Sequence[float]) -> None:
    if not all(left < right for left, right in pairwise(values)):
        raise ValueError("the cells must be in order")


def _with_log_ratio(level: arb) -> Pair:
    return (arb(1), (-level).exp()) if level > 0 else (level.exp(), arb(1))


def _mirror(laws: Laws, turn: arb, level: arb, guess: float) -> arb:
    """A ball past the turn in which ln(f0/f1) takes this level, by a change of sign; or NaN."""
    y = arb(guess)
    for _ in range(ctx.prec.bit_length() - 6):
        y = (y - (laws.log_ratio(y) - level) / laws.slope(y)).mid()
    radius = (abs(y) + abs(y - turn)) / 2 ** (5 * ctx.prec // 6)
    low, high = (y - radius).mid(), (y + radius).mid()
    crosses = (laws.log_ratio(low) - level) * (laws.log_ratio(high) - level) < 0
    return low.union(high) if crosses and turn < low else arb("nan")


def _rounded(cut: Callable[[], Cut], *, exact: bool) -> Cells:
    for bits in _PRECISIONS:
        with ctx.workprec(bits):
            masses, ends = cut()
            rest0, rest1 = 1 - sum(m0 for m0, _ in masses), 1 - sum(m1 for _, m1 in masses)
            weaker, below = _floats([*masses, (rest0, rest1)])
            stronger, above = _floats([*_split(masses, ends), (rest0, arb(0)), (arb(0), rest1)])
        if below <= 4 * ROUNDOFF and above <= 4 * ROUNDOFF:
            return Cells(weaker, stronger, max(below, above), exact)
    raise Undecided(f"the chances of this distribution's cells could not be enclosed with {_PRECISIONS[-1]:,} bits")


def _split(masses: list[Pair], ends: list[Pair]) -> list[Pair]:
    """One outcome along each end, with what the cells on either side of it give, by Cramer's rule."""
    shares, whole = [arb(0)] * len(ends), []
    for place, ((m0, m1), ((low0, low1), (high0, high1))) in enumerate(zip(masses, pairwise(ends), strict=True)):
        determinant = low0 * high1 - low1 * high0
        if determinant.is_zero():
            whole.append((m0, m1))
        else:
            shares[place] += (m0 * high1 - m1 * high0) / determinant
            shares[place + 1] += (low0 * m1 - low1 * m0) / determinant
    return [*((share * end0, share * end1) for share, (end0, end1) in zip(shares, ends, strict=True)), *whole]


def _floats(outcomes: list[Pair]) -> tuple[Floats, float]:
    """The outcomes that matter, in order, and a bound on the total error of either row. That is NaN if any ball is."""
    rows = list(zip(*outcomes, strict=True))
    table = np.maximum([[float(chance) for chance in row] for row in rows], 0)
    table[:, table.sum(axis=0) < _NEGLIGIBLE] = 0
    errors = (sum(map(abs, map(sub, row, near)), arb(0)) for row, near in zip(rows, table.tolist(), strict=True))
    error = np.max([float(total.upper()) for total in errors]) * (1 + 4 * ROUNDOFF)
    table = table[:, table.any(axis=0)]
    table = table[:, np.argsort(table[0] / table.sum(axis=0), kind="stable")]
    table.flags.writeable = False
    return table, float(error)
