"""Equation (7) as it stands: Π₀ = G, and Πₙ₊₁ = max(G, max over experiments of (−cost + ρ·E[Πₙ(δ′)]))."""

from dataclasses import dataclass

import numpy as np

from numeric.arrays import Floats, Indices
from numeric.discrete.proof.bellman import STOP, allowance
from numeric.discrete.proof.certificate import Bounds, Induction, accumulated
from numeric.discrete.proof.member import Member
from numeric.discrete.search.grid import cuts, merged
from numeric.discrete.search.termination import Budget

SHORT_HORIZON = 500  # experiments: up to this many, every step has choices of its own
_MOST_PIECES = 8

Runs = tuple[Indices, Indices]  # choices, and over how many nodes each holds


@dataclass(frozen=True, eq=False)
class Sweeps:
    """The recursion on one grid. With a horizon that binds, `schedule` has the choices before each experiment."""

    induction: Induction
    schedule: tuple[Runs, ...]
    looseness: Floats  # for each cell, how far the chords stood above the lines, summed over the sweeps

    def finer_nodes(self, bounds: Bounds, narrowing: float, gap: float, budget: Budget) -> Floats:
        """A grid on which the bounds are closer by the factor `narrowing`, and a single cell adds less than `gap`."""
        enough = min(min(narrowing, 0.5) * self.looseness.max(), 4 * gap) / 2 + 1e-300
        pieces = np.sqrt(self.looseness / enough).clip(1, _MOST_PIECES).astype(np.intp)
        more = np.append(cuts(bounds.nodes, pieces), bounds.crossings[pieces > 1])
        return merged(bounds.nodes, more[:: int(len(more) // (budget.nodes - len(bounds.nodes))) + 1])


def value_iteration(member: Member, nodes: Floats, horizon: int | None, gap: float, budget: Budget) -> Sweeps:
    """Sweep up to the horizon, or until further sweeps could add only a small part of `gap`."""
    induction, noise = Induction(member, nodes), allowance(member)
    looseness = _looseness(nodes, induction.lines)
    schedule: list[Runs] = []
    while induction.steps != horizon:
        budget.check()
        before = induction.values
        induction.step()
        looseness = member.discount * looseness + _looseness(nodes, induction.lines)
        if horizon is not None:
            starts = np.flatnonzero(np.diff(induction.choices, prepend=STOP - 1))
            schedule.append((induction.choices[starts], np.diff(starts, append=len(nodes))))
        change = float((induction.values - before).max())
        if accumulated(member, change + noise, before) <= gap / 4 or (horizon is None and change <= noise):
            break
    if horizon is not None and horizon > len(schedule):
        schedule = schedule + schedule[-1:] * (horizon - len(schedule)) if horizon <= SHORT_HORIZON else []
    return Sweeps(induction, tuple(reversed(schedule)), looseness)


def _looseness(nodes: Floats, lines: Floats) -> Floats:
    """Four times the most by which a cell's chord stands above a draw between the lines of its ends."""
    looseness: Floats = np.diff(nodes) * np.abs(np.diff(lines[1] - lines[0]))
    return looseness
