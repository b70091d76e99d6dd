"""Find the observations among a sheet's rows. Every other row and column is accounted for, or the file is refused."""

import re
from collections import Counter
from itertools import pairwise, zip_longest

from numeric.errors import InputError
from verify.files.observations.outcomes import NUMBER, Entries, Words
from verify.files.observations.rows import COMMENT, too_many
from verify.files.results.document import Row, Sheet
from verify.files.results.limits import MAX_ROWS
from verify.files.results.names import squeezed, unbracketed
from verify.files.results.numbers import plain
from verify.files.results.remarks import STAMP
from verify.files.text import Note
from verify.report.text import listed

_OUTCOME = {*["outcome", "outcomes", "result", "results", "value", "values", "response", "measurement"]}
_MAY_BE_OUTCOME = {*["observation", "observations", "obs", "observed", "data", "sample", "x", "y"]}
_EXPERIMENT = {*["experiment", "experiments", "displayset"]}
_LABEL = re.compile(r"(?:patient|subject|user|item|unit|row|run|trial|game|sample)?id|index|date|datetime|timestamp")
_COUNTER = re.compile(r"|unnamed\d*|i|k|t|no|nr|number|row|step|trial|run|game|round|day|time|patient|subject|item")
_SUMMARY = re.compile(r"(?:grand )?(?:total|sum|mean|average|count|source|notes?)\b|n ?=", re.IGNORECASE)
_RULE = re.compile(r"[-=:+_─━ ]{3,}|")
_TOP = 50  # rows among which the header must be


def entries_of(sheet: Sheet, words: Words, column: str | None, note: Note) -> Entries:
    unit, rows = sheet.unit, sheet.rows
    if sheet.headed and rows:
        header, body = rows[0].cells, rows[1:]
    else:
        if _lies_on_its_side(rows):
            turned = zip_longest(*(row.cells for row in rows), fillvalue="")
            unit, rows = "cell", [Row(number, list(cells)) for number, cells in enumerate(turned, 1) if any(cells)]
        header, body = _header_and_body(rows, unit, words, column, note)
    if len(body) == 1 and len(list(filter(None, header))) < 2 and not sheet.headed and not _is_a_step(body[0], words):
        unit, header, body = f"{unit} {body[0].number}, cell", header[:1], _one_a_row(body[0], words)
    if len(body) > MAX_ROWS:
        raise too_many()
    if not body:
        if unit != "observation":  # an empty list is meant, and an empty file may be a failed export
            note("there are no observations")
        return Entries([], [], str, str)
    columns = _columns(header, body, unit, sheet.aligned)
    experiment, outcome = _roles(columns, words, column, note)
    cells, named = columns[outcome][1], f", column {_label(columns, outcome)}" * (len(columns) > 1)
    if words.are_measured and not header and cells[0] == "0" and cells[1:] and all("." in x for x in cells[1:_TOP]):
        note(f"the 0 in {unit} {body[0].number} is read as an observation; remove it if pandas wrote it as a header")

    def line(row: int) -> str:
        return f"{unit} {body[row].number}"

    experiments = [""] * len(body) if experiment is None else columns[experiment][1]
    return Entries(cells, experiments, lambda row: f"{line(row)}{named}", line)


def _name(cell: str) -> str:
    return squeezed(unbracketed(cell))


def _is_known(cell: str) -> bool:
    return _name(cell) in _OUTCOME | _MAY_BE_OUTCOME | _EXPERIMENT


def _filled(row: Row) -> list[str]:
    return [cell for cell in row.cells[:_TOP] if cell]


def _width(row: Row) -> int:
    return next((place for place in range(len(row.cells), 0, -1) if row.cells[place - 1]), 0)


def _lies_on_its_side(rows: list[Row]) -> bool:
    """Whether each row is a name and then its values."""
    if not 1 <= len(rows) <= 3 or any(_is_known(cell) for row in rows for cell in row.cells[1:_TOP]):
        return False
    starts = [_name(row.cells[0]) for row in rows]
    known = [start in _OUTCOME | _EXPERIMENT | _MAY_BE_OUTCOME - {"y"} for start in starts]
    has_names = all(
        is_known or start == "n" or (start and _COUNTER.fullmatch(start))
        for start, is_known in zip(starts, known, strict=True)
    )
    return any(known) and has_names and _width(rows[0]) > (1 if rows[1:] else 2)


def _is_a_step(row: Row, words: Words) -> bool:
    return _width(row) == 2 and row.cells[0].casefold() in words.experiments and not words.kinds(row.cells[0])


def _one_a_row(row: Row, words: Words) -> list[Row]:
    cells = row.cells[: _width(row)]
    if len(cells) == 1 and words.are_binary and re.fullmatch("[01]+|[HT]+|[TF]+|[SF]+|[WL]+|[YN]+", cells[0]):
        cells = list(cells[0])
    start = next(place for place, cell in enumerate(cells) if cell)
    return [Row(number, [cell]) for number, cell in enumerate(cells[start:], start + 1)]


def _header_and_body(
    rows: list[Row], unit: str, words: Words, column: str | None, note: Note
) -> tuple[list[str], list[Row]]:
    comments = [row for row in rows if row.cells[0][:1] in "#%/-=:+_─━" and _is_a_remark(row)]
    left_out = {row.number for row in comments}
    rows = [row for row in rows if row.number not in left_out] if comments else rows
    start = _start(rows, words, column)
    if start == len(rows) > 0 and not any(map(_is_known, rows[-1].cells)):
        start = min(len(rows) - 1, 1)  # most likely to be refused, but with the cause
    place = next((at for at in reversed(range(start)) if _may_head(rows[at], rows[start : start + _TOP], words)), None)
    titles, header, body = (
        (rows[:start], None, rows[start:]) if place is None else (rows[:place], rows[place], rows[place + 1 :])
    )
    if body and not (header and any(map(_is_known, header.cells))):
        if suspect := _lost_observation(titles, header, body[0], words):
            raise InputError(f"{_shown(suspect, unit)} is no observation, and no likely title; correct or remove it")
        if header and len(_filled(header)) == 1 and _filled(header) != ["0"]:
            note(f"{_shown(header, unit)} is read as a header")
    if body and not header and (above := [row for row in comments if row.number < body[0].number]):
        names = _uncommented(above[-1])  # as NumPy writes a header
        if any(map(_is_known, names)) and len(names) == _width(body[0]):
            header = Row(above[-1].number, names)
            comments.remove(above[-1])
    if header and not all(map(words.kinds, _filled(header))):
        left_out |= {row.number for row in body if row.cells == header.cells}
        body = [row for row in body if row.number not in left_out]
    while len(body) > 1 and _is_a_closing_remark(body[-1], words):
        titles.append(body.pop())
    if skipped := sorted(row for row in titles + comments if re.search(r"\w", "".join(row.cells))):
        note(f"skipped as titles or comments: {listed([_shown(row, unit) for row in skipped], 4)}")
    if len(body) > 1 and len(_filled(body[0])) == 1 and (gap := _first_gap([*filter(None, [header]), *body], left_out)):
        note(f"{unit} {gap} is empty, and is not counted as an observation")
    return header.cells[: _width(header)] if header else [], body


def _shown(row: Row, unit: str) -> str:
    return f"{unit} {row.number} ({' '.join(_filled(row))[:40]!r})"


def _first_gap(rows: list[Row], left_out: set[int]) -> int | None:
    """In a single column, an empty cell is an empty line."""
    gaps = (first.number + 1 for first, second in pairwise(rows) if second.number > first.number + 1)
    return next((number for number in gaps if number not in left_out), None)


def _is_a_remark(row: Row) -> bool:
    return bool(COMMENT.match(row.cells[0])) or all(map(_RULE.fullmatch, row.cells))


def _uncommented(row: Row) -> list[str]:
    first = COMMENT.sub("", row.cells[0], count=1)
    return [*filter(None, [first]), *row.cells[1:]]


def _start(rows: list[Row], words: Words, column: str | None) -> int:
    """The place of the first row of data."""

    def kinds(row: Row) -> set[str]:
        return {kind for cell in _filled(row) for kind in words.kinds(cell)}

    top = rows[:_TOP]
    widths = Counter(_width(row) for row in top if kinds(row))
    usual = max(widths, key=lambda width: (widths[width], width), default=0)
    for place, (row, following) in enumerate(zip_longest(top, top[1:])):
        filled = _filled(row)
        if any(_is_known(cell) or cell == column for cell in filled) and all(map(words.may_be_a_name, filled)):
            is_last = not following or not any(map(_is_known, following.cells)) or kinds(following)
            if (
                not all(map(words.kinds, filled))
                and is_last
                and (_width(row) == usual or not following or kinds(following))
            ):
                return place + 1
        if words.kinds(filled[0]):
            break
    for place, row in enumerate(top):
        filled, later = _filled(row), {kind for other in top[place + 1 :] for kind in kinds(other)}
        if all(words.kinds(cell) for cell in filled) or (_width(row) == usual and kinds(row)):
            # "success" may head a column of ones and zeros, and pandas heads a nameless one with 0.
            is_apart = bool(later) and not kinds(row) & later
            is_header = is_apart and (filled == ["0"] or all(map(words.may_be_a_name, filled)))
            return place + (is_header or row.cells == ["", "0"])
    return len(rows)


def _may_head(row: Row, body: list[Row], words: Words) -> bool:
    """A header is as wide as its rows, but R and pandas leave the row numbers without a name."""
    if _filled(row) != ["0"] and any(NUMBER in words.kinds(cell) for cell in _filled(row)):
        return False
    if not body or (len(body) == 1 and _width(row) == 1):
        return True
    width = max(map(_width, body))
    if len(row.cells) == len(body[0].cells):
        return _width(row) >= width
    return _width(row) >= width or (_width(row) == width - 1 and _rises([each.cells[0] for each in body], by_one=False))


def _lost_observation(titles: list[Row], header: Row | None, data: Row, words: Words) -> Row | None:
    """A damaged first observation must pass neither for a title nor for an unknown header."""
    above = header or (titles[-1] if titles else None)
    if above is None or above.number + 1 != data.number:
        return None
    filled = _filled(above)
    if header is None:
        return above if len(above.cells) == len(data.cells) and any(map(words.kinds, filled)) else None
    rival = _filled(titles[-1]) if titles and titles[-1].number + 1 == header.number else []
    if len(rival) == len(filled) and " " not in "".join(rival):
        return header
    if len(filled) > 1 or words.kinds(filled[0]) or not words.resemble(filled[0]):
        return None
    return header if not filled[0][1:].isalpha() or NUMBER not in words.kinds(_filled(data)[0]) else None


def _is_a_closing_remark(row: Row, words: Words) -> bool:
    filled = _filled(row)
    if words.kinds(filled[0]) or filled[0].casefold() in words.experiments or not filled[0][0].isalpha():
        return False
    is_prose = len(" ".join(filled).split()) > 2 and (len(filled) == 1 or not any(map(words.kinds, filled)))
    return bool(_SUMMARY.match(" ".join(filled))) or (is_prose and (len(filled) == 1 or len(filled) > 3))


Columns = list[tuple[str, list[str]]]


def _columns(header: list[str], body: list[Row], unit: str, aligned: bool) -> Columns:
    widths = Counter(map(_width, body))
    width = max(len(header), widths.most_common(1)[0][0])
    if header and width == len(header) + 1 and _rises([row.cells[0] for row in body], by_one=False):
        header = ["", *header]
    width = len(header) or width
    for row in body if max(widths) > width or (min(widths) < width and not aligned) else ():
        if _width(row) > width or (_width(row) < width and not aligned):
            advice = "" if header else "; write one observation a row, or all on one line"
            raise InputError(f"{_shown(row, unit)} has {_width(row)} cells, not {width}{advice}")
    names = header or [""] * width
    return [(name, [row.cells[at] if at < len(row.cells) else "" for row in body]) for at, name in enumerate(names)]


def _roles(columns: Columns, words: Words, chosen: str | None, note: Note) -> tuple[int | None, int]:
    """The places of the experiment's column, if there is one, and of the outcome's."""
    names = [_name(name) for name, _ in columns]
    rest = [place for place, (_, cells) in enumerate(columns) if any(cells)] or [0]
    named = [place for place in rest if names[place] in _EXPERIMENT]
    if not named and len(rest) > 1:
        named = [place for place in rest if {cell.casefold() for cell in columns[place][1]} <= words.experiments][:1]
    if len(named) > 1:
        raise InputError(f"the columns {_listing(columns, named)} could each say which experiment was run")
    experiment = named[0] if named else None
    rest = [
        place for place in range(len(columns)) if (place in rest or names[place] in _OUTCOME) and place != experiment
    ]
    if chosen is not None:
        return experiment, _chosen(columns, chosen)
    labels = [place for place in rest if len(rest) > 1 and _only_labels_rows(names[place], columns[place][1], place)]
    rest = [place for place in rest if place not in labels] or labels[-1:]
    found = (
        [place for place in rest if names[place] in _OUTCOME]
        or [place for place in rest if names[place] in _MAY_BE_OUTCOME]
        or [place for place in rest if _may_be_data(columns[place][1], words)]
        or rest
    )
    rivals = sorted({*found, *(place for place in rest if _may_be_data(columns[place][1], words))})
    if not rivals:
        raise InputError("there is no column of outcomes beside that of the experiments")
    if len(rivals) > 1:
        run = "" if any(names) else ", or write them one a row, or all on one line"
        example = columns[found[-1]][0] if re.fullmatch(r"\w+", columns[found[-1]][0]) else found[-1] + 1
        raise InputError(
            f"the columns {_listing(columns, rivals)} could each hold the observations; choose one, as in "
            f"--column {example}{run}"
        )
    if any(names) and _numbers_the_rows(names[found[0]], columns[found[0]][1], found[0]):
        raise InputError(
            f"there are no observations beside the column {_label(columns, found[0])}, which seems to number the rows; "
            f"if it does hold them, say --column {found[0] + 1}"
        )
    if unread := [place for place in rest if place != found[0]]:
        note(f"not read: the column{'s' * (len(unread) > 1)} {_listing(columns, unread)}")
    for place in labels:
        if place != found[0] and len(cells := columns[place][1]) > 2 and _falls(cells):
            note(f"the column {_label(columns, place)} falls, but the rows are taken in order from the top")
    return experiment, found[0]


def _chosen(columns: Columns, chosen: str) -> int:
    chosen = re.sub(r"^(?:outcome|observation)=", "", chosen)  # as `check` takes it
    places = [place for place, (name, _) in enumerate(columns) if name == chosen and name]
    places = places or [place for place, (name, _) in enumerate(columns) if squeezed(name) == squeezed(chosen) != ""]
    places = places or [place for place in range(len(columns)) if chosen == str(place + 1)]
    if len(places) != 1:
        every = _listing(columns, list(range(len(columns))))
        raise InputError(f"--column: {chosen[:40]!r} does not name one column; there are {every}")
    return places[0]


def _only_labels_rows(name: str, cells: list[str], place: int) -> bool:
    if name in _OUTCOME:
        return False
    if _LABEL.fullmatch(name) or all(STAMP.fullmatch(cell) for cell in cells[:_TOP]):
        return True
    if name and _COUNTER.fullmatch(name):
        return _rises(cells, by_one=False) or _falls(cells)
    # An n that goes 12, 24, 36 stands beside totals, which are not observations.
    return _rises(cells, by_one=bool(name) or place > 0 or len(cells) < 5) and (bool(name) or not place)


def _numbers_the_rows(name: str, cells: list[str], place: int) -> bool:
    """Whether the only column left is plainly no data, as when an export has lost the real one."""
    is_counter = name == "n" or bool(_COUNTER.fullmatch(name) and (name or not place))
    return bool(_LABEL.fullmatch(name)) or (is_counter and len(cells) > 1 and _rises(cells, by_one=True))


def _rises(cells: list[str], *, by_one: bool) -> bool:
    counts = []
    for cell in cells:
        if not (number := float(plain(cell) or plain(cell, ",") or "nan")).is_integer() or number < 0:
            return False
        counts.append(int(number))
    if by_one:
        return counts[0] <= 1 and counts == list(range(counts[0], counts[0] + len(counts)))
    return all(first < second for first, second in pairwise(counts))


def _falls(cells: list[str]) -> bool:
    if all(re.match(r"\d{4}-\d\d-\d\d", cell) for cell in cells):
        return cells[0] > cells[-1] and cells == sorted(cells, reverse=True)
    return len(cells) > 1 and _rises(cells[::-1], by_one=False)


def _may_be_data(cells: list[str], words: Words) -> bool:
    filled = [cell for cell in cells[:: len(cells) // 200 + 1] if cell]
    return 2 * sum(bool(words.kinds(cell)) for cell in filled) > len(filled)


def _label(columns: Columns, place: int) -> str:
    return repr(columns[place][0][:40]) if columns[place][0] else str(place + 1)


def _listing(columns: Columns, places: list[int]) -> str:
    return listed([_label(columns, place) for place in places], 8)
