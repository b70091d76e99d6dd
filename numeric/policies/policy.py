"""A Markov policy, as a step function of the log-odds x = ln(δ/(1−δ)), to which an outcome adds ln(q0/q1)."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy.special import expit, logit

from numeric.arrays import Floats, Indices
from numeric.discrete import STOP, Member, Payoff

Span = tuple[float, float]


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
    """Follow the rule for at most `horizon` experiments. With `may_stop`, stop also wherever that is worth more."""

    member: Member
    rule: DecisionRule
    may_stop: bool = False
    horizon: int | None = None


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
    """max(G, 0), with 1 − δ kept accurate."""
    belief = expit(x)
    at_zero, at_one = payoff.lines(belief)
    paid: Floats = np.maximum(at_zero * expit(-x) + at_one * belief, 0.0)
    return paid


def kinks_of(payoff: Payoff) -> Floats:
    kinks: Floats = logit(payoff.kinks)
    return kinks[np.isfinite(kinks)]
