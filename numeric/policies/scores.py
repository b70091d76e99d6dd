"""Rules that run the experiment of greatest score, and the beliefs at which that experiment changes.

A score maps a member and some log-odds to a table of beliefs by experiments. A tie goes to the first one listed.
"""

from collections.abc import Callable

import numpy as np
from scipy.special import expit, logit

from numeric.arrays import Floats, Indices
from numeric.discrete import Member
from numeric.policies.policy import DecisionRule, kinks_of, payoff_at, steps

Score = Callable[[Member, Floats], Floats]

_TIE = 1e-10  # scores this close, relative to their size, are equal but for rounding
_SHARP = 1e-13  # of an edge, in log-odds: far closer than a tie is wide
_BLOCK = 1 << 15


def volatility(member: Member, x: Floats) -> Floats:
    """Σ (q0 − q1)²/(δ·q0 + (1−δ)·q1). This is (22), in a form that also covers an outcome that reveals the truth.

    Where costs differ, it is divided by the price of a step: its cost, and the interest on what stopping would pay.
    """
    belief, rest = expit(x)[:, None], expit(-x)[:, None]
    total = np.zeros((len(x), len(member.q0)))
    for q0, q1 in zip(*member.packed, strict=True):
        total += (q0 - q1) ** 2 / np.maximum(belief * q0 + rest * q1, 1e-300)
    if np.ptp(member.costs):
        price = member.costs + member.leak * payoff_at(member.payoff, x)[:, None]
        total /= np.maximum(price, _TIE * member.costs.max())
    return total


def look_ahead(member: Member, x: Floats) -> Floats:
    """The gain of one more experiment before stopping, which orders them as (32) does, and what its cost saves."""
    return np.asarray(member.discount * _gain(member, x) + (member.costs.max() - member.costs))


def _gain(member: Member, x: Floats) -> Floats:
    """E[G(δ′)] − G(δ). It is exactly 0 if no outcome changes the best action."""
    payoff, kinks = member.payoff, logit(member.payoff.kinks)
    belief, rest = expit(x)[:, None], expit(-x)[:, None]
    now = np.searchsorted(kinks, x)[:, None]
    total = np.zeros((len(x), len(member.q0)))
    for q0, q1 in zip(*member.packed, strict=True):
        then = np.searchsorted(kinks, x[:, None] + steps(q0, q1))
        total += (payoff.at_one[then] - payoff.at_one[now]) * (belief * q0)
        total += (payoff.at_zero[then] - payoff.at_zero[now]) * (rest * q1)
    return np.maximum(total, 0)


def look_ahead_volatile(member: Member, x: Floats) -> Floats:
    """The look-ahead score, or the volatility where no outcome of any experiment changes the best action."""
    scores = look_ahead(member, x)
    tied = (scores == member.costs.max() - member.costs).all(axis=1)
    scores[tied] = volatility(member, x[tied])
    return scores


def first_greatest(scores: Floats) -> Indices:
    """The first place along the last axis whose score is the greatest, up to rounding."""
    first: Indices = np.argmax(scores >= scores.max(axis=-1, keepdims=True) * (1 - _TIE), axis=-1)
    return first


def choose(score: Score, member: Member, x: Floats) -> Indices:
    """The experiment of greatest score at each of the log-odds."""
    blocks = np.array_split(x, min(len(x), len(x) * len(member.q0) // _BLOCK) or 1)
    return np.concatenate([first_greatest(score(member, block)) for block in blocks])


def greedy_rule(score: Score, member: Member) -> DecisionRule:
    """The choices of a score at all beliefs.

    Few experiments ever win, so all are scored only on a coarse scan and beside the edges found so far, where a missed
    winner would show first.
    """
    if len(member.names) == 1:
        return DecisionRule.always(0)
    winners = np.unique(choose(score, member, _scan(member, 16)))
    while True:
        rivals = member.only(winners)
        x = _scan(member, 256)
        x, choices = _sharpened(score, rivals, x, choose(score, rivals, x), 1e-3 * min(1.0, _reach(member)))
        beside = np.flatnonzero(np.diff(choices))
        found = np.union1d(winners, choose(score, member, x[np.append(0, beside + 1)]))
        if len(found) == len(winners):
            break
        winners = found
    x, choices = _sharpened(score, rivals, x, choices, _SHARP)
    return DecisionRule((x[:-1] + x[1:]) / 2, winners[choices]).joined()


def _scan(member: Member, points: int) -> Floats:
    """Log-odds out to ±16, closer together near 0 and within one step of a kink."""
    kinks = kinks_of(member.payoff)
    around = np.linspace(-1, 1, max(3, min(points, 16 * points // max(len(kinks), 1))) | 1) * _reach(member)
    return np.union1d(np.sinh(np.linspace(-3.5, 3.5, 2 * points + 1)), np.add.outer(kinks, around))


def _reach(member: Member) -> float:
    return float(np.clip(np.abs(steps(member.q0, member.q1)).max(), 1e-9, 4))


def _sharpened(score: Score, member: Member, x: Floats, choices: Indices, width: float) -> tuple[Floats, Indices]:
    """Add points between neighbours that choose differently, until those are at most `width` apart."""
    while True:
        changes = np.diff(choices) != 0
        needed = np.append(True, changes) | np.append(changes, True)
        x, choices = x[needed], choices[needed]
        wide = np.flatnonzero((np.diff(choices) != 0) & (np.diff(x) > width * np.maximum(1, np.abs(x[1:]))))
        if not len(wide):
            return x, choices
        between = (x[wide, None] + np.diff(x)[wide, None] * np.arange(1, 8) / 8).ravel()
        places = np.repeat(wide + 1, 7)
        x, choices = np.insert(x, places, between), np.insert(choices, places, choose(score, member, between))
