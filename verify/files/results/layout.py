"""Find the tables among a sheet's rows. Every other row is a remark, and none is dropped."""

import math
import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise, zip_longest
from statistics import fmean, median_low

from numeric.errors import InputError
from verify.files.results.document import Account, Document, Row, Series, Sheet, Table
from verify.files.results.limits import MAX_ROWS, MAX_TABLES
from verify.files.results.names import Vocabulary, is_bookkeeping, squeezed
from verify.files.results.numbers import NAN, is_number, plain, rough
from verify.files.results.remarks import GAP, STAMP, part_of, read_remarks

_COMMENT = re.compile(r"(?:#+|%+|//|!)\s*")
_RULE = re.compile(r"[-=:+_─━ ]*")
_SUMMARY = re.compile(r"(?:grand )?(total|sum|mean|average|min|max|count)\b", re.IGNORECASE)
_SUMMARIES = {"total": sum, "sum": sum, "mean": fmean, "average": fmean, "min": min, "max": max, "count": len}
_JOINERS = {"=", ":", "->", "and", "are", "is"}
_DAY = re.compile(r"\d\d?[-. /]+[^\W\d]{3,9}\.?(?:[-. /]+\d+)?|[^\W\d]{3}[-.]\d\d")
_UNIT = re.compile(r"[\[(<].*[\])>]|[-–%$€£]*|[A-Z]{3}|(?i:prob\w*|units?|dollars?|euros?|s|sec\w*|days?|years?)")


class NoNumbers(InputError):
    def __init__(self) -> None:
        super().__init__("no rows of numbers were found")


def find_tables(sheet: Sheet, vocabulary: Vocabulary) -> Document:
    if sheet.headed and len(sheet.rows) > 1:
        places = [f"{sheet.unit} {row.number}" for row in sheet.rows[1:]]
        columns = enumerate(zip(*(row.cells for row in sheet.rows), strict=True))
        return Document((Table([Series.column(index, name, cells, places) for index, (name, *cells) in columns]),))
    document = Document()
    try:
        for count, block in enumerate(_blocks(sheet, vocabulary)):
            if count == MAX_TABLES:
                raise InputError(f"a file may hold at most {MAX_TABLES} tables")
            document = _continued(document, _Layout(block, vocabulary).document())
    except NoNumbers:
        document = read_remarks(sheet.rows, sheet.unit, vocabulary)  # such as "lower = 0.2, upper = 0.7"
        if not document.tables[0].columns:
            raise
    return document


def _blocks(sheet: Sheet, vocabulary: Vocabulary) -> Iterator[Sheet]:
    """A new header, between rows of numbers, starts another table."""
    start, header, has_data = 0, None, False
    for index, row in enumerate(sheet.rows):
        if row.cells[0][:1].isdigit() or _count(row):
            has_data = has_data or _starts_like_a_number(row) or len(row.cells) == len(header or ())
        elif vocabulary.named(row.cells) and row.cells != header:
            is_new = has_data and 2 * len(vocabulary.named(row.cells)) >= sum(map(bool, row.cells))
            following = sheet.rows[index + 1 : index + 2]
            if is_new and following and _count(following[0]) and not _is_remark(row) and _heads(row, following[0]):
                yield replace(sheet, rows=sheet.rows[start:index])
                start, has_data = index, False
            header = header if has_data else row.cells
    yield replace(sheet, rows=sheet.rows[start:])


def _heads(header: Row, data: Row) -> bool:
    return _width(header) == 1 or _width(data) - _width(header) in (0, 1)


def _continued(document: Document, more: Document) -> Document:
    """R and pandas print a wide table in pieces, each of which starts with the names of the rows."""
    before, (after, *loose) = [table for table in document.tables if not table.loose], more.tables
    if before and not after.columns[0].name and after.columns[0].cells == before[-1].columns[0].cells:
        known = before[-1].columns
        added = [Series.column(i, s.name, s.cells, s.places) for i, s in enumerate(after.columns[1:], len(known))]
        tables = (*before[:-1], Table([*known, *added]), *document.tables[len(before) :])
        return replace(document, tables=tables) + Document(tuple(loose), more.account)
    return document + more


class _Layout:
    """One table, with the remarks around it."""

    def __init__(self, sheet: Sheet, vocabulary: Vocabulary) -> None:
        self.vocabulary, self.unit = vocabulary, sheet.unit
        self.sheet, self.around = self._upright(sheet)

    def document(self) -> Document:
        sheet = self.sheet
        header, start = self._header()
        remarks = [row for row in sheet.rows[:start] if header is None or row.number != header.number]
        body: list[Row] = []
        for row in sheet.rows[start:]:
            if header is None or row.cells != header.cells:
                (remarks if _is_remark(row) else body).append(row)
        while body and self._is_closing_remark(body[-1], body[0]):
            remarks.append(body.pop())
        if not body:
            raise NoNumbers
        if len(body) > MAX_ROWS:
            raise InputError(f"a table may have at most {MAX_ROWS:,} rows")
        names = (
            self._names(header, body)
            if header and any(header.cells)
            else [""] * max(_width(row) for row in body[:1000])
        )
        places = [f"{sheet.unit} {row.number}" for row in body]
        cells = zip(*(self._fitted(row, len(names)) for row in body), strict=True)
        columns = [Series.column(i, name, c, places) for i, (name, c) in enumerate(zip(names, cells, strict=True))]
        if header and (stray := [s.name for s in columns if not any(s.cells) and re.search(r"\d", s.name)]):
            remarks.append(Row(header.number, stray))
        top = (header or body[0]).number
        totals = {row.number: row for row in remarks if row.number > top and _sums_up(row, columns)}
        below = [row for row in remarks if row.number > top and row.number not in totals]
        lost = {row.number: why for row in below if (why := _why_no_remark(row, len(names)))}
        account = Account(
            unread=tuple(replace(part_of(r, sheet.unit), reason=lost[r.number]) for r in below if r.number in lost),
            silent=tuple(part_of(row, sheet.unit) for row in totals.values()),
        )
        others = sorted(row for row in remarks if row.number not in totals and row.number not in lost)
        return (
            Document((Table(columns),), account)
            + read_remarks(others, sheet.unit, self.vocabulary)
            + read_remarks(self.around, self.unit, self.vocabulary)
        )

    def _upright(self, sheet: Sheet) -> tuple[Sheet, list[Row]]:
        """Turn a table whose rows are the fields, or a single row of thresholds, into columns."""
        rows, named = [row for row in sheet.rows[:50] if _count(row) and not _is_remark(row)], self.vocabulary.named
        if len(rows) > 1 and _counts_up(rows[0].cells) and named(rows[1].cells[:1]):  # pandas' index, turned
            sheet, rows = replace(sheet, rows=[row for row in sheet.rows if row is not rows[0]]), rows[1:]
        if not rows or len(sheet.rows) > 50:
            return sheet, []
        words = [row for row in sheet.rows if not _count(row)]
        has_header = any(len(named(row.cells)) > 1 or _width(row) == _width(rows[0]) for row in words)
        known = [bool(named(row.cells[:1])) for row in rows]
        labelled = not any(_is_numeric(row.cells[0]) for row in rows) and not named(rows[0].cells[1:])
        labelled = labelled and (all(known) or (sum(known) > 1 and not has_header))
        labelled = labelled and not any(cell in _JOINERS for row in rows for cell in row.cells)
        wide = len(rows) <= 2 and all(_count(row) == min(_width(row), 20) > 2 * len(rows) - 1 for row in rows)
        above = [named(row.cells) for row in words if row.number < rows[0].number]
        labelled = labelled and not any(len(fields) > 1 and fields & set(self.vocabulary.keys) for fields in above)
        if not (labelled or (wide and not has_header and _width(rows[0]) > 2)):
            return sheet, []
        rows = [row for row in sheet.rows if row in rows or (row.number > rows[0].number and not _is_remark(row))]
        lines: dict[str | int, list[str]] = {}
        for row in rows:  # R wraps a wide matrix, and names its rows again
            key = row.cells[0] if labelled and not sheet.aligned else row.number
            lines.setdefault(key, row.cells[:1]).extend(row.cells[1:])
        columns = zip_longest(*lines.values(), fillvalue="")
        turned = [Row(number, list(cells)) for number, cells in enumerate(columns, 1) if any(cells)]
        return Sheet(turned, "column"), [row for row in sheet.rows if row not in rows]

    def _header(self) -> tuple[Row | None, int]:
        """The header, if there is one, and the index of the first row of data."""
        top, named = self.sheet.rows[:200], self.vocabulary.named
        first = self._first_data_row(top)
        if _numbers_the_columns(top[first : first + 2]):
            return Row(top[first].number, [""] * len(top[first].cells)), first + 1
        above = [row for row in reversed(top[:first]) if not _count(row) and self._fits(row, top[first])]
        header = max(above, key=lambda row: len(named(self._uncommented(row))), default=None)
        if header is None or (named(header.cells) and not re.search(r"[=:]\s*[-+.\d]", " ".join(header.cells))):
            return header, first
        is_title = _is_remark(header) or _width(header) < min(2, _width(top[first]))
        return None if is_title or re.search(r"\d[.,]\d", " ".join(header.cells)) else header, first

    def _first_data_row(self, top: list[Row]) -> int:
        names = [0 if _count(row) else len(self.vocabulary.named(row.cells)) for row in top]
        width = median_low([_width(row) for row in top if _count(row)] or [0])
        first = next((i for i, row in enumerate(top) if _is_data(row, width)), None)
        named = max(range(len(top)), key=names.__getitem__, default=0)
        # Rows of parameters may stand above a header, but a row of numbers there is data.
        if any(names) and not any(_count(row) > 1 and _starts_like_a_number(row) for row in top[:named]):
            first = next((i for i in range(named, len(top)) if _is_data(top[i], width, labelled=True)), first)
        if first is None:
            raise NoNumbers
        # A damaged first row is no title, nor is one that a spreadsheet took for dates: it stays, to be refused.
        while first and len(top[first - 1].cells) == len(top[first].cells) and _is_damaged(top[first - 1]):
            first -= 1
        return first

    def _fits(self, header: Row, data: Row) -> bool:
        """A sentence has too many words to be the header of blank-separated columns; R leaves out one name."""
        return self.sheet.aligned or len(data.cells) - len(self._uncommented(header)) in (0, 1)

    def _names(self, header: Row, body: list[Row]) -> list[str]:
        names = self._uncommented(header)
        labels = [row.cells[0] for row in body]
        if all(len(row.cells) == len(names) + 1 for row in body) and any(row.cells[-1] for row in body):
            are_whole = not any(re.search("[.,]", label) for label in labels)
            is_keyed = bool(self.vocabulary.named(names) & set(self.vocabulary.keys))
            if len(set(labels)) == len(labels) and (are_whole or not is_keyed or self._repeats_its_labels(body)):
                return ["", *names]  # R's row names, or pandas' index
            return [*names, ""]
        return names

    @staticmethod
    def _repeats_its_labels(body: list[Row]) -> bool:
        return all(rough(row.cells[0]) == rough(row.cells[1]) for row in body)

    def _uncommented(self, row: Row) -> list[str]:
        first = _COMMENT.sub("", row.cells[0], count=1) if _COMMENT.match(row.cells[0]) else row.cells[0]
        if self.sheet.aligned:
            return [first, *row.cells[1:]]
        names: list[str] = []
        for word in filter(None, [first, *row.cells[1:]]):
            if names and self._continues(names[-1], word):
                names[-1] += f" {word}"
            else:
                names.append(word)
        return names

    def _continues(self, name: str, word: str) -> bool:
        """Between blanks, "expected time" and "value (USD)" are each one name, and "belief value" is two."""
        known = self.vocabulary.field_of
        return bool(known(f"{name} {word}")) and (word[0] in "([" or not (known(name) and known(word)))

    def _fitted(self, row: Row, width: int) -> list[str]:
        if len(row.cells) == width:
            return row.cells
        if _width(row) > width or not self.sheet.aligned:
            raise InputError(
                f"{self.sheet.unit} {row.number} has {_width(row)} cells where the table has {width} columns: "
                f"{' '.join(filter(None, row.cells))[:60]!r}"
            )
        return (row.cells + [""] * width)[:width]

    def _is_closing_remark(self, row: Row, data: Row) -> bool:
        """A last line of words, of totals or of named numbers. A row that is shaped like data stays."""
        first = next(cell for cell in row.cells if cell)
        if is_number(first) or not (first[0].isalpha() or first[0] in "([*"):
            return False
        if _SUMMARY.match(first) or re.fullmatch(r"\[\d+\]", first):
            return True
        if not _count(row):
            return not (self.sheet.aligned and _width(row) == _width(data) > 1)
        is_named = self.vocabulary.field_of(first) or is_bookkeeping(first) or re.search("[=:]", " ".join(row.cells))
        if squeezed(first) in self.vocabulary.words and _width(row) == _width(data):
            return False
        is_unlike = _width(row) != _width(data) or _is_numeric(next(cell for cell in data.cells if cell))
        return bool(is_named and is_unlike) or (_width(row) > _width(data) + 1 and _count(row) < 2)


def _sums_up(row: Row, columns: list[Series]) -> bool:
    """Whether a row of totals has just what follows from the table."""
    kind = _SUMMARY.match(next(cell for cell in row.cells if cell))
    if not kind or len(row.cells) > len(columns):
        return False
    for cell, column in zip(row.cells, columns, strict=False):
        if is_number(cell):
            numbers = [number for number in map(rough, column.cells) if not math.isnan(number)] or [math.nan]
            decimals = len(re.split("[.,]", cell + ".")[1])
            if not math.isclose(rough(cell), _SUMMARIES[kind[1].lower()](numbers), abs_tol=10.0**-decimals / 2):  # type: ignore[operator]
                return False
    return True


def _why_no_remark(row: Row, width: int) -> str:
    """Under the header, wrong totals and words that fill a row are part of the table, unless they are its units."""
    if _count(row):
        return "it does not follow from the table" if _SUMMARY.match(next(filter(None, row.cells))) else ""
    if _is_remark(row) or sum(map(bool, row.cells)) != width or len(row.cells[0].split()) > 2:
        return ""
    return "" if all(_UNIT.fullmatch(cell) for cell in row.cells) else "it is a row without numbers"


def _counts_up(cells: list[str]) -> bool:
    numbers = [cell for cell in cells if cell]
    return (
        len(numbers) > 1
        and all(map(str.isdecimal, numbers))
        and {int(after[:9]) - int(before[:9]) for before, after in pairwise(numbers)} == {1}
    )


def _is_numeric(cell: str) -> bool:
    return bool(cell) and is_number(cell)


def _is_damaged(row: Row) -> bool:
    first, *rest = filter(None, row.cells)
    return _starts_like_a_number(row) or bool(rest and (STAMP.fullmatch(first) or _DAY.fullmatch(first)))


def _starts_like_a_number(row: Row) -> bool:
    return bool(re.match(r"[-+.]?\d", row.cells[0]) and _count(row)) and _width(row) > 1


def _numbers_the_columns(rows: list[Row]) -> bool:
    """pandas heads unnamed columns 0, 1. As data that would be belief 0, which does not come twice."""
    if len(rows) < 2 or rows[0].cells not in (["0", "1"], ["", "0", "1"], ["", "0"]):
        return False
    if len(rows[1].cells) == 3 == len(rows[0].cells) + 1:
        return True
    return not rows[0].cells[0] or (bool(re.fullmatch(r"0[.,]0*", rows[1].cells[0])))


def _is_data(row: Row, width: int, *, labelled: bool = False) -> bool:
    """Under a known header any number makes a row data; elsewhere "k = 100" and "100 beliefs in all" are titles."""
    filled = [cell for cell in row.cells[:20] if cell]
    if not filled or _is_remark(row) or not _count(row):
        return False
    if is_number(filled[0]):
        return labelled or 2 * _count(row) >= len(filled) or not filled[0].isdigit()
    if labelled:
        return len(filled) > 1 and "=" not in filled
    return _count(row) >= 2 and _width(row) == width and "=" not in filled


def _is_remark(row: Row) -> bool:
    first = row.cells[0]
    if first[:1].isdigit():
        return False
    if all(GAP.fullmatch(cell) or cell in ("", "..") for cell in row.cells):
        return True
    return (bool(_COMMENT.match(first)) and plain(first) != NAN) or all(map(_RULE.fullmatch, row.cells))


def _count(row: Row) -> int:
    return sum(map(is_number, row.cells[:20]))


def _width(row: Row) -> int:
    return next((index for index in range(len(row.cells), 0, -1) if row.cells[index - 1]), 0)
