"""Judge decisions. A choice is right if it is worth as much as the best one, within the tolerance of a value."""

import re
from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from fractions import Fraction

import numpy as np

from numeric.arrays import Floats, Indices
from numeric.model.actions import Action, envelope
from numeric.model.problem import CONTINUE, NEVER, Problem
from verify.files.results.entries import Column, Results
from verify.jobs.check.work.findings import (
    FAILED,
    PASSED,
    SKIPPED,
    TOO_WIDE,
    UNDECIDED,
    FieldResult,
    Finding,
    Judgement,
    States,
    open_rows,
    verdict_of,
)
from verify.jobs.check.work.labels import NO_MORE, STOP, Labels, Meaning, says_nothing
from verify.jobs.check.work.tolerance import Tolerance
from verify.report.text import listed

STOPS, CONTINUES = -1, 1  # what a row says; 0 if it does not
_TIE = 1e-15
_MOST_LABELS = 5_000
_CODES = "these numbers are not the names of the choices; write names, or set the column aside with --ignore"


class Referee(ABC):
    """What a reference knows of the choices at some beliefs. Each question is asked of some `rows` of these."""

    def __init__(self, labels: Labels, beliefs: Column, tolerance: Tolerance, never: Fraction | None) -> None:
        self.labels, self.beliefs, self.tolerance = labels, beliefs, tolerance
        self.payoff, slack = best_payoff(labels.problem, beliefs.values)
        self.never = -np.inf if never is None else float(max(never, Fraction(-(10**300))))
        self.without_learning = np.maximum(self.payoff, self.never)
        slopes = [0, *(float(action.slope) for action in envelope(labels.problem.actions).best)]
        self.leeway = slack + (max(slopes) - min(slopes)) * beliefs.rounding

    @abstractmethod
    def stopping(self, rows: Indices, paid: Floats) -> States:
        """Is it right to stop, and be paid this?"""

    @abstractmethod
    def continuing(self, rows: Indices, experiment: int | None) -> States:
        """Is it right to run this experiment, or with None the best one?"""

    @abstractmethod
    def choosing(self, rows: Indices, experiment: int) -> States:
        """If one did continue, would it be right to run this experiment?"""

    @abstractmethod
    def best(self, row: int) -> tuple[bool | None, str]:
        """For a message: whether to continue, if that is known, and the best experiment."""

    def states(self, rows: Indices, own: tuple[Floats, Floats], best: tuple[Floats, Floats]) -> States:
        """Weigh one choice against the best. The worth of each lies between two bounds."""
        sizes = np.abs(np.nan_to_num(best, neginf=0.0))
        least, most = (self.tolerance.rtol * size for size in (sizes.min(axis=0), sizes.max(axis=0)))
        allowed = self.tolerance.atol() + self.leeway[rows]
        is_right, is_wrong = own[0] + allowed + least >= best[1], own[1] + allowed + most < best[0]
        return np.select([is_right, is_wrong], [PASSED, FAILED], UNDECIDED)


def with_decisions(judgement: Judgement, results: Results, referee: Referee) -> Judgement:
    """Each column is judged, in the light of what the others say. A table that both stops and continues is a policy."""
    labels, columns, fields = referee.labels, results.decisions, []
    for name, given in columns.items():
        said = what_is_said(labels, {other: columns[other] for other in columns if other != name}, len(given))
        if results.is_discrete:
            fields.append(_judged(referee, name, given, labels.numbered, _outright(referee)))
        elif name in (STOP, CONTINUE):
            fields.append(_judged_flags(referee, name, given, columns.get("decision")))
        elif name == "experiment":
            fields.append(_judged_experiments(referee, given, said))
        else:
            # A column that never says "continue", beside one that does, holds the action to take if one stopped.
            is_partial = CONTINUES not in _sides(labels, name, given)
            fields.append(judge_column(referee, name, given, said, if_stopped=is_partial, only=name == "stop_action"))
    is_a_policy = {STOPS, CONTINUES} <= set(what_is_said(labels, columns).tolist())
    return replace(judgement, fields=(*judgement.fields, *fields), is_a_policy=is_a_policy)


def what_is_said(labels: Labels, columns: Mapping[str, Sequence[str]], count: int | None = None) -> Indices:
    """Whether each row says to stop or to continue, in the first column that tells the two apart."""
    said = np.zeros(len(next(iter(columns.values()))) if count is None else count, dtype=np.intp)
    for name in (STOP, CONTINUE, "decision", "action", "experiment"):
        sides = _sides(labels, name, columns[name]) if name in columns else said
        if name in (STOP, CONTINUE) or (STOPS if name == "experiment" else CONTINUES) in sides:
            said = np.where(said == 0, sides, said)
    return said


def judge_column(
    referee: Referee, name: str, given: Sequence[str], said: Indices, *, if_stopped: bool, only: bool = False
) -> FieldResult:
    """A column of decisions. With `if_stopped`, an action in a row that continues need only be the best action."""
    outright = _outright(referee)

    def states(meaning: Meaning, rows: Indices) -> States:
        found = np.full(len(rows), UNDECIDED)
        aside = ((said[rows] == CONTINUES) & if_stopped) | only
        if meaning is None:
            return np.where((said[rows] == CONTINUES) & says_nothing(given[rows[0]]), SKIPPED, found)
        if not (isinstance(meaning, Action) or meaning == NEVER):
            return outright(meaning, rows)
        paid, best = _paid(referee, meaning, rows[aside]), referee.payoff[rows[aside]]
        found[aside] = referee.states(rows[aside], (paid, paid), (best, best))
        found[~aside] = outright(meaning, rows[~aside])
        return found

    return _judged(referee, name, given, referee.labels.meaning, states, (said == CONTINUES) & if_stopped | only)


def _judged_flags(referee: Referee, name: str, given: Sequence[str], decisions: Sequence[str] | None) -> FieldResult:
    def states(meaning: Meaning, rows: Indices) -> States:
        found = _outright(referee)(meaning, rows)
        if meaning == STOP and decisions is not None:  # `export` makes never a way to stop
            idle = np.array([decisions[row].lower() == NEVER for row in rows], dtype=np.bool_)
            found[idle] = _outright(referee)(NO_MORE, rows[idle])
        return found

    return _judged(referee, name, given, lambda label: referee.labels.flag(label, name), states)


def _judged_experiments(referee: Referee, given: Sequence[str], said: Indices) -> FieldResult:
    """A column with gaps says where to continue, too. One without says only which experiment is best."""
    sides = _sides(referee.labels, "experiment", given)
    outright = _outright(referee)

    def states(meaning: Meaning, rows: Indices) -> States:
        if meaning == NO_MORE and (said[rows].all() or CONTINUES not in sides):
            return np.where(said[rows] == STOPS, SKIPPED, np.minimum(outright(meaning, rows), UNDECIDED))
        if not isinstance(meaning, int) or STOPS in sides:
            return outright(meaning, rows)
        found = referee.choosing(rows, meaning)
        # Where no experiment is run, a solver may write any.
        wrong = np.flatnonzero(found == FAILED)
        found[wrong[outright(NO_MORE, rows[wrong]) == PASSED]] = UNDECIDED
        return found

    return _judged(referee, "experiment", given, lambda label: _experiment(referee.labels, label), states)


def _outright(referee: Referee) -> Callable[[Meaning, Indices], States]:
    """The states of a choice that is said to be the thing to do."""

    def states(meaning: Meaning, rows: Indices) -> States:
        if meaning is None or not len(rows):
            return np.full(len(rows), UNDECIDED)
        if meaning != CONTINUE and not isinstance(meaning, int):
            return referee.stopping(rows, _paid(referee, meaning, rows))
        # Never to stop is to continue for ever, with the cheapest experiment.
        experiment, found = meaning if isinstance(meaning, int) else None, np.full(len(rows), FAILED)
        if experiment is None or referee.labels.is_cheapest(experiment):
            idle = np.flatnonzero(referee.payoff[rows] <= referee.never + referee.leeway[rows])
            found[idle] = states(NEVER, rows[idle])
        rest = np.flatnonzero(found != PASSED)
        found[rest] = np.minimum(found[rest], referee.continuing(rows[rest], experiment))
        return found

    return states


def _paid(referee: Referee, meaning: Meaning, rows: Indices) -> Floats:
    if isinstance(meaning, Action):
        paid, margin = _line(float(meaning.at_zero), float(meaning.at_one), referee.beliefs.values[rows])
        return paid + margin
    if meaning == NEVER:
        return np.full(len(rows), referee.never)
    return (referee.payoff if meaning == STOP else referee.without_learning)[rows]


def _judged(
    referee: Referee,
    name: str,
    given: Sequence[str],
    meaning_of: Callable[[str], Meaning],
    states_of: Callable[[Meaning, Indices], States],
    if_stopped: np.ndarray | None = None,
) -> FieldResult:
    labels, beliefs = referee.labels, referee.beliefs
    rows_of: dict[str, list[int]] = {}
    for row, label in enumerate(given):
        rows_of.setdefault(label, []).append(row)
    meanings = {label: meaning_of(label) for label in list(rows_of)[:_MOST_LABELS]}
    # In a code such as 0, 1, 2, the 1 need not be the action that is named 1.
    numbers = [label for label in meanings if re.fullmatch(r"-?\d+(\.0)?", label)]
    is_a_code = name not in (STOP, CONTINUE) and len(numbers) == sum(not says_nothing(label) for label in meanings)
    is_a_code = is_a_code and meaning_of != labels.numbered and any(meanings[label] is None for label in numbers)
    states = np.full(len(given), UNDECIDED)
    for label, meaning in () if is_a_code else meanings.items():
        states[rows_of[label]] = states_of(meaning, np.array(rows_of[label]))
    envelope_ = envelope(labels.problem.actions)

    def finding(row: int) -> Finding:
        label, meaning = given[row], meanings.get(given[row])
        continues, experiment = referee.best(row)
        action = envelope_.action_at(Fraction(beliefs.values[row])).name
        if name == "experiment" and continues is False and meaning != NO_MORE and len(set(given)) == 1:
            expected = experiment
        elif if_stopped is not None and if_stopped[row] and isinstance(meaning, Action):
            expected = action
        elif continues:
            expected = experiment if isinstance(meaning, int) or name == "experiment" else CONTINUE
        else:
            expected = "unknown" if continues is None else action if referee.payoff[row] >= referee.never else NEVER
        reason = _CODES if is_a_code else _reason(name, labels, label, meaning) if states[row] == UNDECIDED else ""
        if meaning_of == labels.numbered and meaning is not None:
            label += (
                f" ({labels.experiments[meaning] if isinstance(meaning, int) else getattr(meaning, 'name', NEVER)})"
            )
        return Finding(
            verdict_of(states[row]), name, beliefs.places[row], label, expected, beliefs.text[row], None, reason
        )

    return FieldResult(name, states, tuple(map(finding, open_rows(states))), by_belief=True)


def _reason(name: str, labels: Labels, label: str, meaning: Meaning) -> str:
    if says_nothing(label):
        return "the entry is missing or empty"
    if meaning is not None:
        return TOO_WIDE if name != "experiment" else "it is not proved to be the best experiment there"
    if name in (STOP, CONTINUE):
        return "a flag is 1 or 0, true or false, or yes or no"
    if name == "experiment":
        return f"an experiment is one of {listed(labels.experiments, 9)}" if labels.experiments else "none has a name"
    return f"a decision is one of {listed([CONTINUE, STOP, NEVER, *(each.name for each in labels.problem.actions)], 9)}"


def _experiment(labels: Labels, label: str) -> Meaning:
    if (experiment := labels.experiment(label)) is not None:
        return experiment
    return NO_MORE if says_nothing(label) else None if label.removesuffix(".0").isdigit() else labels.meaning(label)


def _sides(labels: Labels, name: str, given: Sequence[str]) -> Indices:
    def side(label: str) -> int:
        if name in (STOP, CONTINUE):
            meaning = labels.flag(label, name)
        else:
            meaning = _experiment(labels, label) if name == "experiment" else labels.meaning(label)
        return 0 if meaning is None else CONTINUES if meaning == CONTINUE or isinstance(meaning, int) else STOPS

    sides = {label: side(label) for label in list(dict.fromkeys(given))[:_MOST_LABELS]}
    return np.array([sides.get(label, 0) for label in given], dtype=np.intp)


def best_payoff(problem: Problem, beliefs: Floats) -> tuple[Floats, Floats]:
    """G at each belief, and its rounding error."""
    payoff = envelope(problem.actions)
    piece = np.searchsorted([float(edge) for edge in payoff.edges[1:-1]], beliefs)
    at_zero, at_one = np.array([[float(action.at_zero), float(action.at_one)] for action in payoff.best])[piece].T
    return _line(at_zero, at_one, beliefs)


def _line(at_zero: Floats | float, at_one: Floats | float, beliefs: Floats) -> tuple[Floats, Floats]:
    """A payoff at each belief, and its rounding error."""
    left, right = at_zero * (1 - beliefs), at_one * beliefs
    return left + right, _TIE * (np.abs(left) + np.abs(right))
