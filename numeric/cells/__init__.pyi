from .cutting import cut
from .proof.certificate import Cells
from .search.steps import steps_of

__all__ = ["Cells", "cut", "steps_of"]
