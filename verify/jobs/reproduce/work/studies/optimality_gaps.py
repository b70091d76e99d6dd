"""One instance of Table 2: the gap max (Π − Πʲ)/Π over all beliefs, in percent, for the policies j = A and MV."""

import numpy as np
from scipy.special import expit

from numeric.arrays import Floats
from numeric.discrete import iterate, solve_mesh, sweep_mesh
from numeric.model.volatility import volatility
from numeric.policies import DecisionRule, Policy, Setting
from verify.jobs.reproduce.work.studies.random_votes import (
    by_level,
    draw_problem,
    on_mesh,
    once_each,
    probes,
    setting_of,
    with_error,
)
from verify.jobs.reproduce.work.study import Record

PRODUCTS = 5
NAMES = {"A": "asymptotic", "MV": "max-volatility"}
KERNELS = ("corner", "limit")

# By k: the tolerance of the optimum and the first level of the policy's grids. Level 0 has a node to a step.
_EFFORT = {1: (2e-4, 3), 10: (1e-4, 3), 100: (1e-4, 3), 1_000: (2e-4, 2), 10_000: (2e-4, 2)}


def gaps(rng: np.random.Generator, k: int, rate: int, kernels: bool) -> Record:
    """[gap, numerical error] by "policy reading", for each way to stop, each method and, if asked, each kernel."""
    setting = setting_of(draw_problem(rng, PRODUCTS, rate), k)
    tol, first = _EFFORT[k]
    optimum, mesh_optimum = iterate(setting.problem, k=k, tol=tol), solve_mesh(setting.member)

    @once_each
    def gap(policy: Policy) -> list[float]:
        x = probes(policy)
        lower, upper = optimum.bounds(expit(x))
        values = by_level(policy, x, first)
        least, most = greatest_gap(lower, values), greatest_gap(upper, values)
        middle, error = with_error((least + most) / 2)
        return [middle, error + (most[-1] - least[-1]) / 2]

    @once_each
    def mesh_gap(policy: Policy) -> list[float]:
        return [float(greatest_gap(mesh_optimum.values, solve_mesh(setting.member, **on_mesh(policy)).values)), 0.0]

    rules = {name: setting.rule(policy) for name, policy in NAMES.items()}
    found = {}
    for name, rule in rules.items():
        for stopping in ("diffusion", "best"):
            policy = setting.policy(rule, stopping)
            found[f"{name} {stopping}"], found[f"{name} {stopping}, mesh"] = gap(policy), mesh_gap(policy)
    for kernel in KERNELS if kernels else ():
        experiment, sigma2 = _other_diffusion(setting, kernel)
        spans = setting.spans_of(sigma2)
        for name, rule in (("A", DecisionRule.always(experiment)), ("MV", rules["MV"])):
            found[f"{name} diffusion, {kernel}"] = gap(Policy(setting.member, rule.within(spans)))
    half = len(mesh_optimum.values) // 2
    return {
        "gaps": found,
        "mesh_excess": 100 * (mesh_optimum.values[half] / float(np.mean(optimum.bounds(0.5))) - 1),
        "undecided": optimum.undecided or (None if mesh_optimum.settled else "the mesh's fixed point was not reached"),
    }


def swept(rng: np.random.Generator, k: int, rate: int) -> Record:
    """How far the gaps move if Gauss-Seidel sweeps, stopped by Puterman's rule, replace the mesh's fixed point."""
    setting = setting_of(draw_problem(rng, PRODUCTS, rate), k)
    chosen = setting.member
    exact, by_sweeps = solve_mesh(chosen), sweep_mesh(chosen)
    moved = []
    for name in NAMES.values():
        for stopping in ("diffusion", "best"):
            options = on_mesh(setting.policy(setting.rule(name), stopping))
            gap = greatest_gap(exact.values, solve_mesh(chosen, **options).values)
            moved.append(abs(greatest_gap(by_sweeps.values, sweep_mesh(chosen, **options).values) - gap))
    return {"moved": max(moved), "sweeps": by_sweeps.sweeps}


def _other_diffusion(setting: Setting, kernel: str) -> tuple[int, float]:
    """The asymptotic experiment and σ² by another minimiser of (20), or by the limit of Corollary 3."""
    if kernel == "limit":
        limit = volatility(setting.problem)
        return setting.member.names.index(limit.best[0]), float(limit.sigma2)
    return setting.by_corner_kernel()


def greatest_gap(optimum: Floats, values: Floats) -> Floats:
    gap: Floats = 100 * np.max(1 - values / optimum, axis=-1)
    return gap
