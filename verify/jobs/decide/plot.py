"""The path of the observations, with the bounds at which it stops."""

from functools import cache
from typing import TYPE_CHECKING, Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from numeric.model.likelihood import Likelihood
from numeric.model.problem import CONTINUE
from verify.jobs.decide.work import Decision
from verify.report.pictures import BLUE, GREEN, GREY, RED, SHADE, label

if TYPE_CHECKING:
    from numeric.policies import Advice

_MOST_MARKERS = 60
_COLOURS = (GREEN, RED)


def draw_decision(figure: Figure, result: Decision) -> None:
    """A test with a table is drawn in totals, in which its bounds on the ratio are lines too."""
    axes, test = figure.subplots(), result.test
    likelihood, names = Likelihood(test.theta0, test.theta1), [label(name) for name in test.hypotheses]
    step = cache(lambda x: float(likelihood.log_ratio({x: 1})))
    used, end = result.observations[: result.n], max(result.n, result.next_look or 0, *test.rows, 1)
    _path(axes, np.cumsum([0, *map(float if test.rows else step, used)]), result.decision != CONTINUE)
    for side, (bound, name, colour) in enumerate(zip((test.low, test.high), names, _COLOURS, strict=True)):
        style: dict[str, Any] = {"color": colour, "linestyle": ("--", "-.")[side], "label": f"accept {name}"}
        if bound is not None and not test.rows:
            axes.axhline(float(bound), **style)
        elif bound is not None and np.isfinite(slope := step(1) - step(0)):
            axes.plot([0, end], (float(bound) - step(0) * np.array([0, end])) / slope, **style)
        is_smaller = test.is_rising == (side == 0)
        totals = {n: row.at_most if is_smaller else row.at_least for n, row in test.rows.items()}
        if marks := {n: total for n, total in totals.items() if total is not None}:
            text = f"accept {name} at or {'below' if is_smaller else 'above'}"
            size = 8 if len(marks) <= _MOST_MARKERS else 2
            axes.plot(list(marks), list(marks.values()), "v" if is_smaller else "^", color=colour, ms=size, label=text)
    if test.last_n and test.last_n <= 3 * end:
        axes.axvline(test.last_n, color=GREY, linestyle=":", linewidth=1, label="last look")
    axes.set(ylabel="total" if test.rows else f"log likelihood ratio,\n{names[1]} to {names[0]}")
    _legend(axes)


def draw_advice(figure: Figure, advice: "Advice") -> None:
    axes = figure.subplots()
    _path(axes, advice.beliefs[: advice.n + 1], advice.decision != CONTINUE)
    for region in advice.regions:
        if region.experiment is not None:
            axes.axhspan(region.start, region.end, facecolor=SHADE, edgecolor="white", zorder=0)
        if region.end - region.start > 0.035:
            text = (
                label(region.action or "", 18) if region.experiment is None else f"run {label(region.experiment, 14)}"
            )
            place = 1.01, (region.start + region.end) / 2
            axes.text(*place, text, transform=axes.get_yaxis_transform(), va="center", fontsize="small")
    axes.set(ylim=(0, 1), ylabel=label(advice.problem.belief_label, 44))
    axes.fill([], [], color=SHADE, label="the policy continues")
    _legend(axes)


def _path(axes: Axes, heights: Any, stops: bool) -> None:
    n = len(heights) - 1
    axes.plot(heights, "-", color=BLUE, marker="." if n <= _MOST_MARKERS else None, label="observed")
    if stops and np.isfinite(heights[-1]):
        axes.plot(n, heights[-1], "o", color="black", label=f"stop at {n:,}", clip_on=False)
    axes.set(xlabel="observations")
    axes.xaxis.set_major_locator(MaxNLocator("auto", integer=True, steps=[1, 2, 5, 10]))


def _legend(axes: Axes) -> None:
    axes.legend(loc="lower center", bbox_to_anchor=(0.5, 1), ncols=3, columnspacing=1.2)
