"""Test files, in TOML or JSON: reading, writing, and the bundled examples."""

import json
import os
import re
import warnings
from collections.abc import Mapping
from difflib import get_close_matches
from fractions import Fraction
from pathlib import Path
from typing import Any

from numeric.errors import InputError, located
from numeric.model.distributions import Distribution, Observation
from numeric.model.problem import HYPOTHESES
from numeric.model.rational import quoted, rational, spell
from numeric.model.sequential_test import Boundary, Categorical, SequentialTest, from_chances
from verify.files.key_hints import is_test_file
from verify.files.overrides import overridden
from verify.files.problem_keys import Mender
from verify.files.problems import example_names, read_keys
from verify.files.text import Note

FORMAT = 1
KEYS = (
    *("format", "name", "hypotheses", "distribution", "theta0", "theta1", "q0", "q1", "outcomes"),
    *("alpha", "beta", "ratios", "log_ratios", "boundaries", "min_n", "max_n", "batch", "at_max"),
)

TestSource = str | os.PathLike[str] | Mapping[str, Any] | SequentialTest

_EXAMPLES = Path(__file__).parent.parent / "examples" / "tests"
_SIMPLE_ONLY = (
    "a test here has two simple hypotheses, each one distribution with every parameter known. "
    "A t-test, a mixture, a range of alternatives or an unknown variance is outside this model"
)
_COMPOSITE = re.compile(
    r"(?i)^\s*(t|student\w*|welch\w*)([\s_-]|$)|mix|msprt|glr|gsprt|unknown|estimate|composite|[<>≤≥≠]"
)
_OTHER_NAMES = {
    "alpha": "α type1 type_1 type_i significance risk_limit level",
    "beta": "β type2 type_2 type_ii",
    "theta0": "θ0 p0 h0 null mu0 mean0",
    "theta1": "θ1 p1 h1 alternative mu1 mean1",
    "max_n": "cap n_max nmax maxn horizon max_games",
    "min_n": "n_min nmin minn first_look",
    "batch": "batch_size group_size",
    "ratios": "bounds thresholds",
    "log_ratios": "llr llr_bounds log_bounds",
    "distribution": "dist family type kind",
}
_ADVICE = {
    "power": "give beta, which is 1 − power",
    "sd sigma mean n variance": "parameters go inside theta0 and theta1, as theta0 = { mean = 0, sd = 1 }",
    "elo0 elo1": "give each result's chance under the two ratings, as q0 and q1; see the example engine-match",
    "tau tau2 mixture mixing df nu effect_size cohens_d d two_sided sides": _SIMPLE_ONLY,
    "prior cost r discount": "it belongs in a problem file, with actions; a test has alpha and beta instead",
}


def load_test(
    source: TestSource,
    *,
    normalize: bool = False,
    note: Note | None = None,
    overrides: Mapping[str, object] | None = None,
) -> SequentialTest:
    """Read a test from a file, from the bundled example of that name, or from a dict with a file's keys.

    `overrides` takes the place of what the source says, as in {"max_n": 200}. `normalize` rescales probabilities that
    were rounded. Whatever is mended or passed over is told to `note`, or else as a warning.
    """
    if isinstance(source, SequentialTest):
        return load_test(keys_of(source), note=note, overrides=overrides) if overrides else source
    tell = note or warnings.warn
    data, folder, place = _source(source, tell)
    with located(place):
        return _test(overridden(data, overrides), folder, normalize, lambda message: tell(f"{place}{message}"))


def is_test(source: object) -> bool:
    """Whether this is a test, a test file or a bundled test, and not a problem."""
    if isinstance(source, str | os.PathLike):
        if Path(source).is_file():
            return is_test_file(read_keys(source))
        return os.fspath(source) in _example_names()
    return isinstance(source, SequentialTest) or is_test_file(source)


def keys_of(test: SequentialTest) -> dict[str, Any]:
    """The keys of a file that reads back as this test. Numbers that need not be whole are exact strings."""
    keys: dict[str, Any] = {"format": FORMAT, "name": test.name or None}
    keys["hypotheses"] = None if test.hypotheses == HYPOTHESES else list(test.hypotheses)
    if isinstance(test.theta0, Categorical):
        keys |= {"q0": parameters_of(test.theta0), "q1": parameters_of(test.theta1)}
    else:
        keys["distribution"] = test.theta0.kind
        keys |= {"theta0": parameters_of(test.theta0), "theta1": parameters_of(test.theta1)}
    keys["outcomes"] = list(test.outcomes) or None
    keys |= {key: spell(rate) for key in ("alpha", "beta") if (rate := getattr(test, key)) is not None}
    for key, absent in (("ratios", ("0", "inf")), ("log_ratios", ("-inf", "inf"))):
        if pair := getattr(test, key):
            keys[key] = [spell(bound) if bound else word for bound, word in zip(pair, absent, strict=True)]
    for key, default in (("min_n", 1), ("max_n", None), ("batch", 1), ("at_max", "none")):
        keys[key] = None if getattr(test, key) == default else getattr(test, key)
    keys["boundaries"] = [_given(row._asdict()) for row in test.boundaries] or None
    return _given(keys)


def parameters_of(law: Distribution) -> Any:
    """A distribution as a file gives it: a bare number, a table of parameters, or a list of chances."""
    if isinstance(law, Categorical):
        return [spell(chance) for chance in law.chances]
    written = {key: spell(value) if isinstance(value, Fraction) else value for key, value in law.parameters.items()}
    return written if len(written) > 1 else next(iter(written.values()))


def toml_of(test: SequentialTest) -> str:
    """The text of a test file."""
    lines = []
    for key, value in keys_of(test).items():
        if key == "boundaries":
            lines += [f"{key} = [", *(f"  {_toml(row, False)}," for row in value), "]"]
        else:
            lines.append(f"{key} = {_toml(value, key in ('name', 'hypotheses', 'distribution', 'outcomes', 'at_max'))}")
    return "\n".join(lines) + "\n"


def _example_names() -> list[str]:
    return sorted(path.stem for path in _EXAMPLES.glob("*.toml"))


def _source(source: object, note: Note) -> tuple[object, Path, str]:
    """The keys, the folder that a path among them starts from, and the place for messages."""
    if isinstance(source, Mapping):
        return source, Path(), ""
    if not isinstance(source, str | os.PathLike):
        raise InputError(f"expected a test's path, an example's name or a dict, got {quoted(source)}")
    name, path = os.fspath(source), Path(source)
    if name in _example_names() and not path.is_file():
        path = _EXAMPLES / f"{name}.toml"
    elif name == path.stem and not os.path.lexists(path):
        fault = "is a problem, not a test" if name in example_names() else "no such file or example"
        raise InputError(f"{name}: {fault}; the examples of tests are {', '.join(_example_names())}")
    return read_keys(path, note), path.parent, f"{name}: "


def _test(data: object, folder: Path, normalize: bool, note: Note) -> SequentialTest:
    if not isinstance(data, Mapping):
        raise InputError(f"expected keys with values, got {quoted(data)}")
    if data.keys() & {"actions", "sales"}:
        raise InputError(
            "this is a problem file, not a test: it has actions. iterate --write-test turns its policy into a test"
        )
    keys = _given(data)
    if rational(keys.pop("format", FORMAT), "format") != FORMAT:
        raise InputError(f"format: this version reads format {FORMAT}, and the file has {quoted(data['format'])}")
    for key in keys:
        if key not in KEYS:
            raise InputError(f"{str(key)[:60]}: unknown key; {_key_hint(str(key))}")
    keys["theta0"], keys["theta1"] = _laws(keys, Mender(normalize, note))
    if "boundaries" in keys:
        keys["boundaries"] = _rows(keys["boundaries"], folder, note)
    if isinstance(names := keys.get("hypotheses"), list):
        keys["hypotheses"] = [str(name) if type(name) is int else name for name in names]
    if type(keys.get("name")) is int:
        keys["name"] = str(keys["name"])
    test = SequentialTest(**keys)
    if unused := [row.n for row in test.boundaries if row.n not in test.rows]:
        note(
            f"boundaries: min_n, batch and max_n leave no look for {len(unused):,} of the rows, first n = {unused[0]:,}"
        )
    return test


def _laws(keys: dict[str, Any], mender: Mender) -> tuple[Distribution, Distribution]:
    """Take the observation's keys out."""
    named, listed = ("distribution", "theta0", "theta1"), ("q0", "q1")
    form, other = (listed, named) if keys.keys() & set(listed) else (named, listed)
    if clash := next((key for key in other if key in keys), None):
        raise InputError(f"{clash}: give distribution, theta0 and theta1, or q0 and q1, but not both")
    if missing := next((key for key in form if key not in keys), None):
        raise InputError(f"{missing}: missing; give distribution, theta0 and theta1, or q0 and q1")
    values = [keys.pop(key) for key in form]
    if form is listed:
        first, second = (from_chances(mender.probabilities(q, key), key) for key, q in zip(form, values, strict=True))
        if first.outcomes != second.outcomes:
            raise InputError(f"q1: has length {second.outcomes}, but q0 has length {first.outcomes}")
        if first == second:
            raise InputError("q1: is the same as q0, so no observation tells the hypotheses apart")
        return first, second
    for key, value in zip(form, values, strict=True):
        parts = value.values() if isinstance(value, Mapping) else [value]
        if any(isinstance(part, list) or (isinstance(part, str) and _COMPOSITE.search(part[:200])) for part in parts):
            raise InputError(f"{key}: {_SIMPLE_ONLY}")
    try:
        observation = Observation.written(*values)
    except InputError as error:
        is_unknown = "sd: missing" in str(error) or "normal has two parameters" in str(error)
        raise InputError(f"{error}; {_SIMPLE_ONLY}" if is_unknown else str(error)) from None
    return observation.theta0, observation.theta1


def _rows(written: object, folder: Path, note: Note) -> list[Any]:
    if isinstance(written, str | os.PathLike):
        from verify.files.boundaries import read_boundaries

        with located("boundaries: "):
            return read_boundaries(folder / written, note)
    listed = [written] if isinstance(written, Mapping) else written
    if not isinstance(listed, list | tuple) or not listed:
        raise InputError(f"boundaries: expected a list of {{ n, at_most, at_least }}, or a path, got {quoted(written)}")
    rows = []
    for place, row in enumerate(listed, 1):
        if not isinstance(row, Mapping) or "n" not in row:
            raise InputError(f"boundaries[{place}]: expected {{ n = …, at_most = …, at_least = … }}, got {quoted(row)}")
        fields = {{"lower": "at_most", "upper": "at_least"}.get(key, str(key)): value for key, value in row.items()}
        if len(fields) < len(row) or fields.keys() - set(Boundary._fields):
            raise InputError(f"boundaries[{place}]: the keys are n, at_most and at_least, got {quoted(list(row))}")
        rows.append(Boundary(**fields))
    return rows


def _key_hint(key: str) -> str:
    plain = re.sub(r"[\s.-]+", "_", key[:60].strip().lower())
    if advice := next((advice for words, advice in _ADVICE.items() if plain in words.split()), None):
        return advice
    meant = next((ours for ours, others in _OTHER_NAMES.items() if plain in others.split()), plain)
    close = get_close_matches(meant, KEYS, n=1, cutoff=0.7)
    return f"did you mean {close[0]}?" if close else f"the keys of a test are {', '.join(KEYS)}"


def _given(keys: Mapping[str, Any]) -> dict[str, Any]:
    return {key: value for key, value in keys.items() if value is not None}


def _toml(value: object, is_text: bool) -> str:
    if isinstance(value, dict):
        return "{ " + ", ".join(f"{key} = {_toml(item, is_text)}" for key, item in value.items()) + " }"
    if isinstance(value, list):
        return "[" + ", ".join(_toml(item, is_text) for item in value) + "]"
    if isinstance(value, str) and (is_text or "/" in value or "inf" in value):
        return json.dumps(value, ensure_ascii=False).replace("\x7f", r"\u007f")
    return str(value)
