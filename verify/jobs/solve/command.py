"""smoothpaste solve"""

from dataclasses import replace
from fractions import Fraction
from functools import partial
from pathlib import Path
from typing import Annotated

import typer

from numeric.diffusion import solve_pairs
from numeric.errors import InputError
from numeric.limits import MAX_GRID
from numeric.model.problem import Problem
from numeric.model.rational import beliefs, count
from numeric.progress import Progress
from verify.cli.options import (
    AtOption,
    DigitsOption,
    JsonOption,
    NormalizeOption,
    PlotOption,
    ProblemArgument,
    ReportOption,
    SetOption,
)
from verify.cli.output import finish, note, progress, read_problem
from verify.cli.whatif import SweepOption, run_sweep
from verify.files.output import check_writable, write_whole
from verify.files.problems import load_problem
from verify.jobs.solve import view
from verify.jobs.solve.work import solve_what_can_be
from verify.report.sweep import Finding


def command(
    source: ProblemArgument,
    at: AtOption = None,
    digits: DigitsOption = 30,
    grid: Annotated[int | None, typer.Option(metavar="N", help="Add the N + 1 beliefs 0, 1/N, 2/N, ..., 1.")] = None,
    out: Annotated[
        Path | None,
        typer.Option(metavar="FILE.csv", help="Write the results at all the beliefs, or of a sweep, as a table."),
    ] = None,
    pairs: Annotated[
        bool, typer.Option("--pairs", help="Also solve each pair of actions on its own (Theorem 2).")
    ] = False,
    settings: SetOption = None,
    sweep: SweepOption = None,
    plot: PlotOption = None,
    report: ReportOption = None,
    normalize: NormalizeOption = False,
    as_json: JsonOption = False,
) -> None:
    """Solve the diffusion problem, with every digit proved.

    For a problem with experiments, this is the limit in which they are many and weak; iterate takes them as they are.
    For example: smoothpaste solve wald --digits 50
    smoothpaste solve wald --sweep cost=0.005:0.05:10 --plot cost.png
    """
    named = beliefs(at or (), "--at")
    if sweep:
        if pairs or grid is not None:
            raise InputError(f"--sweep: cannot go with {'--pairs' if pairs else '--grid'}")
        load, run = partial(load_problem, source, normalize=normalize), partial(_finding, named, digits)
        remark = "This is the diffusion limit, and every digit is proved."
        run_sweep(sweep, settings, load, run, remark=remark, out=out, plot=plot, report=report, as_json=as_json)
    steps = 0 if grid is None else count(grid, "--grid", most=MAX_GRID)
    problem = read_problem(source, normalize, settings)
    named = named or (() if steps else problem.prior_beliefs)
    asked = [*named, *(Fraction(step, steps) for step in range(steps + 1) if steps)]
    if out:
        check_writable(out, ".csv")
        if not asked:
            raise InputError("--out: the table needs beliefs; add --grid or --at")
    with progress() as step:
        paired = solve_pairs(problem, at=named, digits=digits, progress=step) if pairs else ()
        solved = solve_what_can_be(problem, asked, digits, step)
    if out:
        write_whole(out, view.as_csv(solved))
        note(f"wrote {out}")
        solved = replace(solved, beliefs=named)
    finish(
        lambda: view.as_blocks(solved, paired),
        lambda: view.as_json(solved) | ({"pairs": view.pairs_as_json(paired)} if pairs else {}),
        as_json=as_json,
        verdict=solved.verdict,
        page=lambda: [*view.as_blocks(solved, paired), view.folded_problem(problem)],
        title=problem.name or "Solution",
        report=report,
        plot=plot,
    )


def _finding(named: tuple[Fraction, ...], digits: int, problem: Problem, step: Progress) -> Finding:
    solved = solve_what_can_be(problem, named or [problem.default_belief], digits, step)
    return view.as_finding(solved, at_prior=not named and problem.prior is not None)
