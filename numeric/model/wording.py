"""Numbers, names and lists cut short, so that a repr fits on a screen however large the problem is."""

from collections.abc import Callable, Iterable, Sequence
from decimal import Decimal, localcontext
from typing import TypeVar

from numeric.model.rational import spell
from numeric.model.real import Number, Real

_Item = TypeVar("_Item")


def figure(number: Number) -> str:
    """Exact if that is short, else rounded and marked so."""
    if isinstance(number, Real):
        return f"≈{float(number):.10g}"
    if len(text := spell(number)) <= 16:
        return text
    with localcontext(prec=10):
        return f"≈{(Decimal(number.numerator) / number.denominator).normalize():g}"


def figures(numbers: Sequence[Number]) -> str:
    return listing(numbers, figure, room=60)


def glance(decimal: str) -> str:
    """The start of a decimal of any length, with its size kept."""
    digits, _, exponent = decimal.lstrip("-").partition("e")
    whole = digits.partition(".")[0]
    if len(whole) > 16:
        digits, exponent = f"{whole[0]}.{digits[1:30].replace('.', '')}", str(len(whole) - 1)
    start = digits if len(digits) <= 22 else f"{digits[:20]}…"
    return "-" * decimal.startswith("-") + start + (f"e{abridged(exponent, 20)}" if exponent else "")


def abridged(name: str, most: int = 40) -> str:
    """At most `most` characters, even once a repr has escaped them."""
    kept = name[:most]
    while len(repr(kept)) > most + 2:
        kept = kept[:-1]
    return name if kept == name else f"{kept}…"


def listing(items: Sequence[_Item], show: Callable[[_Item], str] = repr, *, room: int = 400) -> str:
    """The first items, until `room` characters are used, and how many more there are."""
    shown: list[str] = []
    for item in items:
        if sum(map(len, shown)) + 2 * len(shown) >= room:
            return ", ".join([*shown, f"and {len(items) - len(shown):,} more"])
        shown.append(show(item))
    return ", ".join(shown)


def sentences(faults: Iterable[str]) -> str:
    """Several faults as one message."""
    return ". Also ".join(faults).replace("?. Also", "? Also")
