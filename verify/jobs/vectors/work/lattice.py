"""Values, to any precision, of discrete problems whose likelihood ratios are all powers of one number.

The odds then stay on a lattice z·Lⁿ, where Π = max(G, ρ·max over experiments of E[Π(δ′)]) needs no interpolation.
One stops wherever being told θ after one experiment would be worth no more than stopping, so few nodes are open.
Policy iteration solves them in decimal arithmetic with digits to spare, which is the same on every platform.
"""

from collections.abc import Sequence
from decimal import Context, Decimal, localcontext
from fractions import Fraction

from numeric.model.problem import Problem

MAX_NODES = 2_000
_SPARE_DIGITS = 30
Moves = list[tuple[Fraction, Fraction]]  # the chance of each outcome, and the belief after it
Weights = dict[int, Decimal]  # the discounted chance of moving to each node


def lattice_value(problem: Problem, prior: Fraction, digits: int) -> Decimal:
    """Π(prior) at k = 1. The payoff must be positive at beliefs 0 and 1, or the open nodes would never end."""
    assert problem.rate is not None
    discount = problem.rate / (problem.rate + problem.r)
    moves = _open_nodes(problem, prior, discount)
    beliefs = sorted({prior, *(after for options in moves.values() for option in options for _, after in option)})
    node = {belief: index for index, belief in enumerate(beliefs)}
    with localcontext(Context(prec=digits + _SPARE_DIGITS)):
        choices = {node[belief]: [_weights(option, node, discount) for option in moves[belief]] for belief in moves}
        values = _policy_iteration(choices, [_decimal(_payoff(problem, belief)) for belief in beliefs], digits)
    return Context(prec=digits).plus(values[node[prior]])


def _open_nodes(problem: Problem, prior: Fraction, discount: Fraction) -> dict[Fraction, list[Moves]]:
    """The beliefs within reach at which an experiment might pay, each with the moves of every experiment."""
    experiments = [experiment.probabilities(1) for experiment in problem.experiments]
    at_zero, at_one = _payoff(problem, Fraction(0)), _payoff(problem, Fraction(1))
    moves: dict[Fraction, list[Moves]] = {}
    waiting = [prior]
    while waiting:
        belief = waiting.pop()
        if belief not in moves and discount * (belief * at_one + (1 - belief) * at_zero) > _payoff(problem, belief):
            moves[belief] = [_moves(q0, q1, belief) for q0, q1 in experiments]
            waiting += [after for option in moves[belief] for _, after in option]
        if len(moves) > MAX_NODES:
            raise ValueError("the beliefs within reach do not form a small lattice")
    return moves


def _moves(q0: Sequence[object], q1: Sequence[object], belief: Fraction) -> Moves:
    joint = [(belief * _rational(a), (1 - belief) * _rational(b)) for a, b in zip(q0, q1, strict=True)]
    return [(under0 + under1, under0 / (under0 + under1)) for under0, under1 in joint if under0 + under1]


def _weights(moves: Moves, node: dict[Fraction, int], discount: Fraction) -> Weights:
    weights: Weights = {}
    for chance, after in moves:
        weights[node[after]] = weights.get(node[after], 0) + _decimal(discount * chance)
    return weights


def _policy_iteration(choices: dict[int, list[Weights]], stopped: list[Decimal], digits: int) -> list[Decimal]:
    """From stopping everywhere the values only rise, so a node that has opened never closes."""
    beyond_rounding = 1 + Decimal(10) ** -(digits + _SPARE_DIGITS // 2)
    policy: dict[int, Weights] = {}
    while True:
        values = _worth(policy, stopped)
        gains = {}
        for here, options in choices.items():
            worth = [sum(weight * values[there] for there, weight in option.items()) for option in options]
            if max(worth) > values[here] * beyond_rounding:
                gains[here] = options[worth.index(max(worth))]
        if not gains:
            return values
        policy |= gains


def _worth(policy: dict[int, Weights], stopped: list[Decimal]) -> list[Decimal]:
    """Gaussian elimination: write each open node in terms of stopped ones and open ones to its right."""
    reduced: dict[int, Weights] = {}
    for here in sorted(policy):
        row = dict(policy[here])
        while earlier := [there for there in row if there in reduced]:
            weight = row.pop(min(earlier))
            for there, share in reduced[min(earlier)].items():
                row[there] = row.get(there, 0) + weight * share
        leaving = 1 - row.pop(here, Decimal(0))
        reduced[here] = {there: weight / leaving for there, weight in row.items()}
    values = list(stopped)
    for here in reversed(reduced):
        values[here] = sum((weight * values[there] for there, weight in reduced[here].items()), Decimal(0))
    return values


def _payoff(problem: Problem, belief: Fraction) -> Fraction:
    return max(Fraction(0), *(_rational(action.payoff(belief)) for action in problem.actions))


def _rational(number: object) -> Fraction:
    assert isinstance(number, Fraction)
    return number


def _decimal(number: Fraction) -> Decimal:
    return Decimal(number.numerator) / number.denominator
