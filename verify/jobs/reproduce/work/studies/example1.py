"""Example 1: nine experiments with two outcomes each, four actions, Λ = 8 and r = ½."""

from collections.abc import Sequence

from numeric.discrete import Region, continuation, member, sweep_mesh
from numeric.model.actions import envelope
from verify.files.problems import load_example
from verify.jobs.reproduce.work.comparison import Comparison, computed, stated
from verify.jobs.reproduce.work.studies.examples import (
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
from verify.jobs.reproduce.work.study import Done, Findings, Record, Task

SWEEPS = 200
ITERATED = f"{SWEEPS} iterations"
WITHIN = 0.01

_SAME = "A list of names is reproduced if it is the same list."
_KINKS = "Each kink of G must lie in a continuation interval, and each such interval must hold a kink."


def tasks(full: bool) -> list[Task]:
    return [Task(optimum, {"example": "example1", "k": 1}), Task(iterated)]


def iterated() -> Record:
    """Equation (7), from G, as often as the paper applies it."""
    problem = member(load_example("example1"))
    return mesh_record(problem, sweep_mesh(problem, cells=CELLS, tol=0, order="jacobi", max_sweeps=SWEEPS))


def summarise(done: list[Done]) -> Findings:
    best, mesh = (item.record for item in done)
    dropped = ", ".join(sorted(best["dropped"]))
    comparisons = [
        *boundaries(regions_of(best), OPTIMAL),
        *boundaries(regions_of(mesh), ITERATED),
        _around_kinks(regions_of(best)),
        stated("dominated experiments", "1, 8, 9", dropped, dropped == "1, 8, 9", test=_SAME),
        *_likelihood_ratios(),
    ]
    notes = [
        f"The paper gives these ends to one or two places, so they are compared to within {WITHIN}. It does not give "
        f'its mesh here: "{ITERATED}" applies (7) on the mesh of 1/{CELLS} of Section 7. Its values lie within a '
        f"relative {mesh_error(best, mesh):.1g} of our bounds."
    ]
    return Findings(
        size=f"one problem, with bounds at most {TOLERANCE:g} apart",
        comparisons=comparisons,
        sheets=example_sheets(best, mesh, ITERATED),
        pictures={"policy": example_picture(best, mesh, ITERATED, "The value and the best experiment.")},
        notes=notes,
        undecided=best["undecided"],
    )


def boundaries(regions: Sequence[Region], reading: str) -> list[Comparison]:
    """Each interval that the paper names, beside the one of ours with that decision which overlaps it most."""
    candidates = {
        "stop with a2": [(each.start, each.end) for each in regions if each.action == "a2"],
        "continue": continuation(regions),
        "experiment 3": [(each.start, each.end) for each in regions if each.experiment == "3"],
        "experiment 4": [(each.start, each.end) for each in regions if each.experiment == "4"],
    }
    printed = (("0.1", "0.31"), ("0.31", "0.69"), ("0.45", "0.51"), ("0.51", "0.61"))
    rows = []
    for (decision, found), (start, end) in zip(candidates.items(), printed, strict=True):
        spans = {min(upper, float(end)) - max(lower, float(start)): (lower, upper) for lower, upper in found}
        if not spans:
            rows.append(stated(decision, f"({start}, {end})", "nowhere", False, test=_SAME, reading=reading))
            continue
        for side, paper, ours in zip(("from", "to"), (start, end), spans[max(spans)], strict=True):
            rows.append(computed(f"{decision} {side}", paper, ours, within=WITHIN, reading=reading))
    return rows


def _around_kinks(regions: Sequence[Region]) -> Comparison:
    kinks = [float(edge) for edge in envelope(load_example("example1").actions).edges[1:-1]]
    inside = [[start < kink < end for kink in kinks] for start, end in continuation(regions)]
    covered = sum(map(any, zip(*inside, strict=True)))
    holds = covered == len(kinks) and all(map(any, inside))
    return stated("one continues around the kinks", "yes", f"{covered} of {len(kinks)}", holds, test=_KINKS)


def _likelihood_ratios() -> list[Comparison]:
    rows = []
    for experiment, printed in zip(
        load_example("example1").experiments, (("0.3", "1.078"), ("0.2", "1.2")), strict=False
    ):
        for outcome, (paper, q0, q1) in enumerate(zip(printed, *experiment.probabilities(), strict=True)):
            rows.append(computed(f"q1/q0 of experiment {experiment.name}, outcome {outcome}", paper, float(q1 / q0)))
    return rows
