"""What can still happen to the mass that has not stopped. These rest on the step alone."""

import math
from fractions import Fraction

from numeric.model.real import ball
from numeric.sequential.proof.bounds import End, above
from numeric.sequential.proof.question import Effort, Question


def heading(question: Question) -> int | None:
    """1 if the mean length is finite, 0 if the test is sure to stop and no more, −1 if it is not, or None."""
    side, step, position = question.open_side, question.step, question.start.log_ratio
    if question.test.last_n is not None:
        return 1
    towards = -1 if side else 1
    if isinstance(position, float):
        return 1 if side is None or position * towards > 0 else -1
    if not any(step.moves):
        return -1
    return 1 if side is None else None if step.drift is None else step.drift * towards


def return_chance(question: Question, effort: Effort) -> Fraction:
    """Of ever coming back to 0 from the depth on the open side. By Ville's inequality for exp(t·S)."""
    t = ball(effort.exponent)
    is_bounded = (t < 0 if question.open_side else t > 0) and question.step.moments(t) <= 1
    return Fraction(above((-abs(t) * ball(effort.depth)).exp())) if is_bounded else Fraction(1)


def further_length(question: Question, effort: Effort, alive: Fraction, n: int) -> End:
    """A bound on E max(N − n, 0), if at most `alive` has not stopped at the look n."""
    test = question.test
    if not alive:
        return Fraction(0)
    capped = math.inf if test.last_n is None else alive * (test.last_n - n)
    if not test.has_bounds:
        return capped
    looks = _looks_in_band(question) if question.open_side is None else _looks_to_bound(question, effort, alive, n)
    return min(capped, alive * (max(question.last_row - n, 0) + test.batch * (2 + looks)))


def _looks_in_band(question: Question) -> End:
    """With steps Y cut off at the width W, the square of the distance from one bound gains at least E Y² a look, and
    never passes 4W². And Y² ≥ s·X² − s²·X⁴/(4W²) for any s in [0, 1]."""
    if question.step.reveals:
        return 1 / question.step.reveals
    low, high = question.band(Fraction(0))
    square = ball(high - low) ** 2
    _, _, second, _, fourth = question.step.raw_moments(question.test.batch)
    share = (2 * square * second / fourth).min(1).lower()
    gain = share * second - share**2 * fourth / (4 * square)
    return above(4 * square / gain) if gain > 0 and share > 0 else math.inf


def _looks_to_bound(question: Question, effort: Effort, alive: Fraction, n: int) -> End:
    """After m observations, Chernoff's bound leaves exp(|t|·distance)·ρ^m short of the bound, with ρ = E exp(t·X).
    Until that is below `alive`, count `alive`; after that, sum the geometric series."""
    test, start, t = question.test, question.start, ball(effort.exponent / 2)
    decay = question.step.moments(t).max(2.0**-20)
    if not ((t > 0 if question.open_side else t < 0) and decay < 1) or isinstance(start.log_ratio, float):
        return math.inf
    bound = question.band(effort.depth)[1 - (question.open_side or 0)]
    until = (t * ball(bound - start.log_ratio) + ball(alive).log()) / decay.log()
    return above((until + start.n - n).max(0) / test.batch + 1 / (1 - decay**test.batch))
