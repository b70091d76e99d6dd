"""The range of the limit at each belief, with the three ways in which a trend in k can mislead.

The members' information per unit of time may not have settled yet; they may still run an experiment that loses in the
limit; and a threshold may be passing the belief. Each widens the range or withholds it. None moves it.
"""

import math
from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction

from numeric.discrete import Member, Region, thresholds, usage
from verify.jobs.converge.work.extrapolation import APART, Extrapolation, Sample, extrapolate
from verify.jobs.converge.work.steps import SolvedMember

_UNSETTLED = 0.025  # of σ²


def samples_at(solved: Sequence[SolvedMember], place: int) -> list[Sample]:
    steps = ((each.steps[place], float(each.wavering[place])) for each in solved)
    return [Sample(step.k, step.lower, step.upper, wavering) for step, wavering in steps]


def limit_range(
    solved: Sequence[SolvedMember], far: Member, place: int, belief: Fraction, elasticity: float
) -> Extrapolation | None:
    """`far` is a member at the end of the family, and `elasticity` the change of the limit per change of ln σ²."""
    found = extrapolate(samples_at(solved, place))
    if found is None or (unsettled := _unsettled(solved, far)) > _UNSETTLED:
        return None
    below, above = 2 * elasticity * unsettled, 2 * elasticity * (unsettled + _forgone(solved[-1], far, belief))
    return replace(found, lower=found.lower - below, upper=found.upper + above)


def _unsettled(solved: Sequence[SolvedMember], far: Member) -> float:
    """The relative error of the same extrapolation, when it is tried on the members' information per unit of time."""

    def information(kth: Member) -> float:
        return float(kth.k * kth.hellinger.max())

    members = [each.solved.member for each in solved]
    found = extrapolate([Sample(kth.k, information(kth), information(kth), 0) for kth in members])
    if found is None or not information(far):
        return 0.0
    return abs((found.lower + found.upper) / 2 / information(far) - 1)


def _forgone(last: SolvedMember, far: Member, belief: Fraction) -> float:
    """The share of σ² that the last member gives up, from this belief, by experiments that lose in the limit."""
    shares, strength = usage(last.solved.member, last.solved.stage, float(belief)), far.hellinger
    best = max(float(strength.max()), 1e-300)
    return sum(share * (1 - float(strength[far.names.index(name)]) / best) for name, share in shares.items())


def threshold_is_passing(solved: Sequence[SolvedMember], belief: Fraction) -> bool:
    """Whether the nearest threshold still moves by as much as half its distance from the belief."""

    def nearest(policy: Sequence[Region]) -> float:
        return min(thresholds(policy), key=lambda edge: abs(edge - belief), default=math.inf)

    last = solved[-1]
    before = [each for each in solved if each.steps[0].k * APART <= last.steps[0].k]
    edge = nearest(last.regions)
    return bool(before) and abs(edge - belief) < 2 * abs(edge - nearest(before[-1].regions))
