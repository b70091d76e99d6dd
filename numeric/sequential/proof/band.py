"""The counts at which a test stops, exactly, where the log-ratio is base + n·offset + count·spacing."""

import math
from collections.abc import Callable
from fractions import Fraction
from functools import lru_cache
from typing import Any

import numpy as np
from flint import ctx

from numeric.arrays import Indices
from numeric.model.distributions import Poisson
from numeric.model.likelihood import Likelihood, log_quotient
from numeric.model.real import Number, ball, sign
from numeric.model.sequential_test import SequentialTest
from numeric.sequential.proof.bounds import fraction
from numeric.sequential.proof.question import Question

FAR = 2**61  # an edge that no count reaches

# For a level of the log-ratio and each n: the last count on its lower side or on it, or with True the first count on
# its upper side or on it.
Crossing = Callable[[Number, Indices, bool], Indices]


class Band:
    """A falling band has θ1 at the low counts. With no `depth`, the open side of a one-sided test stays open."""

    def __init__(
        self, question: Question, depth: Fraction | None, crossing: Crossing, is_falling: bool = False
    ) -> None:
        self.question, self.crossing, self.is_falling = question, crossing, is_falling
        self.levels = question.band(depth or Fraction(1))[:: -1 if is_falling else 1]
        self.open_until = question.last_row if depth else FAR

    def edges(self, ns: Indices) -> tuple[Indices, Indices]:
        """At each of these looks, the test stops on the first count or less, and on the second or more."""
        test, side = self.question.test, self.question.open_side
        most, least = np.full(len(ns), -FAR), np.full(len(ns), FAR)
        if test.has_bounds:
            most, least = self.crossing(self.levels[0], ns, False), self.crossing(self.levels[1], ns, True)
        if side is not None:
            is_open = (ns <= self.open_until) | ((ns == test.last_n) & (test.at_max != "none"))
            edge, far = (least, FAR) if side != self.is_falling else (most, -FAR)
            edge[is_open] = far
        for place in np.flatnonzero(ns <= self.question.last_row):
            if row := test.rows.get(int(ns[place])):
                most[place] = -FAR if row.at_most is None else row.at_most
                least[place] = FAR if row.at_least is None else row.at_least
        if ns[-1] == test.last_n and test.at_max != "none":
            if test.at_max == "likelier":
                cut = self.crossing(Fraction(0), ns[-1:], self.is_falling)[0] - self.is_falling
            else:
                cut = FAR if (test.at_max == "theta0") != self.is_falling else -FAR
            most[-1] = min(max(cut, most[-1]), least[-1] - 1)
            least[-1] = most[-1] + 1
        return most, least


class Lattice:
    """The crossings of a log-ratio base + n·offset + count·spacing."""

    def __init__(self, offset: Number, spacing: Number, base: Number = Fraction(0)) -> None:
        self.offset, self.spacing, self.base = offset, spacing, base
        self.slope = -offset / spacing
        self.rational_slope = as_rational(self.slope)

    def __call__(self, level: Number, ns: Indices, is_upper: bool) -> Indices:
        side = -1 if is_upper else 1
        start = side * (level - self.base) / self.spacing
        if (slope := self.rational_slope) is not None and abs(slope.numerator) * int(ns[-1]) < FAR // 2:
            whole = min(max(floor(start * slope.denominator), -FAR), FAR)
            if abs(whole) < FAR:
                return side * ((whole + side * slope.numerator * ns) // slope.denominator)
        first, rise = float(start), side * float(self.slope)
        values = np.clip(first + rise * ns, -FAR, FAR)
        margin = (abs(first) + abs(rise) * ns[-1]) * 2.0**-49
        floors = np.floor(values - margin)
        doubtful = np.flatnonzero(values + margin >= floors + 1)
        edges: Indices = np.clip(floors, -FAR, FAR).astype(np.int64)
        for place in doubtful:
            edges[place] = min(max(floor(start + side * int(ns[place]) * self.slope), -FAR), FAR)
        return side * edges


@lru_cache(maxsize=8)
def _crossing_of_counts(theta0: Any, theta1: Any) -> Crossing:
    if isinstance(theta0, Poisson):
        likelihood: Any = Likelihood(theta0, theta1)
        return Lattice(likelihood.constant, likelihood.part(1))
    trials = theta0.outcomes - 1
    one, zero = log_quotient(theta1.p, theta0.p), log_quotient(1 - theta1.p, 1 - theta0.p)
    if not isinstance(one, float) and not isinstance(zero, float):
        return Lattice(trials * zero, one - zero)

    def crossing(level: Number, ns: Indices, is_upper: bool) -> Indices:
        """One outcome reveals the truth, so only a run of the other can lie between the levels."""
        step, run, inward = (zero, 0 * ns, 1) if isinstance(one, float) else (one, trials * ns, -1)
        if is_upper == (inward > 0):
            return run + inward
        needed = 0 if isinstance(step, float) else min(-floor(-level / (trials * step)), FAR)
        return np.where(ns >= needed, run, run - inward)

    return crossing


def crossing_of_counts(test: SequentialTest) -> Crossing:
    return _crossing_of_counts(test.theta0, test.theta1)


def floor(number: Number) -> int:
    if isinstance(number, Fraction):
        return math.floor(number)
    whole = round(_near(number))
    while sign(number - whole) < 0:
        whole -= 1
    return whole


def as_rational(number: Number) -> Fraction | None:
    """The number, if it is proved to be a simple fraction."""
    guess = _near(number).limit_denominator(10**5)
    return guess if sign(number - guess) == 0 else None


def _near(number: Number) -> Fraction:
    bits = 128
    while True:
        with ctx.workprec(bits):
            if (enclosure := ball(number)).rad() < 2.0**-64:
                return fraction(enclosure.mid())
        bits *= 4
