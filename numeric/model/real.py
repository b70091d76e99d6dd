"""Exact real numbers: rationals, and what + − × ÷, exp, log, √, ln Γ and trigamma make of them.

Logit choice, the factor 1/√k and the beta distribution lead out of the rationals. A `Real` keeps the expression instead
of a value, so it can be enclosed at any precision. A comparison is settled by an enclosure that excludes zero, or by a
normal form that is zero; when neither comes, it raises `Undecided`.
"""

from __future__ import annotations

import operator
from collections.abc import Callable, Iterable, Iterator
from fractions import Fraction
from functools import reduce
from math import isqrt
from typing import Any, TypeAlias

from flint import arb, ctx, fmpq

from numeric.errors import Undecided
from numeric.model import formal

_PRECISIONS = (96, 384, 1536, 6144, 24576, 98304)
_MOST_TERMS = 2_000


def _trigamma(x: arb) -> arb:
    """At whole and half numbers it is π²/6 or π²/2 less a finite sum, which is far quicker for many digits."""
    twice = (2 * x).unique_fmpz() if x.is_exact() and 0 < x <= _MOST_TERMS else None
    if twice is None:
        return arb(2).zeta(x)
    with ctx.workprec(ctx.prec + 32):
        first = arb.pi() ** 2 / (2 if twice % 2 else 6)
        return first - arb(sum((fmpq(4, k * k) for k in range(int(twice) - 2, 0, -2)), fmpq(0)))


_OPERATIONS: dict[str, tuple[Callable[..., arb], Callable[..., formal.Quotient]]] = {
    "add": (operator.add, formal.add),
    "multiply": (operator.mul, formal.multiply),
    "divide": (operator.truediv, formal.divide),
    "exp": (arb.exp, formal.exp),
    "log": (arb.log, formal.log),
    "sqrt": (arb.sqrt, formal.sqrt),
    "trigamma": (_trigamma, formal.trigamma),
    "log_gamma": (arb.lgamma, formal.log_gamma),
}


class Real:
    """An expression over the rationals. It mixes with `Fraction` and `int`, and never with `float`."""

    __slots__ = ("_ball", "_form", "_operands", "_operation")

    def __init__(self, operation: str, *operands: Number | int) -> None:
        self._operation = operation
        self._operands = tuple(_exact(operand) for operand in operands)
        self._ball: tuple[int, arb] | None = None
        self._form: formal.Quotient | None = None

    def __reduce__(self) -> tuple[Any, ...]:
        return Real, (self._operation, *self._operands)

    def __add__(self, other: Number | int) -> Number:
        # Sums stay flat, or a long one would pass the recursion limit.
        return total([*(self._operands if self._operation == "add" else [self]), other])

    def __mul__(self, other: Number | int) -> Number:
        return Fraction(0) if _is_plain_zero(other) else Real("multiply", self, other)

    __radd__ = __add__
    __rmul__ = __mul__

    def __neg__(self) -> Number:
        return self * -1

    def __abs__(self) -> Number:
        return -self if self < 0 else self

    def __sub__(self, other: Number | int) -> Number:
        return Fraction(0) if other is self else self + -other

    def __rsub__(self, other: Number | int) -> Number:
        return -self + other

    def __truediv__(self, other: Number | int) -> Number:
        return Real("divide", self, other)

    def __rtruediv__(self, other: Number | int) -> Number:
        return Fraction(0) if _is_plain_zero(other) else Real("divide", other, self)

    def __pow__(self, power: int) -> Number:
        if power < 0:
            return 1 / self**-power
        if power < 2:
            return self if power else Fraction(1)
        half = self ** (power // 2)
        return Real("multiply", half, half, *[self] * (power % 2))

    def __eq__(self, other: object) -> bool:
        return sign(self - other) == 0 if isinstance(other, Real | Fraction | int) else NotImplemented

    def __lt__(self, other: Number | int) -> bool:
        return sign(self - other) < 0

    def __le__(self, other: Number | int) -> bool:
        return sign(self - other) <= 0

    def __gt__(self, other: Number | int) -> bool:
        return sign(self - other) > 0

    def __ge__(self, other: Number | int) -> bool:
        return sign(self - other) >= 0

    def __bool__(self) -> bool:
        return sign(self) != 0

    def __hash__(self) -> int:
        return hash(float(self))

    def __float__(self) -> float:
        """The value to within one unit in the last place."""
        for enclosure in _enclosures(self):
            if enclosure.rel_accuracy_bits() >= 64:
                return float(enclosure)
        raise Undecided("an irrational number could not be told from zero")

    def __repr__(self) -> str:
        return f"Real(≈{float(self)!r})"


Number: TypeAlias = Fraction | Real


def ball(number: Number | int) -> arb:
    """An enclosure at Arb's current precision."""
    if not isinstance(number, Real):
        return arb(fmpq(number.numerator, number.denominator))
    if number._ball is None or number._ball[0] < ctx.prec:
        number._ball = ctx.prec, _apply(_OPERATIONS[number._operation][0], [ball(x) for x in number._operands])
    return number._ball[1]


def sign(number: Number) -> int:
    if not isinstance(number, Real):
        return (number > 0) - (number < 0)
    for enclosure in _enclosures(number):
        if enclosure.is_zero():
            return 0
        if enclosure > 0 or enclosure < 0:
            return 1 if enclosure > 0 else -1
    raise Undecided(f"two irrational numbers agree to {_PRECISIONS[-1]:,} bits, but could not be proved equal")


def total(terms: Iterable[Number | int]) -> Number:
    listed = [_exact(term) for term in terms]
    constant = sum((term for term in listed if isinstance(term, Fraction)), Fraction(0))
    parts: list[Number] = [term for term in listed if isinstance(term, Real)]
    if constant or not parts:
        parts.append(constant)
    return parts[0] if len(parts) == 1 else Real("add", *parts)


def exp(number: Number) -> Number:
    return Fraction(1) if _is_plain_zero(number) else Real("exp", number)


def log(number: Fraction) -> Number:
    return Fraction(0) if number == 1 else Real("log", number)


def sqrt(number: Number | int) -> Number:
    if not isinstance(number, Real):
        root = Fraction(isqrt(number.numerator), isqrt(number.denominator))
        if root * root == number:
            return root
    return Real("sqrt", number)


def trigamma(number: Number) -> Number:
    """ψ′(x) = Σ 1/(x + n)² over n ≥ 0, for x > 0."""
    return Real("trigamma", number)


def log_gamma(number: Number) -> Number:
    """ln Γ(x), for x > 0."""
    return Real("log_gamma", number)


def _enclosures(number: Real) -> Iterator[arb]:
    """Ever tighter enclosures, or an exact zero once the normal form shows it."""
    for attempt, bits in enumerate(_PRECISIONS):
        with ctx.workprec(bits):
            enclosure = ball(number)
        yield enclosure
        if attempt == 1 and _vanishes(number):
            yield arb(0)


def _vanishes(number: Real) -> bool:
    try:
        numerator, denominator = _normal_form(number)
    except formal.NoNormalForm:
        return False
    return not numerator and bool(denominator)


def _normal_form(number: Number) -> formal.Quotient:
    if not isinstance(number, Real):
        return formal.constant(number)
    if number._form is None:
        number._form = _apply(_OPERATIONS[number._operation][1], [_normal_form(x) for x in number._operands])
    return number._form


def _apply(operation: Callable[..., Any], operands: list[Any]) -> Any:
    return reduce(operation, operands) if len(operands) > 1 else operation(*operands)


def _exact(value: Number | int) -> Number:
    if isinstance(value, Real | Fraction):
        return value
    return Fraction(operator.index(value))


def _is_plain_zero(value: Number | int) -> bool:
    return not isinstance(value, Real) and value == 0
