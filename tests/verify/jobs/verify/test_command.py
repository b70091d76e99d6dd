from dataclasses import replace
from decimal import Decimal

import pytest

from numeric.diffusion.proof import precision
from tests.reference import DIFFUSION
from verify.jobs.solve import work as solved
from verify.jobs.verify.work import verification

ACTIONS = "actions = [{ intercept = 4, slope = -5 }, { intercept = 0, slope = 3 }]\n"
FAMILY = f"r = 0.5\nrate = 8\n{ACTIONS}"
QUICK = ("--k", 1)


def test_the_main_job(run):
    done = run("verify", "--json")
    result = done.json
    assert (done.status, result["verdict"], result["converge"]["verdict"]) == (0, "pass", "pass")
    assert result["converge"]["basis"] == "proof"
    for point in result["converge"]["points"]:
        assert (point["from_k"], point["root_k_term"]) == ("1e64", "0")
        assert 0 < Decimal(point["within"]) <= Decimal(point["limit"]) / 10**30
        assert [step["k"] for step in point["steps"] if step["grid"] and step["closed_form"]] == [1, 10, 100]
    assert {claim["status"] for claim in result["derive"]["claims"]} == {"proved"}
    assert result["solve"]["intervals"][1]["lower"][:30] == DIFFUSION["example2"]["intervals"][1]["lower"][:30]
    assert [step["k"] for step in result["converge"]["points"][0]["steps"]] == [1, 10, 100, 1000, 10000]


@pytest.mark.parametrize(
    "text",
    [
        f"r = 1\nsigma2 = 3\n{ACTIONS}",
        f"r = 1\nsigma2 = 0\n{ACTIONS}",
        FAMILY + "experiments = [{ q0 = [0.2, 0.8], q1 = [0.4, 0.6] }]",
        FAMILY + "experiments = [{ kernel = [0.5, 0.5], alpha0 = [0, 0], alpha1 = [-0.4, 0.4] }]",
        FAMILY + "mnl = { mu = 1, u0 = [0.9, 0.2], u1 = [0.1, 0.8] }",
        FAMILY + 'mnl = { mu = 2, u0 = [0.5], u1 = [0.1], regime = "indistinguishable" }',
        "r = 0.5\nrate = 8\nmnl = { v0 = [1, 2], v1 = [2, 1] }\nsales = { rate = 1, prices = [9, 8], max_launch = 1 }",
    ],
    ids=["sigma2", "no-information", "probabilities", "kernel", "noisy", "indistinguishable", "sales"],
)
def test_a_problem_of_each_form_passes_on_one_screen(run, tmp_path, text):
    (tmp_path / "my.toml").write_text(text)
    done = run("verify", tmp_path / "my.toml", *QUICK)
    lines = done.out.splitlines()
    assert (done.status, "PASS" in done.out) == (0, True)
    assert len(lines) <= 30
    assert max(map(len, lines)) <= 100


def test_a_solver_that_is_wrong_fails(run, monkeypatch):
    right = solved.solve

    def wrong(problem, **options):
        return replace(right(problem.with_sigma2("4.0000000001"), **options), problem=problem)

    monkeypatch.setattr(solved, "solve", wrong)
    done = run("verify", "figure3", *QUICK, "--json")
    assert (done.status, done.json["verdict"], done.json["formulas"]["verdict"]) == (1, "fail", "fail")


def test_a_limit_that_is_wrong_fails(run, monkeypatch):
    right = verification.converge
    monkeypatch.setattr(verification, "converge", lambda problem, **options: right(problem, sigma2=5, **options))
    assert run("verify", "figure3", *QUICK).status == 1


def test_evidence_from_one_value_of_k_is_undecided(run):
    done = run("verify", "wald", "--k", 1)
    assert (done.status, "UNDECIDED" in done.out) == (3, True)


def test_unproved_thresholds_are_undecided(run, monkeypatch, tmp_path):
    monkeypatch.setattr(precision, "_SEARCH_BITS", (4,))
    done = run("verify", "figure3", "--json", "--report", tmp_path / "r.html")
    assert (done.status, done.json["solve"]["intervals"], done.json["converge"]["verdict"]) == (3, None, "undecided")


def test_display_sets_too_many_for_the_grid_are_proved_unchecked(run, tmp_path):
    (tmp_path / "wide.toml").write_text(f"{FAMILY}mnl = {{ mu = 0.1, u0 = {[0] * 40}, u1 = {list(range(40))} }}")
    done = run("verify", tmp_path / "wide.toml", "--json")
    assert (done.status, done.json["solve"]["experiments"]) == (0, ["{0,40}"])
    assert "max_display" in done.json["reason"]


@pytest.mark.parametrize("arguments", [["--k", "0"], ["--k", "1e101"], ["--digits", "0"], ["--report", "r.pdf"]])
def test_bad_flags_are_bad_input(run, arguments):
    assert run("verify", "figure3", *arguments).status == 2
