"""The bounds that certified curves give, at a belief and at every belief.

Between the arcs above it, Π lies below their chord, since it is convex. Outside the rules, stopping is a lower bound.
"""

from bisect import bisect_left
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from itertools import pairwise

from flint import arb, ctx

from numeric.limit.proof.curves import Curve
from numeric.limit.proof.members import Choice, Members
from numeric.model.actions import Action
from numeric.model.real import Number, ball


@dataclass(frozen=True)
class Arc:
    """A curve between two beliefs."""

    curve: Curve
    start: Fraction
    end: Fraction


@dataclass(frozen=True)
class Rule:
    """Run one experiment within the arc, and then take the action of the side on which the belief has left it."""

    arc: Arc
    choice: Choice
    actions: tuple[Action | None, Action | None]


@dataclass(frozen=True)
class Bounds:
    """What `certify` has proved of the members' values."""

    members: Members
    ceilings: tuple[Arc, ...]
    rules: tuple[Rule, ...]

    def __call__(self, belief: Fraction) -> tuple[arb, arb]:
        """Exact numbers between which every member's value lies."""
        members = self.members
        with ctx.workprec(members.precision):
            lower = ball(members.stopping(belief))
            if below := self._below(belief):
                lower = lower.max(self._worth(below, belief) - ball(members.most_shift))
            return lower.lower(), (self._above(belief)[1](belief) - ball(members.least_shift)).upper()

    def widest_gap(self) -> arb:
        """At least the distance between the bounds at any belief."""
        members, widest = self.members, arb(0)
        ends = [end for arc in (*self.ceilings, *(rule.arc for rule in self.rules)) for end in (arc.start, arc.end)]
        with ctx.workprec(members.precision):
            for start, end in pairwise(sorted([*members.payoff.edges, *ends])):
                if start < end:
                    widest = widest.max(self._gap(start, end))
            return (widest + ball(members.most_shift - members.least_shift)).upper()

    def _gap(self, start: Number, end: Number) -> arb:
        """In a stretch with one action, one upper curve or chord, and no end of a rule inside it."""
        middle = (start + end) / 2
        (curve, above), below = self._above(middle), self._below(middle)
        gap = (above(start) - self._stopping(start)).max(above(end) - self._stopping(end))
        return gap.min(curve.excess(below, (odds(start), odds(end)))) if curve and below else gap

    def _below(self, belief: Number) -> Curve | None:
        """The curve of the rule that goes on at this belief. At a rule's end its curve is below the action."""
        place = bisect_left(self.rules, belief, key=lambda rule: rule.arc.end)
        arc = self.rules[place].arc if place < len(self.rules) else None
        return arc.curve if arc and arc.start < belief and belief != 1 else None

    def _above(self, belief: Number) -> tuple[Curve | None, Callable[[Number], arb]]:
        """A convex function that is above the shifted value around this belief, and its curve if it has one."""
        if not self.members.is_informative:
            return None, self._stopping
        arcs = self.ceilings
        place = bisect_left(arcs, belief, key=lambda arc: arc.end)
        if place < len(arcs) and arcs[place].start <= belief:
            return arcs[place].curve, lambda at: self._worth(arcs[place].curve, at)
        start = arcs[place - 1].end if place else Fraction(0)
        end = arcs[place].start if place < len(arcs) else Fraction(1)
        left = self._worth(arcs[place - 1].curve, start) if place else self._stopping(start)
        right = self._worth(arcs[place].curve, end) if place < len(arcs) else self._stopping(end)
        return None, lambda at: (left * ball(end - at) + right * ball(at - start)) / ball(end - start)

    def _worth(self, curve: Curve, belief: Number) -> arb:
        """At 0 and 1 there is nothing to learn, and a curve that reaches there tends to 0."""
        z = odds(belief)
        return self._stopping(belief) if z is None else ball(1 - belief) * curve(z)

    def _stopping(self, belief: Number) -> arb:
        return ball(self.members.stopping(belief) + self.members.most_shift)


def odds(belief: Number) -> arb | None:
    """None at 0 and 1."""
    return None if belief in (0, 1) else ball(belief) / ball(1 - belief)
