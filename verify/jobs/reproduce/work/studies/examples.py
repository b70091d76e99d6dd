"""What Examples 1 and 2 share: the optimal policy of one member of a family, by our solver and on the paper's mesh."""

from dataclasses import astuple
from itertools import groupby

import numpy as np

from numeric.discrete import STOP, Member, MeshSolution, Region, iterate, member
from verify.files.problems import load_example
from verify.jobs.reproduce.work.study import Cell, Chart, Record, Sheet

CELLS = 1000
BELIEFS = np.arange(CELLS + 1) / CELLS
TOLERANCE = 1e-6
OPTIMAL = "optimal"


def optimum(example: str, k: int) -> Record:
    """Bounds on the value, and the regions, from the solver behind `iterate`."""
    problem = load_example(example)
    solution = iterate(problem, k=k, tol=TOLERANCE)
    lower, upper = solution.bounds(BELIEFS)
    return {
        "payoff": member(problem, k).payoff(BELIEFS),
        "lower": lower,
        "upper": upper,
        "regions": [astuple(region) for region in solution.regions],
        "dropped": {each.name: each.dominated_by for each in solution.dropped},
        "undecided": solution.undecided,
    }


def mesh_record(problem: Member, solution: MeshSolution) -> Record:
    """A region of the mesh ends halfway between two nodes."""
    actions = problem.payoff.piece(solution.beliefs)
    decisions = [
        (None, problem.payoff.names[action]) if choice == STOP else (problem.names[choice], None)
        for choice, action in zip(solution.choices, actions, strict=True)
    ]
    fence = np.concatenate([[0], (solution.beliefs[1:] + solution.beliefs[:-1]) / 2, [1]])
    regions, first = [], 0
    for decision, nodes in groupby(decisions):
        last = first + len(list(nodes))
        regions.append((fence[first], fence[last], *decision))
        first = last
    return {"values": solution.values, "regions": regions}


def regions_of(record: Record) -> list[Region]:
    return [Region(*region) for region in record["regions"]]


def mesh_error(best: Record, mesh: Record) -> float:
    """The greatest relative distance of the mesh's values from our bounds."""
    lower, upper, values = np.array(best["lower"]), np.array(best["upper"]), np.array(mesh["values"])
    return float((np.abs(values - values.clip(lower, upper)) / upper).max())


def example_sheets(best: Record, mesh: Record, reading: str) -> list[Sheet]:
    regions: list[list[Cell]] = [
        [name, *region] for name, record in ((OPTIMAL, best), (reading, mesh)) for region in record["regions"]
    ]
    values = list(zip(BELIEFS.tolist(), best["payoff"], best["lower"], best["upper"], mesh["values"], strict=True))
    return [
        Sheet("regions", "The regions, as estimates", ["reading", "from", "to", "experiment", "action"], regions),
        Sheet("value", "Bounds on the value, and the mesh's", ["belief", "payoff", "lower", "upper", "mesh"], values),
    ]


def example_picture(best: Record, mesh: Record, reading: str, caption: str) -> Chart:
    """As in the paper, experiments are drawn by their numbers, and 0 means that one stops."""
    policies = {
        name: [(region.start, region.end, int(region.experiment or 0)) for region in regions_of(record)]
        for name, record in ((OPTIMAL, best), (reading, mesh))
    }
    values = {OPTIMAL: best["lower"], reading: mesh["values"]}
    shown = {"beliefs": BELIEFS, "payoff": best["payoff"], "values": values, "policies": policies}
    return Chart(caption, "example", shown, (9.6, 4.2))
