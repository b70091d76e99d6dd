"""The proof that a list of guessed intervals is the solution. It takes nothing from the search on trust.

Let V be the pasted curves, joined by the actions at their ends. By the verification theorem V is the value if

1. each curve pastes smoothly at its thresholds, with C⁰, C¹ ≥ 0, so that it is positive and convex;
2. the intervals are in order, and neighbours share the action between them, so that V is C¹ and convex;
3. V ≥ 0 at δ = 0 and δ = 1, so that G ≥ 0 wherever one stops;
4. V lies on or above every action.
"""

from bisect import bisect_left
from collections.abc import Sequence
from itertools import pairwise

from flint import arb, ctx

from numeric.diffusion.proof.pasting import prove_piece
from numeric.diffusion.proof.pieces import Guess, NotProved, Piece, Threshold, require
from numeric.model.actions import Action
from numeric.model.real import Number, ball

_NEVER = Action(0, 0)

_Line = tuple[arb, arb]


def certify(actions: Sequence[Action], excess: Number, guesses: Sequence[Guess]) -> list[Piece]:
    """The proved pieces, at Arb's current precision. Raises `NotProved` if they are wrong, or too close to tell."""
    own = {id(action) for action in actions}
    ends = [end for guess in guesses for end in (guess.left, guess.right) if end]
    require(all(id(end) in own for end in ends), "every interval ends at actions of the problem")
    pieces = [prove_piece(guess, excess) for guess in guesses]
    for piece in pieces:
        require(piece.c0 >= 0 and piece.c1 >= 0, "the constants C⁰ and C¹ are not negative")
    for before, after in pairwise(pieces):
        _check_join(before.upper, after.lower)
    if guesses:
        chain = [guesses[0].left or _NEVER, *(guess.right or _NEVER for guess in guesses)]
    else:
        chain = [max([_NEVER, *actions], key=lambda action: (action.at_zero, action.at_one))]
    require(chain[0].at_zero >= 0 and chain[-1].at_one >= 0, "the payoff is not negative where one stops")
    for piece, rivals in zip(pieces, _rivals(actions, chain), strict=True):
        _check_above(piece, rivals, ball(excess))
    return pieces


def _check_join(upper: Threshold | None, lower: Threshold | None) -> None:
    if upper is None or lower is None or upper.action is not lower.action:
        raise NotProved("neighbouring intervals share the action between them")
    exact = upper.exact is not None and lower.exact is not None and upper.exact <= lower.exact
    require(exact or upper.odds < lower.odds, "two neighbouring intervals stay apart, or else merge")


def _rivals(actions: Sequence[Action], chain: list[Action]) -> list[list[_Line]]:
    """For each piece, the actions whose slope V takes inside it. As V is convex, they come closest to V there."""
    slopes = [action.slope for action in chain]
    rivals: list[list[_Line]] = [[] for _ in chain[1:]]
    for action in actions:
        place = bisect_left(slopes, action.slope)
        if 0 < place < len(chain) and action.slope != slopes[place]:
            rivals[place - 1].append(_line(action))
        else:
            used = chain[min(place, len(chain) - 1)]
            below = action.at_zero <= used.at_zero and action.at_one <= used.at_one
            require(below, "no action beats the one taken where one stops")
    return rivals


def _check_above(piece: Piece, rivals: list[_Line], excess: arb) -> None:
    """A convex curve lies above its tangents, so add tangents until each rival is below two neighbouring ones."""
    claim = "an action that is never taken stays below the value"
    ends = [(end.odds, _line(end.action)) if end else (None, _line(_NEVER)) for end in (piece.lower, piece.upper)]
    pending = [(ends[0], ends[1], rivals, 0)]
    while pending:
        (low, left), (high, right), lines, depth = pending.pop()
        if not (lines := [line for line in lines if not _is_below(line, left, right)]):
            continue
        odds = _between(low, high, depth)
        require((low is None or low < odds) and (high is None or odds < high) and depth < ctx.prec, claim)
        a, b = tangent = piece.tangent(odds, excess)
        require(a.is_finite() and b.is_finite() and all(p + q * odds < a + b * odds for p, q in lines), claim)
        is_flatter = [(q - p).mid() < (b - a).mid() for p, q in lines]
        for start, end, side in (((low, left), (odds, tangent), True), ((odds, tangent), (high, right), False)):
            half = [line for line, flatter in zip(lines, is_flatter, strict=True) if flatter == side]
            pending.append((start, end, half, depth + 1))


def _is_below(line: _Line, left: _Line, right: _Line) -> bool:
    """Whether the line is nowhere above both of the others."""
    (a, b), (a_left, b_left), (a_right, b_right) = line, left, right
    return bool(a < a_left and b < b_right and (a_left - a) * (b_right - b) > (a - a_right) * (b - b_left))


def _between(low: arb | None, high: arb | None, depth: int) -> arb:
    if low is not None and high is not None:
        return (low * high).sqrt().mid()
    stride = arb(2) ** 2**depth
    return (high / stride if low is None else low * stride).mid()


def _line(action: Action) -> _Line:
    return ball(action.at_zero), ball(action.at_one)
