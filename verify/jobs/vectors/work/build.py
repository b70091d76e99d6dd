"""Rebuild the shipped vectors from their cases: python -m verify.jobs.vectors.work.build"""

from collections.abc import Iterator
from pathlib import Path

import numpy as np

from verify.files.output import write_whole
from verify.files.problem_keys import problem_from_dict
from verify.files.test_files import load_test
from verify.jobs.check.work.mistakes.catalogue import MISTAKES, Mistake
from verify.jobs.check.work.mistakes.imitation import Setting
from verify.jobs.check.work.mistakes.runners import BUGS, Walk, exposed_bugs
from verify.jobs.vectors.work import cases, sequences, suite
from verify.jobs.vectors.work.suite import DISCRETE, SEQUENCE, SHIPPED_DIGITS, Json, expected, vectors_text

EXPOSING_ERROR = 1e-3
SOURCES = {
    suite.SHIPPED: cases.groups,
    suite.SHIPPED_COSTS: cases.cost_groups,
    suite.SHIPPED_SEQUENCES: sequences.groups,
}


def build(shipped: Path) -> Json:
    built = [answered(case) for case in questions(shipped)]
    if built[0]["kind"] == SEQUENCE:
        titles = {bug: title for bug, (title, _) in BUGS.items()}
    else:
        titles = {mistake.id: mistake.title for mistake in MISTAKES}
    exposed = {name: title for name, title in titles.items() if any(name in case["exposes"] for case in built)}
    return {"format": 1, "digits": SHIPPED_DIGITS, "mistakes": exposed, "cases": built}


def answered(case: Json) -> Json:
    answer = expected(case, SHIPPED_DIGITS)
    return case | {"exposes": _exposed(case | {"expected": answer}), "expected": answer}


def questions(shipped: Path) -> Iterator[Json]:
    for name, kind, grade, purpose, asked in SOURCES[shipped]():
        for number, question in enumerate(asked, 1):
            yield {"id": f"{name}-{number}", "kind": kind, "grade": grade, "purpose": purpose, **question}


def _exposed(case: Json) -> list[str]:
    if case["kind"] == SEQUENCE:
        return exposed_bugs(Walk(load_test(case["test"]), case["observations"]))
    return [mistake.id for mistake in MISTAKES if _exposure(mistake, case) > EXPOSING_ERROR]


def _exposure(mistake: Mistake, case: Json) -> float:
    """The worst error in the values that the mistake's commonest form makes, as a share of the largest value."""
    truth = np.array([float(point["value"]) for point in case["expected"]["points"]])
    if not (largest := np.abs(truth).max()):
        return 0.0
    k = 1 if case["kind"] == DISCRETE else None
    setting = Setting(problem_from_dict(case["problem"]), k, accuracy=EXPOSING_ERROR * largest / 100)
    imitation = next(mistake.imitate(setting), None)
    if imitation is None:
        return 0.0
    return float(np.abs(imitation.value(np.array(case["at"], dtype=float)) - truth).max() / largest)


if __name__ == "__main__":
    for path in SOURCES:
        write_whole(path, vectors_text(build(path)))
