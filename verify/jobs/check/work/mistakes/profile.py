"""A file's values and their errors as curves over the belief."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from numeric.arrays import Flags, Floats
from numeric.diffusion import solve, thresholds_of
from numeric.discrete import iterate, thresholds
from verify.jobs.check.work.findings import FAILED
from verify.jobs.check.work.mistakes.evidence import ROWS_OF_A_CURVE, Evidence, finite_errors
from verify.jobs.check.work.mistakes.imitation import DIGITS, SECONDS, Setting, if_solvable, solved, stopping_value

_BESIDE = 0.03  # of the distance between two thresholds
_ROUGH = 0.3


@dataclass(frozen=True, eq=False)
class Profile:
    """A row for each distinct belief, in order. `stop` is the worth of stopping there."""

    setting: Setting
    beliefs: Floats
    given: Floats
    error: Floats
    allowed: Floats
    failed: Flags
    stop: Floats

    @classmethod
    def of(cls, evidence: Evidence) -> "Profile | None":
        """None unless a finite value fails."""
        errors = finite_errors(evidence.judgement, "value")
        if errors is None or FAILED not in errors.states or not np.isfinite(errors.error).all():
            return None
        order = np.lexsort((-np.abs(errors.error), errors.beliefs))
        beliefs, first = np.unique(errors.beliefs[order], return_index=True)
        rows, setting = order[first], evidence.setting
        given, error, failed = errors.given[rows], errors.error[rows], errors.states[rows] == FAILED
        if setting.k is not None:
            # The judge's bounds are no closer than its verdict needed.
            with if_solvable():
                closer = given - solved("", setting.problem, setting.roughly()).value(beliefs)
                error = np.where(np.isnan(closer) | ~failed, error, closer)
        return cls(setting, beliefs, given, error, errors.allowed[rows], failed, stopping_value(setting, beliefs))

    @cached_property
    def truth(self) -> Floats:
        return self.given - self.error

    @cached_property
    def continues(self) -> Flags:
        return np.asarray(self.truth - self.stop > np.minimum(self.allowed, 1e-6 * np.abs(self.stop).max()))

    @cached_property
    def thresholds(self) -> Floats:
        """Where the true decision changes; for the discrete problem these are estimates."""
        problem, k, horizon = self.setting.problem, self.setting.k, self.setting.horizon
        if k is None:
            return np.array(thresholds_of(solve(problem, digits=DIGITS)))
        enough = 1e-4 * (np.abs(self.truth).max() or 1)
        return np.array(thresholds(iterate(problem, k=k, horizon=horizon, tol=enough, max_seconds=SECONDS).regions))

    @cached_property
    def at_threshold(self) -> Flags:
        if not len(self.thresholds):
            return np.zeros(len(self.beliefs), dtype=np.bool_)
        gaps = np.diff([0, *self.thresholds, 1])
        nearest = np.searchsorted((self.thresholds[1:] + self.thresholds[:-1]) / 2, self.beliefs)
        return np.asarray(
            np.abs(self.beliefs - self.thresholds[nearest]) <= _BESIDE * np.maximum(gaps[1:], gaps[:-1])[nearest]
        )

    def at(self, beliefs: Floats, curve: Floats) -> Floats:
        """Straight lines between the rows. Beyond the first and the last, stopping stands in for the curve."""
        inside = np.interp(beliefs, self.beliefs, curve, left=np.nan, right=np.nan)
        return np.where(np.isnan(inside), stopping_value(self.setting, beliefs.ravel()).reshape(beliefs.shape), inside)

    def sag(self, curve: Floats) -> Floats:
        """How far each inner row lies below the straight line between its neighbours."""
        steps = np.diff(self.beliefs)
        return (curve[:-2] * steps[1:] + curve[2:] * steps[:-1]) / (steps[1:] + steps[:-1]) - curve[1:-1]

    @cached_property
    def dents(self) -> Floats:
        """How far each inner row lies above that line, beyond the tolerance. A true value is convex."""
        leeway = self.allowed[1:-1] + np.maximum(self.allowed[:-2], self.allowed[2:])
        return np.maximum(-self.sag(self.given) - leeway, 0)

    @cached_property
    def below_payoff(self) -> Flags:
        return self.failed & (self.given < self.stop - self.allowed)

    @cached_property
    def is_jagged(self) -> bool:
        """Whether the error changes from one row to the next by a good share of its size, and dents the curve."""
        rows = self.failed[1:-1]
        if np.count_nonzero(rows) < ROWS_OF_A_CURVE or not self.dents.any():
            return False
        return bool(np.median(np.abs(self.sag(self.error)[rows])) > _ROUGH * np.median(np.abs(self.error[1:-1][rows])))

    @property
    def is_plausible(self) -> bool:
        """Whether some sound solver of a problem with these payoffs could have given the values."""
        is_end = (self.beliefs == 0) | (self.beliefs == 1)
        return not (self.dents.any() or self.below_payoff.any() or self.failed[is_end].any())
