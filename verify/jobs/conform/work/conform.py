"""Run someone's program over the test vectors."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from difflib import get_close_matches
from fnmatch import fnmatchcase
from fractions import Fraction

from numeric.display import Result
from numeric.errors import InputError
from numeric.model.rational import Written, positive
from numeric.progress import Progress
from verify.jobs.check.work.mistakes.diagnosis import Diagnosis
from verify.jobs.check.work.mistakes.explanation import Explanation
from verify.jobs.check.work.tolerance import DEFAULT_RTOL, given_tolerance
from verify.jobs.conform.work.answers import CaseResult, judge_answer, judgement_of
from verify.jobs.conform.work.causes import explain_solver
from verify.jobs.conform.work.program import Program, Reply
from verify.jobs.conform.work.sequences import explain_sequences, judge_sequence
from verify.jobs.vectors.work.suite import ASKED, COST, GRADES, SEQUENCE, Json, vectors
from verify.report.text import listed
from verify.signals import exit_on_signals
from verify.verdict import Verdict, combine

DEFAULT_TIMEOUT, MAX_TIMEOUT = 10, 86_400
MAX_SILENT_CASES = 5


@dataclass(frozen=True, repr=False)
class Conformance(Result):
    """The counts are of cases. `skipped` ones were unsupported, and allowed to be; `checked` leaves them out.

    `digits` has a key for each numeric field in `fields`, those that were judged: the fewest digits right in any case.
    `diagnosis` has the known mistakes that the program makes; if it has none, `explanation` says what else is known.
    """

    verdict: Verdict
    command: tuple[str, ...]
    rtol: float
    checked: int
    failed: int
    undecided: int
    skipped: int
    fields: tuple[str, ...]
    digits: Mapping[str, int]
    cases: tuple[CaseResult, ...]
    diagnosis: tuple[Diagnosis, ...]
    notes: tuple[str, ...]
    explanation: Explanation = field(default_factory=Explanation)

    def __repr__(self) -> str:
        counts = {"checked": self.checked, "failed": self.failed, "undecided": self.undecided, "skipped": self.skipped}
        parts = [f"verdict={str(self.verdict)!r}", *(f"{name}={number}" for name, number in counts.items())]
        return f"Conformance({', '.join(parts)}, diagnosis={[found.id for found in self.diagnosis]})"


def conform(
    command: Sequence[str],
    *,
    kind: str | None = None,
    grade: str | None = None,
    ids: Iterable[str] = (),
    rtol: Written | None = None,
    atol: Written | None = None,
    timeout: Written = DEFAULT_TIMEOUT,
    allow_unsupported: bool = False,
    progress: Progress | None = None,
) -> Conformance:
    """Start `command`, without a shell, and judge its answers. `ids` may hold patterns such as `one-sided-*`.

    `kind` is "diffusion", "discrete", "cost" or "sequence", and by default the first two; `grade` picks cases too.
    `rtol` and `atol` are as in `check`, and `timeout` is the seconds allowed for each answer, the program's start
    included. With `allow_unsupported`, the cases that it declines are skipped.
    """
    if isinstance(command, str) or not command:
        raise InputError("command: give the program and its arguments as a list")
    relative, _ = given_tolerance(rtol, "rtol"), given_tolerance(atol, "atol")
    cases = select_cases(kind, grade, [ids] if isinstance(ids, str) else list(ids))
    seconds = float(min(positive(timeout, "timeout"), Fraction(MAX_TIMEOUT)))
    results: list[CaseResult] = []
    replies: dict[str, Reply] = {}
    with exit_on_signals(), Program([str(word) for word in command], seconds) as program:
        silent = 0
        for case in cases:
            if progress:
                progress(f"Case {len(results) + 1} of {len(cases)}: {case['id']}")
            if silent >= MAX_SILENT_CASES and not program.has_answered:
                reason = f"not run: the program answered no case, and ran out of time on {MAX_SILENT_CASES}"
                results.append(CaseResult(case["id"], case["kind"], Verdict.UNDECIDED, reason))
                continue
            reply = replies[case["id"]] = program.ask({k: case[k] for k in ASKED if k in case}, last=case is cases[-1])
            silent += reply.timed_out
            results.append(_judged(case, reply, rtol, atol))
    counted = [result for result in results if not (result.unsupported and allow_unsupported)]
    judged = [part for result in results for part in judgement_of(result).fields if part.checked]
    notes = list(dict.fromkeys(note for result in results for note in judgement_of(result).notes))[:5]
    if silent:
        notes.append("If the program is slow to start or to answer, raise --timeout.")
    if program.needs_end_of_input:
        notes.append("The program answers only when its input ends, so it was started for each case. Flush each line.")
    if kind == SEQUENCE and (rtol, atol) != (None, None):
        notes.append("A sequence's answer is exact, so no tolerance was used.")
    explanation, others = (
        explain_sequences(cases, replies) if kind == SEQUENCE else explain_solver(cases, results, progress)
    )
    if explanation.mistakes and others:
        notes.append(f"No mistake named here is known to spoil {listed(others, 3)}, so more may be wrong.")
    return Conformance(
        verdict=combine(result.verdict for result in counted),
        command=tuple(program.command),
        rtol=DEFAULT_RTOL if relative is None else relative,
        checked=len(counted),
        failed=sum(result.verdict == Verdict.FAIL for result in counted),
        undecided=sum(result.verdict == Verdict.UNDECIDED for result in counted),
        skipped=len(results) - len(counted),
        fields=tuple(dict.fromkeys(name for result in results for name in result._fields)),
        digits={f.name: f.digits for f in sorted(judged, key=lambda f: -(f.digits or 0)) if f.digits is not None},
        cases=tuple(results),
        diagnosis=explanation.mistakes,
        notes=tuple(notes),
        explanation=explanation,
    )


def select_cases(kind: str | None, grade: str | None, ids: Sequence[str]) -> list[Json]:
    if grade not in (None, *GRADES):
        raise InputError(f"grade: must be {GRADES[0]!r} or {GRADES[1]!r}, got {grade!r}")
    cases = vectors(kind=kind)["cases"]
    for pattern in ids:
        if not any(fnmatchcase(case["id"], pattern) for case in cases):
            raise InputError(f"id: {_no_such_case(pattern)}")
    chosen = [case for case in cases if grade in (None, case["grade"])]
    chosen = [case for case in chosen if not ids or any(fnmatchcase(case["id"], pattern) for pattern in ids)]
    if not chosen:
        raise InputError("no case has that kind, grade and id together")
    return chosen


def _no_such_case(pattern: str) -> str:
    kinds = {case["id"]: case["kind"] for kind in (None, COST, SEQUENCE) for case in vectors(kind=kind)["cases"]}
    if other := next((kind for name, kind in kinds.items() if fnmatchcase(name, pattern)), None):
        return f"no case of this kind is named {pattern!r}; it takes --kind {other}"
    near = get_close_matches(pattern, kinds, n=1)
    return f"no case is named {pattern!r}" + (f"; did you mean {near[0]!r}?" if near else "")


def _judged(case: Json, reply: Reply, rtol: Written | None, atol: Written | None) -> CaseResult:
    result = CaseResult(case["id"], case["kind"], Verdict.FAIL)
    if reply.answer is not None:
        is_sequence = case["kind"] == SEQUENCE
        result = judge_sequence(case, reply.answer) if is_sequence else judge_answer(case, reply.answer, rtol, atol)
    if reply.fault is None:
        return result
    return replace(
        result, verdict=Verdict.FAIL, reason="; ".join(filter(None, [reply.fault, result.reason])), unsupported=False
    )
