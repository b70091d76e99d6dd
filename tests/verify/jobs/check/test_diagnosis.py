import json
import math
import random
from dataclasses import replace

import numpy as np
import pytest

from numeric.model.actions import Action
from numeric.model.experiments import Experiment
from numeric.model.problem import Problem
from verify.files.problems import load_problem
from verify.jobs.check.work.check import check

GRID = [step / 50 for step in range(51)]
EXAMPLE2, CROWDVOTE = load_problem("example2"), load_problem("crowdvote")
PROBLEMS = {
    "sigma-for-sigma2": load_problem("figure4"),
    "lost-half": load_problem("figure3"),
    "swapped-belief": load_problem("figure4"),
    "rate-left-out": EXAMPLE2,
    "rate-counted-twice": EXAMPLE2,
    "mu-left-out": replace(CROWDVOTE, mnl=replace(CROWDVOTE.mnl, mu="1.7")),
    "one-sided-missed": load_problem("loss-at-one"),
    "adjacent-pairs-only": load_problem("merged"),
    "shifted-payoffs": load_problem("negative-kink"),
}


def named(result):
    assert result.verdict == "fail"
    return [found.id for found in result.diagnosis]


def values(found, style=""):
    return [(point["belief"], format(point["value"], style)) for point in found["points"]]


@pytest.mark.parametrize("form", ["values", "rounded", "thresholds", "json"])
@pytest.mark.parametrize("mistake", PROBLEMS)
def test_a_slip_is_named_and_no_other(answer, save, mistake, form):
    found = answer(PROBLEMS[mistake], GRID, mistake)
    contents = {
        "values": values(found),
        "rounded": values(found, ".4f"),
        "thresholds": "\n".join(f"{end:.6e}" for interval in found["intervals"] for end in interval.values()),
        "json": json.dumps(found),
    }
    assert named(check(PROBLEMS[mistake], save(contents[form]))) == [mistake]


def test_mistakes_that_cannot_be_told_apart_are_both_named(answer, save):
    path = save(values(answer(CROWDVOTE, GRID, "lost-half")))
    assert named(check(CROWDVOTE, path)) == ["lost-half", "rate-counted-twice"]  # Λ is 2


def test_a_bare_payoff_names_little(answer, save):
    assert named(check(EXAMPLE2, save(values(answer(EXAMPLE2.with_sigma2(0), GRID))))) == []
    lone = replace(PROBLEMS["one-sided-missed"], actions=PROBLEMS["one-sided-missed"].actions[1:])
    assert named(check(lone, save([(b, 4 - 5 * b) for b in GRID]))) == ["one-sided-missed", "shifted-payoffs"]


@pytest.mark.parametrize("style", ["", ".3f"])
@pytest.mark.parametrize("factor", [0.3, 0.49, 0.9, 0.99, 1.02, 1.9, 2.05, 7.5])
def test_an_unknown_slip_is_not_named(answer, save, factor, style):
    path = save(values(answer(EXAMPLE2, GRID, ("1 + 8 * float", f"1 + 8 / {factor} * float")), style))
    assert named(check(EXAMPLE2, path)) == []


def test_a_search_does_not_fit_two_rows_by_luck(answer, save):
    coin = Experiment.from_probabilities(["0.85", "0.15"], ["0.75", "0.25"])
    problem = Problem(r="0.5", rate=3, actions=[Action(12, -23)], experiments=[coin])
    for rate in ("2.75", "2.85"):
        found = answer(replace(problem, rate=rate), [0, 0.25, 0.5, 0.75, 1])
        assert named(check(problem, save(values(found, ".6g")))) == []


def test_a_fit_must_hold_on_every_row(answer, save):
    rows = values(answer(EXAMPLE2, GRID, "lost-half"))
    rows[10] = (rows[10][0], float(rows[10][1]) + 0.01)
    assert named(check(EXAMPLE2, save(rows))) == []


def test_noise_is_not_named(answer, save):
    rng = random.Random(1)
    rows = [(belief, float(value) * (1 + rng.gauss(0, 0.01))) for belief, value in values(answer(EXAMPLE2, GRID))]
    assert named(check(EXAMPLE2, save(rows))) == []


def test_one_short_number_is_too_little_to_go_on(answer, save):
    found = answer(EXAMPLE2, [0.5], "lost-half")
    assert named(check(EXAMPLE2, save(values(found, ".2f")))) == []
    assert named(check(EXAMPLE2, save(values(found)))) == ["lost-half"]


def value_iteration(k, cells, enough, rate=8):
    """Example 2 on an even mesh, as a user would write it."""
    mesh = np.linspace(0, 1, cells + 1)
    payoff = np.max([6 - 30 * mesh, 4 - 5 * mesh, 3 * mesh, -20 + 25 * mesh], axis=0)
    kernel = np.arange(2, 8)[:, None] / 10
    tilted = kernel * (1 - (1 - kernel) / math.sqrt(k))
    q0, q1 = np.array([kernel, 1 - kernel]), np.array([tilted, 1 - tilted])
    chance = q0 * mesh + q1 * (1 - mesh)
    old, new = payoff - 1, payoff
    while np.abs(new - old).max() > enough:
        future = (chance * np.interp(q0 * mesh / chance, mesh, new)).sum(axis=0).max(axis=0)
        old, new = new, np.maximum(payoff, rate * k / (rate * k + 0.5) * future)
    return list(zip(GRID, np.interp(GRID, mesh, new), strict=True))


@pytest.mark.parametrize(
    ("made", "against", "mistake", "detail"),
    [
        ((1, 2000, 1e-8), {}, "discrete-for-diffusion", "k = 1"),
        ((10, 4000, 1e-7), {}, "discrete-for-diffusion", "k = 10"),
        ((25, 100, 1e-10), {"k": 25}, "coarse-mesh", "1/100"),
        ((25, 99, 1e-10), {"k": 25}, "coarse-mesh", "1/99"),
        ((1, 3000, 1e-2), {"k": 1}, "stopped-early", "value iteration"),
        ((100, 1000, 1e-3), {"k": 100}, "stopped-early", "1/1,000"),
        ((4, 3000, 1e-8, 2), {"k": 4}, "rate-left-out", "in place of kΛ"),
    ],
)
def test_a_mistake_of_method_is_named(save, made, against, mistake, detail):
    result = check(EXAMPLE2, save(value_iteration(*made)), **against)
    assert named(result) == [mistake]
    assert detail in result.diagnosis[0].detail


@pytest.mark.parametrize("rate", [0.1, 6, 7.5, 9])
def test_a_wrong_discount_is_not_taken_for_a_mistake_of_method(save, rate):
    assert named(check(EXAMPLE2, save(value_iteration(1, 2000, 1e-8, rate)), k=1)) == []
