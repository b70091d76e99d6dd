"""What is proved about the discrete problem: two bounds on its value, tightened on demand, and some of its decisions.

To continue is optimal where the lower bound exceeds G, and to stop where one experiment followed by the upper bound is
worth less than G.
"""

from collections.abc import Sequence
from functools import partial

import numpy as np

from numeric.arrays import Floats
from numeric.discrete import iterate, member, posteriors, thresholds
from numeric.model.problem import Problem
from numeric.progress import Progress
from verify.jobs.check.work.decisions import Optimal

FIRST_GAP, LAST_GAP = 1e-4, 1e-14  # as shares of the size of the payoffs
_DECISION_GAPS = (1e-5, 1e-7, 1e-9)
_MAX_AIMED_BELIEFS = 300
_SECONDS = 60  # for one tightening
_ROUNDING = 1e-14


class DiscreteReference:
    """Every solution bounds the value everywhere, so the best of all those found so far is used."""

    def __init__(self, problem: Problem, k: int, horizon: int | None, progress: Progress | None) -> None:
        self.problem, self.horizon, self.member = problem, horizon, member(problem, k)
        self.scale = self.member.payoff.greatest or 1.0
        self._iterate = partial(iterate, problem, k=k, horizon=horizon, progress=progress)
        self._solutions = [self._iterate(tol=FIRST_GAP * self.scale, max_seconds=_SECONDS)]
        self.shortfall: str | None = None

    def bounds(self, beliefs: Floats) -> tuple[Floats, Floats]:
        if self.member.payoff.greatest <= 0:
            return np.zeros(len(beliefs)), np.zeros(len(beliefs))
        lower, upper = zip(*(solution.bounds(beliefs) for solution in self._solutions), strict=True)
        return np.max(lower, axis=0), np.min(upper, axis=0)

    def tighten(self, gap: float, at: Sequence[str] = (), seconds: float = _SECONDS) -> None:
        """Aim at these beliefs, or at all if there are none or many. `shortfall` tells if the solver could not."""
        aimed = at if len(at) <= _MAX_AIMED_BELIEFS else ()
        self._solutions.append(self._iterate(at=aimed, tol=max(gap, LAST_GAP * self.scale), max_seconds=seconds))
        at_the_floor = "float64 cannot bound it more closely" if gap <= LAST_GAP * self.scale else None
        self.shortfall = self._solutions[-1].undecided or at_the_floor

    def decisions(self, beliefs: Floats) -> Optimal:
        known = self._decisions(beliefs)
        for gap in _DECISION_GAPS:
            if self.shortfall or (known.continues | known.stops).all():
                break
            self.tighten(gap * self.scale)
            known = self._decisions(beliefs)
        return known

    def estimated_thresholds(self) -> Floats:
        return np.array(thresholds(self._solutions[-1].regions))

    def _decisions(self, beliefs: Floats) -> Optimal:
        payoff, margin = self.member.payoff(beliefs), _ROUNDING * self.member.payoff.scale
        going_on = np.zeros(len(beliefs))
        for q0, q1 in zip(self.member.q0, self.member.q1, strict=True):
            chance, after = posteriors(q0[:, None], q1[:, None], beliefs)
            upper = self.bounds(np.minimum(after, 1).ravel())[1].reshape(after.shape)
            going_on = np.maximum(going_on, self.member.discount * (chance * upper).sum(axis=0))
        nothing_to_gain = self.horizon == 0 or self.member.payoff.greatest <= 0
        stops = (going_on < payoff - margin) | (beliefs == 0) | (beliefs == 1) | nothing_to_gain
        return Optimal(self.bounds(beliefs)[0] > payoff + margin, stops)
