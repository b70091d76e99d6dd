from .closed_form import MAX_K, ClosedForm
from .convergence import Approach, approaches, decimal_bounds, root_k_terms
from .decimals import WIDE, float_bounds
from .proof.members import obstacle

__all__ = [
    "MAX_K",
    "WIDE",
    "Approach",
    "ClosedForm",
    "approaches",
    "decimal_bounds",
    "float_bounds",
    "obstacle",
    "root_k_terms",
]
