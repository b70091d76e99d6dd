"""Search for the cells, then certify them."""

from functools import lru_cache

import numpy as np

from numeric.cells.proof.certificate import Cells, cells_between, cells_of_counts
from numeric.cells.search.edges import edges_and_mirrors, groups_of_counts
from numeric.cells.search.steps import ContinuousSteps, steps_of
from numeric.model.distributions import Observation


@lru_cache(maxsize=64)
def cut(observation: Observation, k: int, count: int) -> Cells:
    """The k-th member between two experiments of about `count` outcomes. Their gap falls as 1/count²."""
    steps = steps_of(observation, k)
    # Hypotheses that are far apart have steps beyond float64, which the search takes as infinite.
    with np.errstate(over="ignore", invalid="ignore"):
        if isinstance(steps, ContinuousSteps):
            return cells_between(observation, k, *edges_and_mirrors(steps, count))
        return cells_of_counts(observation, k, groups_of_counts(steps, count))
