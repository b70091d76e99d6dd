"""The numbers of Examples 1 and 2 and of the figures, in exact arithmetic."""

from collections.abc import Iterator
from itertools import pairwise, permutations
from typing import Any

import sympy as sp

from symbolic.algebra.calculus import instantiate
from symbolic.claim import Claim
from symbolic.claims.generator import derive_correction, derive_limit
from symbolic.claims.value_equation import derive_exponent
from symbolic.finding import worked
from symbolic.names import named
from symbolic.notation import alpha0, alpha1, belief, kernel, n, r, rate, sigma
from symbolic.proof import Formula, Proof

# Table 1: the chance of the outcome 0 under θ₀ and θ₁, by experiment.
_TABLE = {
    number: (sp.Rational(number, 10), sp.Rational(percent, 100))
    for number, percent in enumerate((3, 4, 9, 16, 25, 36, 49, 68, 86), 1)
}
_PAYOFFS = (6 - 30 * belief, 4 - 5 * belief, 3 * belief, -20 + 25 * belief)


def _ranges() -> dict[int, list[sp.Expr]]:
    return {number: sorted((q1 / q0, (1 - q1) / (1 - q0))) for number, (q0, q1) in _TABLE.items()}


def _margins() -> Iterator[Formula]:
    """By how much one range of likelihood ratios lies within another: less than 0 if it sticks out."""
    ranges = _ranges()
    ends = {
        (own, other): (ranges[own][0] - ranges[other][0], ranges[other][1] - ranges[own][1])
        for own, other in permutations(ranges, 2)
    }
    for pair in ((1, 2), (8, 7), (9, 7)):
        yield Formula(f"margin{pair}", sp.Min(*ends[pair], evaluate=False))
    best = (max(min(spare) for (own, _), spare in ends.items() if own == number) for number in range(2, 8))
    yield Formula("widest margin of the rest", sp.Max(*best, evaluate=False))


def derive_dominated(proof: Proof) -> None:
    ranges = _ranges()
    proof.say("Each experiment of Table 1 has two likelihood ratios. Look for one whose range lies within another's.")
    rivals = {
        number: [other for other, ends in ranges.items() if other != number and ends[0] <= low and high <= ends[1]]
        for number, (low, high) in ranges.items()
    }
    dominated = [number for number in ranges if rivals[number]]
    for number in dominated:
        low, high = ranges[number]
        proof.say(f"Experiment {number} has the range [{low}, {high}].")
        for rival in (other for other in rivals[number] if other not in dominated):
            margin = min(low - ranges[rival][0], ranges[rival][1] - high)
            text = f"It lies within {ranges[rival]}, the range of {rival}, with this to spare."
            proof.let(text, f"margin({number}, {rival})", margin)
    proof.let("The number of experiments so ruled out is", "dominated", len(dominated))


def derive_kinks(proof: Proof) -> None:
    for number, (left, right) in enumerate(pairwise(_PAYOFFS), 1):
        (kink,) = sp.solve(left - right, belief)
        proof.let(f"Actions {number} and {number + 1} cross at", f"kink {number}", kink)
        best = max(payoff.subs(belief, kink) for payoff in _PAYOFFS)
        proof.check("No action pays more there.", left.subs(belief, kink), "=", best, name="G")
    proof.argue("The regions around these kinks come from solving (7) numerically.")


def _example_2(number: int) -> dict[sp.Expr, Any]:
    """The experiment's family: the kernel is Q₀, and α₁ leads to Q₁ at k = 1."""
    q0, q1 = _TABLE[number]
    return {n: 2, rate: 8, kernel: (q0, 1 - q0), alpha0: (0, 0), alpha1: (q1 / q0 - 1, (1 - q1) / (1 - q0) - 1)}


def derive_volatilities(proof: Proof) -> None:
    formula, found = worked(derive_limit).results["σ²"], {}
    proof.say("The kernel is Q₀ of Table 1, α₀ is 0, and α₁ = Q₁/Q₀ − 1 gives Table 1 at k = 1. Use (10), with Λ = 8.")
    for number in range(2, 8):
        point = _example_2(number)
        first = point[alpha1][0]
        text = f"Experiment {number} has α₁ = {first} for the outcome 0.".replace("-", "−")
        found[number] = proof.let(text, f"σ²({number})", instantiate(formula, point))
    proof.let("The greatest is that of experiment", "best", max(found, key=found.__getitem__))


def derive_rates(proof: Proof) -> None:
    results = worked(derive_correction).results
    for number, text in ((5, "Experiment 5 of Example 2 is symmetric."), (2, "Experiment 2 is not.")):
        proof.let(f"{text} Its moment Σ 𝒬·(α₁−α₀)³ is", f"S({number})", instantiate(results["S"], _example_2(number)))
        proof.check(
            "The other moment vanishes with α₀.", instantiate(results["R"], _example_2(number)), "=", 0, name="R"
        )
    proof.argue(
        "So the generator is off by order 1/k for the first, and 1/√k for the second. A step past a threshold costs "
        "only order 1/k, since V pastes smoothly there."
    )


def derive_figures(proof: Proof) -> None:
    proof.let(
        "Figures 3, 4 and 9 have r = 1 and σ = 2.", "γ", worked(derive_exponent).results["γ"].subs({r: 1, sigma: 2})
    )
    proof.argue("The thresholds are roots of the threshold equation, which has no closed form for this γ.")


def _kink_conditions() -> Iterator[Formula]:
    for number, pair in enumerate(pairwise(_PAYOFFS), 1):
        yield Formula(*(payoff.subs(belief, named(f"kink {number}")) for payoff in pair))


def _moment(number: int, power: int, scale: int = 1) -> sp.Expr:
    """The sum of 𝒬·(α₁ − α₀) to this power, with its terms apart."""
    point = _example_2(number)
    terms = (scale * weight * alpha**power for weight, alpha in zip(point[kernel], point[alpha1], strict=True))
    return sp.Add(*terms, evaluate=False)


def _volatility_conditions() -> list[Formula]:
    rest = (_moment(number, 2, 8).doit() for number in (2, 3, 4, 6, 7))
    return [Formula("best of the rest", sp.Max(*rest, evaluate=False)), Formula("σ²(5)", _moment(5, 2, 8))]


CLAIMS = (
    Claim(
        id="example-1-dominance",
        paper="Example 1 and Section 3.3",
        title="The dominated experiments of Example 1",
        statement="Experiment 2 dominates 1, and 7 dominates 8 and 9. No other is dominated.",
        formulas=(
            Formula("margin(1, 2)", 0, ">"),
            Formula("margin(8, 7)", 0, ">"),
            Formula("margin(9, 7)", 0, ">"),
            Formula("widest margin of the rest", 0, "<"),
        ),
        uses=("binary-dominance",),
        conditions=_margins,
        derivation=derive_dominated,
    ),
    Claim(
        id="example-1-regions",
        paper="Example 1",
        title="The regions of Example 1",
        statement="One experiments around the three kinks of G. To within 0.01, one stops on [0.1, 0.31] and continues "
        "on (0.31, 0.69), with Experiment 3 on (0.45, 0.51) and 4 on (0.51, 0.61).",
        formulas=tuple(
            Formula(f"kink {number}", sp.Rational(*kink)) for number, kink in enumerate(((2, 25), (1, 2), (10, 11)), 1)
        ),
        uses=("value-iteration",),
        leans_on="a numeric solution of (7)",
        conditions=_kink_conditions,
        derivation=derive_kinks,
    ),
    Claim(
        id="example-2-volatilities",
        paper="Example 2",
        title="The best experiment of Example 2",
        statement="Of Experiments 2 to 7, the fifth has the greatest volatility.",
        formulas=(Formula("σ²(5)", 2), Formula("σ²(5)", named("best of the rest"), ">")),
        uses=("volatility",),
        conditions=_volatility_conditions,
        derivation=derive_volatilities,
    ),
    Claim(
        id="convergence-rate",
        paper="Beyond Example 2",
        title="How fast the value converges",
        statement="The discrete value of Example 2 is off its limit by order 1/k. With Experiment 2 alone, whose "
        "moment S is not 0, it is off by order 1/√k.",
        formulas=(Formula("S(5)", 0), Formula("S(2)", sp.Rational(-12, 125))),
        uses=("generator-correction",),
        leans_on="an estimate that carries the error of the generator over to the value",
        conditions=lambda: [Formula(f"S({number})", _moment(number, 3)) for number in (5, 2)],
        derivation=derive_rates,
    ),
    Claim(
        id="figure-thresholds",
        paper="Figures 3, 4 and 9",
        title="The thresholds in the figures",
        statement="The two actions of Figures 3 and 9 have a lower threshold of 0.295, to within 0.001. The four of "
        "Figure 4 have three intervals, one for each neighbouring pair.",
        formulas=(Formula("γ", (1 + sp.sqrt(3)) / 2),),
        uses=("threshold-uniqueness",),
        leans_on="a numeric solution of the threshold equation",
        conditions=lambda: [Formula(named("γ") * (named("γ") - 1), sp.S.Half), Formula("γ", 1, ">")],
        derivation=derive_figures,
    ),
)
