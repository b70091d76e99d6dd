"""smoothpaste check"""

from typing import Annotated

import typer

from numeric.errors import InputError
from verify.cli.judging import AtolOption, Kind, RtolOption, given_flags
from verify.cli.options import JsonOption, NormalizeOption, PlotOption, ReportOption, SetOption
from verify.cli.output import finish, note, progress
from verify.files.overrides import parse_overrides
from verify.files.problems import load_problem


def command(
    source: Annotated[
        str, typer.Argument(metavar="PROBLEM", help="A problem file or a test file, or the name of a bundled example.")
    ],
    results: Annotated[
        str, typer.Argument(metavar="RESULTS", help="A table (CSV, TSV, text, xlsx, npy), JSON, .alpha or .policy.")
    ],
    against: Annotated[
        Kind | None,
        typer.Option(help="The diffusion by default; the discrete problem with --k, --horizon or alpha vectors."),
    ] = None,
    k: Annotated[str | None, typer.Option("--k", metavar="K", help="Which member of the family.  [default: 1]")] = None,
    horizon: Annotated[str | None, typer.Option(metavar="N", help="At most N experiments.")] = None,
    at: Annotated[
        list[str] | None,
        typer.Option(metavar="BELIEF", help="Judge only this row, or alpha vectors at this belief. May be repeated."),
    ] = None,
    rtol: RtolOption = None,
    atol: AtolOption = None,
    column: Annotated[
        list[str] | None,
        typer.Option(metavar="FIELD=COLUMN", help="A column by name or number, as in value=V2. May be repeated."),
    ] = None,
    sheet: Annotated[str | None, typer.Option(metavar="NAME", help="The sheet of a workbook.")] = None,
    ignore: Annotated[
        list[str] | None,
        typer.Option(metavar="NAME", help="Set a column, field, sheet or 'line N' aside. May be repeated."),
    ] = None,
    beliefs: Annotated[
        str | None, typer.Option(metavar="FROM:TO:N", help="The even grid of beliefs, for a file of values alone.")
    ] = None,
    settings: SetOption = None,
    report: ReportOption = None,
    plot: PlotOption = None,
    normalize: NormalizeOption = False,
    as_json: JsonOption = False,
) -> None:
    """Judge a file of someone's results, and name the known mistakes that reproduce its failures.

    A pass covers the whole file: a column or line that cannot be judged leaves it undecided, unless it is set aside.
    Given a test file, the results are a table of its operating characteristics, exact or simulated.

    For example:
    smoothpaste check example2 values.csv --against discrete --k 100
    smoothpaste check trial power.csv
    """
    from verify.files.test_files import is_test, load_test
    from verify.jobs.check.view import check as view
    from verify.jobs.check.work.check import check

    load = load_test if is_test(source) else load_problem
    problem = load(source, normalize=normalize, note=note, overrides=parse_overrides(settings or ()))
    columns = _columns(column or [])
    options = {"against": against, "k": k, "horizon": horizon, "rtol": rtol, "atol": atol, "sheet": sheet}
    options["beliefs"] = beliefs
    with progress() as step:
        result = check(problem, results, at=at or (), columns=columns, ignore=ignore or (), progress=step, **options)
    repeated = {"--column": column or [], "--ignore": ignore or []}
    flags = [
        *given_flags(**options),
        *(word for flag, all_ in repeated.items() for one in all_ for word in (flag, one)),
    ]
    shared = [*(word for each in settings or () for word in ("--set", each)), *["--normalize"] * normalize]
    invocation = view.Invocation(source, results, flags, shared)
    finish(
        lambda: view.as_blocks(result, invocation),
        lambda: view.as_json(result, invocation),
        as_json=as_json,
        verdict=result.verdict,
        report=report,
        plot=plot,
    )


def _columns(choices: list[str]) -> dict[str, str]:
    columns = {}
    for choice in choices:
        field, equals, name = choice.partition("=")
        if not equals or field in columns:
            raise InputError(f"--column {choice}: give each field once, as in --column value=2")
        columns[field] = name
    return columns
