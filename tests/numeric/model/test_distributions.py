from fractions import Fraction

import mpmath
import pytest
from scipy import stats

from numeric.errors import InputError
from numeric.model.distributions import Binomial, Normal, Observation
from numeric.model.real import log, log_gamma

LOG_DENSITIES = {
    "bernoulli": lambda x, p: mpmath.log(p if x else 1 - p),
    "binomial": lambda x, n, p: mpmath.log(mpmath.binomial(n, x) * p**x * (1 - p) ** (n - x)),
    "poisson": lambda x, mean: x * mpmath.log(mean) - mean - mpmath.loggamma(x + 1),
    "exponential": lambda x, mean: -x / mean - mpmath.log(mean),
    "normal": lambda x, mean, sd: -((x - mean) ** 2) / (2 * sd**2) - mpmath.log(sd * mpmath.sqrt(2 * mpmath.pi)),
    "beta": lambda x, a, b: (a - 1) * mpmath.log(x) + (b - 1) * mpmath.log(1 - x) - mpmath.log(mpmath.beta(a, b)),
}


@pytest.mark.parametrize(
    ("kind", "theta0", "theta1", "support"),
    [
        ("bernoulli", 0.1, 0.3, range(2)),
        ("binomial", {"n": 7, "p": 0.6}, {"n": 7, "p": 0.25}, range(8)),
        ("poisson", 1, 2.5, range(40)),
        ("exponential", 3, {"mean": 1}, [0, 10, 100]),
        ("normal", {"mean": 0, "sd": 1}, {"mean": 0.5, "sd": 2}, [-15, 0, 15]),
        ("beta", {"a": 1, "b": 2}, {"a": 4.5, "b": 9}, [0, 1]),
    ],
)
def test_information_is_the_variance_of_a_late_members_log_likelihood_ratio(kind, theta0, theta1, support):
    observation, k = Observation.written(kind, theta0, theta1), 10**10 + 1
    under0, under1 = ({key: float(v) for key, v in each.parameters.items()} for each in observation.member(k))

    def term(x):
        log0, log1 = LOG_DENSITIES[kind](x, **under0), LOG_DENSITIES[kind](x, **under1)
        return k * mpmath.exp(log0) * (log1 - log0) ** 2

    found = sum(map(term, support)) if isinstance(support, range) else mpmath.quad(term, support, maxdegree=4)
    assert float(observation.information) == pytest.approx(float(found), rel=1e-4)


def test_members_shrink_to_the_midpoint():
    observation = Observation.written("normal", {"mean": 0, "sd": 1}, {"mean": 1, "sd": 3})
    assert observation.member(1) == (observation.theta0, observation.theta1)
    assert observation.member(4) == (Normal(0.25, 1.5), Normal(0.75, 2.5))


def test_binomial_chances_at_an_irrational_member():
    late, _ = Observation(Binomial(30, 0.2), Binomial(30, 0.4)).member(2)
    expected = stats.binom.pmf(range(31), 30, 0.3 - 0.1 / 2**0.5)
    assert [float(chance) for chance in late.probabilities()] == pytest.approx(expected, rel=1e-12, abs=0)


def test_ties_between_beta_observations_are_proved():
    one, mirrored = (Observation.written("beta", {"a": 1, "b": 1}, {"a": a, "b": b}) for a, b in ((2, 5), (5, 2)))
    assert one.information == mirrored.information
    # −ln x is exponential under Beta(a, 1), so the information is (Δa/a)².
    power = Observation.written("beta", {"a": 2, "b": 1}, {"a": 3, "b": 1})
    assert power.information == Fraction(4, 25)
    assert power.information != Fraction(4, 25) + Fraction(1, 10**200)


def test_ties_in_log_gamma_are_proved():
    assert log_gamma(Fraction(6)) == log(Fraction(120))
    assert log_gamma(Fraction(7, 2)) - log_gamma(Fraction(1, 2)) == log(Fraction(15, 8))
    assert log_gamma(Fraction(7, 2)) != log(Fraction(15, 8))


@pytest.mark.parametrize(
    ("kind", "theta0", "theta1", "message"),
    [
        ("Gaussian", 0, 1, "distribution: 'Gaussian' is not known; did you mean normal?"),
        ("gamma", 0, 1, "the choices are bernoulli, binomial"),
        ("normal", 0, 1, "theta0: normal has two parameters, so write { mean = …, sd = … }"),
        ("normal", {"mean": 0}, {}, "theta0.sd: missing"),
        ("normal", {"mean": 0, "sigma": 1}, {}, "theta0.sigma: unknown key; did you mean sd?"),
        ("normal", {"mean": 0, "variance": 1}, {}, "square root of the variance"),
        ("normal", {"mean": 0, "sd": 0}, {}, "theta0.sd: must be positive"),
        ("exponential", {"rate": 2}, 1, "1 over the rate"),
        ("bernoulli", 0.5, 1.5, "theta1: must lie in [0, 1]"),
        ("bernoulli", 0.5, "1/2", "theta1: is the same as theta0"),
        ("binomial", {"n": 2, "p": 0.1}, {"n": 3, "p": 0.2}, "theta1.n: must be the same"),
        ("binomial", {"n": 10**9, "p": 0.1}, {}, "theta0.n: 1000000000 is past the limit of 10,000"),
        ("poisson", 1, 1e9, "theta1: 1000000000 is past the limit of 100,000"),
        ("beta", {"a": -1, "b": 1}, {}, "theta0.a: must be positive"),
    ],
)
def test_bad_parameters_are_named(kind, theta0, theta1, message):
    with pytest.raises(InputError) as caught:
        Observation.written(kind, theta0, theta1)
    assert message in str(caught.value)
