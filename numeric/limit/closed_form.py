"""The bounds in closed form on one member, and the policy that earns the lower one."""

import math
from bisect import bisect_left, bisect_right
from decimal import Decimal
from fractions import Fraction
from functools import cached_property

from flint import ctx

from numeric.errors import InputError, Undecided
from numeric.limit.decimals import rounded_down, rounded_up
from numeric.limit.proof.bounds import Bounds
from numeric.limit.proof.certificate import certify
from numeric.limit.proof.members import Members
from numeric.limit.solver import certified_bounds
from numeric.limit.stretches import Prospect, Stretch
from numeric.model.actions import envelope
from numeric.model.problem import Problem

MAX_K = 10**100
_LARGEST, _HUGE = 10**150, Fraction(10**300)
_LEAST_DIGITS, _DIGITS_OF_GAP = 17, 8


class ClosedForm:
    """Bounds on the k-th member. If no curve was proved, they are the plain ones, and `failure` tells why."""

    def __init__(self, problem: Problem, k: int) -> None:
        for action in envelope(problem.actions).best:
            if max(map(abs, action.payoffs)) > _LARGEST:
                raise InputError(f"actions: {action.name!r} pays beyond ±1e150, the limit of the discrete solvers")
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

    def floats(self, belief: float) -> tuple[float, float]:
        """Bounds that also hold at any belief which rounds to this one. No slope of the value exceeds the stake."""
        lower, upper = self._bounds(Fraction(belief))
        slack = self.stake * math.ulp(belief) if 0 < belief < 1 else 0.0
        with ctx.workprec(53):
            low, high = float((lower - slack).lower()), float((upper + slack).upper())
        return math.nextafter(low, -math.inf), math.nextafter(high, math.inf)

    @cached_property
    def stake(self) -> float:
        """The range of the payoffs of the actions that are best somewhere."""
        ends = [end for action in self._bounds.members.payoff.best for end in action.payoffs]
        return float(min(max(ends) - min(ends), _HUGE))

    @cached_property
    def widest_gap(self) -> Decimal:
        """At least the distance between the bounds at any belief."""
        return rounded_up(self._bounds.widest_gap() * 1.001, 3)

    @cached_property
    def stretches(self) -> tuple[Stretch, ...]:
        with ctx.workprec(self._bounds.members.precision):
            return tuple(Stretch.of(rule, self._bounds.members) for rule in self._bounds.rules)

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

    @cached_property
    def mean_run(self) -> float:
        """Roughly how many experiments are run from the middle of the widest stretch, each counted at its discount."""
        assert self.problem.rate
        patience = float(min(self.k * self.problem.rate / self.problem.r, _HUGE)) if self.problem.r else math.inf
        with ctx.workprec(self._bounds.members.precision):
            return min(max((each.longest_run for each in self.stretches), default=0.0), patience)

    def prospects(self, belief: Fraction) -> tuple[Prospect, Prospect]:
        """Estimates of what the policy leads to, under θ0 and under θ1."""
        for rule, stretch in zip(self._bounds.rules, self.stretches, strict=True):
            if rule.arc.start < belief < rule.arc.end:
                with ctx.workprec(self._bounds.members.precision):
                    return stretch.prospects(belief)
        at_once = 0.0, {self._bounds.members.payoff.action_at(belief).name: 1.0}
        return at_once, at_once
