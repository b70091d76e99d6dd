"""TOML or JSON text as keys with values, in which every number stays exactly as it is written."""

import json
import re
import tomllib
from typing import Any

from numeric.errors import InputError
from numeric.limits import MAX_NUMBER_LENGTH

# Each slip with its mend. A pattern sees the line, with \0 where the parser gave up, and then the parser's message.
_SLIPS = (
    (r"^\0```", "remove the ``` lines around the text"),
    (r"\0\s*(//|#|/\*)", "remove the comment; only TOML has them, after #"),
    (r"\0[“”‘’]|”.*(Illegal|Unterminated)", 'use straight quotes (")'),
    (r"\0[−–]", "use a plain hyphen (-) as the minus sign"),
    (r"\0\xa0", "replace the no-break space with a plain one"),
    (r"\d\s*\0/\s*\d", 'put a fraction in quotes, as "1/3"'),
    (r"\d\s*\0%", 'put a percentage in quotes, as "5%"'),
    (r"[=:]\s*-?\d+(\0,|,\0)\d", "use a decimal point, not a comma, and no thousands separator"),
    (r"\0-?\.\d", "write a digit before the decimal point, as 0.5"),
    (r"\d\0\.", "write a digit after the decimal point, as 1.0"),
    (r"\d\s*\0[-+*^]", "nothing is calculated; write the result, as 0.01 or 1e-2"),
    (r"\0[$€£¥]|\d\s*\0[$€£¥]", "leave out the currency sign"),
    (r"\0;", "remove the semicolon; a comma separates the items of a list"),
    (r"\0c?\(", "put a list in square brackets, as [0.8, 0.2]"),
    (r"[=:\[,]\s*\0[^\W\d].*(Invalid value|Expecting value)", 'put text in quotes, as "normal"'),
)
_TOML_SLIPS = (
    (r"\0(:|<-)", "write key = value"),
    (r"\w +\0\w.*Expected '='", "a key is one word, and a comment starts with #"),
    (r"Cannot declare .* twice", "each item of a list has double brackets, as [[actions]]"),
    (r"Cannot overwrite|Duplicate", "the key is given twice"),
    (r",\s*\0\}", "remove the comma before }"),
    (r"\0\s*\(.*(key part|inline table)", "keep { … } on one line, or write the item under [[experiments]]"),
    (r"Unclosed (array|inline table)", "a comma or a closing bracket is missing before this place"),
    (r"Illegal character '\\n'|Unterminated", "a closing quote is missing"),
)
_JSON_SLIPS = (
    (r"\0'", 'use double quotes (")'),
    (r",\s*\0[\]}]|^\s*\0[\]}].*Expecting (value|property)|trailing comma", "remove the comma before the bracket"),
    (r"\0\w.*Expecting property", "put each key in double quotes"),
)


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
    place = re.search(r"line (\d+),? column (\d+)", str(error))
    lines = text.split("\n")
    row, column = (int(place[1]) - 1, int(place[2]) - 1) if place else (len(lines) - 1, len(lines[-1]))
    marked = f"{lines[row][:column][-200:]}\0{lines[row][column:][:200]} ({error})"
    own = _JSON_SLIPS if isinstance(error, json.JSONDecodeError) else _TOML_SLIPS
    return next((f"; {mend}" for pattern, mend in (*_SLIPS, *own) if re.search(pattern, marked)), "")
