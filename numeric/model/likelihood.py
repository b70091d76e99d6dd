"""The logarithm of the likelihood ratio of θ1 to θ0, exactly, for one observation and for many."""

import math
from collections.abc import Callable, Iterable, Mapping
from fractions import Fraction
from functools import cache

from numeric.errors import InputError
from numeric.model.distributions import Beta, Binomial, Distribution, Exponential, Normal, Poisson
from numeric.model.rational import brief, count, rational
from numeric.model.real import Number, log, log_gamma, total

Value = Fraction | int
# A float is ±inf, where the observations rule a hypothesis out, or NaN, where they rule out both.
LogRatio = Number | float

_EXACT_FACTORIALS = 200


class Likelihood:
    """ln(f1(x)/f0(x)) is `constant` + `part(x)`."""

    def __init__(self, theta0: Distribution, theta1: Distribution) -> None:
        self.law = theta0
        self.constant, part = _terms(theta0, theta1)
        self.part = cache(part)

    def value(self, written: object) -> Value:
        """One observation, as a number that its distribution can take."""
        law, where = self.law, f"{self.law.kind} value"
        if isinstance(law, Normal | Exponential | Beta):
            x = rational(written, where)
            if (isinstance(law, Exponential) and x < 0) or (isinstance(law, Beta) and not 0 < x < 1):
                rule = "not be negative" if isinstance(law, Exponential) else "lie strictly between 0 and 1"
                raise InputError(f"{where}: must {rule}, got {brief(x)}")
            return x
        whole = int(written) if isinstance(written, int) and written >= 0 else count(written, where, least=0)
        if law.outcomes and whole >= law.outcomes:
            raise InputError(f"{where}: must be from 0 to {law.outcomes - 1:,}, got {brief(Fraction(whole))}")
        return whole

    def log_ratio(self, seen: Mapping[Value, int]) -> LogRatio:
        """After each of these values has been seen so many times."""
        return _sum([(sum(seen.values()), self.constant), *((times, self.part(x)) for x, times in seen.items())])


def log_quotient(top: Number, bottom: Number) -> LogRatio:
    assert isinstance(top, Fraction)
    assert isinstance(bottom, Fraction)
    return log(top / bottom) if top and bottom else math.inf if top else -math.inf if bottom else math.nan


def _terms(theta0: Distribution, theta1: Distribution) -> tuple[Number, Callable[[Value], LogRatio]]:
    first, second = theta0.parameters, theta1.parameters
    if isinstance(theta0, Normal):
        (m0, s0), (m1, s1) = first.values(), second.values()
        return log(s0 / s1), lambda x: (((x - m0) / s0) ** 2 - ((x - m1) / s1) ** 2) / 2
    if isinstance(theta0, Exponential):
        return log(first["mean"] / second["mean"]), lambda x: x / first["mean"] - x / second["mean"]
    if isinstance(theta0, Poisson):
        return first["mean"] - second["mean"], lambda x: x * log(second["mean"] / first["mean"])
    if isinstance(theta0, Beta):
        a, b = second["a"] - first["a"], second["b"] - first["b"]
        return _log_beta(**first) - _log_beta(**second), lambda x: a * log(Fraction(x)) + b * log(1 - Fraction(x))
    if isinstance(theta0, Binomial):
        one, zero = log_quotient(second["p"], first["p"]), log_quotient(1 - second["p"], 1 - first["p"])
        return Fraction(0), lambda x: _sum([(x, one), (first["n"] - x, zero)])
    steps = list(map(log_quotient, theta1.probabilities(), theta0.probabilities()))
    return Fraction(0), lambda x: steps[int(x)]


def _sum(terms: Iterable[tuple[Value, LogRatio]]) -> LogRatio:
    present = [(times, step) for times, step in terms if times]
    infinite = [step for _, step in present if isinstance(step, float)]
    return sum(infinite) if infinite else total(times * step for times, step in present if not isinstance(step, float))


def _log_beta(a: Fraction, b: Fraction) -> Number:
    return _log_gamma(a) + _log_gamma(b) - _log_gamma(a + b)


def _log_gamma(x: Fraction) -> Number:
    """Γ(x + 1) = x·Γ(x) is taken out in rationals, so that a tie can be seen."""
    whole = math.ceil(x) - 1 if x <= _EXACT_FACTORIALS else 0
    rest = x - whole
    return log(math.prod((rest + k for k in range(whole)), start=Fraction(1))) + (0 if rest == 1 else log_gamma(rest))
