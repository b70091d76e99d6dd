"""An expression as a product of powers of polynomials, in generators whose possible signs are known.

The generators stand for symbols, with their ranges charted by positive ones, and for the powers, logarithms, sums and
unknown functions in the expression. A power is split only over factors that are certified positive. The arithmetic is
that of SymPy's sparse polynomials, which is many times as fast as that of its expressions.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from functools import cache, lru_cache
from itertools import chain
from typing import Any, TypeAlias

import sympy as sp
from sympy.core.function import AppliedUndef
from sympy.polys.rings import PolyElement, PolyRing

from symbolic.notation import Chart
from symbolic.parts import parts

Signs: TypeAlias = frozenset[int] | None
"""Which of −1, 0 and 1 a sign may be, or None if the number may not be real."""

POSITIVE, NEGATIVE, REAL = frozenset({1}), frozenset({-1}), frozenset({-1, 0, 1})
_NOT_FINITE = tuple(map(type, (sp.nan, sp.zoo, sp.oo, -sp.oo)))


class RingTooSmall(Exception):
    """The expression needs more generators."""


@dataclass(frozen=True)
class Quotient:
    """A rational constant times each polynomial to its whole power."""

    constant: Any = sp.QQ.one
    powers: dict[PolyElement, int] = field(default_factory=dict)

    def __mul__(self, other: "Quotient") -> "Quotient":
        return _product((self, other))

    def __pow__(self, count: int) -> "Quotient":
        if count < 0 and not self.constant:
            raise ZeroDivisionError
        return Quotient(self.constant**count, {factor: own * count for factor, own in self.powers.items() if count})


def _product(quotients: Iterable[Quotient]) -> Quotient:
    constant, powers = sp.QQ.one, dict[PolyElement, int]()
    for quotient in quotients:
        constant = constant * quotient.constant
        for factor, count in quotient.powers.items():
            powers[factor] = powers.get(factor, 0) + count
    return Quotient(constant, {factor: count for factor, count in powers.items() if count} if constant else {})


class Quotients:
    """Converts expressions, with the same generator for the same part each time."""

    def __init__(self, chart: Chart, size: int) -> None:
        self._chart, self._ring = chart, _ring(size)
        self._signs: list[Signs] = []
        self._generators: dict[object, PolyElement] = {}
        self._roots: dict[int, tuple[int, PolyElement]] = {}  # a generator's place: its order, and its power of it
        self._known: dict[sp.Expr, Quotient] = {}

    def difference(self, left: sp.Expr, right: sp.Expr) -> Quotient:
        """Raises ZeroDivisionError if a side is nowhere defined."""
        return self._sum([self._of(left), self._of(right) * Quotient(-sp.QQ.one)])

    def _of(self, part: sp.Expr) -> Quotient:
        if part not in self._known:
            self._known[part] = self._converted(part)
        return self._known[part]

    def signs(self, quotient: Quotient) -> Signs:
        """The signs that cannot be ruled out wherever the quotient is defined."""
        signs: Signs = frozenset({_sign(quotient.constant)})
        for polynomial, count in quotient.powers.items():
            own = self._term_signs(polynomial)
            if own is None or own == REAL:
                whole = _factored(polynomial)
                own = frozenset({_sign(whole.constant)})
                for factor, times in whole.powers.items():
                    own = _times(own, self._factor_signs(factor), times)
            signs = _times(signs, own, count)
        return signs

    def _converted(self, part: sp.Expr) -> Quotient:
        if part.is_Rational:
            return Quotient(sp.QQ(part.p, part.q))
        if part in self._chart:
            return self._of(self._chart[part])
        if part.is_Add:
            return self._sum([*map(self._of, part.args)])
        if part.is_Mul:
            return _product(map(self._of, part.args))
        if part.is_Pow and part.exp.is_Integer:
            return self._of(part.base) ** int(part.exp)
        if part is sp.E or isinstance(part, sp.exp):
            return self._power(None, self._of(part.as_base_exp()[1]))
        if (part.is_Pow or isinstance(part, sp.log)) and (bases := self._positive_factors(part.args[0])) is not None:
            if part.is_Pow:
                return _product(self._power(base, count * self._of(part.exp)) for base, count in bases)
            return self._sum([count * self._logarithm(base) for base, count in bases])
        if part.is_Pow and part.exp.is_Rational:
            # With the base as N/D, its q-th root times D is a q-th root of the polynomial N·D^(q−1).
            above, below = self._fraction(self._of(part.base))
            root = self._root(part.base, above * below ** (part.exp.q - 1), part.exp.q, None)
            return (root * self._polynomial(below) ** -1) ** int(part.exp.p)
        if isinstance(part, sp.Max | sp.Min) and all(each.is_Rational for each in part.args):
            return self._of((max if isinstance(part, sp.Max) else min)(part.args))
        if parts(part, _NOT_FINITE):
            raise ZeroDivisionError
        return self._polynomial(self._generator(part, _declared_signs(part)))

    def _generator(self, key: object, signs: Signs) -> PolyElement:
        if key not in self._generators:
            if len(self._signs) == self._ring.ngens:
                raise RingTooSmall
            self._generators[key] = self._ring.gens[len(self._signs)]
            self._signs.append(signs)
        return self._generators[key]

    def _sum(self, terms: list[Quotient]) -> Quotient:
        terms = [term for term in terms if term.constant]
        factors = dict.fromkeys(chain.from_iterable(term.powers for term in terms))
        common = {factor: min(term.powers.get(factor, 0) for term in terms) for factor in factors}
        shared = Quotient(powers={factor: count for factor, count in common.items() if count})
        rest = shared**-1
        return shared * self._polynomial(sum((self._numerator(term * rest) for term in terms), self._ring.zero))

    def _fraction(self, quotient: Quotient) -> tuple[PolyElement, PolyElement]:
        return self._numerator(quotient), self._numerator(Quotient(powers=quotient.powers) ** -1)

    def _numerator(self, quotient: Quotient) -> PolyElement:
        above = self._ring.ground_new(quotient.constant)
        for factor, count in quotient.powers.items():
            if count > 0:
                above = above * (factor if count == 1 else factor**count)
        return above

    def _polynomial(self, polynomial: PolyElement) -> Quotient:
        """With whole powers of roots removed, and its leading constant and common generators taken out."""
        for place, (order, whole) in reversed(self._roots.items()):
            if polynomial.degree(place) >= order:
                root = self._ring.gens[place]
                polynomial = sum(
                    polynomial.coeff_wrt(place, power) * whole ** (power // order) * root ** (power % order)
                    for power in range(polynomial.degree(place) + 1)
                )
        if not polynomial:
            return Quotient(sp.QQ.zero)
        least, constant = tuple(map(min, zip(*polynomial, strict=True))), polynomial.LC
        powers = {generator: count for generator, count in zip(self._ring.gens, least, strict=True) if count}
        rest = {polynomial.quo_term((least, constant)): 1} if len(polynomial) > 1 else {}
        return Quotient(constant, powers | rest)

    def _positive_factors(self, expression: sp.Expr) -> list[tuple[PolyElement, Quotient]] | None:
        """A positive expression as a product of powers of positive factors, or None if it is not certified as one."""
        quotient = self._of(expression)
        whole = Quotient(quotient.constant) * _product(_factored(p) ** count for p, count in quotient.powers.items())
        constant, bases = whole.constant, []
        for base, count in whole.powers.items():
            signs = self._factor_signs(base)
            if signs not in (POSITIVE, NEGATIVE):
                return None
            # Whole coefficients keep a root such as √(σ² + 8r) in one piece.
            scale = sp.QQ(base.clear_denoms()[0]) * (1 if signs == POSITIVE else -1)
            constant /= scale**count
            bases.append((base * scale, count))
        if constant <= 0:
            return None
        primes = {} if constant == 1 else sp.factorrat(sp.QQ.to_sympy(constant), limit=10**4)
        bases += [(self._ring(int(prime)), int(count)) for prime, count in primes.items()]
        return [(base, Quotient(sp.QQ(count))) for base, count in bases]

    def _power(self, base: PolyElement | None, exponent: Quotient) -> Quotient:
        """A power of a positive base, or of e for None. Each term of the exponent gets its own generator."""
        above, below = self._fraction(exponent)
        result = Quotient()
        for monomial, count in above.terms():
            term = self._ring({monomial: 1})
            if base is not None and term == below:
                piece = base
            else:
                signs = _times(self._term_signs(term), self._term_signs(below), -1)
                piece = self._generator((base, term, below), signs and POSITIVE)
                if signs == POSITIVE and (base is None or self._term_signs(base - 1) == POSITIVE):
                    piece = piece + 1
            root = self._root(piece, piece, int(count.denominator), self._term_signs(piece) and POSITIVE)
            result *= root ** int(count.numerator)
        return result

    def _root(self, key: object, whole: PolyElement, order: int, signs: Signs) -> Quotient:
        if order == 1:
            return self._polynomial(whole)
        root = self._generator((key, order), signs)
        self._roots[self._ring.index(root)] = order, whole
        return Quotient(powers={root: 1})

    def _logarithm(self, base: PolyElement) -> Quotient:
        signs = POSITIVE if self._term_signs(base - 1) == POSITIVE else REAL
        return Quotient(powers={self._generator(("ln", base), signs): 1})

    def _term_signs(self, polynomial: PolyElement) -> Signs:
        """What the signs of the terms alone show."""
        terms = [*self._each_term(polynomial)]
        if None in terms:
            return None
        possible = frozenset().union(*filter(None, terms))
        if possible >= {-1, 1}:
            return REAL
        return possible - {0} if any(term and 0 not in term for term in terms) else possible | {0}

    def _each_term(self, polynomial: PolyElement) -> Iterator[Signs]:
        for monomial, coefficient in polynomial.items():
            signs: Signs = POSITIVE if coefficient > 0 else NEGATIVE
            for own, count in zip(self._signs, monomial, strict=False):
                if count and own != POSITIVE:
                    signs = _times(signs, own, count)
            yield signs

    def _factor_signs(self, factor: PolyElement) -> Signs:
        signs = self._term_signs(factor)
        roots = [place for place in self._roots if factor.degree(place) > 0]
        if signs == REAL and len(roots) == 1 and self._roots[roots[0]][0] == 2 and factor.degree(roots[0]) == 1:
            # A + B·√C with A and B of opposite signs has the sign of B·(B²·C − A²).
            plain, rooted = (factor.coeff_wrt(roots[0], power) for power in (0, 1))
            own = self.signs(self._polynomial(rooted))
            if _times(own, self.signs(self._polynomial(plain))) == NEGATIVE:
                return _times(own, self.signs(self._polynomial(rooted**2 * self._roots[roots[0]][1] - plain**2)))
        return signs


@cache
def _ring(size: int) -> PolyRing:
    return PolyRing(sp.symbols(f"g:{size}"), sp.QQ)


@lru_cache(maxsize=10_000)
def _factored(polynomial: PolyElement) -> Quotient:
    ring = polynomial.ring
    if all(sum(monomial) < 2 for monomial in polynomial):
        return Quotient(powers={polynomial: 1})
    # SymPy factors in dense form, where each unused generator would cost a level.
    used = [symbol for symbol, degree in zip(ring.symbols, polynomial.degrees(), strict=True) if degree]
    constant, factors = polynomial.set_ring(ring.clone(symbols=tuple(used))).factor_list()
    pieces = (Quotient(factor.LC, {factor.monic().set_ring(ring): 1}) ** count for factor, count in factors)
    return Quotient(constant) * _product(pieces)


def _sign(number: Any) -> int:
    return int(number > 0) - int(number < 0)


def _times(first: Signs, second: Signs, power: int = 1) -> Signs:
    """The signs of a number times a whole power of another, where that is defined."""
    if first is None or second is None:
        return None
    return frozenset(one * other ** abs(power) for one in first for other in second if other or power > 0) or REAL


def _declared_signs(part: sp.Expr) -> Signs:
    """Unknown functions are real, and a sum has at least one term."""
    term = part.function if isinstance(part, sp.Sum) else part
    if term.is_positive:
        return POSITIVE
    if term.is_nonnegative:
        return frozenset({0, 1})
    if term.is_negative:
        return NEGATIVE
    return REAL if term.is_real or isinstance(part, AppliedUndef | sp.Derivative) else None
