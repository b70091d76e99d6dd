"""A policy's value beside the optimum, and the loss between them."""

import numpy as np
from matplotlib.figure import Figure

from numeric.policies import PolicyValue
from verify.report.pictures import BLUE, GREY, RED, SHADE, label

_BELIEFS = 301


def draw_policy(figure: Figure, result: PolicyValue) -> None:
    top, bottom = figure.subplots(2, sharex=True)
    problem, sign = result.optimum.problem, result.optimum.problem.value_sign
    beliefs = np.linspace(0, 1, _BELIEFS)
    values, errors = result.values(beliefs.tolist())
    lower, upper = result.optimum.bounds(beliefs)
    top.plot(beliefs, sign * (lower + upper) / 2, "--", color=RED, label="optimum")
    top.plot(beliefs, sign * values, "-", color=BLUE, label=result.policy)
    top.set(ylabel=problem.value_name, xlim=(0, 1))
    bottom.plot(beliefs, (lower + upper) / 2 - values, "-", color=BLUE, label="excess" if problem.in_losses else "loss")
    bottom.plot(beliefs, upper - values + errors, ":", color=GREY, linewidth=1, label="± its error")
    bottom.plot(beliefs, lower - values - errors, ":", color=GREY, linewidth=1)
    difference = "expected loss − optimum" if problem.in_losses else "optimum − value"
    bottom.set(xlabel=label(problem.belief_label, 60), ylabel=difference)
    for region in result.regions:
        if region.experiment is not None:
            for axes in (top, bottom):
                axes.axvspan(region.start, region.end, facecolor=SHADE, edgecolor="white", zorder=0)
    top.fill([], [], color=SHADE, label="the policy continues")
    for axes in (top, bottom):
        axes.legend(loc="lower center", bbox_to_anchor=(0.5, 1), ncols=3)
