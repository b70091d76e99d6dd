"""The c of Π = limit + c/√k + O(1/k).

With ε = 1/√k, an experiment has k·D = (S₂/2)·(1 + ε·(drift + (2p − 1)·skew) + O(ε²)), which moves each side's rate. If
one experiment leads on every side that the curve has, the two bounds are O(1/k) apart, and c is the change of the upper
one. Its thresholds are optimal, so they may be held fixed.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import islice

from flint import arb

from numeric.errors import Undecided
from numeric.limit.proof.members import draws
from numeric.limit.proof.steps import FALLING, RISING, SIDES
from numeric.model.actions import Action
from numeric.model.display_sets import best_display_sets
from numeric.model.experiments import Experiment
from numeric.model.logit import DisplaySet, Logit
from numeric.model.problem import Problem
from numeric.model.real import Number, ball, sqrt, total
from numeric.model.volatility import MAX_TIES_NAMED, volatility

Moments = tuple[Number, Number]  # drift and skew


@dataclass(frozen=True)
class End:
    """An end of the diffusion's interval."""

    odds: arb
    action: Action


class FirstOrder:
    """Raises `Undecided` where ties between the best experiments cannot be settled."""

    def __init__(self, problem: Problem) -> None:
        best = volatility(problem)
        ratio = problem.r / best.sigma2
        self._problem, self._sigma2 = problem, best.sigma2
        self._excess = 4 * ratio / (1 + sqrt(1 + 8 * ratio))  # γ − 1
        self._moments: list[Moments] = []
        for each in _of_best_sets(problem.mnl) if problem.mnl else _of_listed(problem, best.best):
            if each not in self._moments:
                self._moments.append(each)

    def term(self, belief: Fraction, ends: Sequence[End | None]) -> arb:
        """c within an interval that touches no other. It is an exact 0 only if it is proved to vanish."""
        sides = [side for side in SIDES if ends[side]]
        leaders = [max(self._moments, key=lambda moments: self._gain(moments, side)) for side in sides]
        if leaders[0] is not leaders[-1]:
            raise Undecided("two experiments tie in the limit, and each leads on one side")
        gains = [self._gain(leaders[0], side) for side in SIDES]
        if not any(gains[side] for side in sides) or (not leaders[0][0] and self._is_symmetric(belief, ends)):
            return arb(0)
        z, e = ball(belief / (1 - belief)), ball(self._excess)
        widths: list[arb] = [end and (end.odds / z).log() for end in ends]
        falling, rising = (self._response(side, z, ends[side]) * ball(gains[side]) for side in SIDES)

        def spread(t: arb) -> arb:
            return ((1 + e) * t).exp() - (-e * t).exp()

        # The change of the curve is 0 at the belief. The solution that cancels it at the ends is c.
        change = arb(0)
        for side in sides:
            t, other = widths[side], widths[1 - side]
            alone = (e * t).exp() if side == FALLING else (-(1 + e) * t).exp()
            weight = alone if other is None else spread(-other) / spread(t - other)
            change += weight * t * (rising * ((1 + e) * t).exp() - falling * (-e * t).exp())
        return ball(1 - belief) * change

    def _gain(self, moments: Moments, side: int) -> Number:
        """By what share, over ε, the side's divergence exceeds its limit."""
        drift, skew = moments
        return drift + (1 if side == RISING else -1) * (1 + 2 * self._excess) * skew if skew else drift

    def _response(self, side: int, z: arb, end: End | None) -> arb:
        """The side's term at the belief, times the fall of its rate for a gain of 1."""
        if not self._problem.r:
            return ball(2 * self._problem.cost_rate / self._sigma2) * (z if side == RISING else 1)
        if end is None:
            return arb(0)
        e, (a, b) = ball(self._excess), map(ball, self._shifted(end.action))
        if side == FALLING:
            term = ((1 + e) * a + e * b * end.odds) * (end.odds / z) ** e
        else:
            term = (e * a + (1 + e) * b * end.odds) * (z / end.odds) ** (1 + e)
        return term * e * (1 + e) / (1 + 2 * e) ** 2

    def _is_symmetric(self, belief: Fraction, ends: Sequence[End | None]) -> bool:
        """Whether swapping the hypotheses, about this belief, leaves the interval's problem as it is."""
        left, right = ends
        if not (left and right):
            return False
        (ai, bi), (aj, bj), z = self._shifted(left.action), self._shifted(right.action), belief / (1 - belief)
        return ai == bj * z and aj == bi * z if self._problem.r else z == 1 and ai - aj == bj - bi

    def _shifted(self, action: Action) -> tuple[Number, Number]:
        never = self._problem.never_value() or 0
        return action.at_zero - never, action.at_one - never


def _of_listed(problem: Problem, names: Sequence[str]) -> list[Moments]:
    return [_of_kernel(draws(each)[0]) for each in problem.experiments if each.name in names]


def _of_kernel(experiment: Experiment) -> Moments:
    pairs = list(zip(experiment.alpha0, experiment.alpha1, strict=True))
    return _moments(experiment.kernel, [a - b for a, b in pairs], [-(a + b) / 2 for a, b in pairs])


def _of_best_sets(mnl: Logit) -> list[Moments]:
    sets = list(islice(best_display_sets(mnl), MAX_TIES_NAMED + 1))
    if len(sets) > MAX_TIES_NAMED:
        raise Undecided("too many display sets tie in the limit")
    products = list(zip(mnl.u0 or mnl.v0 or (), mnl.u1 or mnl.v1 or (), strict=True))
    distinct = {tuple(sorted(products[place] for place in shown)): shown for shown in sets}
    return [_of_set(mnl, shown) for shown in distinct.values()]


def _of_set(mnl: Logit, shown: DisplaySet) -> Moments:
    """Halfway between the hypotheses, the log-scores are their limits plus ε times these tilts."""
    scores = [Fraction(1), *(mnl.limit_scores[i] for i in shown)]
    gaps = [Fraction(0), *(mnl.gaps[i] for i in shown)]
    tilts = [Fraction(0), *(mnl.gaps[i] / 2 + (mnl.log_scores[0][i] if mnl.regime == "noisy" else 0) for i in shown)]
    chances = [score / total(scores) for score in scores]
    mean_gap, mean_tilt = (total(m * x for m, x in zip(chances, row, strict=True)) for row in (gaps, tilts))
    return _moments(chances, [mean_gap - gap for gap in gaps], [tilt - mean_tilt for tilt in tilts])


def _moments(chances: Sequence[Number], moves: Sequence[Number], tilts: Sequence[Number]) -> Moments:
    squares = [m * move**2 for m, move in zip(chances, moves, strict=True)]
    drift, third = (total(s * x for s, x in zip(squares, row, strict=True)) for row in (tilts, moves))
    return drift / total(squares), third / (6 * total(squares))
