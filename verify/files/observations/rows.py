"""Any source of observations as rows of text. A table of results is cut up by its numbers, and these may have none."""

import csv
import os
import re
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path
from typing import Any

from numeric.errors import InputError, located
from numeric.model.rational import quoted
from verify.files.observations.outcomes import Words
from verify.files.results.arrays import as_text
from verify.files.results.document import Row, Sheet
from verify.files.results.limits import MAX_ROWS, SPARE_ROWS
from verify.files.results.load import read_sheet
from verify.files.results.sources import content_of, parsed
from verify.files.text import Note

COMMENT = re.compile(r"(?:#(?![A-Z/0]+[!?]|N/A)|%|//)[#%/ ]*")  # #N/A and #REF! are a spreadsheet's missing values

_PRINTED_LIST = re.compile(r"\s*(?:[\[{]|(?:np\.)?(?:array|c)?\(|[^\W\d][\w.]* *= *(?:\n|[\[{]))|# Created by Octave")
_FLAT_LIST = re.compile(r"[\w.]*\(?[\[({]([^\[\](){}]*)[\])}]\)?")
_DECIMAL_COMMA = re.compile(r"[-+−]?(?:0|[1-9]\d*)(?:,\d+)?(?:[eE][-+]?\d+)?")
_MOST_LINES_IN_A_CELL = 100
_QUOTED = re.compile(r'"[^"]*"|\{[^}]*\}')
_SET = re.compile(r'(?<!")\{[\d, ]*\}')


def sheet_of(source: Any, words: Words, sheet: str | None, note: Note) -> Sheet:
    """Errors name the source."""
    if not isinstance(source, str | os.PathLike):
        with located("observations: "):
            if sheet is not None:
                raise InputError("sheet: goes with a workbook")
            return _of_data(source)
    if os.path.isfile(source) and not Path(source).stat().st_size:  # noqa: PTH113 (it has no error for a long name)
        return Sheet([])
    content = content_of(source, sheet, note)
    if isinstance(content, Path):
        return read_sheet(content, sheet=sheet, note=note)
    with located(f"{os.fspath(source)}: "):
        if isinstance(content, str):
            content = _of_text(content, words)
        return content if isinstance(content, Sheet) else _of_data(content)


def _of_data(data: Any) -> Sheet:
    """Named columns, records, pairs of an experiment and an outcome, or outcomes alone."""
    if hasattr(data, "column_names") or hasattr(data, "columns"):
        return read_sheet(data)
    if isinstance(data, Mapping):
        inner = data.get("observations", next(iter(data.values())) if len(data) == 1 else None)
        if inner is not None and not any(str(key).lower().startswith("experiment") for key in data):
            return _of_data(inner)
        columns = [[str(name), *_listed(cells)] for name, cells in data.items()]
        if len(set(map(len, columns))) > 1:
            raise InputError(f"the lists {', '.join(column[0] for column in columns)[:200]} differ in length")
        return _headed(list(zip(*columns, strict=True)))
    items = _listed(data)
    if items and all(isinstance(item, dict) for item in items):
        names = list(dict.fromkeys(name for item in items for name in item))
        return _headed([names, *([item.get(name) for name in names] for item in items)])
    rows = [item if isinstance(item, list) else [item] for item in items]
    widths = set(map(len, rows))
    if widths not in (set(), {1}, {2}):
        return Sheet([Row(number, _cells(row)) for number, row in enumerate(rows, 1)], "row")
    return _headed([["experiment", "outcome"] if widths == {2} else ["outcome"], *rows])


def _listed(data: Any) -> list[Any]:
    if isinstance(data, str | bytes | set | frozenset | Mapping) or not isinstance(data, Iterable):
        raise InputError(f"expected a path, a list of observations in order, or named columns; got {quoted(data)}")
    if not hasattr(data, "__array__"):
        data = [item for _, item in zip(range(MAX_ROWS + 1), data, strict=False)]
    items = as_text(data)
    return items if isinstance(items, list) else [items]


def _headed(rows: list[Any]) -> Sheet:
    return Sheet([Row(number, _cells(row)) for number, row in enumerate(rows)], "observation", headed=True)


def _cells(row: Iterable[Any]) -> list[str]:
    return ["null" if cell is None else str(cell).strip() for cell in row]


def _of_text(text: str, words: Words) -> Any:
    if _PRINTED_LIST.match(text[:200]) and not re.match(r"\s*\{[\d, ]*\}\W+\w", text[:200]):
        content, remarks = parsed(text)
        for row in remarks:
            if not COMMENT.match(row.cells[0]):
                raise InputError(f"line {row.number}: cannot read {row.cells[0][:40]!r}")
        if not (isinstance(content, Sheet) and content.unit == "line"):
            return content
        if flat := _FLAT_LIST.fullmatch(text.strip()):
            return [word.strip("\"'") for word in re.findall(r"\"[^\"]*\"|'[^']*'|[^\s,]+", flat[1])]
    if text.count("\n") > 2 * MAX_ROWS + SPARE_ROWS:
        raise too_many()
    lines = [(number, line) for number, line in enumerate(text.split("\n"), 1) if line.strip()]
    separator = _separator([line.strip() for _, line in lines if not COMMENT.match(line.lstrip())], words)
    if separator and text.count(separator) > 30 * MAX_ROWS:
        raise too_many()
    rows = (Row(number, _split(line, separator, number)) for number, line in (_joined(lines) if '"' in text else lines))
    return Sheet([row for row in rows if any(row.cells)], aligned=separator != " ")


def too_many() -> InputError:
    return InputError(f"there may be at most {MAX_ROWS:,} observations")


def _joined(lines: list[tuple[int, str]]) -> Iterator[tuple[int, str]]:
    """A quoted cell may go on over several lines."""
    rest = iter(lines)
    for number, line in rest:
        parts = [line]
        is_open = bool(line.count('"') % 2 and re.search(r'(?:^|[\t;|,]) *"(?:[^"]|"")*$', line[-2000:]))
        while is_open and not COMMENT.match(line):
            if (following := next(rest, None)) is None or len(parts) > _MOST_LINES_IN_A_CELL:
                raise InputError(f"line {number}: a quotation mark is never closed")
            parts.append(following[1])
            is_open = not following[1].count('"') % 2
        yield number, " ".join(parts)


def _split(line: str, separator: str | None, number: int) -> list[str]:
    if separator == " ":
        line = " ".join(line.split())
    elif separator == "|":
        line = line.strip().strip("|")
    if separator and "{" in line:
        line = _SET.sub(r'"\g<0>"', line)  # a display set has commas of its own
    if '"' not in line or COMMENT.match(line.lstrip()):
        return [cell.strip() for cell in (line.split(separator) if separator else [line])]
    try:
        cells = next(csv.reader([line.strip(" ")], delimiter=separator or "\n", skipinitialspace=True, strict=False))
    except csv.Error as error:
        raise InputError(f"line {number}: {error}") from None
    return [cell.strip() for cell in cells]


def _separator(lines: list[str], words: Words) -> str | None:
    """The first mark that most lines of data hold, or None for a single column."""
    sample = [line[:2000] for line in lines[:: len(lines) // 200 + 1]]
    data = [line for line in sample if words.occur_in(line) or re.search(r"\d", line)] or sample
    data = data[len(data) // 3 :]  # titles come first
    bare = [_QUOTED.sub("x", line) for line in data]
    for mark in "\t;|, ":
        if 2 * sum(mark in line for line in bare) < max(len(bare), 1):
            continue
        if mark == "," and _has_decimal_commas(lines, data, words):
            continue
        if mark != " " or not all(words.kinds(line) for line in data):
            return mark
    return None


def _has_decimal_commas(lines: list[str], data: list[str], words: Words) -> bool:
    numbers = [cell for line in data for cell in line.split() if re.search(r"\d", cell)]
    first = next((place for place, line in enumerate(lines[:50]) if _DECIMAL_COMMA.fullmatch(line.split()[0])), 0)
    header = lines[first - 1] if first else ""
    if not all(map(_DECIMAL_COMMA.fullmatch, numbers)) or ("," in header and len(header.split()) < 4):
        return False
    if len(numbers) == 1 == len(lines) - first:
        if words.are_measured:
            raise InputError(f"{numbers[0]!r} may be one number or two; use a decimal point, or one line for each")
        return False
    if header or not words.are_measured:
        return bool(header) and (words.are_measured or all(re.fullmatch(r"\d+(,0+|,\d{3})?", x) for x in numbers))
    starts = [line.partition(",")[0] for line in lines[first:][:50]]
    if starts[1:] and any(starts == [str(n + start) for n in range(len(starts))] for start in (0, 1)):
        raise InputError("the commas may be decimal marks, or follow a count of the rows; add a header")
    return True
