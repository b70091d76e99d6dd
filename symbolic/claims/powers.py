"""An experiment multiplies a power of the odds by a constant. So the discrete problem has exponents, as (16) has γ."""

import sympy as sp

from symbolic.algebra.calculus import derivative, taylor
from symbolic.claim import Claim
from symbolic.claims.belief import AFTER, ONE_STEP, OUTCOMES, P
from symbolic.names import named
from symbolic.notation import alpha0, alpha1, belief, epsilon, gamma, kernel, over_outcomes, q0, q1, r, rate, x
from symbolic.proof import Formula, Proof

_p = sp.Symbol("p", real=True)
_discount = sp.Symbol("ρ", positive=True)
_curve = sp.Function("φ")
_CURVE = (1 - belief) * (belief / (1 - belief)) ** _p
_SHARE = q0[x] ** _p * q1[x] ** (1 - _p)
_M, _GAP = named("m(x)"), alpha0[x] - alpha1[x]
_WEAK_SHARE = kernel[x] * (1 + epsilon * alpha0[x]) ** _p * (1 + epsilon * alpha1[x]) ** (1 - _p)
_S2, _S3, _B = map(named, ("S₂", "S₃", "B"))
_MOMENTS = (
    Formula("S₂", over_outcomes(kernel[x] * _GAP**2)),
    Formula("S₃", over_outcomes(kernel[x] * _GAP**3)),
    Formula("B", over_outcomes(kernel[x] * _GAP**2 * alpha1[x])),
)
_TERMS = (
    kernel[x],
    kernel[x] * (_p * alpha0[x] + (1 - _p) * alpha1[x]),
    kernel[x] * _p * (_p - 1) * _GAP**2 / 2,
    kernel[x] * _p * (_p - 1) * _GAP**2 * ((_p - 2) * _GAP / 3 - alpha1[x]) / 2,
)
_RATE = Formula("r", rate * _S2 * gamma * (gamma - 1) / 2)
_LEADING = _S2 * (_p - gamma) * (_p - 1 + gamma) / 2
_SHIFT = _p * (1 - _p) * ((_p - 2) * _S3 / 3 - _B) / ((2 * _p - 1) * _S2)
_FAMILY = "The chances are exactly 𝒬·(1 + α/√k), and both α have mean 0 under the kernel 𝒬."


def derive_action(proof: Proof) -> None:
    proof.let("With the odds z = δ/(1−δ), take (1−δ)zᵖ, as (16) does.", "φ(δ)", _CURVE)
    proof.let("The outcome x has the chance", "P(x)", ONE_STEP[0].right)
    proof.let("and leads to the belief", "δ₊", ONE_STEP[1].right)
    proof.check("So it multiplies the odds by Q₀/Q₁,", AFTER / (1 - AFTER), "=", belief / (1 - belief) * q0[x] / q1[x])
    proof.check("and 1 − δ by Q₁/P.", 1 - AFTER, "=", (1 - belief) * q1[x] / P)
    proof.find("Its part in the mean of φ is therefore φ(δ) times", "m(x)", P * _curve(AFTER) / _curve(belief), _SHARE)
    proof.let("Sum over the outcomes, and discount.", "M(p)", _discount * over_outcomes(_SHARE))
    proof.check("Each term is convex in p.", derivative(_M, _p, 2), "=", _M * sp.log(q0[x] / q1[x]) ** 2, name="m″(x)")
    proof.argue(
        "M is ρ < 1 at p = 0 and at p = 1. If Q₀ and Q₁ differ, it grows without bound on both sides. So it is 1 at "
        "just two exponents, p₋ < 0 and p₊ > 1, and below 1 between them."
    )


def _expansion(proof: Proof, orders: range) -> None:
    share = proof.let("With ε = 1/√k, the chances are 𝒬·(1 + εα). So the outcome x adds to M/ρ", "m(x)", _WEAK_SHARE)
    texts = "Expand it in ε. At ε = 0 it is", "Its term in ε is", "Its term in ε² is", "Its term in ε³ is"
    for order in orders:
        proof.find(texts[order], f"m{'₀₁₂₃'[order]}(x)", taylor(share, epsilon, order), _TERMS[order])


def derive_limit(proof: Proof) -> None:
    _expansion(proof, range(3))
    proof.let("Over the outcomes, the first sums to 1 and the second to 0. The third holds", "S₂", _MOMENTS[0].right)
    proof.let("By (10), σ² = ΛS₂. So γ is defined by", "r", _RATE.right)
    proof.find(
        "M(p) = 1 asks that the sum be 1/ρ = 1 + ε²r/Λ. Their difference is ε² times this, up to order ε³.",
        "E₂(p)",
        _p * (_p - 1) * _S2 / 2 - named("r") / rate,
        _LEADING,
    )
    proof.argue("Its roots γ and 1 − γ are simple. By the implicit function theorem, the exponents tend to them.")


def _excess(order: int) -> sp.Expr:
    return taylor(named("E"), epsilon, order)


def _definitions(discount_rate: sp.Expr) -> list[Formula]:
    """E is M/ρ − 1/ρ."""
    return [Formula("m(x)", _WEAK_SHARE), Formula("E", over_outcomes(_M) - 1 - epsilon**2 * discount_rate / rate)]


def _limit_conditions() -> list[Formula]:
    first, second = (over_outcomes(kernel[x] * alpha[x]) for alpha in (alpha0, alpha1))
    return [
        _MOMENTS[0],
        _RATE,
        *_definitions(named("r")),
        Formula(_excess(0), over_outcomes(kernel[x]) - 1),
        Formula(_excess(1), _p * first + (1 - _p) * second),
        Formula("E₂(p)", _excess(2)),
    ]


def derive_correction(proof: Proof) -> None:
    _expansion(proof, range(2, 4))
    for text, moment in zip(("Their sums hold three moments,", "and", "and"), _MOMENTS, strict=True):
        proof.let(text, str(moment.left), moment.right)
    second = proof.let("So M(p) = 1 reads E₂ + ε·E₃ + … = 0, with", "E₂", _p * (_p - 1) * _S2 / 2 - r / rate)
    third = proof.find("and", "E₃", over_outcomes(_TERMS[3]), _p * (_p - 1) * ((_p - 2) * _S3 / 3 - _B) / 2)
    proof.find(
        "Put in p + ε·p₁, where p is a root of E₂. The term in ε is p₁·E₂′ + E₃, and must vanish.",
        "p₁",
        -third / derivative(second, _p),
        _SHIFT,
    )


CLAIMS = (
    Claim(
        id="power-action",
        paper="Beyond (7)",
        title="An experiment's action on a power of the odds",
        topics="discrete exponents, eigenfunction, closed-form bounds",
        statement="One discounted experiment multiplies (1−δ)zᵖ by M(p), to which the outcome x adds ρ·m(x). M is 1 at "
        "two exponents, p₋ < 0 and p₊ > 1.",
        formulas=(Formula("M(p)", _discount * over_outcomes(_M)), Formula("m(x)", _SHARE)),
        conditions=lambda: [
            Formula("φ(δ)", _CURVE),
            *ONE_STEP,
            Formula(P * _curve(AFTER), _M * _curve(belief)),
            Formula(named("M(p)") * _curve(belief), _discount * over_outcomes(_M * _curve(belief))),
        ],
        assumptions=(OUTCOMES, "Q₀ and Q₁ differ, and ρ < 1."),
        derivation=derive_action,
    ),
    Claim(
        id="exponent-limit",
        paper="Beyond (16)",
        title="The discrete exponents tend to γ and 1 − γ",
        topics="gamma, convergence, closed-form bounds",
        statement="For the k-th member, M(p) = 1 reads E₂(p) = 0 up to order 1/√k, where S₂ = σ²/Λ. So p₊ tends to γ, "
        "and p₋ to 1 − γ.",
        formulas=(Formula("E₂(p)", _LEADING),),
        conditions=_limit_conditions,
        assumptions=(OUTCOMES, _FAMILY, "σ > 0"),
        uses=("power-action",),
        derivation=derive_limit,
    ),
    Claim(
        id="exponent-correction",
        paper="Beyond (16)",
        title="The exponents' term in 1/√k",
        topics="convergence rate, skewness, root k term, closed-form bounds",
        statement="For p = γ and for p = 1 − γ, the k-th member's exponent is p + p₁/√k, up to order 1/k.",
        formulas=(Formula("p₁", _SHIFT), *_MOMENTS),
        conditions=lambda: [
            *_definitions(r),
            Formula(_excess(2), _p * (_p - 1) * _S2 / 2 - r / rate),
            Formula(named("p₁") * derivative(_excess(2), _p) + _excess(3), 0),
        ],
        assumptions=(OUTCOMES, _FAMILY),
        nonzero=(2 * _p - 1, _MOMENTS[0].right),
        uses=("exponent-limit",),
        derivation=derive_correction,
    ),
)
