"""Routes to a policy's value that share nothing with the grids, and small problems to try them on."""

from fractions import Fraction

import numpy as np
from scipy.special import expit

from numeric.discrete import member
from numeric.model.actions import Action
from numeric.model.experiments import Experiment
from numeric.model.problem import Problem
from numeric.policies.catalogue import Setting

FOUR_ACTIONS = (Action(6, -30), Action(4, -5), Action(0, 3), Action(-20, 25))
TWO_ACTIONS = (Action(4, -5), Action(0, 3))
ONE_SIDED = (Action(-1, 3),)


def experiment(weights0, weights1):
    return Experiment.from_probabilities(*([Fraction(int(w), int(sum(ws))) for w in ws] for ws in (weights0, weights1)))


def problem_of(*experiments, actions=FOUR_ACTIONS, rate=8):
    return Problem(r=1, rate=rate, actions=actions, experiments=experiments)


def setting_of(problem, k=1):
    return Setting(problem, member(problem, k))


def forward(chosen, choice, x, most=20_000):
    """Bounds on a value, by following every path from x and merging those that meet. `choice` gives -1 to stop."""
    x, mass, paid, lost = np.array([x]), np.ones(1), 0.0, 0.0
    while len(x):
        taken = choice(x)
        going = taken >= 0
        paid += mass[~going] @ chosen.payoff(expit(x[~going]))
        x, mass, q0, q1 = x[going, None], mass[going, None], chosen.q0[taken[going]], chosen.q1[taken[going]]
        chance = expit(x) * q0 + expit(-x) * q1
        with np.errstate(all="ignore"):
            x = np.clip((x + np.log(q0 / q1))[chance > 0], -60, 60)
        _, first, same = np.unique(np.round(x * 1e9), return_index=True, return_inverse=True)
        x, mass = x[first], np.bincount(same, (chosen.discount * mass * chance)[chance > 0], len(first))
        kept = mass > max(1e-13, np.sort(mass)[-most] if len(mass) > most else 0)
        lost += mass[~kept].sum()
        x, mass = x[kept], mass[kept]
    return paid, paid + lost * chosen.payoff.greatest


def exact_budget(problem, belief, left, stops):
    """In rationals: the value of the rule (22) with `left` experiments. `stops` is a test on the belief, or "best"."""
    payoff = max(0, *(action.payoff(belief) for action in problem.actions))
    if left == 0 or (stops != "best" and stops(belief)):
        return payoff
    outcomes = max(
        (list(zip(*each.probabilities(), strict=True)) for each in problem.experiments),
        key=lambda pairs: sum(a * (1 - b / a) ** 2 / (belief + (1 - belief) * b / a) for a, b in pairs),
    )
    chances = [(belief * a + (1 - belief) * b, belief * a) for a, b in outcomes]
    ahead = sum(chance * exact_budget(problem, joint / chance, left - 1, stops) for chance, joint in chances)
    going = problem.rate / (problem.rate + problem.r) * ahead
    return max(going, payoff) if stops == "best" else going
