"""The main job's result: as JSON, as one screen of text, and as a page for a referee."""

from numeric.diffusion import Solution
from numeric.model.rational import brief
from numeric.model.summary import summaries
from verify.jobs.converge import view as converge
from verify.jobs.converge.work.results import EVIDENCE, PROOF
from verify.jobs.derive.view import blocks as derive
from verify.jobs.derive.work.ledger import errata_for
from verify.jobs.solve import view as solve
from verify.jobs.verify.work.verification import Verification
from verify.report.document import Block, Code, Folded, Heading, Outcome, Picture, Table, Text
from verify.report.text import counted
from verify.verdict import Verdict

_MOST_INTERVALS_ON_SCREEN = 5
_MOST_ROWS_UNFOLDED = 12
_BASES = {
    PROOF: "The brackets are bounds that always hold. Those in closed form prove the limit; the grid checks them.",
    EVIDENCE: "The brackets are bounds that always hold. The extrapolation and the order are estimates.",
}


def as_json(result: Verification) -> dict[str, object]:
    formulas = result.formulas
    not_run: dict[str, object] = {"basis": None, "points": [], "verdict": Verdict.UNDECIDED, "reason": result.reason}
    return {
        "verdict": result.verdict,
        "reason": result.reason,
        "basis": result.convergence and result.convergence.basis,
        "derive": derive.as_json(result.ledger),
        "solve": solve.as_json(result._solved),
        "formulas": formulas and vars(formulas),
        "converge": converge.as_json(result.convergence) if result.convergence else not_run,
    }


def as_blocks(result: Verification) -> list[Block]:
    solution = result._solved.solution
    best = f", from {solve.best_experiments(solution)}" if solution.experiments else ""
    constants = [["σ²", f"{solution.sigma2}{best}"]] + [["γ", str(solution.gamma)]] * bool(solution.problem.r)
    constants += [["κ", f"{solution.cost_rate}, the cost per unit of time"]] * solution.problem.has_cost
    blocks: list[Block] = [
        Heading(solution.problem.name or "Verification"),
        Heading("Derived with SymPy", 2),
        *derive.summary_blocks(result.ledger),
        Heading(f"Solved, with {counted(solution.digits, 'digit')} proved", 2),
        Table(["", ""], constants),
        *(_thresholds(solution) if result.solution else []),
        *([Text(result.formulas.reason)] if result.formulas else []),
    ]
    if result.convergence:
        blocks += [
            Heading("Bounds on the discrete problem as k grows", 2),
            *converge.summary_blocks(result.convergence),
        ]
    return [*blocks, Outcome(result.verdict, result.reason)]


def as_page(result: Verification) -> list[Block]:
    solution = result._solved.solution
    blocks: list[Block] = [
        Heading(solution.problem.name or "Verification"),
        *_problem(solution),
        Heading("Derivations"),
        Text("SymPy derives each formula from first principles, and only then compares it with the printed one."),
        *derive.summary_blocks(result.ledger),
        Heading("Errata that bear on this problem"),
        Text("None of these overturns the paper's main results. The numbers below use the corrected forms."),
        *derive.errata_blocks(errata_for(solution.problem)),
        Heading("Reference values"),
        Text(f"Every number is proved to {counted(solution.digits, 'significant digit')}."),
        Code(solve.as_assignments(result._solved)),
    ]
    if result.solution and result.formulas:
        blocks += [Text(result.formulas.reason), solve.value_picture(solution)]
    if result.convergence:
        details = [
            block for block in converge.as_blocks(result.convergence) if not isinstance(block, Picture | Outcome)
        ]
        blocks += [
            Heading("The discrete problem as k grows"),
            Text(_BASES[result.convergence.basis]),
            *converge.summary_blocks(result.convergence),
            Folded("Each belief in detail", details[1:]),
        ]
    return [*blocks, Outcome(result.verdict, result.reason)]


def _thresholds(solution: Solution) -> list[Block]:
    if not solution.intervals:
        return [Text("There is no continuation interval: waiting gains nothing at any belief.")]
    rows = [
        [solve.shown(each.lower), solve.shown(each.upper), f"{each.lower_action or '–'}, {each.upper_action or '–'}"]
        for each in solution.intervals[:_MOST_INTERVALS_ON_SCREEN]
    ]
    more = len(solution.intervals) - len(rows)
    rest = [Text(f"smoothpaste solve lists the other {counted(more, 'interval')}.")] if more else []
    return [Table(["continue from", "to", "actions"], rows), *rest]


def _problem(solution: Solution) -> list[Block]:
    problem, never = solution.problem, solution.problem.never_value()
    settings, *tables = summaries(problem)
    terms = f"The belief δ is the probability of {problem.hypotheses[0]}."
    if never is not None:
        terms += f" One may also never stop, which {f'costs {brief(-never)} in the limit' if never else 'pays 0'}."
    blocks: list[Block] = [
        Heading("The problem"),
        Text(terms),
        Table(settings.header, settings.rows),
    ]
    for caption, header, rows in tables:
        table = Table(header, rows)
        blocks += [Text(f"{caption}:"), table] if len(rows) <= _MOST_ROWS_UNFOLDED else [Folded(caption, [table])]
    return blocks
