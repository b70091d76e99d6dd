"""Judge results against the discrete problem. Its bounds are tightened for as long as some row is open."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

import numpy as np

from numeric.arrays import Floats, Indices
from numeric.model.problem import NEVER
from verify.files.results.entries import Column, Results
from verify.jobs.check.work.comparison import TOO_SHORT, Comparison
from verify.jobs.check.work.decisions import CONTINUES, STOPS, Referee, best_payoff, judge_column, with_decisions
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
    States,
    open_rows,
    verdict_of,
)
from verify.jobs.check.work.labels import Labels
from verify.jobs.check.work.tolerance import FEWEST_DIGITS, Tolerance
from verify.report.text import counted

_ROWS_SHOWN, _SHOWN_GAP, _SHOWN_SECONDS = 5, 1e-8, 2
_ROUNDING = 1e-15


def judge_discrete(reference: DiscreteReference, results: Results, tolerance: Tolerance) -> Judgement:
    """Fields that only the diffusion has a reference for are left to the caller."""
    judgement = Judgement(())
    if (beliefs := results.beliefs) is not None:
        sides = [beliefs.values]
        if beliefs.rounding.any():
            sides = [np.clip(beliefs.values + side * beliefs.rounding, 0, 1) for side in (-1, 1)]
        judgement = Judgement(tuple(_points(reference, results, beliefs, sides, tolerance)))
        if results.decisions:
            # The best of rounded alpha vectors may fall short of the best by their rounding.
            values = results.points["value"] if results.is_discrete and tolerance.allows_rounding("value") else None
            referee = _Referee(reference, beliefs, tolerance, 2 * values.rounding if values else 0.0)
            judgement = with_decisions(judgement, results, referee)
    fields = list(judgement.fields)
    if results.thresholds is not None:
        fields.append(_thresholds(reference, results.thresholds, results.in_pairs, tolerance))
        fields += _interval_actions(reference, results.interval_actions, results.thresholds, tolerance)
    notes = []
    if reference.shortfall and any(result.undecided for result in fields):
        notes.append(f"The reference could not be tightened further: {reference.shortfall.rstrip('.')}.")
    return replace(judgement, fields=tuple(fields), notes=tuple(notes))


def _points(
    reference: DiscreteReference, results: Results, beliefs: Column, sides: list[Floats], tolerance: Tolerance
) -> Iterator[FieldResult]:
    if column := results.points.get("value"):
        yield _values(reference, column, beliefs, sides, tolerance)
    if column := results.points.get("payoff"):
        payoff, doubt = best_payoff(reference.problem, beliefs.values)
        sway = np.max([np.abs(best_payoff(reference.problem, side)[0] - payoff) for side in sides], axis=0)
        yield Comparison(
            "payoff", column, deviation("payoff", column, payoff, doubt), tolerance, beliefs, sway
        ).result()


class _Referee(Referee):
    """Every choice is weighed against the others, between bounds that are tightened while one is open."""

    def __init__(
        self,
        reference: DiscreteReference,
        beliefs: Column,
        tolerance: Tolerance,
        leeway: Floats | float = 0.0,
    ) -> None:
        labels = Labels(reference.problem, reference.member.names, reference.member.costs.tolist())
        super().__init__(labels, beliefs, tolerance, reference.problem.never_value(reference.member.k))
        self.reference, self.leeway = reference, self.leeway + leeway

    def stopping(self, rows: Indices, paid: Floats) -> States:
        def judged(open_: Indices) -> States:
            lower, upper = self.reference.bounds(at := self.beliefs.values[rows[open_]])
            states = self.states(rows[open_], (paid[open_], paid[open_]), (lower, upper))
            unsure = np.flatnonzero(states == UNDECIDED)
            ahead = self.reference.one_step(at[unsure]).best[1]
            upper = np.minimum(upper[unsure], np.maximum(ahead, self.without_learning[rows[open_][unsure]]))
            own = paid[open_][unsure]
            states[unsure] = self.states(rows[open_][unsure], (own, own), (np.minimum(lower[unsure], upper), upper))
            return states

        return self.reference.settled(judged, len(rows))

    def continuing(self, rows: Indices, experiment: int | None) -> States:
        def judged(open_: Indices) -> States:
            at, payoff = self.beliefs.values[rows[open_]], self.without_learning[rows[open_]]
            lower, upper = self.reference.bounds(at)
            states = np.full(len(open_), PASSED)
            unsure = np.flatnonzero(lower <= payoff + self.reference.margin if experiment is None else states)
            step = self.reference.one_step(at[unsure], experiment)
            rival = np.maximum(step.others[1], payoff[unsure])
            value = np.maximum(lower[unsure], step.others[0]), np.minimum(upper[unsure], rival)
            weighed = self.states(rows[open_][unsure], step.own, (value[0], value[1]))
            states[unsure] = np.where(lower[unsure] > rival + self.reference.margin, PASSED, weighed)
            return states

        return self.reference.settled(judged, len(rows))

    def choosing(self, rows: Indices, experiment: int) -> States:
        def judged(open_: Indices) -> States:
            step = self.reference.one_step(self.beliefs.values[rows[open_]], experiment)
            return self.states(rows[open_], step.own, step.others)

        is_alone = len(self.labels.experiments) == 1 or self.reference.horizon == 0
        return np.full(len(rows), PASSED) if is_alone else self.reference.settled(judged, len(rows))

    def best(self, row: int) -> tuple[bool | None, str]:
        at = self.beliefs.values[[row]]
        step, payoff = self.reference.one_step(at), self.without_learning[row]
        continues = self.reference.bounds(at)[0][0] > payoff + self.reference.margin
        stops = step.best[1][0] <= payoff or self.reference.bounds(at)[1][0] <= payoff + self.reference.margin
        return True if continues else False if stops else None, self.labels.experiments[step.leader[0]]


def _interval_actions(
    reference: DiscreteReference, given: Mapping[str, Sequence[str]], thresholds: Column, tolerance: Tolerance
) -> Iterator[FieldResult]:
    """Each must be the best action at its own end, as written."""
    for name, labels in given.items():
        ends = thresholds.take(range(name == "upper_action", len(thresholds), 2))
        ends = replace(ends, values=np.clip(np.nan_to_num(ends.values), 0, 1))
        labels = ["" if label.lower() == NEVER else label for label in labels]
        referee = _Referee(reference, ends, tolerance)
        judged = judge_column(referee, name, labels, np.where(ends.values % 1 == 0, CONTINUES, STOPS), if_stopped=True)
        yield replace(judged, by_belief=False)


def _values(
    reference: DiscreteReference, column: Column, beliefs: Column, sides: list[Floats], tolerance: Tolerance
) -> FieldResult:
    def compared() -> Comparison:
        lower, upper = reference.bounds(beliefs.values)
        middle = (lower + upper) / 2
        sway = np.max([np.abs(np.mean(reference.bounds(side), axis=0) - middle) for side in sides], axis=0)
        doubt = (upper - lower) / 2 + _ROUNDING * (np.abs(middle) + reference.member.payoff.scale * beliefs.values)
        return Comparison("value", column, deviation("value", column, middle, doubt), tolerance, beliefs, sway)

    comparison, gap = compared(), FIRST_GAP * reference.scale
    while (rows := np.flatnonzero((comparison.states == UNDECIDED) & ~column.blank)).size and not reference.shortfall:
        if reference.member.pooling and FAILED in comparison.states:
            return comparison.result()  # the verdict is known, and each further digit takes ten times as long
        gap = min(gap, comparison.allowed[rows].max()) / 8
        reference.tighten(gap, [beliefs.text[row] for row in rows.tolist()])
        comparison = compared()
    if not (reference.shortfall or reference.member.pooling) and gap > _SHOWN_GAP * reference.scale:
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
    below, above = np.split(reference.decisions(np.clip(np.concatenate([given - width, given + width]), 0, 1)), 2)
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
    proved = np.count_nonzero(np.diff(known[known != 0]))
    state, count = (FAILED, f"at least {proved}") if proved > given else (UNDECIDED, f"an estimated {len(estimates)}")
    reason = f"{counted(given, 'threshold')} between 0 and 1, where the solution has {count}"
    finding = Finding(verdict_of(state), "threshold", "all", str(given), str(len(estimates)), reason=reason)
    return FieldResult("threshold", np.array([state]), (finding,))
