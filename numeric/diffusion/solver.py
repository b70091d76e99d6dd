"""The diffusion problem: stop dδ = σ·δ(1−δ)·dW so as to maximise E[exp(−rτ)·G(δ)], or never stop and get 0.

Between thresholds ½σ²δ²(1−δ)²V″ = rV, which gives γ = (1 + √(1 + 8r/σ²))/2.
"""

from collections.abc import Iterable
from dataclasses import replace
from fractions import Fraction
from functools import partial

from numeric.diffusion.points import Evaluator
from numeric.diffusion.proof.enclosure import (
    INFINITY,
    ONE,
    ZERO,
    Enclosure,
    bits_for,
    enclose,
    enclose_number,
    enclose_probability,
)
from numeric.diffusion.proof.pieces import Piece, Threshold, require
from numeric.diffusion.proved import ProvedPieces
from numeric.diffusion.solution import Interval, PartlySolved, Solution
from numeric.errors import InputError, Undecided
from numeric.limits import MAX_DIGITS, MAX_RATIO, MAX_TOTAL_DIGITS
from numeric.model.actions import envelope
from numeric.model.problem import Problem
from numeric.model.rational import Written, beliefs, brief, count
from numeric.model.real import Number, sqrt
from numeric.model.volatility import volatility
from numeric.progress import Progress


def solve(
    problem: Problem,
    *,
    at: Iterable[Written] = (),
    digits: int = 30,
    progress: Progress | None = None,
) -> Solution:
    """The diffusion problem, or a family's limit as k → ∞, with every number proved to `digits` significant digits.

    Raises `Undecided` if the precision allowed does not settle it. The caller's mpmath and Arb precisions are kept.
    """
    problem.require_supported("solve", distributions=True)
    digits, asked, payoff = count(digits, "digits", most=MAX_DIGITS), beliefs(at), envelope(problem.actions)
    _check_size(digits, len(payoff.best) + len(asked) + len(problem.experiments))
    tell = progress or (lambda _step: None)
    found = volatility(problem)
    excess = exponent_excess(problem.r, found.sigma2) if found.sigma2 else None
    known = Solution(
        problem=problem,
        digits=digits,
        sigma2=enclose_number(found.sigma2, digits),
        gamma=INFINITY if excess is None else enclose_number(1 + excess, digits),
        experiments=found.best,
        experiments_complete=found.all_best,
        volatilities=tuple((name, enclose_number(sigma2, digits)) for name, sigma2 in found.table),
        intervals=(),
        points=(),
    )
    pieces, intervals = None, []
    try:
        if excess is not None:
            tell("Finding and proving the thresholds")
            pieces = ProvedPieces(payoff, excess)
            for index in range(len(pieces)):
                tell(f"Interval {index + 1:,} of {len(pieces):,}")
                intervals.append(pieces.settle(index, bits_for(digits), partial(_interval, digits)))
    except Undecided as error:
        raise PartlySolved(str(error), known, has_intervals=False) from None
    return _with_points(
        replace(known, intervals=tuple(intervals)), Evaluator(payoff, pieces, found.sigma2, digits), asked, tell
    )


def exponent_excess(r: Fraction, sigma2: Number) -> Number:
    """γ − 1, in a form that keeps its digits when r/σ² is tiny."""
    ratio = r / sigma2
    if ratio > MAX_RATIO:
        raise InputError(f"r: r/σ² is past the limit of {MAX_RATIO:.0e}")
    return 4 * ratio / (1 + sqrt(1 + 8 * ratio))


def _check_size(digits: int, items: int) -> None:
    if digits * items > MAX_TOTAL_DIGITS:
        raise InputError(
            f"digits: {digits:,} for each of {items:,} actions, experiments and beliefs is past the limit of "
            f"{MAX_TOTAL_DIGITS:,} in all"
        )


def _with_points(known: Solution, evaluator: Evaluator, asked: tuple[Fraction, ...], tell: Progress) -> Solution:
    points, reasons = [], []
    for place, belief in enumerate(asked, 1):
        tell(f"Belief {place:,} of {len(asked):,}")
        try:
            points.append(evaluator.point(belief))
        except Undecided as error:
            reasons.append(f"for the belief {brief(belief)}, {error}")
    solution = replace(known, points=tuple(points))
    if reasons:
        raise PartlySolved(reasons[0], solution, has_intervals=True)
    return solution


def _interval(digits: int, piece: Piece) -> Interval:
    if piece.lower and piece.upper:
        width = piece.upper.odds - piece.lower.odds
        require(width.rel_accuracy_bits() >= bits_for(1), "the enclosures tell an interval's ends apart")
    return Interval(
        lower=_threshold(piece.lower, digits) if piece.lower else ZERO,
        upper=_threshold(piece.upper, digits) if piece.upper else ONE,
        c0=enclose(piece.c0, digits),
        c1=enclose(piece.c1, digits),
        lower_action=piece.lower.action.name if piece.lower else None,
        upper_action=piece.upper.action.name if piece.upper else None,
    )


def _threshold(end: Threshold, digits: int) -> Enclosure:
    exact = end.exact / (1 + end.exact) if isinstance(end.exact, Fraction) else None
    return enclose_probability(end.odds / (1 + end.odds), 1 / (1 + end.odds), digits, exact)
