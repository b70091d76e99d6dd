"""A solution evaluated in float64 on an array of beliefs. These are estimates; `solve` gives the proved numbers.

Each curve is anchored at its thresholds, V + κ/r = (1−δ)·K⁰·(z_lower/z)^e + δ·K¹·(z/z_upper)^e, so no power exceeds 1
even where C⁰ and C¹ are far outside float64's range. K − κ/r and e·K are formed before rounding, and have limits as
r → 0, which serve at r = 0. A great cost makes them cancel, but only in a narrow interval, where V is therefore taken
as the lower action's line and an excess. That excess and each time are sums of terms that are all positive.
"""

from dataclasses import dataclass, field, fields
from fractions import Fraction
from functools import cached_property

import numpy as np
from mpmath import mp, mpf
from numpy.typing import ArrayLike

from numeric.arrays import Flags, Floats
from numeric.diffusion.proof.enclosure import Enclosure
from numeric.diffusion.proof.solution import Interval, Solution
from numeric.display import Result
from numeric.errors import InputError
from numeric.model.actions import envelope
from numeric.model.problem import Problem


@dataclass(frozen=True, eq=False, repr=False)
class Evaluation(Result):
    """The fields of a `Point`, shaped like the beliefs, with NaN for None. A derivative at a kink is one-sided."""

    value: Floats
    payoff: Floats
    continues: Flags
    exit_upper: Floats
    expected_time: Floats
    derivative: Floats
    second_derivative: Floats
    # The distances in log-odds to the two thresholds, and 2/σ². The other fields follow from them on demand.
    _below: Floats = field(default_factory=lambda: np.array(np.nan))
    _above: Floats = field(default_factory=lambda: np.array(np.nan))
    _pace: float = np.nan

    @cached_property
    def exit_upper_theta0(self) -> Floats:
        return np.expm1(-self._below) / np.expm1(-self._below - self._above)

    @cached_property
    def exit_lower_theta1(self) -> Floats:
        return np.expm1(-self._above) / np.expm1(-self._below - self._above)

    @cached_property
    def exit_lower_theta0(self) -> Floats:
        return np.exp(-self._below) * self.exit_lower_theta1

    @cached_property
    def exit_upper_theta1(self) -> Floats:
        return self.low_ratio * self.exit_upper_theta0

    @cached_property
    def expected_time_theta0(self) -> Floats:
        return self._time(ahead=self._above, behind=self._below)

    @cached_property
    def expected_time_theta1(self) -> Floats:
        return self._time(ahead=self._below, behind=self._above)

    @cached_property
    def low_ratio(self) -> Floats:
        return np.exp(-self._above)

    @cached_property
    def high_ratio(self) -> Floats:
        with np.errstate(over="ignore"):
            return np.exp(self._below)

    def _time(self, ahead: Floats, behind: Floats) -> Floats:
        """The mean time, when the log-odds drift towards the threshold that lies `ahead`."""
        with np.errstate(invalid="ignore", over="ignore"):
            back = np.minimum(behind, 800)
            turn = np.exp(-back)
            onward = np.where(back < 1, turn * _exp_remainder(back), 1 - turn * (1 + back))
            path = (ahead * onward + back * turn * _exp_remainder(-ahead)) / -np.expm1(-ahead - behind)
        return np.where(self.continues, np.where(np.isinf(ahead), np.inf, self._pace * path), self.expected_time)

    def __repr__(self) -> str:
        value = np.array2string(self.value.ravel(), 200, threshold=12, formatter={"float": "{:.6g}".format})
        return f"Evaluation(shape={self.value.shape}, value={value}, continues at {self.continues.sum():,})"


def evaluate(solution: Solution, beliefs: ArrayLike) -> Evaluation:
    """The solution at each of an array of beliefs, as float64 estimates.

    With a cost, the error in `value` is relative to the payoffs, and not to the value itself.
    """
    given = np.asarray(beliefs, dtype=np.float64)
    if not np.all((given >= 0) & (given <= 1)):
        raise InputError("beliefs: all must lie in [0, 1]")
    delta = given.ravel()
    result = _stopping(solution.problem, delta)
    if solution.intervals:
        _fill_intervals(result, solution, delta)
    arrays = (getattr(result, each.name).reshape(given.shape) for each in fields(result)[:-1])
    return Evaluation(*arrays, _pace=float(2 / solution.sigma2.mpf) if solution.intervals else np.nan)  # type: ignore[misc]


def thresholds_of(solution: Solution) -> tuple[float, ...]:
    """The ends of the intervals, but for those at 0 and 1."""
    ends = (end for interval in solution.intervals for end in (interval.lower, interval.upper))
    return tuple(float(end.mpf) for end in ends if end.exact not in (0, 1))


def _stopping(problem: Problem, delta: Floats) -> Evaluation:
    best, worth = envelope(problem.actions), problem.never_value()
    never = -np.inf if worth is None else float(_mpf(worth))
    lines = np.array([[float(action.at_zero), float(action.at_one), float(action.slope)] for action in best.best])
    a, b, slope = lines[np.searchsorted([float(edge) for edge in best.edges[1:-1]], delta)].T
    if (at_one := delta == 1).any():
        # Kinks too close to 1 for a float round to it.
        a[at_one], b[at_one], slope[at_one] = lines[-1]
    payoff = a * (1 - delta) + b * delta
    return Evaluation(
        value=np.maximum(payoff, never),
        payoff=payoff,
        continues=np.zeros(delta.shape, dtype=bool),
        exit_upper=np.full(delta.shape, np.nan),
        expected_time=np.where(payoff < never, np.inf, 0.0),
        derivative=np.where(payoff < never, 0.0, slope),
        second_derivative=np.zeros(delta.shape),
        _below=np.full(delta.shape, np.nan),
        _above=np.full(delta.shape, np.nan),
    )


def _fill_intervals(result: Evaluation, solution: Solution, beliefs: Floats) -> None:
    problem, never = solution.problem, solution.problem.never_value() or Fraction(0)
    with mp.workprec(160 + int(never).bit_length() + max(0, -mp.mag(_mpf(problem.r or Fraction(1))))):
        ratio, weight = (_mpf(rate) / solution.sigma2.mpf for rate in (problem.r, 2 * problem.cost_rate))
        excess, lift = 4 * ratio / (1 + mp.sqrt(1 + 8 * ratio)), -_mpf(never)
        table = np.array([_anchors(interval, excess, lift, weight) for interval in solution.intervals])
    first_inside = np.where(table[:, 1] < 0, table[:, 0], np.nextafter(table[:, 0], 2))
    place = np.maximum(np.searchsorted(first_inside, beliefs, "right") - 1, 0)
    # Subtracting the low parts last keeps the distance to a threshold accurate, however small it is.
    rise = (beliefs - table[place, 0]) - table[place, 1]
    fall = (table[place, 2] - beliefs) + table[place, 3]
    inside = (rise > 0) & (fall > 0)
    delta, rest, rise, fall, e = beliefs[inside], 1 - beliefs[inside], rise[inside], fall[inside], float(excess)
    lower, _, upper, _, lower_rest, upper_rest, lower_log, upper_log, *constants = table.T[:, place[inside]]
    with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
        # The distances in log-odds, from the nearby threshold itself or else from its logarithm.
        log_odds = np.log(delta) - np.log1p(-delta)
        below = np.where(log_odds - lower_log < 1, np.log1p(rise / (lower * rest)), log_odds - lower_log)
        above = np.where(upper_log - log_odds < 1, np.log1p(fall / (upper_rest * delta)), upper_log - log_odds)
        cost = float(lift) if problem.has_cost else None
        falling, falling_bend = _term(below, e, cost, *constants[:3])
        rising, rising_bend = _term(above, e, cost, *constants[3:])
        up, down = rise / (rise + fall), fall / (rise + fall)
        time = up * _detour(upper, upper_rest, above, rest / delta) + down * _detour(
            lower_rest, lower, below, delta / rest
        )
        result.value[inside] = rest * falling + delta * rising
        result.derivative[inside] = (rising + rising_bend / rest) - (falling + falling_bend / delta)
        result.second_derivative[inside] = (1 + e) * (falling_bend / delta + rising_bend / rest) / (delta * rest)
        if problem.has_cost and (narrow := (1 + e) * (below + above) < 1).any():
            actions = {action.name: action for action in problem.actions}
            taken = (actions[each.lower_action or problem.actions[0].name] for each in solution.intervals)
            where = np.flatnonzero(inside)[narrow]
            a, b = np.array([[float(action.at_zero), float(action.at_one)] for action in taken])[place[where]].T
            gain, steepening = _excess(delta[narrow], below[narrow], e, constants[2][narrow], rising_bend[narrow])
            result.value[where] = a * rest[narrow] + b * delta[narrow] + gain
            result.derivative[where] = b - a + steepening
    result._below[inside], result._above[inside] = below, above
    result.continues[inside] = True
    result.exit_upper[inside] = up
    result.expected_time[inside] = np.where(np.isfinite(below + above), 2 * time / float(solution.sigma2), np.inf)


def _term(
    distance: Floats, e: float, lift: float | None, k: Floats, net: Floats, bend: Floats
) -> tuple[Floats, Floats]:
    """K·exp(−e·distance) − κ/r, and e·K·exp(−e·distance). `net` is K − κ/r and `bend` is e·K."""
    power = np.where(np.isinf(distance), np.inf, e * distance)
    decay = np.exp(-power)
    if lift is None:
        return k * decay, bend * decay
    drop = np.where(power < 1e-17, distance, -np.expm1(-power) / e)
    return np.where(power < 1, net - bend * drop, k * decay - lift), bend * decay


def _excess(delta: Floats, t: Floats, e: float, first_bend: Floats, rising_bend: Floats) -> tuple[Floats, Floats]:
    """How far V and V′ lie above the line that V touches, `t` lower in log-odds. The first bend is e·K⁰."""
    odds, down, up = delta / (1 - delta), *(_exp_remainder(side * e * t) / (e or 1) for side in (-1, 1))
    gain = first_bend * (down + _exp_remainder(t)) + odds * rising_bend * np.exp(-e * t) * (up + _exp_remainder(-t))
    rise = first_bend * (np.expm1(t) - np.expm1(-e * t)) + odds * rising_bend * (1 + e) * (t - down)
    return (1 - delta) * gain, rise / delta - gain


def _anchors(interval: Interval, excess: mpf, lift: mpf, weight: mpf) -> list[float]:
    """Each threshold as a sum of two floats, their distances from 1, their log-odds, and each term's constants."""
    ends = interval.lower, interval.upper
    rests = [end.complement.mpf if end.complement else 1 - end.mpf for end in ends]
    low, high = (mp.log(end.mpf) - mp.log(rest) for end, rest in zip(ends, rests, strict=True))
    constants = []
    for c, log_odds in ((interval.c0.mpf, -low), (interval.c1.mpf, high)):
        k = c * mp.exp(excess * log_odds) if mp.isfinite(log_odds) else 0
        constants += [k, k - lift, excess * k] if excess else [k, c + weight * log_odds, weight]
    return [*_split(interval.lower), *_split(interval.upper), *map(float, (*rests, low, high, *constants))]


def _mpf(number: Fraction) -> mpf:
    return mpf(number.numerator) / number.denominator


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
