"""The discrete problem in Cassandra's .POMDP format.

The states are θ0, θ1 and "done". An experiment leaves the state alone and shows an outcome; stopping pays the action's
payoff in that state and moves to "done", where nothing more is paid. The discount is ρ = kΛ/(kΛ + r).
"""

from collections.abc import Iterable, Iterator
from fractions import Fraction

import numpy as np

from numeric.discrete import Member, member
from numeric.errors import InputError
from numeric.model.problem import NEVER, Problem
from numeric.model.rational import Written, belief

MAX_PROBABILITIES = 2_000_000
_LEAST_LEAK = 1e-12


def pomdp_text(problem: Problem, *, k: int = 1, start: Written = Fraction(1, 2)) -> str:
    """The k-th member of the family as the text of a .POMDP file, with the prior `start`."""
    prior = belief(start, "start")
    discrete = member(problem, k)
    if discrete.q0.size > MAX_PROBABILITIES:
        raise InputError(f"experiments times outcomes come to {discrete.q0.size:,}; the limit is {MAX_PROBABILITIES:,}")
    if discrete.leak < _LEAST_LEAK:
        raise InputError(f"k = {k:,}: the discount is within {_LEAST_LEAK:g} of 1, too near for a solver to read")
    stops = [(f"stop{n}", a.name, float(a.at_zero), float(a.at_one)) for n, a in enumerate(problem.actions, 1)]
    if NEVER in discrete.payoff.names:
        stops.append((NEVER, "walk away with nothing", 0.0, 0.0))
    experiments = [f"experiment{n}" for n in range(1, len(discrete.names) + 1)]
    lines = [
        f"# {_comment(problem.name or 'A sequential testing problem')}, at k = {k}. Written by smoothpaste.",
        "# A belief delta is the probability of theta0: the alpha vector (v0, v1, 0) is worth delta*v0 + (1-delta)*v1.",
        f"discount: {_numbers([discrete.discount])}",
        "values: reward",
        "states: theta0 theta1 done",
        f"actions: {' '.join([*experiments, *(stop[0] for stop in stops)])}",
        f"observations: {' '.join(f'x{outcome}' for outcome in range(discrete.q0.shape[1]))}",
        f"start: {_numbers([float(prior), float(1 - prior), 0])}",
        *_experiments(experiments, discrete),
        *(line for stop in stops for line in _stop(*stop)),
    ]
    return "\n".join(lines) + "\n"


def _experiments(labels: list[str], discrete: Member) -> Iterator[str]:
    when_done = _numbers([1, *[0] * (discrete.q0.shape[1] - 1)])
    for label, name, q0, q1 in zip(labels, discrete.names, discrete.q0, discrete.q1, strict=True):
        yield from ("", f"# {_comment(name)}", f"T: {label}", "identity")
        yield from (f"O: {label}", _numbers(q0), _numbers(q1), when_done)


def _stop(label: str, name: str, at_zero: float, at_one: float) -> Iterator[str]:
    yield from ("", f"# {_comment(name)}", f"T: {label} : * : done 1.0", f"O: {label} : * : x0 1.0")
    yield f"R: {label} : theta0 : * : * {_numbers([at_one])}"
    yield f"R: {label} : theta1 : * : * {_numbers([at_zero])}"


def _numbers(values: Iterable[float]) -> str:
    """The format has no exponents, and wants a digit on each side of the point."""
    return " ".join(np.format_float_positional(float(value), trim="0") for value in values)


def _comment(name: str) -> str:
    """Users' names appear only in comments, on one line and in ASCII."""
    return name[:80].encode("unicode_escape").decode("ascii")
