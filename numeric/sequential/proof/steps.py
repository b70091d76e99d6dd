"""The step X of the log-ratio at one observation, when the observations follow any truth."""

import math
from fractions import Fraction
from functools import cached_property
from typing import Any

from flint import arb, arb_series, ctx

from numeric.model.distributions import Beta, Binomial, Distribution, Exponential, Normal, Poisson
from numeric.model.likelihood import Likelihood, LogRatio, log_quotient
from numeric.model.real import Number, ball, sign, total
from numeric.model.sequential_test import SequentialTest


class Step:
    """`drift` is the sign of E X, or None if that is not known. `moments` gives E exp(t·X)."""

    mean: Number
    reveals = Fraction(0)  # the chance of an infinite step
    moves = (True, True)  # whether X can be negative, and positive

    def moments(self, t: Any) -> Any:
        """For a ball or a power series. It is not finite where the mean diverges."""
        raise NotImplementedError

    @cached_property
    def drift(self) -> int | None:
        return sign(self.mean)

    def raw_moments(self, observations: int) -> list[arb]:
        """The powers 0 to 4 of the sum of so many steps, on average. No step may be infinite."""
        terms = (self.moments(arb_series([0, 1], prec=5)).log() * observations).exp().coeffs()
        return [term * math.factorial(power) for power, term in enumerate([*terms, *[arb(0)] * 5][:5])]


class FiniteStep(Step):
    """The sum of `trials` draws from `outcomes`, which are pairs of a positive chance and a step."""

    def __init__(self, test: SequentialTest, truth: Distribution) -> None:
        self.trials = truth.n if isinstance(truth, Binomial) else 1
        q, q0, q1 = (
            (1 - law.p, law.p) if isinstance(law, Binomial) else law.probabilities()
            for law in (truth, test.theta0, test.theta1)
        )
        self.likelihoods: list[Any] = [each for each in zip(q, q0, q1, strict=True) if each[0]]
        self.outcomes: list[tuple[Fraction, LogRatio]] = [(q, log_quotient(b, a)) for q, a, b in self.likelihoods]
        self.finite = [(chance, step) for chance, step in self.outcomes if not isinstance(step, float)]
        self.infinite = [step for _, step in self.outcomes if isinstance(step, float)]
        self.reveals = 1 - sum((chance for chance, _ in self.finite), Fraction(0))
        self.moves = any(b < a for _, a, b in self.likelihoods), any(b > a for _, a, b in self.likelihoods)
        self.mean = self.trials * total(chance * step for chance, step in self.finite)

    def moments(self, t: Any) -> Any:
        if any(not t * math.copysign(1, step) < 0 for step in self.infinite):
            return arb("inf")
        return sum(((t * ball(step)).exp() * ball(chance) for chance, step in self.finite), arb(0)) ** self.trials

    @cached_property
    def drift(self) -> int | None:
        return (1 if self.infinite[0] > 0 else -1) if self.infinite else sign(self.mean)


class PoissonStep(Step):
    """X = c + p·count."""

    def __init__(self, test: SequentialTest, truth: Any) -> None:
        likelihood: Any = Likelihood(test.theta0, test.theta1)
        self.c, self.p, self.rate = likelihood.constant, likelihood.part(1), truth.mean
        self.mean = self.c + self.p * self.rate

    def moments(self, t: Any) -> Any:
        return (t * ball(self.c) + ((t * ball(self.p)).exp() - 1) * ball(self.rate)).exp()


class ContinuousStep(Step):
    """X = c + p·y + q·bend(y), where y is the observation on a convenient scale. X turns once at most, at `turn`."""

    c: Number
    p: Number
    q: Number = Fraction(0)
    turn: arb | None = None

    @cached_property
    def terms(self) -> list[arb]:
        """c, p and q."""
        with ctx.workprec(max(ctx.prec, 256)):
            return [ball(each) for each in (self.c, self.p, self.q)]

    def level(self, y: arb) -> arb:
        c, p, q = self.terms
        return c + y * (p + q * y)

    def slope(self, y: arb) -> arb:
        _, p, q = self.terms
        return p + 2 * q * y

    def below(self, y: arb) -> arb:
        """The chance of at most y."""
        raise NotImplementedError

    def density(self, y: arb) -> arb:
        raise NotImplementedError


class ExponentialStep(ContinuousStep):
    """y has the mean 1."""

    def __init__(self, test: SequentialTest, truth: Any) -> None:
        likelihood: Any = Likelihood(test.theta0, test.theta1)
        self.c, self.p = likelihood.constant, likelihood.part(truth.mean)
        self.mean = self.c + self.p

    def moments(self, t: Any) -> Any:
        return (t * ball(self.c) - (1 - t * ball(self.p)).log()).exp()

    def below(self, y: arb) -> arb:
        return 1 - (-y.max(0)).exp()

    def density(self, y: arb) -> arb:
        return (-y).exp() if y > 0 else arb(0).union(1)


class NormalStep(ContinuousStep):
    """y is standard, and bend(y) = y²."""

    def __init__(self, test: SequentialTest, truth: Any) -> None:
        likelihood: Any = Likelihood(test.theta0, test.theta1)
        left, middle, right = (likelihood.part(truth.mean + y * truth.sd) for y in (-1, 0, 1))
        self.c, self.p, self.q = likelihood.constant + middle, (right - left) / 2, (right + left) / 2 - middle
        self.mean = self.c + self.q
        self.turn = -self.terms[1] / (2 * self.terms[2]) if self.q else None

    def moments(self, t: Any) -> Any:
        room = 1 - t * ball(2 * self.q)
        return (t * ball(self.c) + t * t * ball(self.p**2 / 2) / room - room.log() / 2).exp()

    def below(self, y: arb) -> arb:
        return (-y / arb(2).sqrt()).erfc() / 2

    def density(self, y: arb) -> arb:
        return (-y * y / 2).exp() / (2 * arb.pi()).sqrt()


class BetaStep(ContinuousStep):
    """y is the logit, and bend(y) = ln(1 + exp y)."""

    def __init__(self, test: SequentialTest, truth: Any) -> None:
        first, second = test.theta0.parameters, test.theta1.parameters
        self.c, self.p = Likelihood(test.theta0, test.theta1).constant, second["a"] - first["a"]
        self.q = first["b"] - second["b"] - self.p
        with ctx.workprec(max(ctx.prec, 256)):
            self.a, self.b = ball(truth.a), ball(truth.b)
            self.scale = log_beta(self.a, self.b)
            self.turn = ball(-self.p / (self.p + self.q)).log() if self.p * (self.p + self.q) < 0 else None

    def moments(self, t: Any) -> Any:
        a, b = t * ball(self.p) + self.a, -t * ball(self.p + self.q) + self.b
        if isinstance(t, arb) and not (a > 0 and b > 0):
            return arb("inf")
        return (t * ball(self.c) + log_beta(a, b) - self.scale).exp()

    @cached_property
    def drift(self) -> int | None:
        mean = self.raw_moments(1)[1]
        return 1 if mean > 0 else -1 if mean < 0 else None

    def level(self, y: arb) -> arb:
        c, p, q = self.terms
        return c + p * y + q * y.exp().log1p()

    def slope(self, y: arb) -> arb:
        _, p, q = self.terms
        return p + q / (1 + (-y).exp()) if y < 0 else p + q - q / (1 + y.exp())

    def below(self, y: arb) -> arb:
        if y > 0:  # near 1, a share would lose the digits of its distance from 1
            return 1 - (1 / (1 + y.exp())).beta_lower(self.b, self.a, regularized=True)
        return (1 / (1 + (-y).exp())).beta_lower(self.a, self.b, regularized=True)

    def density(self, y: arb) -> arb:
        middle = y.mid()
        rate = self.a - (self.a + self.b) / (1 + (-y).exp())
        return (self.a * middle - (self.a + self.b) * middle.exp().log1p() - self.scale + rate * (y - middle)).exp()


def log_beta(a: Any, b: Any) -> Any:
    return a.lgamma() + b.lgamma() - (a + b).lgamma()


def step_of(test: SequentialTest, truth: Distribution) -> Step:
    kinds: dict[type, Any] = {Poisson: PoissonStep, Exponential: ExponentialStep, Normal: NormalStep, Beta: BetaStep}
    step: Step = kinds.get(type(truth), FiniteStep)(test, truth)
    return step
