"""A correct solver on a coarse grid: reproduce it where its method is the usual one, and else size its error."""

from collections.abc import Iterator

import numpy as np
from scipy.linalg import solve_banded

from numeric.arrays import Floats
from numeric.diffusion import evaluate, solve
from verify.jobs.check.work.mistakes.evidence import Evidence
from verify.jobs.check.work.mistakes.fits import Candidate
from verify.jobs.check.work.mistakes.imitation import DIGITS, Imitation, Setting, if_solvable, stopping_value
from verify.jobs.check.work.mistakes.methods import USUAL_CELLS, meshes
from verify.jobs.check.work.mistakes.profile import Profile

_FEWEST_NODES, _MOST_NODES = 10, 20_001
_ROUNDS = 200
_LIKE_A_CHORD = (1 / 50, 3)  # a second-order method's error, in units of that of straight lines between true values


def grid_candidates(evidence: Evidence) -> Iterator[Candidate]:
    setting = evidence.setting
    if setting.clue is None or setting.beliefs is None or setting.k is not None:
        return
    own = np.union1d(setting.beliefs, [0, 1])
    grids = {f"the file's own grid of {len(own):,} nodes": own} if _FEWEST_NODES <= len(own) <= _MOST_NODES else {}
    grids |= {f"an even grid of {n + 1:,} nodes": np.linspace(0, 1, n + 1) for n in meshes(setting, USUAL_CELLS)}
    with if_solvable():
        for imitation in _finite_differences(setting, grids):
            yield Candidate("grid", None, imitation, free=0)


def has_the_size_of_its_grid(profile: Profile) -> bool:
    """Whether the error is smooth, and about as large as a second-order method would leave on these beliefs."""
    if len(profile.beliefs) < _FEWEST_NODES or not profile.is_plausible:
        return False
    chord_error = np.abs(profile.sag(profile.truth))[profile.continues[1:-1]].max(initial=0) / 4
    return bool(_LIKE_A_CHORD[0] * chord_error <= np.abs(profile.error).max() <= _LIKE_A_CHORD[1] * chord_error)


def _finite_differences(setting: Setting, grids: dict[str, Floats]) -> Iterator[Imitation]:
    """Central differences for ½σ²δ²(1−δ)²V″ = rV + κ, by policy iteration from the true thresholds."""
    solution = solve(setting.problem, digits=DIGITS)
    sigma2, r, cost = float(solution.sigma2), float(setting.problem.r), float(setting.problem.cost_rate)

    def on(name: str, nodes: Floats) -> Imitation:
        steps, inner, stop = np.diff(nodes), nodes[1:-1], stopping_value(setting, nodes)
        spread = sigma2 * (inner * (1 - inner)) ** 2 / (steps[:-1] + steps[1:])
        pace = spread / steps[:-1] + spread / steps[1:] + r
        down, up, charge = (np.pad(part / pace, 1) for part in (spread / steps[:-1], spread / steps[1:], cost))
        going = np.pad(evaluate(solution, inner).continues, 1)
        for _ in range(_ROUNDS):
            bands = np.array([-np.roll(up * going, 1), np.ones(len(nodes)), -np.roll(down * going, -1)])
            values = solve_banded((1, 1), bands, np.where(going, -charge, stop), check_finite=False)
            better = np.pad((down * np.roll(values, 1) + up * np.roll(values, -1) - charge > stop)[1:-1], 1)
            if (better == going).all():
                break
            going = better
        return Imitation(f"central differences on {name}", lambda beliefs: np.interp(beliefs, nodes, values))

    for name, nodes in grids.items() if solution.intervals else ():
        with np.errstate(all="ignore"):
            imitation = on(name, nodes)
        yield imitation
