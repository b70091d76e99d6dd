"""Numbers as people write them, read exactly: 0.1 is one tenth."""

import re
from collections.abc import Iterable, Mapping
from decimal import Decimal, localcontext
from fractions import Fraction
from numbers import Rational, Real

from numeric.errors import InputError
from numeric.limits import MAX_EXPONENT, MAX_NUMBER_LENGTH

Written = int | float | str | Decimal | Fraction

_DECIMAL = re.compile(r"[+-]?(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:[eEdD](?P<exponent>[+-]?[0-9]+))?")
_MAX_BITS = 4 * (MAX_NUMBER_LENGTH + MAX_EXPONENT)


def rational(value: object, where: str) -> Fraction:
    """The number that `value` spells. A float means its shortest decimal, and an enclosure its proved digits."""
    value = getattr(value, "exact", None) or value
    if isinstance(value, bool) or not isinstance(value, str | Decimal | Real):
        raise InputError(f"{where}: expected a number, got {quoted(value)}")
    if isinstance(value, Rational):
        number = Fraction(int(value.numerator), int(value.denominator))
        if max(number.numerator.bit_length(), number.denominator.bit_length()) > _MAX_BITS:
            raise InputError(f"{where}: a number may have at most {MAX_NUMBER_LENGTH:,} digits")
        return number
    text = str(value).strip().replace("−", "-")
    if len(text) > MAX_NUMBER_LENGTH:
        raise InputError(f"{where}: a number may have at most {MAX_NUMBER_LENGTH:,} characters")
    if text.endswith("%"):
        return _decimal(text[:-1], text, where) / 100
    top, slash, bottom = text.partition("/")
    numerator = _decimal(top, text, where)
    denominator = _decimal(bottom, text, where) if slash else 1
    if denominator == 0:
        raise InputError(f"{where}: {quoted(text)} divides by zero")
    return numerator / denominator


def _decimal(part: str, whole: str, where: str) -> Fraction:
    match = _DECIMAL.fullmatch(part.strip())
    if not match:
        hint = "use a decimal point, and no thousands separator" if "," in whole else "write 0.25, 1/3 or 2.5e-9"
        raise InputError(f"{where}: {quoted(whole)} is not a finite number; {hint}")
    if abs(int(match["exponent"] or 0)) > MAX_EXPONENT:
        raise InputError(f"{where}: the exponent of {quoted(whole)} is past the limit of ±{MAX_EXPONENT:,}")
    return Fraction(match[0].lower().replace("d", "e"))


def rationals(values: object, where: str, *, form: str = "a list of numbers") -> tuple[Fraction, ...]:
    if isinstance(values, str | bytes | Mapping) or not isinstance(values, Iterable):
        raise InputError(f"{where}: expected {form}, got {quoted(values)}")
    numbers = tuple(rational(value, f"{where}[{place}]") for place, value in enumerate(values, 1))
    if not numbers:
        raise InputError(f"{where}: the list is empty")
    return numbers


def positive(value: object, where: str) -> Fraction:
    number = rational(value, where)
    if number <= 0:
        raise InputError(f"{where}: must be positive, got {brief(number)}")
    return number


def non_negative(value: object, where: str) -> Fraction:
    number = rational(value, where)
    if number < 0:
        raise InputError(f"{where}: cannot be negative, got {brief(number)}")
    return number


def belief(value: object, where: str = "belief") -> Fraction:
    number = rational(value, where)
    if not 0 <= number <= 1:
        hint = f"; {brief(number)}% is {brief(number / 100)}" if 2 <= number <= 100 else ""
        raise InputError(f"{where}: must lie in [0, 1], got {quoted(value)}{hint}")
    return number


def beliefs(values: Iterable[Written] | Written, where: str = "at") -> tuple[Fraction, ...]:
    """Several beliefs, or one on its own."""
    listed = [values] if isinstance(values, str) or not isinstance(values, Iterable) else values
    return tuple(belief(value, where) for value in listed)


def count(value: object, where: str, *, least: int = 1, most: int | None = None) -> int:
    """A whole number, which may be written as 1e4."""
    number = rational(value, where)
    if number.denominator != 1 or number < least:
        raise InputError(f"{where}: must be a whole number from {least} up, got {brief(number)}")
    if most is not None and number > most:
        raise InputError(f"{where}: {brief(number)} is past the limit of {most:,}")
    return int(number)


def require_equal_lengths(**lists: tuple[object, ...]) -> None:
    (first, model), *others = lists.items()
    for key, values in others:
        if len(values) != len(model):
            raise InputError(f"{key}: has length {len(values)}, but {first} has length {len(model)}")


def spell(number: Fraction) -> str:
    """Text that `rational` reads back exactly: a decimal where one exists, else a quotient."""
    with localcontext() as context:
        context.prec = number.numerator.bit_length() + number.denominator.bit_length() + 1
        decimal = (Decimal(number.numerator) / number.denominator).normalize()
    if Fraction(decimal) != number:
        return f"{Decimal(number.numerator)}/{Decimal(number.denominator)}"
    return format(decimal, "f" if -7 < decimal.adjusted() < 16 else "e")


def brief(number: Fraction) -> str:
    """A number for a message: exact if that is short, else rounded."""
    text = spell(number)
    return text if len(text) <= 24 else f"about {Decimal(number.numerator) / number.denominator:.18g}"


def quoted(value: object) -> str:
    """Any value for a message, cut short and on one line."""
    if isinstance(value, Fraction | int) and not isinstance(value, bool):
        return brief(Fraction(value))
    text = str(value) if isinstance(value, Decimal) else repr(value)
    return text if len(text) <= 60 else f"{text[:57]}..."
