"""What a wrong solver is given, and what it returns."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from numeric.arrays import Floats
from numeric.diffusion import evaluate, solve, thresholds_of
from numeric.discrete import iterate
from numeric.model.problem import Problem

DIGITS = 17
SECONDS = 5  # for one discrete solution


@dataclass(frozen=True)
class Clue:
    """The most telling of the failing values: at `belief` it was `given`, which is `error` above the truth."""

    belief: float
    given: float
    error: float

    def miss(self, imitation: "Imitation") -> float:
        """0 where the imitation gives this value, and −1 where it gives the truth."""
        return float(imitation.value(np.array([self.belief]))[0] - self.given) / self.error


@dataclass(frozen=True)
class Setting:
    """The diffusion if `k` is None, else the discrete problem, to be solved to within `accuracy`.

    A mistake with a free parameter, such as a mesh, fits it to the `clue`. Without one it takes a typical value.
    """

    problem: Problem
    k: int | None = None
    horizon: int | None = None
    accuracy: float = 1e-6
    clue: Clue | None = None
    beliefs: Floats | None = None


@dataclass(frozen=True)
class Imitation:
    """A wrong solution: how it was made, its value at any beliefs, and its thresholds between 0 and 1 if it has any."""

    detail: str
    value: Callable[[Floats], Floats]
    thresholds: tuple[float, ...] | None = None
    is_rare: bool = False  # a rare form is not named beside a common one that fits as well


def solved(detail: str, problem: Problem, setting: Setting) -> Imitation:
    """The right solution of another problem, in the same setting."""
    if setting.k is None:
        solution = solve(problem, digits=DIGITS)
        return Imitation(detail, lambda beliefs: evaluate(solution, beliefs).value, thresholds_of(solution))

    def value(beliefs: Floats) -> Floats:
        at = beliefs.tolist() if len(beliefs) <= 20 else ()
        found = iterate(
            problem, k=setting.k or 1, horizon=setting.horizon, at=at, tol=setting.accuracy, max_seconds=SECONDS
        )
        lower, upper = found.bounds(beliefs)
        # Where the bounds stayed apart, nothing may be said to agree.
        return np.where(upper - lower <= 4 * setting.accuracy, (lower + upper) / 2, np.nan)

    return Imitation(detail, value)
