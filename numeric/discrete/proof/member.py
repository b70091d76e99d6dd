"""The k-th member of a family, in float64: Π = max(G, ρ·max over experiments of E[Π(δ′)]), with ρ = kΛ/(kΛ + r)."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from itertools import chain
from typing import SupportsFloat

import numpy as np

from numeric.arrays import ROUNDOFF, Floats, Indices
from numeric.discrete.proof.payoff import Payoff
from numeric.errors import InputError
from numeric.model.experiments import Experiment
from numeric.model.logit import Logit
from numeric.model.problem import Problem
from numeric.model.rational import Written, count

MAX_K = 10**12
MAX_PROBABILITIES = 25_000_000  # experiments times their most outcomes
_RATES = (Fraction(1, 10**150), 10**150)


@dataclass(frozen=True, eq=False)
class Member:
    """`q0` and `q1` are experiments by outcomes, padded with zeros, and within the relative error `rounding`."""

    k: int
    rate: float  # kΛ
    r: float
    discount: float  # ρ
    leak: float  # 1 − ρ, rounded once
    payoff: Payoff
    names: tuple[str, ...]
    q0: Floats
    q1: Floats
    rounding: float

    def only(self, experiments: Indices) -> "Member":
        """The same problem with just these experiments."""
        names = tuple(self.names[index] for index in experiments)
        return replace(self, names=names, q0=self.q0[experiments], q1=self.q1[experiments])

    @cached_property
    def packed(self) -> tuple[Floats, Floats]:
        """`q0` and `q1` as outcomes by experiments, without the outcomes that no experiment has."""
        possible = (self.q0 + self.q1).any(axis=0)
        return self.q0.T[possible], self.q1.T[possible]

    @cached_property
    def hellinger(self) -> Floats:
        """Σ (√q0 − √q1)² for each experiment. One that dominates another has at least as much."""
        distance: Floats = ((np.sqrt(self.q0) - np.sqrt(self.q1)) ** 2).sum(axis=1)
        return distance


def member(problem: Problem, k: Written = 1) -> Member:
    """The k-th member, with all of its experiments in the problem's order."""
    if problem.rate is None:
        raise InputError("sigma2: this problem has no discrete side; give rate with experiments or mnl in its place")
    problem.require_supported("iterate")
    k = count(k, "k", most=MAX_K)
    rate = k * problem.rate
    for key, value in (("rate", problem.rate), ("r", problem.r)):
        if not _RATES[0] <= value <= _RATES[1]:
            raise InputError(f"{key}: must lie between 1e-150 and 1e150 for the discrete solver")
    names, q0, q1, roundings = _display_sets(problem.mnl, k) if problem.mnl else _listed(problem.experiments, k)
    leak = problem.r / (rate + problem.r)
    return Member(
        k=k,
        rate=float(rate),
        r=float(problem.r),
        discount=float(1 - leak),
        leak=float(leak),
        payoff=Payoff.of(problem.actions),
        names=names,
        q0=q0,
        q1=q1,
        rounding=roundings * ROUNDOFF,
    )


def _listed(experiments: tuple[Experiment, ...], k: int) -> tuple[tuple[str, ...], Floats, Floats, int]:
    shape = _checked_shape(len(experiments), max(len(experiment.kernel) for experiment in experiments))
    q0, q1 = np.zeros(shape), np.zeros(shape)
    for row, experiment in enumerate(experiments):
        for table, probabilities in zip((q0, q1), experiment.probabilities(k), strict=True):
            table[row, : len(probabilities)] = _floats(probabilities)
    return tuple(experiment.name for experiment in experiments), q0, q1, 2


def _display_sets(mnl: Logit, k: int) -> tuple[tuple[str, ...], Floats, Floats, int]:
    mnl.require_listable()
    no_vote, absent = mnl.products, mnl.products + 1
    shown = np.full(_checked_shape(mnl.set_count, mnl.largest_display + 1), absent)
    shown[:, 0] = no_vote
    sizes = np.fromiter(map(len, mnl.display_sets()), np.intp)
    filled = np.arange(mnl.largest_display) < sizes[:, None]
    shown[:, 1:][filled] = np.fromiter(chain.from_iterable(mnl.display_sets()), np.intp)
    q0, q1 = (np.append(_floats(scores), [1, 0])[shown] for scores in mnl.scores(k))
    for table in (q0, q1):
        table /= table.sum(axis=1, keepdims=True)
    # Two roundings in a score, as many again and one for each term in the sum, and one in the quotient.
    return mnl.display_names(), q0, q1, mnl.largest_display + 6


def _checked_shape(experiments: int, outcomes: int) -> tuple[int, int]:
    if experiments * outcomes > MAX_PROBABILITIES:
        raise InputError(
            f"experiments: {experiments:,} with up to {outcomes:,} outcomes are past the limit of "
            f"{MAX_PROBABILITIES:,} probabilities"
        )
    return experiments, outcomes


def _floats(numbers: Iterable[SupportsFloat]) -> Floats:
    return np.array([float(number) for number in numbers])
