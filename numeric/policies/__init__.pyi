from .bandits.bayesian import most_volatile, simulate_bayesian, top_two_by_probability, top_two_by_reward
from .bandits.market import Market
from .bandits.optimistic import simulate_optimistic
from .catalogue import RULES, Setting
from .design import two_point_design
from .evaluate import PolicyPoint, PolicyValue, evaluate_policy
from .kernel import continuation_spans, corner_kernel, sigma2_by_experiment
from .layout import level_spacings
from .plan import Plan, Policy, kinks_of, payoff_at
from .playback import Replay, replay
from .scores import first_greatest
from .simulation import Simulation
from .value import estimates, level_error
from .walk import Walk

__all__ = [
    "RULES",
    "Market",
    "Plan",
    "Policy",
    "PolicyPoint",
    "PolicyValue",
    "Replay",
    "Setting",
    "Simulation",
    "Walk",
    "continuation_spans",
    "corner_kernel",
    "estimates",
    "evaluate_policy",
    "first_greatest",
    "kinks_of",
    "level_error",
    "level_spacings",
    "most_volatile",
    "payoff_at",
    "replay",
    "sigma2_by_experiment",
    "simulate_bayesian",
    "simulate_optimistic",
    "top_two_by_probability",
    "top_two_by_reward",
    "two_point_design",
]
