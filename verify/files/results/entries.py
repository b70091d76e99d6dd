"""What a file or a program claims about a problem, whatever format it came in."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from numeric.arrays import Flags, Floats
from verify.files.results.document import Account
from verify.files.results.numbers import BLANK, NAN

INTERVAL_NUMBERS = ("c0", "c1")
INTERVAL_ACTIONS = ("lower_action", "upper_action")
_ZEROS = re.compile(r"-?0\.(00+)")
_GENERAL_WIDTH = 11
_OUT_OF_RANGE = 400  # a power of ten


@dataclass(frozen=True)
class Column:
    """Numbers as written, each with its place in the file.

    `digits` is the length of the longest entry, and `rounding` half a unit in the last place that the column could
    have shown for each entry: 5.7 in a column of 15-digit numbers means 5.70000000000000.
    """

    text: Sequence[str]
    places: Sequence[str]
    values: Floats
    rounding: Floats
    digits: int

    @classmethod
    def of(cls, text: Sequence[str], places: Sequence[str]) -> "Column":
        values = np.array([float(number or "nan") for number in text], dtype=np.float64)
        shapes = [_shape(number) for number in text]
        digits = max((shape[0] for shape in shapes if shape), default=0)
        last_place = min((shape[1] for shape in shapes if shape), default=_last_place_of_zeros(text))
        # A fixed number of decimals limits the small entries, a fixed number of digits the large ones.
        shown = np.array([max(last_place, sum(shape) - digits) if shape else last_place for shape in shapes])
        if digits < _GENERAL_WIDTH:
            shown = np.maximum(shown, _places_in_general_format(text, shapes))
        rounding = 0.5 * 10.0 ** np.clip(shown.astype(np.float64), -_OUT_OF_RANGE, 308)
        # With an exponent even the least number shows its digits, so 0.000e+00 is no rounding of one.
        zeros = np.flatnonzero(values == 0).tolist()
        rounding[[row for row in zeros if not shapes[row] and "e" in text[row].lower()]] = 0
        return cls(text, places, values, rounding, digits)

    def __len__(self) -> int:
        return len(self.text)

    @cached_property
    def blank(self) -> Flags:
        return np.array([number == BLANK for number in self.text], dtype=np.bool_)

    def __neg__(self) -> "Column":
        return replace(self, text=[*map(negated, self.text)], values=0 - self.values)

    def take(self, rows: Sequence[int]) -> "Column":
        text, places = [self.text[row] for row in rows], [self.places[row] for row in rows]
        return Column(text, places, self.values[list(rows)], self.rounding[list(rows)], self.digits)


@dataclass(frozen=True)
class Words:
    """Names or decisions as written, each with its place in the file."""

    text: Sequence[str]
    places: Sequence[str]


@dataclass(frozen=True)
class Ratios:
    """Thresholds as likelihood ratios of θ1 to θ0, from the prior. In pairs, each low one comes before its high one."""

    column: Column
    in_pairs: bool
    are_logs: bool


@dataclass(frozen=True)
class Regions:
    """A policy by ranges of beliefs: the two `ends` of each range, and what is chosen in it."""

    ends: Column
    decisions: Mapping[str, Sequence[str]]
    cover_all: bool  # the ranges run from 0 to 1 without a gap


@dataclass(frozen=True)
class Results:
    """Claims at beliefs (`points`, `decisions`), about the continuation intervals, and about σ² and γ (`constants`).

    `thresholds` holds the ends of the intervals in order; an empty column claims that there are none. Only if they
    come `in_pairs` do they say on which side one continues, and must ends at 0 and 1 be among them. `settings` are
    the parameters that the file says it was made with, and `named` the hypotheses and the best experiments.

    What a file claims a second time, as in another table, is in `further`. The `account` has all that was not read.
    """

    beliefs: Column | None = None
    points: Mapping[str, Column] = field(default_factory=dict)
    decisions: Mapping[str, Sequence[str]] = field(default_factory=dict)
    thresholds: Column | None = None
    in_pairs: bool = False
    coefficients: Mapping[str, Column] = field(default_factory=dict)
    interval_actions: Mapping[str, Sequence[str]] = field(default_factory=dict)
    constants: Mapping[str, Column] = field(default_factory=dict)
    settings: Mapping[str, Column] = field(default_factory=dict)
    named: Mapping[str, Words] = field(default_factory=dict)
    volatilities: tuple[Words, Column] | None = None
    ratios: Ratios | None = None
    regions: Regions | None = None
    further: tuple["Results", ...] = ()
    account: Account = field(default_factory=Account)
    in_losses: bool = False  # the values were written with the other sign
    is_discrete: bool = False  # alpha vectors: only a solver of the discrete problem writes them

    @property
    def notes(self) -> tuple[str, ...]:
        return self.account.notes

    @property
    def claims(self) -> list[str]:
        """The name of everything that a judge must answer for, but for what is in `further`."""
        single = {"threshold": self.thresholds, "volatility": self.volatilities}
        single |= {"ratio": self.ratios, "region": self.regions}  # type: ignore[dict-item]
        groups = (self.points, self.decisions, self.coefficients, self.interval_actions, self.constants, self.settings)
        listed = [name for group in (*groups, self.named) for name in group]
        return listed + [name for name, claim in single.items() if claim is not None]

    def take(self, rows: Sequence[int]) -> "Results":
        """The same, with only these of the rows at beliefs."""
        return replace(
            self,
            beliefs=self.beliefs and self.beliefs.take(rows),
            points={name: column.take(rows) for name, column in self.points.items()},
            decisions={name: [labels[row] for row in rows] for name, labels in self.decisions.items()},
        )

    def __add__(self, other: "Results") -> "Results":
        """Both sets of claims. Those of a kind that is already here go to `further`."""
        mine, rest = self, other
        for group in _GROUPS:
            if getattr(mine, group[0]) is None and getattr(rest, group[0]) is not None:
                mine = replace(mine, **{name: getattr(rest, name) for name in group})
                rest = replace(rest, **{name: getattr(Results(), name) for name in group})
        further = [replace(rest, further=(), account=Account())] if rest.claims else []
        return replace(mine, further=(*self.further, *further, *other.further), account=self.account + other.account)


_GROUPS = (
    ("beliefs", "points", "decisions", "in_losses", "is_discrete"),
    ("thresholds", "in_pairs", "coefficients", "interval_actions"),
)


def negated(number: str) -> str:
    if number in (BLANK, NAN) or number.startswith("-"):
        return number.removeprefix("-")
    return "-" + number.removeprefix("+") if re.search("[1-9i]", number.lower().partition("e")[0]) else number


def _places_in_general_format(text: Sequence[str], shapes: Sequence[tuple[int, int] | None]) -> list[float]:
    """A spreadsheet fits each number in 11 characters: nine decimals at most, or else six digits and an exponent."""
    written = [(shape, "e" in number.lower()) for number, shape in zip(text, shapes, strict=True)]
    with_exponent = [shape[0] for shape, has_exponent in written if shape and has_exponent]
    without = [shape[1] for shape, has_exponent in written if shape and not has_exponent]
    if not (with_exponent and without and max(with_exponent) <= 6 and min(without) == -9):
        return [-np.inf] * len(text)
    return [-np.inf if not shape else sum(shape) - 6 if has_exponent else -9 for shape, has_exponent in written]


def _last_place_of_zeros(text: Sequence[str]) -> int:
    """0.000 alone shows where it was rounded; 0 and 0.0 are taken as exact."""
    return -len(zeros[1]) if (zeros := next(filter(None, map(_ZEROS.fullmatch, text)), None)) else -_OUT_OF_RANGE


def _shape(number: str) -> tuple[int, int] | None:
    """The count of significant digits and the power of ten of the last one; None for zero, NaN and the like."""
    mantissa, _, exponent = number.lower().partition("e")
    whole, _, fraction = mantissa.lstrip("+-").partition(".")
    significant = (whole + fraction).lstrip("0")
    if not significant.isdigit():
        return None
    return len(significant), int(exponent or 0) - len(fraction)
