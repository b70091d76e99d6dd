"""The distribution of one observation, and a pair of them as a family in k.

The k-th member has the parameters mid + (θ − mid)/√k, where mid = (θ0 + θ1)/2. They lie between θ0 and θ1, so every
member is in range. The limit has σ² = Λ·ΔᵀIΔ, with Δ = θ1 − θ0 and I the Fisher information at mid.
"""

import re
from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass, fields
from difflib import get_close_matches
from fractions import Fraction
from math import comb
from typing import Any, ClassVar, Self

from numeric.errors import InputError, located
from numeric.limits import MAX_POISSON_MEAN, MAX_SCALE, MAX_SHAPE, MAX_TRIALS
from numeric.model.frozen import freeze
from numeric.model.probabilities import Probabilities
from numeric.model.rational import belief, brief, count, positive, quoted, rational
from numeric.model.real import Number, Real, sqrt, trigamma
from numeric.model.wording import figure, sentences


@dataclass(frozen=True)
class Distribution(ABC):
    """Its parameters are exact: fractions as written, and irrational only in a k-th member."""

    kind: ClassVar[str]

    def __post_init__(self) -> None:
        freeze(self, **{k: v if isinstance(v, Real) else self._checked(k, v) for k, v in self.parameters.items()})

    @property
    def parameters(self) -> dict[str, Any]:
        return {field.name: getattr(self, field.name) for field in fields(self)}

    @property
    def outcomes(self) -> int | None:
        """How many values an observation can take, or None if there is no end to them."""
        return None

    def probabilities(self) -> Probabilities:
        """The chances of 0, 1, 2, …, where the outcomes are finitely many."""
        raise InputError(f"distribution: this job needs finitely many outcomes, which {self.kind} does not have")

    @abstractmethod
    def fisher(self, change: Mapping[str, Fraction]) -> Number:
        """ΔᵀIΔ for this change Δ of the parameters, with I the Fisher information here."""

    @staticmethod
    @abstractmethod
    def _checked(key: str, value: object) -> Fraction | int: ...

    def __str__(self) -> str:
        return f"{self.kind}({', '.join(f'{key} = {figure(value)}' for key, value in self.parameters.items())})"


@dataclass(frozen=True)
class Bernoulli(Distribution):
    """1 with chance `p`, and otherwise 0."""

    kind = "bernoulli"
    p: Number

    @property
    def outcomes(self) -> int:
        return 2

    def probabilities(self) -> Probabilities:
        return 1 - self.p, self.p

    def fisher(self, change: Mapping[str, Fraction]) -> Number:
        return change["p"] ** 2 / (self.p * (1 - self.p))

    @staticmethod
    def _checked(key: str, value: object) -> Fraction:
        return belief(value, key)


@dataclass(frozen=True)
class Binomial(Distribution):
    """The number of ones in `n` trials, each with chance `p`."""

    kind = "binomial"
    n: int
    p: Number

    @property
    def outcomes(self) -> int:
        return self.n + 1

    def probabilities(self) -> Probabilities:
        n, p, q = self.n, self.p, 1 - self.p
        return tuple(comb(n, ones) * p**ones * q ** (n - ones) for ones in range(n + 1))

    def fisher(self, change: Mapping[str, Fraction]) -> Number:
        return self.n * Bernoulli(self.p).fisher(change)

    @staticmethod
    def _checked(key: str, value: object) -> Fraction | int:
        return count(value, key, most=MAX_TRIALS) if key == "n" else belief(value, key)


@dataclass(frozen=True)
class Poisson(Distribution):
    """A count with this `mean`."""

    kind = "poisson"
    mean: Number

    def fisher(self, change: Mapping[str, Fraction]) -> Number:
        return change["mean"] ** 2 / self.mean

    @staticmethod
    def _checked(key: str, value: object) -> Fraction:
        return _within(value, key, Fraction(1, MAX_SCALE), MAX_POISSON_MEAN)


@dataclass(frozen=True)
class Exponential(Distribution):
    """A waiting time with this `mean`, which is 1 over its rate."""

    kind = "exponential"
    mean: Number

    def fisher(self, change: Mapping[str, Fraction]) -> Number:
        return (change["mean"] / self.mean) ** 2

    @staticmethod
    def _checked(key: str, value: object) -> Fraction:
        return _within(value, key, Fraction(1, MAX_SCALE), MAX_SCALE)


@dataclass(frozen=True)
class Normal(Distribution):
    """A measurement with this `mean` and the standard deviation `sd`."""

    kind = "normal"
    mean: Number
    sd: Number

    def fisher(self, change: Mapping[str, Fraction]) -> Number:
        return (change["mean"] ** 2 + 2 * change["sd"] ** 2) / self.sd**2

    @staticmethod
    def _checked(key: str, value: object) -> Fraction:
        if key == "sd":
            return _within(value, key, Fraction(1, MAX_SCALE), MAX_SCALE)
        if abs(mean := rational(value, key)) > MAX_SCALE:
            raise InputError(f"{key}: {brief(mean)} is past the limit of ±{MAX_SCALE:g}")
        return mean


@dataclass(frozen=True)
class Beta(Distribution):
    """A share x in (0, 1), with a density in proportion to x^(a−1)·(1−x)^(b−1)."""

    kind = "beta"
    a: Number
    b: Number

    def fisher(self, change: Mapping[str, Fraction]) -> Number:
        a, b = change["a"], change["b"]
        return a**2 * trigamma(self.a) + b**2 * trigamma(self.b) - (a + b) ** 2 * trigamma(self.a + self.b)

    @staticmethod
    def _checked(key: str, value: object) -> Fraction:
        return _within(value, key, Fraction(1, MAX_SHAPE), MAX_SHAPE)


DISTRIBUTIONS: dict[str, type[Distribution]] = {
    each.kind: each for each in (Bernoulli, Binomial, Poisson, Exponential, Normal, Beta)
}
_OTHER_KINDS = {"gaussian": "normal", "gauss": "normal", "coin": "bernoulli", "binary": "bernoulli"}
_OTHER_KINDS |= {"exp": "exponential", "norm": "normal"}
# Different distributions, however like one of ours their names look.
_STAND_INS = {
    "categorical|multinomial|discrete|trinomial": "list each outcome's chance in q0 and q1 instead",
    "log.?normal": "its logarithm is normal, so give that",
    "neg|beta.?binomial|gamma": f"the choices are {', '.join(DISTRIBUTIONS)}",
}
_OTHER_PARAMETERS = {
    "mean": ("mu", "μ", "loc", "scale"),
    "sd": ("sigma", "σ", "std", "stdev", "scale"),
    "p": ("prob", "probability", "chance"),
    "n": ("size", "trials"),
    "a": ("alpha", "α", "shape1"),
    "b": ("beta", "β", "shape2"),
}


@dataclass(frozen=True)
class Observation:
    """One observation: its distribution under θ0 and under θ1, which are of one kind and differ."""

    theta0: Distribution
    theta1: Distribution

    def __post_init__(self) -> None:
        if self.theta0.kind != self.theta1.kind:
            raise InputError(f"theta1: is {self.theta1.kind}, but theta0 is {self.theta0.kind}")
        if self.theta0.outcomes != self.theta1.outcomes:
            raise InputError("theta1.n: must be the same as theta0.n; the hypotheses differ in p")
        if self.theta0 == self.theta1:
            raise InputError(f"theta1: is the same as theta0, {self.theta0}, so no observation tells them apart")

    @classmethod
    def written(cls, distribution: object, theta0: object, theta1: object) -> Self:
        """From the three keys of a file. Parameters are a mapping, or a bare number where there is only one."""
        kind = distribution_kind(distribution)
        return cls(written_distribution(kind, theta0, "theta0"), written_distribution(kind, theta1, "theta1"))

    @property
    def kind(self) -> str:
        return self.theta0.kind

    @property
    def change(self) -> dict[str, Fraction]:
        """Δ = θ1 − θ0, for each parameter."""
        return {key: self.theta1.parameters[key] - value for key, value in self.theta0.parameters.items()}

    @property
    def information(self) -> Number:
        """σ²/Λ."""
        return self._towards_theta1(Fraction(1, 2)).fisher(self.change)

    def member(self, k: int = 1) -> tuple[Distribution, Distribution]:
        """The k-th member's distributions under θ0 and θ1."""
        share = 1 / sqrt(k)
        return self._towards_theta1((1 - share) / 2), self._towards_theta1((1 + share) / 2)

    def _towards_theta1(self, share: Number) -> Distribution:
        start = self.theta0.parameters
        return type(self.theta0)(**{key: start[key] + share * step for key, step in self.change.items()})


def distribution_kind(name: object) -> type[Distribution]:
    """The distribution that a file's key `distribution` names."""
    plain = name[:60].strip().lower() if isinstance(name, str) else ""
    if plain in DISTRIBUTIONS:
        return DISTRIBUTIONS[plain]
    close = get_close_matches(_OTHER_KINDS.get(plain, plain), DISTRIBUTIONS, n=1, cutoff=0.7)
    hint = f"did you mean {close[0]}?" if close else f"the choices are {', '.join(DISTRIBUTIONS)}"
    hint = next((advice for others, advice in _STAND_INS.items() if re.match(others, plain)), hint)
    raise InputError(f"distribution: {quoted(name)} is not known; {hint}")


def written_distribution(kind: type[Distribution], written: object, where: str) -> Distribution:
    """A distribution from a mapping of its parameters, or from a bare number where it has only one."""
    keys = [field.name for field in fields(kind)]
    if not isinstance(written, Mapping):
        if len(keys) > 1:
            form = ", ".join(f"{key} = …" for key in keys)
            raise InputError(f"{where}: {kind.kind} has two parameters, so write {{ {form} }}; got {quoted(written)}")
        return kind(**{keys[0]: kind._checked(where, written)})
    with located(f"{where}."):
        if unknown := [str(key)[:60] for key in written if key not in keys][:2]:
            raise InputError(sentences(f"{k}: unknown key; {_parameter_hint(k, kind.kind, keys)}" for k in unknown))
        for key in keys:
            if written.get(key) is None:
                raise InputError(f"{key}: missing; {kind.kind} has {' and '.join(keys)}")
        return kind(**written)


def _parameter_hint(key: str, kind: str, keys: list[str]) -> str:
    plain = key.strip().lower()
    if plain in ("var", "variance", "sigma2") and "sd" in keys:
        return "give sd, the square root of the variance"
    if plain in ("rate", "lambda", "lam", "λ") and keys == ["mean"]:
        return "did you mean mean?" if kind == "poisson" else "give mean, which is 1 over the rate"
    meant = [each for each in keys if plain == each or plain in _OTHER_PARAMETERS[each]]
    return f"did you mean {meant[-1]}?" if meant else f"{kind} has {' and '.join(keys)}"


def _within(value: object, key: str, least: Fraction, most: int) -> Fraction:
    number = positive(value, key)
    if not least <= number <= most:
        limit = f"{float(least):g}" if number < least else f"{most:,}" if most <= MAX_SHAPE else f"{most:g}"
        raise InputError(f"{key}: {brief(number)} is past the limit of {limit}")
    return number
