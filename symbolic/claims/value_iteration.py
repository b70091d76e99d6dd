"""The discrete problem: the iteration (7), the convexity of its value, and the experiments that convexity rules out."""

from collections.abc import Callable

import sympy as sp

from symbolic.algebra.calculus import derivative
from symbolic.claim import Claim
from symbolic.claims.belief import AFTER, ONE_STEP, P, chance, posterior
from symbolic.names import named
from symbolic.notation import at_one, at_zero, belief, between, f, lower, q0, q1, r, rate, ratio, upper, x
from symbolic.proof import Formula, Proof

_value, _next_value = sp.symbols("Π M", real=True)
_wait, _first_gap = sp.symbols("s d", positive=True)
_low, _high = sp.symbols("u v", positive=True)
_chord, _RHO = sp.Function("chord"), named("ρ")
DISCOUNT = Formula("ρ", rate / (rate + r))


_BRANCH = rate * (_next_value - _value) - r * _value
_CHORD = f(lower) + (belief - lower) / (upper - lower) * (f(upper) - f(lower))
_DISCOUNTED_WAIT = rate * sp.exp(-rate * _wait) * sp.exp(-r * _wait)
_PRIMITIVE = -_RHO * sp.exp(-(rate + r) * _wait)


def derive_iteration(proof: Proof) -> None:
    density = proof.let("The wait s for the next experiment has the density", "p(s)", rate * sp.exp(-rate * _wait))
    proof.let("Integrate the discount exp(−rs) against it, from 0 on.", "ρ", DISCOUNT.right)
    proof.check("Indeed, it has this primitive.", derivative(_PRIMITIVE, _wait), "=", density * sp.exp(-r * _wait))
    branch = proof.let("Let M be the mean of Π after the best experiment. The second branch of (5) is", "B", _BRANCH)
    proof.find(
        "It is a positive multiple of ρM − Π. So (5) holds just when Π = max(G, ρM), the fixed point of (7).",
        "B/(ρ·M − Π)",
        branch / (_RHO * _next_value - _value),
    )


def derive_lines(proof: Proof) -> None:
    line = sp.Lambda(belief, at_zero * (1 - belief) + at_one * belief)
    proof.let("G is a maximum of lines. Take one, worth a at δ = 0 and b at δ = 1.", "ℓ(δ)", line(belief))
    term = proof.find(
        "Its value after the outcome x, times the chance of x, is a line in δ again.",
        "P(x)·ℓ(δ₊)",
        chance(q0[x], q1[x]) * line(posterior(q0[x], q1[x])),
    )
    proof.check("Indeed:", derivative(term, belief, 2), "=", 0, name="second derivative")
    proof.argue(
        "Chances are not negative, and sums and maxima of maxima of lines are maxima of lines. By induction each "
        "iterate of (7) is one, and so is convex."
    )


def derive_convexity(proof: Proof) -> None:
    discount = proof.let(
        "A sweep of (7) multiplies the distance between two functions by at most", "ρ", rate / (rate + r)
    )
    proof.check("This is below 1.", discount, "<", 1)
    tail = sp.Symbol("S", real=True)
    (total,) = sp.solve(tail - _first_gap - discount * tail, tail)
    proof.find("If a sweep moves the iterate by d, it and all later ones move it by at most", "S", total)
    proof.argue("So the convex iterates converge uniformly, to a convex limit. Dynamic programming says that it is Π.")


def _narrow_mean(function: Callable[[sp.Expr], sp.Expr]) -> sp.Expr:
    return ((_high - belief) * function(_low) + (belief - _low) * function(_high)) / (_high - _low)


def derive_dominance(proof: Proof) -> None:
    fall = proof.find("The new belief falls as ℒ rises.", "dδ₊/dℒ", derivative(posterior(1, ratio), ratio))
    proof.check("So nested ranges of ℒ are nested ranges of beliefs, whatever δ is.", fall, "<", 0, name="dδ₊/dℒ")
    proof.assume(
        {_low: between(lower, 1), belief: between(_low, 1), _high: between(belief, 1), upper: between(_high, 1)}
    )
    proof.let("Let the wider experiment lead to δₗ or δᵤ, and join f at these by a line.", "chord(δ)", _CHORD)
    proof.let("The new belief has the mean δ, so the mean of f is that line at δ.", "E[f]", _chord(belief))
    proof.find(
        "Let the other lead to u or v, with the mean δ too. Subtract its mean of f.",
        "lead",
        named("E[f]") - _narrow_mean(f),
        _narrow_mean(lambda place: _chord(place) - f(place)),
    )
    proof.argue(
        "A convex f lies below its chord, so the lead is not negative. If the other experiment left the range, the "
        "distance from the range would be a convex f that says otherwise."
    )


def _dominance_conditions() -> list[Formula]:
    wide = ((upper - belief) * f(lower) + (belief - lower) * f(upper)) / (upper - lower)
    return [
        Formula("chord(δ)", _CHORD),
        Formula("dδ₊/dℒ", derivative(posterior(1, ratio), ratio)),
        Formula("dδ₊/dℒ", 0, "<"),
        Formula("E[f]", wide),
        Formula("lead", named("E[f]") - _narrow_mean(f)),
    ]


CLAIMS = (
    Claim(
        id="value-iteration",
        paper="Equations (5) and (7)",
        title="The discount of one step",
        statement="Waiting for the next experiment discounts by ρ. With M the mean of Π after the best experiment, the "
        "second branch of (5) is a positive multiple of ρM − Π. So the solutions of (5) are the fixed points of (7).",
        formulas=(DISCOUNT, Formula(_BRANCH, (rate + r) * (_RHO * _next_value - _value))),
        conditions=lambda: [Formula(derivative(_PRIMITIVE, _wait), _DISCOUNTED_WAIT)],
        topics="Bellman equation, HJB, dynamic programming",
        derivation=derive_iteration,
    ),
    Claim(
        id="convex-iterates",
        paper="Proof of Proposition 1",
        title="Each iterate is convex",
        statement="A step of (7) takes lines to lines. So G and every iterate are maxima of finitely many lines.",
        formulas=(Formula("P(x)·ℓ(δ₊)", at_zero * (1 - belief) * q1[x] + at_one * belief * q0[x]),),
        uses=("belief-update",),
        conditions=lambda: [*ONE_STEP, Formula("P(x)·ℓ(δ₊)", P * (at_zero * (1 - AFTER) + at_one * AFTER))],
        topics="convexity, alpha vectors, piecewise linear",
        derivation=derive_lines,
    ),
    Claim(
        id="value-convexity",
        paper="Proposition 1",
        title="The value is convex",
        statement="G and Π are convex. An iterate that the next sweep moves by d is within S of Π.",
        formulas=(Formula("S", (rate + r) / r * _first_gap),),
        uses=("value-iteration", "convex-iterates"),
        leans_on="the principle of dynamic programming for discounted Markov decision problems",
        conditions=lambda: [DISCOUNT, Formula("S", _first_gap + _RHO * named("S"))],
        topics="contraction",
        derivation=derive_convexity,
    ),
    Claim(
        id="binary-dominance",
        paper="Section 3.3",
        title="Dominance among two-outcome experiments",
        statement="One two-outcome experiment beats another for every convex f just when its range of ℒ holds the "
        "other's. Its lead in the mean of f is a positive combination of gaps between f and its chord.",
        formulas=(
            Formula("dδ₊/dℒ", -belief * (1 - belief) / (belief + (1 - belief) * ratio) ** 2),
            Formula("E[f]", _CHORD),
            Formula("lead", _narrow_mean(lambda place: _chord(place) - f(place))),
        ),
        assumptions=("The wider leads to δₗ or δᵤ, and the other to u or v, with δₗ < u < δ < v < δᵤ.",),
        uses=("belief-martingale",),
        conditions=_dominance_conditions,
        topics="Blackwell, convex order",
        derivation=derive_dominance,
    ),
)
