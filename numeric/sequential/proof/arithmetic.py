"""Arrays of non-negative numbers: floats whose roundings are counted, Arb's balls, or rationals.

A sum of products of non-negative floats, in which no term has passed through more than k roundings, is within the
factor (1 ± u)^k of its exact value, in whatever order it is summed. Underflow is absolute, and is allowed for apart.
"""

from collections.abc import Iterable
from fractions import Fraction
from typing import Any

import numpy as np
from flint import arb, arb_mat, fmpq
from numpy.typing import NDArray

from numeric.model.real import ball

Array = NDArray[Any]

# Where long double is no wider IEEE format, it is not used.
_WIDE = np.longdouble if np.finfo(np.longdouble).nmant in (63, 112) else np.float64
WIDE_BITS = np.finfo(_WIDE).nmant + 1
CONVERSION = 3  # the roundings of a ball that is made a float


class Rationals:
    """Exact arithmetic."""

    dtype: Any = object
    tally_dtype: Any = object
    underflow: Any = 0

    def number(self, value: Fraction) -> Any:
        return fmpq(value.numerator, value.denominator)

    def widened(self, ends: Array, roundings: Any) -> Array:
        """Bounds on exact values, from computed lower ones in `ends[0]` and upper ones in `ends[1]`."""
        return ends


class Balls(Rationals):
    """Arb, at its current precision. A product and a sum take about `cost` nanoseconds, or `product_cost` in bulk."""

    cost, product_cost = 400.0, 40.0

    def number(self, value: Fraction) -> Any:
        return ball(value)

    def array(self, balls: Iterable[arb]) -> Array:
        return np.array(list(balls), dtype=object)

    def widened(self, ends: Array, roundings: Any) -> Array:
        lower, upper = np.frompyfunc(lambda x: arb(x).lower(), 1, 1), np.frompyfunc(lambda x: arb(x).upper(), 1, 1)
        return np.stack([lower(ends[0]), upper(ends[1])])

    def matrix(self, entries: Array) -> Any:
        return arb_mat(entries.tolist())

    def product(self, left: Any, right: Any, floor: Any) -> tuple[Any, int]:
        """The product, in which entries below `floor` may be left out, and its roundings."""
        return left * right, 0

    def apply(self, vector: Array, matrix: Any) -> Array:
        return self.array((arb_mat([vector.tolist()]) * matrix).entries())


class Floats(Balls):
    underflow = 1e-300  # more than 10²⁰ operations can lose

    def __init__(self, bits: int) -> None:
        self.dtype, self.tally_dtype = np.float64 if bits <= 53 else _WIDE, _WIDE
        self.cost, self.product_cost = (0.5, 0.08) if bits <= 53 else (5.0, 2.5)
        self.unit = np.finfo(self.dtype).eps / np.finfo(_WIDE).eps

    def number(self, value: Fraction) -> Any:
        return self.dtype(float(value))

    def array(self, balls: Iterable[arb]) -> Array:
        parts = []
        for each in balls:
            if not (each.rel_accuracy_bits() > WIDE_BITS + 2 or abs(each) < 1e-320):
                raise ArithmeticError("a chance is not known to the precision of a float")
            first = float(each)
            second = float(each - first)
            parts.append((first, second, float(each - first - second)))
        columns = np.array(parts, dtype=self.dtype).reshape(-1, 3)
        return np.asarray(np.maximum(columns[:, 0] + (columns[:, 1] + columns[:, 2]), 0))

    def widened(self, ends: Array, roundings: Any) -> Array:
        """The roundings are those of `tally_dtype`; one of `dtype` is worth `unit` of them."""
        error = (roundings + 3) * np.finfo(_WIDE).eps / 2
        error = error * (1 + 4 * error)
        return np.stack([ends[0] * (1 - error), ends[1] * (1 + error)])

    def matrix(self, entries: Array) -> Any:
        return entries

    def product(self, left: Any, right: Any, floor: Any) -> tuple[Any, int]:
        # Without BLAS, a product is quicker if both factors are read along their rows.
        entries = left @ right if self.dtype is np.float64 else np.dot(left, np.asfortranarray(right))
        entries[entries < floor] = 0
        return entries, int(np.count_nonzero(left, axis=1).max())

    def apply(self, vector: Array, matrix: Any) -> Array:
        product: Array = vector @ matrix
        return product


def arithmetic_for(bits: int) -> Balls:
    return Floats(bits) if bits <= WIDE_BITS else Balls()
