"""Problem files, in TOML or JSON, and the bundled examples."""

import json
import os
import warnings
from collections.abc import Mapping
from difflib import get_close_matches
from pathlib import Path
from typing import Any

from numeric.errors import InputError, located
from numeric.model.problem import Problem
from numeric.model.rational import quoted
from verify.files.overrides import overridden
from verify.files.problem_keys import problem_from_dict, problem_to_dict
from verify.files.syntax import parse_keys
from verify.files.text import Note, read_text

MAX_PROBLEM_BYTES = 20_000_000

_EXAMPLES = Path(__file__).parent.parent / "examples"


def example_names() -> list[str]:
    """The bundled problems."""
    return sorted(path.stem for path in _EXAMPLES.glob("*.toml"))


def example_paths() -> dict[str, Path]:
    """The bundled problems, and after them the bundled tests."""
    return {path.stem: path for folder in (_EXAMPLES, _EXAMPLES / "tests") for path in sorted(folder.glob("*.toml"))}


def example_text(name: str) -> str:
    """The file of a bundled problem or test."""
    if name not in example_paths():
        raise InputError(f"{name}: no such example; {_examples_hint(name, list(example_paths()))}")
    return example_paths()[name].read_text(encoding="utf-8")


def load_example(name: str) -> Problem:
    """The bundled problem of that name."""
    data = parse_keys(example_text(name))
    with located(f"{name}: "):
        return problem_from_dict(data)


def load_problem(
    source: str | os.PathLike[str] | Mapping[str, Any],
    *,
    normalize: bool = False,
    note: Note | None = None,
    overrides: Mapping[str, object] | None = None,
) -> Problem:
    """Read a problem from a file, from the bundled example of that name, or from a dict with a file's keys.

    `overrides` takes the place of what the source says, as in {"cost": 0.02, "experiments[2].q0": [0.9, 0.1]}.
    `normalize` rescales probabilities that were rounded. Whatever is mended is told to `note`, or else as a warning.
    """
    tell = note or warnings.warn
    if not isinstance(source, str | os.PathLike | Mapping):
        raise InputError(f"expected a problem's path, an example's name or a dict, got {quoted(source)}")
    data, place = (source, "") if isinstance(source, Mapping) else (_keys(source, tell), f"{os.fspath(source)}: ")
    with located(place):
        return problem_from_dict(
            overridden(data, overrides), normalize=normalize, note=lambda message: tell(f"{place}{message}")
        )


def read_keys(path: str | os.PathLike[str], note: Note | None = None) -> Any:
    """What a TOML or JSON file holds, with its numbers exact."""
    text = read_text(Path(path), MAX_PROBLEM_BYTES, note)
    with located(f"{os.fspath(path)}: "):
        return parse_keys(text, Path(path).suffix)


def problem_to_toml(problem: Problem) -> str:
    lines = []
    for key, value in problem_to_dict(problem).items():
        if key in ("actions", "experiments"):
            lines += [f"{key} = [", *(f"  {_toml(key, item)}," for item in value), "]"]
        else:
            lines.append(f"{key} = {_toml(key, value)}")
    return "\n".join(lines) + "\n"


def _keys(source: str | os.PathLike[str], note: Note) -> Any:
    name, path = os.fspath(source), Path(source)
    if name in example_paths() and not path.is_file():
        return parse_keys(example_text(name))
    if name == path.stem and not os.path.lexists(path):
        raise InputError(f"{name}: no such file or example; {_examples_hint(name, example_names())}")
    return read_keys(source, note)


def _examples_hint(name: str, names: list[str]) -> str:
    close = get_close_matches(name, names, n=1)
    return f"did you mean {close[0]}?" if close else f"the examples are {', '.join(names)}"


def _toml(key: str, value: object) -> str:
    if isinstance(value, dict):
        return "{ " + ", ".join(f"{inner} = {_toml(inner, item)}" for inner, item in value.items()) + " }"
    if isinstance(value, list):
        return "[" + ", ".join(_toml(key, item) for item in value) + "]"
    if isinstance(value, str) and (key in ("name", "regime", "hypotheses", "distribution", "outcomes") or "/" in value):
        return json.dumps(value, ensure_ascii=False).replace("\x7f", r"\u007f")
    return str(value)
