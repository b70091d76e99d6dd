"""Python's format specifications for floats, applied to decimals of any length."""

import re
from collections.abc import Callable
from decimal import Decimal

from flint import fmpz

from numeric.limits import MAX_DIGITS

_SPEC = re.compile(
    r"(?P<align>.?[<>=^])?(?P<sign>[-+ ]?z?)(?P<keep>#?)(?P<zero>0?)(?P<width>[0-9]*)(?P<group>[,_]?)"
    r"(?:\.(?P<precision>[0-9]+))?(?P<kind>[eEfFgG%]?)",
    re.DOTALL,
)


def formatted(spec: str, text: str, in_units: Callable[[int], fmpz], exponent_for: Callable[[int], int]) -> str:
    """A number as `format` would show a float, or as `text` if the specification asks for no digits.

    `in_units(k)` rounds the number to a multiple of 10^k, and `exponent_for(n)` is the k that leaves n digits.
    """
    match = _SPEC.fullmatch(spec)
    if not match or int(match["precision"] or 0) > 2 * MAX_DIGITS:
        raise ValueError(f"invalid format specification {spec!r} for a number")
    kind, precision = match["kind"].lower(), int(match["precision"] or 6)
    if not (kind or match["precision"]):
        figures, e, scale = text.partition("e")
        return _padded(match, Decimal(figures), e + scale)
    if kind in ("f", "%"):
        units = in_units(-precision - 2 * (kind == "%"))
        return _padded(match, Decimal(f"{'-' * text.startswith('-')}{abs(units)}e-{precision}"), kind.strip("f"))
    digits = precision + 1 if kind == "e" else max(precision, 1)
    exponent = exponent_for(digits)
    power = exponent + digits - 1
    is_plain = kind != "e" and -4 <= power < digits
    figures = format(Decimal(f"{in_units(exponent)}e{exponent if is_plain else 1 - digits}"), "f")
    if kind != "e" and not match["keep"] and "." in figures:
        figures = figures.rstrip("0").removesuffix(".")
    return _padded(match, Decimal(figures), "" if is_plain else f"{'E' if match['kind'].isupper() else 'e'}{power:+03}")


def _padded(spec: re.Match[str], number: Decimal, suffix: str) -> str:
    align, width, group = spec["align"] or "", int(spec["width"] or 0), "," * bool(spec["group"])
    inside = align.endswith("=") or (spec["zero"] and not align)
    layout = f"{align}{spec['sign']}{'' if align else '0'}{max(width - len(suffix), 1)}" if inside else spec["sign"]
    text = format(number, f"{layout}{group}f") + suffix
    text = text.replace(",", "_") if spec["group"] == "_" else text
    return text if inside else format(text, f"{align or '>'}{width or ''}")
