"""Figure 5: the relative error ∫ (Πᴹⱽ − Πʲ)/Πᴹⱽ dδ of full display (F), look-ahead (LA) and maximum range (MR).

The paper does not say where F, LA and MR stop, how LA breaks its ties, or how the utilities are drawn.
"""

import time

import numpy as np

from numeric.arrays import Floats
from numeric.discrete import solve_mesh
from numeric.policies import Policy
from verify.jobs.reproduce.work.comparison import Comparison, mean_and_error, not_comparable
from verify.jobs.reproduce.work.studies.random_votes import (
    MESH,
    MESH_LOG_ODDS,
    STOPPING_NOTE,
    by_level,
    compare_mean,
    draw_problem,
    on_mesh,
    once_each,
    setting_of,
    with_error,
)
from verify.jobs.reproduce.work.study import Cell, Chart, Done, Findings, Record, Sheet, Task

PRODUCTS = 10
PAPER_SIZE = 1_000
NAMES = {
    "MV": "max-volatility",
    "F": "full",
    "LA": "look-ahead",
    "LA, ties to MV": "look-ahead-volatile",
    "MR as printed": "max-range-printed",
    "MR corrected": "max-range",
}
PAPER = {"F": "15.01", "LA": "10.34", "LA, ties to MV": "10.34", "MR as printed": "0.001", "MR corrected": "0.001"}
PAPER_SECONDS = {"MV": "0.292", "F": "0.520", "LA": "16.184", "MR as printed": "0.224"}

_FIRST_LEVEL = 2
_DRAWN = ("F", "LA", "MR as printed")


def tasks(full: bool) -> list[Task]:
    return [Task(relative_errors, instance=instance) for instance in range(PAPER_SIZE if full else 80)]


def relative_errors(rng: np.random.Generator) -> Record:
    """[error, numerical error] in percent, by policy and reading; and the seconds that each policy takes to find."""
    setting = setting_of(draw_problem(rng, PRODUCTS))
    rules, seconds = {}, {}
    for name, policy in NAMES.items():
        start = time.process_time()
        rules[name] = setting.rule(policy)
        seconds[name] = time.process_time() - start

    @once_each
    def values(policy: Policy) -> tuple[Floats, Floats]:
        return by_level(policy, MESH_LOG_ODDS, _FIRST_LEVEL), solve_mesh(policy.member, **on_mesh(policy)).values

    errors: dict[str, dict[str, list[float]]] = {name: {} for name in PAPER}
    for stopping in ("diffusion", "best", "matched"):
        base, mesh_base = values(setting.policy(rules["MV"], "diffusion" if stopping == "matched" else stopping))
        for name in ["F"] if stopping == "matched" else PAPER:
            other, mesh_other = values(setting.policy(rules[name], stopping))
            errors[name][stopping] = with_error(_integral(base, other))
            errors[name][f"{stopping}, mesh"] = [float(_integral(mesh_base, mesh_other)), 0.0]
    return {"errors": errors, "seconds": seconds}


def _integral(base: Floats, other: Floats) -> Floats:
    return np.asarray(100 * np.trapezoid(1 - other / base, MESH))


def summarise(done: list[Done]) -> Findings:

    samples = {
        name: {reading: np.array([each.record["errors"][name][reading] for each in done]) for reading in readings}
        for name, readings in done[0].record["errors"].items()
    }
    means = [
        compare_mean(f"mean, {name}", PAPER[name], pairs.tolist(), PAPER_SIZE, reading=reading)
        for name, readings in samples.items()
        for reading, pairs in readings.items()
    ]
    drawn = {name: {reading: samples[name][reading][:, 0] for reading in ("diffusion", "best")} for name in _DRAWN}
    shown = {"samples": drawn, "paper": {name: float(PAPER[name]) for name in _DRAWN}}
    rows: list[list[Cell]] = [
        [each.task.instance, name, reading, *pair]
        for each in done
        for name, readings in each.record["errors"].items()
        for reading, pair in readings.items()
    ]
    header = ["instance", "policy", "reading", "relative error", "numerical error"]
    return Findings(
        size=f"{len(done):,} instances of {PRODUCTS} products",
        comparisons=[*means, *(_time(done, name) for name in PAPER_SECONDS)],
        sheets=[Sheet("instances", "Each instance's relative errors, in percent", header, rows)],
        pictures={"errors": Chart("Relative errors against the maximum-volatility policy.", "errors", shown, (9.6, 4))},
        notes=[
            STOPPING_NOTE + " 'matched' stops F in the region of the diffusion with F's own, smaller σ².",
            "More than a step from every kink of G, all display sets tie in (32). 'LA' then shows the first listed, "
            "product 1 alone; 'ties to MV' shows the most volatile. Utilities are uniform on [0, 1], as in Table 2.",
            _differing(samples["MR as printed"]["diffusion"], samples["MR corrected"]["diffusion"]),
        ],
    )


def _time(done: list[Done], name: str) -> Comparison:
    mean, error = mean_and_error(each.record["seconds"][name] for each in done)
    why = "Seconds are from another machine. Ours are the processor time that it takes to find a policy's display sets."
    return not_comparable(f"seconds, {name}", PAPER_SECONDS[name], mean, why=why, error=error)


def _differing(printed: Floats, corrected: Floats) -> str:
    counts = [np.count_nonzero(np.abs(pairs[:, 0]) > 1e-9) for pairs in (printed, corrected)]
    return (
        f"MR's value differs from MV's on {counts[0]:,} of {len(printed):,} instances with the printed sets, "
        f"and on {counts[1]:,} with the corrected sets. A negative error means that the policy beats MV."
    )
