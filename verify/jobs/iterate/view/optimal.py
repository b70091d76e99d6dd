"""The discrete problem's bounds and optimal policy, as JSON and as a document."""

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING

from numeric.discrete import DiscreteSolution, Outlook, Prospect
from numeric.model.problem import Problem
from numeric.model.rational import brief
from numeric.policies import Replay
from verify.jobs.iterate.view.regions import region_json, regions_table
from verify.jobs.iterate.view.simulation import simulation_blocks, simulation_json
from verify.report.bounds import belief_json, bounds_json, bounds_text
from verify.report.document import Block, Heading, Outcome, Picture, Table, Text
from verify.report.text import counted, listed
from verify.verdict import Verdict

if TYPE_CHECKING:
    from matplotlib.figure import Figure

# An outlook takes two linear solves, or two passes over the horizon.
_MOST_OUTLOOKS, _MOST_OUTLOOK_WORK = 25, 2e8
_SAMPLE = (0.1, 0.25, 0.5, 0.75, 0.9)


def verdict(solution: DiscreteSolution, replays: Sequence[Replay] = ()) -> Verdict:
    """Undecided if the tolerance was not reached; otherwise, fail if a simulation contradicts the bounds."""
    if solution.undecided:
        return Verdict.UNDECIDED
    return Verdict.PASS if all(each.agrees for each in replays) else Verdict.FAIL


def as_json(solution: DiscreteSolution, replays: Sequence[Replay] = ()) -> dict[str, object]:
    outlooks = _outlooks(solution)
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
                **bounds_json(point.lower, point.upper),
                "outlook": _outlook_json(outlooks[place]) if outlooks else None,
                "simulation": simulation_json(replays[place].simulation, replays[place].agrees) if replays else None,
            }
            for place, point in enumerate(solution.points)
        ],
        "regions": [region_json(region) for region in solution.regions],
        "dominated": [{"experiment": each.name, "by": each.dominated_by} for each in solution.dropped],
        "undecided": solution.undecided,
    }


def as_blocks(problem: Problem, solution: DiscreteSolution, replays: Sequence[Replay] = ()) -> list[Block]:
    simulated = [(at.belief, each.simulation, each.agrees) for at, each in zip(solution.points, replays, strict=False)]
    budget = "" if solution.horizon is None else f", with at most {counted(solution.horizon, 'experiment')}"
    return [
        Heading(problem.name or "Solution"),
        Text(f"The discrete problem at k = {solution.k:,}{budget}."),
        *_dominated(solution),
        Heading("Policy (estimates)" if solution.horizon is None else "First decision (estimates)", 2),
        regions_table(solution.regions),
        policy_picture(problem, solution),
        *_values(solution),
        *_prospects(solution),
        *simulation_blocks(simulated, "the bounds"),
        *_outcome(solution, replays),
    ]


def policy_picture(problem: Problem, solution: DiscreteSolution) -> Picture:
    def draw(figure: "Figure") -> None:
        from verify.jobs.iterate.plot.optimal import draw_solution

        draw_solution(figure, problem, solution)

    return Picture("The discrete problem's value and policy, beside the diffusion's.", draw, (7.0, 5.6))


def _outlooks(solution: DiscreteSolution) -> list[Outlook]:
    work = solution.nodes * (max(solution.horizon or 0, 30) if solution.method == "value-iteration" else 30)
    few = len(solution.points) <= min(_MOST_OUTLOOKS, max(3, _MOST_OUTLOOK_WORK / work))
    return [solution.outlook(point.belief) for point in solution.points] if few else []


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
    rows = [[brief(point.belief), *bounds_text(point.lower, point.upper)] for point in solution.points]
    notes = []
    if not rows:
        lower, upper = solution.bounds(_SAMPLE)
        rows = [[str(belief), *bounds_text(*pair)] for belief, *pair in zip(_SAMPLE, lower, upper, strict=True)]
        notes = [Text(f"The bounds are at most {1.05 * solution.gap:.1e} apart at every belief; --at shows any.")]
    return [Heading("Value (bounds, rounding included)", 2), Table(["belief", "lower", "upper"], rows), *notes]


def _prospects(solution: DiscreteSolution) -> list[Block]:
    rows = []
    for point, outlook in zip(solution.points, _outlooks(solution), strict=False):
        rows.append([brief(point.belief), "overall", _count(outlook.experiments), ""])
        for name, each in (("θ0", outlook.under_theta0), ("θ1", outlook.under_theta1)):
            chances = ", ".join(f"{action}: {chance:.3g}" for action, chance in each.actions.items())
            rows.append(["", f"under {name}", _count(each.experiments), chances])
    header = ["belief", "", "experiments", "chance of each action"]
    return [Heading("What the policy leads to (estimates)", 2), Table(header, rows, numeric=[2])] if rows else []


def _count(experiments: float) -> str:
    return "inf" if math.isinf(experiments) else f"{experiments:,.{2 if experiments < 100 else 0}f}"


def _outcome(solution: DiscreteSolution, replays: Sequence[Replay]) -> list[Block]:
    found = verdict(solution, replays)
    if found == Verdict.UNDECIDED:
        widths = f"the bounds hold, but are {solution.gap:.1e} apart where {solution.tol:g} was asked for"
        return [Outcome(found, f"{widths}: {solution.undecided}")]
    return [Outcome(found, "the simulation disagrees with the bounds")] if found == Verdict.FAIL else []
