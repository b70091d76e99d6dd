"""Blocks as one HTML page that needs nothing else: no script, no font and no request."""

import base64
import platform
import re
import shlex
from collections.abc import Sequence
from dataclasses import replace
from importlib.metadata import version

import jinja2
from latex2mathml.converter import convert
from markupsafe import Markup

from verify.report.document import Block, Folded, Heading, Outcome, Picture, Table, Text
from verify.report.text import visible

_LIBRARIES = ("smoothpaste", "sympy", "mpmath", "python-flint", "numpy", "scipy")
_PHONE_INCHES = 4.8
_MOST_ROWS = 100


def page(blocks: Sequence[Block], *, title: str, arguments: Sequence[str], seed: int | None) -> str:
    """The verdict comes first, and the page ends with what it takes to make it again."""
    outcome = next((block for block in reversed(blocks) if isinstance(block, Outcome)), None)
    body = [block for block in blocks if block is not outcome]
    if body and isinstance(body[0], Heading) and title in ("", body[0].text):
        title, body = body[0].text, body[1:]
    return _template("page.html").render(
        title=title or "smoothpaste",
        outcome=outcome,
        blocks=body,
        versions=", ".join(
            [*(f"{name} {version(name)}" for name in _LIBRARIES), f"Python {platform.python_version()}"]
        ),
        seed=seed,
        command=shlex.join(["smoothpaste", *arguments]),
    )


def fragment(blocks: Sequence[Block]) -> str:
    """The blocks for a notebook's cell: long tables are cut short, and pictures are left to `plot`."""
    return _template("fragment.html").render(blocks=_abridged(blocks))


def _abridged(blocks: Sequence[Block]) -> list[Block]:
    shown: list[Block] = []
    for block in blocks:
        if isinstance(block, Table) and len(block.rows) > _MOST_ROWS:
            rest = Text(f"and {len(block.rows) - _MOST_ROWS:,} more")
            shown += [replace(block, rows=block.rows[:_MOST_ROWS]), rest]
        elif isinstance(block, Folded):
            shown.append(replace(block, blocks=_abridged(block.blocks)))
        elif not isinstance(block, Picture):
            shown.append(block)
    return shown


def _template(name: str) -> jinja2.Template:
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("verify.report", "."),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters.update(
        visible=visible, sentence=_sentence, kind=_kind, mathml=_mathml, image=_image, phone_image=_phone_image
    )
    return environment.get_template(name)


def _kind(block: Block) -> str:
    return type(block).__name__


def _sentence(reason: str) -> str:
    # Only a plain word is capitalised: Σ is not σ, and K is not k.
    start = reason[0].upper() if re.match(r"(a|[a-z]{2,}) ", reason) else reason[:1]
    return f"{start}{reason[1:].removesuffix('.')}."


def _mathml(latex: str) -> Markup:
    return Markup(convert(latex, display="block"))


def _image(picture: Picture) -> str:
    from verify.report.pictures import render

    return "data:image/svg+xml;base64," + base64.b64encode(render([picture], "svg")).decode()


def _phone_image(picture: Picture) -> str:
    """Drawn again, narrower, so that its lettering stays legible when it is fitted to a small screen."""
    width, height = picture.size
    return _image(replace(picture, size=(min(width, max(_PHONE_INCHES, 0.7 * width)), height)))
