"""A rule on its nodes, as a Markov chain: V = −cost + ρ·E[V(δ′)] where it continues, and the payoff where it stops.

A belief between two nodes moves at random to one of them, in a way that keeps its mean. That adds a share ε to the
variance of the step, and would inflate the value as a stronger experiment does. Without a horizon the step is therefore
made to last 1 + ε times as long, which cancels that error to leading order, however small the steps are.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from scipy import sparse
from scipy.special import expit

from numeric.arrays import Flags, Floats, runs
from numeric.discrete import LinearSystem, Member
from numeric.policies.grid import Grid
from numeric.policies.policy import Policy, Span, branches, kinks_of, payoff_at

_IMPROVEMENTS = 200


@dataclass(frozen=True, eq=False)
class ValueFunction:
    """What one more experiment is worth at each node. `slack` bounds the error of solving the chain's equations."""

    policy: Policy
    grid: Grid
    continuing: Floats
    slack: float = 0.0

    def at(self, x: Floats) -> Floats:
        """The policy's value at any log-odds."""
        values = payoff_at(self.policy.member.payoff, x)
        going, cell, weight = self.grid.locate(x)
        chord = self.continuing[cell] * (1 - weight) + self.continuing[cell + 1] * weight
        least = -np.inf if self.policy.member.costs.any() else 0
        values[going] = np.maximum(chord, values[going] if self.policy.may_stop else least)
        return values

    def roughness(self) -> Floats:
        """How far each node lies from the chord of its neighbours in the same piece: half the size of a jump."""
        x, starts, values = self.grid.x, self.grid.starts, self.continuing
        inner = np.setdiff1d(np.arange(len(x)), np.append(starts, starts - 1), assume_unique=True)
        weight = _distance(x[inner - 1], x[inner]) / _distance(x[inner - 1], x[inner + 1])
        roughness = np.zeros(len(x))
        roughness[inner] = np.abs(values[inner] - values[inner - 1] * (1 - weight) - values[inner + 1] * weight)
        return roughness

    def worthwhile(self) -> list[Span]:
        """The log-odds at which continuing beats stopping."""
        x, member = self.grid.x, self.policy.member
        stopped = payoff_at(member.payoff, x)
        gain, going = self.continuing - stopped, _continues(member, self.continuing, stopped)

        def crossing(right: int) -> float:
            share = np.clip(gain[right] / ((gain[right] - gain[right - 1]) or 1), 0, 1)
            return float(x[right] - (x[right] - x[right - 1]) * share)

        return [
            (crossing(first + left) if left else start, crossing(first + right) if first + right < last else end)
            for (start, end, _), (first, last) in zip(self.grid.rule.pieces(), pairwise(self.grid.starts), strict=True)
            for left, right in runs(going[first:last])
        ]


def _continues(member: Member, continuing: Floats, stopped: Floats) -> Flags:
    # Where stopping pays nothing, waiting for free cannot lose, even if its gain is too small for a float.
    going: Flags = (continuing > stopped) | ((stopped == 0) & (member.payoff.greatest > 0 and not member.costs.any()))
    return going


class MarkovChain:
    """The chain of a policy's rule, at the given spacing for each of its experiments."""

    def __init__(self, policy: Policy, spacings: dict[int, float]) -> None:
        member = policy.member
        kinks = kinks_of(member.payoff)
        self.policy = policy
        self.grid = Grid.of(policy.rule.cut(kinks if len(kinks) else np.zeros(1)), spacings)
        x, size = self.grid.x, len(self.grid.x)
        self._stopped = payoff_at(member.payoff, x)
        ahead = branches(member, x, self.grid.choices)
        going, cell, weight = self.grid.locate(ahead.x)
        source, chance = ahead.source[going], ahead.chance[going]
        longer = np.zeros(size)
        if policy.horizon is None:
            variance = np.bincount(ahead.source, ahead.chance * _distance(x[ahead.source], ahead.x) ** 2, size)
            widths = _distance(x[:-1], x[1:])[cell]
            added = np.bincount(source, chance * weight * (1 - weight) * widths**2, size)
            np.divide(added, variance, out=longer, where=variance > 0)
        discount = member.discount / (1 + member.leak * longer)
        cost = member.costs[self.grid.choices] * (1 + longer) / (1 + member.leak * longer)
        ending = np.ones(len(ahead.x), dtype=bool)
        ending[going] = False
        paid = ahead.chance[ending] * payoff_at(member.payoff, ahead.x[ending])
        self._paid = discount * np.bincount(ahead.source[ending], paid, size) - cost
        entries = (discount[source] * chance)[:, None] * np.column_stack([1 - weight, weight])
        rows = np.append(0, 2 * np.bincount(source, minlength=size).cumsum())
        self._moves = sparse.csr_array((entries.ravel(), (cell[:, None] + [0, 1]).ravel(), rows), shape=(size, size))

    @property
    def entries(self) -> int:
        """A measure of the chain's memory, and of the work in one step."""
        return max(int(self._moves.nnz), len(self.grid.x) * self.policy.member.q0.shape[1])

    def by_budget(self) -> Iterator[ValueFunction]:
        """The value with 0, 1, 2, … experiments left."""
        continuing = self._stopped
        while True:
            yield ValueFunction(self.policy, self.grid, continuing)
            values = np.maximum(continuing, self._stopped) if self.policy.may_stop else continuing
            continuing = self._paid + self._moves @ values

    def solve(self, accuracy: float, start: ValueFunction | None = None) -> ValueFunction:
        """The value without a horizon. The best stopping rule is found by policy iteration."""
        member, may_stop = self.policy.member, self.policy.may_stop
        values = self._stopped if start is None else start.at(self.grid.x)
        continuing = self._paid + self._moves @ values
        going = _continues(member, np.maximum(values, continuing), self._stopped) | (not may_stop)
        for _ in range(_IMPROVEMENTS):
            values = self._worth(going, values, accuracy / member.most_steps)
            continuing = self._paid + self._moves @ values
            wanted = np.maximum(continuing, self._stopped) if may_stop else continuing
            defect = float(np.abs(wanted - values).max(initial=0))
            better = _continues(member, continuing, self._stopped) | (not may_stop)
            if defect <= accuracy / member.most_steps or np.array_equal(better, going):
                break
            going = better
        return ValueFunction(self.policy, self.grid, continuing, defect * _most_steps(member, values))

    def _worth(self, going: Flags, start: Floats, residual: float) -> Floats:
        values = np.where(going, 0, self._stopped)
        if going.any():
            moves = self._moves if going.all() else self._moves[going][:, going]
            system = LinearSystem(sparse.eye_array(moves.shape[0], format="csr") - moves)
            values[going] = system.solve((self._paid + self._moves @ values)[going], start[going], residual=residual)
        return values


def _most_steps(member: Member, values: Floats) -> float:
    """A bound on the discounted mean number of experiments of a policy with these values."""
    spent, least = max(member.payoff.greatest, 0) - float(values.min(initial=0)), float(member.costs.min())
    return min(1 / member.leak if member.leak else np.inf, spent / least if least else np.inf)


def _distance(x: Floats, y: Floats) -> Floats:
    """|δ(x) − δ(y)|, accurate near 0 and 1."""
    low, high = np.minimum(x, y), np.maximum(x, y)
    distance: Floats = -expit(high) * expit(-low) * np.expm1(low - high)
    return distance
