"""The recursion on a line of states: spread the mass, and take off what lies past the edges of the band."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from numeric.sequential.proof.arithmetic import Array
from numeric.sequential.proof.band import FAR, Band
from numeric.sequential.proof.flow import Tally

_LOOKS_AT_ONCE = 1024
_WORK_OF_A_LOOK = 8_000
_SHORT = 200


@dataclass
class Mass:
    """The chances of the states from `first` on. No state below `least` or above `most` can be reached at all."""

    chances: Array
    first: int
    least: int = -FAR // 2
    most: int = FAR // 2

    def trim(self, tally: Tally) -> None:
        kept = np.flatnonzero(~(self.chances < tally.dust))
        begin, end = (int(kept[0]), int(kept[-1]) + 1) if len(kept) else (0, 1)
        tally.slack = tally.slack + self.chances[:begin].sum() + self.chances[end:].sum()
        self.chances, self.first = self.chances[begin:end], self.first + begin


# Moves the mass on by so many observations, and tells the tally of its work, roundings and slack.
Spread = Callable[[Mass, int], None]


def carry(tally: Tally, mass: Mass, band: Band, spread: Spread, until: int = FAR) -> None:
    """Take looks until the tally is done, or one of them is at `until` or later."""
    total, zero = np.add.reduce, tally.zero
    while True:
        ns = tally.question.looks(tally.n, _LOOKS_AT_ONCE)
        for place, (n, most, least) in enumerate(np.stack([ns, *band.edges(ns)], axis=1).tolist()):
            spread(mass, n - tally.n)
            chances, first, size = mass.chances, mass.first, len(mass.chances)
            begin = min(max(most + 1 - first, 0), size)
            end = min(max(least - first, begin), size)
            below = None if most < mass.least else total(chances[:begin]) if begin else zero
            above = None if least > mass.most else total(chances[end:]) if end < size else zero
            mass.chances, mass.first = chances[begin:end], first + begin
            mass.least, mass.most = max(mass.least, most + 1), min(mass.most, least - 1)
            if end - begin > _SHORT and place % 8 == 0:
                mass.trim(tally)
            alive = None if mass.least > mass.most else total(mass.chances) if end > begin else zero
            tally.work += _WORK_OF_A_LOOK
            tally.add(n, below, above, alive, size)
            if tally.is_done or n >= until:
                return


def one_at_a_time(tally: Tally, step: Callable[[Mass], None]) -> Spread:
    def spread(mass: Mass, observations: int) -> None:
        for done in range(1, observations + 1):
            step(mass)
            if done % 8 == 0 and done < observations:
                mass.trim(tally)
                if tally.work > 2 * tally.effort.work:
                    tally.slack, mass.chances = tally.slack + 1, 0 * mass.chances[:1]
                    return

    return spread
