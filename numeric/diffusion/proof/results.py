"""From a problem, and a search that is not trusted, to its proved solution.

At r > 0 the equation's exponent is γ = (1 + √(1 + 8r/σ²))/2.
"""

from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from functools import partial

from numeric.diffusion.proof.discounted import Discounted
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
from numeric.diffusion.proof.pieces import Equation, Piece, Threshold, require
from numeric.diffusion.proof.points import Evaluator
from numeric.diffusion.proof.precision import ProvedPieces, Search
from numeric.diffusion.proof.solution import Interval, PartlySolved, Solution
from numeric.diffusion.proof.undiscounted import Undiscounted
from numeric.errors import InputError, Undecided
from numeric.limits import MAX_RATIO, MAX_TOTAL_DIGITS
from numeric.model.actions import envelope
from numeric.model.problem import Problem
from numeric.model.rational import brief
from numeric.model.real import Number, sqrt
from numeric.model.volatility import volatility
from numeric.progress import Progress


def prove(problem: Problem, search: Search, beliefs: Sequence[Fraction], digits: int, tell: Progress) -> Solution:
    payoff = envelope(problem.actions)
    _check_size(digits, len(payoff.best) + len(beliefs) + len(problem.experiments))
    found = volatility(problem)
    equation = equation_of(problem, found.sigma2) if found.sigma2 else None
    known = Solution(
        problem=problem,
        digits=digits,
        sigma2=enclose_number(found.sigma2, digits),
        gamma=_gamma(problem, equation, digits),
        cost_rate=enclose_number(problem.cost_rate, digits),
        experiments=found.best,
        experiments_complete=found.all_best,
        volatilities=tuple((name, enclose_number(sigma2, digits)) for name, sigma2 in found.table),
        intervals=(),
        points=(),
    )
    pieces, intervals = None, []
    try:
        if equation:
            tell("Finding and proving the thresholds")
            pieces = ProvedPieces(payoff, equation, search)
            for index in range(len(pieces)):
                tell(f"Interval {index + 1:,} of {len(pieces):,}")
                intervals.append(pieces.settle(index, bits_for(digits), partial(_interval, digits)))
    except Undecided as error:
        raise PartlySolved(str(error), known, has_intervals=False) from None
    evaluator = Evaluator(payoff, problem.never_value(), pieces, found.sigma2, digits)
    return _with_points(replace(known, intervals=tuple(intervals)), evaluator, beliefs, tell)


def equation_of(problem: Problem, sigma2: Number) -> Discounted | Undiscounted:
    never = problem.never_value()
    if never is None:
        return Undiscounted(2 * problem.cost_rate / sigma2)
    ratio = problem.r / sigma2
    if ratio > MAX_RATIO:
        raise InputError(f"r: r/σ² is past the limit of {MAX_RATIO:.0e}")
    # This form of γ − 1 keeps its digits when r/σ² is tiny.
    return Discounted(4 * ratio / (1 + sqrt(1 + 8 * ratio)), never)


def _gamma(problem: Problem, equation: Equation | None, digits: int) -> Enclosure:
    if isinstance(equation, Discounted):
        return enclose_number(1 + equation.excess, digits)
    return INFINITY if problem.r else ONE


def _check_size(digits: int, items: int) -> None:
    if digits * items > MAX_TOTAL_DIGITS:
        raise InputError(
            f"digits: {digits:,} for each of {items:,} actions, experiments and beliefs is past the limit of "
            f"{MAX_TOTAL_DIGITS:,} in all"
        )


def _with_points(known: Solution, evaluator: Evaluator, asked: Sequence[Fraction], tell: Progress) -> Solution:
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
