from .diffusion.pairs import solve_pairs
from .diffusion.proof.enclosure import Enclosure
from .diffusion.solution import Interval, Point, Solution
from .diffusion.solve import solve
from .diffusion.vectorised import Evaluation, evaluate
from .discrete.optimal import DiscreteSolution, iterate
from .errors import InputError, Undecided
from .model.actions import Action
from .model.experiments import Experiment
from .model.logit import Logit
from .model.problem import Problem
from .model.sales import sales_actions
from .policies.design import two_point_design
from .policies.evaluate import PolicyValue, evaluate_policy

__all__ = [
    "Action",
    "DiscreteSolution",
    "Enclosure",
    "Evaluation",
    "Experiment",
    "InputError",
    "Interval",
    "Logit",
    "Point",
    "PolicyValue",
    "Problem",
    "Solution",
    "Undecided",
    "evaluate",
    "evaluate_policy",
    "iterate",
    "sales_actions",
    "solve",
    "solve_pairs",
    "two_point_design",
]
