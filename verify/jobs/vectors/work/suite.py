"""The test vectors that ship with the package, and their answers at any precision."""

import json
from fractions import Fraction
from pathlib import Path
from typing import Any, NamedTuple

from numeric.diffusion import solve
from numeric.errors import InputError
from numeric.model.rational import count, quoted
from numeric.progress import Progress
from numeric.sequential import run_test
from verify.files.problem_keys import problem_from_dict
from verify.files.test_files import load_test
from verify.jobs.vectors.work.lattice import lattice_value

DIFFUSION, DISCRETE, COST, SEQUENCE = KINDS = ("diffusion", "discrete", "cost", "sequence")
# With no kind, one gets the first file alone, so a program written for it never meets a case of a later kind.
SHIPPED, SHIPPED_COSTS, SHIPPED_SEQUENCES = (
    Path(__file__).with_name(f"{name}.json") for name in ("vectors", "costs", "sequences")
)
SCHEMA = Path(__file__).with_name("schema.json")
SHIPPED_DIGITS = 30
MAX_DIGITS = 1_000
GRADES = ("ordinary", "extreme")
ASKED = ("id", "kind", "problem", "at", "test", "observations")  # what a program under test is shown of a case
Json = dict[str, Any]


class Group(NamedTuple):
    """Cases with one purpose. Each of `questions` has what a program is shown, but for the id and the kind."""

    name: str
    kind: str
    grade: str
    purpose: str
    questions: list[Json]


def vectors(*, kind: str | None = None, digits: int = SHIPPED_DIGITS, progress: Progress | None = None) -> Json:
    """The test vectors as JSON data, with answers to `digits` significant digits.

    `kind` is "diffusion", "discrete", "cost" or "sequence". Without it, the first two are given.
    """
    if kind not in (None, *KINDS):
        raise InputError(f"kind: must be {', '.join(KINDS[:-1])} or {KINDS[-1]}, got {quoted(kind)}")
    digits = count(digits, "digits", most=MAX_DIGITS)
    path = {COST: SHIPPED_COSTS, SEQUENCE: SHIPPED_SEQUENCES}.get(kind or "", SHIPPED)
    suite: Json = json.loads(path.read_text(encoding="utf-8"))
    suite["cases"] = [case for case in suite["cases"] if kind in (None, case["kind"])]
    if digits != suite["digits"]:
        suite["digits"] = digits
        for case in suite["cases"]:
            if progress:
                progress(case["id"])
            case["expected"] = expected(case, digits)
    return suite


def expected(case: Json, digits: int) -> Json:
    """The answer to a case, as a program under test would give it."""
    if case["kind"] == SEQUENCE:
        run = run_test(load_test(case["test"]), case["observations"])
        return {"n": run.n, "decision": run.decision}
    problem = problem_from_dict(case["problem"])
    if case["kind"] == DISCRETE:
        values = (lattice_value(problem, Fraction(belief), digits) for belief in case["at"])
        return {"points": [{"belief": b, "value": f"{v:f}"} for b, v in zip(case["at"], values, strict=True)]}
    solution = solve(problem, at=case["at"], digits=digits)
    interval_fields = ("lower", "upper", "c0", "c1", "lower_action", "upper_action")
    point_fields = ("value", "payoff", "decision", "exit_upper", "expected_time")
    return {
        **_texts(solution, ("sigma2", "gamma")),
        "intervals": [_texts(interval, interval_fields) for interval in solution.intervals],
        "points": [{"belief": b, **_texts(p, point_fields)} for b, p in zip(case["at"], solution.points, strict=True)],
    }


def vectors_text(suite: Json) -> str:
    """JSON in ASCII, with a case to a line so that a change shows as one."""
    head = json.dumps({key: content for key, content in suite.items() if key != "cases"}, indent=1)
    cases = ",\n".join(json.dumps(case, separators=(",", ":")) for case in suite["cases"])
    return f'{head[:-2]},\n "cases": [\n{cases}\n]}}\n'


def _texts(record: object, names: tuple[str, ...]) -> Json:
    return {name: None if getattr(record, name) is None else str(getattr(record, name)) for name in names}
