"""Figure 4: with four actions the value is the greatest of the values of the six pairs (Theorem 2)."""

from fractions import Fraction

from numeric.diffusion import Enclosure, Solution, evaluate, solve, solve_pairs
from verify.files.problems import load_example
from verify.jobs.reproduce.work.comparison import Comparison, stated
from verify.jobs.reproduce.work.studies.diffusion_figures import (
    BELIEFS,
    DIGITS,
    INTERVAL_FIELDS,
    digits_of,
    interval_record,
)
from verify.jobs.reproduce.work.study import Chart, Done, Findings, Record, Sheet, Task

ALL = "all"
NEIGHBOURS = ("a1+a2", "a2+a3", "a3+a4")
CHECKED = [Fraction(step, 100) for step in range(101)]

_RULE = (
    f"The four actions and each pair are solved apart. Two numbers agree if their proved enclosures, good to {DIGITS} "
    "digits, overlap."
)
_NEGATIVE = (
    "Proposition 5 assumes that the payoff is never negative, and this pair's is beyond δ = 0.8. One then also waits "
    "on an interval that reaches 1. That interval lies under the other pairs' values, so the right panel is unchanged."
)


def tasks(full: bool) -> list[Task]:
    return [Task(solved)]


def solved() -> Record:
    problem = load_example("figure4")
    whole = solve(problem, at=CHECKED, digits=DIGITS)
    pairs = {_name(pair): pair for pair in solve_pairs(problem, at=CHECKED, digits=DIGITS)}
    solutions = {ALL: whole, **pairs}
    return {
        "intervals": {name: [*map(interval_record, each.intervals)] for name, each in solutions.items()},
        "values": {name: evaluate(each, BELIEFS).value for name, each in solutions.items()},
        "agreeing": {
            "pairs": agreeing(whole, list(pairs.values())),
            "neighbours": agreeing(whole, [pairs[name] for name in NEIGHBOURS]),
        },
    }


def agreeing(whole: Solution, pairs: list[Solution]) -> int:
    """At how many beliefs the value agrees with the greatest of the pairs' values."""
    count = 0
    for place, point in enumerate(whole.points):
        values: list[Enclosure] = [pair.points[place].value for pair in pairs]
        lower, upper = max(value.lower for value in values), max(value.upper for value in values)
        count += bool(lower <= point.value.upper and point.value.lower <= upper)
    return count


def summarise(done: list[Done]) -> Findings:
    record = done[0].record
    intervals, values = record["intervals"], record["values"]
    pairs = {name: value for name, value in values.items() if name != ALL}
    shown = {"beliefs": BELIEFS, "pairs": pairs, "solution": solve(load_example("figure4"))}
    listed = [[name, *digits_of(interval)] for name, found in intervals.items() for interval in found]
    curves = list(zip(BELIEFS.tolist(), *values.values(), strict=True))
    return Findings(
        size=f"four actions and their {len(pairs)} pairs, solved to {DIGITS} digits",
        comparisons=[
            _maximum("V is the maximum over all pairs", record["agreeing"]["pairs"]),
            _maximum("V is the maximum over neighbours", record["agreeing"]["neighbours"]),
            _region(intervals),
            *(_one_interval(name, intervals[name]) for name in pairs),
        ],
        sheets=[
            Sheet("intervals", "Continuation intervals", ["actions", *INTERVAL_FIELDS], listed, shown=True),
            Sheet("value", "The value with all actions, and with each pair", ["belief", *values], curves),
        ],
        pictures={"value": Chart("The values of the six pairs, and their maximum.", "pairs", shown, (9.6, 4.4))},
    )


def _name(pair: Solution) -> str:
    return "+".join(action.name for action in pair.problem.actions)


def _maximum(quantity: str, count: int) -> Comparison:
    return stated(quantity, "everywhere", f"at {count} of {len(CHECKED)} beliefs", count == len(CHECKED), test=_RULE)


def _region(intervals: Record) -> Comparison:
    whole = intervals[ALL]
    matched = sum(
        any(_overlap(ours, theirs) for theirs in intervals[name]) for ours, name in zip(whole, NEIGHBOURS, strict=False)
    )
    holds = matched == len(whole) == len(NEIGHBOURS)
    return stated("intervals that are the neighbours'", "3 of 3", f"{matched} of {len(whole)}", holds, test=_RULE)


def _overlap(first: Record, second: Record) -> bool:
    ends = ((first["bounds"][key], second["bounds"][key]) for key in ("lower", "upper"))
    return all(one[0] <= other[1] and other[0] <= one[1] for one, other in ends)


def _one_interval(name: str, intervals: list[Record]) -> Comparison:
    reaches_one = any(interval["digits"]["upper"] == "1" for interval in intervals)
    note = _NEGATIVE if reaches_one else ""
    return stated(f"intervals of {name}", "1", str(len(intervals)), len(intervals) == 1, test=_RULE, note=note)
