"""What is asked, and the effort that a search proposes for it. Any effort gives true bounds."""

from bisect import bisect_right
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property

import numpy as np

from numeric.arrays import Indices
from numeric.model.distributions import Distribution
from numeric.model.real import Number
from numeric.model.sequential_test import SequentialTest
from numeric.progress import Progress
from numeric.sequential.proof.run import Run
from numeric.sequential.proof.steps import Step, step_of


@dataclass(frozen=True)
class Effort:
    """The mass is carried until `rest` of it is left, or `work` is done, which counts about a nanosecond each.

    `dust` is a mass that may be dropped from one state. A one-sided test is cut off at `depth` on its open side.
    `exponent` is a t with E exp(t·X) ≤ 1. Up to `stride` looks are taken at once, but not where one of `shares` is met.
    """

    rest: Fraction
    dust: Fraction
    work: float
    bits: int = 53
    depth: Fraction = Fraction(1)
    exponent: Fraction = Fraction(0)
    stride: int = 1
    shares: tuple[Fraction, ...] = ()
    progress: Progress = lambda _step: None


@dataclass(frozen=True)
class Question:
    """How does the test go on from `start`, where it has not stopped, if the observations follow `truth`?"""

    test: SequentialTest
    truth: Distribution
    start: Run = field(default_factory=Run)

    @cached_property
    def step(self) -> Step:
        return step_of(self.test, self.truth)

    @cached_property
    def open_side(self) -> int | None:
        """In a one-sided test, 0 if it has no low bound and 1 if it has no high one."""
        sides = [bound is None for bound in (self.test.low, self.test.high)]
        return sides.index(True) if sum(sides) == 1 else None

    @cached_property
    def last_row(self) -> int:
        return max(self.test.rows, default=0)

    @property
    def ending(self) -> int:
        """Where a ratio far out on the open side ends up: 0 at θ0, 1 at θ1, and 2 with no decision."""
        return {"theta0": 0, "theta1": 1, "likelier": self.open_side or 0, "none": 2}[self.test.at_max]

    def band(self, depth: Fraction) -> tuple[Number, Number]:
        """The bounds on the log-ratio, with the open side cut off."""
        return -depth if self.test.low is None else self.test.low, depth if self.test.high is None else self.test.high

    def looks(self, after: int, most: int) -> Indices:
        """The next looks."""
        test = self.test
        if not test.has_bounds:
            place = bisect_right(self._listed, after)
            return np.array(self._listed[place : place + most], dtype=np.int64)
        first = -(-max(test.min_n, after + 1) // test.batch) * test.batch
        end = first + most * test.batch
        ns = np.arange(first, min(end, test.max_n or end), test.batch, dtype=np.int64)
        return np.append(ns, test.max_n) if test.max_n and len(ns) < most and after < test.max_n else ns

    @cached_property
    def _listed(self) -> list[int]:
        return sorted({*self.test.rows, self.test.last_n or 0})
