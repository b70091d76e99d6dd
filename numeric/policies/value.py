"""The value of a policy, with an estimate of its error.

That value is not convex and it jumps, so chords do not bound it. It is found on grids whose spacing halves from level
to level, and the last three tell the error. A grid blurs a jump over a few cells, at whose centre all levels agree on a
wrong value, so the error at a belief is judged by the greatest disagreement near it. The first experiments from a
belief can also be taken exactly, outcome by outcome, which resolves the largest jumps.

A distribution is cut into twice as many cells at each level. One step from it averages the jumps away, so after that
step the three levels are compared at the belief itself.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import count, islice

import numpy as np
from scipy.ndimage import maximum_filter1d

from numeric.arrays import ROUNDOFF, Floats
from numeric.discrete import STOP, Member
from numeric.errors import InputError
from numeric.policies.chain import MarkovChain, ValueFunction
from numeric.policies.grid import level_spacings, typical_step
from numeric.policies.policy import DecisionRule, Policy, branches, kinks_of, payoff_at, steps

_SAFETY = 4.0
_WINDOW = 17  # nodes of the finest level: two cells of the coarsest on either side
_LEAVES = 1 << 15
_FIRST_CELLS, _FIRST_STEP_CELLS = 8, 128  # at level 0
_MAX_ENTRIES = 2_000_000  # of one chain
_MAX_WORK = 1_500_000_000  # entries times the horizon


@dataclass(frozen=True, eq=False)
class Estimate:
    """A policy's value on three levels from `first` on, as it is after `depth` experiments that are taken exactly."""

    levels: tuple[ValueFunction, ...]
    depth: int = 0
    first: int = 0

    @property
    def policy(self) -> Policy:
        return self.levels[-1].policy

    def at(self, x: Floats) -> tuple[Floats, Floats]:
        """The value at these log-odds, and its estimated error."""
        member = self.policy.member
        values, errors = payoff_at(member.payoff, x), np.zeros(len(x))
        finite = np.flatnonzero(np.isfinite(x))
        # Certainty stays certainty: a rule that continues there only waits, to its horizon or for ever.
        if not self.policy.may_stop:
            waiting = np.isinf(x) & (self.policy.rule.choice(x) != STOP)
            if waiting.any():
                values[waiting] = self._waited(values[waiting], member.costs[self.policy.rule.choice(x[waiting])])
        smooth = self.depth and len(self.policy.pooled) == len(self.policy.rule.used) > 0
        for part in np.array_split(finite, len(finite) if self.depth and len(finite) else 1):
            values[part], errors[part] = self._averaged(x[part]) if smooth else self._after(x[part], self.depth)
        return values, errors + 64 * ROUNDOFF * member.payoff.scale

    def _waited(self, payoffs: Floats, costs: Floats) -> Floats:
        member, horizon = self.policy.member, np.inf if self.policy.horizon is None else self.policy.horizon
        if not member.leak:
            return payoffs - costs * horizon
        left = member.discount**horizon
        return np.asarray(payoffs * left - costs * (1 - left) / member.leak)

    @cached_property
    def _first_steps(self) -> list[Member]:
        return [self.policy.with_cells(_FIRST_STEP_CELLS << max(self.first + each, 0)).member for each in range(3)]

    def _averaged(self, x: Floats) -> tuple[Floats, Floats]:
        choices = self.policy.rule.choice(x)
        going = np.flatnonzero(choices != STOP)
        values = np.tile(payoff_at(self.policy.member.payoff, x), (3, 1))
        for row, member, level in zip(values, self._first_steps, self.levels, strict=True):
            ahead = branches(member, x[going], choices[going])
            later = np.bincount(ahead.source, ahead.chance * level.at(np.clip(ahead.x, -600, 600)), len(going))
            continuing = member.discount * later - member.costs[choices[going]]
            row[going] = np.maximum(continuing, row[going]) if self.policy.may_stop else continuing
        return values[-1], level_error(*values) + (self._skew + self.levels[-1].slack) * (choices != STOP)

    def _after(self, x: Floats, depth: int) -> tuple[Floats, Floats]:
        member, finest = self.policy.member, self.levels[-1]
        if depth == 0:
            errors = np.zeros(len(x))
            going, cell, _ = finest.grid.locate(x)
            errors[going] = self._node_errors[cell]
            return finest.at(x), errors
        choices = self.policy.rule.choice(x)
        going = np.flatnonzero(choices != STOP)
        ahead = branches(member, x[going], choices[going])
        continuing, error = (
            member.discount * np.bincount(ahead.source, ahead.chance * later, len(going))
            for later in self._after(np.clip(ahead.x, -600, 600), depth - 1)
        )
        continuing = continuing - member.costs[choices[going]]
        values, errors = payoff_at(member.payoff, x), np.zeros(len(x))
        if self.policy.may_stop:
            error = np.clip(continuing + error - values[going], 0, error)
            continuing = np.maximum(continuing, values[going])
        values[going], errors[going] = continuing, error
        return values, errors

    @cached_property
    def _node_errors(self) -> Floats:
        finest = self.levels[-1]
        x = finest.grid.x
        if not len(x):
            return x
        middles = (x + np.append(x[1:], x[-1])) / 2
        coarse, medium, fine = (level.at(middles) for level in self.levels)
        local = np.maximum(level_error(coarse, medium, fine), _SAFETY * finest.roughness())
        errors: Floats = maximum_filter1d(local, _WINDOW) + self._skew + finest.slack
        return errors

    @cached_property
    def _skew(self) -> float:
        """Levels whose cells are all wider than a step agree on the diffusion, and miss the skew of the step."""
        finest = self.levels[-1]
        sizes = ((typical_step(self.policy.member, each), spacing) for each, spacing in finest.grid.spacings.items())
        step = max((step for step, spacing in sizes if step < spacing), default=0.0)
        return step * float(np.abs(finest.continuing).max(initial=0))


def level_error(coarse: Floats, medium: Floats, fine: Floats) -> Floats:
    """The estimated error of a quantity on the finest of three levels, if it converges at least like the spacing."""
    error: Floats = _SAFETY * np.maximum(np.abs(fine - medium), np.abs(medium - coarse) / 2)
    return error


def estimates(policy: Policy, accuracy: float, *, depth: int = 0, first: int = 0) -> Iterator[Estimate]:
    """Ever finer estimates, from the levels `first` to `first` + 2 on, until the grid would be too large."""
    policy, function = narrowed(policy, accuracy)
    coarsest = policy.with_cells(_FIRST_CELLS).member
    levels: list[ValueFunction] = []
    for level in count(first):
        cells = _FIRST_CELLS << max(level, 0)
        chain = MarkovChain(policy.with_cells(cells), level_spacings(coarsest, policy.rule, level))
        if policy.horizon is None:
            function = chain.solve(accuracy, function)
        elif chain.entries * policy.horizon > _MAX_WORK and level == first:
            most = _MAX_WORK // chain.entries
            raise InputError(f"horizon: {policy.horizon:,} is past this policy's limit of {most:,} at this k")
        else:
            function = next(islice(chain.by_budget(), policy.horizon - depth, None))
        levels = [*levels[-2:], function]
        if len(levels) == 3:
            yield Estimate(tuple(levels), depth, level - 2)
            if not 0 < 2 * chain.entries <= min(_MAX_ENTRIES, _MAX_WORK / (policy.horizon or 1)):
                return


def values_by_grid(policy: Policy, x: Floats, accuracy: float, first: int) -> Floats:
    """The policy's value at the log-odds x, in one row for each of three levels from `first` on."""
    return np.array([level.at(x) for level in next(estimates(policy, accuracy, first=first)).levels])


def values_by_budget(policy: Policy, x: Floats, first: int) -> Floats:
    """The same, by level, by the number of experiments allowed, from 1 to the policy's horizon, and by belief."""
    chains = (MarkovChain(policy, level_spacings(policy.member, policy.rule, first + level)) for level in range(3))
    last = (policy.horizon or 0) + 1
    return np.array([[function.at(x) for function in islice(chain.by_budget(), 1, last)] for chain in chains])


def exact_depth(policy: Policy) -> int:
    """How many experiments can be taken outcome by outcome."""
    member, used = policy.member, policy.rule.used
    outcomes = np.count_nonzero(member.q0[used] + member.q1[used], axis=1).max(initial=2)
    depth = 1 if policy.pooled else int(np.log(_LEAVES + 1) / np.log(outcomes))
    return depth if policy.horizon is None else min(depth, policy.horizon)


def narrowed(policy: Policy, accuracy: float) -> tuple[Policy, ValueFunction | None]:
    """A policy that may stop, made to stop where coarse grids show that it will; and its value on the last of them.

    It can gain by continuing only within one step of a kink or of another belief where it does. The rare
    long steps of a distribution are left to the coarse grids.
    """
    if not policy.may_stop:
        return policy, None
    member, rule, function = policy.with_cells(4 * _FIRST_CELLS).member, policy.rule, None
    reach = float(np.abs(steps(member.q0[rule.used], member.q1[rule.used])).max(initial=0))
    if policy.pooled:
        reach = min(reach, 4 * max(typical_step(member, each) for each in rule.used), 1)
    kinks = [(kink, kink) for kink in kinks_of(member.payoff).tolist()]
    for spacing in 4.0 ** -np.arange(1, 12):
        unlimited = Policy(member, rule, may_stop=True)
        function = MarkovChain(unlimited, dict.fromkeys(rule.used.tolist(), spacing)).solve(accuracy, function)
        margin = reach + 2 * spacing
        rule = policy.rule.within((start - margin, end + margin) for start, end in function.worthwhile() + kinks)
        if spacing <= 4 * min(level_spacings(member, rule, 0).values(), default=np.inf):
            break
    return replace(policy, rule=rule), function


def rules_followed(estimate: Estimate) -> list[DecisionRule]:
    """The decision rule with its stopping written out: one for each experiment if it changes with time, else one."""
    policy, finest = estimate.policy, estimate.levels[-1]
    if policy.horizon == 0:
        return [DecisionRule.always(STOP)]
    if not policy.may_stop:
        return [policy.rule]
    if policy.horizon is None:
        return [policy.rule.within(finest.worthwhile())]
    budgets = islice(
        MarkovChain(policy, level_spacings(policy.member, policy.rule, 3)).by_budget(), 1, policy.horizon + 1
    )
    return [policy.rule.within(function.worthwhile()) for function in budgets][::-1]
