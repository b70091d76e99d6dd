"""Sequential tests in plain floats, from SciPy's distributions. It shares no code with the product.

Each function gives the chances of θ0, of θ1 and of no decision, and the mean length.
"""

import math
from collections import defaultdict
from fractions import Fraction as F

import numpy as np
from scipy import stats

LAWS = {
    "bernoulli": lambda p: stats.bernoulli(p),
    "binomial": lambda n, p: stats.binom(int(n), p),
    "poisson": lambda mean: stats.poisson(mean),
    "exponential": lambda mean: stats.expon(0, mean),
    "normal": lambda mean, sd: stats.norm(mean, sd),
    "beta": lambda a, b: stats.beta(a, b),
}


def law(keys, written):
    if "q0" in keys:
        return stats.rv_discrete(values=(range(len(written)), [float(F(q)) for q in written]))
    make = LAWS[keys["distribution"]]
    return (
        make(**{k: float(F(v)) for k, v in written.items()}) if isinstance(written, dict) else make(float(F(written)))
    )


def log_ratio(keys, x):
    first, second = (law(keys, keys[key]) for key in (("q0", "q1") if "q0" in keys else ("theta0", "theta1")))
    return second.logpmf(x) - first.logpmf(x) if hasattr(first, "pmf") else second.logpdf(x) - first.logpdf(x)


def cuts(keys, n):
    """The log-ratios at or beyond which the test stops after n observations, and whether that is its last look."""
    is_last = n == keys.get("max_n")
    if not is_last and (n < keys.get("min_n", 1) or n % keys.get("batch", 1)):
        return -math.inf, math.inf, False
    if "ratios" in keys:
        low, high = map(float, keys["ratios"])
    else:
        low, high = keys["beta"] / (1 - keys["alpha"]), (1 - keys["beta"]) / keys["alpha"]
    low, high = math.log(low) if low else -math.inf, math.log(high)
    cut = {"theta0": high, "theta1": low, "likelier": 0}.get(keys.get("at_max")) if is_last else None
    return (low, high, is_last) if cut is None else (cut, cut, True)


def by_states(keys, truth, outcomes):
    """For observations that are whole numbers. Ratios that agree to nine places are one state."""
    steps = list(zip(log_ratio(keys, np.arange(outcomes)), law(keys, truth).pmf(np.arange(outcomes)), strict=True))
    alive, totals, n = {0: [0.0, 1.0]}, np.zeros(4), 0
    while (left := sum(mass for _, mass in alive.values())) > 1e-13:
        n, moved, totals[3] = n + 1, defaultdict(lambda: [0.0, 0.0]), totals[3] + left
        low, high, is_last = cuts(keys, n)
        for place, mass in alive.values():
            for step, chance in steps:
                if (new := place + step) <= low or new >= high or is_last:
                    totals[0 if new <= low else 1 if new >= high else 2] += mass * chance
                elif mass * chance > 1e-19:
                    state = moved[round(new * 1e9 + 0.37)]
                    state[:] = new, state[1] + mass * chance
        alive = moved
    return totals


def by_simpson(keys, truth, nodes=801):
    """For normal observations with one sd, and two bounds."""
    zero, one = log_ratio(keys, np.array([0.0, 1.0]))
    mean, sd = zero + (one - zero) * law(keys, truth).mean(), abs(one - zero) * law(keys, truth).std()
    grid = np.linspace(*cuts({**keys, "max_n": 0, "at_max": "none"}, 0)[:2], nodes)
    weights = np.r_[1, np.tile([4, 2], nodes // 2)[:-1], 1] * (grid[1] - grid[0]) / 3
    places, masses, totals, n, before, kernels = np.zeros(1), np.ones(1), np.zeros(4), 0, 0, {}
    while masses.sum() > 1e-13:
        n, totals[3] = n + 1, totals[3] + masses.sum()
        low, high, is_last = cuts(keys, n)
        if low == -math.inf:
            continue
        step, key, before = stats.norm((n - before) * mean, math.sqrt(n - before) * sd), (n - before, len(places)), n
        totals[:2] += masses @ step.cdf(low - places), masses @ step.sf(high - places)
        if is_last:
            totals[2] = masses @ (step.cdf(high - places) - step.cdf(low - places))
            break
        if key not in kernels:
            kernels[key] = step.pdf(grid - places[:, None]) * weights
        places, masses = grid, masses @ kernels[key]
    return totals


def by_simulation(keys, truth, runs):
    """The estimates, and their standard errors."""
    draws, rng = law(keys, truth), np.random.default_rng(0)
    places, ends, lengths, n = np.zeros(runs), np.zeros(3), [], 0
    while len(places):
        n, places = n + 1, places + log_ratio(keys, draws.rvs(size=len(places), random_state=rng))
        low, high, is_last = cuts(keys, n)
        ending = np.where(places <= low, 0, np.where(places >= high, 1, 2 if is_last else 3))
        ends += np.bincount(ending, minlength=4)[:3]
        lengths.append(np.full(np.count_nonzero(ending < 3), n))
        places = places[ending == 3]
    chances, lengths = ends / runs, np.concatenate(lengths)
    return np.r_[chances, lengths.mean()], np.sqrt(np.r_[chances * (1 - chances) + 1 / runs, lengths.var()] / runs)
