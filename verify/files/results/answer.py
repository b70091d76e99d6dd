"""A program's answer to `conform`: JSON shaped like the output of `solve`."""

import json
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from verify.files.results.arrays import as_text
from verify.files.results.claims import document_results
from verify.files.results.columns import Choices
from verify.files.results.document import Account
from verify.files.results.entries import Results
from verify.files.results.names import results_vocabulary
from verify.files.results.variables import parse_json, variables_document

__all__ = ["answer_results", "as_parsed", "parse_json"]


def as_parsed(data: object) -> Any:
    """Python data as `parse_json` would have read it: NumPy's, mpmath's and other numbers become their text."""
    return parse_json(json.dumps(data, default=as_text))


def answer_results(answer: Any, at: Sequence[str] | None = None) -> Results:
    """Read parsed JSON. Points that name no belief take theirs from `at`, in order."""
    choices = Choices(results_vocabulary())
    document = variables_document(answer, choices.vocabulary)
    tables = tuple(replace(table, by_position=False) for table in document.tables)
    results = document_results(replace(document, tables=tables), choices, at)
    names = ", ".join(sorted({repr(part.names[-1][:30]) for part in results.account.unread})[:12])
    return replace(results, account=results.account + Account(notes=(f"Fields not judged: {names}.",) * bool(names)))
