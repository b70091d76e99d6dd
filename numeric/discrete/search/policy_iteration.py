"""The problem on one grid, solved by policy iteration.

Each experiment earns a small margin in the chain of the values, and pays it in those of the lines. The solutions then
pass the certificate's tests with room for rounding and for inexact solves. The margin costs only its sum over the
experiments that are really run, where an error would be multiplied by the most that could be.

A distribution may have too many cells for a matrix. A chain with fewer then corrects the smooth part of the error, and
plain backups with all of them settle the rest.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from numeric.arrays import Floats, Indices, runs
from numeric.discrete.proof.bellman import STOP, allowance, backup_lines, cells_of, posteriors, screened_backup
from numeric.discrete.proof.member import Member
from numeric.discrete.search.chain import Chain, Moves, chord_chain, moves, thinned
from numeric.discrete.search.grid import Grid
from numeric.discrete.search.termination import ROUNDING, Budget
from numeric.errors import Undecided

NEWTON_ROUNDS = 20  # after them every round is a true improvement, so the iteration cannot cycle
_ROUNDS = 60
_FEW = 8  # experiments: so few are all tried in every round
_FORCING = 0.02  # a round solves only until this share of its residual is left
_DAMPING = 0.85


@dataclass(frozen=True, eq=False)
class Candidate(Grid):
    """A grid with the best policy of its chain, and that policy's values and lines."""

    chain: Chain
    experiments: Indices  # the best at each node, also where it is better to stop
    advantage: Floats  # of running that experiment, over stopping

    @cached_property
    def mean_steps(self) -> Floats:
        """The discounted number of experiments from each node, roughly."""
        return self.chain.worth(np.zeros(len(self.values)), reward=1, residual=0.3).clip(min=0)

    def carried_to(self, nodes: Floats) -> Grid:
        """The same solution, as the guess on a finer grid."""
        experiments = self.experiments[cells_of(self.nodes, nodes).clip(1, len(self.nodes) - 2)]
        going = (np.interp(nodes, self.nodes, self.advantage) > 0) & (nodes > 0) & (nodes < 1)
        values, *lines = (np.interp(nodes, self.nodes, row) for row in (self.values, *self.lines))
        return Grid(nodes, np.where(going, experiments, STOP), values, np.array(lines))

    def without_idling(self, kinks: Floats) -> Indices:
        """The choices, less the intervals that hold no kink of the payoff: only the margin pays for waiting there."""
        choices = self.choices.copy()
        for start, end in runs(choices != STOP):
            if not ((kinks >= self.nodes[start - 1]) & (kinks <= self.nodes[end])).any():
                choices[start:end] = STOP
        return choices


def policy_iteration(member: Member, grid: Grid, gap: float, steps: float, budget: Budget) -> Candidate:
    """Improve the grid's guess, closely enough for bounds `gap` apart if the policy takes about so many steps.

    Of many experiments only those in use are tried, until they are settled; then all are, and those that gain join.
    """
    stronger, nodes, choices, values = member.stronger, grid.nodes, grid.choices, grid.values
    rough, rounding = thinned(stronger, nodes), allowance(member)
    most_steps = member.most_steps if rough is stronger else min(steps / 2, member.most_steps)  # rounds are dear
    slack = max(0.02 * gap / most_steps, min(rounding, 0.1 * gap / steps), rounding / 3)
    margin = rounding + slack
    if not member.leak and 2 * margin > member.costs.min():
        raise Undecided(ROUNDING)
    payoff = member.payoff(nodes)
    # Without a discount, a policy that repeats a useless experiment has no worth to solve for.
    useful = np.flatnonzero((stronger.hellinger > 0) | (member.leak > 0) | (not stronger.hellinger.any()))
    tried = np.unique(choices.clip(min=useful[0])) if len(useful) > _FEW else useful
    chain = chord_chain(rough, nodes, choices, budget)
    going_on = values if rough is stronger else _greedy(stronger, tried, nodes, values, margin)[1]
    for turn in range(_ROUNDS):
        budget.check()
        before, reward = values, margin - chain.moves.costs
        if rough is not stronger:
            values = np.maximum(payoff, going_on)
            reward = chain.reward_for(values, _greedy(stronger, tried, nodes, values, margin)[1])
        values = chain.worth(payoff, reward=reward, start=values, residual=slack / 2, share=_FORCING)
        experiments, going_on = _greedy(stronger, tried, nodes, values, margin)
        if (going_on - values).max() <= slack and len(tried) < len(useful):
            experiments, going_on = _greedy(stronger, useful, nodes, values, margin)
            tried = np.union1d(tried, experiments[going_on - values > slack])
        gain = np.maximum(going_on, payoff) - values
        if np.abs(gain).max() <= slack:
            break
        better = gain - chain.defect(values, reward) > slack / 4
        improved = np.where(better, np.where(going_on > payoff, experiments, STOP), choices)
        if turn < NEWTON_ROUNDS:
            improved = newton_step(stronger, nodes, choices, improved, experiments, going_on - payoff)
        if not np.array_equal(improved, choices):
            choices, chain = improved, chord_chain(rough, nodes, improved, budget)
        elif np.array_equal(values, before):
            break
    lines = _lines(member, chain.moves, choices, grid.lines, margin, 0.75 * slack, budget)
    return Candidate(nodes, choices, values, lines, chain, experiments, going_on - payoff)


def _lines(
    member: Member, step: Moves, choices: Indices, guess: Floats, margin: float, residual: float, budget: Budget
) -> Floats:
    """What these choices are worth from each node under θ1 and θ0. `step` has their moves in the stronger member."""
    nodes, rough = step.nodes, thinned(member, step.nodes)
    step, stopped = step if member.stronger is member else moves(rough, nodes, choices), member.payoff.lines(nodes)
    lines, rewards, charge = guess.copy(), [-margin - step.costs] * 2, margin * (choices != STOP)
    chains = (Chain(step, chances, member.discount, budget) for chances in (step.q1, step.q0))
    kept = () if rough is member else tuple(chains)
    for _ in range(_ROUNDS if kept else 1):
        if kept:
            lines = backup_lines(member, nodes, choices, lines) - charge
            ahead = backup_lines(member, nodes, choices, lines) - charge
            if np.abs(ahead - lines).max() <= residual:
                break
            rewards = list(map(Chain.reward_for, kept, lines, ahead))
        for row, chain in enumerate(kept or chains):
            budget.check()
            lines[row] = chain.worth(stopped[row], reward=rewards[row], start=lines[row], residual=residual)
    return lines


def _greedy(member: Member, tried: Indices, nodes: Floats, values: Floats, margin: float) -> tuple[Indices, Floats]:
    """The best of the tried experiments at each node, and the worth of running it."""
    going_on, best = screened_backup(
        member if len(tried) == len(member.q0) else member.only(tried), nodes, values, nodes
    )
    going_on += margin
    going_on[[0, -1]] = values[[0, -1]] - margin  # the ends are final
    return tried[best], going_on


def newton_step(
    member: Member, nodes: Floats, choices: Indices, improved: Indices, experiments: Indices, advantage: Floats
) -> Indices:
    """The improved choices, with the ends of the intervals moved to where the value is likely to paste smoothly.

    Near an end, v − G is a parabola whose curvature is known, and which should touch zero. Plain improvement cuts an
    interval that is too wide at the parabola's far root, and so overshoots; it then widens it by one step a round.
    """
    moved = improved.copy()
    wait = member.leak * member.payoff(nodes) + member.costs[experiments]
    for start, end in runs(choices != STOP):
        for edge, side in ((start - 1, -1), (end, 1)):
            if 0 < 2 * wait[edge] < advantage[edge]:
                belief = nodes[edge]
                reach = _DAMPING * _step(member, experiments[edge], belief) * advantage[edge] / wait[edge]
                reach = min(reach, nodes[end] - nodes[start - 1], belief * (1 - belief) / 2)
                low, high = np.searchsorted(nodes, sorted([belief, belief + side * reach]))
                moved[max(low, 1) : high] = experiments[edge]
    for start, end in runs((choices != STOP) & (improved == STOP)):
        lowest = start + int((advantage[start:end] / np.maximum(wait[start:end], 1e-300)).argmin())
        if advantage[lowest] < -3 * wait[lowest]:
            if improved[start - 1] != STOP:
                moved[start:lowest] = choices[start:lowest]
            if improved[end] != STOP:
                moved[lowest + 1 : end] = choices[lowest + 1 : end]
    return moved


def _step(member: Member, experiment: int, belief: float) -> float:
    """The length of a step, as the mean square of the belief's move over its mean size."""
    chance, posterior = posteriors(member.q0[experiment], member.q1[experiment], np.array(belief))
    move = np.abs(posterior - belief)
    return float(chance @ move**2 / max(chance @ move, 1e-300))
