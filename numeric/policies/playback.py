"""The policy that the solver found, played out. The simulation knows nothing of the grid, so it checks the bounds."""

from dataclasses import dataclass
from functools import partial

import numpy as np
from scipy.special import logit

from numeric.arrays import Floats, Indices
from numeric.discrete import MAX_K, DiscreteSolution
from numeric.errors import InputError
from numeric.model.rational import Written
from numeric.policies.policy import DecisionRule, observations_of
from numeric.policies.simulation import Simulation, checked_seed, run_count, simulate, typical_length


@dataclass(frozen=True)
class Replay:
    """A simulation from one belief, and whether its mean agrees with the bounds there."""

    simulation: Simulation
    agrees: bool


def replay(solution: DiscreteSolution, *, runs: Written, seed: Written = 0) -> tuple[Replay, ...]:
    """One simulation for each of the solution's points; none if `runs` is 0."""
    if solution.k > MAX_K:
        raise InputError("runs: at this k, one run has too many experiments to simulate")
    member, rules = solution.member, [_rule(nodes, choices) for nodes, choices in solution.schedule]
    size = run_count(runs, typical_length(member, rules[0], solution.horizon), len(solution.points))
    play = partial(simulate, member, rules, runs=size, seed=checked_seed(seed), horizon=solution.horizon)
    found = []
    for point in solution.points if size else ():
        run = play(logit(float(point.belief)), observations=observations_of(solution.problem, member))
        found.append(Replay(run, point.lower - run.allowance <= run.mean <= point.upper + run.allowance))
    return tuple(found)


def _rule(nodes: Floats, choices: Indices) -> DecisionRule:
    """Each belief takes the choice of the nearest node."""
    changes = np.flatnonzero(np.diff(choices))
    return DecisionRule(logit((nodes[changes] + nodes[changes + 1]) / 2), np.append(choices[changes], choices[-1]))
