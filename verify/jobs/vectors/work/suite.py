"""The test vectors that ship with the package, and their answers at any precision."""

import json
from fractions import Fraction
from pathlib import Path
from typing import Any

from numeric.diffusion import solve
from numeric.model.rational import count
from numeric.progress import Progress
from verify.files.problem_keys import problem_from_dict
from verify.jobs.vectors.work.lattice import lattice_value

SHIPPED = Path(__file__).with_name("vectors.json")
SCHEMA = Path(__file__).with_name("schema.json")
SHIPPED_DIGITS = 30
MAX_DIGITS = 1_000
GRADES = ("ordinary", "extreme")
ASKED = ("id", "kind", "problem", "at")  # what a program under test is shown of a case
Json = dict[str, Any]


def vectors(*, digits: int = SHIPPED_DIGITS, progress: Progress | None = None) -> Json:
    """The test vectors as JSON data, with answers to `digits` significant digits."""
    digits = count(digits, "digits", most=MAX_DIGITS)
    suite: Json = json.loads(SHIPPED.read_text(encoding="utf-8"))
    if digits != suite["digits"]:
        suite["digits"] = digits
        for case in suite["cases"]:
            if progress:
                progress(case["id"])
            case["expected"] = expected(case, digits)
    return suite


def expected(case: Json, digits: int) -> Json:
    """The answer to a case, as a program under test would give it."""
    problem = problem_from_dict(case["problem"])
    if case["kind"] == "discrete":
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
