"""The bridge between two actions at r = 0, where V − κ𝒯 is the least concave majorant of G − κ𝒯.

There always is one, and its width x is the only root of (A − x)·(B − x) = 4·sinh²(x/2) below both A and B.
"""

from mpmath import mp, mpf

from numeric.diffusion.proof.pieces import NotProved, require
from numeric.diffusion.proof.undiscounted import Undiscounted
from numeric.diffusion.search.bridges import Bridge, Line


def bridge(equation: Undiscounted, i: Line, j: Line) -> Bridge:
    a, b = (mpf(stake.mid()) for stake in equation.stakes(i.action, j.action))
    require(a > 0 and b > 0, "two actions differ at the working precision")
    x = _root(a, b)
    # Of A − x and B − x, the greater keeps its digits.
    lower = (a - x) / mp.expm1(x) if a > b else -mp.expm1(-x) / (b - x)
    return Bridge(x, lower, lower * mp.exp(x))


def _root(a: mpf, b: mpf) -> mpf:
    """Newton's method from above. The misfit is concave and falls, so no step passes the root."""
    # The root without the sinh's higher terms, and that without the x on the left, are both too great.
    x, close = min(a * b / (a + b), 2 * mp.asinh(mp.sqrt(a * b) / 2)), mp.ldexp(1, -mp.prec * 5 // 8)
    for _ in range(4 * mp.prec):
        step = ((a - x) * (b - x) - 4 * mp.sinh(x / 2) ** 2) / (a + b - 2 * x + 2 * mp.sinh(x))
        x += step
        if abs(step) <= x * close:
            return x
    raise NotProved("Newton's method finds a root")
