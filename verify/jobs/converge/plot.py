"""The distance to the limit against k, on log axes."""

from decimal import Decimal
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from numeric.limit import WIDE
from numeric.model.rational import brief
from verify.jobs.converge.work.distances import farthest, less_the_limit, relative
from verify.jobs.converge.work.results import Convergence, ConvergencePoint
from verify.report.pictures import COLOURS, DASHES, GREY, MARKERS

_MOST_BELIEFS, _MOST_GAPS = len(MARKERS), 3
_RANGE = Decimal("1e-200"), Decimal("1e150")
_ON_A_GRID: dict[str, Any] = {"linestyle": "none", "marker": "o", "markersize": 8, "markerfacecolor": "none"}


def draw_gaps(axes: Axes, result: Convergence) -> None:
    """With a proof: how far each member can be from the limit, and how far apart its bounds in closed form are."""
    problem, points = result.problem, ([each for each in result.points if each.interval] or result.points)[:_MOST_GAPS]
    axes.set(xscale="log", yscale="log", xlabel="k", ylabel="relative to the limit")
    for point, colour, marker in zip(points, COLOURS, MARKERS, strict=False):
        steps = point.all_steps
        ks = [_shown(Decimal(step.k)) for step in steps]
        distances = [_shown(farthest(problem, point, step)) for step in steps]
        gaps = [relative(problem, point, WIDE.subtract(*step.closed_form[::-1])) for step in steps if step.closed_form]
        name = f"δ = {brief(point.belief)}"
        axes.plot(ks, distances, color=colour, linestyle="-", marker=marker, markersize=3.5, label=name)
        axes.plot(ks, list(map(_shown, gaps)), color=colour, linestyle=":", linewidth=1.3)
        for k, step in zip(ks, steps, strict=True):
            if step.grid:
                most = relative(problem, point, max(end.copy_abs() for end in less_the_limit(point, step.grid)))
                axes.plot(k, _shown(most), color=colour, **_ON_A_GRID)
    axes.plot([], [], color=GREY, linestyle="-", label="distance to the limit, at most")
    axes.plot([], [], color=GREY, label="the same, from the grid alone", **_ON_A_GRID)
    axes.plot([], [], color=GREY, linestyle=":", linewidth=1.3, label="gap of the closed form's bounds")
    axes.grid(color="#DDDDDD", linewidth=0.6, linestyle="-")
    axes.legend(loc="lower left")


def _shown(size: Decimal) -> float:
    """What logarithmic axes cannot hold is left out."""
    return float(size) if _RANGE[0] < size < _RANGE[1] else np.nan


def draw_distances(axes: Axes, result: Convergence) -> None:
    """With evidence: bars that span the bounds, and lines of the fitted orders."""
    points = ([point for point in result.points if point.rivals] or list(result.points))[:_MOST_BELIEFS]
    axes.set(xscale="log", yscale="log", xlabel="k", ylabel="|discrete value − limit|")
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
