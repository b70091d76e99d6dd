"""Figure 7: the regret of the product launched after T votes."""

import math
from collections.abc import Iterable, Sequence

from verify.jobs.reproduce.work.comparison import STANDARD_ERRORS, Comparison, stated
from verify.jobs.reproduce.work.studies.regret import (
    ARMS,
    HORIZONS,
    MNL_BANDIT,
    MNL_BANDIT_BY_INDEX,
    MV,
    READINGS,
    TTPS,
    Curve,
    curves_of,
    regret_picture,
    regret_sheets,
    regret_tasks,
    size_of,
)
from verify.jobs.reproduce.work.study import Done, Findings, Task

ZERO = 0.01  # a hundredth of the regret of launching with no votes, which is 1.0

_ZERO_RULE = (
    f"The paper's text gives no regret but zero. A mean counts as zero if it is below {ZERO}, a hundredth of the "
    f"regret with no votes, by {STANDARD_ERRORS} standard errors, and as not zero if it is above by as many. A "
    "claim is reproduced if it holds so at every T that it covers, and differs if it fails so at one. Ours is the "
    "mean that is least favourable to the claim."
)
_LEAD_RULE = (
    f"MV leads if its mean is never above another's by {STANDARD_ERRORS} standard errors of the difference, and is "
    "below each of the others' by as many at some T."
)
_LAUNCH = (
    "MNL-Bandit launches the product that is best by its mean votes per epoch, and "
    f'"{MNL_BANDIT_BY_INDEX}" by its upper confidence bounds. A product never shown keeps the starting score 1, '
    "which causes the plateau near 6: product 4, of least margin, is shown last and is launched until then."
)
_TOO_FEW = "The paper says that TTPS needs 100,000 votes. We take that to mean that 10,000 are too few."


def tasks(full: bool) -> list[Task]:
    return regret_tasks("terminal", full)


def summarise(done: list[Done]) -> Findings:
    curves = curves_of(done)
    comparisons = []
    for arms in ARMS:
        rivals = [curve for curve in curves if curve.arms == arms]
        comparisons += [claim for curve in rivals for claim in _claims(curve)] + [_lead(rivals)]
    caption = "Mean terminal regret, with 95% intervals, when any set or only one product may be displayed."
    return Findings(
        size=size_of(curves),
        comparisons=comparisons,
        sheets=regret_sheets(curves, "Mean terminal regret"),
        pictures={"regret": regret_picture(curves, caption, "terminal regret", logarithmic=False)},
        notes=[*READINGS, _LAUNCH, _TOO_FEW],
    )


def _claims(curve: Curve) -> list[Comparison]:
    claims: list[tuple[str, Sequence[int], bool]] = [("every T", HORIZONS, False)]
    if curve.policy == MV:
        claims = [("T ≥ 1,000", _from(1000), True)]
    elif curve.policy.startswith(TTPS):
        claims = [("T = 10,000", (10_000,), False), ("T ≥ 100,000", _from(100_000), True)]
    return [_claim(curve, span, votes, zero=zero) for span, votes, zero in claims if votes[0] in curve.regrets]


def _from(least: int) -> tuple[int, ...]:
    return tuple(votes for votes in HORIZONS if votes >= least)


def _claim(curve: Curve, span: str, horizons: Sequence[int], *, zero: bool) -> Comparison:
    means = {votes: curve.mean(votes) for votes in horizons if votes in curve.regrets}
    found = [_is_zero(*mean) for mean in means.values()]
    holds = _all(None if is_zero is None else is_zero == zero for is_zero in found)
    note = ""
    if holds and len(means) < len(horizons):
        holds, note = None, "It holds as far as this run goes; --full goes on to 1,000,000 votes."
    elif holds is False and not zero:
        first = next(votes for votes in curve.regrets if _is_zero(*curve.mean(votes)))
        note = f"In this reading it first counts as zero at T = {first:,}."
    mean, error = (max if zero else min)(means.values())
    quantity, paper = f"{curve.policy}, {span}", "zero" if zero else "not zero"
    return stated(quantity, paper, mean, holds, test=_ZERO_RULE, error=error, reading=curve.arms, note=note)


def _is_zero(mean: float, error: float) -> bool | None:
    return mean < ZERO if abs(mean - ZERO) > STANDARD_ERRORS * error else None


def _all(found: Iterable[bool | None]) -> bool | None:
    seen = set(found)
    if False in seen:
        return False
    return None if None in seen else True


def _lead(curves: Sequence[Curve]) -> Comparison:
    by_policy = {curve.policy: curve for curve in curves}
    leader = by_policy[MV]
    holds = _all(_leads(leader, by_policy[rival]) for rival in (TTPS, MNL_BANDIT))
    ours = {True: "MV", False: "not MV", None: "too close"}[holds]
    return stated("lowest regret", "MV", ours, holds, test=_LEAD_RULE, reading=leader.arms)


def _leads(leader: Curve, rival: Curve) -> bool | None:
    ahead = None
    for votes in leader.regrets:
        (ours, our_error), (theirs, their_error) = leader.mean(votes), rival.mean(votes)
        if abs(ours - theirs) > STANDARD_ERRORS * math.hypot(our_error, their_error):
            if ours > theirs:
                return False
            ahead = True
    return ahead
