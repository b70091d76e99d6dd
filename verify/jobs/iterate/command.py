"""smoothpaste iterate"""

from functools import partial
from pathlib import Path
from typing import Annotated, Any

import typer

from numeric.errors import InputError, located
from numeric.model.problem import Problem
from numeric.model.rational import beliefs, quoted
from verify.cli.options import (
    AtOption,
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
from verify.report.document import Block, Heading

_TOL = (
    "The most that the bounds may be apart, at --at or the prior, or else at every belief. By default 1e-6, or 1e-11 "
    "of the largest payoff if that is more."
)
_METHODS = "auto (the default), closed-form, policy-iteration (the grid) or value-iteration."
_POLICIES = (
    "optimal, asymptotic, max-volatility, look-ahead, look-ahead-volatile, fixed, two-point, full, max-range or "
    "max-range-printed. Any but the optimal one gets an estimate with its error, not bounds."
)
_STOPPING = "When another policy stops: diffusion (the default), matched, best, or horizon (after exactly N)."


def _option(metavar: str, text: str) -> Any:
    return typer.Option(metavar=metavar, help=text)


def command(
    source: ProblemArgument,
    k: Annotated[str, typer.Option("--k", metavar="K", help="The member of the family, up to 1e100.")] = "1",
    at: AtOption = None,
    tol: Annotated[str | None, _option("T", _TOL)] = None,
    horizon: Annotated[str | None, _option("N", "Allow at most N experiments.")] = None,
    method: Annotated[str | None, _option("NAME", _METHODS)] = None,
    max_seconds: Annotated[str | None, _option("S", "Stop refining after so long (120 by default).")] = None,
    policy: Annotated[str, _option("NAME", _POLICIES)] = "optimal",
    experiment: Annotated[str | None, _option("NAME", "The experiment of --policy fixed.")] = None,
    ratios: Annotated[
        tuple[str, str] | None, _option("LOW HIGH", "Bounds on the likelihood ratio for --policy two-point.")
    ] = None,
    stopping: Annotated[str | None, _option("RULE", _STOPPING)] = None,
    runs: Annotated[
        str | None, _option("N", "Simulate the policy N times from each belief; 0 for no simulation.")
    ] = None,
    seed: Annotated[str, _option("N", "The seed of the simulation.")] = "0",
    settings: SetOption = None,
    sweep: SweepOption = None,
    out: Annotated[Path | None, _option("FILE.csv", "Write the table of --sweep.")] = None,
    write_test: Annotated[Path | None, _option("FILE", "Write the optimal policy as a test file for assess.")] = None,
    plot: PlotOption = None,
    report: ReportOption = None,
    normalize: NormalizeOption = False,
    as_json: JsonOption = False,
) -> None:
    """Solve the discrete problem, with bounds that always hold.

    For example:
    smoothpaste iterate wald
    smoothpaste iterate wald --sweep cost=0.005:0.05:10 --tol 1e-4
    smoothpaste iterate example2 --k 1e40 --at 0.5
    """
    of_optimum = _given(method=method, max_seconds=max_seconds)
    of_others = _given(experiment=experiment, ratios=ratios, stopping=stopping)
    optimal = policy == "optimal"
    for name in of_others if optimal else of_optimum | _given(write_test=write_test):
        raise InputError(f"--{name.replace('_', '-')}: does not go with --policy {quoted(policy)}")
    if out and sweep is None:
        raise InputError("--out: writes the table of a sweep; add --sweep")
    if write_test and (sweep is not None or horizon is not None):
        raise InputError("--write-test: a test has one pair of bounds, so this does not go with --sweep or --horizon")
    if write_test:
        check_writable(write_test)
    options = {"k": k, "at": beliefs(at or (), "--at"), "tol": tol, "horizon": horizon, "runs": runs, "seed": seed}

    from numeric.policies import evaluate_policy
    from verify.jobs.iterate.view import optimal as optimal_view
    from verify.jobs.iterate.view import policy as policy_view
    from verify.jobs.iterate.work.solving import find_optimum, policy_verdict

    view: Any = optimal_view if optimal else policy_view
    job: Any = partial(find_optimum, **of_optimum) if optimal else partial(evaluate_policy, policy=policy, **of_others)
    if sweep is not None:
        run_sweep(
            sweep,
            settings,
            partial(load_problem, source, normalize=normalize),
            lambda problem, step: view.as_finding(job(problem, progress=step, **options), named=bool(at)),
            remark=view.SWEEP_REMARK,
            out=out,
            plot=plot,
            report=report,
            as_json=as_json,
        )
    problem = read_problem(source, normalize, settings)
    with progress() as step:
        result = job(problem, progress=step, **options)
    if write_test:
        from verify.files.test_files import toml_of
        from verify.jobs.iterate.work.ratios import as_test

        with located("--write-test: "):
            write_whole(write_test, toml_of(as_test(result.solution)))
        note(f"wrote {write_test}")
    finish(
        lambda: view.as_blocks(result),
        lambda: view.as_json(result),
        as_json=as_json,
        verdict=result.verdict if optimal else policy_verdict(result),
        page=lambda: [*view.as_blocks(result), *_stated(problem)],
        title=problem.name or "The discrete problem",
        plot=plot,
        report=report,
    )


def _stated(problem: Problem) -> list[Block]:
    from verify.jobs.solve.view import problem_blocks

    return [Heading("The problem", 2), *problem_blocks(problem)[1:]]


def _given(**options: object) -> dict[str, Any]:
    return {name: value for name, value in options.items() if value is not None}
