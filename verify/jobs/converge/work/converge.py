"""The discrete problem against its diffusion limit: a proof where the closed form covers it, and else evidence."""

from collections.abc import Iterable
from dataclasses import replace
from fractions import Fraction

from numeric import discrete
from numeric.auto import member_number
from numeric.diffusion import solve
from numeric.errors import InputError, Undecided
from numeric.limit import obstacle
from numeric.model import rational
from numeric.model.problem import Problem
from numeric.model.rational import Written
from numeric.progress import Progress
from verify.jobs.converge.work.evidence import weigh
from verify.jobs.converge.work.limits import LEAST_DIGITS, Claim, beliefs_inside
from verify.jobs.converge.work.proof import prove
from verify.jobs.converge.work.results import EVIDENCE, PROOF, Convergence
from verify.verdict import Verdict

DEFAULT_KS = (1, 10, 100, 1_000, 10_000)
DEFAULT_DIGITS, MAX_DIGITS = 30, 45
MAX_KS = 100
MAX_BELIEFS = 1_000


def converge(
    problem: Problem,
    *,
    ks: Iterable[Written] | None = None,
    at: Iterable[Written] = (),
    sigma2: Written | None = None,
    digits: Written = DEFAULT_DIGITS,
    progress: Progress | None = None,
) -> Convergence:
    """Prove that every member from some k on is at the diffusion's value to so many digits, and bound the members `ks`.

    The default belief is the prior, or else one inside each continuation interval. `sigma2` tests another claimed limit
    in place of the family's own. Where there is no proof, the members' bounds are extrapolated, and `basis` says so.
    """
    members, beliefs = checked_arguments(ks, at)
    wanted, tell = rational.count(digits, "digits", most=MAX_DIGITS), progress or (lambda _step: None)
    claim, family = Claim(problem, problem if sigma2 is None else problem.with_sigma2(sigma2)), problem.as_family()
    beliefs = beliefs or default_beliefs(claim)
    # Two more digits keep the rounding of the printed limit well within what is to be proved.
    own = solve(problem, at=beliefs, digits=max(wanted + 2, LEAST_DIGITS))
    diffusion = own if sigma2 is None else solve(claim.limit, at=beliefs, digits=own.digits)
    found, unproved = None, obstacle(family)
    if not unproved:
        try:
            found = prove(claim, own, diffusion, members, ks is not None, wanted, tell)
        except Undecided as error:
            unproved = str(error)
    if found is None:
        if members[-1] > discrete.MAX_K:
            raise InputError(f"k: is past the grid's limit of {discrete.MAX_K:,}, and there is no proof: {unproved}")
        # Cutting a distribution into cells leaves a gap that hides what the last default k would add.
        members = members[:-1] if ks is None and obstacle(family) else members
        found = weigh(family, diffusion, members, tell, extend=ks is None)
        if claim.is_other and found.verdict == Verdict.PASS:
            found = replace(found, verdict=Verdict.UNDECIDED, reason=claim.untested(own))
        elif claim.is_other:
            found = replace(found, reason=f"{found.reason}; {claim.difference(own)}")
    return Convergence(
        problem=problem,
        diffusion=diffusion,
        claimed=sigma2 is not None,
        symmetric=problem.sigma2 is not None,
        points=found.points,
        policies=found.policies,
        verdict=found.verdict,
        reason=found.reason,
        basis=EVIDENCE if unproved else PROOF,
        unproved=unproved,
        family_sigma2=own.sigma2,
    )


def checked_arguments(ks: Iterable[Written] | None, at: Iterable[Written]) -> tuple[list[int], tuple[Fraction, ...]]:
    members = sorted(set(map(member_number, rational.rationals(DEFAULT_KS if ks is None else ks, "k"))))
    beliefs = rational.beliefs(at)
    for key, given, most in (("k", members, MAX_KS), ("at", beliefs, MAX_BELIEFS)):
        if len(given) > most:
            raise InputError(f"{key}: {len(given):,} values are past the limit of {most:,}")
    return members, beliefs


def default_beliefs(claim: Claim) -> tuple[Fraction, ...]:
    if claim.problem.prior is not None:
        return (claim.problem.prior,)
    return beliefs_inside(claim.limit) or claim.witnesses or (Fraction(1, 2),)
