"""The sheets of an .xlsx workbook. A formula counts as its saved value, and only if that is a real one."""

import re
import warnings
import zipfile
from collections.abc import Callable, Iterator
from decimal import Decimal
from functools import lru_cache
from pathlib import Path
from typing import Any

from numeric.errors import InputError
from verify.files.results.document import Row, Sheet, kept, too_large
from verify.files.results.limits import MAX_CELLS, MAX_ROWS, MAX_UNPACKED_BYTES, SPARE_ROWS

_FORMULA = re.compile(rb"<(?:\w+:)?f[ >/]")
_MARKED = re.compile(rb"""(?:fullCalcOnLoad|forceFullCalc)=["'](?:1|true)""")
_REMEDY = "open the workbook in a spreadsheet program, recalculate and save it"


def workbook_sheets(path: Path, is_wanted: Callable[[str, list[str]], bool]) -> dict[str, Sheet | None]:
    """Every sheet by its title. `is_wanted` is given a title and all the titles; a sheet that is not stays None."""
    import openpyxl

    try:
        with zipfile.ZipFile(path) as archive:
            check_unpacked_size(archive)
            parts = [name for name in archive.namelist() if name.endswith(".xml")]
            has_formulas = any(_FORMULA.search(archive.read(name)) for name in parts if "sheet" in name)
            # openpyxl reports this mark whether or not the file has it.
            is_marked = any(_MARKED.search(archive.read(name)) for name in parts if "workbook" in name)
        with path.open("rb") as stream, path.open("rb") as again, warnings.catch_warnings(action="ignore"):
            values = openpyxl.load_workbook(stream, read_only=True, data_only=True)
            formulas = openpyxl.load_workbook(again, read_only=True) if has_formulas else None
            titles = [worksheet.title for worksheet in values.worksheets]
            return {
                title: Sheet(kept(_rows(values[title], formulas and formulas[title], is_marked)), unit="row")
                if is_wanted(title, titles)
                else None
                for title in titles
            }
    except InputError:
        raise
    except Exception as error:  # openpyxl raises whatever the damage leads to
        raise InputError(f"not a readable .xlsx workbook ({error}); save it as .xlsx or CSV") from error


def check_unpacked_size(archive: zipfile.ZipFile) -> None:
    """Counting tags takes a moment, where parsing them up to a limit would take minutes."""
    # zipfile reads no further than a member's declared size, so this sum bounds what is unpacked.
    if sum(member.file_size for member in archive.infolist()) > MAX_UNPACKED_BYTES:
        raise InputError(f"the file unpacks to more than {MAX_UNPACKED_BYTES // 10**6} MB")
    for member in archive.infolist():
        if member.file_size > MAX_ROWS:
            xml = archive.read(member)
            rows = min(xml.count(b"</row>"), xml.count(b"</c>"))
            if rows > MAX_ROWS + SPARE_ROWS or max(map(xml.count, (b"<c ", b"<c>", b"<c/", b"<si>"))) > MAX_CELLS:
                raise too_large()


def _rows(values: Any, formulas: Any, is_marked: bool) -> Iterator[Row]:
    for worksheet in filter(None, (values, formulas)):
        worksheet.reset_dimensions()  # some programs declare a smaller range than they write
    written = formulas.iter_rows() if formulas else None
    for number, row in enumerate(values.iter_rows(), 1):
        for cell, source in zip(row, next(written), strict=True) if written else ():
            if source.data_type == "f" and (fault := _fault(cell, is_marked)):
                raise InputError(f"sheet {values.title!r}, cell {source.coordinate}: the formula {fault}; {_REMEDY}")
        yield Row(number, [_text(cell) for cell in row])


def _fault(cell: Any, is_marked: bool) -> str | None:
    if cell.value is None and (is_marked or cell.data_type != "str"):
        return "has no saved value"
    if is_marked and (cell.value == 0 or str(cell.value) == "00:00:00") and cell.value is not False:
        return "is saved as a placeholder 0, and marked for recalculation"
    return None


def _text(cell: Any) -> str:
    if cell.value is None:
        return ""
    if cell.data_type == "n" and (power := _percent_power(cell.number_format)) is not None:
        # With its sign, the cell is not divided again under a header that says %.
        return f"{Decimal(repr(cell.value)).scaleb(power):f}%" if cell.value else "0e0"
    return str(cell.value).strip()


@lru_cache
def _percent_power(style: str | None) -> int | None:
    """2 if the format multiplies by 100, and 0 if its % is mere text."""
    if "%" not in (style or ""):
        return None
    return 2 if "%" in re.sub(r'"[^"]*"|\\.', "", style or "") else 0
