"""Judge decisions. One is right if it is optimal, so any of several tied actions will do."""

import unicodedata
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from numeric.arrays import Flags, Floats
from numeric.model.actions import Action, envelope
from numeric.model.problem import CONTINUE, NEVER, Problem
from verify.files.results.entries import Column
from verify.jobs.check.work.findings import (
    FAILED,
    PASSED,
    TOO_WIDE,
    UNDECIDED,
    FieldResult,
    Finding,
    open_rows,
    verdict_of,
)
from verify.report.text import listed

STOP = "stop"
_SYNONYMS = {
    CONTINUE: ("continue", "continuation", "cont", "c", "wait", "experiment", "sample", "test", "learn"),
    STOP: ("stop", "stopping", "s", "act"),
    NEVER: ("never",),
}
_TIE = 1e-15


@dataclass(frozen=True, eq=False)
class Optimal:
    """Where it is known to be optimal to continue, and where to stop. At a threshold both hold; in doubt, neither."""

    continues: Flags
    stops: Flags


def judge_decisions(
    problem: Problem, beliefs: Column, labels: Sequence[str], optimal: Optimal, experiments: Collection[str] = ()
) -> FieldResult:
    payoff = envelope(problem.actions)
    best, slack = best_payoff(problem, beliefs.values)
    states = np.full(len(labels), UNDECIDED)
    rows_of: dict[str, list[int]] = {}
    for row, label in enumerate(labels):
        rows_of.setdefault(label, []).append(row)
    actions = {action.name: action for action in problem.actions}
    meanings = {label: _meaning(label, actions, experiments) for label in rows_of}
    for label, rows in rows_of.items():
        meaning, stops = meanings[label], optimal.stops[rows]
        gains, loses = best[rows] >= -slack[rows], best[rows] <= slack[rows]
        if isinstance(meaning, Action):
            paid, margin = _line(float(meaning.at_zero), float(meaning.at_one), beliefs.values[rows])
            right = stops & gains & (paid >= best[rows] - margin - slack[rows])
        else:
            by_word = {STOP: stops & gains, NEVER: stops & loses, CONTINUE: optimal.continues[rows] | (stops & loses)}
            right = by_word.get(meaning, np.zeros_like(stops))
        known = (stops | optimal.continues[rows]) & bool(meaning)
        states[rows] = np.select([right, known], [PASSED, FAILED], UNDECIDED)

    def finding(row: int) -> Finding:
        stopping = payoff.action_at(Fraction(beliefs.values[row])).name if best[row] >= 0 else NEVER
        expected = CONTINUE if optimal.continues[row] else stopping if optimal.stops[row] else "unknown"
        reason = TOO_WIDE if states[row] == UNDECIDED else ""
        if not meanings[labels[row]]:
            reason = f"a decision is one of {listed([CONTINUE, STOP, NEVER, *actions], 9)}"
        place, belief = beliefs.places[row], beliefs.text[row]
        return Finding(verdict_of(states[row]), "decision", place, labels[row], expected, belief, None, reason)

    return FieldResult("decision", states, tuple(map(finding, open_rows(states))), by_belief=True)


def best_payoff(problem: Problem, beliefs: Floats) -> tuple[Floats, Floats]:
    """G at each belief, and its rounding error."""
    payoff = envelope(problem.actions)
    piece = np.searchsorted([float(edge) for edge in payoff.edges[1:-1]], beliefs)
    at_zero, at_one = np.array([[float(action.at_zero), float(action.at_one)] for action in payoff.best])[piece].T
    return _line(at_zero, at_one, beliefs)


def named_action(label: str, actions: dict[str, Action]) -> Action | None:
    """The action of that name, in any letter case where that is unambiguous; a spreadsheet's 2.0 is 2."""
    if found := actions.get(label) or actions.get(label.removesuffix(".0")) or actions.get(label.removeprefix("'")):
        return found
    alike = [action for name, action in actions.items() if _folded(name) == _folded(label)]
    return alike[0] if len(alike) == 1 else None


def _meaning(label: str, actions: dict[str, Action], experiments: Collection[str]) -> Action | str:
    if action := named_action(label, actions):
        return action
    if label in experiments:
        return CONTINUE
    return next((word for word, synonyms in _SYNONYMS.items() if _folded(label) in synonyms), "")


def _folded(label: str) -> str:
    return unicodedata.normalize("NFKC", label).casefold().strip().removesuffix(".")


def _line(at_zero: Floats | float, at_one: Floats | float, beliefs: Floats) -> tuple[Floats, Floats]:
    """A payoff at each belief, and its rounding error."""
    left, right = at_zero * (1 - beliefs), at_one * beliefs
    return left + right, _TIE * (np.abs(left) + np.abs(right))
