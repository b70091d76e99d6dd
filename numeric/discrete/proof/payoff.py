"""The payoff G for stopping, in float64. Its pieces are found exactly, and only then rounded."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Self

import numpy as np

from numeric.arrays import Floats, Indices
from numeric.errors import InputError
from numeric.model.actions import Action, envelope
from numeric.model.problem import NEVER

_LARGEST = 10**150


@dataclass(frozen=True, eq=False)
class Payoff:
    """The actions that are best somewhere, from left to right. `never` is the worth of not stopping, and may be one."""

    names: tuple[str, ...]
    at_zero: Floats
    at_one: Floats
    kinks: Floats
    never: float  # 0 without a cost, and −∞ without a discount

    @classmethod
    def of(cls, actions: Sequence[Action], never: Fraction | None = Fraction(0)) -> Self:
        hull = envelope(actions if never is None else [*actions, Action(never, 0, NEVER)])
        for action in hull.best:
            if max(abs(action.at_zero), abs(action.at_one)) > _LARGEST:
                raise InputError(f"actions: {action.name!r} pays beyond ±1e150, the limit of the discrete solver")
        return cls(
            tuple(action.name for action in hull.best),
            np.array([float(action.at_zero) for action in hull.best]),
            np.array([float(action.at_one) for action in hull.best]),
            np.array([float(edge) for edge in hull.edges[1:-1]]),
            -math.inf if never is None or never < -_LARGEST else float(never),
        )

    def __call__(self, beliefs: Floats) -> Floats:
        at_zero, at_one = self.lines(beliefs)
        payoff: Floats = at_zero * (1 - beliefs) + at_one * beliefs
        return payoff

    def with_hindsight(self, beliefs: Floats) -> Floats:
        """What one would get if the truth were told before acting."""
        return float(self.at_zero[0]) * (1 - beliefs) + float(self.at_one[-1]) * beliefs

    def piece(self, beliefs: Floats) -> Indices:
        """The index of the best action at each belief; at a kink, the left one."""
        return np.searchsorted(self.kinks, beliefs)

    def lines(self, beliefs: Floats) -> Floats:
        """What the best action at each belief pays at belief 0 (row 0) and at belief 1 (row 1)."""
        piece = self.piece(beliefs)
        return np.array([self.at_zero[piece], self.at_one[piece]])

    @cached_property
    def scale(self) -> float:
        """The largest payoff or loss."""
        return float(np.abs([self.at_zero, self.at_one]).max())

    @property
    def greatest(self) -> float:
        return float(max(self.at_zero[0], self.at_one[-1]))

    @cached_property
    def stake(self) -> float:
        """The most that deciding well can gain: the greatest payoff, less the least if there is a cost."""
        return self.greatest - float(self(np.append([0.0, 1.0], self.kinks)).min() if self.never else 0)
