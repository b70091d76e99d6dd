import shlex
import shutil
import sys
from pathlib import Path
from xml.etree import ElementTree

import pytest

from numeric.errors import InputError
from verify.jobs.conform.work import conform as runner
from verify.jobs.conform.work.answers import judge_answer
from verify.jobs.conform.work.conform import conform
from verify.jobs.vectors.work.suite import vectors

EXAMPLES = Path(__file__).parents[4] / "examples"
CASES = {case["id"]: case for case in vectors()["cases"]}
PAIR, COIN = CASES["two-actions-1"], CASES["coin-1"]
SAMPLE = ["two-actions-[27]", "merging-[23]", "one-sided-[16]", "experiments-[25]", "noisy-logit-[23]", "coin-2"]


def python(source):
    return [sys.executable, "-S", "-c", source]


def answering(body):
    answer = f"json.dumps({{'id': case['id'], **{body}}})"
    return python(f"import json, sys\nfor line in sys.stdin:\n case = json.loads(line)\n print({answer})")


def test_the_python_adapter_passes_every_ordinary_case():
    result = conform([sys.executable, EXAMPLES / "adapter.py"], grade="ordinary", timeout=120)
    assert [case.reason for case in result.cases if case.reason] == []
    assert (result.verdict, result.checked) == ("pass", sum(case["grade"] == "ordinary" for case in CASES.values()))
    assert set(result.fields) == {"value", "threshold", "exit_upper", "expected_time", "sigma2", "gamma"}


@pytest.mark.skipif(shutil.which("node") is None, reason="needs Node.js")
def test_the_javascript_adapter():
    ids = ["*-3", "no-waiting-*"]
    result = conform(["node", EXAMPLES / "adapter.js"], grade="ordinary", ids=ids, timeout=120, allow_unsupported=True)
    assert (result.verdict, result.checked, result.skipped, result.fields) == ("pass", 16, 2, ("value", "sigma2"))


@pytest.mark.parametrize(
    "slips",
    [
        ["sigma-for-sigma2"],
        ["swapped-belief"],
        ["rate-counted-twice"],
        ["mu-left-out"],
        ["shifted-payoffs"],
        ["adjacent-pairs-only", "one-sided-missed"],
    ],
    ids="+".join,
)
def test_a_program_s_mistakes_are_named(source_with, slips):
    result = conform(python(source_with(*slips)), ids=SAMPLE, timeout=120)
    assert (result.verdict, [found.id for found in result.diagnosis]) == ("fail", slips)
    assert {case.id for case in result.cases if case.verdict == "fail" and case.kind == "diffusion"} >= {
        case.id for case in result.cases if case.kind == "diffusion" and slips[0] in CASES[case.id]["exposes"]
    }


@pytest.mark.parametrize("adapter", [[sys.executable, "-S", "adapter.py"], ["node", "adapter.js"]], ids=["py", "js"])
def test_the_adapters_pass_the_ordinary_cases_with_a_cost(adapter):
    if shutil.which(adapter[0]) is None:
        pytest.skip("needs Node.js")
    result = conform([*adapter[:-1], EXAMPLES / adapter[-1]], kind="cost", grade="ordinary", timeout=120)
    assert (result.verdict, result.checked, result.skipped) == ("pass", 48, 0)


@pytest.mark.parametrize(
    ("slip", "mistake"),
    [
        (('* float(problem.get("rate", 1))', ""), "cost-not-scaled"),
        (("with_cost(problem, actions, beliefs)\n", "with_cost(problem, [*actions, (0, 0)], beliefs)\n"), "free-exit"),
    ],
)
def test_a_program_s_mistake_with_a_cost_is_named(source_with, slip, mistake):
    result = conform(python(source_with(slip)), kind="cost", ids=["wald-[15]", "cost-experiments-[235]"], timeout=120)
    assert [found.id for found in result.diagnosis] == [mistake]


def test_an_unknown_mistake_is_not_named(source_with):
    result = conform(python(source_with(("1 + 8 * float", "1 + 6 * float"))), ids=SAMPLE, timeout=120)
    assert (result.verdict, result.diagnosis) == ("fail", ())
    # Where the expected times are finite they show that r is at fault, and not σ².
    fits = {(fit.parameter, round(fit.factor, 3)) for fit in result.explanation.fits}
    assert fits == {("r", 0.75), ("sigma2", 1.333)}
    assert repr(result) == "Conformance(verdict='fail', checked=11, failed=10, undecided=0, skipped=0, diagnosis=[])"


def test_failures_that_a_diagnosis_leaves_are_pointed_out(source_with):
    never_waits = ("    if not actions:", "    if True:")
    result = conform(python(source_with(never_waits)), ids=["one-sided-1", "two-actions-1"], timeout=120)
    assert [found.id for found in result.diagnosis] == ["one-sided-missed"]
    assert "two-actions-1, so more may be wrong" in result.notes[-1]


def test_a_slight_failure_that_the_diagnosis_reproduces_is_not_pointed_out(source_with):
    assert "lost-half" not in CASES["two-actions-16"]["exposes"]
    result = conform(python(source_with("lost-half")), ids=["two-actions-1", "two-actions-16"], timeout=120)
    assert (result.failed, [found.id for found in result.diagnosis], result.notes) == (2, ["lost-half"], ())


def values(case, change=float):
    return [{"value": change(point["value"])} for point in case["expected"]["points"]]


@pytest.mark.parametrize("case", [PAIR, COIN], ids=["diffusion", "discrete"])
def test_answers(case):
    def verdict(answer, rtol=None):
        return judge_answer(case, answer, rtol, rtol and 0).verdict

    points = case["expected"]["points"]
    assert verdict(case["expected"], "1e-27") == "pass"
    assert verdict({"points": values(case)}) == "pass"
    assert verdict({"points": points[::-1]}) == "pass"
    assert verdict({"points": values(case)}, "1e-20") == "fail"
    assert verdict({"points": values(case, lambda value: round(float(value), 4))}) == "fail"
    assert verdict({"points": values(case, lambda value: None)}) == "fail"
    assert verdict({"points": points[:-1]}) == "fail"
    assert verdict({"points": [points[0]] * len(points)}) == "fail"
    assert verdict({"points": "many"}) == "fail"
    assert verdict({"points": [*values(case)[:-1], {}]}) == "undecided"
    assert verdict({"points": [{"belief": belief} for belief in case["at"]]}) == "undecided"
    assert verdict({"gamma": PAIR["expected"]["gamma"]}) == "undecided"
    assert verdict({}) == "undecided"


def test_half_an_answer_is_no_pass():
    assert judge_answer(PAIR, PAIR["expected"] | {"points": []}, None, None).verdict == "fail"
    assert judge_answer(PAIR, {"intervals": []}, None, None).verdict == "fail"
    assert judge_answer(PAIR, {"intervals": PAIR["expected"]["intervals"]}, None, None).verdict == "pass"


def test_a_run_in_which_nothing_was_judged_is_no_pass(run, tmp_path):
    arguments = ["conform", "--id", "coin-?", "--json", "--junit", tmp_path / "j.xml"]
    for flags in ([], ["--allow-unsupported"]):
        finished = run(*arguments, *flags, "--", *answering("{'unsupported': 'not yet'}"))
        assert (finished.status, finished.json["verdict"]) == (3, "undecided")
        assert ElementTree.parse(tmp_path / "j.xml").getroot().get("errors") == "9"


def test_a_program_that_never_answers_is_given_up(monkeypatch):
    monkeypatch.setattr(runner, "MAX_SILENT_CASES", 2)
    result = conform(python("import time; time.sleep(60)"), ids=["coin-?"], timeout="0.05")
    assert (result.verdict, result.failed, result.undecided) == ("fail", 2, 7)


def test_choosing_cases():
    chosen = runner.select_cases("discrete", "extreme", ["*-1"])
    assert [case["id"] for case in chosen] == ["weak-coin-1"]
    for arguments, message in [
        ((None, None, ["con-1"]), "did you mean 'coin-1'"),
        (("diffusion", None, ["coin-1"]), "takes --kind discrete"),
        ((None, None, ["tie-*"]), "takes --kind sequence"),
        (("discrete", "extreme", ["coin-1"]), "no case has"),
        (("costs", None, []), "diffusion, discrete, cost or sequence"),
    ]:
        with pytest.raises(InputError, match=message):
            runner.select_cases(*arguments)


def test_a_program_s_words_stay_text(run, tmp_path):
    words = "<script>]]> $x_1$ [bold] =1+1 \n\x1b[2J\x00"
    command = answering(f"({{'unsupported': {words!r}}} if case['id'] == 'coin-1' else {{'points': {words!r}}})")
    files = ["--junit", tmp_path / "j.xml", "--report", tmp_path / "r.html"]
    finished = run("conform", "--id", "coin-[12]", "--rtol", "1e-3", *files, "--", *command)
    assert finished.status == 1
    assert "[bold]" in finished.out
    assert "\x1b" not in finished.out
    assert "<script>" not in (tmp_path / "r.html").read_text()
    (suite,) = root = ElementTree.parse(tmp_path / "j.xml").getroot()
    assert set(root.attrib) <= {"name", "time", "tests", "failures", "disabled", "errors"}  # Jenkins's junit-10.xsd
    assert [suite.get(key) for key in ("tests", "failures", "errors", "skipped")] == ["2", "1", "1", "0"]
    assert "<script>]]> $x_1$ [bold] =1+1 \\n" in suite[0].find("error").get("message")
    (failure,) = run("conform", "--id", "coin-2", "--rtol", "1e-3", "--json", "--", *command).json["failures"]
    assert shlex.split(failure["command"]) == [
        "smoothpaste",
        "conform",
        "--id",
        "coin-2",
        "--rtol",
        "1e-3",
        "--",
        *command,
    ]
