from .budget import Budget
from .decisions import Region, continuation, regions, stopping_regions, thresholds
from .goal import Goal
from .optimal import DiscreteSolution, iterate
from .outlook import Outlook, Prospect, usage
from .proof.grid import STOP, moves, posteriors
from .proof.member import MAX_K, Member, member
from .proof.payoff import Payoff
from .search.lattice import added_variance, step_lengths
from .search.linear import LinearSystem
from .search.mesh import MeshSolution, Order, solve_mesh, sweep_mesh, sweeps
from .solver import POLICY_GAP, Solved, solve_member

__all__ = [
    "MAX_K",
    "POLICY_GAP",
    "STOP",
    "Budget",
    "DiscreteSolution",
    "Goal",
    "LinearSystem",
    "Member",
    "MeshSolution",
    "Order",
    "Outlook",
    "Payoff",
    "Prospect",
    "Region",
    "Solved",
    "added_variance",
    "continuation",
    "iterate",
    "member",
    "moves",
    "posteriors",
    "regions",
    "solve_member",
    "solve_mesh",
    "step_lengths",
    "stopping_regions",
    "sweep_mesh",
    "sweeps",
    "thresholds",
    "usage",
]
