"""Regret against the number of votes."""

from collections.abc import Mapping, Sequence

import numpy as np
from matplotlib.figure import Figure

from verify.report.pictures import COLOURS, DASHES, MARKERS

Points = Sequence[tuple[int, float, float]]

_NINETY_FIVE = 1.96


def draw_regret(figure: Figure, panels: Mapping[str, Mapping[str, Points]], quantity: str, logarithmic: bool) -> None:
    """Each policy has (votes, mean, standard error) points, and keeps its style from panel to panel."""
    policies = max((list(curves) for curves in panels.values()), key=len)
    row = figure.subplots(1, len(panels), sharey=True, squeeze=False)[0]
    handles = {}
    for axes, (title, curves) in zip(row, panels.items(), strict=True):
        for policy, points in curves.items():
            votes, means, errors = np.array(points).T
            style = policies.index(policy)
            handles[policy] = axes.errorbar(
                votes,
                means,
                _NINETY_FIVE * errors,
                color=COLOURS[style],
                linestyle=DASHES[style],
                marker=MARKERS[style],
                markersize=4,
                linewidth=1.3,
                capsize=2,
            )
        axes.set(title=title, xlabel="votes T", xscale="log", yscale="log" if logarithmic else "linear")
    row[0].set_ylabel(quantity)
    figure.legend([handles[policy] for policy in policies], policies, loc="outside upper center", ncols=len(policies))
