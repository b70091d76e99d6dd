from .baseline import MeshSolution, Order, solve_mesh, sweep_mesh, sweeps
from .decisions import Region, continuation, stopping_regions, thresholds
from .outlook import Outlook, Prospect
from .proof.bellman import STOP, posteriors
from .proof.dominance import Dominated
from .proof.member import MAX_K, Member
from .proof.payoff import Payoff
from .search.chain import moves
from .search.distributions import member
from .search.lattice import added_variance, step_lengths
from .search.linear import LinearSystem
from .search.termination import Budget, Tolerance
from .solution import BoundedPoint, DiscreteSolution, GridSolution
from .solver import METHODS, POLICY_GAP, default_tolerance, dominated, iterate, solve_member

__all__ = [
    "MAX_K",
    "METHODS",
    "POLICY_GAP",
    "STOP",
    "BoundedPoint",
    "Budget",
    "DiscreteSolution",
    "Dominated",
    "GridSolution",
    "LinearSystem",
    "Member",
    "MeshSolution",
    "Order",
    "Outlook",
    "Payoff",
    "Prospect",
    "Region",
    "Tolerance",
    "added_variance",
    "continuation",
    "default_tolerance",
    "dominated",
    "iterate",
    "member",
    "moves",
    "posteriors",
    "solve_member",
    "solve_mesh",
    "step_lengths",
    "stopping_regions",
    "sweep_mesh",
    "sweeps",
    "thresholds",
]
