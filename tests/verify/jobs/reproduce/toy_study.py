"""A study that is quick, and whose tasks leave a mark so that tests can count and disturb them."""

import os
import time
from pathlib import Path

import numpy as np

from verify.jobs.reproduce.work.comparison import mean_and_error, sampled, stated
from verify.jobs.reproduce.work.study import Chart, Findings, Sheet, Task

NAMES = ["<script>alert(1)</script>", "$x_1$", "[bold]", "=1+1", "two\nlines"]


def draw(rng, scale, marks, fatal=False, pause=0.0):
    """A `fatal` task ends the worker process that runs it, the first time only."""
    value = rng.random()
    with (Path(marks) / "calls").open("a") as calls:
        calls.write(f"{os.getpid()}\n")
    death = Path(marks) / "died"
    if fatal and not death.exists():
        death.write_text(str(os.getpid()))
        os._exit(1)
    time.sleep(pause)
    return {"value": np.float64(scale * value), "pair": np.array([1, 2])}


def process():
    return {"pid": os.getpid()}


class Toy:
    def __init__(self, marks):
        self.marks = marks
        self.options = {}
        self.extra = []
        self.undecided = None
        self.done = []

    @property
    def calls(self):
        path = self.marks / "calls"
        return [int(line) for line in path.read_text().split()] if path.exists() else []

    def tasks(self, full):
        return [
            *self.extra,
            *(
                Task(draw, {"scale": 2, "marks": str(self.marks), **self.options.get(i, {})}, instance=i)
                for i in range(20 if full else 8)
            ),
        ]

    def summarise(self, done):
        self.done = done
        values = [item.record["value"] for item in done if "value" in item.record]
        points = [(votes, value, 0) for votes, value in enumerate(values, 1)]
        shown = {"panels": {"toy": {"draws": points}}, "quantity": "draw", "logarithmic": False}
        return Findings(
            size=f"{len(values)} draws",
            comparisons=[
                sampled("mean", "9.0", *mean_and_error(values), note="A uniform on [0, 2] has mean 1."),
                stated(NAMES[3], "positive", min(values), min(values) > 0, test="Every draw is looked at."),
            ],
            sheets=[
                Sheet("draws", "Draws", ["instance", "value"], list(enumerate(values))),
                Sheet("names", "Names", ["name", "number"], [[name, -1.5] for name in NAMES], shown=True),
            ],
            pictures={"draws": Chart("The draws.", "regret", shown, (3, 2))},
            undecided=self.undecided,
        )
