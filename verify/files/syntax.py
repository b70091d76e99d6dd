"""TOML or JSON text as keys with values, in which every number stays exactly as it is written."""

import json
import re
import tomllib
from typing import Any

from numeric.errors import InputError
from numeric.limits import MAX_NUMBER_LENGTH


def parse_keys(text: str, suffix: str = ".toml") -> Any:
    if not text.strip():
        raise InputError("the file is empty")
    is_json = suffix.lower() == ".json" or bool(re.match(r"\s*(\{|\[\s*\{)", text))
    try:
        if is_json:
            return json.loads(text, parse_float=_Literal, parse_constant=_Literal, object_pairs_hook=_without_repeats)
        return tomllib.loads(text, parse_float=_Literal)
    except (json.JSONDecodeError, tomllib.TOMLDecodeError) as error:
        raise InputError(f"not valid {'JSON' if is_json else 'TOML'}: {error}{_syntax_hint(text, error)}") from None
    except RecursionError:
        raise InputError("the brackets are nested too deeply") from None
    except InputError:
        raise
    except ValueError:
        raise InputError(f"a number may have at most {MAX_NUMBER_LENGTH:,} digits") from None


class _Literal(str):
    """A decimal as the file spells it: it never passes through a float, and the model checks its size."""

    def __new__(cls, text: str) -> "_Literal":
        return super().__new__(cls, text.replace("_", ""))

    def __repr__(self) -> str:
        return str(self)


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    table: dict[str, Any] = {}
    for key, value in pairs:
        if key in table:
            raise InputError(f"{key}: the key is given twice")
        table[key] = value
    return table


def _syntax_hint(text: str, error: ValueError) -> str:
    place = re.search(r"line (\d+)", str(error))
    line = text.split("\n")[int(place[1]) - 1] if place else ""
    for pattern, hint in (
        (r"^```", "remove the ``` lines around the text"),
        (r"^\s*(//|#)", "remove the comment"),
        (r"[“”‘’]", 'use straight quotes (")'),
        (r"[−–]", "use a plain hyphen (-) as the minus sign"),
        (r"\xa0", "replace the no-break space with a plain one"),
        (r"[=:\[,]\s*-?\d+\s*/\s*\d", 'put a fraction in quotes, as "1/3"'),
        (r"[=:]\s*-?\d+,\d", "use a decimal point, not a comma"),
        (r"[=:\[,]\s*-?\.\d", "write a digit before the decimal point, as 0.5"),
    ):
        if re.search(pattern, line):
            return f"; {hint}"
    return ""
