"""The value V over the payoff G, with the continuation intervals."""

from itertools import pairwise

import numpy as np
from matplotlib.axes import Axes

from numeric.diffusion import Solution, evaluate
from numeric.model.actions import envelope
from verify.report.pictures import BLUE, GREY, SHADE, label

_MOST_MARKED = 8


def draw_value(axes: Axes, solution: Solution) -> None:
    ends = np.array([[float(each.lower), float(each.upper)] for each in solution.intervals]).reshape(-1, 2)
    kinks = [float(edge) for edge in envelope(solution.problem.actions).edges]
    beliefs = np.union1d(np.linspace(0, 1, 801), [*ends.ravel(), *kinks])
    curve = evaluate(solution, beliefs)
    axes.plot(beliefs, curve.value, color=BLUE, linestyle="-", linewidth=2, label="value V")
    axes.plot(beliefs, curve.payoff, color="black", linestyle="--", linewidth=1.1, label="payoff G")
    if len(ends):
        spans = [(lower, upper - lower) for lower, upper in ends]
        axes.broken_barh(spans, (0, 1), transform=axes.get_xaxis_transform(), color=SHADE, label="continue", zorder=0)
    if 0 < len(ends) <= _MOST_MARKED:
        thresholds = ends[(ends > 0) & (ends < 1)]
        values = evaluate(solution, thresholds).value
        axes.plot(thresholds, values, "o", color=BLUE, markerfacecolor="white", markersize=5, label="threshold")
    top, bottom = curve.value.max(), curve.payoff.min()
    if bottom < 0:
        axes.axhline(0, color=GREY, linestyle="-", linewidth=0.6)
    if bottom < -top < 0:
        # A deep loss would flatten the part of the picture that matters.
        axes.set_ylim(-top / 2, 1.06 * top)
    if 0 < len(ends) <= _MOST_MARKED:
        _name_actions(axes, solution)
    axes.set(xlim=(0, 1), xlabel="belief δ", ylabel="expected payoff")
    axes.legend(loc="lower center", bbox_to_anchor=(0.5, 1), ncols=4, columnspacing=1.2)


def _name_actions(axes: Axes, solution: Solution) -> None:
    """Each stopping region gets its action's name, at the bottom unless the curve is in the way."""
    edges: list[tuple[float, str | None]] = [(0.0, None)]
    for each in solution.intervals:
        edges += [(float(each.lower), each.lower_action), (float(each.upper), each.upper_action)]
    for (start, before), (end, after) in list(pairwise([*edges, (1.0, None)]))[::2]:
        if name := before or after:
            text, middle = label(name, 16), min(max((start + end) / 2, 0.015), 0.985)
            rotation = 0 if len(text) * 0.016 < end - start else 90
            height = np.interp(evaluate(solution, [middle]).value[0], axes.get_ylim(), (0, 1))
            is_low = height < (0.4 if rotation else 0.15)
            axes.text(
                middle,
                0.98 if is_low else 0.02,
                text,
                transform=axes.get_xaxis_transform(),
                ha="center",
                va="top" if is_low else "bottom",
                rotation=rotation,
                color=GREY,
                fontsize="small",
            )
