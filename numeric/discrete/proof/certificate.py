"""Bounds on the value Π, checked from a search's results and true whatever those are.

Upper: Π is convex, so it lies below its chords. If u ≥ G and u ≥ ρ·E[chords of u] − ε at every node, for every
experiment, then Π ≤ chords of u + ε/(1−ρ).

Lower: a controller that runs an experiment at each node, and then draws one of the two nodes around the posterior, is a
feasible policy. Its worth from a node is a line in the belief, below Π. If given lines exceed their own backup by at
most ε under each hypothesis, they exceed that worth by at most ε/(1−ρ).

docs/methods-discrete.md counts the roundings that `allowance` covers.
"""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from numeric.arrays import ROUNDOFF, Floats, Indices
from numeric.discrete.proof.grid import STOP, cells_of, posteriors
from numeric.discrete.proof.member import Member
from numeric.discrete.proof.payoff import Payoff
from numeric.discrete.proof.screen import screened_best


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
        ends = self.payoff(np.array([0.0, 1.0]))
        upper = np.minimum(np.interp(beliefs, self.nodes, self.upper), ends[0] + (ends[1] - ends[0]) * beliefs)
        return np.maximum(lower - self.allowance, 0), upper + self.allowance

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


def allowance(member: Member, *values: Floats) -> float:
    """A bound on all rounding in one backup of these values: of the data, the posteriors, the chords and the sums."""
    size = max([member.payoff.scale, *(float(np.abs(array).max()) for array in values)])
    outcomes = len(member.packed[0])
    return (2 * member.rounding + (outcomes + 24) * ROUNDOFF) * size + 1e-300


def backed_up_lines(member: Member, nodes: Floats, choices: Indices, lines: Floats) -> Floats:
    """The worth of making each node's choice, and then earning the line of a node drawn around the posterior."""
    backup = member.payoff.lines(nodes)
    going = np.flatnonzero(choices != STOP)
    q0, q1 = (table.take(choices[going], axis=1) for table in member.packed)
    _, posterior = posteriors(q0, q1, nodes[going])
    for belief, chances in enumerate((q1, q0)):
        backup[belief, going] = member.discount * (chances * np.interp(posterior, nodes, lines[belief])).sum(axis=0)
    return backup


def certified_upper(member: Member, nodes: Floats, values: Floats) -> Floats:
    """Values at the nodes whose chords lie above Π. At beliefs 0 and 1 nothing can be learned, so Π = G there."""
    values = np.maximum(values, member.payoff(nodes))
    rounding = allowance(member, values)
    expectation, _ = screened_best(member, nodes, values, nodes[1:-1], rounding)
    excess = (member.discount * expectation - values[1:-1] + rounding).max(initial=0)
    upper: Floats = values + accumulated(member, excess)
    return upper


def certified_lines(member: Member, nodes: Floats, choices: Indices, lines: Floats) -> Floats:
    """Lines, one for each node, that lie below Π."""
    lines = np.where(choices == STOP, member.payoff.lines(nodes), lines)
    surplus = (lines - backed_up_lines(member, nodes, choices, lines))[:, choices != STOP]
    return lines - accumulated(member, (surplus + allowance(member, lines)).max(initial=0))


def certify(member: Member, nodes: Floats, choices: Indices, values: Floats, lines: Floats) -> Bounds:
    """Bounds on Π from any values, choices and lines on a grid; the better those are, the closer the bounds."""
    return bounds_from(
        member, nodes, certified_upper(member, nodes, values), certified_lines(member, nodes, choices, lines)
    )


def bounds_from(member: Member, nodes: Floats, upper: Floats, lines: Floats) -> Bounds:
    """Bounds from chords and lines that are known to hold; the plain bounds, if any of them is not a number."""
    if nodes[0] != 0 or nodes[-1] != 1 or not (np.diff(nodes) > 0).all():
        raise ValueError("the nodes must increase from 0 to 1")
    if not (np.isfinite(upper).all() and np.isfinite(lines).all()):
        return plain_bounds(member, nodes)
    return Bounds(member.payoff, nodes, upper, lines, allowance(member, upper, lines))


def plain_bounds(member: Member, nodes: Floats) -> Bounds:
    """What needs no search: acting at once is feasible, and nothing pays more than the greatest payoff."""
    return bounds_from(member, nodes, np.full(len(nodes), member.payoff.greatest), member.payoff.lines(nodes))


def accumulated(member: Member, error: float, steps: int | None = None) -> float:
    """The most that an error in every step adds up to, over so many steps or for ever."""
    return error * min(1 / member.leak, math.inf if steps is None else steps) * (1 + 8 * ROUNDOFF)
