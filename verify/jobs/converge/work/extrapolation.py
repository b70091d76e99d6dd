"""From bounds at several k to an estimate of the limit, and of the order of convergence.

The value has the form Πₖ = L + a/√k + b/k + ..., but b wavers with k, by the overshoot at the thresholds. The last two
members remove a. The range around that covers their bounds, the wavering, and twice what a third member changes. It is
an estimate: no theorem bounds these terms.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

APART = 3  # members closer than this in k tell too little about the trend
_FITTED = 4  # members


@dataclass(frozen=True)
class Sample:
    """Bounds on Πₖ, and how large a term of order 1/k may be there."""

    k: int
    lower: float
    upper: float
    wavering: float

    @property
    def middle(self) -> float:
        return (self.lower + self.upper) / 2


@dataclass(frozen=True)
class Extrapolation:
    """The limit as the discrete values alone suggest it, and a range that should hold it."""

    estimate: float
    lower: float
    upper: float

    def holds(self, value: float) -> bool:
        return self.lower <= value <= self.upper


def extrapolate(samples: Sequence[Sample]) -> Extrapolation | None:
    """The limit of samples in increasing k, or None if fewer than two are far enough apart."""
    spread = [samples[-1]]
    for sample in reversed(samples):
        if len(spread) < 3 and sample.k * APART <= spread[-1].k:
            spread.append(sample)
    if len(spread) < 2:
        return None
    linear, estimate = _at_infinity(spread[:2]), _at_infinity(spread)
    unmodelled = 2 * abs(estimate - linear) if len(spread) == 3 else 2 * abs(linear - samples[-1].middle)
    doubt = [(sample.upper - sample.lower) / 2 + sample.wavering for sample in spread[:2]]
    radius = unmodelled + sum(abs(weight) * each for weight, each in zip(_weights(spread[:2]), doubt, strict=True))
    return Extrapolation(estimate, linear - radius, linear + radius)


def _at_infinity(samples: Sequence[Sample]) -> float:
    return sum(weight * sample.middle for weight, sample in zip(_weights(samples), samples, strict=True))


def _weights(samples: Sequence[Sample]) -> list[float]:
    """Lagrange's weights for the polynomial in 1/√k, taken at 0."""
    roots = [sample.k**-0.5 for sample in samples]
    return [math.prod(other / (other - root) for other in roots if other != root) for root in roots]


def is_resolved(lower: float, upper: float, limit: float) -> bool:
    """Whether the bounds tell their distance from the limit to within a half."""
    return upper - lower < 0.5 * max(lower - limit, limit - upper)


def fit_order(samples: Sequence[Sample], limit: float) -> tuple[float, float] | None:
    """c and p in |Πₖ − limit| ≈ c·k⁻ᵖ, from the last members whose distance is resolved; None if too few are."""
    resolved = [sample for sample in samples if is_resolved(sample.lower, sample.upper, limit)]
    if len(resolved) < max(2, min(3, len(samples))):
        return None
    last = resolved[-_FITTED:]

    slope, intercept = np.polyfit(
        [math.log(sample.k) for sample in last], [math.log(abs(sample.middle - limit)) for sample in last], 1
    )
    return math.exp(min(intercept, 700)), -float(slope)
