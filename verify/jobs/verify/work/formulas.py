"""The derived formulas against the solver, whose formulas were written apart from them.

Each number of a solution is worked out again from the problem alone, with the results of the derivations, as an Arb
ball. It agrees if the ball meets the solver's enclosure and its printed digits; it disagrees if they are apart. The
precision rises until every ball is narrow enough to tell.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from math import log2

from flint import arb, ctx
from mpmath import mp, mpf

from numeric.diffusion import Enclosure, Interval, Point, Solution, bits_for
from numeric.errors import Undecided
from numeric.model.actions import Action
from numeric.model.logit import display_name
from numeric.model.problem import CONTINUE, NEVER, Problem
from numeric.model.rational import brief
from numeric.model.real import Number
from symbolic import notation
from verify.jobs.derive.work.evidence.balls import Value, as_value
from verify.jobs.derive.work.evidence.derived_solution import (
    DerivedInterval,
    derived,
    derived_interval,
    display_volatility,
    experiment_volatility,
)
from verify.verdict import Verdict, combine

_DOUBLINGS = 9
_MOST_SETS_LISTED = 255


@dataclass(frozen=True)
class CrossCheck:
    """`digits` is the least number of significant digits to which a number agreed, or None if all were exact."""

    verdict: Verdict
    comparisons: int
    digits: int | None
    reason: str


@dataclass(frozen=True)
class _Comparison:
    what: str
    verdict: Verdict
    digits: int | None = None


def cross_check(problem: Problem, solution: Solution) -> CrossCheck:
    """Judge σ², κ, γ, the thresholds, C⁰ and C¹, and at each point the value, decision, exit probability and time.

    That the intervals are the optimal ones is for the solver's certificate to show; here they need only join up.
    """
    earlier: list[_Comparison] = []
    for doubling in range(_DOUBLINGS):
        with ctx.workprec((bits_for(solution.digits) + 128) << doubling):
            comparisons = _attempt(problem, solution)
        verdict = combine(comparison.verdict for comparison in comparisons)
        unsettled = [each for each in comparisons if each.verdict is Verdict.UNDECIDED]
        # If more precision gains no digit, it is the solver's enclosure that is too wide.
        if verdict is not Verdict.UNDECIDED or any(each.digits is not None and each in earlier for each in unsettled):
            break
        earlier = unsettled
    digits = min((each.digits for each in comparisons if each.digits is not None), default=None)
    first = next(each.what for each in comparisons if each.verdict is verdict)
    reasons = {
        Verdict.PASS: "The derived formulas agree with the solver "
        + (f"to {digits} digits or more" if digits else "exactly")
        + f", in {len(comparisons):,} comparisons.",
        Verdict.FAIL: f"The derived formulas and the solver disagree on {first}.",
        Verdict.UNDECIDED: f"The precision allowed did not settle {first}.",
    }
    return CrossCheck(verdict, len(comparisons), digits, reasons[verdict])


def _attempt(problem: Problem, solution: Solution) -> list[_Comparison]:
    comparisons: list[_Comparison] = []
    try:
        comparisons.extend(_Judge(problem, solution).comparisons())
    except Undecided as error:
        comparisons.append(_Comparison(f"a threshold: {error}", Verdict.UNDECIDED))
    return comparisons


class _Judge:
    def __init__(self, problem: Problem, solution: Solution) -> None:
        self.problem, self.solution = problem, solution
        self.actions = {action.name: action for action in problem.actions}
        self.never = -min(problem.costs) * (problem.rate or 1) / problem.r if problem.r else None

    def comparisons(self) -> Iterator[_Comparison]:
        problem, solution, table = self.problem, self.solution, self._volatilities()
        sigma2, kappa, best = self._best(table)
        yield self._number("σ²", solution.sigma2, sigma2)
        for name, stated in solution.volatilities:
            yield self._number(f"σ² of experiment {name}", stated, table.get(name))
        if table:
            yield _fact("the best experiment", bool(solution.experiments) and set(solution.experiments) <= best)
        if problem.has_cost:
            yield self._number("the cost per unit of time", solution.cost_rate, kappa)
        intervals = []
        if sigma2.is_zero():
            yield self._number("γ", solution.gamma, arb.pos_inf() if problem.r else arb(1))
            yield _fact("the intervals, of which σ² = 0 leaves none", not solution.intervals)
        else:
            parameters = {notation.r: as_value(problem.r), notation.sigma: sigma2.sqrt(), notation.kappa: kappa}
            if problem.r:
                parameters[notation.gamma] = derived("exponent", "γ", parameters)
            yield self._number("γ", solution.gamma, parameters.get(notation.gamma, arb(1)))
            joined = self._joined()
            yield _fact("the actions at the ends of the intervals, which must join up", joined)
            if not joined:
                return
            for place, interval in enumerate(solution.intervals, 1):
                left, right = (self.actions.get(name or "") for name in (interval.lower_action, interval.upper_action))
                intervals.append(derived_interval(parameters, left, right, _log_odds_width(interval)))
                yield from self._interval(f"interval {place}", interval, intervals[-1])
        for point in solution.points:
            yield from self._point(point, intervals)

    def _volatilities(self) -> dict[str, Value]:
        mnl, rate = self.problem.mnl, as_value(self.problem.rate or Fraction(0))
        if mnl is None:
            return {each.name: experiment_volatility(each, rate) for each in self.problem.experiments}
        if mnl.set_count <= _MOST_SETS_LISTED:
            sets = list(mnl.display_sets())
        else:
            names = {*self.solution.experiments, *(name for name, _ in self.solution.volatilities)}
            sets = [tuple(int(option) - 1 for option in name.strip("{}").split(",")[1:]) for name in names]
        return {display_name(shown): display_volatility(mnl, shown, rate) for shown in sets}

    def _best(self, table: dict[str, Value]) -> tuple[arb, Value, set[str]]:
        """σ² and κ, and the experiments of greatest σ², or of greatest σ²/cost where the costs differ."""
        problem = self.problem
        if not table:
            return arb(as_value(problem.sigma2 or Fraction(0))), as_value(problem.cost), set()
        listed = dict(zip((each.name for each in problem.experiments), problem.costs, strict=False))
        costs = {name: listed.get(name, problem.cost) for name in table}
        worth = {name: arb(own) / as_value(costs[name] or Fraction(1)) for name, own in table.items()}
        most = _largest(list(worth.values()))
        best = [name for name in table if worth[name].overlaps(most)]
        cost = costs[best[0]]
        sigma2 = _largest([table[name] for name in best if costs[name] == cost])
        return sigma2, as_value(cost * (problem.rate or 1)), set(best)

    def _joined(self) -> bool:
        """Whether one payoff, or that of never stopping, runs from each end of [0, 1] or of an interval to the next."""
        lines: dict[str | None, tuple[Number, Number]] = {} if self.never is None else {None: (self.never,) * 2}
        lines |= {name: (action.at_zero, action.at_one) for name, action in self.actions.items()}
        ends = [(each.lower_action, each.upper_action) for each in self.solution.intervals]
        if (None, None) in ends:
            return False
        path = [
            max(lines.values()),
            *(lines.get(name) for pair in ends for name in pair),
            max(lines.values(), key=lambda line: line[::-1]),
        ]
        return path[::2] == path[1::2]

    def _interval(self, name: str, stated: Interval, own: DerivedInterval) -> Iterator[_Comparison]:
        for side, end, odds, belief in zip(
            ("lower", "upper"), (stated.lower, stated.upper), (own.lower, own.upper), own.beliefs, strict=True
        ):
            yield self._number(f"the {side} end of {name}", end, belief)
            if odds is not None and odds > 3:
                rest = _hull(*(mp.fsub(1, bound, exact=True) for bound in (end.upper, end.lower)))
                yield self._balls(f"the distance from 1 of the {side} end of {name}", rest, 1 / (1 + odds))
        yield self._number(f"C⁰ of {name}", stated.c0, own.c0)
        yield self._number(f"C¹ of {name}", stated.c1, own.c1)

    def _point(self, point: Point, intervals: list[DerivedInterval]) -> Iterator[_Comparison]:
        belief, place = as_value(point.belief), f"at the belief {brief(point.belief)}"
        payoff = _largest([_payoff(action, belief) for action in self.problem.actions])
        yield self._number(f"the payoff {place}", point.payoff, payoff)
        if point.decision == CONTINUE:
            around = [own for own in intervals if not (belief <= own.beliefs[0] or belief >= own.beliefs[1])]
            yield _fact(f"the decision {place}", bool(around))
            for own in around:
                yield self._number(f"the value {place}", point.value, own.value(belief))
                yield self._number(f"the exit probability {place}", point.exit_upper, own.exit_upper(belief))
                yield self._number(f"the expected time {place}", point.expected_time, own.expected_time(belief))
            return
        never, chosen = point.decision == NEVER, self.actions.get(point.decision)
        floor = None if self.never is None else arb(as_value(self.never))
        right = (
            floor is not None and not payoff > floor
            if never
            else bool(chosen and payoff.overlaps(arb(_payoff(chosen, belief))))
        )
        inside = any(own.beliefs[0] < belief < own.beliefs[1] for own in intervals)
        yield _fact(f"the decision {place}", right and not inside and point.exit_upper is None)
        yield self._number(f"the value {place}", point.value, payoff if floor is None else payoff.max(floor))
        yield self._number(f"the expected time {place}", point.expected_time, arb.pos_inf() if never else arb(0))

    def _number(self, what: str, stated: Enclosure | None, own: Value | None) -> _Comparison:
        if stated is None or own is None:
            return _fact(what, False)
        own = arb(own)
        if mp.isinf(stated.upper) or own == arb.pos_inf():
            return _fact(what, own == arb.pos_inf() and stated.lower == mp.inf and stated.text == "inf")
        printed = arb(stated.text)
        if not stated.bound and abs(printed - own) > abs(printed) * arb(10) ** (1 - self.solution.digits):
            return _fact(what, False)
        return self._balls(what, _hull(stated.lower, stated.upper), own)

    def _balls(self, what: str, stated: arb, own: arb) -> _Comparison:
        if not own.is_finite():
            return _Comparison(what, Verdict.UNDECIDED)
        if not stated.overlaps(own):
            return _fact(what, False)
        # A zero has no significant digits, so there the two must be as close in absolute terms.
        error = abs(stated - own) / (1 if stated.contains(0) else abs(stated))
        if error.is_zero():
            return _fact(what, True)
        digits = max(int(-float(error.upper().log_base(2).upper()) / log2(10)), 0)
        return _Comparison(what, Verdict.PASS if digits >= self.solution.digits else Verdict.UNDECIDED, digits)


def _fact(what: str, agrees: bool) -> _Comparison:
    return _Comparison(what, Verdict.PASS if agrees else Verdict.FAIL)


def _payoff(action: Action, belief: Value) -> Value:
    return as_value(action.intercept) + as_value(action.slope) * belief


def _largest(values: list[Value]) -> arb:
    largest = arb(values[0])
    for value in values[1:]:
        largest = largest.max(arb(value))
    return largest


def _hull(low: mpf, high: mpf) -> arb:
    return arb(low).union(arb(high))


def _log_odds_width(interval: Interval) -> arb:
    low, high = (arb(end.mpf) / arb(mp.fsub(1, end.mpf, exact=True)) for end in (interval.lower, interval.upper))
    return (high / low).log()
