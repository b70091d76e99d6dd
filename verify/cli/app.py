"""The `smoothpaste` command."""

import io
import sys
from collections.abc import Sequence
from importlib import import_module
from typing import Annotated, NoReturn

import typer

from numeric.errors import InputError, Undecided
from verify.cli import output
from verify.cli.commands import COMMANDS
from verify.report.text import visible
from verify.verdict import Verdict

BAD_INPUT = 2


def _print_version(wanted: bool) -> None:
    if wanted:
        from importlib.metadata import version

        print(f"smoothpaste {version('smoothpaste')}")
        raise typer.Exit


def _overview(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, is_eager=True, help="Print the version and exit.")
    ] = False,
) -> None:
    """Derive, solve and cross-check the sequential testing problem of Araman and Caldentey.

    Start with `smoothpaste verify`. A belief is always the probability of θ0.

    Exit status: 0 everything checked holds, 1 a check failed, 2 bad input, 3 undecided.
    """


def build(names: Sequence[str] = COMMANDS) -> typer.Typer:
    app = typer.Typer(
        add_completion=False,
        no_args_is_help=True,
        pretty_exceptions_enable=False,
        rich_markup_mode=None,
        context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
    )
    app.callback()(_overview)
    for name in names:
        app.command(name)(import_module(f"verify.jobs.{name}.command").command)
    return app


def main(argv: Sequence[str] | None = None) -> None:
    arguments = list(sys.argv[1:] if argv is None else argv)
    output.arguments.set(arguments)
    for stream in (sys.stdout, sys.stderr):
        # Greek letters must survive a pipe on Windows, whose default is a code page.
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")
    try:
        # Loading only the command asked for keeps the start quick.
        build(arguments[:1] if arguments and arguments[0] in COMMANDS else COMMANDS)(arguments, prog_name="smoothpaste")
    except InputError as error:
        _stop(f"error: {error}", BAD_INPUT)
    except Undecided as error:
        if "--json" in arguments:
            output.print_json({"verdict": Verdict.UNDECIDED, "undecided": str(error)})
        _stop(f"undecided: {error}", Verdict.UNDECIDED.exit_status)


def _stop(message: str, status: int) -> NoReturn:
    print(visible(message), file=sys.stderr)
    sys.exit(status)
