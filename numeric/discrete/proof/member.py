"""The k-th member of a family, in float64. Its discount is ρ = kΛ/(kΛ + r), and its costs are those at k = 1 over k."""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from itertools import chain
from typing import SupportsFloat

import numpy as np

from numeric.arrays import ROUNDOFF, Floats, Indices
from numeric.cells.proof.certificate import Cells
from numeric.discrete.proof.payoff import Payoff
from numeric.errors import InputError
from numeric.model.distributions import Observation
from numeric.model.experiments import Experiment
from numeric.model.logit import Logit
from numeric.model.problem import Problem
from numeric.model.rational import Written, count

MAX_K = 10**12
MAX_PROBABILITIES = 25_000_000  # experiments times their most outcomes
_SIZES = (Fraction(1, 10**150), 10**150)


@dataclass(frozen=True, eq=False)
class Member:
    """`q0` and `q1` are experiments by outcomes, padded with zeros, and within the relative error `rounding`.

    An observation from a distribution is there as a weaker experiment, whose rows are within `rounding` in total.
    `split` then has the same two tables with a stronger one, and `pooling` is the share of information between them.
    """

    k: int
    rate: float  # kΛ
    r: float
    discount: float  # ρ
    leak: float  # 1 − ρ, rounded once
    payoff: Payoff
    names: tuple[str, ...]
    costs: Floats
    q0: Floats
    q1: Floats
    rounding: float
    split: Floats | None = None
    pooling: float = 0.0

    def only(self, experiments: Indices) -> "Member":
        """The same problem with just these experiments."""
        return replace(
            self,
            names=tuple(self.names[index] for index in experiments),
            costs=self.costs[experiments],
            q0=self.q0[experiments],
            q1=self.q1[experiments],
            split=None if self.split is None else self.split[:, experiments],
        )

    @property
    def stronger(self) -> "Member":
        """A member whose value is no smaller than the exact problem's."""
        return self if self.split is None else self._with_split

    @cached_property
    def _with_split(self) -> "Member":
        assert self.split is not None
        return replace(self, q0=self.split[0], q1=self.split[1], split=None)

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

    @cached_property
    def most_steps(self) -> float:
        """A bound on the best policy's mean number of experiments, discounted: more would cost more than any gain."""
        least = float(self.costs.min())
        gain = self.payoff.stake - min(self.payoff.greatest, 0) + 8 * ROUNDOFF * self.payoff.scale
        return max(min(1 / self.leak if self.leak else math.inf, gain / least if least else math.inf), 1)


def rounded_member(problem: Problem, k: Written, cut: Callable[[Observation, int], Cells]) -> Member:
    """The k-th member, with its experiments in the problem's order. `cut` gives the cells of a distribution."""
    if problem.rate is None:
        raise InputError("sigma2: this problem has no discrete side; give rate with experiments or mnl in its place")
    k = count(k, "k", most=MAX_K)
    for key, size in (("rate", problem.rate), ("r", problem.r), *(("cost", cost) for cost in set(problem.costs))):
        if size and not _SIZES[0] <= size <= _SIZES[1]:
            raise InputError(f"{key}: must lie between 1e-150 and 1e150 for the discrete solver")
    cuts: dict[int, Cells] = {}
    if problem.mnl:
        names, q0, q1, roundings = _display_sets(problem.mnl, k)
    else:
        listed = dict(enumerate(problem.experiments))
        cuts = {row: cut(each.observation, k) for row, each in listed.items() if each.observation and not each.kernel}
        rows = [cuts[row].weaker if row in cuts else _chances(each, k) for row, each in listed.items()]
        names, (q0, q1), roundings = tuple(each.name for each in problem.experiments), _padded(rows), 2
    rate = k * problem.rate
    leak = problem.r / (rate + problem.r)
    return Member(
        k=k,
        rate=float(rate),
        r=float(problem.r),
        discount=float(1 - leak),
        leak=float(leak),
        payoff=Payoff.of(problem.actions, problem.never_value(k)),
        names=names,
        costs=np.broadcast_to(_floats(cost / k for cost in problem.costs), len(names)),
        q0=q0,
        q1=q1,
        rounding=max([roundings * ROUNDOFF, *(each.rounding for each in cuts.values())]),
        split=_padded([cuts[row].stronger if row in cuts else rows[row] for row in listed]) if cuts else None,
        pooling=max((each.gap for each in cuts.values() if not each.exact), default=0.0),
    )


def _chances(experiment: Experiment, k: int) -> Floats:
    return np.array([_floats(chances) for chances in experiment.probabilities(k)])


def _padded(experiments: Sequence[Floats]) -> Floats:
    tables = np.zeros((2, *_checked_shape(len(experiments), max(each.shape[1] for each in experiments))))
    for row, chances in enumerate(experiments):
        tables[:, row, : chances.shape[1]] = chances
    return tables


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
