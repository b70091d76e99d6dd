"""Numbers as people and programs write them, turned into plain decimal strings with every digit kept."""

import re
import unicodedata
from collections.abc import Callable, Sequence
from decimal import Context, Decimal

from numeric.errors import InputError
from verify.files.results.limits import MAX_NUMBER_LENGTH

BLANK = ""
NAN = "nan"

_PLAIN = re.compile(r"[+-]?(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d{1,15})?", re.ASCII)
_WRITTEN = re.compile(r"([+-]?)([\d.,' ]*\d[\d.,']*) ?(?:(?:[edqf]|\*\^|[x×*·] ?10\^)([+-]?\d{1,15}))? ?(%?)", re.ASCII)
_WRAPPED = re.compile(r"(?:np\.|numpy\.)?(?:float\d*|complex\d*|mpf|decimal)\('?(.*?)'?\)|=\"(.*)\"|'(.*?)'?")
_PRECISION_MARK = re.compile(r"(?<=[\d.])``?[\d.]*")
_COMPLEX = re.compile(r"\(?(.*[\d.]) ?[+-] ?0(?:[.,]0*)?(?:e[+-]?\d+)? ?\*?(?:im?|j)\)?")
_RATIO = re.compile(r"([+-]?\d+) ?//? ?(0*[1-9]\d*)", re.ASCII)
_GROUPED = re.compile(r"[1-9]\d{0,2}([.,' ])\d{3}(?:\1\d{3})*", re.ASCII)
_NOT_A_NUMBER = re.compile(
    r"[+-]?(?:nan(?:\(\w*\))?|1\.#(?:ind|qnan)\d*)|n/?a|<na>|null|none|nothing|missing|indeterminate|#[a-z/0]+[!?]|#n/a|\*{3,}"
)
_INFINITE = re.compile(r"([+-]?)(?:inf|infinity|∞|1\.#inf\d*)")
_TYPOGRAPHY = str.maketrans("−–‒—’", "----'", "$€£¥\u200b\u200e\u200f\ufeff")


def is_number(cell: str) -> bool:
    """Whether the cell is a number, NaN and infinity included, under either decimal mark."""
    return any(plain(cell, mark) for mark in ".,")


def plain(cell: str, mark: str = ".") -> str | None:
    """The cell as `float` reads it, given the decimal mark; BLANK for an empty cell, None for text."""
    if len(cell) > MAX_NUMBER_LENGTH:
        return None
    if mark == "." and _PLAIN.fullmatch(cell):
        return cell
    text = _tidy(cell)
    if text in ("", "-", "--"):
        return BLANK
    if written := _WRITTEN.fullmatch(text):
        sign, digits, exponent, percent = written.groups()
        mantissa = _mantissa(digits.strip(), mark)
        if mantissa is None:
            return None
        power = int(exponent or 0) - (2 if percent else 0)
        if percent and not exponent and not float(mantissa):
            return "0.00" + mantissa.partition(".")[2]
        return sign + mantissa + (f"e{power}" if power or exponent else "")
    if _NOT_A_NUMBER.fullmatch(text):
        return NAN
    if infinite := _INFINITE.fullmatch(text):
        return infinite[1] + "inf"
    if ratio := _RATIO.fullmatch(text):
        return str(Context(prec=60).divide(Decimal(ratio[1]), Decimal(ratio[2])))
    return None


def rough(cell: str) -> float:
    """The cell as a float, under either decimal mark; NaN if it is no number."""
    return float(plain(cell) or plain(cell, ",") or "nan")


def decimal_marks(cells: Sequence[str]) -> set[str]:
    """The decimal marks that these cells show beyond doubt: 0,5 shows a comma, and 1,234 shows nothing."""
    marks: set[str] = set()
    for cell in cells:
        for mark, other in (".,", ",."):
            if mark not in marks and mark in cell and plain(cell, mark) and not plain(cell, other):
                marks.add(mark)
    return marks


def plain_column(cells: Sequence[str], file_marks: set[str], place: Callable[[int], str]) -> list[str]:
    """Read a column. A cell such as 1,234 takes the decimal mark of the cells around it, or is refused."""
    if any("," in cell for cell in cells):
        mark = _settled_mark(cells, file_marks)
        read = [_in_mixed_column(cell, mark, place, row) for row, cell in enumerate(cells)]
    else:
        read = [plain(cell) for cell in cells]
    if None in read:
        row = read.index(None)
        if len(cells[row]) > MAX_NUMBER_LENGTH:
            raise InputError(f"{place(row)}: a number may have at most {MAX_NUMBER_LENGTH:,} characters")
        raise InputError(f"{place(row)}: {cells[row][:40]!r} is not a number")
    return [number for number in read if number is not None]


def _settled_mark(cells: Sequence[str], file_marks: set[str]) -> str | None:
    marks = decimal_marks(cells) or file_marks
    if len(marks) != 1:
        return None
    (mark,) = marks
    other = "," if mark == "." else "."
    # Among numbers like 1,96 a lone 2.345 is as likely a slip as two thousand, unless others are grouped too.
    doubtful = any(other in cell for cell in cells) and not any(other in cell and mark in cell for cell in cells)
    return None if doubtful else mark


def _in_mixed_column(cell: str, mark: str | None, place: Callable[[int], str], row: int) -> str | None:
    if mark is not None:
        return plain(cell, mark)
    with_point, with_comma = plain(cell, "."), plain(cell, ",")
    if with_point and with_comma and with_point != with_comma:
        raise InputError(
            f"{place(row)}: {cell!r} may mean {with_point} or {with_comma}; "
            "save the file with one decimal mark and no thousands separators"
        )
    return with_comma if with_point is None else with_point


def _tidy(cell: str) -> str:
    # Superscripts are kept out of the normal form, which would read 10⁻³ as 10-3 and 2² as 22.
    if any(character in cell for character in "⁰¹²³⁴⁵⁶⁷⁸⁹"):
        cell = re.sub("([⁻⁺]?[⁰¹²³⁴⁵⁶⁷⁸⁹]+)", r"^\1", cell)
    text = unicodedata.normalize("NFKC", cell.replace("½", " 1/2")).translate(_TYPOGRAPHY).strip().lower()
    if wrapped := _WRAPPED.fullmatch(text):
        text = wrapped[wrapped.lastindex or 0]
    text = _PRECISION_MARK.sub("", text)
    if real := _COMPLEX.fullmatch(text):
        return real[1]
    if text.startswith("(") and text.endswith(")"):
        return "-" + text[1:-1]
    return text


def _mantissa(digits: str, mark: str) -> str | None:
    whole, has_mark, fraction = digits.partition(mark)
    if _GROUPED.fullmatch(whole):
        whole = re.sub(r"\D", "", whole)
    if not (whole + fraction).isdigit():
        return None
    return whole + ("." + fraction if has_mark else "")
