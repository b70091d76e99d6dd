"""A cost κ for each unit of time, which the paper does not have: ½σ²δ²(1−δ)²V″ = rV + κ, for r > 0 and for r = 0."""

import sympy as sp

from symbolic.algebra.calculus import derivative
from symbolic.claim import Claim
from symbolic.claims.exit_time import CLOCK, clock, log_odds
from symbolic.claims.thresholds import TWO_ACTIONS, a_i, a_j, b_i, b_j
from symbolic.claims.value_equation import (
    C0,
    C1,
    RATE_FROM_EXPONENT,
    SOLUTIONS,
    STEP_MEAN,
    V,
    generator,
    step,
    term_in_step,
)
from symbolic.names import named
from symbolic.notation import at_one, at_zero, belief, c0, c1, f, kappa, odds, r, rate, sigma
from symbolic.notation import odds_ratio as t
from symbolic.proof import Formula, Proof

fall, rise = sp.symbols("A B", positive=True)
_low, _high, _mean = sp.symbols("x y M", real=True)
_cost = sp.Symbol("c", positive=True)
_S, _R, _W, _RHO = map(named, ("S", "r", "w", "ρ"))
_FREE = c0 * SOLUTIONS[0] + c1 * SOLUTIONS[1]
_SCALE = Formula("w", 2 * kappa / sigma**2)
_LINE = c0 * (1 - belief) + c1 * belief


def derive_step_cost(proof: Proof) -> None:
    proof.let("Each experiment costs c, paid at once, and what follows it is discounted by", "ρ", rate / (rate + r))
    worth = proof.let("If Π has the mean M after the best one, going on is worth", "B", _RHO * _mean - _cost)
    proof.find("To pay for ever would cost c + ρc + ρ²c + …, which is", "s", _cost / (1 - _RHO))
    proof.check(
        "Add s to the value and to the payoffs. The cost is gone, and this is (7).",
        worth + named("s"),
        "=",
        _RHO * (_mean + named("s")),
        name="B + s",
    )


def derive_running_cost(proof: Proof) -> None:
    proof.find(
        "Let waiting cost κ for each unit of time. As for (14), take the mean of a function f over a short step, "
        "discount it, and now also take off the cost. Then f changes at the rate",
        "ℋf − κ",
        term_in_step(sp.exp(-r * step**2) * STEP_MEAN - kappa * step**2),
        generator(f(belief)) - r * f(belief) - kappa,
    )
    proof.let("While one continues, that is 0 for the value V. Let γ be the exponent of (16):", "r", RATE_FROM_EXPONENT)
    proof.let("To pay for ever would cost", "S", kappa / _R)
    proof.check("The constant −S solves the equation.", generator(-_S) + _R * _S - kappa, "=", 0, name="ℋ(−S) − κ")
    proof.let("So V + S solves the equation with no cost, and is (16).", "V", _FREE - _S)


def derive_undiscounted(proof: Proof) -> None:
    proof.say("With r = 0 and the cost κ for each unit of time, V solves 𝒢V = κ, where 𝒢V = ½σ²δ²(1−δ)²V″.")
    proof.let("Corollary 2 has a function with 𝒢𝒯 = 1.", "𝒯(δ)", CLOCK)
    proof.check("So κ𝒯 is one solution.", generator(kappa * clock(belief)), "=", kappa, name="𝒢(κ·𝒯)")
    proof.argue("Any other differs from it by a function whose second derivative is 0, which is a line.")
    proof.let("Call the end values of that line C⁰ and C¹.", "V", kappa * clock(belief) + _LINE)


def _constants(a: sp.Expr, b: sp.Expr, z: sp.Expr) -> tuple[sp.Expr, sp.Expr]:
    return a + _W * (sp.log(z) + z - 1), b - _W * (sp.log(z) + 1 - 1 / z)


def _at_odds(function: sp.Expr) -> sp.Expr:
    return sp.Subs(function, belief, odds / (1 + odds))


def derive_undiscounted_constants(proof: Proof) -> None:
    proof.let("Let an action pay a at δ = 0 and b at δ = 1, and let", "w", _SCALE.right)
    curve = proof.let("Then κ𝒯 is w times", "g", (2 * belief - 1) * log_odds(belief))
    slope = derivative(curve, belief)
    start = proof.find(
        "Draw the tangent to g at the odds z = δ/(1−δ). At δ = 0 it has the height",
        "g₀",
        _at_odds(curve - belief * slope),
        1 - odds - sp.log(odds),
    )
    end = proof.find("and at δ = 1,", "g₁", _at_odds(curve + (1 - belief) * slope), 1 - 1 / odds + sp.log(odds))
    first, second = _constants(at_zero, at_one, odds)
    proof.find(
        "V has the payoff's value and slope at z just when the payoff is its tangent there. So a = w·g₀ + C⁰,",
        "C⁰",
        at_zero - _W * start,
        first,
    )
    proof.find("and b = w·g₁ + C¹.", "C¹", at_one - _W * end, second)


def _constants_conditions() -> list[Formula]:
    return [
        Formula("V", kappa * CLOCK + C0 * (1 - belief) + C1 * belief),
        Formula("G", at_zero * (1 - belief) + at_one * belief),
        Formula(_at_odds(V - named("G")), 0),
        Formula(_at_odds(derivative(V - named("G"), belief)), 0),
    ]


def _gaps(low: sp.Expr, high: sp.Expr) -> list[sp.Expr]:
    """Action i's constants at the lower odds, less those of j at the higher."""
    return [left - right for left, right in zip(_constants(a_i, b_i, low), _constants(a_j, b_j, high), strict=True)]


def _between(function: sp.Expr) -> sp.Expr:
    return sp.Add(function.xreplace({_low: _high}), -function)


_GAPS = (
    Formula("gap in C⁰", a_i - a_j - _W * _between(_low + sp.exp(_low))),
    Formula("gap in C¹", b_i - b_j + _W * _between(_low - sp.exp(-_low))),
)


def derive_undiscounted_thresholds(proof: Proof) -> None:
    proof.let(
        "One curve must touch action i at the log-odds x, and action j at y. Touching fixes both constants. With",
        "w",
        _SCALE.right,
    )
    texts = "and z = exp(x) for i, subtract the C⁰ of action j, at z = exp(y), from that of i.", "Likewise:"
    for text, gap, form in zip(texts, _gaps(sp.exp(_low), sp.exp(_high)), _GAPS, strict=True):
        proof.find(text, str(form.left), gap, form.right)
    proof.say("Both must be 0. They hold only differences of payoffs, so a constant added to all moves no threshold.")


_EQUATION = (t - 1) ** 2 / t - (fall - sp.log(t)) * (rise - sp.log(t))
_ODDS = (fall - sp.log(t)) / (t - 1)
_DIFFERENCES = {a_i: a_j + _W * fall, b_j: b_i + _W * rise}


def _scaled_gaps(z: sp.Expr) -> list[sp.Expr]:
    """With the logarithms of z and t·z taken together, since the sign of z is not yet known."""
    gaps = (gap.xreplace(_DIFFERENCES) / _W for gap in _gaps(odds, t * odds))
    return [sp.expand(gap).xreplace({odds: z}) for gap in gaps]


def derive_undiscounted_root(proof: Proof) -> None:
    equation, (first, second) = sp.Function("F")(t), _scaled_gaps(odds)
    text = "Let the thresholds have the odds z and t·z. The two gaps between the actions' constants are then"
    proof.find(text, "gap in C⁰/w", first, fall - sp.log(t) - odds * (t - 1))
    proof.find("and", "gap in C¹/w", second, sp.log(t) + (t - 1) / (t * odds) - rise)
    proof.let("The first vanishes at", "z", _ODDS)
    proof.find(
        "Put that into the second, and multiply by A − ln t.",
        "F(t)",
        _scaled_gaps(_ODDS)[1] * (fall - sp.log(t)),
        _EQUATION,
    )
    proof.check("F starts below 0.", sp.Subs(equation, t, 1), "=", -fall * rise, name="F(1)")
    excess = proof.let("Its slope holds the function", "h", t - 1 / t - 2 * sp.log(t))
    proof.check("That starts at 0,", sp.Subs(excess, t, 1), "=", 0, name="h(1)")
    proof.check("and rises, since", derivative(excess, t), "=", (1 - 1 / t) ** 2, name="h′(t)")
    proof.check("Differentiate F.", t * derivative(equation, t), "=", named("h") + fall + rise, name="t·F′(t)")
    proof.argue("So F rises. It is positive where ln t = A, so it has one root, before that point, and there z > 0.")


def _root_conditions() -> list[Formula]:
    first, second = _scaled_gaps(named("z"))
    return [Formula(first, 0), Formula(named("F(t)"), (t - 1) * named("z") * second)]


CLAIMS = (
    Claim(
        id="step-cost",
        paper="Beyond (7)",
        title="A cost for each experiment",
        topics="sampling cost, Bellman equation, shift",
        statement="If each experiment costs c and r > 0, then Π + s solves (7), with no cost, for the payoff G + s.",
        formulas=(Formula("s", _cost * (rate + r) / r),),
        conditions=lambda: [
            Formula("ρ", rate / (rate + r)),
            Formula(_RHO * _mean - _cost + named("s"), _RHO * (_mean + named("s"))),
        ],
        uses=("value-iteration",),
        derivation=derive_step_cost,
    ),
    Claim(
        id="running-cost",
        paper="Beyond (16)",
        title="The solution with a running cost",
        topics="sampling cost, kappa, differential equation, shift",
        statement="With the cost κ for each unit of time and r > 0, V solves ½σ²δ²(1−δ)²V″ = rV + κ. So V + S is a "
        "solution with no cost, and every formula for the thresholds holds with S added to each payoff.",
        formulas=(Formula("V", _FREE - _S), Formula("S", kappa / _R)),
        conditions=lambda: [
            Formula("r", RATE_FROM_EXPONENT),
            Formula(generator(V), _R * V + kappa),
            Formula(V + _S, _FREE),
        ],
        uses=("ode-solution",),
        derivation=derive_running_cost,
    ),
    Claim(
        id="undiscounted-solution",
        paper="Beyond Corollary 2",
        title="The solution with a cost and no discount",
        topics="running cost, sampling cost, r = 0, Wald, Bayes risk, differential equation",
        statement="With the cost κ for each unit of time and r = 0, V solves ½σ²δ²(1−δ)²V″ = κ. It is κ𝒯 plus a line.",
        formulas=(Formula("V", kappa * clock(belief) + _LINE), Formula("𝒯(δ)", CLOCK)),
        conditions=lambda: [
            Formula(generator(V), kappa),
            Formula(clock(sp.S.Half), 0),
            Formula(clock(1 - belief), clock(belief)),
            Formula(V - kappa * clock(belief), _LINE),
        ],
        uses=("exit-time",),
        derivation=derive_undiscounted,
    ),
    Claim(
        id="undiscounted-constants",
        paper="Beyond (17)",
        title="The constants with no discount",
        topics="smooth pasting, value matching, running cost, r = 0, C0, C1",
        statement="At r = 0, the solution that touches the action (a, b) at the odds z has these constants.",
        formulas=(*map(Formula, ("C⁰", "C¹"), _constants(at_zero, at_one, odds)), _SCALE),
        conditions=_constants_conditions,
        uses=("undiscounted-solution",),
        derivation=derive_undiscounted_constants,
    ),
    Claim(
        id="undiscounted-thresholds",
        paper="Beyond (17)",
        title="The threshold equations with no discount",
        topics="smooth pasting, free boundary, running cost, r = 0, Wald",
        statement="At r = 0, the conditions (17) hold for action i at the log-odds x, and j at y, just when both these "
        "gaps are 0.",
        formulas=_GAPS,
        conditions=lambda: [
            _SCALE,
            *(Formula(gap.left, raw) for gap, raw in zip(_GAPS, _gaps(sp.exp(_low), sp.exp(_high)), strict=True)),
        ],
        assumptions=(f"{TWO_ACTIONS}, and w = 2κ/σ².",),
        uses=("undiscounted-constants",),
        derivation=derive_undiscounted_thresholds,
    ),
    Claim(
        id="undiscounted-root",
        paper="Beyond (17)",
        title="One equation for two thresholds, with no discount",
        topics="running cost, r = 0, unique, existence",
        statement="At r = 0 the thresholds have the odds z and t·z, where t is the only root of F above 1.",
        formulas=(Formula("F(t)", _EQUATION), Formula("z", _ODDS)),
        conditions=_root_conditions,
        assumptions=("A = (aᵢ − aⱼ)/w and B = (bⱼ − bᵢ)/w, with w = 2κ/σ².",),
        uses=("undiscounted-thresholds",),
        derivation=derive_undiscounted_root,
    ),
)
