"""Quantities with names, so that a formula can be shown with "φ₀" in it and checked with the value of φ₀ put in."""

import re
from collections.abc import Mapping

import sympy as sp
from sympy.core.function import AppliedUndef


class _Name(sp.Symbol):  # type: ignore[misc]
    pass


def named(name: str) -> sp.Symbol:
    """The quantity of that name. One that is named like "T(δ)" can also be applied, as `Function("T")(lower)`."""
    return _Name(name, real=True)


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
        parts = expression.atoms(_Name, AppliedUndef)
        return expression.xreplace({part: value for part in parts if (value := self._value(part)) is not None})

    def _value(self, part: sp.Expr) -> sp.Expr | None:
        if part.is_Symbol:
            return self.resolve(part.name)
        for name in self._values:
            if match := re.fullmatch(rf"{re.escape(part.name)}\((\D)\)", name):
                value, place = self.resolve(name), self.resolve(part.args[0])
                return value.subs({symbol: place for symbol in value.atoms(sp.Symbol) if symbol.name == match[1]})
        return None
