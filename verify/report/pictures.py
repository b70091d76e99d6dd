"""Pictures as PNG, SVG or PDF, all in one style. Lines differ in their dashes as well as in colour."""

import io
import warnings
from collections.abc import Sequence
from typing import Any, cast

import matplotlib
import numpy as np
from cycler import cycler
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from numeric.errors import InputError
from verify.report.document import Picture
from verify.report.text import visible

# Okabe and Ito's colours, which stay apart under colour blindness.
BLUE, RED, GREEN, PURPLE, ORANGE, SKY = COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9")
GREY, SHADE = "#555555", "#DCE9F4"
DASHES = ("-", "--", "-.", ":", (0, (5, 1, 1, 1, 1, 1)), (0, (8, 3)))
MARKERS = ("o", "s", "^", "D", "v", "P")

_STYLE: dict[Any, Any] = {
    "axes.prop_cycle": cycler(color=COLOURS) + cycler(linestyle=DASHES),
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.titlesize": "medium",
    "font.size": 11,
    "legend.fontsize": 10,
    "legend.frameon": False,
    "lines.linewidth": 1.7,
    "svg.hashsalt": "smoothpaste",
    "text.usetex": False,
}
_NO_DATE: dict[str, dict[str, Any]] = {"png": {}, "svg": {"Date": None}, "pdf": {"CreationDate": None}}


def label(name: str, most: int = 24) -> str:
    """A user's name as plain text: no mathematics, no line break, and not hidden from a legend by a leading `_`."""
    text = visible(name)
    text = (text if len(text) <= most else f"{text[: most - 1]}…").replace("$", r"\$")
    return f" {text}" if text.startswith("_") else text


def render(pictures: Sequence[Picture], kind: str) -> bytes:
    """The pictures one below the other, as one image."""
    widths, heights = zip(*(picture.size for picture in pictures), strict=True)
    image = io.BytesIO()
    with matplotlib.rc_context(_STYLE), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing from")
        figure = Figure(figsize=(max(widths), sum(heights)), layout="constrained")
        parts: Any = [figure] if len(pictures) == 1 else figure.subfigures(len(pictures), height_ratios=heights)
        for picture, part in zip(pictures, parts, strict=True):
            picture.draw(part)
        figure.savefig(image, format=kind, dpi=130, metadata=_NO_DATE[kind])
    return image.getvalue()


def draw_on(picture: Picture, axes: Axes | None) -> Axes:
    """Draw on the user's axes, or on a new figure of pyplot's. Returns the first panel."""
    with matplotlib.rc_context(_STYLE):
        if axes is None:
            from matplotlib import pyplot

            figure = pyplot.figure(figsize=picture.size, layout="constrained")
            picture.draw(figure)
            return figure.axes[0]
        picture.draw(cast("Figure", _PlaceOf(axes)))
    return axes


class _PlaceOf:
    """Stands in for an empty figure. The user's axes become the first panel, and any others share their place."""

    def __init__(self, axes: Axes) -> None:
        self._axes = axes

    def subplots(
        self, nrows: int = 1, ncols: int = 1, *, sharex: bool = False, sharey: bool = False, **ratios: Any
    ) -> Any:
        first = self._axes
        if not first.has_data():
            first.set_prop_cycle(_STYLE["axes.prop_cycle"])
        if nrows * ncols == 1:
            return first
        place = first.get_subplotspec()
        if place is None:
            raise InputError("ax: this picture has several panels, so it needs axes from subplots()")
        grid = place.subgridspec(nrows, ncols, **ratios)
        first.set_subplotspec(grid[0])
        shared = {"sharex": first if sharex else None, "sharey": first if sharey else None}
        others = [first.figure.add_subplot(grid[index], **shared) for index in range(1, nrows * ncols)]
        return np.array([first, *others], dtype=object).reshape(nrows, ncols).squeeze()

    def legend(self, *args: Any, **options: Any) -> Any:
        return self._axes.legend(*args, **(options | {"loc": "best", "ncols": 1}))

    def __getattr__(self, name: str) -> Any:
        return getattr(self._axes.figure, name)
