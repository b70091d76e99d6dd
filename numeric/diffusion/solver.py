"""The diffusion problem: when to stop dδ = σ·δ(1−δ)·dW. A search proposes the thresholds, and the proof decides."""

from collections.abc import Iterable

from numeric.diffusion.proof.results import prove
from numeric.diffusion.proof.solution import Solution
from numeric.diffusion.search.hull import find_intervals
from numeric.limits import MAX_DIGITS
from numeric.model.problem import Problem
from numeric.model.rational import Written, beliefs, count
from numeric.progress import Progress


def solve(
    problem: Problem,
    *,
    at: Iterable[Written] = (),
    digits: int = 30,
    progress: Progress | None = None,
) -> Solution:
    """The diffusion problem, or a family's limit as k → ∞, with every number proved to `digits` significant digits.

    `at` gives the beliefs at which to evaluate it; by default that is the problem's prior, if it has one. `progress` is
    called with a few words at each step. Raises `Undecided` if the precision allowed does not settle it, and
    `InputError` if r > 0 and the experiments' costs differ. The caller's mpmath and Arb precisions are kept.
    """
    digits, asked = count(digits, "digits", most=MAX_DIGITS), beliefs(at) or problem.prior_beliefs
    return prove(problem, find_intervals, asked, digits, progress or (lambda _step: None))
