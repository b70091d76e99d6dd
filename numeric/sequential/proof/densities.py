"""Any step with a density. The band is cut into equal cells, and the mass is taken to be even within each.

The chance of a decision by a given look is monotone in the log-ratio now, so an error in its distribution function
moves that chance by no more than the error's greatest size. Where a density varies by v within a cell of width h,
making it even moves the distribution function by at most h·v/4. That is done to the step once, and to the mass after
every observation.

Where the step turns, its density has a peak, and the first few errors are large in a few cells. They are then weighed
cell by cell. That chance, as a function of the log-ratio, rises by 1 in all: by jumps at the cuts, by the next look's
jumps spread over one step, and by a rest that is spread over two.
"""

from collections import defaultdict
from collections.abc import Sequence
from fractions import Fraction
from itertools import count, pairwise
from typing import NamedTuple

import numpy as np
from flint import arb

from numeric.arrays import ROUNDOFF, Floats, Indices
from numeric.model.real import Number, ball
from numeric.sequential.proof import arithmetic
from numeric.sequential.proof.band import Band, floor
from numeric.sequential.proof.bounds import above
from numeric.sequential.proof.carry import Mass, carry, one_at_a_time
from numeric.sequential.proof.flow import Flow, Tally
from numeric.sequential.proof.question import Effort, Question
from numeric.sequential.proof.steps import ContinuousStep

_WEIGHED_STEPS = 3


class Branch(NamedTuple):
    """Values y from `begin` to `end` on which the step is monotone. The step passes the lower edges of the cells
    `first`, `first` + 1, … at about the values `guesses`."""

    begin: float
    end: float
    first: int
    guesses: Sequence[float]


class _Cells(NamedTuple):
    """The step's chance in each cell from `first` on, and the greatest error of its distribution function there.

    `inner` leaves out the steps that end the test from anywhere. `lost` is the chance that is in no cell."""

    chances: Floats
    inner: Floats
    errors: Floats
    first: int
    lost: float


def flow_of_densities(question: Question, effort: Effort, cells: int, branches: Sequence[Branch]) -> Flow:
    """The step's cell j begins at low − start + j·width."""
    test, start, tally = question.test, question.start, Tally(question, effort, arithmetic.Floats(53))
    assert not isinstance(start.log_ratio, float)
    low, high = question.band(effort.depth)
    width = (high - low) / cells
    step = _cut(question, cells, ball(low - start.log_ratio), ball(width), branches)
    tally.work += 60_000 * sum(len(each.guesses) for each in branches)
    whole = floor(place := (low - start.log_ratio) / width)
    part = float(place - whole)
    # A step from anywhere in one cell, by an amount from anywhere in another, reaches three.
    thirds = [(1 - part) ** 2 / 2, 0.5 + part * (1 - part), part**2 / 2]
    chances, spectra = np.convolve(step.chances, thirds), {}
    densest, unevenness = 2 * step.inner.max(), step.errors.sum()
    nearest = floor(-low / width + Fraction(1, 2))
    astray = abs(float(-low / width - nearest)) if test.at_max == "likelier" else 0.0

    densest_of_two, taken = 3 * _convolved(step.inner, step.inner).max() + 2 * step.lost, count(1)

    def weighed(errors: Floats, first: int) -> float:
        """What errors of these sizes, in the cells from `first` on, can do to the chance of a decision."""

        def up_to_cuts(sizes: Floats, first: int, before: int) -> list[Floats]:
            return [sizes[max(cut - first - before, 0) : max(cut - first + 1, 0)] for cut in (0, cells, nearest)]

        jumps = max(each.max(initial=0) for each in up_to_cuts(errors, first, 1))
        spread = max(map(np.sum, up_to_cuts(_convolved(errors, step.inner), first + step.first + whole, 3)))
        return float(jumps + spread + step.lost * errors.max() + errors.sum() * densest_of_two)

    def move(mass: Mass) -> None:
        old, mass.least, mass.most, is_early = mass.chances, Mass.least, Mass.most, next(taken) <= _WEIGHED_STEPS
        if not len(old):
            mass.chances, mass.first = step.chances, step.first
            error = min(step.errors.max(), weighed(step.errors, step.first))
            if test.last_n != start.n + 1:  # the cuts are then edges of the cells, where there is no error
                error = min(error, unevenness * (densest + step.lost))
        else:
            size = len(old) + len(chances) - 1
            length = 1 << (size - 1).bit_length()
            if length not in spectra:
                spectra[length] = np.fft.rfft(chances, length)
            mass.chances = np.maximum(np.fft.irfft(np.fft.rfft(old, length) * spectra[length], length)[:size], 0)
            mass.first += step.first + whole
            variations = np.abs(np.diff(old, prepend=0, append=0))
            error = old.max() * unevenness + variations.sum() * densest / 4
            if is_early:
                errors = _convolved(np.append(old, 0), step.errors) + _convolved(variations, step.inner) / 4
                error = min(error, weighed(np.convolve(errors, np.ones(3)), mass.first))
            error += size * _fft_error(old, chances) + 64 * ROUNDOFF
            tally.work += 30_000 + 2 * length * length.bit_length()
        tally.slack += 2 * (error + step.lost)

    one_step = one_at_a_time(tally, move)

    def spread(mass: Mass, observations: int) -> None:
        one_step(mass, observations)
        if tally.n + observations == test.last_n:
            tally.slack += astray * mass.chances.max()

    def crossing(level: Number, ns: Indices, is_upper: bool) -> Indices:
        edge = 0 if level == low else cells if level == high else nearest
        return np.full(len(ns), edge - 1 + is_upper)

    carry(tally, Mass(np.zeros(0), 0), Band(question, effort.depth, crossing), spread)
    return tally.flow()


def _fft_error(left: Floats, right: Floats) -> float:
    """Each term of a convolution by FFT errs by a few u·log(length) times the two norms (Percival, 2003)."""
    doublings = (len(left) + len(right)).bit_length() + 1
    return float(64 * doublings * np.linalg.norm(left) * np.linalg.norm(right) * ROUNDOFF)


def _convolved(left: Floats, right: Floats) -> Floats:
    """Upper bounds on each term."""
    size = len(left) + len(right) - 1
    length = 1 << (size - 1).bit_length()
    terms = np.fft.irfft(np.fft.rfft(left, length) * np.fft.rfft(right, length), length)[:size]
    return np.asarray(np.abs(terms) + _fft_error(left, right))


def _cut(question: Question, cells: int, origin: arb, width: arb, branches: Sequence[Branch]) -> _Cells:
    step, test = question.step, question.test
    assert isinstance(step, ContinuousStep)
    assert all(each.begin < each.end for each in branches)
    assert all(left.end <= right.begin for left, right in pairwise(branches))
    # If every observation is a look, a step that is longer than the band ends the test however long it is.
    is_clipped = test.batch == test.min_n == 1 and question.open_side is None and origin < 0 < origin + cells * width
    masses: dict[int, arb] = defaultdict(arb)
    errors: dict[int, float] = defaultdict(float)
    for branch in branches:
        ends, turn = [arb(branch.begin), arb(branch.end)], step.turn
        assert turn is None or turn < ends[0] or turn > ends[1]
        assert step.slope(ends[0]) > 0 or step.slope(ends[0]) < 0
        way = 1 if step.slope(ends[0]) > 0 else -1
        ends = ends[::way]
        levels = [origin + (branch.first + k) * width for k in range(len(branch.guesses))]
        ys = [
            ends[0],
            *(_inverse(step, *each, way, ends) for each in zip(levels, branch.guesses, strict=True)),
            ends[1],
        ]
        below = list(map(step.below, ys))
        for k, cell in enumerate(range(branch.first - 1, branch.first + len(levels))):
            mass = (below[k + 1] - below[k]) * way
            error = abs(mass)
            if 0 < k < len(levels) and (ys[k] - ends[0]) * way > 0 and (ends[1] - ys[k + 1]) * way > 0:
                values = ys[k].union(ys[k + 1])
                variation = (step.density(values) / step.slope(values)).rad() * width / 2
                error = variation if variation < error else error
            elif k in (0, len(levels)):
                reached = (step.level(ends[k > 0]) - origin) / width
                if is_clipped and (cell > 2 * cells + 3 if k else cell < -cells - 3):
                    error = arb(0)
                elif not (reached <= cell + 1 if k else reached >= cell):
                    continue
            masses[cell] += mass
            errors[cell] += float(error.upper())
    first, lost = min(masses), abs(1 - sum(masses.values()))
    places = np.arange(first, max(masses) + 1)
    chances, sizes = np.zeros((2, len(places)))
    for cell, mass in masses.items():
        chances[cell - first] = chance = max(float(mass), 0)
        sizes[cell - first] = errors[cell]
        lost += abs(mass - chance)
    inner = np.where(is_clipped & ((places < -cells - 3) | (places > 2 * cells + 3)), 0, chances)
    return _Cells(chances, inner, sizes, first, float(min(above(lost), 1)))


def _inverse(step: ContinuousStep, level: arb, guess: float, way: int, ends: list[arb]) -> arb:
    """Where the step passes this level, or the branch's end if it does not."""
    y = arb(guess)
    for share in (2.0**-44, 2.0**-32, 2.0**-20):
        radius = way * share * (1 + abs(guess))
        before, after = y - radius, y + radius
        is_first, is_last = not (before - ends[0]) * way > 0, not (ends[1] - after) * way > 0
        if (is_first or step.level(before) <= level) and (is_last or step.level(after) >= level):
            return (ends[0] if is_first else before).union(ends[1] if is_last else after)
    return ends[0].union(ends[1])
