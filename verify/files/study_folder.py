"""The folder of a study: its settings, one file for each finished task, and the results.

Every file is written whole, so a run that is killed leaves only finished tasks behind. A task's file carries a checksum
of its record and of all that the record depends on; one that fails it is computed again. The version that made
a folder is only recorded: every later one must open it, so a change to a study's tasks or records needs a new format.
"""

import hashlib
import json
from collections.abc import Sequence
from dataclasses import asdict, dataclass
from importlib.metadata import version
from pathlib import Path
from typing import Any

from numeric.errors import InputError
from numeric.model.rational import quoted
from verify.files.output import write_whole
from verify.files.text import read_text

FORMAT = 1
MAX_FILE_BYTES = 100_000_000

_Object = dict[str, Any]


@dataclass(frozen=True)
class Settings:
    study: str
    full: bool
    seed: int


class StudyFolder:
    def __init__(self, path: Path, settings: Settings, tasks: Sequence[_Object]) -> None:
        self._path, self._tasks = path, tasks
        self._settings = {**asdict(settings), "tasks": len(tasks), "fingerprint": _digest(tasks)}
        self._settings_file = path / "settings.json"

    def open(self) -> dict[int, _Object]:
        """The sound records by task number. A new folder is made; one made with other settings is refused untouched."""
        try:
            if self._settings_file.exists():
                self._check_settings()
            else:
                self._claim()
            (self._path / "tasks").mkdir(exist_ok=True)
        except OSError as error:
            raise InputError(f"{self._path}: cannot be used as a folder: {error.strerror}") from None
        records = {number: self._saved(number) for number in range(len(self._tasks))}
        return {number: record for number, record in records.items() if record is not None}

    def save(self, number: int, record: _Object) -> None:
        saved = {"format": FORMAT, **self._tasks[number], "checksum": self._checksum(number, record), "record": record}
        write_whole(self._task_file(number), json.dumps(saved) + "\n")

    def _claim(self) -> None:
        study = self._settings["study"]
        self._path.mkdir(parents=True, exist_ok=True)
        for pattern in ("tasks", f"{study}.json", f"{study}-*.csv", f"{study}-*.png"):
            for found in self._path.glob(pattern):
                raise InputError(
                    f"{self._path}: holds {found.name} but no settings.json, and a run could overwrite it; "
                    "choose another folder"
                )
        settings = {"format": FORMAT, "version": version("smoothpaste"), **self._settings}
        write_whole(self._settings_file, json.dumps(settings, indent=2) + "\n")

    def _check_settings(self) -> None:
        saved = _read(self._settings_file)
        if saved is not None and type(saved.get("format")) is int and saved["format"] > FORMAT:
            raise InputError(
                f"{self._settings_file}: format {saved['format']} is newer than this version reads ({FORMAT}); "
                "upgrade smoothpaste or choose another folder"
            )
        if saved is None or saved.get("format") != FORMAT or not self._settings.keys() <= saved.keys():
            raise InputError(f"{self._settings_file}: damaged, or not the settings of a study; choose another folder")
        for key, wanted in self._settings.items():
            if saved[key] != wanted:
                raise InputError(
                    f"{self._path}: made with other settings ({_difference(key, saved[key], wanted)}); "
                    "resume with those, or choose another folder"
                )

    def _saved(self, number: int) -> _Object | None:
        try:
            saved = _read(self._task_file(number)) or {}
        except InputError:
            return None
        record: _Object | None = saved.get("record")
        return record if saved.get("checksum") == self._checksum(number, record) else None

    def _checksum(self, number: int, record: _Object | None) -> str:
        return _digest([self._settings, number, record])

    def _task_file(self, number: int) -> Path:
        return self._path / "tasks" / f"{number:05d}.json"


def _read(path: Path) -> _Object | None:
    text = read_text(path, MAX_FILE_BYTES)
    try:
        content = json.loads(text)
    except (ValueError, RecursionError):
        return None
    return content if isinstance(content, dict) else None


def _digest(content: object) -> str:
    return hashlib.sha256(json.dumps(content, sort_keys=True).encode()).hexdigest()


def _difference(key: str, saved: object, wanted: object) -> str:
    if key == "full":
        return "with --full" if saved else "without --full"
    if key in ("tasks", "fingerprint"):
        return "another list of tasks"
    return f"{key} {quoted(saved)}, not {quoted(wanted)}"
