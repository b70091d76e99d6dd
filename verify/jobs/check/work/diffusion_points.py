"""Judge what is claimed at beliefs against the diffusion.

A short file is held against proved numbers throughout. A long one is held against float64 evaluations of the proved
curves, with a margin for their rounding, and the worst rows and those that the margin leaves open are then proved.
"""

from dataclasses import replace

import numpy as np

from numeric.arrays import Flags, Floats
from numeric.diffusion import Evaluation, Point, Solution, evaluate, solve, thresholds_of
from numeric.model.problem import CONTINUE
from numeric.progress import Progress
from verify.files.results.entries import Column, Results
from verify.jobs.check.work.comparison import SPACINGS, Comparison
from verify.jobs.check.work.decisions import Optimal, judge_decisions
from verify.jobs.check.work.deviation import deviation, refined
from verify.jobs.check.work.findings import UNDECIDED, Judgement
from verify.jobs.check.work.tolerance import VALUES, Tolerance

MAX_ROWS_ALL_PROVED = 1_000
_WORST_PROVED = 20
_MARGIN, _UNDERFLOW = 1e-12, 1e-300
_BATCH = 5_000
_NOTHING_INSIDE = "No belief here lies inside a continuation interval, so only the payoff was put to the test."


def judge_points(
    solution: Solution, results: Results, beliefs: Column, tolerance: Tolerance, progress: Progress | None
) -> Judgement:
    """If the solution has points, they are those at all the beliefs."""
    estimates = _Estimates(solution, beliefs, tolerance)
    rough = [estimates.compare(name, column) for name, column in results.points.items()]
    points = dict(enumerate(solution.points)) or _proved(solution, beliefs, _open_rows(rough, estimates.near), progress)
    fields = []
    for comparison in rough:
        proved = {row: getattr(point, comparison.name) for row, point in points.items()}
        exact = refined(comparison.name, comparison.column, comparison.deviation, proved)
        fields.append(replace(comparison, deviation=exact).result())
    continues = estimates.at_beliefs.continues
    continues[list(points)] = [point.decision == CONTINUE for point in points.values()]
    if results.decisions is not None:
        optimal = Optimal(continues | estimates.near, ~continues | estimates.near)
        fields.append(judge_decisions(solution.problem, beliefs, results.decisions, optimal, solution.experiments))
    is_easy = solution.intervals and results.thresholds is None and not continues.any()
    return Judgement(tuple(fields), (_NOTHING_INSIDE,) if is_easy else ())


class _Estimates:
    """The solution in float64 at the beliefs, and on both sides of them as far as each kind of doubt reaches."""

    def __init__(self, solution: Solution, beliefs: Column, tolerance: Tolerance) -> None:
        self.solution, self.beliefs, self.tolerance = solution, beliefs, tolerance
        spacing = SPACINGS * np.spacing(beliefs.values)
        reach = self._threshold_tolerance(beliefs.rounding + spacing)
        self.near: Flags = reach > 0
        self.at_beliefs = evaluate(solution, beliefs.values)
        self._by_spacing, self._by_rounding, self._by_threshold = map(
            self._sides, (spacing, beliefs.rounding, 2 * reach)
        )

    def compare(self, name: str, column: Column) -> Comparison:
        expected = getattr(self.at_beliefs, name)
        by_spacing, sway = self._sway(name, self._by_spacing), self._sway(name, self._by_rounding)
        margin = _MARGIN * np.abs(expected) + _UNDERFLOW * self.at_beliefs.continues
        rough = deviation(name, column, expected, margin + 2 * by_spacing)
        if name in VALUES:
            return Comparison(name, column, rough, self.tolerance, self.beliefs, sway)
        # At a threshold the chance of each exit starts to exist and the time may leap, so either side's answer will do.
        sway = np.maximum(sway + by_spacing * self.tolerance.allows_spacing, self._sway(name, self._by_threshold))
        agrees = [_agrees(name, column.values, getattr(side, name)) for side in self._by_threshold]
        return Comparison(name, column, rough, self.tolerance, self.beliefs, sway, self.near & np.any(agrees, axis=0))

    def _sides(self, width: Floats) -> list[Evaluation]:
        shifts = (-width, width) if width.any() else ()
        return [evaluate(self.solution, np.clip(self.beliefs.values + shift, 0, 1)) for shift in shifts]

    def _sway(self, name: str, sides: list[Evaluation]) -> Floats:
        sway = np.zeros(len(self.beliefs))
        for side in sides:
            with np.errstate(invalid="ignore"):
                move = np.abs(getattr(side, name) - getattr(self.at_beliefs, name))
            sway = np.maximum(sway, np.nan_to_num(move, posinf=0.0))
        return sway

    def _threshold_tolerance(self, leeway: Floats) -> Floats:
        """For a belief that is within a threshold's tolerance of it, that tolerance; else 0."""
        inner = np.array(thresholds_of(self.solution))
        if not len(inner) or not self.tolerance.allows_spacing:
            return np.zeros(len(self.beliefs))
        nearest = inner[np.searchsorted((inner[1:] + inner[:-1]) / 2, self.beliefs.values)]
        width = self.tolerance.rtol * np.minimum(nearest, 1 - nearest) + leeway
        return np.where(np.abs(self.beliefs.values - nearest) <= width, width, 0.0)


def _agrees(name: str, given: Floats, side: Floats) -> Flags:
    if name == "expected_time":
        return np.asarray(given == side)
    return np.asarray((np.isnan(given) & np.isnan(side)) | (np.abs(given - side) <= np.minimum(side, 1 - side)))


def _open_rows(rough: list[Comparison], near: Flags) -> list[int]:
    rows = np.zeros(len(near), dtype=np.bool_)
    rows[np.flatnonzero(near)[:MAX_ROWS_ALL_PROVED]] = True
    for comparison in rough:
        rows |= (comparison.states == UNDECIDED) & ~comparison.column.blank
        rows[np.argsort(-comparison.severity)[:_WORST_PROVED]] = True
    return [int(row) for row in np.flatnonzero(rows)]


def _proved(solution: Solution, beliefs: Column, rows: list[int], progress: Progress | None) -> dict[int, Point]:
    points: dict[int, Point] = {}
    for start in range(0, len(rows), _BATCH):
        if progress:
            progress(f"Proving the reference at {start:,} of {len(rows):,} beliefs")
        batch = rows[start : start + _BATCH]
        proved = solve(solution.problem, at=[beliefs.text[row] for row in batch], digits=solution.digits)
        points.update(zip(batch, proved.points, strict=True))
    return points
