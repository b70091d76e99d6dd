"""The paper's symbols, without its tildes, and the range of each.

A symbol is real, or positive where it says so; a few have a narrower range in RANGES. Every proof may use these ranges,
so every finding lists those of its symbols among its assumptions.
"""

from collections.abc import Iterable

import sympy as sp

from symbolic.parts import parts

belief = sp.Symbol("δ", positive=True)
lower, upper = sp.symbols("δₗ δᵤ", positive=True)
odds = sp.Symbol("z", positive=True)
odds_ratio = sp.Symbol("t", positive=True)
gamma = sp.Symbol("γ", positive=True)
sigma, r, rate, mu, k, kappa = sp.symbols("σ r Λ μ k κ", positive=True)
epsilon = sp.Symbol("ε", real=True)  # 1/√k, in which the families are smooth
ratio = sp.Symbol("ℒ", positive=True)
c0, c1 = sp.symbols("C⁰ C¹", real=True)
intercept, slope = sp.symbols("α β", real=True)
at_zero, at_one = sp.symbols("a b", real=True)
f = sp.Function("f")

# Outcomes x = 1, …, n of an experiment, and options i, j = 1, …, m of a display set.
x, i, j = sp.symbols("x i j", integer=True)
n, m = sp.symbols("n m", integer=True, positive=True)
q0, q1, kernel = (sp.IndexedBase(name, positive=True) for name in ("Q₀", "Q₁", "𝒬"))
alpha0, alpha1 = (sp.IndexedBase(name, real=True) for name in ("α₀", "α₁"))

RANGES = {belief: (0, 1), lower: (0, 1), upper: (0, 1), gamma: (1, sp.oo), odds_ratio: (1, sp.oo)}

Chart = dict[sp.Symbol, sp.Expr]
"""Symbols written in terms of free positive ones, so that a range needs no side condition."""


def positive() -> sp.Dummy:
    """A new symbol for an arbitrary positive number."""
    return sp.Dummy("p", positive=True)


def between(low: sp.Expr, high: sp.Expr) -> sp.Expr:
    """An arbitrary number strictly between the two."""
    free = positive()
    return low + free if high is sp.oo else (low + high * free) / (1 + free)


STANDARD_CHART: Chart = {symbol: between(*ends) for symbol, ends in RANGES.items()}


def over_outcomes(term: sp.Expr) -> sp.Expr:
    return sp.Sum(term, (x, 1, n))


def over_options(term: sp.Expr, index: sp.Symbol = j) -> sp.Expr:
    return sp.Sum(term, (index, 1, m))


def stated_ranges(expressions: Iterable[sp.Expr]) -> list[str]:
    """The range of each restricted symbol in the expressions, as text."""
    found = set()
    for expression in expressions:
        bases = set(parts(expression, sp.IndexedBase))
        for symbol in (set(parts(expression, sp.Symbol)) - {base.label for base in bases}) | bases:
            if symbol in RANGES:
                low, high = RANGES[symbol]
                found.add(f"{symbol} > {low}" if high is sp.oo else f"{low} < {symbol} < {high}")
            elif symbol.is_nonnegative and not (symbol.is_integer or isinstance(symbol, sp.Dummy)):
                found.add(f"{symbol} {'>' if symbol.is_positive else '≥'} 0")
    return sorted(found)
