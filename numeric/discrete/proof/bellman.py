"""One step of the recursion, on a grid of beliefs.

Outcome x has chance p = δ·q0 + (1−δ)·q1 and leads to the belief δ·q0/p. Between nodes a function is read off its chord,
which is the same as moving at random to the two neighbouring nodes in a way that keeps the mean.
"""

from functools import lru_cache

import numpy as np

from numeric.arrays import ROUNDOFF, Floats, Indices
from numeric.discrete.proof.member import Member

STOP = -1  # a choice is this, or the index of an experiment
_TINY = np.finfo(float).tiny
_BLOCK, _SCREEN_BLOCK = 16_000, 1 << 18  # elements worked on at once: they stay in the cache
_SCREEN_FROM = (8, 400)  # experiments, and outcomes in all
_UNITS = 48


def posteriors(q0: Floats, q1: Floats, beliefs: Floats) -> tuple[Floats, Floats]:
    """The chance of each outcome and the belief after it; the arguments broadcast."""
    joint = q0 * beliefs
    chance = joint + q1 * (1 - beliefs)
    return chance, joint / np.maximum(chance, _TINY)


def cells_of(nodes: Floats, beliefs: Floats) -> Indices:
    """The index of the node at the left of each belief; belief 1 belongs to the last cell."""
    return np.minimum(np.searchsorted(nodes, beliefs, side="right") - 1, len(nodes) - 2)


def allowance(member: Member, *values: Floats) -> float:
    """A bound on all rounding in one backup of these values: of the data, the posteriors, the chords and the sums."""
    size = max([member.payoff.scale, *(float(np.abs(array).max()) for array in values)])
    # An experiment that costs more than three times any value fails each test, or passes it, by far.
    size = max(size, min(float(member.costs.max()), 3 * size))
    outcomes = max(len(member.packed[0]), len(member.stronger.packed[0]))
    return (2 * member.rounding + (outcomes + 24) * ROUNDOFF) * size + 1e-300


def backup_lines(member: Member, nodes: Floats, choices: Indices, lines: Floats) -> Floats:
    """The worth of making each node's choice, and then earning the line of a node drawn around the posterior."""
    worth = member.payoff.lines(nodes)
    going = np.flatnonzero(choices != STOP)
    chosen, batch = choices[going], _BLOCK // max(len(going), 1) + 1
    expectation = np.zeros((2, len(going)))
    for start in range(0, member.q0.shape[1], batch):
        q0, q1 = (table[:, start : start + batch].T.take(chosen, axis=1) for table in (member.q0, member.q1))
        _, posterior = posteriors(q0, q1, nodes[going])
        for total, q, row in zip(expectation, (q1, q0), lines, strict=True):
            total += (q * np.interp(posterior, nodes, row)).sum(axis=0)
    worth[:, going] = member.discount * expectation - member.costs[chosen]
    return worth


def backup(member: Member, nodes: Floats, values: Floats, beliefs: Floats) -> tuple[Floats, Indices]:
    """At each belief, the greatest −cost + ρ·E[chords of the values], and the first experiment that attains it."""
    best = np.full(len(beliefs), -np.inf)
    choices = np.zeros(len(beliefs), dtype=np.intp)
    pairs = max(1, _BLOCK // max(len(beliefs), 1))  # of an experiment and an outcome
    batch = max(1, pairs // member.q0.shape[1])
    for first in range(0, len(member.q0), batch):
        rows = slice(first, first + batch)
        q0, q1 = member.q0[rows], member.q1[rows]
        possible = np.flatnonzero((q0 + q1).any(axis=0))
        worth = np.zeros((len(q0), len(beliefs)))
        for start in range(0, len(possible), pairs):
            outcomes = possible[start : start + pairs]
            chance, posterior = posteriors(q0[:, outcomes, None], q1[:, outcomes, None], beliefs)
            worth += (chance * np.interp(posterior, nodes, values)).sum(axis=1)
        worth = member.discount * worth - member.costs[rows, None]
        top = worth.max(axis=0)
        better = top > best
        choices[better] = first + (worth[:, better].argmax(axis=0) if len(q0) > 1 else 0)
        best = np.maximum(best, top)
    return best, choices


def screened_backup(member: Member, nodes: Floats, values: Floats, beliefs: Floats) -> tuple[Floats, Indices]:
    """As `backup`, but it leaves out experiments that cannot be better than the one returned, or than stopping.

    Of thousands of experiments, most are never best. An outcome (q0, q1) is a mass q0 + q1 of the unit outcome
    (λ, 1−λ). Split between the two nearest of a few fixed λ, it makes a stronger experiment. All of those share their
    outcomes, so one product of matrices backs them up. Only where that could win is the experiment itself evaluated.
    """
    if len(member.q0) < _SCREEN_FROM[0] or member.q0.size < _SCREEN_FROM[1]:
        return backup(member, nodes, values, beliefs)
    units, masses = _split_among_units(member)
    room = 16 * allowance(member, values)  # well above the rounding of the split and of the product
    best, choices = np.empty(len(beliefs)), np.empty(len(beliefs), dtype=np.intp)
    batch = max(_SCREEN_BLOCK // member.q0.shape[0] // (member.q0.shape[1] // 32 + 1), 8)
    for first in range(0, len(beliefs), batch):
        part = slice(first, first + batch)
        chance, posterior = posteriors(units, 1 - units, beliefs[part, None])
        ceilings = (member.discount * chance * np.interp(posterior, nodes, values)) @ masses
        if member.costs.any():
            ceilings -= member.costs
        leaders = ceilings.argmax(axis=1)
        lead = _backup_each(member, nodes, values, beliefs[part], leaders)
        contenders = ~(ceilings <= np.maximum(lead, member.payoff(beliefs[part]))[:, None] - room)
        contenders[np.arange(len(leaders)), leaders] = True
        places, rivals = np.divmod(np.flatnonzero(contenders), len(member.q0))
        found = _backup_each(member, nodes, values, beliefs[part][places], rivals)
        winners = np.lexsort((found, places))[np.cumsum(np.bincount(places)) - 1]
        best[part], choices[part] = found[winners], rivals[winners]
    return best, choices


def _backup_each(member: Member, nodes: Floats, values: Floats, beliefs: Floats, experiments: Indices) -> Floats:
    """The worth of one experiment at each belief."""
    chance, posterior = posteriors(member.q0[experiments], member.q1[experiments], beliefs[:, None])
    expectation: Floats = (chance * np.interp(posterior, nodes, values)).sum(axis=1)
    return member.discount * expectation - member.costs[experiments]


@lru_cache(maxsize=1)
def _split_among_units(member: Member) -> tuple[Floats, Floats]:
    """The fixed λ, and the mass of each in each experiment, as a table of units by experiments."""
    experiment, outcome = np.nonzero(member.q0 + member.q1)
    mass = member.q0[experiment, outcome] + member.q1[experiment, outcome]
    share = member.q0[experiment, outcome] / mass
    units = np.linspace(max(share.min() - 1e-12, 0), min(share.max() + 1e-12, 1), _UNITS)
    left = cells_of(units, share)
    onward = mass * (share - units[left]) / (units[left + 1] - units[left])
    count = len(member.q0)
    places = np.append(left * count + experiment, (left + 1) * count + experiment)
    masses = np.bincount(places, np.append(mass - onward, onward), _UNITS * count)
    return units, masses.reshape(_UNITS, count).astype(float, copy=False)
