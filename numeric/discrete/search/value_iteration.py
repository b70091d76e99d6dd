"""Equation (7) as it stands: Π₀ = G and Πₙ₊₁ = max(G, ρ·max over experiments of E[Πₙ(δ′)]).

Each Πₙ is convex, so the recursion on the chords of a grid stays above it. The lines are the worth of making the same
choices, and stay below it. That bounds Πₙ, the value with at most n experiments. For Π itself, the lines still hold,
and the certificate raises the chords by their last change over 1 − ρ. If the bounds are too wide, the grid is refined.
"""

from collections.abc import Iterator

import numpy as np

from numeric.arrays import Floats
from numeric.discrete.budget import Budget
from numeric.discrete.goal import Goal, Pace
from numeric.discrete.proof.certificate import accumulated, allowance, backed_up_lines, bounds_from, certified_upper
from numeric.discrete.proof.grid import STOP
from numeric.discrete.proof.member import Member
from numeric.discrete.proof.screen import screened_best
from numeric.discrete.search.nodes import cuts, first_nodes, fixed_nodes, merged
from numeric.discrete.stage import Runs, Stage, as_runs

_MOST_PIECES = 8


def value_iteration(member: Member, goal: Goal, budget: Budget, horizon: int | None) -> Iterator[Stage]:
    """Ever closer bounds on Π, or on the value with at most `horizon` experiments."""
    nodes = first_nodes(fixed_nodes(member.payoff, goal.at))
    pace = Pace(goal, budget)
    tol = goal.everywhere
    while True:
        stage, looseness = _sweeps(member, nodes, horizon, tol, budget)
        yield stage
        floor = 4 * accumulated(member, allowance(member), horizon) + 3 * allowance(member)
        aims = pace.next_gaps(stage.bounds, floor)
        tol, narrowing = aims.min(), min((aims / goal.gaps(stage.bounds)[0]).min(), 0.5)
        enough = min(narrowing * looseness.max(), 4 * tol) / 2 + 1e-300
        pieces = np.sqrt(looseness / enough).clip(1, _MOST_PIECES).astype(np.intp)
        more = np.append(cuts(nodes, pieces), stage.bounds.crossings[pieces > 1])
        nodes = merged(nodes, more[:: int(len(more) // (budget.nodes - len(nodes))) + 1])


def _sweeps(member: Member, nodes: Floats, horizon: int | None, tol: float, budget: Budget) -> tuple[Stage, Floats]:
    """The recursion on one grid, and for each cell how far the chords stood above the lines, summed over the sweeps."""
    payoff, noise = member.payoff(nodes), allowance(member)
    values, lines = payoff, member.payoff.lines(nodes)
    looseness = _looseness(nodes, lines)
    schedule: list[Runs] = []
    sweeps, settled = 0, False
    while not settled:
        budget.check()
        expectation, best = screened_best(member, nodes, values, nodes, noise)
        going_on = member.discount * expectation
        going_on[[0, -1]] = payoff[[0, -1]]
        choices = np.where(going_on > payoff, best, STOP)
        change = (np.maximum(payoff, going_on) - values).max()
        values, lines = np.maximum(payoff, going_on), backed_up_lines(member, nodes, choices, lines)
        looseness = member.discount * looseness + _looseness(nodes, lines)
        sweeps += 1
        if horizon is not None:
            schedule.append(as_runs(choices))
        settled = change <= max(member.leak * tol / 4, noise) if horizon is None else sweeps == horizon

    rounding = accumulated(member, noise, sweeps) + noise
    upper = certified_upper(member, nodes, values) if horizon is None else values + rounding
    bounds = bounds_from(member, nodes, upper, lines - rounding)
    return Stage(bounds, choices, going_on - payoff, tuple(reversed(schedule)) or None), looseness


def _looseness(nodes: Floats, lines: Floats) -> Floats:
    """Four times the most by which a cell's chord stands above a draw between the lines of its ends."""
    looseness: Floats = np.diff(nodes) * np.abs(np.diff(lines[1] - lines[0]))
    return looseness
