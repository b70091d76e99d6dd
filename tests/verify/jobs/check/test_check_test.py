"""With chances 1/3 and 2/3 and the ratios 1/8 and 8, the test is a gambler's ruin three steps from each end."""

import json
import math

import numpy as np
import pytest

import smoothpaste
from numeric.errors import InputError
from verify.jobs.check.work.sampling import chance_band

RUIN = {"distribution": "bernoulli", "theta0": "1/3", "theta1": "2/3", "ratios": ["1/8", 8]}
TRUTHS = [0.3, 0.45, 0.6]


def power(p):
    return p**3 / (p**3 + (1 - p) ** 3)


def length(p):
    return 3 * (2 * power(p) - 1) / (2 * p - 1)


def exact(**changes):
    return {"p": TRUTHS, "power": [*map(power, TRUTHS)], "asn": [*map(length, TRUTHS)]} | changes


def simulated(runs, seed, steps=3):
    walks = np.cumsum(np.where(np.random.default_rng(seed).random((3, runs, 150)) < np.c_[TRUTHS][..., None], 1, -1), 2)
    ends = (np.abs(walks) == steps).argmax(axis=2)
    rises = np.take_along_axis(walks, ends[..., None], 2)[..., 0] > 0
    return {"truth": TRUTHS, "oc": 1 - rises.mean(axis=1), "asn": (ends + 1).mean(axis=1), "runs": runs}


def test_an_exact_table():
    assert smoothpaste.check(RUIN, exact(oc=[1 - power(p) for p in TRUTHS], no_decision=[0] * 3)).verdict == "pass"
    assert smoothpaste.check(RUIN, exact(power=[round(power(p), 4) for p in TRUTHS])).verdict == "pass"
    assert smoothpaste.check(RUIN, exact(median=[3, 7, 7])).verdict == "undecided"
    assert smoothpaste.check(RUIN, exact(max_n=50)).verdict == "undecided"
    for field, name in (("power", "accept_theta1"), ("asn", "expected_n")):
        table = exact()
        table[field][1] *= 1.000003
        assert [(f.field, f.belief) for f in smoothpaste.check(RUIN, table).failures] == [(name, "0.45")]


def test_hypotheses_by_name_and_digits_beyond_a_float(save):
    text = "truth,power,asn\ntheta0,1/9,7\ntheta1,{},7\n"
    assert smoothpaste.check(RUIN, save(text.format("8/9")), rtol="1e-30", atol=0).verdict == "pass"
    assert smoothpaste.check(RUIN, save(text.format("0." + "8" * 25)), rtol="1e-30", atol=0).verdict == "fail"


def test_known_mistakes_of_a_table():
    assert [m.id for m in smoothpaste.check(RUIN, exact(power=[1 - power(p) for p in TRUTHS])).diagnosis] == [
        "swapped-decisions"
    ]
    test = {"distribution": "bernoulli", "theta0": 0.1, "theta1": 0.3, "alpha": 0.05, "beta": 0.1}
    asn = (0.95 * math.log(0.1 / 0.95) + 0.05 * math.log(18)) / (0.1 * math.log(3) + 0.9 * math.log(7 / 9))
    result = smoothpaste.check(test, {"truth": 0.1, "oc": "0.950000", "asn": asn})
    assert [mistake.id for mistake in result.diagnosis] == ["wald-approximation"]


def test_a_simulation_is_judged_against_its_runs():
    results = [smoothpaste.check(RUIN, simulated(2000, seed)) for seed in range(4)]
    assert {(result.verdict, result.false_alarm, len(result.digits)) for result in results} == {("pass", 1e-3, 0)}
    assert smoothpaste.check(RUIN, simulated(2000, 0) | {"runs": [2_000_000] * 3}).verdict == "fail"
    assert smoothpaste.check(RUIN, simulated(5, 0)).verdict == "undecided"
    strict = smoothpaste.check(RUIN, simulated(2000, 0, steps=4))
    assert {finding.field for finding in strict.failures} == {"accept_theta0", "expected_n"}


@pytest.mark.parametrize(("chance", "runs"), [(0.5, 100), (0.001, 500), (0.97, 40), (0.0, 30)])
def test_a_right_count_leaves_its_band_no_more_often_than_stated(chance, runs):
    below, above = chance_band(chance, runs, 1e-3)
    outside = [count for count in range(runs + 1) if not -below <= count / runs - chance <= above]
    assert outside
    assert sum(math.comb(runs, count) * chance**count * (1 - chance) ** (runs - count) for count in outside) <= 1e-3


def test_a_mean_that_is_infinite():
    one_sided = RUIN | {"ratios": [0, 8]}
    tables = ({"truth": "theta0", "power": 0.125, "asn": asn} for asn in ("inf", 1000))
    assert [smoothpaste.check(one_sided, table).verdict for table in tables] == ["pass", "fail"]
    assert smoothpaste.check(one_sided, {"truth": "theta0", "asn": 1000, "runs": 500}).verdict == "undecided"


def test_the_command(save, run, tmp_path):
    test = save(json.dumps(RUIN), name="t.json")
    path = save(f'"","theta","power","asn"\n"0.3",0.3,{power(0.3)},{length(0.3)}\n"0.6",0.6,{power(0.6)},9.12345\n')
    finished = run("check", test, path, "--json", "--plot", tmp_path / "p.svg")
    assert (finished.status, finished.json["against"], finished.json["failed"]) == (1, "test", 1)
    assert finished.json["failures"][0]["command"].endswith("--at 0.6")
    assert [run("check", test, path, *flags).status for flags in (["--at", "0.3"], ["--k", "2"])] == [0, 2]


@pytest.mark.parametrize(
    ("table", "message"),
    [
        (exact(p=[0.3, 1.5, 0.6]), "truth"),
        (exact(runs=2.5), "whole number"),
        ({"truth": TRUTHS, "x": TRUTHS}, "oc, power or asn"),
        ({"power": TRUTHS, "asn": TRUTHS}, "--column truth=N"),
        ({"truth": [0.5] * 1001, "asn": [9] * 1001}, "at most 1,000 rows"),
    ],
)
def test_refusals(table, message):
    with pytest.raises(InputError, match=message):
        smoothpaste.check(RUIN, table)
