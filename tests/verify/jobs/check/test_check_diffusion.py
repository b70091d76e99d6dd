"""With actions 0 and 2δ−1 and r = σ = 1, V = δ²/(4(1−δ)) up to the threshold 2/3. That is the bundled `abandon`."""

import json
import math
from decimal import Context, Decimal
from fractions import Fraction

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from numeric.errors import InputError
from numeric.model.actions import Action
from numeric.model.problem import Problem
from tests.reference import DIFFUSION
from verify.files.problems import load_problem
from verify.jobs.check.work.check import check

ABANDON, FIGURE3, FIGURE4 = map(load_problem, ["abandon", "figure3", "figure4"])
GRID = [step / 20 for step in range(21)]
ENDS = [interval[end] for interval in DIFFUSION["figure4"]["intervals"] for end in ("lower", "upper")]


def value(belief):
    return belief**2 / (4 * (1 - belief)) if 3 * belief < 2 else 2 * belief - 1


def counts(result):
    return result.verdict, result.checked, result.failed, result.undecided


def test_right_values_pass(save):
    result = check(ABANDON, save([(b, value(b)) for b in GRID]))
    assert counts(result) == ("pass", 21, 0, 0)
    assert (result.against, result.diagnosis) == ("diffusion", ())
    assert result.digits["value"] >= 14


@pytest.mark.parametrize("rows", [21, 2001])
@pytest.mark.parametrize(("error", "verdict"), [(0.99e-6, "pass"), (1.01e-6, "fail"), (-1.01e-6, "fail")])
def test_one_row_at_the_edge_of_the_tolerance(save, rows, error, verdict):
    beliefs = [step / (rows - 1) for step in range(rows)]
    result = check(ABANDON, save([(b, value(b) * (1 + error * (b == 0.35))) for b in beliefs]))
    assert (result.verdict, result.digits["value"]) == (verdict, 6 if verdict == "pass" else 5)
    assert [(f.belief, f.error) for f in result.failures] == [("0.35", pytest.approx(error))] * (verdict == "fail")


@pytest.mark.parametrize(
    ("at_zero", "atol", "verdict"), [(9e-13, None, "pass"), (2e-12, None, "fail"), (9e-13, 0, "fail")]
)
def test_the_absolute_tolerance_follows_the_payoffs(save, at_zero, atol, verdict):
    path = save([(0, f"{at_zero:.14e}"), (0.3, value(0.3))])
    assert check(ABANDON, path, atol=atol).verdict == verdict


def test_an_idle_action_does_not_loosen_the_tolerance(save):
    problem = Problem(r=1, sigma2=1, actions=[*ABANDON.actions, Action(-(10**15), 0)])
    assert check(problem, save([(0.3, value(0.3) + 1e-3)])).verdict == "fail"


@pytest.mark.parametrize("rows", [12, 1100])
def test_every_written_digit_counts(save, rows):
    exact = {Fraction(step, 2000): value(Fraction(step, 2000)) for step in range(1, rows)}
    table = [[float(b), Context(prec=45).divide(v.numerator, Decimal(v.denominator))] for b, v in exact.items()]
    assert check(ABANDON, save(table), rtol="1e-40", atol=0).verdict == "pass"
    table[-5][1] = Context(prec=45).add(table[-5][1], Decimal("1e-38"))
    assert counts(check(ABANDON, save(table), rtol="1e-40", atol=0)) == ("fail", rows - 1, 1, 0)


@pytest.mark.parametrize(
    ("style", "verdict", "digits"), [(".4f", "pass", 5), (".3g", "pass", 3), (".1f", "undecided", 2)]
)
def test_rounding_is_allowed_for(save, style, verdict, digits):
    path = save([(b, format(value(b), style)) for b in GRID])
    result = check(ABANDON, path)
    assert (result.verdict, result.digits["value"]) == (verdict, digits)
    assert check(ABANDON, path, rtol="1e-6").verdict == "fail"
    assert check(ABANDON, path, atol="1e-9").verdict == "fail"


def test_rounding_excuses_only_half_a_unit(save):
    result = check(ABANDON, save([(b, f"{value(b) + 1e-4 * (b == 0.5):.4f}") for b in GRID]))
    assert [finding.belief for finding in result.failures] == ["0.5"]


def test_values_rounded_to_nothing_are_undecided(save):
    assert check(ABANDON, save([(0.001, "0.000"), (0.002, "0.000")])).verdict == "undecided"
    assert check(ABANDON, save([(0.001, "0"), (0.002, "0")])).verdict == "fail"


def test_beliefs_that_may_be_rounded_get_a_hint(save):
    result = check(ABANDON, save([(f"{b:.4f}", value(b)) for b in (0.12341, 0.56782)]))
    assert (result.verdict, "Rounded beliefs" in result.notes[-1]) == ("fail", True)


def test_a_short_entry_among_long_ones_is_exact(save):
    result = check(ABANDON, save([(0.1, value(0.1)), (0.3, "0.03214")]))
    assert result.failed == 1
    assert "Print more digits" in result.notes[-1]


@pytest.mark.parametrize(("steps", "places"), [(3, 3), (7, 2), (99, 4), (300, 2)])
def test_beliefs_rounded_from_a_grid_are_judged_on_it(save, steps, places):
    def judged(error):
        return check(
            ABANDON, save([(f"{i / steps:.{places}f}", value(i / steps) * (1 + error)) for i in range(steps + 1)])
        )

    assert judged(0).verdict == "pass"
    assert judged(1e-5).verdict == "fail"


def test_ninths_are_rounded_though_they_look_even(save):
    assert check(ABANDON, save([(f"{i / 9:.3f}", value(i / 9)) for i in range(5)])).verdict == "pass"


def test_beliefs_that_look_rounded_may_be_meant(save):
    assert check(ABANDON, save([(b, value(b)) for b in (0.333, 0.667)])).verdict == "pass"


@pytest.mark.parametrize("beliefs", [GRID[2:12:2], [0.37], [0.123, 0.456, 0.511, 0.278, 0.634]])
def test_other_beliefs_are_exact(save, beliefs):
    assert check(ABANDON, save([(b, value(b + 2e-4)) for b in beliefs])).failed == len(beliefs)


def test_irregular_beliefs_in_a_long_format_are_rounded(save):
    beliefs = [1 / (1 + math.exp(step / 3)) for step in range(-9, 10)]
    assert check(ABANDON, save([(f"{b:.6f}", f"{value(b):.8f}") for b in beliefs])).verdict == "pass"
    assert check(ABANDON, save([(f"{b:.6f}", f"{value(b + 2e-6):.8f}") for b in beliefs])).verdict == "fail"


@pytest.mark.parametrize(("cell", "verdict"), [("NaN", "fail"), ("inf", "fail"), ("1e999", "fail"), ("", "undecided")])
def test_a_row_without_a_value_never_passes(save, cell, verdict):
    result = check(ABANDON, save([(0.1, value(0.1)), (0.5, cell), (0.6, value(0.6))]))
    assert (result.verdict, result.checked, result.failed + result.undecided) == (verdict, 3, 1)


@pytest.mark.parametrize("belief", ["1.5", "-0.1", "NaN", ""])
def test_a_bad_belief_is_refused(save, belief):
    with pytest.raises(InputError, match=r"results.csv: line 3: the belief"):
        check(ABANDON, save([(0.1, value(0.1)), (belief, 1), (0.2, 1)]))


def test_a_grid_may_overshoot_its_end(save):
    assert check(ABANDON, save([(0.1, value(0.1)), (1.0000000000000002, 1)])).verdict == "pass"


@pytest.mark.parametrize("text", ["{}", '{"points": []}', '{"gamma": 2}', "belief,decision\n0.5,continue\n"])
def test_nothing_to_judge_is_no_pass(save, text):
    assert check(ABANDON, save(text)).verdict == "undecided"


@pytest.mark.parametrize(
    ("belief", "decision", "verdict"),
    [
        (0.5, "Continue", "pass"),
        (0.5, "1", "fail"),
        (0.5, "stop", "fail"),
        (0.9, "2", "pass"),
        (0.9, "STOP", "pass"),
        (0.9, "1", "fail"),
        (0.9, "never", "fail"),
        (0.9, "continue", "fail"),
        (0.9, "launch", "undecided"),
        (2 / 3, "continue", "pass"),
        (2 / 3, "2", "pass"),
        (2 / 3, "1", "fail"),
        (0.66667, "continue", "fail"),
    ],
)
def test_decisions(save, belief, decision, verdict):
    assert check(ABANDON, save([(belief, value(belief), decision)], "belief,value,decision")).verdict == verdict


def test_one_never_takes_a_loss(save):
    problem = load_problem("loss-at-one")
    verdicts = [check(problem, save([(1, 0, word)], "belief,V,decision")).verdict for word in ("never", "2", "stop")]
    assert verdicts == ["pass", "fail", "fail"]


@pytest.mark.parametrize(
    ("belief", "chance", "time", "failing"),
    [
        (0.5, "0.750000", "inf", []),
        (0.5, "0.250000", "inf", ["exit_upper"]),
        (0.5, "NaN", "1e300", ["exit_upper", "expected_time"]),
        (0.9, "NA", "0", []),
        (0.9, "1", "", []),
        (0.9, "0.7", "0.001", ["exit_upper", "expected_time"]),
        (0.9, "", "inf", ["expected_time"]),
        (2 / 3, "1", "inf", []),
        (2 / 3, "NA", "0", []),
        (2 / 3, "0.500000", "7.25", ["exit_upper", "expected_time"]),
    ],
)
def test_exits(save, belief, chance, time, failing):
    rows = [(belief, value(belief), chance, time), (0.1, value(0.1), "0.150000000", "inf"), (0.95, 0.9, "", "0.0000")]
    result = check(ABANDON, save(rows, "belief,value,exit_upper,expected_time"), rtol="1e-6")
    assert ([finding.field for finding in result.failures], result.undecided) == (failing, 0)


def test_thresholds(save):
    def judged(ends, **options):
        return check(FIGURE4, save("\n".join(ends)), **options)

    assert counts(judged(ENDS, rtol="1e-40")) == ("pass", 6, 0, 0)
    assert judged([f"{float(end):.4f}" for end in ENDS]).verdict == "pass"
    assert judged([f"{float(end):.2f}" for end in ENDS]).verdict == "undecided"
    assert "4 thresholds" in judged(ENDS[:4]).failures[0].reason
    # The last is near 0.93, so this is within 1e-6 of it, but not of its distance from 1.
    assert judged([*ENDS[:5], repr(float(ENDS[5]) + 3e-7)]).failed == 1
    assert judged([repr(float(end)) for end in ENDS], rtol="1e-20").verdict == "fail"


@pytest.mark.parametrize(
    ("text", "verdict"), [("0.66667", "pass"), ("0\n0.66667", "pass"), ("lower,upper\n0.66667,1", "fail")]
)
def test_a_one_sided_interval(save, text, verdict):
    assert check(ABANDON, save(text)).verdict == verdict


@pytest.mark.parametrize(
    ("below", "above", "verdict", "named"),
    [
        ("", "2", "pass", []),
        ("1", "2", "pass", []),
        ("2", "2", "fail", ["lower_action"]),
        ("", "1", "fail", ["upper_action"]),
        ("", "launch", "undecided", ["upper_action"]),
    ],
)
def test_the_actions_at_the_ends_of_an_interval(save, below, above, verdict, named):
    result = check(ABANDON, save([(0, 2 / 3, below, above)], "lower,upper,lower_action,upper_action"))
    assert (result.verdict, [finding.field for finding in result.failures + result.doubts]) == (verdict, named)


def test_the_reference_has_the_digits_that_the_tolerance_needs(save):
    thresholds = (f"0.{'6' * 69}7", f"0.{'6' * 55}7")
    assert [check(ABANDON, save(text), rtol="1e-60").verdict for text in thresholds] == ["pass", "fail"]


def test_stopping_regions_are_not_continuation_intervals(save):
    lower, upper = (DIFFUSION["figure3"]["intervals"][0][end] for end in ("lower", "upper"))
    assert check(FIGURE3, save(f"0\n{lower}\n{upper}\n1")).verdict == "pass"
    assert check(FIGURE3, save([(0, lower), (upper, 1)], "lower,upper")).verdict == "fail"
    no_waiting = FIGURE3.with_sigma2(0)
    verdicts = [
        check(no_waiting, save(text)).verdict for text in ('{"intervals": []}', '{"intervals": [[0, 1]]}', "0\n1")
    ]
    assert verdicts == ["pass", "fail", "fail"]


def test_a_threshold_near_one_has_the_spacing_of_a_float(save):
    # One waits until the odds are γ/(γ−1), which here is 1e13 to thirteen digits.
    problem = Problem(r="5e-14", sigma2=1, actions=ABANDON.actions)
    assert check(problem, save(repr(1 - 1e-13))).verdict == "pass"
    assert check(problem, save(f"{1 - 1.1e-13:.16f}")).verdict == "fail"


@pytest.mark.parametrize("name", DIFFUSION)
def test_a_separate_implementation_passes_in_json(save, name):
    result = check(load_problem(name), save(json.dumps(DIFFUSION[name])), rtol="1e-38")
    assert result.verdict == "pass"
    assert {"value", "threshold", "c0", "gamma"} <= set(result.digits)


@pytest.mark.parametrize("field", ["sigma2", "gamma", "c0", "c1", "lower", "lower_action", "expected_time"])
def test_each_field_of_the_json_is_judged(save, field):
    data = json.loads(json.dumps(DIFFUSION["figure3"]))
    holder = next((part for part in (data, data["points"][1]) if field in part), data["intervals"][0])
    holder[field] = "2" if field == "lower_action" else f"{float(holder[field]) * 1.00001:.15f}"
    assert check(FIGURE3, save(json.dumps(data))).failed == 1


def test_constants_beyond_the_range_of_a_float(save, run):
    path = save(
        "r = 1e7\nsigma2 = 1\nactions = [{intercept = 0, slope = 0}, {intercept = -1, slope = 10}]", name="p.toml"
    )
    data = run("solve", path, "--json").json
    assert float(data["intervals"][0]["c1"]) == math.inf
    assert check(load_problem(path), save(json.dumps(data))).verdict == "pass"
    data["intervals"][0]["c1"] += "0"
    assert check(load_problem(path), save(json.dumps(data))).verdict == "fail"


def test_at_picks_rows(save):
    path = save([(0.1, value(0.1)), (0.5, 0.2)])
    assert [check(ABANDON, path, at=[belief]).verdict for belief in ("1/10", "0.5")] == ["pass", "fail"]
    with pytest.raises(InputError, match=r"no row has the belief 0.3"):
        check(ABANDON, path, at=[0.3])


@settings(suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(st.integers(4, 14), st.integers(1, 19), st.sampled_from([-1, 1]))
def test_an_error_past_the_last_digit_always_fails(save, digits, row, sign):
    error = sign * (3e-6 + 12 * 10.0 ** (1 - digits))
    rows = [(b, f"{value(b) * (1 + error * (i == row)):.{digits - 1}e}") for i, b in enumerate(GRID)]
    assert [finding.place for finding in check(ABANDON, save(rows)).failures] == [f"line {row + 2}"]


@pytest.mark.parametrize("end", range(6))
@pytest.mark.parametrize(("share", "verdict"), [(0.7e-6, "pass"), (1.4e-6, "fail")])
def test_either_decision_passes_only_within_the_tolerance_of_a_threshold(save, end, share, verdict):
    threshold = float(ENDS[end])
    outside = threshold + (1 if end % 2 else -1) * share * min(threshold, 1 - threshold)
    payoff = max(float(action.payoff(Fraction(outside))) for action in FIGURE4.actions)
    assert check(FIGURE4, save([(outside, payoff, "continue")], "belief,V,decision")).verdict == verdict


@pytest.mark.parametrize(("beliefs", "warned"), [((0.0, 0.25), True), ((0.25, 0.5), False)])
def test_a_file_that_never_continues_is_told_so(save, answer, beliefs, warned):
    rows = [(point["belief"], point["value"]) for point in answer(FIGURE3, beliefs)["points"]]
    result = check(FIGURE3, save(rows))
    assert (result.verdict, any("only the payoff" in note for note in result.notes)) == ("pass", warned)
