from dataclasses import replace

import pytest
import sympy as sp

from symbolic.claim import Claim, Erratum, Kind, Status
from symbolic.finding import settle
from symbolic.ledger import CLAIMS
from symbolic.notation import alpha0, belief
from symbolic.proof import Formula
from symbolic.substitution import substitute


def expand_square(proof):
    proof.find("Expand.", "y", (1 - belief) ** 2, sp.expand)


def wrong_step(proof):
    proof.find("Expand wrongly.", "y", (1 - belief) ** 2, 1 - belief**2)


def claim(right, derivation=expand_square, **more):
    formulas = (Formula("y", right),)
    more = {"conditions": lambda: [Formula("y", 1 - 2 * belief + belief**2)], **more}
    return Claim(id="square", paper="", title="", statement="", formulas=formulas, derivation=derivation, **more)


def erratum(point):
    return Erratum(correction="square", kind=Kind.SLIP, summary="", why="", effect="", point=point)


def test_a_true_formula_is_proved_and_its_range_is_listed():
    finding = settle(claim((belief - 1) ** 2))
    assert (finding.status, finding.assumptions) == (Status.PROVED, ("0 < δ < 1",))


def test_a_formula_that_meets_a_wrong_step_is_unknown():
    finding = settle(claim(1 - belief**2, wrong_step))
    assert finding.status is Status.UNKNOWN
    assert "step was not certified" in finding.reason


def test_a_last_step_cannot_assert_the_conclusion():
    def assertion(proof):
        proof.let("Clearly", "y", 7 + belief)

    assert "condition was not certified" in settle(claim(7 + belief, assertion)).reason
    assert "No condition tests" in settle(claim(7 + belief, assertion, conditions=tuple)).reason


def test_a_step_in_words_marks_the_claim():
    def in_words(proof):
        expand_square(proof)
        proof.argue("So it goes on for ever.")

    assert settle(claim((1 - belief) ** 2)).standing == "proved"
    assert settle(claim((1 - belief) ** 2, in_words)).standing == "proved, in part argued"


@pytest.mark.parametrize("name", ["threshold-equation", "symmetric-thresholds", "jump-variance", "smooth-family"])
def test_a_lost_assumption_is_noticed(name):
    assert "is defined" in settle(replace(CLAIMS[name], uses=(), nonzero=())).reason


def test_the_point_at_which_the_threshold_equation_is_undefined_is_excluded():
    equation = CLAIMS["threshold-equation"]
    point = {"γ": 2, "bᵢ": -4, "bⱼ": -1, "t": 2}
    assert [substitute(each, point) for each in equation.nonzero] == [0]
    assert any("bⱼ > 0" in each for each in equation.assumptions)


def test_a_false_formula_is_refuted_only_by_a_counterexample():
    assert settle(claim(1 - belief**2)).status is Status.UNKNOWN
    found = settle(claim(1 - belief**2, erratum=erratum({belief: sp.S.Half}))).counterexample
    assert (found.stated.right, found.derived.right) == (sp.Rational(3, 4), sp.Rational(1, 4))


@pytest.mark.parametrize("value", [2, -1, sp.Float(0.25), sp.S.Half])
def test_a_point_that_is_outside_the_range_or_inexact_or_harmless_refutes_nothing(value):
    assert settle(claim(belief**2, erratum=erratum({belief: value}))).status is Status.UNKNOWN


def test_a_counterexample_must_meet_the_hypotheses():
    printed = replace(CLAIMS["jump-variance-as-printed"], uses=())
    lopsided = replace(printed.erratum, point={**printed.erratum.point, alpha0: (1, 1)})
    assert settle(printed).status is Status.REFUTED
    assert settle(replace(printed, erratum=lopsided)).status is Status.UNKNOWN


def test_a_true_formula_is_not_refuted_by_its_record():
    assert settle(claim((1 - belief) ** 2, erratum=erratum({belief: sp.S.Half}))).status is Status.PROVED


def test_a_claim_that_leans_on_a_theorem_is_never_proved():
    leaning = claim((1 - belief) ** 2, leans_on="a theorem")
    assert settle(leaning).status is Status.UNKNOWN
    assert settle(leaning, evidence="Ten cases agreed.").status is Status.EVIDENCE


def test_a_proof_cannot_rest_on_evidence_or_on_nothing():
    evidence = settle(claim((1 - belief) ** 2, leans_on="a theorem"), evidence="Ten cases agreed.")
    user = claim((1 - belief) ** 2, uses=("square",))
    assert settle(user, [evidence]).status is Status.UNKNOWN
    assert settle(user).status is Status.UNKNOWN
    assert settle(user, [settle(claim((1 - belief) ** 2))]).status is Status.PROVED


def test_a_claim_without_a_formula_is_unknown():
    assert settle(replace(claim(0), formulas=())).status is Status.UNKNOWN


def test_claims_and_formulas_are_typeset_in_a_notebook():
    finding = settle(CLAIMS["exponent"])
    assert r"$$\begin{gathered} \gamma = \frac{1}{2} \left(1 + \sqrt{" in finding._repr_markdown_()
    assert "**proved**" in finding._repr_markdown_()
    assert Formula("C⁰", 1 - belief, "≥")._repr_latex_() == r"$\displaystyle C^{0} \ge 1 - \delta$"
