"""smoothpaste design"""

import json
from pathlib import Path
from typing import Annotated

import typer

from verify.cli.options import (
    JsonOption,
    NormalizeOption,
    PlotOption,
    ReportOption,
    SetOption,
    TestArgument,
    TestDigitsOption,
)
from verify.cli.output import finish, note, progress
from verify.files.output import check_writable, write_whole
from verify.files.overrides import parse_overrides
from verify.files.test_files import keys_of, load_test, toml_of
from verify.jobs.design import view
from verify.jobs.design.work import design
from verify.verdict import Verdict, combine


def command(
    source: TestArgument,
    truth: Annotated[
        str | None,
        typer.Option(metavar="T", help="For counts: make the mean length short at this truth, with a table."),
    ] = None,
    out: Annotated[Path | None, typer.Option(metavar="FILE", help="Write the test file, as TOML or JSON.")] = None,
    digits: TestDigitsOption = None,
    settings: SetOption = None,
    plot: PlotOption = None,
    report: ReportOption = None,
    normalize: NormalizeOption = False,
    as_json: JsonOption = False,
) -> None:
    """Find the shortest bounds that keep alpha and beta.

    The looks, the cap and the end rule stay as they are. The error rates of the result are proved.
    For example: smoothpaste design audit --out shorter.toml
    smoothpaste design trial --truth theta0
    """
    if out:
        check_writable(out, ".toml", ".json")
    test = load_test(source, normalize=normalize, note=note, overrides=parse_overrides(settings or ()))
    with progress() as step:
        found = design(test, truth, digits, progress=step)
    if out and found.test and found.verdict == Verdict.PASS:
        is_json = out.suffix.lower() == ".json"
        write_whole(out, json.dumps(keys_of(found.test), indent=2) + "\n" if is_json else toml_of(found.test))
        note(f"wrote {out}")
    elif out:
        note(f"there is no proved design, so {out} was not written")
    finish(
        lambda: view.as_blocks(found),
        lambda: view.as_json(found),
        as_json=as_json,
        verdict=combine([found.verdict, found.assessment.status if found.assessment else found.verdict]),
        page=lambda: view.as_page(found),
        title=test.name or "A sequential test",
        report=report,
        plot=plot,
    )
