"""Named values, from JSON, a dict or a session: lists of one length make a table, and so does a list of objects."""

import json
import re
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

from numeric.errors import InputError
from verify.files.results.document import Account, Document, Row, Series, Sheet, Table, too_large
from verify.files.results.layout import find_tables
from verify.files.results.limits import MAX_CELLS, MAX_ROWS, MAX_TABLES
from verify.files.results.names import (
    AT_BELIEFS,
    CHOICES,
    INTERVALS,
    PARAMETERS,
    THRESHOLDS,
    Vocabulary,
    is_bookkeeping,
    squeezed,
)
from verify.files.results.numbers import BLANK, is_number

Path = tuple[str, ...]
NULL = "null"  # JSON has no NaN, and most libraries write null for it

_PAIRS = {"points": ("belief", "value"), "intervals": ("lower", "upper"), "thresholds": ("lower", "upper")}
_LISTS = {*_PAIRS, "interval", "volatilities", "ratios"}
_WRAPPERS = {*_LISTS, "solve", "result", "results", "solution", "output", "data", "answer"}
_DEEPEST = 8


def parse_json(text: str) -> Any:
    """Parse JSON with its numbers left as the strings that were written."""
    try:
        return json.loads(text, parse_float=str, parse_int=str, parse_constant=str, object_pairs_hook=_unique)
    except json.JSONDecodeError as error:
        raise InputError(f"not valid JSON at line {error.lineno}, column {error.colno}: {error.msg}") from error
    except RecursionError as error:
        raise InputError("the JSON is nested too deeply") from error


def variables_document(data: Any, vocabulary: Vocabulary) -> Document:
    if isinstance(data, list):
        data = {_kind_of_list(data, vocabulary): data}
    if not isinstance(data, dict):
        raise InputError("expected a JSON object with points or intervals")
    if _text(data.get("format", "1")) not in ("1", "1.0"):
        raise InputError(f"format {data['format']!r} is not one that this version reads; it reads format 1")
    documents, named = [], []
    for path, content in _entries(data, ()):
        if _is_a_table(path, content):
            documents.append(_table(path, content, vocabulary))
        else:
            named.append(_series(path, content, vocabulary))
    if len(documents) > MAX_TABLES:
        raise InputError(f"a file may hold at most {MAX_TABLES} tables")
    documents.sort(key=lambda each: not any(_has_a_key(table, vocabulary) for table in each.tables))
    return _side_by_side(named, vocabulary, alone=not documents) + sum(documents, Document())


def _entries(data: Mapping[str, Any], path: Path) -> Iterator[tuple[Path, Any]]:
    """Every value with the keys that lead to it. pandas' ways of writing a frame become lists."""
    if isinstance(data.get("columns"), list) and isinstance(data.get("data"), list):
        rows = [row if isinstance(row, list) else [row] for row in data["data"]]
        if any(len(row) != len(data["columns"]) for row in rows):
            raise InputError("the rows of data differ in length from columns")
        lists = [(_text(name), [row[index] for row in rows]) for index, name in enumerate(data["columns"])]
        data = _unique([*((key, data[key]) for key in data if key not in ("columns", "data")), *lists])
    elif data and all(key.isdigit() and isinstance(row, dict) for key, row in data.items()):
        data = {"points": list(data.values())}
    elif data and not path and all(map(is_number, data)):
        data = {"value": data}
    elif "data" in data and isinstance(data.get("schema"), dict) and "pandas_version" in data["schema"]:
        data = {key: content for key, content in data.items() if key != "schema"}  # the types of the columns
    for key, content in data.items():
        if not isinstance(content, dict) or not content or key.lower() in ("points", "intervals"):
            yield (*path, key), content
        elif all(map(str.isdigit, content)):
            yield (*path, key), list(content.values())
        elif all(map(is_number, content)):  # by belief
            yield (*path, key), [{"belief": belief, key: entry} for belief, entry in content.items()]
        elif len(path) < _DEEPEST:
            yield from _entries(content, (*path, key))
        else:
            raise InputError("the JSON is nested too deeply")


def _is_a_table(path: Path, content: Any) -> bool:
    if path[-1].lower() in ("points", "intervals") and content is not None:
        return True
    first = content[0] if isinstance(content, list) and content else None
    return isinstance(first, dict) or (isinstance(first, list) and len(first) > 1)


def _table(path: Path, content: Any, vocabulary: Vocabulary) -> Document:
    # MATLAB and R write a list of one item as the item.
    key, items = path[-1].lower(), content if isinstance(content, list) else [content]
    if len(items) > MAX_ROWS:
        raise InputError(f"there may be at most {MAX_ROWS:,} {key}")
    if key == "intervals" and len(items) == 2 and not any(isinstance(item, list | dict) for item in items):
        items = [items]
    if key in _PAIRS:
        pairs = (dict(zip(_PAIRS[key], item, strict=True)) if _is_a_pair(item) else item for item in items)
        items = list(pairs)
    whole = Series.field(path[-1], [], [], *path).part
    if items and all(isinstance(item, list) for item in items):
        rows = [Row(number, [*map(_text, item)]) for number, item in enumerate(items, 1)]
        if key in ("", "ans") or len(path) == 1:
            found = find_tables(Sheet(rows, "row"), vocabulary)
            return replace(found, tables=tuple(_named(table, whole.names) for table in found.tables))
        return Document(account=Account(unread=(whole,)))
    records = []
    for index, item in enumerate(items):
        if not isinstance(item, dict):
            raise InputError(f"{key}[{index}] is not an object")
        records.append(dict(_flat(item, "", 0)))
    names = dict.fromkeys(name for record in records for name in record) or (_PAIRS[key] if key == "intervals" else ())
    if len(names) * len(records) > MAX_CELLS:
        raise too_large()
    places = [f"{key}[{index}]" for index in range(len(records))]
    columns = [Series.field(n, [record.get(n, BLANK) for record in records], places, *path, n) for n in names]
    table = Table(columns, by_position=False)
    is_wrapped = all(squeezed(name) in _WRAPPERS for name in path[:-1])
    if is_wrapped and (key in _LISTS or _has_a_key(table, vocabulary)):
        return Document((table,) if columns else ())
    return Document(account=Account(unread=(whole,)))


def _named(table: Table, names: tuple[str, ...]) -> Table:
    parts = [replace(series.part, names=(*series.part.names, *names)) for series in table.columns]
    return replace(table, columns=[replace(s, part=part) for s, part in zip(table.columns, parts, strict=True)])


def _is_a_pair(item: Any) -> bool:
    return isinstance(item, list) and len(item) == 2


def _flat(record: Mapping[str, Any], prefix: str, depth: int) -> Iterator[tuple[str, str]]:
    for key, content in record.items():
        if isinstance(content, dict) and content and depth < _DEEPEST:
            yield from _flat(content, f"{prefix}{key}.", depth + 1)
        else:
            yield prefix + key, _text(content)


def _series(path: Path, content: Any, vocabulary: Vocabulary) -> Series:
    """Inside another object, only a parameter keeps its meaning: grid.lower is no threshold."""
    whole, is_listed = ".".join(path), isinstance(content, list)
    if is_listed and len(content) > MAX_ROWS:
        raise too_large()
    keeps = vocabulary.field_of(path[-1]) in (*PARAMETERS, "prior", "sigma2") or is_bookkeeping(path[-1])
    name = path[-1] if keeps or all(squeezed(key) in _WRAPPERS for key in path[:-1]) else whole
    cells = [*map(_text, content)] if is_listed else [_text(content)]
    return Series.field(name, cells, [f"{whole}[{i}]" for i in range(len(cells))] if is_listed else [whole], *path)


def _side_by_side(named: list[Series], vocabulary: Vocabulary, *, alone: bool) -> Document:
    """The lists that are as long as the beliefs, or else as the longest, are a table. The rest stand loose."""
    fields = {series: vocabulary.field_of(series.name) for series in named}
    lists = [s for s in named if fields[s] not in (*THRESHOLDS, *INTERVALS) and len(s.cells) > 1]
    keys = [series for series in lists if fields[series] in vocabulary.keys]
    claims = [series for series in lists if fields[series] in AT_BELIEFS or (keys and fields[series] in CHOICES)]
    if len({len(series.cells) for series in claims}) > 1:
        raise InputError(f"the lists {', '.join(series.name for series in claims)} differ in length")
    rows = max((len(series.cells) for series in claims or (lists if alone else ())), default=0)
    beside = [s for s in named if rows and len(s.cells) == rows and (s in lists or rows > 2)]
    places = [f"points[{index}]" for index in range(rows)]
    table = [Table([replace(series, places=places) for series in beside], by_position=alone)] if beside else []
    loose = Table([series for series in named if series not in beside], loose=True, by_position=False)
    return Document((*table, loose))


def _has_a_key(table: Table, vocabulary: Vocabulary) -> bool:
    return any(vocabulary.field_of(series.name) in vocabulary.keys for series in table.columns)


def _kind_of_list(items: list[Any], vocabulary: Vocabulary) -> str:
    if items and not isinstance(items[0], list | dict):
        return "ans" if "threshold" not in vocabulary.fields or len(items) > 1 else "thresholds"
    if items and isinstance(items[0], dict):
        fields = vocabulary.named(list(items[0]))
        return "intervals" if fields & set(INTERVALS) and not fields & set(AT_BELIEFS) else "points"
    return "points" if all(map(_is_a_pair, items)) and not any(re.match("[A-Za-z]", _text(i[0])) for i in items) else ""


def _text(content: Any) -> str:
    if isinstance(content, list) and len(content) == 1:  # R boxes every scalar
        content = content[0]
    if isinstance(content, str):
        return content.strip()
    return NULL if content in (None, [], {}) else json.dumps(content)


def _unique(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    record = dict(pairs)
    if len(record) < len(pairs):
        keys = [key for key, _ in pairs]
        repeated = next(key for key, later in zip(keys, [*record, None], strict=False) if key != later)
        raise InputError(f"the JSON key {repeated[:40]!r} appears twice in one object")
    return record
