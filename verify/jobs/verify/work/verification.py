"""The main job: derive the formulas, solve with proof, and hold each against something that shares no code with it."""

from collections.abc import Iterable
from dataclasses import dataclass

from numeric.diffusion import Solution
from numeric.display import Drawable
from numeric.errors import InputError, Undecided
from numeric.model.problem import Problem
from numeric.model.rational import Written
from numeric.progress import Progress
from verify.jobs.converge.work.converge import DEFAULT_DIGITS, checked_arguments, converge
from verify.jobs.converge.work.results import Convergence
from verify.jobs.derive.work.ledger import Ledger, claims_for, derive
from verify.jobs.solve.work import Solved, solve_what_can_be
from verify.jobs.verify.work.formulas import CrossCheck, cross_check
from verify.verdict import Verdict, combine


@dataclass(frozen=True, repr=False)
class Verification(Drawable):
    """`formulas` or `convergence` is None if that stage could not run. The verdict is then not a pass."""

    ledger: Ledger
    formulas: CrossCheck | None
    convergence: Convergence | None
    verdict: Verdict
    reason: str
    _solved: Solved

    @property
    def solution(self) -> Solution | None:
        """None if the thresholds could not be proved."""
        return self._solved.solution if self._solved.has_intervals else None

    def __repr__(self) -> str:
        return f"Verification({self.verdict}, {self.reason!r})"


def verify(
    problem: Problem,
    *,
    at: Iterable[Written] = (),
    ks: Iterable[Written] | None = None,
    digits: int = 30,
    progress: Progress | None = None,
) -> Verification:
    """Derive, solve and cross-check, by default at the prior, or else at a belief inside each continuation interval."""
    members, asked = checked_arguments(ks, at)
    solved = solve_what_can_be(problem, asked, digits, progress)
    ledger = derive(claims_for(problem), progress=progress)
    findings = [(ledger.verdict, "a derivation did not come out as the ledger records it")]
    formulas = convergence = None
    if solved.has_intervals:
        try:
            convergence = converge(
                problem,
                ks=None if ks is None else members,
                at=asked,
                digits=min(digits, DEFAULT_DIGITS),
                progress=progress,
            )
            findings.append((convergence.verdict, convergence.reason))
        except (InputError, Undecided) as error:
            findings.append((Verdict.UNDECIDED, f"the discrete problem could not be solved: {error}"))
        if not asked:
            compared = [point.belief for point in convergence.points] if convergence else [problem.default_belief]
            solved = solve_what_can_be(problem, compared, digits, progress)
        formulas = cross_check(problem, solved.solution)
        findings.append((formulas.verdict, formulas.reason))
    findings.insert(0, (solved.verdict, solved.undecided or ""))
    verdict = combine(each for each, _ in findings)
    if verdict is Verdict.PASS and convergence:
        reason = f"the formulas are derived and the digits proved; {convergence.reason}"
    else:
        reason = next(reason for each, reason in findings if each is verdict)
    return Verification(ledger, formulas, convergence, verdict, reason, solved)
