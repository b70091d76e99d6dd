"""A written test, assessed by a method that shares nothing with the grid, must be worth what the policy is."""

from fractions import Fraction

import pytest

import smoothpaste
from numeric.discrete import iterate
from numeric.errors import InputError
from verify.files.problems import load_problem
from verify.files.test_files import load_test
from verify.jobs.iterate.work.ratios import as_test

WALD = """
hypotheses = ["sound", "faulty"]
prior = 0.7
cost = 0.02
actions = [{ name = "accept", losses = [0, 3] }, { name = "reject", losses = [1, 0] }]
experiments = [{ %s }]
"""


@pytest.mark.parametrize(
    ("experiment", "k"),
    [
        ('distribution = "bernoulli", theta0 = 0.1, theta1 = 0.3', 1),
        ("q0 = [0.3, 0.7], q1 = [0.7, 0.3]", 2),
        ('distribution = "poisson", theta0 = 2, theta1 = 1', 1),
        ('distribution = "normal", theta0 = { mean = 0, sd = 1 }, theta1 = { mean = 1, sd = 1 }', 1),
    ],
)
def test_the_test_has_the_policys_expected_loss(run, tmp_path, experiment, k):
    (tmp_path / "problem.toml").write_text(WALD % experiment)
    flags = ["--k", k, "--tol", "1e-4", "--write-test", tmp_path / "test.toml", "--json"]
    (point,) = run("iterate", tmp_path / "problem.toml", *flags).json["points"]
    test = load_test(tmp_path / "test.toml")
    sound, faulty = smoothpaste.assess(tmp_path / "test.toml", digits=6).points
    length = 0.7 * float(sound.expected_n) + 0.3 * float(faulty.expected_n)
    loss = 0.7 * float(sound.accept_theta1) + 0.3 * 3 * float(faulty.accept_theta0) + 0.02 / k * length
    assert test.hypotheses == ("sound", "faulty")
    assert float(point["lower"]) - 1e-5 <= -loss <= float(point["upper"]) + 1e-6


@pytest.mark.parametrize(
    ("source", "seen"), [("tiger", ["right", "left"] * 2 + ["left"] * 3), ("crowdvote", [0, 2, 1] * 2 + [2] * 40)]
)
def test_the_test_and_the_policy_stop_together_on_the_same_data(source, seen):
    solution = iterate(load_problem(source), tol=1e-4)
    (experiment,) = {region.experiment for region in solution.regions} - {None}
    advice = smoothpaste.decide(source, [(experiment, outcome) for outcome in seen])
    assert smoothpaste.decide(as_test(solution), seen).n == advice.n < len(seen)


def test_a_one_sided_policy_is_a_one_sided_test():
    keys = {"discount": 0.9, "actions": [{"payoffs": [2, -1]}], "experiments": [{"q0": [0.6, 0.4], "q1": [0.4, 0.6]}]}
    test = as_test(iterate(load_problem(keys | {"prior": 0.3}), tol=1e-4))
    assert test.high is None
    assert test.low < 0


def test_other_intervals_matter_only_if_they_can_be_reached():
    problem = load_problem("example2", overrides={"experiments": [{"q0": [0.8, 0.2], "q1": [0.2, 0.8]}], "rate": 1.5})
    with pytest.raises(InputError, match="only one interval"):
        as_test(iterate(problem, at=[0.5], tol=1e-3))
    assert Fraction(1, 3) < as_test(iterate(problem, k=400, at=[0.5], tol=1e-3)).ratios[0] < 1


def test_a_policy_that_changes_experiments_is_no_test():
    with pytest.raises(InputError, match="changes between experiments"):
        as_test(iterate(load_problem("example1"), at=[0.5], tol=1e-3))
