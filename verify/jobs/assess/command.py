"""smoothpaste assess"""

from functools import partial
from pathlib import Path
from typing import Annotated

import typer

from numeric.errors import InputError
from numeric.model.sequential_test import SequentialTest
from numeric.progress import Progress
from numeric.sequential import run_test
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
from verify.cli.whatif import SweepOption, run_sweep
from verify.files.overrides import parse_overrides
from verify.files.test_files import load_test
from verify.jobs.assess import view
from verify.jobs.assess.work import Assessment, assess
from verify.report.sweep import Finding


def command(
    source: TestArgument,
    truth: Annotated[
        list[str] | None,
        typer.Option(
            metavar="T",
            help="What the observations really follow: theta0, theta1, a value of the parameter that differs, "
            "FROM:TO:N, chances such as 0.3,0.4,0.3, or mean=0,sd=2. May be repeated.  [default: both hypotheses]",
        ),
    ] = None,
    digits: TestDigitsOption = None,
    quantile: Annotated[
        list[str] | None,
        typer.Option(metavar="P", help="Also give the n by which this share has stopped. May be repeated."),
    ] = None,
    observed: Annotated[
        Path | None, typer.Option(metavar="FILE", help="The observations so far. The answer is then what remains.")
    ] = None,
    settings: SetOption = None,
    sweep: SweepOption = None,
    out: Annotated[
        Path | None, typer.Option(metavar="FILE.csv", help="Write the results of a sweep as a table.")
    ] = None,
    plot: PlotOption = None,
    report: ReportOption = None,
    normalize: NormalizeOption = False,
    as_json: JsonOption = False,
) -> None:
    """Prove the true error rates and length of a given test.

    The test has two simple hypotheses. With alpha and beta, it fails if an error rate is more than was promised.
    For example: smoothpaste assess trial --truth 0.1:0.5:9 --plot trial.png
    smoothpaste assess audit --set max_n=2000 --quantile 0.8
    """

    def run(test: SequentialTest, step: Progress) -> Assessment:
        start = None
        if observed:
            from verify.files.observations import read_observations

            start = run_test(test, read_observations(observed, test, note=note))
        return assess(test, truth, digits, quantiles=quantile or (), observed=start, progress=step)

    def finding(test: SequentialTest, step: Progress) -> Finding:
        return view.as_finding(run(test, step))

    load = partial(load_test, source, normalize=normalize)
    if sweep:
        remark = "Every digit is proved."
        run_sweep(sweep, settings, load, finding, remark=remark, out=out, plot=plot, report=report, as_json=as_json)
    if out:
        raise InputError("--out: writes the table of a --sweep; for one test, use --json or --report")
    test = load(note=note, overrides=parse_overrides(settings or ()))
    with progress() as step:
        found = run(test, step)
    finish(
        lambda: view.as_blocks(found),
        lambda: view.as_json(found),
        as_json=as_json,
        verdict=found.status,
        page=lambda: view.as_page(found),
        title=test.name or "A sequential test",
        report=report,
        plot=plot,
    )
