"""Rough sizes of a question, from which its effort is chosen."""

import math
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

from numeric.sequential.proof.question import Effort, Question
from numeric.sequential.proof.steps import FiniteStep, PoissonStep
from numeric.sequential.search.wald import Shape, shape_of

_FARTHEST_HORIZON = 300_000  # in looks, for a walk with nearly no drift and nothing to stop it


@dataclass(frozen=True)
class Scales:
    question: Question

    @cached_property
    def shape(self) -> Shape:
        return shape_of(self.question.step)

    @cached_property
    def position(self) -> float:
        position = float(self.question.start.log_ratio)
        return position if math.isfinite(position) else 0.0

    @cached_property
    def distances(self) -> list[float]:
        """To each bound that there is."""
        test = self.question.test
        return [abs(float(bound) - self.position) for bound in (test.low, test.high) if bound is not None]

    @cached_property
    def first_gap(self) -> int:
        return int(self.question.looks(self.question.start.n, 1)[0]) - self.question.start.n

    @cached_property
    def room(self) -> float:
        """The most observations that are left."""
        return (self.question.test.last_n or math.inf) - self.question.start.n

    @cached_property
    def free_length(self) -> float:
        """About the mean number of observations that the bounds take, where they stop the test at all."""
        shape, reveals = self.shape, float(self.question.step.reveals)
        if not self.distances:
            return self.room
        towards = self.distances[-1 if shape.mean > 0 else 0]
        rate = abs(shape.mean) / max(towards, 1e-9)
        diffusion = shape.sd**2 / max(self.distances[0] * self.distances[-1], 1e-18)
        return 1 / max(rate, diffusion, reveals, 1e-300)

    @cached_property
    def length(self) -> float:
        return min(max(self.free_length, self.first_gap, self.question.test.batch), self.room)

    def horizon(self, rest: Fraction) -> float:
        """About the observations after which `rest` is left."""
        shape, reveals = self.shape, float(self.question.step.reveals)
        if not self.distances:
            return self.room
        decay = math.inf if not shape.sd else (shape.mean / shape.sd) ** 2 / 2 + reveals
        if len(self.distances) == 2:
            decay += (math.pi * shape.sd / (sum(self.distances) + shape.sd)) ** 2 / 2 if shape.sd else 0
        tail = surprise(rest) / decay if decay else math.inf
        return min(max(2 * self.length + tail, self.question.last_row - self.question.start.n), self.room)

    def depth(self, rest: Fraction) -> float:
        """So far out on the open side that `rest` gets there, or that `rest` comes back."""
        shape, step, side = self.shape, self.question.step, self.question.open_side
        if side is None:
            return 1.0
        outward = 1 if side else -1
        behind, nats = max(outward * self.position, 0), surprise(rest) + 5
        jump = abs(float(step.p)) if isinstance(step, PoissonStep) else 3 * shape.sd
        if isinstance(step, FiniteStep):
            jump = max((abs(float(x)) for _, x in step.finite), default=0)
        span = min(self.room, self.first_gap + _FARTHEST_HORIZON * self.question.test.batch)
        reach = max(outward * shape.mean, 0) * span + shape.sd * math.sqrt(2 * nats * span) + nats * jump
        return behind + max(min(nats / abs(shape.exponent) if shape.exponent else math.inf, reach), 1e-6)

    def width(self, effort: Effort) -> float:
        low, high = self.question.band(effort.depth)
        return float(high - low)


def surprise(chance: Fraction) -> float:
    """−ln of a chance that may be too small for a float."""
    return math.log(chance.denominator) - math.log(chance.numerator)
