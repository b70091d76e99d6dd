"""Nodes on either side of the kinks of the value.

With finitely many outcomes the value is piecewise linear. It has a kink wherever the choice changes, and at every
belief from which the policy's experiment leads to a kink. A grid with a close pair of nodes around each has almost no
error. Symmetric coins have finitely many. Otherwise they shrink with the chance of the path to where they began.
"""

import numpy as np
from scipy.special import expit, logit

from numeric.arrays import Floats
from numeric.discrete.proof.bellman import STOP, posteriors
from numeric.discrete.proof.member import Member
from numeric.discrete.search.lattice import common_step, step_lengths
from numeric.discrete.search.policy_iteration import Candidate

_SAME = 1e-11  # in the log-odds: paths that end this close are one


def traced_kinks(
    member: Member, policy: Candidate, pairs: Floats, bends: Floats, gap: float, most: float
) -> tuple[Floats, float] | None:
    """The `pairs` of beliefs around some kinks, and those around the kinks that lead to them; None if past `most`.

    `bends` are the kinks' changes of slope. A kink is left out if it adds little to `gap`, and the second result is
    the share of the bends that ends so.
    """
    nodes, choices, mean_steps = policy.nodes, policy.choices, policy.mean_steps.max()
    used = np.unique(choices[choices != STOP])
    steps = step_lengths(member.q0[used], member.q1[used])
    odds, widths = logit(nodes), np.diff(nodes)
    low, high = logit(pairs)
    if spacing := common_step(steps):
        # Every kink is a whole number of spacings from one of these, and paths return to it again and again.
        first, last = odds[1:-1][choices[1:-1] != STOP][[0, -1]]
        count = (last - first) // spacing + 3
        _, apart = np.unique(np.rint(np.array([low, high]) % spacing / _SAME), return_index=True, axis=1)
        if 2 * len(apart) * count <= most:
            shifts = spacing * ((first - low[apart, None]) // spacing + np.arange(count))
            return np.append(pairs, expit([low[apart, None] + shifts, high[apart, None] + shifts])), 0.0
    elif pairs.size * mean_steps**1.5 > most:  # so many beliefs lie on the paths of an average length alone
        return None
    rows, outcomes = np.nonzero(steps)
    experiment, step = used[rows, None], steps[rows, outcomes, None]
    idle = member.discount * np.where(member.q0 == member.q1, member.q0, 0).sum(axis=1)[experiment]
    q0, q1 = (member.discount * table[experiment, outcomes[:, None]] / (1 - idle) for table in (member.q0, member.q1))
    found: dict[float, tuple[float, float]] = {}
    whole, lost, negligible = bends.sum() + 1e-300, 0.0, gap / 2 / np.sqrt(1 + mean_steps)
    for _ in range(int(most)):
        keys, first, same = np.unique(np.rint((low + high) / _SAME), return_index=True, return_inverse=True)
        low, high, bends = low[first], high[first], np.bincount(same, bends).astype(float)
        matters = bends * widths[np.searchsorted(odds, low) - 1] > negligible
        low, high, lost = low[matters], high[matters], lost + bends[~matters].sum()
        found.update(zip(keys[matters].tolist(), zip(low.tolist(), high.tolist(), strict=True), strict=True))
        if not len(low):
            return expit(np.ravel(list(found.values()))), lost / whole
        if 2 * len(found) + len(low) * len(step) > most:
            break
        # Going back a step is going forward with the hypotheses swapped.
        bends = posteriors(q1, q0, expit(low))[0] * bends[matters]
        low, high = low - step, high - step
        cell = np.searchsorted(odds, low) - 1
        leads = (choices[cell] == experiment) | (choices[cell + 1] == experiment)
        low, high, bends = low[leads], high[leads], bends[leads]
    return None
