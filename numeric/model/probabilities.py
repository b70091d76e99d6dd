"""Lists of probabilities. Exact numbers must sum to 1 exactly, and floats up to their rounding."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from numbers import Rational, Real

from numeric.errors import InputError
from numeric.model.rational import brief, rationals
from numeric.model.real import Number

Probabilities = tuple[Number, ...]

_SIMPLE = 10**6  # the greatest denominator of a fraction that a float is taken to have been rounded from


def probabilities(values: object, where: str) -> tuple[Fraction, ...]:
    """The chances of the outcomes, which sum to exactly 1."""
    chances = unrounded(values, where)
    for place, chance in enumerate(chances, 1):
        if chance < 0:
            raise InputError(f"{where}[{place}]: a probability cannot be negative, got {brief(chance)}")
    if (mass := sum(chances, Fraction(0))) != 1:
        hint = 'write 0.8 or "80%" for 80 in 100' if mass == 100 else "list every outcome's chance under one hypothesis"
        raise InputError(f"{where}: the probabilities sum to {brief(mass)}, not 1; {hint}")
    return chances


def unrounded(values: object, where: str) -> tuple[Fraction, ...]:
    """The numbers as written, unless they are floats whose sum misses 1 by rounding alone."""
    numbers, slack = with_slack(values, where)
    mass = sum(numbers, Fraction(0))
    if not 0 < abs(mass - 1) <= slack:
        return numbers
    # 1 - 0.7 means 0.3. Rescaling would also spoil the 0.7, and with it any tie between experiments.
    simple = tuple(number.limit_denominator(_SIMPLE) for number in numbers)
    if sum(simple) == 1 and all(abs(a - b) <= min(slack, b / _SIMPLE) for a, b in zip(simple, numbers, strict=True)):
        return simple
    return tuple(number / mass for number in numbers)


def with_slack(values: object, where: str) -> tuple[tuple[Fraction, ...], Fraction]:
    """The numbers, and how far rounding may have moved a sum of them: not at all, unless there are floats."""
    listed = list(values) if isinstance(values, Iterator) else values
    numbers = rationals(listed, where, form="a list of numbers, one for each outcome")
    floats = [x for x in listed if isinstance(x, Real) and not isinstance(x, Rational)]  # type: ignore[attr-defined]
    return numbers, _slack(floats)


def _slack(floats: Sequence[object]) -> Fraction:
    single = any(getattr(x, "itemsize", 8) < 8 for x in floats)
    return Fraction(1, 10**6 if single else 10**14) if floats else Fraction(0)
