"""A program under test: one JSON line in, one JSON line out, and every other behaviour turned into a finding."""

import json
import os
import queue
import signal
import subprocess
import threading
import time
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import IO, Any, Self

import psutil

from numeric.errors import InputError
from verify.files.results.answer import parse_json

MAX_LINE = 1_000_000
MAX_STRAY_LINES = 1_000
_STDERR_KEPT = 2_000
_SECONDS_TO_EXIT = 2.0
_POLL_SECONDS = 0.05


@dataclass(frozen=True)
class Reply:
    """An answer, a breach of the protocol, or both: stray output need not spoil the answer after it."""

    answer: Mapping[str, Any] | None = None
    fault: str | None = None
    timed_out: bool = False


class Program:
    """Keeps one process for all the cases, and starts another after a fault.

    A program that answers only once its input ends, as one that never flushes does, gets a process for each case.
    """

    def __init__(self, command: Sequence[str], timeout: float) -> None:
        self.command, self.timeout = command, timeout
        self.has_answered = False
        self.needs_end_of_input = False
        self._process: _Process | None = None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._stop()

    def ask(self, case: Mapping[str, Any], *, last: bool = False) -> Reply:
        reply = self._exchange(case, alone=self.needs_end_of_input, last=last)
        if reply.timed_out and not self.has_answered:
            retried = self._exchange(case, alone=True, last=last)
            if retried.answer is not None:
                self.needs_end_of_input, reply = True, retried
        self.has_answered |= reply.answer is not None
        return reply

    def _exchange(self, case: Mapping[str, Any], *, alone: bool, last: bool) -> Reply:
        if self._process is None:
            self._process = _Process(self.command)
            self._process.listen()
        process = self._process
        process.send(json.dumps(case), close=alone)
        reply = process.reply(case["id"], self.timeout)
        if reply.answer is not None and (alone or last):
            farewell = process.farewell()
            reply = replace(reply, fault=reply.fault or farewell)
        if reply.answer is None or alone or last:
            self._stop()
        if reply.answer is None and process.left_quietly:
            return self._exchange(case, alone=alone, last=last)
        return reply

    def _stop(self) -> None:
        if self._process:
            self._process.kill()
        self._process = None


class _Process:
    def __init__(self, command: Sequence[str]) -> None:
        pipe = subprocess.PIPE
        environment = {"PYTHONUNBUFFERED": "1", **os.environ}
        try:
            self._child = subprocess.Popen(
                command, stdin=pipe, stdout=pipe, stderr=pipe, env=environment, start_new_session=True
            )
        except (OSError, ValueError) as error:
            cause = getattr(error, "strerror", error)
            raise InputError(f"cannot start {command[0]!r}: {cause}. The command runs without a shell") from None
        self.left_quietly = False  # it answered earlier cases, then exited with status 0
        self._answered: set[str] = set()
        self._descendants: set[psutil.Process] = set()
        self._lines: queue.Queue[bytes] = queue.Queue(maxsize=16)
        self._input: queue.Queue[bytes | None] = queue.Queue()
        self._stderr = b""
        self._killed = threading.Event()
        self._error_reader = threading.Thread(target=self._read_errors, args=[self._child.stderr], daemon=True)

    def listen(self) -> None:
        self._error_reader.start()
        threading.Thread(target=self._write_input, args=[self._child.stdin], daemon=True).start()
        threading.Thread(target=self._read_lines, args=[self._child.stdout], daemon=True).start()

    def send(self, line: str, *, close: bool) -> None:
        self._input.put(line.encode() + b"\n")
        if close:
            self._close_input()

    def reply(self, case_id: str, timeout: float) -> Reply:
        deadline = time.monotonic() + timeout
        stray: str | None = None
        for _ in range(MAX_STRAY_LINES):
            line = self._next_line(deadline)
            if line is None:
                return Reply(fault=_joined(f"no answer within {timeout:g} s", stray), timed_out=True)
            if not line:
                return Reply(fault=_joined(self._departure(quiet=stray is None), stray))
            if len(line) > MAX_LINE:
                return Reply(fault=f"a line of output ran past {MAX_LINE:,} bytes")
            text = line.decode("utf-8-sig", errors="replace").strip()
            if text.startswith("{"):
                reply = _parsed(text, case_id, self._answered)
                if reply is not None:
                    self._answered.add(case_id)
                    return replace(reply, fault=reply.fault or stray)
            if text:
                stray = stray or _stray(text)
        return Reply(fault=_joined(f"{MAX_STRAY_LINES:,} lines of output held no answer", stray))

    def farewell(self) -> str | None:
        """End the input, and report whatever is amiss in what follows the last answer."""
        self._note_descendants()
        self._close_input()
        deadline = time.monotonic() + _SECONDS_TO_EXIT
        while line := self._next_line(deadline):
            if line.strip():
                return _stray(line.decode(errors="replace").strip())
        status = self._status(max(0.0, deadline - time.monotonic()))
        return f"after answering, {self._exit_words(status)}" if status else None

    def kill(self) -> None:
        self._note_descendants()
        self._killed.set()
        if hasattr(os, "killpg"):
            with suppress(OSError):
                os.killpg(self._child.pid, signal.SIGKILL)
        self._child.kill()
        for descendant in self._descendants:
            with suppress(psutil.Error):
                descendant.kill()
        self._child.wait()
        self._close_input()

    def _next_line(self, deadline: float) -> bytes | None:
        """A line, b"" once the program has gone, or None at the deadline."""
        polls = polls_since_exit = 0
        while (left := deadline - time.monotonic()) > 0:
            with suppress(queue.Empty):
                return self._lines.get(timeout=min(left, _POLL_SECONDS))
            if polls % 10 == 0:
                self._note_descendants()
            polls += 1
            # A child of a program that has crashed may hold the pipe open.
            polls_since_exit += bool(self._child.poll())
            if polls_since_exit > 5:
                return b""
        return None

    def _departure(self, *, quiet: bool) -> str:
        status = self._status(_SECONDS_TO_EXIT)
        self.left_quietly = quiet and status == 0 and bool(self._answered)
        return f"no answer: {'the program closed its output' if status is None else self._exit_words(status)}"

    def _status(self, seconds: float) -> int | None:
        with suppress(subprocess.TimeoutExpired):
            self._child.wait(seconds)
        return self._child.returncode

    def _exit_words(self, status: int) -> str:
        self._error_reader.join(0.5)
        lines = [line.strip() for line in self._stderr.decode(errors="replace").splitlines() if line.strip()]
        telling = [line for line in lines if "error" in line.lower()] or lines
        how = f"exited with status {status}" if status >= 0 else f"was killed by signal {-status}"
        return f"the program {how}" + (f"; its standard error has {telling[-1][:200]!r}" if telling else "")

    def _note_descendants(self) -> None:
        """Those that start a session of their own are out of reach of the signal to the group."""
        if self._child.returncode is None:
            with suppress(psutil.Error):
                self._descendants.update(psutil.Process(self._child.pid).children(recursive=True))

    def _close_input(self) -> None:
        self._input.put(None)

    def _write_input(self, stream: IO[bytes]) -> None:
        """A long case fills the pipe, so this may block. A program that has gone is known by the end of its output."""
        with suppress(OSError), stream:
            while line := self._input.get():
                stream.write(line)
                stream.flush()

    def _read_lines(self, stream: IO[bytes]) -> None:
        with stream:
            line = b"\n"
            while line and not self._killed.is_set():
                line = stream.readline(MAX_LINE + 1)
                self._queue(line)

    def _queue(self, line: bytes) -> None:
        while not self._killed.is_set():
            with suppress(queue.Full):
                return self._lines.put(line, timeout=_POLL_SECONDS)
        return None

    def _read_errors(self, stream: IO[bytes]) -> None:
        with stream:
            while chunk := os.read(stream.fileno(), 65_536):
                self._stderr = (self._stderr + chunk)[-_STDERR_KEPT:]


def _parsed(text: str, case_id: str, answered: set[str]) -> Reply | None:
    """The reply that a line holds, or None for a second answer to an earlier case."""
    try:
        answer = parse_json(text)
    except InputError as error:
        return Reply(fault=f"the answer {text[:60]!r} is not one whole JSON object on one line ({error})")
    given = answer.get("id")
    if given in (case_id, [case_id]):
        return Reply(answer)
    if isinstance(given, str) and given in answered:
        return None
    return Reply(fault="the answer has no id" if given is None else f"the answer has the id {str(given)[:60]!r}")


def _stray(text: str) -> str:
    return f"stray output {text[:60]!r}; only answers go to standard output, and the rest to standard error"


def _joined(fault: str, stray: str | None) -> str:
    return f"{fault}, after {stray}" if stray else fault
