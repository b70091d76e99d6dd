from dataclasses import replace

import pytest

from symbolic import Formula
from symbolic.ledger import CLAIMS

FIXED = ["exponent", "ode-solution", "pasting-constants", "exit-time", "noisy-preferences"]


def test_the_fixed_claims_as_json(run):
    done = run("derive", *FIXED, "indistinguishable-hypotheses", "--json")
    *proved, refuted = done.json["claims"]
    assert (done.status, done.json["format"], done.json["verdict"]) == (0, 1, "pass")
    assert [claim["id"] for claim in proved] == [*FIXED, "indistinguishable-hypotheses"]
    assert all(claim["status"] == "proved" and claim["assumptions"] and claim["latex"] for claim in proved)
    assert (refuted["paper"], refuted["status"]) == ("Equation (29)", "refuted")
    assert refuted["correction"] == "indistinguishable-hypotheses"
    assert "μ = 2" in refuted["counterexample"]
    assert refuted["kind"] == "formula"
    assert all(part in done.json["source"] for part in ("arXiv 2102.07030", "not seen the journal version"))
    assert [claim["id"] for claim in proved if claim["argued"]] == ["ode-solution"]
    assert all(any(step["checked"] for step in claim["conclusion"]) for claim in proved)


def test_the_output_says_which_steps_are_argued(run):
    shown = " ".join(run("derive", "kernel-consistency").out.split())
    assert "1. (Argued) The limit kernel" in shown
    assert "Steps 1 and 6 are argued in words" in shown
    assert shown.endswith("PASS: 1 proved (1 in part argued), as the ledger records.")


def test_a_named_claim_shows_its_steps(run):
    done = run("derive", "exponent")
    assert "V″ = (1 + z)³·h″(z)  ✓" in done.out
    assert done.out.endswith("PASS: 1 proved, as the ledger records.\n")


@pytest.mark.parametrize(("form", "start"), [("markdown", "## The exponent γ"), ("latex", r"\documentclass")])
def test_a_format_replaces_the_text(run, form, start):
    done = run("derive", "exponent", "--format", form)
    assert (done.status, done.out.count("PASS")) == (0, 1)
    assert done.out.startswith(start)
    assert r"\sqrt{" in done.out


def test_the_report_has_typeset_steps_folded_away(run, tmp_path):
    assert run("derive", "(14)", "--format", "latex", "--report", tmp_path / "page.html").status == 0
    page = (tmp_path / "page.html").read_text(encoding="utf-8")
    assert all(part in page for part in ("<math", "<details", "Refuted"))


def test_an_unknown_status_exits_with_3(run, monkeypatch):
    monkeypatch.setitem(CLAIMS.beside("exponent"), "exponent", replace(CLAIMS["exponent"], formulas=(Formula("γ", 2),)))
    done = run("derive", "exponent")
    assert done.status == 3
    assert "Unknown: γ = 2 was not certified" in done.out


@pytest.mark.parametrize(
    "arguments",
    [["no-such-claim"], [""], ["Lemma 9"], ["x" * 10**5], ["--format", "pdf"], ["--format", "latex", "--json"]],
)
def test_bad_input_exits_with_2(run, arguments):
    done = run("derive", *arguments)
    assert (done.status, done.out) == (2, "")
    assert 0 < len(done.err) < 400
