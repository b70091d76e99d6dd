import hashlib
import json
from decimal import Decimal
from fractions import Fraction

import jsonschema
import pytest

from numeric.discrete import iterate
from numeric.model.actions import Action
from numeric.model.experiments import Experiment
from numeric.model.problem import Problem
from verify.files.problem_keys import problem_from_dict
from verify.jobs.check.work.mistakes.catalogue import MISTAKES
from verify.jobs.check.work.mistakes.runners import BUGS
from verify.jobs.vectors.work.build import SOURCES, answered, questions
from verify.jobs.vectors.work.lattice import lattice_value
from verify.jobs.vectors.work.suite import SHIPPED, expected, vectors

SUITE = vectors()
CASES = {case["id"]: case for case in SUITE["cases"]}


def same(shipped, rebuilt):
    """Equal, but for the last digit, which a proved number may round either way."""
    if isinstance(shipped, dict):
        return shipped.keys() == rebuilt.keys() and all(same(shipped[key], rebuilt[key]) for key in shipped)
    if isinstance(shipped, list):
        return len(shipped) == len(rebuilt) and all(map(same, shipped, rebuilt))
    return shipped == rebuilt or abs(Decimal(shipped) - Decimal(rebuilt)) <= abs(Decimal(shipped)) * Decimal("2e-29")


@pytest.mark.parametrize("path", SOURCES, ids=lambda path: path.stem)
def test_the_vectors_regenerate(path):
    suite, asked = json.loads(path.read_text()), list(questions(path))
    assert [shipped | question for shipped, question in zip(suite["cases"], asked, strict=True)] == suite["cases"]
    assert set(suite["mistakes"]) == {name for case in suite["cases"] for name in case["exposes"]}
    for shipped, case in zip(suite["cases"][::5], map(answered, asked[::5]), strict=True):
        assert case["exposes"] == shipped["exposes"]
        assert same(shipped["expected"], case["expected"]), case["id"]


def test_the_command_writes_them_as_the_schema_says(run, tmp_path):
    assert run("vectors", "--out", tmp_path / "v.json").status == 0
    assert (tmp_path / "v.json").read_text() == SHIPPED.read_text()
    validator = jsonschema.Draft202012Validator(run("vectors", "--schema").json)
    validator.check_schema(validator.schema)
    validator.validate(run("vectors").json)
    assert not validator.is_valid(SUITE | {"cases": [CASES["coin-1"] | {"at": [0.5]}]})
    for kind in ("cost", "sequence"):
        suite = run("vectors", "--kind", kind).json
        assert {case["kind"] for case in suite["cases"]} == {kind}
        validator.validate(suite | {"cases": [case for case in suite["cases"] if not case["id"].startswith("long")]})
        assert not validator.is_valid(suite | {"cases": [CASES["coin-1"] | {"kind": "sequence"}]})
    assert len(CASES) == len(SUITE["cases"]) >= 200


def test_without_a_kind_the_vectors_are_those_of_1_0_0():
    assert hashlib.sha256(SHIPPED.read_text().encode()).hexdigest().startswith("cd17a337e891ea72")
    assert vectors(kind="diffusion")["cases"] + vectors(kind="discrete")["cases"] == SUITE["cases"]


def test_every_mistake_that_a_case_can_show_is_exposed():
    cases = [case for kind in (None, "cost", "sequence") for case in vectors(kind=kind)["cases"]]
    exposed = {name for case in cases if case["grade"] == "ordinary" for name in case["exposes"]}
    # No discrete case has a cost or a distribution.
    assert {*BUGS, *(mistake.id for mistake in MISTAKES)} - exposed == {
        "cost-paid-late",
        "one-cost-for-all",
        "rate-for-mean",
    }


def test_answers_come_at_any_precision():
    point = expected({**CASES["one-sided-1"], "problem": CASES["one-sided-1"]["problem"] | {"sigma2": "1"}}, 60)[
        "points"
    ][4]
    assert abs(Fraction(point["value"]) - Fraction("0.37") ** 2 / (4 * Fraction("0.63"))) < Fraction(1, 10**61)


def test_the_lattice_against_a_closed_form():
    # θ shows with chance 0.2 at each try, so waiting for it is worth 0.2ρ/(1 − 0.8ρ)·(4 − δ).
    reveal = Experiment.from_probabilities(["0.2", "0", "0.8"], ["0", "0.2", "0.8"])
    problem = Problem(r=1, rate=9, actions=[Action(4, -5), Action(0, 3)], experiments=[reveal])
    exact = Fraction(18, 28) * Fraction("3.6")
    assert abs(Fraction(lattice_value(problem, Fraction("0.4"), 50)) - exact) < Fraction(1, 10**49)


@pytest.mark.parametrize("name", ["coin-1", "coin-9", "menu-2", "menu-7", "menu-12", "menu-13", "weak-coin-2"])
def test_the_lattice_lies_within_the_solver_s_bounds(name):
    case = CASES[name]
    solution = iterate(problem_from_dict(case["problem"]), at=case["at"], tol=1e-7)
    for bounded, point in zip(solution.points, case["expected"]["points"], strict=True):
        assert bounded.lower - 1e-14 <= float(point["value"]) <= bounded.upper + 1e-14
