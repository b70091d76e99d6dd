"""When refining ends: at the tolerance, at a limit on time or nodes, or when it no longer helps."""

import math
import time
from collections.abc import Callable
from dataclasses import dataclass, field, replace

import numpy as np

from numeric.arrays import Floats
from numeric.discrete.proof.certificate import Bounds
from numeric.discrete.proof.member import Member
from numeric.errors import Undecided

ROUNDING = "the rounding errors of float64 allow no closer bounds"
_GAINS = (150, 30)  # the most by which the next grid is asked to narrow a gap: after a small grid, and a large one
_LARGE = 8_000  # nodes
_MEMORY, _NODE_BYTES, _OUTCOME_BYTES = 1.5e9, 700, 220
_THINNED = 128  # cells: no chain has more
_PATIENCE = 4  # grids in a row that hardly narrow it


@dataclass(frozen=True, eq=False)
class Tolerance:
    """Bounds at most `everywhere` apart, and at the beliefs `at` as close as `allowed(lower, upper)` asks.

    `bracket` has lower and upper bounds at those beliefs that were proved in another way.
    """

    everywhere: float
    at: Floats
    allowed: Callable[[Floats, Floats], Floats]
    bracket: Floats | None = None

    def gaps(self, bounds: Bounds, bracket: Floats | None = None) -> tuple[Floats, Floats]:
        """The gaps that there are and those allowed: at each belief asked for, and last the widest of all."""
        lower, upper = bounds(self.at) if bracket is None else bounds.within(self.at, bracket)
        return np.append(upper - lower, bounds.cell_gaps.max()), np.append(self.allowed(lower, upper), self.everywhere)

    def excess(self, bounds: Bounds) -> float:
        """The factor by which the bounds are too wide."""
        with np.errstate(over="ignore"):
            return float(np.divide(*self.gaps(bounds, self.bracket)).max())


@dataclass(frozen=True)
class Budget:
    """Seconds from now, and nodes in one grid. With `squeeze`, a grid that would be too large is thinned and tried."""

    seconds: float = math.inf
    nodes: float = math.inf
    squeeze: bool = True
    _start: float = field(default_factory=time.monotonic)

    def check(self) -> None:
        """End the search once the time is spent."""
        if time.monotonic() - self._start > self.seconds:
            raise Undecided(f"the limit of {self.seconds:g} seconds was reached")

    def for_member(self, member: Member, least: int = 0) -> "Budget":
        """With no more nodes than fit in the memory allowed, but `least` in any case."""
        outcomes = min(len(member.packed[0]), _THINNED) if member.pooling else len(member.packed[0])
        fitting = _MEMORY // (_NODE_BYTES + _OUTCOME_BYTES * outcomes)
        return replace(self, nodes=max(min(self.nodes, fitting), least))

    def out_of_nodes(self) -> Undecided:
        return Undecided(f"the limit of {self.nodes:,.0f} nodes was reached")


UNLIMITED = Budget()


@dataclass(frozen=True, eq=False)
class Targets:
    """The gaps that the next grid is to reach, as in `Tolerance.gaps`, and the widest that the last may leave."""

    at: Floats
    gaps: Floats
    final: float
    stalled: bool  # the last grid hardly narrowed them


class Convergence:
    """Watches the gaps from grid to grid, cuts the way to the tolerance into steps, and knows when to give up."""

    def __init__(self, tolerance: Tolerance) -> None:
        self._tolerance = tolerance
        self._closest = np.full(len(tolerance.at) + 1, np.inf)
        self._stalls = 0

    def targets(self, bounds: Bounds, floor: float) -> Targets:
        """What to ask of the next grid, where rounding alone leaves a gap of about `floor`."""
        gaps, allowed = self._tolerance.gaps(bounds)
        wide = gaps > allowed
        self._stalls = 0 if (gaps < 0.6 * self._closest)[wide].any() else self._stalls + 1
        self._closest = np.minimum(self._closest, gaps)
        hopeless = allowed < floor / 2
        if (hopeless | (self._stalls > 1))[wide].all() and (gaps[wide] < (6 if self._stalls else 2) * floor).all():
            raise Undecided(ROUNDING)
        if self._stalls > _PATIENCE:
            raise Undecided("finer grids no longer bring the bounds closer")
        final = np.where(hopeless, floor, np.maximum(allowed - floor, floor / 6)) * np.where(wide, 0.5**self._stalls, 1)
        excess = np.where(wide, np.log(np.maximum(gaps / final, 1)), 0)
        grids = max(math.ceil(excess.max() / math.log(_GAINS[len(bounds.nodes) > _LARGE])), 1)
        return Targets(self._tolerance.at, final * np.exp(excess * (1 - 1 / grids)), final[-1], self._stalls > 0)
