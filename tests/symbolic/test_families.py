from dataclasses import replace
from fractions import Fraction

import pytest
import sympy as sp
from hypothesis import given, settings
from hypothesis import strategies as st

from symbolic import diffusion_limit

a, mu = sp.symbols("a mu", positive=True)
HALF = sp.S.Half


def coin(heads):
    return lambda x, theta, k: heads(theta, k) if x else 1 - heads(theta, k)


def test_a_probit_signal_keeps_two_over_pi_of_its_information():
    limit = diffusion_limit(coin(lambda theta, k: (1 + sp.erf(theta * a / sp.sqrt(2 * k))) / 2), [0, 1], rate=3)
    assert (limit.exists, limit.kernel, limit.alpha0) == (True, (HALF, HALF), (0, 0))
    assert limit.sigma2 == 3 * a**2 * 2 / sp.pi


def test_a_logit_vote_has_the_factor_mu():
    limit = diffusion_limit(coin(lambda theta, k: 1 / (1 + sp.exp(-1 - mu * theta / sp.sqrt(k)))), [0, 1])
    assert sp.simplify(limit.sigma2 - mu**2 * sp.E / (1 + sp.E) ** 2) == 0


def test_a_lambda_with_its_own_hypotheses():
    x, theta, k = sp.symbols("x theta k")
    family = sp.Lambda((x, theta, k), (1 + x * theta / sp.sqrt(k)) / 3)
    assert diffusion_limit(family, [-1, 0, 1], hypotheses=(-a, a)).sigma2 == 8 * a**2 / 3


@settings(max_examples=8)
@given(st.fractions(Fraction(1, 10), Fraction(9, 10), max_denominator=10), st.integers(-3, 3))
def test_a_coin_has_the_information_of_a_bernoulli_variable(chance, tilt):
    family = coin(lambda theta, k: sp.S(chance) + tilt * theta / sp.sqrt(k) + 1 / k)
    assert diffusion_limit(family, [0, 1]).sigma2 == tilt**2 / (chance * (1 - chance))


def test_an_outcome_that_never_occurs_is_harmless():
    limit = diffusion_limit(lambda x, theta, k: abs(x) * (HALF + x * theta / sp.sqrt(k)), [-1, 0, 1])
    assert (limit.kernel, limit.sigma2) == ((HALF, 0, HALF), 4)


@pytest.mark.parametrize(
    ("family", "exists", "words"),
    [
        (coin(lambda theta, k: HALF + sp.S(theta) / 4), False, "does not grow weak"),
        (coin(lambda theta, k: HALF + theta / (4 * sp.root(k, 4))), False, "without bound"),
        (coin(lambda theta, k: (1 + theta) / (4 * k)), False, "tends to 0"),
        (coin(lambda theta, k: 2 + theta / sp.sqrt(k)), False, "negative"),
        (lambda x, theta, k: HALF + 1 / k, False, "sum of the chances"),
        (coin(lambda theta, k: HALF + theta * sp.sin(k) / sp.sqrt(k) / 4), None, "oscillate"),
        (coin(lambda theta, k: HALF + theta * k**-a), None, "could not find"),
    ],
)
def test_it_says_why_there_is_no_limit(family, exists, words):
    limit = diffusion_limit(family, [0, 1])
    assert (limit.exists, limit.sigma2) == (exists, None)
    assert words in limit.reason


@pytest.mark.parametrize(
    ("family", "outcomes", "error", "words"),
    [
        ("1/2", [0, 1], TypeError, "family"),
        (HALF + a, [0, 1], TypeError, "family"),
        (lambda x, theta, k: "1/2", [0, 1], TypeError, "got str"),
        (lambda x, theta, k: 0.5, [0, 1], ValueError, "not exact"),
        (lambda x, theta, k: HALF, [], ValueError, "outcomes"),
    ],
)
def test_bad_input_is_refused(family, outcomes, error, words):
    with pytest.raises(error, match=words):
        diffusion_limit(family, outcomes)


def test_a_limit_shows_its_answer_briefly():
    limit = diffusion_limit(lambda x, theta, k: (1 + x * theta / sp.sqrt(k)) / 2, [-1, 1])
    assert repr(limit) == "DiffusionLimit(exists=True, sigma2=1, kernel=(1/2, 1/2), alpha0=(0, 0), alpha1=(-1, 1))"
    assert limit._repr_latex_().startswith(r"$\sigma^2 = 1,")
    assert len(repr(replace(limit, kernel=(HALF,) * 10**4))) < 2000
