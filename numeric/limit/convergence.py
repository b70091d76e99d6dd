"""How closely every member from some k on approaches a diffusion's values."""

import math
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from decimal import Decimal
from itertools import pairwise

from flint import arb, ctx

from numeric.diffusion import Enclosure, Point, Solution, bits_for, enclose, solve
from numeric.errors import Undecided
from numeric.limit.decimals import rounded_down, rounded_up
from numeric.limit.proof.bounds import Bounds
from numeric.limit.proof.first_order import End, FirstOrder
from numeric.limit.solver import certified_bounds
from numeric.model.problem import CONTINUE, Problem
from numeric.model.real import ball

_ATTEMPTS = 8  # values of k
_EXTRA_DIGITS = (15, 100, 700)  # of the thresholds, for the 1/√k term


@dataclass(frozen=True)
class Approach:
    """Every member from k = 10^`power` on is `within` this of the value, and of its digits as they are printed.

    `within` is None if all those members lie on one side of the value, and away from it, so that it is not their limit.
    Those members lie between `lower` and `upper`.
    """

    power: int
    within: Decimal | None
    lower: Decimal
    upper: Decimal


def approaches(family: Problem, points: Sequence[Point], digits: int) -> tuple[Approach, ...]:
    """Prove each value to be the limit to so many digits, or not to be the limit. Raises `Undecided` if it cannot."""
    # No curve is found while one step would cross a whole interval, or while the discount of one step is not small.
    with ctx.workprec(32):
        pace = ball((family.r or family.cost_rate) / (family.rate or 1))
        power = max(2 * digits + 4, 2 * math.ceil(float(pace.log_base(10))) + 4)
    for _ in range(_ATTEMPTS):
        bounds = certified_bounds(family, 10**power, onward=True)
        with ctx.workprec(bounds.members.precision):
            distances = [_distance(bounds, point) for point in points]
            allowed = [_size(family, point) / 10**digits for point in points]
            pairs = zip(distances, allowed, strict=True)
            excesses = [arb(str(own)) / most for own, most in pairs if own and not arb(str(own)) <= most]
        if not excesses:
            ends = [bounds(point.belief) for point in points]
            return tuple(
                Approach(power, distance, rounded_down(lower, digits + 5), rounded_up(upper, digits + 5))
                for distance, (lower, upper) in zip(distances, ends, strict=True)
            )
        # The bounds close like 1/√k.
        power += 2 * math.ceil(min(max(float(each.log_base(10)) for each in excesses), 2 * digits + 100) + 0.1)
    raise Undecided(f"the bounds do not come within {digits} digits of the limit by k = 1e{power}")


def _distance(bounds: Bounds, point: Point) -> Decimal | None:
    (lower, upper), value = bounds(point.belief), point.value._ball()
    if upper < value or lower > value:
        return None
    return rounded_up(abs(lower.union(upper) - value.union(arb(point.value.text))), 2)


def _size(family: Problem, point: Point) -> arb:
    """The value's, or the payoffs' where the value is 0."""
    if point.value.text != "0":
        return abs(point.value._ball())
    return max(abs(ball(end)).lower() for action in family.actions for end in (action.at_zero, action.at_one))


def decimal_bounds(number: Enclosure) -> tuple[Decimal, Decimal]:
    """The ends of an enclosure, with all the digits that they have."""
    digits = max(number.lower.bc, number.upper.bc, 4 * len(number.text)) // 3 + 5
    with ctx.workprec(4 * digits):
        return rounded_down(number._ball(), digits), rounded_up(number._ball(), digits)


def root_k_terms(family: Problem, limit: Solution, digits: int) -> tuple[Enclosure | None, ...]:
    """At each point of the family's own limit, the c of Π = limit + c/√k + O(1/k); None where it is not proved."""
    terms: list[Enclosure | None] = [None] * len(limit.points)
    first_order = None
    with suppress(Undecided):
        first_order = FirstOrder(family) if limit.intervals else None
    for extra in _EXTRA_DIGITS:
        rough = False
        with suppress(Undecided), ctx.workprec(bits_for(digits + extra) + 32):
            sharper = solve(limit.problem, digits=digits + extra)
            for place, point in enumerate(limit.points):
                term = _term(first_order, sharper, point)
                if term is not None and (term.is_zero() or term.rel_accuracy_bits() >= bits_for(digits)):
                    terms[place] = enclose(term, digits)
                else:
                    rough |= term is not None
        if not rough:
            break
    return tuple(terms)


def _term(first_order: FirstOrder | None, limit: Solution, point: Point) -> arb | None:
    belief = ball(point.belief)
    for before, after in pairwise(limit.intervals):
        # Where two intervals touch, the members may or may not merge them.
        if before.upper.upper >= after.lower.lower and not (
            belief < before.lower._ball() or belief > after.upper._ball()
        ):
            return None
    if point.decision != CONTINUE:
        return arb(0)
    inside = [each for each in limit.intervals if each.lower._ball() < belief < each.upper._ball()]
    if not inside:
        return arb.nan()
    actions, (interval,) = {action.name: action for action in limit.problem.actions}, inside
    ends = [
        None if name is None else End(_odds(end), actions[name])
        for end, name in ((interval.lower, interval.lower_action), (interval.upper, interval.upper_action))
    ]
    try:
        return first_order.term(point.belief, ends) if first_order else None
    except Undecided:
        return None


def _odds(belief: Enclosure) -> arb:
    return belief._ball() / (belief.complement._ball() if belief.complement else 1 - belief._ball())
