"""A diffusion solution worked out from the derived formulas, in Arb at the current precision.

The formulas are the results of the derivations, not the paper's and not the solver's. Only the choice of which actions
end each interval comes from outside.
"""

from dataclasses import dataclass
from functools import cache

import sympy as sp
from flint import arb, ctx, fmpq

from numeric.errors import Undecided
from numeric.model.actions import Action
from numeric.model.experiments import Experiment
from numeric.model.logit import DisplaySet, Logit
from symbolic import logit, notation
from symbolic.claims.exit_time import clock
from symbolic.claims.thresholds import a_i, a_j, b_i, b_j, gain, loss
from symbolic.finding import worked
from symbolic.ledger import CLAIMS
from verify.jobs.derive.work.evidence.balls import Value, Values, as_value, evaluate

_MOST_STEPS = 600


def derived(claim: str, name: str, values: Values) -> Value:
    """The value of a result of the claim's derivation."""
    return evaluate(worked(CLAIMS[claim].derivation).results[name], values)


def experiment_volatility(experiment: Experiment, rate: Value) -> Value:
    rows = {notation.kernel: experiment.kernel, notation.alpha0: experiment.alpha0, notation.alpha1: experiment.alpha1}
    values = {name: [as_value(entry) for entry in row] for name, row in rows.items()}
    return derived("volatility", "σ²", {**values, notation.n: fmpq(len(experiment.kernel)), notation.rate: rate})


def display_volatility(mnl: Logit, shown: DisplaySet, rate: Value) -> Value:
    """Attraction scores count as utilities ln v with μ = 1. The no-vote option has utility 0."""
    mu = as_value(mnl.mu) if mnl.mu else fmpq(1)
    if mnl.u0 and mnl.u1:
        scores = [arb(mu * as_value(mnl.u0[product])).exp() for product in shown]
        gaps = [as_value(mnl.u1[product]) - as_value(mnl.u0[product]) for product in shown]
    else:
        assert mnl.v0
        assert mnl.v1
        scores = [as_value(mnl.v0[product]) for product in shown]
        gaps = [arb(as_value(mnl.v1[product] / mnl.v0[product])).log() for product in shown]
    gaps = [fmpq(0), *gaps]
    values = {logit.score: [fmpq(1), *scores], logit.shift: gaps, logit.utility_gap: gaps}
    claim = "noisy-preferences" if mnl.regime == "noisy" else "indistinguishable-hypotheses"
    return derived(claim, "σ²", {**values, notation.m: fmpq(len(gaps)), notation.mu: mu, notation.rate: rate})


@dataclass(frozen=True)
class DerivedInterval:
    """The ends are odds; None stands for the belief 0 or 1."""

    parameters: Values
    lower: arb | None
    upper: arb | None
    c0: arb
    c1: arb

    @property
    def beliefs(self) -> tuple[arb, arb]:
        low = arb(0) if self.lower is None else 1 / (1 + 1 / self.lower)
        return low, arb(1) if self.upper is None else 1 / (1 + 1 / self.upper)

    def value(self, belief: Value) -> Value:
        return derived("ode-solution", "V", {**self._at(belief), notation.c0: self.c0, notation.c1: self.c1})

    def exit_upper(self, belief: Value) -> Value:
        return derived("exit-time", "p(δ)", self._at(belief))

    def expected_time(self, belief: Value) -> Value:
        if self.lower is None or self.upper is None:
            return arb.pos_inf()

        def potential(place: Value) -> Value:
            return derived("exit-time", "𝒯(δ)", self._at(place))

        return derived("exit-time", "T(δ)", {**self._at(belief), clock: potential})

    def _at(self, belief: Value) -> Values:
        low, high = self.beliefs
        return {**self.parameters, notation.belief: belief, notation.lower: low, notation.upper: high}


def derived_interval(parameters: Values, left: Action | None, right: Action | None, start: arb) -> DerivedInterval:
    """The interval between two actions, or between an action and an end. `start` is a guess at ln t."""
    if left and right:
        payoffs = {a_i: left.at_zero, b_i: left.at_one, a_j: right.at_zero, b_j: right.at_one}
        values = {**parameters, **{name: as_value(payoff) for name, payoff in payoffs.items()}}
        ratio = _rising_root(values, start, turns_down=left.at_zero * right.at_one < 0).exp()
        low = arb(derived("threshold-equation", "z", {**values, notation.odds_ratio: ratio}))
        touch = {**parameters, notation.at_zero: values[a_i], notation.at_one: values[b_i], notation.odds: low}
        c0, c1 = (arb(derived("odds-constants", name, touch)) for name in ("C⁰", "C¹"))
        return DerivedInterval(parameters, low, low * ratio, c0, c1)
    if right:
        values = {**parameters, loss: -as_value(right.at_zero), gain: as_value(right.at_one)}
        high, c1 = (arb(derived("one-sided-regions", name, values)) for name in ("z₀", "C¹"))
        return DerivedInterval(parameters, None, high, arb(0), c1)
    assert left
    values = {**parameters, loss: -as_value(left.at_one), gain: as_value(left.at_zero)}
    low, c0 = (arb(derived("one-sided-regions", name, values)) for name in ("z₁", "C⁰"))
    return DerivedInterval(parameters, low, None, c0, arb(0))


@cache
def _equation_and_slope() -> tuple[sp.Expr, sp.Expr]:
    equation = worked(CLAIMS["threshold-equation"].derivation).results["F(t)"]
    return equation, notation.odds_ratio * equation.diff(notation.odds_ratio)


def _rising_root(values: Values, start: arb, turns_down: bool) -> arb:
    """An enclosure of the ln t at which F rises through 0: Newton's method within a bracket, then a change of sign."""

    def at(point: arb) -> list[arb]:
        return [arb(evaluate(side, {**values, notation.odds_ratio: point.exp()})) for side in _equation_and_slope()]

    point = (start if start > 0 else 1 / arb(values[notation.gamma])).mid()
    low, high, last_step = arb(0), None, arb.pos_inf()
    for _ in range(_MOST_STEPS):
        height, slope = at(point)
        if height.contains(0):
            break
        if height > 0 or (turns_down and slope < 0):
            high = point
        else:
            low = point
        step = (height / slope).mid()
        if slope > 0 and low < point - step < (2 * point if high is None else high) and abs(step) < last_step / 2:
            point, last_step = (point - step).mid(), abs(step)
        else:
            point, last_step = (2 * point if high is None else (low + high) / 2).mid(), arb.pos_inf()
    radius = (64 * height.abs_upper() / abs(slope.mid()) + point * arb(2) ** (8 - ctx.prec)).upper()
    if not (radius < point and at(point - radius)[0] < 0 < at(point + radius)[0]):
        raise Undecided("no root of the derived threshold equation was enclosed")
    return arb(point, radius)
