"""The known mistakes. Their ids appear in JSON and in the vectors, so they never change."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

from verify.jobs.check.work.mistakes import costs, formulas, methods, regions
from verify.jobs.check.work.mistakes.evidence import MESH_SLACK, SLACK
from verify.jobs.check.work.mistakes.imitation import Imitation, Setting


@dataclass(frozen=True)
class Mistake:
    """`imitate` yields the wrong solutions that the mistake leads to, the commonest first, or none if it has no effect.

    `guesses` is about how many it chooses among: the more there are, the more it takes to rule out a chance fit.
    `slack` is the share of the error that it may leave unexplained, for the numerical error of the program at fault.
    `stops_at_once` marks a mistake whose very sign is a value that is just the payoff.
    """

    id: str
    title: str
    remedy: str
    imitate: Callable[[Setting], Iterator[Imitation]]
    guesses: int = 3
    slack: float = SLACK
    stops_at_once: bool = False

    @property
    def searches(self) -> bool:
        """Whether it fits a free parameter to the results."""
        return self.guesses > 10


MISTAKES = (
    Mistake(
        "sigma-for-sigma2",
        "σ and σ² confused",
        "A problem gives the variance σ², and γ = (1 + √(1 + 8r/σ²))/2.",
        formulas.sigma_for_sigma2,
    ),
    Mistake(
        "lost-half",
        "A lost factor ½",
        "The value solves ½σ²δ²(1−δ)²V″ = rV, plus any cost, so γ has 8r/σ² under its root.",
        formulas.lost_half,
    ),
    Mistake(
        "swapped-belief",
        "δ and 1−δ swapped",
        "The belief δ is the probability of θ0, and stopping pays intercept + slope·δ.",
        formulas.swapped_belief,
    ),
    Mistake(
        "rate-left-out",
        "Λ left out",
        "σ² is Λ·Σ kernel·(α1 − α0)², and the discount per experiment is kΛ/(kΛ + r).",
        formulas.rate_left_out,
    ),
    Mistake(
        "rate-counted-twice",
        "Λ counted twice",
        "The paper's α absorbs √Λ in (19) and (21) but not in (10). Keep Λ out of α.",
        formulas.rate_counted_twice,
    ),
    Mistake(
        "mu-left-out",
        "μ left out",
        "σ² is Λ·μ² times the variance of Δu. The α printed for the paper's (29) lacks its factor μ.",
        formulas.mu_left_out,
    ),
    Mistake(
        "adjacent-pairs-only",
        "Adjacent pairs only, with no merging",
        "Where intervals overlap they merge and an action drops out: take the maximum over all pairs.",
        regions.adjacent_pairs,
    ),
    Mistake(
        "one-sided-missed",
        "One-sided regions missed",
        "Where the payoff is negative at 0 or 1, waiting pays all the way to that end, and c0 or c1 is 0.",
        regions.one_sided_missed,
        stops_at_once=True,
    ),
    Mistake(
        "shifted-payoffs",
        "Payoffs shifted to be positive",
        "A constant added to the payoffs is discounted with them, and changes the solution. Use max(G, 0).",
        formulas.shifted_payoffs,
        guesses=8,
    ),
    Mistake(
        "discrete-for-diffusion",
        "Discrete results held against the diffusion",
        "They may well be right: judge them with --against discrete and that --k.",
        methods.discrete_for_diffusion,
        guesses=20,
        slack=MESH_SLACK,
    ),
    Mistake(
        "coarse-mesh",
        "A mesh too coarse for k",
        "Interpolation adds variance of its own. Keep the mesh well below the steps, which shrink like 1/√k.",
        methods.coarse_mesh,
        guesses=30,
    ),
    Mistake(
        "stopped-early",
        "Iteration stopped early",
        "The error can be 1/(1−ρ) times the last change. Scale the tolerance by (1−ρ)/(2ρ), or use policy iteration.",
        methods.stopped_early,
        guesses=1_000,
        slack=1e-2,
    ),
    Mistake(
        "cost-on-stopping",
        "A cost charged on stopping",
        "Only an experiment has a cost, so it stands inside the maximum: Π = max(G, −cost + ρ·E[Π]).",
        costs.cost_on_stopping,
        slack=MESH_SLACK,
    ),
    Mistake(
        "cost-not-scaled",
        "A cost not scaled with k or Λ",
        "The k-th member pays cost/k for each experiment, so a unit of time costs κ = cost·Λ.",
        costs.cost_not_scaled,
        slack=MESH_SLACK,
    ),
    Mistake(
        "cost-paid-late",
        "A cost discounted by one step",
        "An experiment is paid for as it is ordered: −cost + ρ·E[Π].",
        costs.cost_paid_late,
        slack=MESH_SLACK,
    ),
    Mistake(
        "cost-left-out",
        "The cost left out",
        "This problem has a cost as well as a discount.",
        costs.cost_left_out,
        slack=MESH_SLACK,
    ),
    Mistake(
        "one-cost-for-all",
        "One cost for every experiment",
        "Each experiment has its own cost, which is taken off before the best is chosen.",
        costs.one_cost_for_all,
        slack=MESH_SLACK,
    ),
    Mistake(
        "free-exit",
        "A free way out",
        "With a cost, never stopping means paying for ever, so the value may be below 0.",
        costs.free_exit,
        slack=MESH_SLACK,
    ),
    Mistake(
        "swapped-losses",
        "Swapped losses",
        "An action's losses are [under θ0, under θ1], and δ, the probability of θ0, weighs the first.",
        costs.swapped_losses,
        slack=MESH_SLACK,
    ),
    Mistake(
        "sd-for-variance",
        "A standard deviation and a variance confused",
        "sd is the square root of the variance.",
        costs.sd_for_variance,
        slack=MESH_SLACK,
    ),
    Mistake(
        "rate-for-mean",
        "A mean and a rate confused",
        "An exponential observation is given by its mean, which is 1 over its rate.",
        costs.rate_for_mean,
        slack=MESH_SLACK,
    ),
)

# Results that were held against the diffusion may be a discrete solver's, at any k. Those searches are slow, so last.
_DISCRETE = tuple(mistake for mistake in MISTAKES if mistake.imitate is methods.discrete_for_diffusion)
FIRST_TRIED = tuple(mistake for mistake in MISTAKES if mistake not in _DISCRETE)
LAST_TRIED = _DISCRETE + tuple(
    replace(mistake, imitate=methods.at_unstated_k(method), guesses=10 * mistake.guesses, slack=SLACK)
    for mistake in MISTAKES
    for method in (methods.coarse_mesh, methods.stopped_early)
    if mistake.imitate is method
)
