"""A study's findings as text, JSON and files."""

import json
import math
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from verify.files.output import write_whole
from verify.files.study_folder import FORMAT
from verify.files.tables import csv_text
from verify.jobs.reproduce.work.comparison import Comparison
from verify.jobs.reproduce.work.study import Cell, Chart, Reproduction, Sheet
from verify.report.document import Block, Heading, Outcome, Picture, Table, Text
from verify.report.text import counted
from verify.verdict import Verdict

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_FIELDS = (
    "quantity",
    "reading",
    "paper",
    "ours",
    "agreement",
    "unit",
    "value",
    "error",
    "lower",
    "upper",
    "rule",
    "note",
)


def as_json(result: Reproduction) -> dict[str, object]:
    """The same for any number of jobs and of interruptions."""
    findings = result.findings
    return {
        "study": result.study,
        "title": result.title,
        "full": result.full,
        "seed": result.seed,
        "size": findings.size,
        "counts": {str(word): count for word, count in findings.counts.items()},
        "comparisons": [{key: _plain(getattr(row, key)) for key in _FIELDS} for row in findings.comparisons],
        "tables": {
            sheet.name: {
                "title": sheet.title,
                "columns": list(sheet.header),
                "rows": [[_plain(cell) for cell in row] for row in sheet.rows],
            }
            for sheet in findings.sheets
        },
        "notes": list(findings.notes),
        "undecided": findings.undecided,
    }


def save(result: Reproduction, folder: Path) -> None:
    for name, content in as_files(result).items():
        write_whole(folder / name, content)


def as_files(result: Reproduction) -> dict[str, str | bytes]:
    """The JSON, CSV and PNG files of a study, by name."""
    from verify.report.pictures import render

    name, findings = result.study, result.findings
    compared = [[getattr(row, key) for key in _FIELDS] for row in findings.comparisons]
    return {
        f"{name}.json": json.dumps({"format": FORMAT, **as_json(result)}, indent=2) + "\n",
        f"{name}-comparisons.csv": _csv(_FIELDS, compared),
        **{f"{name}-{sheet.name}.csv": _csv(sheet.header, sheet.rows) for sheet in findings.sheets},
        **{f"{name}-{key}.png": render([as_picture(chart)], "png") for key, chart in findings.pictures.items()},
    }


def as_blocks(result: Reproduction) -> list[Block]:
    findings = result.findings
    notes = list(dict.fromkeys(row.note for row in findings.comparisons if row.note))
    blocks: list[Block] = [
        Heading(result.title),
        Text(_summary(result)),
        Heading("The paper beside ours", 2),
        _comparison_table(findings.comparisons, notes),
        *(Text(f"({number}) {note}") for number, note in enumerate(notes, 1)),
        *map(as_picture, findings.pictures.values()),
    ]
    for sheet in findings.sheets:
        if sheet.shown:
            blocks += [Heading(sheet.title, 2), _sheet_table(sheet)]
    if findings.notes:
        blocks += [Heading("Notes", 2), *map(Text, findings.notes)]
    rules = dict.fromkeys(row.rule for row in findings.comparisons)
    blocks += [Heading("How each word was chosen", 2), *map(Text, rules)]
    if findings.undecided:
        blocks.append(Outcome(Verdict.UNDECIDED, findings.undecided))
    return blocks


def as_picture(chart: Chart) -> Picture:
    def draw(figure: "Figure") -> None:
        from verify.jobs.reproduce.plot import DRAWINGS

        DRAWINGS[chart.kind](figure, **chart.data)

    return Picture(chart.caption, draw, chart.size)


def _summary(result: Reproduction) -> str:
    comparisons = result.findings.comparisons
    counts = ", ".join(f"{word}: {count}" for word, count in result.findings.counts.items())
    return f"{counted(len(comparisons), 'comparison')} ({counts}), from {result.findings.size}."


def _comparison_table(comparisons: Sequence[Comparison], notes: Sequence[str]) -> Table:
    columns = {
        "quantity": [row.quantity for row in comparisons],
        "reading": [row.reading for row in comparisons],
        "paper": [row.paper for row in comparisons],
        "ours": [row.ours for row in comparisons],
        "s.e.": ["" if row.error is None else f"{row.error:.2g}{row.unit}" for row in comparisons],
        "result": [row.agreement + (f" ({notes.index(row.note) + 1})" if row.note else "") for row in comparisons],
    }
    used = {title: cells for title, cells in columns.items() if any(cells)}
    return Table(list(used), list(zip(*used.values(), strict=True)))


def _sheet_table(sheet: Sheet) -> Table:
    numeric = [i for i in range(len(sheet.header)) if any(isinstance(row[i], int | float) for row in sheet.rows)]
    return Table(sheet.header, [[_brief(cell) for cell in row] for row in sheet.rows], numeric)


def _brief(cell: Cell) -> str:
    if isinstance(cell, float):
        return f"{cell:,.0f}" if 1000 <= abs(cell) < 1e9 else f"{cell:.4g}"
    if isinstance(cell, int):
        return f"{cell:,}"
    return cell or ""


def _plain(cell: Cell) -> str | int | None:
    """A real number as the shortest decimal that reads back as the same float."""
    if isinstance(cell, float):
        return None if math.isnan(cell) else repr(float(cell))
    return cell


def _csv(header: Sequence[str], rows: Sequence[Sequence[Cell]]) -> str:
    return csv_text(header, [[_plain(cell) for cell in row] for row in rows])
