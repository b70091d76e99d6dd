"""Everything that a release offered is still there. Each VERSION.json was recorded from that release by surface.py."""

import json
import re
from pathlib import Path

import pytest

from tests.released import surface

RELEASES = {path.stem: json.loads(path.read_text("utf-8")) for path in sorted(Path(__file__).parent.glob("*.json"))}
each_release = pytest.mark.parametrize("released", RELEASES.values(), ids=RELEASES)


@pytest.fixture(autouse=True)
def _in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def still_callable(old, new):
    """Whether every call that fitted the old parameters fits the new, with the same meaning."""
    positional = [[name for name, kind, _ in each if kind.startswith("POSITIONAL")] for each in (old, new)]
    needed = [{name for name, _, is_needed in each if is_needed} for each in (old, new)]
    return (
        positional[1][: len(positional[0])] == positional[0]
        and {name for name, *_ in old} <= {name for name, *_ in new}
        and needed[1] <= needed[0]
    )


def test_a_broken_signature_is_noticed():
    a, b, c = ["a", "POSITIONAL_OR_KEYWORD", True], ["b", "POSITIONAL_OR_KEYWORD", False], ["c", "KEYWORD_ONLY", False]
    assert still_callable([a, c], [a, b, c])
    for broken in ([b, a, c], [a, b], [a, [*b[:2], True], c], [a, ["b", "KEYWORD_ONLY", False], c]):
        assert not still_callable([a, b, c], broken)


@each_release
def test_names_and_signatures(released):
    now = surface.signatures()
    assert released["signatures"].keys() - now.keys() == set()
    assert [name for name, old in released["signatures"].items() if old and not still_callable(old, now[name])] == []


@each_release
def test_flags(released):
    assert set(released["flags"]) - surface.flags() == set()


@each_release
def test_attributes(released):
    results = surface.results()
    for name, paths in released["attributes"].items():
        words = set(re.findall(r"\.(\w+)", " ".join(paths)))
        assert set(paths) - surface.attributes(results[name], name, words) == set()


@pytest.mark.parametrize("command", sorted({command for each in RELEASES.values() for command in each["json"]}))
def test_json_fields(command):
    released = {field for each in RELEASES.values() for field in each["json"].get(command, ())}
    assert released - surface.json_fields(command) == set()
