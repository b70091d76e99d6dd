"""Figure 8: the regret of the sets displayed over T votes, and whether it grows like T."""

import math
from dataclasses import replace

from verify.jobs.reproduce.work.comparison import STANDARD_ERRORS, Comparison, mean_and_error, stated
from verify.jobs.reproduce.work.studies.regret import (
    HORIZONS,
    MNL_BANDIT,
    READINGS,
    Curve,
    curves_of,
    regret_picture,
    regret_sheets,
    regret_tasks,
    size_of,
)
from verify.jobs.reproduce.work.study import Done, Findings, Task

LINEAR = 0.9

_RULE = (
    f"The order is p in regret ≈ c·Tᵖ, over the last tenfold of T. Growth counts as linear if p is above {LINEAR} by "
    f"{STANDARD_ERRORS} standard errors, and as sublinear if it is below by as many. This is evidence about that range "
    "of T only, so a run that stops short of the paper's 1,000,000 votes cannot differ."
)
_BENCHMARK = "Cumulative regret is against the best arm under the true θ: the full set, or the best single product."


def tasks(full: bool) -> list[Task]:
    return regret_tasks("cumulative", full)


def summarise(done: list[Done]) -> Findings:
    curves = curves_of(done)
    per_vote = [
        replace(curve, regrets={votes: regrets / votes for votes, regrets in curve.regrets.items()}) for curve in curves
    ]
    caption = "Mean cumulative regret for each vote, with 95% intervals. A level line is linear growth."
    return Findings(
        size=size_of(curves),
        comparisons=[_growth(curve) for curve in curves],
        sheets=regret_sheets(per_vote, "Mean cumulative regret for each vote"),
        pictures={"regret": regret_picture(per_vote, caption, "cumulative regret / T", logarithmic=True)},
        notes=[*READINGS, _BENCHMARK],
    )


def growth_order(curve: Curve) -> tuple[float, float]:
    """log₁₀ of the ratio of two means from the same runs, with its standard error by the delta method."""
    votes = max(curve.regrets)
    late, early = curve.regrets[votes], curve.regrets[votes // 10]
    _, error = mean_and_error(late / late.mean() - early / early.mean())
    # A policy that shows one set throughout has an error of mere rounding.
    return math.log10(late.mean() / early.mean()), round(error / math.log(10), 12)


def _growth(curve: Curve) -> Comparison:
    order, error = growth_order(curve)
    linear = curve.policy != MNL_BANDIT
    holds = (order > LINEAR) == linear if abs(order - LINEAR) > STANDARD_ERRORS * error else None
    note = ""
    if not holds and max(curve.regrets) < HORIZONS[-1]:
        holds, note = None, "The order may not have settled yet; --full goes on to 1,000,000 votes."
    quantity, paper = f"order of {curve.policy}", "linear" if linear else "sublinear"
    return stated(quantity, paper, order, holds, test=_RULE, error=error, reading=curve.arms, note=note)
