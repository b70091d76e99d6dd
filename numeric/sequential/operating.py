"""A test's operating characteristics under one truth: its chances of each decision, and its length."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property

import numpy as np

from numeric.arrays import Floats, Indices
from numeric.errors import InputError
from numeric.model.distributions import Distribution, Normal, Poisson
from numeric.model.rational import count
from numeric.model.sequential_test import SequentialTest
from numeric.progress import Progress
from numeric.sequential.proof.band import FAR, Band, crossing_of_counts
from numeric.sequential.proof.bounds import Bounds, exactly
from numeric.sequential.proof.certificate import MAX_LISTED_LOOKS, Certificate, Look
from numeric.sequential.proof.question import Question
from numeric.sequential.proof.run import Run
from numeric.sequential.proof.steps import FiniteStep
from numeric.sequential.search.attempts import Goal, best_certificate
from numeric.sequential.search.methods import MAX_NODES, nodes_needed
from numeric.sequential.search.scales import Scales
from numeric.sequential.search.wald import Approximation, approximation

SHARES = tuple(Fraction(percent, 100) for percent in (25, 50, 75, 90, 99))
MAX_DIGITS = 1_000
MAX_LOOKS = 1_000_000  # on average, for counts
MAX_LENGTH = 100_000  # the same for normal observations, and in observations for the rest
MAX_SPREAD = 3_000  # the standard deviation of the count between two looks
WORK = 2e10  # for one attempt under one truth: about as many nanoseconds


@dataclass(frozen=True, eq=False, repr=False)
class OperatingPoint:
    """Proved bounds under one `truth`. Lengths count the observations from the start that was given.

    `no_decision` includes never stopping. `quantile_bounds` has, for each share, bounds on the least n by which it has
    stopped. `diffusion` has Wald's approximations, where the test has them.
    """

    truth: Distribution
    accept_theta0: Bounds
    accept_theta1: Bounds
    no_decision: Bounds
    expected_n: Bounds
    quantile_bounds: Mapping[Fraction, Bounds]
    diffusion: Approximation | None = None
    _certificate: Certificate | None = field(default=None)

    @property
    def totals(self) -> tuple[Bounds, ...]:
        return self.accept_theta0, self.accept_theta1, self.no_decision, self.expected_n

    @property
    def quantiles(self) -> dict[float, int | None]:
        """None where the share is never reached, or its n is not settled."""
        return {
            float(share): int(each.lower) if each.is_exact and each.upper < math.inf else None
            for share, each in self.quantile_bounds.items()
        }

    @cached_property
    def looks(self) -> tuple[Look, ...]:
        """The chances of ending at each look, for a test that has a last one."""
        found = self._certificate
        return tuple(found.looks()) if found and found.question.test.last_n else ()

    @property
    def count_of_looks(self) -> int:
        """About how many `looks` there are."""
        question = self._certificate.question if self._certificate else None
        return len(question.looks(question.start.n, MAX_LISTED_LOOKS)) if question and question.test.last_n else 0

    @cached_property
    def stopped(self) -> tuple[Indices, Floats]:
        """Lengths, and for each the estimated chances of having accepted θ0 and θ1 by then, as two rows."""
        if self._certificate is None:
            return np.zeros(1, dtype=np.intp), np.array([[float(each)] for each in self.totals[:2]])
        flow = self._certificate.flow
        return flow.ns - self._certificate.question.start.n, flow.by[:, :2].astype(float).mean(axis=0)

    @property
    def variance_n(self) -> float:
        """An estimate of the variance of the length."""
        if self._certificate is None or self.expected_n.upper == math.inf:
            return 0.0 if self._certificate is None else math.inf
        question, (ns, by) = self._certificate.question, self.stopped
        chances = np.diff(by.sum(axis=0), prepend=0)
        # Where looks were taken together, their mass is put in the middle.
        gaps = np.diff(ns, prepend=ns[0]) if not question.test.rows else 0 * ns
        deviations = ns - np.maximum(gaps - question.test.batch, 0) / 2 - float(self.expected_n)
        last = (question.test.last_n or 0) - question.start.n - float(self.expected_n)
        return float(chances @ deviations**2 + (max(1 - chances.sum(), 0) * last**2 if question.test.last_n else 0))

    def __repr__(self) -> str:
        names = ("accept_theta0", "accept_theta1", "no_decision", "expected_n")
        shown = ", ".join(f"{name}≈{float(each):.6g}" for name, each in zip(names, self.totals, strict=True))
        return f"OperatingPoint({self.truth}: {shown})"


def default_digits(test: SequentialTest) -> int:
    return 12 if test.is_count else 8 if _has_normal_steps(test) else 3


def operating_point(
    test: SequentialTest,
    truth: Distribution,
    *,
    digits: int | None = None,
    shares: Iterable[Fraction] = SHARES,
    start: Run | None = None,
    limits: tuple[Fraction | None, Fraction | None] = (None, None),
    with_looks: bool = True,
    only: int | None = None,
    work: float = WORK,
    progress: Progress = lambda _step: None,
) -> OperatingPoint:
    """The bounds hold whether or not they reach `digits`. More is tried if one of `limits` lies within the bounds on
    the chance of θ0 or of θ1. Without `with_looks`, no care is taken of the single looks, and with `only`,
    digits are sought of just that one of the totals."""
    digits = default_digits(test) if digits is None else count(digits, "digits", most=MAX_DIGITS)
    start, shares = start or Run(), tuple(sorted(set(shares)))
    if start.decision != "continue":
        theta0, theta1, none = (exactly(int(start.decision == each)) for each in ("theta0", "theta1", "none"))
        return OperatingPoint(truth, theta0, theta1, none, exactly(0), dict.fromkeys(shares, exactly(0)))
    scales = Scales(question := Question(test, truth, start))
    _require_possible(question)
    _require_within_limits(scales)
    found = best_certificate(scales, Goal(digits, shares, work, progress, limits, with_looks, only))
    theta0, theta1, none, length = found.totals
    return OperatingPoint(
        truth, theta0, theta1, none, length, found.quantiles, approximation(question, scales.shape), found
    )


def stopping_edges(test: SequentialTest, last: int, most: int = 2_000) -> tuple[Indices, Floats, Floats]:
    """Looks up to `last`, and where θ0 and θ1 are accepted at each: a total for counts, or else a log-ratio.
    NaN stands for none. Of more than `most` looks, some are left out."""
    question = Question(test, test.theta0)
    ns = question.looks(0, most + 1)
    if len(ns) > most and ns[-1] < last:
        ns = np.unique([question.looks(int(n), 1)[0] for n in np.linspace(0, last - 1, most)])
    ns = ns[: max(np.searchsorted(ns, last, side="right"), 1)]
    if test.is_count:
        edges = np.array(Band(question, None, crossing_of_counts(test), not test.is_rising).edges(ns), dtype=float)
        greatest = ns * (test.theta0.outcomes - 1) if test.theta0.outcomes else FAR // 4
        theta0, theta1 = np.where((edges < 0) | (edges > greatest), np.nan, edges)[:: 1 if test.is_rising else -1]
        return ns, theta0, theta1
    low, high = (math.nan if bound is None else float(bound) for bound in (test.low, test.high))
    theta0, theta1 = np.full(len(ns), low), np.full(len(ns), high)
    if ns[-1] == test.last_n and test.at_max != "none":
        theta0[-1] = theta1[-1] = {"theta0": high, "theta1": low, "likelier": 0}[test.at_max]
    return ns, theta0, theta1


def require_within_limits(test: SequentialTest) -> None:
    """Refuse a test that is too long under either hypothesis."""
    is_by_looks = test.is_count or _has_normal_steps(test)
    limit = MAX_LOOKS if test.is_count else MAX_LENGTH
    for truth in (test.theta0, test.theta1):
        scales = Scales(question := Question(test, truth))
        wald = approximation(question, scales.shape)
        length = min(wald.expected_n if wald and wald.expected_n < math.inf else scales.free_length, scales.room)
        if test.has_bounds and (length / test.batch if is_by_looks else max(length, scales.length)) > limit:
            unit, advice = ("looks", "a batch or a max_n") if is_by_looks else ("observations", "a max_n")
            raise InputError(
                f"this test is too long: its mean length is about {_rounded(max(length, scales.first_gap))} "
                f"observations, and the limit is {limit:,} {unit} on average; {advice} would shorten it"
            )
        _require_within_limits(scales)


def _require_within_limits(scales: Scales) -> None:
    test, truth = scales.question.test, scales.question.truth
    if test.is_count:
        ns = scales.question.looks(scales.question.start.n, len(test.rows) + 2)
        gap = int(np.diff(ns, prepend=scales.question.start.n).max())
        mean = float(truth.parameters.get("mean") or truth.parameters["p"])
        variance = mean if isinstance(truth, Poisson) else ((truth.outcomes or 0) - 1) * mean * (1 - mean)
        if gap * variance > MAX_SPREAD**2:
            raise InputError(
                f"the {gap:,} observations before one look give a count with a standard deviation of about "
                f"{_rounded(math.sqrt(gap * variance))}, and the limit is {MAX_SPREAD:,}; state it as a normal test"
            )
    elif _has_normal_steps(test) and nodes_needed(scales, sum(scales.distances)) > MAX_NODES:
        raise InputError(
            f"under {truth}, the bounds are too far apart for the steps between looks: they would take about "
            f"{_rounded(scales.free_length)} observations to reach; a batch that divides min_n and max_n would help"
        )


def _require_possible(question: Question) -> None:
    """The observations must keep a ratio: one hypothesis at least must allow them."""
    test, step, position = question.test, question.step, question.start.log_ratio
    if not isinstance(step, FiniteStep):
        return
    infinite = [*step.infinite, *([position] if isinstance(position, float) else [])]
    stops_at_once = test.batch == test.min_n == step.trials == 1 and question.open_side is None and not test.rows
    if any(map(math.isnan, infinite)) or (len(set(infinite)) > 1 and not stops_at_once):
        raise InputError(f"truth: {question.truth} can give observations that are impossible under both hypotheses")


def _has_normal_steps(test: SequentialTest) -> bool:
    return isinstance(test.theta0, Normal) and test.varied == "mean"


def _rounded(number: float) -> str:
    return f"{int(float(f'{number:.2g}')):,}" if number < 1e15 else f"{number:.1e}"
