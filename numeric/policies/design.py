"""Proposition 9: of all experiments whose likelihood ratio L = q1/q0 lies in [low, high], the one with just those two
ratios has the greatest volatility at every belief. As L has mean 1 under θ0, `low` then has the chance
(high − 1)/(high − low).
"""

from fractions import Fraction

import numpy as np

from numeric.discrete import Member
from numeric.errors import InputError
from numeric.model.experiments import Experiment
from numeric.model.rational import Written, brief, rational

TWO_POINT = "two-point"


def two_point_design(low: Written, high: Written) -> Experiment:
    """The most informative experiment with likelihood ratios q1/q0 between `low` and `high`, which may be "inf"."""
    least = rational(low, "ratios")
    most = None if str(high).strip().lower() == "inf" else rational(high, "ratios")
    if not 0 <= least <= 1:
        raise InputError(f"ratios: the lower one must lie in [0, 1], as their mean is 1; got {brief(least)}")
    if most is not None and most < 1:
        raise InputError(f"ratios: the upper one must be at least 1, as their mean is 1; got {brief(most)}")
    chance = Fraction(1) if most is None or least == 1 else (most - 1) / (most - least)
    return Experiment.from_probabilities([chance, 1 - chance], [chance * least, 1 - chance * least], TWO_POINT)


def widest_ratios(member: Member) -> tuple[Written, Written]:
    """The least and the greatest likelihood ratio of any outcome of any experiment."""
    possible = member.q0 + member.q1 > 0
    with np.errstate(divide="ignore", over="ignore"):
        ratios = member.q1[possible] / member.q0[possible]
    high = max(float(ratios.max()), 1.0)
    return Fraction(min(float(ratios.min()), 1.0)), Fraction(high) if np.isfinite(high) else "inf"
