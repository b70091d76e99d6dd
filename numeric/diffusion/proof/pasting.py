"""Smooth pasting in Arb: the proof that a ball holds a root, and the curve that the root gives.

The curve that touches the action (a, b) at the odds z has

    C⁰ = (γa + e·bz)·z^e/(2γ−1),    C¹ = (e·a + γbz)·z^(−γ)/(2γ−1).

Let it touch action i at z and action j at z·exp(x), and write A(s) = aᵢ − aⱼ·exp(sx), B(s) = bⱼ·exp(sx) − bᵢ. The two
C⁰ agree if e·B(γ)·z = γ·A(e), and the two C¹ if γ·B(−e)·z = e·A(−γ). Where F(x) = γ²·A(e)·B(−e) − e²·A(−γ)·B(γ) is
zero, a z that solves one of these solves the other.
"""

from fractions import Fraction

from flint import arb, ctx

from numeric.diffusion.proof.pieces import Guess, NotProved, Piece, Threshold, require
from numeric.diffusion.proof.ties import rational_odds
from numeric.model.actions import Action
from numeric.model.real import Number, ball, sign

_MAX_GUARD_BITS = 2**16


def prove_piece(guess: Guess, excess: Number) -> Piece:
    left, right, x = guess.left, guess.right, guess.log_width
    if left is None or right is None:
        return _one_sided(left, right, excess)
    if x is None or not x > 0:
        raise NotProved("an interval has a positive width")
    # If the interval Newton step maps the ball into its interior, the ball holds exactly one root.
    root = _newton_step(left, right, excess, x, ctx.prec)
    require(root.is_finite() and x.contains_interior(root), "the pasting equation has a root where it was found")
    return _two_sided(left, right, excess, root)


def sharpen(piece: Piece, excess: Number) -> Piece:
    """The same piece at Arb's current precision. Each Newton step keeps the root, and doubles its digits."""
    lower, upper, x, target = piece.lower, piece.upper, piece.log_width, ctx.prec
    if lower is None or upper is None or x is None:
        return _one_sided(lower.action if lower else None, upper.action if upper else None, excess)
    left, right = lower.action, upper.action
    if lower.exact is not None and upper.exact is not None:
        return _from_exact(left, right, excess, lower.exact, upper.exact)
    guard = 32
    while (known := x.rel_accuracy_bits()) < target - 8:
        goal = target
        while goal > max(2 * known - 16, 64):
            goal = goal // 2 + 16
        with ctx.workprec(goal + guard):
            narrower = _newton_step(left, right, excess, x, known + guard)
        if narrower.is_finite() and narrower.rel_accuracy_bits() > known + 4:
            x = narrower
        else:
            # Cancellation took more bits than were set aside for it.
            guard *= 2
            require(guard <= _MAX_GUARD_BITS, "Newton's method narrows the root")
    return _two_sided(left, right, excess, x)


def _newton_step(left: Action, right: Action, excess: Number, x: arb, slope_precision: int) -> arb:
    """A ball that holds every root in x, by the mean value theorem."""
    e, aj, bj = ball(excess), ball(right.at_zero), ball(right.at_one)
    gamma = 1 + e
    _, _, a_slow, b_slow, a_fast, b_fast = _factors(left, right, e, x.mid())
    value = gamma**2 * a_slow * b_slow - e**2 * a_fast * b_fast
    with ctx.workprec(slope_precision):
        slow, fast, a_slow, b_slow, a_fast, b_fast = _factors(left, right, e, x)
        slow_part = aj * slow * b_slow + a_slow * bj / slow
        fast_part = aj / fast * b_fast + a_fast * bj * fast
        step = value / (-gamma * e * (gamma * slow_part + e * fast_part))
    return x.mid() - step


def _factors(left: Action, right: Action, e: arb, x: arb) -> tuple[arb, arb, arb, arb, arb, arb]:
    """exp(ex), exp(γx), A(e), B(−e), A(−γ) and B(γ)."""
    ai, bi, aj, bj = (ball(payoff) for payoff in (left.at_zero, left.at_one, right.at_zero, right.at_one))
    slow = (e * x).exp()
    fast = slow * x.exp()
    return slow, fast, ai - aj * slow, bj / slow - bi, ai - aj / fast, bj * fast - bi


def _two_sided(left: Action, right: Action, excess: Number, x: arb) -> Piece:
    e = ball(excess)
    slow, fast, a_slow, b_slow, a_fast, b_fast = _factors(left, right, e, x)
    odds = _tighter((1 + e) * a_slow / (e * b_fast), e * a_fast / ((1 + e) * b_slow))
    require(odds.is_finite() and odds > 0, "a threshold lies inside (0, 1)")
    lower, upper = Threshold(left, odds), Threshold(right, odds * fast / slow)
    if exact := rational_odds(lower, upper, excess):
        return _from_exact(left, right, excess, *exact)
    return _curve(lower, upper, excess, x, slow)


def _from_exact(left: Action, right: Action, excess: Number, low: Number, high: Number) -> Piece:
    x = ball(high / low - 1).log1p()
    lower, upper = Threshold(left, ball(low), low), Threshold(right, ball(high), high)
    return _curve(lower, upper, excess, x, (ball(excess) * x).exp())


def _curve(lower: Threshold, upper: Threshold, excess: Number, x: arb, slow: arb) -> Piece:
    power = lower.odds ** ball(excess)
    (c0, c1), (other_c0, other_c1) = _touching(lower, excess, power), _touching(upper, excess, power * slow)
    return Piece(lower, upper, _tighter(c0, other_c0), _tighter(c1, other_c1), x, ctx.prec)


def _one_sided(left: Action | None, right: Action | None, excess: Number) -> Piece:
    """The curve with C⁰ = 0 that touches `right`, or with C¹ = 0 that touches `left`."""
    action = left or right
    if action is None or sign(action.at_zero) != (1 if left else -1) or sign(action.at_one) != (-1 if left else 1):
        raise NotProved("an interval that reaches 0 or 1 ends at an action that loses there")
    odds = -action.at_zero / action.at_one * (excess / (1 + excess) if left else (1 + excess) / excess)
    end = Threshold(action, ball(odds), odds if isinstance(excess, Fraction) else None)
    c0, c1 = _touching(end, excess, end.odds ** ball(excess))
    return Piece(end, None, c0, arb(0), None, ctx.prec) if left else Piece(None, end, arb(0), c1, None, ctx.prec)


def _touching(end: Threshold, excess: Number, power: arb) -> tuple[arb, arb]:
    """C⁰ and C¹, given z^e. From an exact threshold, a zero comes out as an exact zero."""
    a, b, e, z = end.action.at_zero, end.action.at_one, ball(excess), end.odds
    if end.exact is None:
        falling, rising = (1 + e) * ball(a) + e * ball(b) * z, e * ball(a) + (1 + e) * ball(b) * z
    else:
        falling, rising = (
            ball((1 + excess) * a + excess * b * end.exact),
            ball(excess * a + (1 + excess) * b * end.exact),
        )
    return falling * power / (1 + 2 * e), rising / (power * z * (1 + 2 * e))


def _tighter(first: arb, second: arb) -> arb:
    """Either of two enclosures of one number. Which of them suffers cancellation depends on the signs."""
    return first if first.is_finite() and not second.rad() < first.rad() else second
