"""The test on given observations, exactly. Logarithms are summed in Arb, and a near tie is settled in rationals."""

import math
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction

from flint import arb, ctx

from numeric.errors import InputError
from numeric.model.likelihood import Likelihood, LogRatio, Value
from numeric.model.real import Number, ball, sign
from numeric.model.sequential_test import SequentialTest


@dataclass(frozen=True)
class Run:
    """Where a test stands after `n` observations.

    `decision` is "theta0", "theta1", "continue", or "none" if the last look ended it with neither. `log_ratio` is that
    of θ1 to θ0, and `total` the sum of the observations.
    """

    n: int = 0
    decision: str = "continue"
    log_ratio: LogRatio = Fraction(0)
    total: Value = 0


def run_test(test: SequentialTest, observations: Iterable[object]) -> Run:
    """Take observations until the test stops or they run out. Those after the stop are not read."""
    n, decision = 0, "continue"
    with ctx.workprec(128):
        path = _Path(test)
        for n, written in enumerate(observations, 1):
            try:
                path.add(written)
            except InputError as error:
                raise InputError(f"observation {n:,}: {error}") from None
            if test.is_look(n) and (decision := path.decision(n)) != "continue":
                break
    return Run(n, decision, path.likelihood.log_ratio(path.seen), path.total)


class _Path:
    def __init__(self, test: SequentialTest) -> None:
        self.test, self.likelihood = test, Likelihood(test.theta0, test.theta1)
        self.seen: Counter[Value] = Counter()
        self.total: Value = 0
        self.position, self.revealed = arb(0), 0.0
        self.steps: dict[Value, arb] = {}
        self.low, self.high = (ball(Fraction(0) if bound is None else bound) for bound in (test.low, test.high))

    def add(self, written: object) -> None:
        x = self.likelihood.value(written)
        if x not in self.steps:
            part = self.likelihood.part(x)
            self.steps[x] = arb(0) if isinstance(part, float) else ball(self.likelihood.constant) + ball(part)
            self.revealed += part if isinstance(part, float) else 0
            if math.isnan(self.revealed):
                raise InputError("with this one, the observations are impossible under both hypotheses")
        self.seen[x] += 1
        self.total += x
        self.position += self.steps[x]

    def decision(self, n: int) -> str:
        test = self.test
        if row := test.rows.get(n):
            smaller, greater = ("theta0", "theta1") if test.is_rising else ("theta1", "theta0")
            if row.at_most is not None and self.total <= row.at_most:
                return smaller
            if row.at_least is not None and self.total >= row.at_least:
                return greater
        elif test.low is not None and self._side(test.low, self.low) <= 0:
            return "theta0"
        elif test.high is not None and self._side(test.high, self.high) >= 0:
            return "theta1"
        if n != test.last_n:
            return "continue"
        if test.at_max == "likelier":
            return "theta1" if self._side(Fraction(0), arb(0)) > 0 else "theta0"
        return test.at_max

    def _side(self, bound: Number, enclosed: arb) -> float:
        """The sign of the log-ratio less the bound."""
        if not self.revealed and (self.position > enclosed or self.position < enclosed):
            return 1 if self.position > enclosed else -1
        exact = self.revealed or self.likelihood.log_ratio(self.seen)
        return exact if isinstance(exact, float) else sign(exact - bound)
