"""Experiments that are dominated in convex order, and cost no less, and so are never needed.

For weights a, b ≥ 0 let K(a, b) = Σ |a·q0 − b·q1|. An experiment dominates another exactly if its K is nowhere smaller.
K is convex and linear between the points (a, b) = (q1, q0) of the outcomes, so it is enough to compare at those of the
dominating one. K is never below |a − b|, which it equals where all its terms have one sign.

Floats decide where their margin exceeds their rounding; close calls go to exact arithmetic.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cache

import numpy as np

from numeric.arrays import ROUNDOFF, Flags, Floats, Indices
from numeric.discrete.proof.member import Member
from numeric.errors import Undecided
from numeric.model.problem import Problem
from numeric.model.real import Number, sign, total
from numeric.model.volatility import volatility

Exact = tuple[Sequence[Number], Sequence[Number]]

_BATCH = 64  # leaders whose rivals are looked for at once
_CLOSE_CALLS_ON_SETS = 40  # a tie between sums of exponentials is slow to prove


@dataclass(frozen=True)
class Dominated:
    """An experiment that was dropped, and one that is at least as good at every belief."""

    name: str
    dominated_by: str


def undominated(
    problem: Problem, member: Member, check_time: Callable[[], None] = lambda: None
) -> tuple[Indices, tuple[Dominated, ...]]:
    """The experiments to keep, and those proved to be dominated. Of equivalent ones, one is kept."""
    settle = _exact_test(problem, member.k)
    cut = [row for row, each in enumerate(problem.experiments) if not each.kernel]  # their tables are not exact
    kept = np.ones(len(member.names), dtype=bool)
    kept[cut] = False
    ranks = {cost: rank for rank, cost in enumerate(sorted(set(problem.costs)))}
    dearness = np.broadcast_to([ranks[cost] for cost in problem.costs], len(kept))
    stands_in = np.zeros(len(kept), dtype=bool)
    dominator = np.full(len(kept), -1)
    for leader, candidates in _pairings(member, kept, check_time):
        eligible = ~stands_in[candidates] & (dearness[candidates] >= dearness[leader])
        rivals, sure = _float_test(member, leader, candidates[eligible])
        for place in np.flatnonzero(~sure):
            sure[place] = settle(leader, rivals[place])
        dominator[rivals[sure]] = leader
        # A copy to the last bit needs no proof: the bounds allow for the rounding of the one that stays.
        copies = ((member.q0[rivals] == member.q0[leader]) & (member.q1[rivals] == member.q1[leader])).all(axis=1)
        kept[rivals[sure | copies]] = False
        stands_in[leader] = (copies & ~sure).any()
    kept[cut] = True
    pairs = zip(member.names, dominator.tolist(), strict=True)
    dropped = tuple(Dominated(name, member.names[leader]) for name, leader in pairs if leader >= 0)
    return np.flatnonzero(kept), dropped


def nothing_to_learn(problem: Problem, member: Member) -> bool:
    """Whether stopping dominates every experiment: one action is best at every belief, or none is informative."""
    if len(member.payoff.names) == 1 or member.hellinger.max() > 1e-20:
        return len(member.payoff.names) == 1
    return volatility(problem).sigma2 == 0 if problem.mnl else not any(e.information for e in problem.experiments)


def dominates(leader: Exact, rival: Exact) -> bool:
    """Whether `leader` dominates `rival`, in exact arithmetic."""
    for b, a in zip(*leader, strict=True):
        terms = [a * q0 - b * q1 for q0, q1 in zip(*rival, strict=True)]
        if {-1, 1} <= {sign(term) for term in terms} and _size(terms) > _size(
            [a * q0 - b * q1 for q0, q1 in zip(*leader, strict=True)]
        ):
            return False
    return True


def _size(terms: list[Number]) -> Number:
    return total(abs(term) for term in terms)


def _pairings(member: Member, kept: Flags, check_time: Callable[[], None]) -> Iterator[tuple[int, Indices]]:
    """Each experiment still kept, the strongest first, with those kept that are no stronger and reach no further."""
    strength, (lowest, highest), slack = member.hellinger, _ranges(member), 8 * member.rounding
    waiting = np.argsort(-strength, kind="stable")
    while len(waiting := waiting[kept[waiting]]):
        check_time()
        leaders, waiting, others = waiting[:_BATCH, None], waiting[_BATCH:], np.flatnonzero(kept)
        within = (lowest[others] >= lowest[leaders] - slack) & (highest[others] <= highest[leaders] + slack)
        within &= (strength[others] <= strength[leaders] + slack) & (others != leaders)
        for row in np.flatnonzero(within.any(axis=1)):
            rivals = others[within[row] & kept[others]]
            if kept[leaders[row, 0]] and len(rivals):
                yield int(leaders[row, 0]), rivals


def _ranges(member: Member) -> tuple[Floats, Floats]:
    """The least and the greatest belief that each experiment leads to from ½."""
    both = member.q0 + member.q1
    posterior = np.divide(member.q0, both, out=np.full(both.shape, 0.5), where=both > 0)
    return posterior.min(axis=1), posterior.max(axis=1)


def _float_test(member: Member, leader: int, rivals: Indices) -> tuple[Indices, Flags]:
    """The rivals that the leader may dominate, and whether it surely does."""
    margin = 4 * (member.rounding + (member.q0.shape[1] + 2) * ROUNDOFF)
    lead0, lead1 = member.q0[leader], member.q1[leader]
    sure = np.ones(len(rivals), dtype=bool)
    for b, a in zip(lead0, lead1, strict=True):
        if not len(rivals):
            break
        if a + b == 0:
            continue
        a, b = a / (a + b), b / (a + b)
        left, right = a * member.q0[rivals], b * member.q1[rivals]
        excess = np.abs(left - right).sum(axis=1) - np.abs(a * lead0 - b * lead1).sum()
        one_sign = (left * (1 - margin) >= right).all(axis=1) | (right * (1 - margin) >= left).all(axis=1)
        sure &= one_sign | (excess < -2 * margin)
        possible = excess <= 2 * margin
        rivals, sure = rivals[possible], sure[possible]
    return rivals, sure


def _exact_test(problem: Problem, k: int) -> Callable[[int, int], bool]:
    """A test of two experiments by their indices. What it cannot prove counts as not dominated, which is safe."""
    mnl = problem.mnl
    sets = list(mnl.display_sets()) if mnl else []
    calls = 0

    @cache
    def probabilities(index: int) -> Exact:
        return mnl.probabilities(sets[index], k) if mnl else problem.experiments[index].probabilities(k)

    def settle(leader: int, rival: int) -> bool:
        nonlocal calls
        calls += 1
        if mnl and calls > _CLOSE_CALLS_ON_SETS:
            return False
        try:
            return dominates(probabilities(leader), probabilities(rival))
        except Undecided:
            return False

    return settle
