"""What the tables of both routes share. They speak of a loss where the problem does."""

from collections.abc import Sequence
from decimal import Decimal

from numeric.model.problem import Problem
from verify.jobs.converge.work.results import Convergence, ConvergencePoint, Step
from verify.jobs.iterate.view.regions import threshold_text
from verify.report.bounds import Bound, bounds_text
from verify.report.text import listed


def in_terms(problem: Problem, lower: Bound, upper: Bound) -> tuple[Bound, Bound]:
    return (_negated(upper), _negated(lower)) if problem.in_losses else (lower, upper)


def bracket(problem: Problem, lower: Bound, upper: Bound, *, scientific: bool = False) -> str:
    return "[{}, {}]".format(*bounds_text(*in_terms(problem, lower, upper), scientific=scientific))


def policy(step: Step) -> list[str]:
    return [_interval(step.interval), step.experiment or ""]


def limit_policy(result: Convergence, point: ConvergencePoint) -> list[str]:
    if point.interval is None:
        return [_interval(None), ""]
    ends = float(point.interval.lower.mpf), float(point.interval.upper.mpf)
    return [_interval(ends), listed(result.diffusion.experiments, 3)]


def _interval(ends: Sequence[float] | None) -> str:
    return f"({threshold_text(ends[0])}, {threshold_text(ends[1])})" if ends else "stops"


def _negated(bound: Bound) -> Bound:
    return bound.copy_negate() if isinstance(bound, Decimal) else -bound
