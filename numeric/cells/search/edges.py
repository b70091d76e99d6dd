"""Edges that leave little information between the two experiments.

A cell of chance m, across which the step t = ln(f0/f1) changes by h, opens a gap in proportion to m·h²·w(t). For
Hellinger's distance w is 1/cosh(t/2): the longer a step, the less it matters just where it ends. The sum of the gaps is
least when each cell holds an equal part of ∫ (w·dm/dt)^⅓ dt.
"""

import numpy as np

from numeric.arrays import Floats
from numeric.cells.search.steps import TAIL, ContinuousSteps, Steps

_LONGEST = 600.0  # a step past this is as good as infinite
_ROUGHLY, _FULLY = 16, 56  # bisections: an edge may be anywhere, but its mirror has to match it


def groups_of_counts(steps: Steps, count: int) -> list[list[int]]:
    """About `count` runs of the counts that have any chance, or each on its own if they are no more."""
    y = np.union1d(steps.support(0), steps.support(1))
    chances = _density(steps, y)
    y, chances = y[chances > np.exp(-TAIL)], chances[chances > np.exp(-TAIL)]
    levels = steps.log_ratio(y).clip(-_LONGEST, _LONGEST)
    if len(y) <= count:
        return [[int(each)] for each in y]
    work = np.append(0, _work(levels, chances[:-1]).cumsum())
    # The second term parts the counts that favour θ0 from the others, however far apart the hypotheses are.
    cell = np.floor(work * (count / (work[-1] or 1))) + (levels != levels[0]) * count + (levels * levels[0] < 0)
    return [group.astype(int).tolist() for group in np.split(y, np.flatnonzero(np.diff(cell)) + 1)]


def edges_and_mirrors(steps: ContinuousSteps, count: int) -> tuple[list[float], list[float]]:
    """The edges of about `count` cells; and if the step turns where it has any chance, their mirrors past the turn."""
    y = np.union1d(steps.support(0), steps.support(1))
    turn = steps.turn
    if turn is None or not y[0] < turn < y[-1]:
        levels = _levels(steps, [y], count)
        return np.unique(np.append(_solved(steps, y, levels[1:-1], _ROUGHLY), y[[0, -1]])).tolist(), []
    branches = np.append(turn, y[y < turn][::-1]), np.append(turn, y[y > turn])
    levels = _levels(steps, list(branches), count)
    # The turn ends the last cell. Much of the chance lies just there, so that cell is cut once more.
    last = np.abs(levels - steps.log_ratio(np.array(turn))).argsort()[:2]
    levels[last[0]] = levels[last].mean()
    # One branch may reach a level only far beyond its table.
    edges, mirrors = (
        _solved(steps, np.append(each, turn + (each[-1] - turn) * 4.0 ** np.arange(1, 50)), levels) for each in branches
    )
    edges, first = np.unique(edges, return_index=True)
    return edges[edges < turn].tolist(), mirrors[first][edges < turn].tolist()


def _levels(steps: Steps, branches: list[Floats], count: int) -> Floats:
    """The steps at which to cut, from the least to the greatest. Along each branch the step is monotone."""
    tables = []
    for y in branches:
        masses = _density(steps, (y[:-1] + y[1:]) / 2) * np.abs(np.diff(y))
        tables.append(_rising(np.nan_to_num(steps.log_ratio(y)), np.append(0, masses.cumsum())))
    ladder = np.unique(np.concatenate([levels for levels, _ in tables]))
    middle = np.linspace(-TAIL, TAIL, 193)
    ladder = np.union1d(ladder, middle[(ladder[0] < middle) & (middle < ladder[-1])])
    masses = np.abs(np.diff([np.interp(ladder, *table) for table in tables])).sum(axis=0)
    work = np.append(0, _work(ladder.clip(-_LONGEST, _LONGEST), masses + np.exp(-2 * TAIL)).cumsum())
    return np.unique([ladder[0], *np.interp(work[-1] * np.arange(1, count) / count, work, ladder), ladder[-1]])


def _work(levels: Floats, masses: Floats) -> Floats:
    """Each stretch's part of the integral."""
    weights = 1 / np.cosh((levels[:-1] + levels[1:]) / 4)
    return np.asarray(np.cbrt(masses * weights * np.diff(levels) ** 2))


def _density(steps: Steps, y: Floats) -> Floats:
    return np.exp(steps.log_density(y, 0)) + np.exp(steps.log_density(y, 1))


def _rising(levels: Floats, values: Floats) -> tuple[Floats, Floats]:
    """A table in the order of its levels, which rounding may have left not quite monotone."""
    order = slice(None, None, 1 if levels[0] <= levels[-1] else -1)
    return np.maximum.accumulate(levels[order]), values[order]


def _solved(steps: Steps, y: Floats, levels: Floats, bisections: int = _FULLY) -> Floats:
    """Where the step takes these levels along a branch, by bisection."""
    table, y = _rising(np.nan_to_num(steps.log_ratio(y)), y)
    place = np.searchsorted(table, levels).clip(1, len(y) - 1)
    under, over = y[place - 1], y[place]
    for _ in range(bisections):
        middle = (under + over) / 2
        past = steps.log_ratio(middle) > levels
        under, over = np.where(past, under, middle), np.where(past, middle, over)
    return np.asarray(over)
