"""Corollary 1: in the limit one runs an experiment of greatest volatility, σ² = Λ·max Σ kernel·(α1 − α0)².

With unequal costs and no discount, it is one of greatest σ²/cost.
"""

from dataclasses import dataclass
from fractions import Fraction
from itertools import islice

from numeric.model.display_sets import best_display_sets
from numeric.model.logit import display_name
from numeric.model.problem import Problem
from numeric.model.real import Number

MAX_TIES_NAMED = 1_024
MAX_SETS_TABULATED = 63


@dataclass(frozen=True)
class Volatility:
    """σ², the names of the experiments that attain it, and each experiment's own σ².

    With unequal costs, `best` names those of greatest σ²/cost, and `sigma2` is that of the first.

    Display sets can be too many for either: `best` is then cut, as `all_best` tells, and `table` holds only the best.
    """

    sigma2: Number
    best: tuple[str, ...] = ()
    table: tuple[tuple[str, Number], ...] = ()
    all_best: bool = True


def volatility(problem: Problem) -> Volatility:
    rate, mnl = problem.rate, problem.mnl
    if rate is None:
        return Volatility(problem.sigma2 or Fraction(0))
    if mnl is None:
        table = tuple((experiment.name, rate * experiment.information) for experiment in problem.experiments)
        # Weighing by κ also refuses the problems whose limit has none.
        kappa = problem.cost_rate
        worth = [own * kappa / cost if cost else own for (_, own), cost in zip(table, problem.costs, strict=True)]
        most = max(worth)
        winners = [row for row, each in zip(table, worth, strict=True) if each == most]
        return Volatility(winners[0][1], tuple(name for name, _ in winners), table)
    best = list(islice(best_display_sets(mnl), MAX_TIES_NAMED + 1))
    tabulated = mnl.display_sets() if mnl.set_count <= MAX_SETS_TABULATED else best[:1]
    return Volatility(
        rate * mnl.information(best[0]),
        tuple(display_name(shown) for shown in best[:MAX_TIES_NAMED]),
        tuple((display_name(shown), rate * mnl.information(shown)) for shown in tabulated),
        len(best) <= MAX_TIES_NAMED,
    )
