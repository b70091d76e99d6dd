"""The arguments and flags that several commands share. Numbers arrive as text, so that they stay exact."""

from pathlib import Path
from typing import Annotated

import typer

from verify.files.output import check_suffix, check_writable


def _report(path: Path | None) -> Path | None:
    if path:
        check_writable(path, ".html", ".htm")
    return path


def _plot(path: Path | None) -> Path | None:
    if path:
        check_suffix(path, ".png", ".svg", ".pdf")
        check_writable(path)
    return path


ProblemArgument = Annotated[
    str, typer.Argument(metavar="PROBLEM", help="A problem file (TOML or JSON), or the name of a bundled example.")
]
AtOption = Annotated[
    list[str] | None,
    typer.Option(
        "--at", metavar="BELIEF", help="A belief, the probability of θ0, such as 0.5 or 1/3. May be repeated."
    ),
]
KsOption = Annotated[
    list[str] | None,
    typer.Option("--k", metavar="K", help="A member of the family. May be repeated. By default 1, 10, ..., 10000."),
]
DigitsOption = Annotated[int, typer.Option("--digits", metavar="N", help="Significant digits, each of them proved.")]
JsonOption = Annotated[bool, typer.Option("--json", help="Print one JSON object instead of text.")]
NormalizeOption = Annotated[
    bool, typer.Option("--normalize", help="Rescale rounded probabilities in the problem file so that they sum to 1.")
]
SetOption = Annotated[
    list[str] | None,
    typer.Option("--set", metavar="KEY=VALUE", help="Override a key of the file, as in cost=0.02. May be repeated."),
]
ReportOption = Annotated[
    Path | None,
    typer.Option("--report", metavar="FILE.html", callback=_report, help="Also write a self-contained HTML page."),
]
PlotOption = Annotated[
    Path | None, typer.Option("--plot", metavar="FILE", callback=_plot, help="Also draw it, as PNG, SVG or PDF.")
]
TestArgument = Annotated[
    str, typer.Argument(metavar="TEST", help="A test file (TOML or JSON), or the name of a bundled test.")
]
TestDigitsOption = Annotated[
    int | None,
    typer.Option(
        "--digits",
        metavar="N",
        help="Significant digits to prove.  [default: 12 for counts, 8 for a normal mean, else 3]",
    ),
]
