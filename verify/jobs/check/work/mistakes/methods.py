"""Mistakes of method. Each has a free parameter, which is tried against the worst value before all the others."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import cache
from itertools import islice, pairwise

import numpy as np

from numeric.discrete import Member, MeshSolution, Order, solve_mesh, sweeps
from verify.jobs.check.work.mistakes.imitation import Clue, Imitation, Setting, solved
from verify.report.text import counted

USUAL_CELLS = (1000, 100, 200, 500, 2000, 50, 20, 10, 400, 250, 5000, 10000)
_USUAL_KS = (*range(1, 11), 16, 20, 25, 50, 100, 200, 400, 500, 1000, 2500, 5000, 10000)
_ERRATIC_KS = 10
_COMMONEST_KS = (1, 100, 10, 1000, 10000, 4, 25)
_TYPICAL_CELLS, _TYPICAL_HORIZON = 50, 3
_QUADRATURE_CELLS = 200
_ORDERS: dict[Order, str] = {"jacobi": "value iteration", "gauss-seidel": "Gauss-Seidel"}
_LONGEST_HORIZON = 32  # longer ones are slow to bound, and sweeps on a mesh stand in for them
_SWEEP_WORK = 40_000_000  # probabilities times nodes times sweeps, for one mesh
_MAX_SWEEPS = 3_000
_NEAR = 0.05  # of the clue's error
Method = Callable[[Setting, tuple[int, ...]], Iterator[Imitation]]


def discrete_for_diffusion(setting: Setting) -> Iterator[Imitation]:
    if setting.k is None and setting.has_small_members:
        yield from (imitation for _, imitation in members_near(setting))


def members_near(setting: Setting) -> Iterator[tuple[int, Imitation]]:
    """The k at which the value is near the clue's: among the usual ones, and where it is crossed between two."""

    def at(k: int, asked: Setting = setting) -> tuple[int, Imitation]:
        return k, solved(f"the discrete problem at k = {k:,}", setting.problem, replace(asked, k=k))

    clue = setting.clue
    if clue is None:
        yield at(1)
        return
    limit = clue.miss(solved("", setting.problem, replace(setting, k=None)))
    miss = cache(lambda k: clue.miss(at(k, setting.roughly())[1]))
    for low, high in pairwise((1, *_USUAL_KS)):
        if abs(miss(high)) <= _NEAR:
            yield at(high)
        # The values close in on the diffusion's, no faster than 1/k. They may have passed the clue, or never reach it.
        nearer, farther = np.sort(np.abs([miss(low) - limit, miss(high) - limit]))
        if high > _ERRATIC_KS and not (farther > abs(limit) / 2 and nearer * low / _USUAL_KS[-1] < abs(limit) + 1):
            return
        while miss(low) * miss(high) < 0 and high - low > 1:
            middle = (low + high) // 2
            low, high = (middle, high) if miss(low) * miss(middle) > 0 else (low, middle)
        yield from (at(k) for k in (low, high) if k not in _USUAL_KS and abs(miss(k)) <= _NEAR)


def coarse_mesh(setting: Setting, usual: tuple[int, ...] = USUAL_CELLS) -> Iterator[Imitation]:
    # Chords lie above a convex function, so a mesh can only raise the value.
    is_too_low = setting.clue and setting.clue.error < 0
    if setting.k is None or setting.horizon is not None or not setting.has_small_members or is_too_low:
        return
    discrete = setting.member()
    for cells in meshes(setting, usual) if setting.clue else (_TYPICAL_CELLS,):
        setting.require_time()
        yield on_mesh(f"linear interpolation on an even mesh of 1/{cells:,}", solve_mesh(discrete, cells=cells))


def stopped_early(setting: Setting, usual: tuple[int, ...] = USUAL_CELLS[:5]) -> Iterator[Imitation]:
    clue = setting.clue
    # Iteration from G stays below the value. With losses it is as often started from 0, which lies above.
    from_zero = bool(clue and clue.error > 0)
    if setting.k is None or not setting.has_small_members or (from_zero and not setting.problem.has_cost):
        return
    if clue is None:
        yield _after(_TYPICAL_HORIZON, setting)
        return
    if not from_zero:
        yield from _fitted_horizon(setting, clue)
    discrete = setting.member()
    for cells in meshes(setting, usual):
        for order, name in _ORDERS.items():
            for sweep in _sweeps_around(discrete, cells, order, setting):
                method = f"{counted(sweep.sweeps, 'sweep')} of {name}{' from 0' * from_zero}"
                yield on_mesh(f"{method} on an even mesh of 1/{cells:,}", sweep)


def at_unstated_k(method: Method) -> Callable[[Setting], Iterator[Imitation]]:
    """The same mistake, in results that were held against the diffusion."""

    def imitate(setting: Setting) -> Iterator[Imitation]:
        clue = setting.clue
        if setting.k is not None or clue is None or not setting.has_small_members:
            return
        for k in _COMMONEST_KS:
            miss = clue.miss(solved("", setting.problem, replace(setting.roughly(), k=k)))
            if abs(miss) > _NEAR:
                against_member = replace(setting, k=k, clue=replace(clue, error=-miss * clue.error))
                for imitation in method(against_member, USUAL_CELLS[:1]):
                    yield replace(imitation, detail=imitation.detail + at_k(k))

    return imitate


def at_k(k: int) -> str:
    return f", in the discrete problem at k = {k:,}; judge such results with --k {k}"


def meshes(setting: Setting, usual: tuple[int, ...]) -> list[int]:
    """The file's own mesh if it is even, the usual ones, and those with one cell fewer, as linspace(0, 1, 1000) has."""
    steps = np.diff(np.unique(setting.beliefs)) if setting.beliefs is not None else np.zeros(0)
    is_even = len(steps) > 3 and np.ptp(steps) < 1e-9 and steps[0] > 1 / 20_001
    own = [round(1 / steps[0])] if is_even else []
    if setting.has_quadrature:
        # Hundreds of outcomes make each mesh slow, and the quadrature's own error hides which fine one it was.
        return own or [_QUADRATURE_CELLS]
    return list(dict.fromkeys([*own, *usual, *(cells - 1 for cells in usual)]))


def on_mesh(detail: str, solution: MeshSolution) -> Imitation:
    return Imitation(detail, lambda beliefs: np.interp(beliefs, solution.beliefs, solution.values))


def _fitted_horizon(setting: Setting, clue: Clue) -> Iterator[Imitation]:
    """The value rises with the horizon, so double it and then bisect."""
    miss = cache(lambda horizon: clue.miss(_after(horizon, setting.roughly())))
    low, high = 0, 1
    while high <= _LONGEST_HORIZON and miss(high) > 0:
        low, high = high, 2 * high
    while high - low > 1 and high <= _LONGEST_HORIZON:
        middle = (low + high) // 2
        low, high = (middle, high) if miss(middle) > 0 else (low, middle)
    # At one belief several horizons may give the same value, as when steps come in pairs.
    for horizon in range(max(low - 1, 1), high + 2) if high <= _LONGEST_HORIZON else ():
        if horizon != setting.horizon and abs(miss(horizon)) <= _NEAR:
            yield _after(horizon, setting)


def _after(horizon: int, setting: Setting) -> Imitation:
    detail = f"{counted(horizon, 'step')} of value iteration from G, as --horizon {horizon} would judge it"
    return solved(detail, setting.problem, replace(setting, horizon=horizon))


def _sweeps_around(discrete: Member, cells: int, order: Order, setting: Setting) -> Iterator[MeshSolution]:
    """The sweeps at which the value at the clue's belief, on its way to the truth, is near the value given."""
    clue = setting.clue
    if clue is None or setting.beliefs is None or setting.given is None:
        return
    setting.require_time()
    rows = slice(None, None, 1 + len(setting.beliefs) // 100)
    most = min(_MAX_SWEEPS, _SWEEP_WORK // (cells * discrete.q0.size))
    start = np.zeros(cells + 1) if clue.error > 0 else None
    for before, sweep in islice(pairwise(sweeps(discrete, cells=cells, order=order, start=start)), most):
        miss = (np.interp(clue.belief, sweep.beliefs, sweep.values) - clue.given) / clue.error
        if abs(miss) <= _NEAR:
            yield sweep
        # No later sweep changes more than this one.
        reach = np.abs(sweep.values - before.values).max() * (most - sweep.sweeps) / abs(clue.error)
        overshoot = (np.interp(setting.beliefs[rows], sweep.beliefs, sweep.values) - setting.given[rows]) / -clue.error
        if not -_NEAR <= miss <= _NEAR + reach or overshoot.max() > 4 * _NEAR:
            return
