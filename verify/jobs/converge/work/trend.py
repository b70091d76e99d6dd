"""The range of the limit at each belief, with the three ways in which a trend in k can mislead.

The members' information per unit of time may not have settled yet; they may still run an experiment that loses in the
limit; and a threshold may be passing the belief. Each widens the range or withholds it. None moves it.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction

import numpy as np

from numeric.arrays import Floats
from numeric.discrete import GridSolution, Member, Region, thresholds
from verify.jobs.converge.work.extrapolation import APART, Extrapolation, Sample, extrapolate
from verify.jobs.converge.work.grids import step_price

_UNSETTLED = 0.025  # of σ²


@dataclass(frozen=True, eq=False)
class SolvedMember:
    """`member` has all the experiments, each cut into the same number of cells at every k."""

    member: Member
    grid: GridSolution

    def sample(self, belief: Fraction, limit: float) -> Sample:
        lower, upper = self.grid.bounds(np.array([float(belief)]))
        wavering = _kurtosis(self.grid.member) * step_price(self.member, np.maximum(upper, limit))
        return Sample(self.member.k, lower.item(), upper.item(), wavering.item())


def limit_range(
    solved: Sequence[SolvedMember], far: Member, samples: Sequence[Sample], belief: Fraction, elasticity: float
) -> Extrapolation | None:
    """`far` is a member at the end of the family, and `elasticity` the change of the limit per change of ln σ²."""
    found = extrapolate(samples)
    if found is None or (unsettled := _unsettled(solved, far)) > _UNSETTLED:
        return None
    below, above = 2 * elasticity * unsettled, 2 * elasticity * (unsettled + _forgone(solved[-1], far, belief))
    return replace(found, lower=found.lower - below, upper=found.upper + above)


def _kurtosis(kth: Member) -> float:
    """The overshoot costs V″·step². Rare long steps cost more by this factor."""
    chance = (kth.q0 + kth.q1) / 2
    move = np.divide(kth.q0 - kth.q1, chance, out=np.zeros(chance.shape), where=chance > 0)
    variance = (chance * move**2).sum(axis=1).max()
    return float((chance * move**4).sum(axis=1).max() / variance**2) if variance > 1e-100 else 1.0


def _strengths(kth: Member) -> Floats:
    """Each experiment's information per unit of time, or with no discount, for its cost."""
    return kth.k * kth.hellinger if kth.leak else kth.hellinger / kth.costs


def _unsettled(solved: Sequence[SolvedMember], far: Member) -> float:
    """The relative error of the same extrapolation, when it is tried on the members' greatest strength."""
    best = {each.member.k: float(_strengths(each.member).max()) for each in solved}
    found, last = extrapolate([Sample(k, each, each, 0) for k, each in best.items()]), float(_strengths(far).max())
    return abs((found.lower + found.upper) / 2 / last - 1) if found and last else 0.0


def _forgone(last: SolvedMember, far: Member, belief: Fraction) -> float:
    """The share of σ² that the last member gives up, from this belief, by experiments that lose in the limit."""
    shares, strength = last.grid.usage(float(belief)), _strengths(far)
    best = max(float(strength.max()), 1e-300)
    return sum(share * (1 - float(strength[far.names.index(name)]) / best) for name, share in shares.items())


def threshold_is_passing(policies: Sequence[tuple[int, Sequence[Region]]], belief: Fraction) -> bool:
    """Whether the nearest threshold still moves by as much as half its distance from the belief."""

    def nearest(policy: Sequence[Region], to: float) -> float:
        return min(thresholds(policy), key=lambda edge: abs(edge - to), default=math.inf)

    last_k, last = policies[-1]
    before, edge = [policy for k, policy in policies if k * APART <= last_k], nearest(last, float(belief))
    return bool(before) and abs(edge - belief) < 2 * abs(edge - nearest(before[-1], edge))
