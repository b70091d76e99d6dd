"""What if: KEY=VALUE in place of what a file says. A key is written as in messages, such as experiments[2].cost."""

import json
import re
from collections.abc import Iterable, Mapping
from typing import Any

from numeric.errors import InputError
from numeric.model.rational import quoted
from verify.files.syntax import parse_keys

_INDEX = re.compile(r"\[\s*([0-9]{1,9})\s*\]")
_MAX_KEY_LENGTH = 400
_OF_THE_EXPERIMENT = ("distribution", "theta0", "theta1", "q0", "q1", "kernel", "alpha0", "alpha1")
# Other ways of saying what the key says, which must make way for it.
_DISPLACED = {
    "discount": ("r", "rate"),
    "r": ("discount",),
    "payoffs": ("losses", "intercept", "slope"),
    "losses": ("payoffs", "intercept", "slope"),
    "ratios": ("log_ratios",),
    "log_ratios": ("ratios",),
}


def parse_overrides(settings: Iterable[str]) -> dict[str, str]:
    """From the values of --set."""
    overrides = {}
    for setting in settings:
        key, _, value = (part.strip() for part in setting.partition("="))
        if not key or not value:
            raise InputError(f"--set: expected KEY=VALUE, such as cost=0.02, got {quoted(setting)}")
        overrides[key] = value
    return overrides


def overridden(data: object, overrides: Mapping[str, object] | None) -> Any:
    """A copy of a file's keys with these values. Text is read as TOML reads a value, or else stays as it is."""
    for key, value in overrides.items() if overrides and isinstance(data, Mapping) else ():
        if not isinstance(key, str) or not key or len(key) > _MAX_KEY_LENGTH:
            raise InputError(f"cannot set {quoted(key)}: expected a key, such as cost or experiments[2].cost")
        steps = _INDEX.sub(r".[\1]", key).split(".")
        assert isinstance(data, Mapping)
        if steps[0] in _OF_THE_EXPERIMENT and "experiments" in data:
            steps.insert(0, "experiments")
        if key == "r" and "discount" in data:
            data = {"rate": 1, **data}
        try:
            data = _with(data, steps, _read(value))
        except InputError as error:
            raise InputError(f"cannot set {key}: {error}") from None
    return data


def _read(value: object) -> object:
    if not isinstance(value, str) or not value.lstrip().startswith(("[", "{", '"', "'")):
        return value
    for text in (f"value = {value}", f'{{"value": {value}}}'):
        try:
            return parse_keys(text)["value"]
        except InputError:
            continue
    if value.startswith("[") and value.endswith("]") and not set(value[1:-1]) & set("[]{}"):
        # A shell strips the quotes from ["1/3", "2/3"].
        return [item.strip() for item in value[1:-1].split(",")]
    raise InputError(f"{quoted(value)} is not a value as TOML writes it")


def _with(node: object, steps: list[str], value: object) -> object:
    if not steps:
        return value
    step, rest = steps[0], steps[1:]
    if isinstance(node, list | tuple):
        place, rest = _place(node, steps)
        return [*node[:place], _with(node[place], rest, value), *node[place + 1 :]]
    if not isinstance(node, Mapping):
        if step in ("p", "mean") and not rest:
            return {step: value}
        raise InputError(f"{quoted(node)} has no part {step}")
    if _INDEX.fullmatch(step):
        # A list of one may be written as the item itself.
        return _with([node], steps, value)
    if rest and step not in node:
        raise InputError(f"there is no {step} here, only {', '.join(map(str, node))[:200]}")
    kept = {key: item for key, item in node.items() if rest or key not in _DISPLACED.get(step, ())}
    return {**kept, step: _with(node.get(step), rest, value)}


def _place(items: list[Any] | tuple[Any, ...], steps: list[str]) -> tuple[int, list[str]]:
    """The item that the first steps pick, by its name or its number, and the steps that are left."""
    names = [str(item.get("name", "")) if isinstance(item, Mapping) else "" for item in items]
    for used in range(len(steps), 0, -1):
        if (name := ".".join(steps[:used])) and name in names:
            return names.index(name), steps[used:]
    if index := _INDEX.fullmatch(steps[0]) or _INDEX.fullmatch(f"[{steps[0]}]"):
        if not 1 <= int(index[1]) <= len(items):
            raise InputError(f"the places count from 1 to {len(items)}, so there is no [{index[1]}]")
        return int(index[1]) - 1, steps[1:]
    if len(items) == 1 and isinstance(items[0], Mapping) and (len(steps) == 1 or steps[0] in items[0]):
        return 0, steps
    known = ", ".join(json.dumps(name, ensure_ascii=False) for name in names[:8] if name)
    by_name = f", or by its name, one of {known}" if known else ""
    raise InputError(f"say which of the {len(items)} is meant by its place, as [1]{by_name}")
