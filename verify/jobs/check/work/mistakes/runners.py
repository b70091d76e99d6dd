"""The known bugs of programs that run Wald's test, and what a program with them would answer."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from numeric.arrays import Floats
from numeric.model.distributions import Normal
from numeric.model.likelihood import Likelihood
from numeric.model.sequential_test import SequentialTest

STRICT, ROUNDED, FALLING, OVERFLOW = "strict-bound", "rounded-tie", "falling-alternative", "overflow"
# Each id's title and remedy. The ids appear in JSON and in the vectors, so they never change.
BUGS = {
    STRICT: ("A strict comparison at a bound", "A ratio that equals a bound stops the test: compare with ≥ and ≤."),
    ROUNDED: (
        "A tie lost to rounding",
        "In floats, a ratio that equals a bound may fall just short of it. Settle a near tie in fractions.",
    ),
    "swapped-alpha-beta": (
        "α and β swapped",
        "α is the chance of accepting θ1 under θ0, so the bounds are β/(1−α) and (1−β)/α.",
    ),
    "simplified-bounds": ("Bounds without the (1 − α) or the (1 − β)", "Wald's bounds are β/(1−α) and (1−β)/α."),
    "mixed-logarithms": ("Logarithms to two bases", "Take the bounds' logarithms to the same base as the ratio's."),
    "swapped-hypotheses": ("θ0 and θ1 swapped", "The ratio is of θ1 to θ0, and a high one accepts θ1."),
    FALLING: (
        "A falling alternative",
        "θ1 may lie below θ0. Compare the ratio itself: lines for the total divide by a slope that is then negative.",
    ),
    "off-by-one": (
        "An off-by-one count",
        "n counts the observations from 1, up to and with the one that takes the ratio to a bound.",
    ),
    "last-look-only": ("One look, at the end", "The test stops at the first crossing, whatever comes after it."),
    "sd-for-variance": ("A standard deviation and a variance confused", "sd is the square root of the variance."),
    OVERFLOW: (
        "A product that overflows or underflows",
        "Likelihoods and their powers leave the range of floats in a long run. Sum logarithms instead.",
    ),
}
TIE = 1e-9  # no case's log-ratio is so near a bound unless it is on it
_SHORTEST_OVERFLOW = 300


class Answer(NamedTuple):
    n: int
    decision: str

    def __str__(self) -> str:
        return f"{self.decision} at n = {self.n:,}"


@dataclass(frozen=True, eq=False)
class Walk:
    """A test, and the observations that it is run on."""

    test: SequentialTest
    observations: list[Any]

    @cached_property
    def log_ratios(self) -> Floats:
        likelihood = Likelihood(self.test.theta0, self.test.theta1)
        steps = {x: float(likelihood.log_ratio({likelihood.value(x): 1})) for x in set(self.observations)}
        return np.cumsum([steps[x] for x in self.observations])

    @property
    def is_falling(self) -> bool:
        return bool(self.test.varied) and not self.test.is_rising

    @property
    def is_long(self) -> bool:
        return len(self.observations) > _SHORTEST_OVERFLOW


@dataclass(frozen=True)
class Runner:
    """A program that runs Wald's test. By default it is right."""

    swaps_rates: bool = False
    low_divisor: str = "1−α"
    high_dividend: str = "1−β"
    base: float = math.e
    direction: int = 1
    names: tuple[str, str] = ("theta0", "theta1")
    sd_power: int = 0
    looks_once: bool = False
    skipped: int = 0
    unread: int = 0
    miscount: int = 0

    def with_slips(self, slips: Iterable["Slip"]) -> "Runner":
        return replace(self, **{key: value for slip in slips for key, value in slip.changes.items()})

    def answer(self, walk: Walk, *, strict: bool = False) -> Answer:
        path, (low, high), length = self._path(walk), self._bounds(walk.test), len(walk.observations)
        leeway = -TIE if strict else TIE
        stops = (path <= low + leeway) | (path >= high - leeway)
        stops[: length - 1 if self.looks_once else self.skipped] = False
        stops[length - self.unread :] = False
        if not stops.any():
            return Answer(length, "continue")
        first = int(stops.argmax())
        return Answer(first + 1 + self.miscount, self.names[int(path[first] > 0)])

    def may_give(self, walk: Walk, given: Answer | None, *, strict: bool = False) -> bool:
        """A program that miscounts may do so too where the observations run out."""
        own = self.answer(walk, strict=strict)
        return given == own or (own.decision == "continue" and given == (own.n + self.miscount, own.decision))

    def _path(self, walk: Walk) -> Floats:
        test, path = walk.test, self.direction * walk.log_ratios
        if isinstance(test.theta0, Normal) and test.varied == "mean":
            path = path * float(test.theta0.sd) ** self.sd_power
        return path - path[0] if self.skipped else path

    def _bounds(self, test: SequentialTest) -> tuple[float, float]:
        alpha, beta = (float(rate or 0) for rate in (test.alpha, test.beta)[:: -1 if self.swaps_rates else 1])
        terms = {"1": 1, "1−α": 1 - alpha, "1−β": 1 - beta}
        low, high = beta / terms[self.low_divisor], terms[self.high_dividend] / alpha
        return math.log(low, self.base), math.log(high, self.base)


class Slip(NamedTuple):
    """One form of a bug, as changes to the right `Runner`."""

    bug: str
    detail: str
    changes: dict[str, Any]


# The commonest form of each comes first. The other bugs take too many forms, and are known by the cases they spoil.
SLIPS = (
    Slip("swapped-alpha-beta", "the bounds α/(1−β) and (1−α)/β", {"swaps_rates": True}),
    Slip("simplified-bounds", "the low bound β", {"low_divisor": "1"}),
    Slip("simplified-bounds", "the bounds β and 1/α", {"low_divisor": "1", "high_dividend": "1"}),
    Slip("simplified-bounds", "the high bound 1/α", {"high_dividend": "1"}),
    Slip("simplified-bounds", "the bounds β/(1−β) and (1−α)/α", {"low_divisor": "1−β", "high_dividend": "1−α"}),
    Slip("mixed-logarithms", "bounds to base 10, and the ratio to base e", {"base": 10}),
    Slip("mixed-logarithms", "bounds to base e, and the ratio to base 10", {"base": math.exp(1 / math.log(10))}),
    Slip("swapped-hypotheses", "the ratio of θ0 to θ1", {"direction": -1}),
    Slip("swapped-hypotheses", "the right stop, with the other decision", {"names": ("theta1", "theta0")}),
    Slip("swapped-hypotheses", "the test of θ0 against θ1", {"direction": -1, "names": ("theta1", "theta0")}),
    Slip("off-by-one", "an n that is one too small", {"miscount": -1}),
    Slip("off-by-one", "an n that is one too large", {"miscount": 1}),
    Slip("off-by-one", "a look before each observation, and none after the last", {"miscount": 1, "unread": 1}),
    Slip("off-by-one", "no look after the last observation", {"unread": 1}),
    Slip("off-by-one", "the first observation left out", {"skipped": 1}),
    Slip("off-by-one", "the first observation left out, and not counted", {"skipped": 1, "miscount": -1}),
    Slip("last-look-only", "the ratio of all the observations, held against the bounds", {"looks_once": True}),
    Slip("sd-for-variance", "a division by sd, where sd² belongs", {"sd_power": 1}),
    Slip("sd-for-variance", "the variance taken for sd, and squared again", {"sd_power": -2}),
)


def exposed_bugs(walk: Walk) -> list[str]:
    """Those whose commonest form changes the answer, or that such a case is there to find."""
    right = Runner().answer(walk)
    commonest = {slip.bug: slip for slip in reversed(SLIPS)}
    spoils = {bug: Runner().with_slips([slip]).answer(walk) != right for bug, slip in commonest.items()}
    is_tie = Runner().answer(walk, strict=True) != right
    spoils |= {STRICT: is_tie, ROUNDED: is_tie, FALLING: walk.is_falling, OVERFLOW: walk.is_long}
    return [bug for bug in BUGS if spoils[bug]]
