"""A policy on a grid is a Markov chain that ends at the nodes where it stops.

Its worth solves v = reward + ρ·P·v where it continues, and its discounted visits solve the transposed system.
"""

from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse

from numeric.arrays import Floats, Indices
from numeric.discrete.proof.bellman import STOP, cells_of, posteriors
from numeric.discrete.proof.member import Member
from numeric.discrete.search.linear import LinearSystem, Matrix
from numeric.discrete.search.termination import UNLIMITED, Budget

_FEWEST_CELLS = 64
_DENSE, _SMALL = 10, 30_000  # a plain array is quicker up to so many entries for each move, and so many more


@dataclass(frozen=True, eq=False)
class Moves:
    """Where a policy goes from the nodes at which it continues. The tables are outcomes by such nodes."""

    nodes: Floats
    going: Indices
    costs: Floats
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

    def dense(self, chance: Floats) -> Floats:
        """The same as a plain array."""
        rows, size = chance.shape[1], len(self.nodes)
        places, onward = (self.cell + size * np.arange(rows)).ravel(), (chance * self.weight).ravel()
        entries = np.bincount(places, chance.ravel() - onward, rows * size).astype(float, copy=False)
        entries[1:] += np.bincount(places, onward, rows * size)[:-1]
        return entries.reshape(rows, size)


def moves(member: Member, nodes: Floats, choices: Indices) -> Moves:
    """The moves of the policy that makes one choice at each node: an experiment's index, or STOP."""
    going = np.flatnonzero(choices != STOP)
    q0, q1 = (table.take(choices[going], axis=1) for table in member.packed)
    chance, posterior = posteriors(q0, q1, nodes[going])
    cell = cells_of(nodes, posterior)
    left = nodes[cell]
    weight = (posterior - left) / (nodes[cell + 1] - left)
    return Moves(nodes, going, member.costs[choices[going]], q0, q1, chance, posterior, cell, weight)


def thinned(member: Member, nodes: Floats, entries: int = 80_000) -> Member:
    """The member with neighbouring cells of each distribution pooled, until cells times nodes are about so many."""
    most = max(entries // len(nodes), _FEWEST_CELLS)
    if not member.pooling or member.q0.shape[1] <= 2 * most:
        return member
    tables = np.zeros((2, len(member.q0), most))
    for row, (q0, q1) in enumerate(zip(member.q0, member.q1, strict=True)):
        outcomes = np.flatnonzero(q0 + q1)
        pools = np.arange(len(outcomes)) * most // len(outcomes)
        tables[:, row] = [np.bincount(pools, chances[outcomes], most) for chances in (q0, q1)]
    return replace(member, q0=tables[0], q1=tables[1], split=None)


class Chain:
    """The chain of `moves` when the outcomes have the given chances: `moves.chance`, `moves.q0` or `moves.q1`."""

    def __init__(self, moves: Moves, chance: Floats, discount: float, budget: Budget = UNLIMITED) -> None:
        self.moves = moves
        dense = len(moves.going) * len(moves.nodes) <= _DENSE * chance.size + _SMALL
        self._transitions = (moves.dense if dense else moves.matrix)(discount * chance)
        self._system = LinearSystem(_identity_less(self._transitions, moves.going), budget)

    def worth(
        self,
        stopped: Floats,
        *,
        reward: float | Floats,
        start: Floats | None = None,
        residual: float,
        share: float = 0.0,
    ) -> Floats:
        """The worth at every node, given the payoff for stopping there and a reward for each experiment."""
        going = self.moves.going
        values = stopped.copy()
        values[going] = 0
        guess = None if start is None else start[going]
        values[going] = self._system.solve(reward + self._transitions @ values, guess, residual=residual, share=share)
        return values

    def defect(self, values: Floats, reward: Floats) -> Floats:
        """By how much one more step of the chain changes these values."""
        defect = np.zeros(len(values))
        defect[self.moves.going] = reward + self._transitions @ values - values[self.moves.going]
        return defect

    def reward_for(self, values: Floats, ahead: Floats) -> Floats:
        """The reward with which one step of the chain takes these values to those `ahead`."""
        reward: Floats = ahead[self.moves.going] - self._transitions @ values
        return reward

    def visits(self, start: Floats, *, residual: float) -> Floats:
        """The discounted number of visits to every node, from a distribution on the nodes."""
        inside = self._system.solve(start[self.moves.going], residual=residual, transpose=True)
        visits: Floats = np.maximum(start + self._transitions.T @ inside, 0)
        return visits


def chord_chain(member: Member, nodes: Floats, choices: Indices, budget: Budget = UNLIMITED) -> Chain:
    """The chain of the belief itself, moved to the nodes along chords."""
    step = moves(member, nodes, choices)
    return Chain(step, step.chance, member.discount, budget)


def _identity_less(transitions: Matrix, going: Indices) -> Matrix:
    """I − transitions[:, going], in one pass: on a small grid, SciPy's three would take longer than the solve."""
    size = len(going)
    if isinstance(transitions, np.ndarray):
        matrix = -transitions.take(going, axis=1)
        matrix.flat[:: size + 1] += 1
        return matrix
    column_of = np.full(transitions.shape[1], -1, dtype=np.int32)
    column_of[going] = np.arange(size)
    columns = column_of.take(transitions.indices)
    inside = columns >= 0
    starts = np.append(0, np.cumsum(inside))[transitions.indptr] + np.arange(size + 1)
    off_diagonal = np.ones(starts[-1], dtype=bool)
    off_diagonal[starts[:-1]] = False
    entries, indices = np.ones(starts[-1]), np.empty(starts[-1], dtype=np.int32)
    entries[off_diagonal], indices[off_diagonal] = -transitions.data[inside], columns[inside]
    indices[starts[:-1]] = np.arange(size)
    return sparse.csr_array((entries, indices, starts.astype(np.int32)), shape=(size, size))
