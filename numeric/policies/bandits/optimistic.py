"""MNL-Bandit, the upper-confidence algorithm of Agrawal, Avadhanula, Goyal and Zeevi.

A display set is shown until a voter picks nothing, which ends an epoch. The votes for a shown product in one epoch
have its attraction score as their mean. After ℓ epochs, a product of n that was shown in T of them, with a mean of v̄
votes, has the index

    v̄ + √(v̄·b) + b,        b = 48·ln(√n·ℓ + 1)/T,

and the next set is the one that would earn most if the indices were the scores. Both v̄ and the index start at 1.
"""

from collections.abc import Sequence

import numpy as np

from numeric.arrays import Floats, Indices
from numeric.policies.bandits.market import Market, Regrets

CONFIDENCE = 48


def simulate_optimistic(
    market: Market, truths: Indices, horizons: Sequence[int], rng: np.random.Generator
) -> tuple[Regrets, Regrets]:
    """The regrets when the launch trusts the means, and when it trusts the indices. All runs advance together."""
    sets = _candidate_sets(market)
    offered = market.offered[sets]
    margins = offered * market.margins
    products, runs = len(market.margins), len(truths)
    # Tables have a row for each truth and set, so that a run's row is its offset plus its set.
    offset = truths * len(sets)
    thresholds = _vote_thresholds(market.scores, offered).reshape(-1, products)
    votes_below = thresholds[:, -1].copy()
    losses = market.display_regret[:, sets].ravel()

    # The votes of an epoch count only once it has ended.
    pending, votes, epochs = np.zeros((3, products, runs))
    ended, lost = np.zeros(runs), np.zeros(runs)
    shown = np.full(runs, (margins.sum(axis=1) / (1 + offered.sum(axis=1))).argmax())
    means, indices, cumulative = [], [], []
    for length in np.diff(horizons, prepend=0):
        for _ in range(length):
            row, draw = offset + shown, rng.random(runs)
            lost += losses.take(row)
            ends = draw >= votes_below.take(row)
            voters = np.flatnonzero(~ends)
            pending[(draw[voters, None] < thresholds.take(row[voters], axis=0)).argmax(axis=1), voters] += 1
            votes += pending * ends
            pending *= ~ends
            ended += ends
            epochs += offered.T.take(shown, axis=1) * ends
            index = _estimates(votes, epochs, ended)[1]
            shown = np.where(ends, (margins @ index / (1 + offered @ index)).argmax(axis=0), shown)
        mean, index = _estimates(votes, epochs, ended)
        means.append(_launch_regret(market, truths, mean))
        indices.append(_launch_regret(market, truths, index))
        cumulative.append(lost.copy())
    return Regrets(np.array(means), np.array(cumulative)), Regrets(np.array(indices), np.array(cumulative))


def _candidate_sets(market: Market) -> Indices:
    """With no limit on its size, the set that earns most holds the products of highest margin, whatever the scores."""
    sizes = market.offered.sum(axis=1)
    if sizes.max() < len(market.margins):
        return np.arange(len(sizes))
    least_shown = np.where(market.offered, market.margins, np.inf).min(axis=1)
    most_hidden = np.where(market.offered, -np.inf, market.margins).max(axis=1)
    return np.flatnonzero(least_shown >= most_hidden)


def _vote_thresholds(scores: Floats, offered: Floats) -> Floats:
    """For each truth and set, the chance of a vote for one of the first i products."""
    weights = scores[:, None, :] * offered
    thresholds: Floats = weights.cumsum(axis=2) / (1 + weights.sum(axis=2, keepdims=True))
    return thresholds


def _estimates(votes: Floats, epochs: Floats, ended: Floats) -> tuple[Floats, Floats]:
    """Each product's mean and index in each run."""
    weight = 1 / np.maximum(epochs, 1)
    mean = votes * weight
    bonus = CONFIDENCE * np.log(np.sqrt(len(votes)) * ended + 1) * weight
    index = mean + np.sqrt(mean * bonus) + bonus
    untried = epochs == 0
    mean[untried] = index[untried] = 1
    return mean, index


def _launch_regret(market: Market, truths: Indices, scores: Floats) -> Floats:
    launched = (market.margins[:, None] * scores / (1 + scores)).argmax(axis=0)
    regret: Floats = market.launch_regret[truths, launched]
    return regret
