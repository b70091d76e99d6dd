"""Policies that know the two hypotheses and choose the display set from the belief: maximum volatility and TTPS.

Each is constant between edges in the log-odds, where a fair coin picks one of two sets. A run at distance d from the
nearest edge, whose votes move it by at most s, keeps its pair for ⌈d/s⌉ votes; their counts are multinomial and are
drawn at once. This is exact, and as the belief drifts away from the edges the blocks grow geometrically.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations
from typing import Self

import numpy as np
from scipy.special import expit

from numeric.arrays import Floats, Indices
from numeric.errors import InputError
from numeric.policies.bandits.market import Market, Regrets
from numeric.policies.policy import steps
from numeric.policies.scores import greedy_rule, volatility


@dataclass(frozen=True, eq=False)
class Design:
    """Increasing log-odds, and for each piece around and between them two display sets, which may be the same."""

    edges: Floats
    pairs: Indices

    @classmethod
    def most_volatile(cls, market: Market) -> Self:
        """The maximum-volatility policy (22), which never stops here."""
        rule = greedy_rule(volatility, market.member)
        return cls(rule.edges, np.column_stack([rule.choices, rule.choices]))

    @classmethod
    def top_two_by_reward(cls, market: Market) -> Self:
        """The two sets that earn most in expectation. Their ranking changes only where two of these lines cross."""
        gaps = np.array([first - second for first, second in combinations(market.revenue.T, 2)])
        crossing = gaps[gaps[:, 0] * gaps[:, 1] < 0]
        edges = np.unique(np.log(-crossing[:, 1] / crossing[:, 0]))
        fence = np.concatenate([[0], expit(edges), [1]])
        middles = (fence[:-1] + fence[1:]) / 2
        rewards = np.outer(middles, market.revenue[0]) + np.outer(1 - middles, market.revenue[1])
        pairs = np.sort(np.argsort(-rewards, axis=1, kind="stable")[:, :2], axis=1)
        changes = (pairs[1:] != pairs[:-1]).any(axis=1)
        return cls(edges[changes], pairs[np.concatenate([[True], changes])])

    @classmethod
    def top_two_by_probability(cls, market: Market) -> Self:
        """The two sets that are likeliest to be the best: that of θ0 and that of θ1, at every belief."""
        best = market.revenue.argmax(axis=1)
        if best[0] == best[1]:
            raise InputError(
                "one display set is best under both hypotheses, so no other has a chance of being the best"
            )
        return cls(np.empty(0), best[None, :])


def simulate_bayesian(
    market: Market, design: Design, truths: Indices, horizons: Sequence[int], rng: np.random.Generator
) -> Regrets:
    """Start at the belief ½, and after each horizon launch the product of highest expected revenue."""
    # A piece is one experiment, whose outcomes are the coin together with the vote.
    votes = np.array([market.member.q0, market.member.q1])
    chances = votes[:, design.pairs].reshape(2, len(design.pairs), -1) / 2
    moves = steps(chances[0], chances[1])
    losses = np.repeat(market.display_regret[:, design.pairs], votes.shape[2], axis=2)
    longest = np.abs(moves).max(axis=1)
    fence = np.concatenate([[-np.inf], design.edges, [np.inf]])

    log_odds, lost = np.zeros(len(truths)), np.zeros(len(truths))
    terminal, cumulative = [], []
    for length in np.diff(horizons, prepend=0):
        left = np.full(len(truths), length)
        while (runs := np.flatnonzero(left)).size:
            position, truth = log_odds[runs], truths[runs]
            piece = np.searchsorted(design.edges, position)
            room = np.minimum(position - fence[piece], fence[piece + 1] - position)
            with np.errstate(divide="ignore", invalid="ignore"):  # a set that tells nothing never leaves its piece
                block = np.fmin(np.maximum(np.ceil(room / longest[piece]), 1), left[runs]).astype(np.intp)
            counts = rng.multinomial(block, chances[truth, piece])
            log_odds[runs] += (counts * moves[piece]).sum(axis=1)
            lost[runs] += (counts * losses[truth, piece]).sum(axis=1)
            left[runs] -= block
        expected_regret = np.column_stack([expit(log_odds), expit(-log_odds)]) @ market.launch_regret
        terminal.append(market.launch_regret[truths, expected_regret.argmin(axis=1)])
        cumulative.append(lost.copy())
    return Regrets(np.array(terminal), np.array(cumulative))
