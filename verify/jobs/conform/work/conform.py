"""Run someone's program over the test vectors."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from difflib import get_close_matches
from fnmatch import fnmatchcase
from fractions import Fraction

from numeric.display import Result
from numeric.errors import InputError
from numeric.model.rational import Written, positive
from numeric.progress import Progress
from verify.jobs.check.work.check import KINDS
from verify.jobs.check.work.mistakes.catalogue import MISTAKES, Mistake
from verify.jobs.check.work.mistakes.diagnosis import Diagnosis
from verify.jobs.check.work.mistakes.explanation import Explanation
from verify.jobs.check.work.mistakes.symptoms import Remark
from verify.jobs.check.work.tolerance import DEFAULT_RTOL, given_tolerance
from verify.jobs.conform.work.answers import CaseResult, diagnose_case, investigate_case, judge_answer, judgement_of
from verify.jobs.conform.work.program import Program, Reply
from verify.jobs.vectors.work.suite import ASKED, GRADES, Json, vectors
from verify.report.text import listed
from verify.signals import exit_on_signals
from verify.verdict import Verdict, combine

DEFAULT_TIMEOUT, MAX_TIMEOUT = 10, 86_400
MAX_SILENT_CASES = 5
_WITNESSES = 3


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

    `kind` and `grade` pick cases too. `rtol` and `atol` are as in `check`, and `timeout` is the seconds allowed for
    each answer, the program's start included. With `allow_unsupported`, the cases that it declines are skipped.
    """
    if isinstance(command, str) or not command:
        raise InputError("command: give the program and its arguments as a list")
    relative, _ = given_tolerance(rtol, "rtol"), given_tolerance(atol, "atol")
    cases = select_cases(kind, grade, [ids] if isinstance(ids, str) else list(ids))
    seconds = float(min(positive(timeout, "timeout"), Fraction(MAX_TIMEOUT)))
    results: list[CaseResult] = []
    with exit_on_signals(), Program([str(word) for word in command], seconds) as program:
        silent = 0
        for case in cases:
            if progress:
                progress(f"Case {len(results) + 1} of {len(cases)}: {case['id']}")
            if silent >= MAX_SILENT_CASES and not program.has_answered:
                reason = f"not run: the program answered no case, and ran out of time on {MAX_SILENT_CASES}"
                results.append(CaseResult(case["id"], case["kind"], Verdict.UNDECIDED, reason))
                continue
            reply = program.ask({key: case[key] for key in ASKED}, last=case is cases[-1])
            silent += reply.timed_out
            results.append(_judged(case, reply, rtol, atol))
    counted = [result for result in results if not (result.unsupported and allow_unsupported)]
    judged = [part for result in results for part in judgement_of(result).fields if part.checked]
    notes = list(dict.fromkeys(note for result in results for note in judgement_of(result).notes))[:5]
    if silent:
        notes.append("If the program is slow to start or to answer, raise --timeout.")
    if program.needs_end_of_input:
        notes.append("The program answers only when its input ends, so it was started for each case. Flush each line.")
    diagnosis = tuple(found for mistake in MISTAKES for found in _diagnosed(mistake, cases, results, progress))
    if diagnosis and (others := _unexplained(diagnosis, cases, results)):
        notes.append(f"No mistake named here is known to spoil {listed(others, 3)}, so more may be wrong.")
    return Conformance(
        verdict=combine(result.verdict for result in counted),
        command=tuple(program.command),
        rtol=DEFAULT_RTOL if relative is None else relative,
        checked=len(counted),
        failed=sum(result.verdict == Verdict.FAIL for result in counted),
        undecided=sum(result.verdict == Verdict.UNDECIDED for result in counted),
        skipped=len(results) - len(counted),
        fields=tuple(dict.fromkeys(part.name for part in judged)),
        digits={f.name: f.digits for f in sorted(judged, key=lambda f: -(f.digits or 0)) if f.digits is not None},
        cases=tuple(results),
        diagnosis=diagnosis,
        notes=tuple(notes),
        explanation=Explanation(diagnosis) if diagnosis else _investigated(results, progress),
    )


def select_cases(kind: str | None, grade: str | None, ids: Sequence[str]) -> list[Json]:
    for name, choice, choices in (("kind", kind, KINDS), ("grade", grade, GRADES)):
        if choice not in (None, *choices):
            raise InputError(f"{name}: must be {choices[0]!r} or {choices[1]!r}, got {choice!r}")
    cases = vectors()["cases"]
    names = [case["id"] for case in cases]
    for pattern in ids:
        if not any(fnmatchcase(name, pattern) for name in names):
            near = get_close_matches(pattern, names, n=1)
            raise InputError(f"id: no case is named {pattern!r}" + (f"; did you mean {near[0]!r}?" if near else ""))
    chosen = [case for case in cases if kind in (None, case["kind"]) and grade in (None, case["grade"])]
    chosen = [case for case in chosen if not ids or any(fnmatchcase(case["id"], pattern) for pattern in ids)]
    if not chosen:
        raise InputError("no case has that kind, grade and id together")
    return chosen


def _judged(case: Json, reply: Reply, rtol: Written | None, atol: Written | None) -> CaseResult:
    result = CaseResult(case["id"], case["kind"], Verdict.FAIL)
    if reply.answer is not None:
        result = judge_answer(case, reply.answer, rtol, atol)
    if reply.fault is None:
        return result
    return replace(
        result, verdict=Verdict.FAIL, reason="; ".join(filter(None, [reply.fault, result.reason])), unsupported=False
    )


def _unexplained(diagnosis: Sequence[Diagnosis], cases: list[Json], results: list[CaseResult]) -> list[str]:
    """A case that a mistake spoils only slightly is not flagged with it, so the quick mistakes are tried there too."""
    named = {found.id for found in diagnosis}
    quick = [mistake for mistake in MISTAKES if mistake.id in named and not mistake.searches]
    return [
        case["id"]
        for case, result in zip(cases, results, strict=True)
        if result.verdict == Verdict.FAIL and not named & set(case["exposes"]) and not diagnose_case(result, quick)
    ]


def _investigated(results: list[CaseResult], progress: Progress | None) -> Explanation:
    """The fits of a few failing cases, which show whether the factor is constant; or else the first's symptoms."""
    failing = [result for result in results if any(finding.verdict == Verdict.FAIL for finding in result.findings)]
    if not failing:
        return Explanation()
    if progress:
        progress("Fitting the problem's parameters to the answers")
    first, *others = failing[:: math.ceil(len(failing) / _WITNESSES)]
    found = investigate_case(first)
    if found.fits:
        fits = [(first, found.fits), *((result, investigate_case(result).fits) for result in others)]
        return Explanation(fits=tuple(replace(f, detail=f"in {r.id}, {f.detail}") for r, each in fits for f in each))
    where = Remark("case", f"What follows is of {first.id}.")
    return Explanation(symptoms=(where, *found.symptoms), guesses=found.guesses) if found.symptoms else Explanation()


def _diagnosed(
    mistake: Mistake, cases: list[Json], results: list[CaseResult], progress: Progress | None
) -> list[Diagnosis]:
    """A program has a mistake if it fails the cases that expose it, and the mistake reproduces a sample of them."""
    for kind in KINDS:
        exposed = [
            (case, result)
            for case, result in zip(cases, results, strict=True)
            if case["kind"] == kind and mistake.id in case["exposes"] and judgement_of(result).has_substance
        ]
        failing = [
            (case, result) for case, result in exposed if any(f.verdict == Verdict.FAIL for f in result.findings)
        ]
        if not failing or 2 * len(failing) <= len(exposed):
            continue
        if progress:
            progress(f"Trying a known mistake: {mistake.title}")
        # Cases that expose few other mistakes speak most clearly, should the program have several.
        failing.sort(key=lambda pair: (pair[0]["grade"] != "ordinary", len(pair[0]["exposes"])))
        sample = failing[: 2 * _WITNESSES : 2] if len(failing) >= 2 * _WITNESSES else failing[:_WITNESSES]
        found = [(case["id"], diagnosis) for case, result in sample for diagnosis in diagnose_case(result, [mistake])]
        if 2 * len(found) > len(sample):
            case_id, diagnosis = found[0]
            return [replace(diagnosis, detail=f"in {case_id}, {diagnosis.detail}")]
    return []
