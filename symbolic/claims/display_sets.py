"""Which products to show under noisy preferences: Proposition 10 and Lemma 4.

By (27) the best display set has the greatest variance of Δu, where the no-vote option 0 has Δu = 0. With the products
in increasing order of Δu, 𝓔[i, j] holds option 0, the first i products, and those from the j-th on.
"""

from collections.abc import Iterable, Sequence
from itertools import combinations

import sympy as sp

from symbolic.claim import Claim, Erratum, Kind
from symbolic.finding import worked
from symbolic.names import named
from symbolic.notation import m, positive
from symbolic.proof import Formula, Proof

_width = sp.Symbol("A", positive=True)
_old, _new, _mean, _squares, _variable = sp.symbols("Δuᵢ Δuⱼ M T X", real=True)
_BEFORE = _squares / m - _mean**2
_AFTER = (_squares - _old**2 + _new**2) / m - (_mean + (_new - _old) / m) ** 2
_NO_TIE, _TIED = (-2, sp.Rational(1, 10)), (0, 1, 1)
_quality, _theta0, _theta1 = sp.symbols("q θ₀ θ₁", real=True)
_price = sp.Symbol("p", positive=True)
_ANY_NUMBER = "There are n products; n is any positive integer."

Shown = tuple[int, ...]


def derive_variance_bound(proof: Proof) -> None:
    value, slack = _variable, sp.Symbol("S", nonnegative=True)
    proof.check(
        "X·(A − X) is never negative, so neither is its mean S. Now",
        value**2,
        "=",
        _width * value - value * (_width - value),
    )
    proof.argue("Take means, and let M be that of X.")
    variance = proof.let("The variance is", "Var", _width * _mean - slack - _mean**2)
    (middle,) = sp.solve(variance.diff(_mean), _mean)
    peak = proof.find(
        "It is greatest for S = 0 and M = A/2.", "greatest variance", variance.subs({_mean: middle, slack: 0})
    )
    proof.check(
        "Indeed, the shortfall is S plus a square.",
        peak - variance,
        "=",
        slack + (_mean - middle) ** 2,
        name="shortfall",
    )


def derive_exchange(proof: Proof) -> None:
    before = proof.let(
        "Let a best set have m options, whose Δu have the mean M and the sum of squares T.",
        "Var",
        _BEFORE,
    )
    gain = proof.find("Swap a product i in it for a product j outside. The variance gains", "gain", _AFTER - before)
    for side, text in ((1, "That is positive if M ≤ Δuᵢ < Δuⱼ,"), (-1, "and if Δuⱼ < Δuᵢ ≤ M.")):
        old = _mean + side * sp.Dummy(nonnegative=True)
        case = gain.subs({_new: old + side * positive(), _old: old, m: 1 + positive()}, simultaneous=True)
        proof.check(text, case, ">", 0, name="gain")
    proof.check("Swapping equal values changes nothing.", gain.subs(_new, _old), "=", 0, name="gain")
    proof.argue(
        "So up to such swaps, the products of a best set above its mean are the highest of all, and the others are the "
        "lowest. Either group may be empty; j = n + 1 is the case with no high ones."
    )


def _variance(values: Sequence[sp.Expr]) -> sp.Expr:
    mean = sp.Add(*values) / len(values)
    return sp.Add(*((value - mean) ** 2 for value in values)) / len(values)


def derive_single_product(proof: Proof) -> None:
    bound = worked(derive_variance_bound).results["greatest variance"]
    proof.argue("If all Δu have one sign, they and 0 lie in a range of width A, the largest |Δu|.")
    proof.let("By Lemma 4, no set beats", "bound", bound)
    pair = proof.find("That product alone with option 0 has", "Var", _variance([0, _width]))
    proof.check("So it is a best set.", pair, "=", bound, name="Var")


def derive_linear_utilities(proof: Proof) -> None:
    theta = sp.Symbol("Θ", real=True)
    utility = proof.let("A product of quality q and price p has the utility", "u", _quality - _price * theta)
    proof.find(
        "Subtract its value at θ₀ from that at θ₁.", "Δu", utility.subs(theta, _theta1) - utility.subs(theta, _theta0)
    )
    proof.argue("Positive prices give all Δu one sign, and the highest price gives the largest |Δu|.")


def _variances(gaps: Sequence[sp.Expr]) -> dict[Shown, sp.Expr]:
    products = range(1, len(gaps) + 1)
    sets = (shown for size in products for shown in combinations(products, size))
    return {shown: _variance([0, *(gaps[product - 1] for product in shown)]) for shown in sets}


def _name(shown: Shown) -> str:
    return f"{{0, {', '.join(map(str, shown))}}}"


def _all_sets(proof: Proof, gaps: Sequence[sp.Expr]) -> sp.Expr:
    """Work out the variance of every display set, and return the greatest."""
    proof.say(f"Take Δu = {tuple(gaps)}, and work out (27) for every display set.".replace("-", "−"))
    return max(proof.let(f"For {_name(shown)}:", "Var", variance) for shown, variance in _variances(gaps).items())


def _printed_sets(products: int) -> set[Shown]:
    ends = combinations(range(products + 1), 2)
    return {(*range(1, low + 1), *range(high, products + 1)) for low, high in ends}


def _shortfall(name: str, gaps: Sequence[sp.Expr], sets: Iterable[Shown]) -> list[Formula]:
    """That the best of these sets falls short of the best of all by the quantity named."""
    variances = _variances(gaps)
    best, own = (sp.Max(*map(variances.get, among), evaluate=False) for among in (variances, sets))
    return [Formula(named(name) + own, best)]


def derive_missing_set(proof: Proof) -> None:
    best, listed = _all_sets(proof, _NO_TIE), max(_variances(_NO_TIE)[shown] for shown in _printed_sets(2))
    proof.let("Every printed set holds the last product. The best of them has", "Var", listed)
    proof.let("That falls short of the best set by", "shortfall", best - listed)


def derive_tied_sets(proof: Proof) -> None:
    best = _all_sets(proof, _TIED)
    for shown, text in (((2,), "A set that is no 𝓔[i, j] ties with the best."), ((1, 2, 3), "So does the largest.")):
        proof.let(text, f"shortfall of {_name(shown)}", best - _variances(_TIED)[shown])


def _linear_conditions() -> list[Formula]:
    utility, dearer, gap = sp.Function("u"), sp.Symbol("d", positive=True), named("Δu")
    return [
        Formula("u(Θ)", _quality - _price * sp.Symbol("Θ", real=True)),
        Formula("Δu", utility(_theta1) - utility(_theta0)),
        Formula(sp.Subs(gap, _price, _price + dearer) * gap, gap**2, "≥"),
    ]


CLAIMS = (
    Claim(
        id="interval-sets-as-printed",
        paper="Proposition 10",
        title="The interval sets, as printed",
        statement="The best display set is 𝓔[i, j] for some 0 ≤ i < j ≤ n, so these sets fall short of the best by "
        "nothing.",
        formulas=(Formula("shortfall", 0),),
        conditions=lambda: _shortfall("shortfall", _NO_TIE, _printed_sets(2)),
        derivation=derive_missing_set,
        erratum=Erratum(
            correction="interval-sets",
            case="Δu = (−2, 1/10)",
            misprint=False,
            kind=Kind.STATEMENT,
            summary="The listed display sets can miss the best one.",
            amends="Proposition 10",
            why="With j ≤ n every set holds the product of highest Δu. For Δu = (−2, 1/10) the only best set is "
            "{0, 1}, with variance 1, and the best listed one has 421/450.",
            effect="It needs j ≤ n + 1, and so does the policy (33). The search stays quadratic.",
        ),
    ),
    Claim(
        id="interval-sets-ties-as-printed",
        paper="Proposition 10",
        title="Every best set is an interval set, as printed",
        statement="Any solution of (27) is one of the sets 𝓔[i, j], so every other set falls short of the best.",
        formulas=(Formula("shortfall of {0, 2}", 0, ">"),),
        conditions=lambda: _shortfall("shortfall of {0, 2}", _TIED, [(2,)]),
        derivation=derive_tied_sets,
        erratum=Erratum(
            correction="interval-sets",
            case="Δu = (0, 1, 1)",
            misprint=False,
            kind=Kind.REMARK,
            summary="With ties, not every best set is a listed one.",
            why="Products with equal Δu can be swapped. For Δu = (0, 1, 1) the set {0, 2} is a best one, and is "
            "no 𝓔[i, j].",
            effect="Nothing. Some best set is enough for the search.",
        ),
    ),
    Claim(
        id="interval-sets",
        paper="Proposition 10, corrected",
        title="The interval sets",
        statement="Some best display set is 𝓔[i, j] with 0 ≤ i < j ≤ n + 1. For in a set of m options with the "
        "mean Δu = M, swapping product i for j gains this variance, which is positive if the swap leads away from M.",
        formulas=(Formula("gain", 2 * (_new - _old) / m * (((m + 1) * _old + (m - 1) * _new) / (2 * m) - _mean)),),
        assumptions=(_ANY_NUMBER, "A display set has m ≥ 2 options."),
        uses=("noisy-preferences",),
        conditions=lambda: [
            Formula("before", _BEFORE),
            Formula("after", _AFTER),
            Formula("gain", named("after") - named("before")),
        ],
        topics="display set, assortment",
        derivation=derive_exchange,
    ),
    Claim(
        id="variance-bound",
        paper="Lemma 4",
        title="The variance of a bounded variable",
        statement="A random variable X between 0 and A has at most this variance.",
        formulas=(Formula("greatest variance", _width**2 / 4),),
        conditions=lambda: [
            Formula((_variable - _width / 2) ** 2 + _variable * (_width - _variable), named("greatest variance"))
        ],
        topics="Popoviciu",
        derivation=derive_variance_bound,
    ),
    Claim(
        id="single-product-as-printed",
        paper="Proposition 10",
        title="One product when all Δu share a sign, as printed",
        statement="If no Δu is negative, or none is positive, any solution of (27) shows a single product, so "
        "every larger set falls short of the best.",
        formulas=(Formula("shortfall of {0, 1, 2, 3}", 0, ">"),),
        conditions=lambda: _shortfall("shortfall of {0, 1, 2, 3}", _TIED, [(1, 2, 3)]),
        derivation=derive_tied_sets,
        erratum=Erratum(
            correction="single-product",
            case="Δu = (0, 1, 1)",
            misprint=False,
            kind=Kind.REMARK,
            summary="With ties, a best set can show more than one product.",
            why="A product with Δu = 0 is allowed, and can tie. For Δu = (0, 1, 1), all three are a best set too.",
            effect="Nothing. The single product is always among the best, as the proof shows.",
        ),
    ),
    Claim(
        id="single-product",
        paper="Proposition 10, corrected",
        title="One product when all Δu share a sign",
        statement="If all Δu have one sign, the product with the largest |Δu| = A, alone with option 0, is a best set.",
        formulas=(Formula("Var", _width**2 / 4),),
        assumptions=(_ANY_NUMBER,),
        uses=("variance-bound", "noisy-preferences"),
        conditions=lambda: [
            Formula("M", _width / 2),
            Formula("Var", (named("M") ** 2 + (_width - named("M")) ** 2) / 2),
        ],
        topics="display set, assortment",
        derivation=derive_single_product,
    ),
    Claim(
        id="linear-utilities",
        paper="Examples 4 and 5",
        title="Linear utilities",
        statement="If utilities are linear in Θ and prices are positive, it is best to show the dearest product alone.",
        formulas=(Formula("Δu", _price * (_theta0 - _theta1)),),
        uses=("single-product",),
        conditions=_linear_conditions,
        topics="price",
        derivation=derive_linear_utilities,
    ),
)
