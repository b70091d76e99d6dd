"""Judge a table of operating characteristics against proved bounds, which are tightened while a row is open."""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace
from fractions import Fraction

import numpy as np
from mpmath import mp, mpf

from numeric.errors import InputError, located
from numeric.model.distributions import Distribution
from numeric.model.sequential_test import SequentialTest
from numeric.progress import Progress
from numeric.sequential import (
    MAX_DIGITS,
    Bounds,
    OperatingPoint,
    default_digits,
    operating_point,
    require_within_limits,
)
from verify.files.results.characteristics import CHANCES, Characteristics
from verify.files.results.entries import Column
from verify.jobs.check.work.comparison import Comparison
from verify.jobs.check.work.deviation import Deviation
from verify.jobs.check.work.facts import judge_setting
from verify.jobs.check.work.findings import FAILED, PASSED, UNDECIDED, FieldResult, Finding, Judgement
from verify.jobs.check.work.mistakes.diagnosis import Diagnosis
from verify.jobs.check.work.sampling import FALSE_ALARM, FEWEST_RUNS, chance_band, length_band
from verify.jobs.check.work.tolerance import Tolerance
from verify.verdict import Verdict

MAX_TRUTHS = 1_000
_DIGITS_OF_A_SIMULATION = 4
_CLOSE = 1e-3  # of the error: how nearly a mistake must reproduce a table


def truths_in(test: SequentialTest, table: Characteristics) -> list[Distribution]:
    if len(table.truths.text) > MAX_TRUTHS:
        raise InputError(f"a table of operating characteristics may have at most {MAX_TRUTHS:,} rows")
    rows = zip(table.truths.text, table.truths.places, strict=True)
    return [test.truth(text, f"{place}, truth") for text, place in rows]


class Examination:
    """One table against one test."""

    def __init__(
        self, test: SequentialTest, table: Characteristics, tolerance: Tolerance, progress: Progress | None
    ) -> None:
        self.test, self.table, self.tolerance, self.progress = test, table, tolerance, progress
        self.truths = truths_in(test, table)
        require_within_limits(test)
        self._digits = min(default_digits(test), _DIGITS_OF_A_SIMULATION if table.runs else MAX_DIGITS)
        self._points = {truth: self._point(truth) for truth in dict.fromkeys(self.truths)}
        self._is_exhausted = False
        along = [truth.parameters[test.varied] if test.varied else row for row, truth in enumerate(self.truths, 1)]
        at = np.array(along, dtype=np.float64)
        self._at = Column(table.truths.text, table.truths.places, at, np.zeros(len(at)), 0)

    def judgement(self) -> Judgement:
        comparisons = self._comparisons()
        while (rows := _open_rows(comparisons)) and not self._is_exhausted and self._digits < MAX_DIGITS:
            if not self.test.is_count and any(FAILED in each.states for each in comparisons):
                break  # the verdict is known, and more digits are slow
            self._digits = min(2 * self._digits if self.test.is_count else self._digits + 2, MAX_DIGITS)
            for truth in dict.fromkeys(self.truths[row] for row in rows):
                self._points[truth] = point = self._point(truth)
                if self._is_exhausted or not all(total.has_digits(self._digits) for total in point.totals):
                    self._is_exhausted = True
            comparisons = self._comparisons()
        fields = [self._result(each) for each in comparisons]
        fields += [judge_setting(name, column, self._meanings(name)) for name, column in self.table.settings]
        return Judgement(tuple(fields), tuple(self._notes(comparisons)))

    def mistakes(self) -> tuple[Diagnosis, ...]:
        """The two that tables most often have. Each must reproduce every entry, and be far closer than the truth."""
        points = [self._points[truth] for truth in self.truths]
        other = dict(zip(CHANCES[:2], CHANCES[1::-1], strict=True))
        imitations: dict[Diagnosis, Callable[[OperatingPoint, str], float]] = {
            _WALD: lambda point, name: getattr(point.diffusion, name, 0.0 if point.diffusion else math.nan),
            _SWAPPED: lambda point, name: float(getattr(point, other.get(name, name))),
        }
        comparisons = self._comparisons()

        def reproduces(mistake: Diagnosis, each: Comparison) -> bool:
            made = np.array([imitations[mistake](point, each.name) for point in points])
            with np.errstate(invalid="ignore"):
                slack = each.allowed + _CLOSE * np.nan_to_num(np.abs(each.deviation.error), posinf=0.0)
                return bool(((made == each.column.values) | (np.abs(made - each.column.values) <= slack)).all())

        tried = [_SWAPPED] if self.table.runs else list(imitations)
        return tuple(mistake for mistake in tried if all(reproduces(mistake, each) for each in comparisons))

    def _point(self, truth: Distribution) -> OperatingPoint:
        if self.progress:
            self.progress(f"Proving {self._digits} digits under {truth}")
        with located(f"{self.table.truths.places[self.truths.index(truth)]}: "):
            return operating_point(self.test, truth, digits=self._digits, shares=(), with_looks=False)

    def _comparisons(self) -> list[Comparison]:
        points, runs = [self._points[truth] for truth in self.truths], self.table.runs
        share = FALSE_ALARM / (len(points) * len(self.table.totals))
        comparisons = []
        for name, column in self.table.totals.items():
            deviation = _deviation(name, column, [_bounds(point, name) for point in points])
            sway = np.zeros(len(points))
            for row, point in enumerate(points if runs else ()):
                count, expected = int(runs.values[row]) if runs else 0, deviation.expected[row]
                band = chance_band(expected, count, share) if name in CHANCES else length_band(point, count, share)
                sway[row] = band[bool(deviation.error[row] > 0)]
            comparisons.append(Comparison(name, column, deviation, self.tolerance, self._at, sway))
        return comparisons

    def _result(self, comparison: Comparison) -> FieldResult:
        """A simulation confirms no digits, nor anything at all from a few runs or about an infinite mean."""
        result, runs = comparison.result(), self.table.runs
        if runs is None:
            return result
        states, findings = result.states.copy(), list(result.findings)
        is_endless = np.isinf(comparison.deviation.expected)
        for row in np.flatnonzero(((runs.values < FEWEST_RUNS) & (states == PASSED)) | is_endless).tolist():
            reason = "no simulation shows an infinite mean" if is_endless[row] else f"fewer than {FEWEST_RUNS} runs"
            place, states[row] = runs.places[row] if len(set(runs.places)) > 1 else self._at.places[row], UNDECIDED
            findings = [finding for finding in findings if finding.place != self._at.places[row]]
            entry = (comparison.column.text[row], comparison.deviation.proved[row], self._at.text[row])
            findings.append(Finding(Verdict.UNDECIDED, result.name, place, *entry, reason=reason))
        errors = result.errors and replace(result.errors, states=states[~comparison.column.blank])
        return replace(result, states=states, findings=tuple(findings), digits=None, errors=errors, notes=())

    def _notes(self, comparisons: list[Comparison]) -> Iterator[str]:
        if self.table.runs:
            widths = ", ".join(f"{np.max(each.sway):.2g} in {each.name}" for each in comparisons)
            yield (
                f"The table is a simulation's. A right one fails with a chance of at most {FALSE_ALARM:g}, all entries "
                f"together. A pass is evidence, not proof: these runs leave room for errors of up to {widths}."
            )
        elif any(FAILED in each.states for each in comparisons):
            yield "The table was judged as exact. If it is a simulation's, give it a column runs."
        if self._is_exhausted and _open_rows(comparisons):
            yield "The reference could not be tightened further. A looser --rtol would settle the open rows."

    def _meanings(self, name: str) -> list[float]:
        given = getattr(self.test, name)
        if isinstance(given, Distribution):
            given = given.parameters[self.test.varied] if self.test.varied else None
        given = self.test.last_n if name == "max_n" else given
        return [] if given is None else [float(given)]


_WALD = Diagnosis(
    "wald-approximation",
    "Wald's approximations",
    "Wald's formulas for the operating characteristic and the mean length",
    "They ignore how far the ratio overshoots a bound, and any cap; `smoothpaste assess` gives the true numbers.",
)
_SWAPPED = Diagnosis(
    "swapped-decisions",
    "The two decisions swapped",
    "the chance of accepting θ0 for that of accepting θ1",
    "The operating characteristic is the chance of accepting θ0, and the power that of accepting θ1.",
)


def _open_rows(comparisons: list[Comparison]) -> list[int]:
    return sorted(
        {int(r) for each in comparisons for r in np.flatnonzero((each.states == UNDECIDED) & ~each.column.blank)}
    )


def _bounds(point: OperatingPoint, name: str) -> Bounds:
    """A chance near 1 is better known from the other two."""
    own: Bounds = getattr(point, name)
    if name not in CHANCES:
        return own
    first, second = (getattr(point, other) for other in CHANCES if other != name)
    return own & Bounds(1 - (first + second).upper, 1 - (first + second).lower)


def _deviation(name: str, column: Column, references: list[Bounds]) -> Deviation:
    """Every written digit counts."""
    rows, texts = np.zeros((4, len(column))), {}
    for row, bounds in enumerate(references):
        given, texts[row] = (
            column.values[row],
            bounds.decimals(min(max(bounds.digits, 1), max(column.digits, 6) + 3))[1],
        )
        if isinstance(bounds.upper, float):
            is_sure = bounds.lower == math.inf
            is_below = given < bounds.lower  # with no upper bound, only that much can be told
            rows[:, row] = (
                math.inf,
                math.inf,
                0 if given == math.inf else -math.inf,
                0 if is_sure or is_below else math.inf,
            )
            continue
        middle = Fraction(bounds.lower + bounds.upper) / 2
        with mp.workdps(len(column.text[row]) + 30):
            error = mpf(column.text[row] or "nan") - mpf(middle.numerator) / middle.denominator
            error = 0 if abs(error) <= 16 * mp.eps * middle.numerator / middle.denominator else error
        size = min(middle, 1 - middle) if name in CHANCES else middle
        rows[:, row] = float(middle), float(size), float(error), float(bounds.upper - middle)
    return Deviation(rows[0], rows[1], rows[2], rows[3], proved=texts)
