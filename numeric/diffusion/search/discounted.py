"""The bridge between two actions at r > 0, whose payoffs are lifted by κ/r.

In y = z^(2γ−1), V/φ is the least concave majorant of max(G, 0)/φ. The straight piece between actions i and j has
x = ln(z_upper/z_lower) with

    γ²·A(e)·B(−e) = e²·A(−γ)·B(γ),    where A(s) = aᵢ − aⱼ·exp(sx) and B(s) = bⱼ·exp(sx) − bᵢ.

The true root is the only one at which all four factors are positive. If A(−γ) or B(γ) is the first of them to reach
zero as x grows, there is no root: waiting for one of the two actions beats ever taking the other.
"""

from typing import Any

from mpmath import fp, mp, mpf

from numeric.diffusion.proof.pieces import NotProved
from numeric.diffusion.search.bridges import Beaten, Bridge, Line, tolerance


def bridge(e: mpf, i: Line, j: Line) -> Bridge | Beaten:
    reach, left_beaten, right_beaten = _zeros(i, j, e)
    slack = 1 + tolerance()
    if right_beaten * slack < reach:
        return Beaten.RIGHT
    if left_beaten * slack < reach:
        return Beaten.LEFT
    tied = min(left_beaten, right_beaten) < reach * slack
    return _bridge(i, j, e, reach if tied else _root(mp, i, j, e, reach, _start(i, j, e, reach)))


def _zeros(i: Line, j: Line, e: mpf) -> tuple[mpf, mpf, mpf]:
    """The x at which A(e)·B(−e), A(−γ) and B(γ) first vanish."""
    spans = [mp.log(high / low) for high, low in ((i.a, j.a), (j.b, i.b)) if low > 0]
    return (
        min(spans, default=mp.inf) / e,
        mp.log(j.a / i.a) / (1 + e) if i.a < 0 else mp.inf,
        mp.log(i.b / j.b) / (1 + e) if j.b < 0 else mp.inf,
    )


def _start(i: Line, j: Line, e: mpf, reach: mpf) -> mpf:
    """The root in floats, which are far quicker, or a rough guess where they fail."""
    x = min(2 * mp.log1p(1 / e) / (1 + 2 * e) / (abs(j.a / (i.a - j.a) + j.b / (j.b - i.b)) + 1), reach / 2)
    left, right = (Line(each.action, float(each.a), float(each.b)) for each in (i, j))
    try:
        root = _root(fp, left, right, float(e), float(reach), float(x))
    except (ArithmeticError, NotProved):
        return x
    return mpf(root) if 0 < root < reach else x


def _root(numbers: Any, i: Line, j: Line, e: mpf, reach: mpf, x: mpf) -> mpf:
    """Newton's method from x, in one of mpmath's contexts, kept inside a bracket that starts as (0, reach)."""
    gamma, low, high, step = 1 + e, 0 * x, reach, numbers.inf
    ratio, close = (e / gamma) ** 2, numbers.ldexp(1, -numbers.prec * 5 // 8)
    for _ in range(4 * numbers.prec):
        slow, fast = numbers.exp(e * x), numbers.exp(gamma * x)
        a_slow, b_slow, a_fast, b_fast = j.a * slow, j.b / slow, j.a / fast, j.b * fast
        left, right = (i.a - a_slow) * (b_slow - i.b), ratio * (i.a - a_fast) * (b_fast - i.b)
        left_slope = -e * (a_slow * (b_slow - i.b) + b_slow * (i.a - a_slow))
        right_slope = ratio * gamma * (a_fast * (b_fast - i.b) + b_fast * (i.a - a_fast))
        low, high = (x, high) if left > right else (low, x)
        # The logarithm of the equation is nearly linear for wide intervals, and the equation itself near `reach`.
        plain = (left - right) / (right_slope - left_slope)
        steps = [plain] if abs(plain) < abs(step) / 2 else []
        if left > 0 and right > 0 and (not steps or abs(left - right) > right / 8):
            steps.insert(0, numbers.log(left / right) / (right_slope / right - left_slope / left))
        step = next((step for step in steps if low <= x + step <= high), None)
        # From far below, as when κ/r dwarfs the payoffs, halving the exponent is quicker than Newton's steps.
        if step is None or (step > 16 * x and high < numbers.inf):
            step = _middle(numbers, low, high) - x
        x += step
        if abs(step) <= x * close:
            return x
    raise NotProved("Newton's method finds a root")


def _middle(numbers: Any, low: mpf, high: mpf) -> mpf:
    if high == numbers.inf:
        return 4 * low
    return numbers.sqrt(low * high) if 0 < 4 * low < high else (low + high) / 2


def _bridge(i: Line, j: Line, e: mpf, x: mpf) -> Bridge:
    gamma, t, slow = 1 + e, mp.exp(x), mp.exp(e * x)
    if j.b < 0:
        lower = e * (i.a - j.a / (slow * t)) / (gamma * (j.b / slow - i.b))
    else:
        lower = gamma * (i.a - j.a * slow) / (e * (j.b * slow * t - i.b))
    return Bridge(x, lower, lower * t)
