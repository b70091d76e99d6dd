"""The thresholds in the odds z = δ/(1−δ), with an action written as its payoffs a at δ = 0 and b at δ = 1.

Two actions need one scalar equation. Two symmetric bets need none.
"""

import sympy as sp

from symbolic.claim import Claim
from symbolic.claims.value_equation import C0, C1, derive_constants
from symbolic.finding import worked
from symbolic.names import named
from symbolic.notation import at_one, at_zero, belief, gamma, intercept, odds, positive, slope
from symbolic.notation import odds_ratio as t
from symbolic.proof import Formula, Proof

# Action i is the better one at δ = 0, and j at δ = 1.
a_i, b_i, a_j, b_j = sp.symbols("aᵢ bᵢ aⱼ bⱼ", real=True)
loss, gain = sp.symbols("L W", positive=True)
TWO_ACTIONS = "Action i pays aᵢ at δ = 0 and bᵢ at δ = 1, and j pays aⱼ and bⱼ"

_trial = sp.Symbol("y", positive=True)


def constants(a: sp.Expr, b: sp.Expr, z: sp.Expr) -> tuple[sp.Expr, sp.Expr]:
    """C⁰ and C¹ of the curve that touches the action (a, b) at the odds z, as odds-constants states them."""
    return (
        (gamma * a + (gamma - 1) * b * z) * z ** (gamma - 1) / (2 * gamma - 1),
        ((gamma - 1) * a + gamma * b * z) * z**-gamma / (2 * gamma - 1),
    )


def touches(first: sp.Expr, second: sp.Expr, a: sp.Expr, b: sp.Expr, z: sp.Expr) -> list[Formula]:
    """The conditions (17) over 1 − δ: at the odds z, this curve has the value and slope of a + bz."""
    return [
        Formula(sp.S(first * z ** (1 - gamma) + second * z**gamma), a + b * z),
        Formula(sp.S((1 - gamma) * first * z**-gamma + gamma * second * z ** (gamma - 1)), b),
    ]


def _powers(first: sp.Expr, second: sp.Expr) -> sp.Expr:
    return (gamma - 1) ** 2 * t**first - gamma**2 * t**second


EQUATION = (
    a_i * b_j * _powers(gamma, 1 - gamma)
    + a_j * b_i * _powers(-gamma, gamma - 1)
    + (2 * gamma - 1) * (a_i * b_i + a_j * b_j)
)
# Both gaps between the constants of the two actions are lines in the odds, N − D·y and M − E·y.
_LINES = {
    "N": gamma * (a_i - a_j * t ** (gamma - 1)),
    "D": (gamma - 1) * (b_j * t**gamma - b_i),
    "M": (gamma - 1) * (a_i - a_j * t**-gamma),
    "E": gamma * (b_j * t ** (1 - gamma) - b_i),
}
LOWER_ODDS = _LINES["N"] / _LINES["D"]


def derive_odds_form(proof: Proof) -> None:
    proof.say(
        "Let the action pay a at δ = 0 and b at δ = 1, and let z = δ/(1−δ). Over 1 − δ its payoff is the line a + bz, "
        "and φ₀ and φ₁ are z to the powers 1 − γ and γ."
    )
    point = {intercept: at_zero, slope: at_one - at_zero, belief: odds / (1 + odds)}
    for name, form, text in zip(
        ("C⁰", "C¹"),
        constants(at_zero, at_one, odds),
        ("Put α = a, β = b − a and δ = z/(1 + z) into the pasting constants.", "and"),
        strict=True,
    ):
        proof.find(text, name, worked(derive_constants).results[name].xreplace(point), form)


def _gaps() -> list[sp.Expr]:
    """Action i's constants at the odds y, less those of j at t·y."""
    return [
        left - right for left, right in zip(constants(a_i, b_i, _trial), constants(a_j, b_j, t * _trial), strict=True)
    ]


def derive_equation(proof: Proof) -> None:
    N, D, M, E = map(named, _LINES)
    proof.say(
        "One curve must touch action i at some odds y, and action j at t·y, with t > 1. Touching fixes both constants, "
        "so the two actions must give the same C⁰ and the same C¹."
    )
    for (name, value), text in zip(_LINES.items(), ("To shorten what follows, let", "and", "and", "and"), strict=True):
        proof.let(text, name, value)
    first, second = _gaps()
    proof.find(
        "Subtract the C⁰ of action j from that of i.",
        "gap in C⁰",
        first,
        (N - D * _trial) * _trial ** (gamma - 1) / (2 * gamma - 1),
    )
    proof.find("Likewise:", "gap in C¹", second, (M - E * _trial) * _trial**-gamma / (2 * gamma - 1))
    best, lead = positive(), positive()
    proof.check(
        "D is not 0 if bⱼ > 0. For other payoffs that is an assumption, which can fail.",
        _LINES["D"].xreplace({b_j: best, b_i: best - lead}),
        ">",
        0,
        name="D",
    )
    proof.let("So the first gap vanishes at just one y, the odds z of the lower threshold.", "z", N / D)
    proof.let(
        "The second vanishes there too just when M − E·N/D does, and so just when this does:", "F(t)", D * M - E * N
    )
    proof.find("Multiply out.", "F(t)", named("F(t)"), EQUATION)
    proof.find("Written out, the odds are", "z", named("z"), LOWER_ODDS)


def _equation_conditions() -> list[Formula]:
    shortfall, D, E = named("z") - _trial, named("D"), named("E")
    gap0, gap1 = _gaps()
    return [
        *(Formula(name, _LINES[name]) for name in "DE"),
        Formula("gap in C⁰", gap0),
        Formula("gap in C¹", gap1),
        Formula(named("gap in C⁰"), D * shortfall * _trial ** (gamma - 1) / (2 * gamma - 1)),
        Formula(named("gap in C¹"), (named("F(t)") / D + E * shortfall) * _trial**-gamma / (2 * gamma - 1)),
    ]


def derive_symmetric(proof: Proof) -> None:
    here, mirrored = constants(at_zero, at_one, odds), constants(at_one, at_zero, 1 / odds)
    proof.check(
        "The mirror image (b, a) of the action (a, b), touched at 1/z, has the constants swapped.",
        mirrored[0],
        "=",
        here[1],
        name="mirrored C⁰",
    )
    proof.check("and", mirrored[1], "=", here[0], name="mirrored C¹")
    quotient = proof.find("So one curve touches both if this is 1.", "C⁰/C¹", here[0] / here[1], sp.powsimp)
    proof.find(
        "If a wrong choice pays b = 0, it is 1 when z to the power 2γ − 1 is",
        "y",
        odds ** (2 * gamma - 1) / quotient.subs(at_one, 0),
        1 - 1 / gamma,
    )
    proof.check("This is below 1, so z < 1/z, as it must be.", named("y"), "<", 1)


def _symmetric_conditions() -> list[Formula]:
    here = constants(at_zero, at_one, odds)
    return [
        Formula("C⁰", here[0]),
        Formula("C¹", here[1]),
        *touches(C1, C0, at_one, at_zero, 1 / odds),
        Formula(sp.Subs(C0 / C1, at_one, 0), odds ** (2 * gamma - 1) / named("y")),
    ]


CLAIMS = (
    Claim(
        id="odds-constants",
        paper="Beyond Proposition 5",
        title="The constants in the odds",
        topics="smooth pasting, value matching, C0, C1",
        statement="The solution that touches the action (a, b) at the odds z has these constants.",
        formulas=tuple(map(Formula, ("C⁰", "C¹"), constants(at_zero, at_one, odds))),
        conditions=lambda: touches(C0, C1, at_zero, at_one, odds),
        uses=("pasting-constants",),
        derivation=derive_odds_form,
    ),
    Claim(
        id="threshold-equation",
        paper="Beyond (17)",
        title="One equation for two thresholds",
        topics="smooth pasting, value matching, free boundary, continuation region",
        statement="The four conditions (17) hold, for action i at the odds y and action j at t·y, just when F(t) = 0 "
        "and y = z.",
        formulas=(Formula("F(t)", EQUATION), Formula("z", LOWER_ODDS)),
        conditions=_equation_conditions,
        assumptions=(f"{TWO_ACTIONS}, with bᵢ < bⱼ.", "z must be defined, as it always is if bⱼ > 0."),
        nonzero=(b_j * t**gamma - b_i,),
        uses=("odds-constants",),
        derivation=derive_equation,
    ),
    Claim(
        id="symmetric-thresholds",
        paper="Beyond Proposition 5",
        title="Two symmetric actions",
        statement="One curve touches the actions (a, b) and (b, a) at the odds z and 1/z if C⁰ = C¹. If b = 0, that z "
        "is the root of order 2γ − 1 of y.",
        formulas=(
            Formula(
                C0 / C1,
                odds ** (2 * gamma - 1)
                * (gamma * at_zero + (gamma - 1) * at_one * odds)
                / ((gamma - 1) * at_zero + gamma * at_one * odds),
            ),
            Formula("y", 1 - 1 / gamma),
        ),
        conditions=_symmetric_conditions,
        assumptions=("a > 0 and a > b",),
        nonzero=((gamma - 1) * at_zero + gamma * at_one * odds,),
        uses=("odds-constants",),
        derivation=derive_symmetric,
    ),
)
