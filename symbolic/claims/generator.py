"""The generator of the k-th belief process as a series in ε = 1/√k: the limit (10), and the term after it.

Outcome x has chance 𝒬(x)·(1 + ε·α(x)), with α₀ under θ₀ and α₁ under θ₁, and experiments come at the rate Λ/ε².
"""

from dataclasses import replace

import sympy as sp

from symbolic.algebra.calculus import derivative, split_sums, taylor
from symbolic.algebra.tidy import tidy
from symbolic.claim import Claim, Kind, as_printed
from symbolic.claims.belief import OUTCOMES, P, chance, posterior
from symbolic.claims.value_equation import SPREAD
from symbolic.finding import worked
from symbolic.names import Names, named
from symbolic.notation import alpha0, alpha1, belief, epsilon, f, kernel, n, over_outcomes, rate, x
from symbolic.proof import Formula, Proof

CHANCES = [kernel[x] * (1 + epsilon * alpha[x]) for alpha in (alpha0, alpha1)]
_GAP = alpha1[x] - alpha0[x]
_MEAN_ALPHA = belief * alpha0[x] + (1 - belief) * alpha1[x]
_TILT = 1 + epsilon * _MEAN_ALPHA
_FIRST, _SECOND, _THIRD = (derivative(f(belief), belief, order) for order in (1, 2, 3))
_JUMP = named("η(x)")
_CHANGE = P * (f(belief + _JUMP) - f(belief))
_FIRST_TERM, _SECOND_TERM = -SPREAD * kernel[x] * _GAP * _FIRST, SPREAD**2 * kernel[x] * _GAP**2 * _SECOND / 2
_INFORMATION = over_outcomes(kernel[x] * _GAP**2)


def _outcome() -> list[Formula]:
    return [Formula("P(x)", chance(*CHANCES)), Formula("η(x)", posterior(*CHANCES) - belief)]


def _one_outcome(proof: Proof) -> tuple[sp.Expr, sp.Expr, dict[sp.Expr, sp.Expr]]:
    proof.given("In Assumption 1, the kernel is a distribution.", over_outcomes(kernel[x]), 1)
    means = proof.given("Under it α₀ has mean 0.", over_outcomes(kernel[x] * alpha0[x]), 0)
    means |= proof.given("So has α₁.", over_outcomes(kernel[x] * alpha1[x]), 0)
    weight = proof.find(
        "With ε = 1/√k, the outcome x has chance 𝒬·(1 + εα₀) under θ₀ and 𝒬·(1 + εα₁) under θ₁. At the belief δ it has",
        "P(x)",
        chance(*CHANCES),
        kernel[x] * _TILT,
    )
    jump = proof.find(
        "By Bayes' rule it moves the belief by", "η(x)", posterior(*CHANCES) - belief, -epsilon * SPREAD * _GAP / _TILT
    )
    return weight, jump, means


def derive_jump_variance(proof: Proof) -> None:
    weight, jump, _ = _one_outcome(proof)
    term = proof.let(
        "Experiments come at the rate Λ/ε², so x adds this to the variance per unit of time.",
        "cᵏ(x)",
        rate * weight * jump**2 / epsilon**2,
    )
    proof.let("Sum over the outcomes.", "cᵏ", over_outcomes(term))
    proof.let("Let ε go to 0.", "c", over_outcomes(tidy(term.subs(epsilon, 0))))


def derive_limit(proof: Proof) -> None:
    *_, means = _one_outcome(proof)
    change = Names({str(each.left): each.right for each in _outcome()}).resolve(_CHANGE)
    proof.say("The generator is Λ/ε² times the sum over x of g(x) = P(x)·(f(δ + η(x)) − f(δ)). Expand g in ε.")
    proof.check("It has no constant term.", taylor(change, epsilon, 0), "=", 0, name="g₀(x)")
    first = proof.find("Its term in ε is", "g₁(x)", taylor(change, epsilon, 1), _FIRST_TERM)
    proof.check(
        "These sum to 0, since both α have mean 0. So the limit is finite, and has no drift.",
        split_sums(over_outcomes(first)).subs(means),
        "=",
        0,
        name="Σ g₁",
    )
    second = proof.find("Its term in ε² is", "g₂(x)", taylor(change, epsilon, 2), _SECOND_TERM)
    proof.find(
        "So the generator tends to ½σ²δ²(1−δ)²f″, where x adds to σ²",
        "σ²(x)",
        2 * rate * second / (SPREAD**2 * _SECOND),
        rate * kernel[x] * _GAP**2,
    )
    proof.let("Sum over the outcomes.", "σ²", rate * _INFORMATION)


def derive_correction(proof: Proof) -> None:
    weight, jump, _ = _one_outcome(proof)
    third = taylor(weight * (f(belief + jump) - f(belief)), epsilon, 3)

    def by_derivative(value: sp.Expr) -> sp.Expr:
        parts = sp.collect(sp.expand(tidy(value)), [_SECOND, _THIRD], evaluate=False, exact=True)
        return sp.Add(*(tidy(coefficient) * part for part, coefficient in parts.items()))

    term = proof.find("The term in ε³ of P(x)·(f(δ + η(x)) − f(δ)) is", "g₃(x)", third, by_derivative)
    skew = proof.let("Its sum over x holds two moments,", "S", over_outcomes(kernel[x] * _GAP**3))
    lean = proof.let("and", "R", over_outcomes(kernel[x] * _GAP**2 * alpha0[x]))
    proof.find(
        "Multiply that sum by Λ.",
        "𝒜₁f",
        rate * over_outcomes(term),
        -rate * SPREAD**2 * ((lean + (1 - belief) * skew) * _SECOND / 2 + SPREAD * skew * _THIRD / 6),
    )
    proof.argue("f″, f‴ and δ can be chosen freely, so this vanishes for all of them just when S = R = 0.")
    mirrored = term.xreplace({alpha0[x]: -alpha0[x], alpha1[x]: -alpha1[x]})
    proof.check(
        "That is so for a symmetric experiment, in which each x has a partner with the same kernel and opposite α.",
        term + mirrored,
        "=",
        0,
        name="g₃(x) + g₃(partner)",
    )


def derive_weak_convergence(proof: Proof) -> None:
    _, jump, _ = _one_outcome(proof)
    proof.check("The jumps vanish with ε, uniformly in δ.", taylor(jump, epsilon, 0), "=", 0, name="limit of η")
    variance = proof.let(
        "The drift is 0 for each k, and the variance tends to", "c", worked(derive_jump_variance).results["c"]
    )
    proof.argue(
        "These are the conditions of the limit theorem. A policy that mixes experiments averages their c, as (10) does."
    )
    proof.let(
        "The diffusion has c = σ²δ²(1−δ)², with",
        "σ²",
        worked(derive_limit).results["σ²"],
    )
    proof.check("The two routes agree.", variance, "=", proof.results["σ²"] * SPREAD**2, name="c")


def _generator_term(order: int) -> sp.Expr:
    """The term in ε^(order − 2) of the k-th generator."""
    return rate * over_outcomes(taylor(_CHANGE, epsilon, order))


def _limit_conditions() -> list[Formula]:
    second = named("g₂(x)")
    return [
        *_outcome(),
        Formula("g₂(x)", _SECOND_TERM),
        *(Formula(taylor(_CHANGE, epsilon, order), term) for order, term in enumerate((0, _FIRST_TERM, second))),
        Formula(rate * over_outcomes(second), named("σ²") * SPREAD**2 * _SECOND / 2),
    ]


_POINT = {n: 2, kernel: (sp.S.Half, sp.S.Half), alpha0: (1, -1), alpha1: (-1, 1), belief: sp.S.Half, rate: 1}
_FAMILY = "The chances are 𝒬·(1 + α/√k). If α only converges, as in (8), limits in k are the same, by continuity."

JUMP_VARIANCE = Claim(
    id="jump-variance",
    paper="Proof of Proposition 2, corrected",
    title="The variance per unit of time",
    statement="The k-th belief process has the variance cᵏ per unit of time, with ε = 1/√k, and this tends to c.",
    formulas=(
        Formula("cᵏ", rate * SPREAD**2 * over_outcomes(kernel[x] * _GAP**2 / _TILT)),
        Formula("c", rate * SPREAD**2 * _INFORMATION),
    ),
    assumptions=(OUTCOMES, _FAMILY),
    uses=("belief-martingale",),
    conditions=lambda: [
        *_outcome(),
        Formula("cᵏ", rate * over_outcomes(P * _JUMP**2) / epsilon**2),
        Formula("c", sp.Subs(named("cᵏ"), epsilon, 0)),
    ],
    nonzero=(_TILT,),
    derivation=derive_jump_variance,
)

CLAIMS = (
    as_printed(
        JUMP_VARIANCE,
        Formula("c", rate * SPREAD * _INFORMATION),
        paper="Proof of Proposition 2",
        statement="The variance per unit of time, and its limit c, carry the factor δ(1−δ).",
        kind=Kind.SLIP,
        summary="In one display, δ(1−δ) lacks its square, and an α(θ₀) stands for α(θ₁).",
        why="The jump η has the factor δ(1−δ), so its square has δ²(1−δ)².",
        effect="Nothing. Proposition 2 itself has the right factor.",
        point=_POINT,
    ),
    replace(
        as_printed(
            JUMP_VARIANCE,
            Formula("cᵏ", 0),
            paper="Proof of Proposition 2",
            statement="The last line for cᵏ squares α(θ₀) − α(θ₀), so that each of its terms is 0.",
            kind=Kind.SLIP,
            summary="An α(θ₀) stands for α(θ₁).",
            why="One of the two should be α(θ₁).",
            effect="Nothing. The next display has both.",
            part_of="jump-variance-as-printed",
            point={**_POINT, epsilon: sp.S.Half},
        ),
        id="jump-variance-alpha-as-printed",
        title="One α in that variance, as printed",
    ),
    JUMP_VARIANCE,
    Claim(
        id="volatility",
        paper="Equation (10)",
        title="The limit of the generator",
        statement="For a smooth f, the generator of the k-th belief process tends to ½σ²δ²(1−δ)²f″, with this σ².",
        formulas=(Formula("σ²", rate * _INFORMATION),),
        assumptions=(OUTCOMES, _FAMILY, "Both α have mean 0 under the kernel 𝒬."),
        conditions=_limit_conditions,
        topics="diffusion limit, sigma, scaling, variance",
        derivation=derive_limit,
    ),
    Claim(
        id="weak-convergence",
        paper="Proposition 2",
        title="The belief converges to a diffusion",
        statement="Under a continuous policy the belief process converges weakly to dδ = σδ(1−δ)·dW.",
        formulas=(Formula("σ²", rate * _INFORMATION),),
        assumptions=(OUTCOMES, _FAMILY),
        uses=("volatility", "jump-variance"),
        leans_on="the limit theorem for Markov jump processes that the paper cites (Jacod and Shiryaev, IX.4.21)",
        conditions=lambda: [
            *_outcome(),
            Formula(rate * over_outcomes(taylor(P * _JUMP**2, epsilon, 2)), named("σ²") * SPREAD**2),
        ],
        topics="diffusion limit, SDE",
        derivation=derive_weak_convergence,
    ),
    Claim(
        id="generator-correction",
        paper="Beyond (10)",
        title="The next term of the generator",
        statement="The generator is its limit plus 𝒜₁f/√k, up to order 1/k. 𝒜₁ vanishes just when both Σ 𝒬·(α₁−α₀)³ "
        "and Σ 𝒬·(α₁−α₀)²·α₀ do, as they do for a symmetric experiment.",
        formulas=(
            Formula(
                "𝒜₁f",
                -rate * SPREAD**2 / 2 * over_outcomes(kernel[x] * _GAP**2 * _MEAN_ALPHA) * _SECOND
                - rate * SPREAD**3 / 6 * over_outcomes(kernel[x] * _GAP**3) * _THIRD,
            ),
        ),
        assumptions=(OUTCOMES, "The chances are exactly 𝒬·(1 + α/√k)."),
        uses=("volatility",),
        conditions=lambda: [*_outcome(), Formula("𝒜₁f", _generator_term(3))],
        topics="skewness, convergence rate",
        derivation=derive_correction,
    ),
)
