"""Quantities with names, so that a formula can be shown with "φ₀" in it and checked with the value of φ₀ put in."""

from collections.abc import Mapping
from functools import lru_cache

import sympy as sp
from sympy.core.function import AppliedUndef


class _Name(sp.Symbol):  # type: ignore[misc]
    pass


def named(name: str) -> sp.Symbol:
    """The quantity of that name. One that is named like "T(δ)" can also be applied, as `Function("T")(lower)`."""
    return _Name(name, real=True)


@lru_cache(maxsize=20_000)
def _named_parts(expression: sp.Basic) -> frozenset[sp.Expr]:
    own = {expression} if isinstance(expression, _Name | AppliedUndef) else set()
    return frozenset(own.union(*map(_named_parts, expression.args)))


class Names:
    """Puts values in for names, and keeps track of those that it has `used`."""

    def __init__(self, values: Mapping[str, sp.Expr]) -> None:
        self._values = values
        self.used: set[str] = set()

    def resolve(self, side: sp.Expr | str) -> sp.Expr:
        if isinstance(side, str):
            self.used.add(side)
            return self.resolve(self._values[side])
        expression = sp.sympify(side, strict=True)
        values = {part: value for part in _named_parts(expression) if (value := self._value(part)) is not None}
        return expression.xreplace(values)

    def _value(self, part: sp.Expr) -> sp.Expr | None:
        if part.is_Symbol:
            return self.resolve(part.name)
        for name in self._values:
            if name[:-2] == f"{part.name}(" and not name[-2].isdigit():
                value, place = self.resolve(name), self.resolve(part.args[0])
                return value.subs({each: place for each in value.atoms(sp.Symbol) if each.name == name[-2]})
        return None
