from dataclasses import replace
from fractions import Fraction

import pytest

from numeric.discrete.decisions import Region
from numeric.errors import Undecided
from numeric.model.experiments import Experiment
from tests.exact_discrete import FOUR_ACTIONS, coin, family
from verify.files.problems import load_problem
from verify.jobs.converge.work import proof
from verify.jobs.converge.work.converge import converge
from verify.jobs.converge.work.extrapolation import Sample, extrapolate, fit_order
from verify.jobs.converge.work.trend import threshold_is_passing
from verify.verdict import Verdict

EXAMPLE2, FIGURE3 = load_problem("example2"), load_problem("figure3")
KS = (1, 10, 100, 1_000, 10_000)


@pytest.fixture(autouse=True)
def _no_proof(monkeypatch):
    """Coins are quick to solve, so they stand in for the problems that have no proof."""

    def refuse(*_arguments):
        raise Undecided("it was withheld")

    monkeypatch.setattr(proof, "approaches", refuse)


@pytest.mark.parametrize(
    ("source", "overrides"),
    [
        ("wald", {}),
        ("wald", {"discount": "0.95"}),
        ("wald", {"experiments": [{"distribution": "poisson", "theta0": 2, "theta1": 3}]}),
        ("inspection", {}),
    ],
)
def test_costs_and_distributions_pass_as_evidence_and_a_wrong_limit_fails(source, overrides):
    problem = load_problem(source, overrides=overrides)
    right = converge(problem, ks=[4, 16, 100])
    assert (right.verdict, right.basis, right.points[0].from_k) == (Verdict.PASS, "evidence", None)
    assert "not proof" in right.reason
    assert converge(problem, ks=[4, 16, 100], sigma2=1.2 * float(right.family_sigma2)).verdict == Verdict.FAIL


def test_a_sigma2_that_is_too_close_to_exclude_does_not_pass():
    result = converge(FIGURE3, ks=[10, 100, 1000], sigma2="4.0000001")
    assert result.verdict == Verdict.UNDECIDED
    assert "σ² is 4, not 4.0000001" in result.reason


def test_a_threshold_is_passing_until_it_is_far_or_slow():
    moves = [(1, 0.9), (10, 0.32), (90, 0.305), (100, 0.31)]
    policies = [(k, (Region(0, edge, action="a"), Region(edge, 1, experiment="e"))) for k, edge in moves]
    assert [threshold_is_passing(policies, Fraction(n, 100)) for n in (28, 30, 32, 34)] == [False, True, True, False]


def test_a_skewed_experiment_converges_at_order_one_half():
    (point,) = converge(replace(EXAMPLE2, experiments=EXAMPLE2.experiments[:1]), at=["0.5"]).points
    assert point.order == pytest.approx(0.5, abs=0.05)
    assert 100 * (point.steps[-1].lower - point.limit) == pytest.approx(0.071, abs=0.005)


@pytest.mark.parametrize("sigma2", ["1.8", "2.2", "0"])
def test_a_wrong_limit_fails(sigma2):
    assert converge(EXAMPLE2, ks=[10, 30, 100], at=["0.5"], sigma2=sigma2).verdict == Verdict.FAIL


@pytest.mark.parametrize("ks", [[10_000], [100, 101], [1, 3]])
def test_too_few_or_too_small_members_are_undecided(ks):
    assert converge(FIGURE3, ks=ks).verdict == Verdict.UNDECIDED


def test_k_grows_until_the_steps_are_small_beside_the_interval():
    problem = family(FOUR_ACTIONS[1:3], [coin("3/4")], "1/200")
    assert converge(problem, ks=KS).verdict == Verdict.UNDECIDED
    result = converge(problem)
    assert result.verdict == Verdict.PASS
    assert result.points[0].steps[-1].k > 10_000


def test_an_experiment_that_leads_only_in_the_limit_does_not_fail_it():
    # The second has 0.4% more volatility, but its skew holds it back until k is past 10,000.
    symmetric = Experiment(["1/2", "1/2"], [0, 0], ["-0.499", "0.499"])
    skewed = Experiment(["0.05", "0.95"], [0, 0], ["2.179", Fraction("-2.179") / 19])
    result = converge(replace(EXAMPLE2, experiments=[symmetric, skewed]), at=["0.5"], ks=[10, 100, 1000])
    assert result.diffusion.experiments == ("2",)
    assert result.points[0].steps[-1].experiment == "1"
    assert result.verdict == Verdict.PASS


def test_information_that_settles_late_does_not_fail_the_limit():
    # Until √k is well past 1,000 the rare outcome is far more common than its kernel, and far less telling.
    rare = Experiment(["1e-4", "0.9999"], [1000, Fraction(-1000, 9999)], [900, Fraction(-900, 9999)])
    problem = replace(EXAMPLE2, actions=EXAMPLE2.actions[1:3], experiments=[rare], r=4)
    result = converge(problem, ks=KS)
    assert result.verdict == Verdict.UNDECIDED
    assert "not settled" in result.reason


def test_where_sigma2_does_not_matter_it_only_compares():
    for result in (converge(FIGURE3, at=["0.1", 0, 1]), converge(FIGURE3.with_sigma2(0))):
        assert result.verdict == Verdict.PASS
        assert "not tested" in result.reason
        assert all(point.rivals is None and point.order is None for point in result.points)
    assert converge(FIGURE3.with_sigma2(0), sigma2=1).verdict == Verdict.FAIL


def samples(value, width=0.0):
    return [Sample(k, value(k) - width, value(k) + width, 0.0) for k in KS]


def test_extrapolation_removes_both_terms():
    found = extrapolate(samples(lambda k: 2 + 0.3 / k**0.5 - 0.7 / k))
    assert found.estimate == pytest.approx(2, abs=1e-12)
    assert found.holds(2)
    assert not found.holds(2.001)
    assert extrapolate(samples(lambda k: 2, width=0.01)).holds(2.015)


def test_no_order_is_fitted_to_wide_bounds():
    assert fit_order(samples(lambda k: 2 - 3 * k**-0.75), 2) == pytest.approx((3, 0.75))
    assert fit_order(samples(lambda k: 2 - 3 * k**-0.75, width=0.1), 2) is None
