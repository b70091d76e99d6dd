"""Take off what R, Julia, Stata and pandas print around a table. Lines keep their numbers."""

import re

_FENCE = re.compile(r"^```\w*[ \t]*$", re.MULTILINE)  # around text pasted from Markdown
_TYPE = r"(?:(?:Float|U?Int|String|Complex)\w*|Bool|Symbol|Any|BigFloat|[fiu]\d+|str|bool|<\w+>)\??"
_STATA_MISSING = (r"(?<= )\.(?= |$)", "NA")
# Each style is known by its first pattern, and then loses whatever the others match.
_STYLES = (
    (r"^ *\[ ?,?\d+,?\] ", [(r"^ *(?:\[,\d+\] *)+$", ""), (r"^ *\[ *\d+,\]", "")]),  # an R matrix
    (r"^ *1: +\S", [(r"^ *(\d+): ", r"\1 "), (r"^ *--- *$", "...")]),  # data.table
    (r"^ *\d+(?:×\d+|-element) \S", [(r"^ *\d+(?:×\d+|-element) [A-Za-z].*$", "")]),  # Julia
    (r"^ *Row │", [(r"^─+┼─+$", ""), ("│", " ")]),  # a Julia DataFrame
    (r"^ *\+-+\+ *$", [(r"^\. .*$|^ *[+|][-+]+[+|] *$", ""), (r"^( *\d+\.)? *\||\|", " "), _STATA_MISSING]),  # Stata
    (r"^ +1\.  +\S.*\n +2\.  ", [(r"^\. .*$", ""), (r"^ *\d+\.(?=  )", ""), _STATA_MISSING]),  # and its list, clean
    (r"^Out\[\d+\]", [(r"^Out\[\d+\](?://\w+)?[=:]", "")]),  # a notebook's prompt
    (r"^\.\. +\.\.\.|^ +\.\.\. |  \.\.\.  ", [(r"^\[\d+ rows x \d+ columns\]$", "")]),  # pandas, cut short
    (r"^┌─", [(r"^[┌╞├└].*$|^shape: .*$|^│ ---.*$", ""), ("[│┆]", "|"), (rf"^\|(?: {_TYPE} +\|)+$", "")]),  # polars
    (r"^ +\S.* \\$", [(r" +\\$", "")]),  # pandas, where a wide table goes on below
    (rf"^ +{_TYPE}(?: +{_TYPE})* *$", [(rf"^ +{_TYPE}(?: +{_TYPE})* *$", "")]),
)
_SERIES = re.compile(r"^(?:Name: (.*?), )?(?:Length: \d+, )?dtype: \w+\s*\Z", re.MULTILINE)
_INDEX_NAME = re.compile(r"\A(\s*?) +(\S[^\n]*)\n([^\W\d]\S*) *\n(?=[-\d])")


def undressed(text: str) -> str:
    text = _FENCE.sub("", text) if "```" in text else text
    for sign, changes in _STYLES:
        if re.search(sign, text[:5_000], re.MULTILINE):
            for pattern, replacement in changes:
                text = re.sub(pattern, replacement, text, flags=re.MULTILINE)
    if "dtype: " in text[-200:] and (series := _SERIES.search(text, max(len(text) - 500, 0))):
        return _with_its_name(text[: series.start()], series[1] or "")
    # pandas prints the name of the index on a line of its own, under the header.
    return _INDEX_NAME.sub(r"\1\n\3 \2\n", text[:5_000]) + text[5_000:]


def _with_its_name(series: str, name: str) -> str:
    """A pandas Series has its name below it. Moving that up costs a line, unless the index has a name there."""
    first, _, rest = series.partition("\n")
    if first[:1].isalpha():
        return f'"{first.strip()}" "{name}"\n{rest}'
    return f'"" "{name}"\n{series}' if name else series
