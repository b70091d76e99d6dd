"""Search, then certify, with more precision for as long as the certificate refuses."""

from fractions import Fraction

from flint import arb, ctx

from numeric.errors import Undecided
from numeric.limit.proof.bounds import Bounds
from numeric.limit.proof.certificate import certify
from numeric.limit.proof.members import Members
from numeric.limit.search.proposal import propose
from numeric.model.problem import Problem
from numeric.model.real import ball

_GUARD_BITS = (0, 128, 1024)


def certified_bounds(problem: Problem, k: int, *, onward: bool = False) -> Bounds:
    """Bounds on the k-th member, and if `onward` on every later one. Raises `Undecided` if none could be proved."""
    for guard in _GUARD_BITS:
        # The margin is far below the gap, which is of order 1/k; a divergence cancels as many bits again.
        spare = 32 + guard + _awkwardness(problem)
        margin = k.bit_length() + 32 + spare
        with ctx.workprec(margin + k.bit_length() + 2 * spare):
            members = Members(problem, k, onward=onward)
            try:
                return certify(members, *propose(members, arb(2) ** -margin, arb(2) ** -(margin + spare)))
            except Undecided as error:
                reason = error
    raise reason


def _awkwardness(problem: Problem) -> int:
    """The bits that may be lost to extreme patience or haste, and to a cost that dwarfs the payoffs or is dwarfed."""
    with ctx.workprec(32):
        size = max(abs(ball(end)).mid() for action in problem.actions for end in (action.at_zero, action.at_one))
        haste = problem.r / (problem.rate or Fraction(1))
        ratios = [ball(haste), ball(max(problem.costs)) / size]
        return sum(int(abs(float(ratio.log_base(2)))) for ratio in ratios if ratio > 0)
