"""The two tests of the theorem. Values and lines that fail them are moved until they pass."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from numeric.arrays import ROUNDOFF, Floats, Indices
from numeric.discrete.proof.bellman import STOP, allowance, backup_lines, cells_of, screened_backup
from numeric.discrete.proof.member import Member
from numeric.discrete.proof.payoff import Payoff


@dataclass(frozen=True, eq=False)
class Bounds:
    """Chords above the value and lines below it. Row 0 of `lines` is their height at belief 0, row 1 at belief 1."""

    payoff: Payoff
    nodes: Floats
    upper: Floats
    lines: Floats
    allowance: float  # for the rounding of one evaluation, and of the belief itself

    def __call__(self, beliefs: Floats) -> tuple[Floats, Floats]:
        """A lower and an upper bound at each belief."""
        cells = cells_of(self.nodes, beliefs)
        lower = np.maximum(self._best_line(cells, beliefs), self.payoff(beliefs))
        upper = np.minimum(np.interp(beliefs, self.nodes, self.upper), self.payoff.with_hindsight(beliefs))
        return np.maximum(lower - self.allowance, self.payoff.never * (1 + 4 * ROUNDOFF)), upper + self.allowance

    def within(self, beliefs: Floats, bracket: Floats) -> tuple[Floats, Floats]:
        """The same, narrowed to a row of lower and a row of upper bounds from another proof."""
        lower, upper = self(beliefs)
        lower, upper = np.maximum(lower, bracket[0]), np.minimum(upper, bracket[1])
        if not (lower <= upper).all():
            raise ValueError("the bracket contradicts the grid's bounds")
        return lower, upper

    @cached_property
    def crossings(self) -> Floats:
        """The belief in each cell nearest to where the lines of its two ends cross."""
        left, right = self.nodes[:-1], self.nodes[1:]
        fall, rise = -np.diff(self.lines[0]), np.diff(self.lines[1])
        crossings: Floats = np.divide(fall, fall + rise, out=left.copy(), where=fall + rise != 0).clip(left, right)
        return crossings

    @cached_property
    def cell_gaps(self) -> Floats:
        """The widest gap in each cell: it is at an end, or at the crossing."""
        cells = np.arange(len(self.crossings))
        beliefs = (self.nodes[:-1], self.crossings, self.nodes[1:])
        gaps = [np.interp(at, self.nodes, self.upper) - self._best_line(cells, at) for at in beliefs]
        widest: Floats = np.maximum.reduce(gaps) + 3 * self.allowance
        return widest

    def _best_line(self, cells: Indices, beliefs: Floats) -> Floats:
        at_zero, at_one = self.lines
        left, right = (at_zero[node] + (at_one[node] - at_zero[node]) * beliefs for node in (cells, cells + 1))
        best: Floats = np.maximum(left, right)
        return best


def certify(
    member: Member, nodes: Floats, choices: Indices, values: Floats, lines: Floats, horizon: int | None = None
) -> Bounds:
    """Bounds from any values, choices and lines on a grid; the better those are, the closer the bounds."""
    lines = _passing_lines(member, nodes, choices, lines) - lost_to(member, horizon)
    return _bounds(member, nodes, _passing_values(member, nodes, values), lines)


def plain_bounds(member: Member, nodes: Floats) -> Bounds:
    """What needs no search: acting at once is feasible, and nothing pays more than the greatest payoff."""
    return _bounds(member, nodes, np.full(len(nodes), member.payoff.greatest), member.payoff.lines(nodes))


class Induction:
    """The value Πₙ with at most n experiments, from Π₀ = G on, by the inductions of the theorem's proof."""

    def __init__(self, member: Member, nodes: Floats) -> None:
        self._member, self._payoff = member, member.payoff(nodes)
        self.nodes, self.steps = nodes, 0
        self.values, self.lines = self._payoff, member.payoff.lines(nodes)
        self.choices, self.advantage = np.full(len(nodes), STOP), np.zeros(len(nodes))
        self._error = allowance(member)

    def step(self) -> None:
        """Allow one more experiment. `advantage` is then the worth of running the first, less that of stopping."""
        member, nodes = self._member, self.nodes
        rounding = allowance(member, self.values, self.lines)
        self._error = (member.discount * self._error + rounding) * (1 + 4 * ROUNDOFF)
        going_on, best = screened_backup(member.stronger, nodes, self.values, nodes)
        going_on[[0, -1]] = self._payoff[[0, -1]]
        self.values, self.advantage = np.maximum(self._payoff, going_on), going_on - self._payoff
        self.choices = np.where(self.advantage > 0, best, STOP)
        self.lines = backup_lines(member, nodes, self.choices, self.lines)
        self.steps += 1

    def bounds(self, horizon: int | None) -> Bounds:
        """Bounds with this horizon, or with none. If it is longer than the steps made, Πₙ ≤ Π_horizon ≤ Π."""
        if horizon is not None and horizon < self.steps:
            raise ValueError("the steps made are past the horizon")
        member, nodes = self._member, self.nodes
        upper = self.values + self._error if horizon == self.steps else _passing_values(member, nodes, self.values)
        return _bounds(member, nodes, upper, self.lines - self._error)


def lost_to(member: Member, horizon: int | None) -> float:
    """A bound on Π − Π_horizon: the stake, times the discounted chance that the best policy runs past the horizon.

    By Markov's inequality, that chance falls by a factor e at least within each e·`most_steps` experiments.
    """
    if horizon is None:
        return 0.0
    decay = max(horizon * member.leak, horizon // (math.e * member.most_steps + 1))
    return 1.01 * member.payoff.stake * math.exp(-decay) + allowance(member)


def accumulated(member: Member, error: float, values: Floats) -> float:
    """How far to move values that fail a test by `error`, so that they pass.

    A shift by error/(1 − ρ) does it. So does a step towards the constant S, or away from it, where no value or payoff
    is larger than S in size: that constant passes the upper test, and fails the lower, by the least cost less rounding.
    """
    size = max(member.payoff.scale, float(np.abs(values).max()))
    room = float(member.costs.min()) - 2 * (allowance(member, values) + error)
    steps = min(1 / member.leak if member.leak else math.inf, 2 * size / room if room > 0 else math.inf)
    return error * steps * (1 + 16 * ROUNDOFF) if error else 0.0


def _passing_values(member: Member, nodes: Floats, values: Floats) -> Floats:
    """Values at the nodes whose chords lie above Π. At beliefs 0 and 1 nothing can be learned, so Π = G there."""
    values = np.maximum(values, member.payoff(nodes))
    going_on, _ = screened_backup(member.stronger, nodes, values, nodes[1:-1])
    excess = float((going_on - values[1:-1] + allowance(member, values)).max(initial=0))
    upper: Floats = values + accumulated(member, excess, values)
    return upper


def _passing_lines(member: Member, nodes: Floats, choices: Indices, lines: Floats) -> Floats:
    """Lines, one for each node, that lie below Π."""
    lines = np.where(choices == STOP, member.payoff.lines(nodes), lines)
    surplus = (lines - backup_lines(member, nodes, choices, lines))[:, choices != STOP]
    return lines - accumulated(member, float((surplus + allowance(member, lines)).max(initial=0)), lines)


def _bounds(member: Member, nodes: Floats, upper: Floats, lines: Floats) -> Bounds:
    """Bounds from chords and lines that are known to hold; the plain bounds, if float64 could not hold their slopes."""
    if nodes[0] != 0 or nodes[-1] != 1 or not (np.diff(nodes) > 0).all():
        raise ValueError("the nodes must increase from 0 to 1")
    size = np.max([member.payoff.scale, np.abs(upper).max(), np.abs(lines).max()])
    if not size <= 1e300 * np.diff(nodes).min():  # true also of NaN
        return plain_bounds(member, np.array([0.0, 1.0]) if np.diff(nodes).min() < 1e-150 else nodes)
    return Bounds(member.payoff, nodes, upper, lines, allowance(member, upper, lines))
