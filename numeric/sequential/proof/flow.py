"""What every method yields: bounds, look by look, on the mass that has stopped and the mass that has not."""

from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import numpy as np

from numeric.arrays import Indices
from numeric.sequential.proof.arithmetic import Array, Floats, Rationals
from numeric.sequential.proof.bounds import Bounds, fraction
from numeric.sequential.proof.question import Effort, Question
from numeric.sequential.proof.tails import return_chance

_WORK_BETWEEN_REPORTS = 2e8


@dataclass(frozen=True, eq=False)
class Flow:
    """The arrays have the lower bounds in [0] and the upper in [1], and a last index for each of the looks `ns`.

    `by[:, 0]` and `by[:, 1]` are the chances of having accepted θ0 and θ1, and `by[:, 2]` that of neither. `at` has
    the chance of each decision since the look before. `length` is the mean number of observations up to the last of
    these looks. Of the mass left there, all but `moving` stays far out on the open side for good.
    """

    ns: Indices
    by: Array
    at: Array
    length: Bounds
    moving: Fraction
    work: float
    is_cut_short: bool

    def bounds(self, column: int, look: int) -> Bounds:
        return Bounds(*map(fraction, self.by[:, column, look]))


class Tally:
    """A method's record. `slack` bounds the error of every chance of a decision by some look, and of neither.

    Mass that a method stops on the open side is held there. The test differs from that only if it comes back.
    """

    def __init__(self, question: Question, effort: Effort, arithmetic: Rationals, is_falling: bool = False) -> None:
        self.question, self.effort, self.arithmetic, self.is_falling = question, effort, arithmetic, is_falling
        self.n, self.roundings, self.work = question.start.n, 0, 0.0
        self.zero, self.alive, self.slack = (arithmetic.number(Fraction(x)) for x in (0, 1, 0))
        self.rest, self.dust = arithmetic.number(effort.rest), arithmetic.number(effort.dust)
        self.is_done = False
        self._records: list[tuple[Any, ...]] = []
        self._last, self._next_report = question.test.last_n, _WORK_BETWEEN_REPORTS

    def add(self, n: int, below: Any, above: Any, alive: Any, terms: int, time: Any = None) -> None:
        """The sums, of so many terms, of what stops on either side and of what goes on. None is a sum that is
        known to be empty. `time` is the mean number of observations since the last record, if there were looks between.
        """
        time = self.alive * (n - self.n) if time is None else time
        self._records.append((n, self.roundings + terms + 2, self.slack, below, above, alive, time))
        self.n, self.alive = n, self.zero if alive is None else alive
        self.is_done = n == self._last or self.alive <= self.rest or self.work > self.effort.work
        if self.work > self._next_report:
            self._next_report = self.work + _WORK_BETWEEN_REPORTS
            self.effort.progress(f"n = {n:,}, with {float(self.alive):.1e} still going")

    def flow(self) -> Flow:
        question, arithmetic, side = self.question, self.arithmetic, self.question.open_side
        looks, roundings, slacks, *columns = zip(*self._records, strict=True)
        ns, count = np.array(looks, dtype=np.int64), len(looks) + 8
        if self.is_falling:
            columns[:2] = columns[1::-1]
        is_possible = np.array([[x is not None for x in column] for column in columns[:3]])
        values = np.array([[self.zero if x is None else x for x in each] for each in columns], arithmetic.tally_dtype)
        unit = arithmetic.unit if isinstance(arithmetic, Floats) else 0
        ends = arithmetic.widened(np.stack([values, values]), np.maximum.accumulate(roundings) * unit)
        at, alive, time = ends[:, :2], ends[:, 2], ends[:, 3]
        slack = np.array(slacks, arithmetic.tally_dtype) + arithmetic.underflow
        gaps = np.diff(ns, prepend=question.start.n).astype(arithmetic.tally_dtype)
        moving = alive[:, -1:].copy()
        if side is not None:
            is_closed = (ns == self._last) & (question.ending < 2)
            is_held = (ns > question.last_row) & ~is_closed
            held = np.cumsum(np.where(is_held, at[:, side], self.zero), axis=1)
            at[:, side, is_held] = self.zero
            is_held_any = np.logical_or.accumulate(is_possible[side] & is_held)
            is_possible |= is_held_any
            is_possible[side, is_held] = False
            slack = slack + held[1] * arithmetic.number(return_chance(question, self.effort))
            time[:, 1:] += held[:, :-1] * gaps[1:]
            alive[:, ~is_closed] += held[:, ~is_closed]
            if is_closed[-1]:
                at[:, question.ending, -1] += held[:, -1]
        slack = slack + slack / 1000  # for its own roundings

        def settled(sums: Array, errors: Any, where: Any = True) -> Array:
            lower, upper = arithmetic.widened(sums, count)
            loose = arithmetic.widened(np.stack([lower - errors, upper + errors]), 0)
            return np.where(where & (loose > 0), loose, self.zero)

        is_reached = np.vstack([np.logical_or.accumulate(is_possible[:2], axis=1), is_possible[2]])
        length = settled(time.sum(axis=1, keepdims=True), (slack * gaps).sum())
        return Flow(
            ns,
            settled(np.concatenate([np.cumsum(at, axis=2), alive[:, None]], axis=1), slack, is_reached),
            settled(at, 2 * slack, is_possible[:2]),
            Bounds(*map(fraction, length[:, 0])),
            fraction(settled(moving, 2 * slack[-1], is_possible[2, -1])[1, 0]),
            self.work,
            self.work > self.effort.work,
        )
