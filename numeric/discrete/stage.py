"""What a solver knows after one grid."""

from dataclasses import dataclass

import numpy as np

from numeric.arrays import Floats, Indices
from numeric.discrete.proof.certificate import Bounds
from numeric.discrete.proof.grid import STOP

Runs = tuple[Indices, Indices]  # choices, and over how many nodes each holds


@dataclass(frozen=True, eq=False)
class Stage:
    """Bounds, and at each of their nodes the choice made and how much better it is to continue than to stop.

    With a horizon, `schedule` holds the choices before each experiment, the first one first.
    """

    bounds: Bounds
    choices: Indices
    advantage: Floats
    schedule: tuple[Runs, ...] | None = None


def as_runs(choices: Indices) -> Runs:
    starts = np.flatnonzero(np.diff(choices, prepend=STOP - 1))
    return choices[starts], np.diff(starts, append=len(choices))
