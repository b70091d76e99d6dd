from dataclasses import replace

import pytest

from numeric.policies.evaluate import evaluate_policy
from verify.files.problems import load_problem
from verify.jobs.iterate.view import policy as view
from verify.jobs.iterate.work.solving import policy_verdict
from verify.report.document import Outcome, Table
from verify.verdict import Verdict


@pytest.fixture(scope="module")
def result():
    return evaluate_policy(load_problem("example1"), "max-volatility", at=["0.5"], tol=1e-4)


def test_json_has_the_estimate_the_loss_and_the_simulation(run):
    done = run("iterate", "example1", "--policy", "fixed", "--experiment", "4", "--at", "1/2", "--seed", "7", "--json")
    (point,) = done.json["points"]
    assert done.status == 0
    assert float(point["error"]) <= 1e-6
    assert float(point["estimate"]) + float(point["loss"]) == pytest.approx(float(point["optimal_lower"]), abs=1e-6)
    assert point["simulation"] | {"runs": 20_000, "seed": 7, "agrees": True} == point["simulation"]
    assert [region.get("experiment", region.get("action")) for region in done.json["regions"]][:3] == ["a1", "4", "a2"]


def test_the_text_names_the_rule_and_draws_a_picture(run, tmp_path):
    picture = tmp_path / "policy.png"
    options = "--policy two-point --ratios 0.5 inf --stopping best --horizon 3 --tol 1e-3"
    done = run("iterate", "example1", *options.split(), "--plot", picture)
    assert done.status == 0
    assert "at the best time for its experiments, or after 3 experiments" in done.out
    assert "inf" in done.out
    assert picture.read_bytes().startswith(b"\x89PNG")


def test_a_bad_policy_is_bad_input(run):
    done = run("iterate", "example1", "--policy", "lookahead")
    assert done.status == 2
    assert "did you mean 'look-ahead'" in done.err


def test_a_simulation_that_disagrees_fails(result):
    wrong = replace(result, points=(replace(result.points[0], estimate=2.2),), undecided="also")
    assert policy_verdict(result) is Verdict.PASS
    assert policy_verdict(replace(result, undecided="why")) is Verdict.UNDECIDED
    assert policy_verdict(wrong) is Verdict.FAIL
    assert view.as_blocks(wrong)[-1] == Outcome(Verdict.FAIL, "the simulation disagrees with the value at 0.5")


@pytest.mark.parametrize(
    ("value", "error"), [(1.23456789, 4.49e-5), (9.99996, 9.99e-4), (3e-7, 2e-6), (1.234e40, 1e33)]
)
def test_a_printed_value_and_error_cover_the_computed_ones(result, value, error):
    point = replace(result.points[0], estimate=value, error=error)
    tables = [block for block in view.as_blocks(replace(result, points=(point,))) if isinstance(block, Table)]
    shown, margin = map(float, next(table for table in tables if "loss" in table.header).rows[0][1].split(" ± "))
    assert abs(shown - value) + error <= margin <= 1.2 * error


def test_a_loss_within_its_error_is_shown_as_a_bound(result):
    point = replace(result.points[0], estimate=2.0, error=1e-3, optimal_lower=2.0, optimal_upper=2.0002)
    tables = [block for block in view.as_blocks(replace(result, points=(point,))) if isinstance(block, Table)]
    assert next(table for table in tables if "loss" in table.header).rows[0][3] == "below 1.3e-03"
