"""A failing entry in words, as a reason or a row of a table gives it."""

import numpy as np
from mpmath import mp, mpf

from verify.jobs.check.work.findings import Finding


def describe(finding: Finding) -> str:
    if finding.place == "all":
        return finding.reason
    where = finding.belief or finding.place
    subject = finding.field if where == finding.field else f"{finding.field} at {where}"
    given, expected = side_by_side(finding)
    return f"{subject} is {given or 'empty'}, not {expected}" + (f": {finding.reason}" if finding.reason else "")


def side_by_side(finding: Finding) -> tuple[str, str]:
    """The entry and the reference, cut to a few digits past the first in which they differ."""
    digits = 9 if not finding.error else max(9, 3 - int(np.log10(abs(finding.error))))
    return _cut(finding.given, digits), _cut(finding.expected, digits)


def _cut(number: str, digits: int) -> str:
    try:
        with mp.workdps(len(number) + 10):
            value = mpf(number)
            near_one = int(-mp.log10(1 - value)) if 0.9 < value < 1 else 0
            return number if len(number) <= digits + 2 else str(mp.nstr(value, digits + near_one))
    except (ValueError, ZeroDivisionError):
        return number[:80]


def short(size: float) -> str:
    """Two digits, as 0.012 or 4.8e-5."""
    mantissa, _, exponent = f"{size:.2g}".partition("e")
    return f"{mantissa}e{int(exponent)}" if exponent else mantissa
