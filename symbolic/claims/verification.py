"""From the inequalities (15) to the value: Theorem 1, the bounds of Proposition 6, and many actions as pairs."""

import sympy as sp

from symbolic.algebra.calculus import derivative
from symbolic.algebra.tidy import tidy
from symbolic.claim import Claim, Kind, as_printed
from symbolic.claims.thresholds import a_i, a_j, b_i, b_j
from symbolic.claims.two_actions import ORDERED_ACTIONS, order_actions
from symbolic.claims.value_equation import (
    PHI0,
    PHI1,
    RATE_FROM_EXPONENT,
    SOLUTIONS,
    THE_SOLUTIONS,
    derive_operator,
    generator,
)
from symbolic.finding import worked
from symbolic.names import named
from symbolic.notation import belief, c0, c1, f, gamma, intercept, j, m, r, sigma, slope
from symbolic.proof import Formula, Proof

_THEOREM_1 = "Theorem 1, and through it Itô's formula and optional stopping"
_OPERATOR = generator(f(belief)) - RATE_FROM_EXPONENT * f(belief)


def derive_verification(proof: Proof) -> None:
    operator = worked(derive_operator).results["ℋf"]
    proof.let(
        "By Itô's formula, the discounted f(δ) is a local martingale plus the integral of the discounted",
        "ℋf",
        operator,
    )
    proof.argue(
        "If ℋf ≤ 0, its mean can only fall. If also f ≥ G, no stopping time earns more than f(δ). Until f = G, the "
        "third inequality gives ℋf = 0, so stopping there loses nothing."
    )
    proof.find(
        "Where one stops, f is a payoff α + βδ. So the inequalities ask that it not be negative there.",
        "ℋ(α + βδ)",
        operator.subs(f(belief), intercept + slope * belief),
    )


def derive_bounds(proof: Proof) -> None:
    order_actions(proof)
    left, right = (a * (1 - belief) + b * belief for a, b in ((a_i, b_i), (a_j, b_j)))
    chord = proof.let(
        "V is convex, and equals G at both ends. So it lies below the chord",
        "U(δ)",
        left.subs(belief, 0) * (1 - belief) + right.subs(belief, 1) * belief,
    )
    proof.check("The chord lies above action i,", chord - left, ">", 0, name="U − ℛᵢ")
    proof.check("and above action j.", chord - right, ">", 0, name="U − ℛⱼ")
    (kink,) = sp.solve(left - right, belief)
    proof.find("The two payoffs cross at", "kink", kink)
    proof.check(
        "The slope of V rises from that of i to that of j.", derivative(right - left, belief), ">", 0, name="ℛⱼ′ − ℛᵢ′"
    )
    proof.argue("So V − G rises up to the kink, where G is action i, and falls after it.")


def _scale(proof: Proof) -> tuple[sp.Expr, sp.Expr]:
    first, second = SOLUTIONS
    scale = proof.let("Measure the belief by y = φ₁/φ₀.", "y", sp.powsimp(second / first))
    proof.check("It increases with δ.", derivative(scale, belief), ">", 0, name="y′")
    return first, scale


def derive_crossings(proof: Proof) -> None:
    first, scale = _scale(proof)
    proof.check(
        "Divided by φ₀, every solution is a line in y.",
        (c0 * first + c1 * SOLUTIONS[1]) / first,
        "=",
        c0 + c1 * scale,
        name="V/φ₀",
    )
    proof.argue(
        "So two different solutions cross at most once. A strictly convex one meets a payoff at most twice. Away from "
        "finitely many beliefs, then, the maximum over pairs is one pair's value nearby, and inherits its inequalities."
    )


def derive_majorant(proof: Proof) -> None:
    first, scale = _scale(proof)
    pace = derivative(scale, belief)
    bend = derivative(derivative(f(belief) / first, belief) / pace, belief) / pace
    wronskian = tidy(sp.powsimp(sp.expand_mul(scale.diff(belief) * first**2)))
    factor = 2 * first**3 / (sigma * wronskian * belief * (1 - belief)) ** 2
    proof.check("The second derivative of f/φ₀ in y is a multiple K of ℋf.", bend, "=", factor * _OPERATOR, name="K·ℋf")
    proof.let("Here", "K", factor)
    proof.check("It is positive.", factor, ">", 0, name="K")
    proof.argue(
        "So (15) says that V/φ₀ is the least concave function of y above max(G, 0)/φ₀. Each straight piece of it "
        "touches at most two actions, so it is that pair's value there. And no pair is worth more than all the actions."
    )


def derive_pairs(proof: Proof) -> None:
    proof.find(
        "A pair has no order, so the j-th of m actions makes a new pair with each of the j − 1 before it. Sum over j.",
        "pairs",
        sp.Sum(j - 1, (j, 1, m)).doit(),
    )
    proof.check(
        "One more action adds m pairs, as it should.",
        proof.results["pairs"].subs(m, m + 1) - proof.results["pairs"],
        "=",
        m,
        name="increase",
    )


def _bounds_conditions() -> list[Formula]:
    chord, kink = sp.Function("U"), named("kink")
    return [
        Formula(derivative(chord(belief), belief, 2), 0),
        Formula(chord(0), a_i),
        Formula(chord(1), b_j),
        Formula(a_i * (1 - kink) + b_i * kink, a_j * (1 - kink) + b_j * kink),
    ]


def _majorant_conditions() -> list[Formula]:
    pace = derivative(named("y"), belief)
    return [
        *THE_SOLUTIONS,
        Formula("y", PHI1 / PHI0),
        Formula("ℋf", _OPERATOR),
        Formula(derivative(derivative(f(belief) / PHI0, belief) / pace, belief) / pace, named("K") * named("ℋf")),
    ]


PAIRS = Claim(
    id="pair-count",
    paper="After Theorem 2, corrected",
    title="The number of pairs",
    statement="m actions make this many problems with two actions.",
    formulas=(Formula("pairs", m * (m - 1) / 2),),
    conditions=lambda: [
        Formula(sp.Subs(named("pairs"), m, 1), 0),
        Formula(sp.Subs(named("pairs"), m, m + 1), named("pairs") + m),
    ],
    derivation=derive_pairs,
)

CLAIMS = (
    Claim(
        id="verification",
        paper="Theorem 1",
        title="The inequalities identify the value",
        statement="A solution f of (15) is at least the value. If its control stops in finite mean time, it is the "
        "value.",
        formulas=(Formula("ℋ(α + βδ)", -r * (intercept + slope * belief)),),
        assumptions=("f is continuously differentiable, and twice so at all but finitely many beliefs.",),
        uses=("stopping-operator",),
        leans_on="Itô's formula and the optional stopping theorem",
        conditions=lambda: [
            Formula("ℋ(α + βδ)", generator(intercept + slope * belief) - r * (intercept + slope * belief))
        ],
        topics="quasi-variational inequalities, QVI, optimal stopping",
        derivation=derive_verification,
    ),
    Claim(
        id="value-bounds",
        paper="Proposition 6",
        title="Bounds on the value of two actions",
        statement="The value lies between G and the chord U, and exceeds G most at the kink.",
        formulas=(
            Formula("U(δ)", a_i * (1 - belief) + b_j * belief),
            Formula("kink", (a_i - a_j) / (a_i - a_j + b_j - b_i)),
        ),
        assumptions=(ORDERED_ACTIONS,),
        uses=("two-actions", "verification"),
        leans_on=_THEOREM_1,
        conditions=_bounds_conditions,
        derivation=derive_bounds,
    ),
    Claim(
        id="pairwise-inequalities",
        paper="Proposition 7",
        title="The maximum over pairs solves the inequalities",
        statement="The largest of the pairs' values satisfies (15) at all but finitely many beliefs. Two solutions "
        "cross at most once, since each is φ₀ times a line in y.",
        formulas=(Formula("y", (belief / (1 - belief)) ** (2 * gamma - 1)),),
        assumptions=("Each pair has its true value, with never stopping allowed.",),
        uses=("two-actions", "one-sided-regions", "verification"),
        leans_on=_THEOREM_1,
        conditions=lambda: [*THE_SOLUTIONS, Formula("y", PHI1 / PHI0), Formula(derivative(named("y"), belief), 0, ">")],
        derivation=derive_crossings,
    ),
    Claim(
        id="pairwise-maximum",
        paper="Theorem 2",
        title="Many actions as a maximum over pairs",
        statement="The largest of the pairs' values is continuously differentiable, and is the value. In the scale y, "
        "the second derivative of f/φ₀ is K·ℋf.",
        formulas=(
            Formula(
                "K", 2 * belief ** (1 - 3 * gamma) * (1 - belief) ** (3 * gamma - 2) / (sigma * (2 * gamma - 1)) ** 2
            ),
            Formula("K", 0, ">"),
        ),
        assumptions=("Each pair has its true value, with never stopping allowed.",),
        uses=("pairwise-inequalities",),
        leans_on=_THEOREM_1,
        conditions=_majorant_conditions,
        topics="concave majorant",
        derivation=derive_majorant,
    ),
    as_printed(
        PAIRS,
        Formula("pairs", m * (m - 1)),
        paper="After Theorem 2",
        statement="m actions make m(m − 1) problems with two actions.",
        kind=Kind.REMARK,
        summary="The count of pairs is that of ordered pairs.",
        why="That counts each pair twice. The paper's own Figure 4 has six pairs for four actions.",
        effect="Nothing. The growth is still quadratic.",
        point={m: 4},
    ),
    PAIRS,
)
