"""Better bounds for a test. The searches only propose; whoever reports a design proves it with `operating_point`."""

from dataclasses import replace
from fractions import Fraction
from itertools import count

from numeric.errors import InputError
from numeric.model.distributions import Distribution
from numeric.model.sequential_test import SequentialTest
from numeric.progress import Progress
from numeric.sequential.operating import default_digits, operating_point, require_within_limits
from numeric.sequential.proof.bounds import Bounds
from numeric.sequential.proof.question import Question
from numeric.sequential.search.ratios import narrowest, rows_of, with_ratios
from numeric.sequential.search.scales import Scales
from numeric.sequential.search.tables import shortest_table

MAX_TABLE = 10_000  # looks
_WORK_OF_A_TRY = 3e9


def with_walds_bounds(test: SequentialTest) -> SequentialTest:
    """With the same looks, rows and end."""
    for key in ("alpha", "beta"):
        if getattr(test, key) is None:
            raise InputError(f"{key}: missing; a design keeps alpha and beta, and one of them 0 makes it one-sided")
    ratios = replace(test, ratios=None, log_ratios=None, boundaries=(), at_max="none").exact_ratios
    assert ratios is not None
    return with_ratios(test, ratios)


def narrowest_bounds(test: SequentialTest, progress: Progress = lambda _step: None) -> SequentialTest | None:
    """The narrowest bounds on the ratio that keep alpha and beta, or None if there are none."""
    require_within_limits(with_walds_bounds(test))
    tries = count(1)

    def rate(candidate: SequentialTest, side: int, digits: int) -> Bounds:
        progress(f"Trying bounds: try {next(tries):,}")
        limits = (None, test.alpha) if side else (test.beta, None)
        return operating_point(
            candidate,
            test.theta0 if side else test.theta1,
            digits=digits,
            shares=(),
            limits=limits if test.is_count and digits > 2 else (None, None),
            with_looks=False,
            only=side,
            work=_WORK_OF_A_TRY,
        ).totals[side]

    return narrowest(test, rate, min(default_digits(test), 7))


def shortest_boundaries(
    test: SequentialTest, truth: Distribution, progress: Progress = lambda _step: None
) -> SequentialTest | None:
    """A table that keeps alpha and beta, with as short a mean length under `truth` as can be found, or None."""
    if not test.is_count:
        raise InputError("truth: a design for one truth is a table, so it is for counts; leave the truth out")
    require_within_limits(wald := with_walds_bounds(test))
    if not (test.alpha and test.beta) and test.last_n is None:
        raise InputError("truth: a one-sided test needs max_n to be a table; without a truth, its bound is made least")
    horizon = max(Scales(Question(wald, law)).horizon(Fraction(1, 10**7)) for law in (test.theta0, test.theta1, truth))
    ns = Question(test, truth).looks(0, MAX_TABLE + 1)
    if test.alpha and test.beta and test.has_bounds:
        ns = ns[: max(int((ns < horizon).sum()) + 1, len(ns) * (ns[-1] == test.last_n and ns[-1] < 4 * horizon))]
    if len(ns) > MAX_TABLE:
        raise InputError(f"truth: the table would pass the limit of {MAX_TABLE:,} looks; give a batch or a max_n")
    bounded, rows = narrowest_bounds(test, progress), None
    known = [rows_of(each, ns.tolist()) for each in (bounded, test) if each]
    if test.alpha and test.beta:
        rows = shortest_table(test, truth, ns, known, progress)
    if rows is None and bounded and ns[-1] == test.last_n:  # it may end with no decision
        rows = known[0]
    if rows is None:
        return None
    max_n = test.max_n if rows[-1].n == test.max_n else None
    return replace(test, ratios=None, log_ratios=None, boundaries=tuple(rows), max_n=max_n, at_max="none")
