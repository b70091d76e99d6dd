"""From a member and a goal to the closest bounds that the budget allows."""

import math
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import islice

import numpy as np

from numeric.arrays import Floats
from numeric.discrete.budget import Budget
from numeric.discrete.goal import ROUNDING, Goal
from numeric.discrete.proof.certificate import Bounds, allowance, bounds_from, plain_bounds
from numeric.discrete.proof.dominance import Dominated, undominated
from numeric.discrete.proof.grid import STOP
from numeric.discrete.proof.member import Member
from numeric.discrete.search.adaptive import search
from numeric.discrete.search.nodes import first_nodes, fixed_nodes
from numeric.discrete.search.threads import one_thread
from numeric.discrete.search.value_iteration import value_iteration
from numeric.discrete.stage import Stage
from numeric.errors import Undecided
from numeric.model.problem import Problem
from numeric.model.volatility import volatility
from numeric.progress import Progress

METHODS = ("policy-iteration", "value-iteration")
POLICY_GAP = 2e-4  # of the greatest payoff: bounds this close everywhere put the thresholds within about 1e-3
_LONG = 500  # experiments: a horizon past this starts from the problem without one
_MEMORY = 1.5e9  # bytes
_NODE_BYTES, _OUTCOME_BYTES = 700, 220


@dataclass(frozen=True, eq=False)
class Solved:
    """The best stage reached, on the experiments that were kept. `shortfall` tells why it misses the goal."""

    member: Member
    stage: Stage
    dropped: tuple[Dominated, ...]
    shortfall: str | None


@one_thread()
def solve_member(
    problem: Problem,
    member: Member,
    goal: Goal,
    budget: Budget,
    *,
    horizon: int | None = None,
    method: str = METHODS[0],
    progress: Progress | None = None,
) -> Solved:
    nodes = first_nodes(fixed_nodes(member.payoff, goal.at))
    best = _stopping_at_once(plain_bounds(member, nodes))
    shortfall = goal.shortfall(best.bounds)
    dropped: tuple[Dominated, ...] = ()
    try:
        kept, dropped = undominated(problem, member, budget)
        member = member.only(kept)
        fitting = _MEMORY // (_NODE_BYTES + _OUTCOME_BYTES * len(member.packed[0]))
        budget = replace(budget, nodes=min(budget.nodes, fitting))
        idle = horizon == 0 or _nothing_to_learn(problem, member)
        for stage in _no_experiments(member, nodes) if idle else _stages(member, goal, budget, horizon, method):
            if (reached := goal.shortfall(stage.bounds)) <= shortfall:
                best, shortfall = stage, reached
            if shortfall <= 1:
                break
            if progress:
                progress(f"k = {member.k:,}: refining a grid of {len(stage.choices):,} nodes")
    except Undecided as error:
        return Solved(member, best, dropped, str(error))
    return Solved(member, best, dropped, None)


def _nothing_to_learn(problem: Problem, member: Member) -> bool:
    """Whether one action is best at every belief, or no experiment is informative."""
    return len(member.payoff.names) == 1 or (member.hellinger.max() < 1e-20 and volatility(problem).sigma2 == 0)


def _stopping_at_once(bounds: Bounds) -> Stage:
    return Stage(bounds, np.full(len(bounds.nodes), STOP), np.zeros(len(bounds.nodes)))


def _no_experiments(member: Member, nodes: Floats) -> Iterator[Stage]:
    payoff = member.payoff
    yield _stopping_at_once(bounds_from(member, nodes, payoff(nodes) + allowance(member), payoff.lines(nodes)))
    raise Undecided(ROUNDING)


def _stages(member: Member, goal: Goal, budget: Budget, horizon: int | None, method: str) -> Iterator[Stage]:
    if method == "value-iteration" or (horizon is not None and horizon <= _LONG):
        return value_iteration(member, goal, budget, horizon)
    return search(member, goal, budget) if horizon is None else _long_horizon(member, goal, budget, horizon)


def _long_horizon(member: Member, goal: Goal, budget: Budget, horizon: int) -> Iterator[Stage]:
    """Π − ρᴺ·max G ≤ Π_N ≤ Π. That is the whole answer if ρᴺ is small enough, and otherwise a quick first one."""
    late = 1.01 * member.payoff.greatest * math.exp(-horizon * member.leak) + allowance(member)

    def lowered(stage: Stage) -> Stage:
        bounds = stage.bounds
        return replace(stage, bounds=bounds_from(member, bounds.nodes, bounds.upper, bounds.lines - late))

    _, allowed = goal.gaps(plain_bounds(member, np.array([0.0, 1.0])))
    if late < max(allowed.min() / 8, 2 * allowance(member)):
        yield from map(lowered, search(member, goal, budget))
    with suppress(Undecided):
        yield from map(lowered, islice(search(member, goal, budget), 2))
    yield from value_iteration(member, goal, budget, horizon)
