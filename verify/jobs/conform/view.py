"""A run over the test vectors as JSON, as a document and as JUnit cases."""

import shlex
from collections.abc import Sequence

from verify.files import junit
from verify.jobs.check.view.findings import cause_text, command_line, explanation_blocks, explanation_json, finding_json
from verify.jobs.check.work.mistakes.wording import describe
from verify.jobs.conform.work.answers import CaseResult
from verify.jobs.conform.work.conform import Conformance
from verify.jobs.vectors.work.suite import COST, SEQUENCE
from verify.report.document import Block, Code, Folded, Heading, Outcome, Table, Text
from verify.report.text import counted, listed
from verify.verdict import Verdict

_CASES_SHOWN, _FINDINGS_SHOWN = 8, 20


def as_json(result: Conformance, flags: Sequence[str] = ()) -> dict[str, object]:
    def detailed(case: CaseResult) -> dict[str, object]:
        findings = [finding_json(finding) for finding in case.findings[:_FINDINGS_SHOWN]]
        return {"id": case.id, "reason": case.reason, "findings": findings, "command": _again(result, case, flags)}

    return {
        "verdict": result.verdict,
        "rtol": f"{result.rtol:g}",
        "checked": result.checked,
        "failed": result.failed,
        "undecided": result.undecided,
        "skipped": result.skipped,
        "fields": result.fields,
        "digits": dict(result.digits),
        "failures": [detailed(case) for case in _with(result, Verdict.FAIL)],
        "doubts": [detailed(case) for case in _with(result, Verdict.UNDECIDED)],
        **explanation_json(result.explanation),
        "cases": [{"id": case.id, "verdict": case.verdict, "unsupported": case.unsupported} for case in result.cases],
        "notes": result.notes,
    }


def as_blocks(result: Conformance, flags: Sequence[str] = ()) -> list[Block]:
    how = "judged exactly" if result.cases[0].kind == SEQUENCE else f"at a relative tolerance of {result.rtol:g}"
    blocks: list[Block] = [
        Heading(f"{counted(len(result.cases), 'test vector')}, {how}"),
        Code(shlex.join(result.command)),
        Text(f"Fields judged: {listed(result.fields, 20) or 'none'}."),
        *map(Text, result.notes),
    ]
    if result.digits:
        blocks.append(
            Table(
                ["field", "fewest digits right"],
                [[f, str(result.digits[f])] for f in result.fields if f in result.digits],
                [1],
            )
        )
    failed = _with(result, Verdict.FAIL)
    blocks += _listing("Failures", failed)
    if failed:
        blocks += [Text("To run the first again:"), Code(_again(result, failed[0], flags))]
    blocks += _listing("Undecided", _with(result, Verdict.UNDECIDED))
    if result.diagnosis or any(finding.verdict == Verdict.FAIL for case in failed for finding in case.findings):
        blocks += explanation_blocks(result.explanation)
    return [*blocks, Outcome(result.verdict, _reason(result))]


def as_junit(result: Conformance, flags: Sequence[str] = ()) -> bytes:
    """An undecided case is an error, since CI would count a skipped one as a success."""
    cases = []
    for case in result.cases:
        outcome = {Verdict.FAIL: junit.FAILURE, Verdict.UNDECIDED: junit.ERROR}.get(case.verdict)
        details = [*map(describe, case.findings[:_FINDINGS_SHOWN]), _again(result, case, flags)]
        is_skipped = case.unsupported and result.skipped and result.checked
        cases.append(
            junit.JunitCase(case.kind, case.id, junit.SKIPPED if is_skipped else outcome, case.reason, details)
        )
    return junit.junit_xml("smoothpaste conform", cases)


def _with(result: Conformance, verdict: Verdict) -> list[CaseResult]:
    return [case for case in result.cases if case.verdict == verdict and not (case.unsupported and result.skipped)]


def _again(result: Conformance, case: CaseResult, flags: Sequence[str]) -> str:
    kind = ["--kind", case.kind] if case.kind in (COST, SEQUENCE) else []
    return command_line("conform", *kind, "--id", case.id, *flags, "--", *result.command)


def _listing(title: str, cases: Sequence[CaseResult]) -> list[Block]:
    def table(shown: Sequence[CaseResult]) -> Table:
        return Table(["case", "finding"], [[case.id, case.reason] for case in shown])

    if not cases:
        return []
    rest = cases[_CASES_SHOWN:]
    heading = Heading(f"{title} (the first {_CASES_SHOWN} of {len(cases)})" if rest else title, 2)
    return [heading, table(cases[:_CASES_SHOWN]), *([Folded(f"The other {len(rest)}", [table(rest)])] if rest else [])]


def _reason(result: Conformance) -> str:
    cases = counted(result.checked, "case")
    skipped = f" {result.skipped:,} more went unsupported." if result.skipped else ""
    if result.verdict == Verdict.PASS:
        return f"{cases} passed.{skipped}"
    if result.verdict == Verdict.FAIL:
        undecided = f", and {result.undecided:,} stayed undecided" if result.undecided else ""
        cause = cause_text(result.explanation, "; ")
        return f"{result.failed:,} of {cases} failed{undecided}.{skipped}{cause}"
    if not result.checked:
        return "every case was unsupported, so nothing was judged."
    hint = (
        " --allow-unsupported skips the unsupported."
        if not skipped and any(c.unsupported for c in result.cases)
        else ""
    )
    return f"nothing fails, but {result.undecided:,} of {cases} stayed undecided.{skipped}{hint}"
