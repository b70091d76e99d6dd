"""Rows outside a table: titles, comments and closing lines. Most say nothing, but "threshold = 0.3" is a claim."""

import re
from collections.abc import Iterable
from dataclasses import replace

from verify.files.results.document import Account, Document, Part, Row, Series, Table
from verify.files.results.names import CHOICES, PARAMETERS, Vocabulary, is_bookkeeping, squeezed

DATE = r"\d{4}[-/.]\d\d?[-/.]\d\d?|\d\d?([-/.])\d\d?\1\d{2,4}"
CLOCK = r"\d\d?:\d\d(?::\d\d(?:[.,]\d+)?)?(?: ?[AP]M|Z|[-+]\d\d:?\d\d)?"
STAMP = re.compile(rf"(?:{DATE})(?:[T ]{CLOCK})?|{CLOCK}|\d+ days?, {CLOCK}")
GAP = re.compile(r"\.\.\.|…|⋮")

_LEFT_OUT = re.compile(
    rf"^[. ]*(?:{GAP.pattern})[. …⋮]*$|\b\d+ more (?:rows?|variables?)|(?:rows?|columns?) omitted|omitted \d"
)
_NUMBER = r"[-+−]?(?:\d+(?:[.,/]\d+|\.)?|\.\d+)(?:[eE][-+]?\d+)?%?"
_NUMBERS = re.compile(rf"(?<![\w.])(?:{_NUMBER})(?:(?:[,;]? +|[,;]? and )(?:{_NUMBER}))*(?!\w)")
_SAYS_NOTHING = re.compile(
    rf"{STAMP.pattern}|\bv\d+(?:\.\d+)+|\b\d+(?:\.\d+){{2,}}|\b\d+ ?[x×] ?\d+\b|\bvalue iteration\b"
    rf"|(?<![\w.]){_NUMBER} ?(?:[mµn]?s|secs?|seconds?|minutes?|min|rows|points|nodes|beliefs|iterations|[kmg]i?b)\b"
    rf"|\b(?:grid|mesh|beliefs)\W+(?:from )?{_NUMBER} to {_NUMBER}",
    re.IGNORECASE,
)
_LEAD = re.compile(r"(?:\s*(?:=|:|≈|->|\bis\b|\bare\b|\bat\b))*[\s\[({]*$")
_AT_A_BELIEF = re.compile(rf"(\w+) ?[(\[] ?({_NUMBER}) ?[)\]] ?(?:=|:|≈) ?({_NUMBER})")
_IN_WORDS = re.compile(r"\W*([^\W\d][\w ]{0,40}?)\s*[:=\t]\s*([^\W\d][\w-]*)\W*")
_TOO_COMMON = {"from", "to", "left", "right", "low", "high", "lo", "hi"}
_LONGEST_READ = 2_000


def read_remarks(rows: Iterable[Row], unit: str, vocabulary: Vocabulary) -> Document:
    stated: list[Series] = []
    unread, silent = [], []
    for row in rows:
        part = part_of(row, unit)
        found, reason = _statements(row, part, vocabulary)
        stated += found
        if reason:
            unread.append(replace(part, reason=reason))
        elif not found and re.search(r"\w", part.sample):
            silent.append(part)
    return Document((Table(stated, loose=True, by_position=False),), Account(tuple(unread), silent=tuple(silent)))


def part_of(row: Row, unit: str) -> Part:
    sample = " ".join(filter(None, row.cells))[:40]
    return Part(f"{unit} {row.number} ({sample!r})", (f"{unit} {row.number}",), sample)


def says_nothing(text: str, vocabulary: Vocabulary) -> bool:
    """Whether a note in a cell has neither a decision nor a number but whole ones, dates and versions."""
    words = {squeezed(text), *re.findall(r"\w+", text.casefold())}
    return not _has_a_fraction(_SAYS_NOTHING.sub(" ", text)) and not any(map(str.isalpha, words & vocabulary.words))


def _statements(row: Row, part: Part, vocabulary: Vocabulary) -> tuple[list[Series], str]:
    """What the row states under a known name, and why the rest of it cannot be passed over, if it cannot."""

    def stated(name: str, cells: list[str]) -> Series:
        named = replace(part, names=(*part.names, name))
        return Series(name, cells, [part.names[0]] * len(cells), f"{name!r} in {part.names[0]}", named)

    filled = list(filter(None, row.cells))
    text = " ".join(filled)
    if len(text) > _LONGEST_READ:
        return [], "it is too long for a remark"
    if _LEFT_OUT.search(text):
        return [], "the printout leaves rows or columns out there"
    if len(filled) > 1 and all(STAMP.fullmatch(cell) for cell in filled):
        return [], "it holds dates or times, as a row of numbers does once it is formatted so"
    if (words := _IN_WORDS.fullmatch("\t".join(filled) if len(filled) == 2 == len(row.cells) else text)) and (
        vocabulary.field_of(words[1]) in CHOICES or (vocabulary.field_of(words[1]) and words[2].lower() == "none")
    ):
        return [stated(words[1], [words[2]])], ""
    found = []
    text = _SAYS_NOTHING.sub(" | ", text)
    for name, belief, number in _AT_A_BELIEF.findall(text):
        if vocabulary.field_of(name) not in ("value", "loss"):
            return [], "it has a number that could be a result"
        found += [stated("belief", [belief]), stated(name, [number])]
    text, start, reason = _AT_A_BELIEF.sub(" | ", text), 0, ""
    for run in _NUMBERS.finditer(text):
        before, numbers, start = text[start : run.start()], re.findall(_NUMBER, run[0]), run.end()
        name = _name_at_the_end(before, vocabulary)
        field = vocabulary.field_of(name)
        is_plain = bool(re.search(r"[=:≈]\W*$", before)) or name in filled or _has_a_fraction(run[0])
        if field and (is_plain or field in PARAMETERS):
            found.append(stated(name, [number.removesuffix(".") for number in numbers]))
        elif not name and (_has_a_fraction(run[0]) or (len(numbers) > 1 and not re.search(r"[^\W\d]", text))):
            reason = "it has a number that could be a result"
    return found, reason


def _name_at_the_end(text: str, vocabulary: Vocabulary) -> str:
    """The longest known name that the text ends with, or nothing."""
    words = re.findall(r"[^\s#%!,;=:]+", _LEAD.sub("", text[-100:]))[-4:]
    for start in range(len(words)):
        name = " ".join(words[start:])
        if (vocabulary.field_of(name) and squeezed(name) not in _TOO_COMMON) or is_bookkeeping(name):
            return name.lstrip("|( ")
    return ""


def _has_a_fraction(text: str) -> bool:
    return bool(re.search(r"[.]\d|\d[,/]\d|\d[eE]-\d|\d%", text))
