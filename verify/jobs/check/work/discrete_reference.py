"""What is proved about the discrete problem: bounds on its value and on the worth of each experiment.

To continue is optimal where the lower bound exceeds G, and to stop where one experiment followed by the upper bound is
worth less than G.
"""

import math
from collections.abc import Callable, Sequence
from functools import cached_property, partial
from typing import NamedTuple

import numpy as np

from numeric.arrays import Floats, Indices
from numeric.discrete import Member, iterate, member, posteriors, thresholds
from numeric.model.problem import Problem
from numeric.progress import Progress
from verify.jobs.check.work.findings import PASSED, UNDECIDED, States

FIRST_GAP, LAST_GAP = 1e-4, 1e-14  # as shares of the size of the payoffs
_DECISION_GAPS = (1e-5, 1e-6, 1e-7, 1e-9)
_MAX_AIMED_BELIEFS = 300
_SECONDS = 60  # for one tightening
_ROUNDING = 1e-14
_CELLS, _MOST_CELLS = 3, 4_000  # of a distribution: the first is times the root of 1/gap
_BATCH = 2_000_000  # outcomes times beliefs
Between = tuple[Floats, Floats]


class Step(NamedTuple):
    """Bounds on the worth of one more experiment: of the one asked about, of the best other one, and of the best."""

    own: Between
    others: Between
    best: Between
    leader: Indices


class DiscreteReference:
    """Every solution bounds the value everywhere, so the best of all those found so far is used."""

    def __init__(self, problem: Problem, k: int, horizon: int | None, progress: Progress | None) -> None:
        self.problem, self.horizon, self.member, self._progress = problem, horizon, member(problem, k), progress
        payoff = self.member.payoff
        self.scale = max(payoff.stake, 0) or 1.0
        self.margin = _ROUNDING * (payoff.scale + float(self.member.costs.max()))
        self._is_idle = payoff.greatest <= payoff.never  # no action ever pays
        self._iterate = partial(iterate, problem, k=k, horizon=horizon, progress=progress)
        self._solutions = [self._iterate(tol=FIRST_GAP * self.scale, max_seconds=_SECONDS)]
        self._gap, self._cut = FIRST_GAP, self._members(FIRST_GAP)
        self.shortfall: str | None = None

    def bounds(self, beliefs: Floats) -> Between:
        if self._is_idle:
            return np.full(len(beliefs), self.member.payoff.never), np.full(len(beliefs), self.member.payoff.never)
        lower, upper = zip(*(solution.bounds(beliefs) for solution in self._solutions), strict=True)
        return np.max(lower, axis=0), np.min(upper, axis=0)

    def tighten(self, gap: float, at: Sequence[str] = (), seconds: float = _SECONDS) -> None:
        """Aim at these beliefs, or at all if there are none or many. `shortfall` tells if the solver could not."""
        aimed = at if len(at) <= _MAX_AIMED_BELIEFS else ()
        self._solutions.append(self._iterate(at=aimed, tol=max(gap, LAST_GAP * self.scale), max_seconds=seconds))
        at_the_floor = "float64 cannot bound it more closely" if gap <= LAST_GAP * self.scale else None
        self.shortfall = self._solutions[-1].undecided or at_the_floor

    def settled(self, judged: Callable[[Indices], States], count: int) -> States:
        """The states of so many entries. Those that are open are judged again each time the bounds are tightened."""
        states = judged(np.arange(count))
        for gap in _DECISION_GAPS:
            rows = np.flatnonzero(states == UNDECIDED)
            if gap < self._gap and len(rows) and not self.shortfall:
                self._gap, self._cut = gap, self._members(gap)
                for reference in dict.fromkeys((self._later, self)):
                    reference.tighten(gap * self.scale)
                states[rows] = judged(rows)
        return states

    def decisions(self, beliefs: Floats) -> Indices:
        """1 where it is proved best to continue, −1 where to stop, and else 0."""
        signs = np.zeros(len(beliefs), dtype=np.intp)

        def judged(rows: Indices) -> States:
            at = beliefs[rows]
            payoff = self.member.payoff(at)
            stops = (self.one_step(at).best[1] < payoff) | (at == 0) | (at == 1) | self._is_idle
            signs[rows] = np.where(self.bounds(at)[0] > payoff + self.margin, 1, -stops.astype(np.intp))
            return np.where(signs[rows] == 0, UNDECIDED, PASSED)

        self.settled(judged, len(beliefs))
        return signs

    def one_step(self, beliefs: Floats, experiment: int | None = None) -> Step:
        """With no experiment named, `own` is the best of them, and there are no others."""
        own, others = np.full((2, 2, len(beliefs)), -np.inf)
        leader, most = np.zeros(len(beliefs), dtype=np.intp), own[0].copy()
        for index in range(len(self.member.names) if self.horizon != 0 and len(beliefs) else 0):
            worth = np.array([self._worth(index, beliefs, side) for side in (0, 1)])
            into = own if experiment in (None, index) else others
            np.maximum(into, worth, out=into)
            leader[worth[0] > most], most = index, np.maximum(most, worth[0])
        best = np.maximum(own, others)
        return Step((own[0], own[1]), (others[0], others[1]), (best[0], best[1]), leader)

    def estimated_thresholds(self) -> Floats:
        return np.array(thresholds(self._solutions[-1].regions))

    @cached_property
    def _later(self) -> "DiscreteReference":
        """The problem that is left after one experiment."""
        if not self.horizon:
            return self
        return DiscreteReference(self.problem, self.member.k, self.horizon - 1, self._progress)

    def _worth(self, experiment: int, beliefs: Floats, side: int) -> Floats:
        """The value is convex, so a weaker experiment (side 0) gives a lower bound, and a stronger one an upper."""
        cut = self._cut[side]
        q0, q1 = cut.q0[experiment][:, None], cut.q1[experiment][:, None]
        means = []
        for batch in np.array_split(beliefs, len(q0) * len(beliefs) // _BATCH + 1):
            chance, after = posteriors(q0, q1, batch)
            means.append((chance * self._later.bounds(np.minimum(after, 1).ravel())[side].reshape(after.shape)).sum(0))
        doubt = self.margin + 4 * cut.rounding * cut.payoff.scale
        worth: Floats = cut.discount * np.concatenate(means) - cut.costs[experiment] + (doubt if side else -doubt)
        return worth

    def _members(self, gap: float) -> tuple[Member, Member]:
        cells = min(math.ceil(_CELLS / math.sqrt(gap)), _MOST_CELLS)
        cut = member(self.problem, self.member.k, cells) if self.member.pooling else self.member
        return cut, cut.stronger
