"""However the command is ended, its workers end with it."""

import signal
import subprocess
import sys
import time
from pathlib import Path

import psutil
import pytest

ROOT = Path(__file__).parents[4]
PROGRAM = """
import signal, sys
from pathlib import Path
from tests.verify.jobs.reproduce.toy_study import Toy
from verify.cli.app import main
from verify.jobs.reproduce.work.registry import TITLES

signal.signal(signal.SIGQUIT, signal.SIG_DFL)  # a shell's background jobs ignore it
toy = sys.modules["verify.jobs.reproduce.work.studies.toy"] = Toy(Path(sys.argv[1]))
toy.options, TITLES["toy"] = {instance: {"pause": 100} for instance in range(8)}, "A toy"
main(["reproduce", "toy", "--jobs", "2", "--out", sys.argv[1] + "/out"])
"""


def wait_until(condition):
    deadline = time.monotonic() + 60
    while not condition() and time.monotonic() < deadline:
        time.sleep(0.05)
    return condition()


def runs(process):
    try:
        return process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


@pytest.mark.parametrize("number", [signal.SIGTERM, signal.SIGQUIT, signal.SIGKILL], ids=lambda number: number.name)
def test_no_worker_outlives_the_command(number, tmp_path):
    calls, log = tmp_path / "calls", tmp_path / "log"
    with log.open("w") as errors:
        command = subprocess.Popen([sys.executable, "-c", PROGRAM, tmp_path], cwd=ROOT, stderr=errors)
    family = [psutil.Process(command.pid)]
    try:
        assert wait_until(lambda: calls.exists() and len(calls.read_text().split()) == 2)
        family += family[0].children(recursive=True)
        command.send_signal(number)
        status = command.wait(60)
        assert wait_until(lambda: not any(map(runs, family)))
    finally:
        for process in filter(runs, family):
            process.kill()
    if number != signal.SIGKILL:
        assert status == 128 + number
        assert log.read_text().splitlines() == [f"note: interrupted; the same command resumes from {tmp_path}/out"]
