"""NumPy's files, and Python data: arrays, data frames and dicts, with every number as the text that shows it."""

import json
import zipfile
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path
from typing import Any

import numpy as np

from numeric.errors import InputError
from verify.files.results.document import Row, Sheet, too_large
from verify.files.results.limits import MAX_CELLS, MAX_ROWS
from verify.files.results.workbook import check_unpacked_size

_DEEPEST = 20


def is_npz(path: Path) -> bool:
    try:
        with zipfile.ZipFile(path) as archive:
            return any(name.endswith(".npy") for name in archive.namelist())
    except (zipfile.BadZipFile, OSError, ValueError, NotImplementedError):
        return False


def load_arrays(path: Path) -> Any:
    """The array of an .npy file, or those of an .npz by name. A pickle is never loaded."""
    try:
        if not is_npz(path):
            return np.load(path, mmap_mode="r", allow_pickle=False)
        with zipfile.ZipFile(path) as archive:
            check_unpacked_size(archive)
        with np.load(path, allow_pickle=False) as arrays:
            return dict(arrays)
    except InputError:
        raise
    except Exception as error:  # a damaged header gets as far as Python's parser
        raise InputError(f"not a readable .npy array of numbers ({error})") from error


def from_python(data: object) -> Any:
    """A `Sheet` for whatever has rows, and otherwise what JSON would have given."""
    if isinstance(data, np.ndarray):
        return _from_array(data)
    if not isinstance(data, Mapping) and (columns := _frame_columns(data)) is not None:
        return _sheet(columns)
    if isinstance(data, Mapping | list | tuple):
        return as_text(data)
    raise InputError(f"expected a path, a dict of arrays or a data frame, got {type(data).__name__}")


def as_text(data: Any, depth: int = 0) -> Any:
    """Dicts and lists of strings. NumPy's strings are the shortest that give the same number in its own precision."""
    if data is None or isinstance(data, str):
        return data
    if isinstance(data, bool):
        return json.dumps(data)
    if isinstance(data, bytes):
        return _decoded(data)
    if isinstance(data, int | float):
        return str(data) if isinstance(data, float) or data.bit_length() < 6_000 else "inf"
    if depth > _DEEPEST:
        raise InputError("the data are nested too deeply")
    if isinstance(data, Mapping):
        return {str(key): as_text(content, depth + 1) for key, content in data.items()}
    if hasattr(data, "columns") and (columns := _frame_columns(data)) is not None:
        return [dict(zip([name for name, _ in columns], row, strict=True)) for row in _rows(columns)]
    if hasattr(data, "__array__"):
        array = np.ma.filled(data.astype(object), None) if np.ma.is_masked(data) else np.asarray(data)
        if array.size > MAX_CELLS:
            raise too_large()
        if array.dtype.names:
            return {name: as_text(array[name], depth + 1) for name in array.dtype.names}
        if array.dtype.kind == "V":
            raise InputError(f"expected numbers or text, found raw bytes ({array.dtype})")
        return as_text(array.tolist(), depth + 1) if array.dtype.kind in "OS" else array.astype(str).tolist()
    if isinstance(data, list | tuple | range):
        if len(data) > MAX_ROWS:
            raise too_large()
        return [as_text(item, depth + 1) for item in data]
    return str(data)


def _from_array(array: Any) -> Any:
    if max(array.shape, default=0) > MAX_ROWS or array.size * len(array.dtype.names or "1") > MAX_CELLS:
        raise too_large()
    if array.ndim > (1 if array.dtype.names else 2):
        raise InputError(f"expected a table of numbers, found {array.dtype} of shape {array.shape}")
    array = np.atleast_1d(array)
    if array.size == 0:
        return Sheet([], unit="row")
    if not array.dtype.names:
        return _sheet([("", as_text(column)) for column in array.reshape(len(array), -1).T])
    if len(array) == 1 and any(array.dtype[name].shape for name in array.dtype.names):
        return as_text(array[0])  # one record, whose fields are the arrays
    return _sheet(list(_flattened(array, "")))


def _flattened(array: Any, name: str) -> Iterator[tuple[str, list[Any]]]:
    if array.size > MAX_CELLS or array[0].size > 1_000:
        raise too_large()
    if array.dtype.names:
        for field in array.dtype.names:
            yield from _flattened(array[field], f"{name}.{field}" if name else field)
    elif array.size:
        columns = array.reshape(len(array), -1).T
        for index, column in enumerate(columns):
            yield f"{name}[{index}]" if len(columns) > 1 else name, as_text(column)


def _frame_columns(data: Any) -> list[tuple[str, list[Any]]] | None:
    """The columns of a pandas, polars or Arrow frame, or of a series. An index that is no mere count is one of them."""
    if hasattr(data, "column_names"):
        columns: Iterable[tuple[Any, Any]] = zip(data.column_names, data.columns, strict=True)
    elif hasattr(data, "columns"):
        columns = data.items() if hasattr(data, "items") else ((name, data[name]) for name in data.columns)
    elif hasattr(data, "to_numpy") and hasattr(data, "name"):
        columns = [(data.name, data)]
    else:
        return None
    index = getattr(data, "index", None)
    if hasattr(index, "get_level_values") and index is not None and (index.name or not hasattr(index, "step")):
        columns = [*((name, index.get_level_values(level)) for level, name in enumerate(index.names)), *columns]
    return [("" if name is None or isinstance(name, int) else str(name), as_text(cells)) for name, cells in columns]


def _rows(columns: list[tuple[str, list[Any]]]) -> Iterator[tuple[Any, ...]]:
    if sum(len(cells) for _, cells in columns) > MAX_CELLS or any(len(cells) > MAX_ROWS for _, cells in columns):
        raise too_large()
    return zip(*(cells for _, cells in columns), strict=True)


def _sheet(columns: list[tuple[str, list[Any]]]) -> Sheet:
    names = [name for name, _ in columns]
    body = [
        Row(number, ["null" if cell is None else str(cell).strip() for cell in cells])
        for number, cells in enumerate(_rows(columns), 1)
    ]
    return Sheet([Row(0, names)] * any(names) + body, unit="row", headed=any(names))


def _decoded(text: bytes) -> str:
    try:
        return text.decode()
    except UnicodeDecodeError:
        return text.decode("cp1252", errors="replace")
