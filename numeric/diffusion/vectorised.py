"""A solution evaluated in float64 on an array of beliefs. These are estimates; `solve` gives the proved numbers.

Each curve is anchored at its thresholds, V = (1−δ)·K⁰·(z_lower/z)^e + δ·K¹·(z/z_upper)^e, so no power exceeds 1 even
where C⁰ and C¹ are far outside float64's range. The expected time is a sum of terms that are all positive.
"""

from dataclasses import dataclass, fields

import numpy as np
from mpmath import mp, mpf
from numpy.typing import ArrayLike

from numeric.arrays import Flags, Floats
from numeric.diffusion.proof.enclosure import Enclosure
from numeric.diffusion.solution import Interval, Solution
from numeric.errors import InputError
from numeric.model.actions import envelope


@dataclass(frozen=True, eq=False)
class Evaluation:
    """Shaped like the beliefs. `exit_upper` is NaN outside the intervals; a derivative at a kink is one-sided."""

    value: Floats
    payoff: Floats
    continues: Flags
    exit_upper: Floats
    expected_time: Floats
    derivative: Floats
    second_derivative: Floats


def evaluate(solution: Solution, beliefs: ArrayLike) -> Evaluation:
    """The solution at each belief, as float64 estimates."""
    given = np.asarray(beliefs, dtype=np.float64)
    if not np.all((given >= 0) & (given <= 1)):
        raise InputError("beliefs: all must lie in [0, 1]")
    delta = given.ravel()
    result = _stopping(solution, delta)
    if solution.intervals:
        _fill_intervals(result, solution, delta)
    return Evaluation(*(getattr(result, field.name).reshape(given.shape) for field in fields(result)))


def thresholds_of(solution: Solution) -> tuple[float, ...]:
    """The ends of the intervals, but for those at 0 and 1."""
    ends = (end for interval in solution.intervals for end in (interval.lower, interval.upper))
    return tuple(float(end.mpf) for end in ends if end.exact not in (0, 1))


def _stopping(solution: Solution, delta: Floats) -> Evaluation:
    best = envelope(solution.problem.actions)
    lines = np.array([[float(action.at_zero), float(action.at_one), float(action.slope)] for action in best.best])
    a, b, slope = lines[np.searchsorted([float(edge) for edge in best.edges[1:-1]], delta)].T
    if (at_one := delta == 1).any():
        # Kinks too close to 1 for a float round to it.
        a[at_one], b[at_one], slope[at_one] = lines[-1]
    payoff = a * (1 - delta) + b * delta
    return Evaluation(
        value=np.maximum(payoff, 0),
        payoff=payoff,
        continues=np.zeros(delta.shape, dtype=bool),
        exit_upper=np.full(delta.shape, np.nan),
        expected_time=np.where(payoff < 0, np.inf, 0.0),
        derivative=np.where(payoff < 0, 0.0, slope),
        second_derivative=np.zeros(delta.shape),
    )


def _fill_intervals(result: Evaluation, solution: Solution, beliefs: Floats) -> None:
    with mp.workprec(160):
        ratio = mpf(solution.problem.r.numerator) / solution.problem.r.denominator / solution.sigma2.mpf
        excess = 4 * ratio / (1 + mp.sqrt(1 + 8 * ratio))
        table = np.array([_anchors(interval, excess) for interval in solution.intervals])
    first_inside = np.where(table[:, 1] < 0, table[:, 0], np.nextafter(table[:, 0], 2))
    place = np.maximum(np.searchsorted(first_inside, beliefs, "right") - 1, 0)
    # Subtracting the low parts last keeps the distance to a threshold accurate, however small it is.
    rise = (beliefs - table[place, 0]) - table[place, 1]
    fall = (table[place, 2] - beliefs) + table[place, 3]
    inside = (rise > 0) & (fall > 0)
    delta, rest, rise, fall, e = beliefs[inside], 1 - beliefs[inside], rise[inside], fall[inside], float(excess)
    lower, _, upper, _, lower_rest, upper_rest, lower_log, upper_log, k0, k1 = table[place[inside]].T
    with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
        # The distances in log-odds, from the nearby threshold itself or else from its logarithm.
        log_odds = np.log(delta) - np.log1p(-delta)
        below = np.where(log_odds - lower_log < 1, np.log1p(rise / (lower * rest)), log_odds - lower_log)
        above = np.where(upper_log - log_odds < 1, np.log1p(fall / (upper_rest * delta)), upper_log - log_odds)
        falling, rising = k0 * np.exp(-e * below), k1 * np.exp(-e * above)
        up, down = rise / (rise + fall), fall / (rise + fall)
        time = up * _detour(upper, upper_rest, above, rest / delta) + down * _detour(
            lower_rest, lower, below, delta / rest
        )
        result.value[inside] = value = rest * falling + delta * rising
        result.derivative[inside] = rising * (1 + e / rest) - falling * (1 + e / delta)
        result.second_derivative[inside] = e * (1 + e) * value / (delta * rest) / (delta * rest)
    result.continues[inside] = True
    result.exit_upper[inside] = up
    result.expected_time[inside] = np.where(np.isfinite(below + above), 2 * time / float(solution.sigma2), np.inf)


def _anchors(interval: Interval, excess: mpf) -> list[float]:
    """Each threshold as a sum of two floats, then their distances from 1, their log-odds, and K⁰ and K¹."""
    ends = interval.lower, interval.upper
    rests = [end.complement.mpf if end.complement else 1 - end.mpf for end in ends]
    low, high = (mp.log(end.mpf) - mp.log(rest) for end, rest in zip(ends, rests, strict=True))
    k0 = interval.c0.mpf * mp.exp(-excess * low) if interval.lower_action else 0
    k1 = interval.c1.mpf * mp.exp(excess * high) if interval.upper_action else 0
    return [*_split(interval.lower), *_split(interval.upper), *map(float, (*rests, low, high, k0, k1))]


def _split(threshold: Enclosure) -> tuple[float, float]:
    high = float(threshold.mpf)
    return high, 0.0 if threshold.exact == high else float(mp.fsub(threshold.mpf, high))


def _detour(end: Floats, end_rest: Floats, step: Floats, inverse_odds: Floats) -> Floats:
    """How far σ²·𝒯/2 lies above its tangent at δ, at an end that is `step` higher in log-odds. 𝒯 is symmetric."""
    steep = np.where(step < 1, end_rest * _exp_remainder(step), end * inverse_odds - end_rest * (1 + step))
    return end * _exp_remainder(-step) + steep


def _exp_remainder(x: Floats) -> Floats:
    """exp(x) − 1 − x, without cancellation."""
    series = x * x * np.polyval([1 / 40320, 1 / 5040, 1 / 720, 1 / 120, 1 / 24, 1 / 6, 1 / 2], x)
    return np.where(np.abs(x) < 0.03, series, np.expm1(x) - x)
