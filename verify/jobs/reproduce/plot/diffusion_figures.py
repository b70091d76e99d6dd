"""The paper's pictures of the diffusion problem."""

from collections.abc import Mapping, Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from numeric.arrays import Floats
from numeric.diffusion import Solution
from numeric.model.actions import Action
from verify.jobs.solve.plot import draw_value
from verify.report.pictures import GREY


def draw_two_actions(figure: Figure, solution: Solution) -> None:
    axes = figure.subplots()
    _draw_actions(axes, solution.problem.actions)
    draw_value(axes, solution)
    axes.set_ylim(bottom=0)


def draw_pairs(figure: Figure, beliefs: Floats, pairs: Mapping[str, Sequence[float]], solution: Solution) -> None:
    left, right = figure.subplots(1, 2, sharey=True)
    for name, values in pairs.items():
        left.plot(beliefs, values, label=name, linewidth=1.4)
    left.set(xlim=(0, 1), xlabel="belief δ", ylabel="value of the pair")
    left.legend(loc="lower center", bbox_to_anchor=(0.5, 1), ncols=3)
    draw_value(right, solution)
    right.legend(loc="lower center", bbox_to_anchor=(0.5, 1), ncols=2)


def draw_shots(
    figure: Figure, beliefs: Floats, shots: Mapping[float, Sequence[float]], actions: Sequence[Action], touch: float
) -> None:
    axes = figure.subplots()
    _draw_actions(axes, actions, "payoffs")
    for start, heights in shots.items():
        beyond = beliefs >= start
        (line,) = axes.plot(beliefs[beyond], np.array(heights)[beyond], label=f"from {start}")
        axes.plot(start, _payoff(actions[0], start), "o", color=line.get_color(), markersize=5)
    axes.plot(touch, _payoff(actions[1], touch), "D", color="black", markerfacecolor="white", label="touches")
    axes.set(xlim=(0, 1), ylim=(0, 6), xlabel="belief δ", ylabel="expected payoff")
    axes.legend(loc="lower center", bbox_to_anchor=(0.5, 1), ncols=5, columnspacing=1.2)


def _draw_actions(axes: Axes, actions: Sequence[Action], name: str | None = None) -> None:
    for place, action in enumerate(actions):
        ends = [_payoff(action, 0), _payoff(action, 1)]
        axes.plot([0, 1], ends, color=GREY, linestyle="-", linewidth=0.7, label=None if place else name)


def _payoff(action: Action, belief: float) -> float:
    return float(action.intercept) + float(action.slope) * belief
