"""Search for a better test, prove what it does, and set it beside Wald's."""

from collections.abc import Mapping
from dataclasses import dataclass

from numeric.display import Drawable
from numeric.errors import InputError
from numeric.model.distributions import Distribution
from numeric.model.rational import count
from numeric.model.sequential_test import SequentialTest
from numeric.progress import Progress
from numeric.sequential import (
    MAX_DIGITS,
    OperatingPoint,
    default_digits,
    narrowest_bounds,
    shortest_boundaries,
    with_walds_bounds,
)
from verify.files.test_files import TestSource, load_test
from verify.jobs.assess.work import Assessment, assess, truths_of
from verify.verdict import Verdict


@dataclass(frozen=True, eq=False, repr=False)
class Design(Drawable):
    """`test` is the designed test, and `assessment` proves what it does. Both are None if no test was found.

    `truth` is where the mean length was made short, or None for the sum under both hypotheses. `rivals` assess the
    same looks with Wald's bounds ("wald"), and the test as it was given if that is another ("given").
    """

    given: SequentialTest
    truth: Distribution | None
    assessment: Assessment | None
    rivals: Mapping[str, Assessment]

    @property
    def test(self) -> SequentialTest | None:
        return self.assessment.test if self.assessment else None

    @property
    def points(self) -> tuple[OperatingPoint, ...]:
        return self.assessment.points if self.assessment else ()

    @property
    def verdict(self) -> Verdict:
        """Pass if the design is proved to keep alpha and beta, and fail if there is none."""
        return (self.assessment and self.assessment.verdict) or Verdict.FAIL

    @property
    def saving(self) -> float | None:
        """The share of Wald's mean length that is saved, as an estimate."""
        return self.saving_over("wald")

    def saving_over(self, rival: str) -> float | None:
        """In a one-sided test, only a finite mean length counts."""
        if not self.assessment:
            return None
        pairs = [
            (float(ours.expected_n), float(theirs.expected_n))
            for ours, theirs in zip(self.points, self.rivals[rival].points, strict=True)
            if self.truth in (None, ours.truth) and max(ours.expected_n.upper, theirs.expected_n.upper) < float("inf")
        ]
        return 1 - sum(ours for ours, _ in pairs) / sum(theirs for _, theirs in pairs) if pairs else None

    def __repr__(self) -> str:
        saving = "" if self.saving is None else f", saving≈{self.saving:.3g}"
        return f"Design({self.test or 'none found'}{saving}, verdict={self.verdict})"


def design(
    test: TestSource, truth: object = None, digits: int | None = None, *, progress: Progress = lambda _step: None
) -> Design:
    """Bounds that are proved to keep the test's `alpha` and `beta`, and are as short as can be found.

    The looks, the cap and the end rule stay. With a `truth`, for counts, the design is a table of boundaries with a
    short mean length under that truth. `digits` are those of the figures that are reported.
    """
    given = load_test(test)
    digits = default_digits(given) if digits is None else count(digits, "digits", most=MAX_DIGITS)
    aims = [] if truth is None else truths_of(given, truth)
    if len(aims) > 1:
        raise InputError(f"truth: a design is for one truth, and this is {len(aims):,}")
    found = shortest_boundaries(given, aims[0], progress) if aims else narrowest_bounds(given, progress)
    truths = list(dict.fromkeys([given.theta0, given.theta1, *aims]))
    rivals = {"wald": with_walds_bounds(given)} | ({} if given.is_wald else {"given": given})
    return Design(
        given,
        aims[0] if aims else None,
        assess(found, truths, digits, progress=progress) if found else None,
        {name: assess(each, truths, min(default_digits(each), 6), progress=progress) for name, each in rivals.items()},
    )
