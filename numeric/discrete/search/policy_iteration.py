"""The problem on one grid, solved by policy iteration.

Each experiment earns a small margin in the chord chain, and pays it in the controller. The solutions then satisfy the
certificate's inequalities with room for rounding and for inexact solves, and the margin costs only its sum over the
experiments that are really run, where an error would be divided by 1 − ρ.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from numeric.arrays import Floats, Indices
from numeric.discrete.budget import Budget
from numeric.discrete.proof.certificate import allowance
from numeric.discrete.proof.grid import STOP
from numeric.discrete.proof.member import Member
from numeric.discrete.proof.screen import screened_best
from numeric.discrete.search.chain import Chain, chord_chain
from numeric.discrete.search.leaps import LEAPS, leap

_ROUNDS = 60
_FEW = 8  # experiments: so few are all tried in every round
_FORCING = 0.02  # a round solves only until this share of its residual is left


@dataclass(frozen=True, eq=False)
class GridPolicy:
    """The best policy of the chord chain, and its values."""

    chain: Chain
    choices: Indices
    values: Floats
    experiments: Indices  # the best at each node, also where it is better to stop
    advantage: Floats  # of running that experiment, over stopping

    @property
    def nodes(self) -> Floats:
        return self.chain.moves.nodes

    @cached_property
    def experiments_expected(self) -> Floats:
        """The discounted number of experiments from each node, roughly."""
        return self.chain.worth(np.zeros(len(self.values)), reward=1, residual=0.3).clip(min=0)


def best_policy(
    member: Member, nodes: Floats, choices: Indices, values: Floats, margin: float, budget: Budget
) -> GridPolicy:
    """Improve `choices`, whose worth is near `values`, until no change gains half the margin.

    Of many experiments only those in use are tried, until they are settled; then all are, and those that gain join.
    """
    payoff = member.payoff(nodes)
    everything = np.arange(len(member.q0))
    tried = np.unique(choices.clip(min=0)) if len(everything) > _FEW else everything
    chain = chord_chain(member, nodes, choices, budget)
    for turn in range(_ROUNDS):
        budget.check()
        before = values
        values = chain.worth(payoff, reward=margin, start=before, residual=margin / 4, share=_FORCING)
        experiments, going_on = _greedy(member, tried, nodes, values, margin)
        if (going_on - values).max() <= margin / 2 and len(tried) < len(everything):
            experiments, going_on = _greedy(member, everything, nodes, values, margin)
            tried = np.union1d(tried, experiments[going_on - values > margin / 2])
        gain = np.maximum(going_on, payoff) - values
        if np.abs(gain).max() <= margin / 2:
            break
        better = gain - chain.defect(values, margin) > margin / 8
        improved = np.where(better, np.where(going_on > payoff, experiments, STOP), choices)
        if turn < LEAPS:
            improved = leap(member, nodes, choices, improved, experiments, going_on - payoff)
        if not np.array_equal(improved, choices):
            choices, chain = improved, chord_chain(member, nodes, improved, budget)
        elif np.array_equal(values, before):
            break
    return GridPolicy(chain, choices, values, experiments, going_on - payoff)


def _greedy(member: Member, tried: Indices, nodes: Floats, values: Floats, margin: float) -> tuple[Indices, Floats]:
    """The best of the tried experiments at each node, and the worth of running it."""
    options = member if len(tried) == len(member.q0) else member.only(tried)
    expectation, best = screened_best(options, nodes, values, nodes, allowance(member))
    going_on = member.discount * expectation + margin
    going_on[[0, -1]] = values[[0, -1]] - margin  # the ends are final
    return tried[best], going_on


def controller_lines(member: Member, policy: GridPolicy, guess: Floats, margin: float, budget: Budget) -> Floats:
    """What the controller of a grid policy is worth from each node, at beliefs 0 and 1."""
    step = policy.chain.moves
    lines = member.payoff.lines(policy.nodes)
    for belief, chances in enumerate((step.q1, step.q0)):
        budget.check()
        chain = Chain(step, chances, member.discount, budget)
        lines[belief] = chain.worth(lines[belief], reward=-margin, start=guess[belief], residual=margin / 2)
    return lines
