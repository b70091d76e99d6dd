"""Signals that would end this process at once become an exception, so that its children are ended on the way out."""

import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager

# Those that come from outside and kill by default. SIGINT is an exception already, and SIGKILL cannot be caught.
_FATAL = ("TERM", "HUP", "QUIT", "USR1", "USR2", "ALRM", "VTALRM", "PROF", "XCPU", "PWR", "POLL", "BREAK")


@contextmanager
def exit_on_signals() -> Iterator[None]:
    """Exit with 128 plus the signal's number. One that the caller handles or ignores, as nohup does, is left alone."""

    def leave(received: int, _frame: object) -> None:
        for number in caught:
            signal.signal(number, lambda *_: None)  # a second signal must not cut the cleaning short
        sys.exit(128 + received)

    is_main = threading.current_thread() is threading.main_thread()
    known = [getattr(signal, f"SIG{name}") for name in _FATAL if is_main and hasattr(signal, f"SIG{name}")]
    caught = [number for number in known if signal.getsignal(number) == signal.SIG_DFL]
    for number in caught:
        signal.signal(number, leave)
    try:
        yield
    finally:
        for number in caught:
            signal.signal(number, signal.SIG_DFL)
