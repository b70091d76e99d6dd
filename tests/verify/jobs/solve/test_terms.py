"""`solve` answers in the terms of the file, in text, tables, pictures and notebooks."""

import csv
import re

import numpy as np
import pytest
from matplotlib.figure import Figure

import smoothpaste

# From the published limit of Wald's problem. It is symmetric, so the threshold is also the chance of an error.
ERROR, LOSS = 0.10672207229487596, 0.24041578764221286


def test_the_answer_is_in_the_users_terms(run):
    text = re.sub(" +", " ", run("solve", "wald", "--digits", 6).out)
    for line in (
        "probability of sound",
        f"expected loss {LOSS:.6f}",
        f"under sound chance of action reject {ERROR:.6f}",
        "likelihood ratios of faulty to sound",
        f"at least {(1 - ERROR) / ERROR:.5f} take action reject",
    ):
        assert line in text
    assert float(run("solve", "wald", "--json").json["points"][0]["value"]) == pytest.approx(-LOSS, rel=1e-15)


def test_the_ratios_count_from_the_prior(run):
    [point] = run("solve", "wald", "--set", "prior=0.75", "--json").json["points"]
    assert float(point["high_ratio"]) == pytest.approx(3 * (1 - ERROR) / ERROR)


@pytest.mark.parametrize(
    ("setting", "cause"),
    [("actions.accept.losses=[0,0]", "accept is best under both"), ("q0=[0.15,0.85]", "tells the hypotheses apart")],
)
def test_it_says_why_one_never_continues(run, setting, cause):
    assert cause in run("solve", "tiger" if "q0" in setting else "wald", "--set", setting).out


def test_unequal_costs_with_a_discount_are_sent_to_iterate(run):
    done = run("solve", "inspection", "--set", "discount=0.9")
    assert (done.status, done.out) == (2, "")
    assert "iterate" in done.err


def test_a_sweep(run, tmp_path):
    done = run("solve", "wald", "--sweep", "cost=0.01:0.03:3", "--out", tmp_path / "s.csv", "--json")
    assert [(each["key"], each["setting"]) for each in done.json["sweep"]] == [("cost", f"0.0{n}") for n in (1, 2, 3)]
    rows = list(csv.DictReader((tmp_path / "s.csv").read_text().splitlines()))
    assert float(rows[0]["expected loss at the prior"]) == pytest.approx(LOSS)


def test_the_report_has_the_problem_and_its_picture(run, tmp_path):
    assert run("solve", "wald", "--set", "name=<b>", "--report", tmp_path / "r.html").status == 0
    page = (tmp_path / "r.html").read_text()
    assert all(part in page for part in ("loss under faulty", "<img", "0.24041578764", "&lt;b&gt;"))
    assert "<b>" not in page


@pytest.mark.parametrize("name", ["wald", "figure4", "tiger"])
def test_an_actions_name_marks_where_it_is_taken(name):
    solution = smoothpaste.solve(name)
    axes = solution.plot(Figure().subplots())
    marks = {text.get_text(): getattr(text, "xy", text.get_position())[0] for text in axes.texts}
    points = smoothpaste.solve(name, at=marks.values()).points
    assert list(marks) == [point.decision for point in points]
    assert len(marks) == len(solution.problem.actions)
    assert (axes.lines[0].get_ydata() >= 0).all()


def test_every_result_is_short_and_shows_in_a_notebook():
    solution = smoothpaste.solve("wald", at=np.linspace(0.5, 1, 50), digits=3000)
    pairs = smoothpaste.solve_pairs("figure4", at=np.linspace(0, 1, 50))
    for result, answer in (
        (solution, "0.24041"),
        (solution.points[0], "0.24041"),
        (solution.intervals[0], "0.10672"),
        (smoothpaste.evaluate(solution, np.linspace(0.5, 1, 5000)), "0.24041"),
        (solution.problem, "faulty"),
        (pairs, "0.05363"),
    ):
        assert len(repr(result)) < 2000
        assert answer in repr(result)
        assert answer in result._repr_html_()
