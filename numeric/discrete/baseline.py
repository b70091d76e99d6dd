"""The usual methods, for comparison: interpolation on an even mesh in the belief. They estimate, with no bound.

The mesh adds variance of its own once a step of the belief nears the size of a cell, so its fixed point is too high at
large k. Sweeps approach that point from below, and are stopped either when they change less than `tol`, or by
Puterman's rule, a change below tol·(1−ρ)/(2ρ), which leaves them within tol/2 of it.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import count, islice
from typing import Literal

import numpy as np
from scipy import sparse

from numeric.arrays import Flags, Floats, Indices
from numeric.discrete.proof.bellman import STOP, allowance, backup
from numeric.discrete.proof.member import Member
from numeric.discrete.search.chain import chord_chain, moves
from numeric.discrete.search.grid import most_informative, neighbour_solution
from numeric.discrete.search.policy_iteration import NEWTON_ROUNDS, newton_step
from numeric.discrete.search.preconditioners import Factors
from numeric.discrete.search.threads import one_thread
from numeric.errors import InputError

MAX_SWEPT_TRANSITIONS = 20_000_000
_ROUNDS = 2_000

Order = Literal["gauss-seidel", "jacobi"]


@dataclass(frozen=True, eq=False)
class MeshSolution:
    """Values and choices on the mesh. `settled` is false if the limit on sweeps, or rounds, ended the method."""

    beliefs: Floats
    values: Floats
    choices: Indices
    sweeps: int
    settled: bool


@one_thread()
def solve_mesh(
    member: Member,
    *,
    cells: int = 1000,
    nodes: Floats | None = None,
    experiments: Indices | None = None,
    stops: Flags | None = None,
) -> MeshSolution:
    """The mesh's fixed point, by policy iteration. `experiments` and `stops` fix those choices at each node.

    Any increasing `nodes` from 0 to 1 may take the place of the even `cells`.
    """
    nodes = np.linspace(0, 1, cells + 1) if nodes is None else nodes
    payoff, noise = member.payoff(nodes), allowance(member)
    strongest = most_informative(member)
    going = neighbour_solution(member, nodes, strongest)[1] if stops is None else ~_with_ends(stops)
    choices, values = np.where(going, strongest if experiments is None else experiments, STOP), payoff
    for turn in range(_ROUNDS):
        chain = chord_chain(member, nodes, choices)
        values = chain.worth(payoff, reward=-chain.moves.costs, start=values, residual=noise / 4)
        going_on, best = _going_on(member, nodes, values, experiments)
        going = ~_with_ends(going_on <= payoff if stops is None else stops)
        better = np.where(going, going_on, payoff) - values - chain.defect(values, -chain.moves.costs) > noise
        if not better.any():
            return MeshSolution(nodes, values, choices, turn + 1, True)
        improved = np.where(better, np.where(going, best, STOP), choices)
        free = stops is None and turn < NEWTON_ROUNDS
        choices = newton_step(member, nodes, choices, improved, best, going_on - payoff) if free else improved
        choices = choices if experiments is None else np.where(choices == STOP, STOP, experiments)
    return MeshSolution(nodes, values, choices, _ROUNDS, False)


@one_thread()
def sweep_mesh(
    member: Member,
    *,
    cells: int = 1000,
    tol: float = 1e-3,
    rule: Literal["puterman", "change"] = "puterman",
    order: Order = "gauss-seidel",
    experiments: Indices | None = None,
    stops: Flags | None = None,
    max_sweeps: int = 1_000_000,
) -> MeshSolution:
    """Value iteration from G, until the rule stops it."""
    enough = tol / (2 * member.discount * member.most_steps) if rule == "puterman" else tol
    iterates = sweeps(member, cells=cells, order=order, experiments=experiments, stops=stops)
    before = next(iterates)
    for after in islice(iterates, max_sweeps):
        if np.abs(after.values - before.values).max() < enough:
            return replace(after, settled=True)
        before = after
    return before


def sweeps(
    member: Member,
    *,
    cells: int = 1000,
    nodes: Floats | None = None,
    start: Floats | None = None,
    order: Order = "gauss-seidel",
    experiments: Indices | None = None,
    stops: Flags | None = None,
) -> Iterator[MeshSolution]:
    """G or `start`, and then the values after each sweep, without end. Gauss-Seidel goes from belief 0 to belief 1."""
    nodes = np.linspace(0, 1, cells + 1) if nodes is None else nodes
    sweep = _Sweeper(member, nodes, experiments, stops, in_place=order == "gauss-seidel")
    values = member.payoff(nodes) if start is None else start
    for done in count():
        yield MeshSolution(nodes, values, sweep.choices, done, False)
        values = sweep(values)


def _going_on(member: Member, nodes: Floats, values: Floats, experiments: Indices | None) -> tuple[Floats, Indices]:
    if experiments is None:
        return backup(member, nodes, values, nodes)
    step = moves(member, nodes, experiments)
    return step.matrix(member.discount * step.chance) @ values - step.costs, experiments


def _with_ends(stops: Flags) -> Flags:
    return np.concatenate([[True], stops[1:-1], [True]])


class _Sweeper:
    """One sweep, without a loop over the nodes.

    An option is an experiment at each node, or stopping. Given the option taken at each node, the new values solve a
    triangular system. The options of the last sweep are tried first, and mended until each is the best.
    """

    def __init__(
        self, member: Member, nodes: Floats, experiments: Indices | None, stops: Flags | None, in_place: bool
    ) -> None:
        size = len(nodes)
        if experiments is None and np.count_nonzero(member.q0 + member.q1) * size > MAX_SWEPT_TRANSITIONS:
            raise InputError(f"sweeps on this mesh take more than the limit of {MAX_SWEPT_TRANSITIONS:,} transitions")
        going_on = np.arange(len(member.q0))[:, None].repeat(size, axis=1) if experiments is None else experiments[None]
        self._options = np.vstack([np.full(size, STOP), going_on])
        steps = (moves(member, nodes, option) for option in going_on)
        blocks = [sparse.csr_array((size, size)), *(step.matrix(member.discount * step.chance) for step in steps)]
        behind = -1 if in_place else -size
        self._new = sparse.vstack([sparse.tril(block, behind) for block in blocks], format="csr")
        self._old = sparse.vstack([sparse.triu(block, behind + 1) for block in blocks], format="csr")
        self._rewards = -member.costs[self._options]
        self._rewards[0] = member.payoff(nodes)
        must_stop = _with_ends(np.zeros(size, dtype=bool) if stops is None else stops)
        self._rewards[1:, must_stop] = -np.inf
        self._rewards[0, ~must_stop & (stops is not None)] = -np.inf
        self._noise, self._places = allowance(member) / 4, np.arange(size)
        self._take(self._rewards.argmax(axis=0))

    @property
    def choices(self) -> Indices:
        choices: Indices = self._options[self._taken, self._places]
        return choices

    def __call__(self, old: Floats) -> Floats:
        ahead = self._rewards + (self._old @ old).reshape(self._rewards.shape)
        while True:
            values = self._triangle.solve(ahead[self._taken, self._places], transpose=False)
            worth = ahead + (self._new @ values).reshape(ahead.shape)
            better = worth.max(axis=0) > worth[self._taken, self._places] + self._noise
            if not better.any():
                return values
            self._take(np.where(better, worth.argmax(axis=0), self._taken))

    def _take(self, options: Indices) -> None:
        self._taken, size = options, len(options)
        self._triangle = Factors(sparse.eye_array(size) - self._new[options * size + self._places], "NATURAL")
