"""The value V over the payoff G, or the same as losses, with the continuation intervals."""

from itertools import pairwise
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from numeric.diffusion import Solution, evaluate
from numeric.model.actions import envelope
from verify.report.pictures import BLUE, GREY, SHADE, label

_MOST_MARKED = 8
_LETTER = 0.085  # inches, in the small font


def draw_value(axes: Axes, solution: Solution) -> None:
    problem, sign = solution.problem, solution.problem.value_sign
    names = ("expected loss", "loss of stopping now") if problem.in_losses else ("value V", "payoff G")
    ends = np.array([[float(each.lower), float(each.upper)] for each in solution.intervals]).reshape(-1, 2)
    kinks = [float(edge) for edge in envelope(problem.actions).edges]
    beliefs = np.union1d(np.linspace(0, 1, 801), [*ends.ravel(), *kinks])
    curve = evaluate(solution, beliefs)
    axes.plot(beliefs, sign * curve.value, color=BLUE, linestyle="-", linewidth=2, label=names[0])
    axes.plot(beliefs, sign * curve.payoff, color="black", linestyle="--", linewidth=1.1, label=names[1])
    if len(ends):
        spans = [(lower, upper - lower) for lower, upper in ends]
        axes.broken_barh(spans, (0, 1), transform=axes.get_xaxis_transform(), color=SHADE, label="continue", zorder=0)
    if 0 < len(ends) <= _MOST_MARKED:
        thresholds = ends[(ends > 0) & (ends < 1)]
        values = sign * evaluate(solution, thresholds).value
        axes.plot(thresholds, values, "o", color=BLUE, markerfacecolor="white", markersize=5, label="threshold")
    top, base, bottom = curve.value.max(), min(curve.value.min(), 0), curve.payoff.min()
    if bottom < 0 < top:
        axes.axhline(0, color=GREY, linestyle="-", linewidth=0.6)
    if 0 < (height := top - base) < (base - bottom) / 2:
        # A deep loss would flatten the part of the picture that matters.
        axes.set_ylim(*sorted([sign * (base - height / 2), sign * (top + 0.06 * height)]))
    if 0 < len(ends) <= _MOST_MARKED:
        _name_actions(axes, solution)
    measure = f"expected {'loss' if sign < 0 else 'payoff'}{', in the diffusion limit' * bool(problem.rate)}"
    axes.set(xlim=(0, 1), xlabel=label(problem.belief_label, 70), ylabel=measure)
    axes.legend(loc="upper center", bbox_to_anchor=(0.5, -0.14), ncols=4, columnspacing=1.2)


def _name_actions(axes: Axes, solution: Solution) -> None:
    """Each stopping region gets its action's name, inside it if there is room, and else above with a pointer."""
    edges: list[tuple[float, str | None]] = [(0.0, None)]
    for each in solution.intervals:
        edges += [(float(each.lower), each.lower_action), (float(each.upper), each.upper_action)]
    inches = axes.get_position().width * axes.figure.bbox.width / axes.figure.dpi
    style: dict[str, Any] = {"color": GREY, "fontsize": "small"}
    strip, right = axes.get_xaxis_transform(), -1.0
    for (start, before), (end, after) in list(pairwise([*edges, (1.0, None)]))[::2]:
        if not (name := before or after):
            continue
        text, middle = label(f"action {name}" if name.isdigit() else name, 16), (start + end) / 2
        width = (len(text) + 1) * _LETTER / inches
        if width < end - start:
            axes.text(middle, 1.01, text, transform=strip, ha="center", va="bottom", **style)
            continue
        left = max(min(middle - width / 2, 1 - width), right, 0)
        right = left + width
        pointer = {"arrowstyle": "->", "color": GREY, "linewidth": 0.7, "shrinkA": 0, "shrinkB": 0}
        pointer["relpos"] = (min(max((middle - left) / width, 0), 1), 0)
        axes.annotate(
            text, (middle, 1), (left + width / 2, 1.07), xycoords=strip, ha="center", va="bottom",
            arrowprops=pointer, annotation_clip=False, **style,
        )  # fmt: skip
