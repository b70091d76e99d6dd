"""The distance to the limit against k, on log axes."""

from decimal import Decimal
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from numeric.limit import WIDE
from numeric.model.problem import Problem
from numeric.model.rational import brief
from verify.jobs.converge.work.distances import farthest, less_the_limit, relative
from verify.jobs.converge.work.results import Convergence, ConvergencePoint, Step
from verify.report.pictures import COLOURS, DASHES, GREY, MARKERS

_MOST_BELIEFS, _MOST_GAPS = len(MARKERS), 3
_FIRST_KS = 10_000
_RANGE = Decimal("1e-200"), Decimal("1e150")
_ON_A_GRID: dict[str, Any] = {"linestyle": "none", "marker": "o", "markersize": 8, "markerfacecolor": "none"}


def draw_gaps(figure: Figure, result: Convergence) -> None:
    """With a proof: how far each member can be from the limit, and how far apart its bounds in closed form are."""
    points = ([each for each in result.points if each.interval] or result.points)[:_MOST_GAPS]
    whole, first = figure.subplots(1, 2, width_ratios=[3, 2])
    last_k = max([_FIRST_KS, *(step.k for step in points[0].all_steps if step.grid)])
    for point, colour, marker in zip(points, COLOURS, MARKERS, strict=False):
        style = {"color": colour, "linestyle": "-", "marker": marker, "markersize": 3.5}
        _draw_gaps(whole, result.problem, point, point.all_steps, style | {"label": f"δ = {brief(point.belief)}"})
        steps = [step for step in point.all_steps if step.k <= last_k]
        _draw_gaps(first, result.problem, point, steps, style)
        for step in steps:
            if step.grid:
                most = max(end.copy_abs() for end in less_the_limit(point, step.grid))
                first.plot(step.k, _shown(relative(result.problem, point, most)), color=colour, **_ON_A_GRID)
    whole.plot([], [], color=GREY, linestyle="-", label="distance to the limit, at most")
    whole.plot([], [], color=GREY, label="the same, from the grid alone", **_ON_A_GRID)
    whole.plot([], [], color=GREY, linestyle=":", linewidth=1.3, label="gap of the closed form's bounds")
    whole.set(ylabel="relative to the limit")
    whole.set_xlim(left=0.5)
    first.set(title="the first members")
    figure.legend(*whole.get_legend_handles_labels(), loc="outside lower center", ncols=2)


def _draw_gaps(axes: Axes, problem: Problem, point: ConvergencePoint, steps: list[Step], style: dict[str, Any]) -> None:
    ks = [_shown(Decimal(step.k)) for step in steps]
    gaps = [relative(problem, point, WIDE.subtract(*step.closed_form[::-1])) for step in steps if step.closed_form]
    axes.set(xscale="log", yscale="log", xlabel="k")
    axes.plot(ks, [_shown(farthest(problem, point, step)) for step in steps], **style)
    axes.plot(ks, list(map(_shown, gaps)), color=style["color"], linestyle=":", linewidth=1.3)
    axes.grid(color="#DDDDDD", linewidth=0.6, linestyle="-")


def _shown(size: Decimal) -> float:
    """What logarithmic axes cannot hold is left out."""
    return float(size) if _RANGE[0] < size < _RANGE[1] else np.nan


def draw_distances(figure: Figure, result: Convergence) -> None:
    """With evidence: bars that span the bounds, and lines of the fitted orders."""
    points = ([point for point in result.points if point.rivals] or list(result.points))[:_MOST_BELIEFS]
    axes = figure.subplots()
    axes.set(xscale="log", yscale="log", xlabel="k", ylabel=f"|discrete {result.problem.value_name} − limit|")
    unresolved = [_draw_point(axes, point, place) for place, point in enumerate(points)]
    if any(unresolved):
        axes.plot(
            [], [], linestyle="none", marker="o", color=GREY, markerfacecolor="white", label="hollow: at most this"
        )
    axes.grid(color="#DDDDDD", linewidth=0.6, linestyle="-")
    axes.legend()


def _draw_point(axes: Axes, point: ConvergencePoint, place: int) -> bool:
    """Draw one belief's distances, and tell whether the bounds of any hold the limit."""
    ks, lower, upper = np.array(
        [[step.k, step.lower - point.limit, step.upper - point.limit] for step in point.steps]
    ).T
    least, most = np.maximum(np.maximum(lower, -upper), 0), np.maximum(upper, -lower)
    apart, middle = least > 0, (least + most) / 2
    colour, marker = COLOURS[place], MARKERS[place]
    axes.errorbar(
        ks[apart],
        middle[apart],
        (most - middle)[apart],
        color=colour,
        marker=marker,
        linestyle="none",
        capsize=4,
        markersize=5,
    )
    axes.plot(ks[~apart], most[~apart], color=colour, marker=marker, linestyle="none", markerfacecolor="white")
    name, dashes = f"δ = {brief(point.belief)}", "none" if point.order is None else DASHES[place]
    if point.order is not None and point.constant is not None:
        name += f": order {point.order:.2f}"
        axes.plot(ks, point.constant * ks**-point.order, color=colour, linestyle=dashes, linewidth=1.2)
    axes.plot([], [], color=colour, marker=marker, markersize=5, linestyle=dashes, linewidth=1.2, label=name)
    return not apart.all()
