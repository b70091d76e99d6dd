"""The discrete problem in Cassandra's .POMDP format.

The states are θ0, θ1 and "done". An experiment leaves the state alone and shows an outcome; stopping pays the action's
payoff in that state and moves to "done", where nothing more is paid. The discount is ρ = kΛ/(kΛ + r).

Only what every reader takes alike is written. AI-Toolbox has no `identity`. PyPOMDP takes a `*` in T or O for a name,
finds a reward only under `* : *`, and reads one line past a matrix. It and pomdp-solve both need two observations.
"""

import math
from collections.abc import Callable, Iterable, Iterator
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from numeric.arrays import Floats
from numeric.discrete import Member, member
from numeric.errors import InputError
from numeric.model.problem import NEVER, Problem
from numeric.model.rational import Written, belief

MAX_PROBABILITIES = 2_000_000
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
    problem: Problem, *, k: int = 1, start: Written = Fraction(1, 2), note: Callable[[str], None] | None = None
) -> str:
    """The k-th member of the family as the text of a .POMDP file, with the prior `start`.

    `note` is given a warning wherever solvers are known to go wrong on such numbers.
    """
    prior = belief(start, "start")
    problem.require_supported("export")
    discrete = member(problem, k)
    if discrete.q0.size > MAX_PROBABILITIES:
        raise InputError(f"experiments times outcomes come to {discrete.q0.size:,}; the limit is {MAX_PROBABILITIES:,}")
    if discrete.leak < _LEAST_LEAK:
        raise InputError(f"k = {k:,}: the discount is within {_LEAST_LEAK:g} of 1, too near for a solver to read")
    outcomes = max(discrete.q0.shape[1], 2)
    moves = [*_experiments(discrete, outcomes), *_stops(problem, discrete, outcomes)]
    if note:
        for warning in _warnings(moves):
            note(warning)
    lines = [
        f"# {_comment(problem.name or 'A sequential testing problem')}, at k = {k}. Written by smoothpaste.",
        "# A belief delta is the probability of theta0: the alpha vector (v0, v1, 0) is worth delta*v0 + (1-delta)*v1.",
        f"discount: {_numbers([discrete.discount])}",
        "values: reward",
        "states: theta0 theta1 done",
        f"actions: {' '.join(move.label for move in moves)}",
        f"observations: {' '.join(f'x{outcome}' for outcome in range(outcomes))}",
        f"start: {_numbers([float(prior), float(1 - prior), 0])}",
        *(line for move in moves for line in _lines(move)),
    ]
    return "\n".join(lines) + "\n"


def _experiments(discrete: Member, outcomes: int) -> Iterator[_Move]:
    for number, (name, q0, q1) in enumerate(zip(discrete.names, discrete.q0, discrete.q1, strict=True), 1):
        seen = np.zeros((3, outcomes))
        seen[:2, : len(q0)], seen[2, 0] = (q0, q1), 1
        yield _Move(f"experiment{number}", name, np.eye(3), seen, ())


def _stops(problem: Problem, discrete: Member, outcomes: int) -> Iterator[_Move]:
    to_done, nothing_seen = np.eye(3)[[2, 2, 2]], np.eye(1, outcomes)[[0, 0, 0]]
    for number, action in enumerate(problem.actions, 1):
        yield _Move(f"stop{number}", action.name, to_done, nothing_seen, (float(action.at_one), float(action.at_zero)))
    if NEVER in discrete.payoff.names:
        yield _Move(NEVER, "walk away with nothing", to_done, nothing_seen, (0.0, 0.0))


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
