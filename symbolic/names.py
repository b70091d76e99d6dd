"""Quantities with names, so that a formula can be shown with "φ₀" in it and checked with the value of φ₀ put in."""

from collections.abc import Mapping

import sympy as sp
from sympy.core.function import AppliedUndef

from symbolic.parts import parts


class _Name(sp.Symbol):  # type: ignore[misc]
    pass


def named(name: str) -> sp.Symbol:
    """The quantity of that name. One that is named like "T(δ)" can also be applied, as `Function("T")(lower)`."""
    return _Name(name, real=True)


def _at(function: sp.Expr, variable: str, place: sp.Expr) -> sp.Expr:
    point = {each: place for each in parts(function, sp.Symbol) if each.name == variable and each != place}
    # A derivative binds its variable, which only the slower way of replacing respects.
    return function.subs(point) if parts(function, (sp.Derivative, sp.Subs)) else function.xreplace(point)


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
        found = parts(expression, (_Name, AppliedUndef))
        values = {part: value for part in found if (value := self._value(part)) is not None}
        return expression.xreplace(values)

    def _value(self, part: sp.Expr) -> sp.Expr | None:
        if part.is_Symbol:
            return self.resolve(part.name)
        for name in self._values:
            if name[:-2] == f"{part.name}(" and not name[-2].isdigit():
                value, place = self.resolve(name), self.resolve(part.args[0])
                return _at(value, name[-2], place)
        return None
