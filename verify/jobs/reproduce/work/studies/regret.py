"""What Figures 7 and 8 share: the market of Table 4, the readings that the paper leaves open, and the simulations."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from numeric.arrays import Floats
from numeric.model.logit import Logit
from numeric.policies import Design, Market, simulate_bayesian, simulate_optimistic
from verify.jobs.reproduce.work.comparison import mean_and_error
from verify.jobs.reproduce.work.study import Cell, Chart, Done, Record, Sheet, Task

V0 = ("0.05", "0.08", "0.012", "0.05", "0.04")
V1 = ("0.032", "0.07", "0.018", "0.12", "0.043")
MARGINS = ("210", "121.5", "506", "42", "208")

RUNS = 1000
HORIZONS = (100, 200, 500, 1000, 2000, 5000, 10_000, 20_000, 50_000, 100_000, 200_000, 500_000, 1_000_000)
QUICK_VOTES = 100_000

ANY_SET, ONE_PRODUCT = ARMS = "any set", "one product"
MV, TTPS, TTPS_BY_CHANCE = "MV", "TTPS", "TTPS by chance"
MNL_BANDIT, MNL_BANDIT_BY_INDEX = "MNL-Bandit", "MNL-Bandit by index"
_DESIGNS = {MV: Design.most_volatile, TTPS: Design.top_two_by_reward, TTPS_BY_CHANCE: Design.top_two_by_probability}

READINGS = (
    "The paper does not say which θ is true: each run draws it from the prior ½, and the CSV also gives the mean under "
    "each. Regret is in revenue for one customer. Error bars are 95% intervals.",
    f'The paper calls every assortment an arm ("{ANY_SET}"), and launches one product. The other reading also displays '
    f'one product at a time ("{ONE_PRODUCT}"). TTPS tosses a fair coin between the two arms of highest expected '
    f'revenue, as the paper describes it. "{TTPS_BY_CHANCE}" takes the two that are likeliest to be the best, as Russo '
    "does; among all sets there is no second such arm, since the full set is best under both hypotheses.",
)


def table4(arms: str) -> Market:
    return Market.of(Logit(v0=V0, v1=V1, max_display=1 if arms == ONE_PRODUCT else None), MARGINS)


def regret_tasks(kind: str, full: bool) -> list[Task]:
    """`kind` is "terminal" or "cumulative". Both figures see the same runs."""
    horizons = [votes for votes in HORIZONS if full or votes <= QUICK_VOTES]
    cases = [(policy, arms) for policy in (MNL_BANDIT, MV, TTPS) for arms in ARMS] + [(TTPS_BY_CHANCE, ONE_PRODUCT)]
    tasks = [
        Task(simulate, {"kind": kind, "policy": policy, "arms": arms, "horizons": horizons, "runs": RUNS}, instance)
        for instance, (policy, arms) in enumerate(cases)
    ]
    return tasks[::-1]  # the quick ones first, so that progress shows at once


def simulate(rng: np.random.Generator, kind: str, policy: str, arms: str, horizons: list[int], runs: int) -> Record:
    market, truths = table4(arms), rng.integers(2, size=runs)
    if policy == MNL_BANDIT:
        by_mean, by_index = simulate_optimistic(market, truths, horizons, rng)
        found = {MNL_BANDIT: by_mean} | ({MNL_BANDIT_BY_INDEX: by_index} if kind == "terminal" else {})
    else:
        found = {policy: simulate_bayesian(market, _DESIGNS[policy](market), truths, horizons, rng)}
    return {"truths": truths, "regrets": {name: getattr(regrets, kind) for name, regrets in found.items()}}


@dataclass(frozen=True, eq=False)
class Curve:
    """One policy's regret in every run, by the number of votes."""

    policy: str
    arms: str
    truths: Floats
    regrets: dict[int, Floats]

    def mean(self, votes: int) -> tuple[float, float]:
        return mean_and_error(self.regrets[votes])


def curves_of(done: Sequence[Done]) -> list[Curve]:
    order = [MV, TTPS, TTPS_BY_CHANCE, MNL_BANDIT, MNL_BANDIT_BY_INDEX]
    curves = [
        Curve(
            policy,
            item.task.arguments["arms"],
            np.array(item.record["truths"]),
            dict(zip(item.task.arguments["horizons"], np.array(regrets), strict=True)),
        )
        for item in done
        for policy, regrets in item.record["regrets"].items()
    ]
    return sorted(curves, key=lambda curve: (ARMS.index(curve.arms), order.index(curve.policy)))


def size_of(curves: Sequence[Curve]) -> str:
    return f"{len(curves[0].truths):,} runs of up to {max(curves[0].regrets):,} votes"


def regret_sheets(curves: Sequence[Curve], title: str) -> list[Sheet]:
    decades = list(curves[0].regrets)[::3]
    brief: list[list[Cell]] = [
        [curve.arms, curve.policy, *(curve.mean(votes)[0] for votes in decades)] for curve in curves
    ]
    header = ["arms", "policy", "votes", "truth", "runs", "mean", "standard_error"]
    return [
        Sheet("decades", f"{title}, by votes", ["arms", "policy", *(f"{votes:,}" for votes in decades)], brief, True),
        Sheet("regret", title, header, [row for curve in curves for row in _rows(curve)]),
    ]


def _rows(curve: Curve) -> Iterator[list[Cell]]:
    groups = {"either": curve.truths >= 0, "theta0": curve.truths == 0, "theta1": curve.truths == 1}
    for votes, regrets in curve.regrets.items():
        for truth, runs in groups.items():
            yield [curve.arms, curve.policy, votes, truth, int(runs.sum()), *mean_and_error(regrets[runs])]


def regret_picture(curves: Sequence[Curve], caption: str, quantity: str, *, logarithmic: bool) -> Chart:
    panels = {
        f"arms: {arms}": {
            curve.policy: [(votes, *curve.mean(votes)) for votes in curve.regrets]
            for curve in curves
            if curve.arms == arms
        }
        for arms in ARMS
    }
    return Chart(caption, "regret", {"panels": panels, "quantity": quantity, "logarithmic": logarithmic}, (8.4, 4.2))
