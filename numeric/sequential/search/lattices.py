"""Lattices on which a few steps lie, exactly or nearly."""

import math
from fractions import Fraction

import numpy as np

from numeric.arrays import Floats

_FINEST_EXACT = 60
_MOST_TRIED = 3_000_000


def exact_places(steps: Floats) -> list[int] | None:
    """Where floats cannot tell the steps from offset + place·spacing."""
    if not len(steps) or not np.ptp(steps):
        return None
    shares = (steps - steps.min()) / np.ptp(steps)
    size = math.lcm(*(Fraction(share).limit_denominator(_FINEST_EXACT).denominator for share in shares))
    if size > _FINEST_EXACT or np.abs(shares * size - np.round(shares * size)).max() > 1e-9:
        return None
    return [int(place) for place in np.round(shares * size)]


def near_places(steps: Floats, spread: float, finest: float) -> tuple[float, list[int]]:
    """The widest spacing at which the steps' errors are within `spread` of each other, or else the best one that is
    no narrower than `finest`."""
    if not np.ptp(steps):
        return 1.0, [0] * len(steps)
    most = max(int(np.ptp(steps) / finest), 1)
    sizes = np.arange(most, 0, -max(most * len(steps) // _MOST_TRIED, 1))[::-1]
    places = np.round(sizes[:, None] * ((steps - steps.min()) / np.ptp(steps)))
    centred = places - places.mean(axis=1, keepdims=True)
    spacings = centred @ steps / (centred**2).sum(axis=1)
    spreads = np.ptp(steps - places * spacings[:, None], axis=1)
    best = np.maximum(spreads, spread).argmin()
    return float(spacings[best]), [int(place) for place in places[best]]
