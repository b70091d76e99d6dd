"""smoothpaste verify"""

from typing import Annotated

import typer

from numeric.model.problem import Problem
from numeric.model.rational import beliefs
from verify.cli.options import AtOption, DigitsOption, JsonOption, KsOption, NormalizeOption, ReportOption, SetOption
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
    settings: SetOption = None,
    report: ReportOption = None,
    normalize: NormalizeOption = False,
    as_json: JsonOption = False,
) -> None:
    """The main job: derive, solve, cross-check, and give one verdict.

    SymPy derives the closed forms, the solver proves its digits, and the discrete problem is proved to tend to them.

    For example: smoothpaste verify
    smoothpaste verify tiger --set cost=2 --report tiger.html
    """
    asked = beliefs(at or (), "--at")
    problem = _problem(source, normalize, settings)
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


def _problem(source: str | None, normalize: bool, settings: list[str] | None) -> Problem:
    if source is None and not settings:
        return load_example("example2")
    return read_problem("example2" if source is None else source, normalize, settings)
