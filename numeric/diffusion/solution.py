"""The solution of the diffusion problem, as its users see it."""

from dataclasses import dataclass
from fractions import Fraction

from numeric.diffusion.proof.enclosure import Enclosure
from numeric.display import html_table
from numeric.errors import Undecided
from numeric.model.problem import Problem
from numeric.model.rational import spell


@dataclass(frozen=True)
class Interval:
    """One continues on (lower, upper), where V = c0·(1−δ)^γ·δ^(1−γ) + c1·(1−δ)^(1−γ)·δ^γ.

    An end at 0 or 1 is never reached, and has no action.
    """

    lower: Enclosure
    upper: Enclosure
    c0: Enclosure
    c1: Enclosure
    lower_action: str | None
    upper_action: str | None


@dataclass(frozen=True)
class Point:
    """The solution at one belief. `decision` is "continue", "never" or an action's name.

    `exit_upper` is None outside the intervals, and a derivative is None where it does not exist. Proposition 6 bounds
    the value by max(payoff, 0) and by `perfect_information`, the worth of learning the truth at once.
    """

    belief: Fraction
    value: Enclosure
    payoff: Enclosure
    decision: str
    exit_upper: Enclosure | None
    expected_time: Enclosure
    derivative: Enclosure | None
    second_derivative: Enclosure | None
    perfect_information: Enclosure


@dataclass(frozen=True)
class Solution:
    """`experiments` names those that attain σ², and `volatilities` gives each experiment's own σ².

    Where display sets are too many, `experiments` is cut, as `experiments_complete` tells, and `volatilities` has one.
    """

    problem: Problem
    digits: int
    sigma2: Enclosure
    gamma: Enclosure
    experiments: tuple[str, ...]
    experiments_complete: bool
    volatilities: tuple[tuple[str, Enclosure], ...]
    intervals: tuple[Interval, ...]
    points: tuple[Point, ...]

    def _repr_html_(self) -> str:
        caption = f"{self.problem.name or 'Solution'}, proved to {self.digits:,} digits"
        intervals = ([i.lower, i.upper, i.c0, i.c1, i.lower_action, i.upper_action] for i in self.intervals)
        points = ([spell(p.belief), p.value, p.decision, p.exit_upper, p.expected_time] for p in self.points)
        return (
            html_table(
                caption, ["σ²", "γ", "best experiment"], [[self.sigma2, self.gamma, ", ".join(self.experiments)]]
            )
            + html_table("Continuation intervals", ["lower", "upper", "C⁰", "C¹", "at lower", "at upper"], intervals)
            + html_table("Beliefs", ["δ", "value", "decision", "chance of the upper end", "expected time"], points)
        )


class PartlySolved(Undecided):
    """`known` holds what was proved: the intervals only if `has_intervals`, and those points that were settled."""

    def __init__(self, reason: str, known: Solution, has_intervals: bool) -> None:
        super().__init__(reason, known, has_intervals)
        self.known, self.has_intervals = known, has_intervals

    def __str__(self) -> str:
        return str(self.args[0])
