"""Try a method, see what its certificate lacks, and try again with more."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from fractions import Fraction

from flint import ctx

from numeric.progress import Progress
from numeric.sequential.proof.arithmetic import WIDE_BITS
from numeric.sequential.proof.bounds import NEGLIGIBLE, Bounds
from numeric.sequential.proof.certificate import MAX_LISTED_LOOKS, Certificate, certify
from numeric.sequential.proof.flow import Flow
from numeric.sequential.proof.question import Effort
from numeric.sequential.proof.rationals import flow_in_rationals
from numeric.sequential.proof.steps import ContinuousStep, FiniteStep, NormalStep
from numeric.sequential.proof.tails import heading
from numeric.sequential.search import methods
from numeric.sequential.search.scales import Scales, surprise
from numeric.sequential.search.wald import approximation

_MOST_ATTEMPTS = 5
_QUICK = 1.5e9  # work that is spent without much hope, or on an extra
_INSTANT = 3e7


@dataclass(frozen=True)
class Goal:
    """`limits` are numbers that the chances of θ0 and θ1 should be proved above, or else not above."""

    digits: int
    shares: tuple[Fraction, ...]
    work: float
    progress: Progress
    limits: tuple[Fraction | None, Fraction | None] = (None, None)
    with_looks: bool = True
    only: int | None = None

    def lacking(self, found: Certificate) -> dict[int, Bounds]:
        """The totals that are short of their digits, by their places."""
        wanted = [(place, each) for place, each in enumerate(found.totals) if self.only in (None, place)]
        return {place: each for place, each in wanted if not each.has_digits(self.digits)}

    def has_ties(self, found: Certificate) -> bool:
        """Whether a limit or a quantile is too close to call."""
        pairs = zip(self.limits, found.totals, strict=False)
        return any(limit is not None and total.lower <= limit < total.upper for limit, total in pairs) or any(
            not each.is_exact and each.upper < math.inf for each in found.quantiles.values()
        )


def best_certificate(scales: Scales, goal: Goal) -> Certificate:
    return _Attempts(scales, goal).run()


class _Attempts:
    def __init__(self, scales: Scales, goal: Goal) -> None:
        self.scales, self.goal, self.question = scales, goal, scales.question
        self.best: Certificate | None = None
        wald = approximation(self.question, scales.shape)
        chances = [x for x in (wald.accept_theta0, wald.accept_theta1) if x] if wald else []
        shares = [1 - share for share in goal.shares]
        self.size = max(min([Fraction(1, 100), *map(Fraction, chances), *shares]) / 2, NEGLIGIBLE)

    def run(self) -> Certificate:
        question, scales, goal, step = self.question, self.scales, self.goal, self.question.step
        rest = self.size / 10**goal.digits
        in_rationals = methods.work_in_rationals(scales, rest)
        if isinstance(step, FiniteStep) and not question.test.is_count and self._is_plain(step):
            return self._in_rationals(goal.work, goal.digits)
        if question.test.last_n and goal.with_looks and in_rationals < _INSTANT:
            self._in_rationals(_QUICK, goal.digits)
        if self._is_done():
            pass
        elif isinstance(step, NormalStep) and not step.q:
            self._refine(methods.by_quadrature)
        elif isinstance(step, ContinuousStep):
            self._approximate(lambda effort, share: methods.by_cells(scales, effort, share * float(self.size)))
        elif not self._refine(methods.on_lattice):
            if in_rationals < _QUICK:
                self._in_rationals(2 * _QUICK, goal.digits)
            if not self._is_done():
                scale = min(1 / max(abs(scales.shape.exponent), 1), max(min(scales.distances), scales.shape.sd) / 2)
                self._approximate(lambda effort, share: methods.near_lattice(scales, effort, share * scale / 3))
            if not self._has_digits() and in_rationals < 20 * goal.work:
                self._in_rationals(goal.work, goal.digits)
        assert self.best is not None
        return self.best

    def _is_plain(self, step: FiniteStep) -> bool:
        """Whether there is one ratio to follow, at most."""
        return isinstance(self.question.start.log_ratio, float) or len({float(x) for _, x in step.finite}) < 2

    def _refine(self, method: Callable[[Scales, Effort], Flow | None]) -> bool:
        """For a method that can reach any precision. False if it does not apply."""
        digits, extra, work = self.goal.digits, 0, self.goal.work
        for _ in range(_MOST_ATTEMPTS):
            effort = self._effort(digits, work, margin=10 ** (3 + extra))
            is_listed = self.goal.with_looks and self.scales.room / self.question.test.batch <= MAX_LISTED_LOOKS
            if is_listed and self.question.test.is_count:
                effort = replace(effort, rest=min(effort.rest, NEGLIGIBLE / 10 ** (digits + 3)))
            # A float's roundings grow with the looks that the mass has been through.
            looks = (self.scales.room if is_listed else 3 * self.scales.length) / self.question.test.batch
            needed = math.ceil((digits + extra) * math.log2(10) + math.log2(24 * (looks + 4)))
            effort = replace(effort, bits=53 if needed <= 53 else WIDE_BITS if needed <= WIDE_BITS + 2 else needed + 32)
            before = self.best
            if (flow := self._try(effort, lambda effort: method(self.scales, effort))) is None:
                return False
            if flow.is_cut_short or self._is_done():
                break
            if self._has_digits():
                if digits > self.goal.digits:
                    break
                self._break_ties()
                if self._is_done():
                    break
                digits, work = digits + 12, min(work, _QUICK)
            elif not self._shrink():
                if extra and before is not None and self._shortfall(before) < 2 * self._shortfall(self.best):
                    break
                extra += 3
        return True

    def _approximate(self, method: Callable[[Effort, float], Flow]) -> None:
        """For a method whose work grows quickly with each digit."""
        digits, share = min(self.goal.digits, 12), 10.0 ** -min(self.goal.digits, 12)
        for _ in range(_MOST_ATTEMPTS - 1):
            before, effort = self.best, self._effort(digits, self.goal.work, margin=30)
            flow = self._try(effort, lambda effort: method(effort, share))  # noqa: B023
            assert flow is not None
            if flow.is_cut_short or self._is_done() or flow.work > self.goal.work / 4:
                return
            if self._has_digits():
                if flow.work > min(_QUICK, self.goal.work) / 2:
                    return
                digits, share = digits + 1, share / 8
            elif before is not None and self._shortfall(before) < 1.5 * self._shortfall(self.best) < math.inf:
                return
            elif not self._shrink() or isinstance(self.question.step, FiniteStep):
                share /= min(max(2 * self._shortfall(self.best), 2), 100)

    def _break_ties(self) -> None:
        """A share that is reached exactly, or an error rate that is exactly its limit, shows only in rationals."""
        if isinstance(self.question.step, FiniteStep) and self.best is not None:
            unsure = [share for share, each in self.best.quantiles.items() if not each.is_exact]
            is_capped = self.question.test.last_n is not None
            if is_capped or unsure:
                effort = self._effort(self.goal.digits, min(self.goal.work, _QUICK), margin=1)
                rest = Fraction(0) if is_capped else (1 - max(unsure)) / 2
                self._try(replace(effort, rest=rest, dust=Fraction(0), depth=Fraction(10**5)), self._rationals)

    def _in_rationals(self, work: float, digits: int) -> Certificate:
        effort = self._effort(digits, work, margin=10**3)
        if self.scales.room <= 1_000:
            effort = replace(effort, rest=Fraction(0), dust=Fraction(0), depth=Fraction(10**5))
        self._try(effort, self._rationals)
        if not self._has_digits() and self.best is not None and not self.best.flow.is_cut_short and self._shrink():
            self._try(self._effort(digits, work, margin=10**3), self._rationals)
        assert self.best is not None
        return self.best

    def _rationals(self, effort: Effort) -> Flow:
        return flow_in_rationals(self.question, effort)

    def _try(self, effort: Effort, method: Callable[[Effort], Flow | None]) -> Flow | None:
        with ctx.workprec(
            max(effort.bits, 64) + 96 + 4 * self.goal.digits * (effort.bits == 53 and self.goal.digits > 15)
        ):
            if (flow := method(effort)) is not None:
                found = certify(self.question, effort, flow)
                self.best = found if self.best is None else self.best & found
        return flow

    def _effort(self, digits: int, work: float, margin: int) -> Effort:
        scales, question = self.scales, self.question
        rest = Fraction(1, 2 ** math.ceil(surprise(self.size / 10**digits / margin) / math.log(2)))
        depth, horizon = scales.depth(rest), scales.horizon(rest)
        if isinstance(question.step, NormalStep) and not question.step.q and question.open_side is not None:
            depth = min(depth, depth / methods.nodes_needed(scales, depth) * methods.MAX_NODES / 2)
        if question.open_side is not None and horizon / question.test.batch > max(3e6, 1e3 * scales.length):
            work = min(work, _QUICK)
        is_still = not any(question.step.moves) and heading(question) == -1 and not question.test.rows
        dust = rest / 2 ** math.ceil(math.log2(1e4 * min(horizon, 1e9)))
        exponent = Fraction(scales.shape.exponent * (1 - 2.0**-20))
        shares, progress = self.goal.shares, self.goal.progress
        return Effort(Fraction(1) if is_still else rest, dust, work, 53, Fraction(depth), exponent, 1, shares, progress)

    def _has_digits(self) -> bool:
        return self.best is not None and not self.goal.lacking(self.best)

    def _is_done(self) -> bool:
        return self.best is not None and self._has_digits() and not self.goal.has_ties(self.best)

    def _shrink(self) -> bool:
        """Take a chance that lacks its digits to be as small as it now seems, if that is smaller than was thought."""
        assert self.best is not None
        lacking = [each for place, each in self.goal.lacking(self.best).items() if place < 3]
        size = max(min(map(self._seeming, lacking), default=self.size), NEGLIGIBLE)
        is_smaller, self.size = size < self.size / 2, min(size, self.size)
        return is_smaller

    def _seeming(self, chance: Bounds) -> Fraction:
        return Fraction(chance.lower or chance.upper**3)

    def _shortfall(self, found: Certificate | None) -> float:
        """How many times too wide the widest bounds are."""
        assert found is not None
        lacking = self.goal.lacking(found).values()
        widths = [
            (each.upper - each.lower) * 10**self.goal.digits / each.lower if each.lower else math.inf
            for each in lacking
        ]
        return float(min(max(widths, default=0), 10**300))
