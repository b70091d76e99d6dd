"""A policy by name: where it does what, its value, its loss against the optimum, and a simulation as a check."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import partial

import numpy as np
from scipy.special import expit

from numeric.arrays import Floats
from numeric.auto import iterate
from numeric.discrete import MAX_K, STOP, DiscreteSolution, Member, Region, member
from numeric.display import Drawable
from numeric.errors import InputError
from numeric.model import rational
from numeric.model.problem import Problem
from numeric.model.rational import Written
from numeric.model.wording import figure, listing
from numeric.policies.catalogue import STOPPING_RULES, Setting, experiments_of, require_one_of
from numeric.policies.policy import CELLS, DecisionRule, Policy, Span, kinks_of
from numeric.policies.simulation import Simulation, checked_seed, run_count, simulate, typical_length
from numeric.policies.value import Estimate, estimates, exact_depth, rules_followed
from numeric.progress import Progress

MAX_HORIZON = 100_000


@dataclass(frozen=True)
class PolicyPoint:
    """The policy is worth about `estimate` ± `error`. The optimum surely lies between its two bounds."""

    belief: Fraction
    estimate: float
    error: float
    optimal_lower: float
    optimal_upper: float
    simulation: Simulation | None

    @property
    def loss(self) -> float:
        """The optimum less the policy's value."""
        return (self.optimal_lower + self.optimal_upper) / 2 - self.estimate

    @property
    def loss_error(self) -> float:
        return (self.optimal_upper - self.optimal_lower) / 2 + self.error

    @property
    def agrees(self) -> bool | None:
        """Whether the simulation bears the estimate out; None without one."""
        if self.simulation is None:
            return None
        return abs(self.simulation.mean - self.estimate) <= self.simulation.allowance + self.error


@dataclass(frozen=True, eq=False, repr=False)
class PolicyValue(Drawable):
    """A policy and its worth. `sigma2` is the volatility behind its stopping region, if a diffusion gave that.

    `design` holds q0 and q1 of the two-point design. `undecided` tells why, if an error exceeds `tol`.
    """

    policy: str
    stopping: str
    k: int
    horizon: int | None
    tol: float
    sigma2: float | None
    design: tuple[tuple[float, ...], tuple[float, ...]] | None
    regions: tuple[Region, ...]
    points: tuple[PolicyPoint, ...]
    undecided: str | None
    optimum: DiscreteSolution
    _estimate: Estimate

    def values(self, beliefs: Iterable[Written]) -> tuple[Floats, Floats]:
        """Arrays of estimates and of their errors at any beliefs, where `tol` need not be met."""
        return self._estimate.at(np.array([_log_odds(belief) for belief in rational.beliefs(beliefs, "beliefs")]))

    def __repr__(self) -> str:
        def shown(point: PolicyPoint) -> str:
            return f"{figure(point.belief)}: {point.estimate:.9g} ± {point.error:.1e} (loss {point.loss:.3g})"

        parts = [f"policy={self.policy!r}, stopping={self.stopping!r}, k={self.k}"]
        parts += [] if self.horizon is None else [f"horizon={self.horizon}"]
        parts += [f"estimates={{{listing(self.points, shown)}}}"]
        parts += [f"undecided={self.undecided!r}"] if self.undecided else []
        return f"PolicyValue({', '.join(parts)})"


def evaluate_policy(
    problem: Problem,
    policy: str,
    *,
    k: Written = 1,
    at: Iterable[Written] = (),
    tol: Written | None = None,
    stopping: str = "diffusion",
    horizon: Written | None = None,
    experiment: str | None = None,
    ratios: tuple[Written, Written] | None = None,
    runs: Written | None = None,
    seed: Written = 0,
    progress: Progress | None = None,
) -> PolicyValue:
    """The value of a named policy in the k-th member, refined until its estimated error is at most `tol`.

    `at` are the beliefs: by default the prior, or else one inside each of the diffusion's continuation intervals. `tol`
    has the default of `iterate`. `stopping` names the stopping rule, and `horizon` is a budget of experiments.
    `experiment` goes with the policy "fixed", and `ratios` with "two-point". `runs` is the size of the simulation at
    each belief: 0 for none, and by default as many, up to 20,000, as take a few seconds.
    """
    tell = progress or (lambda _step: None)
    require_one_of(stopping, STOPPING_RULES, "stopping")
    if stopping == "horizon" and horizon is None:
        raise InputError("stopping: 'horizon' runs exactly so many experiments, and needs a horizon")
    budget = None if horizon is None else rational.count(horizon, "horizon", least=0, most=MAX_HORIZON)
    seed = checked_seed(seed)
    run_count(runs, 1, 1)  # a bad number is refused before the work, not after it
    if rational.count(k, "k") > MAX_K:
        raise InputError(f"k: is past the limit of {MAX_K:,} for any policy but the optimal one")
    tell("Finding the policy")
    setting, experiments = experiments_of(Setting(problem, member(problem, k, cells=CELLS)), policy, experiment, ratios)
    followed = setting.policy(experiments, stopping, budget)
    beliefs = rational.beliefs(at) or _default_beliefs(setting)
    x = np.array([_log_odds(belief) for belief in beliefs])
    optimum = iterate(problem, k=k, at=beliefs, tol=tol, horizon=budget, progress=progress)
    estimate, values, errors = _refined(followed, x, optimum.tol, tell)
    rules, chosen = rules_followed(estimate), setting.member
    size = run_count(runs, typical_length(chosen, rules[0], budget), len(beliefs))
    play = partial(simulate, chosen, rules, seed=seed, horizon=budget, observations=followed.observations)
    points, leader = [], setting.stops_by(experiments, stopping)
    for best, start, value, error in zip(optimum.points, x, values.tolist(), errors.tolist(), strict=True):
        tell(f"Simulating from the belief {rational.brief(best.belief)}")
        simulation = play(start, runs=size) if size else None
        points.append(PolicyPoint(best.belief, value, error, best.lower, best.upper, simulation))
    return PolicyValue(
        policy=policy,
        stopping=stopping,
        k=chosen.k,
        horizon=budget,
        tol=optimum.tol,
        sigma2=None if leader is None else float(setting.sigma2[leader]),
        design=(tuple(chosen.q0[0].tolist()), tuple(chosen.q1[0].tolist())) if policy == "two-point" else None,
        regions=regions_of(chosen, rules[0]),
        points=tuple(points),
        undecided=_shortfall(errors.tolist(), optimum.tol, optimum.undecided),
        optimum=optimum,
        _estimate=estimate,
    )


def regions_of(chosen: Member, rule: DecisionRule) -> tuple[Region, ...]:
    """A decision rule as intervals of the belief."""
    kinks, payoff = kinks_of(chosen.payoff), chosen.payoff
    found = []
    for start, end, choice in rule.cut(kinks[rule.choice(kinks) == STOP]).pieces():
        low, high = float(expit(start)), float(expit(end))
        if choice != STOP:
            found.append(Region(low, high, experiment=chosen.names[choice]))
        elif low < high:
            found.append(Region(low, high, action=payoff.names[int(payoff.piece(np.array((low + high) / 2)))]))
    return tuple(found)


def _refined(policy: Policy, x: Floats, tol: float, tell: Progress) -> tuple[Estimate, Floats, Floats]:
    for estimate in estimates(policy, tol / 100, depth=exact_depth(policy)):
        values, errors = estimate.at(x)
        tell(f"The policy's value: error about {errors.max():.1e} on {len(estimate.levels[-1].grid.x):,} nodes")
        if errors.max() <= tol:
            break
    return estimate, values, errors


def _shortfall(errors: Sequence[float], tol: float, of_optimum: str | None) -> str | None:
    if max(errors) > tol:
        return (
            f"the estimated error of the policy's value is still {max(errors):.1e} on the finest grid allowed, where "
            f"the tolerance is {tol:g}; the estimates stand, and a larger tolerance accepts them"
        )
    return of_optimum and f"for the optimum, {of_optimum}"


def _default_beliefs(setting: Setting) -> tuple[Fraction, ...]:
    problem = setting.problem
    has_limit = problem.equal_costs or not problem.r
    inside = tuple(map(_inside, setting.spans)) if problem.prior is None and has_limit else ()
    return inside or (problem.default_belief,)


def _inside(span: Span) -> Fraction:
    """A short decimal in the middle half of an interval."""
    low, high = (Fraction(float(expit(end))) for end in span)
    middle = (low + high) / 2
    rounded = (round(middle, digits) for digits in range(1, 20))
    return next((near for near in rounded if abs(near - middle) <= (high - low) / 4), middle)


def _log_odds(belief: Fraction) -> float:
    if belief in (0, 1):
        return math.inf if belief else -math.inf
    odds = belief / (1 - belief)
    return math.log(odds) if 1e-300 < odds < 1e300 else math.copysign(700, 1 if odds > 1 else -1)
