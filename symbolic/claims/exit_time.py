"""How and when the belief leaves an interval (δₗ, δᵤ): Corollary 2, and the same under each hypothesis."""

import sympy as sp

from symbolic.algebra.calculus import derivative
from symbolic.claim import Claim
from symbolic.claims.value_equation import SPREAD, generator
from symbolic.names import named
from symbolic.notation import belief, between, lower, sigma, upper
from symbolic.proof import Formula, Proof

clock, _chance, _time = (sp.Function(name) for name in ("𝒯", "p", "T"))
_chances, _times = ([sp.Function(name + side) for side in "₀₁"] for name in "pT")


def log_odds(place: sp.Expr) -> sp.Expr:
    return sp.log(place / (1 - place))


CLOCK = 2 / sigma**2 * (2 * belief - 1) * log_odds(belief)
CHANCE = (belief - lower) / (upper - lower)
CHANCES = CHANCE * upper / belief, CHANCE * (1 - upper) / (1 - belief)
_PRIORS = belief, 1 - belief


def _mean_change(function: sp.FunctionClass, chance: sp.Expr) -> sp.Expr:
    """From δ to the end at which the belief leaves, if that is δᵤ with this chance."""
    return chance * function(upper) + (1 - chance) * function(lower) - function(belief)


def time_under(side: int, chance: sp.Expr) -> sp.Expr:
    return 2 * (-1) ** side / sigma**2 * _mean_change(log_odds, chance)


def _ends(function: sp.FunctionClass, low: int, high: int) -> list[Formula]:
    return [Formula(function(lower), low), Formula(function(upper), high)]


def derive_exit(proof: Proof) -> None:
    proof.assume({upper: between(lower, 1)})
    proof.say(
        "The belief starts at δ and moves until it reaches δₗ or δᵤ. Its generator takes f to 𝒢f = ½σ²δ²(1−δ)²f″. The "
        "chance p of leaving at δᵤ solves 𝒢p = 0, and the mean time T, the paper's E[τ], solves 𝒢T = −1."
    )
    proof.let("𝒢p = 0 makes p a line. It is 0 at δₗ and 1 at δᵤ, so", "p(δ)", CHANCE)
    bend = proof.find(
        "For T, first find one function 𝒯 with 𝒢𝒯 = 1. Split its second derivative into partial fractions.",
        "σ²·𝒯″/2",
        1 / SPREAD**2,
        2 / belief + 2 / (1 - belief) + 1 / belief**2 + 1 / (1 - belief) ** 2,
    )
    first = proof.let(
        "Integrate term by term from δ = ½,", "σ²·𝒯′/2", 2 * log_odds(belief) - 1 / belief + 1 / (1 - belief)
    )
    proof.check("and check by differentiating.", derivative(first, belief), "=", bend, name="σ²·𝒯″/2")
    proof.let("Integrate once more from δ = ½, the logarithm by parts,", "𝒯(δ)", CLOCK)
    proof.check("and check again.", sigma**2 * derivative(clock(belief), belief) / 2, "=", first)
    proof.let(
        "Now 𝒢(T + 𝒯) = 0, so T + 𝒯 is a line. T vanishes at both ends, so that line joins 𝒯(δₗ) to 𝒯(δᵤ).",
        "T(δ)",
        _mean_change(clock, _chance(belief)),
    )


def _exit_conditions() -> list[Formula]:
    return [
        Formula(generator(clock(belief)), 1),
        Formula(clock(sp.S.Half), 0),
        Formula(clock(1 - belief), clock(belief)),
        Formula(generator(_chance(belief)), 0),
        *_ends(_chance, 0, 1),
        Formula(generator(_time(belief)), -1),
        *_ends(_time, 0, 0),
    ]


def derive_exit_law(proof: Proof) -> None:
    proof.assume({upper: between(lower, 1)})
    proof.check(
        "The generator 𝒢 = ½σ²δ²(1−δ)²·d²/dδ² takes the belief itself to 0.", generator(belief), "=", 0, name="𝒢δ"
    )
    proof.check("It takes 𝒯 to 1.", generator(CLOCK), "=", 1, name="𝒢𝒯")
    proof.argue(
        "By Dynkin's formula, then, the belief leaves with the mean δ, and 𝒯 changes on average by the mean time."
    )
    proof.let("The first gives the chance of leaving at δᵤ,", "P(δ)", CHANCE)
    proof.let("and the second the mean time.", "T(δ)", _mean_change(clock, named("P(δ)")))


def derive_exit_by_hypothesis(proof: Proof) -> None:
    proof.assume({upper: between(lower, 1)})
    proof.argue(
        "The belief is the chance of θ₀. So by Bayes' rule the generator takes f to 𝒢(δf)/δ under θ₀, and to "
        "𝒢((1−δ)f)/(1−δ) under θ₁, where 𝒢f = ½σ²δ²(1−δ)²f″."
    )
    for side, (prior, chance) in enumerate(zip(_PRIORS, CHANCES, strict=True)):
        name, sub = ("δ", "(1−δ)")[side], "₀₁"[side]
        proof.let(
            f"Under θ{sub}, {name} times the chance of leaving at δᵤ is a line, which gives", f"p{sub}(δ)", chance
        )
        proof.check(
            "The log-odds drift at a constant rate.",
            generator(prior * log_odds(belief)) / prior,
            "=",
            (-1) ** side * sigma**2 / 2,
            name=f"drift under θ{sub}",
        )
        proof.let(
            "So the mean time is their mean change over that rate.",
            f"T{sub}(δ)",
            time_under(side, _chances[side](belief)),
        )


def _by_hypothesis_conditions() -> list[Formula]:
    conditions = [Formula("𝒯(δ)", CLOCK), Formula("p(δ)", CHANCE)]
    for prior, chance, time in zip(_PRIORS, _chances, _times, strict=True):
        conditions += [Formula(generator(prior * chance(belief)), 0), *_ends(chance, 0, 1)]
        conditions += [Formula(generator(prior * time(belief)), -prior), *_ends(time, 0, 0)]
    for pair, whole in ((_chances, _chance(belief)), (_times, _mean_change(clock, _chance(belief)))):
        conditions.append(Formula(belief * pair[0](belief) + (1 - belief) * pair[1](belief), whole))
    return conditions


CLAIMS = (
    Claim(
        id="exit-time",
        paper="Corollary 2",
        title="The exit equations, solved",
        topics="expected time, mean duration, exit probability, stopping time",
        statement="The chance p of leaving (δₗ, δᵤ) at the upper end solves p″ = 0, with p(δₗ) = 0 and p(δᵤ) = 1. The "
        "mean time T solves ½σ²δ²(1−δ)²T″ = −1, with T = 0 at both ends. These are the solutions.",
        formulas=(
            Formula("𝒯(δ)", CLOCK),
            Formula("p(δ)", CHANCE),
            Formula("T(δ)", _mean_change(clock, _chance(belief))),
        ),
        conditions=_exit_conditions,
        assumptions=("δₗ < δᵤ",),
        derivation=derive_exit,
    ),
    Claim(
        id="exit-law",
        paper="Corollary 2",
        title="The exit probability and the expected time",
        topics="Dynkin, mean duration, stopping time",
        statement="From δ, the diffusion leaves (δₗ, δᵤ) at the upper end with chance P, after a mean time T.",
        formulas=(Formula("P(δ)", CHANCE), Formula("T(δ)", _mean_change(clock, CHANCE))),
        conditions=lambda: [
            Formula(named("P(δ)") * upper + (1 - named("P(δ)")) * lower, belief),
            Formula("T(δ)", _mean_change(clock, named("P(δ)"))),
        ],
        assumptions=("δₗ < δ < δᵤ",),
        uses=("exit-time",),
        leans_on="Dynkin's formula",
        derivation=derive_exit_law,
    ),
    Claim(
        id="exit-by-hypothesis",
        paper="Beyond Corollary 2",
        title="The exit equations under each hypothesis",
        topics="expected time, error probability, conditional",
        statement="Under θ₀ the equations of the exit probability and of the expected time have the solutions p₀ and "
        "T₀, and under θ₁, p₁ and T₁. Weighed by δ and 1 − δ, they give Corollary 2.",
        formulas=(
            *(Formula(f"p{'₀₁'[side]}(δ)", CHANCES[side]) for side in (0, 1)),
            *(Formula(f"T{'₀₁'[side]}(δ)", time_under(side, _chances[side](belief))) for side in (0, 1)),
        ),
        conditions=_by_hypothesis_conditions,
        assumptions=("δₗ < δᵤ",),
        uses=("exit-time",),
        derivation=derive_exit_by_hypothesis,
    ),
)
