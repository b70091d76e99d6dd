from .advice import Advice, follow
from .bandits.bayesian import Design, simulate_bayesian
from .bandits.market import Market
from .bandits.optimistic import simulate_optimistic
from .catalogue import Setting
from .design import two_point_design
from .evaluate import PolicyPoint, PolicyValue, evaluate_policy
from .evidence import Evidence
from .playback import Replay, replay
from .policy import DecisionRule, Policy
from .simulation import Simulation, run_count
from .value import level_error, values_by_budget, values_by_grid

__all__ = [
    "Advice",
    "DecisionRule",
    "Design",
    "Evidence",
    "Market",
    "Policy",
    "PolicyPoint",
    "PolicyValue",
    "Replay",
    "Setting",
    "Simulation",
    "evaluate_policy",
    "follow",
    "level_error",
    "replay",
    "run_count",
    "simulate_bayesian",
    "simulate_optimistic",
    "two_point_design",
    "values_by_budget",
    "values_by_grid",
]
