from .auto import iterate
from .diffusion import Enclosure, Evaluation, Interval, Point, Solution, evaluate, solve, solve_pairs
from .discrete import DiscreteSolution
from .errors import InputError, Undecided
from .model.actions import Action
from .model.experiments import Experiment
from .model.logit import Logit
from .model.problem import Problem
from .model.sales import sales_actions
from .model.sequential_test import SequentialTest
from .policies import Advice, PolicyValue, evaluate_policy, two_point_design
from .sequential import Bounds, OperatingPoint

__all__ = [
    "Action",
    "Advice",
    "Bounds",
    "DiscreteSolution",
    "Enclosure",
    "Evaluation",
    "Experiment",
    "InputError",
    "Interval",
    "Logit",
    "OperatingPoint",
    "Point",
    "PolicyValue",
    "Problem",
    "SequentialTest",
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
