"""Finitely many outcomes, in rationals: every ratio that is within the bounds is a state. This settles ties."""

from collections import defaultdict
from fractions import Fraction
from math import lcm
from typing import Any

from flint import fmpq

from numeric.model.likelihood import log_quotient
from numeric.model.real import Number, ball, exp
from numeric.sequential.proof.arithmetic import Rationals
from numeric.sequential.proof.band import FAR, Band, crossing_of_counts
from numeric.sequential.proof.bounds import fraction
from numeric.sequential.proof.flow import Flow, Tally
from numeric.sequential.proof.question import Effort, Question

_WORK_OF_A_MOVE = 1_500


def flow_in_rationals(question: Question, effort: Effort) -> Flow:
    """A state is the total of a count, or else the ratio since the start. A mass is a whole number over `scale`."""
    test, start = question.test, question.start
    tally = Tally(question, effort, Rationals(), test.is_count and not test.is_rising)
    band = Band(question, effort.depth, crossing_of_counts(test), tally.is_falling) if test.is_count else None
    laws: Any = [law.probabilities() for law in (question.truth, test.theta0, test.theta1)]
    base = lcm(*(chance.denominator for chance in laws[0]))
    moves = [
        (x if band else _ratio(q0, q1), int(q * base)) for x, (q, q0, q1) in enumerate(zip(*laws, strict=True)) if q
    ]
    is_revealed = isinstance(start.log_ratio, float)
    masses: dict[Any, int] = {start.total if band else start.log_ratio if is_revealed else fmpq(1): 1}
    scale, is_whole = 1, True
    low, high, even = (_Level(level, start.log_ratio) for level in (*question.band(effort.depth), Fraction(0)))
    while not tally.is_done:
        ns = question.looks(tally.n, 1)
        n, is_closed = int(ns[0]), ns[0] == test.last_n and test.at_max != "none"
        for _ in range(n - tally.n):
            moved: dict[Any, int] = defaultdict(int)
            for move, weight in moves:
                for state, mass in masses.items():
                    moved[state + move if band else _times(state, move)] += mass * weight
            tally.work += len(masses) * len(moves) * (_WORK_OF_A_MOVE + scale.bit_length())
            scale *= base
            # What is dropped goes to the slack. Once the work is done, that is everything.
            least = 0 if band else scale * effort.dust.numerator // effort.dust.denominator
            masses = {state: mass for state, mass in moved.items() if mass > least and tally.work <= effort.work}
            if len(masses) < len(moved):
                tally.slack, is_whole = tally.slack + fmpq(sum(moved.values()) - sum(masses.values()), scale), False
            if not masses:
                break
        most, least = (int(edge[0]) for edge in band.edges(ns)) if band else (-FAR, FAR)
        sums, kept = [0, 0], {}
        for state, mass in masses.items():
            if band:
                side = 0 if state <= most else 1 if state >= least else None
            elif low.side(state) <= 0 and not (is_closed and test.low is None):
                side = 0
            elif high.side(state) >= 0 and not (is_closed and test.high is None):
                side = 1
            elif is_closed:
                side = int(even.side(state) > 0) if test.at_max == "likelier" else question.ending
            else:
                side = None
            if side is None:
                kept[state] = mass
            else:
                sums[side] += mass
        masses = kept
        below, above, alive = (None if is_whole and not x else fmpq(x, scale) for x in (*sums, sum(kept.values())))
        tally.work += 100_000
        tally.add(n, below, above, alive, 0)
    return tally.flow()


class _Level:
    """A level of the log-ratio, as one of the ratio since the start."""

    def __init__(self, level: Number, start: Any) -> None:
        self.level = level if isinstance(start, float) else level - start
        enclosure = ball(exp(self.level))
        self.under, self.over = enclosure.lower().fmpq(), enclosure.upper().fmpq()

    def side(self, ratio: Any) -> float:
        if isinstance(ratio, float):
            return ratio
        if not self.under <= ratio <= self.over:
            return 1 if ratio > self.over else -1
        exact: Any = log_quotient(fraction(ratio), Fraction(1))
        return int(exact > self.level) - int(exact < self.level)


def _ratio(q0: Fraction, q1: Fraction) -> Any:
    """Or its logarithm, as a float, if that is infinite."""
    return fmpq(q1.numerator * q0.denominator, q1.denominator * q0.numerator) if q0 and q1 else log_quotient(q1, q0)


def _times(left: Any, right: Any) -> Any:
    return left if isinstance(left, float) else right if isinstance(right, float) else left * right
