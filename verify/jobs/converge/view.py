"""The approach of the discrete problem to its limit, as JSON and as a document."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from numeric.model.rational import brief
from verify.jobs.converge.work.converge import Convergence, ConvergencePoint
from verify.jobs.converge.work.extrapolation import is_resolved
from verify.jobs.converge.work.steps import Step
from verify.jobs.iterate.view.regions import threshold_text
from verify.report.bounds import belief_json, bounds_json, bounds_text
from verify.report.document import Block, Heading, Outcome, Picture, Table, Text
from verify.report.text import counted, listed
from verify.verdict import Verdict

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_COLUMNS = 3  # beliefs side by side in the summary


def as_json(result: Convergence) -> dict[str, object]:
    return {
        "sigma2": str(result.diffusion.sigma2),
        "experiments": result.diffusion.experiments,
        "symmetric_family": result.symmetric,
        "points": [
            _point_json(point, str(exact.value))
            for point, exact in zip(result.points, result.diffusion.points, strict=True)
        ],
        "verdict": result.verdict.value,
        "reason": result.reason,
    }


def as_blocks(result: Convergence) -> list[Block]:
    blocks: list[Block] = [Heading(result.problem.name or "The limit as k → ∞"), Text(_subject(result))]
    for point in result.points:
        blocks += [Heading(f"Belief {brief(point.belief)}", 2), _steps_table(result, point), Text(_findings(point))]
    return [*blocks, *_pictures(result), Outcome(result.verdict, result.reason)]


def summary_blocks(result: Convergence) -> list[Block]:
    """One table of about a dozen lines, and the pictures. Beliefs that did not pass are shown first."""
    shown = sorted(result.points, key=lambda point: (point.verdict != Verdict.FAIL, point.verdict == Verdict.PASS))
    points = sorted(shown[:_COLUMNS], key=lambda point: point.belief)
    rows = [
        [f"k = {step.k:,}", *(_range(point.steps[place].lower, point.steps[place].upper) for point in points)]
        for place, step in enumerate(points[0].steps)
    ]
    rows += [
        ["extrapolated", *(f"{p.extrapolation.estimate:#.9g}" if p.extrapolation else "none" for p in points)],
        ["diffusion", *(f"{point.limit:#.9g}" for point in points)],
        ["order in 1/k", *("none" if point.order is None else f"{point.order:.2f}" for point in points)],
    ]
    notes = [_SYMMETRIC] if result.symmetric else []
    if len(shown) > _COLUMNS:
        notes.append(f"{len(shown) - _COLUMNS:,} more beliefs were compared; smoothpaste converge shows them.")
    header = ["", *(f"belief {brief(point.belief)}" for point in points)]
    return [*map(Text, notes), Table(header, rows), *_pictures(result)]


_SYMMETRIC = "The problem gives only σ², so a symmetric two-outcome family with that limit was built."


def _point_json(point: ConvergencePoint, limit: str) -> dict[str, object]:
    found, interval = point.extrapolation, point.interval
    return {
        "belief": belief_json(point.belief),
        "limit": limit,
        "interval": interval and {"from": str(interval.lower), "to": str(interval.upper)},
        "order": None if point.order is None else f"{point.order:.3f}",
        "steps": [
            {
                "k": step.k,
                **bounds_json(step.lower, step.upper),
                "interval": step.interval and {"from": repr(step.interval[0]), "to": repr(step.interval[1])},
                "experiment": step.experiment,
            }
            for step in point.steps
        ],
        "extrapolation": found
        and {"estimate": repr(found.estimate), **bounds_json(found.lower, found.upper), "digits": point.digits},
        "rivals": point.rivals and [repr(rival) for rival in point.rivals],
        "verdict": point.verdict.value,
    }


def _subject(result: Convergence) -> str:
    whose, sigma2 = "the claimed" if result.claimed else "its", float(result.diffusion.sigma2)
    text = f"The discrete problem as k grows, beside {whose} limit, the diffusion with σ² = {sigma2:.10g}."
    family = f" {_SYMMETRIC}" if result.symmetric else ""
    return f"{text}{family} Lower and upper are bounds; the discrete thresholds and the extrapolation are estimates."


def _steps_table(result: Convergence, point: ConvergencePoint) -> Table:
    rows = [
        [f"{step.k:,}", *bounds_text(step.lower, step.upper), _distance(step, point), *_policy(step)]
        for step in point.steps
    ]
    ends = (float(point.interval.lower), float(point.interval.upper)) if point.interval else None
    best = listed(result.diffusion.experiments, 3) if ends else ""
    rows.append(["∞", f"{point.limit:.10g}", "", "", _interval(ends), best])
    return Table(["k", "lower", "upper", "less the limit", "continues on", "experiment"], rows, numeric=[0, 3])


def _policy(step: Step) -> list[str]:
    return [_interval(step.interval), step.experiment or ""]


def _interval(ends: Sequence[float] | None) -> str:
    return f"({threshold_text(ends[0])}, {threshold_text(ends[1])})" if ends else "stops"


def _distance(step: Step, point: ConvergencePoint) -> str:
    if is_resolved(step.lower, step.upper, point.limit):
        return f"{(step.lower + step.upper) / 2 - point.limit:+.1e}"
    return f"within {1.05 * max(step.upper - point.limit, point.limit - step.lower):.1e}"


def _range(lower: float, upper: float) -> str:
    return "[{}, {}]".format(*bounds_text(lower, upper))


def _findings(point: ConvergencePoint) -> str:
    found = point.extrapolation
    sentences = []
    if point.rivals is None:
        sentences.append("The value here does not depend on σ², so it is only compared.")
    elif point.order is not None:
        sentences.append(f"The distance to the limit falls like k^−p with p = {point.order:.2f}.")
    elif point.verdict != Verdict.FAIL:
        sentences.append("The bounds are too wide, or too few, to fit an order.")
    if found is None:
        return f"{sentences[0]} The values cannot be extrapolated."
    digits = point.digits if point.rivals and point.verdict != Verdict.FAIL else None
    recovered = f", which recovers {counted(digits, 'digit')} of the limit" if digits else ""
    relation = "holds" if found.holds(point.limit) else "EXCLUDES"
    sentences.append(
        f"Extrapolating gives {found.estimate:.10g}{recovered}; its range {_range(found.lower, found.upper)} "
        f"{relation} the limit."
    )
    if point.rivals:
        sentences.append("For σ² ± 5% the limits are {:.6g} and {:.6g}.".format(*point.rivals))
    return " ".join(sentences)


def _pictures(result: Convergence) -> list[Block]:
    def distances(figure: "Figure") -> None:
        from verify.jobs.converge.plot import draw_distances

        draw_distances(figure.subplots(), result)

    def policies(figure: "Figure") -> None:
        from verify.jobs.iterate.plot.optimal import draw_policies

        draw_policies(figure.subplots(), result.policies, result.diffusion)

    return [
        Picture("The distance to the limit. Bars span the bounds; lines are the fitted orders.", distances),
        Picture(
            "The discrete policy as k grows, above the diffusion's. One experiments in the shaded parts.",
            policies,
            (7.0, 1.6 + 0.36 * min(len(result.policies) + 1, 12)),
        ),
    ]
