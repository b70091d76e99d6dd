"""Designs against an exhaustive search in rationals."""

from fractions import Fraction as F
from itertools import product

import pytest

from numeric.errors import InputError
from numeric.sequential import narrowest_bounds, operating_point, shortest_boundaries
from tests import exact_sequential
from tests import float_sequential as floats
from tests.sequential_tests import coin, normal
from verify.files.test_files import keys_of, load_test


def exactly(keys, truth):
    """The chances of θ0 and of θ1, and the mean length."""
    ended = exact_sequential.stops(keys, truth).items()
    chances = [sum(mass for (_, decision), mass in ended if decision == each) for each in ("theta0", "theta1")]
    return *chances, sum(n * mass for (n, _), mass in ended)


def lengths_if_kept(keys):
    (_, alpha, first), (beta, _, second) = (exactly(keys, keys[key]) for key in ("theta0", "theta1"))
    return (first, second) if alpha <= F(keys["alpha"]) and beta <= F(keys["beta"]) else None


@pytest.mark.parametrize(
    "rules",
    [{"max_n": 9}, {"max_n": 10, "at_max": "likelier"}, {"max_n": 10, "batch": 2, "min_n": 4, "at_max": "theta0"}],
    ids=str,
)
@pytest.mark.parametrize(("p0", "p1"), [("0.2", "0.7"), ("0.75", "0.25")])
def test_no_other_band_is_shorter(p0, p1, rules):
    keys = coin(p0, p1, alpha="0.08", beta="0.12", **rules)
    one, zero = F(p1) / F(p0), (1 - F(p1)) / (1 - F(p0))
    levels = {one**k * zero ** (n - k) for n in range(1, 11) for k in range(n + 1)}
    bands = product([x for x in levels if F(1, 30) < x < 1], [x for x in levels if 1 < x < 30])
    least = min(map(sum, filter(None, (lengths_if_kept(keys | {"ratios": band}) for band in bands))))
    assert sum(lengths_if_kept(keys | {"ratios": narrowest_bounds(load_test(keys)).ratios})) == least


def test_it_is_as_short_as_a_published_grid_search():
    test = narrowest_bounds(load_test(coin("0.1", "0.3", alpha="0.02", beta="0.03")))
    first, second = (operating_point(test, truth) for truth in (test.theta0, test.theta1))
    assert first.accept_theta1.upper <= F("0.02")
    assert second.accept_theta0.upper <= F("0.03")
    assert (first.expected_n.upper, second.expected_n.upper) <= (28.82, 24.28)


def test_a_rate_that_equals_its_limit_keeps_it():
    # Three steps either way err with the chance 1/9 exactly.
    test = narrowest_bounds(load_test(coin("1/3", "2/3", alpha="1/9", beta="1/9")))
    assert 7 in operating_point(test, test.theta0).expected_n


def test_normal_bounds_use_up_both_error_rates():
    keys = normal(0, "0.7", alpha=0.05, beta=0.1)
    designed = keys | {"ratios": narrowest_bounds(load_test(keys)).ratios}
    assert 0.05 - 1e-6 < floats.by_simpson(designed, keys["theta0"])[1] <= 0.05 + 1e-9
    assert 0.1 - 1e-6 < floats.by_simpson(designed, keys["theta1"])[0] <= 0.1 + 1e-9


def test_a_cap_that_is_too_low_has_no_design():
    # Even the best test of 20 observations errs more often than that.
    test = load_test(coin("0.1", "0.3", alpha="0.02", beta="0.03", max_n=20, at_max="likelier"))
    assert narrowest_bounds(test) is None
    assert shortest_boundaries(test, test.theta0) is None


def test_a_table_is_as_short_as_any_with_those_looks():
    keys = coin("0.2", "0.6", alpha="0.1", beta="0.15", batch=5, max_n=10)
    tables = (
        [{"n": 5, "at_most": most, "at_least": least}, {"n": 10, "at_most": cut, "at_least": cut + 1}]
        for most, least, cut in product(range(-1, 5), range(7), range(10))
        if most < least
    )
    least = min(kept[0] for rows in tables if (kept := lengths_if_kept(keys | {"boundaries": rows})))
    test = load_test(keys)
    rows = keys_of(shortest_boundaries(test, test.theta0))["boundaries"]
    assert lengths_if_kept(keys | {"boundaries": rows})[0] == least


def test_what_cannot_be_designed_is_refused():
    with pytest.raises(InputError, match="alpha: missing"):
        narrowest_bounds(load_test(coin("0.1", "0.3", ratios=["0.1", 10])))
    test = load_test(normal(0, 1, alpha="0.05", beta="0.05"))
    with pytest.raises(InputError, match="for counts"):
        shortest_boundaries(test, test.theta0)
