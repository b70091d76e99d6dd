"""A problem as a few small tables, for a notebook or a report."""

from collections.abc import Iterable
from fractions import Fraction
from typing import NamedTuple

from numeric.model.problem import HYPOTHESES, Problem
from numeric.model.rational import spell
from numeric.model.real import Number


class Summary(NamedTuple):
    caption: str
    header: list[str]
    rows: list[list[str]]


def summaries(problem: Problem) -> list[Summary]:
    mnl = problem.mnl
    settings = {"discount rate r": problem.r, "volatility σ²": problem.sigma2, "rate Λ": problem.rate}
    if problem.has_cost and not problem.experiments:
        settings["cost of a display" if mnl else "cost per unit of time"] = problem.cost
    settings[f"prior of {problem.hypotheses[0]}"] = problem.prior
    shown = {key: _number(value) for key, value in settings.items() if value is not None}
    shown |= dict(zip(HYPOTHESES, problem.hypotheses, strict=True)) if problem.hypotheses != HYPOTHESES else {}
    tables = [_actions(problem), *_experiments(problem)]
    if mnl:
        shown |= {"μ": _number(mnl.mu)} if mnl.mu else {}
        shown |= {"regime": mnl.regime, "most products shown": str(mnl.largest_display)}
        kind, lists = "utility" if mnl.mu else "score", zip(mnl.u0 or mnl.v0 or (), mnl.u1 or mnl.v1 or (), strict=True)
        rows = [[str(place), *map(_number, pair)] for place, pair in enumerate(lists, 1)]
        tables.append(Summary("Products", ["product", f"{kind} under θ0", f"{kind} under θ1"], rows))
    return [Summary(problem.name or "Problem", list(shown), [list(shown.values())]), *tables]


def _actions(problem: Problem) -> Summary:
    if all(action.stated_as == "line" for action in problem.actions):
        rows = [[a.name, _number(a.intercept), _number(a.slope)] for a in problem.actions]
        return Summary("Actions, which pay intercept + slope·δ", ["action", "intercept", "slope"], rows)
    noun = "loss" if problem.in_losses else "payoff"
    rows = [[a.name, *map(_number, a.losses if problem.in_losses else a.payoffs)] for a in problem.actions]
    return Summary("Actions", ["action", *(f"{noun} under {name}" for name in problem.hypotheses)], rows)


def _experiments(problem: Problem) -> list[Summary]:
    under = [f"under {name}" for name in problem.hypotheses]
    tilted = Summary(
        "Experiments, with outcome probabilities kernel·(1 + α/√k)",
        ["experiment", "kernel", *(f"α {each}" for each in under)],
        [],
    )
    drawn = Summary("Experiments, each of which is one observation", ["experiment", *under], [])
    for each, cost in zip(problem.experiments, problem.costs, strict=False):
        price = [_number(cost)] if problem.has_cost else []
        if each.observation:
            drawn.rows.append([each.name, str(each.observation.theta0), str(each.observation.theta1), *price])
        else:
            tilted.rows.append([each.name, *map(_numbers, (each.kernel, each.alpha0, each.alpha1)), *price])
    extra = ["cost"] if problem.has_cost else []
    return [table._replace(header=table.header + extra) for table in (tilted, drawn) if table.rows]


def _number(number: Number) -> str:
    return spell(number) if isinstance(number, Fraction) else f"≈ {float(number):.12g}"


def _numbers(numbers: Iterable[Number]) -> str:
    return ", ".join(map(_number, numbers))
