"""Where a test stands on a user's observations, as JSON and as a document."""

import math
from decimal import Decimal
from typing import TYPE_CHECKING

from numeric.diffusion import Enclosure
from numeric.model.problem import CONTINUE
from verify.jobs.decide.work import Bound, Decision
from verify.report.document import Block, Heading, Picture, Table, Text
from verify.report.text import counted

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def as_json(result: Decision) -> dict[str, object]:
    return {
        "n": result.n,
        "decision": result.decision,
        "accepted": result.accepted,
        "unused": result.unused,
        "log_ratio": str(result.log_ratio),
        "total": result.total,
        "low": _bound_json(result.low),
        "high": _bound_json(result.high),
        "next_look": result.next_look,
        "boundary": result.boundary and result.boundary._asdict(),
    }


def as_blocks(result: Decision) -> list[Block]:
    test = result.test
    theta0, theta1 = test.hypotheses
    total = "" if result.total is None else f"The total is {result.total:,}. "
    ratio = f"The likelihood ratio of {theta1} to {theta0} is {_ratio(result.log_ratio)}"
    return [
        Heading(test.name or "A sequential test"),
        Text(_decision(result)),
        Text(f"{total}{ratio}, and its logarithm {_short(result.log_ratio)}."),
        *_boundary(result),
        *_bounds(result),
        _picture(result),
    ]


def _bound_json(bound: Bound | None) -> dict[str, object] | None:
    if bound is None:
        return None
    return {"log_ratio": str(bound.log_ratio), "distance": str(bound.distance), "soonest": bound.soonest}


def _decision(result: Decision) -> str:
    test = result.test
    if result.decision == CONTINUE:
        look = "" if result.next_look == result.n + 1 else f" The next look is at {result.next_look:,}."
        return f"Continue: there is no decision after {counted(result.n, 'observation')}.{look}"
    verdict = f"accept {result.accepted}" if result.accepted else "the test ends with no decision"
    rule = f", by its rule at_max = {test.at_max}" if result.accepted and not _met_a_bound(result) else ""
    last = ", the last look" if result.n == test.last_n else ""
    unused = f" That leaves {counted(result.unused, 'later observation')} unused." if result.unused else ""
    return f"Stop at observation {result.n:,}{last}: {verdict}{rule}.{unused}"


def _met_a_bound(result: Decision) -> bool:
    if (row := result.boundary) and result.total is not None:
        is_low = row.at_most is not None and result.total <= row.at_most
        return is_low or (row.at_least is not None and result.total >= row.at_least)
    return any(bound and bound.distance <= 0 for bound in (result.low, result.high))


def _boundary(result: Decision) -> list[Block]:
    if not (row := result.boundary):
        return []
    smaller, greater = result.test.hypotheses[:: 1 if result.test.is_rising else -1]
    rules = [] if row.at_most is None else [f"a total of {row.at_most:,} or less accepts {smaller}"]
    rules += [] if row.at_least is None else [f"a total of {row.at_least:,} or more accepts {greater}"]
    return [Text(f"At {row.n:,}, {', and '.join(rules) or 'no total stops the test'}.")]


def _bounds(result: Decision) -> list[Block]:
    bounds = {
        name: bound for name, bound in zip(result.test.hypotheses, (result.low, result.high), strict=True) if bound
    }
    if not bounds or (result.boundary and result.decision != CONTINUE):
        return []
    header = ["accepts", "at the ratio", "its logarithm", "distance in that"]
    rows = [[name, _ratio(each.log_ratio), _short(each.log_ratio), _distance(each)] for name, each in bounds.items()]
    if any(each.soonest for each in bounds.values()):
        header.append("soonest at")
        for row, each in zip(rows, bounds.values(), strict=True):
            row.append(f"{each.soonest:,}" if each.soonest else "out of reach")
    return [Table(header, rows)]


def _distance(bound: Bound) -> str:
    if bound.distance < 0:
        return f"passed by {_short(-bound.distance)}"
    return _short(bound.distance) if bound.distance > 0 else "met exactly"


def _short(number: Enclosure | float) -> str:
    return str(number) if isinstance(number, float) else _trimmed(number.decimal)


def _ratio(logarithm: Enclosure | float) -> str:
    if isinstance(logarithm, float):
        return f"{math.exp(logarithm):g}"
    if abs(logarithm.decimal) > 10**6:
        return f"exp({_short(logarithm)})"
    return _trimmed(logarithm.decimal.exp())


def _trimmed(number: Decimal) -> str:
    """Six digits, at any size."""
    return f"{float(number):.6g}" if not number or abs(number.adjusted()) < 300 else f"{number:.5e}"


def _picture(result: Decision) -> Picture:
    def draw(figure: "Figure") -> None:
        from verify.jobs.decide.plot import draw_decision

        draw_decision(figure, result)

    return Picture("The observations against the test's bounds.", draw)
