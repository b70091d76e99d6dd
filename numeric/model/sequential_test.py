"""A given sequential test of two simple hypotheses: what is observed, when it looks, and where it stops.

The test follows the likelihood ratio of θ1 to θ0. At a look it accepts θ0 if the ratio is at most the low bound, and θ1
if it is at least the high one. For counts, a row of a table may take the place of both bounds at its n.
"""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from itertools import pairwise
from typing import Any, NamedTuple

from numeric.errors import InputError, located
from numeric.model.distributions import (
    Bernoulli,
    Binomial,
    Distribution,
    Observation,
    Poisson,
    written_distribution,
)
from numeric.model.frozen import checked_name, checked_outcomes, freeze
from numeric.model.probabilities import Probabilities, probabilities
from numeric.model.problem import HYPOTHESES, checked_hypotheses
from numeric.model.rational import brief, count, quoted, rational
from numeric.model.real import Number, log
from numeric.model.wording import abridged, figure, figures

MAX_N = 10**12
MAX_OUTCOMES = 1_000
MAX_LOG_RATIO = 10_000
END_RULES = ("none", "theta0", "theta1", "likelier")

Pair = tuple[Fraction | None, Fraction | None]


@dataclass(frozen=True)
class Categorical(Distribution):
    """One of a few outcomes, which count from 0, with these `chances`."""

    kind = "categorical"
    chances: tuple[Fraction, ...]

    @property
    def outcomes(self) -> int:
        return len(self.chances)

    def probabilities(self) -> Probabilities:
        return self.chances

    def fisher(self, change: Mapping[str, Any]) -> Number:
        return sum((d**2 / q for d, q in zip(change["chances"], self.chances, strict=True) if d), Fraction(0))

    @staticmethod
    def _checked(key: str, value: object) -> Any:
        return probabilities(value, key)

    def __str__(self) -> str:
        return f"chances {figures(self.chances)}"


def from_chances(written: object, where: str = "chances") -> Distribution:
    """The distribution with these chances. With two outcomes, it counts the second."""
    chances = probabilities(written, where)
    if not 2 <= len(chances) <= MAX_OUTCOMES:
        raise InputError(f"{where}: a test has from 2 to {MAX_OUTCOMES:,} outcomes, and this has {len(chances):,}")
    return Bernoulli(chances[1]) if len(chances) == 2 else Categorical(chances)


class Boundary(NamedTuple):
    """After `n` observations, a total of `at_most` or less accepts the hypothesis with the smaller mean, and one of
    `at_least` or more the other. None means that no total does."""

    n: int
    at_most: int | None = None
    at_least: int | None = None


@dataclass(frozen=True, repr=False)
class SequentialTest:
    """A test as its file states it, with every number exact. `load_test` makes one.

    `theta0` and `theta1` are the distributions of one observation. In `ratios` and `log_ratios`, None stands for a side
    with no bound. With neither of them, and no `boundaries`, `alpha` and `beta` give Wald's bounds.
    """

    theta0: Distribution
    theta1: Distribution
    ratios: Pair | None = None
    log_ratios: Pair | None = None
    alpha: Fraction | None = None
    beta: Fraction | None = None
    boundaries: tuple[Boundary, ...] = ()
    min_n: int = 1
    max_n: int | None = None
    batch: int = 1
    at_max: str = "none"
    name: str = ""
    hypotheses: tuple[str, str] = HYPOTHESES
    outcomes: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        Observation(self.theta0, self.theta1)
        is_named = isinstance(self.theta0, Bernoulli | Categorical)
        freeze(
            self,
            ratios=_bounds(self.ratios, "ratios"),
            log_ratios=_bounds(self.log_ratios, "log_ratios"),
            alpha=_error_rate(self.alpha, "alpha"),
            beta=_error_rate(self.beta, "beta"),
            boundaries=_boundaries(self.boundaries),
            min_n=count(self.min_n, "min_n", least=0, most=MAX_N) or 1,
            max_n=None if _is_infinite(self.max_n) else count(self.max_n, "max_n", most=MAX_N),
            batch=count(self.batch, "batch", most=MAX_N),
            name=checked_name(self.name),
            hypotheses=checked_hypotheses(self.hypotheses),
            outcomes=checked_outcomes(self.outcomes, self.theta0.outcomes or 0, None if is_named else self.theta0.kind),
        )
        self._check_bounds()
        self._check_looks()

    @property
    def is_count(self) -> bool:
        """Whether the total of the observations is a count that settles the ratio."""
        return isinstance(self.theta0, Bernoulli | Binomial | Poisson)

    @property
    def varied(self) -> str | None:
        """The name of the one parameter in which the hypotheses differ, if there is just one."""
        differing = [key for key, value in self.theta0.parameters.items() if value != self.theta1.parameters[key]]
        return differing[0] if len(differing) == 1 and not isinstance(self.theta0, Categorical) else None

    @property
    def is_rising(self) -> bool:
        """Whether θ1 has the greater value of that parameter."""
        return bool(self.varied and self.theta1.parameters[self.varied] > self.theta0.parameters[self.varied])

    @property
    def is_wald(self) -> bool:
        """Whether the bounds are Wald's, from `alpha` and `beta`."""
        return not (self.ratios or self.log_ratios or self.boundaries)

    @cached_property
    def exact_ratios(self) -> Pair | None:
        """The bounds on the ratio itself, where they are rational."""
        if self.is_wald and self.alpha is not None and self.beta is not None:
            return self.beta / (1 - self.alpha) or None, (1 - self.beta) / self.alpha if self.alpha else None
        return self.ratios

    @cached_property
    def low(self) -> Number | None:
        """The logarithm of the low bound, if there is one."""
        return self._log_bound(0)

    @cached_property
    def high(self) -> Number | None:
        """The logarithm of the high bound, if there is one."""
        return self._log_bound(1)

    @property
    def has_bounds(self) -> bool:
        """Whether there is a bound on the ratio. If not, the table's rows are the only looks."""
        return self.low is not None or self.high is not None

    @cached_property
    def rows(self) -> dict[int, Boundary]:
        """The table's rows that fall on a look, by their n."""
        return {row.n: row for row in self.boundaries if self._is_scheduled(row.n)}

    @cached_property
    def last_n(self) -> int | None:
        """The n at which the test ends, if it has not stopped before."""
        return self.max_n or (None if self.has_bounds else max(self.rows))

    def is_look(self, n: int) -> bool:
        """Whether the test may stop after n observations."""
        return self._is_scheduled(n) if self.has_bounds else n in self.rows or n == self.last_n

    def truth(self, written: object, where: str = "truth") -> Distribution:
        """The distribution that a hypothesis's name, a parameter's value, chances or NAME=VALUE pairs stand for."""
        if isinstance(written, str):
            for names in (("theta0", "theta1"), HYPOTHESES, self.hypotheses):
                if written.strip() in names and (names is not self.hypotheses or not _is_number(written)):
                    return (self.theta0, self.theta1)[names.index(written.strip())]
            if "=" in written:
                pairs = (pair.partition("=") for pair in written.split(","))
                written = {key.strip(): value for key, _, value in pairs}
            elif "," in written:
                written = written.strip("[]() ").split(",")
        truth = written if isinstance(written, Distribution) else self._written_truth(written, where)
        if (truth.kind, truth.outcomes) != (self.theta0.kind, self.theta0.outcomes):
            raise InputError(f"{where}: {truth} does not have the outcomes of {self.theta0}")
        return truth

    def __repr__(self) -> str:
        parts = [repr(abridged(self.name))] if self.name else []
        parts.append(f"{self.theta0} against {self.theta1}")
        for key, none in (("ratios", ("0", "inf")), ("log_ratios", ("-inf", "inf"))):
            if pair := getattr(self, key):
                parts.append(f"{key}=[{', '.join(figure(x) if x else y for x, y in zip(pair, none, strict=True))}]")
        parts += [f"{key}={figure(rate)}" for key in ("alpha", "beta") if (rate := getattr(self, key)) is not None]
        parts += [f"{len(self.boundaries):,} boundaries"] if self.boundaries else []
        defaults = {"min_n": 1, "max_n": None, "batch": 1, "at_max": "none"}
        parts += [f"{key}={getattr(self, key)}" for key, default in defaults.items() if getattr(self, key) != default]
        return f"SequentialTest({', '.join(parts)})"

    def _log_bound(self, side: int) -> Number | None:
        if self.log_ratios:
            return self.log_ratios[side]
        ratio = self.exact_ratios[side] if self.exact_ratios else None
        return None if ratio is None else log(ratio)

    def _is_scheduled(self, n: int) -> bool:
        return n == self.max_n or (self.min_n <= n < (self.max_n or n + 1) and n % self.batch == 0)

    def _written_truth(self, written: object, where: str) -> Distribution:
        if isinstance(written, Mapping) and not isinstance(self.theta0, Categorical):
            shared = {k: v for k, v in self.theta0.parameters.items() if v == self.theta1.parameters[k]}
            return written_distribution(type(self.theta0), shared | dict(written), where)
        if isinstance(written, Iterable) and not isinstance(written, str):
            if not isinstance(self.theta0, Bernoulli | Categorical):
                raise InputError(f"{where}: give one value each time, with a decimal point and no comma")
            return from_chances(written, where)
        if self.varied and (_is_number(written) or not isinstance(written, str)):
            with located(f"{where}: "):
                return replace(self.theta0, **{self.varied: written})
        if isinstance(self.theta0, Categorical):
            other = f"{self.theta0.outcomes} probabilities separated by commas"
        else:
            other = f"a value of {self.varied}" if self.varied else ",".join(f"{k}=…" for k in self.theta0.parameters)
        raise InputError(f"{where}: {quoted(written)} is not understood; give theta0, theta1, or {other}")

    def _check_bounds(self) -> None:
        if self.ratios and self.log_ratios:
            raise InputError("log_ratios: cannot go with ratios; give one or the other")
        if self.boundaries and not self.is_count:
            raise InputError("boundaries: are for counts (bernoulli, binomial or poisson); give ratios instead")
        if not self.is_wald:
            return
        if self.alpha is None and self.beta is None:
            raise InputError("alpha: missing; a test needs alpha and beta, or ratios, log_ratios or boundaries")
        if self.alpha is None or self.beta is None:
            missing = "alpha" if self.alpha is None else "beta"
            raise InputError(f"{missing}: missing; Wald's bounds need both, and {missing} = 0 makes the test one-sided")
        if not 0 < self.alpha + self.beta < 1:
            raise InputError(
                f"beta: alpha + beta must lie between 0 and 1, but is {brief(self.alpha + self.beta)}; "
                "each is the chance of an error, so beta is 1 − power"
            )

    def _check_looks(self) -> None:
        if self.at_max not in END_RULES:
            raise InputError(f"at_max: expected one of {', '.join(END_RULES)}, got {quoted(self.at_max)}")
        if self.max_n and self.min_n > self.max_n:
            raise InputError(f"min_n: {self.min_n:,} is past max_n, which is {self.max_n:,}")
        if self.boundaries and not self.rows:
            raise InputError("boundaries: no row falls on a look that min_n, batch and max_n allow")
        if self.at_max != "none" and self.last_n is None:
            raise InputError("at_max: needs max_n, as this test has no last look")


def _is_number(written: object) -> bool:
    try:
        rational(written, "")
    except InputError:
        return False
    return True


def _is_infinite(written: object, sign: str = "+") -> bool:
    text = "" if isinstance(written, int | Fraction) else str(written).strip().lower().replace("−", "-")
    return written is None or text.lstrip("+") in {sign.strip("+") + word for word in ("inf", "infinity", "∞")}


def _bounds(written: Any, key: str) -> Pair | None:
    if written is None:
        return None
    pair = list(written) if isinstance(written, Iterable) and not isinstance(written, str | Mapping) else []
    if len(pair) != 2:
        raise InputError(f"{key}: expected [low, high], got {quoted(written)}")
    is_log = key == "log_ratios"
    low = None if pair[0] is None or (is_log and _is_infinite(pair[0], "-")) else rational(pair[0], f"{key}[1]")
    high = None if _is_infinite(pair[1]) else rational(pair[1], f"{key}[2]")
    start = 0 if is_log else 1
    if low is not None and low < 0 and not is_log:
        raise InputError(f"ratios[1]: a ratio cannot be negative, got {brief(low)}; for logarithms, write log_ratios")
    if (low is not None and low >= start) or (high is not None and high <= start):
        raise InputError(
            f"{key}: the test starts at {start}, so low must lie below that and high above, as [low, high]"
        )
    if is_log and any(abs(bound) > MAX_LOG_RATIO for bound in (low, high) if bound):
        raise InputError(f"log_ratios: past the limit of ±{MAX_LOG_RATIO:,}")
    if not low and not high:
        raise InputError(f"{key}: neither side has a bound, so the test could never stop")
    return low or None, high


def _error_rate(written: object, key: str) -> Fraction | None:
    if written is None:
        return None
    if not 0 <= (rate := rational(written, key)) < 1:
        raise InputError(f'{key}: is a chance, so must lie in [0, 1), got {brief(rate)}; write 0.05 or "5%"')
    return rate


def checked_boundary(n: object, at_most: object = None, at_least: object = None) -> Boundary:
    most = -1 if _is_infinite(at_most, "-") else count(at_most, "at_most", least=-MAX_N, most=1000 * MAX_N)
    least = None if _is_infinite(at_least) else count(at_least, "at_least", least=0, most=1000 * MAX_N)
    if least is not None and least <= most:
        raise InputError(f"at_least: must be more than at_most, but is {least:,} against {most:,}")
    return Boundary(count(n, "n", most=MAX_N), None if most < 0 else most, least)


def _boundaries(written: Iterable[Iterable[object]]) -> tuple[Boundary, ...]:
    rows = []
    for place, row in enumerate(written, 1):
        with located(f"boundaries[{place}]."):
            rows.append(checked_boundary(*row))
    rows.sort(key=lambda row: row.n)
    for first, second in pairwise(rows):
        if first.n == second.n:
            raise InputError(f"boundaries: two rows have n = {first.n:,}")
    return tuple(rows)
