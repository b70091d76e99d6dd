"""The numeric trial of each claim that leans on an outside theorem.

What a trial tests is a keyword argument of it, with the claim as its default, so that a test can hand it a false one.
"""

from collections.abc import Callable

from verify.jobs.derive.work.evidence import discrete_values, limits, stopping
from verify.jobs.derive.work.evidence.trial import Trial

TRIALS: dict[str, Callable[..., Trial]] = {
    "value-convexity": discrete_values.convexity,
    "continuous-policies": limits.smoothed_policy,
    "weak-convergence": limits.skewed_experiment,
    "logit-convergence": limits.noisy_votes,
    "time-change": limits.changed_clock,
    "exit-law": limits.random_walk_exit,
    "verification": stopping.other_rules,
    "value-bounds": stopping.bounds,
    "pairwise-inequalities": stopping.inequalities,
    "pairwise-maximum": stopping.maximum_over_pairs,
    "figure-thresholds": stopping.figure_thresholds,
    "maximum-volatility": discrete_values.best_experiment,
    "example-1-regions": discrete_values.regions,
    "convergence-rate": discrete_values.rates,
}
