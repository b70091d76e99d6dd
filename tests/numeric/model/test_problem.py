import math
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given

from numeric.errors import InputError
from numeric.model.actions import Action, envelope
from numeric.model.experiments import Experiment
from numeric.model.logit import Logit
from numeric.model.problem import Problem
from numeric.model.volatility import volatility
from tests.problems import beliefs, ends, from_ends, ratios
from verify.files.problems import load_example


@given(ends, beliefs)
def test_the_envelope_picks_the_first_best_action(ends, belief):
    payoffs = [a * (1 - belief) + b * belief for a, b in ends]
    assert envelope(from_ends(ends).actions).action_at(belief).name == str(payoffs.index(max(payoffs)) + 1)


def test_probabilities_shrink_to_their_midpoint():
    experiment = Experiment.from_probabilities(["0.2", "0.8", 0], [0, 1, 0])
    assert experiment.probabilities() == ((Fraction(1, 5), Fraction(4, 5), 0), (0, 1, 0))
    assert float(experiment.probabilities(2)[0][0]) == pytest.approx(0.1 + 0.1 / math.sqrt(2), rel=1e-15)
    assert experiment.information == Fraction(4, 9)


def test_volatilities_of_example_2():
    # With kernel (p, 1−p) and α1 = (p−1, p), σ² is Λ·p(1−p).
    found = volatility(load_example("example2"))
    assert dict(found.table) == {str(n): 8 * Fraction(n * (10 - n), 100) for n in range(2, 8)}
    assert found.best == ("5",)


@given(ratios)
def test_the_symmetric_family_has_the_right_limit(ratio):
    for sigma2 in (0, 3):
        assert volatility(from_ends([(1, 0)], ratio, sigma2).as_family()).sigma2 == sigma2


def inspection(dear_cost, **keys):
    cheap = Experiment.from_probabilities(["2/3", "1/3"], ["1/3", "2/3"], "cheap")
    dear = Experiment.from_distribution("normal", {"mean": 0, "sd": 1}, {"mean": 2, "sd": 1}, "dear", cost=dear_cost)
    actions = [Action.from_losses([0, 1]), Action.from_losses([1, 0])]
    return Problem(cost=1, actions=actions, experiments=[cheap, dear], **keys)


@pytest.mark.parametrize(
    ("dear_cost", "best", "sigma2", "kappa"),
    [(8, ("dear",), 36, 72), (9, ("cheap", "dear"), 4, 9), (10, ("cheap",), 4, 9)],
)
def test_with_no_discount_the_limit_buys_the_most_volatility_for_its_money(dear_cost, best, sigma2, kappa):
    problem = inspection(dear_cost, rate=9)
    found = volatility(problem)
    assert (found.best, found.sigma2, problem.cost_rate) == (best, sigma2, kappa)
    family = problem.with_sigma2(5).as_family()
    assert (volatility(family).sigma2, family.cost_rate, family.in_losses) == (5, kappa, True)


def test_unequal_costs_with_a_discount_have_no_limit():
    with pytest.raises(InputError, match="iterate"):
        volatility(inspection(2, discount=0.9))


def test_never_stopping_pays_the_least_cost_for_ever():
    problem = inspection(2, discount=0.9)
    assert float(problem.never_value(1)) == pytest.approx(-sum(0.9**n for n in range(999)))
    assert float(problem.never_value(3)) == pytest.approx(-sum((27 / 28) ** n / 3 for n in range(9999)))
    assert (problem.never_value(), inspection(2).never_value()) == (-9, None)


@pytest.mark.parametrize(
    ("floats", "meant"),
    [
        ([0.7, 1 - 0.7], ["0.7", "0.3"]),
        ([1 / 3] * 3, ["1/3"] * 3),
        (np.array([1, 2, 4], np.float32) / 7, ["1/7", "2/7", "4/7"]),
        ([1e-20, 1 - 1e-20], [Fraction(1, 10**20 + 1), Fraction(10**20, 10**20 + 1)]),
    ],
)
def test_floats_that_sum_to_one_up_to_rounding(floats, meant):
    assert Experiment.from_probabilities(floats, floats).kernel == tuple(map(Fraction, meant))


def test_a_tilt_in_floats_is_centred():
    assert [sum(q) for q in Experiment([0.3, 0.7], [0, 0], [-0.5, 0.5 * 3 / 7]).probabilities()] == [1, 1]


@pytest.mark.parametrize("chances", [[0.7, 0.3000001], ["0.7", "0.30000000000000004"]])
def test_more_than_rounding_is_refused(chances):
    with pytest.raises(InputError, match="sum to"):
        Experiment.from_probabilities(chances, [1, 0])


def test_a_problems_repr_is_short_however_large_it_is():
    name, long = "\U000e0001" * 999, Fraction(10**999 + 1, 3**2000)
    keys = {"name": name, "r": long, "rate": long, "cost": long, "prior": 1 / long / 10**99, "hypotheses": [name, "b"]}
    actions = [Action(long, n, f"{name}{n}") for n in range(50)]
    wide = [Experiment.from_probabilities([Fraction(1, 99)] * 99, [Fraction(1, 99)] * 99)] * 30
    for source in ({"experiments": wide}, {"mnl": Logit(mu=long, u0=[long] * 99, u1=[0] * 99)}):
        assert len(repr(Problem(actions=actions, **keys, **source))) < 2000
    assert "losses=[0, 1]" in repr(inspection(2))
