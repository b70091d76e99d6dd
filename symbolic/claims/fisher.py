"""Observations from a distribution whose parameters differ by Δ/√k: σ² is Λ times the Fisher information along Δ."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import partial

import sympy as sp

from symbolic.algebra.calculus import derivative, taylor
from symbolic.claim import Claim
from symbolic.names import named
from symbolic.notation import between, epsilon, n, rate
from symbolic.proof import Formula, Proof

_law, _curvature, _X = sp.Function("Q"), sp.Function("J"), sp.Symbol("X", real=True)
_theta, _change, _place = sp.symbols("θ Δ m", real=True)
_p, _mean, _sd, _a, _b = sp.symbols("p m s a b", positive=True)
_CHANGES = {each: sp.Symbol(f"Δ{each}", real=True) for each in (_p, _mean, _place, _sd, _a, _b)}
_Q, _SLOPE, _BEND = _law(_theta), derivative(_law(_theta), _theta), derivative(_law(_theta), _theta, 2)
_LOG_BEND = derivative(_SLOPE / _Q, _theta)


def _alpha(side: int) -> sp.Expr:
    """By (8), under θ₁ for the side 1 and under θ₀ for −1."""
    return taylor(_law(_theta + side * _change * epsilon / 2), epsilon, 1) / _Q


def derive_fisher(proof: Proof) -> None:
    proof.say(
        "Let an outcome have the chance Q(θ), and let θ be the midpoint of θ₀ and θ₁ = θ₀ + Δ. With ε = 1/√k, the k-th "
        "member has the parameters θ − εΔ/2 and θ + εΔ/2. So the kernel is Q(θ)."
    )
    second = proof.find("By (8), α is the relative change with ε.", "α₁", _alpha(1), _change * _SLOPE / (2 * _Q))
    first = proof.find("and", "α₀", _alpha(-1), -named("α₁"))
    proof.find(
        "By (10) the outcome adds this to σ². Over ΛΔ², its sum is the Fisher information.",
        "σ²(x)",
        rate * _Q * (second - first) ** 2,
        rate * _change**2 * _SLOPE**2 / _Q,
    )
    proof.find(
        "It is easier to find from the second derivative of ln Q,", "(ln Q)″", _LOG_BEND, _BEND / _Q - _SLOPE**2 / _Q**2
    )
    proof.argue(
        "The chances sum to 1 for every θ, so the Q″ sum to 0, and the information is the mean of −(ln Q)″. With "
        "several parameters, let θ run along the line through θ₀ and θ₁. For a density, sums become integrals."
    )


@dataclass(frozen=True)
class Family:
    """`log_density` lacks the terms with no parameter. A mean over n `points` is exact for polynomials of degree n."""

    description: str
    parameters: Mapping[str, sp.Symbol]
    log_density: sp.Expr
    points: tuple[sp.Expr, ...]
    information: sp.Expr

    @property
    def changes(self) -> dict[sp.Symbol, sp.Symbol]:
        return {each: _CHANGES[each] for each in self.parameters.values() if each in _CHANGES}

    @property
    def curvature(self) -> sp.Expr:
        moved = {each: each + epsilon * change for each, change in self.changes.items()}
        return -2 * taylor(self.log_density.xreplace(moved), epsilon, 2)

    @property
    def mean_curvature(self) -> sp.Expr:
        return sp.Add(*map(_curvature, self.points)) / len(self.points)


def _trigamma(shape: sp.Expr) -> sp.Expr:
    return shape.xreplace(_CHANGES) ** 2 * sp.polygamma(1, shape)


FAMILIES = {
    "binomial": Family(
        "X counts the ones in n trials, each with the chance p. It has the mean np.",
        {"n": n, "p": _p},
        _X * sp.log(_p) + (n - _X) * sp.log(1 - _p),
        (n * _p,),
        n * _CHANGES[_p] ** 2 / (_p * (1 - _p)),
    ),
    "poisson": Family(
        "X is a Poisson count with the mean m.",
        {"mean": _mean},
        _X * sp.log(_mean) - _mean,
        (_mean,),
        _CHANGES[_mean] ** 2 / _mean,
    ),
    "exponential": Family(
        "X is an exponential time with the mean m.",
        {"mean": _mean},
        -_X / _mean - sp.log(_mean),
        (_mean,),
        _CHANGES[_mean] ** 2 / _mean**2,
    ),
    "normal": Family(
        "X is normal, with the mean m and the standard deviation s.",
        {"mean": _place, "sd": _sd},
        -((_X - _place) ** 2) / (2 * _sd**2) - sp.log(_sd),
        (_place - _sd, _place + _sd),
        (_CHANGES[_place] ** 2 + 2 * _CHANGES[_sd] ** 2) / _sd**2,
    ),
    "beta": Family(
        "X has the beta distribution with the shapes a and b, and ψ′ is the second derivative of ln Γ.",
        {"a": _a, "b": _b},
        _a * sp.log(_X) + _b * sp.log(1 - _X) + sp.loggamma(_a + _b) - sp.loggamma(_a) - sp.loggamma(_b),
        (_a / (_a + _b),),
        _trigamma(_a) + _trigamma(_b) - _trigamma(_a + _b),
    ),
}


def derive_family(family: Family, proof: Proof) -> None:
    proof.assume({each: between(0, 1) for each in (_p, _X) if family.log_density.has(sp.log(each))})
    proof.let(f"{family.description} Up to terms with no parameter,", "ln Q", family.log_density)
    proof.find(
        "Move each parameter by ε times its change. Minus the second derivative in ε, at 0, is",
        "J(X)",
        family.curvature,
    )
    proof.find(
        "This is at most linear in X, so its mean is its value at the mean of X."
        if len(family.points) == 1
        else "This is quadratic in X, so its mean is the average of its values one deviation from the mean of X.",
        "I",
        family.mean_curvature,
        family.information,
    )
    proof.let("Multiply by the rate.", "σ²", rate * family.information)


def _family_conditions(family: Family) -> list[Formula]:
    return [
        Formula("J(X)", family.curvature),
        Formula(derivative(_curvature(_X), _X, len(family.points) + 1), 0),
        Formula("σ²", rate * family.mean_curvature),
    ]


CLAIMS = (
    Claim(
        id="fisher-volatility",
        paper="Beyond (10)",
        title="The volatility is the Fisher information",
        topics="distribution, score, sigma, parameter",
        statement="If the parameter differs by Δ/√k between the hypotheses, σ² is ΛΔ² times the Fisher information at "
        "their midpoint θ. An outcome with the chance Q(θ) adds this to it.",
        formulas=(Formula("σ²(x)", rate * _change**2 * _SLOPE**2 / _Q),),
        conditions=lambda: [Formula("σ²(x)", rate * _Q * (_alpha(1) - _alpha(-1)) ** 2)],
        assumptions=("Q is smooth in θ.",),
        nonzero=(_Q,),
        uses=("volatility",),
        derivation=derive_fisher,
    ),
    *(
        Claim(
            id=f"fisher-{kind}",
            paper="Beyond (10)",
            title=f"The volatility of {kind.replace('poisson', 'Poisson')} observations",
            topics="Fisher information, distribution" + ", Bernoulli" * (kind == "binomial"),
            statement="With the parameters at their midpoint, and Δ for the change of each from θ₀ to θ₁, the limit "
            "has this σ².",
            formulas=(Formula("σ²", rate * family.information),),
            conditions=partial(_family_conditions, family),
            assumptions=(family.description, *(["p < 1"] if kind == "binomial" else [])),
            uses=("fisher-volatility",),
            derivation=partial(derive_family, family),
        )
        for kind, family in FAMILIES.items()
    ),
)
