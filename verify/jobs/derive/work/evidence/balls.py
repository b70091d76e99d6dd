"""The value of a SymPy expression in FLINT's arithmetic, by a walk over its tree that asks SymPy for nothing.

Rationals stay exact as long as they can; then they become Arb balls at the current precision. Derivatives are central
differences, so an expression that has one gets an estimate and not an enclosure.
"""

from collections.abc import Callable, Mapping
from fractions import Fraction
from math import comb, prod
from typing import Any, TypeAlias

import sympy as sp
from flint import arb, ctx, fmpq

from numeric.model.real import Number, ball

Value: TypeAlias = fmpq | arb
Values: TypeAlias = Mapping[Any, Any]
"""A value for each symbol, a sequence for each indexed name, and a callable for each unknown function."""

_FUNCTIONS: dict[Any, Callable[..., Value]] = {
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
    if expression.is_Symbol:
        return values[expression]
    if expression.is_Rational:
        return fmpq(int(expression.p), int(expression.q))
    if isinstance(expression, sp.Indexed):
        return values[expression.base][int(evaluate(expression.indices[0], values)) - 1]
    if isinstance(expression, sp.Sum):
        return _sum(expression, values)
    if isinstance(expression, sp.Derivative):
        return _central_difference(expression.expr, list(expression.variable_count), values)
    if isinstance(expression, sp.Subs):
        point = (evaluate(place, values) for place in expression.point)
        return evaluate(expression.expr, {**values, **dict(zip(expression.variables, point, strict=True))})
    parts = [evaluate(argument, values) for argument in expression.args]
    if expression.is_Add:
        return sum(parts)
    if expression.is_Mul:
        return prod(parts)
    if expression.is_Pow:
        return _power(*parts) if expression.exp.is_Integer else arb(parts[0]) ** arb(parts[1])
    if expression is sp.E:
        return arb(1).exp()
    return (_FUNCTIONS.get(expression.func) or values[expression.func])(*parts)


def _power(base: Value, exponent: fmpq) -> Value:
    # Arb's own power of a ball around 0 is not finite.
    if exponent < 0:
        return 1 / _power(base, -exponent)
    return prod([base] * int(exponent), start=fmpq(1))


def _sum(total: sp.Sum, values: Values) -> Value:
    *inner, (index, first, last) = total.limits
    body = sp.Sum(total.function, *inner) if inner else total.function
    places = range(int(evaluate(first, values)), int(evaluate(last, values)) + 1)
    return sum((evaluate(body, {**values, index: fmpq(place)}) for place in places), fmpq(0))


def _central_difference(expression: sp.Expr, variables: list[tuple[sp.Symbol, int]], values: Values) -> Value:
    """With a step of 2^(−precision/10), so that half the precision is left after five nested derivatives."""
    if not variables:
        return evaluate(expression, values)
    (variable, count), *rest = variables
    order, step = int(count), arb(2) ** -(ctx.prec // 10)
    samples = (
        _central_difference(expression, rest, {**values, variable: values[variable] + (order - 2 * place) * step})
        for place in range(order + 1)
    )
    return (
        sum((-1) ** place * comb(order, place) * sample for place, sample in enumerate(samples)) / (2 * step) ** order
    )
