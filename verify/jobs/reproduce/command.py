"""`smoothpaste reproduce`."""

import logging
import sys
import time
from pathlib import Path
from typing import Annotated

import typer

from numeric.errors import InputError
from numeric.progress import Progress
from verify.cli.options import JsonOption, ReportOption
from verify.cli.output import finish, note, progress
from verify.jobs.reproduce.work.registry import TITLES
from verify.report.document import Table
from verify.signals import exit_on_signals
from verify.verdict import Verdict

LOG_SECONDS = 15
INTERRUPTED = 130


def command(
    name: Annotated[str | None, typer.Argument(metavar="[NAME]", help="The study; without one, list them.")] = None,
    full: Annotated[bool, typer.Option("--full", help="Run at the paper's size, not the quick one.")] = False,
    out: Annotated[
        Path | None,
        typer.Option("--out", metavar="DIR", help="Save CSV, JSON and figures here, and resume from what is there."),
    ] = None,
    jobs: Annotated[
        int | None, typer.Option("--jobs", metavar="N", help="Local processes to use.  [default: one a core]")
    ] = None,
    scheduler: Annotated[
        str | None,
        typer.Option("--scheduler", metavar="ADDRESS", help="Send the tasks to a Dask cluster, at tcp://HOST:PORT."),
    ] = None,
    seed: Annotated[int, typer.Option("--seed", metavar="N", help="The seed of the random instances.")] = 0,
    as_json: JsonOption = False,
    report: ReportOption = None,
) -> None:
    """Rerun a table or figure of the paper, and print the paper's figures beside ours.

    Each pair gets one word: reproduced, differs or not comparable. A difference is a finding, so it exits with 0.

    For example: smoothpaste reproduce figure3 --out figure3
    """
    if name is None:
        if full or out or report or jobs is not None or scheduler is not None:
            raise InputError(f"name a study to run: {', '.join(TITLES)}")
        finish(lambda: [Table(["study", "what"], list(TITLES.items()))], lambda: {"studies": TITLES}, as_json=as_json)

    from verify.jobs.reproduce import view
    from verify.jobs.reproduce.work.runner import run_study

    if full and not out and name in TITLES:
        note("without --out nothing is saved, and an interrupted run starts again")
    if scheduler:
        # Dask logs a traceback when it loses its scheduler, which is told below in one line.
        logging.getLogger("distributed.client").addFilter(lambda record: not record.exc_info)
    try:
        with exit_on_signals(), progress() as step:
            tell = step if sys.stderr.isatty() else _logged()
            result = run_study(name, full=full, out=out, jobs=jobs, scheduler=scheduler, seed=seed, progress=tell)
            if out:
                view.save(result, out)
    except (KeyboardInterrupt, SystemExit) as end:
        note(f"interrupted; the same command resumes from {out}" if out else "interrupted")
        raise end if isinstance(end, SystemExit) else typer.Exit(INTERRUPTED) from None
    if result.resumed:
        note(f"took {result.resumed:,} of {result.tasks:,} tasks from {out}")
    if out:
        note(f"wrote CSV, JSON and figures to {out}")
    elif not (full or as_json or report):
        note("--out DIR saves CSV, JSON and figures")
    finish(
        lambda: view.as_blocks(result),
        lambda: view.as_json(result),
        as_json=as_json,
        verdict=Verdict.UNDECIDED if result.findings.undecided else Verdict.PASS,
        title=result.title,
        report=report,
        seed=seed,
    )


def _logged() -> Progress:
    """A log file has no spinner, so a long run writes a line now and then."""
    last = time.monotonic()

    def tell(message: str) -> None:
        nonlocal last
        if time.monotonic() - last >= LOG_SECONDS:
            last = time.monotonic()
            print(message, file=sys.stderr)

    return tell
