"""The figure in the proof of Proposition 5, for the problem of Figure 3.

A shot is the solution of the value's equation that leaves the left action smoothly at a trial threshold. From too low a
threshold it clears the right action, from too high a one it cuts through, and from the true one it touches. The shots
use the constants as the proof prints them, in floats, so they check those against the solver.
"""

import numpy as np
from scipy.optimize import brentq, minimize_scalar

from numeric.arrays import Floats
from numeric.diffusion import solve
from numeric.model.actions import Action
from verify.files.problems import load_example
from verify.jobs.reproduce.work.comparison import computed, stated
from verify.jobs.reproduce.work.studies.diffusion_figures import BELIEFS, DIGITS, interval_record, lower_threshold
from verify.jobs.reproduce.work.study import Chart, Done, Findings, Record, Sheet, Task

LOW, NEAR, HIGH = TRIALS = 0.1, 0.295, 0.43
AGREEMENT = 1e-6

_SIGN = "A shot's clearance is its least height above the right action. The claim gives its sign."
_MEETS = f"The shot that touches must do so within {AGREEMENT:g} of the solver's upper threshold."


def tasks(full: bool) -> list[Task]:
    return [Task(shots)]


def shot(beliefs: Floats, start: float, action: Action, gamma: float) -> Floats:
    alpha, beta, odds = float(action.intercept), float(action.slope), start / (1 - start)
    scale = (2 * gamma - 1) * start
    c0 = ((gamma - 1) * start * beta + (gamma - start) * alpha) / scale * odds**gamma
    c1 = (gamma * start * beta + (gamma - 1 + start) * alpha) / scale * odds ** (1 - gamma)
    power = (beliefs / (1 - beliefs)) ** (gamma - 1)
    curve: Floats = np.where(beliefs < start, alpha + beta * beliefs, c0 * (1 - beliefs) / power + c1 * beliefs * power)
    return curve


def clearance(start: float, left: Action, right: Action, gamma: float) -> tuple[float, float]:
    """The shot's least height above the right action, and where that is. The height is convex."""

    def height(belief: float) -> float:
        return float(shot(np.array(belief), start, left, gamma)) - float(right.intercept) - float(right.slope) * belief

    least = minimize_scalar(height, bounds=(start, 1), method="bounded", options={"xatol": 1e-10})
    return least.fun, least.x


def shots() -> Record:
    solution = solve(load_example("figure3"), digits=DIGITS)
    (left, right), gamma = solution.problem.actions, float(solution.gamma)
    touching = brentq(lambda start: clearance(start, left, right, gamma)[0], LOW, HIGH, xtol=1e-13)
    return {
        "interval": interval_record(solution.intervals[0]),
        "touching": [touching, clearance(touching, left, right, gamma)[1]],
        "clearances": [clearance(start, left, right, gamma) for start in TRIALS],
        "shots": [shot(BELIEFS[1:-1], start, left, gamma) for start in TRIALS],
    }


def summarise(done: list[Done]) -> Findings:
    record = done[0].record
    (low, _), _, (high, _) = record["clearances"]
    lower, upper = record["touching"]
    miss = abs(upper - record["interval"]["bounds"]["upper"][0])
    beliefs, curves = BELIEFS[1:-1], dict(zip(TRIALS, record["shots"], strict=True))
    shown = {"beliefs": beliefs, "shots": curves, "actions": load_example("figure3").actions, "touch": upper}
    clearances = [[start, *found] for start, found in zip(TRIALS, record["clearances"], strict=True)]
    rows = list(zip(beliefs.tolist(), *curves.values(), strict=True))
    return Findings(
        size="three shots, and a search for the one that touches",
        comparisons=[
            stated(f"clearance from {LOW}", "positive", low, low > 0, test=_SIGN),
            stated(f"clearance from {HIGH}", "negative", high, high < 0, test=_SIGN),
            computed("lower threshold", str(NEAR), lower, reading="shooting"),
            lower_threshold(record["interval"], reading="solver"),
            stated("touching point", "upper threshold", f"{upper:.6f}", miss < AGREEMENT, test=_MEETS),
        ],
        sheets=[
            Sheet("clearances", "The three shots", ["start", "clearance", "at"], clearances, shown=True),
            Sheet("shots", "The shots' heights", ["belief", *(f"from {start}" for start in TRIALS)], rows),
        ],
        pictures={"shots": Chart("Shots from three trial thresholds; the middle one touches.", "shots", shown)},
    )
