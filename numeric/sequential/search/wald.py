"""Wald's approximations, which take the log-ratio to stop exactly on a bound. They are the diffusion's answers."""

import math
from dataclasses import dataclass

from flint import arb, ctx

from numeric.model.real import ball
from numeric.sequential.proof.question import Question
from numeric.sequential.proof.steps import FiniteStep, Step

_STEEPEST = 2.0**40


@dataclass(frozen=True)
class Approximation:
    """Wald's figures. They ignore the overshoot, and with it any cap, batch, first look or table."""

    accept_theta0: float
    accept_theta1: float
    expected_n: float


@dataclass(frozen=True)
class Shape:
    """The step in floats. `exponent` is the t ≠ 0 at which E exp(t·X) = 1, or as near as that mean is finite."""

    mean: float
    sd: float
    exponent: float


def shape_of(step: Step) -> Shape:
    with ctx.workprec(256):
        if isinstance(step, FiniteStep):
            steps = [(float(chance), float(ball(x))) for chance, x in step.finite]
            centre = sum(chance * x for chance, x in steps)
            mean = float(step.mean)
            variance = step.trials * sum(chance * (x - centre) ** 2 for chance, x in steps)
        else:
            _, first, second, *_ = step.raw_moments(1)
            mean, variance = float(first) if step.drift else 0.0, float(second - first * first)
        if not (drift := step.drift):
            return Shape(0.0, math.sqrt(variance), 0.0)

        def is_inside(size: float) -> bool:
            return bool(step.moments(arb(-drift * size)) < 1)

        if is_inside(1 - 2.0**-40) and not is_inside(1 + 2.0**-40):
            return Shape(mean, math.sqrt(variance), -drift)
        outer = min(2 * abs(mean) / variance, _STEEPEST) if variance and mean else 1.0
        while is_inside(outer) and outer < _STEEPEST:
            outer *= 2
        inner = outer / 2
        while not is_inside(inner) and inner > 1e-300:
            inner, outer = inner / 2, inner
        for _ in range(48):
            middle = (inner + outer) / 2
            inner, outer = (middle, outer) if is_inside(middle) else (inner, middle)
        return Shape(mean, math.sqrt(variance), -drift * inner)


def approximation(question: Question, shape: Shape) -> Approximation | None:
    """None for a table alone, for an infinite step, and from a start that is past a bound."""
    test, position = question.test, question.start.log_ratio
    if not test.has_bounds or question.step.reveals or isinstance(position, float) or not any(question.step.moves):
        return None
    low = -math.inf if test.low is None else float(test.low - position)
    high = math.inf if test.high is None else float(test.high - position)
    if not low < 0 < high:
        return None
    t = shape.exponent
    if question.open_side is not None:
        bound = low if question.open_side else high
        chance = math.exp(min(-t * bound, 0))
        length = bound / shape.mean if bound * shape.mean > 0 else math.inf
        return Approximation(chance, 0.0, length) if question.open_side else Approximation(0.0, chance, length)
    if abs(t) * (high - low) < 1e-5:
        return Approximation(high / (high - low), low / (low - high), -low * high / max(shape.sd**2, 1e-300))
    near, far = (low, high) if t > 0 else (high, low)
    likely = math.expm1(-t * far) / math.expm1(t * (near - far))
    unlikely = math.exp(-t * far) * math.expm1(t * near) / math.expm1(t * (near - far))
    length = (likely * near + unlikely * far) / shape.mean
    return Approximation(likely, unlikely, length) if t > 0 else Approximation(unlikely, likely, length)
