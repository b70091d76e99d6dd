"""The ways in: results about a problem, a program's answer, and any other table."""

import gc
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace
from fractions import Fraction
from pathlib import Path
from typing import Any

from numeric.errors import InputError, located
from numeric.model.problem import Problem
from verify.files.results import alpha
from verify.files.results.claims import document_results
from verify.files.results.columns import Choices, Columns, settled
from verify.files.results.document import Account, Row, Sheet
from verify.files.results.entries import Column, Results
from verify.files.results.names import Vocabulary, results_vocabulary
from verify.files.results.sources import Source, content_of, document_of, name_of, parsed, sheets_of
from verify.files.text import Note


@contextmanager
def _without_cycle_collection() -> Iterator[None]:
    """Millions of cells hold no cycles, and looking for some would take a third of the time."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


@_without_cycle_collection()
def load_results(
    source: Source,
    *,
    problem: Problem | None = None,
    at: Sequence[Fraction] = (),
    columns: Mapping[str, str] | None = None,
    sheet: str | None = None,
    ignore: Sequence[str] = (),
    beliefs: Sequence[str] | None = None,
) -> Results:
    """Read results. `at` is where alpha vectors are evaluated, and `beliefs` are those of a file of values alone."""
    choices, guesses = Choices(results_vocabulary(problem), columns or {}, sheet, ignore), list[str]()
    content, suffix = content_of(source, sheet, guesses.append), Path(name_of(source)).suffix.lower()
    with located(f"{name_of(source)}: "):
        if isinstance(content, str) and (suffix == ".policy" or content.lstrip().startswith(("<?xml", "<Policy"))):
            results = alpha.sarsop_results(content, at, choices)
        elif isinstance(content, str) and suffix.startswith(".alpha"):
            results = alpha.pomdp_solve_results(content, at, choices)
        else:
            results = document_results(document_of(content, choices), choices, beliefs)
        if beliefs is not None and (results.beliefs is None or results.beliefs.text is not beliefs):
            raise InputError("--beliefs goes with values alone, and this file has beliefs of its own, or no values")
        return replace(results, account=settled(Account(notes=tuple(guesses)) + results.account, choices))


@_without_cycle_collection()
def read_columns(source: Source, names: Mapping[str, str], *, note: Note | None = None) -> dict[str, Column]:
    """A table of inputs, in which every column and row must have a meaning. `names` is as for a `Vocabulary`."""
    choices, content = Choices(Vocabulary(names)), content_of(source, None, note)
    with located(f"{name_of(source)}: "):
        document = document_of(content, choices)
        main, *others = (Columns(table, choices) for table in document.tables)
        found = {name: main.numbers(series, name) for name in names if (series := main.find(name))}
        if len({len(column) for column in found.values()}) > 1:
            raise InputError(f"the lists {', '.join(found)} differ in length")
        for part in sum((table.account() for table in (main, *others)), document.account).unread:
            hint = f"; the columns are {', '.join(names)}" if part.label.startswith(("column", "field")) else ""
            raise InputError(f"{part.label} cannot be read, as {part.reason}{hint}")
        return found


def read_sheet(source: Source, *, sheet: str | None = None, note: Note | None = None) -> Sheet:
    """Every row that holds anything, as cells of text. Named lists become columns under a header."""
    content = content_of(source, sheet, note)
    with located(f"{name_of(source)}: "):
        if isinstance(content, Path):
            sheets = sheets_of(content, Choices(Vocabulary({}), sheet=sheet))
            filled = {title: each for title, each in sheets.items() if each and each.rows}
            if len(filled) > 1:
                raise InputError(f"sheets {', '.join(map(repr, filled))} each hold something; choose with --sheet")
            return next(iter(filled.values()), Sheet([], "row"))
        if isinstance(content, str):
            content, remarks = parsed(content)
            for row in remarks:
                if not row.cells[0].startswith("#"):
                    raise InputError(f"line {row.number}: cannot read {row.cells[0][:40]!r}")
        return content if isinstance(content, Sheet) else _as_rows(content)


def _as_rows(data: dict[str, Any] | list[Any]) -> Sheet:
    if isinstance(data, list) and not any(isinstance(item, dict) for item in data):
        rows = [item if isinstance(item, list) else [item] for item in data]
    elif isinstance(data, dict) and list(data) == ["ans"]:
        return _as_rows(data["ans"])
    else:
        lists = data if isinstance(data, dict) else _by_key(data)
        columns = [[name, *(cells if isinstance(cells, list) else [cells])] for name, cells in lists.items()]
        if len(set(map(len, columns))) > 1:
            raise InputError(f"the lists {', '.join(lists)} differ in length")
        rows = [list(row) for row in zip(*columns, strict=True)]
    cells = (["" if cell is None else str(cell) for cell in row] for row in rows)
    return Sheet([Row(number, row) for number, row in enumerate(cells, 1)], "row")


def _by_key(records: list[Any]) -> dict[str, list[Any]]:
    if not all(isinstance(record, dict) for record in records):
        raise InputError("the list mixes objects with other things")
    return {key: [record.get(key) for record in records] for key in {key: 0 for record in records for key in record}}
