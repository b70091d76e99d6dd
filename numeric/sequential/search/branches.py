"""Where a continuous step passes the edges of its cells."""

import math
from itertools import pairwise

import numpy as np
from flint import arb

from numeric.arrays import Floats
from numeric.sequential.proof.densities import Branch
from numeric.sequential.proof.steps import BetaStep, ContinuousStep, ExponentialStep


def pieces(step: ContinuousStep, tail: float) -> list[tuple[float, float]]:
    """The values y, but for `tail` at each end, split where the step turns."""
    begin = 0.0 if isinstance(step, ExponentialStep) else _quantile(step, arb(tail))
    end, turn = _quantile(step, 1 - arb(tail)), math.inf if step.turn is None else float(step.turn)
    gap = 1e-13 * (1 + abs(turn))
    cuts = [begin, turn - gap, turn + gap, end] if begin < turn - gap < turn + gap < end else [begin, end]
    return list(pairwise(cuts))[::2]


def levels(step: ContinuousStep, y: Floats) -> Floats:
    c, p, q = map(float, step.terms)
    return c + p * y + q * (np.logaddexp(0, y) if isinstance(step, BetaStep) else y * y)


def branch(step: ContinuousStep, piece: tuple[float, float], origin: float, width: float, clip: range) -> Branch:
    """`clip` has the cells whose lower edges may be used."""
    ends = np.array(piece)
    reached = (levels(step, ends) - origin) / width
    first, last = (min(max(x, clip[0]), clip[-1]) for x in (math.floor(reached.min()), math.ceil(reached.max())))
    wanted = origin + width * np.arange(first, last + 1)
    under, over = (np.full(len(wanted), end) for end in ends[np.argsort(reached)])
    for _ in range(70):
        middle = (under + over) / 2
        is_under = levels(step, middle) < wanted
        under, over = np.where(is_under, middle, under), np.where(is_under, over, middle)
    return Branch(*piece, first, under.tolist())


def _quantile(step: ContinuousStep, chance: arb) -> float:
    under, over = -1.0, 1.0
    while step.below(arb(under)) > chance:
        under *= 2
    while step.below(arb(over)) < chance:
        over *= 2
    for _ in range(30):
        middle = (under + over) / 2
        under, over = (middle, over) if step.below(arb(middle)) < chance else (under, middle)
    return under
