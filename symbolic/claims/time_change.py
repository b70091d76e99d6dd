"""The policy acts only through the clock, so the most volatile experiment is best: Proposition 4 and Corollary 1."""

import sympy as sp

from symbolic.algebra.calculus import derivative
from symbolic.claim import Claim, Kind, as_printed
from symbolic.claims.value_equation import SPREAD, STEP_MEAN, derive_operator, generator, term_in_step
from symbolic.finding import worked
from symbolic.names import named
from symbolic.notation import belief, f, positive, r, sigma
from symbolic.proof import Formula, Proof

_slower, _value = sp.symbols("s V", positive=True)
_BEND = SPREAD**2 * derivative(f(belief), belief, 2)


def derive_generators(proof: Proof) -> None:
    drift = proof.let(
        "The generator depends on the volatility at δ alone, so σ may vary with δ. As derived for (14),",
        "𝒢f",
        worked(derive_operator).results["𝒢f"],
    )
    pace = proof.let("By the definition of T, a unit of the new time lasts", "dT/dt", 1 / sigma**2)
    proof.find("Multiply: per unit of the new time, the policy has dropped out.", "𝒢₁f", pace * drift)


def derive_time_change(proof: Proof) -> None:
    operator = proof.let("Where one continues, the value solves ℋf = 0.", "ℋf", worked(derive_operator).results["ℋf"])
    proof.find(
        "Divide by σ². This is the equation of a belief with σ = 1, discounted at the rate r/σ².",
        "ℋf/σ²",
        operator / sigma**2,
        sp.Add(*(term / sigma**2 for term in operator.args)),
    )
    proof.argue("A change of clock turns the one problem into the other, path by path.")


def derive_maximum(proof: Proof) -> None:
    proof.assume({_slower: sigma / (1 + positive())})
    proof.say("By (10), any policy has a variance s² that averages those of the experiments. Let σ² be the largest.")
    operator = worked(derive_operator).results["ℋf"]
    second = f(belief).diff(belief, 2)
    (curvature,) = sp.solve(operator.xreplace({second: second, f(belief): _value}), second)
    proof.find("Let V be the value for σ. Where one continues, ℋV = 0 gives", "V″", curvature)
    slower = operator.subs(sigma, _slower).xreplace({second: curvature, f(belief): _value})
    drift = proof.find("Under the other policy, the discounted V drifts at the rate", "drift", slower)
    proof.check(
        "If s < σ that is a loss. Where one stops, V is a line, and the drift is −rV under any policy.",
        drift,
        "<",
        0,
        name="drift",
    )
    proof.argue("So no policy beats V, and the most volatile experiment attains it.")


GENERATORS = Claim(
    id="time-change-generator",
    paper="Proof of Proposition 4, corrected",
    title="The generator on the new clock",
    statement="The belief has the generator 𝒢. Times the pace of the clock T, it is 𝒢₁, that of (A-5).",
    formulas=(Formula("𝒢f", sigma**2 * _BEND / 2), Formula("𝒢₁f", _BEND / 2)),
    uses=("stopping-operator",),
    conditions=lambda: [
        Formula("M(s)", STEP_MEAN),
        Formula("𝒢f", term_in_step(named("M(s)"))),
        Formula("𝒢₁f", named("𝒢f") / sigma**2),
    ],
    derivation=derive_generators,
)

CLAIMS = (
    as_printed(
        GENERATORS,
        Formula("𝒢f", sigma**2 * _BEND),
        Formula("𝒢₁f", _BEND),
        paper="Proof of Proposition 4",
        statement="The generators before and after the change of time are σ²δ²(1−δ)²f″ and δ²(1−δ)²f″.",
        kind=Kind.SLIP,
        summary="Both generators lack the factor ½.",
        why="A generator has half the variance as its coefficient.",
        effect="Nothing. The factor cancels.",
        point={f: sp.Lambda(belief, belief**2), belief: sp.S.Half, sigma: 1},
    ),
    GENERATORS,
    Claim(
        id="time-change",
        paper="Proposition 4",
        title="A policy is a change of time",
        statement="The problem is the same as one for a belief with σ = 1, in which the policy sets the discount rate "
        "r/σ².",
        formulas=(Formula("ℋf/σ²", _BEND / 2 - r / sigma**2 * f(belief)),),
        uses=("time-change-generator",),
        leans_on="the theorem on random changes of time in a diffusion",
        conditions=lambda: [
            Formula("ℋf", generator(f(belief)) - r * f(belief)),
            Formula(sigma**2 * named("ℋf/σ²"), named("ℋf")),
        ],
        derivation=derive_time_change,
    ),
    Claim(
        id="maximum-volatility",
        paper="Corollary 1",
        title="The most volatile experiment is best",
        statement="In the limit it is optimal always to run an experiment of the greatest σ². Under a smaller "
        "volatility s, the discounted value drifts down.",
        formulas=(
            Formula("drift", -r * (1 - _slower**2 / sigma**2) * _value),
            Formula("drift", 0, "<"),
        ),
        assumptions=("s < σ", "G ≥ 0, or one may never stop."),
        uses=("volatility", "stopping-operator", "verification"),
        leans_on="Itô's formula and optional stopping, as Theorem 1 does",
        conditions=lambda: [
            Formula("V″", 2 * r * _value / (sigma * SPREAD) ** 2),
            Formula("drift", (_slower * SPREAD) ** 2 * named("V″") / 2 - r * _value),
        ],
        topics="optimal experiment, asymptotic policy",
        derivation=derive_maximum,
    ),
)
