"""Counts, and any outcomes whose steps lie on a lattice. The state is one whole number."""

from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import cache
from typing import Any, NamedTuple

import numpy as np
from flint import arb, arb_poly

from numeric.model.distributions import Poisson
from numeric.model.real import ball, sign
from numeric.sequential.proof.arithmetic import CONVERSION, Array, arithmetic_for
from numeric.sequential.proof.band import FAR, Band, Lattice, crossing_of_counts
from numeric.sequential.proof.carry import Mass, carry
from numeric.sequential.proof.flow import Flow, Tally
from numeric.sequential.proof.leaps import Leap, Leaps, one_look
from numeric.sequential.proof.question import Effort, Question
from numeric.sequential.proof.steps import FiniteStep

_LOOKS_AT_ONCE = 1 << 16


class Kernel(NamedTuple):
    """The chances that some observations add `first`, `first` + 1, … to the count. They add from `least` to `most`."""

    chances: Any
    first: int
    least: int
    most: int
    lost: Any = 0


def flow_of_counts(question: Question, effort: Effort) -> Flow:
    test, dust = question.test, ball(effort.dust)
    band = Band(question, effort.depth, crossing_of_counts(test), not test.is_rising)
    return _flow(question, effort, band, int(question.start.total), lambda gap: kernel(question.truth, gap, dust))


def flow_on_lattice(question: Question, effort: Effort, places: Sequence[int]) -> Flow | None:
    """If the steps of the outcomes are exactly offset + place·spacing, with the places from 0 up."""
    step, start = question.step, question.start
    assert isinstance(step, FiniteStep)
    if step.infinite or isinstance(start.log_ratio, float) or min(places) != 0 or max(places) == 0:
        return None
    steps = [each for _, each in step.finite]
    offset = steps[places.index(0)]
    spacing = (steps[places.index(max(places))] - offset) / max(places)
    if sign(spacing) <= 0 or any(sign(offset + k * spacing - x) for k, x in zip(places, steps, strict=True)):
        return None
    single = [Fraction(0)] * (max(places) + 1)
    for place, (chance, _) in zip(places, step.finite, strict=True):
        single[place] += chance

    def power(gap: int) -> Kernel:
        return Kernel((arb_poly(list(map(ball, single))) ** gap).coeffs(), 0, 0, gap * max(places))

    lattice = Lattice(offset, spacing, start.log_ratio - start.n * offset)
    return _flow(question, effort, Band(question, effort.depth, lattice), 0, power)


def kernel(law: Any, observations: int, dust: arb) -> Kernel:
    """The total of so many observations. The ratio of neighbouring chances falls, so each tail is below a geometric
    series."""
    if isinstance(law, Poisson):
        mean, most = ball(law.mean * observations), FAR // 2
        mode = int(float(mean))
        peak = (mode * mean.log() - mean - arb(mode + 1).lgamma()).exp()

        def rise(count: int) -> arb:
            return mean / (count + 1)
    else:
        most = observations * (law.outcomes - 1)
        mode = min(int((most + 1) * law.p), most)
        if law.p in (0, 1):
            return Kernel([arb(1)], mode, mode, mode)
        p, q = ball(law.p), ball(1 - law.p)
        peak = arb.bin_uiui(most, mode) * p**mode * q ** (most - mode)

        def rise(count: int) -> arb:
            return p * (most - count) / (q * (count + 1))

    sides, lost = [], arb(0)
    for ratios in (1 / rise(count - 1) for count in range(mode, 0, -1)), map(rise, range(mode, most)):
        chances = [peak]
        for ratio in ratios:
            if (chance := chances[-1] * ratio) < dust and ratio < 1:
                lost += chance / (1 - ratio)
                break
            chances.append(chance)
        sides.append(chances)
    return Kernel([*sides[0][:0:-1], *sides[1]], mode + 1 - len(sides[0]), 0, most, lost.upper())


def _flow(question: Question, effort: Effort, band: Band, count: int, exact: Callable[[int], Kernel]) -> Flow:
    arithmetic = arithmetic_for(effort.bits)
    tally = Tally(question, effort, arithmetic, band.is_falling)

    @cache
    def kernel_of(gap: int) -> Kernel:
        found = exact(gap)
        return found._replace(chances=arithmetic.array(found.chances), lost=arithmetic.array([arb(found.lost)])[0])

    def spread(mass: Mass, gap: int) -> None:
        chances, first, least, most, lost = kernel_of(gap)
        tally.roundings += CONVERSION + min(len(chances), len(mass.chances))
        tally.work += (len(chances) + 2) * len(mass.chances) * arithmetic.cost
        tally.slack = tally.slack + lost
        mass.chances = np.convolve(mass.chances, chances)
        mass.first, mass.least, mass.most = mass.first + first, mass.least + least, min(mass.most + most, FAR // 2)

    mass = Mass(arithmetic.array([arb(1)]), count, count, count)
    if effort.stride > 1 and question.test.has_bounds and isinstance(band.crossing, Lattice):
        carry(tally, mass, band, spread, until=question.last_row + 1)
        if not tally.is_done:
            _leap(tally, mass, band, kernel_of(question.test.batch), float(band.crossing.slope))
    if not tally.is_done:
        carry(tally, mass, band, spread)
    return tally.flow()


def _leap(tally: Tally, mass: Mass, band: Band, batch: Kernel, slope: float) -> None:
    """Up to the last look but one. The states count from the band's lower edge, and its width varies by 1 at most."""
    question = tally.question
    edge, top = (int(each[0]) for each in band.edges(np.array([tally.n])))
    size = top - edge
    chances = np.zeros(size, dtype=mass.chances.dtype)
    chances[mass.first - edge - 1 :][: len(mass.chances)] = mass.chances
    count, zero = len(batch.chances), np.zeros(1, dtype=batch.chances.dtype)
    padded: Array = np.concatenate([batch.chances, zero])
    before = np.concatenate([zero, np.cumsum(batch.chances)])
    after = np.concatenate([np.cumsum(batch.chances[::-1])[::-1], zero])

    def single(key: int) -> Leap:
        shift, width = divmod(key, size + 1)
        to_first = shift - batch.first - np.arange(size)  # the place in the kernel that leads to state 0
        places = to_first[:, None] + np.arange(size)
        moves = padded[np.where((places >= 0) & (places < count) & (np.arange(size) < width), places, count)]
        below, above = before[np.clip(to_first, 0, count)], after[np.clip(to_first + width, 0, count)]
        return Leap(one_look(tally, moves, below, above, question.test.batch), CONVERSION + count, batch.lost)

    leaps, at_once = Leaps(tally, chances, single, slope), max(_LOOKS_AT_ONCE, 32 * tally.effort.stride)
    while not tally.is_done:
        ns = question.looks(tally.n, at_once)
        is_final = ns[-1] == question.test.last_n
        if not len(ns := ns[:-1] if is_final else ns):
            break
        most, least = band.edges(ns)
        widths = least - most - 1
        assert 0 <= widths.min() <= widths.max() <= size
        edge = int(most[leaps.take(ns, np.diff(most, prepend=edge) * (size + 1) + widths, is_final) - 1])
    mass.chances, mass.first, mass.least, mass.most = leaps.chances, edge + 1, edge + 1, edge + size
