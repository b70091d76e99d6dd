"""Proposition 5: two actions have two thresholds if each pays more than 0 at its own end, and need not otherwise."""

import sympy as sp

from symbolic.algebra.calculus import derivative
from symbolic.algebra.tidy import tidy
from symbolic.claim import Claim, Erratum, Kind
from symbolic.claims.one_sided import unit_case
from symbolic.claims.thresholds import (
    EQUATION,
    LOWER_ODDS,
    TWO_ACTIONS,
    a_i,
    a_j,
    b_i,
    b_j,
    constants,
    gain,
    loss,
    touches,
)
from symbolic.claims.value_equation import C0, C1, generator
from symbolic.names import named
from symbolic.notation import belief, gamma, odds, positive, sigma
from symbolic.notation import odds_ratio as t
from symbolic.proof import Formula, Proof

ORDERED_ACTIONS = f"{TWO_ACTIONS}, with aᵢ > max(aⱼ, 0) and bⱼ > max(bᵢ, 0)."
_equation = sp.Function("F")
_RISING = (gamma - 1) * t**gamma + gamma * t ** (1 - gamma)
_A, _B = named("A"), named("B")


def order_actions(proof: Proof) -> None:
    proof.assume({a_i: positive(), b_j: positive(), a_j: a_i - positive(), b_i: b_j - positive()})


def derive_unique_root(proof: Proof) -> None:
    equation = proof.let("The threshold equation is F(t) = 0, with", "F(t)", EQUATION)
    rising = proof.let("Its slope is made of two positive functions,", "A", _RISING)
    falling = proof.let("and", "B", rising.subs(t, 1 / t))
    slope = gamma * (gamma - 1) * (a_i * b_j * _A - a_j * b_i * _B)
    proof.check("Differentiate F.", t * derivative(equation, t), "=", slope, name="t·F′(t)")
    growth = derivative(rising / falling, t)
    proof.check("A/B increases, so F′ changes sign at most once.", growth, ">", 0, name="(A/B)′")
    proof.say("So far the payoffs could have any signs. Now use the assumptions.")
    order_actions(proof)
    start = proof.find("At t = 1,", "F(1)", equation.subs(t, 1))
    proof.check("F starts below 0.", start, "<", 0, name="F(1)")
    proof.check(
        "It ends above 0, since its highest power of t, the γ-th, has a positive coefficient.",
        equation.diff(a_i, b_j).coeff(t**gamma) * a_i * b_j,
        ">",
        0,
    )
    proof.argue("So F crosses 0 just once, and does not fall there: aᵢbⱼ·A ≥ aⱼbᵢ·B at the root.")
    proof.check("That gives aᵢbⱼ·t > aⱼbᵢ at the root, because", t * falling - rising, ">", 0, name="t·B − A")


def derive_two_actions(proof: Proof) -> None:
    order_actions(proof)
    equation, threshold = EQUATION, LOWER_ODDS
    left = proof.let("Let t be the root of F. The lower threshold has the sign of", "N", a_i - a_j * t ** (gamma - 1))
    right = proof.let("Name also", "D", b_j * t ** (1 - gamma) - b_i)
    both = proof.let("and", "U", (b_j * t**gamma - b_i) * (a_i - a_j * t**-gamma))
    proof.check("U is positive.", both, ">", 0, name="U")
    proof.check("So is z/N.", threshold / left, ">", 0, name="z/N")
    proof.check(
        "F is (γ−1)²·U − γ²·N·D.",
        equation,
        "=",
        (gamma - 1) ** 2 * named("U") - gamma**2 * named("N") * named("D"),
        name="F(t)",
    )
    proof.argue(
        "N starts positive at t = 1. Where it first vanishes F is positive, so the root comes earlier. At the root, "
        "then, N and D are positive, and both thresholds lie in (0, 1)."
    )
    first, second = (
        tidy(constant / odds**power).powsimp().subs(odds, threshold)
        for constant, power in zip(constants(a_i, b_i, odds), (gamma - 1, -gamma), strict=True)
    )
    margin = a_i * b_j * t - a_j * b_i
    multiple = sp.powsimp(tidy(first.diff(a_i) / (b_j * t)))
    proof.find("Put z into C⁰, and leave out its power of z.", "K⁰", first, multiple * margin)
    proof.check("That is positive at the root, as aᵢbⱼ·t − aⱼbᵢ is.", multiple, ">", 0)
    below = (2 * gamma - 1) * (gamma - 1) * (b_j * t**gamma - b_i)
    proof.check(
        "So is K¹, which is C¹ without its power of z. For D > 0, and up to a multiple of F, which is 0 here,",
        second * right + b_i * equation / below,
        "=",
        (gamma - 1) * t**-gamma * margin / (2 * gamma - 1),
        name="D·K¹",
    )
    proof.argue(
        "With positive constants the curve is positive and strictly convex, so it lies above both its tangents. "
        "Outside the thresholds the function (18) is one of them, and is positive, so ℋ gives −r times it. That is "
        "(15)."
    )


def derive_zero_payoff(proof: Proof) -> None:
    proof.say("Take the actions 0 and 2δ − 1. Then G ≥ 0, and each action is the best on half of (0, 1).")
    curve, threshold = unit_case(proof, {loss: 1, gain: 1}, 0)
    proof.find("A lower threshold, at any odds, would touch the action 0, and so force", "C⁰", constants(0, 0, odds)[0])
    proof.find("and likewise", "C¹", constants(0, 0, odds)[1])
    proof.let("The curve 0 cannot touch 2δ − 1. In truth there is only an upper threshold,", "δᵤ", threshold)
    proof.let("and all the way from 0 to it", "V", curve)
    proof.check("This solves the equation.", generator(curve).subs(sigma, 1), "=", curve, name="½δ²(1 − δ)²·V″")
    for order, text in enumerate(("It meets 2δ − 1 at δᵤ.", "And has its slope there.")):
        gap = (curve - (2 * belief - 1)).diff(belief, order).subs(belief, threshold)
        proof.check(text, gap, "=", 0, name="gap")


def _unique_root_conditions() -> list[Formula]:
    return [
        Formula("F(t)", EQUATION),
        Formula("A", _RISING),
        Formula("B", _RISING.subs(t, 1 / t)),
        Formula("F(1)", sp.Subs(_equation(t), t, 1)),
        Formula(t * derivative(_equation(t), t), gamma * (gamma - 1) * (a_i * b_j * _A - a_j * b_i * _B)),
        Formula(derivative(_A / _B, t), 0, ">"),
    ]


CLAIMS = (
    Claim(
        id="threshold-uniqueness",
        paper="Beyond Proposition 5",
        title="The threshold equation has one root",
        statement="F is negative at t = 1, and has exactly one root with t > 1, even if the payoff is negative at its "
        "kink. Whatever the signs of the payoffs, F′ changes sign at most once, so F rises through at most one root.",
        formulas=(Formula("F(1)", -(2 * gamma - 1) * (a_i - a_j) * (b_j - b_i)), Formula("F(1)", 0, "<")),
        assumptions=(ORDERED_ACTIONS,),
        uses=("threshold-equation",),
        conditions=_unique_root_conditions,
        topics="existence, unique",
        derivation=derive_unique_root,
    ),
    Claim(
        id="two-actions-as-printed",
        paper="Proposition 5",
        title="Two actions with G ≥ 0, as printed",
        statement="If G ≥ 0, there are two thresholds in (0, 1), and the constants C⁰ and C¹ are positive.",
        formulas=(Formula("C⁰", 0, ">"),),
        uses=("one-sided-regions",),
        conditions=lambda: touches(C0, C1, 0, 0, odds),
        derivation=derive_zero_payoff,
        erratum=Erratum(
            correction="two-actions",
            case="the actions 0 and 2δ − 1",
            misprint=False,
            kind=Kind.STATEMENT,
            summary="If G is 0 at an end, there is no threshold on that side.",
            amends="Proposition 5",
            why="The proof needs C¹ to grow without bound as the lower threshold falls to 0, which fails if G(0) = 0. "
            "For the actions 0 and 2δ − 1 with r = σ = 1, V is δ²/(4(1−δ)) on all of [0, 2/3]: there is no lower "
            "threshold.",
            effect="It needs G(0) > 0 and G(1) > 0. An action that pays 0 needs the one-sided formulas.",
        ),
    ),
    Claim(
        id="two-actions",
        paper="Proposition 5, corrected",
        title="Two actions",
        statement="If G(0) > 0 and G(1) > 0, the conditions (17) give two thresholds in (0, 1) and positive constants, "
        "and (18) is convex and solves (15). With t the ratio of their odds, C⁰ is K⁰ times the lower odds to the "
        "power γ − 1.",
        formulas=(
            Formula(
                "K⁰",
                gamma * t ** (gamma - 1) * (a_i * b_j * t - a_j * b_i) / ((2 * gamma - 1) * (b_j * t**gamma - b_i)),
            ),
        ),
        assumptions=(ORDERED_ACTIONS,),
        uses=("threshold-uniqueness", "solution-convexity"),
        conditions=lambda: [
            Formula("z", LOWER_ODDS),
            Formula("K⁰", (gamma * a_i + (gamma - 1) * b_i * named("z")) / (2 * gamma - 1)),
        ],
        topics="thresholds, smooth pasting, existence",
        derivation=derive_two_actions,
    ),
)
