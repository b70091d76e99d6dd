"""Programs that misbehave on the case "bad", and answer every other."""

import signal
import subprocess
import sys

import psutil
import pytest

from numeric.errors import InputError
from verify.jobs.conform.work.program import Program

TEMPLATE = """
import json, os, subprocess, sys, time
for line in sys.stdin:
    case = json.loads(line)
    if case["id"] == "bad":
        {mischief}
    print(json.dumps({{"id": case["id"], "gamma": 2}}), flush=True)
"""


def python(source):
    return [sys.executable, "-S", "-c", source]


def replies(command, ids=("first", "bad", "last"), timeout=30):
    with Program(command, timeout) as program:
        return [program.ask({"id": name}, last=name == ids[-1]) for name in ids]


def is_gone(pid):
    try:
        process = psutil.Process(pid)
        psutil.wait_procs([process], timeout=0.2)
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


@pytest.mark.parametrize(
    ("mischief", "fault"),
    [
        ("1 / 0", "exited with status 1; its standard error has 'ZeroDivisionError"),
        ("sys.exit(0)", "exited with status 0"),
        ("print('debug: 3')", "stray output 'debug: 3'"),
        ("sys.stdout.buffer.write(bytes([255, 27, 10]))", "stray output"),
        ("print(json.dumps({'id': 'first'}))", "stray output"),
        ("while True: print('more')", "1,000 lines of output held no answer"),
        ("while True: sys.stdout.write('x' * 65536)", "ran past 1,000,000 bytes"),
        ('sys.stdout.write(\'{"id": "bad", "poi\'); sys.exit(0)', "not one whole JSON object"),
        ("case['id'] = 'other'", "has the id 'other'"),
        ("print('{}'); continue", "has no id"),
    ],
)
def test_a_fault_is_a_finding_for_its_case_alone(mischief, fault):
    first, bad, last = replies(python(TEMPLATE.format(mischief=mischief)))
    assert fault in bad.fault
    assert (first.fault, last.fault, last.answer["gamma"]) == (None, None, "2")


def test_a_hang_ends_with_its_descendants(tmp_path):
    start = f"subprocess.Popen({python('import time; time.sleep(60)')}, start_new_session=alone).pid"
    pids = f"str([os.getpid(), *({start} for alone in (False, True))])"
    mischief = f"open({str(tmp_path / 'pids')!r}, 'w').write({pids}); time.sleep(60)"
    with Program(python(TEMPLATE.format(mischief=mischief)), 30) as program:
        assert program.ask({"id": "first"}).fault is None
        program.timeout = 1.5
        assert program.ask({"id": "bad"}).fault == "no answer within 1.5 s"
        program.timeout = 30
        assert program.ask({"id": "last"}).fault is None
    assert [is_gone(int(pid)) for pid in (tmp_path / "pids").read_text().strip("[]").split(",")] == [True] * 3


def test_a_crash_is_seen_though_a_child_keeps_the_pipe_open():
    mischief = f"subprocess.Popen({python('import time; time.sleep(60)')}); os._exit(7)"
    assert "status 7" in replies(python(TEMPLATE.format(mischief=mischief)))[1].fault


def test_standard_error_and_blank_lines_are_free():
    mischief = "sys.stderr.write('x' * 500_000); print()"
    assert [reply.fault for reply in replies(python(TEMPLATE.format(mischief=mischief)))] == [None] * 3


@pytest.mark.parametrize(("ending", "fault"), [("print('Done')", "stray output 'Done'"), ("sys.exit(3)", "status 3")])
def test_what_follows_the_last_answer_counts(ending, fault):
    assert fault in replies(python(TEMPLATE.format(mischief="pass") + ending))[-1].fault


def test_a_program_may_answer_one_case_and_leave():
    source = TEMPLATE.format(mischief="pass") + "    break"
    assert [reply.answer["id"] for reply in replies(python(source))] == ["first", "bad", "last"]


def test_a_program_may_wait_for_the_end_of_its_input():
    source = TEMPLATE.format(mischief="pass").replace("in sys.stdin", "in sys.stdin.readlines()")
    assert [reply.fault for reply in replies(python(source), timeout=2)] == [None] * 3


def test_a_command_that_cannot_start_is_bad_input():
    with pytest.raises(InputError, match="without a shell"):
        replies(["no-such-program --flag"])


@pytest.mark.skipif(sys.platform == "win32", reason="there is no SIGTERM to catch")
@pytest.mark.parametrize(
    ("name", "caller"),
    [
        ("SIGTERM", "from verify.cli.app import main; main()"),
        ("SIGQUIT", "from verify.cli.app import main; main()"),
        ("SIGUSR1", "import sys, verify; verify.conform(sys.argv[3:])"),
    ],
)
def test_terminating_conform_ends_the_program(tmp_path, name, caller):
    number = int(getattr(signal, name))
    note = tmp_path / "pid"
    record = f"open({str(note)!r}, 'w').write(str(os.getpid()))"
    source = f"import os, time; input(); {record}; os.kill(os.getppid(), {number}); time.sleep(60)"
    # A shell that runs the tests in the background has them ignore SIGQUIT.
    main = [sys.executable, "-c", f"import signal; signal.signal({number}, signal.SIG_DFL); {caller}"]
    assert subprocess.run([*main, "conform", "--", *python(source)], timeout=50, check=False).returncode == 128 + number
    assert is_gone(int(note.read_text()))
