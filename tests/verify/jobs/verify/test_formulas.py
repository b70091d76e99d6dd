from dataclasses import replace
from fractions import Fraction

import pytest
from flint import ctx
from hypothesis import given
from hypothesis import strategies as st
from mpmath import mp

from numeric.diffusion.proof.enclosure import INFINITY, ZERO
from numeric.diffusion.solver import solve
from numeric.model.actions import Action
from numeric.model.experiments import Experiment
from numeric.model.logit import Logit
from numeric.model.problem import Problem
from verify.files.problems import example_names, load_example
from verify.jobs.verify.work.formulas import cross_check
from verify.verdict import Verdict

BELIEFS = ["0", "1e-40", "0.08", "1/2", "2/3", "0.91", "1"]
TWO = [Action(4, -5), Action(0, 3)]
FOUR = load_example("figure4").actions

PROBLEMS = {
    "no information": Problem(r=1, sigma2=0, actions=[Action(1, -4), Action(-3, 4)]),
    "a useless experiment": Problem(r=1, rate=1, actions=TWO, experiments=[Experiment(["1/3", "2/3"], [0, 0], [0, 0])]),
    "useless votes": Problem(r=1, rate=1, actions=TWO, mnl=Logit(mu=1, u0=["1/3"], u1=["1/3"])),
    "nothing pays": Problem(r=1, sigma2=1, actions=[Action(-1, 0)]),
    "one safe action": Problem(r=1, sigma2=1, actions=[Action(1, 1)]),
    "very patient": Problem(r="1e-60", sigma2=1, actions=FOUR),
    "very impatient": Problem(r="1e60", sigma2=1, actions=FOUR),
    "lopsided": Problem(r=1, sigma2=3, actions=[Action("1e50", "-1e50"), Action(0, "1e-50")]),
    "nearly parallel": Problem(r=1, sigma2=3, actions=[Action(1, 0), Action(1 - Fraction(1, 10**40), "2e-40")]),
    "indistinguishable": Problem(
        r=1, rate=2, actions=TWO, mnl=Logit(mu=3, u0=[1, "-1/2"], u1=[0, 1], regime="indistinguishable")
    ),
    "scores": Problem(r=1, rate=2, actions=TWO, mnl=Logit(v0=[1, 2], v1=[3, 1], regime="indistinguishable")),
    "noisy scores": Problem(r=1, rate=2, actions=TWO, mnl=Logit(v0=[1, 2], v1=[3, 1])),
    "cost, and never stopping": Problem(r=1, sigma2=3, cost="1/3", actions=[Action(-9, 12)]),
    "cost, and no information": Problem(sigma2=0, cost=1, actions=TWO),
    "cost, and all but no discount": Problem(r="1e-50", sigma2=2, cost="0.1", actions=FOUR),
    "cost alone": Problem(sigma2=2, cost=1, actions=FOUR),
    "votes at a cost": Problem(cost="0.1", actions=TWO, mnl=Logit(v0=[1, 2], v1=[3, 1])),
    "a tie for the cost": Problem(
        actions=TWO,
        experiments=[
            Experiment.from_distribution("poisson", 1, 3, cost="0.2"),
            Experiment.from_distribution("poisson", 2, 6, cost="0.4"),
        ],
    ),
    "many products": Problem(r=1, rate=2, actions=TWO, mnl=Logit(mu=2, u0=[0] * 20, u1=range(-9, 11))),
}


@pytest.mark.parametrize("name", [*example_names(), *PROBLEMS])
def test_the_solver_agrees_with_the_derivations(name):
    problem, precision = PROBLEMS.get(name) or load_example(name), ctx.prec
    checked = cross_check(problem, solve(problem, at=BELIEFS, digits=40))
    assert checked.verdict is Verdict.PASS, checked.reason
    assert checked.digits is None or checked.digits >= 40
    assert checked.comparisons > 4 * len(BELIEFS)
    assert ctx.prec == precision


payoffs = st.integers(-6, 6)


@given(
    st.lists(st.tuples(payoffs, payoffs), min_size=1, max_size=5), st.integers(-12, 12), st.sampled_from([1, 30, 200])
)
def test_random_problems_agree(ends, scale, digits):
    problem = Problem(r=Fraction(3) ** scale, sigma2=1, actions=[Action(a, b - a) for a, b in ends])
    checked = cross_check(problem, solve(problem, at=BELIEFS, digits=digits))
    assert checked.verdict is Verdict.PASS, checked.reason


@given(st.lists(st.tuples(payoffs, payoffs), min_size=1, max_size=4), st.sampled_from([0, "1/3"]), st.integers(-6, 3))
def test_random_problems_with_a_cost_agree(ends, r, scale):
    problem = Problem(r=r, sigma2=1, cost=Fraction(3) ** scale, actions=[Action(a, b - a) for a, b in ends])
    checked = cross_check(problem, solve(problem, at=BELIEFS))
    assert checked.verdict is Verdict.PASS, checked.reason


@pytest.mark.parametrize("name", ["tiger", "inspection", "wald-friedman"])
def test_a_solution_for_another_cost_fails(name):
    problem = load_example(name)
    dearer = [replace(e, cost=c + Fraction(1, 10**25)) for e, c in zip(problem.experiments, problem.costs, strict=True)]
    other = replace(solve(replace(problem, experiments=dearer)), cost_rate=solve(problem).cost_rate)
    assert cross_check(problem, other).verdict is Verdict.FAIL


def nudged(number):
    """The enclosure moved in its 28th digit, while the text stays."""
    with mp.workdps(80):
        factor = 1 + mp.mpf(10) ** -27
        return replace(number, lower=number.lower * factor, upper=number.upper * factor)


def misprinted(number):
    return replace(number, text=number.text[:-4] + ("1111" if number.text[-4] > "4" else "8888"))


def with_part(solution, part, place=0, **changes):
    items = list(getattr(solution, part))
    items[place] = replace(items[place], **changes)
    return replace(solution, **{part: tuple(items)})


@pytest.fixture(scope="module")
def example():
    problem = load_example("example2")
    return problem, solve(problem, at=["0.45", "0.25"])


def verdict(problem, solution):
    return cross_check(problem, solution).verdict


@pytest.mark.parametrize("spoil", [nudged, misprinted])
@pytest.mark.parametrize("field", ["lower", "upper", "c0", "c1"])
@pytest.mark.parametrize("place", [0, 2])
def test_a_tampered_interval_fails(example, spoil, field, place):
    problem, solution = example
    wrong = spoil(getattr(solution.intervals[place], field))
    assert verdict(problem, with_part(solution, "intervals", place, **{field: wrong})) is Verdict.FAIL


@pytest.mark.parametrize("field", ["value", "payoff", "exit_upper", "expected_time"])
def test_a_tampered_point_fails(example, field):
    problem, solution = example
    wrong = nudged(getattr(solution.points[0], field))
    checked = cross_check(problem, with_part(solution, "points", **{field: wrong}))
    assert checked.verdict is Verdict.FAIL
    assert "at the belief 0.45" in checked.reason


@pytest.mark.parametrize(
    "spoil",
    [
        lambda s: replace(s, gamma=nudged(s.gamma)),
        lambda s: replace(s, gamma=INFINITY),
        lambda s: replace(s, sigma2=nudged(s.sigma2)),
        lambda s: replace(s, sigma2=ZERO),
        lambda s: replace(s, experiments=("4",)),
        lambda s: replace(s, volatilities=(("2", s.sigma2),)),
        lambda s: replace(s, intervals=s.intervals[1:]),
        lambda s: replace(s, intervals=(), points=()),
        lambda s: with_part(s, "intervals", upper_action="no such action"),
        lambda s: with_part(s, "points", decision="a2"),
        lambda s: with_part(s, "points", exit_upper=None),
        lambda s: with_part(s, "points", 1, decision="continue"),
        lambda s: with_part(s, "points", 1, decision="a3"),
        lambda s: with_part(s, "points", 1, decision="never"),
        lambda s: with_part(s, "points", 1, expected_time=INFINITY),
    ],
)
def test_other_tampering_fails(example, spoil):
    problem, solution = example
    assert verdict(problem, spoil(solution)) is Verdict.FAIL


def test_a_one_sided_region_has_one_constant_and_no_finite_time():
    problem = load_example("abandon")
    solution = solve(problem, at=["1/2"])
    assert verdict(problem, with_part(solution, "intervals", c0=solution.intervals[0].c1)) is Verdict.FAIL
    assert verdict(problem, with_part(solution, "points", expected_time=solution.gamma)) is Verdict.FAIL


def test_a_solution_without_mu_fails():
    right = PROBLEMS["indistinguishable"]
    mnl = Logit(mu=1, u0=[3, "-3/2"], u1=[2, 0], regime="indistinguishable")
    assert verdict(right, solve(Problem(r=1, rate=2, actions=TWO, mnl=mnl))) is Verdict.FAIL


def test_a_wide_enclosure_is_no_pass(example):
    problem, solution = example
    wide = replace(solution.gamma, lower=mp.mpf(1), upper=mp.mpf(2))
    assert verdict(problem, replace(solution, gamma=wide)) is Verdict.UNDECIDED
