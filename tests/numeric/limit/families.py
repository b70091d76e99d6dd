"""Problems of every kind that the closed form covers, and a plain solver that shares nothing with it."""

from dataclasses import replace
from fractions import Fraction

import numpy as np

from numeric import Action, Experiment, Logit, Problem
from verify import load_problem

EXAMPLE2 = load_problem("example2")
SKEWED = replace(EXAMPLE2, experiments=EXAMPLE2.experiments[:1])
LOSSES = [Action.from_losses([25, 0]), Action.from_losses([0, 10])]


def coin(under0, under1, **options):
    return Experiment.from_distribution("bernoulli", under0, under1, **options)


def votes(regime, **options):
    return Logit(mu=1, u0=["0.9", "0.2", "0.5", "-0.3"], u1=["0.1", "0.8", "0.6", "0.4"], regime=regime, **options)


FAMILIES = {
    "example2": EXAMPLE2,
    "skewed": SKEWED,
    "from 0": replace(SKEWED, actions=[Action(-1, 2)]),
    "to 1": replace(SKEWED, actions=[Action(6, -30), Action(4, -5)]),
    "negative kink": replace(SKEWED, actions=[Action(1, -4), Action(-3, 4)]),
    "noisy": replace(EXAMPLE2, experiments=(), mnl=votes("noisy")),
    "indistinguishable": replace(EXAMPLE2, experiments=(), mnl=votes("indistinguishable", max_display=2)),
    "cost and discount": Problem(discount="0.9", cost="0.2", actions=LOSSES, experiments=[coin("0.2", "0.6")]),
    "cost and never": Problem(discount="0.9", cost="0.2", actions=[Action(-9, 12)], experiments=[coin("0.2", "0.6")]),
    "wald": Problem(cost="0.2", actions=LOSSES, experiments=[coin("0.1", "0.4")]),
    "cheap and dear": Problem(
        actions=LOSSES, experiments=[coin("0.4", "0.7", cost="0.2"), coin("0.1", "0.7", cost="0.7")]
    ),
    "votes at a cost": Problem(cost="0.1", actions=LOSSES, mnl=votes("noisy")),
    "binomial": Problem(
        discount="0.9",
        cost="0.1",
        actions=LOSSES,
        experiments=[Experiment.from_distribution("binomial", {"n": 5, "p": "0.2"}, {"n": 5, "p": "0.4"})],
    ),
}


def value_iteration(problem, k, beliefs, nodes=1501, sweeps=900):
    """Π from below in time and from above in space: within about 1e-4 of the payoffs, for a few dozen steps."""
    grid = np.linspace(0, 1, nodes)
    mnl, discount = problem.mnl, float(k * problem.rate / (k * problem.rate + problem.r))
    laws = (
        [mnl.probabilities(s, k) for s in mnl.display_sets()]
        if mnl
        else [e.probabilities(k) for e in problem.experiments]
    )
    payoff = np.max([float(a.intercept) + float(a.slope) * grid for a in problem.actions], axis=0)
    if problem.r:
        payoff = np.maximum(payoff, float(-min(problem.costs) / k / (1 - Fraction(discount))))
    moves = []
    for place, law in enumerate(laws):
        q0, q1 = (np.array([float(q) for q in row])[:, None] for row in law)
        chance = q0 * grid + q1 * (1 - grid)
        moves.append((float(problem.costs[0 if mnl else place]) / k, chance, q0 * grid / chance))
    values = payoff
    for _ in range(sweeps):
        going = [discount * (chance * np.interp(after, grid, values)).sum(axis=0) - c for c, chance, after in moves]
        values, before = np.max([payoff, *going], axis=0), values
        if np.abs(values - before).max() < 1e-7:
            return np.interp(beliefs, grid, values)
    raise AssertionError("value iteration did not settle")
