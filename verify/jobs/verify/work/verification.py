"""The main job: derive the formulas, solve with proof, and hold each against something that shares no code with it."""

from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction

from numeric.diffusion import Solution
from numeric.discrete import MAX_K
from numeric.errors import InputError, Undecided
from numeric.model.problem import Problem
from numeric.model.rational import Written, beliefs, count, rationals
from numeric.progress import Progress
from verify.jobs.converge.work.converge import Convergence, converge
from verify.jobs.derive.work.ledger import Ledger, claims_for, derive
from verify.jobs.solve.work import Solved, solve_what_can_be
from verify.jobs.verify.work.formulas import CrossCheck, cross_check
from verify.verdict import Verdict, combine


@dataclass(frozen=True)
class Verification:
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


def verify(
    problem: Problem,
    *,
    at: Iterable[Written] = (),
    ks: Iterable[Written] | None = None,
    digits: int = 30,
    progress: Progress | None = None,
) -> Verification:
    """Derive, solve and cross-check, by default at a belief inside each continuation interval."""
    asked, members = beliefs(at), None if ks is None else [count(k, "k", most=MAX_K) for k in rationals(ks, "k")]
    solved = solve_what_can_be(problem, asked, digits, progress)
    ledger = derive(claims_for(problem), progress=progress)
    findings = [(ledger.verdict, "a derivation did not come out as the ledger records it")]
    formulas = convergence = None
    if solved.has_intervals:
        try:
            convergence = converge(problem, ks=members, at=asked, progress=progress)
            findings.append((convergence.verdict, convergence.reason))
        except (InputError, Undecided) as error:
            findings.append((Verdict.UNDECIDED, f"the discrete problem could not be solved: {error}"))
        if not asked:
            compared = [point.belief for point in convergence.points] if convergence else [Fraction(1, 2)]
            solved = solve_what_can_be(problem, compared, digits, progress)
        formulas = cross_check(problem, solved.solution)
        findings.append((formulas.verdict, formulas.reason))
    findings.insert(0, (solved.verdict, solved.undecided or ""))
    verdict = combine(each for each, _ in findings)
    if verdict is Verdict.PASS and convergence:
        reason = f"the formulas are derived, the digits are proved, and {convergence.reason}"
    else:
        reason = next(reason for each, reason in findings if each is verdict)
    return Verification(ledger, formulas, convergence, verdict, reason, solved)
