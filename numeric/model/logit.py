"""Logit choice. A voter shown a display set picks product i with probability vᵢ/(1 + Σ vⱼ), where vᵢ = exp(μ·uᵢ).

A display set is a sorted tuple of products, counted from 0, without the no-vote option that is always shown. Its name
counts products from 1 and lists the no-vote option as 0, as the paper does.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from itertools import chain, combinations
from math import comb
from typing import TypeVar

from numeric.errors import InputError
from numeric.limits import MAX_LISTED_SETS, MAX_LOG_SCORE, MAX_PRODUCTS
from numeric.model.frozen import freeze
from numeric.model.probabilities import Probabilities
from numeric.model.rational import Written, count, positive, quoted, rationals, require_equal_lengths
from numeric.model.real import Number, exp, log, sqrt, total
from numeric.model.wording import figure, figures

DisplaySet = tuple[int, ...]
PerProduct = tuple[Number, ...]
_Item = TypeVar("_Item")

REGIMES = ("noisy", "indistinguishable")


@dataclass(frozen=True, init=False, repr=False)
class Logit:
    """Products with utilities u0 and u1, or attraction scores v0 and v1, under θ0 and θ1."""

    mu: Fraction | None
    u0: tuple[Fraction, ...] | None
    u1: tuple[Fraction, ...] | None
    v0: tuple[Fraction, ...] | None
    v1: tuple[Fraction, ...] | None
    regime: str
    max_display: int | None

    def __init__(
        self,
        *,
        mu: Written | None = None,
        u0: Iterable[Written] | None = None,
        u1: Iterable[Written] | None = None,
        v0: Iterable[Written] | None = None,
        v1: Iterable[Written] | None = None,
        regime: str = "noisy",
        max_display: int | None = None,
    ) -> None:
        by_scores = v0 is not None or v1 is not None
        if by_scores and not (mu is None and u0 is None and u1 is None):
            raise InputError("v0: the scores v0 and v1 take the place of mu, u0 and u1; give one or the other")
        for key, value in ({"v0": v0, "v1": v1} if by_scores else {"mu": mu, "u0": u0, "u1": u1}).items():
            if value is None:
                raise InputError(f"{key}: missing")
        if regime not in REGIMES:
            raise InputError(f"regime: must be 'noisy' or 'indistinguishable', got {quoted(regime)}")
        lists = _product_lists(v0=v0, v1=v1) if by_scores else _product_lists(u0=u0, u1=u1)
        freeze(self, **{"u0": None, "u1": None, "v0": None, "v1": None, **lists}, regime=regime)
        freeze(self, mu=None if by_scores else positive(mu, "mu"))
        freeze(self, max_display=None if max_display is None else count(max_display, "max_display"))

    def __repr__(self) -> str:
        lists = {"u0": self.u0, "u1": self.u1, "v0": self.v0, "v1": self.v1}
        parts = [f"mu={figure(self.mu)}"] if self.mu else []
        parts += [f"{key}=[{figures(values)}]" for key, values in lists.items() if values]
        shown = f", max_display={self.largest_display}" if self.max_display else ""
        return f"Logit({', '.join(parts)}, regime={self.regime!r}{shown})"

    @property
    def products(self) -> int:
        return len(self.u0 or self.v0 or ())

    @property
    def largest_display(self) -> int:
        return min(self.max_display or self.products, self.products)

    @property
    def set_count(self) -> int:
        return subset_count(self.products, self.largest_display)

    @cached_property
    def log_scores(self) -> tuple[PerProduct, PerProduct]:
        """μ·u under θ0 and θ1, at k = 1."""
        if self.mu and self.u0 and self.u1:
            return tuple(self.mu * u for u in self.u0), tuple(self.mu * u for u in self.u1)
        return tuple(log(v) for v in self.v0 or ()), tuple(log(v) for v in self.v1 or ())

    @cached_property
    def gaps(self) -> PerProduct:
        """μ·Δu, by which the log-scores under θ1 exceed those under θ0."""
        if self.v0 and self.v1:
            return tuple(log(b / a) for a, b in zip(self.v0, self.v1, strict=True))
        return tuple(b - a for a, b in zip(*self.log_scores, strict=True))

    def scores(self, k: int = 1) -> tuple[PerProduct, PerProduct]:
        """The k-th member's attraction scores under θ0 and θ1."""
        if k == 1 and self.v0 and self.v1:
            return self.v0, self.v1
        root = sqrt(k)
        base = [x / root for x in self.log_scores[0]] if self.regime == "noisy" else self.log_scores[0]
        return _scores(base), _scores(x + gap / root for x, gap in zip(base, self.gaps, strict=True))

    @cached_property
    def limit_scores(self) -> PerProduct:
        """The scores as k → ∞, which are the same under both hypotheses."""
        if self.regime == "noisy":
            return (Fraction(1),) * self.products
        return self.v0 or _scores(self.log_scores[0])

    def display_sets(self) -> Iterator[DisplaySet]:
        """Every display set allowed, the smaller ones first."""
        self.require_listable()
        return subsets(range(self.products), self.largest_display)

    def display_names(self) -> tuple[str, ...]:
        """The names of `display_sets`, in their order."""
        self.require_listable()
        labels = [str(product + 1) for product in range(self.products)]
        return tuple(map(name_from_labels, subsets(labels, self.largest_display)))

    def require_listable(self) -> None:
        if self.set_count > MAX_LISTED_SETS:
            raise InputError(
                f"mnl: this job lists the display sets, and {self.products} products make more than the limit of "
                f"{MAX_LISTED_SETS:,}; set max_display"
            )

    def probabilities(self, shown: DisplaySet, k: int = 1) -> tuple[Probabilities, Probabilities]:
        """The chances of no vote and then of each product shown, under θ0 and θ1."""
        v0, v1 = self.scores(k)
        return choice_probabilities(v0, shown), choice_probabilities(v1, shown)

    def information(self, shown: DisplaySet) -> Number:
        """σ²/Λ: the variance of μ·Δu under the choice probabilities of the limit."""
        scores, gaps = self.limit_scores, self.gaps
        weight = 1 + total(scores[i] for i in shown)
        first = total(scores[i] * gaps[i] for i in shown)
        second = total(scores[i] * gaps[i] ** 2 for i in shown)
        return (second * weight - first**2) / weight**2


def subsets(items: Sequence[_Item], largest: int) -> Iterator[tuple[_Item, ...]]:
    """The subsets with 1 to `largest` items, the smaller ones first."""
    return chain.from_iterable(combinations(items, size) for size in range(1, largest + 1))


def subset_count(items: int, largest: int) -> int:
    return sum(comb(items, size) for size in range(1, largest + 1))


def choice_probabilities(scores: PerProduct, shown: DisplaySet) -> Probabilities:
    weight = 1 + total(scores[i] for i in shown)
    return (1 / weight, *(scores[i] / weight for i in shown))


def display_name(shown: Iterable[int]) -> str:
    return name_from_labels(str(product + 1) for product in shown)


def name_from_labels(products: Iterable[str]) -> str:
    return "{" + ",".join(("0", *products)) + "}"


def _scores(log_scores: Iterable[Number]) -> PerProduct:
    listed = list(log_scores)
    if any(abs(x) > MAX_LOG_SCORE for x in listed):
        raise InputError(f"mnl: this job needs mu·u to lie within ±{MAX_LOG_SCORE}")
    return tuple(exp(x) for x in listed)


def _product_lists(**written: object) -> dict[str, tuple[Fraction, ...]]:
    lists = {key: rationals(values, key) for key, values in written.items()}
    require_equal_lengths(**lists)
    for key, values in lists.items():
        if len(values) > MAX_PRODUCTS:
            raise InputError(f"{key}: {len(values):,} products are past the limit of {MAX_PRODUCTS:,}")
        for place, value in enumerate(values, 1):
            if key.startswith("v") and not Fraction(1, 10**130) <= positive(value, f"{key}[{place}]") <= 10**130:
                raise InputError(f"{key}[{place}]: a score must lie between 1e-130 and 1e130")
    return lists
