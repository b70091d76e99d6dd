"""Plain grid solvers for problems with a cost, right and spoiled."""

import math
import re
from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

from numeric.model.actions import Action
from numeric.model.experiments import Experiment
from numeric.model.problem import Problem
from tests.verify.jobs.check.plain_solvers import WALD_SLIPS, value_iteration, wald_friedman, with_slips
from verify.jobs.check.work.check import check

MESH, FINE = np.linspace(0, 1, 101), np.linspace(0, 1, 1001)
WAITING = Problem(
    cost="0.5",
    actions=[Action.from_losses([0, 25]), Action.from_losses([10, 0])],
    experiments=[Experiment.from_distribution("exponential", 1, 3)],
)
COINS = [("0.7", "0.3", "0.4", "0.6", "0.1"), ("0.85", "0.15", "0.25", "0.75", "0.35")]
PAYOFFS = [(1, -9), (-5, 1)]
TESTS = Problem(
    discount="0.95",
    actions=[Action(a, b - a) for a, b in PAYOFFS],
    experiments=[Experiment.from_probabilities(coin[:2], coin[2:4], cost=coin[4]) for coin in COINS],
)


def named(result):
    assert result.verdict == "fail"
    return [found.id for found in result.diagnosis]


@pytest.fixture
def wald(save):
    def checked(slip=None, problem=WAITING, laws=None, **options):
        solver = with_slips(wald_friedman, *WALD_SLIPS.get(slip, ()))
        losses = solver(*(laws or (stats.expon(0, 1), stats.expon(0, 3))), (25, 10), 0.5, MESH, enough=1e-5)
        path = save(zip(MESH.round(2), losses, strict=True), "belief,loss")
        return check(problem, path, **{"k": 1, "rtol": "3e-3"} | options)

    return checked


def test_the_right_solver_passes(wald):
    assert wald().verdict == "pass"


@pytest.mark.parametrize("slip", [slip for slip in WALD_SLIPS if "(" not in slip])
def test_a_spoiled_solver_is_named(wald, slip):
    assert named(wald(slip)) == [slip.partition(",")[0]]


@pytest.mark.parametrize(("slip", "mistake"), [(None, "discrete-for-diffusion"), ("swapped-losses", "swapped-losses")])
def test_it_is_named_without_its_k(wald, slip, mistake):
    result = wald(slip, k=None, against="diffusion")
    assert (named(result), "k = 1" in result.diagnosis[0].detail) == ([mistake], True)


def test_a_distribution_that_is_misread_is_named(wald):
    # The means 1 and 1/3 are the means 3 and 1 in other units, so the two mistakes give the same numbers.
    assert named(wald(laws=(stats.expon(0, 1), stats.expon(0, 1 / 3)))) == ["swapped-belief", "rate-for-mean"]
    measure = Experiment.from_distribution("normal", {"mean": 0, "sd": 2}, {"mean": 2, "sd": 2})
    laws = stats.norm(0, math.sqrt(2)), stats.norm(2, math.sqrt(2))
    assert named(wald(problem=replace(WAITING, experiments=[measure]), laws=laws)) == ["sd-for-variance"]


@pytest.mark.parametrize(
    ("slip", "fitted"),
    [("(twice the cost)", [1]), ("(a discount)", [0.97]), ("(outcomes 50/50)", [])],
)
def test_another_slip_is_fitted_or_described(wald, slip, fitted):
    explanation = wald(slip).explanation
    found = [float(re.search(r"(?:cost =|discount of) ([\d.]+)", fit.detail)[1]) for fit in explanation.fits]
    assert (explanation.mistakes, found) == ((), pytest.approx(fitted, abs=2e-3))
    assert "monte-carlo" not in [guess.id for guess in explanation.guesses]


@pytest.mark.parametrize(
    ("slip", "k", "mistake"),
    [
        (("new)).sum(axis=0) - cost", "new)).sum(axis=0) - 4 * cost"), 4, "cost-not-scaled"),
        (("new)).sum(axis=0) - cost", "new)).sum(axis=0) - rho * cost"), 1, "cost-paid-late"),
        (("new)).sum(axis=0) - cost", "new)).sum(axis=0)"), 1, "cost-left-out"),
        (("after, cost))", "after, 0.1))"), 1, "one-cost-for-all"),
        (("in payoffs]", "in [*payoffs, (0, 0)]]"), 1, "free-exit"),
    ],
)
def test_a_slip_about_the_cost_is_named(save, slip, k, mistake):
    experiments = []
    for a, _, b, _, cost in np.array(COINS, float):
        a, b = ((a + b) / 2 + side * (a - b) / 2 / math.sqrt(k) for side in (1, -1))
        experiments.append(([a, 1 - a], [b, 1 - b], cost / k))
    values = with_slips(value_iteration, slip)(PAYOFFS, experiments, k / (k + 1 / 19), FINE)
    rows = list(zip(FINE.round(3), values, strict=True))[::20]
    assert named(check(TESTS, save(rows), k=k, atol="1e-4")) == [mistake]
