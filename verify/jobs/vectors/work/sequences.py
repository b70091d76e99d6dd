"""The sequence cases: Wald's test, and observations to run it on. Ids are stable: add cases at the end of a group.

Only the ties land on a bound. Every other ratio keeps far enough from both that float64 can tell its side.
"""

import math
import random
from collections.abc import Iterable, Iterator
from itertools import count, islice, product
from typing import Any

from scipy import stats

from numeric.sequential import run_test
from verify.files.test_files import load_test
from verify.jobs.vectors.work.suite import SEQUENCE, Group, Json

RATES = [("0.05", "0.2"), ("0.1", "0.02"), ("0.25", "0.1")]
RISING = [("0.1", "0.3"), ("0.5", "0.6"), ("0.62", "0.9")]
FALLING = [("0.3", "0.1"), ("0.6", "0.45"), ("0.95", "0.8")]
# Each is theta0, theta1, alpha, beta and the observations. These ties are exact in float64, whether it takes a product,
# a sum of logarithms, or lines for the total.
BINARY_TIES = [
    "0.0625 0.75 0.078125 0.0625 1011",
    "0.0625 0.25 0.03125 0.5 110111",
    "0.0625 0.3125 0.03125 0.21875 11",
    "0.25 0.875 0.0625 0.234375 11000000",
    "0.0625 0.875 0.0625 0.125 0100",
    "0.5 0.75 0.3125 0.171875 00100",
    "0.375 0.6875 0.4375 0.140625 00",
    "0.4375 0.8125 0.15625 0.09375 001111",
]
# With these, most ways of working in float64 fall just short of the bound.
DECIMAL_TIES = [
    "0.1 0.3 0.1 0.1 1101",
    "0.1 0.3 0.02 0.02 10101101",
    "0.2 0.4 0.15 0.1 011111",
    "0.2 0.6 0.2 0.1 011",
    "0.4 0.7 0.2 0.05 000010",
    "0.55 0.85 0.1 0.1 00",
    "0.9 0.95 0.2 0.1 00010",
    "0.65 0.95 0.02 0.02 00111",
]
# The two chances, and how long the ratio stays between the bounds.
LONG = [("0.3", "0.7", 3_000), ("0.5", "0.55", 16_000), ("0.1", "0.12", 20_000), ("0.5", "0.52", 40_000)]
_AFTER_THE_STOP = 12


def groups() -> list[Group]:
    def normal(mean: str, sd: str) -> Json:
        return {"mean": mean, "sd": sd}

    def binomial(n: int, p: str) -> Json:
        return {"n": n, "p": p}

    coins = [_test("bernoulli", *pair, *rates) for pair, rates in product(RISING, RATES)]
    falling = [_test("bernoulli", *pair, *rates) for pair, rates in zip(FALLING, RATES, strict=True)]
    others: dict[str, list[tuple[object, object]]] = {
        "binomial": [(binomial(5, "0.2"), binomial(5, "0.35")), (binomial(20, "0.5"), binomial(20, "0.44"))],
        "poisson": [("1", "2"), ("6.5", "7.5"), ("3", "2.2")],
        "exponential": [("1", "2"), ("40", "25")],
        "normal": [(normal("0", "2"), normal("1", "2")), (normal("-1", "0.4"), normal("-0.8", "0.4")),
                   (normal("100", "15"), normal("92", "15")), (normal("0", "1"), normal("0", "1.6"))],
        "beta": [({"a": "1", "b": "1"}, {"a": "3", "b": "1.2"})],
    }  # fmt: skip
    ordinary: list[tuple[str, str, Iterable[Json]]] = [
        ("bernoulli", "Draws under each hypothesis, which go on after the stop", _drawn(coins)),
        ("creeping", "From near one bound, the ratio creeps to the other", map(_creeping, coins[3:6] * 2, count())),
        ("running-out", "The observations end at the stop, or just before it", _running_out(coins[:3])),
        ("falling", "θ1 has the smaller chance of a 1", [*_drawn(falling), _written("0.3 0.1 0.05 0.05 0")]),
        ("tie", "The ratio lands on a bound, exactly so in float64 too", map(_written, BINARY_TIES)),
        ("long", "Thousands of observations before the stop", (_long(*row, side) for side, row in enumerate(LONG))),
        *(
            (kind, f"{kind.capitalize()} observations", _drawn([_test(kind, *pair, *RATES[0]) for pair in pairs]))
            for kind, pairs in others.items()
        ),
    ]  # fmt: skip
    ties = [*map(_written, DECIMAL_TIES)]
    return [
        *(Group(name, SEQUENCE, "ordinary", why, [*cases]) for name, why, cases in ordinary),
        Group("decimal-tie", SEQUENCE, "extreme", "The ratio lands on a bound, and float64 falls short", ties),
    ]


def _test(*values: object) -> Json:
    return dict(zip(("distribution", "theta0", "theta1", "alpha", "beta"), values, strict=True))


def _written(text: str) -> Json:
    *numbers, observations = text.split()
    return {"test": _test("bernoulli", *numbers), "observations": [*map(int, observations)]}


def _drawn(tests: list[Json]) -> Iterator[Json]:
    for test, truth in product(tests, ("theta0", "theta1")):
        draws = list(islice(_draws(test, truth), 250))
        yield {"test": test, "observations": draws[: run_test(load_test(test), draws).n + _AFTER_THE_STOP]}


def _running_out(tests: list[Json]) -> Iterator[Json]:
    for case, missing in zip(_drawn(tests), (0, 0, 1, 1, 1, 0), strict=True):
        yield case | {"observations": case["observations"][: -_AFTER_THE_STOP - missing]}


def _draws(test: Json, truth: str) -> Iterator[Any]:
    """By inversion, since `random` alone is promised to give the same numbers in every version."""
    rng, law = random.Random(f"{test} {truth}"), getattr(load_test(test), truth)
    given = [float(parameter) for parameter in law.parameters.values()]
    name = {"binomial": "binom", "exponential": "expon", "normal": "norm"}.get(law.kind, law.kind)
    frozen = stats.expon(0, *given) if name == "expon" else getattr(stats, name)(*given)
    while True:
        for draw in frozen.ppf([0.001 + 0.998 * rng.random() for _ in range(50)]):
            yield int(draw) if hasattr(frozen, "pmf") else f"{draw:.4f}"


def _creeping(test: Json, number: int) -> Json:
    """Small net steps put the stops of slightly different bounds far apart."""
    first = number % 2
    turn = run_test(load_test(test), [first] * 100).n - 1
    draws = [first] * turn + [1 - first, 1 - first, first] * 90
    return {"test": test, "observations": draws[: run_test(load_test(test), draws).n + _AFTER_THE_STOP]}


def _long(theta0: str, theta1: str, length: int, side: int) -> Json:
    """Each observation pulls the ratio back towards 1, until a run of one outcome ends the test."""
    test, (p0, p1) = _test("bernoulli", theta0, theta1, *RATES[0]), (float(theta0), float(theta1))
    share = math.log((1 - p0) / (1 - p1)) / math.log(p1 * (1 - p0) / (p0 * (1 - p1)))
    draws = [math.floor((n + 1) * share + 0.25) - math.floor(n * share + 0.25) for n in range(length)]
    return {"test": test, "observations": draws + [side % 2] * 100}
