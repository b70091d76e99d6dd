"""A table of boundaries, with the columns n, at_most and at_least."""

from pathlib import Path

from numeric.errors import InputError, located
from numeric.model.sequential_test import Boundary, checked_boundary
from verify.files.results.load import read_columns
from verify.files.text import Note

_COLUMNS = {
    "n": "n look looks size samplesize patients observations",
    "at_most": "atmost lower low lowerbound",
    "at_least": "atleast upper high upperbound",
}


def read_boundaries(path: Path, note: Note) -> list[Boundary]:
    """A blank or NA stands for no boundary."""
    columns = read_columns(path, _COLUMNS, note=note)
    if "n" not in columns or len(columns) < 2:
        raise InputError(f"{path}: needs a column n, and at_most (or lower), at_least (or upper) or both")
    rows = []
    for row, place in enumerate(columns["n"].places):
        cells = {name: column.text[row] for name, column in columns.items()}
        with located(f"{path}: {place}: "):
            rows.append(
                checked_boundary(
                    **{name: cell for name, cell in cells.items() if name == "n" or cell not in ("", "nan")}
                )
            )
    return rows
