"""Judge a program's answer to one case. Its numbers are taken as written: no rounding is allowed for."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from fractions import Fraction
from typing import Any

import numpy as np
from mpmath import mp, mpf

from numeric.diffusion import Enclosure
from numeric.errors import InputError
from numeric.model.rational import Written
from verify.files.problem_keys import problem_from_dict
from verify.files.results.answer import answer_results
from verify.files.results.entries import Column, Results
from verify.jobs.check.work.beliefs import exact_beliefs
from verify.jobs.check.work.check import judge
from verify.jobs.check.work.comparison import Comparison
from verify.jobs.check.work.deviation import refined
from verify.jobs.check.work.findings import Finding, Judgement
from verify.jobs.check.work.mistakes.catalogue import Mistake
from verify.jobs.check.work.mistakes.diagnosis import Diagnosis, known_mistakes
from verify.jobs.check.work.mistakes.evidence import Evidence
from verify.jobs.check.work.mistakes.explanation import Explanation, investigate
from verify.jobs.check.work.mistakes.imitation import Setting
from verify.jobs.check.work.mistakes.wording import describe
from verify.jobs.check.work.tolerance import Tolerance
from verify.jobs.vectors.work.suite import DISCRETE, SHIPPED_DIGITS, Json
from verify.verdict import Verdict


@dataclass(frozen=True)
class CaseResult:
    """One case. `reason` says why it did not pass; `findings` are its failing entries, or else its undecided ones."""

    id: str
    kind: str
    verdict: Verdict
    reason: str = ""
    unsupported: bool = False
    findings: tuple[Finding, ...] = ()
    _evidence: Evidence | None = field(default=None, repr=False, compare=False)
    _fields: tuple[str, ...] = field(default=(), repr=False, compare=False)

    def declined(self, why: object) -> "CaseResult":
        return replace(self, verdict=Verdict.UNDECIDED, reason=f"unsupported: {str(why)[:200]}", unsupported=True)


def judge_answer(case: Json, answer: Mapping[str, Any], rtol: Written | None, atol: Written | None) -> CaseResult:
    result = CaseResult(case["id"], case["kind"], Verdict.UNDECIDED)
    if answer.get("unsupported") not in (None, False) and not {"points", "intervals", "thresholds"} & set(answer):
        return result.declined(answer["unsupported"])
    if answer.get("points") == []:
        return replace(result, verdict=Verdict.FAIL, reason=f"malformed answer: 0 points for {len(case['at'])} beliefs")
    try:
        results = _at_the_beliefs_asked(answer_results(answer, case["at"]), case["at"])
    except InputError as error:
        return replace(result, verdict=Verdict.FAIL, reason=f"malformed answer: {error}")
    setting = Setting(problem_from_dict(case["problem"]), 1 if case["kind"] == DISCRETE else None)
    tolerance = Tolerance.of(setting.problem, rtol, atol, rounded=False)
    if case["kind"] == DISCRETE:
        results = Results(results.beliefs, {name: column for name, column in results.points.items() if name == "value"})
    is_known = case["kind"] == DISCRETE and "expected" in case
    judgement = _against_known_values(case, results, tolerance) if is_known else judge(setting, results, tolerance)
    findings = tuple(judgement.findings(judgement.verdict))
    reason = "" if judgement.verdict == Verdict.PASS else "the answer has neither values nor thresholds"
    return replace(
        result,
        verdict=judgement.verdict,
        reason=describe(findings[0]) if findings else reason,
        findings=findings,
        _fields=tuple(part.name for part in judgement.fields if part.checked),
        _evidence=Evidence.of(
            setting, replace(judgement, notes=tolerance.notes + results.notes), results.thresholds, tolerance
        ),
    )


def diagnose_case(result: CaseResult, mistakes: Iterable[Mistake]) -> tuple[Diagnosis, ...]:
    return known_mistakes(result._evidence, mistakes) if result._evidence else ()


def investigate_case(result: CaseResult) -> Explanation:
    return investigate(result._evidence) if result._evidence else Explanation()


def judgement_of(result: CaseResult) -> Judgement:
    return result._evidence.judgement if result._evidence else Judgement(())


def _at_the_beliefs_asked(results: Results, at: list[str]) -> Results:
    """The points in the order asked, at the exact beliefs: a float that a program echoes is only near them."""
    if results.beliefs is None:
        return results
    given, asked = results.beliefs.values, np.array(at, dtype=float)
    order = np.argsort(given, kind="stable")[np.argsort(np.argsort(asked))] if len(given) == len(asked) else None
    if order is None:
        raise InputError(f"{len(given)} points for {len(asked)} beliefs")
    if not np.allclose(given[order], asked, rtol=1e-6, atol=1e-15):
        raise InputError("the beliefs of the points are not those asked for")
    rows = order.tolist()
    beliefs = exact_beliefs(Column.of(at, [results.beliefs.places[row] for row in rows]))
    return replace(results.take(rows), beliefs=beliefs)


def _against_known_values(case: Json, results: Results, tolerance: Tolerance) -> Judgement:
    if "value" not in results.points:
        return Judgement(())
    known = {row: _enclosure(point["value"]) for row, point in enumerate(case["expected"]["points"])}
    column = results.points["value"]
    return Judgement(
        (Comparison("value", column, refined("value", column, None, known), tolerance, results.beliefs).result(),)
    )


def _enclosure(text: str) -> Enclosure:
    with mp.workdps(2 * SHIPPED_DIGITS):
        value, doubt = mpf(text), mpf(text) * mpf(10) ** (1 - SHIPPED_DIGITS)
        return Enclosure(text, value - doubt, value + doubt, None if value else Fraction(0))
