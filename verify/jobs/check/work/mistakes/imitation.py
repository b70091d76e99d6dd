"""What a wrong solver is given, and what it returns."""

import math
import time
from collections.abc import Callable
from contextlib import AbstractContextManager, suppress
from dataclasses import dataclass, replace
from fractions import Fraction

import numpy as np

from numeric.arrays import Floats
from numeric.diffusion import evaluate, solve, thresholds_of
from numeric.discrete import Member, iterate, member
from numeric.errors import InputError, Undecided
from numeric.model.problem import Problem
from verify.jobs.check.work.decisions import best_payoff

DIGITS = 17
_MAX_PROBABILITIES = 500
_CELLS = 200
_ROUGH = 5e-3  # of the clue's error
SECONDS = 3  # for one discrete solution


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
    The results under study have the values `given` at the `beliefs`.
    """

    problem: Problem
    k: int | None = None
    horizon: int | None = None
    accuracy: float = 1e-6
    clue: Clue | None = None
    beliefs: Floats | None = None
    given: Floats | None = None
    deadline: float = math.inf  # on the processor's clock, so that a busy machine gives the same answer

    def within(self, seconds: float) -> "Setting":
        return replace(self, deadline=time.process_time() + seconds)

    def require_time(self) -> None:
        if time.process_time() > self.deadline:
            raise Undecided("the time for this search is up")

    def roughly(self) -> "Setting":
        """At an accuracy that is enough for a search, though not to confirm what it finds."""
        return replace(self, accuracy=max(self.accuracy, _ROUGH * abs(self.clue.error if self.clue else 0)))

    @property
    def has_small_members(self) -> bool:
        """Whether there is a discrete problem, and one that can be solved many times over."""
        problem = self.problem
        if problem.mnl:
            return problem.mnl.set_count * (problem.mnl.largest_display + 1) <= _MAX_PROBABILITIES
        return (
            0
            < sum(len(each.kernel) or min(each.outcomes or 100, 100) for each in problem.experiments)
            <= _MAX_PROBABILITIES
        )

    @property
    def has_quadrature(self) -> bool:
        """Whether a solver must approximate an expectation, which each does in a way of its own."""
        return self.k is not None and any(each.outcomes is None for each in self.problem.experiments)

    def member(self) -> Member:
        """With distributions cut so finely that the cut is as good as a careful solver's quadrature."""
        return member(self.problem, self.k or 1, _CELLS)


@dataclass(frozen=True)
class Imitation:
    """A wrong solution: how it was made, its value at any beliefs, and its thresholds between 0 and 1 if it has any."""

    detail: str
    value: Callable[[Floats], Floats]
    thresholds: tuple[float, ...] | None = None
    is_rare: bool = False  # a rare form is not named beside a common one that fits as well


def if_solvable() -> AbstractContextManager[None]:
    """A wrong solver may be asked for a problem that has no answer within the limits; it then explains nothing."""
    return suppress(InputError, Undecided, OverflowError)


def stopping_value(setting: Setting, beliefs: Floats) -> Floats:
    """The most that can be had without learning: G, or the worth of never stopping."""
    never = setting.problem.never_value(setting.k)
    return np.maximum(best_payoff(setting.problem, beliefs)[0], -np.inf if never is None else float(never))


def solved(detail: str, problem: Problem, setting: Setting) -> Imitation:
    """The right solution of another problem, in the same setting."""
    if setting.k is None:
        solution = solve(problem, digits=DIGITS)
        return Imitation(detail, lambda beliefs: evaluate(solution, beliefs).value, thresholds_of(solution))

    def value(beliefs: Floats) -> Floats:
        setting.require_time()
        at = beliefs.tolist() if len(beliefs) <= 20 else ()
        found = iterate(
            problem, k=setting.k or 1, horizon=setting.horizon, at=at, tol=setting.accuracy, max_seconds=SECONDS
        )
        lower, upper = found.bounds(beliefs)
        # Where the bounds stayed apart, nothing may be said to agree.
        return np.where(upper - lower <= 4 * setting.accuracy, (lower + upper) / 2, np.nan)

    return Imitation(detail, value)


def with_costs_times(problem: Problem, factor: Fraction) -> Problem:
    experiments = [
        each if each.cost is None else replace(each, cost=each.cost * factor) for each in problem.experiments
    ]
    return replace(problem, cost=problem.cost * factor, experiments=tuple(experiments))
