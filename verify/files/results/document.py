"""What a file holds, before it has a meaning: rows of cells, then named columns, and an account of all else."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from numeric.errors import InputError
from verify.files.results.limits import MAX_CELLS, MAX_ROWS, SPARE_ROWS
from verify.files.results.names import squeezed


class Row(NamedTuple):
    number: int
    cells: list[str]


@dataclass(frozen=True)
class Sheet:
    """Rows that are not empty. Where blanks separate the cells, a missing cell cannot be placed: `aligned` is false.

    A `headed` sheet is known to be a header and its rows, with nothing around them.
    """

    rows: list[Row]
    unit: str = "line"
    aligned: bool = True
    headed: bool = False


@dataclass(frozen=True)
class Part:
    """A column, field, row or sheet. `--ignore` takes any of its `names`; `reason` says why it was not read."""

    label: str
    names: tuple[str, ...]
    sample: str = ""
    reason: str = "its meaning is not known"

    def is_named(self, name: str) -> bool:
        return name in self.names or squeezed(name) in filter(None, map(squeezed, self.names))


@dataclass(frozen=True)
class Account:
    """All that was seen and is not passed on. `silent` parts plainly say nothing about the problem."""

    unread: tuple[Part, ...] = ()
    set_aside: tuple[Part, ...] = ()
    silent: tuple[Part, ...] = ()
    notes: tuple[str, ...] = ()

    def __add__(self, other: "Account") -> "Account":
        return Account(*(mine + theirs for mine, theirs in zip(vars(self).values(), vars(other).values(), strict=True)))


@dataclass(frozen=True, eq=False)
class Series:
    """A column of a table, or what stands under one name elsewhere. `title` is what a message calls it."""

    name: str
    cells: Sequence[str]
    places: Sequence[str]
    title: str
    part: Part

    @classmethod
    def column(cls, index: int, name: str, cells: Sequence[str], places: Sequence[str]) -> "Series":
        title = f"{index + 1} ({name[:30]!r})" if name else str(index + 1)
        names = tuple(filter(None, (name, str(index + 1))))
        return cls(name, cells, places, title, Part(f"column {title}", names, _first(cells)))

    @classmethod
    def field(cls, name: str, cells: Sequence[str], places: Sequence[str], *path: str) -> "Series":
        """`path` has the keys that lead to it, any of which sets it aside."""
        whole = ".".join(path) or name
        return cls(name, cells, places, repr(whole[:60]), Part(f"field {whole[:60]!r}", (whole, *path), _first(cells)))

    @property
    def is_constant(self) -> bool:
        return len(set(self.cells) - {""}) <= 1


@dataclass(frozen=True)
class Table:
    """Columns side by side. `loose` ones stood apart, as keys or in remarks: they share no rows, and have no order."""

    columns: Sequence[Series]
    loose: bool = False
    by_position: bool = True  # whether columns with unknown names may be told by their place


@dataclass(frozen=True)
class Document:
    """The main table is the first."""

    tables: tuple[Table, ...] = ()
    account: Account = Account()

    def __add__(self, other: "Document") -> "Document":
        tables = (*self.tables, *other.tables)
        loose = [series for table in tables if table.loose for series in table.columns]
        gathered = [Table(loose, loose=True, by_position=False)] if loose else []
        return Document((*(table for table in tables if not table.loose), *gathered), self.account + other.account)


def kept(rows: Iterable[Row]) -> list[Row]:
    """The rows that hold anything, within the limits."""
    filled, cells = [], 0
    for row in rows:
        cells += len(row.cells)
        if cells > MAX_CELLS or row.number > 2 * MAX_ROWS + SPARE_ROWS:
            raise too_large()
        if any(row.cells):
            filled.append(row)
    return filled


def too_large() -> InputError:
    return InputError(f"a table may have at most {MAX_ROWS:,} rows and {MAX_CELLS:,} cells")


def _first(cells: Sequence[str]) -> str:
    return next(filter(None, cells), "")[:40]
