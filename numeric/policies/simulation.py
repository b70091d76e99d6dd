"""A policy played out: draw the true hypothesis, draw outcomes under it, and average what the runs earn.

That is ρᴺ·G(δ) after N experiments, less their discounted costs. An observation is drawn from its distribution itself.
Nothing here uses a grid or cells, so it checks the value independently. A run need never stop; whenever the discount
has halved again below 1/16, half of the runs are dropped at random and the rest count double, which keeps the mean
unbiased.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from scipy.special import expit

from numeric.arrays import Floats, Indices
from numeric.cells import steps_of
from numeric.discrete import STOP, Member
from numeric.errors import InputError
from numeric.model.distributions import Observation
from numeric.model.rational import Written, count
from numeric.policies.grid import typical_step
from numeric.policies.policy import DecisionRule, payoff_at, steps

MAX_RUNS = 10_000_000
MAX_SIMULATED = 10**10  # experiments, in all runs together
_USUAL_RUNS, _FEWEST_RUNS = 20_000, 100
_QUICK = 4e7  # experiments that are simulated in a few seconds
_STEP_OVERHEAD = 2_000  # a step of all runs costs as much as this many experiments, however few the runs are
_LIGHTEST = 1 / 16
_BATCH_ENTRIES = 1 << 20  # runs times outcomes held at once
_STANDARD_ERRORS = 4.5
_UNSEEN = 12  # a payoff whose chance is above this many in all the runs is as good as certain to be seen


@dataclass(frozen=True)
class Simulation:
    """The mean discounted payoff. A true value lies within `allowance` of it, but for about one seed in 100,000."""

    mean: float
    standard_error: float
    allowance: float
    runs: int
    seed: int


def simulate(
    member: Member,
    rules: Sequence[DecisionRule],
    x: float,
    *,
    runs: int,
    seed: int,
    horizon: int | None = None,
    observations: Mapping[int, Observation] | None = None,
) -> Simulation:
    """Runs from the log-odds x. The i-th experiment follows the i-th rule, or the last one if there are fewer."""
    rng = np.random.default_rng(seed)
    draw = _Draw(member, observations or {}, rng)
    batches = np.array_split(np.arange(runs), math.ceil(runs * draw.cumulative.shape[2] / _BATCH_ENTRIES))
    paid = np.concatenate([_play(member, rules, np.full(len(batch), x), horizon, draw) for batch in batches])
    scale = member.payoff.scale or 1.0
    error = scale * float((paid / scale).std(ddof=1)) / math.sqrt(runs)
    # A sum of equal payoffs has no standard error, but it is rounded.
    allowance = _STANDARD_ERRORS * error + _UNSEEN * member.payoff.stake / runs + 1e-12 * abs(float(paid.mean()))
    return Simulation(float(paid.mean()), error, allowance, runs, seed)


class _Draw:
    """The step in log-odds of one experiment in each run."""

    def __init__(self, member: Member, observations: Mapping[int, Observation], rng: np.random.Generator) -> None:
        self.rng = rng
        self.distributions = {each: steps_of(observation, member.k) for each, observation in observations.items()}
        tables = np.array([member.q0, member.q1])
        tables[:, list(observations)] = np.eye(1, tables.shape[2])
        tables = tables[:, :, tables.any(axis=(0, 1))]
        self.moves, self.cumulative = steps(*tables), tables.cumsum(axis=2)
        self.cumulative /= self.cumulative[:, :, -1:]

    def __call__(self, truth: Indices, choice: Indices) -> Floats:
        outcome = np.count_nonzero(self.rng.random((len(truth), 1)) >= self.cumulative[truth, choice], axis=1)
        moved: Floats = self.moves[choice, outcome]
        for each, distribution in self.distributions.items():
            moved[choice == each] = distribution.draw(truth[choice == each], self.rng)
        return moved


def _play(member: Member, rules: Sequence[DecisionRule], x: Floats, horizon: int | None, draw: _Draw) -> Floats:
    truth = (draw.rng.random(len(x)) >= expit(x)).astype(np.intp)
    paid, alive = np.zeros(len(x)), np.arange(len(x))
    taken, weight, charges = 0, 1.0, member.costs.any()
    while len(alive):
        choice = rules[min(taken, len(rules) - 1)].choice(x) if taken != horizon else np.full(len(x), STOP)
        going = choice != STOP
        if not going.all():
            paid[alive[~going]] += weight * payoff_at(member.payoff, x[~going])
        if charges:
            paid[alive[going]] -= weight * member.costs[choice[going]]
        taken, weight = taken + 1, weight * member.discount
        if weight < _LIGHTEST:
            going &= draw.rng.random(len(x)) < weight / (2 * _LIGHTEST)
            weight = 2 * _LIGHTEST
        alive, truth = alive[going], truth[going]
        x = x[going] + draw(truth, choice[going])
    return paid


def typical_length(member: Member, rule: DecisionRule, horizon: int | None) -> float:
    """Roughly how many experiments a run takes, to judge the cost of a simulation."""
    spans = DecisionRule(rule.edges, np.minimum(rule.choices, 0)).joined().pieces()
    widest = max((end - start for start, end, choice in spans if choice != STOP), default=0.0)
    step = min((typical_step(member, experiment) for experiment in rule.used), default=1.0)
    crossing = (widest / step) ** 2 / 4 if step else math.inf
    return 1 + min(crossing, 4 / member.leak if member.leak else math.inf, horizon or math.inf)


def run_count(runs: Written | None, length: float, beliefs: int) -> int:
    """The runs asked for at each belief, checked; for None, as many as take a few seconds, which may be none."""
    if runs is None:
        return 1000 * max(0, int(min(_USUAL_RUNS, _QUICK / (length * beliefs) - _STEP_OVERHEAD) / 1000))
    asked = count(runs, "runs", least=0, most=MAX_RUNS)
    if 0 < asked < _FEWEST_RUNS:
        raise InputError(f"runs: give 0 for no simulation, or at least {_FEWEST_RUNS}; got {asked}")
    if asked and (asked + _STEP_OVERHEAD) * length * beliefs > MAX_SIMULATED:
        raise InputError(
            f"runs: {asked:,} of about {length:.0e} experiments each are past the limit of {MAX_SIMULATED:.0e} in all"
        )
    return asked


def checked_seed(seed: Written) -> int:
    return count(seed, "seed", least=0, most=2**64)
