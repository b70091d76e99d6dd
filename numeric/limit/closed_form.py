"""The bounds in closed form on one member, and the policy that earns the lower one."""

import math
from bisect import bisect_left, bisect_right
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from functools import cached_property

from flint import arb, ctx

from numeric.errors import Undecided
from numeric.limit.decimals import rounded_down, rounded_up
from numeric.limit.proof.bounds import Bounds, Rule
from numeric.limit.proof.certificate import certify
from numeric.limit.proof.members import Members
from numeric.limit.proof.steps import FALLING, RISING, SIDES
from numeric.limit.solver import certified_bounds
from numeric.model.problem import Problem

MAX_K = 10**100
_LEAST_DIGITS, _DIGITS_OF_GAP = 17, 8


@dataclass(frozen=True)
class Stretch:
    """Between two beliefs one runs an experiment, and at each end that is not 0 or 1 takes an action.

    `exits` are the log-odds at which one stops, overshoot included, as estimates. `drifts` are the mean steps of the
    log-odds under θ0 and under θ1.
    """

    start: float
    end: float
    experiment: str
    actions: tuple[str | None, str | None]
    exits: tuple[float, float]
    drifts: tuple[float, float]


class ClosedForm:
    """Bounds on the k-th member. If no curve was proved, they are the plain ones, and `failure` tells why."""

    def __init__(self, problem: Problem, k: int) -> None:
        self.problem, self.k = problem, k
        self.failure: str | None = None
        try:
            self._bounds: Bounds = certified_bounds(problem, k)
        except Undecided as error:
            with ctx.workprec(128):
                self._bounds, self.failure = certify(Members(problem, k), [], []), str(error)

    def __reduce__(self) -> tuple[object, ...]:
        return ClosedForm, (self.problem, self.k)

    def __call__(self, belief: Fraction) -> tuple[Decimal, Decimal]:
        """The bounds at a belief, with enough digits to show their gap."""
        lower, upper = self._bounds(belief)
        with ctx.workprec(self.k.bit_length() + 64):
            shared = min(lower.union(upper).rel_accuracy_bits(), ctx.prec)
        digits = max(_LEAST_DIGITS, math.ceil(shared * math.log10(2)) + _DIGITS_OF_GAP)
        return rounded_down(lower, digits), rounded_up(upper, digits)

    @cached_property
    def widest_gap(self) -> Decimal:
        """At least the distance between the bounds at any belief."""
        return rounded_up(self._bounds.widest_gap() * 1.001, 3)

    @cached_property
    def stretches(self) -> tuple[Stretch, ...]:
        with ctx.workprec(self._bounds.members.precision):
            return tuple(map(self._stretch, self._bounds.rules))

    @cached_property
    def regions(self) -> tuple[tuple[float, float, str | None, str | None], ...]:
        """The policy from belief 0 to belief 1: the ends of each region, and its experiment or else its action."""
        payoff = self._bounds.members.payoff
        edges = [float(edge) for edge in payoff.edges]
        regions: list[tuple[float, float, str | None, str | None]] = []
        reached = 0.0
        for start, end, experiment in [*((s.start, s.end, s.experiment) for s in self.stretches), (1.0, 1.0, None)]:
            for place in range(bisect_right(edges, reached) - 1, bisect_left(edges, start)):
                regions.append(
                    (max(edges[place], reached), min(edges[place + 1], start), None, payoff.best[place].name)
                )
            regions.append((max(start, reached), end, experiment, None))
            reached = max(end, reached)
        return tuple(region for region in regions if region[0] < region[1])

    def _stretch(self, rule: Rule) -> Stretch:
        step, ends = self._bounds.members.step(rule.choice), (rule.arc.start, rule.arc.end)
        left, right = (None if ends[side] == side else rule.actions[side] for side in SIDES)
        low, high = (_log_odds(ends[side]) + float(step.reach[side].log()) / 2 for side in SIDES)
        information = [float(step.divergence(side, arb(0)) / self.k) for side in SIDES]
        return Stretch(
            float(ends[FALLING]),
            float(ends[RISING]),
            step.name,
            (left.name if left else None, right.name if right else None),
            (low, high),
            (information[RISING], -information[FALLING]),
        )


def _log_odds(belief: Fraction) -> float:
    if belief in (0, 1):
        return math.inf if belief else -math.inf
    return math.log(belief.numerator) - math.log(belief.denominator - belief.numerator)
