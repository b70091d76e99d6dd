"""An experiment as a family in k: outcome x has probability kernel(x)·(1 + α(x)/√k), with α0 under θ0 and α1 under θ1.

Its volatility in the limit is σ² = Λ·Σ kernel·(α1 − α0)², the paper's (10). An experiment may instead draw one
observation from a named distribution, whose parameters make the family.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import TYPE_CHECKING, Self

from numeric.errors import InputError
from numeric.model.frozen import checked_name, checked_outcomes, freeze
from numeric.model.probabilities import Probabilities, probabilities, with_slack
from numeric.model.rational import Written, brief, non_negative, require_equal_lengths
from numeric.model.real import Number, sqrt
from numeric.model.wording import abridged, figure, figures

if TYPE_CHECKING:
    from numeric.model.distributions import Observation

_Row = tuple[Fraction, ...]


@dataclass(frozen=True, init=False, repr=False)
class Experiment:
    """Outcome probabilities kernel·(1 + α/√k), or an `observation` from a distribution.

    Of the distributions only the Bernoulli has a kernel; for the others the three lists are empty. `cost` is the
    experiment's own, or None for the problem's. A problem numbers the experiments without a name.
    `outcome_names` are what a file of observations may call the outcomes.
    """

    kernel: _Row
    alpha0: _Row
    alpha1: _Row
    name: str
    cost: Fraction | None
    observation: Observation | None
    outcome_names: tuple[str, ...]

    def __init__(
        self,
        kernel: Iterable[Written],
        alpha0: Iterable[Written],
        alpha1: Iterable[Written],
        name: str = "",
        *,
        cost: Written | None = None,
        observation: Observation | None = None,
        outcome_names: Sequence[str] = (),
    ) -> None:
        if observation is None:
            weights = probabilities(kernel, "kernel")
            rows = weights, _tilt(weights, alpha0, "alpha0"), _tilt(weights, alpha1, "alpha1")
        elif observation.kind == "bernoulli":
            rows = _about_midpoint(observation.theta0.probabilities(), observation.theta1.probabilities())
        else:
            rows = (), (), ()
        freeze(self, kernel=rows[0], alpha0=rows[1], alpha1=rows[2], name=checked_name(name))
        freeze(self, cost=None if cost is None else non_negative(cost, "cost"), observation=observation)
        numeric_kind = observation.kind if observation and not self.kernel else None
        freeze(self, outcome_names=checked_outcomes(outcome_names, len(self.kernel), numeric_kind))

    @classmethod
    def from_probabilities(
        cls, q0: Iterable[Written], q1: Iterable[Written], name: str = "", *, cost: Written | None = None
    ) -> Self:
        """The family that is (q0, q1) at k = 1 and shrinks to their midpoint, which solves the paper's (20)."""
        return cls(*_about_midpoint(q0, q1), name, cost=cost)

    @classmethod
    def from_distribution(
        cls, distribution: str, theta0: object, theta1: object, name: str = "", *, cost: Written | None = None
    ) -> Self:
        """One observation, with the parameters under each hypothesis as a mapping, or bare where there is only one."""
        from numeric.model.distributions import Observation  # not above, so that other problems start sooner

        return cls((), (), (), name, cost=cost, observation=Observation.written(distribution, theta0, theta1))

    @property
    def outcomes(self) -> int | None:
        """How many outcomes there are, or None if there is no end to them."""
        return self.observation.theta0.outcomes if self.observation else len(self.kernel)

    def probabilities(self, k: int = 1) -> tuple[Probabilities, Probabilities]:
        """The k-th member's outcome probabilities under θ0 and θ1, where the outcomes are finitely many."""
        if self.observation and not self.kernel:
            under0, under1 = self.observation.member(k)
            return under0.probabilities(), under1.probabilities()
        root = sqrt(k)
        q0, q1 = (
            tuple(m + m * a / root for m, a in zip(self.kernel, alpha, strict=True))
            for alpha in (self.alpha0, self.alpha1)
        )
        return q0, q1

    @cached_property
    def information(self) -> Number:
        """σ²/Λ. It is a fraction, except for the beta distribution."""
        if self.observation:
            return self.observation.information
        terms = (m * (b - a) ** 2 for m, a, b in zip(self.kernel, self.alpha0, self.alpha1, strict=True))
        return sum(terms, Fraction(0))

    def __repr__(self) -> str:
        if self.observation:
            law = f"{self.observation.theta0} against {self.observation.theta1}"
        else:
            law = "q0=[{}], q1=[{}]".format(*map(figures, self.probabilities()))
        return f"Experiment({abridged(self.name)!r}, {law}{'' if self.cost is None else f', cost={figure(self.cost)}'})"


def _about_midpoint(q0: object, q1: object) -> tuple[_Row, _Row, _Row]:
    under0, under1 = probabilities(q0, "q0"), probabilities(q1, "q1")
    require_equal_lengths(q0=under0, q1=under1)
    kernel = tuple((a + b) / 2 for a, b in zip(under0, under1, strict=True))
    alpha0 = tuple(q / m - 1 if m else m for q, m in zip(under0, kernel, strict=True))
    return kernel, alpha0, tuple(-alpha for alpha in alpha0)


def _tilt(kernel: _Row, values: object, key: str) -> _Row:
    alpha, slack = with_slack(values, key)
    require_equal_lengths(kernel=kernel, **{key: alpha})
    for place, (m, a) in enumerate(zip(kernel, alpha, strict=True), 1):
        if m and a < -1:
            raise InputError(f"{key}[{place}]: {brief(a)} is below -1, so the probability at k = 1 is negative")
    drift = sum((m * a for m, a in zip(kernel, alpha, strict=True)), Fraction(0))
    if abs(drift) > slack:
        raise InputError(f"{key}: kernel·{key} sums to {brief(drift)}, not 0, so the probabilities do not sum to 1")
    return tuple((1 + a) / (1 + drift) - 1 for a in alpha) if drift else alpha
