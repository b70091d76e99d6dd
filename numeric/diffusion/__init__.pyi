from .pairs import solve_pairs
from .proof.enclosure import Enclosure, bits_for, enclose, enclose_number
from .proof.pieces import NotProved
from .proof.solution import Interval, PartlySolved, Point, Solution
from .solver import solve
from .vectorised import Evaluation, evaluate, thresholds_of

__all__ = [
    "Enclosure",
    "Evaluation",
    "Interval",
    "NotProved",
    "PartlySolved",
    "Point",
    "Solution",
    "bits_for",
    "enclose",
    "enclose_number",
    "evaluate",
    "solve",
    "solve_pairs",
    "thresholds_of",
]
