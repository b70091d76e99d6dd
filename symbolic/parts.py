"""The parts of an expression, remembered. SymPy's `atoms` and `has` walk the whole tree on every call."""

from functools import lru_cache
from itertools import chain
from typing import Any

import sympy as sp


@lru_cache(maxsize=20_000)
def parts(expression: sp.Basic, kind: Any) -> tuple[sp.Expr, ...]:
    """Each part of that type once, the outermost first, in an order that is the same on every run."""
    own = [expression] if isinstance(expression, kind) else []
    return tuple(dict.fromkeys(chain(own, *(parts(each, kind) for each in expression.args))))
