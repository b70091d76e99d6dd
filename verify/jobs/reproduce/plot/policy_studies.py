"""Pictures of Tables 2 and 3 and of Figures 5 and 6."""

from collections.abc import Mapping, Sequence

import numpy as np
from matplotlib.figure import Figure

from numeric.arrays import Floats
from verify.report.pictures import COLOURS, DASHES, GREY, MARKERS


def draw_gaps(
    figure: Figure,
    *,
    ks: Sequence[int],
    means: Mapping[str, Mapping[str, Sequence[tuple[float, bool]]]],
    paper: Mapping[str, Sequence[float]],
) -> None:
    """A panel for each policy. A mean comes with False if it is only a bound."""
    panels = figure.subplots(1, len(means), sharey=True, squeeze=False)[0]
    for axes, (name, readings) in zip(panels, means.items(), strict=True):
        axes.plot(ks, paper[name], "*-", color="black", markersize=10, linewidth=1, label="the paper")
        for (reading, pairs), colour, dashes, marker in zip(readings.items(), COLOURS, DASHES, "osDP", strict=False):
            values, known = (np.array(column) for column in zip(*pairs, strict=True))
            axes.plot(ks, values, color=colour, linestyle=dashes, marker=marker, markevery=list(known), label=reading)
            axes.plot(np.array(ks)[~known], values[~known], "v", color=colour, markerfacecolor="white", markersize=8)
        axes.set(xscale="log", yscale="log", xlabel="k", title=f"policy {name}")
    panels[0].set_ylabel("mean optimality gap (%)")
    figure.legend(*panels[0].get_legend_handles_labels(), loc="outside lower center", ncols=5)


def draw_times(
    figure: Figure, *, ours: Mapping[str, Mapping[int, float]], paper: Mapping[str, Mapping[int, float]]
) -> None:
    panels = figure.subplots(1, 2, sharey=True, sharex=True)
    for axes, times, title in zip(panels, (paper, ours), ("the paper, on its machine", "here"), strict=True):
        for (name, seconds), marker in zip(times.items(), MARKERS, strict=False):
            axes.plot(list(seconds), list(seconds.values()), marker=marker, label=name)
        axes.set(yscale="log", xlabel="products n", title=title, xticks=list(next(iter(paper.values()))))
    panels[0].set_ylabel("seconds")
    figure.legend(*panels[1].get_legend_handles_labels(), loc="outside lower center", ncols=4)


def draw_errors(figure: Figure, *, samples: Mapping[str, Mapping[str, Floats]], paper: Mapping[str, float]) -> None:
    """For each policy, a histogram of its relative errors under each reading."""
    for axes, (name, readings) in zip(figure.subplots(1, len(samples)), samples.items(), strict=True):
        bins = np.histogram_bin_edges(np.concatenate(list(readings.values())), 24).tolist()
        for (reading, errors), colour, dashes in zip(readings.items(), COLOURS, DASHES, strict=False):
            axes.hist(errors, bins, histtype="step", color=colour, linestyle=dashes, linewidth=1.7, label=reading)
        axes.axvline(paper[name], color=GREY, linestyle=":", label="the paper's mean")
        axes.set(title=name, xlabel="relative error (%)", ylabel="instances")
        axes.locator_params(axis="x", nbins=5)
    figure.legend(*axes.get_legend_handles_labels(), loc="outside lower center", ncols=3)


def draw_budgets(
    figure: Figure,
    *,
    panels: Mapping[str, Mapping[str, tuple[Floats, Floats]]],
    paper: Sequence[tuple[int, float]],
) -> None:
    """Curves with their standard errors, for budgets from 1 up. The paper's two minima go in the first panel."""
    row = figure.subplots(1, len(panels))
    for axes, (title, curves) in zip(row, panels.items(), strict=True):
        for (name, (means, errors)), colour, dashes in zip(curves.items(), COLOURS, DASHES, strict=False):
            budgets = np.arange(1, len(means) + 1)
            axes.plot(budgets, means, color=colour, linestyle=dashes, label=name)
            axes.fill_between(budgets, means - 2 * errors, means + 2 * errors, color=colour, alpha=0.15, linewidth=0)
        if axes is row[0]:
            axes.plot(*zip(*paper, strict=True), "*", color="black", markersize=10, label="the paper's minima")
        axes.set(title=title, xlabel="votes T", ylabel="value of optimal stopping (%)", ylim=(0, None))
        axes.legend(loc="upper center", bbox_to_anchor=(0.5, -0.17), ncols=2)
