"""How problems and results show themselves in a notebook."""

from collections.abc import Iterable, Sequence
from html import escape
from typing import Any

_MOST_ROWS = 40


class Result:
    """What a job returns. In a notebook it shows what its command prints."""

    def _repr_html_(self) -> str:
        html: str = _presenter().as_html(self)
        return html


class Drawable(Result):
    """A result that has a picture."""

    def plot(self, ax: Any = None) -> Any:
        """Draw on the Matplotlib axes `ax`, or on a new figure, and return the axes of the main panel."""
        return _presenter().plot(self, ax)


def _presenter() -> Any:
    """Solvers know nothing of views, so these plug in through the package's metadata, as pandas' plotting does."""
    from importlib.metadata import entry_points

    return entry_points(group="smoothpaste")["presenter"].load()


def html_table(caption: str, header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    """Every cell is escaped."""
    listed = list(rows)
    if not listed:
        return ""
    shown = listed if len(listed) <= _MOST_ROWS else [*listed[:_MOST_ROWS], [f"and {len(listed) - _MOST_ROWS:,} more"]]
    body = _row("th", header) + "".join(_row("td", row) for row in shown)
    # The classes keep MathJax from typesetting a name such as $x_1$.
    return f'<table class="tex2jax_ignore mathjax_ignore"><caption>{escape(caption)}</caption>{body}</table>'


def _row(tag: str, cells: Sequence[object]) -> str:
    return "<tr>" + "".join(f"<{tag}>{'' if c is None else escape(str(c))}</{tag}>" for c in cells) + "</tr>"
