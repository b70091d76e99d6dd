"""The k-th member's two distributions in Arb, at its current precision.

A continuous observation is measured on a scale y that suits floats, which changes no likelihood ratio: a normal one
from the mean of its narrower distribution, and a beta one by its logit. In each case ln(f0/f1) turns once at most.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable
from fractions import Fraction
from functools import lru_cache

from flint import arb

from numeric.model.distributions import Observation
from numeric.model.real import Number, ball, sqrt

Pair = tuple[arb, arb]  # under θ0 and under θ1


@lru_cache(maxsize=1)
def parameters(observation: Observation, k: int) -> dict[str, tuple[Number, Number]]:
    """Each parameter under θ0 and θ1, on the scale y."""
    under0, under1 = (each.parameters for each in observation.member(k))
    pairs = {key: (under0[key], under1[key]) for key in under0}
    if observation.kind == "normal":
        apart = observation.change["mean"] / sqrt(k)
        pairs["mean"] = (Fraction(0), apart) if observation.change["sd"] >= 0 else (-apart, Fraction(0))
    return pairs


class Laws(ABC):
    """Two continuous distributions. `turn` is where the slope of ln(f0/f1) changes its sign, if it does."""

    turn: arb | None = None

    @abstractmethod
    def log_ratio(self, y: arb) -> arb:
        """ln(f0/f1)."""

    @abstractmethod
    def slope(self, y: arb) -> arb:
        """Its derivative."""

    @abstractmethod
    def below(self, y: arb) -> Pair:
        """The chances of at most y."""


class NormalLaws(Laws):
    def __init__(self, observation: Observation, k: int) -> None:
        given = parameters(observation, k)
        (self.m0, self.m1), (self.s0, self.s1) = (map(ball, given[key]) for key in ("mean", "sd"))
        self.offset, self.root2 = (self.s1 / self.s0).log(), arb(2).sqrt()
        if observation.change["sd"]:
            self.turn = (self.m0 * self.s1**2 - self.m1 * self.s0**2) / (self.s1**2 - self.s0**2)

    def log_ratio(self, y: arb) -> arb:
        z0, z1 = (y - self.m0) / self.s0, (y - self.m1) / self.s1
        return self.offset + (z1 - z0) * (z1 + z0) / 2

    def slope(self, y: arb) -> arb:
        return (y - self.m1) / self.s1**2 - (y - self.m0) / self.s0**2

    def below(self, y: arb) -> Pair:
        z0, z1 = (y - self.m0) / self.s0, (y - self.m1) / self.s1
        return (-z0 / self.root2).erfc() / 2, (-z1 / self.root2).erfc() / 2


class ExponentialLaws(Laws):
    def __init__(self, observation: Observation, k: int) -> None:
        self.m0, self.m1 = map(ball, parameters(observation, k)["mean"])
        self.offset = (self.m1 / self.m0).log()

    def log_ratio(self, y: arb) -> arb:
        return self.offset + y * self.slope(y)

    def slope(self, y: arb) -> arb:
        return 1 / self.m1 - 1 / self.m0

    def below(self, y: arb) -> Pair:
        y = y.max(0)
        return 1 - (-y / self.m0).exp(), 1 - (-y / self.m1).exp()


class BetaLaws(Laws):
    def __init__(self, observation: Observation, k: int) -> None:
        given = parameters(observation, k)
        (self.a0, self.a1), (self.b0, self.b1) = (map(ball, given[key]) for key in ("a", "b"))
        self.a, self.b = self.a0 - self.a1, self.b0 - self.b1
        self.offset = _log_beta(self.a1, self.b1) - _log_beta(self.a0, self.b0)
        if observation.change["a"] * observation.change["b"] > 0:
            self.turn = (self.a / self.b).log()

    def log_ratio(self, y: arb) -> arb:
        return self.offset + self.a * y - (self.a + self.b) * y.exp().log1p()

    def slope(self, y: arb) -> arb:
        return self.a - (self.a + self.b) / (1 + (-y).exp())

    def below(self, y: arb) -> Pair:
        return _beta_below(y, self.a0, self.b0), _beta_below(y, self.a1, self.b1)


CONTINUOUS: dict[str, Callable[[Observation, int], Laws]] = {
    "normal": NormalLaws,
    "exponential": ExponentialLaws,
    "beta": BetaLaws,
}


def chances_of_counts(observation: Observation, k: int, counts: Iterable[int]) -> list[Pair]:
    """The chances of each count. Their ratio is monotone in it: q0/q1 rises if θ0 has the greater mean."""
    given = parameters(observation, k)
    if observation.kind == "poisson":
        m0, m1 = map(ball, given["mean"])
        e0, e1 = (-m0).exp(), (-m1).exp()
        return [(e0 * m0**j / (ways := arb.fac_ui(j)), e1 * m1**j / ways) for j in counts]
    n = (observation.theta0.outcomes or 0) - 1
    (p0, p1), (r0, r1) = map(ball, given["p"]), (ball(1 - p) for p in given["p"])
    return [((ways := arb.bin_uiui(n, j)) * p0**j * r0 ** (n - j), ways * p1**j * r1 ** (n - j)) for j in counts]


def _log_beta(a: arb, b: arb) -> arb:
    return a.lgamma() + b.lgamma() - (a + b).lgamma()


def _beta_below(y: arb, a: arb, b: arb) -> arb:
    # Near 1, a share would lose the digits of its distance from 1.
    if y > 0:
        return 1 - _beta_below(-y, b, a)
    return (1 / (1 + (-y).exp())).beta_lower(a, b, regularized=True)
