"""The diffusion's solution as JSON, as a document and as a table."""

from collections.abc import Sequence
from dataclasses import fields
from fractions import Fraction
from typing import TYPE_CHECKING

from mpmath import mp

from numeric.diffusion import Enclosure, Interval, Point, Solution, enclose_number
from numeric.model.actions import envelope
from numeric.model.problem import CONTINUE, HYPOTHESES, NEVER, Problem
from numeric.model.rational import spell
from numeric.model.summary import summaries
from verify.files.tables import csv_text
from verify.jobs.solve.work import Solved
from verify.report.document import Block, Folded, Heading, Outcome, Picture, Table, Text
from verify.report.sweep import Finding, Reading
from verify.report.text import counted, listed
from verify.verdict import Verdict

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from numeric.diffusion import Evaluation

_MOST_POINTS_IN_FULL = 8
_MOST_NINES = 100
_MOST_ESTIMATES = 12


def as_json(solved: Solved) -> dict[str, object]:
    solution = solved.solution
    return {
        "digits": solution.digits,
        "sigma2": str(solution.sigma2),
        "gamma": str(solution.gamma),
        "cost_rate": str(solution.cost_rate),
        "hypotheses": solution.problem.hypotheses,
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
            "points": _point_rows(Solved.of(pair)),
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
    lines += [f"cost_rate = {solution.cost_rate}"] * solution.problem.has_cost
    for place, interval in enumerate(solution.intervals, 1):
        lines += ["", *(f"{key}_{place} = {getattr(interval, key)}" for key in ("lower", "upper", "c0", "c1"))]
    for place, row in enumerate(_point_rows(solved), 1):
        keys = ("belief", "value", "exit_upper", "expected_time")
        lines += ["", *(f"{key}_{place} = {row[key]}" for key in keys if row[key])]
    return "\n".join(lines)


def as_finding(solved: Solved, *, at_prior: bool) -> Finding:
    """One row of a sweep. The prior goes by that name, as it may be what is swept."""
    problem, readings = solved.solution.problem, []
    for belief, point in solved.points():
        place = "the prior" if at_prior else spell(belief)
        numbers = (
            {problem.value_name: _in_terms(problem, point.value), "expected time": point.expected_time} if point else {}
        )
        readings += [_reading(f"{name} at {place}", number, axis=name) for name, number in numbers.items()]
    intervals = [_reading("", each.lower, each.upper) for each in solved.solution.intervals]
    return Finding(
        as_json(solved), readings, intervals if solved.has_intervals else None, solved.verdict, solved.undecided or ""
    )


def as_blocks(result: Solved | Solution, pairs: Sequence[Solution] = ()) -> list[Block]:
    solved = Solved.of(result) if isinstance(result, Solution) else result
    solution, problem = solved.solution, solved.solution.problem
    what = "The diffusion problem" if problem.rate is None else "The limit as k → ∞"
    constants = {"σ²": solution.sigma2} | ({"γ": solution.gamma} if problem.r else {})
    constants |= {"cost per unit of time": solution.cost_rate} if problem.has_cost else {}
    blocks: list[Block] = [
        Heading(problem.name or "Solution"),
        Text(f"{what}. Every number is proved to {counted(solution.digits, 'significant digit')}."),
        *_terms(problem),
        Table(["", ""], [[name, str(number)] for name, number in constants.items()]),
        *_volatilities(solution),
    ]
    if solved.has_intervals:
        blocks += [*_intervals(solution), value_picture(solution), *_points(solved), *_pairs(problem, pairs)]
    return [*blocks, Outcome(Verdict.UNDECIDED, solved.undecided)] if solved.undecided else blocks


def problem_blocks(problem: Problem) -> list[Block]:
    settings, *tables = summaries(problem)
    blocks: list[Block] = [Heading(settings.caption), Table(settings.header, settings.rows)]
    for caption, header, rows in tables:
        blocks += [Text(f"{caption}:"), Table(header, rows)]
    return blocks


def folded_problem(problem: Problem) -> Folded:
    return Folded("The problem", problem_blocks(problem)[1:])


def pairs_blocks(pairs: Sequence[Solution]) -> list[Block]:
    return _pairs(pairs[0].problem, pairs) if pairs else [Text("One action makes no pair.")]


def record_blocks(record: Interval | Point) -> list[Block]:
    rows = [[key, shown(x) if isinstance(x, Enclosure) else str(x)] for key, x in vars(record).items() if x is not None]
    return [Table(["", ""], rows)]


def evaluation_blocks(evaluation: "Evaluation") -> list[Block]:
    keys, size = ["value", "payoff", "continues", "exit_upper", "expected_time"], evaluation.value.size
    places = range(0, size, size // _MOST_ESTIMATES + 1)
    cells = ((getattr(evaluation, key).flat[place].item() for key in keys) for place in places)
    rows = [
        [str(place), *(str(x) if isinstance(x, bool) else f"{x:.6g}" for x in row)]
        for place, row in zip(places, cells, strict=True)
    ]
    return [Text(f"Estimates in float64 at {counted(size, 'belief')}."), Table(["place", *keys], rows)]


def value_picture(solution: Solution) -> Picture:
    def draw(figure: "Figure") -> None:
        from verify.jobs.solve.plot import draw_value

        draw_value(figure.subplots(), solution)

    curves = (
        "The expected loss under that of stopping now"
        if solution.problem.in_losses
        else "The value V over the payoff G"
    )
    return Picture(f"{curves}. One continues in the shaded intervals.", draw)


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
    problem, rows = solution.problem, [[name, str(sigma2)] for name, sigma2 in solution.volatilities]
    if len(problem.experiments) == 1 and problem.has_cost:
        return []
    measure, header = "The greatest", ["experiment", "σ²"]
    if not problem.equal_costs:
        measure, header = "The greatest for its cost", [*header, "cost"]
        rows = [[*row, spell(cost)] for row, cost in zip(rows, problem.costs, strict=True)]
    verdict = f"{measure} is that of {best_experiments(solution)}."
    if not problem.equal_costs and len(solution.experiments) > 1:
        verdict += " The times are those of the first."
    return [Heading("Volatility", 2), Text(verdict), Table(header, rows)]


def _intervals(solution: Solution) -> list[Block]:
    if not solution.intervals:
        cause = "waiting gains nothing at any belief"
        if solution.sigma2.exact == 0:
            cause = "nothing that one observes tells the hypotheses apart"
        elif len(best := envelope(solution.problem.actions).best) == 1 and not solution.problem.r:
            cause = f"action {best[0].name} is best under both hypotheses"
        return [Heading("Continuation intervals", 2), Text(f"There are none: {cause}.")]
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
    problem = solved.solution.problem
    if len(solved.beliefs) > _MOST_POINTS_IN_FULL:
        rows = [
            [_belief_text(belief, solved.solution.digits)]
            + ([str(_in_terms(problem, point.value)), point.decision] if point else ["undecided"] * 2)
            for belief, point in solved.points()
        ]
        return [Heading("Beliefs", 2), Table(["belief", problem.value_name, "decision"], rows)]
    if problem.has_cost and not solved.beliefs:
        return [Text(f"For the {problem.value_name} and the chance of each decision, give --at or a prior.")]
    blocks: list[Block] = []
    for belief, point in solved.points():
        blocks.append(Heading(f"Belief {spell(belief)}{', the prior' * (belief == problem.prior)}", 2))
        blocks += _point(solved.solution, point) if point else [Table(["", ""], [["decision", "undecided"]])]
    return blocks


def _point(solution: Solution, point: Point) -> list[Block]:
    problem = solution.problem
    curve = "loss" if problem.in_losses else "V"
    numbers = {
        problem.value_name: _in_terms(problem, point.value),
        "loss of stopping now" if problem.in_losses else "payoff": _in_terms(problem, point.payoff),
        "chance of the upper end": point.exit_upper,
        "expected time": point.expected_time,
        f"{curve}′": point.derivative and _in_terms(problem, point.derivative),
        f"{curve}″": point.second_derivative and _in_terms(problem, point.second_derivative),
        "with perfect information": _in_terms(problem, point.perfect_information),
    }
    rows = [["decision", _decision(point)], *([label, shown(number)] for label, number in numbers.items() if number)]
    if point.decision != CONTINUE:
        return [Table(["", ""], rows)]
    interval = _around(solution, point)
    return [Table(["", ""], rows), *_by_hypothesis(problem, interval, point), *_ratios(problem, interval, point)]


def _around(solution: Solution, point: Point) -> Interval:
    """The interval that holds the point. That is the nearest, even if the point is a hair from one of its ends."""
    with mp.workdps(solution.digits + 40):
        belief = mp.mpf(point.belief.numerator) / point.belief.denominator
        return min(solution.intervals, key=lambda each: max(each.lower.mpf - belief, belief - each.upper.mpf))


def _by_hypothesis(problem: Problem, interval: Interval, point: Point) -> list[Block]:
    ends = (
        "chance of never stopping" if name is None else f"chance of action {name}"
        for name in (interval.lower_action, interval.upper_action)
    )
    labels = [*ends, "expected time"]
    rows: list[Sequence[str]] = []
    for name, truth in zip(problem.hypotheses, ("theta0", "theta1"), strict=True):
        numbers = [getattr(point, f"{key}_{truth}") for key in ("exit_lower", "exit_upper", "expected_time")]
        rows += zip([f"under {name}", "", ""], labels, map(shown, numbers), strict=True)
    return [Heading("Under each hypothesis", 3), Table([""] * 3, rows)]


def _ratios(problem: Problem, interval: Interval, point: Point) -> list[Block]:
    if len(problem.experiments) != 1 and not (problem.sigma2 and problem.has_cost):
        return []
    ends = ("at most", point.low_ratio, interval.upper_action), ("at least", point.high_ratio, interval.lower_action)
    rows = [[side, str(ratio), _stop(action)] for side, ratio, action in ends if action is not None]
    theta0, theta1 = problem.hypotheses
    return [Heading(f"The thresholds as likelihood ratios of {theta1} to {theta0}", 3), Table([""] * 3, rows)]


def _in_terms(problem: Problem, payoff: Enclosure) -> Enclosure:
    return -payoff if problem.in_losses else payoff


def _terms(problem: Problem) -> list[Block]:
    sentences = [f"The belief δ is the probability of {problem.hypotheses[0]}."] * (problem.hypotheses != HYPOTHESES)
    if problem.has_cost and problem.rate:
        sentences.append("In the limit evidence comes continuously; iterate solves for one whole experiment at a time.")
        sentences += ["Time is counted in experiments."] * (problem.rate == 1)
    return [Text(sentence) for sentence in sentences]


def _reading(name: str, *numbers: Enclosure, axis: str | None = None) -> Reading:
    return Reading(name, [_short(number) for number in numbers], [str(number) for number in numbers], axis)


def _short(number: Enclosure) -> str:
    return number.text if len(number.text) <= 8 else f"{number:#.6g}"


def _decision(point: Point) -> str:
    return {CONTINUE: "continue", NEVER: "never stop"}.get(point.decision) or _stop(point.decision)


def _pairs(problem: Problem, pairs: Sequence[Solution]) -> list[Block]:
    rows = []
    for pair in pairs:
        facts = [
            fact for each in pair.intervals for fact in (["lower", shown(each.lower)], ["upper", shown(each.upper)])
        ]
        curve = "loss" if problem.in_losses else "V"
        values = [[f"{curve}({spell(p.belief)})", str(_in_terms(problem, p.value))] for p in pair.points]
        facts = (facts or [["no interval", ""]]) + values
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
