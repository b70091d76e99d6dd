"""The tables of the evidence: the grid's bounds, and what they extrapolate to."""

from collections.abc import Sequence

from numeric.model.problem import Problem
from numeric.model.rational import brief
from verify.jobs.converge.view.cells import bracket, in_terms, limit_policy, policy
from verify.jobs.converge.work.extrapolation import is_resolved
from verify.jobs.converge.work.results import Convergence, ConvergencePoint, Step
from verify.report.bounds import bounds_text
from verify.report.document import Block, Table, Text
from verify.report.text import counted
from verify.verdict import Verdict

KEY = "Lower and upper are bounds on the {value}; the discrete thresholds and the extrapolation are estimates."


def point_blocks(result: Convergence, place: int) -> list[Block]:
    problem, point = result.problem, result.points[place]
    rows = [
        [f"{s.k:,}", *bounds_text(*in_terms(problem, s.lower, s.upper)), _distance(problem, s, point), *policy(s)]
        for s in point.steps
    ]
    rows.append(["∞", f"{problem.value_sign * point.limit + 0:.10g}", "", "", *limit_policy(result, point)])
    header = ["k", "lower", "upper", "less the limit", "continues on", "experiment"]
    return [Table(header, rows, numeric=[0, 3]), Text(_findings(problem, point))]


def summary(result: Convergence, places: Sequence[int]) -> list[Block]:
    problem, points = result.problem, [result.points[place] for place in places]
    sign = problem.value_sign
    rows = [
        [f"k = {steps[0].k:,}", *(bracket(problem, step.lower, step.upper) for step in steps)]
        for steps in zip(*(point.steps for point in points), strict=True)
    ]
    rows += [
        ["extrapolated", *(f"{sign * p.extrapolation.estimate:#.9g}" if p.extrapolation else "none" for p in points)],
        ["diffusion", *(f"{sign * point.limit + 0:#.9g}" for point in points)],
        ["order in 1/k", *("none" if point.order is None else f"{point.order:.2f}" for point in points)],
    ]
    return [Table([problem.value_name, *(f"belief {brief(point.belief)}" for point in points)], rows)]


def _distance(problem: Problem, step: Step, point: ConvergencePoint) -> str:
    if is_resolved(step.lower, step.upper, point.limit):
        return f"{problem.value_sign * ((step.lower + step.upper) / 2 - point.limit):+.1e}"
    return f"within {1.05 * max(step.upper - point.limit, point.limit - step.lower):.1e}"


def _findings(problem: Problem, point: ConvergencePoint) -> str:
    found, sign, sentences = point.extrapolation, problem.value_sign, []
    if point.rivals is None:
        sentences.append(f"The {problem.value_name} here does not depend on σ², so it is only compared.")
    elif point.order is not None:
        sentences.append(f"The distance to the limit falls like k^−p with p = {point.order:.2f}.")
    elif point.verdict != Verdict.FAIL:
        sentences.append("The bounds are too wide, or too few, to fit an order.")
    if found is None:
        return " ".join([*sentences, "The values cannot be extrapolated."])
    digits = point.digits if point.rivals and point.verdict != Verdict.FAIL else None
    recovered = f", which recovers {counted(digits, 'digit')} of the limit" if digits else ""
    relation = "holds" if found.holds(point.limit) else "EXCLUDES"
    sentences.append(
        f"Extrapolating gives {sign * found.estimate:.10g}{recovered}; its range "
        f"{bracket(problem, found.lower, found.upper)} {relation} the limit."
    )
    if point.rivals:
        sentences.append("For σ² ± 5% the limits are {:.6g} and {:.6g}.".format(*(sign * x for x in point.rivals)))
    return " ".join(sentences)
