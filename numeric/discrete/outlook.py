"""What following the policy leads to: how many experiments, and which action. These are estimates from the grid.

The chord chain is the belief process of a slightly sharper experiment, so Bayes' rule holds for it: what happens at
belief δ′, on the way from δ, is δ′/δ times as likely under θ0 as it is overall, and (1−δ′)/(1−δ) times under θ1.
"""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace
from itertools import chain

import numpy as np

from numeric.arrays import Floats, Indices
from numeric.discrete.proof.bellman import STOP, cells_of
from numeric.discrete.proof.member import Member
from numeric.discrete.search.chain import Chain, Moves, chord_chain, moves, thinned
from numeric.model.problem import NEVER

_UNSEEN = 1e-9  # a smaller chance is left out


@dataclass(frozen=True)
class Prospect:
    """Under one hypothesis: the expected number of experiments, and the chance of each action that can be reached."""

    experiments: float
    actions: dict[str, float]


@dataclass(frozen=True)
class Outlook:
    """From one belief: the expected number of experiments, and the prospects under θ0 and θ1."""

    experiments: float
    under_theta0: Prospect
    under_theta1: Prospect


def outlook(member: Member, nodes: Floats, choices: Indices, later: Iterable[Indices] | None, belief: float) -> Outlook:
    """The outlook of making these choices for ever, or else once, and then each of the `later` ones."""
    start = _start(nodes, belief)
    if not start[choices != STOP].any():
        at_once = Prospect(0.0, {member.payoff.names[int(member.payoff.piece(np.array(belief)))]: 1.0})
        return Outlook(0.0, at_once, at_once)
    # Bayes' rule would magnify the error of the solve near the ends, so each hypothesis has a chain of its own.
    weights = nodes, 1 - nodes
    starts = [start * each / (start @ each) for each in weights]
    member = thinned(member, nodes, 1_000_000)
    step = moves(member, nodes, choices)
    if later is None:
        ends = [_for_ever(member, step, *each) for each in zip(starts, weights, strict=True)]
    else:
        ends = _step_by_step(chain([step], (moves(member, nodes, each) for each in later)), starts, weights)
    under0, under1 = (_prospect(member, nodes, *each) for each in ends)
    return Outlook(belief * under0.experiments + (1 - belief) * under1.experiments, under0, under1)


def usage(member: Member, nodes: Floats, choices: Indices, values: Floats, belief: float) -> dict[str, float]:
    """Each experiment's share of those run from this belief, each weighted by its discount and by what a step costs."""
    walk = chord_chain(thinned(member, nodes), nodes, choices)
    going = walk.moves.going
    visits = walk.visits(_start(nodes, belief), residual=1e-3)[going]
    counts = np.bincount(choices[going], visits * (member.leak * values[going] + walk.moves.costs))
    return {member.names[index]: float(counts[index] / counts.sum()) for index in np.flatnonzero(counts)}


def _start(nodes: Floats, belief: float) -> Floats:
    """The belief, as a distribution on the two nodes around it."""
    cell = int(cells_of(nodes, np.array(belief)))
    start = np.zeros(len(nodes))
    start[cell + 1] = (belief - nodes[cell]) / (nodes[cell + 1] - nodes[cell])
    start[cell] = 1 - start[cell + 1]
    return start


def _for_ever(member: Member, step: Moves, start: Floats, weights: Floats) -> tuple[Floats, float, float]:
    """Given the hypothesis whose chance at each node is `weights`: where one stops, how late, and how often never."""
    step, chance = _given(step, weights)
    ended = Chain(step, chance, 1.0).visits(start, residual=1e-11)
    experiments = float(ended[step.going].sum())
    endless = _endless(member, step, chance * ended[step.going])
    ended[step.going] = 0
    ended[[0, -1]] -= endless
    return ended, experiments, float(endless.sum())


def _step_by_step(
    steps: Iterable[Moves], starts: list[Floats], weights: tuple[Floats, Floats]
) -> list[tuple[Floats, float, float]]:
    """The same for a policy with a horizon, under both hypotheses."""
    running, ended, experiments = np.array(starts), np.zeros((2, len(starts[0]))), np.zeros(2)
    for step in steps:
        flow = running[:, step.going]
        running[:, step.going] = 0
        ended += running
        experiments += flow.sum(axis=1)
        for hypothesis, (given, chance) in enumerate(_given(step, each) for each in weights):
            running[hypothesis] = given.matrix(chance).T @ flow[hypothesis]
        if running.sum() < _UNSEEN**2:
            break
    return [(*each, 0.0) for each in zip(ended + running, experiments.tolist(), strict=True)]


def _prospect(member: Member, nodes: Floats, ended: Floats, experiments: float, endless: float) -> Prospect:
    payoff = member.payoff
    chances = dict(zip(payoff.names, np.bincount(payoff.piece(nodes), ended, len(payoff.names)).tolist(), strict=True))
    chances[NEVER] = chances.get(NEVER, 0.0) + endless
    actions = {name: min(chance, 1.0) for name, chance in chances.items() if chance > _UNSEEN}
    return Prospect(math.inf if endless > _UNSEEN else experiments, actions)


def _given(step: Moves, weights: Floats) -> tuple[Moves, Floats]:
    """The moves of the chord chain given the hypothesis, and the chances of their outcomes."""
    left, right = (1 - step.weight) * weights[step.cell], step.weight * weights[step.cell + 1]
    both = left + right
    weight = np.divide(right, both, out=np.zeros(both.shape), where=both > 0)
    return replace(step, weight=weight), step.q0 if weights[-1] else step.q1


def _endless(member: Member, step: Moves, flow: Floats) -> Floats:
    """The chances of drifting to belief 0 and to belief 1, where no action is worth taking: one never stops."""
    last = len(step.nodes) - 2
    to_zero = (flow * (1 - step.weight))[(step.cell == 0) & (step.q0 > 0)].sum()
    to_one = (flow * step.weight)[(step.cell == last) & (step.q1 > 0)].sum()
    return np.where(member.payoff(np.array([0.0, 1.0])) > member.payoff.never, 0, [to_zero, to_one])
