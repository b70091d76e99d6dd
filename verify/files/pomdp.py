"""The discrete problem in Cassandra's .POMDP format.

The states are θ0, θ1 and "done". An experiment pays minus its cost, leaves the state alone and shows an outcome.
Stopping pays the action's payoff in that state and moves to "done", where nothing more is paid. The discount is
ρ = kΛ/(kΛ + r). A loss is a negative reward.

Only what every reader takes alike is written. AI-Toolbox has no `identity`. PyPOMDP takes a `*` in T or O for a name,
finds a reward only under `* : *`, and reads one line past a matrix. It and pomdp-solve both need two observations.
"""

import math
from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple

import numpy as np

from numeric.arrays import Floats
from numeric.cells import steps_of
from numeric.discrete import Member, member
from numeric.errors import InputError
from numeric.model.problem import HYPOTHESES, NEVER, Problem
from numeric.model.rational import Written, belief, count

MAX_PROBABILITIES = 2_000_000
MAX_CELLS = 1_000
_NEGLIGIBLE = 1e-20  # a chance that would only make a very long decimal
_LEAST_LEAK = 1e-12
_SAFE_PAYOFFS = (1e-3, 1e6)
_READ_AS_ZERO = 1e-10  # by pomdp-solve's sparse matrices


class _Move(NamedTuple):
    """An action of the POMDP. The matrices have a row for each state, and `rewards` are those under θ0 and θ1."""

    label: str
    name: str
    transitions: Floats
    observations: Floats
    rewards: tuple[float, ...]


def pomdp_text(
    problem: Problem,
    *,
    k: int = 1,
    start: Written | None = None,
    cells: Written | None = None,
    note: Callable[[str], None] | None = None,
) -> str:
    """The k-th member of the family as the text of a .POMDP file. It starts at `start`, the prior, or else ½.

    An observation with no end of outcomes is refused, unless `cells` says into about how many to cut it. `note` is
    given a warning wherever a solver's answer may differ from the problem's.
    """
    prior = problem.default_belief if start is None else belief(start, "start")
    endless = [(place, each) for place, each in enumerate(problem.experiments, 1) if each.outcomes is None]
    if endless and cells is None:
        raise InputError(
            f"experiments[{endless[0][0]}].distribution: a POMDP has finitely many outcomes, and this observation has "
            "no end of them. Give --cells N to write a slightly weaker experiment, which reports only one of N cells"
        )
    discrete = (
        member(problem, k) if cells is None else member(problem, k, count(cells, "cells", least=2, most=MAX_CELLS))
    )
    tables = list(_chances(problem, discrete))
    outcomes = max(2, *(table.shape[1] for table in tables))
    if (size := len(tables) * outcomes) > MAX_PROBABILITIES:
        raise InputError(f"experiments times outcomes come to {size:,}; the limit is {MAX_PROBABILITIES:,}")
    if problem.r and discrete.leak < _LEAST_LEAK:
        raise InputError(f"k = {k:,}: the discount is within {_LEAST_LEAK:g} of 1, too near for a solver to read")
    moves = [*_experiments(discrete, tables, outcomes), *_stops(problem, discrete, outcomes)]
    if note:
        for warning in (*_caveats(problem, discrete, is_cut=bool(endless)), *_warnings(moves)):
            note(warning)
    lines = [
        f"# {_comment(problem.name or 'A sequential testing problem')}, at k = {k}. Written by smoothpaste.",
        "# A belief delta is the probability of theta0: the alpha vector (v0, v1, 0) is worth delta*v0 + (1-delta)*v1.",
        *_legend(problem, is_cut=bool(endless)),
        f"discount: {_numbers([discrete.discount])}",
        "values: reward",
        "states: theta0 theta1 done",
        f"actions: {' '.join(move.label for move in moves)}",
        f"observations: {' '.join(f'x{outcome}' for outcome in range(outcomes))}",
        f"start: {_numbers([float(prior), float(1 - prior), 0])}",
        *(line for move in moves for line in _lines(move)),
    ]
    return "\n".join(lines) + "\n"


def _chances(problem: Problem, discrete: Member) -> Iterator[Floats]:
    """Each experiment's q0 and q1. A binomial keeps every count, in order, where the solver would pool them."""
    for row, (q0, q1) in enumerate(zip(discrete.q0, discrete.q1, strict=True)):
        each = problem.experiments[row] if problem.experiments else None
        if each and each.observation and each.outcomes and not each.kernel:
            steps, counts = steps_of(each.observation, discrete.k), np.arange(float(each.outcomes))
            table = np.exp([steps.log_density(counts, truth) for truth in (0, 1)])
            yield np.where(table < _NEGLIGIBLE, 0, table / table.sum(axis=1, keepdims=True))
        else:
            yield np.array([q0, q1])[:, : each.outcomes if each else None]


def _experiments(discrete: Member, tables: list[Floats], outcomes: int) -> Iterator[_Move]:
    for number, (name, cost, table) in enumerate(zip(discrete.names, discrete.costs, tables, strict=True), 1):
        seen = np.zeros((3, outcomes))
        seen[:2, : table.shape[1]], seen[2, 0] = table, 1
        yield _Move(f"experiment{number}", name, np.eye(3), seen, (-cost, -cost) if cost else ())


def _stops(problem: Problem, discrete: Member, outcomes: int) -> Iterator[_Move]:
    to_done, nothing_seen = np.eye(3)[[2, 2, 2]], np.eye(1, outcomes)[[0, 0, 0]]
    for number, action in enumerate(problem.actions, 1):
        yield _Move(f"stop{number}", action.name, to_done, nothing_seen, (float(action.at_one), float(action.at_zero)))
    if NEVER in discrete.payoff.names:
        worth = discrete.payoff.never
        name = "the worth of paying for ever" if worth else "walk away with nothing"
        yield _Move(NEVER, name, to_done, nothing_seen, (worth, worth))


def _legend(problem: Problem, *, is_cut: bool) -> Iterator[str]:
    if problem.hypotheses != HYPOTHESES:
        yield from (f"# theta{number} is {_comment(name)}." for number, name in enumerate(problem.hypotheses))
    if problem.in_losses:
        yield "# A loss is a negative reward, so the expected loss is minus the value."
    if is_cut:
        yield "# Observations are cut into cells, so the value is a lower bound on the problem's."


def _caveats(problem: Problem, discrete: Member, *, is_cut: bool) -> Iterator[str]:
    if is_cut:
        yield (
            f"the cells lose up to {100 * discrete.pooling:.2g}% of an observation's information, so the value lies "
            "below the problem's. Twice the cells leave about a quarter of the gap"
        )
    if not problem.r:
        yield "the discount is 1, which a solver that bounds the value by reward/(1 − discount) cannot take"
    if problem.has_cost and discrete.payoff(np.append([0.0, 1.0], discrete.payoff.kinks)).min() < 0:
        yield (
            "a solver with a horizon counts a run that has not stopped as 0, and so escapes the losses. Run it until "
            "it converges, and judge it without --horizon"
        )


def _lines(move: _Move) -> Iterator[str]:
    yield from ("", f"# {_comment(move.name)}")
    yield from (f"T: {move.label}", *map(_numbers, move.transitions))
    yield from (f"O: {move.label}", *map(_numbers, move.observations))
    for state, reward in enumerate(move.rewards):
        yield f"R: {move.label} : theta{state} : * : * {_numbers([reward])}"


def _warnings(moves: list[_Move]) -> Iterator[str]:
    sizes = [(abs(reward), move.name) for move in moves for reward in move.rewards if reward]
    if not sizes:
        return
    (least, name), (greatest, _), (low, high) = min(sizes), max(sizes), _SAFE_PAYOFFS
    if not low <= greatest <= high:
        yield (
            f"the largest payoff is {greatest:g} in size, and solvers are safe only from 1e-3 to 1e6: pomdp-solve is "
            "0.2% off at 1e-4, and 17% off at 1e-6 and at 1e9. Multiply every payoff and cost in the problem by "
            f"the scale 1e{-math.floor(math.log10(greatest))}; the values scale with them, and no decision changes"
        )
    if least < _READ_AS_ZERO:
        yield f"pomdp-solve reads a reward under 1e-10 as zero, and {name!r} has one of {least:g} in size"


def _numbers(values: Iterable[float]) -> str:
    """The format has no exponents, and wants a digit on each side of the point."""
    return " ".join(np.format_float_positional(float(value), trim="0") for value in values)


def _comment(name: str) -> str:
    """Users' names appear only in comments, on one line and in ASCII."""
    return name[:80].encode("unicode_escape").decode("ascii")
