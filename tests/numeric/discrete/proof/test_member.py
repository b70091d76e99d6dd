from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest
from mpmath import mp

from numeric.discrete import member
from numeric.errors import InputError
from numeric.model.logit import Logit
from tests.exact_discrete import coin, family
from verify.files.problems import load_problem

CROWDVOTE = load_problem("crowdvote")


@pytest.mark.parametrize("regime", ["noisy", "indistinguishable"])
@pytest.mark.parametrize("k", [1, 7, 10**12])
def test_display_sets_are_within_their_stated_rounding(regime, k):
    u0, u1 = ["0.9", "-20", "0.5", "31"], ["0.1", "0.8", "0.6", "30"]
    kth = member(replace(CROWDVOTE, mnl=Logit(mu=2, u0=u0, u1=u1, regime=regime, max_display=3)), k)
    assert len(kth.names) == 14
    with mp.workdps(50):
        base = [2 * mp.mpf(u) / (mp.sqrt(k) if regime == "noisy" else 1) for u in u0]
        tilted = [x + 2 * (mp.mpf(b) - mp.mpf(a)) / mp.sqrt(k) for x, a, b in zip(base, u0, u1, strict=True)]
        for table, logs in ((kth.q0, base), (kth.q1, tilted)):
            for name, row in zip(kth.names, table, strict=True):
                scores = [mp.exp([0, *logs][int(product)]) for product in name.strip("{}").split(",")]
                assert not row[len(scores) :].any()
                assert all(abs(q * sum(scores) / v - 1) <= kth.rounding for q, v in zip(row, scores, strict=False))


def test_the_leak_keeps_its_digits():
    kth = member(load_problem("example2"), 10**12)
    assert kth.leak == float(Fraction(1, 16 * 10**12 + 1))
    assert kth.rate == 8e12


def test_the_payoff_is_the_envelope_with_never():
    payoff = member(family([(1, -3), (-9, -9), (-3, 1)], [coin("2/3")])).payoff
    assert payoff.names == ("1", "never", "3")
    assert payoff.kinks.tolist() == [0.25, 0.75]
    assert payoff(np.array([0, 0.125, 0.5, 1])).tolist() == [1, 0.5, 0, 1]


def test_too_many_display_sets_are_refused():
    with pytest.raises(InputError, match="max_display"):
        member(replace(CROWDVOTE, mnl=Logit(mu=1, u0=[0] * 40, u1=[1] * 40)))
