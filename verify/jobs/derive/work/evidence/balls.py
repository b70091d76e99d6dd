"""The value of a SymPy expression in FLINT's arithmetic, by a walk over its tree that asks SymPy for nothing.

Rationals stay exact as long as they can; then they become Arb balls at the current precision. Derivatives are central
differences, so an expression that has one gets an estimate and not an enclosure.
"""

from collections.abc import Callable, Mapping
from fractions import Fraction
from functools import lru_cache, reduce
from math import comb, prod
from operator import itemgetter
from typing import Any, TypeAlias

import sympy as sp
from flint import arb, ctx, fmpq

from numeric.model.real import Number, ball

Value: TypeAlias = fmpq | arb
Values: TypeAlias = Mapping[Any, Any]
"""A value for each symbol, a sequence for each indexed name, and a callable for each unknown function."""

_Function: TypeAlias = Callable[[Values], Value]
_FUNCTIONS: dict[Any, Callable[..., Value]] = {
    sp.Add: lambda *terms: sum(terms),
    sp.Mul: lambda *factors: prod(factors),
    type(sp.E): lambda: arb(1).exp(),
    sp.exp: lambda value: arb(value).exp(),
    sp.log: lambda value: arb(value).log(),
    sp.loggamma: lambda value: arb(value).lgamma(),
    sp.polygamma: lambda order, value: arb(order + 1).zeta(value) * arb(order + 1).gamma() * (-1) ** int(order + 1),
    sp.Max: max,
    sp.Min: min,
}


def as_value(number: Number) -> Value:
    return fmpq(number.numerator, number.denominator) if isinstance(number, Fraction) else ball(number)


def evaluate(expression: sp.Expr, values: Values) -> Value:
    return _compiled(expression)(values)


@lru_cache(maxsize=20_000)
def _compiled(expression: sp.Expr) -> _Function:
    """The tree is walked once, since a formula is evaluated at many points and its parts recur."""
    if expression.is_Symbol:
        return itemgetter(expression)
    if expression.is_Rational:
        number = fmpq(int(expression.p), int(expression.q))
        return lambda _: number
    if isinstance(expression, sp.Indexed):
        base, index = expression.base, _compiled(expression.indices[0])
        return lambda values: values[base][int(index(values)) - 1]
    if isinstance(expression, sp.Sum):
        return reduce(_sum, expression.limits, _compiled(expression.function))
    if isinstance(expression, sp.Derivative):
        return reduce(_central_difference, expression.variable_count, _compiled(expression.expr))
    if isinstance(expression, sp.Subs):
        body, point = _compiled(expression.expr), dict(zip(expression.variables, expression.point, strict=True))
        return lambda values: body({**values, **{name: evaluate(place, values) for name, place in point.items()}})
    parts, function = [*map(_compiled, expression.args)], _operation(expression)
    return lambda values: (function or values[expression.func])(*[part(values) for part in parts])


def _operation(expression: sp.Expr) -> Callable[..., Value] | None:
    if expression.is_Pow:
        return _power if expression.exp.is_Integer else lambda base, exponent: arb(base) ** arb(exponent)
    return _FUNCTIONS.get(expression.func)


def _power(base: Value, exponent: fmpq) -> Value:
    # Arb's own power of a ball around 0 is not finite.
    if exponent < 0:
        return 1 / _power(base, -exponent)
    return prod([base] * int(exponent), start=fmpq(1))


def _sum(term: _Function, limits: tuple[sp.Symbol, sp.Expr, sp.Expr]) -> _Function:
    index, first, last = limits

    def total(values: Values) -> Value:
        places = range(int(evaluate(first, values)), int(evaluate(last, values)) + 1)
        return sum((term({**values, index: fmpq(place)}) for place in places), fmpq(0))

    return total


def _central_difference(function: _Function, variable_count: tuple[sp.Symbol, int]) -> _Function:
    """With a step of 2^(−precision/10), so that half the precision is left after five nested derivatives."""
    variable, order = variable_count[0], int(variable_count[1])

    def difference(values: Values) -> Value:
        step, middle = arb(2) ** -(ctx.prec // 10), values[variable]
        samples = (function({**values, variable: middle + (order - 2 * place) * step}) for place in range(order + 1))
        total = sum((-1) ** place * comb(order, place) * sample for place, sample in enumerate(samples))
        return total / (2 * step) ** order

    return difference
