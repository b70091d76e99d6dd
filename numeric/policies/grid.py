"""Nodes for the value of a rule, in log-odds.

The value jumps where the rule changes, so each piece that continues has nodes of its own, from end to end. They are
evenly spaced, in a whole fraction of the experiment's main step: if all its steps are multiples of one length, the
value is a staircase on that lattice, and any other spacing would blur it. Towards a belief of 0 or 1 they thin out.
"""

import math
from dataclasses import dataclass
from typing import Self

import numpy as np

from numeric.arrays import Floats, Indices
from numeric.discrete import STOP, Member, added_variance, step_lengths
from numeric.policies.policy import DecisionRule

_EVEN = 4.0  # how far the even nodes go on past the last edge
_TAIL = 40.0  # and how far the thinning ones go past those: e⁻⁴⁰ is below float64's resolution
_APART = 1e-3  # of a spacing: the least distance between two nodes
_FEWEST, _MOST = 64, 1 << 15  # nodes at level 0
_MOST_OUTCOMES = 1 << 19  # at all of those nodes together


@dataclass(frozen=True, eq=False)
class Grid:
    """The rule's piece p has the nodes x[starts[p] : starts[p + 1]], and none if it stops."""

    rule: DecisionRule
    spacings: dict[int, float]
    x: Floats
    starts: Indices

    @classmethod
    def of(cls, rule: DecisionRule, spacings: dict[int, float]) -> Self:
        """Nodes at the given spacing for each experiment. The rule must have an edge."""
        parts = [
            np.empty(0) if choice == STOP else _nodes(start, end, spacings[choice], rule.edges[0])
            for start, end, choice in rule.pieces()
        ]
        return cls(rule, spacings, np.concatenate(parts), np.cumsum([0, *map(len, parts)]))

    @property
    def choices(self) -> Indices:
        return np.repeat(self.rule.choices, np.diff(self.starts))

    def locate(self, x: Floats) -> tuple[Indices, Indices, Floats]:
        """Which of the log-odds continue; for those, the node on the left and the next one's weight in a chord."""
        piece = self.rule.piece(x)
        going = np.flatnonzero(self.rule.choices[piece] != STOP)
        x, piece = x[going], piece[going]
        cell = np.clip(np.searchsorted(self.x, x) - 1, self.starts[piece], self.starts[piece + 1] - 2)
        left, right = self.x[cell], self.x[cell + 1]
        x = np.clip(x, left, right)
        # δ(x) − δ(left) = δ(x)·(1 − δ(left))·(1 − exp(left − x)), which keeps its digits near 0 and 1.
        weight = np.expm1(left - x) / np.expm1(left - right) * (1 + np.exp(-right)) / (1 + np.exp(-x))
        return going, cell, weight


def level_spacings(member: Member, rule: DecisionRule, level: int) -> dict[int, float]:
    """For each experiment of the rule, about a typical step at level 0, and half as much at each further level."""
    length, most = _length(rule), min(_MOST, _MOST_OUTCOMES / member.q0.shape[1])
    spacings = {}
    for experiment in rule.used.tolist():
        sizes, chances = _finite_steps(member, experiment)
        target = float(
            np.clip(typical_step(member, experiment) or np.inf, length / max(most, _FEWEST), length / _FEWEST)
        )
        spacings[experiment] = _aligned(sizes, chances, target / 2**level)
    return spacings


def typical_step(member: Member, experiment: int) -> float:
    sizes, chances = _finite_steps(member, experiment)
    return math.sqrt(chances @ sizes**2)


def _finite_steps(member: Member, experiment: int) -> tuple[Floats, Floats]:
    q0, q1 = member.q0[experiment], member.q1[experiment]
    sizes = np.abs(step_lengths(q0, q1))
    return sizes[sizes > 0], (q0 + q1)[sizes > 0] / 2


def _aligned(sizes: Floats, chances: Floats, target: float) -> float:
    """The whole fraction of the main step, between 2/3 of the target and the target, at which chords blur least."""
    main = sizes[np.argmax(chances * sizes**2)] if len(sizes) else 0.0
    if main < target / 2:
        return target
    fewest = math.ceil(main / target)
    spacings = main / np.arange(fewest, min(fewest * 3 // 2, fewest + 200) + 1)
    blur = (added_variance(sizes, chances, spacings) / spacings**2).round(9)
    return float(spacings[np.argmin(blur)])


def _length(rule: DecisionRule) -> float:
    widths = (end - start for start, end, choice in rule.pieces() if choice != STOP)
    return sum(width if math.isfinite(width) else 2 * _EVEN for width in widths)


def _nodes(start: float, end: float, spacing: float, origin: float) -> Floats:
    if math.isinf(start):
        return -_nodes(-end, math.inf, spacing, -origin)[::-1]
    # All pieces share one lattice, half a spacing off the origin: the jumps whole steps from there fall inside cells.
    last = end if math.isfinite(end) else start + _EVEN
    first, final = ((place - origin) / spacing - 0.5 for place in (start, last))
    inner = origin + spacing * (np.arange(math.ceil(first + _APART), math.floor(final - _APART) + 1) + 0.5)
    if math.isfinite(end):
        return np.concatenate([[start], inner, [end]])
    tail = last - 1 + np.geomspace(1, _TAIL, 2 + math.ceil(math.log(_TAIL) / spacing))
    return np.concatenate([[start], inner, tail])
