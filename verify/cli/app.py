"""The `smoothpaste` command."""

import io
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from importlib import import_module
from typing import Annotated, NoReturn

import typer

from numeric.errors import InputError, Undecided
from verify.cli import output
from verify.cli.commands import COMMANDS
from verify.cli.help import GroupedByJob, with_examples_apart
from verify.files import streams
from verify.report.text import visible
from verify.verdict import Verdict

BAD_INPUT = 2
CLOSED_PIPE = 141  # as a shell reports SIGPIPE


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
    """Sequential tests between two hypotheses, with proved digits.

    Start with `smoothpaste example`, or see the paper's result checked with `smoothpaste verify`. A belief is always
    the probability of the first hypothesis, θ0.

    Exit status: 0 everything checked holds, 1 a check failed, 2 bad input, 3 undecided.
    """


def build(names: Sequence[str] = COMMANDS) -> typer.Typer:
    app = typer.Typer(
        cls=GroupedByJob,
        add_completion=False,
        no_args_is_help=True,
        pretty_exceptions_enable=False,
        rich_markup_mode=None,
        context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
    )
    app.callback()(_overview)
    for name in names:
        command = import_module(f"verify.jobs.{name}.command").command
        app.command(name, help=with_examples_apart(command.__doc__ or ""))(command)
    return app


def main(argv: Sequence[str] | None = None) -> NoReturn:
    arguments = list(sys.argv[1:] if argv is None else argv)
    output.arguments.set(arguments)
    streams.failures.clear()
    with _guarded("stdout"), _guarded("stderr"):
        status = _run(arguments)
        sys.stdout.flush()
        if streams.failures and status != BAD_INPUT:
            status = _status_after(streams.failures[0])
    sys.exit(status)


def _run(arguments: list[str]) -> int | str | None:
    try:
        # Loading only the command asked for keeps the start quick.
        build(arguments[:1] if arguments and arguments[0] in COMMANDS else COMMANDS)(arguments, prog_name="smoothpaste")
    except SystemExit as stop:
        return stop.code
    except InputError as error:
        return _told(f"error: {error}", BAD_INPUT)
    except OSError as error:
        place = f"{error.filename}: " if error.filename else ""
        return _told(f"error: {place}{error.strerror or error}", BAD_INPUT)
    except Undecided as error:
        if "--json" in arguments:
            output.print_json({"verdict": Verdict.UNDECIDED, "undecided": str(error)})
        return _told(f"undecided: {error}", Verdict.UNDECIDED.exit_status)
    return 0


@contextmanager
def _guarded(name: str) -> Iterator[None]:
    stream = getattr(sys, name)
    # Greek letters must survive a pipe on Windows, whose default is a code page.
    if isinstance(stream, io.TextIOWrapper):
        stream.reconfigure(encoding="utf-8", errors="backslashreplace")
    setattr(sys, name, streams.Guarded(stream or io.StringIO()))
    try:
        yield
    finally:
        # After a failure the guard stays, or Python would report it again as it exits.
        if not streams.failures:
            setattr(sys, name, stream)


def _status_after(failure: OSError) -> int:
    if isinstance(failure, BrokenPipeError):
        return CLOSED_PIPE
    return _told(f"error: the output cannot be written: {failure.strerror}", BAD_INPUT)


def _told(message: str, status: int) -> int:
    print(visible(message), file=sys.stderr)
    return status
