"""A checked file as JSON and as a document."""

import re
import shlex
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import TYPE_CHECKING

from verify.files.results.characteristics import TOTALS
from verify.files.results.entries import negated
from verify.jobs.check.view.findings import (
    cause_text,
    command_line,
    error_text,
    explanation_blocks,
    explanation_json,
    finding_cells,
    finding_json,
)
from verify.jobs.check.work.check import TEST, Check
from verify.jobs.check.work.findings import FieldResult, Finding
from verify.report.document import Block, Code, Folded, Heading, Outcome, Picture, Table, Text
from verify.report.text import counted, listed
from verify.verdict import Verdict

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_ROWS_SHOWN, _ROWS_FOLDED = 5, 200
_LOSS = "loss"
_LEADING = ("value", _LOSS, "threshold", *TOTALS)
_DRAWN = (*_LEADING, "exit_upper", "expected_time")


@dataclass(frozen=True)
class Invocation:
    """How the check was asked for, so that a failure can be given the command that shows it again.

    `shared` are the flags that say how to read the problem, which the reference needs too."""

    problem: str
    results: str
    flags: Sequence[str] = ()
    shared: Sequence[str] = ()

    def again(self, finding: Finding) -> str:
        at = ["--at", finding.belief] if finding.belief else []
        return command_line("check", _path(self.problem), _path(self.results), *self.flags, *at, *self.shared)

    def reference(self, result: Check, finding: Finding) -> str:
        at = ["--at", finding.belief] if finding.belief else []
        if result.against == TEST:
            return command_line("assess", _path(self.problem), *(["--truth", *at[1:]] if at else []), *self.shared)
        if result.k is None:
            return command_line("solve", _path(self.problem), *at, *self.shared)
        horizon = [] if result.horizon is None else ["--horizon", str(result.horizon)]
        return command_line("iterate", _path(self.problem), "--k", str(result.k), *horizon, *at, *self.shared)


def as_json(result: Check, invocation: Invocation) -> dict[str, object]:
    worst = _worst(result)
    return {
        "verdict": result.verdict,
        "against": result.against,
        "k": result.k,
        "horizon": result.horizon,
        "rtol": f"{result.rtol:g}",
        "atol": f"{result.atol:g}",
        "checked": result.checked,
        "failed": result.failed,
        "undecided": result.undecided,
        "fields": list(dict.fromkeys(field.name for field in result._judgement.fields if field.checked)),
        "digits": dict(result.digits),
        "worst": worst and finding_json(worst),
        "failures": [finding_json(finding) | {"command": invocation.again(finding)} for finding in result.failures],
        "doubts": [finding_json(finding) for finding in result.doubts],
        "unjudged": result.unjudged,
        "set_aside": result.set_aside,
        "false_alarm": result.false_alarm and f"{result.false_alarm:g}",
        **explanation_json(result.explanation),
        "notes": result.notes,
    }


def as_blocks(result: Check, invocation: Invocation | None = None) -> list[Block]:
    result = _as_losses(result) if result._in_losses else result
    fields = [field for field in result._judgement.fields if field.checked]
    blocks: list[Block] = [
        Heading(f"{invocation.results if invocation else 'Results'} against {_reference(result)}"),
        Text(
            (f"{'Test' if result.against == TEST else 'Problem'}: {invocation.problem}. " if invocation else "")
            + _tolerance(result)
        ),
        *map(Text, result.notes),
    ]
    if fields:
        header = ["field", "checked", "failed", "undecided", "digits right", "worst error", "at"]
        blocks += [Heading("Summary", 2), Table(header, [_summary(field) for field in fields], numeric=[1, 2, 3, 4, 5])]
    blocks += _pictures(fields, result._belief_label)
    blocks += _listing("Failures, worst first", result.failures)
    if result.failures and invocation:
        first = result.failures[0]
        blocks += [Text("To see the first again, and its reference:")]
        blocks += [Code(f"{invocation.again(first)}\n{invocation.reference(result, first)}")]
        if len(result.failures) > 1:
            commands = dict.fromkeys(invocation.again(finding) for finding in result.failures[:_ROWS_FOLDED])
            blocks += [Folded("A command for each failure", [Code("\n".join(commands))])]
    unjudged = result._judgement.unjudged
    blocks += _listing("Undecided", result.doubts[: len(result.doubts) - len(unjudged)])
    if unjudged:
        rows = [[each.place, each.reason, _ignoring(each)] for each in unjudged[:_ROWS_FOLDED]]
        blocks += [Heading("Not judged", 2), Table(["what", "why", "to set it aside"], rows)]
    blocks += explanation_blocks(result.explanation) if result.failures else []
    aside = f" Set aside, and not judged: {listed(result.set_aside, 6)}." if result.set_aside else ""
    return [*blocks, Outcome(result.verdict, _reason(result) + aside)]


def _ignoring(finding: Finding) -> str:
    return shlex.join(["--ignore", finding.field])


def _as_losses(result: Check) -> Check:
    """The values with the sign that the file gave them."""

    def turned(finding: Finding) -> Finding:
        if finding.field != "value":
            return finding
        numbers = {"given": negated(finding.given), "expected": negated(finding.expected)}
        return replace(finding, field=_LOSS, error=finding.error and -finding.error, **numbers)  # type: ignore[arg-type]

    def field(judged: FieldResult) -> FieldResult:
        errors = judged.errors and replace(judged.errors, given=-judged.errors.given, error=-judged.errors.error)
        findings, worst = tuple(map(turned, judged.findings)), judged.worst and turned(judged.worst)
        return replace(judged, name=_LOSS, findings=findings, worst=worst, errors=errors)

    fields = tuple(field(judged) if judged.name == "value" else judged for judged in result._judgement.fields)
    return replace(
        result,
        failures=tuple(map(turned, result.failures)),
        doubts=tuple(map(turned, result.doubts)),
        _judgement=replace(result._judgement, fields=fields),
    )


def _reference(result: Check) -> str:
    if result.against == TEST:
        return "the test's true operating characteristics"
    if result.k is None:
        return "the diffusion"
    limit = "" if result.horizon is None else f", with at most {counted(result.horizon, 'experiment')}"
    return f"the discrete problem at k = {result.k:,}{limit}"


def _tolerance(result: Check) -> str:
    rounding = (
        "and the file's own rounding" if result._tolerance.allows_rounding("value") else "and nothing for rounding"
    )
    kind = "chances" if result.against == TEST else "values"
    sampling = "the sampling error, " * bool(result.false_alarm)
    return f"Allowed: {sampling}{result.rtol:g} relative, {result.atol:.3g} more for {kind}, {rounding}."


def _summary(field: FieldResult) -> list[str]:
    worst = field.worst or next(iter(field.findings), None)
    counts = [f"{number:,}" for number in (field.checked, field.failed, field.undecided)]
    digits = "" if field.digits is None else str(field.digits)
    return [field.name, *counts, digits, *([error_text(worst), _where(worst)] if worst else ["", ""])]


def _where(finding: Finding) -> str:
    if finding.belief and finding.field in TOTALS:
        return f"truth {finding.belief}"
    if finding.belief:
        return f"δ = {finding.belief if len(finding.belief) <= 19 else f'{float(finding.belief):.15g}'}"
    return "" if finding.place in ("all", finding.field) else finding.place


def _listing(title: str, findings: Sequence[Finding]) -> list[Block]:
    def table(shown: Sequence[Finding]) -> Table:
        rows = [
            [f.field, f.place, re.sub("^(δ =|truth) ", "", _where(f)) * bool(f.belief), *finding_cells(f)]
            for f in shown
        ]
        at = "truth" if shown[0].field in TOTALS else "belief"
        return Table(["field", "where", at, "given", "reference", "error"], rows)

    if not findings:
        return []
    rest = findings[_ROWS_SHOWN:_ROWS_FOLDED]
    folded = [Folded(f"The next {len(rest)}", [table(rest)])] if rest else []
    return [Heading(title + (f" (the first {_ROWS_SHOWN})" if rest else ""), 2), table(findings[:_ROWS_SHOWN]), *folded]


def _pictures(fields: Sequence[FieldResult], axis: str) -> list[Block]:
    def draw(field: FieldResult, figure: "Figure") -> None:
        from verify.jobs.check.plot import draw_errors

        draw_errors(figure.subplots(), field, axis)

    drawn = [field for field in fields if field.errors is not None and field.name in _DRAWN and len(field.errors.error)]
    caption = "The relative error in each {}, against {}. Entries outside the shaded tolerance fail."
    return [
        Picture(caption.format(field.name, "the truth" if field.name in TOTALS else "the belief"), partial(draw, field))
        for field in drawn
    ]


def _worst(result: Check) -> Finding | None:
    worst = [field.worst for field in result._judgement.fields if field.worst]
    return next(iter(result.failures), None) or next((f for f in worst if f.field in _LEADING), None)


def _reason(result: Check) -> str:
    rows, worst = counted(result.checked, "row"), _worst(result)
    if result.verdict == Verdict.FAIL and worst:
        how = (
            f" The worst {worst.field} is off by {error_text(worst)} at {_where(worst)}."
            if worst.error and _where(worst)
            else ""
        )
        cause = cause_text(result.explanation)
        return f"{result.failed:,} of {rows} failed against {_reference(result)}.{how}{cause}"
    if result.verdict == Verdict.PASS:
        digits = [result.digits[name] for name in _LEADING if name in result.digits]
        confirmed = f", with {counted(min(digits), 'digit')} confirmed" if digits else ""
        if result.false_alarm:
            confirmed = ", within the sampling error. That is evidence, not proof"
        return f"{rows} agree{'s' * (result.checked == 1)} with {_reference(result)}{confirmed}."
    if not result.doubts:
        return "there are neither values nor thresholds to judge, nor a policy that both stops and continues."
    if not result.undecided:
        first, more = result.doubts[0], len(result.doubts) - 1
        others = f" Nor {'was' if more == 1 else 'were'} {counted(more, 'other part')}." if more else ""
        return (
            f"nothing fails, but {first.place} was not judged: {first.reason}.{others} "
            f"A pass covers the whole file; {_ignoring(first)} sets that aside."
        )
    return f"nothing fails, but {result.undecided:,} of {rows} could not be settled: {result.doubts[0].reason}."


def _path(name: str) -> str:
    return f"./{name}" if name.startswith("-") else name
