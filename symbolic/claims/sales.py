"""The seller's payoffs in Section 6: the discount of (25), and the sales of Remarks 2 and 3.

The seller launches m products. Product i sells with chance Q₀(i) or Q₁(i), at the margin p − c, after a fixed cost K.
"""

import sympy as sp

from symbolic.algebra.calculus import derivative
from symbolic.algebra.tidy import tidy
from symbolic.claim import Claim, Kind, as_printed
from symbolic.claims.belief import chance
from symbolic.finding import worked
from symbolic.names import named
from symbolic.notation import alpha1, belief, i, k, kernel, m, over_options, q0, q1, r
from symbolic.proof import Formula, Proof

_price, _cost, _fixed_cost = (sp.IndexedBase(name, real=True) for name in "pcK")
_buyers, _time = sp.Symbol("Λₛ", positive=True), sp.Symbol("τ", nonnegative=True)
_PRODUCTS = "The seller launches m products; m is any positive integer."


def derive_discount(proof: Proof) -> None:
    worth = sp.Function("D")
    proof.let("As in (3), a payoff loses worth at the rate r while the seller waits.", "D′(τ)", -r * worth(_time))
    solved = proof.let("It is whole at τ = 0, so", "discount", sp.exp(-r * _time))
    proof.check("Substitute it back.", derivative(solved, _time), "=", -r * solved, name="D′(τ)")


def derive_payoff(proof: Proof) -> None:
    annuity = proof.let("A steady flow of 1, discounted for ever, is worth", "A", 1 / r)
    proof.check(
        "Indeed, it has this primitive.", derivative(-annuity * sp.exp(-r * _time), _time), "=", sp.exp(-r * _time)
    )
    flow = proof.let("At the belief δ, product i sells at the mean rate", "s(i)", _buyers * chance(q0[i], q1[i]))
    worth = proof.let("So launching it is worth", "ℛ(i)", (_price[i] - _cost[i]) * flow * annuity - _fixed_cost[i])
    proof.check("This is a line in δ.", derivative(worth, belief, 2), "=", 0, name="ℛ″(i)")
    proof.let("Sum its values at δ = 0.", "φ", over_options(worth.subs(belief, 0), i))
    proof.let("And its slopes.", "β", over_options(tidy(derivative(worth, belief)), i))


def derive_payoff_gap(proof: Proof) -> None:
    gap = proof.let(
        "The belief 1 is θ₀. So ℛ(1) − ℛ(0) is the slope of Remark 2,", "β", worked(derive_payoff).results["β"]
    )
    term = gap.function.subs({q0[i]: kernel[i], q1[i]: kernel[i] * (1 + alpha1[i] / sp.sqrt(k))})
    proof.let(
        "To first order (29) has Q₀ = 𝒬 and Q₁ = 𝒬·(1 + α₁/√k).",
        "ℛ(1) − ℛ(0)",
        over_options(sp.expand_mul(term).factor(), i),
    )


_REVENUE = (_price[i] - _cost[i]) / r * _buyers
_worth = sp.Function("ℛ")
_PRINTED_GAP = over_options(_REVENUE / sp.sqrt(k) * alpha1[i] * kernel[i], i)


def _gap_conditions() -> list[Formula]:
    sales = _REVENUE * chance(kernel[i], kernel[i] * (1 + alpha1[i] / sp.sqrt(k)))
    return [
        Formula("ℛ(δ)", over_options(sales - _fixed_cost[i], i)),
        Formula("ℛ(1) − ℛ(0)", sp.Subs(_worth(belief), belief, 1) - sp.Subs(_worth(belief), belief, 0)),
    ]


DISCOUNT = Claim(
    id="seller-discount",
    paper="Equation (25), corrected",
    title="The seller's discount",
    statement="A decision at the time τ is discounted by that time.",
    formulas=(Formula("discount", sp.exp(-r * _time)),),
    conditions=lambda: [
        Formula(derivative(named("discount"), _time), -r * named("discount")),
        Formula(sp.Subs(named("discount"), _time, 0), 1),
    ],
    derivation=derive_discount,
)
PAYOFF_GAP = Claim(
    id="payoff-gap",
    paper="Remark 3, corrected",
    title="What the hypotheses are worth apart",
    statement="With indistinguishable hypotheses, a launch is worth this much more under θ₀ than under θ₁, to first "
    "order.",
    formulas=(Formula("ℛ(1) − ℛ(0)", -_PRINTED_GAP),),
    assumptions=(_PRODUCTS,),
    uses=("sales-payoff", "indistinguishable-hypotheses"),
    conditions=_gap_conditions,
    derivation=derive_payoff_gap,
)

CLAIMS = (
    as_printed(
        DISCOUNT,
        Formula("discount", sp.exp(-r * belief)),
        paper="Equation (25)",
        statement="The seller's payoff is discounted by r times the final belief δ.",
        kind=Kind.SLIP,
        summary="The discount has δ for the time τ.",
        why="The exponent should hold the time τ. As printed, even a decision at once is discounted, and delay is "
        "free.",
        effect="Nothing. Equations (3), (4) and (12) have the time.",
        point={_time: 0, belief: sp.S.Half, r: 1},
    ),
    DISCOUNT,
    Claim(
        id="sales-payoff",
        paper="Remark 2",
        title="Payoffs from sales",
        statement="With buyers at the rate Λₛ, a launch is worth φ + βδ.",
        formulas=(
            Formula("φ", over_options(_REVENUE * q1[i] - _fixed_cost[i], i)),
            Formula("β", over_options(_REVENUE * (q0[i] - q1[i]), i)),
        ),
        assumptions=(_PRODUCTS,),
        conditions=lambda: [
            Formula(named("φ") + named("β") * belief, over_options(_REVENUE * chance(q0[i], q1[i]) - _fixed_cost[i], i))
        ],
        topics="launch, revenue",
        derivation=derive_payoff,
    ),
    as_printed(
        PAYOFF_GAP,
        Formula("ℛ(1) − ℛ(0)", _PRINTED_GAP),
        paper="Remark 3",
        statement="To first order, ℛ(1) − ℛ(0) is this sum, with a plus sign.",
        kind=Kind.SLIP,
        summary="The sign is reversed.",
        why="The belief 1 is θ₀, and α₁ is the change towards θ₁. So the sign is the other one.",
        effect="Nothing. The remark needs only the size of the difference.",
        point={m: 1, _price: (2,), _cost: (1,), kernel: (sp.S.Half,), alpha1: (1,), _buyers: 1, r: 1, k: 100},
    ),
    PAYOFF_GAP,
)
