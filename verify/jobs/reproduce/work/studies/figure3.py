"""Figure 3: the diffusion's value for the actions 4 − 5δ and 3δ, with r = 1 and σ = 2."""

from numeric.diffusion import evaluate, solve
from verify.files.problems import load_example
from verify.jobs.reproduce.work.comparison import stated
from verify.jobs.reproduce.work.studies.diffusion_figures import (
    BELIEFS,
    DIGITS,
    INTERVAL_FIELDS,
    digits_of,
    interval_record,
    lower_threshold,
)
from verify.jobs.reproduce.work.study import Chart, Done, Findings, Record, Sheet, Task

KINK = 0.5

_PROVED = "A claim about the solution is decided from the proved enclosures of the solver."


def tasks(full: bool) -> list[Task]:
    return [Task(solved)]


def solved() -> Record:
    solution = solve(load_example("figure3"), digits=DIGITS)
    curve = evaluate(solution, BELIEFS)
    return {
        "intervals": [interval_record(interval) for interval in solution.intervals],
        "value": curve.value,
        "payoff": curve.payoff,
    }


def summarise(done: list[Done]) -> Findings:
    record = done[0].record
    intervals = record["intervals"]
    bounds = intervals[0]["bounds"]
    around = len(intervals) == 1 and bounds["lower"][1] < KINK < bounds["upper"][0]
    spans = ", ".join(f"({each['bounds']['lower'][0]:.4f}, {each['bounds']['upper'][0]:.4f})" for each in intervals)
    constants = bounds["c0"][0], bounds["c1"][0]
    curve = list(zip(BELIEFS.tolist(), record["value"], record["payoff"], strict=True))
    shown = {"solution": solve(load_example("figure3"))}
    return Findings(
        size=f"one problem, solved to {DIGITS} digits",
        comparisons=[
            lower_threshold(intervals[0]),
            stated("continuation region", "one interval, around the kink ½", spans, around, test=_PROVED),
            stated("C⁰ and C¹", "positive", "{:.4f}, {:.4f}".format(*constants), min(constants) > 0, test=_PROVED),
        ],
        sheets=[
            Sheet("intervals", "The continuation interval", INTERVAL_FIELDS, [*map(digits_of, intervals)], shown=True),
            Sheet("value", "The value and the payoff", ["belief", "value", "payoff"], curve),
        ],
        pictures={"value": Chart("The value over the payoffs of the two actions.", "two_actions", shown)},
    )
