"""With a coin that shows θ with chance 0.2 and else nothing, Π = max(G, 0.2ρ/(1 − 0.8ρ)·(4 − δ)) for these actions."""

import math
from dataclasses import replace

import pytest

from numeric.errors import InputError
from numeric.model.actions import Action
from numeric.model.experiments import Experiment
from numeric.model.problem import Problem
from tests.reference import DISCRETE
from verify.files.problems import load_problem
from verify.jobs.check.work.check import check

REVEAL = Experiment.from_probabilities(["0.2", "0", "0.8"], ["0", "0.2", "0.8"], "ask")
PROBLEM = Problem(r=1, rate=9, actions=[Action(4, -5, "left"), Action(0, 3, "right")], experiments=[REVEAL])
SHARE = 0.18 / 0.28
LOWER, UPPER = (4 - 4 * SHARE) / (5 - SHARE), 4 * SHARE / (3 + SHARE)
GRID = [step / 20 for step in range(21)]


def value(belief, share=SHARE):
    return max(4 - 5 * belief, 3 * belief, share * (4 - belief))


def test_values(save):
    result = check(PROBLEM, save([(b, value(b)) for b in GRID]), k=1)
    assert (result.verdict, result.against, result.k, result.checked) == ("pass", "discrete", 1, 21)
    result = check(PROBLEM, save([(b, value(b) * (1 + 1.2e-6 * (b == 0.5))) for b in GRID]), against="discrete")
    assert [finding.belief for finding in result.failures] == ["0.5"]


def test_a_horizon(save):
    path = save([(b, value(b, 0.18 * (1 - 0.72**9) / 0.28)) for b in GRID[9:12]])
    assert check(PROBLEM, path, horizon=12).verdict == "fail"
    assert check(PROBLEM, save([(b, value(b, 0)) for b in GRID]), horizon=0).verdict == "pass"
    once = [(b, max(value(b, 0), 0.18 * (4 - b) + 0.72 * value(b, 0))) for b in GRID]
    assert [check(PROBLEM, save(once), horizon=horizon).verdict for horizon in (1, 2)] == ["pass", "fail"]


def test_a_row_that_the_bounds_cannot_settle_is_undecided(save):
    result = check(PROBLEM, save([(0.5, value(0.5))]), k=1, rtol="1e-18", atol=0)
    assert (result.verdict, result.undecided) == ("undecided", 1)
    assert "could not be tightened" in result.notes[-1]


def test_the_member_follows_k(save):
    (entry,) = [entry for entry in DISCRETE if (entry["problem"], entry["k"]) == ("example2", 100)]
    path = save([(point["belief"], point["lower"]) for point in entry["points"]])
    assert [check(load_problem("example2"), path, k=k).verdict for k in (100, 110)] == ["pass", "fail"]


@pytest.mark.parametrize(
    ("belief", "decision", "verdict"),
    [
        (0.5, "continue", "pass"),
        (0.5, "ask", "pass"),
        (0.5, "left", "fail"),
        (0.1, "left", "pass"),
        (0.1, "continue", "fail"),
    ],
)
def test_decisions(save, belief, decision, verdict):
    assert check(PROBLEM, save([(belief, value(belief), decision)], "belief,V,decision"), k=1).verdict == verdict


@pytest.mark.parametrize(
    ("ends", "verdict"),
    [
        ([LOWER, UPPER], "pass"),
        ([LOWER, UPPER + 1e-3], "fail"),
        ([LOWER], "fail"),
        ([LOWER, UPPER, 0.9], "fail"),
        ([LOWER, LOWER], "undecided"),
    ],
)
def test_thresholds(save, ends, verdict):
    assert check(PROBLEM, save("\n".join(f"{end:.5f}" for end in ends)), k=1).verdict == verdict


@pytest.mark.parametrize("end", [0, 1])
@pytest.mark.parametrize(("shift", "verdict"), [(5e-4, "pass"), (-5e-4, "pass"), (2e-3, "fail"), (-2e-3, "fail")])
def test_a_threshold_is_judged_by_its_distance_from_0_or_1(save, end, shift, verdict):
    share = 0.198 / 0.208
    ends = [(4 - 4 * share) / (5 - share), 4 * share / (3 + share)]
    ends[end] += shift * min(ends[end], 1 - ends[end])
    assert check(replace(PROBLEM, rate=99), save("\n".join(map(repr, ends))), k=1, rtol="1e-3").verdict == verdict


def test_a_given_tolerance_allows_nothing_for_a_threshold_s_rounding(save):
    path = save(f"{LOWER:.3f}\n{UPPER:.3f}")
    assert [check(PROBLEM, path, k=1, rtol=rtol).verdict for rtol in (None, "1e-5")] == ["pass", "fail"]


def test_short_thresholds_are_undecided(save):
    assert check(PROBLEM, save(f"{LOWER:.2f}\n{UPPER:.2f}"), k=1).verdict == "undecided"


def test_a_list_of_thresholds_may_hold_0_and_1(save):
    assert check(PROBLEM, save(f"0\n{LOWER:.5f}\n{UPPER:.5f}\n1"), k=1).verdict == "pass"


@pytest.mark.parametrize(("field", "error"), [(None, 0), ("value", 2e-3), ("value", -2e-3), ("payoff", 2e-3)])
def test_rounded_beliefs_are_allowed_for_and_no_more(save, field, error):
    # The two beside the thresholds are rounded across them.
    beliefs = [0, *(math.sqrt(n) % 1 for n in (2, 3, 5, 6, 7, 10)), LOWER - 1e-7, UPPER + 1e-7, 0.499996, 1]
    assert LOWER < round(beliefs[7], 5) < round(beliefs[8], 5) < UPPER
    rows = [{"value": value(belief), "payoff": value(belief, 0)} for belief in beliefs]
    if field:
        rows[1][field] += error
    decisions = ["continue" if LOWER < belief < UPPER else "stop" for belief in beliefs]
    lines = [
        (f"{belief:.5f}", f"{row['value']:.6f}", f"{row['payoff']:.6f}", decision)
        for belief, row, decision in zip(beliefs, rows, decisions, strict=True)
    ]
    result = check(PROBLEM, save(lines, "belief,value,payoff,decision"), k=1)
    assert (result.undecided, [finding.field for finding in result.failures]) == (0, [field] if field else [])


def test_with_no_experiment_left_one_stops(save):
    paths = (save([(0.5, 1.5, decision)], "belief,V,decision") for decision in ("left", "right", "continue"))
    assert [check(PROBLEM, path, horizon=0).verdict for path in paths] == ["pass", "pass", "fail"]


@pytest.mark.parametrize(("shift", "verdicts"), [(-1e-7, ["pass", "fail"]), (1e-7, ["fail", "pass"])])
def test_a_decision_near_a_threshold_is_settled_by_closer_bounds(save, shift, verdicts):
    belief = LOWER + shift
    paths = (save([(belief, value(belief), word)], "belief,V,decision") for word in ("stop", "continue"))
    both = [[check(PROBLEM, path, k=1, rtol=rtol).verdict for rtol in ("1e-8", "1e-6")] for path in paths]
    assert both == [[verdict, "pass"] for verdict in verdicts]


def test_intervals_say_on_which_side_one_continues(save):
    lower, upper = f"{LOWER:.5f}", f"{UPPER:.5f}"
    assert check(PROBLEM, save([(lower, upper)], "lower,upper"), k=1).verdict == "pass"
    assert check(PROBLEM, save([(0, lower), (upper, 1)], "lower,upper"), k=1).verdict == "fail"


def test_alpha_vectors_are_discrete_results(save):
    path = save(f"1\n-1 4 0\n\n2\n3 0 0\n\n0\n{3 * SHARE:.6g} {4 * SHARE:.6g} 0\n", name="a.alpha")
    result = check(PROBLEM, path)
    assert (result.verdict, result.against, result.checked, result.digits["value"]) == ("pass", "discrete", 101, 6)
    assert check(PROBLEM, path, at=[0.45], rtol="1e-9").verdict == "fail"


def test_a_field_without_a_reference_is_named(save):
    result = check(PROBLEM, save([(0.5, value(0.5), 3)], "belief,V,expected_time"), k=1)
    assert (result.verdict, result.unjudged) == ("undecided", ("the field expected_time",))
    assert "expected_time" not in result.digits


def test_a_diffusion_problem_is_refused(save):
    with pytest.raises(InputError, match="no discrete side"):
        check(load_problem("figure3"), save([(0.5, 2)]), against="discrete")
