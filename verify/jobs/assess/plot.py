"""Where a test stops, its operating characteristic, its mean length, and the distribution of its length."""

import math

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from numeric.arrays import Floats, Indices
from numeric.sequential import OperatingPoint, stopping_edges
from verify.jobs.assess.work import Assessment
from verify.report.pictures import BLUE, COLOURS, DASHES, GREEN, GREY, RED, SHADE, label

_MOST_MARKED = 40


def draw_assessment(figure: Figure, found: Assessment) -> None:
    (edges, chances), (spread, length) = figure.subplots(2, 2)
    points, so_far = found.points, found.observed.n if found.observed else 0
    shown = [points[round(k)] for k in np.linspace(0, len(points) - 1, min(len(points), 5))]
    last = _last_length(shown, room=(found.test.last_n or math.inf) - so_far)
    looks, theta0, theta1 = stopping_edges(found.test, so_far + last)
    _draw_spread(spread, found, shown, looks - so_far, last)
    _draw_edges(edges, found, looks, theta0, theta1)
    _draw_curves(chances, length, found)


def _last_length(shown: list[OperatingPoint], room: float) -> int:
    """Where nearly all runs have stopped, or the cap if that is not much later."""
    ends = []
    for point in shown:
        ns, by = point.stopped
        ends.append(ns[np.searchsorted(by.sum(axis=0), 0.99 * by[:, -1].sum())])
    return int(room if room <= 2 * max(ends) else max(*ends, 2))


def _draw_edges(axes: Axes, found: Assessment, ns: Indices, theta0: Floats, theta1: Floats) -> None:
    test, run = found.test, found.observed
    is_sparse = len(ns) <= _MOST_MARKED
    is_theta1_above = test.is_rising or not test.is_count
    for edge, name, colour, other in zip((theta0, theta1), test.hypotheses, (BLUE, RED), (0, 1), strict=True):
        if np.isfinite(edge).any():
            is_upper = bool(other) == is_theta1_above
            marks = {"marker": "^" if is_upper else "v", "markersize": 5, "linestyle": "none"}
            style = marks if is_sparse else {"drawstyle": "steps-mid", "linestyle": DASHES[other]}
            axes.plot(
                ns,
                edge,
                color=colour,
                label=f"accept {label(name)}, here or {'above' if is_upper else 'below'}",
                **style,
            )
    if run:
        axes.plot(run.n, float(run.total if test.is_count else run.log_ratio), "o", color="black", label="now")
    if test.is_count:
        axes.yaxis.set_major_locator(MaxNLocator(integer=True))
    else:
        axes.axhline(0, color=GREY, linewidth=0.6, linestyle="-")
    bottom, top = axes.get_ylim()
    bottom, top = min(bottom, 0), top + (top - bottom) / 3
    # Where a look has no edge, the test goes on as far as the observations can reach.
    below, above = (theta0, theta1) if is_theta1_above else (theta1, theta0)
    greatest = ns * (test.theta0.outcomes - 1) if test.is_count and test.theta0.outcomes else top
    below = np.where(np.isnan(below), 0 if test.is_count else bottom, below)
    above = np.where(np.isnan(above), greatest, above)
    goes_on = ns != test.last_n
    band = ns[goes_on], below[goes_on], above[goes_on]
    if is_sparse:
        axes.vlines(*band, color=SHADE, linewidth=4, linestyle="-", zorder=0, label="continue")
    else:
        axes.fill_between(*band, color=SHADE, step="mid", linewidth=0, label="continue")
    axes.set(ylim=(bottom, top), xlim=(0, None), xlabel="observations n", title="Where it stops")
    axes.set_ylabel("total of the observations" if test.is_count else "log of the likelihood ratio")
    axes.legend(loc="upper left")


def _draw_spread(axes: Axes, found: Assessment, shown: list[OperatingPoint], looks: Indices, last: int) -> None:
    test = found.test
    names = dict(zip((test.theta0, test.theta1), test.hypotheses, strict=True))
    for point, colour, dashes in zip(shown, COLOURS, DASHES, strict=False):
        ns, by = point.stopped
        name = names.get(point.truth) or str(point.truth).removeprefix(point.truth.kind).strip("()")
        # Looks that were taken together share their mass, or they would seem to decide nothing.
        lengths = np.union1d(ns, looks[looks > ns[0]])
        decided = np.interp(lengths, ns, by.sum(axis=0))
        axes.step(
            [0, *lengths, max(last, lengths[-1])],
            [0, *decided, decided[-1]],
            where="post",
            color=colour,
            linestyle=dashes,
            label=f"if {label(name, 32)}",
        )
    axes.set(
        xlim=(0, 1.02 * last), ylim=(0, 1.02), ylabel="chance of a decision by then", title="Distribution of the length"
    )
    axes.set_xlabel("further observations" if found.observed else "observations n")
    axes.legend(loc="best")


def _draw_curves(chances: Axes, length: Axes, found: Assessment) -> None:
    test = found.test
    places, points = zip(*found.curve, strict=True)
    names = [
        *(f"accept {label(name)}" for name in test.hypotheses),
        "no decision" if test.last_n else "never stop",
        "proved",
    ]
    for column, (name, colour, dashes) in enumerate(
        zip(names, (BLUE, RED, GREEN, BLUE), (*DASHES[:3], "-"), strict=True)
    ):
        axes = length if column == 3 else chances
        lower, upper = np.array(
            [[float(each.totals[column].lower), float(each.totals[column].upper)] for each in points]
        ).T
        if column < 3 and upper.max() < 1e-3:
            continue
        is_known = np.isfinite(upper) & (upper <= 1.2 * lower + 0.02)
        middle = np.where(is_known, (lower + upper) / 2, np.nan)
        axes.plot(places, middle, color=colour, linestyle=dashes, marker=".", label=name)
        is_loose = ~is_known & np.isfinite(upper)
        axes.vlines(
            np.array(places)[is_loose], lower[is_loose], upper[is_loose], color=colour, linestyle="-", alpha=0.4
        )
    top = max(length.get_ylim()[1], 1)
    if all(each.diffusion for each in points):
        for axes, values in (
            (
                chances,
                [
                    each.diffusion.accept_theta0 if test.high is None else each.diffusion.accept_theta1
                    for each in points
                ],
            ),
            (length, [each.diffusion.expected_n for each in points]),
        ):
            axes.plot(places, values, color=GREY, linestyle=":", linewidth=1.3, label="Wald's approximation")
    if endless := [place for place, each in found.curve if each.expected_n.lower == math.inf]:
        length.axvspan(min(endless), max(endless), color=SHADE, linewidth=0, label="infinite")
    ends = [float(law.parameters[test.varied]) for law in (test.theta0, test.theta1)] if test.varied else [0, 1]
    for axes in (chances, length):
        for end in ends:
            axes.axvline(end, color=GREY, linewidth=0.6, linestyle="-", zorder=0)
        axes.secondary_xaxis("top").set_xticks(ends, [label(name, 18) for name in test.hypotheses])
        axes.set_xlabel(
            f"the true {test.varied}" if test.varied else "the truth, on the line through the two hypotheses"
        )
        axes.xaxis.set_major_locator(MaxNLocator(5, steps=[1, 2, 5, 10]))
    chances.legend(loc="center right")
    length.legend(loc="best")
    length.set_xlim(chances.get_xlim())
    chances.set(ylim=(-0.02, 1.02), ylabel="chance", title="Operating characteristic")
    length.set(ylim=(0, 1.1 * top), ylabel="observations", title=f"Mean {'further ' if found.observed else ''}length")
