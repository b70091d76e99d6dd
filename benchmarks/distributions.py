"""Wald's problem with normal and beta observations, beside value iteration with quadrature in NumPy.

python benchmarks/distributions.py [TOL]

Our bounds are TOL apart at every belief, so their middle is within TOL/2. The peer bounds nothing. It gets the fastest
grid and Gauss rule, out of powers of two, whose error is within TOL/2, which a user could not know in advance.
"""

import sys
import time
from itertools import product

import numpy as np
from scipy import special, stats

from numeric.cells import cut
from numeric.discrete import iterate
from verify import load_problem

BELIEFS = np.linspace(0, 1, 401)


def normal(points):
    x, weights = special.roots_hermitenorm(points)
    x = x + 0.25
    return [weights / weights.sum() * np.exp((mean - 0.25) * (x - (mean + 0.25) / 2)) for mean in (0, 0.5)]


def beta(shapes):
    def rule(points):
        x, weights = special.roots_sh_legendre(points)
        return [weights * stats.beta.pdf(x, *each) for each in shapes]

    return rule


def wald(distribution, theta0, theta1, cost, loss):
    actions = [{"losses": [0, loss]}, {"losses": [loss, 0]}]
    experiment = {"distribution": distribution, "theta0": theta0, "theta1": theta1}
    return load_problem({"cost": cost, "actions": actions, "experiments": [experiment]}), cost, loss


CASES = {
    "normal, 0 against 0.5": (wald("normal", {"mean": 0, "sd": 1}, {"mean": 0.5, "sd": 1}, 0.01, 1), normal),
    "Beta(1, 1) against (9, 9)": (wald("beta", {"a": 1, "b": 1}, {"a": 9, "b": 9}, 0.2, 2), beta([(1, 1), (9, 9)])),
    "Beta(1, 1) against (3, 1.2)": (
        wald("beta", {"a": 1, "b": 1}, {"a": 3, "b": 1.2}, 1.25, 25),
        beta([(1, 1), (3, 1.2)]),
    ),
}


def value_iteration(rule, cost, loss, nodes, points, tol):
    q0, q1 = (q / q.sum() for q in rule(points))
    grid = np.linspace(0, 1, nodes + 1)
    chance = np.outer(q0, grid) + np.outer(q1, 1 - grid)
    posterior = np.outer(q0, grid) / np.maximum(chance, 1e-300)
    stopping = values = loss * np.minimum(grid, 1 - grid)
    while True:
        previous, values = (
            values,
            np.minimum(stopping, cost + (chance * np.interp(posterior, grid, values)).sum(axis=0)),
        )
        if np.abs(values - previous).max() < tol / 50:
            return np.interp(BELIEFS, grid, values)


def timed(job, *arguments, **options):
    seconds = []
    while len(seconds) < 3 and sum(seconds) < 1:
        cut.cache_clear()
        start = time.process_time()
        result = job(*arguments, **options)
        seconds.append(time.process_time() - start)
    return min(seconds), result


def fastest_peer(rule, cost, loss, truth, tol):
    sizes = sorted(product(2 ** np.arange(5, 14), 2 ** np.arange(3, 12)), key=np.prod)
    for nodes, points in sizes:
        seconds, values = timed(value_iteration, rule, cost, loss, nodes, points, tol)
        if np.abs(values - truth).max() <= tol / 2:
            return seconds, nodes, points
    raise SystemExit("no grid reached the accuracy")


def main(tol=1e-4):
    tol = float(tol)
    print(f"{'':28} {'ours':>9} {'NumPy':>9}  ratio  its nodes × points")
    for name, ((problem, cost, loss), rule) in CASES.items():
        truth = -np.mean(iterate(problem, tol=tol / 10).bounds(BELIEFS), axis=0)
        ours, solution = timed(iterate, problem, tol=tol)
        assert solution.undecided is None
        peer, nodes, points = fastest_peer(rule, cost, loss, truth, tol)
        print(f"{name:28} {ours * 1e3:6.0f} ms {peer * 1e3:6.0f} ms {peer / ours:6.2f}  {nodes:,} × {points:,}")


if __name__ == "__main__":
    main(*sys.argv[1:])
