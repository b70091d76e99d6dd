"""--sweep: run a command at even values of one key of its file."""

import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from fractions import Fraction
from functools import cache
from pathlib import Path
from typing import Annotated, NoReturn, TypeVar

import typer

from numeric.errors import InputError, Undecided, located
from numeric.model.rational import brief, count, quoted, rational, spell
from numeric.progress import Progress
from verify.cli.output import finish, note
from verify.files.output import check_writable, write_whole
from verify.files.overrides import parse_overrides
from verify.files.tables import csv_text
from verify.report import sweep as view
from verify.report.sweep import Finding, Sweep
from verify.report.text import visible
from verify.verdict import Verdict

MAX_SETTINGS = 1_000

Loaded = TypeVar("Loaded")

SweepOption = Annotated[
    str | None,
    typer.Option(
        "--sweep", metavar="KEY=FROM:TO:N", help="Run at N even values of a key of the file, as in cost=0.01:0.1:10."
    ),
]


def run_sweep(
    asked: str,
    settings: Sequence[str] | None,
    load: Callable[..., Loaded],
    run: Callable[[Loaded, Progress], Finding],
    *,
    remark: str,
    out: Path | None,
    plot: Path | None,
    as_json: bool,
    report: Path | None = None,
) -> NoReturn:
    """Print the sweep, write its files, and exit.

    `settings` are those of --set. `load` reads the file, and takes `overrides` and `note`. Every setting is loaded
    before any is run, so that a bad one is refused at once. The first one's `name` and `belief_label` are shown.
    """
    key, values = _values(asked)
    overrides = parse_overrides(settings or ())
    if out:
        check_writable(out, ".csv")
    note_once = cache(note)

    def place(setting: Fraction) -> str:
        return f"{key} = {brief(setting)}"

    loaded = []
    for setting in values:
        with located(f"--sweep at {place(setting)}: "):
            loaded.append(load(overrides={**overrides, key: spell(setting)}, note=note_once))
    findings: list[tuple[Fraction, Finding]] = []
    with _bar(len(values)) as advance:
        for setting, each in zip(values, loaded, strict=True):
            try:
                with located(f"--sweep at {place(setting)}: "):
                    findings.append((setting, run(each, advance(len(findings), place(setting)))))
            except Undecided as error:
                data = {"verdict": Verdict.UNDECIDED, "undecided": str(error)}
                findings.append((setting, Finding(data, verdict=Verdict.UNDECIDED, reason=str(error))))
    title = getattr(loaded[0], "name", "") or "Sweep"
    sweep = Sweep(title, key, findings, remark, getattr(loaded[0], "belief_label", Sweep.belief_label))
    if out:
        columns = view.as_columns(sweep)
        write_whole(out, csv_text(list(columns), zip(*columns.values(), strict=True)))
        note(f"wrote {out}")
    finish(
        lambda: view.as_blocks(sweep),
        lambda: view.as_json(sweep),
        as_json=as_json,
        verdict=sweep.verdict,
        title=title,
        plot=plot,
        report=report,
    )


def _values(asked: str) -> tuple[str, list[Fraction]]:
    key, _, span = (part.strip() for part in asked.rpartition("="))
    if not key or len(parts := span.split(":")) != 3:
        raise InputError(f"--sweep: expected KEY=FROM:TO:N, such as cost=0.01:0.1:10, got {quoted(asked)}")
    first, last = rational(parts[0], "--sweep FROM"), rational(parts[1], "--sweep TO")
    size = count(parts[2], "--sweep N, the number of values", least=1 + (first != last), most=MAX_SETTINGS)
    return key, [first + (last - first) * place / max(size - 1, 1) for place in range(size)]


@contextmanager
def _bar(total: int) -> Iterator[Callable[[int, str], Progress]]:
    """On a terminal, a bar of the settings done. Advancing it gives the callback for the steps of the next one."""
    if not sys.stderr.isatty():
        yield lambda _done, _setting: lambda _step: None
        return
    from rich import progress
    from rich.console import Console

    text = progress.TextColumn("{task.description}", markup=False)
    columns = progress.BarColumn(24), progress.MofNCompleteColumn(), progress.TimeRemainingColumn(), text
    with progress.Progress(*columns, console=Console(stderr=True), transient=True, redirect_stdout=False) as bar:
        task = bar.add_task("Starting", total=total)

        def advance(done: int, setting: str) -> Progress:
            bar.update(task, completed=done, description=visible(setting))
            return lambda step: bar.update(task, description=visible(f"{setting}: {step}"))

        yield advance
