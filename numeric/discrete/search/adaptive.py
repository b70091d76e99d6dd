"""The fast solver: policy iteration on ever finer grids, each placed by the one before and certified on its own."""

from collections.abc import Iterator

import numpy as np

from numeric.arrays import Floats, Indices, runs
from numeric.discrete.budget import Budget
from numeric.discrete.goal import Goal, Pace
from numeric.discrete.proof.certificate import allowance, certify
from numeric.discrete.proof.grid import STOP, cells_of
from numeric.discrete.proof.member import Member
from numeric.discrete.search.nodes import first_nodes, fixed_nodes
from numeric.discrete.search.policy_iteration import GridPolicy, best_policy, controller_lines
from numeric.discrete.search.refine import Lattice, Refinement
from numeric.discrete.search.warm_start import first_grid
from numeric.discrete.stage import Stage

_MARGIN = 0.04  # of the gap allowed, spread over 1/(1 − ρ) experiments
_FIRST_GAP = 1e-4  # of the greatest payoff: no first grid does better


def search(member: Member, goal: Goal, budget: Budget) -> Iterator[Stage]:
    """Ever closer bounds, for as long as the caller asks for them. `Undecided` tells why there are no more."""
    fixed = fixed_nodes(member.payoff, goal.at)
    nodes, choices = first_grid(member, first_nodes(fixed), goal.everywhere / 10, budget.nodes / 2)
    values, lines = member.payoff(nodes), member.payoff.lines(nodes)
    allowed = min(goal.everywhere, _FIRST_GAP * member.payoff.greatest)
    pace = Pace(goal, budget)
    laid: list[Lattice] = []
    while True:
        margin = max(2.5 * allowance(member), _MARGIN * allowed * member.leak)
        policy = best_policy(member, nodes, choices, values, margin, budget)
        lines = controller_lines(member, policy, lines, margin, budget)
        bounds = certify(member, nodes, policy.choices, policy.values, lines)
        yield Stage(bounds, _without_idling(member, policy), policy.advantage)

        floor = 7 * allowance(member) * (policy.experiments_expected.max() + 1)
        aims = pace.next_gaps(bounds, floor)
        allowed = aims.min()
        refinement = Refinement(member, policy, bounds, laid)
        refinement.ask_everywhere(aims[-1])
        refinement.ask_at(goal.at, aims[:-1])
        finer = refinement.nodes(fixed, budget)
        choices = _carried_over(policy, finer)
        values = np.interp(finer, nodes, policy.values)
        lines = np.array([np.interp(finer, nodes, row) for row in lines])
        nodes = finer
        del policy, refinement  # their factorisations would double the memory of the next grid


def _carried_over(policy: GridPolicy, nodes: Floats) -> Indices:
    """The same policy on a finer grid."""
    experiments = policy.experiments[cells_of(policy.nodes, nodes).clip(1, len(policy.nodes) - 2)]
    going = np.interp(nodes, policy.nodes, policy.advantage) > 0
    return np.where(going & (nodes > 0) & (nodes < 1), experiments, STOP)


def _without_idling(member: Member, policy: GridPolicy) -> Indices:
    """The choices, less the intervals that hold no kink of the payoff: only the margin makes those worth waiting in."""
    choices, kinks = policy.choices.copy(), member.payoff.kinks
    for start, end in runs(choices != STOP):
        if not ((kinks >= policy.nodes[start - 1]) & (kinks <= policy.nodes[end])).any():
            choices[start:end] = STOP
    return choices
