"""smoothpaste export"""

from pathlib import Path
from typing import Annotated

import typer

from numeric.model.rational import belief, count
from verify.cli.options import NormalizeOption, ProblemArgument
from verify.cli.output import note, read_problem
from verify.files.output import check_writable, write_whole


def command(
    source: ProblemArgument,
    out: Annotated[Path, typer.Option(metavar="FILE.POMDP", help="The file to write.")],
    k: Annotated[str, typer.Option("--k", metavar="K", help="Which member of the family.")] = "1",
    at: Annotated[str, typer.Option(metavar="BELIEF", help="The starting belief, which SARSOP works from.")] = "0.5",
    normalize: NormalizeOption = False,
) -> None:
    """Write the discrete problem for POMDP solvers, in Cassandra's format.

    For example: smoothpaste export example2 --k 4 --out example2.POMDP
    """
    from verify.files.pomdp import pomdp_text

    check_writable(out)
    problem = read_problem(source, normalize)
    write_whole(out, pomdp_text(problem, k=count(k, "--k"), start=belief(at, "--at"), note=_warn))
    note(f"wrote {out}")


def _warn(warning: str) -> None:
    note(f"warning: {warning}")
