"""Judge one table against its reference. A claim that no judge answers for is named, and keeps it from a pass."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import cached_property

from numeric.errors import InputError
from numeric.progress import Progress
from verify.files.results.document import Part
from verify.files.results.entries import Results
from verify.jobs.check.work.against_diffusion import judge_diffusion
from verify.jobs.check.work.against_discrete import judge_discrete
from verify.jobs.check.work.discrete_reference import DiscreteReference
from verify.jobs.check.work.facts import judge_settings
from verify.jobs.check.work.findings import MAX_FINDINGS, Finding, Judgement
from verify.jobs.check.work.mistakes.imitation import Setting
from verify.jobs.check.work.readings import readings_of
from verify.jobs.check.work.tolerance import Tolerance
from verify.verdict import Verdict


class Judge:
    """It keeps the bounds on the discrete problem from one table to the next."""

    def __init__(self, setting: Setting, progress: Progress | None = None) -> None:
        self.setting, self.progress = setting, progress

    def __call__(self, results: Results, tolerance: Tolerance) -> Judgement:
        problem, k = self.setting.problem, self.setting.k
        if k is None:
            judgement = judge_diffusion(problem, results, tolerance, self.progress)
        else:
            judgement = judge_discrete(self._reference, results, tolerance)
        fields = (*judgement.fields, *judge_settings(problem, k, self.setting.horizon, results))
        answered = {result.name for result in fields}
        reason = "nothing here can be held against it" if k is None else "only the diffusion has a reference for it"
        left = [Part(f"the field {name}", (name,), reason=reason) for name in results.claims if name not in answered]
        # With the wrong number of thresholds, what goes with them has nothing to stand beside.
        has_failed = any(result.failed for result in fields if result.name == "threshold")
        notes = (*results.notes, *judgement.notes)
        return replace(judgement, fields=fields, notes=notes, unjudged=() if has_failed else unread_findings(left))

    def best_of(self, readings: Sequence[Results], tolerance: Tolerance) -> list[Judgement]:
        """The judgements of those readings of one table that fail the least; the first that fails nowhere will do."""
        judgements = []
        for reading in readings:
            judgements.append(self(reading, tolerance))
            if not judgements[-1].rows.failed:
                return judgements[-1:]
        fewest = min(judgement.rows.failed for judgement in judgements)
        return [judgement for judgement in judgements if judgement.rows.failed == fewest]

    @cached_property
    def _reference(self) -> DiscreteReference:
        return DiscreteReference(self.setting.problem, self.setting.k or 1, self.setting.horizon, self.progress)


def judge(setting: Setting, results: Results, tolerance: Tolerance, progress: Progress | None = None) -> Judgement:
    """A program's answer, whose beliefs are exact. Decisions alone do not answer a case."""
    judged = Judge(setting, progress)
    try:
        tables, _ = readings_of(results, setting.problem, (), tolerance)
    except InputError as error:
        return Judgement((), unjudged=unread_findings([Part("a second table", ("points",), reason=str(error))]))
    return replace(sum((judged(first, tolerance) for first, *_ in tables), Judgement(())), is_a_policy=False)


def unread_findings(parts: Iterable[Part]) -> tuple[Finding, ...]:
    """`field` is the name that --ignore takes."""
    findings = (
        Finding(Verdict.UNDECIDED, part.names[0], part.label, part.sample, "", reason=part.reason) for part in parts
    )
    return tuple(dict.fromkeys(findings))[:MAX_FINDINGS]
