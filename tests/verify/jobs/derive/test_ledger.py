from collections import Counter
from dataclasses import replace

import pytest
import sympy as sp

from numeric.errors import InputError, Undecided
from numeric.model.logit import Logit
from numeric.model.problem import Problem
from symbolic import Formula, Status
from symbolic.ledger import CLAIMS
from symbolic.notation import belief, gamma, r, sigma
from symbolic.notes import NOTES
from verify.files.problems import load_example
from verify.jobs.derive.work import tally
from verify.jobs.derive.work.evidence.trial import Trial
from verify.jobs.derive.work.evidence.trials import TRIALS
from verify.jobs.derive.work.ledger import claims_for, derive, errata_for
from verify.jobs.derive.work.search import claims_named
from verify.verdict import Verdict

NUMBERED = {"Lemma": 4, "Proposition": 10, "Theorem": 2, "Corollary": 3, "Example": 5, "Remark": 3}


def ids(findings):
    return [finding.id for finding in findings]


def test_every_claim_comes_out_as_recorded(ledger):
    assert {finding.id: finding.status for finding in ledger.claims} == {c.id: c.recorded for c in CLAIMS.values()}
    assert ledger.verdict is Verdict.PASS
    assert all(bool(finding.evidence) == bool(finding.claim.leans_on) for finding in ledger.claims)


def test_the_ledger_is_in_order():
    for claim in CLAIMS.values():
        assert not claim.erratum or CLAIMS.beside(claim.id)[claim.erratum.correction].recorded is Status.PROVED
    assert len(set(CLAIMS)) == len(CLAIMS)
    assert set(TRIALS) == {claim.id for claim in CLAIMS.values() if claim.leans_on}
    assert {note.claim for note in NOTES} <= set(CLAIMS)


def test_the_count_keeps_the_paper_apart_and_takes_each_mistake_once(ledger):
    counts = tally.counts(ledger.claims)
    assert sum(sum(row.values()) for row in counts.values()) == len(CLAIMS)
    assert [row["refuted"] for row in counts.values()] == [16, 0, 0]
    kinds = Counter(erratum.kind for _, erratum in tally.mistakes(ledger.claims))
    assert kinds == {"statement": 3, "formula": 2, "slip": 7, "remark": 3}
    assert {CLAIMS[claim.erratum.correction].origin for claim in CLAIMS.values() if claim.erratum} >= {"correction"}
    assert ledger["threshold-equation"].claim.origin == "addition"


def test_a_statement_that_goes_beyond_its_formulas_is_marked(ledger):
    prose = "interval-sets density-growth two-actions linear-utilities single-product binary-dominance"
    assert all(ledger[name].argued for name in [*prose.split(), "kernel-consistency", "threshold-uniqueness"])


def test_progress_names_each_claim():
    steps = []
    derive("pasting-constants", progress=steps.append)
    assert steps == ["Claim 1 of 3: exponent", "Claim 2 of 3: ode-solution", "Claim 3 of 3: pasting-constants"]


@pytest.mark.parametrize(
    ("words", "claim"),
    [
        ("smooth pasting", "pasting-constants"),
        ("Smooth-Pasting", "threshold-equation"),
        ("the general solution", "ode-solution"),
        ("gamma", "exponent"),
        ("γ", "exponent"),
        ("C0", "pasting-constants"),
        ("ito", "stopping-operator"),
        ("Bayes' rule", "belief-update"),
        ("expected time", "exit-time"),
        ("interval set", "interval-sets"),
        ("Prop. 9", "two-point-design"),
        ("eq 14", "stopping-operator"),
    ],
)
def test_a_claim_is_found_by_its_subject(words, claim):
    assert claim in claims_named(words)
    assert len(claims_named(words)) <= 12


def test_every_numbered_result_can_be_asked_for():
    for kind, last in NUMBERED.items():
        for number in range(1, last + 1):
            assert claims_named(f"{kind} {number}")
        with pytest.raises(InputError):
            derive(f"{kind} {last + 1}")


@pytest.mark.parametrize("name", ["(29)", "equation-29", " Equation (29) ", "indistinguishable-hypotheses-as-printed"])
def test_the_missing_mu_is_found_and_its_correction_comes_with_it(name):
    ledger = derive(name)
    found = ledger["indistinguishable-hypotheses-as-printed"].counterexample
    # With scores 1 and 1, ξ = (0, 1) and μ = 2, the second option's chance is 1/(1 + exp(−2ε)) ≈ (1 + ε)/2.
    assert (found.stated.right, found.derived.right) == (sp.S.Half, 1)
    assert ledger["indistinguishable-hypotheses"].status is Status.PROVED


def test_derived_formulas_can_be_evaluated():
    ledger = derive(["exponent", "ode-solution"])
    assert ledger["exponent"].derived["γ"].subs({r: 3, sigma: 1}) == 3
    assert ledger["ode-solution"].derived["φ₁"].subs({gamma: 2, belief: sp.Rational(2, 3)}) == sp.Rational(4, 3)


@pytest.mark.parametrize(("name", "near"), [("exponnent", "exponent"), ("smoth pastng", "pasting-constants")])
def test_a_misspelt_name_gets_a_suggestion(name, near):
    with pytest.raises(InputError, match=f"did you mean '{near}'"):
        derive(name)


def test_a_wrong_formula_leaves_its_users_unknown(monkeypatch):
    monkeypatch.setitem(CLAIMS.beside("exponent"), "exponent", replace(CLAIMS["exponent"], formulas=(Formula("γ", 2),)))
    ledger = derive("pasting-constants")
    assert (ledger.claims[0].status, ledger.verdict) == (Status.UNKNOWN, Verdict.UNDECIDED)


def test_a_status_against_the_record_fails(monkeypatch):
    mended = replace(CLAIMS["pair-count-as-printed"], formulas=CLAIMS["pair-count"].formulas)
    monkeypatch.setitem(CLAIMS.beside(mended.id), mended.id, mended)
    assert derive("pair-count").verdict is Verdict.FAIL


def test_a_prover_that_certifies_anything_is_caught(monkeypatch):
    wrong = Formula("γ", (1 + sp.sqrt(1 + 4 * r / sigma**2)) / 2)
    derive("exponent")
    monkeypatch.setitem(CLAIMS.beside("exponent"), "exponent", replace(CLAIMS["exponent"], formulas=(wrong,)))
    monkeypatch.setattr("symbolic.proof.holds", lambda *_: True)
    (finding,) = derive("exponent").claims
    assert finding.status is Status.UNKNOWN
    assert "random point" in finding.reason


def give_up():
    raise Undecided("out of time")


@pytest.mark.parametrize("trial", [lambda: Trial(False, "It was off."), give_up])
def test_a_trial_that_does_not_agree_leaves_the_claim_unknown(monkeypatch, trial):
    monkeypatch.setitem(TRIALS, "exit-law", trial)
    assert derive("exit-law").verdict is Verdict.UNDECIDED


def test_a_problem_rests_on_algebra_alone_and_only_on_what_it_needs():
    plain, votes = claims_for(load_example("figure3")), claims_for(load_example("crowdvote"))
    assert set(votes) - set(plain) == {
        "volatility",
        "noisy-preferences",
        "exponent-limit",
        "upper-bound",
        "lower-bound",
    }
    assert {"undiscounted-root", "fisher-normal"} <= set(wald := claims_for(load_example("wald")))
    assert not {"exponent", "undiscounted-bounds"} & set(wald)
    assert "running-cost" in claims_for(load_example("tiger"))
    assert set(claims_for(load_example("abandon"))) - set(plain) == {"one-sided-regions"}
    assert {finding.status for finding in derive(votes).claims} == {Status.PROVED}


@pytest.mark.parametrize(
    ("name", "further"),
    [
        ("figure3", []),
        ("wald", []),
        ("abandon", ["two-actions"]),
        ("negative-kink", ["payoff-sign"]),
        ("figure4", ["payoff-sign"]),
        ("crowdvote", ["payoff-sign", "seller-discount", "interval-sets"]),
    ],
)
def test_the_errata_that_bear_on_a_problem(name, further):
    assert ids(errata_for(load_example(name))) == [f"{each}-as-printed" for each in ("stopping-operator", *further)]


def test_the_missing_mu_bears_on_indistinguishable_hypotheses():
    mnl = Logit(mu=2, u0=[0], u1=[1], regime="indistinguishable")
    problem = Problem(r=1, rate=1, actions=load_example("figure3").actions, mnl=mnl)
    assert "indistinguishable-hypotheses-as-printed" in ids(errata_for(problem))
