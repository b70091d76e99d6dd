"""The two forms of curve, as functions u of the odds z. Both are convex."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import Self

from flint import arb

from numeric.limit.proof.steps import FALLING, RISING

Pair = tuple[arb, arb]  # the falling side's, and the rising side's
Line = tuple[arb, arb]  # a + b·z


@dataclass(frozen=True)
class Curve(ABC):
    rates: Pair
    constants: Pair

    @abstractmethod
    def __call__(self, z: arb) -> arb: ...

    @abstractmethod
    def tangent(self, z: arb) -> Line: ...

    @abstractmethod
    def is_admissible(self, reaches: tuple[bool, bool]) -> bool:
        """Whether its signs are the theorem's, on an interval that `reaches` 0 or ∞."""

    @abstractmethod
    def excess(self, lower: Self, ends: tuple[arb | None, arb | None]) -> arb:
        """At least the most by which its value exceeds that of a curve with rates no smaller, between these odds."""


class Powers(Curve):
    """A·z^(−e0) + B·z^(1+e1), for r > 0."""

    def __call__(self, z: arb) -> arb:
        return self._term(FALLING, z) + self._term(RISING, z)

    def tangent(self, z: arb) -> Line:
        (e0, e1), falling, rising = self.rates, self._term(FALLING, z), self._term(RISING, z)
        return (1 + e0) * falling - e1 * rising, ((1 + e1) * rising - e0 * falling) / z

    def is_admissible(self, reaches: tuple[bool, bool]) -> bool:
        return all(each.is_zero() if far else each >= 0 for each, far in zip(self.constants, reaches, strict=True))

    def excess(self, lower: Self, ends: tuple[arb | None, arb | None]) -> arb:
        # Each term is greatest at its own end. It falls from there like sᵉ, and sᵉ·(1 − s^Δ) ≤ Δ/e.
        total = arb(0)
        for side, z in enumerate(ends):
            if z is not None:
                own, rate = self._term(side, z), self.rates[side]
                total += ((own - lower._term(side, z)).max(arb(0)) + own * (lower.rates[side] - rate) / rate) / (1 + z)
        return total

    def _term(self, side: int, z: arb) -> arb:
        power = z ** -self.rates[FALLING] if side == FALLING else z * z ** self.rates[RISING]
        return self.constants[side] * power


class Logarithms(Curve):
    """α + β·z − w0·ln z + w1·z·ln z, for r = 0."""

    def __call__(self, z: arb) -> arb:
        (w0, w1), (alpha, beta) = self.rates, self.constants
        return alpha + beta * z + (w1 * z - w0) * z.log()

    def tangent(self, z: arb) -> Line:
        (w0, w1), (alpha, beta), x = self.rates, self.constants, z.log()
        return alpha + w0 * (1 - x) - w1 * z, beta + w1 * (1 + x) - w0 / z

    def is_admissible(self, reaches: tuple[bool, bool]) -> bool:
        return not any(reaches)

    def excess(self, lower: Self, ends: tuple[arb | None, arb | None]) -> arb:
        # −δ·ln z and (1 − δ)·ln z stay below 1/3.
        alpha, beta = (own - other for own, other in zip(self.constants, lower.constants, strict=True))
        left, right = ((alpha + beta * z) / (1 + z) for z in ends if z is not None)
        return left.max(right) + (sum(lower.rates) - sum(self.rates)) / 3
