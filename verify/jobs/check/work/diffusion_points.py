"""Judge what is claimed at beliefs against the diffusion.

A short file is held against proved numbers throughout. A long one is held against float64 evaluations of the proved
curves, with a margin for their rounding, and the worst rows and those that the margin leaves open are then proved.
"""

from dataclasses import replace

import numpy as np

from numeric.arrays import Flags, Floats, Indices
from numeric.diffusion import Evaluation, Point, Solution, evaluate, solve, thresholds_of
from numeric.model.problem import CONTINUE
from numeric.progress import Progress
from verify.files.results.entries import Column, Results
from verify.jobs.check.work.comparison import SPACINGS, Comparison
from verify.jobs.check.work.decisions import Referee, with_decisions
from verify.jobs.check.work.deviation import deviation, refined
from verify.jobs.check.work.facts import is_most_volatile
from verify.jobs.check.work.findings import FAILED, PASSED, UNDECIDED, Judgement, States
from verify.jobs.check.work.labels import Labels
from verify.jobs.check.work.tolerance import PROBABILITIES, VALUES, Tolerance

MAX_ROWS_ALL_PROVED = 1_000
_WORST_PROVED = 20
_MARGIN, _UNDERFLOW = 1e-12, 1e-300
_CANCELLED = 1e-14  # of the payoffs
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
        if comparison.name.endswith("derivative"):  # where there is none, that of one side will do
            given = comparison.column.values
            proved = {row: slope for row, slope in proved.items() if slope is not None or np.isnan(given[row])}
        exact = refined(comparison.name, comparison.column, comparison.deviation, proved)
        fields.append(replace(comparison, deviation=exact).result())
    continues = estimates.at_beliefs.continues
    continues[list(points)] = [point.decision == CONTINUE for point in points.values()]
    is_easy = solution.intervals and results.thresholds is None and not continues.any()
    judgement = Judgement(tuple(fields), (_NOTHING_INSIDE,) if is_easy else ())
    if not results.decisions:
        return judgement
    referee = _Referee(solution, beliefs, estimates.at_beliefs.value, continues, estimates.near, tolerance)
    return with_decisions(judgement, results, referee)


class _Referee(Referee):
    """Within a threshold's tolerance one may stop or continue. The best experiment is the same at every belief."""

    def __init__(
        self, solution: Solution, beliefs: Column, value: Floats, continues: Flags, near: Flags, tolerance: Tolerance
    ) -> None:
        super().__init__(Labels.of_limit(solution), beliefs, tolerance, solution.problem.never_value())
        self.solution, self.continues, self.near = solution, continues, near
        self.value = np.where(continues & ~near, value, self.without_learning)

    def stopping(self, rows: Indices, paid: Floats) -> States:
        value = self.value[rows]
        doubt = _MARGIN * np.abs(value) * (self.continues & ~self.near)[rows]
        return self.states(rows, (paid, paid), (value - doubt, value + doubt))

    def continuing(self, rows: Indices, experiment: int | None) -> States:
        states = np.where((self.continues | self.near)[rows], PASSED, FAILED)
        return states if experiment is None else np.maximum(states, self.choosing(rows, experiment))

    def choosing(self, rows: Indices, experiment: int) -> States:
        is_best = is_most_volatile(self.solution, self.labels.experiments[experiment], self.tolerance)
        return np.full(len(rows), PASSED if is_best else FAILED)

    def best(self, row: int) -> tuple[bool | None, str]:
        return bool(self.continues[row]), next(iter(self.solution.experiments), CONTINUE)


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
        if name == "perfect_information":
            return self._with_hindsight(column)
        expected = getattr(self.at_beliefs, name)
        by_spacing, sway = self._sway(name, self._by_spacing), self._sway(name, self._by_rounding)
        # A slope passes through 0, and so may a value that bears a cost.
        cancels = name == "derivative" or (name == "value" and self.solution.problem.has_cost)
        least = _CANCELLED * self.tolerance.scale if cancels else _UNDERFLOW
        margin = _MARGIN * np.abs(expected) + least * self.at_beliefs.continues
        rough = deviation(name, column, expected, margin + 2 * by_spacing)
        if name in VALUES:
            return Comparison(name, column, rough, self.tolerance, self.beliefs, sway)
        # At a threshold the chance of each exit starts to exist and the time may leap, so either side's answer will do.
        sway = np.maximum(sway + by_spacing * self.tolerance.allows_spacing, self._sway(name, self._by_threshold))
        agrees = [_agrees(name, column.values, getattr(side, name)) for side in self._by_threshold]
        return Comparison(name, column, rough, self.tolerance, self.beliefs, sway, self.near & np.any(agrees, axis=0))

    def _with_hindsight(self, column: Column) -> Comparison:
        name, at = "perfect_information", self.beliefs.values
        left, right = evaluate(self.solution, [0.0, 1.0]).value
        rough = deviation(
            name, column, left * (1 - at) + right * at, _MARGIN * (abs(left) * (1 - at) + abs(right) * at)
        )
        return Comparison(name, column, rough, self.tolerance, self.beliefs, abs(right - left) * self.beliefs.rounding)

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
    if name not in PROBABILITIES:
        return np.asarray((given == side) | (np.isnan(given) & np.isnan(side)))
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
