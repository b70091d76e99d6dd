"""A table of boundaries with a short mean length at one truth: the modified Kiefer-Weiss problem.

Each error is given a price, and backward induction finds the table with the least mean length plus prices. The prices
are then moved until both error rates are at their limits. With few looks that leaves room, so single edges and
pairs of them are then moved while that helps.
"""

import math
from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import combinations, product
from typing import Any, NamedTuple

import numpy as np
from flint import arb, ctx

from numeric.arrays import Flags, Floats, Indices
from numeric.model.distributions import Distribution, Poisson
from numeric.model.sequential_test import Boundary, SequentialTest
from numeric.progress import Progress
from numeric.sequential.proof.band import FAR, crossing_of_counts
from numeric.sequential.proof.counts import kernel
from numeric.sequential.search.ratios import row

_FEW_LOOKS = 10
_MARGIN = 1e-10  # of a limit, for the roundings of this search
_PRICINGS = 80
_SHORTEST_STRIDE = 1e-3
_LOW, _HIGH = np.array([[0.0], [1.0], [0.0]]), np.array([[1.0], [0.0], [0.0]])  # the values on stopping


class _Table(NamedTuple):
    """`edges` has at_most and at_least for each look. `errors` are the chances of wrongly accepting θ0 and θ1."""

    edges: Indices
    errors: Sequence[float]
    length: float


def shortest_table(
    test: SequentialTest, truth: Distribution, ns: Indices, known: Sequence[Sequence[Boundary]], progress: Progress
) -> list[Boundary] | None:
    """It decides by the last of the looks `ns`. `known` are tables with a row for each, to be improved on."""
    assert test.alpha
    assert test.beta
    limits = [float(limit) * (1 - _MARGIN) for limit in (test.beta, test.alpha)]
    induction, tables = _Induction(test, truth, ns, reach := 8 - math.log(min(limits))), []

    def is_kept(table: _Table) -> bool:
        return all(error <= limit for error, limit in zip(table.errors, limits, strict=True))

    # Common to both prices, and their skew, in logarithms. A stride grows while it keeps its way, and else halves.
    place, strides, ways = np.array([math.log(ns[-1] / 200), 0.0]), np.array([0.7, 0.2]), np.zeros(2)
    pricing = induction
    for attempt in range(_PRICINGS):
        progress(f"Pricing the errors: table {attempt + 1} of {_PRICINGS}")
        tables.append(table := pricing.run(prices=np.exp(place[0] + np.array([place[1], -place[1]])) / limits))
        excess = np.log(np.maximum(table.errors, 1e-300) / limits)
        way = np.sign([excess.max(), excess[0] - excess[1]])
        strides = np.clip(strides * np.where(way == ways, 1.2, 0.55), _SHORTEST_STRIDE, 2)
        place, ways = np.clip(place + way * strides, -40, 40), way
        if pricing is induction and len(ns) > _FEW_LOOKS and np.abs(excess).max() < 0.3:
            closing = np.searchsorted(ns, _rows(test, ns, table.edges)[-1].n)
            pricing = _Induction(test, truth, ns[: int(1.3 * closing) + _FEW_LOOKS], reach)
    fixed = induction.fixed(limits)
    for rows in known:
        edges = [(-1 if most is None else most, FAR if least is None else least) for _, most, least in rows]
        fixed.append(np.array(edges))
    kept = sorted(filter(is_kept, [*tables, *(induction.run(edges=each) for each in fixed)]), key=lambda x: x.length)
    if not kept:
        return None
    best = kept[0]
    while len(ns) <= _FEW_LOOKS:
        progress(f"Moving single edges: the mean length is {best.length:.6g}")
        near = (induction.run(edges=each) for each in _neighbours(best.edges))
        if (better := min(filter(is_kept, near), key=lambda x: x.length, default=best)).length >= best.length - 1e-12:
            break
        best = better
    return _rows(test, ns, best.edges)


class _Induction:
    """At each look, only the counts whose log-ratio is within `reach` of 0 may go on."""

    def __init__(self, test: SequentialTest, truth: Distribution, ns: Indices, reach: float) -> None:
        self.ns, self.is_rising = ns, test.is_rising
        laws = (test.theta0, test.theta1) if test.is_rising else (test.theta1, test.theta0)
        self.laws, crossing = (*laws, truth), crossing_of_counts(test)
        far = Fraction(reach) * (1 if test.is_rising else -1)
        greatest = ns * (truth.outcomes - 1) if truth.outcomes else FAR
        self.firsts = np.clip(crossing(-far, ns, False), 0, greatest)
        lasts = np.clip(crossing(far, ns, True), self.firsts, greatest)
        self.weights = [
            _weights(self.laws, n, np.arange(a, b + 1)) for n, a, b in zip(ns, self.firsts, lasts, strict=True)
        ]
        self.gaps = np.diff(ns, prepend=0).tolist()
        with ctx.workprec(128):
            self.kernels = {gap: [_kernel(law, gap) for law in self.laws] for gap in set(self.gaps)}

    def run(self, prices: Floats | None = None, edges: Indices | None = None) -> _Table:
        """The best table at these prices of the two errors, or else the table with these edges.

        The rows of `values` are the chance of ending high under the lower hypothesis, that of ending low under the
        higher one, and the further length under the truth."""
        chosen, values = np.empty((len(self.ns), 2), dtype=np.intp), None
        high_price, low_price = (0, 0) if prices is None else prices[:: -1 if self.is_rising else 1]
        for look in range(len(self.ns) - 1, -1, -1):
            first, (low, high, true) = int(self.firsts[look]), self.weights[look]
            size = len(low)
            if values is None:
                values = np.zeros((3, size))
                begin = end = int(np.count_nonzero(low_price * high <= high_price * low))
            else:
                values = self._before(values, look + 1, first, size)
                if edges is None:
                    to_high, to_low = high_price * low, low_price * high
                    going = to_high * values[0] + to_low * values[1] + true * values[2]
                    begin = _leading(to_low <= np.minimum(going, to_high))
                    end = max(size - _leading((to_high <= going)[::-1]), begin)
            if edges is not None:
                begin, end = (min(max(int(edge) - first, 0), size) for edge in (edges[look, 0] + 1, edges[look, 1]))
                end = begin if look == len(self.ns) - 1 else end
            values[:, :begin], values[:, end:] = _LOW, _HIGH
            chosen[look] = first + begin - 1, first + end
        assert values is not None
        wrongly_high, wrongly_low, length = self._before(values, 0, 0, 1)[:, 0]
        return _Table(chosen, [wrongly_low, wrongly_high][:: 1 if self.is_rising else -1], length)

    def fixed(self, limits: Sequence[float]) -> list[Indices]:
        """The tables that wait for the last look, with the cuts there that could keep the limits."""
        with ctx.workprec(128):
            chances, first = _kernel(self.laws[0], int(self.ns[-1]))
        cut = (
            first + len(chances) - int(np.searchsorted(np.cumsum(chances[::-1]), limits[self.is_rising], side="right"))
        )
        return [np.array([*[(-1, FAR)] * (len(self.ns) - 1), (cut - 1, cut)])]

    def _before(self, values: Floats, look: int, first: int, size: int) -> Floats:
        """The values at so many counts from `first` on, one look before this one."""
        earlier = np.empty((3, size))
        for law, (chances, least) in enumerate(self.kernels[self.gaps[look]]):
            begin = first + least - int(self.firsts[look])
            padded = np.concatenate([_LOW[law], values[law], _HIGH[law]])
            reached = padded.take(np.arange(begin + 1, begin + size + len(chances)), mode="clip")
            earlier[law] = np.correlate(reached, chances)
        earlier[2] += self.gaps[look]
        return earlier


def _leading(flags: Flags) -> int:
    return len(flags) if flags.all() else int(flags.argmin())


def _kernel(law: Distribution, observations: int) -> tuple[Floats, int]:
    found = kernel(law, observations, arb(1e-24))
    return np.array([float(chance) for chance in found.chances]), found.first


def _weights(laws: Sequence[Any], n: int, counts: Indices) -> Floats:
    """In proportion to the three likelihoods, at each count."""
    logs = []
    for law in laws:
        if isinstance(law, Poisson):
            logs.append(counts * math.log(law.mean) - n * float(law.mean))
        else:
            one, zero = (math.log(chance) if chance else -1e4 for chance in (law.p, 1 - law.p))
            logs.append(counts * one + (n * (law.outcomes - 1) - counts) * zero)
    return np.asarray(np.exp(logs - np.max(logs, axis=0)))


def _neighbours(edges: Indices) -> Iterator[Indices]:
    """One or two edges moved by one. The last look's two move together."""
    places: list[tuple[int, Any]] = [*product(range(len(edges) - 1), (0, 1)), (-1, slice(None))]
    for chosen in (*combinations(places, 1), *combinations(places, 2)):
        for moves in product((-1, 1), repeat=len(chosen)):
            moved = edges.copy()
            for place, move in zip(chosen, moves, strict=True):
                moved[place] += move
            if (moved[:, 0] < moved[:, 1]).all():
                yield moved


def _rows(test: SequentialTest, ns: Indices, edges: Indices) -> list[Boundary]:
    """Up to the look that nothing passes."""
    rows: list[Boundary] = []
    least = most = before = 0
    for n, (at_most, at_least) in zip(ns.tolist(), edges.tolist(), strict=False):
        most += (n - before) * (test.theta0.outcomes - 1) if test.theta0.outcomes else FAR
        least, most, before = max(least, at_most + 1), min(most, at_least - 1), n
        if least > most:
            at_most = min(max(at_most, most), at_least - 1)
            return [*rows, row(test, n, at_most, at_most + 1)]
        if (each := row(test, n, at_most, at_least))[1:] != (None, None):
            rows.append(each)
    return rows
