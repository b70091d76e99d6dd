"""Every certified identity and sign is tried again at random exact points, so that a bug in SymPy cannot pass it.

The points are rational, and the same on each run. The arithmetic is Arb's, sums are written out, and derivatives are
differences: nothing of SymPy's simplification or differentiation is used.
"""

from collections.abc import Callable
from random import Random
from typing import Any

import sympy as sp
from flint import arb, ctx, fmpq
from sympy.core.function import AppliedUndef

from symbolic.notation import Chart
from symbolic.parts import parts
from symbolic.proof import Check
from verify.jobs.derive.work.evidence.balls import Value, evaluate

POINTS = 3
_PRECISION = 1000
_AGREED_BITS = 130
_LONGEST = 5


def spot_check(check: Check) -> bool:
    """Whether the relation holds at every point tried: an identity to about 39 digits."""
    with ctx.workprec(_PRECISION):
        return all(_holds_at(check, Random(seed)) for seed in range(POINTS))


def _holds_at(check: Check, random: Random) -> bool:
    sides = check.formula.left, check.formula.right
    values: dict[Any, Any] = {}
    for side in sides:
        _draw(side, check.chart, random, values)
    try:
        left, right = (arb(evaluate(side, values)) for side in sides)
    except ZeroDivisionError:
        return False
    gap, slack = left - right, (1 + abs(left) + abs(right)) * arb(2) ** -_AGREED_BITS
    outcomes = {"=": abs(gap) < slack, "<": gap < -slack, "≤": gap < slack, ">": gap > slack, "≥": gap > -slack}
    return bool(outcomes[check.formula.relation])


def _draw(expression: sp.Expr, chart: Chart, random: Random, values: dict[Any, Any]) -> None:
    """Add a random value for each name in the expression that has none yet."""
    for part in parts(expression, (sp.Symbol, sp.IndexedBase, AppliedUndef)):
        name = part.func if isinstance(part, AppliedUndef) else part
        if name in values:
            continue
        if name is not part:
            values[name] = _smooth_function(random)
        elif isinstance(part, sp.IndexedBase):
            values[name] = [_rational(part, random) for _ in range(_LONGEST)]
        elif part.is_Symbol and part in chart:
            _draw(chart[part], chart, random, values)
            values[name] = evaluate(chart[part], values)
        elif isinstance(part, sp.Symbol):
            values[name] = _rational(part, random)


def _rational(symbol: sp.Expr, random: Random) -> fmpq:
    if symbol.is_integer:
        # A length, or else an index that lies within any length.
        return fmpq(random.randint(2, _LONGEST) if symbol.is_positive else random.randint(1, 2))
    size = fmpq(random.randint(250_000, 2_500_000), 1_000_003)
    return size if symbol.is_nonnegative or random.random() < 0.5 else -size


def _smooth_function(random: Random) -> Callable[[Value], arb]:
    pace, phase = (fmpq(random.randint(500, 2000), 1009) for _ in range(2))
    return lambda argument: 2 + arb(pace * argument + phase).sin() + arb(argument / 3).exp()
