import json
import shlex

import pytest
from matplotlib.figure import Figure

from verify.files.problems import load_problem
from verify.jobs.check.plot import draw_errors
from verify.jobs.check.work.check import check

NAMES = ["<script>", "$x_1$", "[bold]", "=1+1", "two\nlines", "it's $(here); *"]
# In `abandon`, V = δ²/(4(1−δ)).
RIGHT, WRONG = [(0.2, "0.0125000"), (0.5, "0.1250000")], [(0.2, "0.0125000"), (0.5, "0.1300000"), (0.6, "nan")]


@pytest.mark.parametrize(
    ("rows", "status", "word"), [(RIGHT, 0, "PASS"), (WRONG, 1, "FAIL"), ([(0.5, 0.13)], 3, "UNDECIDED")]
)
def test_verdicts_and_statuses(run, save, rows, status, word):
    finished = run("check", "abandon", save(rows))
    assert (finished.status, finished.err) == (status, "")
    assert f"\n{word}: " in finished.out
    assert "diffusion" in finished.out
    assert run("check", "abandon", save(rows), "--json").json["verdict"] == word.lower()


def test_json(run, save):
    data = run("check", "abandon", save(WRONG), "--json").json
    assert [data[key] for key in ("format", "checked", "failed", "undecided", "diagnosis")] == [1, 3, 2, 0, []]
    assert [(f["belief"], f["expected"][:5], f["relative_error"]) for f in data["failures"]] == [
        ("0.6", "0.225", None),
        ("0.5", "0.125", "0.04"),
    ]


@pytest.mark.parametrize("name", [*NAMES, "-dash"])
def test_a_printed_command_reproduces_its_failure_whatever_the_names(run, save, tmp_path, monkeypatch, name):
    monkeypatch.chdir(tmp_path)
    actions = [{"intercept": 0, "slope": 0}, {"name": name, "intercept": -1, "slope": 2}]
    save(json.dumps({"name": name, "r": 1, "sigma2": 1, "actions": actions}), name=f"{name}.json")
    rows = [(0.5, "0.13", "continue", 0), (0.9, "0.8", f'"{name}"', 0), (0.95, "0.9", "1", 0)]
    save(rows, f'belief,"{name}",decision,other', f"{name}.csv")
    files = ["--column", f"value={name}", "--rtol", "1e-3", "--", f"{name}.json", f"{name}.csv"]
    failures = run("check", "--json", *files).json["failures"]
    assert [(failure["field"], failure["expected"][:4]) for failure in failures] == [
        ("value", "0.12"),
        ("decision", name[:4]),
    ]
    for failure in failures:
        again = run(*shlex.split(failure["command"])[1:], "--json").json
        assert (again["checked"], again["failures"][0]["given"]) == (1, failure["given"])


def test_the_report_has_the_picture_and_keeps_names_as_text(run, save, tmp_path):
    path = save([(*row, "<script>") for row in WRONG], "belief,value,decision", "<script>.csv")
    finished = run("check", "abandon", path, "--report", tmp_path / "r.html", "--plot", tmp_path / "p.png")
    page = (tmp_path / "r.html").read_text()
    assert (finished.status, "<script>" in page, "&lt;script&gt;" in page, "image/svg" in page) == (
        1,
        False,
        True,
        True,
    )
    assert (tmp_path / "p.png").read_bytes().startswith(b"\x89PNG")


def test_the_picture_puts_each_entry_on_its_side_of_the_tolerance(save):
    axes = Figure().subplots()
    draw_errors(axes, check(load_problem("abandon"), save(WRONG), rtol="1e-3", atol=0)._judgement.named("value"))
    lines = {line.get_label(): line.get_xydata().tolist() for line in axes.lines}
    assert lines["fails"] == [[0.5, pytest.approx(0.04)]]
    assert [point[0] for point in lines["passes"] + lines["fails: off the scale"]] == [0.2, 0.6]
    assert [bar.get_height() for bar in axes.patches] == pytest.approx([2e-3] * 3)


@pytest.mark.parametrize(
    "flags", [["--rtol", "-1"], ["--rtol", "nan"], ["--column", "value"], ["--sheet", "a"], ["--k", "0"], ["--at", "2"]]
)
def test_bad_flags(run, save, flags):
    finished = run("check", "example2", save(RIGHT), *flags)
    assert (finished.status, finished.out, finished.err[:7]) == (2, "", "error: ")
