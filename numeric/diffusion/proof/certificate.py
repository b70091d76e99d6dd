"""The proof that a list of guessed intervals is the solution. It takes nothing from the search on trust.

Let V be the pasted curves, joined by the actions at their ends. The theorem's conditions hold if

1. each curve is convex, and pastes smoothly at its thresholds;
2. the intervals are in order, and neighbours share the action between them, so that V is C¹ and convex;
3. at r > 0, V ≥ −κ/r at δ = 0 and δ = 1, so that rG + κ ≥ 0 wherever one stops;
4. V lies on or above every action.
"""

from bisect import bisect_left
from collections.abc import Sequence
from itertools import pairwise

from flint import arb, ctx

from numeric.diffusion.proof.pieces import Equation, Guess, Line, NotProved, Piece, Threshold, require
from numeric.model.actions import Action
from numeric.model.real import ball

_MAX_GUARD_BITS = 2**16


def certify(actions: Sequence[Action], equation: Equation, guesses: Sequence[Guess]) -> list[Piece]:
    """The proved pieces, at Arb's current precision. Raises `NotProved` if they are wrong, or too close to tell."""
    own = {id(action) for action in actions}
    ends = [end for guess in guesses for end in (guess.left, guess.right) if end]
    require(all(id(end) in own for end in ends), "every interval ends at actions of the problem")
    pieces = [prove_piece(guess, equation) for guess in guesses]
    for before, after in pairwise(pieces):
        _check_join(before.upper, after.lower)
    # Never stopping counts as an action, where there is a discount. Only then can a piece lack an end.
    never = [] if equation.never is None else [Action(equation.never, 0)]
    if guesses:
        chain = [guesses[0].left or never[0], *(guess.right or never[0] for guess in guesses)]
    else:
        chain = [max([*never, *actions], key=lambda action: (action.at_zero, action.at_one))]
    for floor in never:
        stops = chain[0].at_zero >= floor.at_zero and chain[-1].at_one >= floor.at_one
        require(stops, "the payoff is not below that of never stopping, where one stops")
    for piece, (left, right), rivals in zip(pieces, pairwise(chain), _rivals(actions, chain), strict=True):
        _check_above(piece, _line(left), _line(right), rivals, equation)
    return pieces


def prove_piece(guess: Guess, equation: Equation) -> Piece:
    left, right, x = guess.left, guess.right, guess.log_width
    if left is None or right is None:
        return equation.one_sided(left, right)
    if x is None or not x > 0:
        raise NotProved("an interval has a positive width")
    # If the interval Newton step maps the ball into its interior, the ball holds exactly one root.
    root = _newton_step(left, right, equation, x, ctx.prec)
    require(root.is_finite() and x.contains_interior(root), "the pasting equation has a root where it was found")
    return equation.two_sided(left, right, root)


def sharpen(piece: Piece, equation: Equation, lost: int = 0) -> Piece:
    """The same piece at Arb's current precision, where F is expected to cancel `lost` bits.

    Each Newton step keeps the root, and doubles its digits.
    """
    if exact := equation.from_exact(piece):
        return exact
    if piece.lower is None or piece.upper is None or piece.log_width is None:
        raise NotProved("an interval with inexact thresholds has two ends")
    left, right, x, target, guard = piece.lower.action, piece.upper.action, piece.log_width, ctx.prec, 32 + lost
    while (known := x.rel_accuracy_bits()) < target - 8:
        goal = target
        while goal > max(2 * known - 16, 64):
            goal = goal // 2 + 16
        with ctx.workprec(goal + guard):
            narrower = _newton_step(left, right, equation, x, known + guard)
        if narrower.is_finite() and narrower.rel_accuracy_bits() > known + 4:
            x = narrower
        else:
            # Cancellation took more bits than were set aside for it.
            guard *= 2
            require(guard <= _MAX_GUARD_BITS, "Newton's method narrows the root")
    return equation.two_sided(left, right, x)


def _newton_step(left: Action, right: Action, equation: Equation, x: arb, slope_precision: int) -> arb:
    """A ball that holds every root in x, by the mean value theorem."""
    misfit = equation.misfit(left, right, x.mid())
    with ctx.workprec(slope_precision):
        step = misfit / equation.misfit_slope(left, right, x)
    return x.mid() - step


def _check_join(upper: Threshold | None, lower: Threshold | None) -> None:
    if upper is None or lower is None or upper.action is not lower.action:
        raise NotProved("neighbouring intervals share the action between them")
    exact = upper.exact is not None and lower.exact is not None and upper.exact <= lower.exact
    require(exact or upper.odds < lower.odds, "two neighbouring intervals stay apart, or else merge")


def _rivals(actions: Sequence[Action], chain: list[Action]) -> list[list[Line]]:
    """For each piece, the actions whose slope V takes inside it. As V is convex, they come closest to V there."""
    slopes = [action.slope for action in chain]
    rivals: list[list[Line]] = [[] for _ in chain[1:]]
    for action in actions:
        place = bisect_left(slopes, action.slope)
        if 0 < place < len(chain) and action.slope != slopes[place]:
            rivals[place - 1].append(_line(action))
        else:
            used = chain[min(place, len(chain) - 1)]
            below = action.at_zero <= used.at_zero and action.at_one <= used.at_one
            require(below, "no action beats the one taken where one stops")
    return rivals


def _check_above(piece: Piece, first: Line, last: Line, rivals: list[Line], equation: Equation) -> None:
    """A convex curve lies above its tangents, so add tangents until each rival is below two neighbouring ones."""
    claim = "an action that is never taken stays below the value"
    lower, upper = (end.odds if end else None for end in (piece.lower, piece.upper))
    pending = [((lower, first), (upper, last), rivals, 0)]
    while pending:
        (low, left), (high, right), lines, depth = pending.pop()
        if not (lines := [line for line in lines if not _is_below(line, left, right)]):
            continue
        odds = _between(low, high, depth)
        require((low is None or low < odds) and (high is None or odds < high) and depth < ctx.prec, claim)
        a, b = tangent = equation.tangent(piece, odds)
        require(a.is_finite() and b.is_finite() and all(p + q * odds < a + b * odds for p, q in lines), claim)
        is_flatter = [(q - p).mid() < (b - a).mid() for p, q in lines]
        for start, end, side in (((low, left), (odds, tangent), True), ((odds, tangent), (high, right), False)):
            half = [line for line, flatter in zip(lines, is_flatter, strict=True) if flatter == side]
            pending.append((start, end, half, depth + 1))


def _is_below(line: Line, left: Line, right: Line) -> bool:
    """Whether the line is nowhere above both of the others."""
    (a, b), (a_left, b_left), (a_right, b_right) = line, left, right
    return bool(a < a_left and b < b_right and (a_left - a) * (b_right - b) > (a - a_right) * (b - b_left))


def _between(low: arb | None, high: arb | None, depth: int) -> arb:
    if low is not None and high is not None:
        return (low * high).sqrt().mid()
    stride = arb(2) ** 2**depth
    return (high / stride if low is None else low * stride).mid()


def _line(action: Action) -> Line:
    return ball(action.at_zero), ball(action.at_one)
