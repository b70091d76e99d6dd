"""A program for `smoothpaste conform`, in the standard library alone. Put your own sequential test in `run`.

    smoothpaste conform --kind sequence -- python examples/sequence_adapter.py

It sums logarithms in float64, which cannot overflow. A ratio of counts can land exactly on a bound, where a float may
fall on either side, so a near tie is settled in fractions.
"""

import json
import sys
from fractions import Fraction
from math import lgamma, log


def run(test, observations):
    """Wald's test: the number of observations that it takes, and its decision."""
    alpha, beta = Fraction(test["alpha"]), Fraction(test["beta"])
    low, high = beta / (1 - alpha), (1 - beta) / alpha
    theta0, theta1 = (parameters(test["distribution"], test[key]) for key in ("theta0", "theta1"))
    log_density = LOG_DENSITIES[test["distribution"]]
    floats0, floats1 = ({key: float(value) for key, value in theta.items()} for theta in (theta0, theta1))
    log_low, log_high = log(low), log(high)
    log_ratio = total = 0
    for n, x in enumerate(map(float, observations), 1):
        log_ratio += log_density(x, **floats1) - log_density(x, **floats0)
        total += x
        below, above = log_ratio - log_low, log_ratio - log_high
        if "p" in theta0 and min(abs(below), abs(above)) < 1e-9:
            p0, p1, ones = theta0["p"], theta1["p"], int(total)
            ratio = (p1 / p0) ** ones * ((1 - p1) / (1 - p0)) ** (n * theta0.get("n", 1) - ones)
            below, above = ratio - low, ratio - high
        if below <= 0:
            return n, "theta0"
        if above >= 0:
            return n, "theta1"
    return len(observations), "continue"


def parameters(distribution, written):
    """A distribution with one parameter has it written bare."""
    named = written if isinstance(written, dict) else {"p" if distribution == "bernoulli" else "mean": written}
    return {key: Fraction(value) for key, value in named.items()}


# Each leaves out the terms that the two hypotheses share.
LOG_DENSITIES = {
    "bernoulli": lambda x, p: log(p if x else 1 - p),
    "binomial": lambda x, n, p: x * log(p) + (n - x) * log(1 - p),
    "poisson": lambda x, mean: x * log(mean) - mean,
    "exponential": lambda x, mean: -x / mean - log(mean),
    "normal": lambda x, mean, sd: -((x - mean) ** 2) / (2 * sd**2) - log(sd),
    "beta": lambda x, a, b: a * log(x) + b * log(1 - x) + lgamma(a + b) - lgamma(a) - lgamma(b),
}

if __name__ == "__main__":
    for line in sys.stdin:
        case = json.loads(line)
        n, decision = run(case["test"], case["observations"])
        print(json.dumps({"id": case["id"], "n": n, "decision": decision}), flush=True)
