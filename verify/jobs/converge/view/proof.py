"""The tables of a proof. Bounds are shown less the limit, since in full they soon outgrow a line."""

from collections.abc import Sequence

from numeric.diffusion import Enclosure
from numeric.model.rational import brief
from verify.jobs.converge.view.cells import bracket, limit_policy, policy
from verify.jobs.converge.work.distances import farthest, less_the_limit
from verify.jobs.converge.work.results import Convergence, ConvergencePoint, Step
from verify.report.bounds import k_text
from verify.report.document import Block, Table, Text

KEY = "Brackets are bounds on the {value}, less the limit. The discrete thresholds are estimates."
_HEADER = ["k", "on a grid", "in closed form", "digits"]


def point_blocks(result: Convergence, place: int) -> list[Block]:
    point, name = result.points[place], result.problem.value_name
    rows = [[*_row(result, point, step), *policy(step)] for step in point.all_steps]
    rows.append(["∞", "", "", "", *limit_policy(result, point)])
    facts = [["limit", _in_terms(result, result.diffusion.points[place].value).text]]
    if point.from_k:
        facts.append([f"from k = {k_text(point.from_k)} on", f"within {point.within:g} of it"])
        term = point.root_k_term and f"limit + c/√k + O(1/k), with c = {_in_terms(result, point.root_k_term)}"
        facts.append([name, term or "its 1/√k term is not proved"])
    return [Table([*_HEADER, "continues on", "experiment"], rows, numeric=[0, 3]), Table(["", ""], facts)]


def summary(result: Convergence, places: Sequence[int]) -> list[Block]:
    """Every k for one belief, which is the nearest to ½ among those with the verdict; then each belief's limit."""
    points = [result.points[place] for place in places]
    shown = min(
        points, key=lambda point: (point.verdict != result.verdict, not point.interval, abs(point.belief - 0.5))
    )
    rows = [_row(result, shown, step) for step in shown.all_steps if step.grid or step.k != 1000]
    limits = [
        [
            brief(point.belief),
            _in_terms(result, result.diffusion.points[place].value).text,
            "" if point.within is None else f"{point.within:g}",
            _in_terms(result, point.root_k_term).glance if point.root_k_term else "not proved",
        ]
        for place, point in zip(places, points, strict=True)
    ]
    from_k = next((f"from k = {k_text(point.from_k)} within" for point in points if point.from_k), "within")
    return [
        Text(f"At the belief {brief(shown.belief)}, the {result.problem.value_name} less its limit:"),
        Table(_HEADER, rows, numeric=[0, 3]),
        Table(["belief", "limit", from_k, "1/√k term"], limits),
    ]


def _row(result: Convergence, point: ConvergencePoint, step: Step) -> list[str]:
    pairs = (step.grid, step.closed_form)
    cells = [bracket(result.problem, *less_the_limit(point, pair), scientific=True) if pair else "" for pair in pairs]
    distance = farthest(result.problem, point, step)
    k = f"1e{len(str(step.k)) - 1}" if step in point.further_steps and step.k > 10_000 else k_text(step.k)
    return [k, *cells, str(max(-distance.adjusted() - 1, 0)) if distance else "all"]


def _in_terms(result: Convergence, payoff: Enclosure) -> Enclosure:
    return -payoff if result.problem.in_losses else payoff
