"""Our own claims against figures that were worked out apart from them."""

from fractions import Fraction

import mpmath
import pytest
import sympy as sp
from flint import arb, ctx, fmpq

from numeric.model.actions import Action
from numeric.model.experiments import Experiment
from symbolic import notation, substitute
from verify.jobs.derive.work.evidence.derived_solution import derived, derived_interval, experiment_volatility


def test_the_thresholds_and_the_loss_with_no_discount():
    # σ² = 1, cost 1/2, and the losses [25, 0] and [0, 10], recomputed by a separate implementation.
    parameters = {notation.r: fmpq(0), notation.sigma: fmpq(1), notation.kappa: fmpq(1, 2)}
    with ctx.workprec(200):
        interval = derived_interval(parameters, Action(0, -25), Action(-10, 10), arb(0))
        found = (*interval.beliefs, -interval.value(fmpq(1, 2)))
        known = (
            "0.046534205951182993094064904757547 0.84255713804889302356620796561032 3.2308131571138275673348860445894"
        )
        assert all(abs(each - arb(text)) < 1e-30 for each, text in zip(found, known.split(), strict=True))


def test_a_running_cost_at_a_small_rate_is_near_that_with_no_discount():
    with ctx.workprec(400):
        parameters = {notation.r: fmpq(1, 10**20), notation.sigma: fmpq(1), notation.kappa: fmpq(1, 2)}
        parameters[notation.gamma] = derived("exponent", "γ", parameters)
        interval = derived_interval(parameters, Action(0, -25), Action(-10, 10), arb(4))
        assert abs(interval.value(fmpq(1, 2)) + arb("3.2308131571138275673348860445894")) < 1e-17


DENSITIES = {
    "binomial": lambda x, n, p: mpmath.binomial(n, x) * p**x * (1 - p) ** (n - x),
    "poisson": lambda x, mean: mean**x * mpmath.exp(-mean) / mpmath.factorial(x),
    "exponential": lambda x, mean: mpmath.exp(-x / mean) / mean,
    "normal": lambda x, mean, sd: mpmath.npdf(x, mean, sd),
    "beta": lambda x, a, b: x ** (a - 1) * (1 - x) ** (b - 1) / mpmath.beta(a, b),
}


@pytest.mark.parametrize(
    ("kind", "theta0", "theta1", "support"),
    [
        ("binomial", {"n": 5, "p": 0.25}, {"n": 5, "p": 0.5}, range(6)),
        ("poisson", {"mean": 1}, {"mean": 2.5}, range(40)),
        ("exponential", {"mean": 1}, {"mean": 3}, [0, 10, 80]),
        ("normal", {"mean": -1, "sd": 1}, {"mean": 0.5, "sd": 2}, [-15, 0, 15]),
        ("beta", {"a": 2, "b": 3}, {"a": 9, "b": 5}, [0, 1]),
    ],
)
def test_the_volatility_is_the_mean_square_of_the_score(kind, theta0, theta1, support):
    def term(x, step=1e-5):
        low, mid, high = (
            DENSITIES[kind](x, **{key: start + share * (theta1[key] - start) for key, start in theta0.items()})
            for share in (0.5 - step, 0.5, 0.5 + step)
        )
        return ((high - low) / (2 * step)) ** 2 / mid

    total = (
        sum(map(term, support)) if isinstance(support, range) else mpmath.quad(term, support, method="gauss-legendre")
    )
    found = experiment_volatility(Experiment.from_distribution(kind, theta0, theta1), fmpq(3))
    assert float(arb(found)) == pytest.approx(3 * float(total), rel=1e-6)


@pytest.mark.parametrize("start", [2, -1])
def test_the_exponents_move_as_derived(ledger, start):
    # With Λ = 1 and r = S₂, γ is 2.
    kernel, alpha0, alpha1 = [Fraction(1, 5), Fraction(4, 5)], [1, Fraction(-1, 4)], [-2, Fraction(1, 2)]
    shift = substitute(
        ledger["exponent-correction"].derived["p₁"], {"n": 2, "𝒬": kernel, "α₀": alpha0, "α₁": alpha1, "p": start}
    )
    with mpmath.workdps(60):
        small = mpmath.mpf(10) ** -12
        rows = [
            [mpmath.mpf(sp.S(each).p) / sp.S(each).q for each in row]
            for row in zip(kernel, alpha0, alpha1, strict=True)
        ]

        def excess(p):
            total = sum(q * (1 + small * a) ** p * (1 + small * b) ** (1 - p) for q, a, b in rows)
            return (total - 1) / small**2 - 2.25

        assert float((mpmath.findroot(excess, start, tol=1e-50) - start) / small) == pytest.approx(
            float(shift), rel=1e-9
        )


def test_wald_is_exact_for_a_test_that_lands_on_its_bounds(ledger):
    # With the chances 1/3 and 2/3 and the bounds 1/8 and 8, both error rates are 1/9 and both mean lengths 7.
    bounds = {"A": 8, "B": Fraction(1, 8)}
    assert [substitute(ledger["wald-errors"].derived[name], bounds) for name in "αβ"] == [sp.Rational(1, 9)] * 2
    drift = sp.log(2) / 3
    for name in ("T₀", "T₁"):
        values = {**bounds, "δ": Fraction(1, 5), "σ": sp.sqrt(2 * drift)}
        assert float(substitute(ledger["wald-lengths"].derived[name], values)) == pytest.approx(7)
    # At the chance 1/2 the mean length is 9.
    level = substitute(ledger["wald-no-drift"].derived["T(L)"], {**bounds, "L": 1, "σ": sp.log(2)})
    assert float(level) == pytest.approx(9)
