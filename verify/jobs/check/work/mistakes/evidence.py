"""Failing results as numbers to reproduce, and how closely a wrong solver reproduces them."""

import math
from dataclasses import dataclass, replace

import numpy as np

from numeric.arrays import Floats
from verify.files.results.entries import Column
from verify.jobs.check.work.decisions import best_payoff
from verify.jobs.check.work.findings import FAILED, PASSED, Errors, FieldResult, Judgement
from verify.jobs.check.work.mistakes.imitation import Clue, Imitation, Setting, solved, stopping_value
from verify.jobs.check.work.tolerance import Tolerance

SLACK = 1e-3
MESH_SLACK = 2e-2  # for a program with a mesh or a quadrature of its own
ROWS_OF_A_CURVE = 10
_ODDS_AGAINST_CHANCE = 100
_LEAST_CLOSENESS = 10
_APART = 10  # times the accuracy of an estimate
_CLOSENESS_OF_A_COUNT = 1e3  # what a wrong number of thresholds, reproduced, counts for
_ACCURACY = (1e-4, 4e-3)  # of a wrong solver, as a share of the worst error: without a quadrature, and with one


@dataclass(frozen=True, eq=False)
class Entries:
    """Numbers to reproduce. `signal` is how much each says about the mistake: as a rule, its error if it failed."""

    given: Floats
    allowed: Floats
    signal: Floats

    @property
    def telling(self) -> int:
        return int(np.count_nonzero(self.signal > self.allowed))


Residuals = list[tuple[Entries, Floats]]


@dataclass(frozen=True, eq=False)
class Evidence:
    """The finite values, and the thresholds between 0 and 1, of which there may be a wrong number."""

    setting: Setting
    judgement: Judgement
    values: Entries | None
    thresholds: Entries | None
    miscounted: bool

    @classmethod
    def of(cls, setting: Setting, judgement: Judgement, written: Column | None, tolerance: Tolerance) -> "Evidence":
        thresholds, miscounted = _thresholds(judgement, written if setting.k is None else None, tolerance)
        return cls._of_values(setting, judgement, thresholds, miscounted)

    @classmethod
    def _of_values(
        cls, setting: Setting, judgement: Judgement, thresholds: Entries | None = None, miscounted: bool = False
    ) -> "Evidence":
        errors = finite_errors(judgement, "value")
        if errors is None:
            return cls(setting, judgement, None, thresholds, miscounted)
        values, setting = _entries(errors), replace(setting, beliefs=errors.beliefs, given=errors.given)
        if values.signal.any():
            gain = _gain(setting, values)
            row = np.lexsort((values.signal, np.minimum(values.signal, gain) * (gain > values.allowed)))[-1]
            clue = Clue(errors.beliefs[row], errors.given[row], errors.error[row])
            setting = replace(setting, clue=clue, accuracy=_ACCURACY[setting.has_quadrature] * abs(clue.error))
        return cls(setting, judgement, values, thresholds, miscounted)

    def against_member(self, k: int) -> "Evidence | None":
        """The same values, held against an estimate of the k-th member. None if they may well be that member's."""
        errors, clue = finite_errors(self.judgement, "value"), self.setting.clue
        if errors is None or clue is None or not self.setting.has_small_members:
            return None
        setting = replace(self.setting, k=k).roughly()
        error = errors.given - solved("", setting.problem, setting).value(errors.beliefs)
        if not np.abs(error).max() > _APART * setting.accuracy:
            return None
        states = np.where(np.abs(error) > errors.allowed + setting.accuracy, FAILED, PASSED)
        values = FieldResult("value", states, errors=replace(errors, error=error, states=states))
        return self._of_values(setting, Judgement((values,)))

    def within(self, seconds: float) -> "Evidence":
        """With a limit on the time for solving discrete problems."""
        return replace(self, setting=self.setting.within(seconds))

    def beyond_payoff(self) -> "Evidence":
        """Many faults make a program stop at once, so a value that is just the payoff does not tell them apart."""
        if self.values is None:
            return self
        signal = np.minimum(self.values.signal, _gain(self.setting, self.values))
        return replace(self, values=replace(self.values, signal=signal))

    @property
    def has_signal(self) -> bool:
        return self.miscounted or any(part.telling for part in (self.values, self.thresholds) if part)

    def residuals(self, imitation: Imitation) -> Residuals | None:
        """How far the imitation lies above each number; None if it has another number of thresholds."""
        found = []
        if self.thresholds and imitation.thresholds is not None:
            if len(imitation.thresholds) != len(self.thresholds.given):
                return None
            ranks = np.argsort(np.argsort(self.thresholds.given))
            found.append((self.thresholds, np.array(imitation.thresholds)[ranks] - self.thresholds.given))
        if self.values and self.setting.beliefs is not None:
            found.append((self.values, imitation.value(self.setting.beliefs) - self.values.given))
        return found

    def misfit(self, imitation: Imitation, guesses: int, slack: float = SLACK, free: int = 0) -> float | None:
        """The worst residual in units of the tolerance, and at least 1. None unless it is too close for chance.

        The imitation was chosen among `guesses`, and has `free` parameters, each of which can match any one number.
        """
        clue = self.setting.clue
        if clue and not abs(clue.miss(imitation)) <= 1 / _LEAST_CLOSENESS:
            return None
        residuals = self.residuals(imitation)
        if residuals is None:
            return None
        slack = max(slack, MESH_SLACK * self.setting.has_quadrature)
        misfit, closeness = 1.0, [_CLOSENESS_OF_A_COUNT] * (self.miscounted and imitation.thresholds is not None)
        for entries, residual in residuals:
            # On a few rows a rough fit is easy to come by, so only a whole curve earns a wider slack.
            share = slack if entries.telling >= ROWS_OF_A_CURVE else SLACK
            if not (np.abs(residual) <= entries.allowed + share * entries.signal.max(initial=0)).all():
                return None
            misfit = max(misfit, (np.abs(residual) / np.maximum(entries.allowed, 1e-300)).max(initial=0))
            closeness += _closeness(entries, np.abs(residual))
        return misfit if _is_beyond_chance(closeness, guesses, free) else None

    def could_convince(self, guesses: int) -> bool:
        """Whether even a perfect imitation would be too close for chance."""
        parts = [part for part in (self.values, self.thresholds) if part]
        closeness = [each for part in parts for each in _closeness(part, np.zeros(len(part.given)))]
        return _is_beyond_chance([_CLOSENESS_OF_A_COUNT] * self.miscounted + closeness, guesses)

    def unexplained(self, imitation: Imitation) -> float:
        """The share of the worst error that the imitation leaves, beyond the tolerance."""
        shares = [
            np.nan_to_num(np.abs(residual) - entries.allowed, nan=np.inf).max() / entries.signal.max()
            for entries, residual in self.residuals(imitation) or ()
            if entries.signal.any()
        ]
        return max(0.0, max(shares, default=np.inf))


def finite_errors(judgement: Judgement, field: str) -> Errors | None:
    judged = judgement.named(field)
    if judged is None or judged.errors is None or not np.isfinite(judged.errors.given).any():
        return None
    return judged.errors.only(np.isfinite(judged.errors.given))


def _entries(errors: Errors) -> Entries:
    return Entries(errors.given, errors.allowed, np.abs(errors.error) * (errors.states == FAILED))


def _gain(setting: Setting, values: Entries) -> Floats:
    """The distance from the payoff, whether or not the program knows that it may never stop."""
    assert setting.beliefs is not None
    payoffs = best_payoff(setting.problem, setting.beliefs)[0], stopping_value(setting, setting.beliefs)
    return np.asarray(np.abs(values.given - np.array(payoffs)).min(axis=0))


def _thresholds(judgement: Judgement, written: Column | None, tolerance: Tolerance) -> tuple[Entries | None, bool]:
    judged = judgement.named("threshold")
    if written is None or judged is None:
        return None, False
    if judged.errors is not None:
        return _entries(judged.errors.only((judged.errors.given > 0) & (judged.errors.given < 1))), False
    inside = (written.values != 0) & (written.values != 1)
    given = np.clip(written.values[inside], -1, 2)  # far enough out that nothing fits
    rounding = written.rounding[inside] * tolerance.allows_rounding("threshold")
    allowed = tolerance.rtol * np.minimum(given, 1 - given) + np.spacing(given) + rounding
    return Entries(given, allowed, np.zeros(len(given))), judged.failed > 0


def _is_beyond_chance(closeness: list[float], guesses: int, free: int = 0) -> bool:
    closest = sorted((min(each, 1e100) for each in closeness), reverse=True)[free:3]
    return math.prod(closest) >= _ODDS_AGAINST_CHANCE * guesses and closest[0] >= _LEAST_CLOSENESS


def _closeness(entries: Entries, residual: Floats) -> list[float]:
    """How many times the signal exceeds what is left unexplained, at three entries whose signals differ."""
    telling = np.flatnonzero(entries.signal > entries.allowed)
    _, distinct = np.unique(np.round(np.log(entries.signal[telling]), 3), return_index=True)
    is_flat = len(distinct) < 3 and len(telling) >= ROWS_OF_A_CURVE  # the same error all along is no accident
    ranked = telling if is_flat else telling[distinct][::-1]
    rows = {ranked[third * len(ranked) // 3] for third in range(3) if len(ranked)}
    return [max(1.0, entries.signal[row] / max(residual[row], entries.allowed[row], 1e-300)) for row in rows]
