"""Each kind of observation against published figures, closed forms and plain floats."""

import math
from fractions import Fraction as F

import pytest
from flint import arb, ctx
from scipy import integrate, stats

from numeric.errors import InputError
from numeric.sequential import operating_point, require_within_limits, run_test
from numeric.sequential.proof.certificate import certify
from numeric.sequential.proof.counts import flow_on_lattice
from numeric.sequential.proof.normal import flow_of_normal
from numeric.sequential.proof.question import Effort, Question
from numeric.sequential.proof.tails import return_chance
from numeric.sequential.search.methods import by_cells
from numeric.sequential.search.scales import Scales
from tests import float_sequential as floats
from tests.sequential_tests import coin, normal
from verify.files.test_files import load_test

WALD = {"alpha": 0.05, "beta": 0.1}
RULES = [{}, {"max_n": 17, "at_max": "likelier"}, {"min_n": 5, "batch": 3, "max_n": 20}]
POISSON = {"distribution": "poisson", "theta0": 1, "theta1": 2, **WALD}
KIEFER_WEISS = coin("0.05", "0.15", log_ratios=["-2.13007890800412", "1.84945091269363"])
GSDESIGN = coin("0.1", "0.3", alpha="0.02", beta="0.03", max_n=1000)
THREE_LOOKS = coin(
    "0.2",
    "0.4",
    boundaries=[
        dict(zip(("n", "at_most", "at_least"), row, strict=True)) for row in [(12, -1, 5), (24, 0, 9), (36, 11, 12)]
    ],
)


def point(keys, truth="theta0", **options):
    test = load_test(keys)
    return operating_point(test, test.truth(truth), **options)


def assert_near(found, expected, errors):
    for bounds, value, error in zip(found.totals, expected, errors, strict=True):
        assert bounds.lower - error <= value <= bounds.upper + error


# The first three are from results.csv of tosinabase/Kiefer-Weiss, the next four from gsDesign's binomialSPRT, and the
# rest from a separate implementation in floats.
@pytest.mark.parametrize(
    ("keys", "truth", "total", "figure"),
    [
        (KIEFER_WEISS, "theta0", "accept_theta1", "0.100177213286582"),
        (KIEFER_WEISS, "theta1", "accept_theta0", "0.099388777200239"),
        (KIEFER_WEISS, "0.076846178793028", "expected_n", "40.5332536508766"),
        (GSDESIGN, "theta0", "accept_theta1", "0.013692160217477"),
        (GSDESIGN, "theta1", "accept_theta0", "0.027423603765"),
        (GSDESIGN, "theta0", "expected_n", "29.9018"),
        (GSDESIGN, "theta1", "expected_n", "26.6022"),
        (coin("0.5", "0.55", ratios=[0, 10]), "theta1", "expected_n", "468.5254"),
        (coin("0.5", "0.6", ratios=[0, 10]), "theta1", "expected_n", "118.4918"),
        (coin("0.1", "0.105", **WALD), "theta0", "accept_theta1", "0.04915987"),
        (coin("0.1", "0.105", **WALD), "theta0", "expected_n", "14825.289"),
        (POISSON, "theta0", "accept_theta1", "0.028692345494149"),
        (POISSON, "theta0", "expected_n", "8.0965879280936"),
        (normal(0, "0.5", alpha="0.05", beta="0.05"), "theta0", "accept_theta1", "0.03785849"),
        (normal(0, "0.5", alpha="0.05", beta="0.05"), "theta0", "expected_n", "24.185474"),
        (coin("0.51", "0.49", alpha="0.01", beta="0.01"), "theta0", "accept_theta1", "0.009945759"),
        (coin("0.51", "0.49", alpha="0.01", beta="0.01"), "theta0", "expected_n", "5635.624"),
        (THREE_LOOKS, "theta0", "accept_theta1", "0.1048167"),
        (THREE_LOOKS, "theta0", "expected_n", "34.01654"),
    ],
)
def test_published_figures(keys, truth, total, figure):
    bounds = getattr(point(keys, truth), total)
    allowed = max(F(1, 2 * 10 ** len(figure.partition(".")[2])), F(figure) / 10**13)
    assert bounds.has_digits(8)
    assert bounds.lower - allowed <= F(figure) <= bounds.upper + allowed


def test_the_quantiles_of_an_audit():
    # Lindeman, Stark and Yates, BRAVO, recomputed.
    found = point(coin("0.5", "0.55", ratios=[0, 10]), "theta1")
    assert found.quantiles == {0.25: 193, 0.5: 332, 0.75: 587, 0.9: 974, 0.99: 2155}
    found = point(coin("0.5", "0.6", ratios=[0, 10]), "theta1", shares=map(F, ["0.7", "0.8", "0.9"]))
    assert found.quantiles == {0.7: 131, 0.8: 171, 0.9: 244}


def test_what_remains_of_an_audit():
    test = load_test(coin("0.5", "0.6", ratios=[0, 10]))
    found = operating_point(test, test.theta1, start=run_test(test, [0] * 46 + [1] * 54))
    assert float(found.expected_n) == pytest.approx(139.2717, abs=5e-5)


@pytest.mark.parametrize(("truth", "high", "length"), [("1/3", F(1, 9), 7), ("2/3", F(8, 9), 7), ("1/2", F(1, 2), 9)])
def test_a_ratio_that_lands_on_a_bound_stops_there(truth, high, length):
    found = point(coin("1/3", "2/3", ratios=["1/8", 8]), truth)
    assert [(each.lower, each.upper) for each in found.totals] == [(x, x) for x in (1 - high, high, 0, length)]


def test_hundreds_of_digits():
    # The gambler's ruin, from 3 steps above one end and 4 below the other. min_n hides that from the solver.
    found = point(coin("1/3", "2/3", ratios=["1/7", 9], min_n=2), "0.4", digits=200)
    high = (1 - F(3, 2) ** 3) / (1 - F(3, 2) ** 7)
    assert high in found.accept_theta1
    assert (7 * high - 3) / F(-1, 5) in found.expected_n
    assert all(total.has_digits(200) for total in found.totals)


@pytest.mark.parametrize("rules", RULES, ids=str)
@pytest.mark.parametrize(
    ("keys", "truth", "outcomes", "digits"),
    [
        (POISSON, "1.4", 30, 12),
        (POISSON | {"theta0": 6, "theta1": "4.5"}, "5", 45, 12),
        (
            {"distribution": "binomial", "theta0": {"n": 5, "p": "0.4"}, "theta1": {"n": 5, "p": "0.2"}, **WALD},
            {"n": 5, "p": "0.3"},
            6,
            12,
        ),
        ({"q0": ["0.5", "0.3", "0.2"], "q1": ["0.2", "0.3", "0.5"], **WALD}, ["0.3", "0.3", "0.4"], 3, 3),
        ({"q0": ["0.6", "0.3", "0.1"], "q1": ["0.2", "0.35", "0.45"], **WALD}, ["0.4", "0.3", "0.3"], 3, 3),
    ],
)
def test_whole_numbers_agree_with_a_plain_recursion(keys, truth, outcomes, digits, rules):
    found = point(keys | rules, truth)
    assert_near(found, floats.by_states(keys | rules, truth, outcomes), [1e-11] * 4)
    assert all(total.has_digits(digits) for total in found.totals)


@pytest.mark.parametrize("rules", [*RULES, {"max_n": 9, "at_max": "theta0"}, {"max_n": 1, "at_max": "theta1"}], ids=str)
@pytest.mark.parametrize(("mean1", "truth"), [("0.7", {"mean": "0.2", "sd": 1}), ("-1", {"mean": 0, "sd": "1.5"})])
def test_normal_observations_agree_with_simpsons_rule(mean1, truth, rules):
    keys = normal(0, mean1, **WALD, **rules)
    found = point(keys, truth)
    assert_near(found, floats.by_simpson(keys, truth), [1e-9] * 3 + [1e-8])
    assert all(total.has_digits(8) for total in found.totals)


def test_a_normal_step_with_no_drift_may_land_on_its_own_node():
    keys = normal(0, "0.6", alpha=0.01, beta=0.03)
    truth = {"mean": "0.3", "sd": 1}
    found = point(keys, truth)
    assert_near(found, floats.by_simpson(keys, truth), [1e-8] * 3 + [1e-6])
    assert all(total.has_digits(8) for total in found.totals)


@pytest.mark.parametrize("rules", RULES[:2], ids=str)
@pytest.mark.parametrize(
    "keys",
    [
        {"distribution": "exponential", "theta0": 1, "theta1": 2},
        {"distribution": "beta", "theta0": {"a": 1, "b": 1}, "theta1": {"a": 3, "b": "1.2"}},
        {"distribution": "normal", "theta0": {"mean": 0, "sd": 2}, "theta1": {"mean": "0.5", "sd": 1}},
    ],
    ids=lambda keys: keys["distribution"],
)
def test_densities_agree_with_a_simulation(keys, rules):
    keys = keys | WALD | rules
    found, (estimates, errors) = point(keys, digits=2), floats.by_simulation(keys, keys["theta0"], 100_000)
    assert_near(found, estimates, 4 * errors)
    assert all(total.has_digits(2) for total in found.totals)


@pytest.mark.parametrize("truth", [1, 2])
@pytest.mark.parametrize("low", ["0.3", "0.25", "0.5"])
@pytest.mark.parametrize("rules", [{"max_n": 3, "min_n": 3}, {"max_n": 2}, {"max_n": 2, "at_max": "likelier"}], ids=str)
def test_a_peaked_density_has_true_bounds_on_any_cells(rules, low, truth):
    # The step is 3x²/8 − ln 2, and its density is infinite at −ln 2. Two of those bounds lie on a peak.
    keys = {"distribution": "normal", "theta0": {"mean": 0, "sd": 1}, "theta1": {"mean": 0, "sd": 2}}
    keys |= {"ratios": [low, 4], **rules}
    n, scale = rules["max_n"], 3 * truth**2 / 8
    cuts, first = floats.cuts(keys, n)[:2], floats.cuts(keys, 1)[:2]

    def below(level, steps):
        return stats.chi2.cdf((level + steps * math.log(2)) / scale, steps)

    def ends_above(level):
        if n == 3:
            return 1 - below(level, 3)
        top, kink = (math.sqrt(max(x + math.log(2), 0) / scale) for x in (first[1], level + math.log(2)))

        def later(y):
            return 2 * stats.norm.pdf(y) * (1 - below(level + math.log(2) - scale * y * y, 1))

        return 1 - below(first[1], 1) + integrate.quad(later, 0, top, points=[min(kink, top)])[0]

    test, (over_low, over_high) = load_test(keys), map(ends_above, cuts)
    question = Question(test, test.truth({"sd": truth}))
    for tolerance in (3, 0.03, 0.003):
        with ctx.workprec(160):
            effort = Effort(F(1, 10**12), F(1, 10**20), 1e9)
            found = certify(question, effort, by_cells(Scales(question), effort, tolerance))
        for bounds, chance in zip(found.totals, (1 - over_low, over_high, over_low - over_high), strict=False):
            assert bounds.lower - 1e-8 <= chance <= bounds.upper + 1e-8
    assert found.totals[1].upper - found.totals[1].lower < 0.05 or (n == 2 and low != "0.3")


def test_exponential_observations_at_one_look_follow_the_gamma_distribution():
    keys = {"distribution": "exponential", "theta0": 1, "theta1": 2, "ratios": ["0.5", 3], "min_n": 6, "max_n": 6}
    low, high = stats.gamma(6, scale=1.5).cdf([2 * math.log(bound * 2**6) for bound in (0.5, 3)])
    found = point(keys, "1.5")
    assert_near(found, [low, 1 - high, high - low, 6], [1e-12] * 4)
    assert all(total.has_digits(3) for total in found.totals)


def test_an_exponential_overshoot_gives_a_one_sided_test_its_exact_risk():
    # Under θ1 the overshoot of the log-ratio is exponential with mean 1, so the risk is E exp(−overshoot)/high.
    keys = {"distribution": "exponential", "theta0": 1, "theta1": 2, "ratios": [0, 10]}
    assert F(1, 20) in point(keys, digits=2).accept_theta1
    assert (math.log(10) + 1) / (1 - math.log(2)) in point(keys, "theta1", digits=2).expected_n


@pytest.mark.parametrize(("truth", "never"), [("1/3", F(7, 8)), ("1/2", 0)])
def test_a_test_that_may_not_end_has_an_infinite_mean_length(truth, never):
    found = point(coin("1/3", "2/3", ratios=[0, 8]), truth)
    assert never in found.no_decision
    assert found.no_decision.has_digits(12)
    assert found.expected_n.lower == math.inf


def test_a_poor_quadrature_gives_wide_bounds_and_no_wrong_ones():
    keys = normal(0, "0.7", **WALD)
    test, expected = load_test(keys), floats.by_simpson(keys, {"mean": 0, "sd": 1})
    question, effort = Question(test, test.theta0), Effort(F(1, 10**12), F(1, 10**20), 1e8)
    for order, is_close in ((14, False), (20, False), (40, True)):
        with ctx.workprec(200):
            found = certify(question, effort, flow_of_normal(question, effort, 1, order))
        assert_near(found, expected, [1e-9] * 4)
        assert found.totals[1].has_digits(6) == is_close


def test_a_wrong_lattice_and_a_wrong_exponent_are_not_taken_on_trust():
    test = load_test({"q0": ["0.5", "0.3", "0.2"], "q1": ["0.2", "0.3", "0.5"], "ratios": [0, 10]})
    question, effort = (
        Question(test, test.theta0),
        Effort(F(1, 10**6), F(1, 10**12), 1e8, depth=F(20), exponent=F(9, 10)),
    )
    with ctx.workprec(200):
        assert flow_on_lattice(question, effort, [0, 1, 2]) is not None
        assert flow_on_lattice(question, effort, [0, 1, 3]) is None
        assert float(return_chance(question, effort)) == pytest.approx(float(arb(-18).exp()))
        assert return_chance(question, Effort(F(0), F(0), 1, depth=F(20), exponent=F(11, 10))) == 1


def test_a_test_that_is_too_long_is_refused_with_its_length():
    with pytest.raises(InputError, match=r"too long: its mean length is about [\d,]+ observations"):
        require_within_limits(load_test(coin("0.5", "0.5001", **WALD)))
