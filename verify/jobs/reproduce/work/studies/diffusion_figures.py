"""What the studies of the diffusion's figures share."""

from collections.abc import Sequence

import numpy as np

from numeric.diffusion import Enclosure, Interval
from verify.jobs.reproduce.work.comparison import Comparison, bounded
from verify.jobs.reproduce.work.study import Record

DIGITS = 15
BELIEFS = np.arange(501) / 500
INTERVAL_FIELDS = ("lower", "upper", "c0", "c1")


def interval_record(interval: Interval) -> Record:
    """The proved digits, and floats that lie outside each enclosure."""
    numbers: dict[str, Enclosure] = {key: getattr(interval, key) for key in INTERVAL_FIELDS}
    return {
        "digits": {key: str(number) for key, number in numbers.items()},
        "bounds": {key: _outward(number) for key, number in numbers.items()},
    }


def digits_of(interval: Record) -> Sequence[str]:
    return [interval["digits"][key] for key in INTERVAL_FIELDS]


def lower_threshold(interval: Record, reading: str = "") -> Comparison:
    """The one threshold that the paper prints, in the proof of Proposition 5."""
    return bounded("lower threshold", "0.295", *interval["bounds"]["lower"], reading=reading)


def _outward(number: Enclosure) -> list[float]:
    if number.exact is not None and float(number) == number.exact:
        return [float(number)] * 2
    return [np.nextafter(float(number.lower), -np.inf), np.nextafter(float(number.upper), np.inf)]
