"""Nodes on either side of the kinks of the value.

With finitely many outcomes the value is piecewise linear. It has a kink wherever the choice changes, and at every
belief from which the policy's experiment leads to a kink. A grid with a close pair of nodes around each has almost no
error. Symmetric coins have finitely many. Otherwise they shrink with the chance of the path to where they began.
"""

import numpy as np
from scipy.special import expit, logit

from numeric.arrays import Floats, Indices
from numeric.discrete.proof.bellman import STOP, posteriors
from numeric.discrete.proof.member import Member
from numeric.discrete.search.lattice import step_lengths

_SAME = 1e-11  # in the log-odds: paths that end this close are one


def traced_kinks(
    member: Member, nodes: Floats, choices: Indices, pairs: Floats, bends: Floats, negligible: float, most: float
) -> Floats | None:
    """The `pairs` of beliefs around some kinks, and those around the kinks that lead to them; None if past `most`.

    `bends` are the kinks' changes of slope. A kink is left out if its cell cannot lose `negligible` by it.
    """
    used = np.unique(choices[choices != STOP])
    steps = step_lengths(member.q0[used], member.q1[used])
    rows, outcomes = np.nonzero(steps)
    experiment, step = used[rows, None], steps[rows, outcomes, None]
    q0, q1 = (member.discount * table[experiment, outcomes[:, None]] for table in (member.q0, member.q1))
    idle = member.discount * np.where(member.q0 == member.q1, member.q0, 0).sum(axis=1)
    q0, q1 = q0 / (1 - idle[experiment]), q1 / (1 - idle[experiment])
    odds, widths = logit(nodes), np.diff(nodes)
    low, high = logit(pairs)
    found: dict[float, list[float]] = {}
    met: set[float] = set()
    for _ in range(int(most)):
        keys, first, same = np.unique(np.rint((low + high) / _SAME), return_index=True, return_inverse=True)
        low, high, bends = low[first], high[first], np.bincount(same, bends).astype(float)
        matters = bends * widths[np.searchsorted(odds, low) - 1] > negligible
        known = len(found)
        met.update(keys.tolist())
        found.update(zip(keys[matters].tolist(), np.column_stack([low, high])[matters].tolist(), strict=True))
        if not matters.any() or len(met) == known:
            beliefs: Floats = expit(np.ravel(list(found.values())))
            return beliefs
        if 2 * len(found) + matters.sum() * len(step) > most:
            break
        # Going back a step is going forward with the hypotheses swapped.
        low, high = low[matters], high[matters]
        bends = posteriors(q1, q0, expit(low))[0] * bends[matters]
        low, high = low - step, high - step
        cell = np.searchsorted(odds, low) - 1
        leads = (choices[cell] == experiment) | (choices[cell + 1] == experiment)
        low, high, bends = low[leads], high[leads], bends[leads]
    return None
