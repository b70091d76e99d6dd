import csv
import json
import math
from fractions import Fraction as F

import pytest

import smoothpaste
from numeric.sequential import Bounds
from tests.sequential_tests import coin
from verify.jobs.assess.view import number

THIRDS = coin("1/3", "2/3", ratios=["1/8", 8])
WALD = coin("0.1", "0.3", alpha="0.02", beta="0.03")


@pytest.fixture
def assess(run, tmp_path):
    def on(keys, *flags):
        (tmp_path / "test.json").write_text(json.dumps(keys))
        return run("assess", tmp_path / "test.json", *flags)

    return on


def holds(pair, exact):
    return F(pair["lower"]) <= exact <= F(pair["upper"])


def test_the_json_has_bounds_quantiles_and_walds_approximations(assess):
    done = assess(THIRDS, "--truth", "theta0", "--truth", "0.5", "--quantile", "1/3", "--json")
    first, even = done.json["points"]
    assert (done.status, even["truth"], "verdict" in done.json, "looks" in first) == (0, "0.5", False, False)
    assert holds(first["accept_theta1"], F(1, 9))
    assert holds(even["expected_n"], 9)
    assert first["no_decision"] == {"lower": "0", "upper": "0"}
    # Three in a row have the chance 1/4 exactly, and under θ0 the chance 1/3: a share that is reached counts.
    assert (even["quantiles"]["0.25"], first["quantiles"]["1/3"]) == (3, 3)
    assert float(first["diffusion"]["expected_n"]) == pytest.approx(7)


def test_each_look_has_its_chances(assess):
    looks = assess(THIRDS | {"max_n": 4}, "--json").json["points"][0]["looks"]
    assert [look["n"] for look in looks] == [1, 2, 3, 4]
    assert holds(looks[2]["accept_theta0"], F(8, 27))
    assert holds(looks[2]["accept_theta1"], F(1, 27))
    assert holds(looks[3]["no_decision"], F(2, 3))


@pytest.mark.parametrize(("alpha", "status", "verdict"), [("1/9", 0, "pass"), ("0.11111111111111111111", 1, "fail")])
def test_a_promise_is_judged_exactly_whatever_the_truth_asked_for(assess, alpha, status, verdict):
    done = assess(THIRDS | {"alpha": alpha, "beta": "0.5"}, "--truth", "0.9", "--json")
    assert (done.status, done.json["verdict"]) == (status, verdict)


def test_a_cap_that_forces_a_decision_can_break_the_promise(assess):
    assert assess(WALD | {"max_n": 60}).status == 0
    done = assess(WALD | {"max_n": 60, "at_max": "likelier"})
    assert done.status == 1
    assert "more than beta = 0.03" in " ".join(done.out.split())


def test_a_test_that_may_never_stop_says_so(assess):
    keys = THIRDS | {"ratios": [0, 8]}
    point = assess(keys, "--json").json["points"][0]
    assert (point["expected_n"], point["quantiles"]["0.25"]) == ({"lower": "inf", "upper": "inf"}, None)
    assert "may never stop" in assess(keys).out


def test_digits_out_of_reach_are_undecided(assess, monkeypatch):
    monkeypatch.setitem(smoothpaste.assess.__globals__["operating_point"].__kwdefaults__, "work", 1e8)
    keys = {"distribution": "exponential", "theta0": 1, "theta1": 2, "ratios": ["0.1", 10]}
    done = assess(keys, "--digits", 12, "--truth", "theta0")
    assert (done.status, "UNDECIDED" in done.out) == (3, True)


def test_what_remains_after_observations(assess, tmp_path):
    (tmp_path / "seen.csv").write_text("result\n1\n0\n1\n1\n")
    point = assess(THIRDS, "--observed", tmp_path / "seen.csv", "--truth", "0.5", "--json").json["points"][0]
    # A fair walk, 1 step from one end and 5 from the other.
    assert holds(point["accept_theta1"], F(5, 6))
    assert holds(point["expected_n"], 5)
    (tmp_path / "seen.csv").write_text("1 1 1 0")
    assert "nothing remains" in assess(THIRDS, "--observed", tmp_path / "seen.csv").out


def test_a_sweep_writes_a_row_for_each_setting(assess, tmp_path):
    done = assess(THIRDS, "--sweep", "max_n=3:5:3", "--out", tmp_path / "sweep.csv", "--json")
    assert [each["setting"] for each in done.json["sweep"]] == ["3", "4", "5"]
    assert holds(done.json["sweep"][2]["points"][0]["expected_n"], 3 + 2 * F(2, 3))
    assert len(list(csv.reader((tmp_path / "sweep.csv").read_text("utf-8").splitlines()))) == 4


def test_a_name_stays_text_in_the_report_and_the_picture(assess, tmp_path):
    keys = THIRDS | {"name": "<script>", "hypotheses": ["<b>", "$\\frac$"], "max_n": 9}
    assert assess(keys, "--report", tmp_path / "a.html", "--plot", tmp_path / "a.svg").status == 0
    page = (tmp_path / "a.html").read_text("utf-8")
    assert "&lt;b&gt;" in page
    assert "<b>" not in page + (tmp_path / "a.svg").read_text("utf-8")


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        (["--truth", "1.5"], "truth"),
        (["--truth", "0.1:0.2"], "FROM:TO:N"),
        (["--truth", "0:1:100000"], "1,000"),
        (["--quantile", "95"], "between 0 and 1"),
        (["--digits", "5000"], "1,000"),
        (["--out", "x.csv"], "--sweep"),
    ],
)
def test_bad_flags_are_refused(assess, flags, words):
    done = assess(THIRDS, *flags)
    assert (done.status, words in done.err) == (2, True)


@pytest.mark.parametrize(
    ("lower", "upper", "shown"),
    [
        (F(1, 4), F(1, 4), "0.25"),
        (F("0.1234561"), F("0.1234562"), "0.1235"),
        (F("0.9999991"), F("0.9999992"), "0.9999"),
        (F("0.12"), F("0.13"), "0.12 to 0.13"),
        (F(0), F("0.001"), "at most 0.001"),
        (F(3), math.inf, "at least 3"),
    ],
)
def test_only_proved_digits_are_shown(lower, upper, shown):
    assert number(Bounds(lower, upper), 4) == shown
