"""What the beliefs in a file mean. They are exact, unless they are plainly rounded.

0.333 and 0.667 are plainly thirds, so there is a second reading, on the grid that they came from, which is exact too.
Irregular beliefs that all fill the same long format were rounded by that format. Nothing else is taken as rounded.
"""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from decimal import Context, Decimal
from fractions import Fraction

import numpy as np

from numeric.arrays import Floats
from numeric.errors import InputError
from numeric.model import rational
from numeric.model.actions import envelope
from numeric.model.problem import Problem
from numeric.model.rational import Written
from verify.files.results.entries import Column
from verify.files.results.limits import MAX_ROWS
from verify.jobs.check.work.findings import FAILED, Errors

_OVERSHOOT = 1e-9  # what adding up the steps of a grid can put past an end
_LARGEST_DENOMINATOR = 2_000
_CHANCE_OF_A_FALSE_GRID = 0.1
_GRID_DIGITS = 60
_LONG_FORMAT, _SHARED_FORMAT = 6, 4
_COARSEST_HINTED = 5.1e-4


def exact_beliefs(written: Column) -> Column:
    """The beliefs as written, checked to lie in [0, 1]."""
    text, values = list(written.text), written.values.copy()
    for row in np.flatnonzero(~((values > 0) & (values < 1))).tolist():
        if not -_OVERSHOOT <= values[row] <= 1 + _OVERSHOOT:
            hint = "; name the column with --column belief=N, or mark percentages with %" if values[row] > 1 else ""
            raise InputError(f"{written.places[row]}: the belief {text[row][:40]!r} is not between 0 and 1{hint}")
        if not 0 < Decimal(text[row]) < 1:
            values[row] = round(values[row])
            text[row] = f"{values[row]:g}"
    return replace(written, text=text, values=values, rounding=np.zeros(len(written)))


def even_beliefs(given: str | Iterable[Written]) -> list[str]:
    """The beliefs that the user gives for a file of values alone, as FROM:TO:N or one by one."""
    if not isinstance(given, str):
        listed = list(rational.beliefs(given))
    elif len(parts := given.split(":")) == 3:
        first, last = (rational.belief(end, "--beliefs") for end in parts[:2])
        count = rational.count(parts[2], "--beliefs: N", least=1 if first == last else 2, most=MAX_ROWS)
        listed = [first + (last - first) * Fraction(step, max(count - 1, 1)) for step in range(count)]
    else:
        raise InputError(f"--beliefs {given[:40]}: expected FROM:TO:N, such as 0:1:21")
    divide = Context(prec=_GRID_DIGITS).divide
    return [str(divide(belief.numerator, belief.denominator)) for belief in listed]


def other_reading(written: Column, value_digits: int) -> tuple[Column, str] | None:
    """The beliefs before they were rounded, if they plainly were, and a sentence that says so."""
    exact = exact_beliefs(written)
    if written.digits > 14 or not written.rounding.any():
        return None
    for numerators, denominator in _grids(exact, written.rounding):
        grid = numerators / denominator
        if (np.abs(grid - exact.values) <= written.rounding + 1e-15).all():
            if np.allclose(grid, exact.values, rtol=1e-15, atol=0):
                return None
            divide = Context(prec=40).divide
            text = [str(divide(Decimal(repr(top)), denominator)) for top in numerators.tolist()]
            step = np.diff(np.unique(grid)).min(initial=1 / denominator if (numerators % 1 == 0).all() else 1)
            note = f"The beliefs are rounded from a grid of step 1/{1 / step:.7g}, and were judged on that grid."
            return replace(exact, text=text, values=grid), note
    if not _is_even(exact.values) and _fills_a_format(written, value_digits):
        note = f"The beliefs are irregular and rounded to {written.digits} digits, which was allowed for."
        return replace(exact, rounding=written.rounding * (exact.values % 1 != 0)), note
    return None


def could_be_rounding(problem: Problem, written: Column, values: Errors) -> bool:
    """Whether every failing value is as near the truth as rounded beliefs would leave it, at the steepest slope."""
    steepest = max(abs(float(action.slope)) for action in envelope(problem.actions).best)
    unit, failing = written.rounding.max(), values.only(values.states == FAILED)
    return bool(
        len(failing.error)
        and unit <= _COARSEST_HINTED
        and (np.abs(failing.error) <= failing.allowed + steepest * unit).all()
    )


def _is_even(beliefs: Floats) -> bool:
    steps = np.diff(beliefs)
    return len(steps) >= 3 and bool(np.ptp(steps) < 1e-15)


def _grids(beliefs: Column, rounding: Floats) -> Iterator[tuple[Floats, int]]:
    """Grids that would be unlikely to fit by chance, as numerators over a denominator."""
    values, steps = beliefs.values, len(beliefs) - 1
    if steps >= 3 and values[0] != values[-1] and not _is_even(values):
        yield np.linspace(values[0] * steps, values[-1] * steps, steps + 1).round(9), steps
    distinct = np.unique(np.round(np.minimum(values, 1 - values), 14))
    telling = np.count_nonzero((distinct > 0) & (distinct < 0.5))
    rows = np.linspace(0, steps, min(steps + 1, 30)).astype(int)
    typical = round(1 / np.median(np.diff(np.unique(values)))) if len(np.unique(values)) > 1 else 0
    even = round(steps / np.ptp(values)) if np.ptp(values) > 1e-9 else 0
    for denominator in (*range(1, _LARGEST_DENOMINATOR + 1), *range(max(even - 3, 1), even + 4), 2 * even, typical):
        share = 2 * rounding.max() * denominator  # of all beliefs, those that would fit
        if not denominator or share > 0.5 or share**telling * denominator >= _CHANCE_OF_A_FALSE_GRID:
            continue
        scaled = values[rows] * denominator
        if (np.abs(scaled - np.round(scaled)) <= (rounding[rows] + 1e-15) * denominator).all():
            yield np.rint(values * denominator), denominator


def _fills_a_format(written: Column, value_digits: int) -> bool:
    """Nine in ten rounded numbers use their last digit; typed ones are short, or shorter than their values."""
    inside = (written.values > 0) & (written.values < 1)
    last_digits = np.round(written.values[inside] / np.maximum(2 * written.rounding[inside], 1e-300)) % 10
    is_long = written.digits >= _LONG_FORMAT or _SHARED_FORMAT <= written.digits >= value_digits - 2
    return is_long and len(last_digits) >= 5 and np.mean(last_digits != 0) >= 0.6
