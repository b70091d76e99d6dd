"""Decide identities and signs exactly.

An expression becomes a quotient of polynomials. It is zero if the numerator is; it has a sign if each factor is an even
power or has terms of one sign. Both tests are sound and incomplete: "no" only means "not shown".
"""

from collections.abc import Sequence
from functools import lru_cache
from typing import Literal

import sympy as sp

from symbolic.algebra.calculus import carry_out, split_sums
from symbolic.algebra.quotients import POSITIVE, REAL, Quotients, RingTooSmall
from symbolic.notation import STANDARD_CHART, Chart
from symbolic.parts import parts

Relation = Literal["=", "<", "≤", ">", "≥"]

_ALLOWED_SIGNS = {"=": {0}, "<": {-1}, "≤": {-1, 0}, ">": {1}, "≥": {0, 1}}
_INDEX = sp.Dummy("index", integer=True)


def holds(left: sp.Expr, relation: Relation, right: sp.Expr, chart: Chart = STANDARD_CHART) -> bool:
    """Whether the relation is certified for all values in the chart at which both sides are defined."""
    return _signs(left, right, chart, only_zero=relation == "=") <= _ALLOWED_SIGNS[relation]


def fails(left: sp.Expr, relation: Relation, right: sp.Expr, chart: Chart = STANDARD_CHART) -> bool:
    """Whether the relation is certified false for all values in the chart."""
    return _signs(left, right, chart).isdisjoint(_ALLOWED_SIGNS[relation])


def possible_signs(expression: sp.Expr, chart: Chart = STANDARD_CHART) -> frozenset[int]:
    """The signs, of −1, 0 and 1, that could not be ruled out."""
    return _signs(expression, sp.S.Zero, chart)


def undefined_part(expression: sp.Expr, chart: Chart, nonzero: Sequence[sp.Expr] = ()) -> sp.Expr | None:
    """A denominator that may vanish, or the argument of a root, power or logarithm that may not be positive."""
    for part in parts(expression, (sp.log, sp.Pow)):
        if isinstance(part, sp.log) or (part.is_Pow and not part.exp.is_Integer):
            if possible_signs(part.args[0], chart) != POSITIVE:
                return part.args[0]
        elif part.is_Pow and part.exp < 0 and all(0 in possible_signs(part.base / by, chart) for by in (1, *nonzero)):
            return part.base
    return None


def _signs(left: sp.Expr, right: sp.Expr, chart: Chart, only_zero: bool = False) -> frozenset[int]:
    return _signs_in(sp.S(left), sp.S(right), tuple(chart.items()), only_zero)


@lru_cache(maxsize=10_000)
def _signs_in(
    left: sp.Expr, right: sp.Expr, chart: tuple[tuple[sp.Symbol, sp.Expr], ...], only_zero: bool, size: int = 12
) -> frozenset[int]:
    sides = (split_sums(carry_out(side), _INDEX) for side in (left, right))
    quotients = Quotients(dict(chart), size)
    try:
        difference = quotients.difference(*sides)
    except RingTooSmall:
        return _signs_in(left, right, chart, only_zero, 3 * size)
    except ZeroDivisionError:
        return REAL
    return REAL if only_zero and difference.constant else quotients.signs(difference) or REAL
