"""Trials with the value and the policy of the discrete problem, in the paper's two examples."""

from collections.abc import Sequence
from math import log

import numpy as np

from numeric.auto import iterate
from numeric.diffusion import solve
from numeric.discrete import member, solve_mesh
from numeric.errors import Undecided
from numeric.model.problem import Problem
from verify.files.problems import load_example
from verify.jobs.derive.work.evidence.trial import Trial

# The start and end of each printed region, and the experiment in it; None is for stopping.
_PRINTED_REGIONS = ((0.1, 0.31, None), (0.45, 0.51, "3"), (0.51, 0.61, "4"))


def convexity(*, sign: int = 1) -> Trial:
    """The mesh method assumes nothing of the value's shape, as the solver with bounds does."""
    bend = min(
        np.diff(sign * solve_mesh(member(load_example(name)), cells=1000).values, 2).min()
        for name in ("example1", "crowdvote")
    )
    return Trial(
        bool(bend > -1e-10),
        "For Example 1 and for three products put to a vote, the fixed point of (7) on a mesh of 1,000 cells has no "
        f"second difference below {bend:.1g}.",
    )


def regions(*, printed: Sequence[tuple[float, float, str | None]] = _PRINTED_REGIONS, end: float = 0.69) -> Trial:
    found = iterate(load_example("example1"), tol=1e-6, method="policy-iteration").regions
    matches = [next(each for each in found if each.start < (low + high) / 2 <= each.end) for low, high, _ in printed]
    last = next(each.start for each in found if each.action and each.start > matches[0].end)
    distances = [abs(last - end)]
    for match, (low, high, experiment) in zip(matches, printed, strict=True):
        distances += [abs(match.start - low), abs(match.end - high), float(match.experiment != experiment)]
    listed = ", ".join(
        f"{f'Experiment {each.experiment}' if each.experiment else 'stopping'} on ({each.start:.3f}, {each.end:.3f})"
        for each in matches
    )
    return Trial(max(distances) <= 0.01, f"The solver finds {listed}, and stops again at {last:.3f}.")


def best_experiment(*, claimed: str = "5") -> Trial:
    problem = load_example("example2")
    _, most = _bounds(problem, 10**4, 1e-5, "closed-form")
    alone = {each.name: _bounds(_only(problem, each.name), 10**4, 1e-4, "closed-form") for each in problem.experiments}
    loss = most - alone.pop(claimed)[0]
    next_loss = most - max(upper for _, upper in alone.values())
    return Trial(
        loss < 1e-4 and next_loss > 1e-3,
        f"In Example 2 at k = 10,000 and δ = 1/2, always running Experiment {claimed} loses at most {loss:.1g} against "
        f"the best policy. Any other loses about {next_loss:.1g} or more.",
    )


def rates(*, claimed: Sequence[float] = (1, 0.5)) -> Trial:
    problem, orders = load_example("example2"), []
    for family in (problem, _only(problem, "2")):
        limit = float(solve(family, at=["1/2"], digits=16).points[0].value)
        coarse, fine = (abs(sum(_bounds(family, k, 1e-3 / k)) / 2 - limit) for k in (100, 1000))
        orders.append(log(coarse / fine, 10))
    return Trial(
        all(abs(order - power) < 0.1 for order, power in zip(orders, claimed, strict=True)),
        f"From k = 100 to 1,000 the error at δ = 1/2 falls like k to the power −{orders[0]:.2f} in Example 2, and "
        f"−{orders[1]:.2f} with Experiment 2 alone.",
    )


def _only(problem: Problem, name: str) -> Problem:
    experiments = [each for each in problem.experiments if each.name == name]
    return Problem(r=problem.r, actions=problem.actions, rate=problem.rate, experiments=experiments)


def _bounds(problem: Problem, k: int, tol: float, method: str = "policy-iteration") -> tuple[float, float]:
    solution = iterate(problem, k=k, at=["1/2"], tol=tol, method=method)
    if solution.undecided:
        raise Undecided(solution.undecided)
    return solution.points[0].lower, solution.points[0].upper
