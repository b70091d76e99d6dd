"""A conjecture about Table 2: its MV column comes from sweeps that stopped at the first change below 1e-3.

The paper gives that tolerance, and does not say which rule it enters. Such a stop leaves both values short of their
fixed points, the more so as k grows. The instances are those of `table2`, with Λ = 2k and the best time to stop.
"""

from itertools import product

import numpy as np

from numeric.discrete import sweep_mesh
from verify.jobs.reproduce.work.studies.optimality_gaps import NAMES, PRODUCTS, greatest_gap
from verify.jobs.reproduce.work.studies.random_votes import draw_problem, on_mesh, setting_of
from verify.jobs.reproduce.work.studies.table2 import KS, PAPER, PAPER_SIZE, compare_statistic
from verify.jobs.reproduce.work.study import Cell, Chart, Done, Findings, Record, Sheet, Task

_NOTE = (
    "This tests a guess at the authors' method, and a fit would not prove it. The gaps here are between two unfinished "
    "iterations on a mesh; `table2` has those of the policies themselves."
)


def tasks(full: bool) -> list[Task]:
    return [Task(stopped_early, {"k": k}, instance) for instance, k in product(range(PAPER_SIZE if full else 20), KS)]


def stopped_early(rng: np.random.Generator, k: int) -> Record:
    setting = setting_of(draw_problem(rng, PRODUCTS), k)
    policy = setting.policy(setting.rule(NAMES["MV"]), "best")
    optimum, own = (sweep_mesh(setting.member, rule="change", **options) for options in ({}, on_mesh(policy)))
    return {"gap": greatest_gap(optimum.values, own.values), "sweeps": optimum.sweeps}


def summarise(done: list[Done]) -> Findings:
    samples = {k: np.array([[each.record["gap"], 0] for each in done if each.task.arguments["k"] == k]) for k in KS}
    rows: list[list[Cell]] = [
        [each.task.instance, each.task.arguments["k"], each.record["gap"], each.record["sweeps"]] for each in done
    ]
    shown = {
        "ks": KS,
        "means": {"MV": {"ours, stopped early": [(samples[k][:, 0].mean(), True) for k in KS]}},
        "paper": {"MV": [*map(float, PAPER["MV"]["mean"])]},
    }
    return Findings(
        size=f"{len(samples[1])} instances of {PRODUCTS} products",
        comparisons=[compare_statistic(name, "MV", k, "", samples[k]) for name, k in product(PAPER["MV"], KS)],
        sheets=[Sheet("instances", "Each instance's gap, in percent", ["instance", "k", "gap", "sweeps"], rows)],
        pictures={"gaps": Chart("Mean gaps between two iterations that were stopped early.", "gaps", shown)},
        notes=[_NOTE],
    )
