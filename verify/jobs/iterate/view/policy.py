"""A policy's value, loss and simulation, as JSON and as a document."""

import math
from typing import TYPE_CHECKING

from numeric.model.problem import Problem
from numeric.model.rational import brief
from numeric.policies import PolicyPoint, PolicyValue
from verify.jobs.iterate.view.regions import interval_readings, region_json, regions_blocks
from verify.jobs.iterate.view.simulation import simulation_blocks, simulation_json
from verify.jobs.iterate.work.solving import policy_verdict
from verify.report.bounds import belief_json
from verify.report.document import Block, Heading, Outcome, Picture, Table, Text
from verify.report.sweep import Finding, Reading
from verify.report.text import counted, listed
from verify.verdict import Verdict

if TYPE_CHECKING:
    from matplotlib.figure import Figure


SWEEP_REMARK = "These are estimates."


def as_json(result: PolicyValue) -> dict[str, object]:
    design = result.design
    return {
        "k": result.k,
        "policy": result.policy,
        "stopping": result.stopping,
        "horizon": result.horizon,
        "tol": repr(result.tol),
        "sigma2": None if result.sigma2 is None else repr(result.sigma2),
        "design": design and {"q0": [*map(repr, design[0])], "q1": [*map(repr, design[1])]},
        "points": [_point_json(point) for point in result.points],
        "regions": [region_json(result.optimum.problem, region) for region in result.regions],
        "undecided": result.undecided,
    }


def as_blocks(result: PolicyValue) -> list[Block]:
    problem, verdict = result.optimum.problem, policy_verdict(result)
    name, shortfall = problem.value_name, "excess" if problem.in_losses else "loss"
    meaning = "the expected loss less the optimum" if problem.in_losses else "the optimum less the value"
    header = ["belief", name, "optimum", shortfall, f"relative {shortfall}"]
    return [
        Heading(f"The policy {result.policy} at k = {result.k:,}"),
        Text(_stopping(result)),
        *_design(result),
        Heading("Regions" if result.horizon is None else "Regions at the start", 2),
        *regions_blocks(problem, result.regions),
        Heading(name.capitalize(), 2),
        Text(f"These and their errors are estimates, not bounds. The {shortfall} is {meaning}."),
        Table(header, [_value_row(problem, point) for point in result.points]),
        *_simulation(result),
        _picture(result),
        *([] if verdict == Verdict.PASS else [Outcome(verdict, _reason(result))]),
    ]


def as_finding(result: PolicyValue, *, named: bool) -> Finding:
    """One row of a sweep: at the beliefs that the user `named`, or else at the prior, which may itself be swept."""
    problem = result.optimum.problem
    beliefs = [point.belief for point in result.points] if named else [problem.default_belief]
    lower, upper = result.optimum.bounds([float(belief) for belief in beliefs])
    found = {result.policy: result.values(beliefs), "optimum": ((lower + upper) / 2, (upper - lower) / 2)}
    readings = []
    for name, (values, errors) in found.items():
        for belief, value, error in zip(beliefs, (problem.value_sign * values).tolist(), errors, strict=True):
            place = brief(belief) if named or problem.prior is None else "the prior"
            readings.append(
                Reading(f"{name} at {place}", [_with_error(value, error)], [repr(value)], problem.value_name)
            )
    verdict = policy_verdict(result)
    return Finding(as_json(result), readings, interval_readings(result.regions), verdict, _reason(result))


def _point_json(point: PolicyPoint) -> dict[str, object]:
    numbers = ("estimate", "error", "optimal_lower", "optimal_upper", "loss", "loss_error")
    simulated = point.simulation and simulation_json(point.simulation, point.agrees)
    return {
        "belief": belief_json(point.belief),
        **{key: repr(getattr(point, key)) for key in numbers},
        "simulation": simulated,
    }


def _stopping(result: PolicyValue) -> str:
    budget = "" if result.horizon is None else counted(result.horizon, "experiment")
    if result.stopping == "horizon":
        return f"It stops after exactly {budget}."
    rule = "at the best time for its experiments"
    if result.sigma2 is not None:
        rule = f"where the diffusion with σ² = {result.sigma2:.6g} stops"
    return f"It stops {rule}{budget and f', or after {budget} at the latest'}."


def _design(result: PolicyValue) -> list[Block]:
    if result.design is None:
        return []
    rows = [
        [f"{q0:.6g}", f"{q1:.6g}", f"{q1 / q0 if q0 else math.inf:.6g}"]
        for q0, q1 in zip(*result.design, strict=True)
        if q0 + q1
    ]
    return [
        Heading("The two-point design", 2),
        Text("It is not among the problem's experiments, so it may beat the optimum: by what designing it would gain."),
        Table(["q0", "q1", "q1/q0"], rows),
    ]


def _value_row(problem: Problem, point: PolicyPoint) -> list[str]:
    optimum = (point.optimal_lower + point.optimal_upper) / 2
    loss, error, signed = point.loss, point.loss_error, point.optimal_lower > 0 or point.optimal_upper < 0
    if abs(loss) > error:
        shown, share = _with_error(loss, error), f"{100 * loss / abs(optimum):.3g}%" if signed else ""
    else:
        most = abs(loss) + error
        shown, share = (
            f"below {1.05 * most:.1e}",
            f"below {105 * most / abs(optimum):.2g}%" if signed else "",
        )
    return [
        brief(point.belief),
        _with_error(problem.value_sign * point.estimate + 0, point.error),
        _with_error(problem.value_sign * optimum + 0, (point.optimal_upper - point.optimal_lower) / 2),
        shown,
        share,
    ]


def _with_error(value: float, error: float) -> str:
    """The value to the last place that means something, and an error that is rounded up and covers that rounding."""
    error = max(error, abs(value) * 1e-9)
    if not error:
        return "0"
    place = math.floor(math.log10(error)) - 1
    digits = math.floor(math.log10(abs(value))) - place + 1 if value else 1
    shown = f"{value:#.{max(digits, 1)}g}".replace(".e", "e").rstrip(".")
    return f"{shown} ± {math.ceil(error / 10.0**place + 0.5) * 10.0**place:.1e}"


def _simulation(result: PolicyValue) -> list[Block]:
    simulated = [(point.belief, point.simulation, point.agrees) for point in result.points if point.simulation]
    blocks = simulation_blocks(result.optimum.problem, simulated, f"the {result.optimum.problem.value_name}")
    return blocks or [Text("Nothing was simulated; --runs N asks for it.")]


def _picture(result: PolicyValue) -> Picture:
    def draw(figure: "Figure") -> None:
        from verify.jobs.iterate.plot.policy import draw_policy

        draw_policy(figure, result)

    return Picture("The policy beside the optimum. It runs experiments where the picture is shaded.", draw, (7, 6))


def _reason(result: PolicyValue) -> str:
    wrong = [brief(point.belief) for point in result.points if point.agrees is False]
    return f"the simulation disagrees with the value at {listed(wrong)}" if wrong else result.undecided or ""
