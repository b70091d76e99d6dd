"""Judge a file of someone's results against the diffusion or the discrete problem, and say what went wrong."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from numeric.display import Drawable
from numeric.errors import InputError, located
from numeric.model import rational
from numeric.model.problem import Problem
from numeric.model.rational import Written, count
from numeric.model.sequential_test import SequentialTest
from numeric.progress import Progress
from verify.files.results.characteristics import Characteristics, load_characteristics
from verify.files.results.document import Account, Part
from verify.files.results.entries import Results
from verify.files.results.load import load_results
from verify.files.results.sources import Source, name_of
from verify.jobs.check.work.beliefs import could_be_rounding, even_beliefs
from verify.jobs.check.work.findings import Finding, Judgement
from verify.jobs.check.work.judge import Judge, judge, unread_findings
from verify.jobs.check.work.mistakes.diagnosis import Diagnosis
from verify.jobs.check.work.mistakes.explanation import Explanation, explain
from verify.jobs.check.work.mistakes.imitation import Setting
from verify.jobs.check.work.readings import readings_of
from verify.jobs.check.work.tolerance import Tolerance, given_tolerance
from verify.verdict import Verdict

__all__ = ["DIFFUSION", "DISCRETE", "KINDS", "TEST", "Check", "check", "judge"]

DIFFUSION, DISCRETE = KINDS = ("diffusion", "discrete")
TEST = "test"
_SILENT_SHOWN = 5


@dataclass(frozen=True, repr=False)
class Check(Drawable):
    """The counts are of rows. `failures` and `doubts` hold the worst thousand entries of each field, worst first.

    `digits` gives the significant digits confirmed in each field. `k` is None against the diffusion. `unjudged` names
    the parts of the file that kept it from a pass, and `set_aside` those that the user left out of the verdict.
    For a simulation's table, `false_alarm` bounds the chance that a right one fails.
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
    unjudged: tuple[str, ...] = ()
    set_aside: tuple[str, ...] = ()
    false_alarm: float | None = None
    _in_losses: bool = False
    _belief_label: str = "belief δ"

    @classmethod
    def of(cls, judgement: Judgement, account: Account, tolerance: Tolerance, against: str) -> "Check":
        """The verdict on what was read, and on what was not."""
        judgement += Judgement((), unjudged=unread_findings(account.unread))
        rows, digits = judgement.rows, dict[str, int]()
        for result in judgement.fields:
            if result.digits is not None:
                digits[result.name] = min(result.digits, digits.get(result.name, result.digits))
        notes = (*tolerance.notes, *account.notes, *_silent(account), *judgement.notes)
        return cls(
            verdict=judgement.verdict,
            against=against,
            k=None,
            horizon=None,
            rtol=tolerance.rtol,
            atol=tolerance.atol(),
            checked=rows.checked,
            failed=rows.failed,
            undecided=rows.undecided,
            digits=digits,
            failures=tuple(judgement.findings(Verdict.FAIL)),
            doubts=tuple(judgement.findings(Verdict.UNDECIDED)),
            diagnosis=(),
            notes=(*notes, *(note for result in judgement.fields for note in result.notes)),
            _judgement=judgement,
            _tolerance=tolerance,
            unjudged=tuple(finding.place for finding in judgement.unjudged),
            set_aside=tuple(part.label for part in account.set_aside),
        )

    def __repr__(self) -> str:
        facts = [f"against={self.against!r}", f"checked={self.checked}", f"failed={self.failed}"]
        facts += [f"undecided={self.undecided}", f"digits={dict(self.digits)}"]
        lists = {"diagnosis": [found.id for found in self.diagnosis]}
        lists |= {"unjudged": list(self.unjudged[:5]), "set_aside": list(self.set_aside[:5])}
        facts += [f"{name}={items}" for name, items in lists.items() if items]
        return f"Check({self.verdict.value!r}, {', '.join(facts)})"


def check(
    problem: Problem | SequentialTest,
    results: Source,
    *,
    against: str | None = None,
    k: Written | None = None,
    horizon: Written | None = None,
    at: Iterable[Written] = (),
    rtol: Written | None = None,
    atol: Written | None = None,
    columns: Mapping[str, str] | None = None,
    sheet: str | None = None,
    ignore: Iterable[str] = (),
    beliefs: str | Iterable[Written] | None = None,
    progress: Progress | None = None,
) -> Check:
    """Judge `results`: a path, a dict of arrays or a data frame. A pass covers all that they hold.

    With `k`, `horizon` or alpha vectors they are held against the discrete problem. `at` picks rows of a table, or the
    beliefs at which alpha vectors are judged. `columns` maps a field to a column's name or number, and `sheet` names a
    workbook's sheet, where the file leaves these open. `ignore` names parts to set aside. `beliefs` goes with values
    alone: a list, or an even grid such as "0:1:21".

    Given a test in place of a problem, `results` is a table of its operating characteristics, and `at` picks truths.
    """
    columns = {name: str(choice) for name, choice in (columns or {}).items()}
    ignore = [ignore] if isinstance(ignore, str) else [str(name) for name in ignore]
    if isinstance(problem, SequentialTest):
        for flag, given in {"against": against, "k": k, "horizon": horizon, "beliefs": beliefs}.items():
            if given is not None:
                raise InputError(f"{flag}: goes with a problem, and this is a test")
        table = load_characteristics(results, problem, columns=columns, sheet=sheet, ignore=ignore)
        tolerance = Tolerance(1.0, given_tolerance(rtol, "rtol"), given_tolerance(atol, "atol"))
        with located(f"{name_of(results)}: "):
            return _against_test(problem, table, [at] if isinstance(at, str) else list(at), tolerance, progress)
    if against not in (None, *KINDS):
        raise InputError(f"against: must be 'diffusion' or 'discrete', got {against!r}")
    tolerance, asked = Tolerance.of(problem, rtol, atol), rational.beliefs(at)
    written = load_results(
        results,
        problem=problem,
        at=asked,
        columns=columns,
        sheet=sheet,
        ignore=ignore,
        beliefs=None if beliefs is None else even_beliefs(beliefs),
    )
    has_steps = k is not None or horizon is not None
    discrete = against == DISCRETE or (against is None and (has_steps or written.is_discrete))
    steps = None if horizon is None else count(horizon, "horizon", least=0)
    setting = Setting(problem, count(1 if k is None else k, "k"), steps) if discrete else Setting(problem)
    with located(f"{name_of(results)}: "):
        tables, account = readings_of(written, problem, asked, tolerance)
    judgement, explanation = _judged(Judge(setting, progress), tables, tolerance, progress)
    found = Check.of(judgement, account, tolerance, DISCRETE if discrete else DIFFUSION)
    notes = ["The diffusion has no k and no horizon, so these were not used."] * (has_steps and not discrete)
    return replace(
        found,
        k=setting.k,
        horizon=setting.horizon,
        diagnosis=explanation.mistakes,
        explanation=explanation,
        notes=(*found.notes, *notes, *([] if explanation.mistakes else _hints(problem, written, judgement))),
        _in_losses=written.in_losses,
        _belief_label=problem.belief_label,
    )


def _against_test(
    test: SequentialTest, table: Characteristics, at: list[Written], tolerance: Tolerance, progress: Progress | None
) -> Check:
    from verify.jobs.check.work.against_test import Examination, truths_in
    from verify.jobs.check.work.sampling import FALSE_ALARM

    account = table.account
    if at:
        truths, asked = truths_in(test, table), [test.truth(each, "at") for each in at]
        for missing in (truth for truth in asked if truth not in truths):
            raise InputError(f"no row has the truth {missing}")
        table = table.take([row for row, truth in enumerate(truths) if truth in asked])
        rest = Part("all but the rows at the truths asked for", ())
        account += Account(set_aside=(rest,) * (len(table.truths.text) < len(truths)))
    examination = Examination(test, table, tolerance, progress)
    found = Check.of(examination.judgement(), account, tolerance, TEST)
    mistakes = examination.mistakes() if found.failed else ()
    return replace(
        found,
        diagnosis=mistakes,
        explanation=Explanation(mistakes),
        false_alarm=FALSE_ALARM if table.runs else None,
        _belief_label=f"the true {test.varied}" if test.varied else "row of the table",
    )


def _judged(
    judged: Judge, tables: list[list[Results]], tolerance: Tolerance, progress: Progress | None
) -> tuple[Judgement, Explanation]:
    """The whole file, and why it fails if it does. Only the first table is looked into for that."""

    def passes(looser: Tolerance) -> bool:
        rows = sum((judged.best_of(readings, looser)[0] for readings in tables), Judgement(())).rows
        return not rows.failed and not rows.undecided

    best = judged.best_of(tables[0], tolerance)
    rest = sum((judged.best_of(readings, tolerance)[0] for readings in tables[1:]), Judgement(()))
    if not best[0].rows.failed:
        return best[0] + rest, Explanation()
    judgement, explanation = explain(judged.setting, best, tables[0][0].thresholds, tolerance, progress, passes=passes)
    return judgement + rest, explanation


def _hints(problem: Problem, written: Results, judgement: Judgement) -> list[str]:
    values = judgement.named("value")
    if not (written.beliefs and values and values.errors and values.failed):
        return []
    if could_be_rounding(problem, written.beliefs, values.errors):
        return ["Rounded beliefs could explain every failing value. If they are rounded, print them in full."]
    errors = values.errors.only(np.isfinite(values.errors.error))
    truth = errors.given - errors.error
    if truth.any() and (abs(errors.given + truth) <= abs(truth) / 4 + errors.allowed).all():
        name, field_ = ("payoffs", "value") if written.in_losses else ("losses", "loss")
        return [
            f"Every value has the opposite sign. If they are {name}, name the column so, or use --column {field_}=N."
        ]
    return []


def _silent(account: Account) -> list[str]:
    labels = [part.label for part in account.silent]
    more = f" and {len(labels) - _SILENT_SHOWN:,} more" if len(labels) > _SILENT_SHOWN else ""
    return [f"Passed over, as saying nothing about the problem: {', '.join(labels[:_SILENT_SHOWN])}{more}."] * bool(
        labels
    )
