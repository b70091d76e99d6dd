"""Many looks at once. Each look is a non-negative matrix, and the product for a run of them is used again.

A matrix acts on the states, and on three sums: what has stopped below, what has stopped above, and the observations
taken. Any way of cutting the looks into runs is right. An edge of the band is a line rounded to whole counts, so runs
that are cut where its fractional part is least come in only a few kinds of each size.
"""

from collections import OrderedDict
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from numeric.arrays import Indices
from numeric.sequential.proof.arithmetic import Array, Balls
from numeric.sequential.proof.flow import Tally

_CACHED_ENTRIES = 6_000_000
_LEAST_CACHED = 24


class Leap(NamedTuple):
    """`lost` bounds the mass that is left out, from any state."""

    matrix: Any
    roundings: int
    lost: Any


def one_look(tally: Tally, moves: Array, below: Array, above: Array, observations: int) -> Any:
    """From the chances of going from state to state, and of stopping on either side."""
    assert isinstance(tally.arithmetic, Balls)
    size, side = len(moves), tally.question.open_side
    entries = np.zeros((size + 3, size + 3), dtype=moves.dtype)
    entries[:size, :size], entries[:size, size], entries[:size, size + 1] = moves, below, above
    entries[:size, -1] = observations
    entries[range(size, size + 3), range(size, size + 3)] = 1
    if side is not None:
        entries[size + (side != tally.is_falling), -1] = observations
    return tally.arithmetic.matrix(entries)


class Leaps:
    """`single` gives the look that a key stands for. `chances` are those of the states."""

    def __init__(self, tally: Tally, chances: Array, single: Callable[[int], Leap], slope: float = 0.0) -> None:
        assert isinstance(tally.arithmetic, Balls)
        self.tally, self.arithmetic, self.single = tally, tally.arithmetic, single
        self.size, self.turn = len(chances), np.uint64(int(slope % 1 * 2**64) % 2**64)
        self.vector = np.concatenate([chances, np.zeros(3, dtype=chances.dtype)])
        self.floor = tally.dust / 10**12
        self.held, self.pending = 0.0, sorted(float(1 - share) for share in tally.effort.shares)
        self.cache: OrderedDict[bytes, Leap] = OrderedDict()

    @property
    def chances(self) -> Array:
        return self.vector[:-3]

    def take(self, ns: Indices, keys: Indices, is_final: bool) -> int:
        """Take these looks, or leave some at the end for a longer run. Returns how many were taken."""
        phases, begin, tally = ns.astype(np.uint64) * self.turn, 0, self.tally
        while begin < len(ns) and not tally.is_done:
            stride = tally.effort.stride * (8 if tally.effort.stride > 1 and tally.alive < 1e-3 else 1)
            if len(ns) - begin < stride and begin and not is_final:
                break
            end = begin + _cut(phases[begin : begin + stride], stride // 2) if len(ns) - begin > stride else len(ns)
            self._leap(ns[begin:end], keys[begin:end], phases[begin:end])
            begin = end
        return begin

    def _leap(self, ns: Indices, keys: Indices, phases: Array) -> None:
        tally, leap = self.tally, self._product(keys, phases)
        vector = self.arithmetic.apply(self.vector, leap.matrix)
        alive, side = vector[:-3].sum(), tally.question.open_side
        held = self.held + (0 if side is None else float(vector[(side != tally.is_falling) - 3]))
        while self.pending and float(alive) + held <= self.pending[-1]:
            if len(ns) > 1:
                cut = _halfway(phases)
                self._leap(ns[:cut], keys[:cut], phases[:cut])
                self._leap(ns[cut:], keys[cut:], phases[cut:])
                return
            self.pending.pop()
        tally.roundings += leap.roundings + self.size
        tally.slack = tally.slack + leap.lost
        tally.work += 15_000 + 20 * len(ns) + self.size**2 * self.arithmetic.cost
        tally.add(int(ns[-1]), vector[-3], vector[-2], alive, self.size, vector[-1])
        vector[-3:] = 0
        self.vector, self.held = vector, held

    def _product(self, keys: Indices, phases: Array) -> Leap:
        name = keys.tobytes()
        if name in self.cache:
            self.cache.move_to_end(name)
            return self.cache[name]
        if len(keys) == 1:
            leap = self.single(int(keys[0]))
        else:
            cut = _halfway(phases)
            left, right = self._product(keys[:cut], phases[:cut]), self._product(keys[cut:], phases[cut:])
            matrix, roundings = self.arithmetic.product(left.matrix, right.matrix, self.floor)
            lost = left.lost + right.lost + self.floor * (self.size + 3)
            leap = Leap(matrix, left.roundings + right.roundings + roundings, lost)
            self.tally.work += self.size**3 * self.arithmetic.product_cost
        self.cache[name] = leap
        if len(self.cache) > max(_CACHED_ENTRIES // (self.size + 3) ** 2, _LEAST_CACHED):
            self.cache.popitem(last=False)
        return leap


def _cut(phases: Array, least: int) -> int:
    return least + 1 + int(phases[least:].argmin())


def _halfway(phases: Array) -> int:
    margin = len(phases) // 5
    if not phases.any():
        return 1 << (len(phases) - 1).bit_length() - 1
    return _cut(phases[: len(phases) - 1 - margin], margin)
