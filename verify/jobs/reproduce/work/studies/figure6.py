"""Figure 6: the value of optimal stopping, max (Πᴹⱽ − Π_T)/Πᴹⱽ over all beliefs, against a budget of T votes.

Taken to the letter, exactly T votes lose 1 − ρᵀ at a belief of 0 or 1: 63% at T = 40, where the paper has about 15%.
So panel (a) is also read as a choice, made at the start, between no vote at all and exactly T of them.
"""

from itertools import product

import numpy as np
from scipy.special import expit

from numeric.arrays import Floats
from numeric.discrete import solve_mesh, sweep_mesh
from numeric.policies import DecisionRule, Setting, values_by_budget
from verify.jobs.reproduce.work.comparison import STANDARD_ERRORS, Comparison, sampled, stated
from verify.jobs.reproduce.work.studies.random_votes import (
    MESH,
    STOPPING_NOTE,
    by_level,
    draw_problem,
    on_mesh,
    probes,
    setting_of,
    with_error,
)
from verify.jobs.reproduce.work.study import Cell, Chart, Done, Findings, Record, Sheet, Task

PRODUCTS = 5
PAPER_SIZE = 100
LONGEST = 150
NAMES = {"MV": "max-volatility", "F": "full"}
STOPPING = ("diffusion", "best")
BUDGETS = ("exactly T", "0 or T", "at most T")
PAPER_MINIMA = {"MV": (40, "15"), "F": (45, "18")}

_FIRST_LEVEL = 2
_ABOUT = 1.0  # percentage points that the paper's "about" is taken to allow
_AROUND = 10  # and votes, for its "around"

Curves = dict[tuple[str, str, str], Floats]  # by policy, budget and stopping rule: instances by (value, error) by T


def tasks(full: bool) -> list[Task]:
    return [Task(values_of_stopping, instance=instance) for instance in range(PAPER_SIZE if full else 30)]


def values_of_stopping(rng: np.random.Generator) -> Record:
    """In percent, for T = 1 to LONGEST, with numerical errors; and on the paper's mesh, at the T of its minima."""
    setting = setting_of(draw_problem(rng, PRODUCTS))
    rules = {name: setting.rule(policy) for name, policy in NAMES.items()}
    unlimited = {stopping: setting.policy(rules["MV"], stopping) for stopping in STOPPING}
    x = np.concatenate([[-np.inf], probes(*unlimited.values()), [np.inf]])
    bases = {stopping: by_level(policy, x, _FIRST_LEVEL)[:, None] for stopping, policy in unlimited.items()}
    mesh_bases = {
        stopping: solve_mesh(setting.member, **on_mesh(policy)).values for stopping, policy in unlimited.items()
    }
    curves, meshes = {}, {}
    for name, rule in rules.items():
        forced = values_by_budget(setting.policy(rule, "horizon", LONGEST), x, _FIRST_LEVEL)
        optional = np.maximum(forced, setting.member.payoff(expit(x)))
        on_the_mesh = _optional_on_mesh(setting, rule, PAPER_MINIMA[name][0])
        for stopping, base in bases.items():
            at_most = values_by_budget(setting.policy(rule, stopping, LONGEST), x, _FIRST_LEVEL)
            for budget, values in zip(BUDGETS, (forced, optional, at_most), strict=True):
                curves[f"{name}/{budget}/{stopping}"] = with_error(_shortfall(base, values))
            meshes[f"{name}/{stopping}"] = _shortfall(mesh_bases[stopping], on_the_mesh)
    return {"curves": curves, "meshes": meshes}


def _optional_on_mesh(setting: Setting, rule: DecisionRule, votes: int) -> Floats:
    options = on_mesh(setting.policy(rule, "horizon", votes))
    forced = sweep_mesh(setting.member, tol=0, order="jacobi", max_sweeps=votes, **options).values
    return np.maximum(forced, setting.member.payoff(MESH))


def _shortfall(base: Floats, values: Floats) -> Floats:
    return np.asarray(100 * np.max(1 - values / base, axis=-1))


def summarise(done: list[Done]) -> Findings:
    curves: Curves = {
        (name, budget, stopping): np.array([each.record["curves"][f"{name}/{budget}/{stopping}"] for each in done])
        for name, budget, stopping in product(NAMES, BUDGETS, STOPPING)
    }
    comparisons = []
    for name, stopping in product(NAMES, STOPPING):
        for budget in BUDGETS[1::-1]:
            comparisons += _minimum(name, f"{budget}, {stopping}", curves[name, budget, stopping])
        meshes = np.array([[each.record["meshes"][f"{name}/{stopping}"], 0] for each in done])
        votes = PAPER_MINIMA[name][0]
        for method, pairs in (("", curves[name, "0 or T", stopping][:, :, votes - 1]), (", mesh", meshes)):
            comparisons.append(_level(f"(a) {name} at T={votes}", name, f"0 or T, {stopping}{method}", pairs))
    comparisons += [claim for stopping in STOPPING for claim in _claims(curves, stopping)]
    rows: list[list[Cell]] = [
        [*key, votes, *numbers]
        for key, sample in curves.items()
        for votes, numbers in enumerate(zip(*_mean_curve(sample[:, 0]), sample[:, 1].mean(axis=0), strict=True), 1)
    ]
    header = ["policy", "budget", "stopping", "T", "mean", "standard error", "numerical error"]
    return Findings(
        size=f"{len(done)} instances of {PRODUCTS} products",
        comparisons=comparisons,
        sheets=[Sheet("curves", "The mean value of optimal stopping, in percent", header, rows)],
        pictures={"budgets": _picture(curves)},
        notes=[
            "'exactly T' collects T votes at every belief, which at a belief of 0 or 1 loses 1 − ρᵀ. '0 or T' may "
            "decide at once instead. Full display (F) is measured against MV with free stopping, as MV is.",
            "The paper's 15% at T = 40 cannot hold for exactly T votes unless Λ/r is above 245; its data give 40. "
            "The mesh lowers the figure for '0 or T', as a belief that reaches an end of the mesh stops there early.",
            STOPPING_NOTE + " The rule applies to the policy without a budget, and within a budget of at most T votes.",
        ],
    )


def _mean_curve(values: Floats) -> tuple[Floats, Floats]:
    return values.mean(axis=0), values.std(axis=0, ddof=1) / np.sqrt(len(values))


def _level(quantity: str, name: str, reading: str, pairs: Floats) -> Comparison:
    mean, error = map(float, _mean_curve(pairs[:, 0]))
    errors = {"paper_error": error * np.sqrt(len(pairs) / PAPER_SIZE), "numerical": pairs[:, 1].mean()}
    return sampled(quantity, PAPER_MINIMA[name][1], mean, error, unit="%", within=_ABOUT, reading=reading, **errors)


def _minimum(name: str, reading: str, sample: Floats) -> list[Comparison]:
    place, printed = int(sample[:, 0].mean(axis=0).argmin()), PAPER_MINIMA[name][0]
    test = f"The best budget is 'around' the paper's if it is within {_AROUND} votes of it."
    near = abs(place + 1 - printed) <= _AROUND
    return [
        _level(f"(a) {name} minimum", name, reading, sample[:, :, place]),
        stated(f"(a) {name} best T", str(printed), str(place + 1), near, test=test, reading=reading),
    ]


def _falls(name: str, stopping: str, sample: Floats) -> Comparison:
    means, numerical = sample.mean(axis=0)
    rise = means - np.minimum.accumulate(means)
    holds = bool((rise <= 2 * numerical).all())
    test = "A curve falls if it never rises above an earlier point by more than twice its numerical error."
    ours = "yes" if holds else f"rises by {rise.max():.2g}%"
    return stated(f"(b) {name} falls with T", "yes", ours, holds, test=test, reading=stopping)


def _claims(curves: Curves, stopping: str) -> list[Comparison]:
    at_most, optional = curves["MV", "at most T", stopping], curves["MV", "0 or T", stopping]
    place = PAPER_MINIMA["MV"][0] - 1
    paired = (
        f"One curve is below another if their paired difference exceeds {STANDARD_ERRORS} standard errors plus the "
        "numerical error at the paper's T = 40. For (a) we take '0 or T', which is the lower reading."
    )
    claims = [_falls(name, stopping, curves[name, "at most T", stopping]) for name in NAMES]
    for quantity, high, low in (
        ("MV: (b) below (a)", optional, at_most),
        ("(a) MV below F", curves["F", "0 or T", stopping], optional),
        ("(b) MV below F", curves["F", "at most T", stopping], at_most),
    ):
        mean, error = map(float, _mean_curve(high[:, 0, place] - low[:, 0, place]))
        clear = abs(mean) > STANDARD_ERRORS * error + (high[:, 1, place] + low[:, 1, place]).mean()
        holds = mean > 0 if clear else None
        claims.append(stated(quantity, "yes", f"by {mean:.3g}%", holds, test=paired, error=error, reading=stopping))
    return claims


def _picture(curves: Curves) -> Chart:

    panels = {
        "(a) exactly T votes": {
            f"{name}, {budget}": _mean_curve(curves[name, budget, "diffusion"][:, 0])
            for budget, name in product(BUDGETS[1::-1], NAMES)
        },
        "(b) at most T votes": {
            f"{name}, {stopping}": _mean_curve(curves[name, "at most T", stopping][:, 0])
            for stopping, name in product(STOPPING, NAMES)
        },
    }
    minima = [(votes, float(value)) for votes, value in PAPER_MINIMA.values()]
    caption = "The value of optimal stopping, with two standard errors. In (a), free stopping is the diffusion's."
    return Chart(caption, "budgets", {"panels": panels, "paper": minima}, (9.6, 5.2))
