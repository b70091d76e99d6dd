"""Of thousands of experiments, most are never best. One product of matrices shows that, without losing the bound.

An outcome (q0, q1) is a mass q0 + q1 of the unit outcome (λ, 1−λ). Split between the two nearest of a few fixed λ, it
makes a sharper experiment, under which a convex value has no smaller an expectation. All experiments then share a few
outcomes. Only where the sharper one could beat both stopping and the leader is the experiment itself evaluated.
"""

from functools import lru_cache

import numpy as np

from numeric.arrays import Floats, Indices
from numeric.discrete.proof.grid import best_experiment, posteriors
from numeric.discrete.proof.member import Member

_UNITS = 48
_WORTHWHILE = (8, 400)  # experiments, and outcomes in all
_BLOCK = 1 << 18  # pairs of a belief and an experiment


def screened_best(
    member: Member, nodes: Floats, values: Floats, beliefs: Floats, allowance: float
) -> tuple[Floats, Indices]:
    """As `best_experiment`, but it leaves out those that cannot be better than the one returned, or than stopping."""
    if len(member.q0) < _WORTHWHILE[0] or member.q0.size < _WORTHWHILE[1]:
        return best_experiment(member, nodes, values, beliefs)
    units, masses = _sharpened(member)
    best, choices = np.empty(len(beliefs)), np.empty(len(beliefs), dtype=np.intp)
    batch = max(_BLOCK // len(member.q0), 8)
    for first in range(0, len(beliefs), batch):
        part = slice(first, first + batch)
        chance, posterior = posteriors(units, 1 - units, beliefs[part, None])
        ceilings = (chance * np.interp(posterior, nodes, values)) @ masses
        leaders = ceilings.argmax(axis=1)
        lead = _expectations(member, nodes, values, beliefs[part], leaders)
        with np.errstate(over="ignore"):
            # The rounding of the split and of the product is well within 16 allowances.
            hurdle = np.maximum(lead, member.payoff(beliefs[part]) / member.discount) - 16 * allowance
        contenders = ~(ceilings <= hurdle[:, None])
        contenders[np.arange(len(leaders)), leaders] = True
        places, rivals = np.divmod(np.flatnonzero(contenders), len(member.q0))
        found = _expectations(member, nodes, values, beliefs[part][places], rivals)
        winners = np.lexsort((found, places))[np.cumsum(np.bincount(places)) - 1]
        best[part], choices[part] = found[winners], rivals[winners]
    return best, choices


def _expectations(member: Member, nodes: Floats, values: Floats, beliefs: Floats, experiments: Indices) -> Floats:
    """The expectation of the chords after one experiment at each belief."""
    chance, posterior = posteriors(member.q0[experiments], member.q1[experiments], beliefs[:, None])
    expectations: Floats = (chance * np.interp(posterior, nodes, values)).sum(axis=1)
    return expectations


@lru_cache(maxsize=1)
def _sharpened(member: Member) -> tuple[Floats, Floats]:
    """The fixed λ, and the mass of each in each experiment, as a table of units by experiments."""
    experiment, outcome = np.nonzero(member.q0 + member.q1)
    mass = member.q0[experiment, outcome] + member.q1[experiment, outcome]
    share = member.q0[experiment, outcome] / mass
    units = np.linspace(max(share.min() - 1e-12, 0), min(share.max() + 1e-12, 1), _UNITS)
    left = np.minimum(np.searchsorted(units, share, side="right") - 1, _UNITS - 2)
    onward = mass * (share - units[left]) / (units[left + 1] - units[left])
    count = len(member.q0)
    places = np.append(left * count + experiment, (left + 1) * count + experiment)
    masses = np.bincount(places, np.append(mass - onward, onward), _UNITS * count)
    return units, masses.reshape(_UNITS, count).astype(float, copy=False)
