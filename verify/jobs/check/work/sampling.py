"""How far a right simulation may stray from the truth, below and above, but for a given chance."""

import math

import numpy as np

from numeric.sequential import OperatingPoint

FALSE_ALARM = 1e-3  # for a whole table, shared evenly among its entries
FEWEST_RUNS = 10


def chance_band(chance: float, runs: int, share: float) -> tuple[float, float]:
    """From the binomial distribution's own tails. Half a count is added, as there is nothing between two counts."""
    from scipy.stats import binom

    least, most = binom.ppf(share / 2, runs, chance), binom.isf(share / 2, runs, chance)
    return max(chance - (least - 0.5) / runs, 0), max((most + 0.5) / runs - chance, 0)


def length_band(point: OperatingPoint, runs: int, share: float) -> tuple[float, float]:
    """Chernoff's bound, from an estimate of the length's distribution. That is too skewed for the normal rule."""
    ns, by = point.stopped
    chances = np.maximum(np.diff(by.sum(axis=0), prepend=0), 0)
    if point.expected_n.upper == math.inf or not point.variance_n:
        return 0.0, 0.0
    # What has not stopped by the last of these lengths lies where the mean says that it does.
    mean, rest = float(point.expected_n), max(1 - chances.sum(), 0)
    beyond = max((mean - chances @ ns) / rest, ns[-1]) if rest > 1e-9 else ns[-1]
    deviations, chances = np.append(ns, beyond), np.append(chances, rest)
    deviations, chances = (deviations - chances @ deviations)[chances > 0], chances[chances > 0]
    budget = math.log(2 / share) / runs
    tilts = math.sqrt(2 * budget / point.variance_n) * np.geomspace(1 / 30, 30, 101)

    def reach(signed: np.ndarray) -> float:
        cumulants = [np.logaddexp.reduce(tilt * signed + np.log(chances)) for tilt in tilts]
        return float(((np.maximum(cumulants, 0) + budget) / tilts).min())

    return reach(-deviations), reach(deviations)
