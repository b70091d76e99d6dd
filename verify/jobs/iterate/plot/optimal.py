"""The discrete problem's value and policy, beside the diffusion's."""

from collections import Counter
from collections.abc import Sequence
from itertools import pairwise
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Patch

from numeric.diffusion import Solution, evaluate, solve
from numeric.discrete import DiscreteSolution, Payoff, Region, stopping_regions
from numeric.errors import Undecided
from numeric.model.problem import Problem
from verify.report.bounds import k_text
from verify.report.pictures import BLUE, COLOURS, GREY, RED, SHADE, label

_HATCHES = ("", "////", "....", "\\\\\\\\", "xxx", "---")
_MOST_ROWS = 12
_CHARACTER = 0.017  # the width of one, in beliefs


def draw_solution(figure: Figure, solution: DiscreteSolution) -> None:
    values, policies = figure.subplots(2, sharex=True, height_ratios=[3, 1])
    problem, diffusion = solution.problem, _limit(solution.problem)
    sign, payoff = problem.value_sign, Payoff.of(problem.actions, problem.never_value(solution.k))
    beliefs = np.union1d(np.linspace(0, 1, 801), [*payoff.kinks, *(region.end for region in solution.regions)])
    lower, upper = (sign * bound for bound in solution.bounds(beliefs))
    values.fill_between(beliefs, lower, upper, color=SHADE)
    values.plot(beliefs, (lower + upper) / 2, color=BLUE, linestyle="-", linewidth=2, label=f"k = {k_text(solution.k)}")
    if diffusion:
        values.plot(beliefs, sign * evaluate(diffusion, beliefs).value, color=RED, linestyle="--", label="diffusion")
    stopping = "stopping at once" if problem.has_cost or problem.in_losses else "max(G, 0)"
    values.plot(beliefs, sign * payoff(beliefs), color="black", linestyle=":", linewidth=1.1, label=stopping)
    if problem.prior is not None:
        values.axvline(float(problem.prior), color=GREY, linestyle="-.", linewidth=0.8, label="prior")
    values.set(ylabel=problem.value_name)
    values.legend(loc="lower center", bbox_to_anchor=(0.5, 1), ncols=4)
    draw_policies(policies, [(solution.k, solution.regions)], diffusion)
    policies.set(xlabel=label(problem.belief_label, 60))


def draw_policies(axes: Axes, policies: Sequence[tuple[int, Sequence[Region]]], diffusion: Solution | None) -> None:
    """A strip for each k, and last the diffusion's. Stopping is white, with the action's name where it fits."""
    rows = [(f"k = {k_text(k)}", regions) for k, regions in policies[1 - _MOST_ROWS :]]
    rows += [("diffusion", _regions(diffusion))] if diffusion else []
    widths: Counter[str] = Counter()
    for _, regions in rows:
        for region in regions:
            if region.experiment is not None:
                widths[region.experiment] += round(1e9 * (region.end - region.start))
    styles: dict[str, dict[str, Any]] = {
        name: {"facecolor": colour + "80", "hatch": hatch, "edgecolor": GREY, "linewidth": 0}
        for (name, _), colour, hatch in zip(widths.most_common(), COLOURS, _HATCHES, strict=False)
    }
    other: dict[str, Any] = {"facecolor": "#CCCCCC", "hatch": "||||", "edgecolor": GREY, "linewidth": 0}
    for row, (_, regions) in enumerate(rows):
        for region in regions:
            width = region.end - region.start
            if region.experiment is not None:
                axes.barh(row, width, 0.72, region.start, **styles.get(region.experiment, other))
            elif len(name := label(region.action or "", 14)) * _CHARACTER < width:
                axes.text(region.start + width / 2, row, name, ha="center", va="center", fontsize="small")
        axes.barh(row, 1, 0.72, 0, fill=False, edgecolor=GREY, linewidth=0.6)
    axes.set(xlim=(0, 1), ylim=(len(rows) - 0.5, -0.5))
    axes.set(xlabel=label(diffusion.problem.belief_label, 60) if diffusion else "belief δ")
    axes.set_yticks(range(len(rows)), [name for name, _ in rows])
    axes.tick_params(axis="y", length=0)
    axes.spines["left"].set_visible(False)
    keys = [Patch(label=label(name, 16), **styles[name]) for name in sorted(styles)]
    keys += [Patch(label="others", **other)] if len(widths) > len(styles) else []
    if keys:
        columns = len(keys) if sum(len(str(key.get_label())) + 6 for key in keys) < 64 else 3
        axes.legend(
            handles=keys,
            title="experiment",
            loc="lower center",
            bbox_to_anchor=(0.5, 1),
            ncols=columns,
            columnspacing=1.2,
        )


def _limit(problem: Problem) -> Solution | None:
    """There is none where costs differ and are discounted."""
    if problem.r and not problem.equal_costs:
        return None
    try:
        return solve(problem, digits=12)
    except Undecided:
        return None


def _regions(diffusion: Solution) -> list[Region]:
    payoff = Payoff.of(diffusion.problem.actions, diffusion.problem.never_value())
    best = diffusion.experiments[0] if diffusion.experiments else "in the limit"
    spans = [(float(each.lower), float(each.upper)) for each in diffusion.intervals]
    stops = pairwise([(0.0, 0.0), *spans, (1.0, 1.0)])
    return [
        *(Region(*span, experiment=best) for span in spans),
        *(region for (_, low), (high, _) in stops for region in stopping_regions(payoff, low, high)),
    ]
