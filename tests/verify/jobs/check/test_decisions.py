"""With σ² = 0 one stops everywhere, so the right decision is just the action that pays most."""

import pytest

from numeric.model.actions import Action
from numeric.model.problem import Problem
from verify.jobs.check.work.check import check


def judged(save, actions, belief, decision):
    value = max(0, *(float(action.intercept) + float(action.slope) * belief for action in actions))
    result = check(Problem(r=1, sigma2=0, actions=actions), save([(belief, value, decision)], "belief,V,decision"))
    return result.verdict, next(iter(result.failures + result.doubts), None)


@pytest.mark.parametrize(
    ("names", "decision", "verdict"),
    [
        (("Keep", "Sell"), "KEEP", "pass"),
        (("Keep", "Sell"), "sell", "fail"),
        (("keep", "Keep"), "keep", "pass"),
        (("keep", "Keep"), "Keep", "fail"),
        (("keep", "Keep"), "KEEP", "undecided"),
        (("1", "2"), "1.0", "pass"),
        (("1", "2"), "2.0", "fail"),
        (("=1+1", "b"), "'=1+1", "pass"),
    ],
)
def test_names_as_spreadsheets_and_people_write_them(save, names, decision, verdict):
    assert judged(save, [Action(4, -5, names[0]), Action(0, 3, names[1])], 0.25, decision)[0] == verdict


@pytest.mark.parametrize(
    ("first", "second", "kink"),
    [
        (("0.7", "-1"), ("-0.2", "2"), 0.3),
        (("0.1", "0"), ("-69.9", "100"), 0.7),
        (("30.1", "-100"), ("0.1", "0"), 0.3),
        (("0", "0.3"), ("-0.07", "1"), 0.1),
    ],
)
def test_at_a_kink_either_action_is_right_whatever_floats_make_of_it(save, first, second, kink):
    actions = [Action(*first, "a"), Action(*second, "b")]
    assert [judged(save, actions, kink, name)[0] for name in "ab"] == ["pass", "pass"]
    assert [judged(save, actions, kink + 1e-11, name)[0] for name in "ab"] == ["pass", "pass"]
    assert [judged(save, actions, kink + 1e-5, name)[0] for name in "ab"] == ["fail", "pass"]


def test_a_finding_gives_the_right_decision_or_the_words_allowed(save):
    actions = [Action(1, -4, "a"), Action(-3, 4, "b")]
    wrong = [judged(save, actions, belief, "b")[1] for belief in (0.125, 0.5)]
    assert [(finding.expected, finding.reason) for finding in wrong] == [("a", ""), ("never", "")]
    assert judged(save, actions, 0.125, "maybe")[1].reason == "a decision is one of continue, stop, never, a and b"
