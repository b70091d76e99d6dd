"""What following the policy leads to: how many experiments, and which action. These are estimates from the grid.

The chord chain is the belief process of a slightly sharper experiment, so Bayes' rule holds for it: what happens at
belief δ′, on the way from δ, is δ′/δ times as likely under θ0 as it is overall, and (1−δ′)/(1−δ) times under θ1.
"""

import math
from dataclasses import dataclass, replace

import numpy as np

from numeric.arrays import Floats
from numeric.discrete.proof.grid import STOP, Moves, cells_of, moves
from numeric.discrete.proof.member import Member
from numeric.discrete.search.chain import Chain, chord_chain
from numeric.discrete.stage import Stage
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


def outlook(member: Member, stage: Stage, belief: float) -> Outlook:
    nodes = stage.bounds.nodes
    start = _start(nodes, belief)
    if not start[stage.choices != STOP].any():
        at_once = Prospect(0.0, {member.payoff.names[int(member.payoff.piece(np.array(belief)))]: 1.0})
        return Outlook(0.0, at_once, at_once)
    # Bayes' rule would magnify the error of the solve near the ends, so each hypothesis has a chain of its own.
    under0, under1 = (
        _prospect(member, stage, start * weights / (start @ weights), weights) for weights in (nodes, 1 - nodes)
    )
    return Outlook(belief * under0.experiments + (1 - belief) * under1.experiments, under0, under1)


def usage(member: Member, stage: Stage, belief: float) -> dict[str, float]:
    """Each experiment's share of those run from this belief, each weighted by its discount and the value at stake."""
    chain = chord_chain(member, stage.bounds.nodes, stage.choices)
    going = chain.moves.going
    visits = chain.visits(_start(stage.bounds.nodes, belief), residual=1e-3)[going]
    counts = np.bincount(stage.choices[going], visits * stage.bounds(stage.bounds.nodes[going])[0])
    return {member.names[index]: float(counts[index] / counts.sum()) for index in np.flatnonzero(counts)}


def _start(nodes: Floats, belief: float) -> Floats:
    """The belief, as a distribution on the two nodes around it."""
    cell = int(cells_of(nodes, np.array(belief)))
    start = np.zeros(len(nodes))
    start[cell + 1] = (belief - nodes[cell]) / (nodes[cell + 1] - nodes[cell])
    start[cell] = 1 - start[cell + 1]
    return start


def _prospect(member: Member, stage: Stage, start: Floats, weights: Floats) -> Prospect:
    """The prospect under the hypothesis whose probability at each node is `weights`."""
    nodes = stage.bounds.nodes
    if stage.schedule is None:
        step, chance = _given(moves(member, nodes, stage.choices), weights)
        ended = Chain(step, chance, 1.0).visits(start, residual=1e-11)
        experiments = ended[step.going].sum()
        endless = _endless(member, step, chance * ended[step.going])
        ended[step.going] = 0
        ended[[0, -1]] -= endless
    else:
        ended, experiments, endless, running = np.zeros(len(nodes)), 0.0, np.zeros(2), start
        for choices, lengths in stage.schedule:
            step, chance = _given(moves(member, nodes, np.repeat(choices, lengths)), weights)
            ended += np.where(np.repeat(choices, lengths) == STOP, running, 0)
            experiments += running[step.going].sum()
            running = step.matrix(chance).T @ running[step.going]
        ended += running
    payoff = member.payoff
    chances = dict(zip(payoff.names, np.bincount(payoff.piece(nodes), ended, len(payoff.names)).tolist(), strict=True))
    chances[NEVER] = chances.get(NEVER, 0.0) + float(endless.sum())
    actions = {name: min(chance, 1.0) for name, chance in chances.items() if chance > _UNSEEN}
    return Prospect(math.inf if endless.sum() > _UNSEEN else float(experiments), actions)


def _given(step: Moves, weights: Floats) -> tuple[Moves, Floats]:
    """The moves of the chord chain given the hypothesis, and the chances of their outcomes."""
    left, right = (1 - step.weight) * weights[step.cell], step.weight * weights[step.cell + 1]
    both = left + right
    weight = np.divide(right, both, out=np.zeros(both.shape), where=both > 0)
    return replace(step, weight=weight), step.q0 if weights[-1] else step.q1


def _endless(member: Member, step: Moves, flow: Floats) -> Floats:
    """The chances of drifting to belief 0 and to belief 1, where nothing pays: one then experiments for ever."""
    last = len(step.nodes) - 2
    to_zero = (flow * (1 - step.weight))[(step.cell == 0) & (step.q0 > 0)].sum()
    to_one = (flow * step.weight)[(step.cell == last) & (step.q1 > 0)].sum()
    return np.where(member.payoff(np.array([0.0, 1.0])) > 0, 0, [to_zero, to_one])
