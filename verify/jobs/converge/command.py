"""smoothpaste converge"""

from typing import Annotated

import typer

from numeric.model.rational import beliefs
from verify.cli.options import AtOption, JsonOption, KsOption, NormalizeOption, PlotOption, ProblemArgument
from verify.cli.output import finish, progress, read_problem


def command(
    source: ProblemArgument,
    k: KsOption = None,
    at: AtOption = None,
    sigma2: Annotated[
        str | None, typer.Option("--sigma2", metavar="S", help="Test the limit with this σ² in place of the family's.")
    ] = None,
    plot: PlotOption = None,
    normalize: NormalizeOption = False,
    as_json: JsonOption = False,
) -> None:
    """Compare the discrete problem with its diffusion limit as k grows.

    By default, at a belief inside each continuation interval. For example: smoothpaste converge example2 --sigma2 2.2
    """
    from verify.jobs.converge import view
    from verify.jobs.converge.work.converge import converge

    asked = beliefs(at or (), "--at")
    problem = read_problem(source, normalize)
    with progress() as step:
        result = converge(problem, ks=k or None, at=asked, sigma2=sigma2, progress=step)
    finish(
        lambda: view.as_blocks(result), lambda: view.as_json(result), as_json=as_json, verdict=result.verdict, plot=plot
    )
