"""Example 2: six experiments of Example 1 weaken like 1/√k, and at k = 10,000 the most volatile takes over."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from numeric.discrete import Region, continuation, iterate, member, solve_mesh
from numeric.model.problem import Problem
from numeric.model.volatility import volatility
from verify.files.problems import load_example
from verify.jobs.reproduce.work.comparison import Comparison, stated
from verify.jobs.reproduce.work.studies.examples import (
    BELIEFS,
    CELLS,
    OPTIMAL,
    TOLERANCE,
    example_picture,
    example_sheets,
    mesh_error,
    mesh_record,
    optimum,
    regions_of,
)
from verify.jobs.reproduce.work.study import Cell, Done, Findings, Record, Sheet, Task

K = 10_000
CHOSEN = "5"
MESH = f"mesh of 1/{CELLS}"
NEARLY_ALL = 0.99

_EXACT = "Probabilities and volatilities are compared exactly, in rationals."
_SHARE = f"An experiment has taken over if it is run on at least {NEARLY_ALL:.0%} of the continuation region."


def tasks(full: bool) -> list[Task]:
    return [Task(optimum, {"example": "example2", "k": K}), Task(on_mesh, {"k": K}), Task(chosen_alone, {"k": K})]


def on_mesh(k: int) -> Record:
    problem = member(load_example("example2"), k)
    return mesh_record(problem, solve_mesh(problem, cells=CELLS))


def chosen_alone(k: int) -> Record:
    problem = load_example("example2")
    alone = replace(problem, experiments=tuple(each for each in problem.experiments if each.name == CHOSEN))
    solution = iterate(alone, k=k, tol=TOLERANCE)
    return {"lower": solution.bounds(BELIEFS)[0], "undecided": solution.undecided}


def summarise(done: list[Done]) -> Findings:
    best, mesh, alone = (item.record for item in done)
    problem = load_example("example2")
    found = volatility(problem)
    loss = float((np.array(best["upper"]) - alone["lower"]).max())
    near_thresholds = (
        f"Other experiments are best only within {_reach(regions_of(best)):.1g} of a threshold. Running Experiment "
        f"{CHOSEN} alone loses less than {10.0 ** np.ceil(np.log10(loss)):g} at each belief of the mesh."
    )
    too_coarse = (
        "The paper does not give its mesh for this figure. That of Section 7 is too coarse at this k: its values are "
        f"up to {mesh_error(best, mesh):.0%} from our bounds, and it continues for too long."
    )
    volatilities: list[list[Cell]] = [[name, float(sigma2)] for name, sigma2 in found.table]
    return Findings(
        size=f"one problem at k = {K:,}, with bounds at most {TOLERANCE:g} apart",
        comparisons=[
            _first_member(problem),
            stated("most volatile experiment", CHOSEN, ", ".join(found.best), found.best == (CHOSEN,), test=_EXACT),
            takes_over(regions_of(best), OPTIMAL, near_thresholds),
            takes_over(regions_of(mesh), MESH, too_coarse),
        ],
        sheets=[
            Sheet(
                "volatility", "Each experiment's σ² in the limit", ["experiment", "sigma2"], volatilities, shown=True
            ),
            *example_sheets(best, mesh, MESH),
        ],
        pictures={"policy": example_picture(best, mesh, MESH, f"The value and the best experiment at k = {K:,}.")},
        undecided=best["undecided"] or alone["undecided"],
    )


def takes_over(regions: Sequence[Region], reading: str, note: str = "") -> Comparison:
    chosen = sum(region.end - region.start for region in regions if region.experiment == CHOSEN)
    share = chosen / sum(end - start for start, end in continuation(regions))
    quantity = f"share of experiment {CHOSEN}"
    return stated(quantity, "all", f"{share:.1%}", share >= NEARLY_ALL, test=_SHARE, reading=reading, note=note)


def _reach(regions: Sequence[Region]) -> float:
    """How far from a threshold another experiment is still run."""
    thresholds = np.ravel(continuation(regions))
    others = [region for region in regions if region.experiment not in (None, CHOSEN)]
    return max((np.maximum(thresholds - each.start, each.end - thresholds).min() for each in others), default=0.0)


def _first_member(problem: Problem) -> Comparison:
    original = {each.name: each.probabilities() for each in load_example("example1").experiments}
    same, count = (
        sum(each.probabilities() == original[each.name] for each in problem.experiments),
        len(problem.experiments),
    )
    return stated("k = 1 gives Example 1's experiments", "all", f"{same} of {count}", same == count, test=_EXACT)
