"""What `converge` returns. Every value here is a payoff, so a loss is negative."""

from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction

from numeric.diffusion import Enclosure, Interval, Solution
from numeric.discrete import Region
from numeric.display import Drawable
from numeric.model.problem import Problem
from numeric.model.wording import figure, listing
from verify.jobs.converge.work.extrapolation import Extrapolation
from verify.verdict import Verdict

PROOF, EVIDENCE = "proof", "evidence"


@dataclass(frozen=True)
class Step:
    """Bounds on the k-th member's value at one belief, and estimates of its policy there.

    `lower` and `upper` are the closest of the bounds from the `grid` and in `closed_form`, either of which may be None.
    `interval` is the continuation interval around the belief, or None if one stops; `experiment` is the one run at it.
    """

    k: int
    lower: float
    upper: float
    interval: tuple[float, float] | None
    experiment: str | None
    grid: tuple[float, float] | None = None
    closed_form: tuple[Decimal, Decimal] | None = None


@dataclass(frozen=True, repr=False)
class ConvergencePoint:
    """One belief: the diffusion's `limit` and `interval`, and the discrete problem's `steps` towards them.

    With a proof, every member from `from_k` on is `within` this of the limit, Π = limit + `root_k_term`/√k + O(1/k),
    and `further_steps` has the members that were solved besides those asked for.

    `rivals` are the limits for σ² ± 5%, or None where the value does not depend on σ². The distance to the limit is
    about `constant`·k^(−`order`). `extrapolation` is the limit as the members alone give it, and agrees with the
    diffusion's to `digits` significant digits.
    """

    belief: Fraction
    limit: float
    interval: Interval | None
    rivals: tuple[float, float] | None
    steps: tuple[Step, ...]
    order: float | None
    constant: float | None
    extrapolation: Extrapolation | None
    digits: int | None
    verdict: Verdict
    from_k: int | None = None
    within: Decimal | None = None
    root_k_term: Enclosure | None = None
    further_steps: tuple[Step, ...] = ()
    _limit: tuple[Decimal, Decimal] | None = None  # closely enough to take from the bounds of the last step

    @property
    def all_steps(self) -> list[Step]:
        return sorted((*self.steps, *self.further_steps), key=lambda step: step.k)

    def __repr__(self) -> str:
        proved = f", within={self.within:.1e} from k={Decimal(self.from_k):.0e}" if self.from_k else ""
        return f"ConvergencePoint(belief={figure(self.belief)}, limit={self.limit!r}{proved}, verdict={self.verdict})"


@dataclass(frozen=True)
class Findings:
    """What one of the two routes has found. `policies` has the regions of each member."""

    points: tuple[ConvergencePoint, ...]
    policies: tuple[tuple[int, tuple[Region, ...]], ...]
    verdict: Verdict
    reason: str


@dataclass(frozen=True, repr=False)
class Convergence(Drawable):
    """`diffusion` is the limit under test, which was `claimed` or is the family's own, with `family_sigma2`.

    `basis` is "proof" or "evidence", and then `unproved` tells why. `symmetric` tells that the family was built for a
    problem with only σ².
    """

    problem: Problem
    diffusion: Solution
    claimed: bool
    symmetric: bool
    points: tuple[ConvergencePoint, ...]
    policies: tuple[tuple[int, tuple[Region, ...]], ...]
    verdict: Verdict
    reason: str
    basis: str
    unproved: str | None
    family_sigma2: Enclosure

    def __repr__(self) -> str:
        return f"Convergence({self.verdict}, basis={self.basis!r}, {self.reason!r}, points=[{listing(self.points)}])"
