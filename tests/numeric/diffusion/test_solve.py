import pickle
from fractions import Fraction

import flint
import mpmath
import pytest
from mpmath import mp, mpf

from numeric.diffusion.proof import precision
from numeric.diffusion.proof.solution import PartlySolved
from numeric.diffusion.solver import solve
from numeric.errors import InputError
from numeric.model.actions import Action
from numeric.model.logit import Logit
from numeric.model.problem import Problem
from numeric.model.sales import sales_actions
from tests.problems import from_ends, tangent
from tests.reference import DIFFUSION
from verify.files.problems import load_example


def close(enclosure, expected, digits):
    with mp.workdps(digits + 20):
        return mpf(str(enclosure)) == mpf(expected) or abs(mpf(str(enclosure)) / mpf(expected) - 1) < mpf(10) ** -digits


def pasting_errors(solution):
    """The misfit of value and slope at each threshold, in units of the terms' size, from the printed digits alone."""
    actions = {action.name: action for action in solution.problem.actions}
    gamma = mpf(str(solution.gamma))
    for interval in solution.intervals:
        for end, name in ((interval.lower, interval.lower_action), (interval.upper, interval.upper_action)):
            if name:
                d, a, b = (
                    mpf(str(end)),
                    *(mpf(x.numerator) / x.denominator for x in (actions[name].at_zero, actions[name].at_one)),
                )
                first = mpf(str(interval.c0)) * (1 - d) ** gamma * d ** (1 - gamma)
                second = mpf(str(interval.c1)) * (1 - d) ** (1 - gamma) * d**gamma
                slopes = first * (1 - gamma - d), second * (gamma - d)
                yield abs(first + second - a * (1 - d) - b * d) / (abs(a) * (1 - d) + abs(b) * d)
                yield abs(sum(slopes) - (b - a) * d * (1 - d)) / sum(map(abs, slopes))


@pytest.mark.parametrize("name", DIFFUSION)
def test_agrees_with_a_separate_implementation(name):
    expected = DIFFUSION[name]
    solution = solve(load_example(name), at=[point["belief"] for point in expected["points"]], digits=45)
    assert close(solution.sigma2, expected["sigma2"], 43)
    assert close(solution.gamma, expected["gamma"], 43)
    for kind in ("intervals", "points"):
        for ours, theirs in zip(getattr(solution, kind), expected[kind], strict=True):
            assert all(close(getattr(ours, key), value, 43) for key, value in theirs.items() if key != "belief")


@pytest.mark.parametrize("ratio", ["1e-12", "1e-3", "1", "1e4", "1e8"])
@pytest.mark.parametrize(
    "ends",
    [
        [(6, -24), (4, -1), (0, 3), (-20, 5)],
        [("1e30", "-1e-30"), ("-1e-30", "1e-30")],
        [("1e-30", "-1e30"), ("1e-31", "1e30")],
        [(1, -3), (-3, 1)],
        [(1, 1), (1 - Fraction(1, 10**40), 1 + Fraction(1, 10**40))],
    ],
)
def test_printed_digits_satisfy_the_pasting_conditions(ends, ratio):
    solution = solve(from_ends(ends, r=ratio), at=["0.5"], digits=150)
    with mp.workdps(400):
        errors = list(pasting_errors(solution))
    assert errors
    assert max(errors) < 1e-130


def test_one_sided_region_has_its_closed_form():
    # V = δ²/(4(1−δ)) below 2/3, whose derivatives at ½ are 3/4 and 4.
    solution = solve(load_example("abandon"), at=["1/2", "2/3", 0], digits=20)
    [interval], (inside, edge, zero) = solution.intervals, solution.points
    assert (interval.lower.exact, interval.upper.exact, interval.c0.exact) == (0, Fraction(2, 3), 0)
    assert (interval.lower_action, interval.upper_action) == (None, "2")
    numbers = inside.value, inside.derivative, inside.second_derivative, inside.exit_upper, inside.expected_time
    assert [float(number) for number in numbers] == [0.125, 0.75, 4, 0.75, float("inf")]
    assert (edge.decision, edge.exit_upper, edge.second_derivative, str(edge.expected_time)) == ("2", None, None, "0")
    assert (zero.decision, str(zero.value)) == ("1", "0")


@pytest.mark.parametrize(
    ("ends", "sigma2", "belief", "decision", "value", "time"),
    [
        ([(-1, -2)], 1, "0.5", "never", "0", "inf"),
        ([(-1, 0)], 1, 1, "1", "0", "0"),
        ([(-1, 1)], 1, 0, "never", "0", "inf"),
        ([(1, -1)], 1, 1, "never", "0", "inf"),
        ([(-1, 1)], 0, "0.25", "never", "0", "inf"),
        ([(-1, 1)], 0, "0.5", "1", "0", "0"),
        ([(0, 2), (2, 0), (1, 1)], 0, "0.5", "1", "1", "0"),
        ([(1, 1), (2, 0), (0, 2)], 0, "0.5", "1", "1", "0"),
        ([(2, 1), (2, 3)], 1, 0, "1", "2", "0"),
        ([(1, 2), (2, 3), (2, 3)], 1, "0.5", "2", "2.5", "0"),
        ([(0, 0)], 1, "0.5", "1", "0", "0"),
    ],
)
def test_decisions_where_one_does_not_wait(ends, sigma2, belief, decision, value, time):
    [point] = solve(from_ends(ends, sigma2=sigma2), at=[belief]).points
    assert (point.decision, str(point.value), str(point.expected_time), point.exit_upper) == (
        decision,
        value,
        time,
        None,
    )


def test_a_loss_at_zero_mirrors_a_loss_at_one():
    first, _ = solve(from_ends([(-24, 6), (-1, 4)], sigma2=4), digits=45).intervals
    expected = DIFFUSION["loss-at-one"]["intervals"][1]
    assert close(first.c1, expected["c0"], 43)
    assert Fraction(str(first.upper)) == 1 - Fraction(expected["lower"])


def test_no_information():
    solution = solve(from_ends([(2, 0), (0, 2), (-1, -1)], sigma2=0), at=["0.5", "0.25", 0, 1])
    assert (str(solution.gamma), solution.intervals) == ("inf", ())
    assert [point.derivative and str(point.derivative) for point in solution.points] == [None, "-2", "-2", "2"]


def test_useless_actions_change_nothing():
    plain = solve(from_ends([(4, -1), (0, 3)])).intervals
    cluttered = solve(from_ends([(4, -1), (0, 3), (4, -1), (3, -2), ("1.5", "1.5"), (-5, -5), (0, 2)])).intervals
    assert [[str(x) for x in vars(each).values()] for each in cluttered] == [[str(x) for x in vars(plain[0]).values()]]


@pytest.mark.parametrize(("lift", "count"), [(0, 2), (Fraction(1, 10**200), 2), (-Fraction(1, 10**200), 1)])
def test_intervals_on_the_point_of_merging(lift, count):
    a, b = tangent(1)
    solution = solve(from_ends([tangent("1/3"), (a + lift, b + lift), tangent(2)]), at=["0.5"])
    assert len(solution.intervals) == count
    assert solution.points[0].decision == ("2" if count == 2 else "continue")
    assert float(solution.points[0].value) == 1
    if lift == 0:
        ends = [end.exact for each in solution.intervals for end in (each.lower, each.upper)]
        assert ends == [Fraction(1, 4), Fraction(1, 2), Fraction(1, 2), Fraction(2, 3)]


@pytest.mark.parametrize("digits", [10, 6000])
@pytest.mark.parametrize("mirror", [False, True])
def test_two_actions_tied_for_the_one_sided_region(mirror, digits):
    ends = [tangent(1, c0=0), tangent(2, c0=0)]
    solution = solve(from_ends([end[::-1] for end in ends] if mirror else ends), digits=digits)
    assert [str(each.c1 if mirror else each.c0) for each in solution.intervals] == ["0", "0"]


def test_beliefs_a_hair_from_a_threshold():
    problem = load_example("figure3")
    threshold = Fraction(str(solve(problem, digits=600).intervals[0].lower))
    below, above = solve(problem, at=[threshold + side * Fraction(1, 10**590) for side in (-1, 1)], digits=5).points
    assert (below.decision, above.decision) == ("1", "continue")
    assert close(above.exit_upper, mpf("1e-590") / (mpf("0.7152006") - mpf("0.2953002")), 4)


def test_a_threshold_near_one_keeps_the_digits_of_its_distance():
    ends = [(1, -1), ("-1", "1e-60")]
    [near_one] = solve(from_ends(ends), digits=12).intervals
    [near_zero] = solve(from_ends([end[::-1] for end in ends]), digits=12).intervals
    assert 1 - Fraction(str(near_one.upper)) == Fraction(str(near_zero.lower)) < Fraction(1, 10**50)


def test_a_threshold_too_near_one_to_write_out():
    # As r/σ² → 0 the second action is taken at odds of about 4^(1/e), with e ≈ 2r/σ².
    upper = solve(from_ends([(4, -1), (1, 0)], r="1e-12"), digits=10).intervals[0].upper
    assert (upper.is_abridged, str(upper), float(upper)) == (True, "0.9999999999", 1)
    assert mp.log(upper.complement.mpf) == pytest.approx(-mp.log(4) / 2e-12, rel=1e-9)


def test_a_slope_of_zero_is_exact_by_symmetry_or_else_bounded():
    [symmetric] = solve(load_example("negative-kink"), at=["0.5"]).points
    [bounded] = solve(from_ends([tangent("1/3"), tangent(2)]), at=["0.5"]).points
    assert (str(symmetric.derivative), symmetric.derivative.bound) == ("0", None)
    assert str(bounded.derivative) == "0"
    assert bounded.derivative.lower <= 0 <= bounded.derivative.upper < mpf(bounded.derivative.bound) < mpf("1e-1000")


def test_irrational_volatility_and_payoffs():
    mnl = Logit(mu=1, u0=[1], u1=[2], regime="indistinguishable")
    actions = sales_actions(mnl, r=1, rate=1, prices=[10], launch_costs=[8])
    solution = solve(Problem(r=1, rate=3, mnl=mnl, actions=actions), digits=60)
    with mp.workdps(80):
        sigma2 = 3 * mp.e / (1 + mp.e) ** 2
        gamma = (1 + mp.sqrt(1 + 8 / sigma2)) / 2
        odds = -(gamma - 1) * (10 / (1 + mp.exp(-2)) - 8) / (gamma * (10 / (1 + mp.exp(-1)) - 8))
        assert close(solution.sigma2, sigma2, 59)
        assert close(solution.intervals[0].lower, odds / (1 + odds), 59)


def test_past_the_cap_the_answer_is_undecided(monkeypatch):
    monkeypatch.setattr(precision, "_SEARCH_BITS", (128, 256))
    a, b = tangent(1)
    with pytest.raises(PartlySolved, match=r"256 bits.*stay apart") as raised:
        solve(from_ends([tangent("1/3"), (a + Fraction(1, 10**300), b), tangent(2)]))
    assert (raised.value.has_intervals, str(raised.value.known.gamma)) == (False, "2")


def test_a_belief_that_cannot_be_placed_leaves_the_rest(monkeypatch):
    problem = load_example("figure3")
    threshold = str(solve(problem, digits=300).intervals[0].lower)
    monkeypatch.setattr(precision, "_EXTRA_BITS", (48, 192))
    with pytest.raises(PartlySolved, match="one side of a threshold") as raised:
        solve(problem, at=[threshold, "0.5"])
    assert [point.belief for point in pickle.loads(pickle.dumps(raised.value)).known.points] == [Fraction(1, 2)]


def test_many_actions():
    # Tangents to the curve for γ = 2, lowered a little: only the outer two are worth taking.
    inner = [tangent(Fraction(n, 100)) for n in range(34, 200)]
    ends = [tangent("1/3"), *((a - Fraction(1, 10**9), b - Fraction(1, 10**9)) for a, b in inner), tangent(2)]
    [interval] = solve(from_ends(ends)).intervals
    assert (interval.lower.exact, interval.upper.exact) == (Fraction(1, 4), Fraction(2, 3))


def test_the_callers_precision_is_kept():
    with mpmath.workdps(7), flint.ctx.workprec(21):
        solution = solve(load_example("crowdvote"), at=["0.5"], digits=200)
        assert (mp.dps, flint.ctx.prec) == (7, 21)
        midpoint = solution.points[0].value.mpf
    with mp.workdps(60):
        assert abs(midpoint - mpf(DIFFUSION["crowdvote"]["points"][1]["value"])) < 1e-43


@pytest.mark.parametrize(
    "arguments", [{"digits": 0}, {"digits": 10**9}, {"at": ["1.5"]}, {"at": ["0.5"] * 999, "digits": 10**5}]
)
def test_bad_requests_are_refused(arguments):
    with pytest.raises(InputError):
        solve(load_example("figure3"), **arguments)


def test_a_ratio_past_the_limit_is_refused():
    with pytest.raises(InputError, match="limit"):
        solve(from_ends([(1, 0), (0, 1)], r="1e4000"))


def test_notebook_display_escapes_names():
    problem = Problem(r=1, sigma2=1, name="<script>", actions=[Action(1, -2, "<b>")])
    for shown in (problem._repr_html_(), solve(problem, at=[0])._repr_html_()):
        assert "&lt;script&gt;" in shown
        assert "&lt;b&gt;" in shown
        assert "<script>" not in shown
