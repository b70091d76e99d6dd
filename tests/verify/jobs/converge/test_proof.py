from dataclasses import replace
from decimal import Decimal
from fractions import Fraction

import pytest

from numeric import Action, Experiment, InputError, Logit, Problem
from numeric.limit import ClosedForm
from tests.exact_discrete import coin, family
from tests.numeric.limit.families import EXAMPLE2, FAMILIES, SKEWED
from tests.reference import DIFFUSION
from verify import converge, load_problem
from verify.jobs.converge.work import converge as work
from verify.jobs.converge.work import grids
from verify.verdict import Verdict

FIGURE3 = load_problem("figure3")
TINY_LIMIT = Problem(
    r=100,
    rate=1,
    actions=[Action("-3.3e9", "5.9e9"), Action(0, 0)],
    experiments=[Experiment.from_probabilities(["0.33", "0.67"], ["0.55", "0.45"])],
)


def assert_proved(result, digits=30):
    assert (result.verdict, result.basis) == (Verdict.PASS, "proof")
    for point, exact in zip(result.points, result.diffusion.points, strict=True):
        assert Fraction(point.within) <= abs(Fraction(exact.value.text)) / 10**digits
        assert point.all_steps[-1].k >= point.from_k
        assert sum(step.grid is not None for step in point.all_steps) >= 3


@pytest.mark.parametrize("name", DIFFUSION)
def test_every_example_is_proved_in_each_interval(name):
    result = converge(load_problem(name))
    assert_proved(result)
    for point, interval in zip(result.points, DIFFUSION[name]["intervals"], strict=True):
        assert float(interval["lower"]) < point.belief < float(interval["upper"])
        assert [step.k for step in point.steps] == [1, 10, 100, 1_000, 10_000]


@pytest.mark.parametrize("name", ["cost and never", "wald", "cheap and dear", "votes at a cost", "binomial"])
def test_costs_are_proved_at_the_prior(name):
    result = converge(replace(FAMILIES[name], prior="0.4"), digits=45)
    assert_proved(result, 45)
    assert [point.belief for point in result.points] == [Fraction(2, 5)]


def test_a_limit_far_below_the_payoffs_keeps_its_digits():
    result = converge(TINY_LIMIT, at=["0.01", "1e-12"])
    assert_proved(result)
    assert result.points[1].limit == 0 < Decimal(result.diffusion.points[1].value.text)  # below every float


def test_an_impatient_family_is_also_checked_where_its_steps_are_short():
    (point,) = converge(family([(1, 0), (0, 1)], [coin("3/4")], "1/200")).points
    last = [step for step in point.all_steps if step.grid][-1]
    assert last.k > 100
    assert last.closed_form[1] - last.closed_form[0] < (point.limit - 0.5) / 10


def test_the_order_comes_from_the_term():
    symmetric, skewed = (converge(problem, at=["0.5"]).points[0] for problem in (EXAMPLE2, SKEWED))
    assert (symmetric.order, symmetric.root_k_term.text) == (1, "0")
    assert (skewed.order, skewed.root_k_term.text[:14]) == (0.5, "0.071339616677")
    assert [symmetric.steps[0].experiment, symmetric.steps[-1].experiment] == ["3", "5"]
    assert symmetric.extrapolation.estimate == pytest.approx(1.9596045952, rel=1e-10)


@pytest.mark.parametrize(
    ("sigma2", "agreement"),
    [("0", "no digit"), ("2.3", "2 digits"), ("2.2857142857142857144", "19 digits"), (f"2.{'285714' * 30}", "180 d")],
)
def test_a_wrong_sigma2_fails_however_close_it_is(sigma2, agreement):
    result = converge(load_problem("example1"), at=["0.5"], ks=[1], sigma2=sigma2)
    assert (result.verdict, result.basis, result.points[0].from_k) == (Verdict.FAIL, "proof", None)
    assert "σ² is 16/7" in result.reason
    assert agreement in result.reason


def test_the_right_sigma2_passes_when_it_is_claimed():
    assert_proved(converge(load_problem("example1"), at=["0.5"], sigma2="16/7"))


def test_a_wrong_sigma2_fails_even_at_beliefs_where_it_does_not_matter():
    assert "not tested" in converge(FIGURE3, at=["0.1", 0, 1]).reason
    result = converge(FIGURE3, at=["0.1"], sigma2=5)
    assert (result.verdict, result.points[0].verdict) == (Verdict.FAIL, Verdict.PASS)
    assert converge(FIGURE3.with_sigma2(0), sigma2=1).verdict == Verdict.FAIL
    assert converge(replace(FIGURE3, actions=[Action(1, 1)]), sigma2=5).verdict == Verdict.UNDECIDED


@pytest.mark.parametrize("regime", ["noisy", "indistinguishable"])
def test_the_limit_without_mu_fails(regime):
    problem = replace(load_problem("crowdvote"), mnl=Logit(mu=2, u0=["0.9", "0.2"], u1=["0.5", "0.6"], regime=regime))
    right = converge(problem)
    assert_proved(right)
    assert converge(problem, sigma2=float(right.diffusion.sigma2) / 4).verdict == Verdict.FAIL


def test_a_diffusion_solver_that_is_wrong_in_the_25th_digit_fails(monkeypatch):
    right = work.solve
    monkeypatch.setattr(work, "solve", lambda p, **options: right(p.with_sigma2(4 + Fraction(1, 10**24)), **options))
    result = converge(FIGURE3)
    assert (result.verdict, "miss the limit" in result.reason) == (Verdict.FAIL, True)


def test_a_grid_that_disagrees_fails(monkeypatch):
    right = grids.member
    monkeypatch.setattr(grids, "member", lambda problem, k: right(replace(problem, r=problem.r * 101 / 100), k))
    result = converge(EXAMPLE2, at=["0.5"])
    assert (result.verdict, "do not overlap" in result.reason) == (Verdict.FAIL, True)


def test_a_closed_form_that_is_wrong_away_from_the_beliefs_fails(monkeypatch):
    right = ClosedForm.floats
    monkeypatch.setattr(ClosedForm, "floats", lambda self, at: tuple(x + 1e-6 * (at > 0.96) for x in right(self, at)))
    assert converge(EXAMPLE2, at=["0.5"]).verdict == Verdict.FAIL


@pytest.mark.parametrize(
    ("options", "key"),
    [
        ({"ks": []}, "k"),
        ({"ks": ["1e101"]}, "k"),
        ({"at": [2]}, "at"),
        ({"sigma2": -1}, "sig"),
        ({"digits": 46}, "dig"),
    ],
)
def test_bad_arguments_are_named(options, key):
    with pytest.raises(InputError, match=f"^{key}"):
        converge(FIGURE3, **options)


@pytest.mark.parametrize("command", ["converge", "verify"])
def test_unequal_costs_with_a_discount_are_sent_to_iterate(run, command):
    done = run(command, "inspection", "--set", "discount=0.9")
    assert (done.status, "iterate" in done.err) == (2, True)


def test_the_text_speaks_of_losses_and_the_json_of_payoffs(run, tmp_path):
    point = run("converge", "inspection", "--k", "1e40", "--json").json["points"][0]
    text = run("converge", "inspection", "--plot", tmp_path / "gap.png").out
    assert "expected loss" in text
    assert f" {point['limit'].removeprefix('-')}" in text
    assert point["limit"].startswith("-16.887")
    assert 0 < Fraction(point["steps"][0]["upper"]) - Fraction(point["steps"][0]["lower"]) < Fraction(1, 10**37)
    assert (tmp_path / "gap.png").stat().st_size > 10_000
