"""Alpha vectors, as pomdp-solve (.alpha) and SARSOP (.policy) write them.

With the states in the order θ0, θ1, done, the vector (v0, v1, 0) is worth δ·v0 + (1−δ)·v1, and the value is the most
that any vector is worth.
"""

import re
from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from itertools import pairwise
from typing import Any, NamedTuple
from xml.etree.ElementTree import ParseError

import numpy as np
from defusedxml import DefusedXmlException, ElementTree

from numeric.arrays import Floats
from numeric.errors import InputError
from verify.files.results.claims import document_results
from verify.files.results.columns import Choices
from verify.files.results.document import Account, Part, Row
from verify.files.results.entries import Column, Results
from verify.files.results.limits import MAX_ALPHA_VECTORS
from verify.files.results.numbers import decimal_marks, plain_column, rough
from verify.files.results.remarks import read_remarks

GRID = tuple(Fraction(step, 100) for step in range(101))
_POMDP_SOLVE_NOTE = "Stopping takes one of pomdp-solve's epochs, so a run of N epochs is judged with --horizon N−1."
_SARSOP_NOTES = (
    "SARSOP improves only the beliefs that it can reach from its start; elsewhere its vectors are a lower bound. "
    "Judge it at the start, with --at 0.5 unless the model starts elsewhere.",
    "SARSOP prints six significant digits, so a relative tolerance below about 1e-5 asks more than the file holds.",
)
_ACTIONS = Part("the vectors' actions", ("action", "actions", "decision"))
_DONE = Part("the entries for done", ("done",), reason="they are not 0, so the states may be in another order")
_BARE_AMPERSAND = re.compile(r"&(?!#?\w+;)")
_NEGLIGIBLE = 1e-9  # of the largest entry


class _Vector(NamedTuple):
    place: str
    action: str
    entries: list[str]


def pomdp_solve_results(text: str, at: Sequence[Fraction], choices: Choices) -> Results:
    rows = [Row(number, line.split()) for number, line in enumerate(text.splitlines(), 1) if line.strip()]
    lines = [row for row in rows if not row.cells[0].startswith("#")]
    for number, words in lines[::2]:
        if len(words) != 1 or not re.fullmatch("[0-9]{1,9}", words[0]):
            raise InputError(f"line {number}: expected the number of an action, found {' '.join(words)[:40]!r}")
    if len(lines) % 2:
        raise InputError(f"line {lines[-1][0]}: the file ends before this action's vector")
    pairs = zip(lines[::2], lines[1::2], strict=True)
    vectors = [_Vector(f"line {vector.number}", action.cells[0], vector.cells) for action, vector in pairs]
    comments = read_remarks((row for row in rows if row.cells[0].startswith("#")), "line", choices.vocabulary)
    notes = Results(account=Account(notes=(_POMDP_SOLVE_NOTE,)))
    return _envelope(vectors, at, choices) + document_results(comments, choices) + notes


def sarsop_results(text: str, at: Sequence[Fraction], choices: Choices) -> Results:
    # SARSOP writes the model's path as it is, whatever XML makes of it.
    text = _BARE_AMPERSAND.sub("&amp;", re.sub(r'\bmodel=".*?"(?=\s+[\w:]+=|\s*>)', "", text.lstrip(), count=1))
    try:
        root = ElementTree.fromstring(text)
    except (ParseError, DefusedXmlException) as error:
        raise InputError(f"not a readable SARSOP policy: {error}") from error
    vectors, declared = list[_Vector](), 0
    for element in root.iter():
        tag = element.tag.rpartition("}")[2]
        if tag in ("Vector", "SparseVector"):
            vectors.append(_sarsop_vector(element, f"vector {len(vectors) + 1}", tag == "SparseVector"))
        elif tag not in ("Policy", "AlphaVector", "Entry"):
            raise InputError(f"<{tag[:40]}> is no part of a SARSOP policy")
        elif (count := element.get("numVectors", "").strip()).isdecimal():
            declared += int(count[:18])
    if declared > len(vectors):
        raise InputError(f"the policy declares {declared:,} vectors, and has {len(vectors):,}")
    return _envelope(vectors, at, choices) + Results(account=Account(notes=_SARSOP_NOTES))


def _sarsop_vector(element: Any, place: str, is_sparse: bool) -> _Vector:
    if element.get("obsValue", "0").strip() != "0":
        raise InputError(f"{place}: the model has observed state variables; use `smoothpaste export`")
    entries = " ".join(element.itertext()).split()
    if is_sparse:
        states = entries[::2]
        if len(entries) % 2 or len(set(states)) < len(states) or not set(states) <= set("012"):
            raise InputError(f"{place}: expected each of the states 0, 1 and 2 at most once, with its entry")
        entries = list((dict.fromkeys("012", "0") | dict(zip(states, entries[1::2], strict=True))).values())
    return _Vector(place, element.get("action", "").strip(), entries)


def _envelope(vectors: list[_Vector], at: Sequence[Fraction], choices: Choices) -> Results:
    """The best vector at each belief, and its action. One that is best only between them is judged there."""
    entries = _entries(vectors)
    pairs, rounding = entries.values.reshape(-1, 2), entries.rounding.reshape(-1, 2)
    with_actions = not choices.ignores(_ACTIONS)

    def claims(beliefs: Floats, best: Sequence[int], slack: Floats) -> Results:
        places = [vectors[index].place for index in best]
        with np.errstate(all="ignore"):
            values = pairs[best, 0] * beliefs + pairs[best, 1] * (1 - beliefs)
        column = Column.of([*map(repr, values.tolist())], places)
        return Results(
            replace(Column.of([*map(repr, beliefs.tolist())], places), rounding=np.zeros(len(beliefs))),
            {"value": replace(column, rounding=slack, digits=min(entries.digits, 15))},
            {"decision": [vectors[index].action for index in best]} if with_actions else {},
            is_discrete=True,
        )

    beliefs, best, slack = np.array([float(belief) for belief in at or GRID]), [], []
    for weights in zip(beliefs, 1 - beliefs, strict=True):
        with np.errstate(all="ignore"):
            worth, doubt = (pairs * weights).sum(axis=1), rounding @ weights
        best.append(int(worth.argmax()))  # a NaN wins, and so fails
        slack.append((worth + doubt).max() - worth[best[-1]] if np.isfinite(worth[best[-1]]) else 0.0)
    results = claims(beliefs, best, np.array(slack))
    where = "the beliefs asked for" if at else "101 evenly spaced beliefs"
    if not at and (others := {index: middle for index, middle in _middles(pairs).items() if index not in best}):
        middles, rows = np.array(list(others.values())), list(others)
        doubt = rounding[rows, 0] * middles + rounding[rows, 1] * (1 - middles)
        results += claims(middles, rows, doubt)
        where += f", and at {len(rows):,} more where another vector is best"
    note = f"The best of {len(vectors):,} alpha vectors, read as (θ0, θ1, done), is judged at {where}."
    size = _NEGLIGIBLE * float(np.abs(pairs).max())
    done = [entry for vector in vectors for entry in vector.entries[2:] if not abs(rough(entry)) <= size]
    unread = (replace(_DONE, sample=done[0][:40]),) if done else ()
    return replace(results, account=Account(unread, () if with_actions else (_ACTIONS,), notes=(note,)))


def _middles(pairs: Floats) -> dict[int, float]:
    """For each vector that is best anywhere, the middle of the beliefs at which it is."""
    if not np.isfinite(pairs).all():
        return {}
    slopes, intercepts = (pairs[:, 0] / 2 - pairs[:, 1] / 2).tolist(), (pairs[:, 1] / 2).tolist()
    hull: list[tuple[int, float]] = []  # each with the belief from which it is best
    for index in np.lexsort((intercepts, slopes)).tolist():
        start = 0.0
        while hull:
            last, since = hull[-1]
            rise = slopes[index] - slopes[last]
            start = (intercepts[last] - intercepts[index]) / rise if rise else 0.0
            if start > since:
                break
            hull.pop()
        if start < 1:
            hull.append((index, max(start, 0.0)))
    return {index: (start + end) / 2 for (index, start), (_, end) in pairwise([*hull, (-1, 1.0)])}


def _entries(vectors: list[_Vector]) -> Column:
    if not vectors:
        raise InputError("no alpha vectors were found")
    if len(vectors) > MAX_ALPHA_VECTORS:
        raise InputError(f"there may be at most {MAX_ALPHA_VECTORS:,} alpha vectors")
    for place, _, entries in vectors:
        if len(entries) not in (2, 3) or len(entries) != len(vectors[0].entries):
            raise InputError(f"{place} has {len(entries)} entries; expected one for each of θ0, θ1 and done")
    cells = [entry for *_, entries in vectors for entry in entries[:2]]
    places = [place for place, *_ in vectors for _ in range(2)]
    return Column.of(plain_column(cells, decimal_marks(cells), places.__getitem__), places)
