"""Findings and diagnoses as JSON and as blocks, for `check` and `conform` alike."""

import shlex
from collections.abc import Sequence

from verify.jobs.check.work.findings import Finding
from verify.jobs.check.work.mistakes.diagnosis import Diagnosis
from verify.jobs.check.work.mistakes.explanation import Explanation
from verify.jobs.check.work.mistakes.wording import side_by_side
from verify.report.document import Block, Heading, Text

NO_DIAGNOSIS = "None of the known mistakes reproduces these results."


def finding_json(finding: Finding) -> dict[str, object]:
    return {
        "field": finding.field,
        "place": finding.place,
        "belief": finding.belief,
        "given": finding.given,
        "expected": finding.expected,
        "relative_error": None if finding.error is None else f"{finding.error:.6g}",
        "relative_doubt": None if finding.error is None else f"{finding.doubt:.2g}",
        "reason": finding.reason or None,
    }


def diagnosis_json(diagnosis: Sequence[Diagnosis]) -> dict[str, object]:
    return {"diagnosis": [found.id for found in diagnosis], "mistakes": [vars(found) for found in diagnosis]}


def diagnosis_blocks(diagnosis: Sequence[Diagnosis]) -> list[Block]:
    lines = [Text(f"{found.title} ({found.id}). Reproduced by: {found.detail}. {found.remedy}") for found in diagnosis]
    return [Heading("Diagnosis", 2), *(lines or [Text(NO_DIAGNOSIS)])]


def explanation_json(explanation: Explanation) -> dict[str, object]:
    return diagnosis_json(explanation.mistakes)


def explanation_blocks(explanation: Explanation) -> list[Block]:
    return diagnosis_blocks(explanation.mistakes)


def cause_text(explanation: Explanation) -> str:
    """What follows the verdict's first sentences, with a space before it."""
    return f" Cause: {'; or '.join(found.title for found in explanation.mistakes)}." if explanation.mistakes else ""


def finding_cells(finding: Finding) -> list[str]:
    """The entry, the reference, and the relative error or else what is amiss."""
    given, expected = side_by_side(finding)
    return [given or "empty", expected, "; ".join(filter(None, [error_text(finding), finding.reason]))]


def error_text(finding: Finding) -> str:
    if finding.error is None:
        return ""
    if finding.doubt > abs(finding.error) / 4:
        return f"within {_short(1.05 * (abs(finding.error) + finding.doubt))}"
    if not finding.error:
        return "0"
    sign = "+" if finding.error > 0 else "−"
    size = abs(finding.error)
    if not 1e-3 <= size < 10:
        return sign + _short(size)
    return sign + (f"{100 * size:.2g}%" if size < 0.995 else f"{size:.0%}")


def command_line(*words: str) -> str:
    """A command for a POSIX shell, in which every name stays one word."""
    return shlex.join(["smoothpaste", *words])


def _short(number: float) -> str:
    mantissa, exponent = f"{number:.1e}".split("e")
    return f"{mantissa}e{int(exponent)}"
