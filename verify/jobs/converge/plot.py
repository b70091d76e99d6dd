"""The distance to the limit against k, on log axes."""

import numpy as np
from matplotlib.axes import Axes

from numeric.model.rational import brief
from verify.jobs.converge.work.converge import Convergence, ConvergencePoint
from verify.report.pictures import COLOURS, DASHES, GREY, MARKERS

_MOST_BELIEFS = len(MARKERS)


def draw_distances(axes: Axes, result: Convergence) -> None:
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
