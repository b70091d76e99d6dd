"""The command among shells, pipes and file systems."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

COMMAND = [sys.executable, "-m", "smoothpaste"]
TABLE = ["solve", "figure3", "--grid", "2", "--out"]


@pytest.mark.parametrize("mode", ["ab", "r+b"])
def test_standard_output_is_written_through(tmp_path, mode):
    log = tmp_path / "log"
    log.write_text("earlier\n")
    with log.open(mode) as stream:
        stream.seek(0, os.SEEK_END)
        subprocess.run([*COMMAND, *TABLE, "/dev/stdout"], stdout=stream, check=True)
    text = log.read_text("utf-8")
    assert text.startswith("earlier\nbelief,")
    assert "γ" in text


@pytest.mark.parametrize("more", [[], ["--json"], ["--grid", "2", "--out", "/dev/stdout"]])
def test_a_closed_pipe_ends_quietly_with_the_files_written(tmp_path, more):
    reader, writer = os.pipe()
    os.close(reader)
    picture = tmp_path / "value.svg"
    done = subprocess.run(
        [*COMMAND, "solve", "figure3", "--plot", picture, *more], stdout=writer, stderr=subprocess.PIPE
    )
    os.close(writer)
    assert done.returncode == 141
    assert all(line.startswith(b"note: wrote") for line in done.stderr.splitlines())
    assert picture.read_text("utf-8").rstrip().endswith("</svg>")


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="no device that is always full")
def test_a_full_disk_is_an_error_and_no_failed_check(run):
    with Path("/dev/full").open("wb") as full:
        done = subprocess.run([*COMMAND, "example", "figure3"], stdout=full, stderr=subprocess.PIPE, text=True)
    assert (done.returncode, done.stderr) == (2, "error: the output cannot be written: No space left on device\n")
    assert run(*TABLE, "/dev/full").err == "error: /dev/full: cannot be written: No space left on device\n"


@pytest.mark.parametrize(("name", "cause"), [("loop.csv", "symbolic links"), ("x" * 300 + ".csv", "too long")])
@pytest.mark.parametrize(
    "before", [TABLE, ["solve"], ["check", "figure3"], ["vectors", "--out"], ["reproduce", "figure3", "--out"]]
)
def test_a_path_that_leads_nowhere_is_bad_input(run, tmp_path, before, name, cause):
    (tmp_path / "loop.csv").symlink_to("loop.csv")
    done = run(*before, tmp_path / name)
    assert done.status == 2
    assert name in done.err
    assert cause in done.err or "exists" in done.err
