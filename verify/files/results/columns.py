"""Which column holds what, by its name or as the user says, and what becomes of those that hold nothing known."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace

from numeric.errors import InputError
from verify.files.results.document import Account, Part, Series, Table
from verify.files.results.entries import Column
from verify.files.results.names import PER_FILE, PER_ROW, REMARKS, Vocabulary, is_bookkeeping, squeezed
from verify.files.results.numbers import BLANK, decimal_marks, is_number, plain_column, rough
from verify.files.results.remarks import STAMP, says_nothing

NONE = "none"
_PERCENT_WORDS = ("%", "percent", "pct")
_AKIN = {"decision": ["decision", "action"]}  # what leaving one field out leaves out
_SINCE_1970 = 1e9  # seconds


@dataclass(frozen=True)
class Choices:
    """What the user says of a file: the `columns` that hold some fields, the `sheet`, and the parts to `ignore`."""

    vocabulary: Vocabulary
    columns: Mapping[str, str] = field(default_factory=dict)
    sheet: str | None = None
    ignore: Sequence[str] = ()

    def ignores(self, part: Part) -> bool:
        return any(map(part.is_named, self.ignore))


class Columns:
    """The columns of one table. Each is open until a reader takes it, and `account` tells of all that none took."""

    def __init__(self, table: Table, choices: Choices, *, is_main: bool = True) -> None:
        self.table, self.vocabulary = table, choices.vocabulary
        self.open: list[Series] = []
        self._read: list[tuple[Series, str]] = []
        self._account = Account()
        for series in table.columns:
            known = self.vocabulary.field_of(series.name)
            part = replace(series.part, names=(*series.part.names, *filter(None, [known])))
            if choices.ignores(part):
                self._account += Account(set_aside=(part,))
            else:
                self.open.append(series)
        self.chosen = self._chosen(choices.columns if is_main else {})
        self._rivals = [s for name in self.chosen for s in self._candidates(name) if s not in self.chosen.values()]
        for series in self._rivals:
            self.set_aside(series)
        step = len(table.columns[0].cells) // 500 + 1 if table.columns else 1
        self._marks = decimal_marks([cell for series in self.open for cell in series.cells[::step]])

    def find(self, name: str) -> Series | None:
        """The open column that holds this field, if any does."""
        if name in self.chosen:
            return self.chosen[name] if self.chosen[name] in self.open else None
        matches = [series for series in self._candidates(name) if series not in self.chosen.values()]
        if len(matches) > 1 and self.table.loose:
            return self._joined(matches)
        if len(matches) > 1:
            raise InputError(
                f"columns {listing(matches)} could each be the {name}; "
                f"choose with --column {name}={self.flag(matches[0])}"
            )
        return matches[0] if matches else None

    def spare(self) -> list[Series]:
        """The open columns of numbers whose names say nothing, but for one that only counts the rows."""
        if not self.table.by_position:
            return []
        numeric = [series for series in self.open if any(map(is_number, series.cells[:20]))]
        count = len(numeric) + len(self._read)
        if numeric and count > 1 and self._is_index(numeric[0], count > 2):
            numeric = numeric[1:]
        unknown = [s for s in numeric if not self._meaning(s) and s not in self.chosen.values()]
        return [series for series in unknown if not self._is_silent(series) or squeezed(series.name) == "index"]

    def take(self, series: Series, meaning: str) -> Series:
        self.open.remove(series)
        self._read.append((series, meaning))
        return series

    def has_read(self, meanings: Iterable[str]) -> bool:
        return bool({meaning for _, meaning in self._read} & set(meanings))

    def numbers(self, series: Series, meaning: str) -> Column:
        return Column.of(self.plain(self.take(series, meaning)), series.places)

    def plain(self, series: Series) -> list[str]:
        cells = series.cells
        if any(word in series.name.lower() for word in _PERCENT_WORDS):
            cells = [cell + "%" if cell[-1:].isdigit() else cell for cell in cells]
        title = series.part.label if series.part.label.startswith("column") else series.name
        return plain_column(cells, self._marks, lambda row: f"{series.places[row]}, {title}")

    def leave(self, series: Series, reason: str) -> None:
        self.open.remove(series)
        self._account += Account(unread=(replace(series.part, reason=reason),))

    def set_aside(self, series: Series) -> None:
        if series in self.open:
            self.open.remove(series)
            self._account += Account(set_aside=(series.part,))

    def pass_over(self, series: Series) -> None:
        self.open.remove(series)
        self._account += Account(silent=(series.part,))

    def account(self) -> Account:
        """Close the table: whatever is still open says nothing, was passed over by the user, or is unread."""
        kinds = set() if self._rivals else {_is_numeric(series) for series in self.chosen.values() if series}
        for series in list(self.open):
            if not any(series.cells) or (not self._meaning(series) and set(series.cells) <= {BLANK, "null"}):
                self.open.remove(series)
            elif not self._meaning(series) and self._is_silent(series):
                self.pass_over(series)
            elif not self._meaning(series) and _is_numeric(series) in kinds:
                self.set_aside(series)
            else:
                known = self._meaning(series)
                self.leave(series, f"there is nothing to go with this {known}" if known else "its meaning is not known")
        read = sorted(
            ((s, meaning) for s, meaning in self._read if s.part.label.startswith("column")),
            key=lambda item: self.table.columns.index(item[0]),
        )
        note = "Columns read: " + ", ".join(f"{series.title} as {meaning}" for series, meaning in read) + "."
        return self._account + Account(notes=(note,) if read else ())

    def flag(self, series: Series) -> str:
        """What `--column` takes for it."""
        return str(self.table.columns.index(series) + 1) if series.title[0].isdigit() else series.name

    def ambiguous(self, remedy: str) -> InputError:
        return InputError(f"cannot tell what the columns hold: {listing(self.table.columns)}; {remedy}")

    def _meaning(self, series: Series) -> str | None:
        return self.vocabulary.field_of(series.name)

    def _candidates(self, name: str) -> list[Series]:
        mentions = self.vocabulary.mentioned if self.table.by_position else lambda _: None
        return [series for series in self.open if (self._meaning(series) or mentions(series.name)) == name]

    def _joined(self, matches: list[Series]) -> Series:
        """Remarks may state a field more than once."""
        cells, places = ([item for s in matches for item in getattr(s, key)] for key in ("cells", "places"))
        joined = replace(matches[0], cells=cells, places=places)
        self.open = [joined, *(series for series in self.open if series not in matches)]
        return joined

    def _chosen(self, choices: Mapping[str, str]) -> dict[str, Series | None]:
        """Resolve `--column FIELD=NAME`, where NAME may also be a column's number, counted from 1, or "none"."""
        chosen: dict[str, Series | None] = {}
        columns = self.table.columns
        for name, choice in choices.items():
            meant = self.vocabulary.field_of(name)
            if meant is None:
                raise InputError(f"--column: {name!r} is not one of {', '.join(self.vocabulary.fields)}")
            matches = [s for s in columns if s.name == choice] or [
                s for s in columns if squeezed(s.name) == squeezed(choice) != ""
            ]
            if not matches and choice.lower() == NONE:
                chosen |= dict.fromkeys(_AKIN.get(meant, [meant]))
                continue
            if not matches and re.fullmatch(r"[0-9]{1,9}", choice) and 1 <= int(choice) <= len(columns):
                matches = [columns[int(choice) - 1]]
            if len(matches) != 1:
                raise InputError(f"--column {name}={choice} must name one of the columns: {listing(columns)}")
            if matches[0] in chosen.values():
                raise InputError(f"--column gives two meanings to column {matches[0].title}")
            if matches[0] not in self.open:
                raise InputError(f"--column {name}={choice} names a column that --ignore sets aside")
            chosen[meant] = matches[0]
        return chosen

    def _is_index(self, series: Series, may_be_short: bool) -> bool:
        cells = [cell.removesuffix(".0") for cell in series.cells]
        counts = any(cells == [str(n + start) for n in range(len(cells))] for start in (0, 1))
        # Whole numbers past 1 are no beliefs. With no name they are the index of a table that was sorted or filtered.
        are_labels = all(map(str.isdigit, cells)) and not set(cells) <= {"0", "1"} and len(set(cells)) == len(cells)
        if series is not next((each for each in self.table.columns if any(each.cells)), None):
            return counts and len(cells) > 3 and self.has_read(("value", "loss"))
        return (counts and (are_labels or may_be_short)) or (may_be_short and are_labels and not series.name)

    def _is_silent(self, series: Series) -> bool:
        """Row numbers, time stamps, and what is named as a fact about the run."""
        filled = set(series.cells) - {BLANK}
        if is_bookkeeping(series.name, PER_ROW) or all(map(STAMP.fullmatch, filled)):
            return True
        if is_bookkeeping(series.name, PER_FILE) and series.is_constant:
            return True
        if is_bookkeeping(series.name, REMARKS | PER_FILE) and not _is_numeric(series):
            return all(says_nothing(cell, self.vocabulary) for cell in filled)
        if squeezed(series.name) == "time" and all(rough(cell) > _SINCE_1970 for cell in filled):
            return True
        is_index = bool(self._read) and self._is_index(series, may_be_short=True)
        return not self.table.loose and (is_index or self._names_the_rows(series))

    def _names_the_rows(self, series: Series) -> bool:
        """R names rows as it likes, and often by the numbers of another column."""
        if series.name or series is not self.table.columns[0] or len(self.table.columns) < 3:
            return False
        if not any(map(is_number, series.cells)):
            is_unique = len(set(series.cells)) == len(series.cells)
            return is_unique and all(says_nothing(cell, self.vocabulary) for cell in series.cells)
        numbers = [*map(rough, series.cells)]
        return any(numbers == [*map(rough, other.cells)] for other in self.table.columns[1:2])


def listing(columns: Sequence[Series]) -> str:
    return ", ".join(series.title for series in columns[:12]) + (", …" if len(columns) > 12 else "")


def settled(account: Account, choices: Choices) -> Account:
    """With all that the user ignores set aside. A name that sets nothing aside is misspelt, or the file is another."""
    aside = (*account.set_aside, *filter(choices.ignores, (*account.unread, *account.silent)))
    unread, silent = (tuple(p for p in parts if not choices.ignores(p)) for parts in (account.unread, account.silent))
    for name in choices.ignore:
        if not any(part.is_named(name) for part in aside):
            left = f"; not read: {', '.join(part.label for part in unread[:8])}" if unread else ""
            raise InputError(f"--ignore {name[:60]}: nothing has that name{left}")
    return Account(unread, tuple(dict.fromkeys(aside)), silent, account.notes)


def _is_numeric(series: Series) -> bool:
    return any(map(is_number, series.cells[:200])) and all(is_number(c) or not c for c in series.cells[:200])
