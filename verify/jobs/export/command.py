"""smoothpaste export"""

from pathlib import Path
from typing import Annotated

import typer

from numeric.model.rational import belief, count
from verify.cli.options import NormalizeOption, ProblemArgument, SetOption
from verify.cli.output import note, read_problem
from verify.files.output import check_writable, write_whole


def command(
    source: ProblemArgument,
    out: Annotated[Path, typer.Option(metavar="FILE.POMDP", help="The file to write.")],
    k: Annotated[str, typer.Option("--k", metavar="K", help="Which member of the family.")] = "1",
    at: Annotated[
        str | None,
        typer.Option(
            metavar="BELIEF", help="The starting belief, which SARSOP works from.  [default: the prior, or 0.5]"
        ),
    ] = None,
    cells: Annotated[
        str | None,
        typer.Option(metavar="N", help="Cut an observation with no end of outcomes into about so many cells."),
    ] = None,
    settings: SetOption = None,
    normalize: NormalizeOption = False,
) -> None:
    """Write the discrete problem for POMDP solvers, in Cassandra's format.

    For example: smoothpaste export example2 --k 4 --out example2.POMDP
    """
    from verify.files.pomdp import pomdp_text

    check_writable(out)
    problem = read_problem(source, normalize, settings)
    start = None if at is None else belief(at, "--at")
    write_whole(out, pomdp_text(problem, k=count(k, "--k"), start=start, cells=cells, note=_warn))
    note(f"wrote {out}")


def _warn(warning: str) -> None:
    note(f"warning: {warning}")
