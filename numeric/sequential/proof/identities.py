"""What martingales give with no recursion: Ville's inequality, Wald's identity, and the gambler's ruin."""

import math
from fractions import Fraction

from numeric.model.real import ball, log
from numeric.sequential.proof.band import floor
from numeric.sequential.proof.bounds import Bounds, above, at_most, exactly, fraction
from numeric.sequential.proof.question import Question
from numeric.sequential.proof.steps import FiniteStep
from numeric.sequential.proof.tails import heading

_LONGEST_RUIN = 2_000


def by_identities(question: Question) -> list[Bounds]:
    """Bounds on the chances of θ0, of θ1 and of no decision, and on the mean length."""
    test, step, start = question.test, question.step, question.start
    known = [at_most(1), at_most(1), at_most(1), at_most(math.inf)]
    if test.rows:
        return known
    for side, (name, bound) in enumerate((("theta0", test.low), ("theta1", test.high))):
        if test.at_max in (name, "likelier"):
            continue
        if bound is None or (not step.moves[side] and not start.n):
            known[side] = exactly(0)
        elif test.exact_ratios and not start.n and question.truth == (test.theta1, test.theta0)[side]:
            known[side] = at_most((test.exact_ratios[side] or 1) ** (-1 if side else 1))
    if test.last_n is not None or start.n or not isinstance(step, FiniteStep) or step.infinite:
        return known
    is_steady = test.min_n <= test.batch
    if question.open_side is not None and heading(question) == 1:
        # The log-ratio at the stop is the mean length times the drift, and passes the bound by less than one look.
        bound, drift = abs(ball(question.band(Fraction(0))[1 - question.open_side])), abs(ball(step.mean))
        reach = max(abs(ball(each)).upper() for _, each in step.finite) * step.trials * test.batch
        if drift > 0:
            known[3] = Bounds(
                fraction((bound / drift).lower()), above((bound + reach) / drift) if is_steady else math.inf
            )
    elif question.open_side is None and test.batch == test.min_n == step.trials == 1:
        return _ruin(question, step) or known
    return known


def _ruin(question: Question, step: FiniteStep) -> list[Bounds] | None:
    """The gambler's ruin, if each step is −s, 0 or s."""
    chances: dict[Fraction, Fraction] = {}
    for chance, q0, q1 in step.likelihoods:
        chances[q1 / q0] = chances.get(q1 / q0, 0) + chance
    ratio = max(chances)
    if ratio <= 1 or chances.keys() - {1} != {ratio, 1 / ratio}:
        return None
    bottom, top = (bound / log(ratio) for bound in question.band(Fraction(0)))
    low, high = floor(bottom), -floor(-top)
    if high - low > _LONGEST_RUIN:
        return None
    up, down = chances[ratio], chances[1 / ratio]
    if up == down:
        upper, length = Fraction(low, low - high), -low * high / (2 * up)
    else:
        upper = (1 - (down / up) ** -low) / (1 - (down / up) ** (high - low))
        length = (low + upper * (high - low)) / (up - down)
    return [exactly(1 - upper), exactly(upper), exactly(0), exactly(length)]
