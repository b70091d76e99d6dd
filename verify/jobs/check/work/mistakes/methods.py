"""Mistakes of method. Each has a free parameter, which is tried against the worst value before all the others."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import islice

import numpy as np

from numeric.discrete import Member, MeshSolution, Order, member, solve_mesh, sweeps
from verify.jobs.check.work.mistakes.imitation import Clue, Imitation, Setting, solved

_USUAL_KS = (1, 2, 3, 4, 5, 10, 16, 20, 25, 50, 100, 200, 400, 500, 1000, 2500, 5000, 10000)
_USUAL_CELLS = (1000, 100, 200, 500, 2000, 50, 20, 10, 400, 250, 5000, 10000)
_TYPICAL_CELLS, _TYPICAL_HORIZON = 50, 3
_ORDERS: dict[Order, str] = {"gauss-seidel": "Gauss-Seidel", "jacobi": "value iteration"}
_LONGEST_HORIZON = 32  # longer ones are slow to bound, and sweeps on a mesh stand in for them
_SWEEP_WORK = 40_000_000  # probabilities times nodes times sweeps, for one mesh
_MAX_SWEEPS = 3_000
_MAX_PROBABILITIES = 500
_NEAR = 0.05  # of the clue's error


def discrete_for_diffusion(setting: Setting) -> Iterator[Imitation]:
    if setting.k is not None or setting.problem.rate is None or not _is_small(setting):
        return
    too_near = 0
    for k in _USUAL_KS if setting.clue else (1,):
        imitation = solved(f"the discrete problem at k = {k:,}", setting.problem, replace(setting, k=k))
        if setting.clue is None:
            yield imitation
            return
        miss = setting.clue.miss(imitation)
        if abs(miss) <= _NEAR:
            yield imitation
        # The discrete values close in on the diffusion's, where the miss is −1.
        too_near = too_near + 1 if not abs(miss + 1) > 0.5 else 0
        if too_near == 2:
            return


def coarse_mesh(setting: Setting) -> Iterator[Imitation]:
    # Chords lie above a convex function, so a mesh can only raise the value.
    if (
        setting.k is None
        or setting.horizon is not None
        or not _is_small(setting)
        or (setting.clue and setting.clue.error < 0)
    ):
        return
    discrete = member(setting.problem, setting.k)
    for cells in _meshes(setting, _USUAL_CELLS) if setting.clue else (_TYPICAL_CELLS,):
        yield _on_mesh(f"linear interpolation on an even mesh of 1/{cells:,}", solve_mesh(discrete, cells=cells))


def stopped_early(setting: Setting) -> Iterator[Imitation]:
    clue = setting.clue
    if setting.k is None or not _is_small(setting) or (clue and clue.error > 0):
        return
    if clue is None:
        yield _after(_TYPICAL_HORIZON, setting)
        return
    yield from _fitted_horizon(setting, clue)
    discrete = member(setting.problem, setting.k)
    for cells in _meshes(setting, _USUAL_CELLS[:5]):
        for order, name in _ORDERS.items():
            for sweep in _sweeps_around(discrete, cells, order, clue):
                yield _on_mesh(f"{sweep.sweeps:,} sweeps of {name} on an even mesh of 1/{cells:,}", sweep)


def _fitted_horizon(setting: Setting, clue: Clue) -> Iterator[Imitation]:
    """The value rises with the horizon, so double it and then bisect."""
    rough = replace(setting, accuracy=abs(clue.error) * _NEAR / 10)
    low, high = 0, 1
    while high <= _LONGEST_HORIZON and clue.miss(_after(high, rough)) > 0:
        low, high = high, 2 * high
    while high - low > 1 and high <= _LONGEST_HORIZON:
        middle = (low + high) // 2
        low, high = (middle, high) if clue.miss(_after(middle, rough)) > 0 else (low, middle)
    # At one belief several horizons may give the same value, as when steps come in pairs.
    for horizon in range(max(low - 1, 1), high + 2) if high <= _LONGEST_HORIZON else ():
        if horizon != setting.horizon and abs(clue.miss(_after(horizon, rough))) <= _NEAR:
            yield _after(horizon, setting)


def _after(horizon: int, setting: Setting) -> Imitation:
    detail = f"{horizon:,} steps of value iteration from G, as --horizon {horizon} would judge it"
    return solved(detail, setting.problem, replace(setting, horizon=horizon))


def _sweeps_around(discrete: Member, cells: int, order: Order, clue: Clue) -> Iterator[MeshSolution]:
    """The sweeps at which the value at the clue's belief, as it rises, is near the value given."""
    most = min(_MAX_SWEEPS, _SWEEP_WORK // (cells * discrete.q0.size))
    for sweep in islice(sweeps(discrete, cells=cells, order=order), 1, most):
        miss = (np.interp(clue.belief, sweep.beliefs, sweep.values) - clue.given) / clue.error
        if abs(miss) <= _NEAR:
            yield sweep
        if miss < -_NEAR:
            return


def _meshes(setting: Setting, usual: tuple[int, ...]) -> list[int]:
    """The file's own mesh if it is even, the usual ones, and those with one cell fewer, as linspace(0, 1, 1000) has."""
    steps = np.diff(np.unique(setting.beliefs)) if setting.beliefs is not None else np.zeros(0)
    is_even = len(steps) > 3 and np.ptp(steps) < 1e-9 and steps[0] > 1 / 20_001
    own = [round(1 / steps[0])] if is_even else []
    return list(dict.fromkeys([*own, *usual, *(cells - 1 for cells in usual)]))


def _on_mesh(detail: str, solution: MeshSolution) -> Imitation:
    return Imitation(detail, lambda beliefs: np.interp(beliefs, solution.beliefs, solution.values))


def _is_small(setting: Setting) -> bool:
    problem = setting.problem
    if problem.mnl:
        return problem.mnl.set_count * (problem.mnl.largest_display + 1) <= _MAX_PROBABILITIES
    return sum(len(experiment.kernel) for experiment in problem.experiments) <= _MAX_PROBABILITIES
