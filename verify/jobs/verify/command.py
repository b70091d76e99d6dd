"""smoothpaste verify"""

from typing import Annotated

import typer

from numeric.model.rational import beliefs
from verify.cli.options import AtOption, DigitsOption, JsonOption, KsOption, NormalizeOption, ReportOption
from verify.cli.output import finish, progress, read_problem
from verify.files.problems import load_example


def command(
    source: Annotated[
        str | None,
        typer.Argument(
            metavar="[PROBLEM]", help="A problem file or a bundled example. Without it, the paper's Example 2."
        ),
    ] = None,
    at: AtOption = None,
    k: KsOption = None,
    digits: DigitsOption = 30,
    report: ReportOption = None,
    normalize: NormalizeOption = False,
    as_json: JsonOption = False,
) -> None:
    """The main job: derive, solve, cross-check, and give one verdict.

    SymPy derives the closed forms, the solver proves its digits, and bounds on the discrete problem must approach them.
    """
    asked = beliefs(at or (), "--at")
    problem = load_example("example2") if source is None else read_problem(source, normalize)
    with progress() as step:
        step("Loading SymPy and SciPy")
        from verify.jobs.verify import view
        from verify.jobs.verify.work.verification import verify

        result = verify(problem, at=asked, ks=k or None, digits=digits, progress=step)
    finish(
        lambda: view.as_blocks(result),
        lambda: view.as_json(result),
        as_json=as_json,
        verdict=result.verdict,
        page=lambda: view.as_page(result),
        report=report,
    )
