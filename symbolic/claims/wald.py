"""Wald's formulas for a sequential test are Corollary 2, under one hypothesis.

The test accepts θ₁ once the likelihood ratio L of θ₁ to θ₀ reaches A > 1, and θ₀ once it falls to B < 1.
"""

import sympy as sp

from symbolic.algebra.calculus import derivative
from symbolic.claim import Claim
from symbolic.claims.belief import posterior
from symbolic.claims.exit_time import CHANCES, time_under
from symbolic.names import named
from symbolic.notation import between, lower, positive, sigma, upper
from symbolic.proof import Formula, Proof

_high, _low, _ratio, _far_high, _far_low = sp.symbols("A B L A₊ B₋", positive=True)
_tilt = sp.Symbol("h", real=True)
_ALPHA, _BETA, _DRIFT = map(named, "αβμ")
_chance, _time = sp.Function("P"), sp.Function("T")
_ENDS = {lower: posterior(1, _high), upper: posterior(1, _low)}
_NAMED_ENDS = {end: named(end.name) for end in _ENDS}
_EXITS = (
    *(Formula(str(end), value) for end, value in _ENDS.items()),
    *(Formula(name, chance.xreplace(_NAMED_ENDS)) for name, chance in zip(("p₀", "p₁"), CHANCES, strict=True)),
)
_TEST = "The test accepts θ₁ once the likelihood ratio of θ₁ to θ₀ reaches A > 1, and θ₀ once it falls to B < 1."


def _errors(high: sp.Expr, low: sp.Expr) -> tuple[Formula, Formula]:
    return Formula("α", (1 - low) / (high - low)), Formula("β", low * (high - 1) / (high - low))


_ERRORS = _errors(_high, _low)


def _set_bounds(proof: Proof) -> None:
    proof.assume({_high: 1 + positive(), _low: between(0, 1)})


def _exits(proof: Proof) -> None:
    texts = (
        "Start from any belief δ. By Lemma 1, the ratio reaches A when the belief falls to",
        "and B when it rises to",
        "Corollary 2, with Bayes' rule, gives the chance of leaving at δᵤ under θ₀,",
        "and under θ₁.",
    )
    for text, formula in zip(texts, _EXITS, strict=True):
        proof.let(text, str(formula.left), formula.right)


def derive_errors(proof: Proof) -> None:
    _set_bounds(proof)
    _exits(proof)
    proof.find("Under θ₀ the error is to leave at δₗ. The prior drops out.", "α", 1 - named("p₀"), _ERRORS[0].right)
    proof.find("Under θ₁ it is to leave at δᵤ.", "β", named("p₁"), _ERRORS[1].right)
    proof.check("Solve for the bounds. These are Wald's.", (1 - _BETA) / _ALPHA, "=", _high)
    proof.check("and", _BETA / (1 - _ALPHA), "=", _low)


_LENGTHS = (
    Formula("T₀", 2 * (_ALPHA * sp.log(1 / _high) + (1 - _ALPHA) * sp.log(1 / _low)) / sigma**2),
    Formula("T₁", 2 * ((1 - _BETA) * sp.log(_high) + _BETA * sp.log(_low)) / sigma**2),
)


def _exit_time(side: int) -> sp.Expr:
    return time_under(side, named(f"p{'₀₁'[side]}")).xreplace(_NAMED_ENDS)


def derive_lengths(proof: Proof) -> None:
    _set_bounds(proof)
    _exits(proof)
    proof.let("The error rates are", "α", 1 - named("p₀"))
    proof.let("and", "β", named("p₁"))
    proof.find(
        "The log-odds fall as ln L rises, so they change by ln(1/A) or by ln(1/B). Under θ₀ they drift "
        "up at the rate σ²/2, so the mean time is their mean change over that.",
        "T₀",
        _exit_time(0),
        _LENGTHS[0].right,
    )
    proof.find("Under θ₁ they drift down at that rate.", "T₁", _exit_time(1), _LENGTHS[1].right)
    proof.say(
        "Wald's approximations are these, with the mean change of ln L in one observation in place of σ²/2. They leave "
        "out the overshoot of a bound, which a diffusion does not have."
    )


_CHANCE = (_high**_tilt - _ratio**_tilt) / (_high**_tilt - _low**_tilt)
_TIME = (_chance(_ratio) * sp.log(_low) + (1 - _chance(_ratio)) * sp.log(_high) - sp.log(_ratio)) / _DRIFT
_THE_DRIFT = Formula("μ", -_tilt * sigma**2 / 2)
_LEVEL_CHANCE = sp.log(_high / _ratio) / sp.log(_high / _low)
_LEVEL_TIME = sp.log(_high / _ratio) * sp.log(_ratio / _low) / sigma**2


def _generator(function: sp.Expr, drift: sp.Expr) -> sp.Expr:
    """Of L, if ln L has this drift and the variance σ²."""
    slope = _ratio * derivative(function, _ratio)
    return drift * slope + sigma**2 * _ratio * derivative(slope, _ratio) / 2


def _exit_conditions(drift: sp.Expr) -> list[Formula]:
    return [
        Formula(_generator(_chance(_ratio), drift), 0),
        Formula(_chance(_low), 1),
        Formula(_chance(_high), 0),
        Formula(_generator(_time(_ratio), drift), -1),
        Formula(_time(_low), 0),
        Formula(_time(_high), 0),
    ]


_ANY_TRUTH = (
    "In the limit, ln L has the variance σ² whatever the truth, and a drift μ. The chance P of accepting θ₀ solves "
    "𝒢P = 0, and the mean time T solves 𝒢T = −1, as in Corollary 2, with 𝒢 the generator of L."
)


def derive_identities(proof: Proof) -> None:
    _set_bounds(proof)
    proof.say(_ANY_TRUTH)
    proof.let("Write the drift in terms of a number h, which is 1 under θ₀ and −1 under θ₁.", "μ", _THE_DRIFT.right)
    proof.check(
        "Lʰ keeps its mean. This is Wald's fundamental identity.", _generator(_ratio**_tilt, _DRIFT), "=", 0, name="𝒢Lʰ"
    )
    proof.let("So P is the line in Lʰ that is 1 at B and 0 at A.", "P(L)", _CHANCE)
    proof.check(
        "ln L gains μ in each unit of time. This is Wald's equation.",
        _generator(sp.log(_ratio), _DRIFT),
        "=",
        _DRIFT,
        name="𝒢 ln L",
    )
    proof.let("So T is the mean change of ln L, over μ.", "T(L)", _TIME)
    proof.check("From L = 1, with h = 1, this is 1 − α,", sp.Subs(_chance(1), _tilt, 1), "=", 1 - _ERRORS[0].right)
    proof.check("and with h = −1 it is β.", sp.Subs(_chance(1), _tilt, -1), "=", _ERRORS[1].right)


def derive_level(proof: Proof) -> None:
    _set_bounds(proof)
    log = sp.log(_ratio)
    proof.say(_ANY_TRUTH)
    proof.check("With μ = 0, ln L keeps its mean.", _generator(log, 0), "=", 0, name="𝒢 ln L")
    proof.let("So P is the line in ln L that is 1 at B and 0 at A.", "P(L)", _LEVEL_CHANCE)
    proof.check("Its square gains σ² in each unit of time.", _generator(log**2, 0), "=", sigma**2, name="𝒢(ln L)²")
    change = _chance(_ratio) * sp.log(_low) ** 2 + (1 - _chance(_ratio)) * sp.log(_high) ** 2 - log**2
    proof.find("So T is the mean change of that square, over σ².", "T(L)", change / sigma**2, _LEVEL_TIME)


def derive_overshoot(proof: Proof) -> None:
    _set_bounds(proof)
    proof.assume({_far_high: _high + sp.Dummy(nonnegative=True), _far_low: _low / (1 + sp.Dummy(nonnegative=True))})
    proof.argue(
        "A run of outcomes has under θ₁ its chance under θ₀ times its ratio L. Let A₊ be the mean of L under θ₀ over "
        "the runs that accept θ₁, and B₋ over those that accept θ₀. Summing over each kind gives 1 − β = α·A₊ and "
        "β = (1 − α)·B₋."
    )
    alpha, beta = _errors(_far_high, _far_low)
    proof.let("These are Wald's equations for the bounds, with A₊ and B₋ in their place. So", "α", alpha.right)
    proof.find("and", "β", (1 - _ALPHA) * _far_low, beta.right)
    proof.check("The overshoot makes A₊ ≥ A,", _ALPHA, "≤", (1 - _BETA) / _high)
    proof.check("and B₋ ≤ B.", _BETA, "≤", (1 - _ALPHA) * _low)


CLAIMS = (
    Claim(
        id="wald-errors",
        paper="Beyond Corollary 2",
        title="Wald's error rates and bounds",
        topics="SPRT, sequential probability ratio test, alpha, beta, approximation",
        statement="In the limit, the test accepts θ₁ under θ₀ with the chance α, and θ₀ under θ₁ with the chance β.",
        formulas=(*_ERRORS, Formula((1 - _BETA) / _ALPHA, _high), Formula(_BETA / (1 - _ALPHA), _low)),
        conditions=lambda: [*_EXITS, Formula("α", 1 - named("p₀")), Formula("β", named("p₁"))],
        assumptions=(_TEST,),
        uses=("exit-by-hypothesis",),
        derivation=derive_errors,
    ),
    Claim(
        id="wald-lengths",
        paper="Beyond Corollary 2",
        title="Wald's mean lengths",
        topics="SPRT, sequential probability ratio test, average sample number, ASN, expected time, approximation",
        statement="In the limit, with the error rates α and β, the test takes the mean time T₀ under θ₀ and T₁ under "
        "θ₁.",
        formulas=_LENGTHS,
        conditions=lambda: [*_EXITS, *_ERRORS, Formula("T₀", _exit_time(0)), Formula("T₁", _exit_time(1))],
        assumptions=(_TEST,),
        uses=("wald-errors",),
        derivation=derive_lengths,
    ),
    Claim(
        id="wald-identities",
        paper="Beyond Corollary 2",
        title="Wald's identities, under any truth",
        topics="SPRT, operating characteristic, OC, average sample number, ASN, fundamental identity, approximation",
        statement="Let ln L have the variance σ² and the drift μ = −hσ²/2. The equations for the chance P of "
        "accepting θ₀, and for the mean time T, from the ratio L, have these solutions.",
        formulas=(Formula("P(L)", _CHANCE), Formula("T(L)", _TIME)),
        conditions=lambda: [_THE_DRIFT, *_exit_conditions(_DRIFT)],
        assumptions=(_TEST,),
        nonzero=(_tilt, _high**_tilt - _low**_tilt),
        uses=("wald-errors",),
        derivation=derive_identities,
    ),
    Claim(
        id="wald-no-drift",
        paper="Beyond Corollary 2",
        title="Wald's formulas midway between the hypotheses",
        topics="SPRT, operating characteristic, OC, average sample number, ASN, approximation",
        statement="If ln L has no drift, the equations for the chance P of accepting θ₀, and for the mean time T, from "
        "the ratio L, have these solutions.",
        formulas=(Formula("P(L)", _LEVEL_CHANCE), Formula("T(L)", _LEVEL_TIME)),
        conditions=lambda: _exit_conditions(sp.S.Zero),
        assumptions=(_TEST,),
        nonzero=(sp.log(_high / _low),),
        derivation=derive_level,
    ),
    Claim(
        id="wald-overshoot",
        paper="Beyond Corollary 2",
        title="Wald's inequalities",
        topics="SPRT, overshoot, error rates, alpha, beta",
        statement="A real test overshoots, and ends with the mean ratio A₊ or B₋ under θ₀. Its error rates are the "
        "limit's with these for bounds, and meet Wald's inequalities.",
        formulas=(
            *_errors(_far_high, _far_low),
            Formula("α", (1 - _BETA) / _high, "≤"),
            Formula("β", (1 - _ALPHA) * _low, "≤"),
        ),
        conditions=lambda: [Formula(1 - _BETA, _ALPHA * _far_high), Formula(_BETA, (1 - _ALPHA) * _far_low)],
        assumptions=(_TEST, "It is sure to end, with A₊ ≥ A and B₋ ≤ B."),
        derivation=derive_overshoot,
    ),
)
