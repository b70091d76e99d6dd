"""The blocks of a derivation as a LaTeX document in ASCII, which needs only the packages of a basic installation."""

import re
from collections.abc import Sequence
from itertools import groupby
from operator import itemgetter

from symbolic.algebra.printing import name_latex
from verify.report.document import Block, Folded, Heading, Math, Outcome, Table, Text

_PREAMBLE = r"""\documentclass{article}
\usepackage[margin=2.5cm]{geometry}
\usepackage{amsmath,amssymb,graphicx,longtable}
\setlength{\parindent}{0pt}
\setlength{\parskip}{1ex}
\sloppy
% A displayed formula, shrunk if it is wider than the line.
\newcommand{\formula}[1]{\[\sbox0{$\displaystyle #1$}%
  \ifdim\wd0>\linewidth\resizebox{\linewidth}{!}{\usebox0}\else\usebox0\fi\]}
\begin{document}"""

_LONGEST_CELL = 50
_PLAIN = {
    **{mark: rf"\{mark}" for mark in "#$%&_{}"},
    "\\": r"\textbackslash{}",
    "^": r"\^{}",
    "~": r"\~{}",
    "ô": r"\^o",
    "–": "--",
    "`": "'",
    '"': "''",
}
_SYMBOL = r"[^\x00-\x7fô–]|[<>|]"
_SPECIAL = re.compile(f"((?:{_SYMBOL})+)|{'|'.join(map(re.escape, _PLAIN))}")
# A word is mathematics if it has a symbol, or is one letter other than the article, or is a term such as f(x).
_MATH_WORD = re.compile(rf"(?!.*\w-\w)(?:.*(?:{_SYMBOL}|[=+]).*|\(?[b-zB-Z]\)?|[A-Za-z]\(.*|rV)")
_OPERATORS = set("=+−<>≤≥")
_PUNCTUATED = re.compile(r"(.+?)([.,:;](?: |$)|$)")


def as_latex(blocks: Sequence[Block]) -> str:
    return f"{_PREAMBLE}\n\n{_body(blocks)}\n\n\\end{{document}}\n"


def _body(blocks: Sequence[Block]) -> str:
    # A blank line before a display would leave an empty line on the page.
    return "\n\n".join(filter(None, map(_block, blocks))).replace("\n\n\\formula", "\n\\formula")


def _block(block: Block) -> str:
    match block:
        case Outcome(verdict, reason):
            return rf"\bigskip\textbf{{{verdict.upper()}}}: {_escaped(reason)}"
        case Heading(text, level):
            return rf"\{'sub' * (level - 1)}section*{{{_escaped(text)}}}"
        case Text(text):
            return _escaped(text)
        case Math(latex, _):
            return rf"\formula{{{latex}}}"
        case Table(header, rows):
            first, *lines = (" & ".join(map(_escaped, row)) + r" \\" for row in (header, *rows))
            start = rf"\begin{{longtable}}{{{''.join(map(_column, zip(header, *rows, strict=True)))}}}"
            return "\n".join([start, first, r"\hline\endhead", *lines, r"\end{longtable}"])
        case Folded(summary, inner, in_place):
            return _body([Text(summary) if in_place else Heading(summary, 2), *inner])
    return ""


def _column(cells: Sequence[str]) -> str:
    """A column of sentences is wrapped. No table has more than two."""
    return r"p{0.3\linewidth}" if max(map(len, cells)) > _LONGEST_CELL else "l"


def _escaped(text: str) -> str:
    """Prose, with each run of mathematical words in math mode."""
    words = text.split(" ")
    marked = [
        (word, _is_math(word, before, after))
        for before, word, after in zip(["", *words], words, [*words[1:], ""], strict=False)
    ]
    runs = ((is_math, " ".join(word for word, _ in run)) for is_math, run in groupby(marked, key=itemgetter(1)))
    return " ".join(_PUNCTUATED.sub(_formula, run) if is_math else _plain(run) for is_math, run in runs)


def _is_math(word: str, before: str, after: str) -> bool:
    core = word.rstrip(".,:;")
    in_formula = before in _OPERATORS or (after in _OPERATORS and core == word)
    return bool(_MATH_WORD.fullmatch(core) or (in_formula and not re.search("[a-z]{2}", core)))


def _formula(match: re.Match[str]) -> str:
    return f"${name_latex(match[1])}${match[2]}"


def _plain(text: str) -> str:
    return _SPECIAL.sub(lambda match: f"${name_latex(match[1])}$" if match[1] else _PLAIN[match[0]], text)
