"""Derivatives, Taylor coefficients and finite sums.

Derivations write derivatives unevaluated, so that a reader sees them and a numeric check can take them its own way.
Sums run over a symbolic number of terms, and are reduced by linearity alone: what holds here holds for every length.
"""

from collections.abc import Mapping
from functools import lru_cache
from typing import Any

import sympy as sp
from sympy.core.function import AppliedUndef

from symbolic.parts import parts

_remembered = lru_cache(maxsize=10_000)
_ARGUMENT = sp.Dummy("y", real=True)
_PRIMED: dict[Any, tuple[Any, int]] = {}  # a stand-in for a derivative of an unknown function: that, and the order


def derivative(expression: sp.Expr, variable: sp.Symbol, order: int = 1) -> sp.Expr:
    return sp.Derivative(expression, (variable, order))


def taylor(expression: sp.Expr, variable: sp.Symbol, order: int) -> sp.Expr:
    """The coefficient of variable^order at 0."""
    inner = derivative(expression, variable, order) if order else expression
    return sp.Subs(inner, variable, 0) / sp.factorial(order)


@_remembered
def carry_out(expression: sp.Expr) -> sp.Expr:
    """Take the derivatives and make the substitutions, but leave sums as they are."""
    done = _carried_out(expression)
    if done is expression:
        return expression
    return done.xreplace({part: _as_derivative(part) for part in parts(done, AppliedUndef) if part.func in _PRIMED})


@_remembered
def _carried_out(expression: sp.Expr) -> sp.Expr:
    if isinstance(expression, sp.Derivative):
        result = _carried_out(expression.expr)
        for variable in expression.variables:
            result = _slope(result, variable)
        return result
    if isinstance(expression, sp.Subs):
        point = dict(zip(expression.variables, map(_carried_out, expression.point), strict=True))
        body = _carried_out(expression.expr)
        # Only an integer can be the index of a sum, which the quicker replacement would capture.
        value = body.subs(point) if any(name.is_integer for name in point) else body.xreplace(point)
        # An unknown function is told from another by its argument, so that goes into lowest terms.
        nested = (part for part in parts(value, AppliedUndef) if not part.args[0].is_Atom)
        return value.xreplace({part: part.func(*map(sp.cancel, part.args)) for part in nested})
    if not parts(expression, (sp.Derivative, sp.Subs)):
        return expression
    return expression.func(*map(_carried_out, expression.args))


@_remembered
def _slope(part: sp.Expr, variable: sp.Symbol) -> sp.Expr:
    """The rules of differentiation, without the tidying that takes most of the time in SymPy's own."""
    if part.is_Atom or isinstance(part, sp.Indexed):
        return sp.S.One if part == variable else sp.S.Zero
    if isinstance(part, sp.Sum):
        body = _slope(part.function, variable)
        return body if body == 0 else sp.Sum(body, *part.limits)
    if not (part.is_Add or part.is_Mul or part.is_Pow or part.is_Function):
        return sp.diff(part, variable)
    slopes = enumerate(_slope(argument, variable) for argument in part.args)
    return sp.Add(*(_partial(part, place) * slope for place, slope in slopes if slope != 0))


def _partial(part: sp.Expr, place: int) -> sp.Expr:
    if part.is_Add:
        return sp.S.One
    if part.is_Mul:
        return sp.Mul(*part.args[:place], *part.args[place + 1 :])
    if part.is_Pow:
        return part * sp.log(part.base) if place else part.exp * part.base ** (part.exp - 1)
    if isinstance(part, AppliedUndef) and len(part.args) == 1:
        function, order = _PRIMED.get(part.func, (part.func, 0))
        primed = sp.Function(f"{function.name} derived {order + 1}")
        _PRIMED[primed] = function, order + 1
        return primed(*part.args)
    return part.fdiff(place + 1)


def _as_derivative(primed: sp.Expr) -> sp.Expr:
    (function, order), (place,) = _PRIMED[primed.func], primed.args
    if place.is_Symbol:
        return derivative(function(place), place, order)
    return sp.Subs(derivative(function(_ARGUMENT), _ARGUMENT, order), _ARGUMENT, place)


@_remembered
def split_sums(expression: sp.Expr, index: sp.Symbol | None = None) -> sp.Expr:
    """Write every sum as a combination of sums that linearity cannot split, over `index` if one is given."""
    if not parts(expression, sp.Sum):
        return expression
    whole = expression.func(*(split_sums(each, index) for each in expression.args))
    return _split(whole, index) if isinstance(whole, sp.Sum) else whole


@_remembered
def _split(total: sp.Sum, new_index: sp.Symbol | None) -> sp.Expr:
    *inner_limits, (index, first, last) = total.limits
    body = _split(sp.Sum(total.function, *inner_limits), new_index) if inner_limits else total.function
    inner = {part: sp.Dummy() for part in parts(body, sp.Sum)}
    if any(index in part.free_symbols for part in inner):
        return total
    numerator, denominator = sp.fraction(sp.factor(body.xreplace(inner)))
    outside, inside = denominator.as_independent(index, as_Add=False)
    common, varying = numerator.as_independent(index, as_Add=False)
    new_index = index if new_index is None else new_index
    pieces = []
    for term in sp.Add.make_args(sp.expand(varying)):
        constant, rest = term.as_independent(index, as_Add=False)
        rest = (rest / inside).xreplace({index: new_index})
        pieces.append(constant * (last - first + 1 if rest == 1 else sp.Sum(rest, (new_index, first, last))))
    return (common * sp.Add(*pieces) / outside).xreplace({mask: part for part, mask in inner.items()})


def instantiate(expression: sp.Expr, point: Mapping[Any, Any]) -> sp.Expr:
    """The exact value at a point, which gives numbers for symbols, tuples for sequences and a Lambda for functions."""
    for name, value in point.items():
        if isinstance(value, sp.Lambda):
            expression = expression.replace(name, value)
    expression = carry_out(expression)
    numbers = {name: sp.S(value) for name, value in point.items() if isinstance(name, sp.Symbol)}
    lengths = {name: value for name, value in numbers.items() if name.is_integer and name.is_positive}
    expression = expression.xreplace(lengths).replace(lambda part: isinstance(part, sp.Sum), _written_out)
    return expression.subs(numbers, simultaneous=True).replace(
        lambda part: isinstance(part, sp.Indexed) and part.base in point and part.indices[0].is_Integer,
        lambda part: sp.S(point[part.base][part.indices[0] - 1]),
    )


def _written_out(total: sp.Sum) -> sp.Expr:
    if not all(last.is_Integer for *_, last in total.limits):
        return total
    body = total.function
    for index, first, last in total.limits:
        body = sp.Add(*(body.subs(index, place) for place in range(first, last + 1)))
    return body
