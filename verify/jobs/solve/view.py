"""The diffusion's solution as JSON, as a document and as a table."""

from collections.abc import Sequence
from dataclasses import fields
from fractions import Fraction
from typing import TYPE_CHECKING

from numeric.diffusion import Enclosure, Interval, Point, Solution, enclose_number
from numeric.model.problem import CONTINUE, NEVER
from numeric.model.rational import spell
from verify.files.tables import csv_text
from verify.jobs.solve.work import Solved
from verify.report.document import Block, Heading, Outcome, Picture, Table, Text
from verify.report.text import counted, listed
from verify.verdict import Verdict

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_POINT_LABELS = {
    "value": "value",
    "payoff": "payoff",
    "exit_upper": "chance of the upper end",
    "expected_time": "expected time",
    "derivative": "V′",
    "second_derivative": "V″",
    "perfect_information": "with perfect information",
}
_MOST_POINTS_IN_FULL = 8
_MOST_NINES = 100


def as_json(solved: Solved) -> dict[str, object]:
    solution = solved.solution
    return {
        "digits": solution.digits,
        "sigma2": str(solution.sigma2),
        "gamma": str(solution.gamma),
        "experiments": solution.experiments,
        "experiments_complete": solution.experiments_complete,
        "volatilities": [{"experiment": name, "sigma2": str(sigma2)} for name, sigma2 in solution.volatilities],
        "intervals": [_fields(interval) for interval in solution.intervals] if solved.has_intervals else None,
        "points": _point_rows(solved),
        "undecided": solved.undecided,
    }


def pairs_as_json(pairs: Sequence[Solution]) -> list[dict[str, object]]:
    return [
        {
            "actions": [action.name for action in pair.problem.actions],
            "intervals": [_fields(interval) for interval in pair.intervals],
            "points": _point_rows(Solved(pair, [point.belief for point in pair.points])),
        }
        for pair in pairs
    ]


def as_csv(solved: Solved) -> str:
    rows = _point_rows(solved)
    header = list(dict.fromkeys(key for row in rows for key in row))
    return csv_text(header, ([row.get(key) for key in header] for row in rows))


def as_assignments(solved: Solved) -> str:
    """One `name = number` a line, to be pasted into a program."""
    solution = solved.solution
    lines = [f"sigma2 = {solution.sigma2}", f"gamma = {solution.gamma}"]
    for place, interval in enumerate(solution.intervals, 1):
        lines += ["", *(f"{key}_{place} = {getattr(interval, key)}" for key in ("lower", "upper", "c0", "c1"))]
    for place, row in enumerate(_point_rows(solved), 1):
        keys = ("belief", "value", "exit_upper", "expected_time")
        lines += ["", *(f"{key}_{place} = {row[key]}" for key in keys if row[key])]
    return "\n".join(lines)


def as_blocks(solved: Solved, pairs: Sequence[Solution] = ()) -> list[Block]:
    solution = solved.solution
    what = "The diffusion problem" if solution.problem.rate is None else "The limit as k → ∞"
    blocks: list[Block] = [
        Heading(solution.problem.name or "Solution"),
        Text(f"{what}. Every number is proved to {counted(solution.digits, 'significant digit')}."),
        Table(["", ""], [["σ²", str(solution.sigma2)], ["γ", str(solution.gamma)]]),
        *_volatilities(solution),
    ]
    if solved.has_intervals:
        blocks += [*_intervals(solution), value_picture(solution), *_points(solved), *_pairs(pairs)]
    return [*blocks, Outcome(Verdict.UNDECIDED, solved.undecided)] if solved.undecided else blocks


def value_picture(solution: Solution) -> Picture:
    def draw(figure: "Figure") -> None:
        from verify.jobs.solve.plot import draw_value

        draw_value(figure.subplots(), solution)

    return Picture("The value V over the payoff G. One continues in the shaded intervals.", draw)


def best_experiments(solution: Solution) -> str:
    """The experiments that attain σ², in words."""
    names = solution.experiments
    if not solution.experiments_complete:
        return f"more than {len(names):,} display sets, such as {names[0]}"
    noun = "display set" if solution.problem.mnl else "experiment"
    return f"{noun}{'s' if len(names) > 1 else ''} {listed(names)}"


def _volatilities(solution: Solution) -> list[Block]:
    if not solution.volatilities:
        return []
    return [
        Heading("Volatility", 2),
        Text(f"The greatest is that of {best_experiments(solution)}."),
        Table(["experiment", "σ²"], [[name, str(sigma2)] for name, sigma2 in solution.volatilities]),
    ]


def _intervals(solution: Solution) -> list[Block]:
    if not solution.intervals:
        return [Heading("Continuation intervals", 2), Text("There are none: waiting gains nothing at any belief.")]
    rows = []
    for place, interval in enumerate(solution.intervals, 1):
        rows += [
            [str(place), "lower", shown(interval.lower), _stop(interval.lower_action)],
            ["", "upper", shown(interval.upper), _stop(interval.upper_action)],
            ["", "C⁰", str(interval.c0), ""],
            ["", "C¹", str(interval.c1), ""],
        ]
    return [Heading("Continuation intervals", 2), Table([""] * 4, rows)]


def shown(number: Enclosure) -> str:
    if (number.complement and number.text.startswith("0." + "9" * _MOST_NINES)) or number.is_abridged:
        return f"1 − {number.complement}"
    return f"0 (at most {number.bound} in size)" if number.bound else str(number)


def _stop(action: str | None) -> str:
    return "never reached" if action is None else f"take action {action}"


def _points(solved: Solved) -> list[Block]:
    if len(solved.beliefs) > _MOST_POINTS_IN_FULL:
        columns = ["belief", "value", "decision"]
        return [
            Heading("Beliefs", 2),
            Table(columns, [[row[c] or "undecided" for c in columns] for row in _point_rows(solved)]),
        ]
    blocks: list[Block] = []
    for belief, point in solved.points():
        blocks.append(Heading(f"Belief {spell(belief)}", 2))
        rows = [["decision", "undecided" if point is None else _decision(point)]]
        for key, label in _POINT_LABELS.items():
            if number := getattr(point, key, None):
                rows.append([label, shown(number)])
        blocks.append(Table(["", ""], rows))
    return blocks


def _decision(point: Point) -> str:
    return {CONTINUE: "continue", NEVER: "never stop"}.get(point.decision) or _stop(point.decision)


def _pairs(pairs: Sequence[Solution]) -> list[Block]:
    rows = []
    for pair in pairs:
        facts = [
            fact for each in pair.intervals for fact in (["lower", shown(each.lower)], ["upper", shown(each.upper)])
        ]
        facts = (facts or [["no interval", ""]]) + [[f"V({spell(p.belief)})", str(p.value)] for p in pair.points]
        name = listed([action.name for action in pair.problem.actions])
        rows += [["" if place else name, *fact] for place, fact in enumerate(facts)]
    return [Heading("Each pair of actions on its own (Theorem 2)", 2), Table([""] * 3, rows)] if rows else []


def _point_rows(solved: Solved) -> list[dict[str, str | None]]:
    unsettled: dict[str, str | None] = dict.fromkeys(field.name for field in fields(Point))
    return [
        {**(_fields(point) if point else unsettled), "belief": _belief_text(belief, solved.solution.digits)}
        for belief, point in solved.points()
    ]


def _belief_text(belief: Fraction, digits: int) -> str:
    text = spell(belief)
    return str(enclose_number(belief, max(digits, 20) + len(text))) if "/" in text else text


def _fields(record: Interval | Point) -> dict[str, str | None]:
    row: dict[str, str | None] = {}
    for key, value in vars(record).items():
        row[key] = value if value is None else spell(value) if isinstance(value, Fraction) else str(value)
        if isinstance(value, Enclosure) and value.bound:
            row[f"{key}_bound"] = value.bound
        if isinstance(value, Enclosure) and value.is_abridged:
            row[f"{key}_complement"] = str(value.complement)
    return row
