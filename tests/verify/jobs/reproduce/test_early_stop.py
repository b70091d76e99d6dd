import numpy as np
import pytest

from numeric.discrete import member
from verify.jobs.reproduce.view import as_picture
from verify.jobs.reproduce.work.studies import early_stop
from verify.jobs.reproduce.work.studies.random_votes import draw_problem
from verify.jobs.reproduce.work.study import Done
from verify.report.pictures import render

MESH = np.linspace(0, 1, 1001)
PAYOFF = np.max([6 - 30 * MESH, 4 - 5 * MESH, 3 * MESH, 25 * MESH - 20], axis=0)


def plain_sweeps(q0, q1, discount, most_volatile):
    values, before, sweeps = PAYOFF.copy(), np.inf, 0
    while np.abs(values - before).max() >= 1e-3:
        before, sweeps = values.copy(), sweeps + 1
        for node, belief in enumerate(MESH[1:-1], 1):
            chance = belief * q0 + (1 - belief) * q1
            after = belief * q0 / np.where(chance, chance, 1)
            means = (chance * np.interp(after, MESH, values)).sum(axis=1)
            variances = (chance * (after - belief) ** 2).sum(axis=1)
            values[node] = max(PAYOFF[node], discount * means[(variances if most_volatile else means).argmax()])
    return values, sweeps


def test_the_gap_is_that_of_plain_sweeps():
    kth = member(draw_problem(np.random.default_rng(4), 5), 10_000)
    (optimum, sweeps), (own, _) = (plain_sweeps(kth.q0, kth.q1, 20_000 / 20_000.05, rule) for rule in (False, True))
    record = early_stop.stopped_early(np.random.default_rng(4), 10_000)
    assert record == {"gap": pytest.approx(100 * (1 - own / optimum).max(), rel=1e-4), "sweeps": sweeps}


def test_each_k_is_set_beside_its_own_figure():
    done = [Done(task, {"gap": 0.26 + task.instance / 1e4, "sweeps": 9}) for task in early_stop.tasks(False)]
    findings = early_stop.summarise(done)
    assert [row.agreement for row in findings.comparisons[:5]] == ["differs"] * 2 + ["reproduced"] + ["differs"] * 2
    assert render([*map(as_picture, findings.pictures.values())], "png")
