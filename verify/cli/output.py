"""How a command talks: results to standard output, progress and notes to standard error, and an exit status."""

import json
import sys
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from pathlib import Path
from typing import NoReturn

import typer

from numeric.model.problem import Problem
from numeric.progress import Progress
from verify.files.output import write_whole
from verify.files.overrides import parse_overrides
from verify.files.problems import load_problem
from verify.report.document import Block, pictures
from verify.report.text import visible
from verify.verdict import Verdict

JSON_FORMAT = 1

arguments: ContextVar[Sequence[str]] = ContextVar("arguments", default=())


def note(message: str) -> None:
    print(f"note: {visible(message)}", file=sys.stderr)


def print_json(data: Mapping[str, object]) -> None:
    print(json.dumps({"format": JSON_FORMAT, **data}, indent=2))


def read_problem(source: str, normalize: bool = False, settings: Sequence[str] | None = None) -> Problem:
    return load_problem(source, normalize=normalize, note=note, overrides=parse_overrides(settings or ()))


@contextmanager
def progress() -> Iterator[Progress]:
    """A callback that shows the current step beside a spinner, on a terminal only."""
    if not sys.stderr.isatty():
        yield lambda _step: None
        return
    from rich.console import Console
    from rich.progress import Progress as Spinner
    from rich.progress import SpinnerColumn, TextColumn, TimeElapsedColumn

    columns = SpinnerColumn(), TimeElapsedColumn(), TextColumn("{task.description}", markup=False)
    with Spinner(*columns, console=Console(stderr=True), transient=True, redirect_stdout=False) as spinner:
        task = spinner.add_task("Starting")
        yield lambda step: spinner.update(task, description=visible(step))


def finish(
    blocks: Callable[[], Sequence[Block]],
    data: Callable[[], Mapping[str, object]],
    *,
    as_json: bool,
    verdict: Verdict = Verdict.PASS,
    render: Callable[[Sequence[Block]], str] | None = None,
    page: Callable[[], Sequence[Block]] | None = None,
    title: str = "",
    report: Path | None = None,
    plot: Path | None = None,
    seed: int | None = None,
) -> NoReturn:
    """Print the result, write the page and the picture, and exit.

    `render` takes the place of the terminal's renderer, and `page` of `blocks` in the report. `title` heads the page.
    """
    document = blocks() if report or plot or not as_json else ()
    if as_json:
        print_json(data())
    elif render:
        print(render(document), end="")
    else:
        from verify.report.terminal import show

        show(document)
    if plot:
        _write_plot(document, plot)
    if report:
        from verify.report import html

        write_whole(report, html.page(page() if page else document, title=title, arguments=arguments.get(), seed=seed))
        note(f"wrote {report}")
    raise typer.Exit(verdict.exit_status)


def _write_plot(document: Sequence[Block], path: Path) -> None:
    from verify.report.pictures import render

    if drawn := list(pictures(document)):
        write_whole(path, render(drawn, path.suffix[1:].lower()))
        note(f"wrote {path}")
    else:
        note(f"there is nothing to draw, so {path} was not written")
