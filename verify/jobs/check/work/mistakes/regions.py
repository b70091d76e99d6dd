"""Mistakes about where one continues in the diffusion. Each builds its value from the wrong intervals."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import pairwise

import numpy as np

from numeric.arrays import Floats
from numeric.diffusion import Interval, Solution, evaluate, solve, thresholds_of
from numeric.model.actions import envelope
from verify.jobs.check.work.mistakes.imitation import DIGITS, Imitation, Setting, stopping_value

_MAX_PAIRS = 200


def adjacent_pairs(setting: Setting) -> Iterator[Imitation]:
    payoff = envelope(setting.problem.actions)
    actions = payoff.best if setting.problem.has_cost else payoff.gainful()
    if setting.k is not None or not 2 < len(actions) <= _MAX_PAIRS:
        return
    whole = solve(setting.problem, digits=DIGITS)
    if sum(map(_is_two_sided, whole.intervals)) == len(actions) - 1:
        return  # nothing merges
    pairs = [solve(replace(setting.problem, actions=pair), digits=DIGITS) for pair in pairwise(actions)]
    ends = _only(whole, lambda interval: not _is_two_sided(interval))
    at_kinks = [ends, *(_only(pair, partial(_holds_the_kink, pair)) for pair in pairs)]
    two_sided = [ends, *(_only(pair, _is_two_sided) for pair in pairs)]
    for parts in (at_kinks, two_sided):
        thresholds = tuple(sorted(x for part in parts for x in thresholds_of(part)))
        yield Imitation("the best of the adjacent pairs' values", partial(_best, parts), thresholds)
        for which, ordered in (("first", parts[::-1]), ("last", parts)):
            detail = f"the value of the {which} adjacent pair whose interval holds the belief"
            yield Imitation(detail, partial(_last_wins, setting, ordered), thresholds)
    yield Imitation("the best of the adjacent pairs' values", partial(_best, pairs))


def one_sided_missed(setting: Setting) -> Iterator[Imitation]:
    payoff = envelope(setting.problem.actions)
    if setting.k is not None or min(payoff.best[0].at_zero, payoff.best[-1].at_one) > 0:
        return
    whole = solve(setting.problem, digits=DIGITS)
    inner = _only(whole, _is_two_sided)
    if len(inner.intervals) == len(whole.intervals):
        return

    def forced_to_stop(beliefs: Floats) -> Floats:
        found = evaluate(inner, beliefs)
        return np.where(found.continues, found.value, found.payoff)

    yield Imitation("max(G, 0) where an interval reaches 0 or 1", partial(_best, [inner]), thresholds_of(inner))
    yield Imitation("G, though negative, where an interval reaches 0 or 1", forced_to_stop, thresholds_of(inner))


def _is_two_sided(interval: Interval) -> bool:
    return interval.lower_action is not None and interval.upper_action is not None


def _holds_the_kink(pair: Solution, interval: Interval) -> bool:
    return bool(interval.lower.mpf <= float(envelope(pair.problem.actions).edges[1]) <= interval.upper.mpf)


def _only(solution: Solution, is_kept: Callable[[Interval], bool]) -> Solution:
    return replace(solution, intervals=tuple(filter(is_kept, solution.intervals)))


def _best(parts: Sequence[Solution], beliefs: Floats) -> Floats:
    return np.asarray(np.max([evaluate(part, beliefs).value for part in parts], axis=0))


def _last_wins(setting: Setting, parts: Sequence[Solution], beliefs: Floats) -> Floats:
    value = stopping_value(setting, beliefs)
    for part in parts:
        found = evaluate(part, beliefs)
        value = np.where(found.continues, found.value, value)
    return value
