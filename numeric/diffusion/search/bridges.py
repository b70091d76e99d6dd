"""What the hull scan asks about two actions, and the answer, as estimates at mpmath's current precision."""

from dataclasses import dataclass
from enum import Enum, auto

from mpmath import mp, mpf

from numeric.model.actions import Action
from numeric.model.real import Number, ball


@dataclass(frozen=True)
class Line:
    action: Action
    a: mpf
    b: mpf


@dataclass(frozen=True)
class Bridge:
    """A curve touches the two actions at the odds `lower` and `upper`."""

    log_width: mpf
    lower: mpf
    upper: mpf


class Beaten(Enum):
    """No curve touches both: waiting for the other action beats ever taking this one."""

    LEFT = auto()
    RIGHT = auto()


def tolerance() -> mpf:
    return mp.ldexp(1, -mp.prec // 2)


def estimate(number: Number) -> mpf:
    return mpf(ball(number).mid())
