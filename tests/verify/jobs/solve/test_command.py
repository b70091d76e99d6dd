import csv
import json
import subprocess
import sys
from fractions import Fraction

import pytest

from numeric.diffusion.proof import precision
from tests.reference import DIFFUSION
from verify.cli.app import COMMANDS


def test_json_has_the_promised_fields(run):
    done = run("solve", "example2", "--at", "0.5", "--at", "1/4", "--digits", 45, "--json")
    result, expected = done.json, DIFFUSION["example2"]
    assert (done.status, result["format"], result["digits"], result["experiments"]) == (0, 1, 45, ["5"])
    assert result["gamma"] == expected["gamma"]
    assert result["intervals"][1] == expected["intervals"][1] | {"lower_action": "a2", "upper_action": "a3"}
    inside, outside = result["points"]
    assert inside.items() >= (expected["points"][1] | {"decision": "continue", "payoff": "1.5"}).items()
    assert outside.items() >= {"belief": "0.25", "value": "2.75", "decision": "a2", "exit_upper": None}.items()


def test_long_numbers_are_printed_in_one_piece(run):
    gamma = run("solve", "figure3", "--digits", 5000, "--json").json["gamma"]
    assert len(gamma) == 5001
    assert gamma in run("solve", "figure3", "--digits", 5000).out


def test_grid_table(run, tmp_path):
    assert run("solve", "abandon", "--grid", 4, "--out", tmp_path / "v.csv").status == 0
    rows = list(csv.DictReader((tmp_path / "v.csv").read_text().splitlines()))
    assert [row["belief"] for row in rows] == ["0", "0.25", "0.5", "0.75", "1"]
    assert [float(row["value"]) for row in rows] == [0, 1 / 48, 1 / 8, 1 / 2, 1]


def test_pairs(run):
    pairs = run("solve", "figure4", "--pairs", "--digits", 45, "--json").json["pairs"]
    [middle] = [pair for pair in pairs if pair["actions"] == ["a2", "a3"]]
    assert len(pairs) == 6
    assert middle["intervals"][0]["lower"] == DIFFUSION["figure3"]["intervals"][0]["lower"]
    assert "a2 and a3" in run("solve", "figure4", "--pairs").out


def test_undecided_still_prints_what_is_known(run, monkeypatch):
    threshold = run("solve", "figure3", "--digits", 300, "--json").json["intervals"][0]["lower"]
    monkeypatch.setattr(precision, "_EXTRA_BITS", (48,))
    done = run("solve", "figure3", "--at", threshold, "--at", "0.9", "--json")
    assert done.status == 3
    assert [point["value"] for point in done.json["points"]] == [None, "2.7"]
    assert "UNDECIDED" in run("solve", "figure3", "--at", threshold).out


def test_a_threshold_too_near_one_is_given_by_its_distance(run, tmp_path):
    path = tmp_path / "patient.json"
    actions = [{"intercept": 4, "slope": -5}, {"intercept": 1, "slope": -1}]
    path.write_text(json.dumps({"r": "1e-12", "sigma2": 1, "actions": actions}))
    done = run("solve", path, "--json")
    assert done.status == 3
    assert Fraction(done.json["intervals"][0]["upper"]) < 1
    assert f"1 − {done.json['intervals'][0]['upper_complement']}" in run("solve", path).out


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["figure3", "--at", "1.5"], "--at: must lie in [0, 1]"),
        (["figure3", "--at", "1e-999999999"], "--at: the exponent"),
        (["figure3", "--digits", "99999999"], "past the limit"),
        (["figure3", "--grid", "0"], "--grid"),
        (["figure3", "--out", "v.csv"], "needs beliefs"),
        (["figure3", "--plot", "v.gif"], ".png or .svg or .pdf"),
        (["figure3", "--plot", "absent/v.png"], "no folder"),
        (["absent.toml"], "absent.toml: no such file"),
    ],
)
def test_bad_input_gets_one_line_and_status_2(run, arguments, message):
    done = run("solve", *arguments)
    assert (done.status, done.out, done.err.count("\n")) == (2, "", 1)
    assert message in done.err


def test_examples(run, tmp_path):
    assert "negative-kink" in run("example").out
    for flags in ([], ["--json"]):
        (tmp_path / "copy").write_text(run("example", "crowdvote", *flags).out)
        assert run("solve", tmp_path / "copy").out == run("solve", "crowdvote").out
    assert run("example", "../pyproject").status == 2


def test_help_and_version(run):
    assert run("--version").out.startswith("smoothpaste ")
    overview = run("--help").out
    for command in COMMANDS:
        assert command in overview
        assert run(command, "--help").status == 0


def test_solve_loads_no_heavy_library():
    script = (
        "import atexit, sys; from verify.cli.app import main;"
        "atexit.register(lambda: print(sorted({'numpy', 'sympy', 'matplotlib', 'mpmath'} & set(sys.modules))));"
        "main(['solve', 'crowdvote'])"
    )
    printed = subprocess.run([sys.executable, "-c", script], capture_output=True, encoding="utf-8", check=True).stdout
    assert printed.splitlines()[-1] == "['mpmath']"
