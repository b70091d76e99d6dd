"""The Bellman residual of a file's values: what one more step of value iteration would add to them."""

from dataclasses import dataclass

import numpy as np

from numeric.arrays import Floats
from numeric.discrete import posteriors
from verify.jobs.check.work.mistakes.evidence import ROWS_OF_A_CURVE
from verify.jobs.check.work.mistakes.profile import Profile

_MOST_ROWS = 2_000
_TELLING = 3
_PROPORTIONAL = 0.5


@dataclass(frozen=True, eq=False)
class Residual:
    """That of the `given` values, and that of the `truth`, which comes of the straight lines between the beliefs."""

    beliefs: Floats
    given: Floats
    truth: Floats
    slope: Floats  # of the given values, and NaN where the file or the truth stops

    @classmethod
    def of(cls, profile: Profile) -> "Residual | None":
        setting = profile.setting
        is_stationary = setting.k is not None and setting.horizon is None
        if not is_stationary or not setting.has_small_members or len(profile.beliefs) < ROWS_OF_A_CURVE // 2:
            return None
        discrete = setting.member()
        rows = slice(None, None, 1 + len(profile.beliefs) // _MOST_ROWS)
        beliefs = profile.beliefs[rows]

        def residual(values: Floats) -> Floats:
            best = profile.stop[rows]
            for q0, q1, cost in zip(discrete.q0, discrete.q1, discrete.costs, strict=True):
                chance, after = posteriors(q0[:, None], q1[:, None], beliefs)
                best = np.maximum(best, discrete.discount * (chance * profile.at(after, values)).sum(axis=0) - cost)
            return best - values[rows]

        both_continue = profile.continues & (profile.given > profile.stop + profile.allowed)
        slope = np.where(both_continue, np.gradient(profile.given, profile.beliefs), np.nan)
        return cls(beliefs, residual(profile.given), residual(profile.truth), slope[rows])

    @property
    def drift(self) -> float | None:
        """A shift of every posterior would leave a residual in proportion to the slope: that shift, if it does."""
        rows = np.isfinite(self.slope)
        excess, slope = (self.given - self.truth)[rows], self.slope[rows]
        if len(slope) < ROWS_OF_A_CURVE:
            return None
        # Where the slope keeps to one sign, a constant would do as well, and that is what a wrong discount leaves.
        if np.linalg.norm(excess - excess.mean()) < _PROPORTIONAL * np.linalg.norm(excess):
            return None
        share = float(excess @ slope / (slope @ slope or 1))
        return -share if np.linalg.norm(excess - share * slope) < _PROPORTIONAL * np.linalg.norm(excess) else None

    @property
    def is_telling(self) -> bool:
        return bool(np.abs(self.given).max() > _TELLING * np.abs(self.truth).max())
