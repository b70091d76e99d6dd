"""How problems and results show themselves in a notebook."""

from typing import Any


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
