"""A table of boundaries, with the columns n, at_most and at_least."""

from pathlib import Path

from numeric.errors import InputError
from numeric.model.sequential_test import Boundary
from verify.files.text import Note


def read_boundaries(path: Path, note: Note) -> list[Boundary]:
    raise InputError("a path is not read yet; list the rows in the file")
