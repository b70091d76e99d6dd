"""Even spacings in the log-odds that nearly divide the steps of the belief.

An outcome adds ln(q0/q1) to the log-odds, whatever the belief. On a lattice of spacing h it lands a fixed fraction t of
the way through a cell, and the chord adds t(1−t)·h² to its variance: h²/6 on average, but none if h divides the step.
"""

from collections.abc import Callable

import numpy as np

from numeric.arrays import Flags, Floats

_DIVIDED = 3  # the heaviest steps, whose whole fractions are tried as spacings
_COUNTED = 32  # steps beyond these are taken to land anywhere
_FRACTIONS = 20_000
_MOST_PARTS = 6  # of the shortest step, in a common one
_NEARLY_AS_WIDE = 0.6


def step_lengths(q0: Floats, q1: Floats) -> Floats:
    """What each outcome adds to the log-odds; 0 for one that is impossible or reveals the truth."""
    ratios = np.divide(q0, q1, out=np.ones(q0.shape), where=np.minimum(q0, q1) > 1e-300)
    lengths: Floats = np.log(ratios)
    return lengths


def common_step(steps: Floats) -> float | None:
    """The longest spacing of which all these steps are small multiples, if there is one."""
    lengths = np.abs(steps[steps != 0])
    for spacing in lengths.min() / np.arange(1, _MOST_PARTS + 1) if len(lengths) else ():
        if np.abs(lengths - spacing * np.rint(lengths / spacing)).max() < 1e-14:
            return float(spacing)
    return None


def added_variance(steps: Floats, weights: Floats, spacings: Floats) -> Floats:
    """Σ weights·t(1−t)·h² for each spacing h."""
    order = np.argsort(-weights)
    fractions = steps[order[:_COUNTED]] / spacings[:, None] % 1
    share = fractions * (1 - fractions) @ weights[order[:_COUNTED]] + weights[order[_COUNTED:]].sum() / 6
    added: Floats = share * spacings**2
    return added


def aligned_spacing(
    steps: Floats, weights: Floats, budget: float, finest: float, fit: Callable[[Floats], Flags] | None = None
) -> float | None:
    """A wide spacing, from `finest` up, that adds at most `budget` of variance and passes the test `fit`; or None.

    A narrower one than the widest is taken if it is far better aligned.
    """
    moving = np.isfinite(steps) & (steps != 0)
    steps, weights = steps[moving], weights[moving]
    heaviest = np.abs(steps[np.argsort(-weights)[:_DIVIDED]])
    tried = [length / np.arange(1, int(min(length / finest, _FRACTIONS)) + 1) for length in heaviest]
    spacings = np.concatenate([np.empty(0), *tried])
    spacings = spacings[added_variance(steps, weights, spacings) <= budget]
    spacings = spacings[fit(spacings)] if fit else spacings
    if not len(spacings):
        return None
    spacings = spacings[spacings >= _NEARLY_AS_WIDE * spacings.max()]
    merit = (spacings / spacings.max()) ** 6 / (added_variance(steps, weights, spacings) + budget / 50)
    return float(spacings[merit.argmax()])
