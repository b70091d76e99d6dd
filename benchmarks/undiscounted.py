"""The grid at ρ = 1 with a cost, beside the same problem with no cost and a discount that makes it run as long.

    python benchmarks/undiscounted.py

Both get bounds 1e-6 apart at every belief. The mean lengths are those of the diffusion limit, from the belief ½.
"""

from fractions import Fraction
from functools import partial
from itertools import product
from statistics import geometric_mean

from discrete_peers import least_time
from scipy.optimize import brentq
from textbook import EXPERIMENTS

from numeric import Action, Experiment, Problem, solve
from numeric.discrete import iterate

TESTS = ("fair 0.55", "fair 0.75", "0.5 against 0.6", "0.1 against 0.3", "three outcomes", "a loaded die")
COSTS = ("0.01", "0.001", "0.0001")


def guessing(tests, **terms):
    experiments = [Experiment.from_probabilities(q0, q1, cost=terms.get("cost")) for q0, q1 in EXPERIMENTS[tests]]
    return Problem(actions=[Action(1, -1), Action(0, 1)], experiments=experiments, discount=terms["discount"])


def mean_length(problem):
    return float(solve(problem, at=["1/2"]).points[0].expected_time) * float(problem.rate)


def discounted_like(tests, length):
    def problem(power):
        return guessing(tests, discount=1 - Fraction(f"{10**power:.4g}"))

    return problem(brentq(lambda power: mean_length(problem(power)) - length, -7, -0.01, xtol=1e-3))


def main():
    print(f"{'':18}{'cost':>8}{'length':>8}{'ρ = 1':>10}{'discounted':>12}{'ratio':>7}")
    ratios = []
    for tests, cost in product(TESTS, COSTS):
        paying = guessing(tests, discount=1, cost=cost)
        length, seconds = mean_length(paying), []
        for problem in (paying, discounted_like(tests, length)):
            solution, least = least_time(partial(iterate, problem, tol=1e-6), seconds=1)
            if solution.undecided:
                raise SystemExit(f"{tests}, at a cost of {cost}: {solution.undecided}")
            seconds.append(least)
        ratios.append(seconds[0] / seconds[1])
        print(f"{tests:18}{cost:>8}{length:8.0f}{seconds[0]:10.3f}{seconds[1]:12.3f}{ratios[-1]:7.2f}", flush=True)
    print(f"Ratios: {geometric_mean(ratios):.2f} in the geometric mean, {max(ratios):.2f} at most. The target is 2.")


if __name__ == "__main__":
    main()
