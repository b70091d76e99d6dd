"""Name the known mistakes that reproduce failing results. A wrong name is worse than none, so there are three hurdles.

The wrong solver must give every value and threshold, failing or not, to within its tolerance and a small share of the
worst error. The fit must be too close to be chance. And no other mistake may fit much more closely.
"""

import math
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from numeric.arrays import Floats
from numeric.errors import InputError, Undecided
from numeric.progress import Progress
from verify.files.results.entries import Column
from verify.jobs.check.work.decisions import best_payoff
from verify.jobs.check.work.findings import FAILED, Errors, Judgement
from verify.jobs.check.work.mistakes.catalogue import MISTAKES, SLACK, Mistake
from verify.jobs.check.work.mistakes.imitation import Clue, Imitation, Setting
from verify.jobs.check.work.tolerance import Tolerance

_ODDS_AGAINST_CHANCE = 100
_LEAST_CLOSENESS = 10
_RIVAL_FACTOR = 3
_ROWS_OF_A_CURVE = 10
_CLOSENESS_OF_A_COUNT = 1e3  # what a wrong number of thresholds, reproduced, counts for
_ACCURACY = 1e-4  # of a wrong solver, as a share of the worst error


@dataclass(frozen=True)
class Diagnosis:
    """A known mistake that reproduces the results. `detail` says in which form, and `remedy` what is right."""

    id: str
    title: str
    detail: str
    remedy: str


@dataclass(frozen=True, eq=False)
class _Entries:
    """Numbers to reproduce. `signal` is how much each says about the mistake: as a rule, its error if it failed."""

    given: Floats
    allowed: Floats
    signal: Floats


@dataclass(frozen=True, eq=False)
class _Symptoms:
    values: _Entries | None
    thresholds: _Entries | None
    miscounted: bool


@dataclass(frozen=True)
class _Fit:
    """`misfit` is the worst residual in units of the tolerance, and at least 1."""

    mistake: Mistake
    detail: str
    misfit: float
    is_rare: bool


def diagnose(
    setting: Setting,
    judgement: Judgement,
    thresholds: Column | None,
    tolerance: Tolerance,
    mistakes: Iterable[Mistake] = MISTAKES,
    progress: Progress | None = None,
) -> tuple[Diagnosis, ...]:
    symptoms = _Symptoms(None, *_threshold_symptoms(judgement, thresholds if setting.k is None else None, tolerance))
    beyond_payoff = symptoms
    if values := _finite_values(judgement):
        entries = _entries(values)
        symptoms, setting = replace(symptoms, values=entries), replace(setting, beliefs=values.beliefs)
        # Many faults make a program stop at once, so a value that is just the payoff does not tell them apart.
        payoff = best_payoff(setting.problem, values.beliefs)[0]
        gain = np.minimum(np.abs(values.given - payoff), np.abs(values.given - np.maximum(payoff, 0)))
        beyond_payoff = replace(symptoms, values=replace(entries, signal=np.minimum(entries.signal, gain)))
        if entries.signal.any():
            row = np.lexsort((entries.signal, np.minimum(entries.signal, gain) * (gain > values.allowed)))[-1]
            clue = Clue(values.beliefs[row], values.given[row], values.error[row])
            setting = replace(setting, clue=clue, accuracy=_ACCURACY * abs(clue.error))
    fits: list[_Fit] = []
    for mistake in sorted(mistakes, key=lambda mistake: not mistake.stops_at_once):
        # Once such values have named one mistake, any other that gives them too must be named beside it.
        counts_payoffs = mistake.stops_at_once or any(fit.mistake.stops_at_once for fit in fits)
        evidence = symptoms if counts_payoffs else beyond_payoff
        # A search is slow, and cannot do better than a mistake that already fits.
        is_needless = mistake.searches and (setting.clue is None or any(fit.misfit == 1 for fit in fits))
        if _has_signal(evidence) and not is_needless:
            if progress:
                progress(f"Trying a known mistake: {mistake.title}")
            fits += _best_fit(mistake, setting, evidence)
    fits = [fit for fit in fits if fit.misfit <= _RIVAL_FACTOR * min(rival.misfit for rival in fits)]
    fits = [fit for fit in fits if not fit.is_rare] or fits
    return tuple(Diagnosis(fit.mistake.id, fit.mistake.title, fit.detail, fit.mistake.remedy) for fit in fits)


def _finite_values(judgement: Judgement) -> Errors | None:
    judged = judgement.named("value")
    if judged is None or judged.errors is None or not np.isfinite(judged.errors.given).any():
        return None
    return judged.errors.only(np.isfinite(judged.errors.given))


def _entries(errors: Errors) -> _Entries:
    return _Entries(errors.given, errors.allowed, np.abs(errors.error) * (errors.states == FAILED))


def _threshold_symptoms(
    judgement: Judgement, written: Column | None, tolerance: Tolerance
) -> tuple[_Entries | None, bool]:
    """The thresholds between 0 and 1, and whether there is a wrong number of them."""
    judged = judgement.named("threshold")
    if written is None or judged is None:
        return None, False
    if judged.errors is not None:
        return _entries(judged.errors.only((judged.errors.given > 0) & (judged.errors.given < 1))), False
    inside = (written.values != 0) & (written.values != 1)
    given = np.clip(written.values[inside], -1, 2)  # far enough out that nothing fits
    rounding = written.rounding[inside] * tolerance.allows_rounding("threshold")
    allowed = tolerance.rtol * np.minimum(given, 1 - given) + np.spacing(given) + rounding
    return _Entries(given, allowed, np.zeros(len(given))), judged.failed > 0


def _has_signal(symptoms: _Symptoms) -> bool:
    parts = filter(None, (symptoms.values, symptoms.thresholds))
    return symptoms.miscounted or any((part.signal > part.allowed).any() for part in parts)


def _best_fit(mistake: Mistake, setting: Setting, symptoms: _Symptoms) -> list[_Fit]:
    fits = []
    # A wrong solver may be asked for a problem that has no answer within the limits; it then explains nothing.
    with suppress(InputError, Undecided, OverflowError):
        for imitation in mistake.imitate(setting):
            if (misfit := _misfit(mistake, imitation, setting, symptoms)) is not None:
                fits.append(_Fit(mistake, imitation.detail, misfit, imitation.is_rare))
            if misfit == 1:
                break
    return sorted(fits, key=lambda fit: fit.misfit)[:1]


def _misfit(mistake: Mistake, imitation: Imitation, setting: Setting, symptoms: _Symptoms) -> float | None:
    """None unless the imitation reproduces the results, and too closely for chance."""
    if setting.clue and not abs(setting.clue.miss(imitation)) <= 1 / _LEAST_CLOSENESS:
        return None
    pairs: list[tuple[_Entries, Floats]] = []
    closeness = []
    if symptoms.thresholds and imitation.thresholds is not None:
        if len(imitation.thresholds) != len(symptoms.thresholds.given):
            return None
        ranks = np.argsort(np.argsort(symptoms.thresholds.given))
        pairs.append((symptoms.thresholds, np.array(imitation.thresholds)[ranks]))
        closeness += [_CLOSENESS_OF_A_COUNT] * symptoms.miscounted
    if symptoms.values and setting.beliefs is not None:
        pairs.append((symptoms.values, imitation.value(setting.beliefs)))
    misfit = 1.0
    for entries, imitated in pairs:
        residual = np.abs(imitated - entries.given)
        # On a few rows a rough fit is easy to come by, so only a whole curve earns a mistake its wider slack.
        slack = mistake.slack if np.count_nonzero(entries.signal > entries.allowed) >= _ROWS_OF_A_CURVE else SLACK
        if not (residual <= entries.allowed + slack * entries.signal.max(initial=0)).all():
            return None
        misfit = max(misfit, (residual / np.maximum(entries.allowed, 1e-300)).max(initial=0))
        closeness += _closeness(entries, residual)
    odds = math.prod(sorted(closeness)[-3:])
    is_convincing = max(closeness, default=0) >= _LEAST_CLOSENESS and odds >= _ODDS_AGAINST_CHANCE * mistake.guesses
    return misfit if is_convincing else None


def _closeness(entries: _Entries, residual: Floats) -> list[float]:
    """How many times the signal exceeds what is left unexplained, at three entries whose signals differ."""
    telling = np.flatnonzero(entries.signal > entries.allowed)
    _, distinct = np.unique(np.round(np.log(entries.signal[telling]), 3), return_index=True)
    ranked = telling[distinct][::-1]
    rows = {ranked[third * len(ranked) // 3] for third in range(3) if len(ranked)}
    return [max(1.0, entries.signal[row] / max(residual[row], entries.allowed[row], 1e-300)) for row in rows]
