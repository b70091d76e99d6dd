"""A figure of the paper beside ours, and the rules that give the pair one word.

A printed figure stands for every number that rounds to it. Ours is a proved range, a deterministic estimate, or a
sample statistic with a standard error. Evidence too weak to tell the two apart is "not comparable", never "reproduced".
"""

import math
import statistics
from collections.abc import Iterable
from dataclasses import dataclass
from decimal import ROUND_CEILING, ROUND_FLOOR, Context, Decimal
from enum import StrEnum

STANDARD_ERRORS = 3
SHOWN_DIGITS = 6


class Agreement(StrEnum):
    REPRODUCED = "reproduced"
    DIFFERS = "differs"
    NOT_COMPARABLE = "not comparable"

    @classmethod
    def of(cls, holds: bool | None) -> "Agreement":
        if holds is None:
            return cls.NOT_COMPARABLE
        return cls.REPRODUCED if holds else cls.DIFFERS


@dataclass(frozen=True, kw_only=True)
class Comparison:
    """`paper` and `ours` are text. The numbers behind `ours` are `value` and `error`, or `lower` and `upper`."""

    quantity: str
    paper: str
    ours: str
    agreement: Agreement
    rule: str
    reading: str = ""
    note: str = ""
    unit: str = ""
    value: float | None = None
    error: float | None = None
    lower: float | None = None
    upper: float | None = None


def sampled(
    quantity: str,
    paper: str,
    value: float,
    error: float,
    *,
    unit: str = "",
    paper_error: float = 0.0,
    numerical: float = 0.0,
    within: float | None = None,
    reading: str = "",
    note: str = "",
) -> Comparison:
    """A sample statistic. `paper_error` is the paper's own sampling error, and `numerical` our solver's error."""
    slack = _slack(paper, within)
    noise = STANDARD_ERRORS * math.hypot(error, paper_error) + numerical
    distance = abs(value - float(paper))
    holds = None
    if distance > slack + noise:
        holds = False
    elif distance <= slack + noise and noise <= max(abs(float(paper)) / 2, slack):  # NaN passes neither test
        holds = True
    rule = (
        f"A sample statistic differs if it is further from the paper's figure than {_slack_name(within)}, plus "
        f"{STANDARD_ERRORS} standard errors of the difference, plus our numerical error. If it is nearer, it is "
        "reproduced, unless those errors exceed half the figure: then it is too noisy to compare."
    )
    return Comparison(
        quantity=quantity,
        paper=paper + unit,
        ours=f"{value:.3g}{unit}",
        agreement=Agreement.of(holds),
        rule=rule,
        reading=reading,
        note=note,
        unit=unit,
        value=value,
        error=error,
    )


def bounded(
    quantity: str,
    paper: str,
    lower: float | None,
    upper: float,
    *,
    unit: str = "",
    within: float | None = None,
    reading: str = "",
    note: str = "",
) -> Comparison:
    """A number known to lie in [lower, upper], or only to be at most `upper`."""
    top = _rounded(upper, ROUND_CEILING)
    rule = (
        f"Bounds reproduce the paper's figure if both lie within {_slack_name(within)} of it, and differ if all that "
        "lies between them is further away."
    )
    return Comparison(
        quantity=quantity,
        paper=paper + unit,
        ours=f"≤ {top}{unit}" if lower is None else f"[{_rounded(lower, ROUND_FLOOR)}, {top}]{unit}",
        agreement=Agreement.of(_inside(paper, -math.inf if lower is None else lower, upper, within)),
        rule=rule,
        reading=reading,
        note=note,
        unit=unit,
        lower=lower,
        upper=upper,
    )


def computed(
    quantity: str,
    paper: str,
    value: float,
    *,
    unit: str = "",
    within: float | None = None,
    reading: str = "",
    note: str = "",
) -> Comparison:
    """A deterministic estimate, which has neither a bound nor a standard error."""
    return Comparison(
        quantity=quantity,
        paper=paper + unit,
        ours=f"{value:.4g}{unit}",
        agreement=Agreement.of(_inside(paper, value, value, within)),
        rule=f"An estimate reproduces the paper's figure if it lies within {_slack_name(within)} of it.",
        reading=reading,
        note=note,
        unit=unit,
        value=value,
    )


def stated(
    quantity: str,
    paper: str,
    ours: str | float,
    holds: bool | None,
    *,
    test: str,
    error: float | None = None,
    reading: str = "",
    note: str = "",
) -> Comparison:
    """A claim in words. `test` says how `holds` was decided; None means that it could not be."""
    return Comparison(
        quantity=quantity,
        paper=paper,
        ours=ours if isinstance(ours, str) else f"{ours:.3g}",
        agreement=Agreement.of(holds),
        rule=test,
        reading=reading,
        note=note,
        value=None if isinstance(ours, str) else ours,
        error=error,
    )


def not_comparable(
    quantity: str,
    paper: str,
    ours: str | float,
    *,
    why: str,
    error: float | None = None,
    reading: str = "",
    note: str = "",
) -> Comparison:
    return stated(quantity, paper, ours, None, test=why, error=error, reading=reading, note=note)


def mean_and_error(values: Iterable[float]) -> tuple[float, float]:
    """The sample mean and its standard error, which is infinite for a single value."""
    sample = [float(value) for value in values]
    error = statistics.stdev(sample) / math.sqrt(len(sample)) if len(sample) > 1 else math.inf
    return statistics.fmean(sample), error


def _inside(paper: str, lower: float, upper: float, within: float | None) -> bool | None:
    slack = _slack(paper, within)
    least, most = float(paper) - slack, float(paper) + slack
    if upper < least or lower > most:
        return False
    return True if least <= lower and upper <= most else None


def _slack(paper: str, within: float | None) -> float:
    """Half a unit of the last printed place, unless the study states its own tolerance."""
    return 0.5 * 10.0 ** int(Decimal(paper).as_tuple().exponent) if within is None else within


def _slack_name(within: float | None) -> str:
    return "the paper's rounding" if within is None else f"{within:g}"


def _rounded(bound: float, direction: str) -> str:
    return f"{float(Context(prec=SHOWN_DIGITS, rounding=direction).create_decimal(bound)):.{SHOWN_DIGITS}g}"
