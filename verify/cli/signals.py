"""Requests to end a command that has started other processes."""

import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager

_REQUESTS = ("SIGTERM", "SIGHUP", "SIGQUIT")


@contextmanager
def exit_when_told() -> Iterator[None]:
    """Raise SystemExit on a request to end, so that children are ended on the way out. An ignored one stays ignored."""
    is_main = threading.current_thread() is threading.main_thread()
    numbers = [getattr(signal, name) for name in _REQUESTS if is_main and hasattr(signal, name)]
    fatal = [number for number in numbers if signal.getsignal(number) == signal.SIG_DFL]
    for number in fatal:
        signal.signal(number, lambda received, _frame: sys.exit(128 + received))
    try:
        yield
    finally:
        for number in fatal:
            signal.signal(number, signal.SIG_DFL)
