"""Each bug is made as a user would make it, by a slip in the source of the example adapter."""

import shlex
import sys
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest

from verify.files.results.answer import as_parsed
from verify.files.test_files import load_test
from verify.jobs.check.work.mistakes.runners import Walk
from verify.jobs.conform.work.conform import conform
from verify.jobs.conform.work.program import Reply
from verify.jobs.conform.work.sequences import explain_sequences, judge_sequence
from verify.jobs.vectors.work.suite import vectors

ADAPTER = Path(__file__).parents[4] / "examples" / "sequence_adapter.py"
CASES = {case["id"]: case for case in vectors(kind="sequence")["cases"]}
SHORTER = [case for name, case in CASES.items() if name not in ("long-2", "long-3", "long-4")]
BOUNDS, LOOK = "beta / (1 - alpha), (1 - beta) / alpha", "        below, above = log_ratio - log_low"
STRICT, FLOATS = [("below <= 0", "below < 0"), ("above >= 0", "above > 0")], ("< 1e-9", "< 0")
SWAPPED = ("alpha, beta = F", "beta, alpha = F")
FROM_ZERO = ('return n, "', 'return n - 1, "')
START, END = "    log_density =", "    return len(observations)"
SORTED = (START, f"    theta0, theta1 = sorted([theta0, theta1], key=lambda t: [*t.values()])\n{START}")


def products(ratio):
    """For a coin, the ratio is found afresh from the counts."""
    counts = "p0, p1, s, f = floats0['p'], floats1['p'], np.float64(total), np.float64(n - total)"
    return LOOK, f"        if n > 260:\n            {counts}\n            log_ratio = np.log({ratio})\n{LOOK}"


def source(*slips):
    text = ADAPTER.read_text(encoding="utf-8")
    for right, wrong in slips:
        assert right in text
        text = text.replace(right, wrong)
    return text


def explained(*slips, cases=SHORTER):
    names = {"np": np, "__name__": "adapter"}
    exec(source(*slips), names)

    def reply(case):
        try:
            with np.errstate(all="ignore"):
                n, decision = names["run"](case["test"], case["observations"])
        except (ArithmeticError, AssertionError) as error:
            return Reply(fault=repr(error))
        return Reply(as_parsed({"n": n, "decision": decision}))

    explanation, unexplained = explain_sequences(cases, {case["id"]: reply(case) for case in cases})
    return [found.id for found in explanation.mistakes], unexplained, explanation


def test_the_adapter_passes_every_case():
    result = conform([sys.executable, "-S", ADAPTER], kind="sequence", timeout=120)
    assert (result.verdict, result.checked, result.fields, result.notes) == ("pass", len(CASES), ("n", "decision"), ())
    assert sum(case["test"]["distribution"] == "bernoulli" for case in CASES.values()) >= 20


def test_only_the_ties_come_near_a_bound():
    for name, case in CASES.items():
        alpha, beta = (Fraction(case["test"][key]) for key in ("alpha", "beta"))
        path = Walk(load_test(case["test"]), case["observations"]).log_ratios[: case["expected"]["n"]]
        nearest = np.abs(path[:, None] - np.log([float(beta / (1 - alpha)), float((1 - beta) / alpha)])).min()
        assert nearest < 1e-14 if "tie" in name else nearest > 1e-5, name


@pytest.mark.parametrize(
    ("slips", "bugs"),
    [
        (STRICT, "strict-bound"),
        ([*STRICT, FLOATS], "strict-bound"),
        (STRICT[:1], "strict-bound"),
        ([FLOATS], "rounded-tie"),
        ([SWAPPED], "swapped-alpha-beta"),
        ([(BOUNDS, "beta, (1 - beta) / alpha")], "simplified-bounds"),
        ([(BOUNDS, "beta, 1 / alpha")], "simplified-bounds"),
        ([("log(low), log(high)", "np.log10(float(low)), np.log10(float(high))"), FLOATS], "mixed-logarithms"),
        ([('for key in ("theta0", "theta1")', 'for key in ("theta1", "theta0")')], "swapped-hypotheses"),
        ([SORTED], "falling-alternative"),
        ([(START, f"    assert [*theta0.values()] < [*theta1.values()]\n{START}")], "falling-alternative"),
        ([FROM_ZERO], "off-by-one"),
        ([('return n, "', 'return n + 1, "'), ("return len(observations)", "return n + 1")], "off-by-one"),
        ([("map(float, observations)", "map(float, observations[:-1])")], "off-by-one"),
        ([(LOOK, f"        if n < len(observations): continue\n{LOOK}")], "last-look-only"),
        ([("2 * sd**2", "2 * sd")], "sd-for-variance"),
        ([products("p1**s * (1 - p1)**f / (p0**s * (1 - p0)**f)")], "overflow"),
        ([products("(p1 / p0)**s * ((1 - p1) / (1 - p0))**f")], "overflow"),
        ([products("(p1 / p0)**int(s) * ((1 - p1) / (1 - p0))**int(f)")], "overflow"),
        ([SWAPPED, FROM_ZERO, SORTED], "swapped-alpha-beta falling-alternative off-by-one"),
        ([*STRICT, FROM_ZERO], "strict-bound off-by-one"),
    ],
)  # fmt: skip
def test_each_bug_is_named_and_no_other(slips, bugs):
    named, unexplained, _ = explained(*slips)
    assert named == bugs.split()
    assert set(unexplained) <= {"normal-7", "normal-8"}  # two deviations, which not every slip's form covers


def test_a_product_that_lasts_for_tens_of_thousands_is_caught():
    cases = [*SHORTER[:9], CASES["long-4"]]
    assert explained(products("(p1 / p0)**s * ((1 - p1) / (1 - p0))**f"), cases=cases)[:2] == (["overflow"], [])


def test_plain_float64_passes_the_ordinary_cases():
    assert explained(FLOATS, cases=[case for case in SHORTER if case["grade"] == "ordinary"])[:2] == ([], [])


@pytest.mark.parametrize(
    ("slip", "symptom"),
    [
        ((BOUNDS, "beta / 2, 2 / alpha"), "too late"),
        ((BOUNDS, "Fraction(1, 19), 19"), "too late"),
        (("x * log(mean) - mean", "x * log(mean)"), "0 of 4 binomial, 5 of 6 poisson"),
        ((END, f"        if n == 500:\n            return n, 'continue'\n{END}"), "1 of 54"),
    ],
)  # fmt: skip
def test_an_unknown_bug_is_described_and_not_named(slip, symptom):
    named, _, explanation = explained(slip)
    assert (named, symptom in " ".join(remark.text for remark in explanation.symptoms)) == ([], True)


@pytest.mark.parametrize(
    ("answer", "verdict"),
    [
        ({"n": 3, "decision": "theta1"}, "pass"),
        ({"n": [3.0], "decision": ["theta1"]}, "pass"),
        ({"n": 4, "decision": "theta1"}, "fail"),
        ({"n": 3.5, "decision": "theta1"}, "fail"),
        ({"n": 3, "decision": "continue"}, "fail"),
        ({"n": 3, "decision": "reject"}, "fail"),
        ({"n": {}, "decision": {}}, "fail"),
        ({"decision": "theta1"}, "fail"),
        ({}, "fail"),
        ({"unsupported": "no"}, "undecided"),
    ],
)
def test_answers(answer, verdict):
    assert judge_sequence(CASES["decimal-tie-4"], as_parsed(answer)).verdict == verdict


def test_the_command_names_the_bug_and_says_how_to_run_a_case_again(run):
    program = [sys.executable, "-S", "-c", source(*STRICT)]
    found = run("conform", "--kind", "sequence", "--id", "tie-*", "--timeout", 120, "--json", "--", *program).json
    assert (found["verdict"], found["failed"], found["diagnosis"]) == ("fail", 8, ["strict-bound"])
    assert found["failures"][0]["reason"] == "theta1 at n = 3, not theta1 at n = 1"
    assert run(*shlex.split(found["failures"][0]["command"])[1:]).status == 1


def test_a_long_case_does_not_hang_on_a_program_that_reads_nothing():
    sleeper = [sys.executable, "-S", "-c", "import time; time.sleep(60)"]
    result = conform(sleeper, kind="sequence", ids=["long-4"], timeout="0.1")
    assert (result.verdict, result.cases[0].reason, result.diagnosis) == ("fail", "no answer within 0.1 s", ())
