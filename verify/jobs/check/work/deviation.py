"""The distance from written numbers to a reference, and how well that distance is known."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np
from mpmath import mp, mpf

from numeric.arrays import Floats
from numeric.diffusion import Enclosure
from verify.files.results.entries import Column
from verify.jobs.check.work.tolerance import PROBABILITIES


@dataclass(frozen=True, eq=False)
class Deviation:
    """The true error of each entry lies within `error` ± `doubt`, and is judged relative to `size`.

    `expected` is NaN where the reference is undefined. Where it is too large or small for a float, the other three are
    in units of its size, and `rescaled` is set. `proved` holds the reference in full for the rows that have it.
    """

    expected: Floats
    size: Floats
    error: Floats
    doubt: Floats
    rescaled: list[int] = field(default_factory=list)
    proved: Mapping[int, str] = field(default_factory=dict)


def deviation(name: str, column: Column, expected: Floats, doubt: Floats) -> Deviation:
    """The deviation from a reference in float64."""
    size = np.minimum(expected, 1 - expected) if name in PROBABILITIES else np.abs(expected)
    with np.errstate(invalid="ignore", over="ignore"):
        error = np.where(column.values == expected, 0.0, column.values - expected)
    return Deviation(expected, size, error, np.where(np.isfinite(expected), doubt, 0.0))


def refined(name: str, column: Column, rough: Deviation | None, proved: Mapping[int, Enclosure | None]) -> Deviation:
    """Replace rows of a rough deviation by their distance from proved numbers, with every written digit counted."""
    rows = (
        np.zeros((4, len(column)))
        if rough is None
        else np.array([rough.expected, rough.size, rough.error, rough.doubt])
    )
    rescaled, texts = [], {}
    for row, reference in proved.items():
        if reference is None:
            rows[:, row] = np.nan, np.nan, np.nan, 0.0
            continue
        with mp.workdps(max(len(reference.text), len(column.text[row])) + 20):
            size, error, doubt = _distance(name, column.text[row], reference)
            unit = size if size and mp.isfinite(size) and abs(mp.mag(size)) > 960 else 1
            expected = np.clip(float(reference.mpf), -1e308, 1e308) if mp.isfinite(size) else np.inf
            rows[:, row] = expected, float(size / unit), float(error / unit), float(doubt / unit)
        rescaled += [row] if unit != 1 else []
        texts[row] = reference.text
    return Deviation(rows[0], rows[1], rows[2], rows[3], rescaled, texts)


def _distance(name: str, written: str, reference: Enclosure) -> tuple[mpf, mpf, mpf]:
    given = mpf(written or "nan")
    if mp.isinf(reference.upper):
        return mp.inf, mpf(0) if given == mp.inf else given - mp.inf, mpf(0)
    if reference.exact is None:
        middle, doubt = reference.mpf, (reference.upper - reference.lower) / 2
    else:
        middle, doubt = mpf(reference.exact.numerator) / reference.exact.denominator, mpf(0)
    error = given - middle
    if reference.exact is not None and abs(error) <= 16 * mp.eps * abs(middle):
        error = mpf(0)  # two roundings of one number
    return min(middle, 1 - middle) if name in PROBABILITIES else abs(middle), error, doubt
