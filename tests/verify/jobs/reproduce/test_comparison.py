import math
from decimal import Decimal

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from verify.jobs.reproduce.work.comparison import bounded, computed, mean_and_error, not_comparable, sampled, stated


@pytest.mark.parametrize(
    ("value", "error", "options", "word"),
    [
        (2.694, 0.1, {}, "reproduced"),
        (2.696, 0.1, {}, "differs"),
        (2.084, 0.1, {}, "differs"),
        (2.69, 0.06, {"paper_error": 0.08}, "reproduced"),
        (2.70, 0.06, {"paper_error": 0.08}, "differs"),
        (2.79, 0.1, {"numerical": 0.1}, "reproduced"),
        (2.88, 0.0, {"within": 0.5}, "reproduced"),
        (2.39, 0.39, {}, "reproduced"),
        (2.39, 0.41, {}, "not comparable"),
        (9.0, 0.41, {}, "differs"),
        (2.39, math.inf, {}, "not comparable"),
        (math.nan, 0.1, {}, "not comparable"),
        (2.39, math.nan, {}, "not comparable"),
    ],
)
def test_a_sample_statistic(value, error, options, word):
    assert sampled("gap", "2.39", value, error, **options).agreement == word


@pytest.mark.parametrize(
    ("lower", "upper", "word"),
    [
        (0.2946, 0.2954, "reproduced"),
        (0.2946, 0.2956, "not comparable"),
        (0.2956, 0.3, "differs"),
        (None, 0.294, "differs"),
        (None, 0.295, "not comparable"),
        (math.nan, math.nan, "not comparable"),
    ],
)
def test_bounds(lower, upper, word):
    assert bounded("threshold", "0.295", lower, upper).agreement == word


def test_printed_zeros_count_as_places():
    assert computed("x", "0.1", 0.107).agreement == "reproduced"
    assert computed("x", "0.10", 0.107).agreement == "differs"
    assert computed("x", "0.10", 0.107, within=0.01).agreement == "reproduced"


def test_claims_in_words():
    words = [stated("x", "so", "so", holds, test="").agreement for holds in (True, False, None, np.False_)]
    assert words == ["reproduced", "differs", "not comparable", "differs"]
    assert not_comparable("time", "0.9 s", 0.9, why="other hardware").agreement == "not comparable"


@given(st.floats(-1e9, 1e9, allow_subnormal=False), st.floats(0, 1, allow_subnormal=False))
def test_bounds_are_printed_outward(lower, width):
    low, high = map(Decimal, bounded("x", "1", lower, lower + width).ours.strip("[]").split(", "))
    assert low <= Decimal(lower) <= Decimal(lower + width) <= high


def test_a_true_figure_is_reproduced_and_one_a_fifth_off_is_not():
    rng = np.random.default_rng(0)
    samples = [mean_and_error(rng.uniform(0, 2, 500)) for _ in range(100)]
    assert sum(sampled("mean", "1.00", *sample).agreement == "reproduced" for sample in samples) >= 98
    assert all(sampled("mean", "1.20", *sample).agreement == "differs" for sample in samples)


def test_mean_and_error():
    assert mean_and_error([1, 3]) == pytest.approx((2, 1))
    assert mean_and_error([1]) == (1, math.inf)
