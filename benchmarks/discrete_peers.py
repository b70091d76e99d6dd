"""Other solvers of the discrete problem, as the benchmarks run them. Times are CPU seconds."""

import resource
import subprocess
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from scipy import sparse

from numeric.discrete import member, moves
from numeric.discrete.search.threads import one_thread
from verify.files.pomdp import pomdp_text


@dataclass(frozen=True)
class Run:
    """What a solver gave at belief ½. Without bounds, `lower` and `upper` are both its estimate."""

    seconds: float
    lower: float
    upper: float


def least_time(job, seconds=4.0):
    """The result of a job, and the least CPU time of as many runs as fit in about `seconds`."""
    times = []
    while sum(times) < seconds:
        started = time.process_time()
        result = job()
        times.append(time.process_time() - started)
    return result, min(times)


def quantecon(problem, k, cells):
    """DiscreteDP's policy iteration on an even mesh, in sparse state-action form. Building its input is untimed."""
    from quantecon.markov import DiscreteDP

    kth, nodes = member(problem, k), np.linspace(0, 1, cells + 1)
    size, choices = cells + 1, len(kth.names) + 1
    steps = (moves(kth, nodes, np.full(size, experiment)) for experiment in range(choices - 1))
    going_on = sparse.vstack([step.matrix(step.chance) for step in steps], format="csr")
    going_on.resize(going_on.shape[0], size + 1)
    # Stopping, and the state "done" itself, lead to "done".
    done = sparse.csr_array((np.ones(size + 1), np.full(size + 1, size), np.arange(size + 2)))
    order = np.append(np.arange(choices * size).reshape(choices, size).T.ravel(), choices * size)
    transitions = sparse.csr_matrix(sparse.vstack([going_on, done], format="csr")[order])
    rewards = np.concatenate([np.zeros(going_on.shape[0]), kth.payoff(nodes), [0]])[order]
    states, actions = np.divmod(np.arange(len(order)), choices)

    @one_thread()  # idle BLAS threads would count as its CPU time
    def solve():
        return DiscreteDP(rewards, transitions, kth.discount, states, actions).solve(
            "policy_iteration", max_iter=10_000
        )

    result, seconds = least_time(solve)
    return Run(seconds, result.v[cells // 2], result.v[cells // 2])


def sarsop(program, problem, k, tol, limit):
    """SARSOP's bounds at its start, which it prints to six digits, with their distance apart."""
    arguments = ["in.POMDP", "-p", str(tol), "--timeout", str(limit), "--memory", "2000", "-o", "out.policy"]
    seconds, output, _ = _run(program, arguments, problem, k, 2 * limit + 10)
    rows = [row for row in map(str.split, output.splitlines()) if len(row) == 8 and row[1].isdigit()]
    return Run(seconds, float(rows[-1][3]), float(rows[-1][3]) + float(rows[-1][5]))


def pomdp_solve(program, problem, k, epochs, limit):
    """pomdp-solve's incremental pruning; None if it does not finish."""
    arguments = ["-pomdp", "in.POMDP", "-o", "out", "-method", "incprune", "-horizon", str(epochs)]
    try:
        seconds, _, vectors = _run(program, arguments, problem, k, limit, "out.alpha")
    except subprocess.TimeoutExpired:
        return None
    value = max((float(row[0]) + float(row[1])) / 2 for row in map(str.split, vectors.splitlines()) if len(row) == 3)
    return Run(seconds, value, value)


def _run(program, arguments, problem, k, limit, product=None):
    def spent():
        usage = resource.getrusage(resource.RUSAGE_CHILDREN)
        return usage.ru_utime + usage.ru_stime

    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "in.POMDP").write_text(pomdp_text(problem, k=k), encoding="utf-8")
        before = spent()
        command = [Path(program).resolve(), *arguments]
        done = subprocess.run(command, cwd=folder, capture_output=True, text=True, timeout=limit, check=True)
        return spent() - before, done.stdout, product and Path(folder, product).read_text()
