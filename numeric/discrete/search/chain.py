"""A policy on a grid is a Markov chain that ends at the nodes where it stops.

Its worth solves v = reward + ρ·P·v where it continues, and its discounted visits solve the transposed system.
"""

import numpy as np
from scipy import sparse

from numeric.arrays import Floats, Indices
from numeric.discrete.budget import UNLIMITED, Budget
from numeric.discrete.proof.grid import Moves, moves
from numeric.discrete.proof.member import Member
from numeric.discrete.search.linear import LinearSystem


class Chain:
    """The chain of `moves` when the outcomes have the given chances: `moves.chance`, `moves.q0` or `moves.q1`."""

    def __init__(self, moves: Moves, chance: Floats, discount: float, budget: Budget = UNLIMITED) -> None:
        self.moves = moves
        self._transitions = moves.matrix(discount * chance)
        self._system = LinearSystem(_identity_less(self._transitions, moves.going), budget)

    def worth(
        self, stopped: Floats, *, reward: float = 0.0, start: Floats | None = None, residual: float, share: float = 0.0
    ) -> Floats:
        """The worth at every node, given the payoff for stopping there and a reward for each experiment."""
        going = self.moves.going
        values = stopped.copy()
        values[going] = 0
        guess = None if start is None else start[going]
        values[going] = self._system.solve(reward + self._transitions @ values, guess, residual=residual, share=share)
        return values

    def defect(self, values: Floats, reward: float) -> Floats:
        """By how much one more step of the chain changes these values."""
        defect = np.zeros(len(values))
        defect[self.moves.going] = reward + self._transitions @ values - values[self.moves.going]
        return defect

    def visits(self, start: Floats, *, residual: float) -> Floats:
        """The discounted number of visits to every node, from a distribution on the nodes."""
        inside = self._system.solve(start[self.moves.going], residual=residual, transpose=True)
        visits: Floats = np.maximum(start + self._transitions.T @ inside, 0)
        return visits


def chord_chain(member: Member, nodes: Floats, choices: Indices, budget: Budget = UNLIMITED) -> Chain:
    """The chain of the belief itself, moved to the nodes along chords."""
    step = moves(member, nodes, choices)
    return Chain(step, step.chance, member.discount, budget)


def _identity_less(transitions: sparse.csr_array, going: Indices) -> sparse.csr_array:
    """I − transitions[:, going], in one pass: on a small grid, SciPy's three would take longer than the solve."""
    size = len(going)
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
