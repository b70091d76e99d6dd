"""A first grid and policy, from a chain that moves only to neighbouring nodes.

When steps are small, a coarse grid adds so much variance that it says nothing about where to stop. A nearest-neighbour
chain can be given the true variance on any grid. Its tridiagonal problem is quickly solved, stops within about a step
of the right place, and shows which cells to cut until they are narrower than a step.
"""

import numpy as np
from scipy.linalg.lapack import dgtsv

from numeric.arrays import Flags, Floats, Indices, runs
from numeric.discrete.proof.grid import STOP, posteriors
from numeric.discrete.proof.member import Member
from numeric.discrete.search.nodes import cuts, log_odds, merged

_COARSEST = 24  # nodes
_ROUNDS = 30
_CELLS_IN_A_STEP = 2
_MOST_PIECES = 8
_ROOM = 0.08  # of an interval's width, on either side


def first_grid(member: Member, nodes: Floats, negligible: float, most: float) -> tuple[Floats, Indices]:
    """At most so many nodes, close enough to resolve a step where continuing matters, and a first choice at each."""
    strongest = int(member.hellinger.argmax())
    step = max(2 * np.sqrt(member.hellinger[strongest]), 1e-15)  # in the log-odds
    while True:
        values, going = neighbour_solution(member, nodes, strongest)
        # An interval narrower than a cell shows only once the cells around its kink are cut.
        kinks = np.isin(nodes, member.payoff.kinks) & (nodes > 0) & (nodes < 1)
        near = _surroundings(nodes, kinks | (going & (values > negligible)))
        pieces = np.where(near, np.ceil(np.diff(log_odds(nodes)) * _CELLS_IN_A_STEP / step), 1).clip(1, _MOST_PIECES)
        finer = merged(nodes, cuts(nodes, pieces.astype(np.intp))) if pieces.sum() < most else nodes
        if len(finer) == len(nodes):
            return nodes, np.where(going, strongest, STOP)
        nodes = finer


def _surroundings(nodes: Floats, marked: Flags) -> Flags:
    """The cells in and around each run of marked nodes. Wide cells within reach would lure the real chain."""
    odds = log_odds(nodes)
    near = np.zeros(len(nodes) - 1, dtype=bool)
    for start, end in runs(marked):
        room = _ROOM * min(odds[end] - odds[start - 1], 2)
        near |= (odds[1:] >= odds[start - 1] - room) & (odds[:-1] <= odds[end] + room)
    return near


def neighbour_solution(member: Member, nodes: Floats, experiment: int) -> tuple[Floats, Flags]:
    """The values of the nearest-neighbour chain that has this experiment's variance, and where it continues."""
    chance, posterior = posteriors(member.q0[experiment, :, None], member.q1[experiment, :, None], nodes)
    variance = (chance * (posterior - nodes) ** 2).sum(axis=0)
    return _solve(nodes, variance * member.discount / member.leak, member.payoff(nodes))


def _solve(nodes: Floats, variance: Floats, payoff: Floats) -> tuple[Floats, Flags]:
    """min(v − G, v − ½·variance·v″) = 0, by policy iteration from the solution on half the nodes."""
    going = np.ones(len(nodes) - 2, dtype=bool)
    if len(nodes) > _COARSEST:
        half = np.append(np.arange(0, len(nodes) - 1, 2), len(nodes) - 1)
        going = np.interp(nodes[1:-1], nodes[half], _solve(nodes[half], variance[half], payoff[half])[1]) > 0.75
    widths = np.diff(nodes)
    intensity = variance[1:-1] / (widths[:-1] + widths[1:])
    down, up = intensity / widths[:-1], intensity / widths[1:]
    down, up = down / (1 + down + up), up / (1 + down + up)
    for _ in range(_ROUNDS):
        rhs = payoff.copy()
        rhs[1:-1][going] = 0
        values = dgtsv(np.append(-down * going, 0), np.ones(len(nodes)), np.append(0, -up * going), rhs)[3]
        before, going = going, down * values[:-2] + up * values[2:] > payoff[1:-1]
        if np.array_equal(before, going):
            break
    return values, np.pad(going, 1)
