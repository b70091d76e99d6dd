"""A payoff that is negative at an end: one waits all the way to that end, and the region has just one threshold."""

import sympy as sp

from symbolic.claim import Claim, Erratum, Kind
from symbolic.claims.thresholds import constants, gain, loss, touches
from symbolic.claims.value_equation import C0, C1, SOLUTIONS, derive_exponent, generator
from symbolic.finding import worked
from symbolic.names import named
from symbolic.notation import belief, gamma, r, sigma
from symbolic.proof import Formula, Proof

_NEAR_ZERO, _NEAR_ONE = gamma * loss / ((gamma - 1) * gain), (gamma - 1) * gain / (gamma * loss)
_KEPT = loss / (gamma - 1) * _NEAR_ZERO**-gamma, gain / gamma * _NEAR_ONE ** (gamma - 1)


def derive_one_sided(proof: Proof) -> None:
    proof.say("φ₀ is unbounded near δ = 0, and φ₁ near δ = 1. So a region that reaches an end loses one constant.")
    for end, action, root, text in (
        (0, (-loss, gain), _NEAR_ZERO, "Take an action that pays −L at δ = 0 and W at δ = 1, and touch it at the odds"),
        (1, (gain, -loss), _NEAR_ONE, "For one that pays W at δ = 0 and −L at δ = 1, take"),
    ):
        threshold = proof.let(text, f"z{'₀₁'[end]}", root)
        pair = constants(*action, threshold)
        proof.check("That is where one constant vanishes.", pair[end], "=", 0, name=f"C{'⁰¹'[end]}")
        proof.find("The other is positive.", f"C{'¹⁰'[end]}", pair[1 - end], _KEPT[end])
        payoff = (action[0] + action[1] * threshold) / (1 + threshold)
        proof.check("The payoff is positive from the threshold on.", payoff, ">", 0, name="G")
    proof.argue(
        "In each case the curve is positive and convex, so it lies above 0 and above its tangent, the payoff. Where "
        "one stops, ℋG = −rG < 0. That is (15)."
    )


def _one_sided_conditions() -> list[Formula]:
    return [
        *touches(0, C1, -loss, gain, named("z₀")),
        *touches(C0, 0, gain, -loss, named("z₁")),
        Formula("C⁰", 0, ">"),
        Formula("C¹", 0, ">"),
    ]


def unit_case(proof: Proof, values: dict[sp.Symbol, int], end: int) -> tuple[sp.Expr, sp.Expr]:
    """The curve and the threshold of a one-sided region at the given end, for r = σ = 1."""
    exponent = proof.let("Take r = σ = 1.", "γ", worked(derive_exponent).results["γ"].subs({r: 1, sigma: 1}))
    found, point = worked(derive_one_sided).results, {gamma: exponent, **values}
    threshold = found[f"z{'₀₁'[end]}"].subs(point)
    curve = (found[f"C{'¹⁰'[end]}"] * SOLUTIONS[1 - end]).subs(point)
    return curve, threshold / (1 + threshold)


def derive_negative_payoff(proof: Proof) -> None:
    proof.say("Take the actions 1 − 4δ and −1. Each is the best on half of (0, 1).")
    curve, threshold = unit_case(proof, {loss: 3, gain: 1}, 1)
    floor = sp.S.NegativeOne
    proof.find(
        "Above its upper threshold the function (18) is G = −1. The inequalities (15) ask for ℋG ≤ 0, but",
        "ℋG",
        (generator(floor) - r * floor).subs(r, 1),
    )
    proof.let("In truth one never takes the loss, and waits at all beliefs above", "δₗ", threshold)
    proof.let("This gives", "V(1/2)", curve.subs(belief, sp.S.Half))
    shifted, _ = unit_case(proof, {loss: 2, gain: 2}, 1)
    proof.let(
        "Adding 1 to both payoffs, solving, and taking 1 off again gives instead",
        "shifted",
        shifted.subs(belief, sp.S.Half) - 1,
    )


CLAIMS = (
    Claim(
        id="one-sided-regions",
        paper="Beyond Proposition 5",
        title="Regions with one threshold",
        topics="negative payoff, never stopping, abandon",
        statement="Let never stopping pay 0. With one action that loses L at δ = 0 and wins W at δ = 1, the "
        "inequalities (15) hold if one waits at all odds below z₀, with V = C¹φ₁. In the mirror case one waits above "
        "z₁, with V = C⁰φ₀.",
        formulas=(
            Formula("z₀", _NEAR_ZERO),
            Formula("C¹", _KEPT[0]),
            Formula("z₁", _NEAR_ONE),
            Formula("C⁰", _KEPT[1]),
        ),
        conditions=_one_sided_conditions,
        uses=("odds-constants", "solution-convexity"),
        derivation=derive_one_sided,
    ),
    Claim(
        id="payoff-sign-as-printed",
        paper="Section 4.3.2",
        title="G ≥ 0 without loss of generality, as printed",
        statement="No generality is lost in taking G ≥ 0, so (18) solves the inequalities (15) for any two actions.",
        formulas=(Formula("ℋG", 0, "≤"),),
        uses=("one-sided-regions",),
        conditions=lambda: [
            Formula("r", 1),
            Formula("G", -1),
            Formula("ℋG", generator(named("G")) - named("r") * named("G")),
        ],
        derivation=derive_negative_payoff,
        erratum=Erratum(
            correction="one-sided-regions",
            case="the actions 1 − 4δ and −1, with r = 1 and δ near 1",
            misprint=False,
            kind=Kind.STATEMENT,
            summary="Assuming G ≥ 0 does lose generality.",
            why="This refutes only the words 'without loss of generality', with a payoff that the paper excludes. "
            "Payoffs are discounted, so adding a constant changes the problem. For G = max(1 − 4δ, −1) and r = σ = 1, "
            "one never takes the loss: V(1/2) = 1/24, where shifting the payoffs up by 1 and back gives −3/4. The pair "
            "6 − 30δ and 4 − 5δ of Figure 4 is such a case, with a further region that reaches δ = 1. Theorem 2's "
            "conclusion stands with the true values of the pairs.",
            effect="Nothing where G ≥ 0, as the paper assumes. Otherwise solve for max(G, 0).",
        ),
    ),
)
