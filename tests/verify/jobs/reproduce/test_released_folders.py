"""Folders of format 1 must open in every later version. Never remake the files in format1/: migrate them on reading."""

import json
import shutil
from pathlib import Path

import pytest

from verify import reproduce

RELEASED = Path(__file__).with_name("format1")
SETTINGS = [json.loads(line) for line in (RELEASED / "settings.jsonl").read_text().splitlines()]


class Opened(Exception):
    pass


def stop(message):
    raise Opened(message)


@pytest.mark.parametrize("settings", SETTINGS, ids=lambda settings: f"{settings['study']}-{settings['full']}")
def test_a_begun_folder_of_every_study_opens(settings, tmp_path):
    (tmp_path / "settings.json").write_text(json.dumps(settings))
    with pytest.raises(Opened, match=f"0 of {settings['tasks']:,} tasks"):
        reproduce(settings["study"], full=settings["full"], out=tmp_path, progress=stop)


def test_a_finished_folder_opens_whole_under_another_version(tmp_path):
    out = shutil.copytree(RELEASED / "figure3", tmp_path / "out")
    settings = out / "settings.json"
    settings.write_text(json.dumps(json.loads(settings.read_text()) | {"version": "0.1"}))
    result = reproduce("figure3", out=out)
    assert result.resumed == result.tasks == 1
    assert {row.agreement for row in result.findings.comparisons} == {"reproduced"}
