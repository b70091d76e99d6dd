"""Observations, from a file or from Python data: into rows, then one column, then exact values.

Nothing is guessed in silence. What is passed over, or given a meaning that the file does not state, goes to `note`.
"""

import os
import warnings
from collections.abc import Callable, Iterable, Mapping
from functools import cache
from typing import Any

from numeric.errors import InputError, located
from numeric.model.distributions import Bernoulli
from numeric.model.likelihood import Likelihood, Value
from numeric.model.problem import Problem
from numeric.model.sequential_test import SequentialTest
from verify.files.observations.layout import entries_of
from verify.files.observations.outcomes import Entries, Outcomes, Words, values_of
from verify.files.observations.rows import sheet_of
from verify.files.text import Note

__all__ = ["Observations", "read_observations", "read_steps"]

Observations = str | os.PathLike[str] | Iterable[Any] | Mapping[str, Any]


def read_observations(
    source: Observations,
    test: SequentialTest,
    *,
    column: str | None = None,
    sheet: str | None = None,
    note: Note | None = None,
) -> list[Value]:
    """The observations for a test, each checked. `column` is a name or a number from 1, and `sheet` a workbook's."""
    outcomes = Outcomes.of(Likelihood(test.theta0, test.theta1).value, test.theta0, test.theta1, test.outcomes)

    def read(entries: Entries, tell: Note) -> list[Value]:
        if len(names := list(dict.fromkeys(entries.experiments))) > 1:
            place = entries.line(entries.experiments.index(names[1]))
            raise InputError(f"{place}: the experiment changes to {names[1][:40]!r}, but a test has only one")
        return values_of(entries, lambda _experiment: outcomes, tell)

    return _read(source, Words([outcomes]), column, sheet, note, read)


def read_steps(
    source: Observations,
    problem: Problem,
    *,
    column: str | None = None,
    sheet: str | None = None,
    note: Note | None = None,
) -> list[tuple[str, Value]]:
    """The observations for a problem, each as the name of the experiment that was run and its checked outcome."""
    from numeric.policies import Evidence

    evidence = Evidence(problem)
    listed = {each.name: each for each in problem.experiments}

    @cache
    def outcomes_of(written: str) -> Outcomes:
        trial = evidence.trial(written or None)
        if (experiment := listed.get(trial.name)) is None:
            return Outcomes(trial.value)
        laws = (experiment.observation.theta0, experiment.observation.theta1) if experiment.observation else ()
        if laws and (isinstance(laws[0], Bernoulli) or not experiment.kernel):
            return Outcomes.of(trial.value, *laws, experiment.outcome_names)
        return Outcomes(trial.value, experiment.outcome_names)

    def read(entries: Entries, tell: Note) -> list[tuple[str, Value]]:
        values = values_of(entries, outcomes_of, tell)
        return [(evidence.trial(name or None).name, x) for name, x in zip(entries.experiments, values, strict=True)]

    return _read(source, Words(list(map(outcomes_of, listed)), tuple(listed)), column, sheet, note, read)


def _read(
    source: Observations,
    words: Words,
    column: str | None,
    sheet: str | None,
    note: Note | None,
    read: Callable[[Entries, Note], list[Any]],
) -> list[Any]:
    place = f"{os.fspath(source)}: " if isinstance(source, str | os.PathLike) else "observations: "
    notify = note or warnings.warn

    def tell(message: str) -> None:
        notify(f"{place}{message}")

    rows = sheet_of(source, words, sheet, notify)
    with located(place):
        return read(entries_of(rows, words, None if column is None else str(column), tell), tell)
