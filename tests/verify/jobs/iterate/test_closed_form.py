"""The command at large k. The limit of Example 2 is the diffusion's value, and k times the gap tends to 0.0306188."""

from fractions import Fraction

import pytest

from numeric import solve
from verify import load_problem


def bounds(point):
    return Fraction(point["lower"]), Fraction(point["upper"])


@pytest.mark.parametrize("power", [12, 40, 100])
def test_a_tolerance_below_float64_is_met_at_large_k(run, power):
    done = run("iterate", "example2", "--k", f"1e{power}", "--at", 0.5, "--tol", f"1e-{power}", "--json")
    lower, upper = bounds(done.json["points"][0])
    limit = Fraction(str(solve(load_problem("example2"), at=["1/2"], digits=110).points[0].value))
    assert (done.status, done.json["k"], done.json["method"]) == (0, 10**power, "closed-form")
    assert float((upper - lower) * 10**power) == pytest.approx(0.0306188, rel=1e-3)
    assert abs(lower - limit) < Fraction(1, 10**power)


def test_the_closed_form_fills_the_fields_of_the_grid(run):
    flags = "iterate", "example2", "--k", "2e3", "--at", 0.5, "--json", "--tol", "1e-3", "--method"
    chosen, grid = (run(*flags, method).json for method in ("auto", "policy-iteration"))
    assert (chosen["method"], grid["method"]) == ("closed-form", "policy-iteration")
    assert chosen.keys() == grid.keys()
    assert chosen["dominated"] == grid["dominated"]
    (closed,), (gridded,) = chosen["points"], grid["points"]
    assert max(bounds(closed)[0], bounds(gridded)[0]) <= min(bounds(closed)[1], bounds(gridded)[1])
    for side in ("under_theta0", "under_theta1"):
        ours, theirs = closed["outlook"][side], gridded["outlook"][side]
        assert float(ours["experiments"]) == pytest.approx(float(theirs["experiments"]), rel=0.03)
        assert float(ours["actions"]["a2"]) == pytest.approx(float(theirs["actions"]["a2"]), abs=0.01)


def test_a_loss_keeps_its_digits_and_its_order(run):
    flags = "iterate", "inspection", "--k", "1e40"
    lower, upper = bounds(run(*flags, "--json").json["points"][0])
    least, most = map(Fraction, " ".join(run(*flags).out.split()).partition("upper 0.5 ")[2].split()[:2])
    assert least <= -upper <= -lower <= most < least + Fraction(1, 10**30)


def test_the_closed_form_says_when_it_is_too_wide(run):
    done = run("iterate", "example2", "--method", "closed-form", "--at", 0.5)
    assert done.status == 3
    assert "UNDECIDED" in done.out


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["example2", "--k", "1e101"], "limit of 1e100"),
        (["example2", "--k", "1e40", "--at", 0.5, "--runs", 100], "runs: at this k"),
        (["example2", "--k", "1e40", "--policy", "asymptotic"], "any policy but the optimal one"),
        (["wald", "--method", "closed-form"], "no bounds in closed form"),
    ],
)
def test_past_the_limits(run, flags, message):
    done = run("iterate", *flags)
    assert (done.status, done.out) == (2, "")
    assert message in done.err
