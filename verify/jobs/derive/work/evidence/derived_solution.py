"""A diffusion solution worked out from the derived formulas, in Arb at the current precision.

The formulas are the results of the derivations, not the paper's and not the solver's. Only the choice of which actions
end each interval comes from outside.
"""

from dataclasses import dataclass
from fractions import Fraction
from functools import cache

import sympy as sp
from flint import arb, ctx, fmpq

from numeric.errors import Undecided
from numeric.model.actions import Action
from numeric.model.distributions import Observation
from numeric.model.experiments import Experiment
from numeric.model.logit import DisplaySet, Logit
from symbolic import logit, notation
from symbolic.algebra.calculus import carry_out, derivative
from symbolic.claims.thresholds import a_i, a_j, b_i, b_j, gain, loss
from symbolic.finding import worked
from symbolic.ledger import CLAIMS
from verify.jobs.derive.work.evidence.balls import Value, Values, as_value, evaluate

_MOST_STEPS = 600

Payoffs = tuple[Value, Value]


def derived(claim: str, name: str, values: Values) -> Value:
    """The value of a result of the claim's derivation."""
    return evaluate(worked(CLAIMS[claim].derivation).results[name], values)


def experiment_volatility(experiment: Experiment, rate: Value) -> Value:
    if experiment.observation and not experiment.kernel:
        return _observation_volatility(experiment.observation, rate)
    rows = {notation.kernel: experiment.kernel, notation.alpha0: experiment.alpha0, notation.alpha1: experiment.alpha1}
    values = {name: [as_value(entry) for entry in row] for name, row in rows.items()}
    return derived("volatility", "σ²", {**values, notation.n: fmpq(len(experiment.kernel)), notation.rate: rate})


def _observation_volatility(observation: Observation, rate: Value) -> Value:
    from symbolic.claims.fisher import FAMILIES

    family, values = FAMILIES[observation.kind], {notation.rate: rate}
    for name, symbol in family.parameters.items():
        first, second = (as_value(Fraction(law.parameters[name])) for law in (observation.theta0, observation.theta1))
        values[symbol] = (first + second) / 2
        if symbol in family.changes:
            values[family.changes[symbol]] = second - first
    return derived(f"fisher-{observation.kind}", "σ²", values)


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
        claim = "running-cost" if _has_cost(self.parameters) else "ode-solution"
        values = {**self._at(belief), notation.c0: self.c0, notation.c1: self.c1}
        return derived("undiscounted-solution" if values[notation.r] == 0 else claim, "V", values)

    def exit_upper(self, belief: Value) -> Value:
        return derived("exit-time", "p(δ)", self._at(belief))

    def expected_time(self, belief: Value) -> Value:
        if self.lower is None or self.upper is None:
            return arb.pos_inf()
        return derived("exit-time", "T(δ)", self._at(belief))

    def _at(self, belief: Value) -> Values:
        low, high = self.beliefs
        return {**self.parameters, notation.belief: belief, notation.lower: low, notation.upper: high}


def derived_interval(parameters: Values, left: Action | None, right: Action | None, start: arb) -> DerivedInterval:
    """The interval between two actions, or between an action and an end. `start` is a guess at ln t.

    `parameters` has σ and r, γ if r > 0, and κ if there is a cost. The actions are as the problem states them.
    """
    if parameters[notation.r] == 0:
        if not (left and right):
            raise Undecided("at r = 0 an interval needs an action at each end")
        return _undiscounted(parameters, _payoffs(left, fmpq(0)), _payoffs(right, fmpq(0)), start)
    shift = derived("running-cost", "S", parameters) if _has_cost(parameters) else fmpq(0)
    if left and right:
        return _two_sided(parameters, _payoffs(left, shift), _payoffs(right, shift), start)
    if right:
        at_zero, at_one = _payoffs(right, shift)
        values = {**parameters, loss: -at_zero, gain: at_one}
        high, c1 = (arb(derived("one-sided-regions", name, values)) for name in ("z₀", "C¹"))
        return DerivedInterval(parameters, None, high, arb(0), c1)
    assert left
    at_zero, at_one = _payoffs(left, shift)
    values = {**parameters, loss: -at_one, gain: at_zero}
    low, c0 = (arb(derived("one-sided-regions", name, values)) for name in ("z₁", "C⁰"))
    return DerivedInterval(parameters, low, None, c0, arb(0))


def _has_cost(parameters: Values) -> bool:
    return bool(parameters.get(notation.kappa, 0) != 0)


def _payoffs(action: Action, shift: Value) -> Payoffs:
    return as_value(action.at_zero) + shift, as_value(action.at_one) + shift


def _two_sided(parameters: Values, left: Payoffs, right: Payoffs, start: arb) -> DerivedInterval:
    values = {**parameters, **dict(zip((a_i, b_i, a_j, b_j), (*left, *right), strict=True))}
    start = start if start > 0 else 1 / arb(values[notation.gamma])
    ratio = _rising_root("threshold-equation", values, start, turns_down=bool(left[0] * right[1] < 0)).exp()
    low = arb(derived("threshold-equation", "z", {**values, notation.odds_ratio: ratio}))
    return _touching("odds-constants", parameters, left, low, ratio)


def _undiscounted(parameters: Values, left: Payoffs, right: Payoffs, start: arb) -> DerivedInterval:
    from symbolic.claims.costs import fall, rise

    scale = derived("undiscounted-constants", "w", parameters)
    values = {fall: (left[0] - right[0]) / scale, rise: (right[1] - left[1]) / scale}
    ratio = _rising_root("undiscounted-root", values, start if start > 0 else arb(1), turns_down=False).exp()
    low = arb(derived("undiscounted-root", "z", {**values, notation.odds_ratio: ratio}))
    return _touching("undiscounted-constants", parameters, left, low, ratio)


def _touching(claim: str, parameters: Values, left: Payoffs, low: arb, ratio: arb) -> DerivedInterval:
    touch = {**parameters, notation.at_zero: left[0], notation.at_one: left[1], notation.odds: low}
    c0, c1 = (arb(derived(claim, name, touch)) for name in ("C⁰", "C¹"))
    return DerivedInterval(parameters, low, low * ratio, c0, c1)


@cache
def _equation_and_slope(claim: str) -> tuple[sp.Expr, sp.Expr]:
    equation = worked(CLAIMS[claim].derivation).results["F(t)"]
    return equation, notation.odds_ratio * carry_out(derivative(equation, notation.odds_ratio))


def _rising_root(claim: str, values: Values, start: arb, turns_down: bool) -> arb:
    """An enclosure of the ln t at which F rises through 0: Newton's method within a bracket, then a change of sign."""

    def at(point: arb) -> list[arb]:
        place = {**values, notation.odds_ratio: point.exp()}
        return [arb(evaluate(side, place)) for side in _equation_and_slope(claim)]

    point = start.mid()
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
