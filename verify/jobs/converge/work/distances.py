"""How far a member's bounds are from the limit, in decimals that are rounded outward."""

from decimal import MAX_EMAX, MIN_EMIN, ROUND_FLOOR, Context, Decimal

from numeric.limit import WIDE
from numeric.model.problem import Problem
from verify.jobs.converge.work.results import ConvergencePoint, Step

Pair = tuple[Decimal, Decimal]

_DOWN = Context(prec=WIDE.prec, rounding=ROUND_FLOOR, Emin=MIN_EMIN, Emax=MAX_EMAX)


def less_the_limit(point: ConvergencePoint, bounds: Pair | tuple[float, float]) -> Pair:
    low, high = point._limit or (Decimal(point.limit),) * 2
    return _DOWN.subtract(Decimal(bounds[0]), high), WIDE.subtract(Decimal(bounds[1]), low)


def closest(step: Step) -> Pair:
    """`lower` and `upper`, with the closed form's digits."""
    lower, upper = Decimal(step.lower), Decimal(step.upper)
    low, high = step.closed_form or (lower, upper)
    return (max(lower, low), min(upper, high)) if low <= upper and lower <= high else (lower, upper)


def relative(problem: Problem, point: ConvergencePoint, distance: Decimal) -> Decimal:
    """As a share of the limit, or where that is 0, of the largest payoff."""
    size = min(end.copy_abs() for end in point._limit or (Decimal(point.limit),))
    size = size or Decimal(max(abs(float(end)) for action in problem.actions for end in action.payoffs) or 1)
    return WIDE.divide(distance, size)


def farthest(problem: Problem, point: ConvergencePoint, step: Step) -> Decimal:
    """The most by which the member can differ from the limit, relatively."""
    return relative(problem, point, max(end.copy_abs() for end in less_the_limit(point, closest(step))))
