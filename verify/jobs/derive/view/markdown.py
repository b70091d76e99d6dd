"""The blocks of a derivation as Markdown, with the mathematics between $$ lines."""

import re
from collections.abc import Sequence

from verify.report.document import Block, Folded, Heading, Math, Outcome, Table, Text


def as_markdown(blocks: Sequence[Block]) -> str:
    return "\n\n".join(filter(None, map(_block, blocks))) + "\n"


def _block(block: Block) -> str:
    match block:
        case Outcome(verdict, reason):
            return f"**{verdict.upper()}**: {_escaped(reason)}"
        case Heading(text, level):
            return f"{'#' * level} {_escaped(text)}"
        case Text(text):
            return _escaped(text)
        case Math(latex, _):
            return f"$$\n{latex}\n$$"
        case Table(header, rows):
            lines = [map(_escaped, header), ["---"] * len(header), *(map(_escaped, row) for row in rows)]
            return "\n".join(f"| {' | '.join(cells)} |" for cells in lines)
        case Folded(summary, inner, in_place):
            return as_markdown([Text(summary) if in_place else Heading(summary, 2), *inner]).rstrip()
    return ""


def _escaped(text: str) -> str:
    # A step's number must not start a list, which the formula after it would end.
    return re.sub(r"^(\d+)\.", r"\1\\.", re.sub(r"([\\*_|$]|<(?=\w))", r"\\\1", text))
