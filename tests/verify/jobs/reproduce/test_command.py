import csv
import json

import pytest

from tests.verify.jobs.reproduce.toy_study import NAMES
from verify import reproduce
from verify.jobs.reproduce import command as cli
from verify.jobs.reproduce.work.registry import TITLES, find_study


def test_without_a_name_the_studies_are_listed(run):
    assert [line.split()[0] for line in run("reproduce").out.splitlines() if line[2] != " "][1:] == list(TITLES)
    assert list(run("reproduce", "--json").json["studies"]) == list(TITLES)


@pytest.mark.parametrize("name", TITLES)
def test_every_listed_study_has_distinct_tasks_that_can_be_saved(name):
    for full in (False, True):
        described = [json.dumps(task.described()) for task in find_study(name).tasks(full)]
        assert len(set(described)) == len(described) > 0


def test_a_difference_is_a_finding_not_a_failure(run, toy):
    finished = run("reproduce", "toy", "--jobs", 1)
    assert finished.status == 0
    assert "reproduced: 1, differs: 1, not comparable: 0" in finished.out
    assert "differs (1)" in finished.out
    assert "(1) A uniform" in finished.out
    assert "[bold]" in finished.out
    assert r"two\nlines" in finished.out


def test_a_missed_tolerance_is_undecided_and_still_printed(run, toy):
    toy.undecided = "the bounds stayed apart"
    finished = run("reproduce", "toy", "--jobs", 1, "--json")
    assert finished.status == 3
    assert finished.json["undecided"] == toy.undecided
    assert len(finished.json["comparisons"]) == 2


def test_the_folder_holds_json_csv_and_figures(run, toy, tmp_path):
    out = tmp_path / "a/b"
    printed = run("reproduce", "toy", "--jobs", 1, "--json", "--out", out).json
    assert json.loads((out / "toy.json").read_text()) == printed
    assert printed["format"] == 1
    assert printed["tables"]["draws"]["rows"][1] == [1, repr(toy.done[1].record["value"])]
    assert (out / "toy-draws.png").read_bytes().startswith(b"\x89PNG")
    with (out / "toy-names.csv").open(newline="", encoding="utf-8-sig") as file:
        assert list(csv.reader(file))[1:] == [[name.replace("=", "'="), "-1.5"] for name in NAMES]
    with (out / "toy-comparisons.csv").open(newline="", encoding="utf-8-sig") as file:
        rows = list(csv.DictReader(file))
    assert [(row["quantity"], row["agreement"]) for row in rows] == [("mean", "differs"), ("'=1+1", "reproduced")]


def test_the_report_has_the_words_the_picture_and_no_markup_from_names(run, toy, tmp_path):
    assert run("reproduce", "toy", "--jobs", 1, "--seed", 77, "--report", tmp_path / "r.html").status == 0
    page = (tmp_path / "r.html").read_text(encoding="utf-8")
    assert all(part in page for part in ("differs", "The draws.", "--seed 77", "&lt;script&gt;"))
    assert "<script>alert" not in page


def test_progress_reaches_a_log_and_never_the_results(run, toy, monkeypatch):
    monkeypatch.setattr(cli, "LOG_SECONDS", 0)
    finished = run("reproduce", "toy", "--jobs", 1, "--json")
    assert "toy: 5 of 8 tasks done" in finished.err
    assert finished.json["study"] == "toy"


def test_an_interruption_says_how_to_resume(run, toy, tmp_path, monkeypatch):
    def interrupt(done):
        raise KeyboardInterrupt

    monkeypatch.setattr(toy, "summarise", interrupt)
    finished = run("reproduce", "toy", "--jobs", 1, "--out", tmp_path / "out")
    assert finished.status == 130
    assert "the same command resumes" in finished.err


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["tabel2"], "Did you mean 'table2'?"),
        (["runner"], "no study 'runner'"),
        (["--full"], "name a study"),
        (["toy", "--jobs", 0], "--jobs must be"),
        (["toy", "--seed", -1], "--seed must be"),
        (["toy", "--jobs", 2, "--scheduler", "nonsense"], "not both"),
    ],
)
def test_bad_usage(run, toy, arguments, message):
    finished = run("reproduce", *arguments)
    assert (finished.status, finished.out, toy.calls) == (2, "", [])
    assert message in finished.err


def test_a_result_prints_its_answer_briefly(toy):
    text = repr(reproduce("toy", full=True, jobs=1))
    assert "reproduced: 1, differs: 1, not comparable: 0; from 20 draws" in text
    assert len(text) < 300
