"""Normal steps. The density within the band is carried at the nodes of Gauss-Legendre rules on equal panels.

After a look the density is a mixture of normal ones. Times the density of the next step, it is a mixture of normal
densities in the variable of integration, none narrower than the narrowest step over √2. If the rule integrates each of
those to within ε, the law at the next look is right to within ε in total variation.
"""

from fractions import Fraction
from functools import cache

import numpy as np
from flint import arb

from numeric.model.real import ball
from numeric.sequential.proof.arithmetic import CONVERSION, Array, arithmetic_for
from numeric.sequential.proof.bounds import above
from numeric.sequential.proof.flow import Flow, Tally
from numeric.sequential.proof.leaps import Leap, Leaps, one_look
from numeric.sequential.proof.question import Effort, Question
from numeric.sequential.proof.steps import NormalStep


def gaps_between_looks(question: Question) -> set[int]:
    first, *later = question.looks(question.start.n, 3).tolist()
    test = question.test
    last = {(test.max_n - 1) % test.batch + 1} if test.max_n and later else set()
    return {first - question.start.n, *last, *([test.batch] if len(later) > 1 else [])}


def rule_error(half_width: arb, sd: arb, order: int) -> arb:
    """On one panel, for a normal density. The bound for a function that is at most M on the Bernstein ellipse ρ is
    64·M/(15·(ρ² − 1)·ρ^(2·order − 2)) (Trefethen, Approximation Theory and Approximation Practice, Theorem 19.3)."""
    reach = half_width / sd
    rho = (arb(8 * order).sqrt() / reach).max(2).mid()
    greatest = ((reach * (rho - 1 / rho)) ** 2 / 8).exp() / (2 * arb.pi()).sqrt()
    return reach * greatest * 64 / (15 * (rho**2 - 1) * rho ** (2 * order - 2))


def flow_of_normal(question: Question, effort: Effort, panels: int, order: int) -> Flow:
    test, step, start = question.test, question.step, question.start
    assert isinstance(step, NormalStep)
    assert not step.q
    assert not isinstance(start.log_ratio, float)
    arithmetic = arithmetic_for(effort.bits)
    tally = Tally(question, effort, arithmetic)
    low, high = map(ball, question.band(effort.depth))
    width, dust, size = (high - low) / panels, ball(effort.dust), panels * order
    rule = [arb.legendre_p_root(order, k, weight=True) for k in range(order)]
    offsets, weights = [(1 - x) * width / 2 for x, _ in rule], [w * width / 2 for _, w in rule]
    nodes = [low + panel * width + offset for panel in range(panels) for offset in offsets]
    narrowest = abs(ball(step.p)) * (arb(min(gaps_between_looks(question))) / 2).sqrt()
    # The computed mass stays below 2, or else the slack is past 1 anyway.
    lost = arithmetic.number(Fraction(min(above(2 * (panels * rule_error(width / 2, narrowest, order) + dust)), 1)))

    def law(gap: int) -> tuple[arb, arb]:
        return gap * ball(step.c), abs(ball(step.p)) * arb(gap).sqrt()

    def into_panel(distances: list[arb], gap: int) -> Array:
        """From states that lie so far below a panel's lower end."""
        mean, sd = law(gap)
        scaled = [
            (weight / (sd * (2 * arb.pi()).sqrt()), (x - mean) / sd) for weight, x in zip(weights, offsets, strict=True)
        ]
        # Squared by a product: Arb's power of a ball around 0 is not finite.
        entries = (weight * ((z + x) * (z + x) / -2).exp() for z in (d / sd for d in distances) for weight, x in scaled)
        return arithmetic.array(entries).reshape(len(distances), order)

    def stops(states: list[arb], gap: int, is_last: bool) -> tuple[Array, Array]:
        mean, sd = law(gap)
        cuts = [low, high]
        if is_last and test.at_max != "none":
            bound = {"theta0": test.high, "theta1": test.low, "likelier": Fraction(0)}[test.at_max]
            if bound is None:
                return tuple(arithmetic.array([arb(int(side == question.ending))] * len(states)) for side in (0, 1))  # type: ignore[return-value]
            cuts = [ball(bound)] * 2
        scale = sd * arb(2).sqrt()
        below = arithmetic.array(((x + mean - cuts[0]) / scale).erfc() / 2 for x in states)
        return below, arithmetic.array(((cuts[1] - x - mean) / scale).erfc() / 2 for x in states)

    @cache
    def between_nodes(gap: int) -> Array:
        mean, sd = law(gap)
        moves = np.zeros((panels, order, panels, order), dtype=arithmetic.dtype)
        for apart in range(1 - panels, panels):
            z = (abs(apart * width - mean) - width) / sd
            if not (z > 0 and (-(z**2) / 2).exp() * (high - low) / sd < dust):
                rows = np.arange(max(-apart, 0), min(panels - apart, panels))
                moves[rows, :, rows + apart, :] = into_panel([apart * width - x for x in offsets], gap)
        return moves.reshape(size, size)

    def single(key: int) -> Leap:
        """A key is the number of observations, with a minus sign for the last look."""
        moves = between_nodes(abs(key)) * int(key > 0 or test.at_max == "none")
        return Leap(one_look(tally, moves, *stops(nodes, abs(key), key < 0), abs(key)), CONVERSION, lost)

    n, position = int(question.looks(start.n, 1)[0]), ball(start.log_ratio)
    chances = into_panel([low + panel * width - position for panel in range(panels)], n - start.n).ravel()
    chances = chances * int(n != test.last_n or test.at_max == "none")
    below, over = stops([position], n - start.n, n == test.last_n)
    tally.roundings, tally.slack = CONVERSION, 2 * lost
    tally.add(n, below[0], over[0], chances.sum(), size)
    leaps = Leaps(tally, chances, single)
    while not tally.is_done:
        ns = question.looks(tally.n, max(4096, 32 * effort.stride))
        if len(ns) == 1:
            leaps.take(ns, tally.n - ns, True)
        else:
            leaps.take(ns[:-1], np.full(len(ns) - 1, test.batch), ns[-1] == test.last_n)
    return tally.flow()
