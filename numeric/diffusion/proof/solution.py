"""The solution of the diffusion problem, as its users see it."""

from dataclasses import dataclass
from fractions import Fraction

from numeric.diffusion.proof.enclosure import ZERO, Enclosure
from numeric.display import Drawable, Result
from numeric.errors import Undecided
from numeric.model.problem import Problem
from numeric.model.wording import abridged, figure, listing


@dataclass(frozen=True, repr=False)
class Interval(Result):
    """One continues on (lower, upper), where `V = c0·(1−δ)^γ·δ^(1−γ) + c1·(1−δ)^(1−γ)·δ^γ − κ/r`.

    At r = 0, γ is 1 and the last term is `+ (2κ/σ²)·(2δ−1)·ln(δ/(1−δ))`. An end at 0 or 1 is never reached, and has no
    action.
    """

    lower: Enclosure
    upper: Enclosure
    c0: Enclosure
    c1: Enclosure
    lower_action: str | None
    upper_action: str | None

    def __repr__(self) -> str:
        lower, upper = (name and abridged(name) for name in (self.lower_action, self.upper_action))
        return f"Interval({self.lower.glance}, {self.upper.glance}, lower_action={lower!r}, upper_action={upper!r})"


@dataclass(frozen=True, repr=False)
class Point(Result):
    """The solution at one belief. `decision` is "continue", "never" or an action's name.

    `value` is a payoff, so a loss is negative. It is at least `payoff`, and at most `perfect_information`, the worth
    of learning the truth at once (Proposition 6). A derivative is None where it does not exist.

    `exit_upper` is the chance of leaving at the interval's upper end, and so of taking its upper action. The fields
    that end in `theta0` and `theta1` give the chance of each end, and the mean time, if that hypothesis is true.
    Counted from this belief, one reaches the upper end once the likelihood ratio of θ1 to θ0 falls to `low_ratio`, and
    the lower end once it rises to `high_ratio`. The chances and the ratios are None outside the intervals.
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
    exit_upper_theta0: Enclosure | None = None
    exit_lower_theta0: Enclosure | None = None
    expected_time_theta0: Enclosure | None = None
    exit_upper_theta1: Enclosure | None = None
    exit_lower_theta1: Enclosure | None = None
    expected_time_theta1: Enclosure | None = None
    low_ratio: Enclosure | None = None
    high_ratio: Enclosure | None = None

    def __repr__(self) -> str:
        return (
            f"Point(belief={figure(self.belief)}, value={self.value.glance}, decision={abridged(self.decision)!r}, "
            f"expected_time={self.expected_time.glance})"
        )


@dataclass(frozen=True, repr=False)
class Solution(Drawable):
    """The continuation `intervals`, and the `points` that were asked for, with every number proved to `digits` digits.

    `experiments` names the best in the limit, and `volatilities` gives each experiment's own σ². Where display sets are
    too many, `experiments` is cut, as `experiments_complete` tells, and `volatilities` has one. `cost_rate` is κ, the
    cost per unit of time.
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
    cost_rate: Enclosure = ZERO

    def __repr__(self) -> str:
        parts = [repr(abridged(self.problem.name))] if self.problem.name else []
        parts += [f"digits={self.digits}", f"sigma2={self.sigma2.glance}", f"gamma={self.gamma.glance}"]
        parts += [f"experiments=[{listing(self.experiments, lambda n: repr(abridged(n)), room=80)}]"] * bool(
            self.experiments
        )
        return f"Solution({', '.join(parts)}, intervals=[{listing(self.intervals)}], points=[{listing(self.points)}])"


class PartlySolved(Undecided):
    """`known` holds what was proved: the intervals only if `has_intervals`, and those points that were settled."""

    def __init__(self, reason: str, known: Solution, has_intervals: bool) -> None:
        super().__init__(reason, known, has_intervals)
        self.known, self.has_intervals = known, has_intervals

    def __str__(self) -> str:
        return str(self.args[0])
