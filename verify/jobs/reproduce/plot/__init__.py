"""The pictures of the studies, by the kind that a `Chart` names."""

from collections.abc import Callable

from verify.jobs.reproduce.plot import diffusion_figures, examples, policy_studies, regret

DRAWINGS: dict[str, Callable[..., None]] = {
    "two_actions": diffusion_figures.draw_two_actions,
    "pairs": diffusion_figures.draw_pairs,
    "shots": diffusion_figures.draw_shots,
    "example": examples.draw_example,
    "gaps": policy_studies.draw_gaps,
    "times": policy_studies.draw_times,
    "errors": policy_studies.draw_errors,
    "budgets": policy_studies.draw_budgets,
    "regret": regret.draw_regret,
}
