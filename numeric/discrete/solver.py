"""The grid solver for the discrete problem, equation (7): propose a grid, solve on it, certify, refine."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import replace
from fractions import Fraction

import numpy as np

from numeric.discrete.proof.bellman import STOP, allowance
from numeric.discrete.proof.certificate import certify, lost_to, plain_bounds
from numeric.discrete.proof.dominance import Dominated, nothing_to_learn, undominated
from numeric.discrete.proof.member import Member
from numeric.discrete.search.distributions import FIRST_CELLS, Cutter, member
from numeric.discrete.search.grid import coarse_nodes, first_grid, fixed_nodes
from numeric.discrete.search.policy_iteration import policy_iteration
from numeric.discrete.search.refinement import Refiner
from numeric.discrete.search.termination import Budget, Convergence, Tolerance
from numeric.discrete.search.threads import one_thread
from numeric.discrete.search.value_iteration import SHORT_HORIZON, value_iteration
from numeric.discrete.solution import BoundedPoint, DiscreteSolution, GridSolution
from numeric.errors import InputError, Undecided
from numeric.model import rational
from numeric.model.actions import envelope
from numeric.model.problem import Problem
from numeric.model.rational import Written
from numeric.progress import Progress

METHODS = ("policy-iteration", "value-iteration")
MAX_HORIZON = 10**15
POLICY_GAP = 2e-4  # of the stake: bounds this close everywhere put the thresholds within about 1e-3
_FIRST_GAP = 1e-4  # of the stake: no first grid does better
_HUGE = Fraction(10**290)


def iterate(
    problem: Problem,
    *,
    k: Written = 1,
    at: Iterable[Written] = (),
    tol: Written | None = None,
    horizon: Written | None = None,
    method: str = METHODS[0],
    max_seconds: Written | None = 120,
    max_nodes: Written | None = None,
    progress: Progress | None = None,
    continuation: Sequence[tuple[float, float]] = (),
    bracket: Sequence[tuple[float, float]] = (),
) -> DiscreteSolution:
    """Solve the k-th member until its bounds are `tol` apart at the beliefs `at`, or at every belief if there are none.

    The default `tol` is 1e-6, or 1e-11 of the largest payoff or loss where that is more. With `horizon`, at most so
    many experiments may be run. If time, memory or float64 runs out first, the result has the closest bounds found,
    and `undecided` gives the reason.

    Another solver may help. `continuation` is a guess at the intervals on which to continue. `bracket` has bounds that
    it proved at each belief of `at`, and the result's `points` are narrowed to them.
    """
    beliefs = rational.beliefs(at)
    width = default_tolerance(problem) if tol is None else _size(tol, "tol")
    steps = None if horizon is None else rational.count(horizon, "horizon", least=0, most=MAX_HORIZON)
    if method not in METHODS:
        raise InputError(f"method: must be {' or '.join(METHODS)}, got {rational.quoted(method)}")
    budget = Budget(
        seconds=math.inf if max_seconds is None else _size(max_seconds, "max_seconds"),
        nodes=math.inf if max_nodes is None else rational.count(max_nodes, "max_nodes", most=10**15),
    )
    kth = member(problem, k, FIRST_CELLS)
    asked = np.array([float(belief) for belief in beliefs])
    # A little room keeps the bounds within the tolerance when they are printed, rounded outward.
    aim = max(width - 1e-15 * (abs(kth.payoff.greatest) + kth.payoff.stake), width / 2)
    everywhere = max(aim, POLICY_GAP * kth.payoff.stake) if beliefs else aim
    known = np.transpose(bracket or [(-math.inf, math.inf)])
    tolerance = Tolerance(everywhere, asked, lambda lower, _upper: np.full(len(lower), aim), known)
    found = solve_member(
        problem, kth, tolerance, budget, horizon=steps, method=method, continuation=continuation, progress=progress
    )
    lower, upper = found.bounds.within(asked, known)
    gap = float((upper - lower if beliefs else found.bounds.cell_gaps).max())
    return DiscreteSolution(
        k=kth.k,
        tol=width,
        horizon=steps,
        method=METHODS[1] if found.schedule else method,
        points=tuple(map(BoundedPoint, beliefs, lower.tolist(), upper.tolist())),
        gap=gap,
        undecided=found.undecided if gap > aim else None,
        dropped=found.dropped,
        problem=problem,
        _grid=found,
    )


@one_thread()
def solve_member(
    problem: Problem,
    kth: Member,
    tolerance: Tolerance,
    budget: Budget,
    *,
    horizon: int | None = None,
    method: str = METHODS[0],
    continuation: Sequence[tuple[float, float]] = (),
    progress: Progress | None = None,
) -> GridSolution:
    """Bounds on the value of `kth`, a member of `problem`: within the tolerance, or as close as the budget allows."""
    nodes = coarse_nodes(fixed_nodes(kth.payoff, tolerance.at))
    best = GridSolution(kth, plain_bounds(kth, nodes), np.full(len(nodes), STOP), np.zeros(len(nodes)))
    least = tolerance.excess(best.bounds)
    dropped: tuple[Dominated, ...] = ()
    try:
        kept, dropped = undominated(problem, kth, budget.check)
        cells = Cutter(problem, kept)
        kth = cells.first(kth)
        horizon = 0 if nothing_to_learn(problem, kth) else horizon
        sweeping = method == "value-iteration" or (horizon is not None and horizon <= SHORT_HORIZON)
        convergence, refined, room = Convergence(tolerance), Refiner(), budget.for_member(kth)
        gap, steps = min(tolerance.everywhere, _FIRST_GAP * kth.payoff.stake), 1.0

        # Propose a grid.
        if not sweeping:
            grid = first_grid(kth, nodes, tolerance.everywhere / 10, room.nodes / 2, continuation)
        while True:
            # Solve on it, and certify.
            if sweeping:
                sweeps = value_iteration(kth, nodes, horizon, gap, room)
                last = sweeps.induction
                found = GridSolution(kth, last.bounds(horizon), last.choices, last.advantage, sweeps.schedule)
            else:
                policy = policy_iteration(kth, grid, gap, steps, room)
                bounds = certify(kth, policy.nodes, policy.choices, policy.values, policy.lines, horizon)
                found = GridSolution(kth, bounds, policy.without_idling(kth.payoff.kinks), policy.advantage)
            if (excess := tolerance.excess(found.bounds)) <= least:
                best, least = found, excess
            if least <= 1:
                return replace(best, dropped=dropped)

            # Decide how much closer the next bounds are to be, or give up.
            if progress:
                progress(f"k = {kth.k:,}: refining a grid of {len(found.nodes):,} nodes")
            steps = min(last.steps, kth.most_steps) if sweeping else policy.mean_steps.max() + 1
            targets = convergence.targets(found.bounds, floor=3 * allowance(kth) * (steps + 2))
            if len(found.nodes) >= 0.95 * room.nodes:
                raise room.out_of_nodes()
            if not sweeping and lost_to(kth, horizon) > max(targets.gaps.min() / 8, 2 * allowance(kth)):
                sweeping, convergence = True, Convergence(tolerance)  # the horizon binds
                continue

            # Refine the cells of each distribution, and the grid.
            kth, targets = cells.finer(kth, found.bounds, targets)
            room, gap = budget.for_member(kth, len(found.nodes) + 1), targets.gaps.min()
            if sweeping:
                narrowing = (targets.gaps / tolerance.gaps(found.bounds)[0]).min()
                nodes = sweeps.finer_nodes(found.bounds, narrowing, gap, room)
            else:
                grid = policy.carried_to(refined(kth, policy, found.bounds, targets, room))
                del policy  # its factorisations would double the memory of the next grid
    except Undecided as error:
        return replace(best, dropped=dropped, undecided=str(error))


def default_tolerance(problem: Problem) -> float:
    """1e-6, or 1e-11 of the largest payoff or loss of an action that is best somewhere, where that is more."""
    payoff = envelope(problem.actions)
    actions = payoff.best if problem.has_cost else payoff.gainful()
    largest = max((abs(pay) for action in actions for pay in (action.at_zero, action.at_one)), default=0)
    return max(1e-6, float(min(largest, _HUGE) / 10**11))


def dominated(problem: Problem, k: Written = 1) -> tuple[Dominated, ...]:
    """The experiments of the k-th member that are proved to be dominated."""
    return undominated(problem, member(problem, k, FIRST_CELLS))[1]


def _size(value: Written, where: str) -> float:
    """A positive number, brought into the range of float64."""
    return float(min(max(rational.positive(value, where), 1 / _HUGE), _HUGE))
