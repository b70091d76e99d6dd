"""smoothpaste conform"""

from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from verify.cli.judging import AtolOption, CaseKindOption, RtolOption, given_flags
from verify.cli.options import JsonOption, ReportOption
from verify.cli.output import finish, note, progress
from verify.files.output import check_writable, write_whole


class Grade(StrEnum):
    ORDINARY = "ordinary"
    EXTREME = "extreme"


def command(
    program: Annotated[list[str], typer.Argument(metavar="-- COMMAND...", help="The program and its arguments.")],
    kind: CaseKindOption = None,
    grade: Annotated[Grade | None, typer.Option(help="Only this grade; float64 can pass the ordinary cases.")] = None,
    ids: Annotated[
        list[str] | None, typer.Option("--id", metavar="ID", help="Only this case, or 'one-sided-*'. May be repeated.")
    ] = None,
    rtol: RtolOption = None,
    atol: AtolOption = None,
    timeout: Annotated[
        str | None, typer.Option(metavar="SECONDS", help="Time allowed for each answer.  [default: 10]")
    ] = None,
    allow_unsupported: Annotated[
        bool, typer.Option("--allow-unsupported", help="Skip the cases that the program declines.")
    ] = False,
    junit: Annotated[Path | None, typer.Option(metavar="FILE", help="Also write JUnit XML, for CI.")] = None,
    report: ReportOption = None,
    as_json: JsonOption = False,
) -> None:
    """Judge someone's program on the test vectors.

    The program reads one JSON case a line, and answers each with one line. For example:
    smoothpaste conform --grade ordinary -- python adapter.py
    """
    from verify.jobs.conform import view
    from verify.jobs.conform.work.conform import DEFAULT_TIMEOUT, conform

    if junit:
        check_writable(junit)
    with progress() as step:
        result = conform(
            program,
            kind=kind,
            grade=grade,
            ids=ids or (),
            rtol=rtol,
            atol=atol,
            timeout=DEFAULT_TIMEOUT if timeout is None else timeout,
            allow_unsupported=allow_unsupported,
            progress=step,
        )
    flags = given_flags(rtol=rtol, atol=atol, timeout=timeout)
    if junit:
        write_whole(junit, view.as_junit(result, flags))
        note(f"wrote {junit}")
    finish(
        lambda: view.as_blocks(result, flags),
        lambda: view.as_json(result, flags),
        as_json=as_json,
        verdict=result.verdict,
        title="Conformance to the test vectors",
        report=report,
    )
