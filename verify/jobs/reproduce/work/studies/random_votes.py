"""What the studies of Section 7 share: their random instances, and a policy's value by our method and by the paper's.

The paper runs Gauss-Seidel sweeps on a mesh of 1e-3, with a tolerance of 1e-3, and does not say how that stops them. We
read it as Puterman's rule, which ends within 5e-4 of the mesh's fixed point; `early_stop` tries another reading. The
sweeps needed grow like k, so the studies solve for the fixed point, and run the sweeps on a few instances.
"""

import math
from collections.abc import Callable, Sequence
from decimal import ROUND_CEILING, Context
from typing import Any

import numpy as np
from scipy.special import logit

from numeric.arrays import Floats
from numeric.discrete import STOP, member
from numeric.model.actions import Action
from numeric.model.logit import Logit
from numeric.model.problem import Problem
from numeric.policies import Policy, Setting, level_error, values_by_grid
from verify.jobs.reproduce.work.comparison import Comparison, bounded, mean_and_error, sampled

ACTIONS = (Action(6, -30), Action(4, -5), Action(0, 3), Action(-20, 25))
MESH = np.linspace(0, 1, 1001)
MESH_LOG_ODDS: Floats = logit(MESH)
ACCURACY = 1e-8  # of the linear solves, far below the error of any grid used here

STOPPING_NOTE = (
    "'diffusion' stops in the region of the diffusion whose σ² comes from (20) and (21), as Section 5 says. "
    "'best' stops at the best time for the same experiments. 'mesh' is the paper's method: linear interpolation on a "
    "mesh of 1e-3."
)


def draw_problem(rng: np.random.Generator, products: int, rate: int = 2) -> Problem:
    """Utilities uniform on [0, 1], to six places, with μ = 1, r = 0.05 and the payoffs of Example 1."""
    u0, u1 = ([f"{utility:.6f}" for utility in row] for row in rng.random((2, products)))
    return Problem(r="0.05", rate=rate, actions=ACTIONS, mnl=Logit(mu=1, u0=u0, u1=u1))


def setting_of(problem: Problem, k: int = 1) -> Setting:
    return Setting(problem, member(problem, k))


def probes(*policies: Policy) -> Floats:
    """Log-odds at which to look for a maximum: the mesh, the kinks, and both sides of each change of these policies."""
    edges = np.concatenate([policy.rule.edges for policy in policies])
    kinks = logit(policies[0].member.payoff.kinks)
    return np.unique(np.concatenate([MESH_LOG_ODDS[1:-1], kinks, edges - 1e-9, edges + 1e-9]))


def by_level(policy: Policy, x: Floats, first: int) -> Floats:
    """The policy's value at the log-odds x, in one row for each of three levels, the finest last."""
    return values_by_grid(policy, x, ACCURACY, first)


def with_error(levels: Floats) -> list[Any]:
    """A statistic on the finest of three levels, and its estimated error."""
    return [levels[-1].tolist(), level_error(*levels).tolist()]


def on_mesh(policy: Policy) -> dict[str, Any]:
    """A policy as the options of the mesh methods."""
    choices = policy.rule.choice(MESH_LOG_ODDS)
    return {"experiments": np.maximum(choices, 0), "stops": None if policy.may_stop else choices == STOP}


def once_each(measure: Callable[[Policy], Any]) -> Callable[[Policy], Any]:
    """`measure`, remembered for policies of one member: different rules often make the same choices."""
    known: dict[object, Any] = {}

    def remembered(policy: Policy) -> Any:
        key = policy.rule.edges.round(10).tobytes(), policy.rule.choices.tobytes(), policy.may_stop
        if key not in known:
            known[key] = measure(policy)
        return known[key]

    return remembered


def compare_mean(
    quantity: str, paper: str, pairs: Sequence[Sequence[float]], paper_size: int, **more: Any
) -> Comparison:
    """The mean of (percentage, numerical error) pairs beside the paper's; a bound, if it is below that error.

    Unless `paper_error` is given, the paper's sample is taken to be as spread as ours.
    """
    mean, error = mean_and_error(value for value, _ in pairs)
    numerical = float(np.mean([each for _, each in pairs]))
    paper_error = more.pop("paper_error", error * math.sqrt(len(pairs) / paper_size))
    if not resolved(mean, numerical):
        return bounded(quantity, paper, None, rounded_up(mean + numerical + 3 * error), unit="%", **more)
    return sampled(quantity, paper, mean, error, unit="%", paper_error=paper_error, numerical=numerical, **more)


def resolved(value: float, numerical: float) -> bool:
    """Whether a result stands clear of its numerical error. If not, it is given as a bound."""
    return abs(value) >= 3 * numerical


def rounded_up(bound: float) -> float:
    """To two digits, as a float just below that decimal, so that rounding it up again changes nothing."""
    return math.nextafter(float(Context(prec=2, rounding=ROUND_CEILING).create_decimal(float(bound))), -math.inf)
