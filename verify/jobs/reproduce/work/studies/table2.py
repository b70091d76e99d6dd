"""Table 2: the optimality gaps of the asymptotic (A) and maximum-volatility (MV) policies, on random logit instances.

The paper's text has Λ = k and its data line Λ = 2k. Each is run with both ways to stop, by our method and on its mesh.
"""

import math
from itertools import product

import numpy as np

from numeric.arrays import Floats
from verify.jobs.reproduce.work.comparison import (
    STANDARD_ERRORS,
    Comparison,
    bounded,
    mean_and_error,
    not_comparable,
    sampled,
    stated,
)
from verify.jobs.reproduce.work.studies.optimality_gaps import KERNELS, NAMES, gaps, swept
from verify.jobs.reproduce.work.studies.random_votes import STOPPING_NOTE, compare_mean, resolved, rounded_up
from verify.jobs.reproduce.work.study import Cell, Chart, Done, Findings, Sheet, Task

KS = (1, 10, 100, 1_000, 10_000)
RATES = {2: "Λ=2k", 1: "Λ=k"}
READINGS = ("diffusion", "best", "diffusion, mesh", "best, mesh")
PAPER_SIZE = 500
PAPER = {
    "A": {
        "mean": ("2.39", "1.77", "0.87", "0.27", "0.13"),
        "max": ("26.19", "22.95", "13.67", "1.99", "0.87"),
        "st.dev.": ("4.88", "4.18", "1.55", "0.39", "0.13"),
    },
    "MV": {
        "mean": ("0.56", "0.12", "0.26", "0.15", "0.09"),
        "max": ("4.09", "1.47", "3.56", "1.87", "0.43"),
        "st.dev.": ("0.86", "0.22", "0.41", "0.22", "0.06"),
    },
}

_KERNEL_INSTANCES = 100
_TAIL = 10  # the largest gaps, whose spread tells the sampling error of the maximum

Samples = dict[tuple[str, int, str, int], Floats]  # by policy, rate, reading and k: rows of (gap, numerical error)


def tasks(full: bool) -> list[Task]:
    instances = range(PAPER_SIZE if full else 20)
    sweeps = [*product(range(3), KS[:3]), (0, 1_000)] if full else [(0, k) for k in KS[:3]]
    return [
        *(
            Task(gaps, {"k": k, "rate": rate, "kernels": rate == 2 and instance < _KERNEL_INSTANCES}, instance)
            for instance, rate, k in product(instances, RATES, KS)
        ),
        *(Task(swept, {"k": k, "rate": 2}, instance) for instance, k in sweeps),
    ]


def summarise(done: list[Done]) -> Findings:
    solved = [each for each in done if each.task.function is gaps]
    samples = _samples(solved)
    size = len(samples["A", 2, "diffusion", 1])
    compared = {
        (statistic, name, rate, reading, k): compare_statistic(statistic, name, k, f"{RATES[rate]}, {reading}", sample)
        for statistic, name, rate, reading, k in product(PAPER["A"], NAMES, RATES, READINGS, KS)
        for sample in [samples[name, rate, reading, k]]
    }
    # Printed: all of the table as the paper defines it, and its means under each other reading.
    printed = [
        row
        for (statistic, _, rate, reading, _), row in compared.items()
        if (rate, reading) == (2, "diffusion") or (statistic == "mean" and (rate == 2 or "mesh" not in reading))
    ]
    everything: list[list[Cell]] = [
        [name, k, RATES[rate], reading, statistic, row.paper, row.value, row.error, row.upper, row.agreement]
        for (statistic, name, rate, reading, k), row in compared.items()
    ]
    header = ["policy", "k", "rate", "reading", "statistic", "paper", "ours", "standard error", "upper bound", "result"]
    return Findings(
        size=f"{size} instances of 5 products",
        comparisons=[*printed, *(_ranking(samples, rate, reading) for rate, reading in product(RATES, READINGS[:2]))],
        sheets=[
            _means(samples),
            _kernels(samples),
            Sheet("statistics", "Every statistic under every reading, in percent", header, everything),
            _instances(solved),
        ],
        pictures={"gaps": _picture(samples)},
        notes=[STOPPING_NOTE, _mesh_note(solved), _sweeps_note([each for each in done if each.task.function is swept])],
        undecided=next((each.record["undecided"] for each in solved if each.record["undecided"]), None),
    )


def _samples(solved: list[Done]) -> Samples:
    lists: dict[tuple[str, int, str, int], list[list[float]]] = {}
    for each in solved:
        for key, pair in each.record["gaps"].items():
            name, reading = key.split(" ", 1)
            lists.setdefault((name, each.task.arguments["rate"], reading, each.task.arguments["k"]), []).append(pair)
    return {key: np.array(pairs) for key, pairs in lists.items()}


def compare_statistic(statistic: str, name: str, k: int, reading: str, sample: Floats) -> Comparison:
    place, (values, errors) = KS.index(k), sample.T
    quantity, paper = f"{name} {statistic}, k={k:,}", PAPER[name][statistic][place]
    if statistic == "mean":
        paper_error = float(PAPER[name]["st.dev."][place]) / math.sqrt(PAPER_SIZE)
        return compare_mean(quantity, paper, sample.tolist(), PAPER_SIZE, paper_error=paper_error, reading=reading)
    if statistic == "max":
        value, numerical = values.max(), (values + errors).max() - values.max()
        if len(values) != PAPER_SIZE:
            why = "A maximum grows with the sample, so it is compared only at the paper's size."
            return not_comparable(quantity, f"{paper}%", f"{value:.3g}%", why=why, reading=reading)
        top = np.sort(values)[-_TAIL - 1 :]
        error = math.pi / math.sqrt(6) * (top[1:] - top[0]).mean()  # as for a Gumbel law, from an exponential tail
    else:
        value, numerical = values.std(ddof=1), math.sqrt((errors**2).mean())
        error = mean_and_error((values - values.mean()) ** 2)[1] / (2 * value or 1)
    if not resolved(value, numerical):
        return bounded(quantity, paper, None, rounded_up(value + numerical + 3 * error), unit="%", reading=reading)
    paper_error = error * math.sqrt(len(values) / PAPER_SIZE)
    return sampled(
        quantity, paper, float(value), error, unit="%", paper_error=paper_error, numerical=numerical, reading=reading
    )


def _ranking(samples: Samples, rate: int, reading: str) -> Comparison:
    static, dynamic = samples["A", rate, reading, 1], samples["MV", rate, reading, 1]
    lead, error = mean_and_error(static[:, 0] - dynamic[:, 0])
    clear = abs(lead) > STANDARD_ERRORS * error + (static + dynamic)[:, 1].mean()
    test = (
        f"One policy leads if the paired difference of the gaps exceeds {STANDARD_ERRORS} standard errors plus the "
        "numerical error."
    )
    ours = f"{'MV' if lead > 0 else 'A'} by {abs(lead):.2g}"
    holds = lead > 0 if clear else None
    return stated("smaller gap, k=1", "MV", ours, holds, test=test, error=error, reading=f"{RATES[rate]}, {reading}")


def _mean_or_bound(sample: Floats) -> tuple[float, bool]:
    """The sample's mean gap and True, or a bound on it and False."""
    mean, numerical = sample.mean(axis=0)
    return (mean, True) if resolved(mean, numerical) else (rounded_up(mean + numerical), False)


def _brief_mean(sample: Floats) -> str:
    value, known = _mean_or_bound(sample)
    return f"{value:.3g}" if known else f"≤ {value:.2g}"


def _means(samples: Samples) -> Sheet:
    rows: list[list[Cell]] = []
    for name in NAMES:
        rows.append([name, "the paper", *PAPER[name]["mean"]])
        for rate, reading in product(RATES, READINGS):
            rows.append(
                [name, f"{RATES[rate]}, {reading}", *(_brief_mean(samples[name, rate, reading, k]) for k in KS)]
            )
    return Sheet("means", "Mean gaps, in percent", ["policy", "reading", *(f"k={k:,}" for k in KS)], rows, shown=True)


def _kernels(samples: Samples) -> Sheet:
    size = len(samples["A", 2, f"diffusion, {KERNELS[0]}", 1])
    readings = {"midpoint": "diffusion", **{kernel: f"diffusion, {kernel}" for kernel in KERNELS}}
    rows = [
        [name, kernel, *(_brief_mean(samples[name, 2, reading, k][:size]) for k in KS)]
        for name, (kernel, reading) in product(NAMES, readings.items())
    ]
    title = f"Mean gaps by kernel, in percent (Λ=2k, diffusion, {size} instances)"
    return Sheet("kernels", title, ["policy", "kernel", *(f"k={k:,}" for k in KS)], rows, shown=True)


def _instances(solved: list[Done]) -> Sheet:
    rows = [
        [each.task.instance, RATES[each.task.arguments["rate"]], each.task.arguments["k"], *key.split(" ", 1), *pair]
        for each in solved
        for key, pair in each.record["gaps"].items()
    ]
    header = ["instance", "rate", "k", "policy", "reading", "gap", "numerical error"]
    return Sheet("instances", "Each instance's gaps, in percent", header, rows)


def _mesh_note(solved: list[Done]) -> str:
    excess = (np.mean([each.record["mesh_excess"] for each in solved if each.task.arguments["k"] == k]) for k in KS)
    listed = ", ".join(f"{mean:.2g}% at k = {k:,}" for k, mean in zip(KS, excess, strict=True))
    return (
        f"The mesh adds variance of its own. At δ = 1/2 it overstates the optimum, on average, by {listed}. A row "
        "with 'mesh' less the row without it is the part of a difference that the paper's method explains."
    )


def _sweeps_note(sweeps: list[Done]) -> str:
    moved = max(each.record["moved"] for each in sweeps)
    last = max(sweeps, key=lambda each: each.record["sweeps"])
    return (
        "The paper gives its sweeps a tolerance, and no rule to stop by; the study early-stop tries another reading. "
        f"The mesh rows use its exact fixed point. In {len(sweeps)} trials, Gauss-Seidel sweeps stopped by Puterman's "
        f"rule at 1e-3 moved no gap by more than {rounded_up(moved):.2g} percentage points; the optimum took "
        f"{last.record['sweeps']:,} sweeps at k = {last.task.arguments['k']:,}. The kernel is the midpoint "
        "of q0 and q1, which always solves (20). 'corner' is a minimiser far from it; 'limit' is that of Corollary 3."
    )


def _picture(samples: Samples) -> Chart:

    means = {
        name: {reading: [_mean_or_bound(samples[name, 2, reading, k]) for k in KS] for reading in READINGS}
        for name in NAMES
    }
    paper = {name: [*map(float, PAPER[name]["mean"])] for name in NAMES}
    caption = "Mean optimality gaps at Λ = 2k. An open triangle is an upper bound."
    return Chart(caption, "gaps", {"ks": KS, "means": means, "paper": paper}, (9, 4.8))
