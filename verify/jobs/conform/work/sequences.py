"""Judge a program's runs of Wald's test, and name its bugs.

Slips that spoil ordinary runs are found first, as the fewest that together reproduce those answers. What they leave
among the ties, the falling alternatives and the long runs is then put down to the bug that those cases hunt.
"""

import re
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import combinations
from typing import Any

from numeric.errors import InputError
from numeric.model.rational import count, quoted
from verify.files.test_files import load_test
from verify.jobs.check.work.findings import Finding
from verify.jobs.check.work.mistakes.diagnosis import Diagnosis
from verify.jobs.check.work.mistakes.explanation import Explanation
from verify.jobs.check.work.mistakes.runners import (
    BUGS,
    FALLING,
    OVERFLOW,
    ROUNDED,
    SLIPS,
    STRICT,
    Answer,
    Runner,
    Slip,
    Walk,
)
from verify.jobs.check.work.mistakes.symptoms import Remark
from verify.jobs.conform.work.answers import CaseResult
from verify.jobs.conform.work.program import Reply
from verify.jobs.vectors.work.suite import Json
from verify.report.text import counted, listed
from verify.verdict import Verdict

FIELDS = ("n", "decision")
DECISIONS = ("theta0", "theta1", "continue")
_MOST_SLIPS = 3
_WITNESSES = 3  # cases that each slip must account for alone
_NEARLY_ALL = 0.8
_OUT_OF_RANGE = re.compile(r"overflow|underflow|zero|range|domain|\bnan\b|\binf", re.IGNORECASE)


def judge_sequence(case: Json, answer: Mapping[str, Any]) -> CaseResult:
    result = CaseResult(case["id"], case["kind"], Verdict.FAIL)
    if answer.get("unsupported") not in (None, False) and not set(FIELDS) & set(answer):
        return result.declined(answer["unsupported"])
    try:
        given, right = _read(answer), Answer(**case["expected"])
    except InputError as error:
        return replace(result, reason=f"malformed answer: {error}")
    if given == right:
        return replace(result, verdict=Verdict.PASS, _fields=FIELDS)
    pairs = zip(FIELDS, given, right, strict=True)
    findings = tuple(Finding(Verdict.FAIL, name, name, str(a), str(b)) for name, a, b in pairs if a != b)
    return replace(result, reason=f"{given}, not {right}", findings=findings, _fields=FIELDS)


def _read(answer: Mapping[str, Any]) -> Answer:
    if missing := [name for name in FIELDS if answer.get(name) is None]:
        raise InputError(f"it has no {missing[0]}")
    # R boxes every scalar.
    n, decision = (x[0] if isinstance(x, list) and len(x) == 1 else x for x in map(answer.get, FIELDS))
    if decision not in DECISIONS:
        raise InputError(f"decision: must be theta0, theta1 or continue, got {quoted(decision)}")
    return Answer(count(n, "n", least=-1, most=10**15), str(decision))


@dataclass(frozen=True, eq=False)
class _Trial:
    """`given` is None where the program crashed, or sent no sound answer; `fault` then says how."""

    id: str
    is_ordinary: bool
    walk: Walk
    right: Answer
    given: Answer | None
    fault: str

    @property
    def family(self) -> str:
        law = self.walk.test.theta0
        return "two-deviation normal" if self.walk.test.varied == "sd" else law.kind

    def fits(self, runner: Runner) -> bool:
        """Whichever way a tie goes."""
        return runner.may_give(self.walk, self.given) or runner.may_give(self.walk, self.given, strict=True)


def explain_sequences(cases: Sequence[Json], replies: Mapping[str, Reply]) -> tuple[Explanation, list[str]]:
    """The bugs, and the ids of the wrong answers that they leave unexplained."""
    trials = [trial for case in cases if (trial := _trial(case, replies.get(case["id"])))]
    if all(trial.given == trial.right for trial in trials):
        return Explanation(), []
    plain = [trial for trial in trials if trial.given and not trial.walk.is_falling and not trial.walk.is_long]
    slips = _fewest_slips(plain)
    runner = Runner().with_slips(slips)
    found = [_diagnosis(slip.bug, slip.detail) for slip in slips]
    left = [trial for trial in trials if not trial.fits(runner)]
    if sum(trial.fits(runner) for trial in plain) >= max(_WITNESSES, _NEARLY_ALL * len(plain)):
        for diagnosis, explained in (*_ties(trials, runner), *_falling(trials, left), *_overflow(left, runner)):
            found.append(diagnosis)
            left = [trial for trial in left if trial not in explained]
    found.sort(key=lambda diagnosis: list(BUGS).index(diagnosis.id))
    symptoms = () if found else tuple(_symptoms(trials, left))
    return Explanation(tuple(found), symptoms=symptoms), [trial.id for trial in left]


def _trial(case: Json, reply: Reply | None) -> _Trial | None:
    """A case that was declined, or that ran out of time, says nothing of a bug."""
    if reply is None or reply.timed_out or (reply.answer and judge_sequence(case, reply.answer).unsupported):
        return None
    try:
        given, fault = _read(reply.answer or {}), ""
    except InputError as error:
        given, fault = None, reply.fault or f"{error}: {dict(reply.answer or {})}"
    walk = Walk(load_test(case["test"]), case["observations"])
    return _Trial(case["id"], case["grade"] == "ordinary", walk, Answer(**case["expected"]), given, fault)


def _fewest_slips(trials: list[_Trial]) -> tuple[Slip, ...]:
    def misses(slips: Sequence[Slip]) -> int:
        runner = Runner().with_slips(slips)
        return sum(not trial.fits(runner) for trial in trials)

    best: tuple[Slip, ...] = ()
    for size in range(1, _MOST_SLIPS + 1):
        if not (least := misses(best)):
            break
        sets = (slips for slips in combinations(SLIPS, size) if len({slip.bug for slip in slips}) == size)
        if misses(rival := min(sets, key=misses)) <= least - _WITNESSES:
            best = rival
    # A slip must give every answer of the distributions that it spoils, or it is only like the true one.
    runner = Runner().with_slips(best)
    spoilt = {t.family for t in trials if t.fits(runner) and not t.fits(Runner())}
    totals = Counter(t.family for t in trials if t.fits(runner))
    whole = [kind for kind in spoilt if all(t.fits(runner) for t in trials if t.family == kind)]
    return best if 2 * sum(totals[kind] for kind in whole) > sum(totals[kind] for kind in spoilt) else ()


def _ties(trials: list[_Trial], runner: Runner) -> Iterator[tuple[Diagnosis, list[_Trial]]]:
    ties = [t for t in trials if runner.answer(t.walk) != runner.answer(t.walk, strict=True) and t.fits(runner)]
    missed = [trial for trial in ties if not runner.may_give(trial.walk, trial.given)]
    strict = []
    for side, decision in zip(("low", "high"), runner.names, strict=True):
        exact = [trial for trial in ties if trial.is_ordinary and runner.answer(trial.walk).decision == decision]
        if 2 * sum(trial in missed for trial in exact) > max(len(exact), 2):
            strict.append(side)
    if strict:
        where = "either bound" if len(strict) == 2 else f"the {strict[0]} bound"
        yield _diagnosis(STRICT, f"going on where the ratio equals {where}, as in {missed[0].id}"), missed
    elif missed and any(trial.is_ordinary and trial not in missed for trial in ties):
        stops = f"it stops at {len(ties) - len(missed)} of {counted(len(ties), 'tie')}"
        yield _diagnosis(ROUNDED, f"{stops}, and goes on in {_ids(missed)}", reproduced=False), missed


def _falling(trials: list[_Trial], left: list[_Trial]) -> Iterator[tuple[Diagnosis, list[_Trial]]]:
    # A distribution that fails when it rises too has some other bug.
    broken = {trial.family for trial in left if not trial.walk.is_falling and not trial.walk.is_long}
    falling = [trial for trial in trials if trial.walk.is_falling and trial.family not in broken]
    wrong = [trial for trial in falling if trial in left]
    if len(wrong) >= 2:
        detail = f"it fails {len(wrong)} of the {len(falling)} cases in which θ1 lies below θ0, such as {wrong[0].id}"
        yield _diagnosis(FALLING, f"{detail}, and none like them in which it lies above", reproduced=False), wrong


def _overflow(left: list[_Trial], runner: Runner) -> Iterator[tuple[Diagnosis, list[_Trial]]]:
    def is_lost(trial: _Trial) -> bool:
        """Rounding that adds up would move the stop by a few observations. A ratio of 0, ∞ or NaN moves it far."""
        if trial.given is None:
            return bool(_OUT_OF_RANGE.search(trial.fault))
        is_early = 100 < trial.given.n < 0.99 * runner.answer(trial.walk).n and trial.given.decision != "continue"
        return is_early or (trial.given.decision == "continue" and trial.given.n >= len(trial.walk.observations) - 1)

    if lost := [trial for trial in left if trial.walk.is_long and is_lost(trial)]:
        length = min(len(trial.walk.observations) for trial in lost)
        detail = f"it loses the ratio in {_ids(lost)}, with {length:,} observations or more, and keeps it in short runs"
        yield _diagnosis(OVERFLOW, detail, reproduced=False), lost


def _symptoms(trials: list[_Trial], left: list[_Trial]) -> Iterator[Remark]:
    kinds = Counter(trial.family for trial in trials)
    if wrong := Counter(trial.family for trial in left):
        shares = [f"{wrong[kind]} of {total} {kind}" for kind, total in kinds.items()]
        yield Remark("distributions", f"It fails {listed(shares, len(shares))} cases.")
    pairs = [(trial.given, trial.right) for trial in left if trial.given]
    ways = Counter(
        "too early" if given.n < right.n else "too late" if given.n > right.n else "with the wrong decision"
        for given, right in pairs
    )
    if ways:
        yield Remark("stops", f"It ends {listed([f'{way} in {number}' for way, number in ways.most_common()])}.")


def _ids(trials: list[_Trial]) -> str:
    return listed([trial.id for trial in trials], 3)


def _diagnosis(bug: str, detail: str, *, reproduced: bool = True) -> Diagnosis:
    return Diagnosis(bug, BUGS[bug][0], detail, BUGS[bug][1], reproduced)
