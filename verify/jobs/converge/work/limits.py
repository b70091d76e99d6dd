"""The limit under test: where to test it, its rivals, and how a claimed σ² stands to the family's."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

from flint import arb, ctx

from numeric.diffusion import Interval, Solution, solve
from numeric.model.actions import Action, envelope
from numeric.model.problem import CONTINUE, Problem
from numeric.model.rational import brief
from numeric.model.real import Number, ball
from numeric.model.volatility import volatility

OFF = Fraction(5, 100)
LEAST_DIGITS = 20


@dataclass(frozen=True)
class Claim:
    """That the family of `problem` tends to the diffusion of `limit`, which is `problem` unless a σ² was claimed."""

    problem: Problem
    limit: Problem

    @cached_property
    def sigma2(self) -> Number:
        """The family's own."""
        return volatility(self.problem).sigma2

    @cached_property
    def is_other(self) -> bool:
        return self.limit is not self.problem and self.limit.sigma2 != self.sigma2

    @cached_property
    def witnesses(self) -> tuple[Fraction, ...]:
        """Beliefs at which another σ² gives another value: those at which one continues with the greater."""
        if not self.is_other:
            return ()
        return beliefs_inside(self.limit if self.sigma2 < (self.limit.sigma2 or 0) else self.problem)

    @cached_property
    def agreeing_digits(self) -> int:
        """Those of the claimed σ² and the family's, where they differ."""
        claimed = self.limit.sigma2 or Fraction(0)
        with ctx.workprec(claimed.numerator.bit_length() + claimed.denominator.bit_length() + 128):
            error = abs(ball(claimed - self.sigma2) / ball(self.sigma2)).upper() if self.sigma2 else arb(1)
            return max(math.floor(-float(error.log_base(10)) + 1e-9), 0)

    def difference(self, own: Solution) -> str:
        """In words. `own` is the family's limit."""
        exact, digits = own.sigma2.exact, self.agreeing_digits
        true = str(exact) if exact is not None and len(str(exact)) <= 200 else own.sigma2.text
        if "/" in true:
            true += f" = {own.sigma2.text}" if Fraction(own.sigma2.text) == exact else f" ≈ {own.sigma2.text}"
        agree = "no digit agrees" if not digits else "1 digit agrees" if digits == 1 else f"{digits:,} digits agree"
        return f"the family's σ² is {true}, not {brief(self.limit.sigma2 or Fraction(0))} ({agree})"

    def untested(self, own: Solution) -> str:
        """Why a σ² that is not the family's has not failed. It never passes."""
        why = "the discrete values do not tell them apart" if self.witnesses else "waiting gains nothing with either"
        return f"{self.difference(own)}, but {why}"


def beliefs_inside(problem: Problem) -> tuple[Fraction, ...]:
    """A short decimal in each continuation interval, near its middle kink: there the value depends most on σ²."""
    never, beliefs = problem.never_value(), []
    edges = envelope([*problem.actions, *([] if never is None else [Action(never, 0)])]).edges[1:-1]
    intervals, place = solve(problem, digits=LEAST_DIGITS).intervals, 0
    with ctx.workprec(max((end.mpf.bc for each in intervals for end in (each.lower, each.upper)), default=0) + 64):
        kinks = [ball(edge).mid() for edge in edges]
        for interval in intervals:
            low, high, inside = arb(interval.lower.mpf), arb(interval.upper.mpf), []
            while place < len(kinks) and kinks[place] < high:
                inside += [kinks[place]] if kinks[place] > low else []
                place += 1
            middle = (low + high) / 2
            kink = min(inside, key=lambda each: abs(each - middle).mid(), default=middle.mid())
            beliefs.append(_decimal_near(kink, (kink - low).min(high - kink) / 20))
    return tuple(beliefs)


def _decimal_near(x: arb, room: arb) -> Fraction:
    digits = 1
    while not abs(arb(text := x.str(digits, radius=False)) - x) <= room and digits < ctx.prec:
        digits += 1 + digits // 20
    return Fraction(text)


def rivals_of(diffusion: Solution) -> list[tuple[float, float] | None]:
    """At each belief the limits for σ² ± 5%, or None if one continues for none of the three."""
    beliefs, sigma2 = [point.belief for point in diffusion.points], Fraction(diffusion.sigma2.text)
    less, more = (
        solve(diffusion.problem.with_sigma2(sigma2 * factor), at=beliefs, digits=LEAST_DIGITS).points
        for factor in (1 - OFF, 1 + OFF)
    )
    return [
        (float(low.value.mpf), float(high.value.mpf)) if high.decision == CONTINUE else None
        for low, high in zip(less, more, strict=True)
    ]


def interval_at(diffusion: Solution, place: int) -> Interval | None:
    """The continuation interval around this point of the solution."""
    point, intervals = diffusion.points[place], diffusion.intervals
    if point.decision != CONTINUE:
        return None
    with ctx.workprec(4 * diffusion.digits + 200):
        return _nearest(intervals, ball(point.belief))


def _nearest(intervals: Sequence[Interval], belief: arb) -> Interval:
    return min(intervals, key=lambda each: (arb(each.lower.mpf) - belief).max(belief - arb(each.upper.mpf)).mid())


def agreeing_digits(estimate: float, limit: float) -> int | None:
    return max(math.floor(-math.log10(min(max(abs(estimate / limit - 1), 1e-15), 1))), 0) if limit else None
