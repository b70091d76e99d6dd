"""Rebuild the shipped vectors from their cases: python -m verify.jobs.vectors.work.build"""

from collections.abc import Iterator

import numpy as np

from verify.files.output import write_whole
from verify.files.problem_keys import problem_from_dict
from verify.jobs.check.work.mistakes.catalogue import MISTAKES, Mistake
from verify.jobs.check.work.mistakes.imitation import Setting
from verify.jobs.vectors.work.cases import groups
from verify.jobs.vectors.work.suite import SHIPPED, SHIPPED_DIGITS, Json, expected, vectors_text

EXPOSING_ERROR = 1e-3


def build() -> Json:
    cases = []
    for case in questions():
        answer = expected(case, SHIPPED_DIGITS)
        exposed = [
            mistake.id for mistake in MISTAKES if exposure(mistake, case | {"expected": answer}) > EXPOSING_ERROR
        ]
        cases.append(case | {"exposes": exposed, "expected": answer})
    mistakes = {mistake.id: mistake.title for mistake in MISTAKES}
    return {"format": 1, "digits": SHIPPED_DIGITS, "mistakes": mistakes, "cases": cases}


def questions() -> Iterator[Json]:
    for name, kind, grade, purpose, entries in groups():
        for number, (problem, at) in enumerate(entries, 1):
            yield {
                "id": f"{name}-{number}",
                "kind": kind,
                "grade": grade,
                "purpose": purpose,
                "problem": problem,
                "at": at,
            }


def exposure(mistake: Mistake, case: Json) -> float:
    """The worst error in the values that the mistake's commonest form makes, as a share of the largest value."""
    truth = np.array([float(point["value"]) for point in case["expected"]["points"]])
    if not truth.any():
        return 0.0
    k = 1 if case["kind"] == "discrete" else None
    setting = Setting(problem_from_dict(case["problem"]), k, accuracy=EXPOSING_ERROR * truth.max() / 100)
    imitation = next(mistake.imitate(setting), None)
    if imitation is None:
        return 0.0
    return float(np.abs(imitation.value(np.array(case["at"], dtype=float)) - truth).max() / truth.max())


if __name__ == "__main__":
    write_whole(SHIPPED, vectors_text(build()))
