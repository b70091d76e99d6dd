"""One experiment, seen from a grid of beliefs.

Outcome x has chance p = δ·q0 + (1−δ)·q1 and leads to the belief δ·q0/p. A grid is an increasing array of beliefs, its
nodes, from 0 to 1. Between nodes a function is read off its chord, which is the same as moving at random to the two
neighbouring nodes in a way that keeps the mean.
"""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from numeric.arrays import Floats, Indices
from numeric.discrete.proof.member import Member

STOP = -1
_TINY = np.finfo(float).tiny
_BLOCK = 1 << 15  # elements worked on at once: they stay in the cache


def posteriors(q0: Floats, q1: Floats, beliefs: Floats) -> tuple[Floats, Floats]:
    """The chance of each outcome and the belief after it; the arguments broadcast."""
    joint = q0 * beliefs
    chance = joint + q1 * (1 - beliefs)
    return chance, joint / np.maximum(chance, _TINY)


def best_experiment(member: Member, nodes: Floats, values: Floats, beliefs: Floats) -> tuple[Floats, Indices]:
    """At each belief, the greatest expectation of the chords after one experiment, and the first that attains it."""
    best = np.full(len(beliefs), -np.inf)
    choices = np.zeros(len(beliefs), dtype=np.intp)
    batch = max(1, _BLOCK // max(len(beliefs), 1))
    for first in range(0, len(member.q0), batch):
        q0, q1 = member.q0[first : first + batch], member.q1[first : first + batch]
        expectations = _expectations(q0, q1, nodes, values, beliefs)
        top = expectations.max(axis=0)
        better = top > best
        choices[better] = first + (expectations[:, better].argmax(axis=0) if len(q0) > 1 else 0)
        best = np.maximum(best, top)
    return best, choices


def _expectations(q0: Floats, q1: Floats, nodes: Floats, values: Floats, beliefs: Floats) -> Floats:
    total = np.zeros((len(q0), len(beliefs)))
    possible = q0 + q1 > 0
    for outcome in np.flatnonzero(possible.any(axis=0)):
        rows = slice(None) if possible[:, outcome].all() else possible[:, outcome]
        chance, posterior = posteriors(q0[rows, outcome, None], q1[rows, outcome, None], beliefs)
        total[rows] += chance * np.interp(posterior, nodes, values)
    return total


def cells_of(nodes: Floats, beliefs: Floats) -> Indices:
    """The index of the node at the left of each belief; belief 1 belongs to the last cell."""
    return np.minimum(np.searchsorted(nodes, beliefs, side="right") - 1, len(nodes) - 2)


@dataclass(frozen=True, eq=False)
class Moves:
    """Where a policy goes from the nodes at which it continues. The tables are outcomes by such nodes."""

    nodes: Floats
    going: Indices
    q0: Floats
    q1: Floats
    chance: Floats
    posterior: Floats
    cell: Indices
    weight: Floats  # of the right end of the cell

    def matrix(self, chance: Floats) -> sparse.csr_array:
        """Transitions to all nodes when the outcomes have these chances: `self.chance`, `self.q0` or `self.q1`."""
        outcomes, rows = chance.shape
        entries = np.empty((rows, outcomes, 2))
        entries[..., 1] = (chance * self.weight).T
        entries[..., 0] = chance.T - entries[..., 1]
        columns = np.empty((rows, outcomes, 2), dtype=np.int32)
        columns[..., 0] = self.cell.T
        columns[..., 1] = columns[..., 0] + 1
        starts = np.arange(rows + 1, dtype=np.int32) * (2 * outcomes)
        matrix = sparse.csr_array((entries.ravel(), columns.ravel(), starts), shape=(rows, len(self.nodes)))
        matrix.eliminate_zeros()
        return matrix


def moves(member: Member, nodes: Floats, choices: Indices) -> Moves:
    """The moves of the policy that makes one choice at each node: an experiment's index, or STOP."""
    going = np.flatnonzero(choices != STOP)
    q0, q1 = (table.take(choices[going], axis=1) for table in member.packed)
    chance, posterior = posteriors(q0, q1, nodes[going])
    cell = cells_of(nodes, posterior)
    left = nodes[cell]
    return Moves(nodes, going, q0, q1, chance, posterior, cell, (posterior - left) / (nodes[cell + 1] - left))
