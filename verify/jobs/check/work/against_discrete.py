"""Judge results against the discrete problem. Its bounds are tightened for as long as some row is open."""

from collections.abc import Iterator

import numpy as np

from numeric.arrays import Floats
from numeric.model.problem import Problem
from numeric.progress import Progress
from verify.files.results.entries import Column, Results
from verify.jobs.check.work.comparison import TOO_SHORT, Comparison
from verify.jobs.check.work.decisions import Optimal, best_payoff, judge_decisions
from verify.jobs.check.work.deviation import deviation
from verify.jobs.check.work.discrete_reference import FIRST_GAP, DiscreteReference
from verify.jobs.check.work.findings import (
    FAILED,
    PASSED,
    TOO_WIDE,
    UNDECIDED,
    FieldResult,
    Finding,
    Judgement,
    open_rows,
    verdict_of,
)
from verify.jobs.check.work.tolerance import FEWEST_DIGITS, VALUES, Tolerance
from verify.report.text import counted, listed

_ROWS_SHOWN, _SHOWN_GAP, _SHOWN_SECONDS = 5, 1e-8, 2
_ROUNDING = 1e-15


def judge_discrete(
    problem: Problem,
    results: Results,
    tolerance: Tolerance,
    k: int,
    horizon: int | None,
    progress: Progress | None = None,
) -> Judgement:
    reference = DiscreteReference(problem, k, horizon, progress)
    fields = (
        [] if results.thresholds is None else [_thresholds(reference, results.thresholds, results.in_pairs, tolerance)]
    )
    if results.beliefs is not None:
        fields = [*_points(reference, results, results.beliefs, tolerance), *fields]
    given = [*results.points, *results.coefficients, *results.interval_actions, *results.constants]
    notes = []
    if unjudged := [name for name in given if name not in VALUES]:
        notes.append(f"Not judged, since only the diffusion has a reference for them: {listed(unjudged, 9)}.")
    if set(results.decisions or ()) & set(reference.member.names) - {action.name for action in problem.actions}:
        notes.append("An experiment's name is read as a decision to continue; the choice of experiment is not judged.")
    if reference.shortfall and any(result.undecided for result in fields):
        notes.append(f"The reference could not be tightened further: {reference.shortfall.rstrip('.')}.")
    return Judgement(tuple(fields), tuple(notes))


def _points(
    reference: DiscreteReference, results: Results, beliefs: Column, tolerance: Tolerance
) -> Iterator[FieldResult]:
    sides = [beliefs.values]
    if beliefs.rounding.any():
        sides = [np.clip(beliefs.values + side * beliefs.rounding, 0, 1) for side in (-1, 1)]
    if column := results.points.get("value"):
        yield _values(reference, column, beliefs, sides, tolerance)
    if column := results.points.get("payoff"):
        payoff, doubt = best_payoff(reference.problem, beliefs.values)
        sway = np.max([np.abs(best_payoff(reference.problem, side)[0] - payoff) for side in sides], axis=0)
        yield Comparison(
            "payoff", column, deviation("payoff", column, payoff, doubt), tolerance, beliefs, sway
        ).result()
    if results.decisions is not None:
        known = [reference.decisions(side) for side in sides]
        optimal = Optimal(known[0].continues | known[-1].continues, known[0].stops | known[-1].stops)
        yield judge_decisions(reference.problem, beliefs, results.decisions, optimal, set(reference.member.names))


def _values(
    reference: DiscreteReference, column: Column, beliefs: Column, sides: list[Floats], tolerance: Tolerance
) -> FieldResult:
    def compared() -> Comparison:
        lower, upper = reference.bounds(beliefs.values)
        middle = (lower + upper) / 2
        sway = np.max([np.abs(np.mean(reference.bounds(side), axis=0) - middle) for side in sides], axis=0)
        doubt = (upper - lower) / 2 + _ROUNDING * (middle + reference.member.payoff.scale * beliefs.values)
        return Comparison("value", column, deviation("value", column, middle, doubt), tolerance, beliefs, sway)

    comparison, gap = compared(), FIRST_GAP * reference.scale
    while (rows := np.flatnonzero((comparison.states == UNDECIDED) & ~column.blank)).size and not reference.shortfall:
        gap = min(gap, comparison.allowed[rows].max()) / 8
        reference.tighten(gap, [beliefs.text[row] for row in rows.tolist()])
        comparison = compared()
    if not reference.shortfall and gap > _SHOWN_GAP * reference.scale:
        # The worst rows are printed, and need digits to spare. Where all pass, any row may yet be the worst.
        worst = np.argsort(-comparison.severity)[: _ROWS_SHOWN if FAILED in comparison.states else None]
        reference.tighten(_SHOWN_GAP * reference.scale, [beliefs.text[row] for row in worst], _SHOWN_SECONDS)
        reference.shortfall, comparison = None, compared()
    return comparison.result()


def _thresholds(reference: DiscreteReference, written: Column, in_pairs: bool, tolerance: Tolerance) -> FieldResult:
    """A threshold is right if the optimal decision is proved to change within its tolerance."""
    rows = np.flatnonzero((written.values != 0) & (written.values != 1))
    column = written.take(rows.tolist())
    given, is_rounded = np.clip(np.nan_to_num(column.values), 0, 1), tolerance.allows_rounding("threshold")
    width = tolerance.rtol * np.minimum(given, 1 - given) + column.rounding * is_rounded
    known = reference.decisions(np.clip(np.concatenate([given - width, given + width]), 0, 1))
    below, above = np.split(known.continues.astype(int) - known.stops, 2)
    is_turned = in_pairs & (above == np.where(rows % 2, 1, -1))  # one continues above a lower end, not an upper one
    is_wrong = (below * above > 0) | is_turned | (given != column.values)
    states = np.select([is_wrong, below * above < 0], [FAILED, PASSED], UNDECIDED)
    estimates = reference.estimated_thresholds()
    if (len(estimates) != len(column) and FAILED not in states) or (len(written) and not len(estimates)):
        return _miscounted(reference, len(column), estimates)
    if not len(column):
        return FieldResult("threshold", np.array([PASSED]))
    nearest = [estimates[np.abs(estimates - threshold).argmin()] for threshold in given]
    reasons = {FAILED: "the optimal decision does not change that way there", UNDECIDED: TOO_WIDE}
    if is_rounded and column.digits < FEWEST_DIGITS:
        states[states == PASSED], reasons[UNDECIDED] = UNDECIDED, TOO_SHORT
    elif len(set(nearest)) < len(nearest):
        states[states == PASSED], reasons[UNDECIDED] = UNDECIDED, "two entries stand for one threshold"

    def finding(row: int) -> Finding:
        entry = (column.places[row], column.text[row], f"about {nearest[row]:.5g}")
        return Finding(verdict_of(states[row]), "threshold", *entry, reason=reasons[states[row]])

    return FieldResult("threshold", states, tuple(map(finding, open_rows(states))))


def _miscounted(reference: DiscreteReference, given: int, estimates: Floats) -> FieldResult:
    """The regions are estimates, so too few thresholds fail only where the bounds prove more changes of decision."""
    edges = np.concatenate([[0], estimates, [1]])
    known = reference.decisions((edges[1:] + edges[:-1]) / 2)
    proved = np.count_nonzero(np.diff(known.continues[known.continues | known.stops]))
    state, count = (FAILED, f"at least {proved}") if proved > given else (UNDECIDED, f"an estimated {len(estimates)}")
    reason = f"{counted(given, 'threshold')} between 0 and 1, where the solution has {count}"
    finding = Finding(verdict_of(state), "threshold", "all", str(given), str(len(estimates)), reason=reason)
    return FieldResult("threshold", np.array([state]), (finding,))
