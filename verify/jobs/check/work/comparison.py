"""Judge a column of numbers.

An entry passes if |error| + doubt ≤ allowed, fails if |error| − doubt > allowed, and is otherwise undecided. What is
allowed is atol + rtol·size, float64's spacing for a probability, and by default the column's rounding.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from numeric.arrays import Flags, Floats
from verify.files.results.entries import Column
from verify.jobs.check.work.deviation import Deviation
from verify.jobs.check.work.findings import (
    FAILED,
    PASSED,
    SKIPPED,
    TOO_WIDE,
    UNDECIDED,
    Errors,
    FieldResult,
    Finding,
    States,
    open_rows,
    verdict_of,
)
from verify.jobs.check.work.tolerance import DEFAULT_ATOL_SHARE, DEFAULT_RTOL, FEWEST_DIGITS, PROBABILITIES, Tolerance

SPACINGS = 4
TOO_SHORT = f"it agrees, but fewer than {FEWEST_DIGITS} digits can be confirmed"
_FLOAT64_DIGITS = 17
_EXACT_DIGITS = 15  # reported for short entries that are exactly right, as 4 can be


@dataclass(frozen=True, eq=False)
class Comparison:
    """`sway` is how far the reference moves while the belief stays within what is known of it.

    `excused` marks entries that are right by a convention, such as either of two answers at a threshold.
    """

    name: str
    column: Column
    deviation: Deviation
    tolerance: Tolerance
    beliefs: Column | None = None
    sway: Floats | float = 0.0
    excused: Flags | bool = False

    @cached_property
    def strict(self) -> Floats:
        """What is allowed without the column's rounding."""
        size = np.nan_to_num(self.deviation.size, posinf=0.0)
        atol = np.full(len(size), self.tolerance.atol(self.name))
        for row in self.deviation.rescaled:
            atol[row] *= 1e290 if abs(self.deviation.expected[row]) < 1 else 0
        allowed: Floats = atol + self.tolerance.rtol * size
        if self.name in PROBABILITIES and self.tolerance.allows_spacing and self.column.digits <= _FLOAT64_DIGITS:
            allowed += SPACINGS * np.spacing(np.nan_to_num(self.deviation.expected))
        return allowed

    @cached_property
    def rounding(self) -> Floats:
        rounding = self.column.rounding.copy()
        rounding[self.deviation.rescaled] = 5 * 10.0**-self.column.digits if self.column.digits else 0
        return rounding * self.tolerance.rounded

    @cached_property
    def allowed(self) -> Floats:
        return self.strict + self.sway + self.rounding * self.tolerance.allows_rounding(self.name)

    @cached_property
    def states(self) -> States:
        distance, doubt = np.abs(self.deviation.error), self.deviation.doubt
        given, blank, undefined = self.column.values, self.column.blank, np.isnan(self.deviation.expected)
        with np.errstate(invalid="ignore"):
            rules = [
                (undefined & (np.isnan(given) | (given == 0) | (given == 1)), SKIPPED),
                (blank & self.name.startswith("expected_time") & (self.deviation.expected == 0), SKIPPED),
                (self.excused | (distance + doubt <= self.allowed), PASSED),
                (blank | (distance - doubt <= self.allowed), UNDECIDED),
            ]
        return np.select([rule for rule, _ in rules], [state for _, state in rules], FAILED)

    @cached_property
    def severity(self) -> Floats:
        with np.errstate(all="ignore"):
            ratio = np.abs(self.deviation.error) / np.maximum(self.allowed, 1e-300 * (1 + self.deviation.size))
        return np.where((self.states == SKIPPED) | self.excused, -1.0, np.nan_to_num(ratio, nan=np.inf))

    def result(self) -> FieldResult:
        states, digits, notes = self.states.copy(), self._digits(), self._notes()
        too_short = self._leans_on_rounding() & (states == PASSED) & (self._digits_shown < FEWEST_DIGITS)
        states[too_short] = UNDECIDED
        findings = tuple(self._finding(row, states[row], too_short[row]) for row in open_rows(states, self.severity))
        judged = np.flatnonzero((states != SKIPPED) & ~self.column.blank)
        worst = None
        if len(judged):
            row = judged[np.lexsort((self.severity[judged], states[judged] == FAILED))[-1]]
            worst = self._finding(row, states[row], too_short[row])
        beliefs = self.deviation.expected if self.beliefs is None else self.beliefs.values
        errors = Errors(beliefs, self.column.values, self.deviation.error, self.allowed, self.deviation.size, states)
        errors = errors.only((states != SKIPPED) & ~self.column.blank)
        return FieldResult(self.name, states, findings, worst, digits, self.beliefs is not None, errors, notes)

    def _leans_on_rounding(self) -> Flags:
        if not self.tolerance.allows_rounding(self.name):
            return np.zeros(len(self.column), dtype=np.bool_)
        within = self.strict + (self.sway if self.beliefs is None or not self.beliefs.rounding.any() else 0)
        return (np.abs(self.deviation.error) > within) & np.logical_not(self.excused)

    @cached_property
    def _digits_shown(self) -> int:
        """The column's digits, or fewer where the beliefs' rounding blurs them."""
        largest, blur = np.nan_to_num(self.deviation.size, posinf=0.0).max(initial=0), np.max(self.sway)
        if self.beliefs is None or not self.beliefs.rounding.any() or not (largest and blur):
            return self.column.digits
        return int(np.clip(np.log10(5 * largest) - np.log10(blur), 0, self.column.digits))

    def _digits(self) -> int | None:
        """The significant digits that every entry is known to have right, and no more than the column shows."""
        deviation, rows = self.deviation, (self.states != SKIPPED) & ~self.column.blank & np.logical_not(self.excused)
        if not rows.any():
            return None
        # A value far below the payoffs is measured against a small share of them, as the default tolerance does.
        floor = min(self.tolerance.atol(self.name), DEFAULT_ATOL_SHARE * self.tolerance.scale) / DEFAULT_RTOL
        with np.errstate(all="ignore"):
            excess = np.maximum(np.abs(deviation.error) + deviation.doubt - self.rounding - self.sway, 0)
            relative = np.where(excess == 0, 0, excess / np.maximum(deviation.size, floor))[rows]
            digits = np.floor(-np.log10(np.nan_to_num(relative, nan=np.inf).max()))
        is_exact = self.column.digits < FEWEST_DIGITS and not (np.abs(deviation.error) > self.strict)[rows].any()
        as_written = is_exact or not self.tolerance.rounded
        return int(np.clip(digits, 0, max(self._digits_shown, _EXACT_DIGITS * as_written)))

    def _notes(self) -> tuple[str, ...]:
        failed = self.states == FAILED
        own = np.array([Column.of([self.column.text[row]], [""]).rounding[0] for row in np.flatnonzero(failed)[:200]])
        close = np.abs(self.deviation.error[failed][:200]) <= own + self.allowed[failed][:200]
        if not failed.any() or not close.all() or (own > self.deviation.size[failed][:200] / 100).any():
            return ()
        cause = (
            "longer entries set the column's precision"
            if self.tolerance.allows_rounding(self.name)
            else "the tolerance is applied as it stands"
        )
        return (
            f"The failing {self.name} entries are right in the digits that they show, but {cause}. Print more digits.",
        )

    def _finding(self, row: int, state: int, too_short: bool) -> Finding:
        deviation = self.deviation
        expected, size, error = deviation.expected[row], deviation.size[row], deviation.error[row]
        finding = Finding(
            verdict_of(state),
            self.name,
            self.column.places[row],
            self.column.text[row],
            deviation.proved.get(row) or _rough_text(expected, deviation.doubt[row]),
            None if self.beliefs is None else self.beliefs.text[row],
        )
        if 0 < size < np.inf and abs(error) < 1e300 * min(size, 1):
            finding = replace(finding, error=float(error / size), doubt=float(deviation.doubt[row] / size))
        reasons = [
            (self.column.blank[row], "the entry is missing or empty"),
            (np.isnan(expected), "the belief is in no continuation interval"),
            (np.isnan(self.column.values[row]), "not a number"),
            (too_short, TOO_SHORT),
            (state == UNDECIDED, TOO_WIDE),
        ]
        return replace(finding, reason=next((reason for holds, reason in reasons if holds), ""))


def _rough_text(expected: float, doubt: float) -> str:
    """A reference in float64, with no more digits than are known."""
    if not np.isfinite(expected) or not expected:
        return "none" if np.isnan(expected) else f"{expected:g}"
    known = int(np.clip(np.log10(abs(expected)) - np.log10(max(doubt, 1e-300)), 1, 15))
    return f"{expected:.{known}g}"
