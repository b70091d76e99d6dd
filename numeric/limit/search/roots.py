"""A root finder on the midpoints of balls, which serve as floats of any length and range."""

from collections.abc import Callable

from flint import arb, ctx

_WIDENINGS = 14  # by 2, 4, 16, …


def balance(left: arb, right: arb) -> arb:
    """A number in [−1, 1] with the sign of left − right. Being bounded, it cannot feign a short secant step."""
    return ((left.mid() - right.mid()) / (abs(left.mid()) + abs(right.mid()))).mid()


def falling_root(function: Callable[[arb], arb], start: arb, tolerance: arb) -> arb | None:
    """The positive x at which a balance stops being positive, by secants within a bracket. None if there is none."""
    x, height, factor = start, function(start), arb(2)
    for _ in range(_WIDENINGS):
        before, height_before = x, height
        x = (x * factor if height > 0 else x / factor).mid()
        height, factor = function(x), factor * factor
        if (height > 0) != (height_before > 0):
            break
    else:
        return None
    low, high = min(x, before), max(x, before)
    moves = [arb.pos_inf()] * 2
    for _ in range(4 * ctx.prec):
        if abs(height) < tolerance or not low < (middle := between(low, high)) < high:
            break
        secant = (x - height * (x - before) / (height - height_before)).mid()
        before, height_before = x, height
        x = secant if low < secant < high and abs(secant - x) < moves[-2] / 2 else middle
        moves.append(abs(x - before))
        height = function(x)
        low, high = (x, high) if height > 0 else (low, x)
    return x


def between(low: arb | None, high: arb | None, depth: int = 0) -> arb:
    """The geometric mean. Towards 0 or ∞, which are None, it strides further at each `depth`."""
    if low is not None and high is not None:
        return (low * high).sqrt().mid()
    stride = arb(2) ** 2 ** min(depth, 20)
    return (low * stride if low is not None else arb(1) if high is None else high / stride).mid()
