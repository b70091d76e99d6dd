import json
import os

import numpy as np
import pytest

from numeric.errors import InputError, Undecided
from tests.verify.jobs.reproduce.toy_study import process
from verify import reproduce
from verify.jobs.reproduce.work.study import Task


def draws(result):
    return [value for _, value in result.findings.sheets[0].rows]


def contents(folder):
    return {path.relative_to(folder): path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def interrupt_at(count):
    def progress(message):
        if message.startswith(f"toy: {count} of"):
            raise KeyboardInterrupt

    return progress


def test_each_instance_has_its_own_seed(toy):
    expected = [2 * np.random.default_rng([5, instance]).random() for instance in range(20)]
    assert draws(reproduce("toy", full=True, jobs=1, seed=5)) == expected
    assert draws(reproduce("toy", jobs=1, seed=5)) == expected[:8]
    assert not set(draws(reproduce("toy", jobs=1, seed=6))) & set(expected)


def test_results_do_not_depend_on_jobs(toy, tmp_path):
    toy.options = {0: {"pause": 0.3}}  # so that the tasks end out of order
    reproduce("toy", jobs=2, out=tmp_path / "two")
    assert os.getpid() not in toy.calls
    reproduce("toy", jobs=1, out=tmp_path / "one")
    assert contents(tmp_path / "one") == contents(tmp_path / "two")


def test_a_timing_task_runs_last_and_in_this_process(toy, tmp_path):
    toy.extra = [Task(process, alone=True)]
    with pytest.raises(KeyboardInterrupt):
        reproduce("toy", jobs=2, out=tmp_path / "out", progress=interrupt_at(8))
    assert sorted(path.stem for path in (tmp_path / "out/tasks").iterdir()) == [f"0000{i}" for i in range(1, 9)]
    reproduce("toy", jobs=2)
    assert toy.done[0].record == {"pid": os.getpid()}


def test_an_interrupted_run_resumes_with_nothing_lost(toy, tmp_path):
    with pytest.raises(KeyboardInterrupt):
        reproduce("toy", jobs=1, out=tmp_path / "broken", progress=interrupt_at(3))
    messages = []
    result = reproduce("toy", jobs=1, out=tmp_path / "broken", progress=messages.append)
    assert (result.resumed, len(toy.calls)) == (3, 8)
    assert messages[0].startswith("toy: 3 of 8 tasks done (3 from the folder)")
    assert messages[-1].startswith("toy: 8 of 8")
    reproduce("toy", jobs=1, out=tmp_path / "whole")
    assert contents(tmp_path / "broken") == contents(tmp_path / "whole")


def test_a_killed_local_worker_is_undecided_and_the_run_resumes(toy, tmp_path):
    toy.options = {6: {"fatal": True, "pause": 0.0}}
    with pytest.raises(Undecided, match="worker process was killed"):
        reproduce("toy", jobs=2, out=tmp_path / "out")
    assert draws(reproduce("toy", jobs=1, out=tmp_path / "out")) == draws(reproduce("toy", jobs=1))


def test_damaged_tasks_are_computed_again(toy, tmp_path):
    out = tmp_path / "out"
    reproduce("toy", jobs=1, out=out)
    reproduce("toy", jobs=1, out=tmp_path / "other", seed=1)
    sound, files = contents(out), sorted((out / "tasks").iterdir())
    edited = json.loads(files[0].read_text())
    edited["record"]["value"] = 0.5
    files[0].write_text(json.dumps(edited))
    files[1].write_text(files[1].read_text()[:-9])
    files[2].write_bytes(b"\0" * 99)
    files[3].write_text(files[7].read_text())
    files[4].write_text((tmp_path / "other/tasks" / files[4].name).read_text())
    files[5].write_text("[]")
    assert reproduce("toy", jobs=1, out=out).resumed == 2
    assert contents(out) == sound


def test_files_saved_again_by_an_editor_still_resume(toy, tmp_path):
    out = tmp_path / "out"
    reproduce("toy", jobs=1, out=out)
    for path in (out / "settings.json", out / "tasks/00000.json"):
        path.write_text(json.dumps(json.loads(path.read_text()), indent=4, sort_keys=True), "utf-16", newline="\r\n")
    assert reproduce("toy", jobs=1, out=out).resumed == 8


@pytest.mark.parametrize(
    ("options", "edit", "message"),
    [
        ({"full": True}, {}, "without --full"),
        ({"seed": 3}, {}, "seed 0, not 3"),
        ({}, {"study": "table2"}, "study 'table2', not 'toy'"),
        ({}, {"format": 2}, "format 2 is newer"),
        ({}, {"format": "x"}, "not the settings of a study"),
    ],
)
def test_a_folder_made_with_other_settings_is_refused_untouched(toy, tmp_path, options, edit, message):
    out = tmp_path / "out"
    with pytest.raises(KeyboardInterrupt):
        reproduce("toy", jobs=1, out=out, progress=interrupt_at(2))
    settings = out / "settings.json"
    settings.write_text(json.dumps(json.loads(settings.read_text()) | edit))
    before = contents(out)
    with pytest.raises(InputError, match=message):
        reproduce("toy", jobs=1, out=out, **options)
    assert contents(out) == before


def test_a_folder_of_other_tasks_is_refused(toy, tmp_path):
    reproduce("toy", jobs=1, out=tmp_path / "out")
    toy.options = {3: {"scale": 3}}
    with pytest.raises(InputError, match="another list of tasks"):
        reproduce("toy", jobs=1, out=tmp_path / "out")


@pytest.mark.parametrize("name", ["toy.json", "toy-draws.csv", "settings.json", "tasks"])
def test_files_of_the_user_are_not_overwritten(toy, tmp_path, name):
    (tmp_path / name).write_text("mine")
    with pytest.raises(InputError, match="choose another folder"):
        reproduce("toy", jobs=1, out=tmp_path)
    assert (tmp_path / name).read_text() == "mine"
    assert not toy.calls


def test_a_file_is_not_a_folder(toy, tmp_path):
    (tmp_path / "file").write_text("mine")
    for out in (tmp_path / "file", tmp_path / "file/below"):
        with pytest.raises(InputError, match="cannot be used as a folder"):
            reproduce("toy", out=out)
