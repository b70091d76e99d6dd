"""The equation ½σ²δ²(1−δ)²V″ = rV of the continuation region: its operator, its solutions and their constants."""

import sympy as sp

from symbolic.algebra.calculus import derivative, taylor
from symbolic.claim import Claim, Kind, as_printed
from symbolic.names import named
from symbolic.notation import belief, c0, c1, f, gamma, intercept, odds, positive, r, sigma, slope
from symbolic.proof import Formula, Proof

RATE_FROM_EXPONENT = sigma**2 * gamma * (gamma - 1) / 2
SPREAD = belief * (1 - belief)
V, PHI0, PHI1, C0, C1 = map(named, ("V", "φ₀", "φ₁", "C⁰", "C¹"))

step, _power = sp.symbols("s p", real=True)


def generator(function: sp.Expr) -> sp.Expr:
    return sigma**2 * SPREAD**2 * derivative(function, belief, 2) / 2


def power_of_odds(power: sp.Expr) -> sp.Expr:
    """1 − δ times the odds to this power."""
    return belief**power * (1 - belief) ** (1 - power)


SOLUTIONS = power_of_odds(1 - gamma), power_of_odds(gamma)
THE_SOLUTIONS = Formula("φ₀", SOLUTIONS[0]), Formula("φ₁", SOLUTIONS[1])
STEP_MEAN = (f(belief + sigma * SPREAD * step) + f(belief - sigma * SPREAD * step)) / 2
_CURVATURE = gamma * (gamma - 1) / SPREAD**2
_GAMMA = sp.Mul(sp.S.Half, 1 + sp.sqrt(1 + 8 * r / sigma**2), evaluate=False)


def term_in_step(mean: sp.Expr) -> sp.Expr:
    """The rate of change of a mean over the time s²."""
    return taylor(mean, step, 2)


def wronskian(first: sp.Expr, second: sp.Expr) -> sp.Expr:
    return first * derivative(second, belief) - derivative(first, belief) * second


def derive_operator(proof: Proof) -> None:
    mean = proof.let(
        "In a time s² the belief of (12) moves with mean 0 and standard deviation σδ(1−δ)s. Only these two moments "
        "count at order s², so let it move up or down by that much. The mean of f is then",
        "M(s)",
        STEP_MEAN,
    )
    proof.check("It has no term in s.", taylor(mean, step, 1), "=", 0, name="M′(0)")
    drift = proof.find("Its term in s² is the generator.", "𝒢f", term_in_step(mean), generator(f(belief)))
    proof.find(
        "Discount M by exp(−rs²), and take the term in s² again.",
        "ℋf",
        term_in_step(sp.exp(-r * step**2) * mean),
        drift - r * f(belief),
    )


def derive_exponent(proof: Proof) -> None:
    h, root = sp.Function("h")(odds), named("γ")
    proof.say(
        "The belief δ has the volatility σ, and payoffs are discounted at the rate r. While one continues, the value V "
        "solves ℋV = 0, where ℋV = ½σ²δ²(1−δ)²V″ − rV is the operator (14)."
    )
    in_odds = proof.let("This is simpler in the odds z = δ/(1−δ), in which", "δ", odds / (1 + odds))
    stretch = proof.find("A derivative in δ is one in z times", "dz/dδ", 1 / derivative(in_odds, odds), (1 + odds) ** 2)
    value = proof.let("Write V as (1−δ) times an unknown function h of z.", "V", h / (1 + odds))
    first = proof.find(
        "Differentiate in δ,", "V′", stretch * derivative(value, odds), (1 + odds) * derivative(h, odds) - h
    )
    second = proof.find("and again.", "V″", stretch * derivative(first, odds), (1 + odds) ** 3 * derivative(h, odds, 2))
    euler = proof.find(
        "Put these into ℋV. What is left is an Euler equation, so its solutions are powers of z.",
        "(1 + z)·ℋV",
        (1 + odds) * (sigma**2 * in_odds**2 * (1 - in_odds) ** 2 * second / 2 - r * value),
        sigma**2 * odds**2 * derivative(h, odds, 2) / 2 - r * h,
    )
    indicial = proof.find(
        "Try h = zᵖ, and divide by zᵖ. The power p must be a root of",
        "I(p)",
        euler.xreplace({h: odds**_power}) / odds**_power,
        sigma**2 * _power * (_power - 1) / 2 - r,
    )
    proof.let("The paper calls the larger root γ.", "γ", _GAMMA)
    proof.check(
        "The other is 1 − γ, since", indicial, "=", sigma**2 * (_power - root) * (_power - 1 + root) / 2, name="I(p)"
    )
    proof.find("Later steps use I(γ) = 0 to remove r.", "γ·(γ − 1)", root * (root - 1), 2 * r / sigma**2)


def derive_solutions(proof: Proof) -> None:
    proof.say(
        "While one continues, the value V of the belief δ solves ℋV = 0, where ℋV = ½σ²δ²(1−δ)²V″ − rV. Try (1−δ) "
        "times the odds δ/(1−δ) to the power 1 − γ or γ."
    )
    proof.let("Here γ is the exponent of (16), so that", "r", RATE_FROM_EXPONENT)
    for phi, power, solution, text in zip(
        (PHI0, PHI1), (1 - gamma, gamma), SOLUTIONS, ("The power 1 − γ gives", "The power γ gives"), strict=True
    ):
        proof.let(text, phi.name, solution)
        proof.check("Differentiate,", derivative(phi, belief), "=", (power - belief) * phi / SPREAD)
        proof.check("and again.", derivative(phi, belief, 2), "=", _CURVATURE * phi)
        proof.check("Times ½σ²δ²(1−δ)², that is r times the function. So", _operator(phi), "=", 0, name=f"ℋ{phi}")
    proof.find(
        "The two are independent, since their Wronskian is not zero.",
        "φ₀·φ₁′ − φ₀′·φ₁",
        wronskian(PHI0, PHI1),
        2 * gamma - 1,
    )
    other = f(belief)
    proof.let("To see that there are no others, take any function f, and let", "W₀", wronskian(PHI0, other))
    proof.let("and", "W₁", wronskian(PHI1, other))
    proof.check("These give f back.", other, "=", (named("W₀") * PHI1 - named("W₁") * PHI0) / (2 * gamma - 1))
    proof.let("With", "ℋf", _operator(other))
    for name, phi, text in (("W₀", PHI0, "and the equation for φ₀,"), ("W₁", PHI1, "and likewise")):
        proof.check(text, derivative(named(name), belief), "=", 2 * phi * named("ℋf") / (sigma * SPREAD) ** 2)
    proof.argue("So if ℋf = 0, then W₀ and W₁ are constant, and f combines φ₀ and φ₁.")
    proof.let("Call the constants C⁰ and C¹. This is (16).", "V", c0 * SOLUTIONS[0] + c1 * SOLUTIONS[1])


def _operator(function: sp.Expr) -> sp.Expr:
    return generator(function) - named("r") * function


_C0 = (
    ((gamma - 1) * belief * slope + (gamma - belief) * intercept)
    / ((2 * gamma - 1) * belief)
    * (belief / (1 - belief)) ** gamma
)
_C1 = (
    (gamma * belief * slope + (gamma - 1 + belief) * intercept)
    / ((2 * gamma - 1) * belief)
    * ((1 - belief) / belief) ** (gamma - 1)
)


def derive_constants(proof: Proof) -> None:
    proof.say(
        "At a threshold δ one stops, and takes an action that pays α + βδ. There (17) asks that V = C⁰φ₀ + C¹φ₁ have "
        "the same value, V = α + βδ, and the same slope, V′ = β."
    )
    proof.let("The two solutions are", "φ₀", SOLUTIONS[0])
    proof.let("and", "φ₁", SOLUTIONS[1])
    for phi, power, text in ((PHI0, 1 - gamma, "Their slopes are"), (PHI1, gamma, "and")):
        proof.check(text, derivative(phi, belief), "=", (power - belief) * phi / SPREAD)
    proof.check(
        "The conditions are two linear equations for C⁰ and C¹. Their determinant is positive, so they have one "
        "solution.",
        wronskian(PHI0, PHI1),
        "=",
        2 * gamma - 1,
    )
    payoff = intercept + slope * belief
    proof.let("By Cramer's rule,", "C⁰", (payoff * derivative(PHI1, belief) - slope * PHI1) / (2 * gamma - 1))
    proof.let("and", "C¹", (slope * PHI0 - payoff * derivative(PHI0, belief)) / (2 * gamma - 1))
    proof.find("Put in the solutions and their slopes, and gather the terms in α and β.", "C⁰", C0, _C0)
    proof.find("and", "C¹", C1, _C1)


def derive_convexity(proof: Proof) -> None:
    proof.assume({c0: positive(), c1: positive()})
    for phi, solution in zip((PHI0, PHI1), SOLUTIONS, strict=True):
        proof.let("Take", phi.name, solution)
        proof.find("and differentiate twice.", f"{phi}″/{phi}", derivative(phi, belief, 2) / phi, _CURVATURE)
    value = proof.let("Combine them with positive constants.", "V", c0 * PHI0 + c1 * PHI1)
    proof.check("V is positive, and so is", derivative(V, belief, 2), "=", _CURVATURE * V)
    proof.check("Indeed:", value, ">", 0, name="V")


OPERATOR = Claim(
    id="stopping-operator",
    paper="Equation (14), corrected",
    title="The operator of the stopping problem",
    topics="generator, differential equation, Itô",
    statement="Over a short step of the belief, the discounted mean of a smooth f changes at the rate ℋf.",
    formulas=(Formula("ℋf", generator(f(belief)) - r * f(belief)),),
    conditions=lambda: [Formula("M(s)", STEP_MEAN), Formula("ℋf", term_in_step(sp.exp(-r * step**2) * named("M(s)")))],
    derivation=derive_operator,
)

CLAIMS = (
    as_printed(
        OPERATOR,
        Formula("ℋf", sigma * SPREAD / 2 * derivative(f(belief), belief, 2) - r * f(belief)),
        paper="Equation (14)",
        statement="The coefficient of f″ in ℋf is half of σδ(1−δ).",
        kind=Kind.SLIP,
        summary="σδ(1−δ) lacks its square.",
        why="The coefficient is half the variance, so σδ(1−δ) must be squared.",
        effect="Nothing. All that follows has the square.",
        point={f: sp.Lambda(belief, belief**2), belief: sp.S.Half, sigma: 1, r: 1},
    ),
    OPERATOR,
    Claim(
        id="exponent",
        paper="Equation (16)",
        title="The exponent γ",
        topics="gamma, ODE, differential equation, Euler, characteristic root",
        statement="With the odds z = δ/(1−δ), V = (1−δ)zᵖ solves ½σ²δ²(1−δ)²V″ = rV just when p is γ or 1 − γ.",
        formulas=(
            Formula("γ", _GAMMA),
            Formula("γ", 1, ">"),
            Formula(named("γ") * (named("γ") - 1), 2 * r / sigma**2),
        ),
        conditions=lambda: [
            Formula("V", power_of_odds(_power)),
            Formula(generator(V) - r * V, sigma**2 * (_power - named("γ")) * (_power - 1 + named("γ")) * V / 2),
        ],
        derivation=derive_exponent,
    ),
    Claim(
        id="ode-solution",
        paper="Equation (16)",
        title="The general solution",
        topics="value function, closed form, differential equation, continuation region, Wronskian",
        statement="Every solution V of ½σ²δ²(1−δ)²V″ = rV on (0, 1) combines two independent ones, φ₀ and φ₁.",
        formulas=(
            Formula("V", c0 * SOLUTIONS[0] + c1 * SOLUTIONS[1]),
            *THE_SOLUTIONS,
            Formula(wronskian(PHI0, PHI1), 2 * gamma - 1),
        ),
        assumptions=("γ is the exponent of (16), and C⁰ and C¹ are any constants.",),
        conditions=lambda: [
            Formula("r", RATE_FROM_EXPONENT),
            Formula(generator(V), named("r") * V),
            Formula("V", c0 * PHI0 + c1 * PHI1),
            Formula(wronskian(PHI0, PHI1), 0, ">"),
        ],
        uses=("exponent",),
        derivation=derive_solutions,
    ),
    Claim(
        id="pasting-constants",
        paper="Proof of Proposition 5",
        title="The constants C⁰ and C¹",
        topics="smooth pasting, smooth fit, value matching, free boundary, shooting, C0, C1, (17)",
        statement="One solution meets the payoff α + βδ at a threshold δ with the same value and slope, as (17) asks.",
        formulas=(Formula("C⁰", _C0), Formula("C¹", _C1)),
        conditions=lambda: [
            *THE_SOLUTIONS,
            Formula(C0 * PHI0 + C1 * PHI1, intercept + slope * belief),
            Formula(C0 * derivative(PHI0, belief) + C1 * derivative(PHI1, belief), slope),
            Formula(wronskian(PHI0, PHI1), 0, ">"),
        ],
        uses=("ode-solution",),
        derivation=derive_constants,
    ),
    Claim(
        id="solution-convexity",
        paper="Proof of Proposition 5",
        title="The solutions are convex",
        statement="φ₀ and φ₁ are strictly convex, and so is V = C⁰φ₀ + C¹φ₁ for positive constants.",
        formulas=(
            *(Formula(derivative(phi, belief, 2), _CURVATURE * phi) for phi in (PHI0, PHI1)),
            *(Formula(derivative(each, belief, 2), 0, ">") for each in (PHI0, PHI1, V)),
        ),
        conditions=lambda: [*THE_SOLUTIONS, Formula("V", c0 * PHI0 + c1 * PHI1)],
        assumptions=("C⁰ > 0 and C¹ > 0",),
        uses=("ode-solution",),
        derivation=derive_convexity,
    ),
)
