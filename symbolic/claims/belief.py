"""The belief δ, the probability of θ₀, under Bayes' rule: Lemmas 1 and 2, its variance, and where it ends up.

An experiment has n outcomes x with chances Q₀(x) and Q₁(x), and likelihood ratio ℒ = Q₁/Q₀. n is a symbol throughout.
"""

import sympy as sp

from symbolic.algebra.calculus import split_sums
from symbolic.algebra.tidy import tidy
from symbolic.claim import Claim, Kind, as_printed
from symbolic.names import named
from symbolic.notation import belief, over_outcomes, q0, q1, ratio, x
from symbolic.proof import Formula, Proof

OUTCOMES = "The experiment has n outcomes; n is any positive integer."
_history = sp.Symbol("L", positive=True)
P, AFTER = named("P(x)"), named("δ₊")


def chance(under0: sp.Expr, under1: sp.Expr, prior: sp.Expr = belief) -> sp.Expr:
    """The law of total probability."""
    return prior * under0 + (1 - prior) * under1


def posterior(under0: sp.Expr, under1: sp.Expr, prior: sp.Expr = belief) -> sp.Expr:
    """Bayes' rule."""
    return prior * under0 / chance(under0, under1, prior)


ONE_STEP = Formula("P(x)", chance(q0[x], q1[x])), Formula("δ₊", posterior(q0[x], q1[x]))


def derive_update(proof: Proof) -> None:
    proof.let("After the outcome x, Bayes' rule gives the belief", "δ₊", posterior(q0[x], q1[x]))
    update = proof.check("It depends on x only through ℒ.", posterior(q0[x], ratio * q0[x]), "=", posterior(1, ratio))
    proof.say("Suppose that the outcomes so far have moved δ as one outcome of ratio L would.")
    proof.find(
        "One more, of ratio ℒ, then moves it as one of ratio L·ℒ would.",
        "δ₊₊",
        update.subs(belief, update.subs(ratio, _history)),
    )


def derive_martingale(proof: Proof) -> None:
    total = proof.given("The chances under θ₀ sum to 1.", over_outcomes(q0[x]), 1)
    weight = proof.let("At the belief δ, the outcome x has chance", "P(x)", chance(q0[x], q1[x]))
    mean = over_outcomes(weight * posterior(q0[x], q1[x]))
    mean = proof.find("Weigh each new belief by it. The denominator of Bayes' rule cancels.", "E[δ₊]", mean, split_sums)
    proof.let("So, whichever experiment was chosen,", "E[δ₊]", mean.subs(total))


def derive_jump(proof: Proof) -> None:
    after = proof.let("Between experiments the belief stands still. At one, it becomes", "δ₊", posterior(1, ratio))
    proof.find("The jump is the difference.", "η", after - belief)


def derive_variance(proof: Proof) -> None:
    jump = proof.find("Write the jump in terms of the two chances.", "η(x)", posterior(q0[x], q1[x]) - belief)
    weight = chance(q0[x], q1[x])
    term = proof.check(
        "Weigh its square by the chance of x.",
        weight * jump**2,
        "=",
        tidy(jump * weight) ** 2 / weight,
        name="P(x)·η(x)²",
    )
    proof.let("The jump has mean 0, so these terms add up to the variance.", "E[η²]", over_outcomes(term))


def derive_long_run(proof: Proof) -> None:
    root = sp.Symbol("w", positive=True)
    proof.check(
        "Under θ₀, the outcome x adds this to the mean of √ℒ.",
        q0[x] * sp.sqrt(q1[x] / q0[x]),
        "=",
        (q0[x] + q1[x]) / 2 - (sp.sqrt(q0[x]) - sp.sqrt(q1[x])) ** 2 / 2,
        name="Q₀·√ℒ",
    )
    under0, under1 = (sp.Rational(9, 25), sp.Rational(16, 25)), (sp.Rational(16, 25), sp.Rational(9, 25))
    proof.check(
        "So that mean is below 1 if the experiment is informative. For Q₀ = (9/25, 16/25) and Q₁ = (16/25, 9/25):",
        sum(sp.sqrt(first * second) for first, second in zip(under0, under1, strict=True)),
        "=",
        sp.Rational(24, 25),
        name="E₀[√ℒ]",
    )
    proof.argue(
        "Let ρ < 1 be its largest value over the experiments. After n of them the ratios have a product L, and by "
        "induction √L has mean at most ρⁿ under θ₀. So has 1/√L under θ₁."
    )
    after = posterior(1, _history)
    left = proof.find(
        "Write w² for L·(1−δ)/δ. By Lemma 1,", "1 − δₙ", (1 - after).subs(_history, root**2 * belief / (1 - belief))
    )
    proof.check("This is at most w/2, whose mean falls like ρⁿ.", left, "≤", root / 2)
    proof.let("So under θ₀ the belief tends to its value at L = 0.", "limit under θ₀", after.subs(_history, 0))
    proof.let("Under θ₁ the same holds for 1/L.", "limit under θ₁", tidy(after.subs(_history, 1 / root)).subs(root, 0))


def _long_run_conditions() -> list[Formula]:
    after, odds = named("δₙ"), belief / (1 - belief)
    return [
        Formula("δₙ", posterior(1, _history)),
        Formula((after - named("limit under θ₀")) ** 2, _history / (4 * odds), "≤"),
        Formula((after - named("limit under θ₁")) ** 2, odds / (4 * _history), "≤"),
    ]


LONG_RUN = Claim(
    id="long-run-belief",
    paper="Section 3.2, corrected",
    title="The belief learns the truth",
    statement="If experiments go on for ever, the belief converges in mean to 1 under θ₀, and to 0 under θ₁.",
    formulas=(Formula("limit under θ₀", 1), Formula("limit under θ₁", 0)),
    assumptions=("There are finitely many experiments, each of them informative.",),
    uses=("belief-update",),
    conditions=_long_run_conditions,
    topics="consistency, long run",
    derivation=derive_long_run,
)
_RATIO = q1[x] / q0[x]

CLAIMS = (
    Claim(
        id="belief-update",
        paper="Lemma 1",
        title="The belief after many outcomes",
        statement="Likelihood ratios multiply: after outcomes whose ratios have the product L, and one more of ratio "
        "ℒ, the belief is (2) with L·ℒ.",
        formulas=(Formula("δ₊₊", belief / (belief + (1 - belief) * _history * ratio)),),
        conditions=lambda: [
            Formula("δ₊", posterior(1, _history)),
            Formula("δ₊₊", posterior(q0[x], ratio * q0[x], AFTER)),
        ],
        topics="Bayes rule, posterior, likelihood ratio",
        derivation=derive_update,
    ),
    Claim(
        id="belief-martingale",
        paper="Lemma 1",
        title="The belief is a martingale",
        statement="The belief after an experiment has the belief before it as its mean.",
        formulas=(Formula("E[δ₊]", belief),),
        assumptions=(OUTCOMES, "The chances Q₀ sum to 1."),
        conditions=lambda: [*ONE_STEP, Formula(over_outcomes(P * AFTER), named("E[δ₊]") * over_outcomes(q0[x]))],
        derivation=derive_martingale,
    ),
    Claim(
        id="belief-jump",
        paper="Lemma 2",
        title="The jump of the belief",
        statement="At each experiment the belief jumps by η.",
        formulas=(Formula("η", (1 - belief) * belief * (1 - ratio) / (belief + (1 - belief) * ratio)),),
        uses=("belief-update",),
        conditions=lambda: [Formula(belief + named("η"), posterior(q0[x], ratio * q0[x]))],
        topics="Bayes rule, SDE",
        derivation=derive_jump,
    ),
    as_printed(
        LONG_RUN,
        Formula("limit under θ₀", 0),
        Formula("limit under θ₁", 1),
        paper="Section 3.2",
        statement="The belief converges to 0 under θ₀, and to 1 under θ₁.",
        kind=Kind.SLIP,
        summary="The two limits of the belief are swapped.",
        why="δ is the probability of θ₀, so the two limits are swapped. With Q₀ = (9/25, 16/25) and Q₁ = (16/25, "
        "9/25), the mean of 1 − δ under θ₀ falls at least as fast as (24/25)ⁿ.",
        effect="Nothing.",
        case="Q₀ = (9/25, 16/25) and Q₁ = (16/25, 9/25)",
    ),
    LONG_RUN,
    Claim(
        id="belief-variance",
        paper="Equation (22)",
        title="The variance of one step",
        statement="The variance of the jump is δ²(1−δ)² times the mean under θ₀ of (1−ℒ)²/(δ + (1−δ)ℒ). So the policy "
        "(22) takes the experiment of greatest variance.",
        formulas=(
            Formula(
                "E[η²]",
                (belief * (1 - belief)) ** 2
                * over_outcomes(q0[x] * (1 - _RATIO) ** 2 / (belief + (1 - belief) * _RATIO)),
            ),
        ),
        assumptions=(OUTCOMES,),
        uses=("belief-martingale",),
        conditions=lambda: [*ONE_STEP, Formula("E[η²]", over_outcomes(P * (AFTER - belief) ** 2))],
        topics="maximum volatility policy, MV",
        derivation=derive_variance,
    ),
)
