"""The mistakes of a solver, from its answers to many cases."""

import math
from collections.abc import Sequence
from dataclasses import replace

from numeric.progress import Progress
from verify.jobs.check.work.mistakes.catalogue import MISTAKES, Mistake
from verify.jobs.check.work.mistakes.diagnosis import Diagnosis
from verify.jobs.check.work.mistakes.explanation import Explanation
from verify.jobs.check.work.mistakes.symptoms import Remark
from verify.jobs.conform.work.answers import CaseResult, diagnose_case, investigate_case, judgement_of
from verify.jobs.vectors.work.suite import KINDS, Json
from verify.verdict import Verdict

_WITNESSES = 3


def explain_solver(
    cases: list[Json], results: list[CaseResult], progress: Progress | None
) -> tuple[Explanation, list[str]]:
    """The mistakes, or what else is known; and the ids of the failures that the mistakes leave unexplained."""
    diagnosis = tuple(found for mistake in MISTAKES for found in _diagnosed(mistake, cases, results, progress))
    if diagnosis:
        return Explanation(diagnosis), _unexplained(diagnosis, cases, results)
    return _investigated(results, progress), []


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
