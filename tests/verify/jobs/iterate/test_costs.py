"""Problems with a cost, through the command.

The figures were recomputed apart from this project. The beta problem is from QuantEcon's Julia lecture on Wald and
Friedman.
"""

import csv
import json
from fractions import Fraction

import pytest

TIGER = Fraction(4063900, 209789)


def coin(right, **more):
    return {"q0": [str(right), str(1 - right)], "q1": [str(1 - right), str(right)], **more}


def guessing(loss, *experiments, **keys):
    actions = [{"name": "accept", "losses": [0, loss]}, {"name": "reject", "losses": [loss, 0]}]
    return {"prior": 0.5, "actions": actions, "experiments": experiments, **keys}


def doors(later, **keys):
    win, lose = str(10 + later), str(-100 + later)
    actions = [{"payoffs": [win, lose]}, {"payoffs": [lose, win]}]
    return {"prior": 0.5, "cost": 1, "actions": actions, "experiments": [coin(Fraction(17, 20))], **keys}


NORMAL = {"distribution": "normal", "theta0": {"mean": 0, "sd": 1}, "theta1": {"mean": 0.5, "sd": 1}}
BETA = {"distribution": "beta", "theta0": {"a": 1, "b": 1}, "theta1": {"a": 9, "b": 9}}
WALD = guessing(1, NORMAL, cost=0.01, hypotheses=["sound", "faulty"])
INSPECTION = guessing(100, coin(Fraction(2, 3), cost=1, name="cheap"), coin(Fraction(4, 5), cost=3.5, name="dear"))
CHEAP = guessing(100, coin(Fraction(2, 3)), cost=1, hypotheses=["sound", "faulty"])


@pytest.fixture
def on(run, tmp_path):
    def run_on(keys, *flags):
        (tmp_path / "problem.json").write_text(json.dumps(keys))
        return run("iterate", tmp_path / "problem.json", *flags)

    return run_on


def ruin(lead):
    """The loss in CHEAP of going on until one result leads by so many."""
    return 100 / (1 + 2**lead) + 3 * lead * (2**lead - 1) / (2**lead + 1)


def bounds(done):
    (point,) = done.json["points"]
    return Fraction(point["lower"]), Fraction(point["upper"])


@pytest.mark.parametrize(
    ("keys", "value", "printed_to", "tol"),
    [
        (guessing(2, BETA, cost=0.2), Fraction("-0.59953"), 5e-6, 5e-6),
        (WALD, Fraction("-0.24302"), 5e-6, 5e-6),
        (doors(Fraction(19, 20) * TIGER, discount=0.95), TIGER, 0, 1e-9),
        (doors(0), Fraction("5.15991902834"), 5e-12, 1e-10),
        (INSPECTION, Fraction(-275, 17), 0, 1e-9),
    ],
    ids=["wald-friedman", "wald", "tiger", "one round", "inspection"],
)
def test_published_values_and_their_simulation(on, keys, value, printed_to, tol):
    done = on(keys, "--tol", tol, "--runs", 20_000, "--json")
    lower, upper = bounds(done)
    simulation = done.json["points"][0]["simulation"]
    assert done.status == 0
    assert lower - Fraction(printed_to) <= value <= upper + Fraction(printed_to)
    assert upper - lower <= tol
    assert abs(float(simulation["mean"]) - value) < 4 * float(simulation["standard_error"]) < abs(value) / 10
    if keys["experiments"][0] is BETA:
        region = done.json["regions"][1]
        assert [float(region["from"]), float(region["to"])] == pytest.approx([0.220, 0.716], abs=1e-3)


def test_the_text_is_in_the_users_terms(on, tmp_path):
    loss = min(map(ruin, range(9)))
    done = on(CHEAP, "--runs", 1000, "--plot", tmp_path / "a.svg", "--report", tmp_path / "a.html")
    words = " ".join(done.out.split())
    lower, upper = map(float, words.partition("belief lower upper 0.5 ")[2].split()[:2])
    assert lower <= loss <= upper < lower + 1e-5
    for phrase in (
        "Expected loss (bounds",
        "under faulty",
        "take action accept",
        "likelihood ratio of faulty to sound",
    ):
        assert phrase in words
    assert " -" not in words
    # The regions of the actions are too narrow for their names, which go in the legend.
    for phrase in ("expected loss", "stop: accept", "stop: reject"):
        assert phrase in (tmp_path / "a.svg").read_text()
    assert "under faulty" in (tmp_path / "a.html").read_text()


def test_ratios_lead_from_the_prior_to_the_thresholds(on):
    region = on(CHEAP, "--set", "prior=0.8", "--json").json["regions"][1]
    for ratio, end in (("low_ratio", "to"), ("high_ratio", "from")):
        assert 0.8 / (0.8 + 0.2 * float(region[ratio])) == pytest.approx(float(region[end]))
    assert "low_ratio" not in on(INSPECTION, "--json").json["regions"][1]


def test_the_default_tolerance_grows_with_the_payoffs(on):
    assert float(on(CHEAP, "--json").json["tol"]) == 1e-6
    done = on(guessing(10**12, coin(Fraction(2, 3)), cost=10**10), "--json")
    assert (done.status, float(done.json["tol"])) == (0, 10)


def test_unequal_costs_with_a_discount_are_drawn_without_a_diffusion(on, tmp_path):
    assert on(INSPECTION, "--set", "discount=0.99", "--plot", tmp_path / "a.svg").status == 0
    assert "diffusion" not in (tmp_path / "a.svg").read_text()


# The diffusion stops at the log-odds y with y + sinh y = 100/9, which a lead of 4 just fails to reach.
# At a cost of 21 no test is worth it, but the diffusion always continues at a kink, and so buys one.
@pytest.mark.parametrize(
    ("flags", "losses"),
    [([], [ruin(4), 50]), (["--policy", "asymptotic", "--runs", 0, "--tol", "1e-3"], [ruin(5), 21 + 100 / 3])],
)
def test_a_sweep_is_the_command_at_each_setting(on, tmp_path, flags, losses):
    done = on(CHEAP, "--sweep", "cost=1:21:3", "--json", "--out", tmp_path / "a.csv", *flags)
    single = on(CHEAP, "--set", "cost=11", "--json", *flags).json
    assert done.json["sweep"][1] | {"format": 1} == single | {"key": "cost", "setting": "11"}
    first, _, last = list(csv.reader((tmp_path / "a.csv").read_text().splitlines()))[1:]
    assert (first[0], last[0]) == ("1", "21")
    assert [float(first[1]), float(last[1])] == pytest.approx(losses, abs=1e-3)


def test_a_sweep_of_the_prior_has_one_column(on):
    done = on(CHEAP, "--sweep", "prior=0:1:3")
    assert done.out.count("expected loss at the prior") == 1


@pytest.mark.parametrize(
    ("keys", "flags", "message"),
    [
        (CHEAP, ["--out", "a.csv"], "add --sweep"),
        (CHEAP, ["--sweep", "cost=1:-1:5"], "at cost = 0"),
        (CHEAP, ["--sweep", "cots=1:2:5"], "did you mean cost"),
        (CHEAP, ["--write-test", "a.toml", "--horizon", 5], "--horizon"),
        (CHEAP, ["--write-test", "a.toml", "--policy", "asymptotic"], "does not go with --policy"),
        (CHEAP, ["--write-test", "a.toml", "--set", "prior=0.999"], "stops at once"),
    ],
)
def test_bad_input(on, tmp_path, monkeypatch, keys, flags, message):
    monkeypatch.chdir(tmp_path)
    done = on(keys, *flags)
    assert (done.status, done.out) == (2, "")
    assert message in done.err
    assert not list(tmp_path.glob("a.*"))
