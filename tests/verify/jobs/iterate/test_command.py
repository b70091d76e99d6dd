from decimal import Decimal
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from verify.jobs.iterate.view.regions import threshold_text
from verify.report.bounds import bounds_json, bounds_text

ODD_NAMES = """
r = 1
rate = 9
actions = [{ name = "$x_1$ <script>", intercept = 1, slope = -1 }, { name = "a\\nb", intercept = 0, slope = 1 }]
experiments = [{ name = "_[bold]$\\\\frac$", q0 = [0.7, 0.3], q1 = [0.3, 0.7] }]
"""


def test_iterate_as_json(run):
    done = run("iterate", "example1", "--at", "0.5", "--at", "1/3", "--tol", "1e-9", "--runs", 1000, "--json")
    data = done.json
    assert (done.status, data["format"], data["k"]) == (0, 1, 1)
    half, third = data["points"]
    assert Decimal(half["lower"]) <= Decimal("2.01196396522")
    assert Decimal("2.01196396515") <= Decimal(half["upper"]) <= Decimal(half["lower"]) + Decimal("1e-9")
    assert float(third["belief"]) == 1 / 3
    assert half["simulation"]["agrees"] is True
    assert sum(map(float, half["outlook"]["under_theta1"]["actions"].values())) == pytest.approx(1)
    assert data["regions"][0] == {"from": "0.0", "to": data["regions"][1]["from"], "action": "a1"}
    assert "experiment" in data["regions"][1]
    assert [each["experiment"] for each in data["dominated"]] == ["1", "8", "9"]


def test_iterate_with_a_horizon(run):
    # Experiment 3 at ½ gives 3·0.15 on outcome 0, and 4·0.805 − 5·0.35 on outcome 1; experiment 5 does best.
    best = max(max(3 * a, 4 * b - a, 5 * a - 20 * b) + 4 * (1 - b) - (1 - a) for a, b in [(0.5, 0.25), (0.4, 0.16)]) / 2
    (point,) = run("iterate", "example1", "--at", "0.5", "--horizon", 1, "--json").json["points"]
    assert float(point["lower"]) == pytest.approx(16 / 17 * best, abs=1e-6)


def test_iterate_prints_its_bounds_when_undecided(run):
    done = run("iterate", "example1", "--at", "0.5", "--tol", "1e-17")
    assert done.status == 3
    assert "2.011963965" in done.out
    assert "UNDECIDED" in done.out


def test_another_policy_gets_an_estimate(run):
    done = run("iterate", "example1", "--at", "0.5", "--policy", "fixed", "--experiment", 4, "--runs", 0, "--json")
    assert float(done.json["points"][0]["estimate"]) < 2.0119


@pytest.mark.parametrize(
    ("arguments", "named"),
    [
        (["iterate", "figure3"], "sigma2"),
        (["iterate", "example1", "--k", "1.5"], "k"),
        (["iterate", "example1", "--at", "7"], "--at"),
        (["iterate", "example1", "--stopping", "best"], "--stopping"),
        (["iterate", "example1", "--policy", "asymptotic", "--method", "value-iteration"], "--method"),
        (["iterate", "example1", "--policy", "optimum"], "policy"),
        (["iterate", "example1", "--runs", "1000"], "--runs"),
        (["converge", "example1", "--sigma2", "much"], "sigma2"),
        (["converge", "example1", "--k", "-1"], "k"),
    ],
)
def test_bad_input(run, arguments, named):
    done = run(*arguments)
    assert (done.status, done.out) == (2, "")
    assert named in done.err


def test_converge_as_json(run):
    done = run("converge", "figure3", "--json")
    (point,) = done.json["points"]
    assert (done.status, done.json["verdict"], done.json["symmetric_family"]) == (0, "pass", True)
    assert point["limit"].startswith("1.959604595217697")
    assert [step["k"] for step in point["steps"]] == [1, 10, 100, 1_000, 10_000]
    assert float(point["steps"][-1]["upper"]) == pytest.approx(1.959605, abs=1e-5)
    assert float(point["order"]) == pytest.approx(1, abs=0.3)


@pytest.mark.parametrize(
    ("flags", "status", "word"),
    [([], 0, "symmetric"), (["--sigma2", "4.4"], 1, "FAIL"), (["--k", 100], 0, "proved"), (["--at", 0], 0, "only")],
)
def test_converge_in_words(run, flags, status, word):
    done = run("converge", "figure3", *flags)
    assert done.status == status
    assert word in done.out
    assert max(map(len, done.out.splitlines())) <= 100


@pytest.mark.parametrize(
    ("command", "suffix", "start"), [("iterate", "png", b"\x89PNG"), ("converge", "svg", b"<?xml")]
)
def test_odd_names_stay_text_in_pictures(run, tmp_path, command, suffix, start):
    (tmp_path / "odd.toml").write_text(ODD_NAMES)
    done = run(command, tmp_path / "odd.toml", "--plot", tmp_path / f"plot.{suffix}")
    assert done.status == 0
    assert "_[bold]$\\frac$" in done.out
    picture = (tmp_path / f"plot.{suffix}").read_bytes()
    assert picture.startswith(start)
    assert b"<script>" not in picture


@given(st.floats(0, 1e150), st.floats(0, 1e3))
def test_printed_bounds_still_hold(lower, width):
    upper = lower + width
    for low, high in (bounds_text(lower, upper), bounds_json(lower, upper).values()):
        assert Fraction(low) <= lower <= upper <= Fraction(high)


def test_thresholds_keep_their_distance_from_the_ends():
    assert list(map(threshold_text, [0, 1.234e-9, 0.5, 1 - 1.234e-9, 1])) == [
        "0",
        "1.23e-09",
        "0.5000",
        "0.99999999877",
        "1",
    ]
