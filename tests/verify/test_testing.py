import re
import tomllib

import pytest
from hypothesis import given

from verify.testing import assert_conforms, cost_problems, diffusion_problems, discrete_problems, logit_problems


@pytest.mark.parametrize("problems", [None, discrete_problems(), logit_problems()], ids=["sigma2", "listed", "logit"])
def test_a_right_solver_passes(solver_with, problems):
    assert_conforms(solver_with(), problems, max_examples=15)


def test_costs(solver_with):
    assert_conforms(solver_with(), kind="cost", max_examples=15)
    with pytest.raises(AssertionError, match=r"cost = 1(?s:.*)lost-half"):
        assert_conforms(
            solver_with(("2 * kappa", "kappa")), cost_problems(max_actions=2, discounted=False), kind="cost"
        )


def test_a_discrete_case_has_each_experiment_s_cost():
    def walks_away(case):
        assert set(case["problem"]["experiments"][0]) == {"q0", "q1", "cost"}
        return {"points": [{"value": 0}] * len(case["at"])}

    with pytest.raises(AssertionError, match="fail: value at"):
        assert_conforms(walks_away, discrete_problems(max_actions=1, max_experiments=1, costs=True), kind="discrete")


def test_a_disagreement_shrinks_to_a_small_problem_file(solver_with):
    with pytest.raises(AssertionError, match="one-sided-missed") as failure:
        assert_conforms(solver_with("one-sided-missed"), diffusion_problems(max_actions=3))
    problem = tomllib.loads(re.search(r"# problem.toml\n(.*)\nsmoothpaste solve", str(failure.value), re.DOTALL)[1])
    assert len(problem["actions"]) == 1
    assert abs(problem["actions"][0]["slope"]) == 2


@pytest.mark.parametrize(
    ("solver", "message"),
    [
        (lambda case: 1 / 0, "ZeroDivisionError"),
        (lambda case: {}, "neither values"),
        (lambda case: {"unsupported": "no"}, "unsupported"),
    ],
)
def test_no_answer_is_no_agreement(solver, message):
    with pytest.raises(AssertionError, match=message):
        assert_conforms(solver, diffusion_problems(max_actions=1))


def test_the_discrete_problem():
    def stop_at_once(case):
        assert set(case["problem"]["experiments"][0]) == {"q0", "q1"}
        lines = [(float(action["intercept"]), float(action["slope"])) for action in case["problem"]["actions"]]
        return {"points": [{"value": max(0, *(a + b * float(belief) for a, b in lines))} for belief in case["at"]]}

    assert_conforms(stop_at_once, discrete_problems(max_actions=1, nonnegative=True), kind="discrete", max_examples=5)
    with pytest.raises(AssertionError, match=r"fail: value at 0.5"):
        assert_conforms(stop_at_once, discrete_problems(max_actions=1, max_experiments=1), kind="discrete")


@given(diffusion_problems(nonnegative=True))
def test_nonnegative_problems_keep_the_paper_s_assumption(problem):
    assert all(min(action.at_zero, action.at_one) >= 0 for action in problem.actions)
