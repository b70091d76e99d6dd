"""An assessment as text, as a page and as JSON."""

import math
from collections.abc import Sequence
from dataclasses import asdict
from decimal import Context
from fractions import Fraction
from typing import TYPE_CHECKING

from numeric.model.distributions import Distribution
from numeric.model.rational import spell
from numeric.model.sequential_test import Categorical, SequentialTest
from numeric.model.wording import figure, figures
from numeric.sequential import Bounds, OperatingPoint, Run
from verify.files.test_files import keys_of, parameters_of, toml_of
from verify.jobs.assess.work import Assessment, Promise
from verify.report.bounds import belief_json
from verify.report.document import Block, Code, Folded, Heading, Outcome, Picture, Table, Text
from verify.report.sweep import Finding, Reading
from verify.report.text import counted, listed
from verify.verdict import Verdict

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_TOTALS = ("accept_theta0", "accept_theta1", "no_decision", "expected_n")
_MOST_IN_FULL = 4
_MOST_LOOKS_SHOWN = 12
_MOST_LOOKS_ON_A_PAGE = 400
_BRIEF = 6  # digits, in a table of many numbers
_METHOD = (
    "Every chance and mean length is proved to the digits shown, to within one unit in the last place, or lies between "
    "the two bounds shown. Rounding and the mass that was not followed to its end are counted in. Wald's "
    "approximations take the ratio to stop exactly on a bound, and ignore any cap, batch, first look or table."
)


def as_json(found: Assessment, with_looks: bool = True) -> dict[str, object]:
    test = found.test
    data: dict[str, object] = {"name": test.name, "hypotheses": list(test.hypotheses), "digits": found.digits}
    if run := found.observed:
        data["observed"] = {"n": run.n, "decision": run.decision, "log_ratio": repr(float(run.log_ratio))}
    if found.verdict:
        data |= {"verdict": found.verdict, "reason": _reason(found)}
        data["promises"] = {
            each.key: {
                "limit": belief_json(each.limit),
                "rate": _json(each.rate, found.digits),
                "verdict": each.verdict,
            }
            for each in found.promises
        }
    points = [_point_json(test, each, found.digits, with_looks) for each in found.points]
    return data | {"undecided": found.undecided, "points": points, "test": keys_of(test)}


def as_blocks(found: Assessment) -> list[Block]:
    return [Heading(found.test.name or "A sequential test"), *describe(found.test), *results(found), *outcomes(found)]


def as_page(found: Assessment) -> list[Block]:
    return [*as_blocks(found)[1:], *appendix(found.test)]


def appendix(test: SequentialTest) -> list[Block]:
    return [Heading("What is proved", 2), Text(_METHOD), Folded("The test, as a file", [Code(toml_of(test).rstrip())])]


def as_finding(found: Assessment) -> Finding:
    readings = []
    for point in found.points:
        under = short_name(found.test, point.truth)
        for place, (name, total) in enumerate(zip(_names(found.test), point.totals, strict=True)):
            is_rest = place == (0 if point.truth != found.test.theta1 else 1) and found.test.high and found.test.low
            is_void = place == 2 and found.test.at_max != "none"
            if not (
                is_rest or is_void or (place == 2 and not found.test.last_n and found.test.high and found.test.low)
            ):
                axis = "mean observations" if place == 3 else "chance"
                written = total.decimals(found.digits + 5)
                readings.append(Reading(f"{name} if {under}", [number(total, min(found.digits, 5))], written, axis))
    reason = _reason(found) if found.verdict not in (None, Verdict.PASS) else found.undecided or ""
    return Finding(as_json(found), readings, verdict=found.status, reason=reason)


def describe(test: SequentialTest) -> list[Block]:
    """The test in words."""
    first, second = test.hypotheses
    named = f" of {listed(test.outcomes, 12)}" if test.outcomes and isinstance(test.theta0, Categorical) else ""
    sentences = [f"{first}: {test.theta0}{named}.  {second}: {test.theta1}."]
    if test.has_bounds:
        low, high = (_bound(test, side) for side in (0, 1))
        rules = [f"{first} at {low} or less"] * bool(low) + [f"{second} at {high} or more"] * bool(high)
        source = " These are Wald's bounds." if test.is_wald else ""
        sentences.append(
            f"It follows the likelihood ratio of {second} to {first}, and accepts {' and '.join(rules)}.{source}"
        )
    if test.rows:
        sentences.append(f"A table of totals decides at n = {listed([f'{n:,}' for n in test.rows])}.")
    if test.has_bounds and (test.batch > 1 or test.min_n > 1):
        every = f"after every {test.batch:,} observations" if test.batch > 1 else "after each observation"
        sentences.append(f"It looks {every}{f', from n = {test.min_n:,} on' if test.min_n > 1 else ''}.")
    if test.max_n or test.at_max != "none":
        rule = {"none": "no decision", "theta0": first, "theta1": second, "likelier": "the likelier hypothesis"}
        sentences.append(f"At n = {test.last_n:,} it ends, between the bounds with {rule[test.at_max]}.")
    return [Text(sentences[0]), Text(" ".join(sentences[1:]))]


def results(found: Assessment) -> list[Block]:
    blocks: list[Block] = [Text(_standing(found.test, found.observed))] if found.observed else []
    if found.observed and found.observed.decision != "continue":
        return blocks
    if len(found.points) <= _MOST_IN_FULL:
        for point in found.points:
            blocks += _in_full(found, point)
    else:
        blocks += _in_brief(found)

    def draw(figure: "Figure") -> None:
        from verify.jobs.assess.plot import draw_assessment

        draw_assessment(figure, found)

    caption = "Where the test stops, its decisions and mean length against the truth, and the spread of its length."
    return [*blocks, Picture(caption, draw, (10.0, 7.4))]


def outcomes(found: Assessment) -> list[Block]:
    blocks: list[Block] = [Outcome(found.verdict, _reason(found))] if found.verdict else []
    short = [Outcome(Verdict.UNDECIDED, found.undecided)] if found.undecided else []
    return [*short, *blocks] if found.verdict == Verdict.FAIL else [*blocks, *short]


def number(bounds: Bounds, digits: int) -> str:
    """Proved digits, or else the two bounds."""
    if bounds.lower == math.inf:
        return "infinite"
    if bounds.is_exact and len(text := figure(Fraction(bounds.lower))) <= digits + 2 and not set(text) & set("/≈"):
        return text
    if not bounds.is_exact and (bounds.lower == 0 or bounds.digits < digits):
        lower, upper = bounds.decimals(min(bounds.digits, digits) + 2)
        return (
            f"at most {upper}"
            if bounds.lower == 0
            else f"at least {lower}"
            if upper == "inf"
            else f"{lower} to {upper}"
        )
    middle = Fraction((bounds.lower + bounds.upper) / 2)
    context = Context(prec=digits, Emin=-(10**9))
    rounded = context.divide(middle.numerator, middle.denominator)
    rounded = context.quantize(rounded, context.scaleb(1, rounded.adjusted() - digits + 1))
    if rounded == 1 and 1 not in bounds:
        return "0." + "9" * digits
    return format(rounded, "f" if -6 < rounded.adjusted() < digits else "e")


def _in_full(found: Assessment, point: OperatingPoint) -> list[Block]:
    test, wald = found.test, point.diffusion
    approximations = [wald.accept_theta0, wald.accept_theta1, None, wald.expected_n] if wald else [None] * 4
    rows = [
        [name, number(total, max(found.digits, min(total.digits, 5))) + _as_fraction(total), _rough(approximate)][
            : 2 + bool(wald)
        ]
        for name, total, approximate in zip(_names(test, found.observed), point.totals, approximations, strict=True)
    ]
    shares = ", ".join(
        f"{_percent(share)} by {_length(each)}"
        for share, each in point.quantile_bounds.items()
        if each.lower < math.inf
    )
    never = [_percent(share) for share, each in point.quantile_bounds.items() if each.lower == math.inf]
    remarks = [f"Stopped{' within so many more' if found.observed else ''}: {shares}."] * bool(shares)
    if test.last_n is None and point.no_decision.lower > 0:
        remarks.append(
            f"It may never stop, so its mean length is infinite{f', and {never[0]} is never reached' if never else ''}."
        )
    elif point.expected_n.lower == math.inf:
        remarks.append("It is sure to stop, and yet its mean length is infinite.")
    header = ["", "proved", "Wald's approximation"][: 2 + bool(wald)]
    heading = Heading(f"If the truth is {_name(test, point.truth)}", 2)
    return [heading, Table(header, rows), *([Text(" ".join(remarks))] if remarks else []), *_looks(found, point)]


def _looks(found: Assessment, point: OperatingPoint) -> list[Block]:
    if not found.test.last_n or point.count_of_looks > _MOST_LOOKS_ON_A_PAGE:
        return []
    digits = min(found.digits, _BRIEF)
    rows = [[f"{n:,}", number(first, digits), number(second, digits)] for n, first, second, _ in point.looks]
    table = Table(["n", *_names(found.test)[:2]], rows, numeric=[0])
    return [Folded("The chances at each look:", [table], in_terminal=len(rows) <= _MOST_LOOKS_SHOWN)]


def _in_brief(found: Assessment) -> list[Block]:
    test, digits = found.test, min(found.digits, _BRIEF)
    kept = [place for place in range(4) if place != 2 or any(each.no_decision.upper for each in found.points)]
    names, shares = _names(test, found.observed), list(found.points[0].quantile_bounds)
    has_wald = any(each.diffusion for each in found.points)
    proved = [[_value(test, each.truth), *(number(each.totals[k], digits) for k in kept)] for each in found.points]
    for row, each in zip(proved, found.points, strict=True) if has_wald else ():
        row += map(
            _rough, (each.diffusion.accept_theta1, each.diffusion.expected_n) if each.diffusion else (None, None)
        )
    lengths = [[_value(test, each.truth), *map(_length, each.quantile_bounds.values())] for each in found.points]
    first, wald = test.varied or "truth", [f"Wald's {test.hypotheses[1]}", "Wald's mean"] * has_wald
    return [
        Heading("Against the truth", 2),
        Table([first, *(names[k] for k in kept), *wald], proved),
        Heading(f"The {'further ' if found.observed else ''}observations by which each share has stopped", 2),
        Table([first, *map(_percent, shares)], lengths, numeric=range(1, len(shares) + 1)),
    ]


def _point_json(test: SequentialTest, point: OperatingPoint, digits: int, with_looks: bool) -> dict[str, object]:
    truth, shares = point.truth, point.quantile_bounds
    data: dict[str, object] = {
        "truth": belief_json(truth.parameters[key]) if (key := _only_change(test, truth)) else parameters_of(truth),
        "hypothesis": {test.theta0: "theta0", test.theta1: "theta1"}.get(truth),
        **{name: _json(total, digits) for name, total in zip(_TOTALS, point.totals, strict=True)},
        "quantiles": dict(zip(map(spell, shares), point.quantiles.values(), strict=True)),
        "quantile_bounds": {spell(share): _json(each, 15) for share, each in shares.items()},
        "diffusion": point.diffusion and {key: f"{value:.12g}" for key, value in asdict(point.diffusion).items()},
    }
    if test.last_n and with_looks:
        data["looks"] = [
            {"n": n, **{name: _json(each, digits) for name, each in zip(_TOTALS, ends, strict=False)}}
            for n, *ends in point.looks
        ]
    return data


def _json(bounds: Bounds, digits: int) -> dict[str, str]:
    return dict(zip(("lower", "upper"), bounds.decimals(max(digits + 5, 17)), strict=True))


def _reason(found: Assessment) -> str:
    worst = [each for each in found.promises if each.verdict == found.verdict]
    whole = "over the whole test, " if found.observed else ""
    return whole + "; ".join(_promise(found.test, each) for each in worst)


def _promise(test: SequentialTest, promise: Promise) -> str:
    wrong = test.hypotheses[promise.key == "alpha"]
    relation = {Verdict.PASS: "within", Verdict.FAIL: "more than", Verdict.UNDECIDED: "too close to tell from"}
    apart = abs(float(promise.rate) / float(promise.limit) - 1) if promise.limit else 1
    digits = max(min(max(4, 2 - math.floor(math.log10(apart or 1))), promise.rate.digits), 1)
    rate = number(promise.rate, digits if promise.verdict != Verdict.UNDECIDED else promise.rate.digits + 1)
    limit = f"{promise.key} = {figure(promise.limit)}"
    return f"{wrong} is wrongly accepted with chance {rate}, {relation[promise.verdict]} {limit}"


def _standing(test: SequentialTest, run: Run) -> str:
    if run.decision == "continue":
        return (
            f"After {counted(run.n, 'observation')} the log-ratio is {float(run.log_ratio):.6g}, and the test goes on. "
            "What follows is what remains."
        )
    names = {"theta0": f"accepted {test.hypotheses[0]}", "theta1": f"accepted {test.hypotheses[1]}"}
    return f"The test {names.get(run.decision, 'ended with no decision')} at n = {run.n:,}, so nothing remains."


def _names(test: SequentialTest, observed: Run | None = None) -> Sequence[str]:
    undecided = "no decision" if test.last_n else "never stop"
    return [*(f"accept {name}" for name in test.hypotheses), undecided, f"mean {'further ' if observed else ''}length"]


def _name(test: SequentialTest, truth: Distribution) -> str:
    name = dict(zip((test.theta0, test.theta1), test.hypotheses, strict=True)).get(truth)
    return f"{name}: {truth}" if name else str(truth)


def short_name(test: SequentialTest, truth: Distribution) -> str:
    return dict(zip((test.theta0, test.theta1), test.hypotheses, strict=True)).get(truth) or _value(test, truth)


def _value(test: SequentialTest, truth: Distribution) -> str:
    if isinstance(truth, Categorical):
        return figures(truth.chances)
    if key := _only_change(test, truth):
        return figure(truth.parameters[key])
    return ", ".join(f"{key}={figure(value)}" for key, value in truth.parameters.items())


def _only_change(test: SequentialTest, truth: Distribution) -> str | None:
    """The parameter that the hypotheses differ in, if the truth has their others."""
    is_same = all(value == test.theta0.parameters[key] for key, value in truth.parameters.items() if key != test.varied)
    return test.varied if is_same else None


def _bound(test: SequentialTest, side: int) -> str:
    if test.exact_ratios:
        return figure(ratio) if (ratio := test.exact_ratios[side]) else ""
    return f"exp({figure(bound)})" if (bound := (test.low, test.high)[side]) else ""


def _as_fraction(bounds: Bounds) -> str:
    is_short = bounds.is_exact and bounds.lower < math.inf and "/" in (text := figure(Fraction(bounds.lower)))
    return f" = {text}" if is_short else ""


def _rough(value: float | None) -> str:
    return (
        "" if value is None else "infinite" if value == math.inf else f"{value:.5g}" if value < 1e5 else f"{value:.0f}"
    )


def _percent(share: Fraction) -> str:
    return f"{figure(100 * share)}%"


def _length(bounds: Bounds) -> str:
    if bounds.upper == math.inf:
        return "never" if bounds.is_exact else f"{int(bounds.lower):,} or later"
    return f"{int(bounds.lower):,}" + ("" if bounds.is_exact else f" to {int(bounds.upper):,}")
