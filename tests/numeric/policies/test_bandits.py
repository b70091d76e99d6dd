"""The simulations against exact sums, and against plain loops that take one vote at a time."""

import math
import random
from itertools import combinations

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.stats import binom

from numeric.errors import InputError
from numeric.model.logit import Logit
from numeric.policies.bandits import optimistic
from numeric.policies.bandits.bayesian import Design, simulate_bayesian
from numeric.policies.bandits.market import Market

SCORES = [[0.5, 0.2, 0.1], [0.25, 0.3, 0.4]]
MARGINS = [9, 11, 12]


def market(max_display=None, scores=SCORES, margins=MARGINS):
    v0, v1 = ([str(score) for score in row] for row in scores)
    return Market.of(Logit(v0=v0, v1=v1, max_display=max_display), margins)


def sets_of(max_display=None):
    return [shown for size in range(1, (max_display or 3) + 1) for shown in combinations(range(3), size)]


def chances(scores, shown):
    weights = [1, *(scores[i] for i in shown)]
    return [weight / sum(weights) for weight in weights]


def revenue(scores, shown, margins=MARGINS):
    return sum(margins[i] * chance for i, chance in zip(shown, chances(scores, shown)[1:], strict=True))


def expected_revenue(belief, shown, scores=SCORES):
    return belief * revenue(scores[0], shown) + (1 - belief) * revenue(scores[1], shown)


def regret(truth, shown, sets):
    return max(revenue(SCORES[truth], other) for other in sets) - revenue(SCORES[truth], shown)


def volatility(belief, shown, scores=SCORES):
    pairs = zip(chances(scores[0], shown), chances(scores[1], shown), strict=True)
    return sum((q0 - q1) ** 2 / (belief * q0 + (1 - belief) * q1) for q0, q1 in pairs)


def apart(first, second):
    """The distance of two sample means, in standard errors."""
    return abs(np.mean(first) - np.mean(second)) / math.sqrt(np.var(first) / len(first) + np.var(second) / len(second))


def test_table4_has_the_revenues_worked_out_by_hand():
    scores = [[0.05, 0.08, 0.012, 0.05, 0.04], [0.032, 0.07, 0.018, 0.12, 0.043]]
    table4 = market(None, scores, ["210", "121.5", "506", "42", "208"])
    assert table4.revenue[0, :5] == pytest.approx([10, 9, 6, 2, 8])
    assert table4.launch_regret[0] == pytest.approx([0, 1, 4, 8, 2])
    assert table4.revenue[1, -1] == pytest.approx((6.72 + 8.505 + 9.108 + 5.04 + 8.944) / 1.283)
    assert list(table4.display_regret[:, -1]) == [0, 0]


some_scores = st.lists(
    st.lists(st.integers(1, 99).map(lambda n: n / 100), min_size=3, max_size=3), min_size=2, max_size=2
)


@given(some_scores, st.floats(-8, 8), st.sampled_from([None, 1, 2]))
def test_designs_pick_what_a_search_over_all_sets_picks(scores, log_odds, max_display):
    belief, sets, arms = 1 / (1 + math.exp(-log_odds)), sets_of(max_display), market(max_display, scores)

    def pair(design):
        return [sets[i] for i in design.pairs[np.searchsorted(design.edges, log_odds)]]

    rewards = sorted(expected_revenue(belief, shown, scores) for shown in sets)
    assert sorted(expected_revenue(belief, s, scores) for s in pair(Design.top_two_by_reward(arms))) == pytest.approx(
        rewards[-2:]
    )
    greatest = max(volatility(belief, shown, scores) for shown in sets)
    assert [volatility(belief, shown, scores) for shown in pair(Design.most_volatile(arms))] == pytest.approx(
        [greatest] * 2
    )


def test_top_two_by_probability_needs_two_best_arms():
    assert Design.top_two_by_probability(market(1)).pairs.tolist() == [[0, 2]]
    with pytest.raises(InputError, match="best under both"):
        Design.top_two_by_probability(market())


@pytest.mark.parametrize("truth", [0, 1])
def test_a_fixed_display_has_the_binomial_regret(truth):
    votes, runs, singles = 30, 20_000, sets_of(1)
    q = [chances(scores, (0,))[1] for scores in SCORES]
    exact = 0
    for count in range(votes + 1):
        weights = binom.pmf(count, votes, q)
        launched = max(singles, key=lambda shown: expected_revenue(weights[0] / weights.sum(), shown))
        exact += weights[truth] * regret(truth, launched, singles)
    # Edges that change nothing make the runs take blocks of many lengths.
    design = Design(np.array([-1.0, 0.5]), np.zeros((3, 2), dtype=int))
    found = simulate_bayesian(market(1), design, np.full(runs, truth), [7, votes], np.random.default_rng(1))
    assert abs(found.terminal[1].mean() - exact) < 4 * found.terminal[1].std() / math.sqrt(runs) < exact / 5
    assert found.cumulative[:, 0] == pytest.approx(np.array([7, votes]) * regret(truth, (0,), singles))


def top_two_vote_by_vote(truth, votes, rng):
    belief, lost, singles = 0.5, 0, sets_of(1)
    for _ in range(votes):
        shown = rng.choice(sorted(singles, key=lambda shown: expected_revenue(belief, shown))[-2:])
        q = [chances(scores, shown) for scores in SCORES]
        (outcome,) = rng.choices([0, 1], q[truth])
        belief = belief * q[0][outcome] / (belief * q[0][outcome] + (1 - belief) * q[1][outcome])
        lost += regret(truth, shown, singles)
    return regret(truth, max(singles, key=lambda shown: expected_revenue(belief, shown)), singles), lost


def test_blocks_of_votes_have_the_law_of_single_votes():
    rng, arms, truths = random.Random(2), market(1), np.zeros(10_000, dtype=int)
    terminal, cumulative = zip(*(top_two_vote_by_vote(0, 40, rng) for _ in range(600)), strict=True)
    design = Design.top_two_by_reward(arms)
    found = simulate_bayesian(arms, design, truths, [40], np.random.default_rng(2))
    assert apart(found.terminal[0], terminal) < 4
    assert apart(found.cumulative[0], cumulative) < 4
    wrong = simulate_bayesian(arms, Design(design.edges + 0.7, design.pairs), truths, [40], np.random.default_rng(2))
    assert apart(wrong.cumulative[0], cumulative) > 4


def test_a_display_that_tells_nothing_ends():
    same = market(1, [SCORES[0], SCORES[0]])
    design = Design(np.array([0.0]), np.zeros((2, 2), dtype=int))
    assert simulate_bayesian(same, design, np.array([0]), [10**9], np.random.default_rng(0)).terminal.tolist() == [[0]]


def mnl_bandit_epoch_by_epoch(truth, draws, sets):
    """The regrets of one run that is fed these uniform numbers, one for each vote."""
    votes, epochs, index, lost, ended = [0] * 3, [0] * 3, [1] * 3, 0, 0
    shown, epoch = None, []
    for draw in draws:
        shown = shown or max(sets, key=lambda other: revenue(index, other))
        lost += regret(truth, shown, sets)
        picked = np.searchsorted(np.cumsum(chances(SCORES[truth], shown)[1:]), draw, side="right")
        if picked < len(shown):
            epoch.append(shown[picked])
        else:
            ended += 1
            epochs = [count + (i in shown) for i, count in enumerate(epochs)]
            votes = [count + epoch.count(i) for i, count in enumerate(votes)]
            shown, epoch = None, []
        means = [v / count if count else 1 for v, count in zip(votes, epochs, strict=True)]
        bonus = [48 * math.log(math.sqrt(3) * ended + 1) / count if count else 0 for count in epochs]
        index = [mean + math.sqrt(mean * b) + b for mean, b in zip(means, bonus, strict=True)]
    launches = [max(sets_of(1), key=lambda single: revenue(scores, single)) for scores in (means, index)]
    return *(regret(truth, launched, sets_of(1)) for launched in launches), lost


@pytest.mark.parametrize("max_display", [None, 1, 2])
def test_mnl_bandit_follows_a_plain_loop_on_the_same_random_numbers(max_display):
    truths, horizons = np.array([0, 1, 0, 1]), [*range(1, 16), 40, 1500]
    by_mean, by_index = optimistic.simulate_optimistic(market(max_display), truths, horizons, np.random.default_rng(3))
    draws = np.random.default_rng(3).random((horizons[-1], len(truths)))
    for place, votes in enumerate(horizons):
        for run, truth in enumerate(truths):
            found = by_mean.terminal[place, run], by_index.terminal[place, run], by_mean.cumulative[place, run]
            assert found == pytest.approx(mnl_bandit_epoch_by_epoch(truth, draws[:votes, run], sets_of(max_display)))
