"""The discrete problem's bounds and optimal policy, as JSON and as a document."""

import math
from decimal import Decimal
from typing import TYPE_CHECKING

from numeric.auto import CLOSED_FORM, ClosedPoint
from numeric.discrete import BoundedPoint, DiscreteSolution, Outlook, Prospect
from numeric.model.problem import Problem
from numeric.model.rational import brief
from verify.jobs.iterate.view.regions import interval_readings, region_json, regions_blocks
from verify.jobs.iterate.view.simulation import simulation_blocks, simulation_json
from verify.jobs.iterate.work.solving import Optimum
from verify.report.bounds import belief_json, bounds_json, bounds_text, k_text
from verify.report.document import Block, Heading, Outcome, Picture, Table, Text
from verify.report.sweep import Finding, Reading
from verify.report.text import counted, listed
from verify.verdict import Verdict

if TYPE_CHECKING:
    from matplotlib.figure import Figure

SWEEP_REMARK = "Bounds are in brackets, and the rest are estimates."

_SAMPLE = (0.1, 0.25, 0.5, 0.75, 0.9)

Pair = tuple[Decimal, Decimal] | tuple[float, float]


def as_json(optimum: Optimum) -> dict[str, object]:
    solution, replays, outlooks = optimum.solution, optimum.replays, optimum.outlooks
    return {
        "k": solution.k,
        "policy": "optimal",
        "method": solution.method,
        "horizon": solution.horizon,
        "tol": repr(solution.tol),
        "gap": repr(solution.gap),
        "points": [
            {
                "belief": belief_json(point.belief),
                **bounds_json(*_finest(point)),
                "outlook": _outlook_json(outlooks[place]) if outlooks else None,
                "simulation": simulation_json(replays[place].simulation, replays[place].agrees) if replays else None,
            }
            for place, point in enumerate(solution.points)
        ],
        "regions": [region_json(solution.problem, region) for region in solution.regions],
        "dominated": [{"experiment": each.name, "by": each.dominated_by} for each in solution.dropped],
        "undecided": solution.undecided,
    }


def as_blocks(result: Optimum | DiscreteSolution) -> list[Block]:
    optimum = result if isinstance(result, Optimum) else Optimum(result)
    solution, problem = optimum.solution, optimum.solution.problem
    pairs = zip(solution.points, optimum.replays, strict=False)
    budget = "" if solution.horizon is None else f", with at most {counted(solution.horizon, 'experiment')}"
    method = ", bounded in closed form" if solution.method == CLOSED_FORM else ""
    return [
        Heading(problem.name or "Solution"),
        Text(f"The discrete problem at k = {k_text(solution.k)}{budget}{method}."),
        *_dominated(solution),
        Heading("Policy (estimates)" if solution.horizon is None else "First decision (estimates)", 2),
        *regions_blocks(problem, solution.regions),
        _picture(solution),
        *_values(solution),
        *_prospects(optimum),
        *simulation_blocks(problem, [(at.belief, each.simulation, each.agrees) for at, each in pairs], "the bounds"),
        *([] if optimum.verdict == Verdict.PASS else [Outcome(optimum.verdict, _reason(optimum))]),
    ]


def as_finding(optimum: Optimum, *, named: bool) -> Finding:
    """One row of a sweep: at the beliefs that the user `named`, or else at the prior, which may itself be swept."""
    solution, problem = optimum.solution, optimum.solution.problem
    points, outlooks = solution.points, optimum.outlooks
    if not points:
        belief = problem.default_belief
        points = (BoundedPoint(belief, *map(float, solution.bounds(float(belief)))),)
        outlooks = [solution.outlook(belief)]
    places = [f"at {brief(point.belief) if named or problem.prior is None else 'the prior'}" for point in points]
    readings = []
    for place, point in zip(places, points, strict=True):
        bounds = _in_users_terms(problem, _finest(point))
        written = [*map(str, bounds_json(*bounds).values())]
        readings.append(Reading(f"{problem.value_name} {place}", bounds_text(*bounds), written, problem.value_name))
    for place, each in zip(places, outlooks, strict=False):
        name = "experiments" if len(places) == 1 else f"experiments {place}"
        readings.append(Reading(name, [_count(each.experiments)], [repr(each.experiments)]))
    return Finding(as_json(optimum), readings, interval_readings(solution.regions), optimum.verdict, _reason(optimum))


def _picture(solution: DiscreteSolution) -> Picture:
    def draw(figure: "Figure") -> None:
        from verify.jobs.iterate.plot.optimal import draw_solution

        draw_solution(figure, solution)

    caption = f"The discrete problem's {solution.problem.value_name} and policy, beside the diffusion's if it has one."
    return Picture(caption, draw, (7.0, 5.6))


def _finest(point: BoundedPoint) -> Pair:
    """The closed form has bounds that are finer than float64."""
    return point.decimals if isinstance(point, ClosedPoint) else (point.lower, point.upper)


def _in_users_terms(problem: Problem, bounds: Pair) -> Pair:
    if not problem.in_losses:
        return bounds
    return Decimal(bounds[1]).copy_negate(), Decimal(bounds[0]).copy_negate()


def _outlook_json(outlook: Outlook) -> dict[str, object]:
    def prospect(each: Prospect) -> dict[str, object]:
        return {"experiments": repr(each.experiments), "actions": {name: repr(p) for name, p in each.actions.items()}}

    return {
        "experiments": repr(outlook.experiments),
        "under_theta0": prospect(outlook.under_theta0),
        "under_theta1": prospect(outlook.under_theta1),
    }


def _dominated(solution: DiscreteSolution) -> list[Block]:
    if not solution.dropped:
        return []
    names = [f"{each.name} (by {each.dominated_by})" for each in solution.dropped]
    return [Text(f"Dominated in convex order, and dropped: {listed(names)}.")]


def _values(solution: DiscreteSolution) -> list[Block]:
    problem = solution.problem
    found = [(brief(point.belief), _finest(point)) for point in solution.points]
    notes = []
    if not found:
        lower, upper = (each.tolist() for each in solution.bounds(_SAMPLE))
        found = list(zip(map(str, _SAMPLE), zip(lower, upper, strict=True), strict=True))
        finer = (
            ", with more digits than these"
            if solution.gap < min(b - a for a, b in zip(lower, upper, strict=True))
            else ""
        )
        notes = [
            Text(f"The bounds are at most {1.05 * solution.gap:.1e} apart at every belief; --at shows any{finer}.")
        ]
    rows = [[belief, *bounds_text(*_in_users_terms(problem, bounds))] for belief, bounds in found]
    heading = Heading(f"{problem.value_name.capitalize()} (bounds, rounding included)", 2)
    return [heading, Table(["belief", "lower", "upper"], rows), *notes]


def _prospects(optimum: Optimum) -> list[Block]:
    rows = []
    for point, outlook in zip(optimum.solution.points, optimum.outlooks, strict=False):
        rows.append([brief(point.belief), "overall", _count(outlook.experiments), ""])
        prospects = outlook.under_theta0, outlook.under_theta1
        for name, each in zip(optimum.solution.problem.hypotheses, prospects, strict=True):
            chances = ", ".join(f"{action}: {chance:.3g}" for action, chance in each.actions.items())
            rows.append(["", f"under {name}", _count(each.experiments), chances])
    header = ["belief", "", "experiments", "chance of each action"]
    return [Heading("What the policy leads to (estimates)", 2), Table(header, rows, numeric=[2])] if rows else []


def _count(experiments: float) -> str:
    if experiments >= 1e12:
        return "inf" if math.isinf(experiments) else f"{experiments:.3g}"
    return f"{experiments:,.{2 if experiments < 100 else 0}f}"


def _reason(optimum: Optimum) -> str:
    solution = optimum.solution
    if optimum.verdict == Verdict.FAIL:
        return "the simulation disagrees with the bounds"
    widths = f"the bounds hold, but are {solution.gap:.1e} apart where {solution.tol:g} was asked for"
    return f"{widths}: {solution.undecided}" if solution.undecided else ""
