"""The routes here are SciPy's distributions and quadrature, and closed forms of Hellinger's affinity."""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import optimize, special, stats

from numeric.cells import cut, steps_of
from numeric.cells.proof.certificate import cells_between, cells_of_counts
from numeric.errors import Undecided
from numeric.model.distributions import Observation

KEYS = {"normal": ("mean", "sd"), "beta": ("a", "b"), "binomial": ("n", "p")}
PEERS = {
    "normal": stats.norm,
    "beta": stats.beta,
    "exponential": lambda mean: stats.expon(scale=mean),
    "poisson": stats.poisson,
    "binomial": lambda n, p: stats.binom(round(n), p),
}
CASES = [
    ("normal", (0, 1), (0.5, 1)),
    ("normal", (3, 2), (1, 1)),
    ("normal", (0, 1), (0, 3)),
    ("normal", (0, 1), (9, 1)),
    ("exponential", (1,), (2,)),
    ("exponential", (50,), (1,)),
    ("beta", (1, 1), (9, 9)),
    ("beta", (3, 1.2), (1, 1)),
    ("beta", (2, 5), (5, 2)),
    ("beta", (0.5, 5), (0.5, 3)),
    ("poisson", (1,), (2,)),
    ("poisson", (420,), (400,)),
    ("binomial", (300, 0.4), (300, 0.45)),
    ("binomial", (10, 0.3), (10, 0)),
    ("binomial", (5, 0), (5, 1)),
]
BELIEFS = (0.07, 0.31, 0.5, 0.83)


def observation(kind, *pair):
    return Observation.written(kind, *(dict(zip(KEYS.get(kind, ["mean"]), each, strict=True)) for each in pair))


def peers(kind, theta0, theta1, k=1):
    middle, half = np.add(theta0, theta1) / 2, np.subtract(theta1, theta0) / 2 / math.sqrt(k)
    return PEERS[kind](*(middle - half)), PEERS[kind](*(middle + half))


def chance_of_guessing_right(f0, f1, belief):
    """∫ max(δ·f0, (1−δ)·f1). One experiment is stronger than another exactly if this is greater at every belief."""
    if hasattr(f0.dist, "pmf"):
        counts = np.arange(1000)
        return np.maximum(belief * f0.pmf(counts), (1 - belief) * f1.pmf(counts)).sum()

    def excess(x):
        return special.logit(belief) + f0.logpdf(x) - f1.logpdf(x)

    x = np.unique([f.ppf(special.expit(np.linspace(-14, 14, 60))) for f in (f0, f1)])
    changes = np.flatnonzero(np.diff(np.sign(excess(x))))
    ends = [-np.inf, *(optimize.brentq(excess, x[i], x[i + 1], xtol=1e-9) for i in changes), np.inf]
    return np.maximum(belief * np.diff(f0.cdf(ends)), (1 - belief) * np.diff(f1.cdf(ends))).sum()


def guessed(table, belief):
    return np.maximum(belief * table[0], (1 - belief) * table[1]).sum()


@pytest.mark.parametrize("k", [1, 2])
@pytest.mark.parametrize("case", CASES, ids=str)
def test_the_truth_lies_between_the_two_experiments_and_close_to_both(case, k):
    cells = cut(observation(*case), k, 40)
    assert cells.rounding < 5e-16
    assert np.abs(np.append(cells.weaker.sum(axis=1), cells.stronger.sum(axis=1)) - 1).max() < 1e-15
    assert max(cells.weaker.shape[1], cells.stronger.shape[1]) <= 45
    for belief in BELIEFS:
        weak, strong = guessed(cells.weaker, belief), guessed(cells.stronger, belief)
        assert weak - 1e-12 <= chance_of_guessing_right(*peers(*case, k), belief) <= strong + 1e-12
        assert strong - weak < 2e-3


@pytest.mark.parametrize("k", [1, 10**6, 2 * 10**11])
def test_the_gap_falls_with_the_square_of_the_cells_at_any_k(k):
    information = -2 * math.expm1(-0.25 / k / 8)
    for count in (30, 300):
        cells = cut(observation(*CASES[0]), k, count)
        weak, strong = ((np.diff(np.sqrt(table), axis=0) ** 2).sum() for table in (cells.weaker, cells.stronger))
        assert weak < information < strong
        assert 7 < cells.gap * count**2 < 11


def test_counts_are_exact_once_each_has_a_cell():
    cells = cut(observation("poisson", (2,), (1,)), 1, 64)
    assert cells.exact
    assert not cut(observation("poisson", (2,), (1,)), 1, 8).exact
    for table in (cells.weaker, cells.stronger):
        assert table == pytest.approx(stats.poisson.pmf(np.arange(table.shape[1]), [[2], [1]]), rel=1e-12)


@given(st.lists(st.integers(-40, 40), min_size=1, max_size=5, unique=True), st.sampled_from([0, 4, 8]))
def test_any_edges_give_a_weaker_and_a_stronger_experiment(tenths, place):
    cells = cells_between(observation(*CASES[place]), 1, [each / 10 for each in sorted(tenths)])
    truth = chance_of_guessing_right(*peers(*CASES[place]), 0.4)
    assert guessed(cells.weaker, 0.4) - 1e-12 <= truth <= guessed(cells.stronger, 0.4) + 1e-12


def test_counts_that_are_passed_over_reveal_the_truth():
    cells = cells_of_counts(observation("poisson", (1,), (2,)), 1, [[0, 2], [3]])
    assert guessed(cells.weaker, 0.5) < chance_of_guessing_right(*peers("poisson", (1,), (2,)), 0.5)
    assert cells.stronger[:, -1] == pytest.approx([1 - stats.poisson.pmf([0, 2, 3], 1).sum(), 0])


def test_wrong_proposals_are_rejected():
    turning = observation("beta", (1, 1), (9, 9))
    with pytest.raises(ValueError, match="turns"):
        cells_between(turning, 1, [-1.0, 1.0])
    with pytest.raises(ValueError, match="turns"):
        cells_between(turning, 1, [1.0, 2.0], [-1.0, -2.0])
    with pytest.raises(ValueError, match="in order"):
        cells_between(turning, 1, [-1.0, -2.0])
    with pytest.raises(Undecided):
        cells_between(turning, 1, [-1.0], [-1.0])
    for groups in ([[0, 3], [2]], [[0], [6]]):
        with pytest.raises(ValueError, match="in order"):
            cells_of_counts(observation("binomial", (5, 0), (5, 1)), 1, groups)


@pytest.mark.parametrize("case", CASES, ids=str)
def test_steps_are_drawn_from_the_distribution(case):
    steps, rng = steps_of(observation(*case), 2), np.random.default_rng(0)
    right0, right1 = ((sign * steps.draw(np.full(20_000, truth), rng) > 0).mean() for truth, sign in ((0, 1), (1, -1)))
    assert (right0 + right1) / 2 == pytest.approx(chance_of_guessing_right(*peers(*case, 2), 0.5), abs=0.01)
