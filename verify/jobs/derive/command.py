"""`smoothpaste derive`."""

from enum import StrEnum
from typing import Annotated

import typer

from numeric.errors import InputError
from verify.cli.options import JsonOption, ReportOption
from verify.cli.output import finish, progress


class Format(StrEnum):
    TEXT = "text"
    MARKDOWN = "markdown"
    LATEX = "latex"


def command(
    claims: Annotated[
        list[str] | None,
        typer.Argument(metavar="[CLAIM]...", help='A claim\'s id, a place such as "Lemma 2" or "(14)", or a topic.'),
    ] = None,
    form: Annotated[Format, typer.Option("--format", help="How to print it.")] = Format.TEXT,
    as_json: JsonOption = False,
    report: ReportOption = None,
) -> None:
    """Check the paper's claims, and show how to derive them.

    Without CLAIM, it runs the whole ledger and lists each claim as proved, refuted, evidence or unknown. With CLAIM, it
    shows the derivation step by step. It passes when every claim comes out as the ledger records it.

    For example: smoothpaste derive exponent "Proposition 10" "smooth pasting"
    smoothpaste derive --report ledger.html
    """
    if as_json and form is not Format.TEXT:
        raise InputError(f"--format {form}: cannot go with --json; give one or the other")
    from verify.jobs.derive.view import blocks as view
    from verify.jobs.derive.view.latex import as_latex
    from verify.jobs.derive.view.markdown import as_markdown
    from verify.jobs.derive.work.ledger import derive

    with progress() as step:
        ledger = derive(claims or (), progress=step)
    finish(
        lambda: view.as_blocks(ledger),
        lambda: view.as_json(ledger),
        as_json=as_json,
        verdict=ledger.verdict,
        title=view.TITLE,
        report=report,
        render={Format.MARKDOWN: as_markdown, Format.LATEX: as_latex}.get(form),
    )
