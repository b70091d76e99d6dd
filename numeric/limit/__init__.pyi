from .closed_form import MAX_K, ClosedForm, Stretch
from .convergence import Approach, approaches, root_k_terms
from .decimals import WIDE
from .proof.members import obstacle

__all__ = ["MAX_K", "WIDE", "Approach", "ClosedForm", "Stretch", "approaches", "obstacle", "root_k_terms"]
