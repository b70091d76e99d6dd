"""A test's operating characteristics under each truth, and whether it keeps its promise."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from typing import Any, NamedTuple

from numeric.display import Drawable
from numeric.errors import InputError
from numeric.model.distributions import Distribution
from numeric.model.rational import brief, count, quoted, rational
from numeric.model.sequential_test import Categorical, SequentialTest
from numeric.model.wording import listing
from numeric.progress import Progress
from numeric.sequential import (
    MAX_DIGITS,
    SHARES,
    Bounds,
    OperatingPoint,
    Run,
    default_digits,
    operating_point,
    require_within_limits,
    run_test,
)
from verify.files.test_files import TestSource, load_test
from verify.verdict import Verdict, combine

MAX_TRUTHS = 1_000
MAX_QUANTILES = 100
_WORK_OF_A_DOT = 4e8  # for each truth of a curve


class Promise(NamedTuple):
    """`key` is alpha or beta, `limit` its value, and `rate` the true chance of that error."""

    key: str
    limit: Fraction
    rate: Bounds

    @property
    def verdict(self) -> Verdict:
        if self.rate.upper <= self.limit:
            return Verdict.PASS
        return Verdict.FAIL if self.rate.lower > self.limit else Verdict.UNDECIDED


@dataclass(frozen=True, eq=False, repr=False)
class Assessment(Drawable):
    """What a test really does. `points` has proved bounds under each truth.

    `promises` hold the whole test to its `alpha` and `beta`. With observations, `observed` is where the test stands,
    and the points tell what remains.
    """

    test: SequentialTest
    points: tuple[OperatingPoint, ...]
    digits: int
    promises: tuple[Promise, ...] = ()
    observed: Run | None = None

    @property
    def verdict(self) -> Verdict | None:
        """Whether the promises are kept, or None if there are none."""
        return combine(each.verdict for each in self.promises) if self.promises else None

    @property
    def undecided(self) -> str | None:
        """Why the digits were not reached, if they were not. The bounds hold all the same."""
        short = [each for each in self.points if not all(total.has_digits(self.digits) for total in each.totals)]
        if not short:
            return None
        reached = min(total.digits for each in short for total in each.totals)
        return (
            f"under {listing([each.truth for each in short], str, room=80)}, the work allowed gave "
            f"{reached} of the {self.digits} digits; the bounds hold all the same"
        )

    @property
    def status(self) -> Verdict:
        """The verdict and the digits together, as the command's exit status."""
        return combine([self.verdict or Verdict.PASS, Verdict.UNDECIDED if self.undecided else Verdict.PASS])

    @cached_property
    def curve(self) -> list[tuple[float, OperatingPoint]]:
        """Rough bounds along a line of truths through both hypotheses: the parameter that differs, or else a share
        of the way from θ0 to θ1."""
        found = {}
        for place, truth in _line_of_truths(self.test, [each.truth for each in self.points]):
            known = next((each for each in self.points if each.truth == truth), None)
            try:
                found[place] = known or operating_point(
                    self.test, truth, digits=2, shares=(), start=self.observed, with_looks=False, work=_WORK_OF_A_DOT
                )
            except InputError:
                continue
        return sorted(found.items())

    def __repr__(self) -> str:
        verdict = f", verdict={self.verdict}" if self.verdict else ""
        return f"Assessment({listing(self.points)}{verdict}{', short of its digits' if self.undecided else ''})"


def assess(
    test: TestSource,
    truth: object = None,
    digits: int | None = None,
    *,
    quantiles: Iterable[object] = (),
    observed: Any = None,
    progress: Progress = lambda _step: None,
) -> Assessment:
    """Proved bounds on the chance of each decision and on the mean length of a given test.

    `truth` is a list of what the observations may really follow: "theta0", "theta1", a value of the parameter that
    differs, "FROM:TO:N", a list of chances, or a dict of parameters. The default is both hypotheses. `quantiles` are
    shares beyond the usual five. With `observed`, a file or a list of observations, the answer is what remains.
    """
    loaded = load_test(test)
    truths, shares = truths_of(loaded, truth), {*SHARES, *_shares(quantiles)}
    digits = default_digits(loaded) if digits is None else count(digits, "digits", most=MAX_DIGITS)
    require_within_limits(loaded)
    start = observed if observed is None or isinstance(observed, Run) else _run(loaded, observed)
    limits = {loaded.theta0: (None, loaded.alpha), loaded.theta1: (loaded.beta, None)}

    def point(law: Distribution, **options: Any) -> OperatingPoint:
        progress(f"Under {law}")
        return operating_point(loaded, law, progress=lambda step: progress(f"Under {law}: {step}"), **options)

    found = {
        law: point(
            law, digits=digits, shares=shares, start=start, limits=(not start and limits.get(law)) or (None, None)
        )
        for law in dict.fromkeys(truths)
    }
    promises = []
    for key, law, wrong in (("alpha", loaded.theta0, 1), ("beta", loaded.theta1, 0)):
        if (limit := getattr(loaded, key)) is not None:
            whole = None if start else found.get(law)
            rough = min(digits, default_digits(loaded), 6)
            whole = whole or point(law, digits=rough, shares=(), limits=limits[law], with_looks=False)
            promises.append(Promise(key, limit, whole.totals[wrong]))
    return Assessment(loaded, tuple(found[law] for law in truths), digits, tuple(promises), start)


def truths_of(test: SequentialTest, written: Any) -> list[Distribution]:
    if isinstance(written, str | dict) or not isinstance(written, Iterable):
        listed = [] if written is None else [written]
    else:
        listed = list(written)
        if (
            isinstance(test.theta0, Categorical)
            and listed
            and all(isinstance(x, float | Fraction | int) for x in listed)
        ):
            listed = [listed]
    truths = []
    for each in listed or ("theta0", "theta1"):
        is_range = isinstance(each, str) and ":" in each and each.strip() not in test.hypotheses
        truths += [test.truth(value) for value in (_range(str(each)) if is_range else [each])]
        if len(truths) > MAX_TRUTHS:
            raise InputError(f"truth: past the limit of {MAX_TRUTHS:,} truths")
    return truths


def _range(written: str) -> list[Fraction]:
    if len(parts := written.split(":")) != 3:
        raise InputError(f"truth: expected FROM:TO:N, such as 0.1:0.3:5, got {quoted(written)}")
    first, last = rational(parts[0], "truth FROM"), rational(parts[1], "truth TO")
    size = count(parts[2], "truth N, the number of values", least=1 + (first != last), most=MAX_TRUTHS)
    return [first + (last - first) * place / max(size - 1, 1) for place in range(size)]


def _shares(written: Any) -> list[Fraction]:
    listed = list(written) if isinstance(written, Iterable) and not isinstance(written, str) else [written]
    if len(listed) > MAX_QUANTILES:
        raise InputError(f"quantile: past the limit of {MAX_QUANTILES} quantiles")
    shares = [rational(each, "quantile") for each in listed]
    for share in shares:
        if not 0 < share < 1:
            raise InputError(f"quantile: is a share strictly between 0 and 1, such as 0.95 or 95%, got {brief(share)}")
    return shares


def _run(test: SequentialTest, observed: Any) -> Run:
    from verify.files.observations import read_observations

    return run_test(test, read_observations(observed, test))


def _line_of_truths(test: SequentialTest, asked: list[Distribution]) -> list[tuple[float, Distribution]]:
    first, second, key = test.theta0.parameters, test.theta1.parameters, test.varied
    shares = [Fraction(step, 12) for step in (-6, -4, -2, *range(13), 14, 16, 18)]
    if key:
        along = [law for law in asked if replace(law, **{key: first[key]}) == test.theta0]
        given = [(law.parameters[key] - first[key]) / (second[key] - first[key]) for law in along]
        least, most = min([*given, *shares]), max([*given, *shares])
        for end, beyond in ((shares[0], least), (shares[-1], most)):
            shares += [end + (beyond - end) * step / 6 for step in range(6)]
        shares += given
    line = []
    for share in set(shares):
        try:
            if isinstance(test.theta0, Categorical):
                law: Distribution = Categorical(
                    tuple(a + share * (b - a) for a, b in zip(first["chances"], second["chances"], strict=True))
                )
            else:
                law = replace(
                    test.theta0, **{name: first[name] + share * (second[name] - first[name]) for name in first}
                )
        except InputError:
            continue
        line.append((float(law.parameters[key] if key else share), law))
    return line
