"""A Markov policy, as a step function of the log-odds x = ln(δ/(1−δ)), to which an outcome adds ln(q0/q1)."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Self

import numpy as np
from scipy.special import expit, logit

from numeric.arrays import Floats, Indices
from numeric.cells import cut
from numeric.discrete import STOP, Member, Payoff
from numeric.model.distributions import Observation
from numeric.model.problem import Problem

Span = tuple[float, float]

CELLS = 512  # of a distribution, in the member from which a policy's choices are made


@dataclass(frozen=True, eq=False)
class DecisionRule:
    """What to do at each belief: increasing `edges`, and one choice for each piece, an experiment's index or STOP."""

    edges: Floats
    choices: Indices

    @classmethod
    def always(cls, choice: int) -> Self:
        return cls(np.empty(0), np.array([choice], dtype=np.intp))

    def piece(self, x: Floats) -> Indices:
        return np.searchsorted(self.edges, x)

    def choice(self, x: Floats) -> Indices:
        return self.choices[self.piece(x)]

    def pieces(self) -> Iterator[tuple[float, float, int]]:
        ends = [-np.inf, *self.edges.tolist(), np.inf]
        return zip(ends[:-1], ends[1:], self.choices.tolist(), strict=True)

    @property
    def used(self) -> Indices:
        return np.unique(self.choices[self.choices != STOP])

    def cut(self, places: Floats) -> "DecisionRule":
        """The same choices, on pieces that also end at these places."""
        edges = np.union1d(self.edges, places[np.isfinite(places)])
        return DecisionRule(edges, self.choice(np.append(edges, np.inf)))

    def joined(self) -> "DecisionRule":
        """The same choices, on as few pieces as possible."""
        changes = np.diff(self.choices) != 0
        return DecisionRule(self.edges[changes], self.choices[np.append(changes, True)])

    def within(self, spans: Iterable[Span]) -> "DecisionRule":
        """These choices inside the spans, which may overlap, and STOP elsewhere."""
        starts, ends = np.sort(np.array(list(spans)).reshape(-1, 2), axis=0).T
        rule = self.cut(np.append(starts, ends))
        rights = np.append(rule.edges, np.inf)
        inside = np.searchsorted(starts, rights) > np.searchsorted(ends, rights)
        return DecisionRule(rule.edges, np.where(inside, rule.choices, STOP)).joined()


@dataclass(frozen=True, eq=False)
class Policy:
    """Follow the rule for at most `horizon` experiments. With `may_stop`, stop also wherever that is worth more.

    `observations` has the distribution of each experiment that the member holds only as cells.
    """

    member: Member
    rule: DecisionRule
    may_stop: bool = False
    horizon: int | None = None
    observations: Mapping[int, Observation] = field(default_factory=dict)

    @cached_property
    def pooled(self) -> list[int]:
        """The experiments in use whose outcomes are too many to take one by one."""
        used = (each for each in self.rule.used.tolist() if each in self.observations)
        return [each for each in used if not cut(self.observations[each], self.member.k, CELLS).exact]

    def with_cells(self, count: int) -> "Policy":
        """The same policy, with so many cells for each pooled experiment.

        The weaker cut loses half as much information as the stronger one adds, so they are mixed as by Simpson's rule.
        """
        if not self.pooled:
            return self
        member, tables = self.member, {}
        for each in self.rule.used.tolist():
            table = np.array([member.q0[each], member.q1[each]])
            if each in self.pooled:
                cells = cut(self.observations[each], member.k, count)
                table = np.hstack([cells.weaker * 2 / 3, cells.stronger / 3])
            tables[each] = table[:, table.any(axis=0)]
        q0, q1 = padded = np.zeros((2, len(member.names), max(table.shape[1] for table in tables.values())))
        for each, table in tables.items():
            padded[:, each, : table.shape[1]] = table
        return replace(self, member=replace(member, q0=q0, q1=q1, split=None))


def observations_of(problem: Problem, member: Member) -> dict[int, Observation]:
    """The distributions that this member of the problem holds as cells, by their place in it."""
    named = {each.name: each.observation for each in problem.experiments if each.observation and not each.kernel}
    return (
        {place: named[name] for place, name in enumerate(member.names) if name in named}
        if member.split is not None
        else {}
    )


@dataclass(frozen=True, eq=False)
class Branches:
    """The outcomes of one experiment at each of some log-odds: where each starts, its chance, and where it leads."""

    source: Indices
    chance: Floats
    x: Floats


def branches(member: Member, x: Floats, experiments: Indices) -> Branches:
    q0, q1 = member.q0[experiments], member.q1[experiments]
    possible = q0 + q1 > 0
    source = np.nonzero(possible)[0]
    q0, q1 = q0[possible], q1[possible]
    return Branches(source, expit(x)[source] * q0 + expit(-x)[source] * q1, x[source] + steps(q0, q1))


def steps(q0: Floats, q1: Floats) -> Floats:
    """ln(q0/q1): infinite for an outcome that reveals the truth, and 0 for one that cannot happen."""
    with np.errstate(divide="ignore", invalid="ignore"):
        return np.where(q0 == q1, 0.0, np.log(q0) - np.log(q1))


def payoff_at(payoff: Payoff, x: Floats) -> Floats:
    """The payoff for stopping, with 1 − δ kept accurate."""
    belief = expit(x)
    at_zero, at_one = payoff.lines(belief)
    paid: Floats = np.maximum(at_zero * expit(-x) + at_one * belief, payoff.never)
    return paid


def kinks_of(payoff: Payoff) -> Floats:
    kinks: Floats = logit(payoff.kinks)
    return kinks[np.isfinite(kinks)]
