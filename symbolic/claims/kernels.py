"""A kernel and α for a problem that comes without them, and the design of an experiment: Section 5."""

from collections.abc import Iterator

import sympy as sp

from symbolic.algebra.calculus import derivative, taylor
from symbolic.algebra.tidy import tidy
from symbolic.claim import Claim, Kind, as_printed
from symbolic.claims.belief import OUTCOMES, chance
from symbolic.names import named
from symbolic.notation import belief, between, epsilon
from symbolic.proof import Formula, Proof

_law, _theta, _shift = sp.Function("Q"), sp.Symbol("θ", real=True), sp.Symbol("ξ", real=True)
_larger, _smaller, _kernel, _error = sp.symbols("p q 𝒬 d", positive=True)
_low, _high, _ratio = sp.symbols("ℒₗ ℒᵤ ℓ", real=True)


def derive_smooth_family(proof: Proof) -> None:
    moved = proof.let(
        "With ε = 1/√k, an outcome has the chance Q(θ) under θ₀, and under θ₁", "Qᵏ", _law(_theta + _shift * epsilon)
    )
    limit = proof.find("The kernel is its value at ε = 0.", "𝒬", taylor(moved, epsilon, 0))
    proof.find("By (8), α is the term in ε of Qᵏ/𝒬 − 1.", "α(θ₁)", taylor(moved / limit - 1, epsilon, 1))


def derive_minmax(proof: Proof) -> None:
    proof.say("Let an outcome have the chances p ≥ q under the two hypotheses, and 𝒬 under the kernel.")
    above, below = _larger / _kernel - 1, 1 - _smaller / _kernel
    proof.find(
        "Its error in (20) is at least p/𝒬 − 1, and at least 1 − q/𝒬. So it is at least their mean with weights q and "
        "p,",
        "least error",
        (_smaller * above + _larger * below) / (_larger + _smaller),
    )
    (best,) = sp.solve(above - below, _kernel)
    proof.find("That bound does not depend on 𝒬. It is met where the two errors are equal.", "𝒬", best)
    proof.check("Indeed:", above.subs(_kernel, best), "=", proof.results["least error"], name="error")
    proof.argue(
        "These midpoints sum to 1 over the outcomes. So they are a kernel, and the best for each outcome at once."
    )


_TIED = [(sp.Rational(p, 100), sp.Rational(q, 100)) for p, q in ((10, 30), (45, 35), (45, 35))]
_KERNELS = {"midpoint": (2, 4, 4), "other": (2, 3, 5)}


def _rows(tenths: tuple[int, ...]) -> list[tuple[sp.Expr, sp.Expr, sp.Expr]]:
    return [(p, q, sp.Rational(tenth, 10)) for (p, q), tenth in zip(_TIED, tenths, strict=True)]


def _ties_conditions() -> Iterator[Formula]:
    yield Formula("least error", sp.Max(*(abs(p - q) / (p + q) for p, q in _TIED), evaluate=False))
    for name, tenths in _KERNELS.items():
        errors = (abs(q / weight - 1) for *chances, weight in _rows(tenths) for q in chances)
        yield Formula(sp.Max(*errors, evaluate=False), named("least error"))
        yield Formula(
            f"σ²/Λ ({name})", sp.Add(*((q - p) ** 2 / weight for p, q, weight in _rows(tenths)), evaluate=False)
        )


def derive_ties(proof: Proof) -> None:
    proof.say("Take Q₀ = (0.1, 0.45, 0.45) and Q₁ = (0.3, 0.35, 0.35).")
    least = max(abs(p - q) / (p + q) for p, q in _TIED)
    for name, tenths in _KERNELS.items():
        rows = _rows(tenths)
        error = max(abs(q / weight - 1) for *chances, weight in rows for q in chances)
        proof.check(f"The kernel {tenths}/10 has the least error possible.", error, "=", least, name="error")
        proof.let("With it (10) gives", f"σ²/Λ ({name})", sum((q - p) ** 2 / weight for p, q, weight in rows))


def derive_consistency(proof: Proof) -> None:
    proof.assume({_error: between(0, 1)})
    proof.argue(
        "The limit kernel is a candidate in (20), and by (8) its error d tends to 0. So any minimiser 𝒬 has an error "
        "of at most d: for each chance q of the k-th member, q/𝒬 − 1 lies between −d and d."
    )
    for name, side, text in (("least 𝒬", 1, "Solve for 𝒬 at one end."), ("greatest 𝒬", -1, "And at the other.")):
        (bound,) = sp.solve(_smaller / _kernel - 1 - side * _error, _kernel)
        proof.check(
            "As d goes to 0, this is q.", proof.find(text, name, bound).subs(_error, 0), "=", _smaller, name="limit"
        )
    proof.argue("And q tends to the limit kernel, so 𝒬 does too.")


def derive_design(proof: Proof) -> None:
    proof.assume({_low: sp.Dummy(nonnegative=True), _ratio: between(_low, sp.oo), _high: between(_ratio, sp.oo)})
    gain = proof.let("The objective is the mean under θ₀ of", "h(ℓ)", (1 - _ratio) ** 2 / chance(1, _ratio))
    bend = proof.find("Differentiate twice.", "h″(ℓ)", derivative(gain, _ratio, 2))
    proof.check("It is strictly convex.", bend, ">", 0, name="h″(ℓ)")
    share = (_ratio - _low) / (_high - _low)
    chord = share * gain.subs(_ratio, _high) + (1 - share) * gain.subs(_ratio, _low)
    proof.check(
        "So it lies strictly below its chord between the bounds.", tidy(chord - gain), ">", 0, name="chord − h(ℓ)"
    )
    ends = chance(1, _low) * chance(1, _high)
    proof.argue(
        "The chord is a line and ℒ has mean 1, so the objective is at most the chord at 1. Only a law with all its "
        "mass at the two bounds attains that."
    )
    proof.find(
        "The chord at 1 is",
        "best",
        chord.subs(_ratio, 1),
        lambda value: tidy(value * ends) / ends,
    )
    proof.let(
        "The mean 1 gives ℒᵤ the chance",
        "w",
        share.subs(_ratio, 1),
    )


def _smooth_family_conditions() -> list[Formula]:
    moved = _law(_theta + _shift * epsilon)
    return [Formula("𝒬", taylor(moved, epsilon, 0)), Formula("α(θ₁)", taylor(moved / named("𝒬") - 1, epsilon, 1))]


def _minmax_conditions() -> list[Formula]:
    other, least = sp.Symbol("c", positive=True), named("least error")
    mean = (_smaller * (_larger / other - 1) + _larger * (1 - _smaller / other)) / (_larger + _smaller)
    return [Formula(_larger / named("𝒬") - 1, least), Formula(1 - _smaller / named("𝒬"), least), Formula(mean, least)]


def _consistency_conditions() -> Iterator[Formula]:
    for bound, side in ((named("least 𝒬"), 1), (named("greatest 𝒬"), -1)):
        yield Formula(_smaller / bound - 1, side * _error)
        yield Formula(sp.Subs(bound, _error, 0), _smaller)


def _design_conditions() -> list[Formula]:
    h, share, best = sp.Function("h"), named("w"), named("best")
    return [
        Formula("h(ℓ)", (1 - _ratio) ** 2 / chance(1, _ratio)),
        Formula(share * _high + (1 - share) * _low, 1),
        Formula(share * h(_high) + (1 - share) * h(_low), best),
        Formula(h(_ratio), best + (_ratio - 1) * (h(_high) - h(_low)) / (_high - _low), "<"),
    ]


SMOOTH_FAMILY = Claim(
    id="smooth-family",
    paper="Example 3, corrected",
    title="Hypotheses that differ by ξ/√k",
    statement="If the chances are smooth in θ, and θ₁ = θ₀ + ξ/√k, Assumption 1 holds with this kernel and α, at θ = "
    "θ₀.",
    formulas=(Formula("𝒬", _law(_theta)), Formula("α(θ₁)", _shift * _law(_theta).diff(_theta) / _law(_theta))),
    nonzero=(_law(_theta),),
    conditions=_smooth_family_conditions,
    topics="alpha expansion, score",
    derivation=derive_smooth_family,
)

CLAIMS = (
    as_printed(
        SMOOTH_FAMILY,
        Formula("α(θ₁)", _shift * _law(_theta).diff(_theta)),
        paper="Example 3",
        statement="If θ₁ = θ₀ + ξ/√k, then α is ξ times the derivative of the chance in θ.",
        kind=Kind.FORMULA,
        summary="α is not divided by the chance.",
        why="α is a relative change in (8), so it must be divided by the chance.",
        effect="σ² from it is too small, and can rank experiments wrongly. Nothing later uses it.",
        point={_law: sp.Lambda(_theta, _theta**2), _theta: sp.S.Half, _shift: 1},
    ),
    SMOOTH_FAMILY,
    Claim(
        id="minmax-kernel",
        paper="Equation (20)",
        title="The min-max kernel",
        statement="The midpoint of the two hypotheses' chances solves (20). The minimum is the largest of these "
        "errors.",
        formulas=(
            Formula("𝒬", (_larger + _smaller) / 2),
            Formula("least error", (_larger - _smaller) / (_larger + _smaller)),
        ),
        assumptions=(OUTCOMES, "The outcome has the chances p ≥ q."),
        conditions=_minmax_conditions,
        topics="midpoint",
        derivation=derive_minmax,
    ),
    Claim(
        id="minmax-kernel-ties",
        paper="Beyond (20)",
        title="The min-max kernel is not unique",
        statement="With three outcomes, two solutions of (20) can give different volatilities.",
        formulas=(Formula("σ²/Λ (midpoint)", sp.Rational(1, 4)), Formula("σ²/Λ (other)", sp.Rational(19, 75))),
        uses=("minmax-kernel",),
        conditions=_ties_conditions,
        derivation=derive_ties,
    ),
    Claim(
        id="kernel-consistency",
        paper="Proposition 8",
        title="The min-max kernel is consistent",
        statement="Every solution of (20) for the k-th member tends to the kernel of Assumption 1, between these "
        "bounds.",
        formulas=(Formula("least 𝒬", _smaller / (1 + _error)), Formula("greatest 𝒬", _smaller / (1 - _error))),
        assumptions=("k is so large that d < 1.",),
        conditions=_consistency_conditions,
        derivation=derive_consistency,
    ),
    Claim(
        id="two-point-design",
        paper="Proposition 9",
        title="The best design has two outcomes",
        statement="Among likelihood ratios with mean 1 between ℒₗ and ℒᵤ, (22) is greatest for the one that takes only "
        "these two values, the upper with chance w.",
        formulas=(
            Formula(derivative(sp.Function("h")(_ratio), _ratio, 2), 2 / (belief + (1 - belief) * _ratio) ** 3),
            Formula(
                "best", (1 - _low) * (_high - 1) / ((belief + (1 - belief) * _low) * (belief + (1 - belief) * _high))
            ),
            Formula("w", (1 - _low) / (_high - _low)),
        ),
        assumptions=("0 ≤ ℒₗ < 1 < ℒᵤ and ℒₗ < ℓ < ℒᵤ",),
        conditions=_design_conditions,
        topics="experiment design, maximum range",
        derivation=derive_design,
    ),
)
