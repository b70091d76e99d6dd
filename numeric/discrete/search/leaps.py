"""Newton's method for the ends of a continuation interval, where they are many steps of the belief off.

Near an end, v − G is a parabola whose curvature is known, and which should touch zero. Plain policy improvement cuts an
interval that is too wide at the parabola's far root, and so overshoots; it then widens it by one step a round.
"""

import numpy as np

from numeric.arrays import Floats, Indices, runs
from numeric.discrete.proof.grid import STOP, posteriors
from numeric.discrete.proof.member import Member

LEAPS = 20  # rounds; after them every round is a true improvement, so the iteration cannot cycle
_DAMPING = 0.85


def leap(
    member: Member, nodes: Floats, choices: Indices, improved: Indices, experiments: Indices, advantage: Floats
) -> Indices:
    """The improved choices, with the ends of the intervals moved to where the value is likely to paste smoothly."""
    leapt = improved.copy()
    wait = member.leak * member.payoff(nodes)
    for start, end in runs(choices != STOP):
        for edge, side in ((start - 1, -1), (end, 1)):
            if 0 < 2 * wait[edge] < advantage[edge]:
                belief = nodes[edge]
                reach = _DAMPING * _step(member, experiments[edge], belief) * advantage[edge] / wait[edge]
                reach = min(reach, nodes[end] - nodes[start - 1], belief * (1 - belief) / 2)
                low, high = np.searchsorted(nodes, sorted([belief, belief + side * reach]))
                leapt[max(low, 1) : high] = experiments[edge]
    for start, end in runs((choices != STOP) & (improved == STOP)):
        lowest = start + int((advantage[start:end] / np.maximum(wait[start:end], 1e-300)).argmin())
        if advantage[lowest] < -3 * wait[lowest]:
            if improved[start - 1] != STOP:
                leapt[start:lowest] = choices[start:lowest]
            if improved[end] != STOP:
                leapt[lowest + 1 : end] = choices[lowest + 1 : end]
    return leapt


def _step(member: Member, experiment: int, belief: float) -> float:
    """The length of a step, as the mean square of the belief's move over its mean size."""
    chance, posterior = posteriors(member.q0[experiment], member.q1[experiment], np.array(belief))
    move = np.abs(posterior - belief)
    return float(chance @ move**2 / max(chance @ move, 1e-300))
