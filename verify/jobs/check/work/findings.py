"""What judging finds: about one entry, about one field, and about all of a file or an answer."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np
from numpy.typing import NDArray

from numeric.arrays import Flags, Floats
from verify.files.results.characteristics import TOTALS
from verify.verdict import Verdict, combine

# The state of an entry. A row takes the greatest state among its entries.
SKIPPED, PASSED, UNDECIDED, FAILED = range(4)
States = NDArray[np.int64]
MAX_FINDINGS = 1_000
_SUBSTANCE = ("value", "threshold", *TOTALS)
TOO_WIDE = "the reference's own bounds are too far apart"


@dataclass(frozen=True)
class Finding:
    """One entry beside the reference. Its relative error, where that has a meaning, is `error` ± `doubt`."""

    verdict: Verdict
    field: str
    place: str
    given: str
    expected: str
    belief: str | None = None
    error: float | None = None
    reason: str = ""
    doubt: float = 0.0


@dataclass(frozen=True, eq=False)
class Errors:
    """Entry by entry, for a picture and a diagnosis: `size` is what the error is relative to."""

    beliefs: Floats
    given: Floats
    error: Floats
    allowed: Floats
    size: Floats
    states: States

    def only(self, rows: Flags) -> "Errors":
        return Errors(*(column[rows] for column in vars(self).values()))


@dataclass(frozen=True, eq=False)
class FieldResult:
    """One field, such as the values. `findings` has the failed entries, worst first, then the undecided ones."""

    name: str
    states: States = field(repr=False)
    findings: tuple[Finding, ...] = ()
    worst: Finding | None = None
    digits: int | None = None
    by_belief: bool = False
    errors: Errors | None = field(default=None, repr=False)
    notes: tuple[str, ...] = ()
    part: int = 0  # fields share their rows only within one table

    @property
    def checked(self) -> int:
        return int(np.count_nonzero(self.states != SKIPPED))

    @property
    def failed(self) -> int:
        return int(np.count_nonzero(self.states == FAILED))

    @property
    def undecided(self) -> int:
        return int(np.count_nonzero(self.states == UNDECIDED))


@dataclass(frozen=True, eq=False)
class Judgement:
    """The counts are of rows: the entries at one belief make one row, and so does each other entry.

    `unjudged` has all that was not read or has no reference. `is_a_policy` lets decisions pass without any value.
    """

    fields: tuple[FieldResult, ...]
    notes: tuple[str, ...] = ()
    unjudged: tuple[Finding, ...] = ()
    is_a_policy: bool = False

    def __add__(self, other: "Judgement") -> "Judgement":
        """With the judgement of another table."""
        first = max((result.part for result in self.fields), default=-1) + 1
        fields = (*self.fields, *(replace(result, part=first + result.part) for result in other.fields))
        notes = tuple(dict.fromkeys(self.notes + other.notes))
        return Judgement(fields, notes, self.unjudged + other.unjudged, self.is_a_policy or other.is_a_policy)

    def named(self, name: str) -> FieldResult | None:
        return next((result for result in self.fields if result.name == name), None)

    @property
    def rows(self) -> FieldResult:
        parts = sorted({result.part for result in self.fields if result.by_belief})
        merged = [np.max([r.states for r in self.fields if r.by_belief and r.part == part], axis=0) for part in parts]
        others = [result.states for result in self.fields if not result.by_belief]
        return FieldResult("rows", np.concatenate([np.zeros(0, dtype=np.int64), *merged, *others]))

    @property
    def has_substance(self) -> bool:
        return self.is_a_policy or any(result.checked for result in self.fields if result.name in _SUBSTANCE)

    @property
    def verdict(self) -> Verdict:
        rows = self.rows
        settled = self.has_substance and not rows.undecided and not self.unjudged
        return combine([Verdict.FAIL] * bool(rows.failed) + [Verdict.PASS if settled else Verdict.UNDECIDED])

    def findings(self, verdict: Verdict) -> list[Finding]:
        found = [*(finding for result in self.fields for finding in result.findings), *self.unjudged]
        return [finding for finding in found if finding.verdict == verdict]


def verdict_of(state: int) -> Verdict:
    return {FAILED: Verdict.FAIL, UNDECIDED: Verdict.UNDECIDED}.get(state, Verdict.PASS)


def open_rows(states: States, severity: Floats | None = None) -> Sequence[int]:
    """The rows that get a finding, in the order in which they are shown."""
    rows = np.flatnonzero(states >= UNDECIDED)
    order = np.lexsort((rows if severity is None else -severity[rows], -states[rows]))
    return [int(row) for row in rows[order][:MAX_FINDINGS]]
