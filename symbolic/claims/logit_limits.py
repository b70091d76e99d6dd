"""The two ways in which logit votes grow weak, and their limits: Section 6.2.

A display set has m options, the no-vote option among them. m is a symbol throughout.
"""

from collections.abc import Iterator

import sympy as sp

from symbolic.algebra.calculus import carry_out, derivative, split_sums, taylor
from symbolic.algebra.tidy import tidy
from symbolic.claim import Claim, Kind, as_printed
from symbolic.finding import worked
from symbolic.logit import REGIMES, Regime, choice_probability, logit_expansion, score, shift, utility, utility_gap
from symbolic.names import named
from symbolic.notation import epsilon, i, j, k, m, mu, over_options, rate
from symbolic.proof import Formula, Proof

_shock = sp.Symbol("e", real=True)
_KERNEL, _CHOICE = named("𝒬(i)"), named("Qᵏ(i)")


def simplest(expression: sp.Expr) -> sp.Expr:
    return tidy(split_sums(carry_out(expression), j))


def derive_choice(proof: Proof) -> None:
    shock, total = _shock, sp.Symbol("S", positive=True)
    law = proof.let(
        "A Gumbel shock has this distribution function, up to a shift that is the same for all options.",
        "F(e)",
        sp.exp(-sp.exp(-mu * shock)),
    )
    rival = proof.find(
        "If option i draws the shock e, it beats option j with a chance whose logarithm is",
        "ln F(e + uᵢ − uⱼ)",
        sp.log(law.subs(shock, shock + utility[i] - utility[j])),
        sp.expand,
    )
    proof.argue("The shocks are independent, so these logarithms add over j.")
    weight = proof.find(
        "With option i's own term the sum is −S·exp(−μe), where",
        "S",
        over_options(sp.expand(-rival * sp.exp(mu * shock))),
        simplest,
    )
    primitive = sp.exp(-total * sp.exp(-mu * shock)) / total
    proof.check(
        "Multiply by F′/F to get the density of winning with the shock e. It has a primitive.",
        derivative(law, shock) / law * sp.exp(-total * sp.exp(-mu * shock)),
        "=",
        derivative(primitive, shock),
        name="density",
    )
    proof.let("Integrate over all e. The primitive rises from 0 to 1/S.", "Q(i)", 1 / weight)


def _expand(proof: Proof, regime: Regime, text: str, limit: sp.Expr, name: str, alpha: sp.Expr) -> None:
    """From the k-th choice probability, a quotient N/D, to its kernel and α."""
    choice = proof.let(text, "Qᵏ(i)", choice_probability(regime))
    above, below = sp.fraction(choice)
    proof.find(
        "Assumption 1 asks for Qᵏ = 𝒬·(1 + ε·α + …). So the kernel 𝒬 is the value at ε = 0,",
        "𝒬(i)",
        taylor(choice, epsilon, 0),
        limit,
    )
    for side, part, words in (
        ("N", above, "and α is the relative change of Qᵏ with ε there. That of the numerator N is"),
        ("D", below, "That of the denominator D is"),
    ):
        change = taylor(part, epsilon, 1) / taylor(part, epsilon, 0)
        proof.find(words, f"{side}′/{side}", change, lambda value: split_sums(carry_out(value), j))
    proof.find(
        "The relative change of a quotient is the difference of these.", name, named("N′/N") - named("D′/D"), alpha
    )
    proof.check("It has mean 0, as Assumption 1 also asks.", over_options(_KERNEL * named(name), i), "=", 0)


def derive_noisy(proof: Proof) -> None:
    proof.say(
        "A voter sees m options, and option i has the utility uᵢ under the hypothesis θ. By (23) she picks it with a "
        "chance in proportion to exp(μuᵢ). Shocks with k times the variance divide μ by √k."
    )
    proof.let("Name the mean utility of the options.", "ū", _MEAN_UTILITY)
    _expand(proof, "noisy", "With ε = 1/√k, the chance is", 1 / m, "α(i, θ)", mu * (utility[i] - named("ū")))
    proof.let("Going from θ₀ to θ₁ adds Δuᵢ to each uᵢ, and to their mean", "Δū", _MEAN_GAP)
    proof.let("So α gains", "Δα(i)", mu * (utility_gap[i] - named("Δū")))
    proof.find(
        "By (10), σ² is Λ times the mean of its square under the kernel. This is Corollary 3.",
        "σ²",
        rate * over_options(_KERNEL * named("Δα(i)") ** 2, i),
        rate * mu**2 / m * over_options((utility_gap[i] - named("Δū")) ** 2, i),
    )


def derive_indistinguishable(proof: Proof) -> None:
    proof.say(
        "A voter sees m options. By (23) she picks option i with a chance in proportion to exp(μuᵢ), which is νᵢ under "
        "θ₀. Under θ₁ its utility uᵢ is higher by ξᵢ/√k."
    )
    proof.let("Name the mean of ξ, with the weights ν.", "M", _MEAN_SHIFT)
    text, alpha = "With ε = 1/√k, the chance under θ₁ is", mu * (shift[i] - named("M"))
    _expand(proof, "indistinguishable", text, score[i] / _SCORES, "α(i, θ₁)", alpha)
    proof.find("The paper writes α as one sum, but without the μ.", "α(i, θ₁)", alpha, mu * _PRINTED_ALPHA)
    proof.let("Under θ₀ the chance is the kernel itself, so", "α(i, θ₀)", sp.S.Zero)
    proof.find(
        "By (10), σ² is Λ times the mean square of α(i, θ₁) − α(i, θ₀) under the kernel.",
        "σ²",
        rate * over_options(_KERNEL * alpha**2, i),
        rate * mu**2 * over_options(_KERNEL * (shift[i] - named("M")) ** 2, i),
    )


def _expansion(regime: Regime, name: str) -> list[Formula]:
    return [
        Formula("Qᵏ(i)", choice_probability(regime)),
        Formula("𝒬(i)", taylor(_CHOICE, epsilon, 0)),
        Formula(name, taylor(_CHOICE, epsilon, 1) / _KERNEL),
    ]


def _noisy_conditions() -> list[Formula]:
    moved = choice_probability("noisy").xreplace({utility[at]: utility[at] + utility_gap[at] for at in (i, j)})
    return [
        *_expansion("noisy", "α(i, θ)"),
        Formula("Δα(i)", taylor(moved - _CHOICE, epsilon, 1) / _KERNEL),
        Formula(over_options(_KERNEL * named("α(i, θ)"), i), 0),
        Formula("σ²", rate * over_options(_KERNEL * named("Δα(i)") ** 2, i)),
    ]


def _indistinguishable_conditions() -> list[Formula]:
    first, second = named("α(i, θ₀)"), named("α(i, θ₁)")
    return [
        *_expansion("indistinguishable", second.name),
        Formula(first.name, taylor(score[i] / _SCORES, epsilon, 1) / _KERNEL),
        Formula(over_options(_KERNEL * second, i), 0),
        Formula("σ²", rate * over_options(_KERNEL * (second - first) ** 2, i)),
    ]


def _choice_conditions() -> list[Formula]:
    """The chance of winning with a shock below e, which rises from 0 to Q(i), has the right density."""
    weight, tail = named("S"), sp.exp(-mu * _shock)
    return [
        Formula("S", over_options(sp.exp(mu * (utility[j] - utility[i])))),
        Formula(derivative(named("Q(i)") * sp.exp(-weight * tail), _shock), mu * tail * sp.exp(-weight * tail)),
    ]


def _second_order_conditions() -> Iterator[Formula]:
    for regime in REGIMES:
        choice = choice_probability(regime)
        yield Formula(f"{regime} term", taylor(choice, epsilon, 2) / taylor(choice, epsilon, 0))


def derive_second_order(proof: Proof) -> None:
    for regime in REGIMES:
        name = f"{regime} term"
        choice = choice_probability(regime)
        direct = taylor(choice, epsilon, 2) / taylor(choice, epsilon, 0)
        series = logit_expansion(regime, 2) - logit_expansion(regime, 1)
        proof.find(f"Take the term in ε² of the {regime} family, over its kernel.", name, direct, simplest)
        proof.check(
            "The long division that gives every order agrees.",
            k * series / taylor(choice, epsilon, 0),
            "=",
            proof.results[name],
            name="by division",
        )


def derive_logit_convergence(proof: Proof) -> None:
    noisy = worked(derive_noisy).results
    proof.check(
        "The kernel is a distribution, so with the mean of α this family meets Assumption 1.",
        over_options(noisy["𝒬(i)"], i),
        "=",
        1,
        name="Σ 𝒬",
    )
    proof.argue("A fixed display set is a continuous policy, so Proposition 2 applies.")
    proof.let("It gives", "σ²", noisy["σ²"])


_MEAN_UTILITY = over_options(utility[j]) / m
_MEAN_GAP = over_options(utility_gap[j]) / m
_NOISY_VOLATILITY = rate * mu**2 / m * over_options((utility_gap[i] - _MEAN_GAP) ** 2, i)
_SCORES = over_options(score[j])
_MEAN_SHIFT = over_options(score[j] * shift[j]) / _SCORES
_CENTRED_SHIFT = shift[i] - _MEAN_SHIFT
_SHIFT_VARIANCE = over_options(score[i] * _CENTRED_SHIFT**2, i) / _SCORES
_PRINTED_ALPHA = over_options(score[j] * (shift[i] - shift[j])) / _SCORES
_OPTIONS = "The display set has m options, the no-vote option included; m is any positive integer."

CHOICE = Claim(
    id="logit-choice",
    paper="Equation (23)",
    title="Logit choice",
    statement="A voter who takes the highest utility u plus an independent Gumbel shock picks option i with chance "
    "Q(i).",
    formulas=(Formula("Q(i)", sp.exp(mu * utility[i]) / over_options(sp.exp(mu * utility[j]))),),
    assumptions=(_OPTIONS,),
    conditions=_choice_conditions,
    topics="multinomial, MNL, Gumbel",
    derivation=derive_choice,
)
INDISTINGUISHABLE = Claim(
    id="indistinguishable-hypotheses",
    paper="Equation (29), corrected",
    title="Indistinguishable hypotheses",
    statement="If the utilities under θ₁ exceed those under θ₀ by ξ/√k, Assumption 1 holds with this kernel and α. "
    "σ² is Λμ² times the variance of ξ under the kernel, which (30) maximises.",
    formulas=(
        Formula("𝒬(i)", score[i] / _SCORES),
        Formula("α(i, θ₀)", 0),
        Formula("α(i, θ₁)", mu * _PRINTED_ALPHA),
        Formula("σ²", rate * mu**2 * _SHIFT_VARIANCE),
    ),
    assumptions=(_OPTIONS,),
    conditions=_indistinguishable_conditions,
    topics="alpha expansion, logit, MNL",
    derivation=derive_indistinguishable,
)

CLAIMS = (
    CHOICE,
    Claim(
        id="noisy-preferences",
        paper="Equation (26)",
        title="Noisy preferences",
        statement="If the variance of the shocks grows like k, Assumption 1 holds with this kernel and α, and (10) "
        "gives the σ² of Corollary 3, which (27) maximises.",
        formulas=(
            Formula("𝒬(i)", 1 / m),
            Formula("α(i, θ)", mu / m * over_options(utility[i] - utility[j])),
            Formula("α(i, θ)", mu * (utility[i] - _MEAN_UTILITY)),
            Formula("σ²", _NOISY_VOLATILITY),
        ),
        assumptions=(_OPTIONS,),
        conditions=_noisy_conditions,
        topics="alpha expansion, logit, MNL",
        derivation=derive_noisy,
    ),
    Claim(
        id="logit-convergence",
        paper="Corollary 3",
        title="Noisy votes converge to a diffusion",
        statement="With a fixed display set, the belief converges weakly to the diffusion with this σ².",
        formulas=(Formula("σ²", _NOISY_VOLATILITY),),
        assumptions=(_OPTIONS,),
        uses=("noisy-preferences", "weak-convergence"),
        leans_on="Proposition 2, and through it a limit theorem for Markov jump processes",
        conditions=_noisy_conditions,
        derivation=derive_logit_convergence,
    ),
    as_printed(
        INDISTINGUISHABLE,
        Formula("α(i, θ₁)", _PRINTED_ALPHA),
        paper="Equation (29)",
        statement="If the utilities under θ₁ exceed those under θ₀ by ξ/√k, then α is ξ less its mean under the "
        "kernel.",
        kind=Kind.FORMULA,
        summary="α lacks a factor μ.",
        why="The utilities enter (23) times μ, so their derivative carries a factor μ.",
        effect="σ² is off by μ², unless μ = 1 as in all the paper's examples. The best display set is the same.",
        point={m: 2, i: 2, mu: 2, score: (1, 1), shift: (0, 1)},
    ),
    INDISTINGUISHABLE,
    Claim(
        id="logit-second-order",
        paper="Beyond (26) and (29)",
        title="The next term of both logit expansions",
        statement="In both regimes the probability is 𝒬·(1 + α/√k + term/k + …), with these terms.",
        formulas=(
            Formula(
                "noisy term",
                mu**2
                / 2
                * ((utility[i] - _MEAN_UTILITY) ** 2 - over_options((utility[i] - _MEAN_UTILITY) ** 2, i) / m),
            ),
            Formula("indistinguishable term", mu**2 / 2 * (_CENTRED_SHIFT**2 - _SHIFT_VARIANCE)),
        ),
        assumptions=(_OPTIONS,),
        conditions=_second_order_conditions,
        derivation=derive_second_order,
    ),
)
