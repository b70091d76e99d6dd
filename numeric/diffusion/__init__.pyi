from .pairs import solve_pairs
from .proof.enclosure import Enclosure, bits_for, enclose_number
from .solution import Interval, PartlySolved, Point, Solution
from .solver import solve
from .vectorised import Evaluation, evaluate, thresholds_of

__all__ = [
    "Enclosure",
    "Evaluation",
    "Interval",
    "PartlySolved",
    "Point",
    "Solution",
    "bits_for",
    "enclose_number",
    "evaluate",
    "solve",
    "solve_pairs",
    "thresholds_of",
]
