"""smoothpaste decide"""

from importlib import import_module
from typing import Annotated

import typer

from verify.cli.options import JsonOption, NormalizeOption, PlotOption, SetOption
from verify.cli.output import finish, note, progress
from verify.files.overrides import parse_overrides
from verify.verdict import Verdict

_TEST = "A test file or a problem file (TOML or JSON), or the name of a bundled example."
_OBSERVATIONS = "A file with one observation a row, or all on one line; - for standard input."
_COLUMN = "The column of the observations, by its name or its number from 1."


def command(
    source: Annotated[str, typer.Argument(metavar="TEST", help=_TEST)],
    observations: Annotated[str, typer.Argument(metavar="OBSERVATIONS", help=_OBSERVATIONS)],
    column: Annotated[str | None, typer.Option(metavar="C", help=_COLUMN)] = None,
    sheet: Annotated[str | None, typer.Option(metavar="NAME", help="The sheet of a workbook.")] = None,
    settings: SetOption = None,
    plot: PlotOption = None,
    normalize: NormalizeOption = False,
    as_json: JsonOption = False,
) -> None:
    """Run a test, or the optimal policy, on your observations.

    For a test file it gives the decision and where it fell, or how far each bound is. For a problem file it follows the
    belief from the prior, and says whether to stop, and which action or experiment is next.

    For example:
    smoothpaste decide audit ballots.csv
    smoothpaste decide inspection tests.csv --set prior=0.8
    """
    from verify.jobs.decide.work import Decision, decide, load_rule

    rule = load_rule(source, normalize=normalize, note=note, overrides=parse_overrides(settings or ()))
    path = "/dev/stdin" if observations == "-" else observations
    notes: list[str] = []
    try:
        with progress() as step:
            result = decide(rule, path, column=column, sheet=sheet, note=notes.append, progress=step)
    finally:
        for message in notes:
            note(message)
    view = import_module(f"verify.jobs.decide.view.{'decision' if isinstance(result, Decision) else 'advice'}")
    finish(
        lambda: view.as_blocks(result),
        lambda: {**view.as_json(result), "notes": notes},
        as_json=as_json,
        verdict=Verdict.PASS if isinstance(result, Decision) or not result.undecided else Verdict.UNDECIDED,
        plot=plot,
    )
