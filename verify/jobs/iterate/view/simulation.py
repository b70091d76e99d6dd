"""Simulations of a policy, as JSON and as a table."""

from collections.abc import Sequence
from dataclasses import asdict
from fractions import Fraction

from numeric.model.problem import Problem
from numeric.model.rational import brief
from numeric.policies import Simulation
from verify.report.document import Block, Heading, Table
from verify.report.text import counted


def simulation_json(simulation: Simulation, agrees: bool | None) -> dict[str, object]:
    fields = {key: repr(value) if isinstance(value, float) else value for key, value in asdict(simulation).items()}
    return {**fields, "agrees": agrees}


def simulation_blocks(
    problem: Problem, simulated: Sequence[tuple[Fraction, Simulation, bool | None]], against: str
) -> list[Block]:
    """A row for each belief with its simulation, and whether that agrees with what it is held `against`."""
    if not simulated:
        return []
    rows = [
        [
            brief(belief),
            f"{problem.value_sign * run.mean + 0:.5g}",
            f"{run.standard_error:.2g}",
            "agrees" if agrees else "DISAGREES",
        ]
        for belief, run, agrees in simulated
    ]
    first = simulated[0][1]
    return [
        Heading(f"Simulation: {counted(first.runs, 'run')} at each belief, seed {first.seed}", 2),
        Table(["belief", "mean loss" if problem.in_losses else "mean", "standard error", f"with {against}"], rows),
    ]
