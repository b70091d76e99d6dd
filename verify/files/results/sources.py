"""Open a file or Python data, whatever the format, as a document."""

import os
import re
from dataclasses import replace
from pathlib import Path
from typing import Any

from numeric.errors import InputError, located
from verify.files.results import arrays
from verify.files.results.columns import Choices
from verify.files.results.delimited import text_sheet
from verify.files.results.document import Account, Document, Part, Row, Sheet
from verify.files.results.layout import NoNumbers, find_tables
from verify.files.results.limits import MAX_BYTES
from verify.files.results.names import CONSTANTS, PARAMETERS
from verify.files.results.numbers import is_number
from verify.files.results.printouts import undressed
from verify.files.results.remarks import GAP, part_of, read_remarks
from verify.files.results.sessions import bracketed, session
from verify.files.results.variables import parse_json, variables_document
from verify.files.results.workbook import workbook_sheets
from verify.files.text import Note, read_text

Source = str | os.PathLike[str] | Any  # a path, a dict of arrays, a data frame or an array
Content = str | Sheet | dict[str, Any] | list[Any] | Path  # the last is a workbook's

_JSON_START = re.compile(r'\{\s*["}]|\[\s*[-\d"{\[\]]')
_JSON_LINES = re.compile(r"{[^{\n]*}\s*\n{")
_UNREAD = {
    b"\xd0\xcf\x11\xe0": "an .xls or password-protected workbook",
    b"MATLAB ": "a MATLAB .mat file",
    b"\x1f\x8b": "compressed with gzip",
    b"%PDF": "a PDF",
    b"\x89HDF": "an HDF5 file",
    b"PAR1": "a Parquet file",
}


def is_path(source: Source) -> bool:
    return isinstance(source, str | os.PathLike)


def name_of(source: Source) -> str:
    return os.fspath(source) if is_path(source) else "results"


def content_of(source: Source, sheet: str | None, note: Note | None) -> Content:
    """Errors name the source."""
    path = Path(source) if is_path(source) else None
    start = _first_bytes(path) if path else b""
    is_binary = start.startswith((b"PK\x03\x04", b"\x93NUMPY", *_UNREAD))
    text = read_text(path, MAX_BYTES, note) if path and not is_binary else ""
    with located(f"{name_of(source)}: "):
        if path and start.startswith(b"PK\x03\x04") and not arrays.is_npz(path):
            return path
        if sheet is not None:
            raise InputError("--sheet goes with a workbook")
        for signature, kind in _UNREAD.items():
            if start.startswith(signature):
                raise InputError(f"this is {kind}; save the results as CSV, .xlsx, .npy or JSON")
        if not path or is_binary:
            data: Content = arrays.from_python(arrays.load_arrays(path) if path else source)
            return data
        if not text.strip():
            raise InputError("the file is empty")
        return parse_json_lines(text) if path.suffix.lower() == ".json" else undressed(text)


def document_of(content: Content, choices: Choices) -> Document:
    if isinstance(content, Path):
        return _workbook_document(content, choices)
    if isinstance(content, str):
        content, remarks = parsed(content)
        return document_of(content, choices) + read_remarks(remarks, "line", choices.vocabulary)
    if not isinstance(content, Sheet):
        return variables_document(content, choices.vocabulary)
    numbers = {found[1] for name in choices.ignore if (found := re.fullmatch(rf"{content.unit} ?(\d+)", name.lower()))}
    if not numbers:
        return find_tables(content, choices.vocabulary)
    aside = tuple(part_of(row, content.unit) for row in content.rows if str(row.number) in numbers)
    rest = replace(content, rows=[row for row in content.rows if str(row.number) not in numbers])
    return find_tables(rest, choices.vocabulary) + Document(account=Account(set_aside=aside))


def parsed(text: str) -> tuple[Sheet | dict[str, Any] | list[Any], list[Row]]:
    """Text as rows, named values or a list, and the lines that are no part of those."""
    error = None
    if _JSON_START.match(text[:4000].lstrip()) and not re.match(r"\s*\[\d+\] ", text):
        try:
            return parse_json_lines(text), []
        except InputError as fault:
            error = fault
    if (listed := bracketed(text)) is not None:
        gaps = [Row(text.count("\n", 0, gap.start()) + 1, [gap[0]]) for gap in [GAP.search(text)] if gap]
        listed = [item for item in listed if not (isinstance(item, str) and GAP.fullmatch(item))]
        if all(isinstance(item, list) and all(isinstance(cell, str) for cell in item) for item in listed):
            return Sheet([Row(number, cells) for number, cells in enumerate(listed, 1) if cells], "row"), gaps
        return listed, gaps
    if error:
        raise error
    return session(text) or (text_sheet(text), [])


def parse_json_lines(text: str) -> Any:
    is_by_line = _JSON_LINES.match(text[:4000].lstrip())
    data = parse_json("[" + re.sub(r"}\s*\n(?={)", "},\n", text) + "]" if is_by_line else text)
    if not isinstance(data, dict | list):
        raise InputError("expected a JSON object with points or intervals")
    return data


def sheets_of(path: Path, choices: Choices) -> dict[str, Sheet | None]:
    """A workbook's sheets; those that the user set aside are None."""

    def is_wanted(title: str, titles: list[str]) -> bool:
        if choices.sheet is not None and choices.sheet not in titles:
            raise InputError(f"no sheet is named {choices.sheet!r}; there are {', '.join(map(repr, titles))}")
        return title == choices.sheet if choices.sheet is not None else len(titles) == 1 or title not in choices.ignore

    return workbook_sheets(path, is_wanted)


def _first_bytes(path: Path) -> bytes:
    """Nothing for a pipe, which can be read only once, or for a file whose trouble `read_text` will name."""
    try:
        if not path.is_file():
            return b""
        if path.stat().st_size > MAX_BYTES:
            raise InputError(f"{path}: a file of results may hold at most {MAX_BYTES // 10**6} MB")
        with path.open("rb") as stream:
            return stream.read(8)
    except OSError:
        return b""


def _workbook_document(path: Path, choices: Choices) -> Document:
    """One sheet holds the results at beliefs. Others may hold thresholds, parameters and notes."""
    sheets = sheets_of(path, choices)
    aside = tuple(Part(f"sheet {title!r}", (title,)) for title, sheet in sheets.items() if sheet is None)
    filled = {title: sheet for title, sheet in sheets.items() if sheet and sheet.rows}
    if not filled:
        raise InputError("the workbook is empty")
    rivals = [title for title, sheet in filled.items() if _is_mostly_numbers(sheet, choices)]
    if len(rivals) > 1:
        raise InputError(f"sheets {', '.join(map(repr, rivals))} could each hold the results; choose with --sheet")
    if len(filled) == 1:
        ((title, sheet),) = filled.items()
        with located(f"sheet {title!r}: "):
            return document_of(sheet, choices) + Document(account=Account(set_aside=aside))
    document = Document(account=Account(set_aside=aside))
    for title, sheet in sorted(filled.items(), key=lambda item: item[0] not in rivals):
        with located(f"sheet {title!r}: "):
            if title in rivals:
                document += document_of(sheet, choices)
            else:
                document += _side_sheet(title, replace(sheet, unit=f"{title}, row"), choices, alone=not rivals)
    if not any(table.columns for table in document.tables):
        raise NoNumbers
    return document


def _side_sheet(title: str, sheet: Sheet, choices: Choices, *, alone: bool) -> Document:
    """A table only under a known header, and otherwise remarks."""
    has_header = any(_is_a_header(row, choices) for row in sheet.rows[:20])
    try:
        if has_header or (alone and all(is_number(cell) for row in sheet.rows for cell in row.cells if cell)):
            return find_tables(sheet, choices.vocabulary)
    except NoNumbers:
        pass
    found = read_remarks(sheet.rows, sheet.unit, choices.vocabulary)
    unread = tuple(replace(part, names=(title, *part.names)) for part in found.account.unread)
    return replace(found, account=replace(found.account, unread=unread))


def _is_a_header(row: Row, choices: Choices) -> bool:
    filled = list(filter(None, row.cells))
    return not any(map(is_number, filled)) and 2 * len(choices.vocabulary.named(filled)) > len(filled)


def _is_mostly_numbers(sheet: Sheet, choices: Choices) -> bool:
    """Whether it holds a table by beliefs, as notes, parameters and thresholds do not."""
    vocabulary, rows = choices.vocabulary, sheet.rows[:200]
    named = {field for row in rows[:20] if _is_a_header(row, choices) for field in vocabulary.named(row.cells)}
    if named & set(vocabulary.keys):
        return True
    if named and not named & {"value", "loss"}:
        return False
    rows = [row for row in rows if vocabulary.field_of(row.cells[0]) not in (*PARAMETERS, *CONSTANTS, "threshold")]
    return 2 * sum(sum(map(is_number, row.cells[:20])) >= 2 for row in rows) > len(rows)
