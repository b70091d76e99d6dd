"""smoothpaste iterate"""

from pathlib import Path
from typing import Annotated, Any, NoReturn

import typer

from numeric.errors import InputError
from numeric.model.problem import Problem
from numeric.model.rational import beliefs, quoted
from verify.cli.options import AtOption, JsonOption, NormalizeOption, PlotOption, ProblemArgument
from verify.cli.output import finish, progress, read_problem

_POLICIES = (
    "optimal, asymptotic, max-volatility, look-ahead, look-ahead-volatile, fixed, two-point, full, max-range or "
    "max-range-printed. Any but the optimal one gets an estimate with its error, not bounds."
)
_STOPPING = "When another policy stops: diffusion (the default), matched, best, or horizon (after exactly N)."


def _option(metavar: str, text: str) -> Any:
    return typer.Option(metavar=metavar, help=text)


def command(
    source: ProblemArgument,
    k: Annotated[str, typer.Option("--k", metavar="K", help="The member of the family.")] = "1",
    at: AtOption = None,
    tol: Annotated[
        str, _option("T", "The most that the bounds may be apart, at --at or else at every belief.")
    ] = "1e-6",
    horizon: Annotated[str | None, _option("N", "Allow at most N experiments.")] = None,
    method: Annotated[str | None, _option("NAME", "policy-iteration (the default) or value-iteration.")] = None,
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
    plot: PlotOption = None,
    normalize: NormalizeOption = False,
    as_json: JsonOption = False,
) -> None:
    """Solve the discrete problem, with bounds that always hold.

    For example: smoothpaste iterate example2 --k 100 --at 0.5
    """
    shared = {"k": k, "at": beliefs(at or (), "--at"), "tol": tol, "horizon": horizon}
    of_optimum = _given(method=method, max_seconds=max_seconds)
    of_others = _given(experiment=experiment, ratios=ratios, stopping=stopping)
    for name in of_others if policy == "optimal" else of_optimum:
        raise InputError(f"--{name.replace('_', '-')}: does not go with --policy {quoted(policy)}")
    if policy == "optimal" and runs not in (None, "0") and not at:
        raise InputError("--runs: a simulation needs a belief to start from; add --at")
    problem = read_problem(source, normalize)
    if policy == "optimal":
        _optimum(problem, shared | of_optimum, runs, seed, plot, as_json)
    _other(problem, policy, shared | of_others | {"runs": runs, "seed": seed}, plot, as_json)


def _given(**options: object) -> dict[str, Any]:
    return {name: value for name, value in options.items() if value is not None}


def _optimum(
    problem: Problem, options: dict[str, Any], runs: str | None, seed: str, plot: Path | None, as_json: bool
) -> NoReturn:
    from numeric.discrete import iterate
    from numeric.policies import replay
    from verify.jobs.iterate.view import optimal as view

    with progress() as step:
        solution = iterate(problem, progress=step, **options)
        step("Simulating")
        replays = () if runs is None else replay(solution, runs=runs, seed=seed)
    finish(
        lambda: view.as_blocks(problem, solution, replays),
        lambda: view.as_json(solution, replays),
        as_json=as_json,
        verdict=view.verdict(solution, replays),
        plot=plot,
    )


def _other(problem: Problem, policy: str, options: dict[str, Any], plot: Path | None, as_json: bool) -> NoReturn:
    from numeric.policies import evaluate_policy
    from verify.jobs.iterate.view import policy as view

    with progress() as step:
        result = evaluate_policy(problem, policy, progress=step, **options)
    finish(
        lambda: view.as_blocks(result),
        lambda: view.as_json(result),
        as_json=as_json,
        verdict=view.verdict(result),
        plot=plot,
    )
