from dataclasses import replace
from fractions import Fraction
from itertools import accumulate, pairwise

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from numeric.discrete import member
from numeric.discrete.proof.dominance import dominates, undominated
from numeric.model.logit import Logit
from tests.exact_discrete import FOUR_ACTIONS, coin, experiments, family
from verify.files.problems import load_problem


def screened(problem, k=1):
    kth = member(problem, k)
    kept, dropped = undominated(problem, kth)
    return [kth.names[index] for index in kept], {each.name: each.dominated_by for each in dropped}


def roc(experiment):
    """The corners of the curve of size and power of the best tests."""
    pairs = sorted((pair for pair in zip(*experiment, strict=True) if any(pair)), key=lambda q: q[1] / sum(q))
    return [(0, 0), *zip(accumulate(q1 for _, q1 in pairs), accumulate(q0 for q0, _ in pairs), strict=True)]


def lies_above(leader, rival):
    edges = list(pairwise(roc(leader)))
    return all((x1 - x0) * (y - y0) <= (y1 - y0) * (x - x0) for (x0, y0), (x1, y1) in edges for x, y in roc(rival))


def test_example1_drops_1_8_and_9():
    assert list(screened(load_problem("example1"))[1]) == ["1", "8", "9"]


@given(experiments, experiments)
@settings(max_examples=150)
def test_the_exact_test_against_curves_of_size_and_power(leader, rival):
    assert dominates(leader, rival) == lies_above(leader, rival)


@given(st.lists(experiments, min_size=2, max_size=6))
def test_just_the_dominated_are_dropped(listed):
    kept, dropped = screened(family(FOUR_ACTIONS, listed))
    named = {str(place): experiment for place, experiment in enumerate(listed, 1)}
    assert sorted([*kept, *dropped]) == sorted(named)
    assert all(lies_above(named[leader], named[rival]) for rival, leader in dropped.items())
    assert not any(lies_above(named[a], named[b]) for a in kept for b in kept if a != b)


@pytest.mark.parametrize("k", [1, 2])
def test_a_difference_below_rounding_is_decided_exactly(k):
    tiny = Fraction(1, 10**40)
    assert screened(family(FOUR_ACTIONS, [coin(Fraction(2, 3) + tiny), coin("2/3")]), k)[1] == {"2": "1"}
    crossing = ([Fraction(1, 3) + tiny, Fraction(2, 3) - tiny], [Fraction(2, 3) + tiny, Fraction(1, 3) - tiny])
    assert screened(family(FOUR_ACTIONS, [coin("2/3"), crossing]), k) == (["1", "2"], {})


def test_equal_products_leave_few_sets():
    problem = replace(load_problem("crowdvote"), mnl=Logit(mu=1, u0=[0] * 8, u1=[1] * 8))
    kept, _ = screened(problem)
    assert sorted(name.count(",") for name in kept) == list(range(1, 9))


def test_close_calls_between_the_extreme_outcomes():
    # The ranges are nested with room to spare, but one corner of the rival's curve is a hair above the leader's.
    leader = [Fraction(n, 10) for n in (4, 5, 1)], [Fraction(n, 10) for n in (1, 5, 4)]
    for hair, dropped in ((Fraction(1, 10**30), {}), (Fraction(-1, 10**30), {"2": "1"})):
        rival = [Fraction(13, 20) + hair, Fraction(7, 20) - hair], [Fraction(7, 20), Fraction(13, 20)]
        for flip in (1, -1):
            assert lies_above(leader[::flip], rival[::flip]) == bool(dropped)
            kept, found = screened(family(FOUR_ACTIONS, [leader[::flip], rival[::flip]]))
            assert (found, len(kept)) == (dropped, 2 - len(dropped))


def test_a_close_call_that_shares_an_outcome_is_no_copy():
    hair, tenths = Fraction(1, 10**30), [Fraction(n, 20) for n in range(21)]
    leader = [tenths[4], tenths[5], tenths[1], tenths[10]], [tenths[1], tenths[5], tenths[4], tenths[10]]
    rival = (
        [Fraction(13, 40) + hair, Fraction(7, 40) - hair, 0, tenths[10]],
        [Fraction(7, 40), Fraction(13, 40), 0, tenths[10]],
    )
    assert not lies_above(leader, rival)
    assert screened(family(FOUR_ACTIONS, [leader, rival])) == (["1", "2"], {})


def test_ties_are_proved_among_all_listed_experiments_and_among_a_few_sets():
    assert len(screened(family(FOUR_ACTIONS, [coin("2/3")] * 60))[1]) == 59
    twins = replace(load_problem("crowdvote"), mnl=Logit(mu=1, u0=[0, 0], u1=[1, 1]))
    assert screened(twins)[1] == {"{0,2}": "{0,1}"}


@pytest.mark.parametrize("flip", [1, -1])
def test_an_extreme_outcome_a_hair_beyond_the_leaders_is_kept(flip):
    hair = Fraction(1, 10**30)
    rival = [Fraction(3, 10) + hair, Fraction(7, 10) - hair], [Fraction(1, 10), Fraction(9, 10)]
    assert screened(family(FOUR_ACTIONS, [coin("3/4"), rival[::flip]])) == (["1", "2"], {})
