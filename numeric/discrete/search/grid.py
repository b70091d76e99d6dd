"""Grids are built and refined in the log-odds, in which the steps of the belief have one length everywhere.

When steps are small, a coarse grid adds so much variance that it says nothing about where to stop. A chain that moves
only to neighbouring nodes can be given the true variance on any grid. Its tridiagonal problem is quickly solved, stops
within about a step of the right place, and shows which cells of the first grid to cut until they resolve a step.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.linalg.lapack import dgtsv
from scipy.special import expit, logit

from numeric.arrays import Flags, Floats, Indices, runs
from numeric.discrete.proof.bellman import STOP, posteriors
from numeric.discrete.proof.member import Member
from numeric.discrete.proof.payoff import Payoff

_FIRST = np.concatenate([np.arange(0, 4, 0.0625), np.arange(4, 8, 0.25), np.arange(8, 34, 2)])
_APART = 2e-15  # relative: closer nodes are one
_LEAST = 1e-100  # so that the slope of a chord cannot overflow
_MOST_ASKED = 2_000  # beliefs that become nodes
_COARSEST = 24  # nodes
_ROUNDS = 30
_CELLS_IN_A_STEP = 2
_MOST_PIECES = 8
_ROOM = 0.08  # of an interval's width, on either side


@dataclass(frozen=True, eq=False)
class Grid:
    """Nodes, with a guess at the choice, the value and the line at each."""

    nodes: Floats
    choices: Indices
    values: Floats
    lines: Floats


def first_grid(
    member: Member, nodes: Floats, negligible: float, most: float, continuation: Sequence[tuple[float, float]] = ()
) -> Grid:
    """At most so many nodes, close enough to resolve a step where continuing matters, as in `continuation` if given."""
    experiment = most_informative(member)
    step = max(2 * np.sqrt(member.hellinger[experiment]), 1e-15)  # in the log-odds
    while True:
        values, going = neighbour_solution(member, nodes, experiment)
        if continuation:
            going = np.searchsorted(np.ravel(continuation), nodes) % 2 == 1
            going[[0, -1]] = False
        # An interval narrower than a cell shows only once the cells around its kink are cut.
        kinks = np.isin(nodes, member.payoff.kinks) & (nodes > 0) & (nodes < 1)
        near = _surroundings(nodes, kinks | (going & (values - member.payoff.never > negligible)))
        pieces = np.where(near, np.ceil(np.diff(log_odds(nodes)) * _CELLS_IN_A_STEP / step), 1).clip(1, _MOST_PIECES)
        finer = merged(nodes, cuts(nodes, pieces.astype(np.intp))) if pieces.sum() < most else nodes
        if len(finer) == len(nodes):
            return Grid(nodes, np.where(going, experiment, STOP), member.payoff(nodes), member.payoff.lines(nodes))
        nodes = finer


def most_informative(member: Member) -> int:
    """The experiment that tells most for its cost and its delay."""
    delay = member.leak * max(member.payoff.greatest - member.payoff.stake / 2, 0)
    return int((member.hellinger / (member.costs + delay + 1e-300)).argmax())


def fixed_nodes(payoff: Payoff, at: Floats) -> Floats:
    """The nodes of every grid: the ends, the kinks of the payoff, and the beliefs asked for unless those are many."""
    inner = np.append(payoff.kinks, at if len(at) <= _MOST_ASKED else [])
    return np.unique(np.append([0.0, 1.0], inner[inner > _LEAST]))


def coarse_nodes(fixed: Floats) -> Floats:
    """A coarse grid around the fixed nodes."""
    return merged(fixed, expit(np.concatenate([-_FIRST, _FIRST])))


def merged(nodes: Floats, more: Floats) -> Floats:
    """The nodes, with those of `more` that are not all but equal to one of them."""
    more = np.unique(more[(more > 0) & (more < 1)])
    place = np.searchsorted(nodes, more)
    apart = np.minimum(nodes[place] - more, more - nodes[place - 1]) > _APART * more
    return np.insert(nodes, place[apart], more[apart])


def log_odds(nodes: Floats) -> Floats:
    """The log-odds of the nodes; the two ends get those of their neighbours, so that their cells are never cut."""
    inner: Floats = logit(nodes[1:-1])
    return np.concatenate([inner[:1], inner, inner[-1:]])


def cuts(nodes: Floats, pieces: Indices) -> Floats:
    """The beliefs that cut each cell into so many pieces, equal in the log-odds."""
    odds = log_odds(nodes)
    cell = np.repeat(np.arange(len(pieces)), pieces - 1)
    place = np.arange(1, len(cell) + 1) - np.repeat(np.cumsum(pieces - 1) - (pieces - 1), pieces - 1)
    beliefs: Floats = expit(odds[cell] + np.diff(odds)[cell] * place / pieces[cell])
    return beliefs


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
    return _solve(nodes, member.discount * variance, member.payoff(nodes), member.leak, member.costs[experiment])


def _solve(nodes: Floats, variance: Floats, payoff: Floats, leak: float, cost: float) -> tuple[Floats, Flags]:
    """min(v − G, leak·v + cost − ½·variance·v″) = 0, by policy iteration from the solution on half the nodes."""
    going = np.ones(len(nodes) - 2, dtype=bool)
    if len(nodes) > _COARSEST:
        half = np.append(np.arange(0, len(nodes) - 1, 2), len(nodes) - 1)
        _, coarse = _solve(nodes[half], variance[half], payoff[half], leak, cost)
        going = np.interp(nodes[1:-1], nodes[half], coarse) > 0.75
    widths = np.diff(nodes)
    intensity = variance[1:-1] / (widths[:-1] + widths[1:])
    down, up = intensity / widths[:-1], intensity / widths[1:]
    total = np.maximum(leak + down + up, 1e-140 * cost)
    down, up, paid = down / total, up / total, cost / total
    for _ in range(_ROUNDS):
        rhs = payoff.copy()
        rhs[1:-1][going] = -paid[going]
        values = dgtsv(np.append(-down * going, 0), np.ones(len(nodes)), np.append(0, -up * going), rhs)[3]
        before, going = going, down * values[:-2] + up * values[2:] - paid > payoff[1:-1]
        if np.array_equal(before, going):
            break
    return values, np.pad(going, 1)
