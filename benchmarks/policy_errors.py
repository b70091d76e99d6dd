"""How often a policy's estimated error covers its true error, on seeded random problems.

python benchmarks/policy_errors.py [PROBLEMS]

The true value comes from following every path, with no grid. A third of the beliefs lie 1e-6 from a jump of the value.
"""

import sys
from fractions import Fraction
from itertools import islice
from pathlib import Path

import numpy as np

from numeric.policies.design import two_point_design
from numeric.policies.policy import steps
from numeric.policies.value import estimates, exact_depth

sys.path.insert(0, str(Path(__file__).parents[1]))
from tests.numeric.policies import routes

KINDS = ("lattice", "near lattice", "binary", "ternary", "switching")
LEVELS = 5


def draw(rng, kind):
    """Experiments of this kind, with a k and a rule."""

    def any_with(outcomes):
        return routes.experiment(*rng.integers(1, 20, (2, outcomes)))

    if kind == "lattice":
        heads = rng.integers(55, 80)
        return [routes.experiment([heads, 100 - heads], [100 - heads, heads])], rng.choice([1, 10, 100]), "asymptotic"
    if kind == "near lattice":
        base, (down, up) = Fraction(int(rng.integers(102, 115)), 100), rng.integers(1, 6, 2).tolist()
        return [two_point_design(base**-down, base**up)], rng.choice([1, 4]), "asymptotic"
    if kind == "switching":
        return [any_with(2) for _ in range(3)], 1, rng.choice(["max-volatility", "look-ahead"])
    return [any_with(2 if kind == "binary" else 3)], rng.choice([1, 10, 100]) if kind == "binary" else 1, "asymptotic"


def ratios(rng, kind):
    """True error over estimated error, with exact first steps and without, where the true value is sharp enough."""
    experiments, k, rule = draw(rng, kind)
    actions = [routes.FOUR_ACTIONS, routes.TWO_ACTIONS, routes.ONE_SIDED][rng.integers(2 if k > 10 else 3)]
    setting = routes.setting_of(
        routes.problem_of(*experiments, actions=actions, rate=int(rng.choice([4, 16, 40]))), int(k)
    )
    policy, chosen = setting.policy(setting.rule(rule), "diffusion"), setting.member
    if not setting.spans:
        return
    low, high = setting.spans[rng.integers(len(setting.spans))]
    jump = high - rng.integers(1, 4) * steps(chosen.q0, chosen.q1)[policy.rule.used[-1]].max()
    x = np.append(rng.uniform(max(low, high - 4), high, 2), jump + rng.choice([-1e-6, 1e-6]))
    lower, upper = np.transpose([routes.forward(chosen, policy.rule.choice, start) for start in x])
    going = policy.rule.choice(x) >= 0
    for depth in (exact_depth(policy), 0):
        for estimate in islice(estimates(policy, 1e-10, depth=depth), LEVELS):
            values, errors = estimate.at(x)
            missed = np.maximum(np.maximum(lower - values, values - upper), 0)
            yield from ((bool(depth), ratio) for ratio in (missed / errors)[going & (upper - lower < errors)])


def main(problems=150):
    rng = np.random.default_rng(0)
    found = np.array([pair for index in range(int(problems)) for pair in ratios(rng, KINDS[index % len(KINDS)])])
    for exact, name in ((1, "as iterate gives it"), (0, "grids alone")):
        sample = found[found[:, 0] == exact, 1]
        print(
            f"{name}: {np.count_nonzero(sample <= 1):,} of {len(sample):,} covered; true error over estimate: "
            f"median {np.median(sample):.2g}, worst {sample.max():.2g}"
        )


if __name__ == "__main__":
    main(*sys.argv[1:])
