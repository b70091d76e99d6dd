"""smoothpaste converge"""

from typing import Annotated

import typer

from numeric.model.rational import beliefs
from verify.cli.options import AtOption, JsonOption, KsOption, NormalizeOption, PlotOption, ProblemArgument, SetOption
from verify.cli.output import finish, progress, read_problem


def command(
    source: ProblemArgument,
    k: KsOption = None,
    at: AtOption = None,
    sigma2: Annotated[
        str | None, typer.Option("--sigma2", metavar="S", help="Test the limit with this σ² in place of the family's.")
    ] = None,
    digits: Annotated[
        int, typer.Option("--digits", metavar="N", help="Significant digits of the limit to prove, at most 45.")
    ] = 30,
    settings: SetOption = None,
    plot: PlotOption = None,
    normalize: NormalizeOption = False,
    as_json: JsonOption = False,
) -> None:
    """Prove that the discrete problem tends to its diffusion limit.

    By default at the prior, or else at a belief inside each continuation interval. Where a proof is out of reach, the
    verdict rests on evidence, and says so.

    For example: smoothpaste converge example2 --at 0.5 --plot gap.png
    smoothpaste converge example2 --sigma2 2.000000001
    """
    from verify.jobs.converge import view
    from verify.jobs.converge.work.converge import converge

    asked = beliefs(at or (), "--at")
    problem = read_problem(source, normalize, settings)
    with progress() as step:
        result = converge(problem, ks=k or None, at=asked, sigma2=sigma2, digits=digits, progress=step)
    finish(
        lambda: view.as_blocks(result), lambda: view.as_json(result), as_json=as_json, verdict=result.verdict, plot=plot
    )
