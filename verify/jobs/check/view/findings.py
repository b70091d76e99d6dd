"""Findings and diagnoses as JSON and as blocks, for `check` and `conform` alike."""

import shlex

from verify.jobs.check.work.findings import Finding
from verify.jobs.check.work.mistakes.explanation import Explanation
from verify.jobs.check.work.mistakes.wording import short, side_by_side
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


def explanation_json(explanation: Explanation) -> dict[str, object]:
    return {
        "diagnosis": [found.id for found in explanation.mistakes],
        "mistakes": [vars(found) for found in explanation.mistakes],
        "fits": [vars(fit) | {"factor": fit.factor and f"{fit.factor:.6g}"} for fit in explanation.fits],
        "symptoms": [vars(remark) for remark in explanation.symptoms],
        "guesses": [vars(remark) for remark in explanation.guesses],
        "passing_rtol": explanation.passing_rtol and short(explanation.passing_rtol),
    }


def explanation_blocks(explanation: Explanation) -> list[Block]:
    basis = {True: "Reproduced by", False: "Known by its pattern"}
    lines = [f"{m.title} ({m.id}). {basis[m.reproduced]}: {m.detail}. {m.remedy}" for m in explanation.mistakes]
    lines = [*(lines or [NO_DIAGNOSIS]), *(f"A fit does: {fit.detail}." for fit in explanation.fits)]
    if explanation.symptoms:
        lines += ["Measured:", *(f"- {remark.text}" for remark in explanation.symptoms)]
    if explanation.guesses:
        lines += ["A guess, not a fit:", *(f"- {remark.text}" for remark in explanation.guesses)]
    if explanation.passing_rtol:
        opening = "If that" if explanation.guesses else "The error fits its grid. If that"
        lines.append(f"{opening} is accurate enough for you, --rtol {short(explanation.passing_rtol)} would pass.")
    return [Heading("Diagnosis", 2), *map(Text, lines)]


def cause_text(explanation: Explanation, joint: str = "; or ") -> str:
    """What follows the verdict's first sentences, with a space before it."""
    if explanation.mistakes:
        return f" Cause: {joint.join(found.title for found in explanation.mistakes)}."
    return "".join(f" A fit reproduces it: {fit.detail.partition(';')[0]}." for fit in explanation.fits[:1])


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
