"""The narrowest bounds on the ratio that keep alpha and beta. No other bounds are shorter, under any truth."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import cache, lru_cache

import numpy as np

from numeric.arrays import Floats
from numeric.model.sequential_test import Boundary, SequentialTest
from numeric.sequential.proof.band import FAR, Band, Lattice, crossing_of_counts
from numeric.sequential.proof.bounds import Bounds
from numeric.sequential.proof.question import Question
from numeric.sequential.search.least_pair import Problem, least_pair
from numeric.sequential.search.scales import Scales

_NARROWEST = 1e-4
_UNSEEN = 12  # by Ville's inequality, a bound this far beyond ln(1/limit) gives e⁻¹² of the limit at most
_MOST_LOOKS = 2_000_000

# Proved bounds on a test's chance of wrongly accepting θ0 (side 0) or θ1 (side 1), to so many digits.
Rate = Callable[[SequentialTest, int, int], Bounds]


def narrowest(test: SequentialTest, rate: Rate, digits: int) -> SequentialTest | None:
    """The settings are the distances of the two bounds from 0, in logarithms."""
    limits = [test.beta or Fraction(0), test.alpha or Fraction(0)]
    ratios: dict[tuple[int, float], Fraction] = {}

    def ratio_in(side: int, least: float, most: float) -> float:
        """Choose the shortest decimal between two settings, and return its setting."""
        ratio = _shortest(*sorted(math.exp(x if side else -x) for x in (least, most)))
        ratios[side, setting := abs(math.log(ratio))] = ratio
        return setting

    def candidate(pair: Sequence[float]) -> SequentialTest:
        for side, x in enumerate(pair):
            if (side, x) not in ratios:
                ratios[side, x] = ratios[side, ratio_in(side, x * (1 - 1e-9), x)]
        return with_ratios(test, [ratios[side, x] if limits[side] else None for side, x in enumerate(pair)])

    def problem(digits: int, is_final: bool) -> Problem:
        @cache
        def excess(side: int, *pair: float) -> float:
            found = rate(candidate(pair), side, digits)
            share = (found.upper if is_final else found.lower) / limits[side]
            return (
                -math.inf if not share else max(math.log(share), 1e-300) if share > 1 else math.log(max(share, 1e-99))
            )

        def probe(side: int, under: float, over: float, guess: float) -> float | None:
            if is_final and test.is_count and (levels := _levels(test, side, under, over)) is not None:
                if len(levels) < 2:
                    return None
                place = min(max(int(np.searchsorted(levels, guess)), 1), len(levels) - 1)
                margin = (levels[place] - levels[place - 1]) / 16
                return ratio_in(side, levels[place - 1] + margin, levels[place] - margin)
            if over - under <= tolerance / 4:
                return None
            margin = min(guess - under, over - guess, tolerance) / 4
            return ratio_in(side, guess - margin, guess + margin)

        tolerance = 2 * 10.0**-digits
        ceilings = [_UNSEEN - math.log(limit) if limit else 0 for limit in limits]
        return Problem(lambda side, pair: excess(side, *pair), probe, ceilings, tolerance)

    start = [ratio_in(side, _NARROWEST / 2, 2 * _NARROWEST) for side in (0, 1)]
    rough = least_pair(problem(2, False), start, stays_short=True)
    pair = rough and least_pair(problem(digits, True), rough)
    return candidate(pair) if pair else None


def with_ratios(test: SequentialTest, ratios: Sequence[Fraction | None]) -> SequentialTest:
    """The test with these bounds. A table alone keeps its looks and its last row, and has the others set by them."""
    bounded = replace(test, ratios=(ratios[0], ratios[1]), log_ratios=None)
    if test.has_bounds:
        return bounded
    *early, last = test.rows.values()
    free = replace(bounded, boundaries=(), at_max="none", max_n=None)
    return replace(test, boundaries=(*rows_of(free, [row.n for row in early]), last))


def rows_of(test: SequentialTest, ns: Sequence[int]) -> list[Boundary]:
    """What a test of counts does at these looks."""
    band = Band(Question(test, test.theta0), None, crossing_of_counts(test), not test.is_rising)
    return [row(test, *each) for each in zip(ns, *band.edges(np.array(ns)), strict=True)] if len(ns) else []


def row(test: SequentialTest, n: int, at_most: int, at_least: int) -> Boundary:
    """Without an edge that no total reaches."""
    greatest = int(n) * (test.theta0.outcomes - 1) if test.theta0.outcomes else 10**15
    most, least = min(int(at_most), greatest), max(int(at_least), 0)
    return Boundary(int(n), most if most >= 0 else None, least if least <= greatest else None)


def _levels(test: SequentialTest, side: int, under: float, over: float) -> Floats | None:
    """The settings in between at which the band changes, at a look that matters. None if there are too many."""
    lattice, ns = crossing_of_counts(test), _looks_that_matter(test)
    if not isinstance(lattice, Lattice):
        return None
    offset, spacing = float(lattice.offset) * (1 if side else -1), float(lattice.spacing) * (1 if side else -1)
    turns = math.ceil((over - under) / abs(spacing))
    if turns * len(ns) > _MOST_LOOKS / 10 and turns > 1:
        return None
    first = under + (ns * offset - under) % abs(spacing)
    levels = first[:, None] + abs(spacing) * np.arange(turns)
    counts = np.round((levels - (ns * offset)[:, None]) / spacing)
    greatest = ns[:, None] * (test.theta0.outcomes - 1) if test.theta0.outcomes else FAR
    levels = np.sort(levels[(levels < over) & (counts >= 0) & (counts <= greatest)])
    return np.asarray(levels[np.diff(levels, prepend=-1) > 1e-9])


@lru_cache(maxsize=1)
def _looks_that_matter(test: SequentialTest) -> Floats:
    wald = replace(test, ratios=None, log_ratios=None, boundaries=()) if test.has_bounds else test
    horizon = max(Scales(Question(wald, law)).horizon(Fraction(1, 10**7)) for law in (test.theta0, test.theta1))
    return Question(test, test.theta0).looks(0, int(min(horizon / test.batch + 2, _MOST_LOOKS))).astype(float)


def _shortest(least: float, most: float) -> Fraction:
    middle = (least + most) / 2
    texts = (f"{middle:.{places}e}" for places in range(17))
    return Fraction(next(text for text in texts if least <= float(text) <= most))
