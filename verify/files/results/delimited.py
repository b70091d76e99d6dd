"""Text whose cells are separated by commas, semicolons, tabs, bars or blanks."""

import csv
import re
from collections.abc import Iterator
from itertools import zip_longest

from numeric.errors import InputError
from verify.files.results.document import Row, Sheet, kept, too_large
from verify.files.results.limits import MAX_CELLS, MAX_ROWS, SPARE_ROWS
from verify.files.results.numbers import is_number

_MOST_LINED_UP = 20_000
_RUN_OF_NUMBERS = re.compile(r"\d[\s,;|]+[-+.\d]|[\d.][,;|]$|^[,;|]")
_DECIMAL_COMMA = re.compile(r"0,\d+(?:[eE]-\d+)?|[01]|1,0+")


def text_sheet(text: str) -> Sheet:
    if text.count("\n") > 2 * MAX_ROWS + SPARE_ROWS:
        raise too_large()
    lines = text.split("\n")
    if sum(map(bool, lines)) > MAX_ROWS + SPARE_ROWS:
        raise too_large()
    delimiter = _delimiter(lines)
    if text.count(delimiter) > MAX_CELLS and (delimiter != " " or len(re.findall(r"\S ", text)) > MAX_CELLS):
        raise too_large()
    rows = kept(_split(lines, delimiter))
    if delimiter == " " and (lined_up := _lined_up(rows, lines)):
        return Sheet(lined_up)
    return Sheet(rows, aligned=delimiter != " ")


def _lined_up(rows: list[Row], lines: list[str]) -> list[Row] | None:
    """Where cells are empty or hold blanks, as in "accept H0", a printed table is cut at its rows' common gaps."""
    body = [index for index, row in enumerate(rows) if is_number(row.cells[0])]
    if len(body) < 3 or not body[0] or len(body) > _MOST_LINED_UP:
        return None
    first, last = body[0] - 1, body[-1] + 1
    if len({len(rows[index].cells) for index in body}) == 1:
        return None
    table = [lines[row.number - 1].rstrip() for row in rows[first:last]]
    if any("\t" in line or len(line) > 1_000 for line in table):
        return None
    filled = "".join(" " if set(column) == {" "} else "x" for column in zip_longest(*table, fillvalue=" "))
    spans = [span.span() for span in re.finditer("x+", filled)]
    cut = [[line[start:end].strip() for start, end in spans] for line in table]
    if not all(cut[0][1:]) or any(_RUN_OF_NUMBERS.search(cell) for cells in cut for cell in cells):
        return None
    whole = [Row(row.number, [" ".join(row.cells)]) for row in (*rows[:first], *rows[last:])]
    return sorted([*whole, *(Row(row.number, cells) for row, cells in zip(rows[first:last], cut, strict=True))])


def _split(lines: list[str], delimiter: str) -> Iterator[Row]:
    if delimiter == " ":
        lines = [" ".join(line.split()) for line in lines]
    reader = csv.reader((line + "\n" for line in lines), delimiter=delimiter, skipinitialspace=True, strict=False)
    start = 1
    try:
        for cells in reader:
            if reader.line_num > start and reader.line_num == len(lines) and not cells[-1].strip("\n").isprintable():
                raise InputError(f"line {start}: a quotation mark is never closed")
            yield Row(start, [cell.strip() for cell in cells])
            start = reader.line_num + 1
    except csv.Error as error:
        raise InputError(f"line {start}: {error}") from error


def _delimiter(lines: list[str]) -> str:
    """The separator that cuts the most lines into clean cells; a single column counts as tab-separated."""
    filled = [line for line in lines if line.strip()]
    sample = [line[:2000] for line in filled[:: len(filled) // 200 + 1]]
    numeric = [line.strip() for line in sample if line.strip()[0].isdigit()]
    has_comma_header = any("," in line for line in filled[:5] if not line.strip()[0].isdigit())
    if len(numeric) > 1 and all(map(_DECIMAL_COMMA.fullmatch, numeric)) and not has_comma_header:
        return "\t"
    scores = {delimiter: sum(_is_cut_cleanly(line, delimiter) for line in sample) for delimiter in "\t;|, "}
    best = max(scores, key=lambda delimiter: scores[delimiter])
    if best == "\t" and len({line.count("\t") for line in numeric}) > 1 == len({len(line.split()) for line in sample}):
        return " "  # runs of tabs only line the columns up
    return best if 2 * scores[best] >= len(numeric) and scores[best] else "\t"


def _is_cut_cleanly(line: str, delimiter: str) -> bool:
    cells = next(_split([line.replace('"', "") if line.count('"') % 2 else line], delimiter)).cells[:20]
    text = [cell for cell in cells if not is_number(cell) or " " in cell.removesuffix(" %")]
    return len(cells) > max(1, len(text)) and not any(_is_uncut(cell, delimiter) for cell in text)


def _is_uncut(cell: str, delimiter: str) -> bool:
    """Whether a cell still holds a separator. Between tabs or semicolons, 1 234,5 is one number."""
    if delimiter in "\t;|" and is_number(cell):
        return False
    return bool(_RUN_OF_NUMBERS.search(cell)) and not cell[0].isalpha()
