"""A normal form for expressions in exp, log and square roots of rationals, which proves that one is zero.

A polynomial maps monomials to rational coefficients. A monomial is a product of powers of atoms, and an atom is ln p
for an integer p, a value of ln Γ or of trigamma, or exp(m) for a monomial m.
So √2 is exp(ln 2)^(1/2), and e³ is exp(1)³. Every rule used is an identity, so an empty polynomial is a true zero.
The converse is not claimed.
"""

from collections import defaultdict
from collections.abc import Iterable
from fractions import Fraction
from math import ceil, floor, prod

from flint import fmpz

Monomial = frozenset[tuple["Atom", Fraction]]
Atom = int | str | Monomial
Polynomial = dict[Monomial, Fraction]
Quotient = tuple[Polynomial, Polynomial]

_UNIT: Monomial = frozenset()
_ONE: Polynomial = {_UNIT: Fraction(1)}
_MAX_PRODUCTS = 100_000
_MAX_STEPS = 1_000


class NoNormalForm(Exception):
    """The expression is too large, or outside the rules."""


def constant(value: Fraction) -> Quotient:
    return _collect([(_UNIT, value)]), _ONE


def add(left: Quotient, right: Quotient) -> Quotient:
    (a, b), (c, d) = left, right
    if b == d:
        return _collect([*a.items(), *c.items()]), b
    return _collect([*_times(a, d).items(), *_times(c, b).items()]), _times(b, d)


def multiply(left: Quotient, right: Quotient) -> Quotient:
    return _times(left[0], right[0]), _times(left[1], right[1])


def divide(left: Quotient, right: Quotient) -> Quotient:
    return multiply(left, (right[1], right[0]))


def log(argument: Quotient) -> Quotient:
    value = _as_rational(argument)
    # A large cofactor stays whole. That can hide a zero, but never invent one.
    return _collect(
        (frozenset({(int(factor), Fraction(1))}), Fraction(sign * power))
        for sign, integer in ((1, value.numerator), (-1, value.denominator))
        for factor, power in fmpz(integer).factor_smooth(32)
    ), _ONE


def exp(argument: Quotient) -> Quotient:
    return _collect([_term(_as_polynomial(argument).items(), Fraction(1))]), _ONE


def sqrt(argument: Quotient) -> Quotient:
    return exp(multiply(log(argument), constant(Fraction(1, 2))))


def trigamma(argument: Quotient) -> Quotient:
    """ψ′(x + 1) = ψ′(x) − 1/x² brings a small argument into (0, 1]."""
    rest, passed = _descent(argument)
    return add(_atom(f"ψ′({rest})"), constant(-sum((1 / x**2 for x in passed), Fraction(0))))


def log_gamma(argument: Quotient) -> Quotient:
    """Γ(x + 1) = x·Γ(x) does the same, and Γ(1) = 1."""
    rest, passed = _descent(argument)
    whole = log(constant(prod(passed, start=Fraction(1))))
    return whole if rest == 1 else add(_atom(f"ln Γ({rest})"), whole)


def _descent(argument: Quotient) -> tuple[Fraction, list[Fraction]]:
    """Where steps of 1 down from the argument end, and the numbers that they reach."""
    value = _as_rational(argument)
    reached = [value - step for step in range(1, ceil(value) if value <= _MAX_STEPS else 0)]
    return (reached or [value])[-1], reached


def _atom(name: str) -> Quotient:
    return {frozenset({(name, Fraction(1))}): Fraction(1)}, _ONE


def _as_rational(quotient: Quotient) -> Fraction:
    polynomial = _as_polynomial(quotient)
    if set(polynomial) != {_UNIT}:
        raise NoNormalForm
    return polynomial[_UNIT]


def _as_polynomial(quotient: Quotient) -> Polynomial:
    numerator, denominator = quotient
    if len(denominator) != 1:
        raise NoNormalForm
    [(monomial, coefficient)] = denominator.items()
    return _times(numerator, _collect([_term([(atom, -power) for atom, power in monomial], 1 / coefficient)]))


def _times(left: Polynomial, right: Polynomial) -> Polynomial:
    if len(left) * len(right) > _MAX_PRODUCTS:
        raise NoNormalForm
    return _collect(_term([*m, *n], c * d) for m, c in left.items() for n, d in right.items())


def _term(factors: Iterable[tuple[Atom, Fraction]], coefficient: Fraction) -> tuple[Monomial, Fraction]:
    """Gather powers, and move whole powers of exp(ln p) = p into the coefficient."""
    powers: dict[Atom, Fraction] = defaultdict(Fraction)
    for atom, power in factors:
        powers[atom] += power
    for atom, power in powers.items():
        match [] if isinstance(atom, int | str) else list(atom):
            case [(int(base), 1)]:
                coefficient *= Fraction(base) ** floor(power)
                powers[atom] = power - floor(power)
    return frozenset((atom, power) for atom, power in powers.items() if power), coefficient


def _collect(terms: Iterable[tuple[Monomial, Fraction]]) -> Polynomial:
    sums: Polynomial = defaultdict(Fraction)
    for monomial, coefficient in terms:
        sums[monomial] += coefficient
    return {monomial: coefficient for monomial, coefficient in sums.items() if coefficient}
