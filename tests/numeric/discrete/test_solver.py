import math
from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from threadpoolctl import threadpool_info, threadpool_limits

from numeric import Action, Experiment, Problem
from numeric.discrete import iterate
from numeric.errors import InputError
from numeric.model.logit import Logit
from tests.exact_discrete import FOUR_ACTIONS, coin, families, family, horizon_value, lattice_values, payoff
from tests.reference import DISCRETE
from verify.files.problems import load_problem

EXAMPLE1, EXAMPLE2 = load_problem("example1"), load_problem("example2")
BELIEFS = np.linspace(0, 1, 2001)


def assert_encloses(solution, exact):
    lower, upper = solution.bounds([float(belief) for belief in exact])
    for low, value, high in zip(lower.tolist(), exact.values(), upper.tolist(), strict=True):
        assert low <= value <= high


def assert_overlap(first, second):
    (low1, high1), (low2, high2) = first.bounds(BELIEFS), second.bounds(BELIEFS)
    assert (np.maximum(low1, low2) <= np.minimum(high1, high2)).all()


@pytest.mark.parametrize("case", DISCRETE, ids=lambda case: f"{case['problem']}-{case['k']}")
def test_bounds_overlap_the_reference_brackets(case):
    tol = 1e-9 if case["k"] == 1 and case["problem"] != "crowdvote" else 1e-6 if case["k"] <= 100 else 1e-4
    solution = iterate(load_problem(case["problem"]), k=case["k"], at=[p["belief"] for p in case["points"]], tol=tol)
    assert solution.undecided is None
    for ours, theirs in zip(solution.points, case["points"], strict=True):
        assert ours.lower <= float(theirs["upper"])
        assert float(theirs["lower"]) <= ours.upper <= ours.lower + tol


@pytest.mark.parametrize("method", ["policy-iteration", "value-iteration"])
@pytest.mark.parametrize("discount", ["1/100", "1/2", "16/17"])
def test_two_experiments_on_a_lattice(method, discount):
    problem = family(FOUR_ACTIONS, [coin("2/3"), (["4/7", "3/7"], ["1/7", "6/7"])], discount)
    solution = iterate(problem, tol=1e-8, method=method)
    assert solution.undecided is None
    for start in ("1/2", "2/25", "5/9"):
        assert_encloses(solution, lattice_values(problem, start, 2, 12))


def test_a_discount_within_1e_8_of_one():
    problem = family(FOUR_ACTIONS, [coin("3/4")], 1 - Fraction(1, 10**8))
    solution = iterate(problem, at=["1/2"], tol=1e-9)
    assert solution.undecided is None
    assert_encloses(solution, lattice_values(problem, "1/2", 3, 24))


def test_small_steps_on_a_lattice():
    problem = family(FOUR_ACTIONS[1:3], [coin("3/5")])
    solution = iterate(problem, k=400, at=["1/2"], tol=1e-9)
    assert solution.undecided is None
    assert_encloses(solution, lattice_values(problem, "1/2", "101/99", 70, k=400))


@given(families, st.integers(0, 4), st.sampled_from([1, 4]))
def test_horizons_against_the_tree_of_outcomes(problem, horizon, k):
    solution = iterate(problem, k=k, horizon=horizon, tol=1e-7)
    assert solution.undecided is None
    beliefs = [Fraction(n, 7) for n in range(8)]
    assert_encloses(solution, {belief: horizon_value(problem, belief, horizon, k) for belief in beliefs})


@given(families)
@settings(max_examples=20)
def test_the_fast_solver_against_value_iteration(problem):
    fast, plain = iterate(problem, tol=1e-6), iterate(problem, tol=1e-3, method="value-iteration")
    assert fast.undecided is plain.undecided is None
    assert_overlap(fast, plain)
    lower, upper = fast.bounds(BELIEFS)
    assert (upper - lower).max() <= fast.gap <= 1e-6


def test_a_long_horizon_is_as_good_as_none():
    assert_overlap(iterate(EXAMPLE1, horizon=10**9, tol=1e-7), iterate(EXAMPLE1, horizon=200, tol=1e-4))
    short = iterate(EXAMPLE1, horizon=5, at=["0.5"]).points[0]
    assert short.upper < iterate(EXAMPLE1, at=["0.5"]).points[0].lower - 0.01


def test_an_experiment_that_reveals_the_truth():
    problem = family([(1, -3), (-3, 2)], [([1, 0], [0, 1])], "9/10")
    beliefs = [Fraction(n, 20) for n in range(21)]
    exact = {belief: max(payoff(problem, belief), Fraction(9, 10) * (1 + belief)) for belief in beliefs}
    assert_encloses(iterate(problem, tol=1e-10), exact)


@pytest.mark.parametrize("ends", [FOUR_ACTIONS, [(-1, -2), (-3, -1)], [(0, 3)], [(1, -3), (-3, 1)]])
def test_useless_experiments_leave_the_payoff(ends):
    problem = family(ends, [coin("1/2"), ([1], [1])], 1 - Fraction(1, 10**12))
    solution = iterate(problem, tol=1e-11)
    assert solution.undecided is None
    assert all(region.experiment is None for region in solution.regions)
    assert_encloses(solution, {Fraction(n, 9): payoff(problem, Fraction(n, 9)) for n in range(10)})


def test_useless_and_duplicate_experiments_change_nothing():
    plain = iterate(family(FOUR_ACTIONS, [coin("2/3")]), tol=1e-8)
    padded = iterate(family(FOUR_ACTIONS, [coin("1/2"), coin("2/3"), coin("1/3"), coin("2/3")]), tol=1e-8)
    assert_overlap(plain, padded)
    assert [each.name for each in padded.dropped] == ["1", "3", "4"]


def test_beliefs_close_to_the_ends():
    problem = family([(0, 0), (-1, 1)], [coin("2/3")], "9/10")
    beliefs = [0, "1e-400", "1e-30", Fraction(1, 1 + 2**20), 1 - Fraction(1, 10**30), 1]
    points = iterate(problem, at=beliefs, tol=1e-10).points
    assert [point.belief for point in points] == [Fraction(belief) for belief in beliefs]
    assert all(point.lower == 0 <= point.upper <= 1e-10 for point in points[:3])
    assert all(1 - 1e-10 <= point.lower <= 1 <= point.upper for point in points[-2:])
    # One waits for ever at low beliefs, so the value is the best of the rules "stop at the odds 2ⁿ".
    fall = (1 - math.sqrt(1 - 4 * 0.9**2 * 2 / 9)) / (2 * 0.9 * 2 / 3)
    exact = max(fall ** (n + 20) * (2**n - 1) for n in range(9)) * 2**20 / (1 + 2**20)
    assert 0 < points[3].lower <= exact <= points[3].upper


def test_example1_has_the_regions_of_the_paper():
    regions = iterate(EXAMPLE1, at=["0.5"]).regions
    assert [regions[0].start, *(region.end for region in regions)] == [*(region.start for region in regions), 1]
    for start, end, choice in [(0.1, 0.31, "a2"), (0.45, 0.51, "3"), (0.51, 0.61, "4")]:
        found = next(region for region in regions if region.start < (start + end) / 2 < region.end)
        assert (found.experiment or found.action) == choice
        assert (found.start, found.end) == pytest.approx((start, end), abs=0.01)
    assert next(region.start for region in regions if region.action == "a3") == pytest.approx(0.69, abs=0.01)


def test_a_one_sided_interval_reaches_the_end_and_a_gainful_end_does_not():
    regions = iterate(family([(1, -4)], [coin("2/3")])).regions
    assert [(region.action, region.experiment) for region in regions] == [("1", None), (None, "1")]
    regions = iterate(family([(0, 1), (-5, 2)], [coin("2/3")])).regions
    assert (regions[0].start, regions[0].action) == (0, "1")


def test_many_display_sets_against_the_few_that_matter():
    rng = np.random.default_rng(0)
    u0, u1 = rng.random((2, 9)).round(3).tolist()
    problem = replace(EXAMPLE1, experiments=(), mnl=Logit(mu=1, u0=u0, u1=u1))
    assert_overlap(iterate(problem, tol=1e-5), iterate(problem, tol=1e-2, method="value-iteration"))


def test_a_million_is_near_the_diffusion():
    point = iterate(EXAMPLE2, k=10**6, at=["0.5"], tol=1e-4).points[0]
    assert point.lower <= 1.9596046 <= point.upper <= point.lower + 1e-4


@pytest.mark.parametrize(
    ("options", "reason"),
    [
        ({"tol": 1e-18}, "float64"),
        ({"tol": 1e-18, "horizon": 0}, "float64"),
        ({"tol": 1e-9, "max_nodes": 300}, "300 nodes"),
        ({"tol": 1e-9, "max_nodes": 300, "method": "value-iteration"}, "300 nodes"),
        ({"max_seconds": 1e-9}, "seconds"),
    ],
)
def test_what_stops_the_search_is_told_and_the_bounds_still_hold(options, reason):
    solution = iterate(EXAMPLE2, at=["0.5"], **options)
    assert reason in solution.undecided
    assert solution.gap > solution.tol
    exact = 1.5 if "horizon" in options else 2.0119639652
    assert solution.points[0].lower - 1e-10 <= exact <= solution.points[0].upper + 1e-10


@pytest.mark.parametrize(
    ("options", "key"),
    [
        ({"k": 0}, "k"),
        ({"k": "2.5"}, "k"),
        ({"k": 10**13}, "k"),
        ({"tol": 0}, "tol"),
        ({"tol": math.nan}, "tol"),
        ({"at": [1.5]}, "at"),
        ({"horizon": -1}, "horizon"),
        ({"method": "magic"}, "method"),
        ({"max_seconds": -1}, "max_seconds"),
    ],
)
def test_bad_arguments_are_named(options, key):
    with pytest.raises(InputError, match=f"^{key}"):
        iterate(EXAMPLE1, **options)


def test_problems_that_it_cannot_take_are_refused():
    with pytest.raises(InputError, match="no discrete side"):
        iterate(load_problem("figure3"))
    with pytest.raises(InputError, match="1e150"):
        iterate(family([(10**200, 0), (0, 1)], [coin("2/3")]))
    for beliefs in ([2], [math.nan], ["half"]):
        with pytest.raises(InputError, match="beliefs"):
            iterate(EXAMPLE1, tol=1).bounds(beliefs)


def test_it_runs_on_one_thread_and_gives_the_setting_back():
    def threads():
        return {pool["num_threads"] for pool in threadpool_info() if pool["user_api"] == "blas"}

    seen = []
    with threadpool_limits(2, "blas"):
        before = threads()
        iterate(EXAMPLE1, progress=lambda _step: seen.append(threads()))
        assert threads() == before
    assert seen
    assert all(each <= {1} for each in seen)


def test_a_notebook_shows_names_as_text():
    actions = [replace(action, name=f"<b>{action.name}") for action in EXAMPLE1.actions]
    shown = iterate(replace(EXAMPLE1, actions=actions), at=["0.5"])._repr_html_()
    assert "2.01196" in shown
    assert "&lt;b&gt;a2" in shown


def test_a_long_horizon_on_a_one_sided_interval():
    # Only the rare outcome pays, so the value is a geometric sum up to the horizon.
    rare, discount = Fraction(1, 1000), Fraction(9999, 10000)
    problem = family([(-(10**3), 1)], [([rare, 1 - rare], [0, 1])], discount)
    stay = discount * (1 - rare)
    solution = iterate(problem, at=["1/2"], horizon=600, tol=1e-5)
    assert solution.undecided is None
    assert_encloses(solution, {Fraction(1, 2): discount * rare * (1 - stay**600) / (1 - stay) / 2})


def revealing(scale, horizon):
    """A rare outcome shows θ, which is worth `scale` and a guess half that. The value at ½ is a geometric sum."""
    chance, discount = Fraction(1, 250), Fraction(999, 1000)
    experiment = Experiment.from_probabilities([chance, 0, 1 - chance], [0, chance, 1 - chance])
    problem = Problem(r=1, rate=999, actions=[Action(scale, -scale), Action(0, scale)], experiments=[experiment])
    unknown = discount * (1 - chance)
    return problem, scale * (discount * chance * (1 - unknown**horizon) / (1 - unknown) + unknown**horizon / 2)


@pytest.mark.parametrize(("scale", "tol"), [(1, 1e-6), (10**6, 1)])
def test_a_long_horizon_that_still_binds(scale, tol):
    problem, exact = revealing(scale, 600)
    (point,) = iterate(problem, at=["1/2"], horizon=600, tol=tol).points
    assert point.lower <= exact <= point.upper <= point.lower + tol


def test_every_step_of_a_horizon_leaves_room_for_its_rounding():
    problem, exact = revealing(1, 400)
    (point,) = iterate(problem, at=["1/2"], horizon=400).points
    assert min(exact - Fraction(point.lower), Fraction(point.upper) - exact) > 400 * 2.0**-53


def test_an_experiment_too_weak_for_floats_is_not_taken_for_useless():
    tilt = Fraction(1, 10**12)
    faint = Experiment(["1/2", "1/2"], [0, 0], [tilt, -tilt])
    problem = Problem(r=1, rate=4 / tilt**2, actions=[Action(4, -5), Action(0, 3)], experiments=[faint])
    solution = iterate(problem, at=["1/2"], max_nodes=2000)
    # This is all but Figure 3's diffusion, which is worth 1.9596 there.
    assert solution.undecided
    assert solution.points[0].lower < 1.9596 < solution.points[0].upper


STALLED = {
    "a fair coin": family([(4, -1), (0, 3)], [coin("0.55")], "0.99"),
    "a step that lands beside a kink": family(
        [("38/5", -6), ("93/10", "-15/2")], [(["10/19", "9/19"], ["15/19", "4/19"])], "3/103"
    ),
    "a step into another interval": family(
        [("8.1", "-0.4"), ("7.7", "2.7"), ("6.8", "7.3"), ("0.8", "7.4")],
        [(["0.33", "0.01", "0.66"], ["0.47", "0.51", "0.02"])],
        "0.99",
    ),
    "large payoffs": family(
        [(-33 * 10**8, 26 * 10**8)],
        [(["4/25", "21/25"], ["0.01", "0.99"]), (["0.33", "0.67"], ["0.55", "0.45"])],
        "1/101",
    ),
    "a weak fair coin between large losses": family([(10**5, -(10**6)), (-(10**6), 10**5)], [coin("0.51")], "0.95"),
}


@pytest.mark.parametrize("name", STALLED)
def test_plain_problems_are_decided_at_the_default_tolerance(name):
    problem = STALLED[name]
    solution = iterate(problem)
    assert solution.undecided is None
    lower, upper = solution.bounds(BELIEFS)
    assert (upper - lower).max() <= solution.gap <= solution.tol
    rough = 1e-3 * solution.member.payoff.stake if "weak" in name else 1000 * solution.tol
    assert_overlap(solution, iterate(problem, tol=rough, method="value-iteration"))


def test_a_fair_coin_has_its_exact_values_on_and_off_the_lattice_of_one_half():
    problem = STALLED["a fair coin"]
    solution = iterate(problem, tol=1e-10)
    assert solution.undecided is None
    assert solution.nodes < 1000
    for start in ("1/2", "0.51", "0.537"):
        assert_encloses(solution, lattice_values(problem, start, "11/9", 12))


@pytest.mark.parametrize(("scale", "tol"), [("0.001", 1e-6), (10**4, 1e-6), (10**9, 0.05)])
def test_the_default_tolerance_follows_large_payoffs(scale, tol):
    scale = Fraction(scale)
    problem = family([(2 * scale, -5 * scale), (0, scale), (-(10**30), 0)], [coin("2/3")])
    assert iterate(problem).tol == tol
    assert iterate(problem, tol=3).tol == 3


def test_a_guess_at_the_intervals_changes_no_bound():
    for guess in ([(0.31, 0.69)], [(0, 0.01), (0.9, 1)]):
        assert_overlap(iterate(EXAMPLE2, tol=1e-5, continuation=guess), iterate(EXAMPLE2, tol=1e-5))


def test_a_bracket_narrows_the_bounds_and_ends_the_search_sooner():
    alone = iterate(EXAMPLE2, at=["0.5"], tol=1e-10)
    helped = iterate(EXAMPLE2, at=["0.5"], tol=1e-10, bracket=[(2.01196396519, 2.01196396521)])
    assert (helped.points[0].lower, helped.points[0].upper) == (2.01196396519, 2.01196396521)
    assert helped.undecided is None
    assert helped.nodes < alone.nodes
    with pytest.raises(ValueError, match="contradicts"):
        iterate(EXAMPLE2, at=["0.5"], bracket=[(2.1, 2.2)])


def test_a_patient_fair_coin_needs_few_nodes():
    solution = iterate(family([(1000, -10000), (-10000, 1000)], [coin("0.51")], 1, costs=["0.1"]))
    assert solution.undecided is None
    assert solution.nodes < 5000


def test_the_repr_is_short_and_gives_the_answer():
    shown = repr(iterate(EXAMPLE1, at=["0.5", *(Fraction(n, 999) for n in range(999))], tol=1e-5))
    assert len(shown) < 2000
    assert "value(0.5) in [2.0119" in shown
    assert "continue on about (0.06" in shown
