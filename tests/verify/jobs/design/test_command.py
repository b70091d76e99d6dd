import json
import tomllib
from fractions import Fraction as F

import pytest

from tests import float_sequential as floats
from tests.sequential_tests import coin

WALD = coin("0.1", "0.3", alpha=0.02, beta=0.03)


@pytest.fixture
def design(run, tmp_path):
    def on(keys, *flags):
        (tmp_path / "test.json").write_text(json.dumps(keys))
        return run("design", tmp_path / "test.json", *flags)

    return on


def test_the_file_that_is_written_keeps_the_promise_and_the_looks(design, run, tmp_path):
    keys = WALD | {"batch": 5, "max_n": 120, "at_max": "likelier"}
    done = design(keys, "--out", tmp_path / "short.toml", "--json")
    written = tomllib.loads((tmp_path / "short.toml").read_text("utf-8"))
    assert (done.status, written["batch"], written["max_n"], written["at_max"]) == (0, 5, 120, "likelier")
    ours, walds = ([floats.by_states(each, p, 2) for p in ("0.1", "0.3")] for each in (written, keys))
    assert (ours[0][1] <= 0.02, ours[1][0] <= 0.03) == (True, True)
    assert float(done.json["points"][0]["expected_n"]["lower"]) == pytest.approx(ours[0][3])
    saving = 1 - (ours[0][3] + ours[1][3]) / (walds[0][3] + walds[1][3])
    assert float(done.json["saving"]) == pytest.approx(saving, rel=1e-3)
    assert run("assess", tmp_path / "short.toml").status == 0


def test_a_design_for_one_truth_is_a_table(design, run, tmp_path):
    done = design(WALD, "--truth", "0.19", "--out", tmp_path / "table.json")
    assert (done.status, "shorter than with Wald's bounds" in done.out) == (0, True)
    assert "ratios" not in json.loads((tmp_path / "table.json").read_text("utf-8"))
    again = run("assess", tmp_path / "table.json", "--truth", "0.19", "--json").json
    assert again["verdict"] == "pass"
    assert F(again["points"][0]["expected_n"]["upper"]) < 0.8 * floats.by_states(WALD, "0.19", 2)[3]


def test_it_says_when_no_test_exists_and_writes_nothing(design, tmp_path):
    done = design(WALD | {"max_n": 20, "at_max": "likelier"}, "--out", tmp_path / "none.toml")
    assert (done.status, "no such test exists" in done.out, (tmp_path / "none.toml").exists()) == (1, True, False)


def test_one_truth_only(design):
    done = design(WALD, "--truth", "0.1:0.3:3")
    assert (done.status, "one truth" in done.err) == (2, True)
