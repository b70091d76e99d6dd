"""A given test on given observations, exactly; or for a problem, what the optimal policy makes of them."""

import math
import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

from numeric.diffusion import Enclosure, enclose_number
from numeric.display import Drawable
from numeric.errors import InputError, located
from numeric.model.likelihood import Likelihood, LogRatio, Value
from numeric.model.problem import CONTINUE, Problem
from numeric.model.real import Number, sign
from numeric.model.sequential_test import Boundary, SequentialTest
from numeric.progress import Progress
from numeric.sequential import run_test
from verify.files.observations import Observations, read_observations, read_steps
from verify.files.problems import example_text, load_problem
from verify.files.test_files import is_test, load_test
from verify.files.text import Note

if TYPE_CHECKING:
    from numeric.policies import Advice

Rule = SequentialTest | Problem | str | os.PathLike[str] | Mapping[str, Any]

_DIGITS = 15


@dataclass(frozen=True)
class Bound:
    """The bound on the log-ratio at which a hypothesis is accepted, and the `distance` to it, negative once passed.

    `soonest` is the least n at which the bound can be met: None if it cannot, or if that is not worked out, which is so
    where the steps have no limit or the test has a table.
    """

    log_ratio: Enclosure
    distance: Enclosure | float
    soonest: int | None


@dataclass(frozen=True, eq=False, repr=False)
class Decision(Drawable):
    """Where a test stands after `n` observations: at its stop, or at the end of the `observations`.

    `decision` is "theta0", "theta1", "continue", or "none" if the last look ended it with neither. `log_ratio` is that
    of θ1 to θ0; it is a float only where it is infinite. `total` is the sum of the n observations, for counts. `low`
    and `high` are the bounds that accept θ0 and θ1. `next_look` is the next n at which a test that continues may stop,
    and `boundary` the row of its table there, or else at its stop.
    """

    test: SequentialTest
    observations: Sequence[Value]
    n: int
    decision: str
    log_ratio: Enclosure | float
    total: int | None
    low: Bound | None
    high: Bound | None
    next_look: int | None
    boundary: Boundary | None

    @property
    def unused(self) -> int:
        """How many observations came after the stop."""
        return len(self.observations) - self.n

    @property
    def accepted(self) -> str | None:
        """The name of the hypothesis that the test accepts, if it does."""
        return dict(zip(("theta0", "theta1"), self.test.hypotheses, strict=True)).get(self.decision)

    def __repr__(self) -> str:
        return f"Decision(n={self.n}, decision={self.decision!r}, log_ratio={str(self.log_ratio)[:40]})"


def decide(
    test: Rule,
    observations: Observations,
    *,
    column: str | None = None,
    sheet: str | None = None,
    note: Note | None = None,
    progress: Progress | None = None,
) -> "Decision | Advice":
    """Run a test on observations, for a `Decision`; or a problem's optimal policy, for an `Advice`.

    `test` is a test or a problem, or the path, example's name or dict of one. `observations` is a path, a list, an
    array, a dict of columns or a data frame; where a problem has several experiments, a list holds pairs of a name and
    an outcome. `column` and `sheet` choose within a table. What is passed over is told to `note`, or else as a warning.
    """
    rule = load_rule(test, note=note)
    if isinstance(rule, SequentialTest):
        return _run(rule, read_observations(observations, rule, column=column, sheet=sheet, note=note))
    from numeric.policies import follow

    return follow(rule, read_steps(observations, rule, column=column, sheet=sheet, note=note), progress=progress)


def load_rule(source: Rule, **options: Any) -> SequentialTest | Problem:
    """A test or a problem, whichever the source holds. The options are those of `load_test` and `load_problem`."""
    if isinstance(source, Problem | SequentialTest):
        return source
    if not isinstance(source, str | os.PathLike | Mapping):
        raise InputError(f"test: expected a test, a problem, a path, a name or a dict, got {type(source).__name__}")
    if isinstance(source, str) and source == Path(source).stem and not os.path.lexists(source):
        example_text(source)  # refuses an unknown name, with a hint among both kinds
    return load_test(source, **options) if is_test(source) else load_problem(source, **options)


def _run(test: SequentialTest, observations: Sequence[Value]) -> Decision:
    with located("observations: "):
        run = run_test(test, observations)
    is_open = run.decision == CONTINUE
    next_look = _look_from(test, run.n + 1) if is_open else None

    def bound(level: Number | None, side: int) -> Bound | None:
        if level is None:
            return None
        distance = -side * run.log_ratio if isinstance(run.log_ratio, float) else side * (level - run.log_ratio)
        soonest = _soonest(test, run.n, distance, side) if is_open and not test.boundaries else None
        return Bound(enclose_number(level, _DIGITS), _enclosed(distance), soonest)

    return Decision(
        test=test,
        observations=observations,
        n=run.n,
        decision=run.decision,
        log_ratio=_enclosed(run.log_ratio),
        total=int(run.total) if test.is_count else None,
        low=bound(test.low, -1),
        high=bound(test.high, 1),
        next_look=next_look,
        boundary=test.rows.get(next_look or run.n),
    )


def _enclosed(number: LogRatio) -> Enclosure | float:
    return number if isinstance(number, float) else enclose_number(number, _DIGITS)


def _look_from(test: SequentialTest, n: int) -> int | None:
    """The first look at or after n."""
    if test.last_n and n > test.last_n:
        return None
    if not test.has_bounds:
        return min(look for look in (*test.rows, test.last_n or n) if look >= n)
    look = -(-max(n, test.min_n) // test.batch) * test.batch
    return min(look, test.max_n or look)


def _soonest(test: SequentialTest, n: int, distance: LogRatio, side: int) -> int | None:
    """The first look by which a run of the outcome that leads most towards a bound covers the distance to it."""
    outcomes, likelihood = test.theta0.outcomes, Likelihood(test.theta0, test.theta1)
    if outcomes is None or isinstance(distance, float):
        return None
    steps = [side * likelihood.log_ratio({x: 1}) for x in ((0, outcomes - 1) if test.is_count else range(outcomes))]
    if any(isinstance(step, float) and step == math.inf for step in steps):
        return _look_from(test, n + 1)
    longest = max(step for step in steps if not isinstance(step, float))
    needed = int(enclose_number(distance / longest, 300).lower)
    while sign(needed * longest - distance) < 0:
        needed += 1
    return _look_from(test, n + max(needed, 1))
