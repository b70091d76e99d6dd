from .design import narrowest_bounds, shortest_boundaries, with_walds_bounds
from .operating import (
    MAX_DIGITS,
    SHARES,
    OperatingPoint,
    default_digits,
    operating_point,
    require_within_limits,
    stopping_edges,
)
from .proof.bounds import Bounds
from .proof.certificate import Look
from .proof.run import Run, run_test
from .search.wald import Approximation

__all__ = [
    "MAX_DIGITS",
    "SHARES",
    "Approximation",
    "Bounds",
    "Look",
    "OperatingPoint",
    "Run",
    "default_digits",
    "narrowest_bounds",
    "operating_point",
    "require_within_limits",
    "run_test",
    "shortest_boundaries",
    "stopping_edges",
    "with_walds_bounds",
]
