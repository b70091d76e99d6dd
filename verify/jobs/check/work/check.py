"""Judge a file of someone's results against the diffusion or the discrete problem, and say what went wrong."""

import os
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from fractions import Fraction
from pathlib import Path

import numpy as np

from numeric.errors import InputError, located
from numeric.model.problem import Problem
from numeric.model.rational import Written, beliefs, brief, count
from numeric.progress import Progress
from verify.files.results.entries import Column, Results
from verify.files.results.load import load_results
from verify.jobs.check.work.against_diffusion import judge_diffusion
from verify.jobs.check.work.against_discrete import judge_discrete
from verify.jobs.check.work.beliefs import could_be_rounding, exact_beliefs, other_reading
from verify.jobs.check.work.findings import Finding, Judgement
from verify.jobs.check.work.mistakes.diagnosis import Diagnosis
from verify.jobs.check.work.mistakes.explanation import Explanation, explain
from verify.jobs.check.work.mistakes.imitation import Setting
from verify.jobs.check.work.tolerance import Tolerance
from verify.verdict import Verdict

DIFFUSION, DISCRETE = KINDS = ("diffusion", "discrete")


@dataclass(frozen=True)
class Check:
    """The counts are of rows. `failures` and `doubts` hold the worst thousand entries of each field, worst first.

    `digits` gives the significant digits confirmed in each field. `k` is None against the diffusion.
    """

    verdict: Verdict
    against: str
    k: int | None
    horizon: int | None
    rtol: float
    atol: float
    checked: int
    failed: int
    undecided: int
    digits: Mapping[str, int]
    failures: tuple[Finding, ...]
    doubts: tuple[Finding, ...]
    diagnosis: tuple[Diagnosis, ...]
    notes: tuple[str, ...]
    _judgement: Judgement = field(repr=False, compare=False)
    _tolerance: Tolerance = field(repr=False, compare=False)
    explanation: Explanation = field(default_factory=Explanation)


def check(
    problem: Problem,
    results: str | os.PathLike[str],
    *,
    against: str | None = None,
    k: Written | None = None,
    horizon: Written | None = None,
    at: Iterable[Written] = (),
    rtol: Written | None = None,
    atol: Written | None = None,
    columns: Mapping[str, str] | None = None,
    sheet: str | None = None,
    progress: Progress | None = None,
) -> Check:
    """Judge the file `results`. With `k`, `horizon` or alpha vectors it is held against the discrete problem.

    `at` picks rows of a table, or the beliefs at which alpha vectors are judged. `columns` maps a field to a column's
    name or number, and `sheet` names a workbook's sheet, where the file leaves these open.
    """
    if against not in (None, *KINDS):
        raise InputError(f"against: must be 'diffusion' or 'discrete', got {against!r}")
    problem.require_supported("check")
    tolerance, asked = Tolerance.of(problem, rtol, atol), beliefs(at)
    written = load_results(Path(results), at=asked, columns=columns, sheet=sheet)
    discrete = against == DISCRETE or (
        against is None and (k is not None or horizon is not None or written.is_discrete)
    )
    steps = None if horizon is None else count(horizon, "horizon", least=0)
    setting = Setting(problem, count(1 if k is None else k, "k"), steps) if discrete else Setting(problem)
    with located(f"{results}: "):
        readings = _readings(written, asked, tolerance)
    judgement, explanation = _judged_readings(setting, readings, tolerance, progress)
    notes = [*tolerance.notes, *written.notes, *judgement.notes]
    if not discrete and (k is not None or horizon is not None):
        notes.append("The diffusion has no k and no horizon, so these were not used.")
    failures, rows = tuple(judgement.findings(Verdict.FAIL)), judgement.rows
    values = judgement.named("value")
    if (
        not explanation.mistakes
        and written.beliefs
        and values
        and values.errors
        and could_be_rounding(problem, written.beliefs, values.errors)
    ):
        notes.append("Rounded beliefs could explain every failing value. If they are rounded, print them in full.")
    return Check(
        verdict=judgement.verdict,
        against=DISCRETE if discrete else DIFFUSION,
        k=setting.k,
        horizon=setting.horizon,
        rtol=tolerance.rtol,
        atol=tolerance.atol(),
        checked=rows.checked,
        failed=rows.failed,
        undecided=rows.undecided,
        digits={result.name: result.digits for result in judgement.fields if result.digits is not None},
        failures=failures,
        doubts=tuple(judgement.findings(Verdict.UNDECIDED)),
        diagnosis=explanation.mistakes,
        explanation=explanation,
        notes=(*notes, *(note for result in judgement.fields for note in result.notes)),
        _judgement=judgement,
        _tolerance=tolerance,
    )


def judge(setting: Setting, results: Results, tolerance: Tolerance, progress: Progress | None = None) -> Judgement:
    if setting.k is None:
        return judge_diffusion(setting.problem, results, tolerance, progress)
    return judge_discrete(setting.problem, results, tolerance, setting.k, setting.horizon, progress)


def _readings(written: Results, asked: tuple[Fraction, ...], tolerance: Tolerance) -> list[Results]:
    """The results with their beliefs as written and, if these are plainly rounded, with them unrounded."""
    if written.beliefs is None:
        if asked:
            raise InputError("--at picks rows by their belief, and this file has none")
        return [replace(written, notes=())]
    readings = [replace(written, beliefs=exact_beliefs(written.beliefs), notes=())]
    value_digits = written.points["value"].digits if "value" in written.points else 0
    if other := other_reading(written.beliefs, value_digits):
        unrounded, note = other
        if tolerance.allows_rounding("value") or not unrounded.rounding.any():
            readings.append(replace(written, beliefs=unrounded, notes=(note,)))
    if not asked:
        return readings
    rows = _rows_at([reading.beliefs for reading in readings if reading.beliefs], asked)
    return [_only(reading, rows) for reading in readings]


def _rows_at(readings: list[Column], asked: tuple[Fraction, ...]) -> list[int]:
    rows: set[int] = set()
    for belief in asked:
        found = [np.flatnonzero(np.isclose(column.values, float(belief), rtol=1e-14, atol=0)) for column in readings]
        if not sum(map(len, found)):
            raise InputError(f"no row has the belief {brief(belief)}")
        rows.update(np.concatenate(found).tolist())
    return sorted(rows)


def _only(results: Results, rows: list[int]) -> Results:
    assert results.beliefs is not None
    return Results(
        results.beliefs.take(rows),
        {name: column.take(rows) for name, column in results.points.items()},
        None if results.decisions is None else [results.decisions[row] for row in rows],
        notes=(*results.notes, "Only the rows at the beliefs asked for were judged."),
    )


def _judged_readings(
    setting: Setting, readings: list[Results], tolerance: Tolerance, progress: Progress | None
) -> tuple[Judgement, Explanation]:
    """Results may have been computed at the beliefs as written, or before these were rounded. The better fit counts."""
    judgements = []
    for reading in readings:
        judgement = judge(setting, reading, tolerance, progress)
        judgements.append(replace(judgement, notes=(*reading.notes, *judgement.notes)))
        if not judgement.rows.failed:
            return judgements[-1], Explanation()
    fewest = min(judgement.rows.failed for judgement in judgements)
    best = [judgement for judgement in judgements if judgement.rows.failed == fewest]
    return explain(setting, best, readings[0].thresholds, tolerance, progress)
