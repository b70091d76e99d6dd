"""Table 3: the time that it takes to find the optimal policy, A and MV, each with its value, for 3 to 15 products.

Seconds on two machines cannot be compared, but their growth can, and so can our solver with the paper's method here.
"""

import time
from collections.abc import Callable
from functools import partial
from itertools import product

import numpy as np

from numeric.discrete import iterate, sweep_mesh
from numeric.model.problem import Problem
from verify.jobs.reproduce.work.comparison import Comparison, mean_and_error, not_comparable, stated
from verify.jobs.reproduce.work.studies.optimality_gaps import NAMES
from verify.jobs.reproduce.work.studies.random_votes import MESH_LOG_ODDS, by_level, draw_problem, setting_of
from verify.jobs.reproduce.work.study import Cell, Chart, Done, Findings, Record, Sheet, Task

SIZES = (3, 6, 9, 12, 15)
SWEEPS = "optimal, by sweeps"
PAPER = {
    "optimal": ("0.90", "19.00", "208.60", "2220", "24900"),
    "A": ("0.10", "0.19", "0.22", "0.22", "0.27"),
    "MV": ("0.11", "0.22", "0.24", "0.34", "0.97"),
}

_TOL = 1e-3
_MOST_SWEPT = 9  # products: the transitions of 12 on the mesh are past the sweeps' limit on memory


def tasks(full: bool) -> list[Task]:
    return [
        Task(timed, {"products": products, "job": job}, instance, alone=True)
        for instance, products, job in product(range(10 if full else 2), SIZES, [*PAPER, SWEEPS])
        if job != SWEEPS or products <= _MOST_SWEPT
    ]


def timed(rng: np.random.Generator, products: int, job: str) -> Record:
    """The processor time from a problem to a policy and its value at every belief."""
    work: Callable[[Problem], Record] = {"optimal": _optimal, SWEEPS: _swept}.get(job) or partial(_heuristic, job)
    work(draw_problem(np.random.default_rng(0), 2))  # so that no import is timed
    problem = draw_problem(rng, products)
    start = time.process_time()
    record = work(problem)
    return {"seconds": time.process_time() - start, "gap": None, "undecided": None, **record}


def _optimal(problem: Problem) -> Record:
    solution = iterate(problem, tol=_TOL, max_seconds=None)
    return {"gap": solution.gap, "undecided": solution.undecided}


def _swept(problem: Problem) -> Record:
    return {"sweeps": sweep_mesh(setting_of(problem).member, tol=_TOL).sweeps}


def _heuristic(name: str, problem: Problem) -> Record:
    setting = setting_of(problem)
    by_level(setting.policy(setting.rule(NAMES[name]), "diffusion"), MESH_LOG_ODDS, first=2)
    return {}


def summarise(done: list[Done]) -> Findings:

    seconds: dict[str, dict[int, list[float]]] = {}
    for each in done:
        job, products = each.task.arguments["job"], each.task.arguments["products"]
        seconds.setdefault(job, {}).setdefault(products, []).append(each.record["seconds"])
    means = {job: {n: float(np.mean(times)) for n, times in by_size.items()} for job, by_size in seconds.items()}
    paper = {job: dict(zip(SIZES, map(float, times), strict=True)) for job, times in PAPER.items()}
    why = "Seconds are from another machine. Ours are processor time, on one core."
    times = [
        not_comparable(f"seconds, {job}, n={n}", printed, mean, why=why, error=error)
        for job in PAPER
        for n, printed in zip(SIZES, PAPER[job], strict=True)
        for mean, error in [mean_and_error(seconds[job][n])]
    ]
    table: list[list[Cell]] = [[job, *(by_size.get(n) for n in SIZES)] for job, by_size in means.items()]
    rows: list[list[Cell]] = [
        [each.task.instance, *each.task.arguments.values(), each.record["seconds"], each.record["gap"]] for each in done
    ]
    widest = max(each.record["gap"] or 0 for each in done)
    shown = {"ours": means, "paper": paper}
    return Findings(
        size=f"{len(seconds['A'][SIZES[0]])} instances of each size",
        comparisons=[*times, *_claims(means, paper)],
        sheets=[
            Sheet("means", "Mean processor seconds", ["job", *(f"n={n}" for n in SIZES)], table, shown=True),
            Sheet("instances", "Each run", ["instance", "products", "job", "seconds", "gap of the bounds"], rows),
        ],
        pictures={"times": Chart("Running times against the number of products.", "times", shown, (8.4, 4.4))},
        notes=[
            f"Our optimum comes with bounds, here at most {widest:.2e} apart at every belief; the paper's has none. "
            f"'{SWEEPS}' is the paper's method on this machine: Gauss-Seidel over all display sets on a mesh of 1e-3, "
            f"which we stop by Puterman's rule. It is run up to n = {_MOST_SWEPT}."
        ],
        undecided=next((each.record["undecided"] for each in done if each.record["undecided"]), None),
    )


def _claims(ours: dict[str, dict[int, float]], paper: dict[str, dict[int, float]]) -> list[Comparison]:
    growth = "Time grows exponentially, as the paper says, if three more products take at least four times as long."
    other = "A heuristic's share of the optimum's time depends on how the optimum is found, and ours is another method."
    claims = []
    for job, reading, (small, large) in ((SWEEPS, "sweeps", (6, 9)), ("optimal", "our solver", (12, 15))):
        factor, printed = ours[job][large] / ours[job][small], paper["optimal"][large] / paper["optimal"][small]
        quantity, holds = f"exponential growth, n={small} to {large}", factor >= 4
        claims.append(stated(quantity, f"yes, ×{printed:.3g}", f"×{factor:.3g}", holds, test=growth, reading=reading))
    for name in NAMES:
        share, printed = ours[name][15] / ours["optimal"][15], paper[name][15] / paper["optimal"][15]
        claims.append(not_comparable(f"{name} over optimal, n=15", f"{printed:.2g}", share, why=other))
    return claims
