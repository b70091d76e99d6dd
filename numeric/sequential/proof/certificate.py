"""From a flow, by any method, to the bounds that are reported. Only this makes them."""

import math
from bisect import bisect_left
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from typing import NamedTuple

from numeric.sequential.proof.bounds import Bounds, at_most, exactly, fraction
from numeric.sequential.proof.flow import Flow
from numeric.sequential.proof.identities import by_identities
from numeric.sequential.proof.question import Effort, Question
from numeric.sequential.proof.tails import further_length, heading

MAX_LISTED_LOOKS = 100_000

_ZERO, _NEVER = exactly(0), exactly(math.inf)


class Look(NamedTuple):
    """The chances of ending at `n`."""

    n: int
    accept_theta0: Bounds
    accept_theta1: Bounds
    no_decision: Bounds


@dataclass(frozen=True, eq=False)
class Certificate:
    """`totals` are the chances of θ0, of θ1 and of no decision, and the mean length. Lengths count from the start."""

    question: Question
    totals: tuple[Bounds, ...]
    quantiles: Mapping[Fraction, Bounds]
    flow: Flow = field(repr=False)

    def __and__(self, other: "Certificate") -> "Certificate":
        """Both hold. The flow is the one that pins the length down better."""
        totals = _summing_to_one([a & b for a, b in zip(self.totals, other.totals, strict=True)])
        quantiles = {share: bounds & other.quantiles[share] for share, bounds in self.quantiles.items()}
        flow = min(other.flow, self.flow, key=lambda each: each.length.upper - each.length.lower + each.moving * 10**6)
        return Certificate(self.question, totals, quantiles, flow)

    def looks(self) -> Iterator[Look]:
        """Where the flow took looks together, their chances are summed at the last of them."""
        flow, last = self.flow, self.question.test.last_n
        for n, lower0, lower1, upper0, upper1 in zip(flow.ns.tolist(), *flow.at[0], *flow.at[1], strict=True):
            chances = Bounds(fraction(lower0), fraction(upper0)), Bounds(fraction(lower1), fraction(upper1))
            ends = (each & at_most(total.upper) for each, total in zip(chances, self.totals, strict=False))
            yield Look(n, next(ends), next(ends), self.totals[2] if n == last else _ZERO)
        if last is None or flow.ns[-1] == last:
            return
        later = self.question.looks(int(flow.ns[-1]), MAX_LISTED_LOOKS).tolist()
        small = [at_most(min(flow.moving, total.upper)) for total in self.totals[:2]]
        yield from (Look(n, small[0], small[1], _ZERO) for n in (later[:-1] if later[-1] == last else ()))
        final = _left_over(self.question, flow)
        yield Look(
            last, final[0] & at_most(self.totals[0].upper), final[1] & at_most(self.totals[1].upper), self.totals[2]
        )


def certify(question: Question, effort: Effort, flow: Flow) -> Certificate:
    test, n, alive = question.test, int(flow.ns[-1]), flow.bounds(2, -1)
    chances, length = [flow.bounds(0, -1), flow.bounds(1, -1), alive], flow.length
    if n != test.last_n:
        left = _left_over(question, flow)
        chances = [chances[0] + left[0], chances[1] + left[1], left[2]]
        held = max(alive.lower - flow.moving, Fraction(0)) * ((test.last_n or n) - n)
        length += Bounds(held, further_length(question, effort, Fraction(alive.upper), n))
    way = heading(question)
    if test.at_max != "none" or (test.last_n is None and way in (0, 1)):
        chances[2] &= _ZERO
    # Whatever is within the bounds after the table's last row may drift off.
    if way in (0, -1) and any(flow.by[0, 2, flow.ns > question.last_row] > 0):
        length &= _NEVER
    totals = _summing_to_one([a & b for a, b in zip([*chances, length], by_identities(question), strict=True)])
    return Certificate(
        question, totals, {share: _quantile(question, flow, totals[2], share) for share in effort.shares}, flow
    )


def _left_over(question: Question, flow: Flow) -> list[Bounds]:
    """How the mass ends that has not stopped at the flow's last look."""
    alive, ends = flow.bounds(2, -1), [at_most(flow.moving)] * 3
    ends[question.ending] = Bounds(max(alive.lower - flow.moving, Fraction(0)), alive.upper)
    return ends


def _summing_to_one(totals: list[Bounds]) -> tuple[Bounds, ...]:
    lower, upper = sum(each.lower for each in totals[:3]), sum(each.upper for each in totals[:3])
    return *(each & Bounds(1 - upper + each.upper, 1 - lower + each.lower) for each in totals[:3]), totals[3]


def _quantile(question: Question, flow: Flow, undecided: Bounds, share: Fraction) -> Bounds:
    """The least n by which the share has stopped. The last look stops everything."""
    last, start, looks = question.test.last_n, question.start.n, range(len(flow.ns))
    if last is None and undecided.lower > 1 - share:
        return _NEVER
    maybe, surely = (bisect_left(looks, True, key=lambda k: fraction(row[k]) <= 1 - share) for row in flow.by[:, 2])
    latest = int(flow.ns[surely]) if surely in looks else last
    before = int(flow.ns[maybe - 1]) if maybe else start
    is_held = maybe not in looks and flow.bounds(2, -1).lower - flow.moving > 1 - share
    earliest = last if last is not None and (before == last or is_held) else int(question.looks(before, 1)[0])
    return Bounds(Fraction(earliest - start), math.inf if latest is None else Fraction(latest - start))
