import csv

import numpy as np
import pytest

from verify import reproduce
from verify.jobs.reproduce.work.studies import figure7, figure8, regret
from verify.jobs.reproduce.work.study import Done

RUNS = 400


def made_up(study, regret_of, full=True):
    """The findings if each policy's regrets were `regret_of(policy, votes)`."""
    done = []
    for task in study.tasks(full):
        policy, horizons = task.arguments["policy"], task.arguments["horizons"]
        regrets = [np.broadcast_to(regret_of(policy, votes), RUNS).tolist() for votes in horizons]
        done.append(Done(task, {"truths": [0, 1] * (RUNS // 2), "regrets": {policy: regrets}}))
    return {row.quantity: row.agreement for row in study.summarise(done).comparisons if row.reading == "any set"}


def as_the_paper_says(policy, votes):
    return float(votes < {"MV": 1000, "MNL-Bandit": 10**9}.get(policy, 100_000))


def test_the_papers_own_curves_are_reproduced_only_at_full_size():
    assert set(made_up(figure7, as_the_paper_says).values()) == {"reproduced"}
    assert made_up(figure7, as_the_paper_says, full=False)["MNL-Bandit, every T"] == "not comparable"


@pytest.mark.parametrize(
    ("policy", "votes", "value", "expected"),
    [
        ("MV", 5000, 0.5, {"MV, T ≥ 1,000": "differs"}),
        ("MV", 5000, np.arange(RUNS) < 3, {"MV, T ≥ 1,000": "not comparable"}),
        ("MV", 100, 1.5, {"lowest regret": "differs"}),
        ("TTPS", 10_000, 0.0, {"TTPS, T = 10,000": "differs"}),
        ("TTPS", 10**6, 0.1, {"TTPS, T ≥ 100,000": "differs"}),
        ("MNL-Bandit", 10**6, 0.0, {"MNL-Bandit, every T": "differs"}),
    ],
)
def test_one_wrong_point_is_found(policy, votes, value, expected):
    words = made_up(figure7, lambda *point: value * 1.0 if point == (policy, votes) else as_the_paper_says(*point))
    assert {quantity: word for quantity, word in words.items() if word != "reproduced"} == expected


def test_equal_policies_have_no_leader():
    assert made_up(figure7, lambda policy, votes: 1.0)["lowest regret"] == "not comparable"


@pytest.mark.parametrize(
    ("order", "words"), [(1, ["reproduced", "reproduced", "differs"]), (0.5, ["differs", "differs", "reproduced"])]
)
def test_growth_is_told_by_its_order(order, words):
    assert list(made_up(figure8, lambda policy, votes: votes**order).values()) == words
    assert "differs" not in made_up(figure8, lambda policy, votes: votes**order, full=False).values()


def test_the_standard_error_of_the_order_is_its_spread_over_samples():
    rng, found = np.random.default_rng(0), []
    for _ in range(200):
        early = rng.exponential(size=100)
        found.append(
            figure8.growth_order(regret.Curve("", "", early, {1: early, 10: early + rng.exponential(size=100)}))
        )
    orders, errors = np.transpose(found)
    assert orders.mean() == pytest.approx(np.log10(2), abs=0.01)
    assert errors.mean() == pytest.approx(orders.std(), rel=0.15)


@pytest.fixture
def short(monkeypatch):
    monkeypatch.setattr(regret, "RUNS", 60)
    monkeypatch.setattr(regret, "QUICK_VOTES", 1000)


def test_figure8_runs_and_mv_pays_for_showing_the_worst_product(short, tmp_path):
    reproduce("figure8", jobs=1, out=tmp_path)
    with (tmp_path / "figure8-regret.csv").open(encoding="utf-8-sig") as file:
        rows = [row for row in csv.DictReader(file) if (row["arms"], row["policy"]) == ("one product", "MV")]
    # Product 4 tells most. It earns 2 against 10 under θ0, and 4.5 against 506·0.018/1.018 under θ1.
    for truth, lost in (("theta0", 8), ("theta1", 506 * 0.018 / 1.018 - 4.5)):
        assert [float(row["mean"]) for row in rows if row["truth"] == truth] == pytest.approx([lost] * 4)


def test_figure7_runs_with_every_reading(short):
    sheet = reproduce("figure7", jobs=1).findings.sheets[0]
    last = {(arms, policy): mean for arms, policy, _, mean in sheet.rows}
    assert len(last) == 9
    assert last["one product", "MV"] < 0.1 < last["one product", "TTPS"]
