"""Grids are built and refined in the log-odds, in which the steps of the belief have one length everywhere."""

import numpy as np
from scipy.special import expit, logit

from numeric.arrays import Floats, Indices
from numeric.discrete.proof.payoff import Payoff

_FIRST = np.concatenate([np.arange(0, 4, 0.0625), np.arange(4, 8, 0.25), np.arange(8, 34, 2)])
_APART = 2e-15  # relative: closer nodes are one
_LEAST = 1e-100  # so that the slope of a chord cannot overflow
_MOST_ASKED = 2_000  # beliefs that become nodes


def fixed_nodes(payoff: Payoff, at: Floats) -> Floats:
    """The nodes of every grid: the ends, the kinks of the payoff, and the beliefs asked for unless those are many."""
    inner = np.append(payoff.kinks, at if len(at) <= _MOST_ASKED else [])
    return np.unique(np.append([0.0, 1.0], inner[inner > _LEAST]))


def first_nodes(fixed: Floats) -> Floats:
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
