"""Trials of the limit theorems: the discrete process, worked out without them, beside what they predict."""

import numpy as np
from scipy import sparse
from scipy.integrate import solve_bvp
from scipy.linalg import solve_banded
from scipy.sparse.linalg import spsolve

from numeric.arrays import Flags, Floats
from numeric.diffusion import evaluate, solve
from numeric.discrete import STOP, Member, member, moves, solve_mesh
from numeric.model.problem import Problem
from numeric.model.volatility import volatility
from verify.files.problems import load_example
from verify.jobs.derive.work.evidence.trial import Trial, falls_below, figures


def skewed_experiment(*, volatility_factor: float = 1) -> Trial:
    return _law_of_log_odds(load_example("example2"), "2", "Experiment 2 of Example 2", volatility_factor)


def noisy_votes(*, volatility_factor: float = 1) -> Trial:
    return _law_of_log_odds(load_example("crowdvote"), "{0,1,2,3}", "three products on show", volatility_factor)


def _law_of_log_odds(problem: Problem, name: str, subject: str, volatility_factor: float) -> Trial:
    """The log-odds are compound Poisson. In the limit they are normal, with drift ±σ²/2 and variance σ²."""
    sigma2 = float(dict(volatility(problem).table)[name]) * volatility_factor
    frequencies, distances = np.linspace(0, 10, 201), []
    for k in (10**2, 10**4, 10**6):
        kth = member(problem, k)
        q0, q1 = (chances[kth.names.index(name)] for chances in (kth.q0, kth.q1))
        waves = np.expm1(1j * np.outer(frequencies, np.log(q0 / q1)))
        gaps = [
            np.exp(kth.rate * waves @ chances) - np.exp(sigma2 * frequencies * (1j * drift - frequencies) / 2)
            for chances, drift in ((q0, 1), (q1, -1))
        ]
        distances.append(float(np.abs(gaps).max()))
    return Trial(
        falls_below(distances, 1e-3),
        f"With {subject}, the exact characteristic function of the log-odds at time 1 is within {figures(distances)} "
        "of the diffusion's at k = 100, 10,000 and 1,000,000, under both hypotheses.",
    )


def random_walk_exit(*, time_factor: float = 1) -> Trial:
    """A symmetric experiment moves the log-odds on a lattice, here one that fits between the thresholds."""
    solution = solve(load_example("figure3"), digits=16)
    low, high = (float(end) for end in (solution.intervals[0].lower, solution.intervals[0].upper))
    errors = []
    for cells in (10, 100, 1000):
        log_odds, step = np.linspace(np.log(low / (1 - low)), np.log(high / (1 - high)), cells + 1, retstep=True)
        beliefs, right = 1 / (1 + np.exp(-log_odds[1:-1])), 1 / (1 + np.exp(-step))
        up = beliefs * right + (1 - beliefs) * (1 - right)
        rate = float(solution.sigma2) / (4 * right - 2) ** 2
        bands = np.array([np.roll(-up, 1), np.ones(cells - 1), np.roll(up - 1, -1)])
        chance = solve_banded((1, 1), bands, np.append(np.zeros(cells - 2), up[-1]))
        time = solve_banded((1, 1), bands, np.full(cells - 1, 1 / rate))
        claimed = evaluate(solution, beliefs)
        errors.append(np.abs([chance / claimed.exit_upper - 1, time / (time_factor * claimed.expected_time) - 1]).max())
    return Trial(
        falls_below(errors, 1e-5),
        "For the interval of Figure 3, the exit chances and mean times of a walk with 10, 100 and 1,000 steps between "
        f"the thresholds differ from the formulas by at most {figures(errors)} of their size.",
    )


def changed_clock(*, clock_power: float = 1) -> Trial:
    """A policy that passes from Experiment 2 to 5 as δ rises, against σ = 1 with the discount rate r/σ²(δ)."""
    problem, ends = load_example("example2"), np.array([0.3, 0.7])
    sigma2 = dict(volatility(problem).table)
    payoffs = member(problem).payoff(ends)

    def equation(belief: Floats, state: Floats) -> Floats:
        variance = np.interp(belief, ends, [float(sigma2["2"]), float(sigma2["5"])])
        discount = float(problem.r) / variance**clock_power
        return np.array([state[1], 2 * discount * state[0] / (belief * (1 - belief)) ** 2])

    def at_ends(left: Floats, right: Floats) -> Floats:
        return np.array([left[0] - payoffs[0], right[0] - payoffs[1]])

    limit = solve_bvp(equation, at_ends, np.linspace(ends[0], ends[1], 41), np.ones((2, 41)), tol=1e-7).sol(0.5)[0]
    nodes, errors = np.linspace(0, 1, 10_001), []
    for k in (10, 100, 1000):
        kth = member(problem, k)
        shares = np.zeros((len(kth.names), len(nodes)))
        shares[kth.names.index("5")] = np.interp(nodes, ends, [0, 1])
        shares[kth.names.index("2")] = 1 - shares.sum(axis=0)
        values = _policy_values(kth, nodes, shares, (nodes > ends[0]) & (nodes < ends[1]))
        errors.append(abs(values[len(nodes) // 2] / limit - 1))
    return Trial(
        falls_below(errors, 2e-3),
        "In Example 2, a policy that passes smoothly from Experiment 2 to 5 on (0.3, 0.7) has a value at δ = 1/2 "
        f"within {figures(errors)} of that on the new clock, as a share, at k = 10, 100 and 1,000.",
    )


def smoothed_policy(*, offset: int = 0) -> Trial:
    """The optimal policy of Example 1 on a mesh, averaged over ever narrower windows. `offset` spoils its choices."""
    kth = member(load_example("example1"))
    best = solve_mesh(kth, cells=1000)
    going = best.choices != STOP
    choices = np.interp(best.beliefs, best.beliefs[going], best.choices[going]).round() + offset
    chosen = (choices % len(kth.names) == np.arange(len(kth.names))[:, None]).astype(float)
    losses = []
    for width in (201, 41, 9):
        shares = np.array([np.convolve(row, np.bartlett(width), "same") for row in chosen])
        values = _policy_values(kth, best.beliefs, shares / shares.sum(axis=0), going)
        losses.append(float(np.abs(best.values - values).mean()))
    return Trial(
        falls_below(losses, 1e-4),
        "The optimal policy of Example 1 on a mesh of 1,000 cells, made continuous by averaging over windows of width "
        f"0.2, 0.04 and 0.008, loses {figures(losses)} in L¹.",
    )


def _policy_values(kth: Member, nodes: Floats, shares: Floats, going: Flags) -> Floats:
    """The value on a mesh of running each experiment with the given chance at each node where one continues."""
    inside, values = np.flatnonzero(going), np.where(going, 0, kth.payoff(nodes))
    transitions = sparse.csr_array((len(inside), len(nodes)))
    for experiment in np.flatnonzero(shares.any(axis=1)):
        step = moves(kth, nodes, np.where(going, experiment, STOP))
        transitions += step.matrix(kth.discount * step.chance * shares[experiment, inside])
    values[inside] = spsolve(sparse.eye_array(len(inside), format="csc") - transitions[:, inside], transitions @ values)
    return values
