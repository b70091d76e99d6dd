"""The error against the belief, with the tolerance drawn in."""

import numpy as np
from matplotlib.axes import Axes

from verify.jobs.check.work.findings import FAILED, PASSED, UNDECIDED, FieldResult
from verify.report.pictures import BLUE, GREY, ORANGE, RED, SHADE

_MOST_MARKERS = 1_500
_OFF_THE_SCALE = 1e12
_STYLES = {PASSED: ("passes", "o", BLUE), UNDECIDED: ("undecided", "^", ORANGE), FAILED: ("fails", "x", RED)}


def draw_errors(axes: Axes, field: FieldResult, axis: str = "belief δ") -> None:
    """The scale is linear across the tolerance and logarithmic beyond it, so that both sizes and signs show."""
    errors = field.errors
    assert errors is not None
    order = np.argsort(errors.beliefs, kind="stable")
    sizes = errors.size[np.isfinite(errors.size) & (errors.size > 0)]
    # Where the reference is 0, the error is shown against the largest entry.
    size = np.where(errors.size > 0, errors.size, sizes.max() if len(sizes) else 1.0)[order]
    beliefs, states = errors.beliefs[order], errors.states[order]
    with np.errstate(all="ignore"):
        error, allowed = errors.error[order] / size, errors.allowed[order] / size
    error[np.abs(error) > _OFF_THE_SCALE] = np.inf
    allowed = np.minimum(allowed, _OFF_THE_SCALE)
    banded = _thinned(np.flatnonzero(np.isfinite(allowed) & (allowed > 0)), -allowed)
    typical = max(float(np.median(allowed[banded])), 1e-200) if len(banded) else 1e-16
    linear = 10.0 ** round(float(np.log10(typical)))
    axes.set_yscale("symlog", linthresh=linear)
    span = (0.0, 1.0) if axis.startswith("belief") else (beliefs.min(), beliefs.max())
    width = span[1] - span[0] or 1.0
    if len(banded) > 12:
        axes.fill_between(
            beliefs[banded],
            -allowed[banded],
            allowed[banded],
            facecolor=SHADE,
            edgecolor=GREY,
            lw=0.8,
            label="tolerance",
        )
    else:
        axes.bar(
            beliefs[banded],
            2 * allowed[banded],
            0.025 * width,
            -allowed[banded],
            color=SHADE,
            edgecolor=GREY,
            lw=0.8,
            label="tolerance",
        )
    for state, (name, marker, colour) in _STYLES.items():
        shown = _thinned(np.flatnonzero((states == state) & np.isfinite(error)), np.abs(error))
        if len(shown):
            axes.plot(
                beliefs[shown],
                error[shown],
                marker=marker,
                ms=3 + (len(error) < 30) * 3 + (marker != "o"),
                ls="",
                color=colour,
                label=name,
            )
    lost = _thinned(np.flatnonzero((states == FAILED) & ~np.isfinite(error)), beliefs)
    if len(lost):
        frame = axes.get_xaxis_transform()
        axes.plot(
            beliefs[lost], np.full(len(lost), 0.97), "v", color=RED, transform=frame, label="fails: off the scale"
        )
    bottom, top = axes.get_ylim()
    axes.set_ylim(min(bottom, -12 * linear), max(top, 12 * linear))
    axes.yaxis.get_major_locator().set_params(numticks=9)  # type: ignore[call-arg]
    axes.set(
        xlim=(span[0] - 0.02 * width, span[1] + 0.02 * width), xlabel=axis, ylabel=f"relative error of {field.name}"
    )
    axes.legend(loc="lower center", bbox_to_anchor=(0.5, 1), ncols=4, columnspacing=1, handletextpad=0.3)


def _thinned(rows: np.ndarray, weight: np.ndarray) -> np.ndarray:
    """At most so many rows: the weightiest of each run of neighbours, so that no outlier is lost."""
    if len(rows) <= _MOST_MARKERS:
        return rows
    return np.array([run[weight[run].argmax()] for run in np.array_split(rows, _MOST_MARKERS)])
