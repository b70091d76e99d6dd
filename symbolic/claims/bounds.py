"""Bounds in closed form on the discrete value, at any k.

They are for u = Π/(1−δ), as a function of the odds z. There an action that pays a at δ = 0 and b at δ = 1 is a + bz.
"""

import sympy as sp

from symbolic.algebra.calculus import derivative
from symbolic.claim import Claim
from symbolic.claims.belief import AFTER, ONE_STEP, OUTCOMES, P
from symbolic.names import named
from symbolic.notation import at_one, at_zero, belief, odds, over_outcomes, positive, q0, q1, x
from symbolic.notation import odds_ratio as t
from symbolic.proof import Formula, Proof

_low, _high = sp.symbols("p₋ p₊", real=True)
_y, _cost = sp.symbols("y c", positive=True)
_A, _B, _u = named("A"), named("B"), sp.Function("u")
_CURVE = Formula("u(y)", _A * _y**_low + _B * _y**_high)
_PAYOFF, _FAR_PAYOFF = at_zero + at_one * odds, at_zero + at_one * t * odds
_TANGENT = (
    (_high * at_zero + (_high - 1) * at_one * odds) * odds**-_low / (_high - _low),
    ((1 - _low) * at_one * odds - _low * at_zero) * odds**-_high / (_high - _low),
)
_CHORD = (
    (_PAYOFF * t**_high - _FAR_PAYOFF) * odds**-_low / (t**_high - t**_low),
    (_FAR_PAYOFF - _PAYOFF * t**_low) * odds**-_high / (t**_high - t**_low),
)
_EXPONENTS = "p₋ < 0 and p₊ > 1"


def _curve(proof: Proof, text: str) -> tuple[sp.Expr, sp.Expr]:
    """Open on the curve with any constants that are not negative, and return its two terms."""
    proof.assume({_low: -positive(), _high: 1 + positive()})
    first, second = (sp.Symbol(name, nonnegative=True) * _y**power for name, power in (("A", _low), ("B", _high)))
    proof.let(f"Write the value over 1 − δ as a function of the odds y. {text}", "curve", first + second)
    return first, second


def derive_upper(proof: Proof) -> None:
    first, second = _curve(proof, "Take the greatest p₋ and the least p₊ of all experiments, and A, B ≥ 0.")
    factors = sp.symbols("M₋ M₊", real=True)
    proof.assume({factor: 1 - sp.Dummy(nonnegative=True) for factor in factors})
    proof.check(
        "Any experiment multiplies the two terms by M₋ ≤ 1 and M₊ ≤ 1. So it does not raise the curve.",
        factors[0] * first + factors[1] * second,
        "≤",
        first + second,
    )
    proof.argue(
        "If the curve also lies above the payoff, then by induction it lies above each iterate of (7), and so above "
        "the value. The lowest such curves touch the payoff."
    )
    proof.find(
        "Let it have the value and slope of a + by at the odds z. Take z times the slopes from p₊ times the values, "
        "which removes B.",
        "A",
        (_high * _PAYOFF - odds * at_one) / ((_high - _low) * odds**_low),
        _TANGENT[0],
    )
    proof.find("Likewise with p₋:", "B", (_low * _PAYOFF - odds * at_one) / ((_low - _high) * odds**_high), _TANGENT[1])
    proof.say("For the exponents 1 − γ and γ, these are the diffusion's constants C⁰ and C¹.")


def derive_lower(proof: Proof) -> None:
    terms = _curve(proof, "Take one experiment with its own exponents, so that it leaves this curve unchanged.")
    proof.check("With A ≥ 0 and B ≥ 0 it is convex.", derivative(sp.Add(*terms), _y, 2), "≥", 0, name="curve″")
    proof.say(
        "Run that experiment while the odds lie in an interval. One stops within a step of either end: in a zone from "
        "some z to t·z, where t is the largest factor by which an outcome moves the odds that way."
    )
    determinant = odds**_low * (t * odds) ** _high - odds**_high * (t * odds) ** _low
    proof.find(
        "Let the curve meet the action a + by at both ends of the zone. By Cramer's rule,",
        "A",
        (_PAYOFF * (t * odds) ** _high - _FAR_PAYOFF * odds**_high) / determinant,
        _CHORD[0],
    )
    proof.find("and", "B", (_FAR_PAYOFF * odds**_low - _PAYOFF * (t * odds) ** _low) / determinant, _CHORD[1])
    proof.argue(
        "A convex curve lies below its chord, and so below the payoff in the zone. If one curve does this in both "
        "zones, it lies below what the policy earns, and so below the value."
    )


_f0, _f1 = sp.Function("f₀"), sp.Function("f₁")
_LOG_ODDS, _LOG_RATIO = sp.log(belief / (1 - belief)), sp.log(q0[x] / q1[x])
_PARTS = Formula("f₀(δ)", belief * _LOG_ODDS), Formula("f₁(δ)", (belief - 1) * _LOG_ODDS)
_GAINS = belief * q0[x] * _LOG_RATIO, (belief - 1) * q1[x] * _LOG_RATIO
_INFORMATION = Formula("I₀", over_outcomes(q0[x] * _LOG_RATIO)), Formula("I₁", over_outcomes(-q1[x] * _LOG_RATIO))
_RAW_GAINS = P * _f0(AFTER) - q0[x] * _f0(belief), P * _f1(AFTER) - q1[x] * _f1(belief)


def derive_undiscounted(proof: Proof) -> None:
    proof.let("With no discount, logarithms take the place of powers. Take", "f₀(δ)", _PARTS[0].right)
    proof.let("and", "f₁(δ)", _PARTS[1].right)
    for function, text in ((_f0, "Both are convex,"), (_f1, "and")):
        proof.check(text, derivative(function(belief), belief, 2), ">", 0)
    proof.let("The outcome x has the chance", "P(x)", ONE_STEP[0].right)
    proof.let("and leads to the belief", "δ₊", ONE_STEP[1].right)
    texts = "As Q₀ sums to 1, the mean gain of f₀ is the sum of P·f₀(δ₊) − Q₀·f₀(δ), which is", "Likewise, with Q₁:"
    for text, side, raw, gain in zip(texts, "₀₁", _RAW_GAINS, _GAINS, strict=True):
        proof.find(text, f"g{side}(x)", raw, gain)
    proof.let("So f₀ gains δ·I₀, with", "I₀", _INFORMATION[0].right)
    proof.let("and f₁ gains (1−δ)·I₁, with", "I₁", _INFORMATION[1].right)
    proof.let(
        "A line gains nothing. So A·f₀ + B·f₁ plus a line gains the cost c at every δ, for", "A", _cost / named("I₀")
    )
    proof.let("and", "B", _cost / named("I₁"))
    proof.argue(
        "With the least A and the least B of all experiments, none gains more than it costs, so such a curve above the "
        "payoff lies above the value. With one experiment's own A and B, chords give a lower bound, as at r > 0."
    )


def _undiscounted_conditions() -> list[Formula]:
    first, second = named("g₀(x)"), named("g₁(x)")
    return [
        *_PARTS,
        *ONE_STEP,
        *(Formula(gain.name, raw) for gain, raw in zip((first, second), _RAW_GAINS, strict=True)),
        Formula(over_outcomes(first), belief * named("I₀")),
        Formula(over_outcomes(second), (1 - belief) * named("I₁")),
        Formula(_A * over_outcomes(first) + _B * over_outcomes(second), _cost),
    ]


CLAIMS = (
    Claim(
        id="upper-bound",
        paper="Beyond (7)",
        title="An upper bound on the discrete value",
        topics="closed-form bounds, smooth pasting, superharmonic",
        statement="A times the odds to the power p₋, plus B times them to the power p₊, lies above Π/(1−δ) if it lies "
        "above the payoff. With these constants it touches the action (a, b) at the odds z.",
        formulas=tuple(map(Formula, "AB", _TANGENT)),
        conditions=lambda: [
            _CURVE,
            Formula(_u(odds), _PAYOFF),
            Formula(sp.Subs(derivative(_u(_y), _y), _y, odds), at_one),
        ],
        assumptions=(f"{_EXPONENTS} lie between the exponents of every experiment.", "The constants are not negative."),
        uses=("power-action",),
        derivation=derive_upper,
    ),
    Claim(
        id="lower-bound",
        paper="Beyond (7)",
        title="A lower bound on the discrete value",
        topics="closed-form bounds, overshoot, zone",
        statement="With one experiment's exponents, the curve of upper-bound lies below Π/(1−δ) on an interval if it "
        "meets an action at both ends of each zone in which one stops. With these constants it meets (a, b) at the "
        "odds z and t·z.",
        formulas=tuple(map(Formula, "AB", _CHORD)),
        conditions=lambda: [_CURVE, Formula(_u(odds), _PAYOFF), Formula(_u(t * odds), _FAR_PAYOFF)],
        assumptions=(f"{_EXPONENTS} are the experiment's exponents.", "The constants are not negative."),
        uses=("power-action",),
        derivation=derive_lower,
    ),
    Claim(
        id="undiscounted-bounds",
        paper="Beyond (7)",
        title="Bounds on the discrete value with no discount",
        topics="closed-form bounds, sampling cost, r = 0, Kullback-Leibler",
        statement="At r = 0, with the log-odds ℓ, A·δℓ − B·(1−δ)ℓ plus a line gains just the cost c in an experiment. "
        "The outcome x adds g₀ to the gain of δℓ, and g₁ to that of −(1−δ)ℓ. Both bounds carry over to these curves.",
        formulas=(
            Formula("A", _cost / named("I₀")),
            Formula("B", _cost / named("I₁")),
            *_INFORMATION,
            *map(Formula, ("g₀(x)", "g₁(x)"), _GAINS),
        ),
        conditions=_undiscounted_conditions,
        assumptions=(OUTCOMES,),
        nonzero=tuple(each.right for each in _INFORMATION),
        derivation=derive_undiscounted,
    ),
)
