import sys
from pathlib import Path

import pytest

from tests.verify.jobs.reproduce.toy_study import Toy
from verify.jobs.reproduce.work.registry import TITLES


@pytest.fixture
def toy(monkeypatch, tmp_path):
    """The study "toy", whose tasks worker processes can import."""
    marks = tmp_path / "marks"
    marks.mkdir()
    study = Toy(marks)
    monkeypatch.setitem(TITLES, "toy", "A toy")
    monkeypatch.setitem(sys.modules, "verify.jobs.reproduce.work.studies.toy", study)
    monkeypatch.syspath_prepend(Path(__file__).parents[4])
    return study
