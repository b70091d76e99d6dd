"""The discrete problem's value and policy, beside the diffusion's."""

from collections import Counter
from collections.abc import Iterable, Sequence
from fractions import Fraction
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
_GREYS = ("#E8E8E8", "#999999", "#C0C0C0", "#707070")
_MOST_ROWS = 12
_CHARACTER = 0.017  # the width of one, in beliefs


def draw_solution(figure: Figure, solution: DiscreteSolution) -> None:
    values, policies = figure.subplots(2, sharex=True, height_ratios=[3, 1])
    problem, diffusion = solution.problem, _limit(solution.problem)
    # With a cost, never stopping is no way of stopping at once.
    sign, payoff = problem.value_sign, Payoff.of(problem.actions, None if problem.has_cost else Fraction(0))
    beliefs = np.union1d(np.linspace(0, 1, 801), [*payoff.kinks, *(region.end for region in solution.regions)])
    lower, upper = (sign * bound for bound in solution.bounds(beliefs))
    values.fill_between(beliefs, lower, upper, color=SHADE)
    values.plot(beliefs, (lower + upper) / 2, color=BLUE, linestyle="-", linewidth=2, label=f"k = {k_text(solution.k)}")
    if diffusion:
        values.plot(beliefs, sign * evaluate(diffusion, beliefs).value, color=RED, linestyle="--", label="diffusion")
    values.plot(beliefs, sign * payoff(beliefs), color="black", linestyle=":", linewidth=1.1, label="stopping at once")
    if problem.prior is not None:
        values.axvline(float(problem.prior), color=GREY, linestyle="-.", linewidth=0.8, label="prior")
    values.set(ylabel=problem.value_name)
    values.legend(loc="lower center", bbox_to_anchor=(0.5, 1), ncols=4)
    draw_policies(policies, [(solution.k, solution.regions)], diffusion)
    policies.set(xlabel=label(problem.belief_label, 60))


def draw_policies(axes: Axes, policies: Sequence[tuple[int, Sequence[Region]]], diffusion: Solution | None) -> None:
    """A strip for each k, and last the diffusion's. An action is named where it is taken, or else in the legend."""
    rows = [(f"k = {k_text(k)}", regions) for k, regions in policies[1 - _MOST_ROWS :]]
    rows += [("diffusion", _regions(diffusion))] if diffusion else []
    every = [region for _, regions in rows for region in regions]
    experiments = _by_width((region.experiment, region) for region in every)
    actions = _by_width((region.action, region) for region in every if not _has_room(region))
    runs = {
        name: _style(colour + "80", hatch) for name, colour, hatch in zip(experiments, COLOURS, _HATCHES, strict=False)
    }
    stops = {name: _style(grey, "") for name, grey in zip(actions, _GREYS, strict=False)}
    other = _style(SHADE, "||||")
    for row, (_, regions) in enumerate(rows):
        for region in regions:
            bar = row, region.end - region.start, 0.72, region.start
            if region.experiment is not None:
                axes.barh(*bar, **runs.get(region.experiment, other))
                continue
            axes.barh(*bar, **(stops.get(region.action or "") or _style("none", "")))
            if _has_room(region):
                middle = (region.start + region.end) / 2
                axes.text(middle, row, label(region.action or "", 14), ha="center", va="center", fontsize="small")
        axes.barh(row, 1, 0.72, 0, fill=False, edgecolor=GREY, linewidth=0.6, clip_on=False)
    axes.set(xlim=(0, 1), ylim=(len(rows) - 0.5, -0.5))
    axes.set(xlabel=label(diffusion.problem.belief_label, 60) if diffusion else "belief δ")
    axes.set_yticks(range(len(rows)), [name for name, _ in rows])
    axes.tick_params(axis="y", length=0)
    axes.spines["left"].set_visible(False)
    keys = [Patch(label=label(f"run {name}", 20), **runs[name]) for name in sorted(runs)]
    keys += [Patch(label="run another", **other)] if len(experiments) > len(runs) else []
    keys += [Patch(label=label(f"stop: {name}", 22), **stops[name]) for name in sorted(stops)]
    if keys:
        columns = len(keys) if sum(len(str(key.get_label())) + 6 for key in keys) < 70 else 3
        axes.legend(handles=keys, loc="lower center", bbox_to_anchor=(0.5, 1), ncols=columns, columnspacing=1.2)


def _by_width(named: Iterable[tuple[str | None, Region]]) -> list[str]:
    widths: Counter[str] = Counter()
    for name, region in named:
        if name is not None:
            widths[name] += round(1e9 * (region.end - region.start))
    return [name for name, _ in widths.most_common()]


def _has_room(region: Region) -> bool:
    return len(label(region.action or "", 14)) * _CHARACTER < region.end - region.start


def _style(colour: str, hatch: str) -> dict[str, Any]:
    return {"facecolor": colour, "hatch": hatch, "edgecolor": GREY, "linewidth": 0.4}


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
