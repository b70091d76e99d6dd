"""How far a result may be from the reference: atol + rtol·size, plus whatever rounding is allowed for."""

from dataclasses import dataclass

from numeric.errors import InputError
from numeric.model.actions import envelope
from numeric.model.problem import Problem
from numeric.model.rational import Written, brief, rational
from verify.files.results.characteristics import CHANCES
from verify.files.results.names import BY_HYPOTHESIS

DEFAULT_RTOL = 1e-6
DEFAULT_ATOL_SHARE = 1e-12
FEWEST_DIGITS = 3
VALUES = ("value", "payoff", "perfect_information")
PROBABILITIES = ("threshold", "exit_upper", *CHANCES, *(name for name in BY_HYPOTHESIS if name.startswith("exit")))
_WITH_ATOL = (*VALUES, *CHANCES, "derivative")
_FLOAT64_RTOL = 1e-15
_FLOAT_RANGE = 10**290


@dataclass(frozen=True)
class Tolerance:
    """`scale` is the size of the payoffs. `rounded` is false for a program's answers, which are taken as written."""

    scale: float
    given_rtol: float | None = None
    given_atol: float | None = None
    rounded: bool = True

    @classmethod
    def of(cls, problem: Problem, rtol: Written | None, atol: Written | None, *, rounded: bool = True) -> "Tolerance":
        return cls(_payoff_scale(problem), given_tolerance(rtol, "rtol"), given_tolerance(atol, "atol"), rounded)

    @property
    def rtol(self) -> float:
        return DEFAULT_RTOL if self.given_rtol is None else self.given_rtol

    def atol(self, field: str = "value") -> float:
        if field not in _WITH_ATOL:
            return 0.0
        return DEFAULT_ATOL_SHARE * self.scale if self.given_atol is None else self.given_atol

    def allows_rounding(self, field: str) -> bool:
        """A tolerance that the user gave stands as it is, for the fields that it applies to."""
        return self.rounded and self.given_rtol is None and (self.given_atol is None or field not in _WITH_ATOL)

    @property
    def allows_spacing(self) -> bool:
        """float64's spacing is allowed for, unless the user asks for more than float64 has."""
        return self.rtol >= _FLOAT64_RTOL

    @property
    def notes(self) -> tuple[str, ...]:
        if self.given_atol is None and self.rtol < DEFAULT_ATOL_SHARE:
            return ("For values, the default absolute tolerance outweighs this relative one; --atol 0 removes it.",)
        return ()


def _payoff_scale(problem: Problem) -> float:
    """The largest size of G, so that an action that is never taken cannot loosen the tolerance."""
    payoff = envelope(problem.actions)
    lines = [end for action in payoff.best for end in (action.at_zero, action.at_one)]
    if any(line and not 1 < abs(line) * _FLOAT_RANGE < _FLOAT_RANGE**2 for line in lines):
        raise InputError("actions: results are judged only for payoffs between 1e-290 and 1e290 in size")
    at_ends = (float(payoff.best[0].at_zero), float(payoff.best[-1].at_one))
    if problem.has_cost:  # a loss counts as much as a gain, and it is greatest at a kink
        at_kinks = (float(action.payoff(edge)) for action, edge in zip(payoff.best, payoff.edges, strict=False))
        return max(map(abs, (*at_ends, *at_kinks))) or float(max(problem.costs, default=problem.cost))
    return max(at_ends) if max(at_ends) > 0 else -min(at_ends)


def given_tolerance(tolerance: Written | None, name: str) -> float | None:
    if tolerance is None:
        return None
    number = rational(tolerance, name)
    if number < 0 or (number and not 1 <= number * _FLOAT_RANGE <= _FLOAT_RANGE**2):
        raise InputError(f"{name}: must be 0, or between 1e-290 and 1e290; got {brief(number)}")
    return float(number)
