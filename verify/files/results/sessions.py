"""Named variables and bracketed lists, as Octave, MATLAB, R, Julia, Mathematica and NumPy print or save them."""

import re
from decimal import Decimal
from typing import Any

from numeric.errors import InputError
from verify.files.results.document import Row, too_large
from verify.files.results.limits import MAX_CELLS, MAX_ROWS
from verify.files.results.numbers import is_number, plain

Variables = dict[str, Any]

_LIST_START = re.compile(r"\s*(?:[A-Za-z][\w.]*(?:\{[\w{}, ]*\})?)?[\[({][\s\[({]*(?:[-+.]?\d|np\.|\"\w*\",)")
_TOKEN = re.compile(
    r"""(?:np\.\w+|mpf|Decimal)\([^()]*\)|\(\S+j\)|"[^"]*"|'[^']*'"""
    r"|(?:[A-Za-z][\w.]*(?:\{[\w{}, ]*\})?)?[\[(]|[{;\])}]|[^\s,;\[\](){}]+"
)
_OPENS = re.compile(r"[^()]*[\[({]")
_NAMED = re.compile(r"(?:([^\W\d][\w.]*) *(?:=|<-|->)|\$`?([\w. ]+)`?) *(.*)")
_R_INDEX = re.compile(r" *\[\d+\] ")
_MORE_COLUMNS = re.compile(r"Columns? \d+(?: (?:through|to|and) \d+)?:?")
_DEEPEST = 4


def bracketed(text: str) -> list[Any] | None:
    """The text as nested lists of cells, if it is one list, such as {{0.1, 2.}, …} or [0.1 2.0; …]."""
    if not _LIST_START.match(text[:1_000]) or text.rstrip()[-1:] not in "])}" or _R_INDEX.match(text):
        return None
    stack: list[list[Any]] = [[]]
    for count, found in enumerate(_TOKEN.finditer(re.sub(r"\\\n|, *dtype=\w+", "", text))):
        token = found[0]
        if count > 2 * MAX_CELLS:
            raise too_large()
        if _OPENS.fullmatch(token):
            stack.append([])
        elif token in "])}":
            if len(stack) == 1:
                return None
            closed = stack.pop()
            stack[-1].append(_in_rows(closed) if ";" in closed else closed)
        else:
            stack[-1].append(token.strip("\"'") if token[0] in "\"'" else token)
        if len(stack) > _DEEPEST:
            return None
    if len(stack) > 1 or not all(isinstance(item, list) for item in stack[0]):
        return None
    listed: list[Any] = stack[0]  # a list on each line is a row, and array([…]) wraps its list once more
    while len(listed) == 1 and isinstance(listed[0], list):
        listed = listed[0]
    return listed


def _in_rows(cells: list[Any]) -> list[list[Any]]:
    rows: list[list[Any]] = [[]]
    for cell in cells:
        rows.append([]) if cell == ";" else rows[-1].append(cell)
    return [row for row in rows if row]


def session(text: str) -> tuple[Variables, list[Row]] | None:
    """The variables in a saved or printed session, and its other lines. None if it is no session."""
    start = text[:5_000]
    if re.search(r"^# name: .*\n# type: ", start, re.MULTILINE):
        return _saved_by_octave(text)
    if re.search(r"^(?: *\[1\] | *Columns 1 |[^\W\d][\w.]* *= *(?:$|[\[{]))", start, re.MULTILINE):
        return _printed(text)
    return None


def _printed(text: str) -> tuple[Variables, list[Row]] | None:
    variables: Variables = {}
    others: list[Row] = []
    blocks: list[list[list[str]]] = []
    name, scale = "", Decimal(1)

    def close() -> None:
        if any(blocks):
            pieces = [block for block in blocks if block]
            if len({len(piece) for piece in pieces}) > 1:
                raise InputError(f"the pieces of {name!r} differ in their number of rows")
            rows = [[cell for piece in row for cell in piece] for row in zip(*pieces, strict=True)]
            _put(variables, name, [[_scaled(cell, scale) for cell in row] for row in rows])
        blocks.clear()

    for number, line in enumerate(text.split("\n"), 1):
        cells = line.split()
        if index := _R_INDEX.match(line):
            cells = [quoted or bare for quoted, bare in re.findall(r'"([^"]*)"|(\S+)', line[index.end() :])]
            if index[0].strip() == "[1]" and any(blocks):
                close()
                name = ""
            blocks.append([cells])
        elif named := _NAMED.fullmatch(line.strip()):
            close()
            name, scale = named[1] or named[2], Decimal(1)
            if listed := bracketed(named[3].rstrip(";")):
                _put(variables, name, listed)
            elif re.fullmatch(r"[\d.]+:[\d.]+:[\d.]+", named[3]):
                first, step, last = named[3].split(":")
                _put(variables, name, _range(name, [first, last, step]))
            elif named[3]:
                others.append(Row(number, [line.strip()]))
            name = "" if named[3] else name
        elif _MORE_COLUMNS.fullmatch(line.strip()):
            name = name or "ans"
            blocks.append([])
        elif cells[1:] == ["*"] and plain(cells[0]) and not any(blocks):  # MATLAB's common factor
            scale = Decimal(plain(cells[0]) or 1).normalize()
        elif cells and is_number(cells[0]):
            if not name:
                return None  # a table, with some such line among its remarks
            blocks[:] = blocks or [[]]
            blocks[-1].append(cells)
        elif cells:
            close()
            others.append(Row(number, [line.strip()]))
            name = line.strip().rstrip(":") if len(cells) == 1 else ""
    close()
    return variables, others


def _scaled(cell: str, scale: Decimal) -> str:
    return cell if scale == 1 or not plain(cell) else str(Decimal(plain(cell) or 0) * scale)


def _saved_by_octave(text: str) -> tuple[Variables, list[Row]]:
    variables: Variables = {}
    head, *sections = re.split(r"^# name: ", text, flags=re.MULTILINE)
    for section in sections:
        name, *lines = section.split("\n")
        facts = dict(re.findall(r"^# (\w+): (.*)$", section, re.MULTILINE))
        data = [line.strip() for line in lines if line.strip() and not line.startswith("#")]
        kind = facts.get("type", "").removeprefix("global ")
        if kind.endswith("range"):
            _put(variables, name, _range(name, " ".join(data).split()))
        elif kind.endswith("string"):
            _put(variables, name, data)
        elif re.fullmatch(r"(?:float |bool |complex )*(?:scalar|matrix|bool)|u?int\d+ \w+", kind):
            rows = [[re.sub(r"^\((.*),-?0\)$", r"\1", cell) for cell in line.split()] for line in data]
            if "ndims" in facts:  # the sizes, and then one entry a line, column by column
                height = int(rows[0][0]) if rows and rows[0][0].isdigit() else 0
                cells = [cell for row in rows[1:] for cell in row]
                rows = [cells[row::height] for row in range(min(height, len(cells)))]
            elif facts.get("rows", str(len(rows))).strip() != str(len(rows)) and rows:
                raise InputError(f"the variable {name!r} has {len(rows):,} rows, where it declares {facts['rows']}")
            _put(variables, name, rows)
        elif kind != "scalar struct" or data[1:]:  # a structure's fields follow as variables of their own
            raise InputError(f"the variable {name!r} is a {kind}; save only numbers, vectors and matrices")
    return variables, [Row(number, [line]) for number, line in enumerate(head.split("\n"), 1) if line.strip()]


def _range(name: str, cells: list[str]) -> list[str]:
    try:
        base, limit, step = map(float, cells[:3])
        steps = int((limit - base) / step + 1e-9)
    except (ValueError, ArithmeticError):
        raise InputError(f"the variable {name!r} is not a readable range") from None
    if steps >= MAX_ROWS:
        raise too_large()
    return [f"{base + index * step:.15g}" for index in range(steps + 1)]


def _put(variables: Variables, name: str, content: list[Any]) -> None:
    """A row or a column is a vector. A name that comes again, as `ans` does, is numbered."""
    if content and all(isinstance(row, list) for row in content):
        is_vector = len(content) == 1 or all(len(row) == 1 for row in content)
        content = [cell for row in content for cell in row] if is_vector else content
    name = name.strip() or "ans"
    variables[f"{name} ({len(variables) + 1})" if name in variables else name] = content
