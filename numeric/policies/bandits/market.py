"""A logit market seen as a bandit: the arms are the display sets, and a voter who picks a product pays its margin.

Regret is revenue lost, for one customer, against a seller who knows θ. Terminal regret is that of the single product
launched after the last vote. Cumulative regret is that of the sets displayed, summed over the votes.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from numeric.arrays import Floats
from numeric.discrete import Member, member
from numeric.model.logit import Logit
from numeric.model.problem import Problem
from numeric.model.rational import Written, rationals
from numeric.model.sales import sales_actions


@dataclass(frozen=True, eq=False)
class Market:
    """`scores` and `revenue` have a row for θ0 and one for θ1. The sets are the member's, single products first."""

    member: Member
    margins: Floats
    scores: Floats
    offered: Floats  # sets by products: 1 if shown, else 0
    revenue: Floats

    @classmethod
    def of(cls, mnl: Logit, margins: Sequence[Written]) -> "Market":
        *sales, _fallback = sales_actions(mnl, r=1, rate=1, prices=margins, max_launch=mnl.largest_display)
        return cls(
            member=member(Problem(r=1, rate=1, mnl=mnl, actions=sales[: mnl.products])),
            margins=np.array(rationals(margins, "margins"), dtype=float),
            scores=np.array([[float(score) for score in scores] for scores in mnl.scores()]),
            offered=np.array([np.isin(range(mnl.products), shown) for shown in mnl.display_sets()], dtype=float),
            revenue=np.array([[float(sale.at_one), float(sale.at_zero)] for sale in sales]).T,
        )

    @property
    def display_regret(self) -> Floats:
        return _shortfall(self.revenue)

    @property
    def launch_regret(self) -> Floats:
        return _shortfall(self.revenue[:, : len(self.margins)])


@dataclass(frozen=True, eq=False)
class Regrets:
    """Horizons by runs."""

    terminal: Floats
    cumulative: Floats


def _shortfall(revenue: Floats) -> Floats:
    shortfall: Floats = revenue.max(axis=1, keepdims=True) - revenue
    return shortfall
