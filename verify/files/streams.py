"""Output streams whose failure does not cut a command short, so that its files are still written."""

from collections.abc import Callable
from typing import IO, Any

failures: list[OSError] = []  # the command's exit status tells of the first


class Guarded:
    """A stream that records its first failure, and drops what is written after it."""

    def __init__(self, stream: IO[Any]) -> None:
        self._stream = stream
        self._failed = False

    def write(self, data: Any) -> int:
        self._attempt(lambda: self._stream.write(data))
        return len(data)

    def flush(self) -> None:
        self._attempt(self._stream.flush)

    def __getattr__(self, name: str) -> Any:
        value = getattr(self._stream, name)
        return Guarded(value) if name == "buffer" else value

    def _attempt(self, action: Callable[[], object]) -> None:
        if self._failed:
            return
        try:
            action()
        except OSError as error:
            self._failed = True
            failures.append(error)
