"""Judge results against the diffusion."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

import numpy as np

from numeric.diffusion import Enclosure, Solution, solve
from numeric.model.problem import NEVER, Problem
from numeric.progress import Progress
from verify.files.results.entries import Column, Results
from verify.jobs.check.work.comparison import Comparison
from verify.jobs.check.work.deviation import refined
from verify.jobs.check.work.diffusion_points import MAX_ROWS_ALL_PROVED, judge_points
from verify.jobs.check.work.facts import judge_best_experiments
from verify.jobs.check.work.findings import FAILED, PASSED, UNDECIDED, FieldResult, Finding, Judgement, verdict_of
from verify.jobs.check.work.labels import Labels, says_nothing
from verify.jobs.check.work.tolerance import Tolerance
from verify.report.text import counted
from verify.verdict import Verdict


def judge_diffusion(
    problem: Problem, results: Results, tolerance: Tolerance, progress: Progress | None = None
) -> Judgement:
    """The beliefs must have been through `exact_beliefs`; their `rounding` is allowed for as it stands."""
    beliefs = results.beliefs
    at = beliefs.text if beliefs and len(beliefs) <= MAX_ROWS_ALL_PROVED else ()
    solution = solve(problem, at=at, digits=_digits_needed(results, tolerance), progress=progress)
    solution = solution if at else replace(solution, points=())  # not the prior's
    points = judge_points(solution, results, beliefs, tolerance, progress) if beliefs else Judgement(())
    fields = list(points.fields)
    if results.thresholds is not None:
        fields += _intervals(solution, results, results.thresholds, tolerance)
    for name, column in results.constants.items():
        fields.append(_proved(name, column, [getattr(solution, name)] * len(column), tolerance))
    if "experiment" in results.named:
        fields.append(judge_best_experiments(solution, results.named["experiment"], tolerance))
    if results.volatilities and set(results.volatilities[0].text) <= set(own := dict(solution.volatilities)):
        names, column = results.volatilities
        fields.append(_proved("volatility", column, [own[name] for name in names.text], tolerance))
    return replace(points, fields=tuple(fields))


def _digits_needed(results: Results, tolerance: Tolerance) -> int:
    columns = [*results.points.values(), *results.coefficients.values(), *results.constants.values()]
    written = max((column.digits for column in [*columns, results.thresholds] if column), default=0)
    return max(20, written, math.ceil(-math.log10(tolerance.rtol)) if tolerance.rtol else 0) + 10


def _intervals(solution: Solution, results: Results, thresholds: Column, tolerance: Tolerance) -> Iterator[FieldResult]:
    ends = [end for interval in solution.intervals for end in (interval.lower, interval.upper)]
    if len(thresholds) != len(ends):
        # An end at 0 or 1 is no threshold, and a plain list may leave it out.
        ends = [end for end in ends if end.exact not in (0, 1)]
        thresholds = thresholds.take([row for row, value in enumerate(thresholds.values) if value not in (0, 1)])
        if len(thresholds) != len(ends) or results.in_pairs or not ends:
            yield _miscounted(thresholds, ends)
            return
    if not ends:
        yield FieldResult("threshold", np.array([PASSED]))
        return
    yield _proved("threshold", thresholds, ends, tolerance)
    for name, column in results.coefficients.items():
        yield _proved(name, column, [getattr(interval, name) for interval in solution.intervals], tolerance)
    yield from _interval_actions(solution, results.interval_actions, thresholds)


def _miscounted(thresholds: Column, ends: Sequence[Enclosure]) -> FieldResult:
    def shown(numbers: Sequence[float]) -> str:
        return ", ".join(f"{number:.6g}" for number in numbers[:8]) + (", …" if len(numbers) > 8 else "") or "none"

    given, expected = shown(thresholds.values.tolist()), shown([float(end.mpf) for end in ends])
    reason = f"{counted(len(thresholds), 'threshold')} between 0 and 1, where the solution has {len(ends):,}"
    if len(thresholds) == len(ends):
        reason = "the intervals differ in which of them reach 0 or 1"
    finding = Finding(Verdict.FAIL, "threshold", "all", given, expected, reason=reason)
    return FieldResult("threshold", np.array([FAILED]), (finding,), finding, digits=0)


def _proved(name: str, column: Column, references: Sequence[Enclosure], tolerance: Tolerance) -> FieldResult:
    return Comparison(name, column, refined(name, column, None, dict(enumerate(references))), tolerance).result()


def _interval_actions(
    solution: Solution, given: Mapping[str, Sequence[str]], thresholds: Column
) -> Iterator[FieldResult]:
    actions, known = {action.name: action for action in solution.problem.actions}, Labels(solution.problem)
    for name, labels in given.items():
        states, findings = [], []
        for interval, label, place in zip(solution.intervals, labels, thresholds.places[::2], strict=True):
            expected, action = actions.get(getattr(interval, name)), known.action(label)
            if expected is None:
                is_unnamed = says_nothing(label) or known.meaning(label) == NEVER  # the end is never reached
                right = is_unnamed or (action is not None and action.at_zero == action.at_one == 0)
            else:
                right = action is not None and (action.intercept, action.slope) == (expected.intercept, expected.slope)
            states.append(PASSED if right else FAILED if action else UNDECIDED)
            if not right:
                entry = (place.removesuffix(".lower"), label, expected.name if expected else "none")
                reason = "" if action else "no action has that name"
                findings.append(Finding(verdict_of(states[-1]), name, *entry, reason=reason))
        yield FieldResult(name, np.array(states), tuple(findings))
