import csv
import io
import os

import pytest

from numeric.errors import InputError
from verify.files.output import write_whole
from verify.files.tables import csv_text


def test_a_failed_write_leaves_the_old_file_and_nothing_else(tmp_path, monkeypatch):
    def full_disk(_descriptor):
        raise OSError(28, "No space left on device")

    path = tmp_path / "table.csv"
    write_whole(path, "old")
    monkeypatch.setattr(os, "fsync", full_disk)
    with pytest.raises(InputError, match=r"table\.csv: cannot be written: No space"):
        write_whole(path, "new")
    assert (path.read_text(), list(tmp_path.iterdir())) == ("old", [path])


def test_a_link_is_written_through(tmp_path):
    (tmp_path / "link").symlink_to(tmp_path / "target")
    write_whole(tmp_path / "link", "text")
    assert (tmp_path / "target").read_text() == "text"


def test_names_stay_text_in_a_spreadsheet():
    text = csv_text(["=head"], [["=1+1"], [" @x"], ["-1+1"], ["-1.5e3"], ["a\nb"], [None]])
    assert [cell for [cell] in csv.reader(io.StringIO(text))] == [
        "'=head",
        "'=1+1",
        "' @x",
        "'-1+1",
        "-1.5e3",
        "a\nb",
        "",
    ]


def test_a_replaced_file_keeps_its_mode_and_hard_links(tmp_path):
    alone, linked, other = (tmp_path / name for name in ("alone", "linked", "other"))
    for path in (alone, linked):
        path.write_text("a long old text")
        path.chmod(0o640)
    other.hardlink_to(linked)
    for text in ("new", "a text that is longer than the old"):
        write_whole(alone, text)
        write_whole(linked, text)
        assert [(path.read_text(), path.stat().st_mode & 0o777) for path in (alone, other)] == [(text, 0o640)] * 2


@pytest.mark.skipif(os.geteuid() != 0, reason="only root can give a file away")
@pytest.mark.parametrize("may_give_away", [True, False])
def test_a_replaced_file_keeps_its_owner(tmp_path, monkeypatch, may_give_away):
    def refuse(*_arguments):
        raise PermissionError(1, "Operation not permitted")

    path = tmp_path / "theirs"
    path.write_text("old")
    os.chown(path, 1234, 5678)
    if not may_give_away:
        monkeypatch.setattr(os, "chown", refuse)
    write_whole(path, "new")
    assert (path.read_text(), path.stat().st_uid, path.stat().st_gid) == ("new", 1234, 5678)
    assert list(tmp_path.iterdir()) == [path]


def test_a_full_disk_leaves_a_linked_file_as_it_was(tmp_path, monkeypatch):
    def full_disk(_descriptor):
        raise OSError(28, "No space left on device")

    path = tmp_path / "table.csv"
    path.write_text("old")
    (tmp_path / "other").hardlink_to(path)
    monkeypatch.setattr(os, "fsync", full_disk)
    with pytest.raises(InputError, match="No space"):
        write_whole(path, "new and longer")
    assert path.read_text() == "old"
