from dataclasses import replace
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest

from numeric import DiscreteSolution, Experiment, InputError, Logit, iterate
from numeric.policies import replay
from tests.numeric.limit.families import EXAMPLE2, FAMILIES
from verify import load_problem

LIMIT = Decimal("1.9596045952")  # of Example 2 at ½


@pytest.mark.parametrize(
    ("k", "tol", "method"),
    [
        (1, None, "policy-iteration"),
        (100, "1e-3", "policy-iteration"),
        (1000, "1e-5", "policy-iteration"),
        (10**6, None, "closed-form"),
        ("1e12", "1e-11", "closed-form"),
        ("1e100", "1e-90", "closed-form"),
    ],
)
def test_the_closed_form_is_taken_where_the_grid_would_be_slow(k, tol, method):
    solution = iterate(EXAMPLE2, k=k, at=["0.5"], tol=tol)
    assert isinstance(solution, DiscreteSolution)
    assert (solution.method, solution.undecided) == (method, None)
    assert solution.gap <= solution.tol
    assert abs(Decimal(solution.points[0].lower) - LIMIT) < max(Decimal("0.1") / solution.k, Decimal("1e-10"))


def test_a_tolerance_below_float64_is_met_in_decimals():
    (point,) = iterate(EXAMPLE2, k="1e40", at=["0.5"], tol="1e-40").points
    low, high = map(Fraction, point.decimals)
    assert point.lower <= low < high <= point.upper
    assert high - low < Fraction(1, 10**40)


def test_the_closed_form_steps_in_when_the_grid_runs_out():
    options = {"k": 100, "at": ["0.5"], "max_nodes": 40}
    assert iterate(EXAMPLE2, method="policy-iteration", tol="4e-4", **options).undecided
    assert iterate(EXAMPLE2, tol="4e-4", **options).undecided is None
    missed = iterate(EXAMPLE2, tol="1e-9", **options)
    assert "nodes" in missed.undecided
    assert missed.gap < 4e-4


def test_a_tolerance_that_neither_can_meet_is_undecided_at_once():
    solution = iterate(EXAMPLE2, k=10**9, at=["0.5"], tol="1e-20")
    assert "no closer" in solution.undecided
    assert solution.gap < 1e-10


@pytest.mark.parametrize("name", ["skewed", "from 0", "to 1", "noisy", "wald", "cost and never"])
def test_both_methods_tell_the_same_story(name):
    closed, grid = (
        iterate(FAMILIES[name], k=400, at=["0.4"], tol="1e-4", method=method)
        for method in ("closed-form", "policy-iteration")
    )
    beliefs = np.linspace(0, 1, 21)
    (lower, upper), (low, high) = closed.bounds(beliefs), grid.bounds(beliefs)
    assert (np.maximum(lower, low) <= np.minimum(upper, high)).all()
    stops = [[each for each in solution.regions if each.action] for solution in (closed, grid)]
    for own, other in zip(*stops, strict=True):
        assert own.action == other.action
        assert (own.start, own.end) == pytest.approx((other.start, other.end), abs=0.01)
    for side in ("under_theta0", "under_theta1"):
        own, other = (getattr(each.outlook("0.4"), side) for each in (closed, grid))
        assert own.experiments == pytest.approx(other.experiments, rel=0.03)
        assert own.actions == pytest.approx(other.actions, abs=0.01)


def test_the_policy_of_the_closed_form_earns_its_bounds_in_a_simulation():
    (played,) = replay(iterate(EXAMPLE2, k=9, at=["0.5"], method="closed-form"), runs=4000)
    assert played.agrees
    assert played.simulation.mean > 1.8  # stopping pays 1.5


def test_dominated_experiments_are_still_named():
    solution = iterate(load_problem("example1"), k=10**9, at=["0.5"])
    assert solution.method == "closed-form"
    assert {each.name for each in solution.dropped} >= {"1", "8", "9"}


def test_display_sets_too_many_to_list_are_solved_in_closed_form():
    wide = replace(EXAMPLE2, experiments=(), mnl=Logit(mu="0.1", u0=[0] * 40, u1=range(40)))
    assert iterate(wide, k=10**10, at=["0.5"]).undecided is None
    with pytest.raises(InputError, match="max_display"):
        iterate(wide, at=["0.5"])


POISSON = replace(EXAMPLE2, experiments=[Experiment.from_distribution("poisson", 1, 2)])


@pytest.mark.parametrize(
    ("problem", "options", "message"),
    [
        (EXAMPLE2, {"k": "1e101"}, "^k: .* 1e100"),
        (EXAMPLE2, {"k": "1e13", "method": "policy-iteration"}, "^k: .* goes further"),
        (EXAMPLE2, {"k": "1e13", "horizon": 5}, "^k: .* horizon"),
        (EXAMPLE2, {"method": "closed-form", "horizon": 5}, "^method: .* horizon"),
        (EXAMPLE2, {"method": "guess"}, "^method: must be auto"),
        (EXAMPLE2, {"k": "1e40", "max_seconds": -1}, "^max_seconds"),
        (POISSON, {"method": "closed-form"}, "^method: .* poisson"),
        (EXAMPLE2.with_sigma2(2), {}, "^sigma2"),
    ],
)
def test_bad_arguments_are_named(problem, options, message):
    with pytest.raises(InputError, match=message):
        iterate(problem, **options)
