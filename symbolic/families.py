"""The diffusion limit of a user's own family of experiments, by Assumption 1.

The kernel is the limit of Q(x, θ, k), α is the limit of √k·(Q/kernel − 1), and σ² is the derived form of (10).
"""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any

import sympy as sp

from symbolic.algebra.calculus import instantiate
from symbolic.algebra.decide import fails, holds
from symbolic.algebra.exact import exact
from symbolic.algebra.printing import abridged
from symbolic.claims.generator import derive_limit
from symbolic.finding import worked
from symbolic.notation import alpha0, alpha1, k, kernel, n, rate


@dataclass(frozen=True)
class DiffusionLimit:
    """The kernel and both α, by outcome, and σ².

    `exists` is False if Assumption 1 fails, and None if SymPy could not tell. Then only `reason` is filled in.
    """

    exists: bool | None
    reason: str | None = None
    kernel: tuple[sp.Expr, ...] = ()
    alpha0: tuple[sp.Expr, ...] = ()
    alpha1: tuple[sp.Expr, ...] = ()
    sigma2: sp.Expr | None = None

    def __repr__(self) -> str:
        shown = ("sigma2", "kernel", "alpha0", "alpha1") if self.exists else ("reason",)
        parts = (f"{name}={abridged(repr(getattr(self, name)), 400)}" for name in shown)
        return f"DiffusionLimit(exists={self.exists}, {', '.join(parts)})"

    def _repr_latex_(self) -> str | None:
        if not self.exists:
            return None
        rows = {
            r"\sigma^2": self.sigma2,
            r"\mathcal{Q}": self.kernel,
            r"\alpha_0": self.alpha0,
            r"\alpha_1": self.alpha1,
        }
        return "$" + r",\quad ".join(f"{name} = {sp.latex(value)}" for name, value in rows.items()) + "$"


class _NoLimit(Exception):
    def __init__(self, exists: bool | None, reason: str) -> None:
        self.result = DiffusionLimit(exists, reason)


def diffusion_limit(
    family: Callable[[Any, Any, sp.Symbol], sp.Expr],
    outcomes: Iterable[Any],
    *,
    hypotheses: tuple[Any, Any] = (0, 1),
    rate: sp.Expr | int = 1,
) -> DiffusionLimit:
    """The limit of the experiment whose outcome x has chance `family(x, θ, k)`, run at the rate k·`rate`.

    `family` is a function or a SymPy Lambda, and gets k as a positive symbol. Results hold for the values of its other
    symbols at which the kernel is positive.
    """
    if not callable(family) or isinstance(family, sp.Expr) != isinstance(family, sp.Lambda):
        raise TypeError("family: expected a function of (x, θ, k), or a SymPy Lambda")
    listed, pace, index = list(outcomes), exact(rate, "rate"), sp.Dummy(k.name, positive=True)
    if not listed or len(hypotheses) != 2:
        raise ValueError("outcomes: at least one is needed" if not listed else "hypotheses: expected θ0 and θ1")
    if pace.is_nonpositive:
        raise ValueError(f"rate: must be positive, got {pace}")
    chances = [[exact(family(x, theta, index), f"family at the outcome {x!r}") for theta in hypotheses] for x in listed]
    try:
        for side in (0, 1):
            _require_equal(sum(pair[side] for pair in chances), sp.S.One, f"under θ{side} the sum of the chances")
        rows = [_outcome_limit(f"the outcome {x!r}", pair, index) for x, pair in zip(listed, chances, strict=True)]
    except _NoLimit as missing:
        return missing.result
    weights, first, second = zip(*rows, strict=True)
    return DiffusionLimit(True, None, weights, first, second, _volatility(weights, first, second, pace))


def _volatility(
    weights: tuple[sp.Expr, ...], first: tuple[sp.Expr, ...], second: tuple[sp.Expr, ...], pace: sp.Expr
) -> sp.Expr:
    point = {n: len(weights), kernel: weights, alpha0: first, alpha1: second, rate: 1}
    return pace * sp.simplify(instantiate(worked(derive_limit).results["σ²"], point))


def _outcome_limit(name: str, chances: list[sp.Expr], index: sp.Symbol) -> tuple[sp.Expr, sp.Expr, sp.Expr]:
    if all(chance == 0 for chance in chances):
        return sp.S.Zero, sp.S.Zero, sp.S.Zero
    limits = [_limit(chance, index, f"the chance of {name}") for chance in chances]
    weight, other = map(sp.simplify, limits)
    _require_equal(other, weight, f"the experiment does not grow weak: under θ1 the limiting chance of {name}")
    if weight.is_zero:
        raise _NoLimit(False, f"the chance of {name} tends to 0, so (8) is not defined; a rare outcome can make a jump")
    if weight.is_negative:
        raise _NoLimit(False, f"the chance of {name} tends to {weight}, which is negative")
    # Each limit is subtracted as SymPy found it: in another form, it may not see that the difference tends to 0.
    first, second = (
        sp.simplify(_limit(sp.sqrt(index) * (chance - limit), index, f"α of {name} under θ{side}") / weight)
        for side, (chance, limit) in enumerate(zip(chances, limits, strict=True))
    )
    return weight, first, second


def _limit(expression: sp.Expr, index: sp.Symbol, name: str) -> sp.Expr:
    try:
        value = sp.limit(expression.subs(index, index**-2), index, 0)  # much faster in 1/√k than in k
    except (NotImplementedError, ValueError, TypeError, RecursionError, sp.PoleError):
        value = sp.nan
    doubtful = value.has(sp.oo, -sp.oo) and not all(_is_not_zero(part.args[0]) for part in value.atoms(sp.sign))
    if doubtful or value.has(sp.Limit, sp.nan, index):
        raise _NoLimit(None, f"SymPy could not find the limit of {name}; assumptions on the symbols may help")
    if value.has(sp.AccumBounds):
        raise _NoLimit(None, f"{name} seems to oscillate as k grows")
    if value.has(sp.oo, -sp.oo, sp.zoo):
        raise _NoLimit(False, f"{name} grows without bound with k, so Assumption 1 fails")
    return value


def _require_equal(value: sp.Expr, wanted: sp.Expr, name: str) -> None:
    if holds(value, "=", wanted, {}) or sp.simplify(value - wanted) == 0:
        return
    certain = _is_not_zero(value - wanted)
    shown = str(sp.simplify(value)).replace("_k", "k")
    raise _NoLimit(False if certain else None, f"{name} is {shown}, {'not' if certain else 'not shown to be'} {wanted}")


def _is_not_zero(value: sp.Expr) -> bool:
    """Whether it is certainly not 0, except perhaps for special values of its symbols."""
    value = sp.simplify(value)
    if value.is_nonzero or fails(value, "=", sp.S.Zero, {}):
        return True
    return bool(value != 0 and not value.is_number and value.is_rational_function())
