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
    """Write the discrete problem for POMDP solvers, in Cassandra's format."""
    from verify.files.pomdp import pomdp_text

    check_writable(out)
    write_whole(out, pomdp_text(read_problem(source, normalize), k=count(k, "--k"), start=belief(at, "--at")))
    note(f"wrote {out}")
