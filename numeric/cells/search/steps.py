"""The step ln(f0/f1) that an observation adds to the log-odds, in float64, on the scale y of `proof.laws`."""

from abc import ABC, abstractmethod

import numpy as np
from flint import arb, ctx
from scipy.special import betaln, gammaln, xlogy

from numeric.arrays import Floats, Indices
from numeric.cells.proof.laws import CONTINUOUS, parameters
from numeric.model.distributions import Observation

TAIL = 48.0  # a chance below e⁻⁴⁸ is left to the remainder
_POINTS = 401  # of each distribution's table


class Steps(ABC):
    """The k-th member of an observation. A `truth` is 0 for θ0 and 1 for θ1."""

    def __init__(self, observation: Observation, k: int) -> None:
        exact = parameters(observation, k)
        self.given = {key: np.array([float(each) for each in pair]) for key, pair in exact.items()}
        # At large k these differences would lose their digits in floats.
        self.excess = {key: float(a - b) if observation.change[key] else 0.0 for key, (a, b) in exact.items()}

    @abstractmethod
    def log_ratio(self, y: Floats) -> Floats:
        """ln(f0/f1)."""

    @abstractmethod
    def log_density(self, y: Floats, truth: int) -> Floats:
        """ln f."""

    @abstractmethod
    def support(self, truth: int) -> Floats:
        """Values that span all but a negligible chance."""

    @abstractmethod
    def sample(self, truths: Indices, rng: np.random.Generator) -> Floats:
        """One observation under each truth."""

    def draw(self, truths: Indices, rng: np.random.Generator) -> Floats:
        """The step of one observation under each truth."""
        with np.errstate(over="ignore"):
            return self.log_ratio(self.sample(truths, rng))


class ContinuousSteps(Steps):
    def __init__(self, observation: Observation, k: int) -> None:
        super().__init__(observation, k)
        with ctx.workprec(256):
            laws = CONTINUOUS[observation.kind](observation, k)
            self.at_zero, self.slope_at_zero = float(laws.log_ratio(arb(0))), float(laws.slope(arb(0)))
            self.turn = None if laws.turn is None else float(laws.turn)


class NormalSteps(ContinuousSteps):
    def log_ratio(self, y: Floats) -> Floats:
        sd0, sd1 = self.given["sd"]
        bend = self.excess["sd"] / sd0 / sd1 * (1 / sd0 + 1 / sd1) / 2
        return np.asarray(self.at_zero + y * (self.slope_at_zero + y * bend))

    def log_density(self, y: Floats, truth: int) -> Floats:
        mean, sd = self.given["mean"][truth], self.given["sd"][truth]
        return np.asarray(-(((y - mean) / sd) ** 2) / 2 - np.log(sd * np.sqrt(2 * np.pi)))

    def support(self, truth: int) -> Floats:
        reach = np.sqrt(2 * TAIL) * self.given["sd"][truth]
        return np.asarray(self.given["mean"][truth] + np.linspace(-reach, reach, _POINTS))

    def sample(self, truths: Indices, rng: np.random.Generator) -> Floats:
        return rng.normal(self.given["mean"][truths], self.given["sd"][truths])


class ExponentialSteps(ContinuousSteps):
    def log_ratio(self, y: Floats) -> Floats:
        return self.at_zero + self.slope_at_zero * y

    def log_density(self, y: Floats, truth: int) -> Floats:
        return np.asarray(-y / self.given["mean"][truth] - np.log(self.given["mean"][truth]))

    def support(self, truth: int) -> Floats:
        return np.asarray(TAIL * self.given["mean"][truth] * np.linspace(0, 1, _POINTS) ** 2)

    def sample(self, truths: Indices, rng: np.random.Generator) -> Floats:
        return rng.exponential(self.given["mean"][truths])


class BetaSteps(ContinuousSteps):
    def log_ratio(self, y: Floats) -> Floats:
        a, b = self.excess["a"], self.excess["b"]
        return np.asarray(self.at_zero - a * (np.logaddexp(0, -y) - np.log(2)) - b * (np.logaddexp(0, y) - np.log(2)))

    def log_density(self, y: Floats, truth: int) -> Floats:
        a, b = self.given["a"][truth], self.given["b"][truth]
        return np.asarray(-a * np.logaddexp(0, -y) - b * np.logaddexp(0, y) - betaln(a, b))

    def support(self, truth: int) -> Floats:
        a, b = self.given["a"][truth], self.given["b"][truth]
        mode, unit = np.log(a / b), min(1, np.sqrt(1 / a + 1 / b))
        wide = mode + unit * np.sinh(np.linspace(-20, 20, 4 * _POINTS))
        likely = np.flatnonzero(self.log_density(wide, truth) > self.log_density(mode, truth) - TAIL)
        return np.asarray(wide[likely[0] - 1 : likely[-1] + 2])

    def sample(self, truths: Indices, rng: np.random.Generator) -> Floats:
        # The logarithm of a gamma variate, which would itself underflow for a small shape.
        shapes = np.array([self.given["a"][truths], self.given["b"][truths]])
        logs = np.log(rng.gamma(shapes + 1)) - rng.exponential(size=shapes.shape) / shapes
        return np.asarray(logs[0] - logs[1])


class PoissonSteps(Steps):
    def log_ratio(self, y: Floats) -> Floats:
        return np.asarray(y * (np.log(self.given["mean"][0]) - np.log(self.given["mean"][1])) - self.excess["mean"])

    def log_density(self, y: Floats, truth: int) -> Floats:
        mean = self.given["mean"][truth]
        return np.asarray(xlogy(y, mean) - mean - gammaln(y + 1))

    def support(self, truth: int) -> Floats:
        mean = self.given["mean"][truth]
        reach = np.sqrt(2 * TAIL * mean) + TAIL
        return np.arange(max(0, np.floor(mean - reach)), mean + reach, dtype=float)

    def sample(self, truths: Indices, rng: np.random.Generator) -> Floats:
        return rng.poisson(self.given["mean"][truths]).astype(float)


class BinomialSteps(Steps):
    def __init__(self, observation: Observation, k: int) -> None:
        super().__init__(observation, k)
        self.n = (observation.theta0.outcomes or 0) - 1
        self.rest = [float(1 - p) for p in parameters(observation, k)["p"]]

    def log_ratio(self, y: Floats) -> Floats:
        return self.log_density(y, 0) - self.log_density(y, 1)

    def log_density(self, y: Floats, truth: int) -> Floats:
        ways = gammaln(self.n + 1) - gammaln(y + 1) - gammaln(self.n - y + 1)
        return np.asarray(ways + xlogy(y, self.given["p"][truth]) + xlogy(self.n - y, self.rest[truth]))

    def support(self, truth: int) -> Floats:
        return np.arange(self.n + 1, dtype=float)

    def sample(self, truths: Indices, rng: np.random.Generator) -> Floats:
        return rng.binomial(self.n, self.given["p"][truths]).astype(float)


_KINDS: dict[str, type[Steps]] = {
    "bernoulli": BinomialSteps,
    "binomial": BinomialSteps,
    "poisson": PoissonSteps,
    "exponential": ExponentialSteps,
    "normal": NormalSteps,
    "beta": BetaSteps,
}


def steps_of(observation: Observation, k: int = 1) -> Steps:
    """The steps of the k-th member, whose `draw` simulates them from the distribution itself."""
    return _KINDS[observation.kind](observation, k)
