"""What the columns of a document claim about a problem."""

from collections.abc import Sequence
from dataclasses import replace
from decimal import Context, Decimal
from itertools import pairwise

import numpy as np

from numeric.errors import InputError
from verify.files.results.columns import Choices, Columns
from verify.files.results.document import Document, Series
from verify.files.results.entries import (
    INTERVAL_ACTIONS,
    INTERVAL_NUMBERS,
    Column,
    Ratios,
    Regions,
    Results,
    Words,
)
from verify.files.results.limits import MAX_NUMBER_LENGTH
from verify.files.results.names import AT_BELIEFS, CHOICES, CONSTANTS, INTERVALS, KEYS, PARAMETERS, THRESHOLDS
from verify.files.results.numbers import BLANK, NAN, is_number, plain, rough

_LOSSES = {"loss": "value", "stopping_loss": "payoff"}
_FLAGS = {"0", "1", "0.0", "1.0", "true", "false"}
_MOST_SETTINGS = 20


def document_results(document: Document, choices: Choices, beliefs: Sequence[str] | None = None) -> Results:
    """`beliefs` are those of a main table that has none of its own."""
    results = Results(account=document.account)
    for number, table in enumerate(document.tables):
        columns = Columns(table, choices, is_main=not number)
        found = _Claims(columns, beliefs if results.beliefs is None else None).results()
        results += replace(found, account=columns.account())
    return results


class _Claims:
    """Each step takes the columns that it understands, and leaves the rest open."""

    def __init__(self, columns: Columns, given: Sequence[str] | None) -> None:
        self.columns, self.given, self.is_loose = columns, given, columns.table.loose

    def results(self) -> Results:
        points = self._points()
        beside = points.beliefs is not None and not self.is_loose
        found = points + self._volatilities() + self._intervals(beside)
        for name in THRESHOLDS:
            found += self._thresholds(name, beside)
        return found + self._ratios("ratio", beside) + self._ratios("log_ratio", beside) + self._facts()

    def _points(self) -> Results:
        columns = self.columns
        key, value = self._key_and_value()
        claims = {name: series for name in (*AT_BELIEFS, *CHOICES) if (series := self._claim(name, value))}
        if value:
            claims = {value[0]: value[1]} | {name: s for name, s in claims.items() if s is not value[1]}
        if self.is_loose:
            claims = {name: s for name, s in claims.items() if name != "experiment" and _match(s, key, self.given)}
        if not claims or (key is None and (self.given is None or not set(claims) & set(AT_BELIEFS))):
            return Results()
        beliefs = self._beliefs(key, next(iter(claims.values())))
        numbers = {name: columns.numbers(series, name) for name, series in claims.items() if name in AT_BELIEFS}
        for name in ("low_ratio", "high_ratio"):
            series = columns.find(name)
            if series and not self.is_loose and _differs_by_row(series):
                numbers[name] = columns.numbers(series, name)
        decisions = {name: self._labels(series, name) for name, series in claims.items() if name in CHOICES}
        if "decision" not in decisions and "action" in decisions:
            decisions = {"decision" if name == "action" else name: labels for name, labels in decisions.items()}
        payoffs = {name: column for name, column in numbers.items() if name not in _LOSSES}
        losses = {_LOSSES[name]: -column for name, column in numbers.items() if name in _LOSSES}
        again = {name: column for name, column in losses.items() if name in payoffs}
        found = Results(beliefs, losses | payoffs, decisions, in_losses="loss" in numbers and "value" not in numbers)
        return found + Results(beliefs, again, in_losses=True) if again else found

    def _claim(self, name: str, value: tuple[str, Series] | None) -> Series | None:
        if name in KEYS or (name in ("value", "loss") and not value):
            return None
        series = self.columns.find(name) if name not in ("value", "loss") else self._named(name)
        # A column of numbers named "continue" is the worth of doing so, and no flag.
        if series and name in ("stop", "continue") and any(0 < abs(rough(c)) % 1 < 1 for c in series.cells[:2_000]):
            self.columns.leave(series, "it holds numbers, where 1 and 0 or true and false were expected")
            return None
        return series

    def _named(self, name: str) -> Series | None:
        """The column that is chosen or plainly named as this field, rather than one that mentions it."""
        columns = self.columns
        if name in columns.chosen or any(columns.vocabulary.field_of(s.name) == name for s in columns.open):
            return columns.find(name)
        return None

    def _key_and_value(self) -> tuple[tuple[str, Series] | None, tuple[str, Series] | None]:
        """The columns of the beliefs and of the values: by name, or by position where only one reading fits."""
        columns = self.columns
        key = self._key()
        value = next(((name, s) for name in ("value", "loss") if (s := self._named(name))), None)
        guess = None if value else next(((name, s) for name in ("value", "loss") if (s := columns.find(name))), None)
        if not columns.table.by_position:
            if (value and not self.is_loose) and not key and self.given is None:
                raise InputError(f"{value[1].places[0]} has no belief")
            return key, value
        spare = [s for s in columns.spare() if s not in [pair[1] for pair in (key, guess) if pair]]
        if guess and spare and key:
            raise columns.ambiguous(f"say which holds the value, as in --column value={columns.flag(guess[1])}")
        value = value or guess
        about_thresholds = any(columns.find(name) for name in (*THRESHOLDS, *INTERVALS))
        others = [name for name in (*AT_BELIEFS, *CHOICES) if name not in (*KEYS, "value", "loss", "payoff")]
        has_others = any(columns.find(name) for name in others)
        missing = ["belief"] * (key is None and self.given is None) + ["value"] * (value is None)
        if not key and not value and self.given is None and not any(name in columns.chosen for name in others):
            if about_thresholds or (not spare and not has_others and any(map(columns.find, CONSTANTS | PARAMETERS))):
                return None, None
            if not has_others:
                return self._by_position(spare)
        if "value" in missing and has_others and (len(spare) == len(missing) - 1 or "value" in columns.chosen):
            missing.remove("value")
        if missing and len(spare) == len(missing):
            guessed = {name: (name, series) for name, series in zip(missing, spare, strict=True)}
            if "value" in guessed and not has_others:
                self._refuse_flags(guessed["value"][1])
            return guessed.get("belief", key), guessed.get("value", value)
        if missing and not (missing == ["value"] and about_thresholds and not spare):
            remedy = " ".join(f"--column {name}=N" for name in missing)
            remedy += ", or give an even grid as --beliefs FROM:TO:N" * (missing == ["belief"])
            raise columns.ambiguous(f"say which holds the {' and the '.join(missing)} with {remedy}")
        return key, value

    def _key(self) -> tuple[str, Series] | None:
        columns = self.columns
        found = {name: series for name in KEYS if (series := columns.find(name))}
        if prior := found.get("prior"):
            is_a_setting = prior.is_constant and (len(found) > 1 or (len(prior.cells) > 1 and bool(columns.spare())))
            if is_a_setting or (self.given is not None and prior.is_constant):
                columns.pass_over(found.pop("prior"))
        return next(((name, found[name]) for name in sorted(found, key=lambda name: name not in columns.chosen)), None)

    def _by_position(self, spare: list[Series]) -> tuple[tuple[str, Series] | None, tuple[str, Series] | None]:
        columns = self.columns
        if len(spare) == 1:
            if any(abs(rough(cell) - 0.5) > 0.5 for cell in spare[0].cells):
                raise InputError(
                    "one column of numbers is read as thresholds, but these are not all between 0 and 1; "
                    "if they are values, give their beliefs as --beliefs FROM:TO:N"
                )
            columns.chosen["threshold"] = spare[0]
            return None, None
        if len(spare) != 2:
            raise columns.ambiguous("name them by number or header, as in --column belief=1 --column value=2")
        first, second = map(columns.flag, spare)
        flat = [rough(cell) for row in zip(spare[0].cells[:100], spare[1].cells, strict=False) for cell in row]
        if all(0 <= low < high <= 1 for low, high in pairwise(flat)):
            raise columns.ambiguous(
                f"use --column lower={first} --column upper={second} if they are the ends of intervals, "
                f"or --column belief={first} --column value={second}"
            )
        self._refuse_flags(spare[1])
        return ("belief", spare[0]), ("value", spare[1])

    def _refuse_flags(self, series: Series) -> None:
        if len(series.cells) > 3 and len(set(series.cells)) == 2 and set(series.cells) <= _FLAGS:
            flag = self.columns.flag(series)
            raise self.columns.ambiguous(
                f"column {series.title} has only 0 and 1, so say what it is with --column stop={flag}, "
                f"--column continue={flag} or --column value={flag}"
            )

    def _beliefs(self, key: tuple[str, Series] | None, claim: Series) -> Column:
        columns = self.columns
        if key is None:
            assert self.given is not None
            if len(self.given) != len(claim.cells):
                raise InputError(f"{len(claim.cells):,} points for {len(self.given):,} beliefs")
            return replace(Column.of(self.given, claim.places), rounding=np.zeros(len(self.given)))
        name, series = key
        beliefs = columns.numbers(series, "the probability of θ1" if name == "complement" else "belief")
        if name == "complement":
            return _complement(beliefs)
        if other := columns.find("complement"):
            rest = _complement(Column.of(columns.plain(other), other.places))
            if len(rest) == len(beliefs) and (abs(rest.values - beliefs.values) <= rest.rounding + 1e-15).all():
                columns.take(other, "1 − belief")
            else:
                columns.leave(other, "it is not 1 less the belief")
        return beliefs

    def _labels(self, series: Series, name: str) -> Sequence[str]:
        labels = {cell.lower().removesuffix(".0") for cell in series.cells}
        if name in ("decision", "action") and labels <= _FLAGS and labels - self.columns.vocabulary.words - {"1"}:
            flag = self.columns.flag(series)
            raise InputError(
                f"{series.part.label} has only {' and '.join(sorted(labels))}, which do not name the actions; say what "
                f"they mean with --column stop={flag} (1 to stop) or --column continue={flag} (1 to continue)"
            )
        return self.columns.take(series, name).cells

    def _thresholds(self, name: str, beside: bool) -> Results:
        series = self.columns.find(name)
        if series is None or (listed := self._distinct([series], [name], beside)) is None:
            return Results()
        if name != "threshold":
            return Results(ratios=Ratios(listed[0], False, name == "log_ratio"))
        return Results(thresholds=listed[0].take(listed[0].values.argsort(kind="stable").tolist()))

    def _ratios(self, kind: str, beside: bool) -> Results:
        ends = self._ends(f"low_{kind}", f"high_{kind}", beside)
        return Results() if ends is None else Results(ratios=Ratios(ends[0], True, kind == "log_ratio"))

    def _intervals(self, beside: bool) -> Results:
        columns = self.columns
        if (found := self._ends("lower", "upper", beside)) is None:
            return Results()
        ends, rows, length = found

        def beside_them(names: Sequence[str]) -> dict[str, Series]:
            return {name: s for name in names if (s := columns.find(name)) and len(s.cells) == length and not beside}

        numbers = {name: columns.numbers(s, name).take(rows) for name, s in beside_them(INTERVAL_NUMBERS).items()}
        actions, decisions = (
            {
                name: [_word(cells[row]) for row in rows]
                for name, s in named.items()
                if (cells := columns.take(s, name).cells)
            }
            for named in (beside_them(INTERVAL_ACTIONS), beside_them(() if self.is_loose else list(CHOICES)))
        )
        intervals = Results(thresholds=ends, in_pairs=True, coefficients=numbers, interval_actions=actions)
        if not decisions:
            return intervals
        is_a_partition = ends.values[0] == 0 and ends.values[-1] == 1 and len(ends) > 2
        is_a_partition = is_a_partition and (ends.values[1:-1:2] == ends.values[2::2]).all()
        cover_all = bool(is_a_partition and not numbers and not actions)
        regions = Results(regions=Regions(ends, decisions, cover_all))
        return regions if cover_all else intervals + regions

    def _ends(self, low: str, high: str, beside: bool) -> tuple[Column, list[int], int] | None:
        """The ends of intervals, pair by pair; the rows that these came from; and the number of rows in all."""
        columns = self.columns
        pair = [series for name in (low, high) if (series := columns.find(name))]
        if len(pair) == 1 and not beside and not self.is_loose:
            raise columns.ambiguous(f"give both ends of the intervals, as in --column {low}=1 --column {high}=2")
        if len(pair) < 2 or len(pair[0].cells) != len(pair[1].cells):
            return None
        listed = self._distinct(pair, [low, high], beside)
        return listed and (*listed, len(pair[0].cells))

    def _distinct(self, group: list[Series], names: list[str], beside: bool) -> tuple[Column, list[int]] | None:
        """The numbers row by row. Beside values they stand in the first rows, or are repeated on every row."""
        columns = self.columns
        if beside and not any(cell for series in group for cell in series.cells):
            return None
        cells = [["" if cell.lower() == "none" and self.is_loose else cell for cell in s.cells] for s in group]
        entries = list(
            zip(*(columns.plain(replace(s, cells=c)) for s, c in zip(group, cells, strict=True)), strict=True)
        )
        rows = list(range(len(entries)))
        if beside or self.is_loose:
            empty = {BLANK, NAN} if beside and {n for entry in entries for n in entry} != {NAN} else {BLANK}
            firsts = {entry: row for row, entry in reversed(list(enumerate(entries))) if not set(entry) <= empty}
            rows = sorted(firsts.values()) if beside or len(names) > 1 else [r for r in rows if entries[r][0]]
        if beside and 2 * len(rows) > len(entries) and all(set(entry) - {BLANK, NAN} for entry in entries):
            is_lone = len(rows) == 1 and columns.has_read(("value", "loss"))
            if not is_lone:
                for series in group:
                    columns.leave(series, "it changes from row to row, so it does not hold thresholds")
                return None
        for series, name in zip(group, names, strict=True):
            columns.take(series, name)
        places = [
            f"{series.places[row]}.{series.name}"
            if series.places[row][-1] == "]" and len(group) > 1
            else series.places[row]
            for row in rows
            for series in group
        ]
        return Column.of([number for row in rows for number in entries[row]], places), rows

    def _volatilities(self) -> Results:
        columns = self.columns
        names, numbers = columns.find("experiment"), columns.find("sigma2")
        if self.is_loose or not (names and numbers):
            return Results()
        words = Words(columns.take(names, "experiment").cells, names.places)
        return Results(volatilities=(words, columns.numbers(numbers, "sigma2")))

    def _facts(self) -> Results:
        """What holds for the whole file, however often it is repeated."""
        columns = self.columns
        numbers, named = {}, {}
        for name in (*CONSTANTS, *PARAMETERS, "experiment", "prior"):
            series = columns.find(name)
            if series is None or (name == "experiment" and not self.is_loose):
                continue
            rows = sorted({cell: row for row, cell in reversed(list(enumerate(series.cells))) if cell}.values())
            is_numeric = all(is_number(series.cells[row]) for row in rows[: _MOST_SETTINGS + 1])
            if name == "prior" and series.is_constant:
                columns.pass_over(series)
            elif name in ("experiment", "hypotheses"):
                columns.take(series, name)
                named[name] = Words([series.cells[row] for row in rows], [series.places[row] for row in rows])
            elif name in PARAMETERS and all(plain(series.cells[row]) == NAN for row in rows):
                columns.pass_over(series)
            elif name != "prior" and is_numeric and 0 < len(rows) <= _MOST_SETTINGS:
                numbers[name] = columns.numbers(series, name).take(rows)
        return Results(
            constants={name: column for name, column in numbers.items() if name in CONSTANTS},
            settings={name: column for name, column in numbers.items() if name in PARAMETERS},
            named={name: words for name, words in named.items() if words.text},
        )


def _match(series: Series, key: tuple[str, Series] | None, given: Sequence[str] | None) -> bool:
    return len(series.cells) == len(key[1].cells if key else given or ())


def _differs_by_row(series: Series) -> bool:
    """Ratios that are counted from each row's own belief, and not all from the prior."""
    numbers = [cell for cell in series.cells if plain(cell) not in (BLANK, NAN)]
    return len(series.cells) == 1 or not numbers or len(set(numbers)) > 2 or "null" in series.cells


def _word(cell: str) -> str:
    return BLANK if cell == "null" else cell


def _complement(chances: Column) -> Column:
    subtract = Context(prec=MAX_NUMBER_LENGTH).subtract
    rows = zip(chances.text, chances.values.tolist(), strict=True)
    text = [f"{subtract(1, Decimal(number)):f}" if 0 < value < 2 else repr(1 - value) for number, value in rows]
    return replace(Column.of(text, chances.places), rounding=chances.rounding)
