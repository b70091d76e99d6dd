"""Continuous policies lose little in the mean over beliefs: Proposition 3, and Lemma 3 on which it rests."""

import sympy as sp

from symbolic.algebra.calculus import derivative
from symbolic.claim import Claim, Erratum, Kind
from symbolic.claims.belief import chance, posterior
from symbolic.claims.value_iteration import DISCOUNT
from symbolic.names import named
from symbolic.notation import belief, between, q0, r, rate, ratio, x
from symbolic.proof import Formula, Proof

_after = sp.Symbol("u", positive=True)
_steps = sp.Symbol("T", integer=True, positive=True)
_density = sp.Function("D")
_WINDOW = sp.Rational(51, 100), sp.Rational(52, 100)


def derive_transport(proof: Proof) -> None:
    proof.assume({_after: between(0, 1)})
    (prior,) = sp.solve(posterior(1, ratio) - _after, belief)
    prior = proof.find("An outcome of ratio ℒ leads to the belief u from", "δ(u)", prior)
    density = proof.find(
        "Change variables from δ to u in the integral. The outcome's chance times dδ/du is",
        "D(u)",
        chance(q0[x], ratio * q0[x], prior) * derivative(prior, _after),
    )
    proof.check(
        "It is convex in u, and so is its sum over the outcomes.", derivative(density, _after, 2), "≥", 0, name="D″(u)"
    )
    proof.find(
        "So that sum is greatest at an end. At 0 it is the mean of ℒ under θ₁, since", "D(0)", density.subs(_after, 0)
    )
    proof.find("At 1 it is the mean of 1/ℒ under θ₀.", "D(1)", density.subs(_after, 1))
    proof.argue(
        "Both means are at most the largest ℒ or 1/ℒ. A policy uses each experiment with a chance of at most 1, so one "
        "step multiplies the integral by at most that, times the number of experiments. Induction gives the powers."
    )


def _transport_conditions() -> list[Formula]:
    prior = named("δ(u)")
    return [
        Formula("δ(u)", posterior(ratio, 1, _after)),
        Formula(posterior(1, ratio, prior), _after),
        Formula("D(u)", chance(q0[x], ratio * q0[x], prior) * derivative(prior, _after)),
    ]


def _masses() -> dict[sp.Expr, sp.Expr]:
    """For each outcome, by its Q₁: its chance, a line in δ, integrated over the δ that it takes into the window."""
    half, masses = sp.S.Half, {}
    for (start, end), percents in (((0, half), (45, 55)), ((half, 1), (49, 51))):
        for under1 in (sp.Rational(percent, 100) for percent in percents):
            low, high = (min(max(posterior(under1, half, edge), start), end) for edge in _WINDOW)
            masses[under1] = (high - low) * chance(half, under1, sp.S(low + high) / 2)
    return masses


def derive_switching(proof: Proof) -> None:
    proof.say(
        "Let Q₀ = (1/2, 1/2). Use Q₁ = (45/100, 55/100) below δ = 1/2, and Q₁ = (49/100, 51/100) above. Let f be 1 on "
        "[51/100, 52/100] and 0 elsewhere. Each outcome adds its chance, integrated over the δ that it takes there."
    )
    masses = _masses()
    total = sum(proof.let(f"For the outcome with Q₁ = {under1}:", "integral", mass) for under1, mass in masses.items())
    ratios = [(2 * under1) ** power for under1 in masses for power in (1, -1)]
    proof.let("The printed constant, the largest ℒ or 1/ℒ, is", "constant", max(ratios))
    proof.let("Divide the total by the integral of f.", "growth", total / (_WINDOW[1] - _WINDOW[0]))


def derive_tail(proof: Proof) -> None:
    discount = rate / (rate + r)
    proof.argue(
        "Take continuous policies that approach the optimal one in L¹. Each loses at most F(δ) in a step from δ, where "
        "F is bounded and its integral tends to 0. By Lemma 3 so does the loss in the first T steps."
    )
    tail = sp.Symbol("S", real=True)
    (series,) = sp.solve(tail - 1 - discount * tail, tail)
    total = series * discount**_steps
    proof.let(
        "The later steps have weights ρ to the power T, T + 1 and so on, with ρ = Λ/(Λ + r). They sum to", "tail", total
    )
    proof.check("This tends to 0 as T grows, since", discount, "<", 1, name="ρ")


CLAIMS = (
    Claim(
        id="density-growth-as-printed",
        paper="Equation (A-4)",
        title="The constant of Lemma 3, as printed",
        statement="One step of a policy multiplies the integral of f by at most the largest ℒ or 1/ℒ, here 10/9.",
        formulas=(Formula("growth", sp.Rational(10, 9), "≤"),),
        conditions=lambda: [
            Formula(named("growth") * (_WINDOW[1] - _WINDOW[0]), sp.Add(*_masses().values(), evaluate=False))
        ],
        derivation=derive_switching,
        erratum=Erratum(
            correction="density-growth",
            case="Q₀ = (0.5, 0.5), Q₁ = (0.45, 0.55) below δ = 1/2 and (0.49, 0.51) above, and f = 1 on [0.51, 0.52]",
            misprint=False,
            kind=Kind.SLIP,
            summary="The constant in the proof of Lemma 3 is too small.",
            why="The last equality adds the chances of outcomes that come from different beliefs, and these need not "
            "sum to 1. A policy that switches experiments at δ = 1/2 piles three outcomes onto [0.51, 0.52], where the "
            "integral grows 1.474 times. The step does not use that the policy is optimal, and with G = 0 this one is.",
            effect="Nothing. The lemma asks only for some constant.",
        ),
    ),
    Claim(
        id="density-growth",
        paper="Lemma 3",
        title="One step cannot concentrate the belief much",
        statement="For f ≥ 0, each step of a policy multiplies the integral of the mean of f by at most the largest ℒ "
        "or 1/ℒ, times the number of experiments. D is the density that one outcome carries to the belief u.",
        formulas=(
            Formula("D(u)", q0[x] * ratio**2 / (1 + ratio * _after - _after) ** 3),
            Formula(_density(0), q0[x] * ratio**2),
            Formula(_density(1), q0[x] / ratio),
            Formula(_density(_after), (1 - _after) * _density(0) + _after * _density(1), "≤"),
        ),
        assumptions=("0 < u < 1", "Every outcome has a positive chance under both hypotheses."),
        uses=("belief-update",),
        conditions=_transport_conditions,
        derivation=derive_transport,
    ),
    Claim(
        id="continuous-policies",
        paper="Proposition 3",
        title="Continuous policies are nearly optimal",
        statement="Some continuous randomised policy comes as near to Π in L¹ as one likes. Steps after the T-th carry "
        "only this much weight.",
        formulas=(Formula("tail", rate / r * (rate / (rate + r)) ** (_steps - 1)),),
        uses=("density-growth", "value-iteration"),
        leans_on="the density of continuous functions in L¹, and the existence of an optimal Markov policy",
        conditions=lambda: [DISCOUNT, Formula("tail", named("ρ") ** _steps + named("ρ") * named("tail"))],
        derivation=derive_tail,
    ),
)
