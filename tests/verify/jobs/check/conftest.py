import sys

import pytest

from verify.jobs.check.work.check import check
from verify.jobs.check.work.mistakes.explanation import Explanation


@pytest.fixture
def without_diagnosis(monkeypatch):
    """Looking for the cause of a failure takes far longer than finding it, and has tests of its own."""
    monkeypatch.setattr(sys.modules[check.__module__], "explain", lambda _, judged, *a, **k: (judged[0], Explanation()))
