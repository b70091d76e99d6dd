"""Grid solvers as users write them, apart from ours. A slip is made in the source, as a pair (right, wrong)."""

import inspect

import numpy as np


def value_iteration(payoffs, experiments, rho, mesh, enough=1e-11):
    """`payoffs` are those at beliefs 0 and 1, and each experiment is (q0, q1, cost)."""
    payoff = np.max([a * (1 - mesh) + b * mesh for a, b in payoffs], axis=0)
    steps = []
    for q0, q1, cost in experiments:
        joint0, joint1 = np.outer(q0, mesh), np.outer(q1, 1 - mesh)
        chance = joint0 + joint1
        after = joint0 / np.maximum(joint0 + joint1, 1e-300)
        steps.append((chance, after, cost))
    old, new = payoff - 1, payoff
    for _ in range(20_000):
        if np.abs(new - old).max() <= enough:
            break
        going_on = [rho * (chance * np.interp(after, mesh, new)).sum(axis=0) - cost for chance, after, cost in steps]
        old, new = new, np.maximum(payoff, np.max(going_on, axis=0))
    return new


def trinomial_tree(payoffs, sigma2, r, mesh, cost=0):
    """The diffusion as a walk to the neighbouring nodes, by policy iteration from continuing everywhere."""
    payoff = np.max([a * (1 - mesh) + b * mesh for a, b in payoffs], axis=0)
    inner, left, right = mesh[1:-1], np.diff(mesh)[:-1], np.diff(mesh)[1:]
    variance = sigma2 * (inner * (1 - inner)) ** 2
    down, up = variance / left / (left + right), variance / right / (left + right)
    rows = np.arange(1, len(mesh) - 1)
    generator = np.eye(len(mesh))
    generator[rows, rows - 1], generator[rows, rows], generator[rows, rows + 1] = -down, down + up + r, -up
    going = np.pad(inner > 0, 1)
    for _ in mesh:
        value = np.linalg.solve(np.where(going[:, None], generator, np.eye(len(mesh))), np.where(going, -cost, payoff))
        before, going = going, np.pad((generator @ value + cost < value - payoff)[1:-1], 1)
        if (before == going).all():
            break
    return value


def wald_friedman(f0, f1, losses, cost, mesh, enough=1e-9, seed=0):
    """The least expected loss, by iteration from 0. `losses` are those of a wrong θ0 and of a wrong θ1."""
    stop = np.minimum((1 - mesh) * losses[0], mesh * losses[1])[:, None]
    belief, rng = mesh[:, None], np.random.default_rng(seed)  # noqa: F841
    roots, weights = np.polynomial.legendre.leggauss(150)
    shares, weights = (roots + 1) / 2, weights / 2
    steps = []
    for law, chance in ((f0, belief), (f1, 1 - belief)):
        draws = law.ppf(shares)
        after = belief * f0.pdf(draws) / (belief * f0.pdf(draws) + (1 - belief) * f1.pdf(draws))
        steps.append((chance * weights, after))
    old, new = stop + 1, 0 * stop
    for _ in range(2_000):
        if np.abs(new - old).max() <= enough:
            break
        expected = sum((chance * np.interp(after, mesh, new[:, 0])).sum(1, keepdims=True) for chance, after in steps)
        old, new = new, np.minimum(stop, cost + expected)
    return new[:, 0]


def sampled(shape):
    return [("law.ppf(shares)", f"law.rvs({shape}, random_state=rng)"), ("weights / 2", f"1 / np.ravel({shape})[-1]")]


# Each is named by its id in the catalogue, or in brackets if it has none.
WALD_SLIPS = {
    "cost-on-stopping": [("np.minimum(stop, cost + expected)", "cost + np.minimum(stop, expected)")],
    "swapped-losses": [("losses[0], mesh * losses[1]", "losses[1], mesh * losses[0]")],
    "stopped-early": [("<= enough", "<= 0.6 * cost")],
    "monte-carlo, shared": sampled("300"),
    "monte-carlo, fresh": sampled("(len(mesh), 300)"),
    "(twice the cost)": [("cost + expected", "2 * cost + expected")],
    "(a discount)": [("cost + expected", "cost + 0.97 * expected")],
    "(outcomes 50/50)": [("chance * weights", "0.5 * weights")],
    "(posterior rounded down)": [("np.interp(after, mesh, new[:, 0])", "new[(after / mesh[1]).astype(int), 0]")],
    "(five nodes)": [("leggauss(150)", "leggauss(5)")],
    "(tails cut off)": [("(roots + 1) / 2", "0.5 + 0.48 * roots")],
}


def with_slips(solver, *slips):
    source, names = inspect.getsource(solver), {"np": np}
    for right, wrong in slips:
        assert right in source
        source = source.replace(right, wrong)
    exec(source, names)
    return names[solver.__name__]
