"""A user's own candidate for the value, held against ½σ²δ²(1−δ)²V″ = rV and the pasting conditions (17)."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field

import sympy as sp

from symbolic.algebra.decide import holds
from symbolic.algebra.exact import exact
from symbolic.algebra.printing import abridged
from symbolic.claim import Status
from symbolic.claims.value_equation import derive_operator
from symbolic.finding import worked
from symbolic.notation import belief as delta
from symbolic.notation import between, f, sigma
from symbolic.notation import r as discount

_TRIAL_BELIEFS = tuple(sp.Rational(*pair) for pair in ((1, 2), (1, 3), (4, 5), (2, 7)))
_TRIAL_VALUES = tuple(sp.Rational(*pair) for pair in ((2, 1), (3, 1), (5, 2), (1, 3), (7, 1), (-2, 1), (-1, 2)))


@dataclass(frozen=True)
class CandidateCheck:
    """`residual` is ½σ²δ²(1−δ)²V″ − rV, and `pasting` has the gaps in value and in slope at each threshold.

    All are 0 if it is proved. If it is refuted, one of them is not 0 at the point `counterexample`.
    """

    status: Status
    residual: sp.Expr
    pasting: tuple[tuple[sp.Expr, sp.Expr], ...] = ()
    counterexample: Mapping[sp.Symbol, sp.Expr] | None = field(default=None, hash=False)

    def __repr__(self) -> str:
        parts = (f"{name}={abridged(repr(getattr(self, name)))}" for name in ("residual", "pasting", "counterexample"))
        return f"CandidateCheck({self.status}, {', '.join(parts)})"

    def _repr_latex_(self) -> str:
        parts = {"the residual is": self.residual, "the gaps in value and slope are": self.pasting}
        parts["it fails at"] = self.counterexample
        shown = (rf"\text{{; {words} }} {sp.latex(value)}" for words, value in parts.items() if value not in ((), None))
        return rf"$\textbf{{{self.status}}} {' '.join(shown)}$"


def check_candidate(
    candidate: sp.Expr,
    belief: sp.Symbol,
    *,
    r: sp.Expr | int,
    sigma2: sp.Expr | int,
    touches: Iterable[tuple[sp.Expr, sp.Expr]] = (),
) -> CandidateCheck:
    """Check a candidate V for all beliefs in (0, 1). `touches` lists pairs of a threshold and the payoff met there.

    Other symbols have only the assumptions that they were made with.
    """
    if not isinstance(belief, sp.Symbol):
        raise TypeError(f"belief: expected a SymPy symbol, got {type(belief).__name__}")
    value, parameters = exact(candidate, "candidate"), {discount: exact(r, "r"), sigma**2: exact(sigma2, "sigma2")}
    point = {f(delta).diff(delta, 2): value.diff(belief, 2), f(delta): value, delta: belief, **parameters}
    gaps = [worked(derive_operator).results["ℋf"].xreplace(point)]
    for threshold, payoff in touches:
        gap = value - exact(payoff, "touches: payoff")
        gaps += [side.subs(belief, exact(threshold, "touches: threshold")) for side in (gap, gap.diff(belief))]
    gaps = [_reduced(gap, belief) for gap in gaps]
    counterexample = next((point for gap in gaps for point in _failures(gap, belief)), None)
    if all(gap == 0 for gap in gaps):
        status = Status.PROVED
    else:
        status = Status.UNKNOWN if counterexample is None else Status.REFUTED
    return CandidateCheck(status, gaps[0], tuple(zip(gaps[1::2], gaps[2::2], strict=True)), counterexample)


def _reduced(gap: sp.Expr, belief: sp.Symbol) -> sp.Expr:
    exponential = gap.rewrite([sp.sinh, sp.cosh, sp.tanh], sp.exp)
    if holds(exponential, "=", sp.S.Zero, {belief: between(0, 1)}):
        return sp.S.Zero
    return sp.factor(gap) if gap.is_rational_function() else gap


def _failures(gap: sp.Expr, belief: sp.Symbol) -> Iterator[dict[sp.Symbol, sp.Expr]]:
    """Exact points, within the symbols' assumptions, at which the gap is a number other than 0."""
    others = sorted(gap.free_symbols - {belief}, key=sp.default_sort_key)
    allowed = [[value for value in _TRIAL_VALUES if sp.check_assumptions(value, symbol)] for symbol in others]
    for turn, place in enumerate(_TRIAL_BELIEFS if all(allowed) else ()):
        point = {belief: place} if gap.has(belief) else {}
        for shift, (symbol, values) in enumerate(zip(others, allowed, strict=True), turn):
            point[symbol] = values[shift % len(values)]
        if (number := gap.subs(point)).is_number and number.is_nonzero:
            yield point
