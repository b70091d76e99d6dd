"""What `check` says of a plain grid solver for Wald's problem, right and spoiled, on seeded random problems.

    python benchmarks/cost_diagnosis.py [--problems N] [--seed S] [--verbose]

The solver is the tests' own, which shares no code with the package. Each slip is made in its source. Slips in brackets
are not in the catalogue, and must not be named. The exit status is 1 if the right solver fails, or a slip is misnamed.
"""

import argparse
import random
import runpy
import sys
import tempfile
import time
from collections import Counter
from pathlib import Path

import numpy as np
from scipy import stats

from verify.files.problem_keys import problem_from_dict
from verify.jobs.check.work.check import check

PLAIN = runpy.run_path(str(Path(__file__).parents[1] / "tests/verify/jobs/check/plain_solvers.py"))


def random_problem(rng):
    """The problem's keys, and the solver's arguments."""
    kind = rng.choice(["normal", "beta", "exponential"])
    if kind == "normal":
        pair = [{"mean": mean, "sd": 2} for mean in (0, rng.choice([1, 1.5, 2]))]
        laws = [stats.norm(*each.values()) for each in pair]
    elif kind == "beta":
        pair = [{"a": 1, "b": 1}, rng.choice([{"a": 3, "b": 1.2}, {"a": 9, "b": 9}, {"a": 2, "b": 3}])]
        laws = [stats.beta(*each.values()) for each in pair]
    else:
        pair = [1, rng.choice([2, 3])]
        laws = [stats.expon(0, mean) for mean in pair]
    losses, cost = rng.sample([10, 15, 25], 2), rng.choice([0.2, 0.5])
    keys = {
        "cost": cost,
        "actions": [{"losses": [0, losses[0]]}, {"losses": [losses[1], 0]}],
        "experiments": [{"distribution": kind, "theta0": pair[0], "theta1": pair[1]}],
    }
    return keys, (*laws, losses, cost, np.linspace(0, 1, rng.choice([201, 251, 501])))


def outcome(slip, result):
    named = [found.id for found in result.diagnosis]
    if result.verdict != "fail":
        return str(result.verdict)
    if slip.partition(",")[0] in named:
        return "named"
    return "MISNAMED" if named else "fitted" if result.explanation.fits else "described"


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--problems", type=int, default=10)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--verbose", action="store_true")
    options = parser.parse_args()
    counts, seconds = Counter(), []
    with tempfile.TemporaryDirectory() as folder:
        for index in range(options.problems):
            path, (keys, given) = Path(folder, "results.csv"), random_problem(random.Random(f"{options.seed} {index}"))
            for slip, changes in {"(none)": [], **PLAIN["WALD_SLIPS"]}.items():
                losses = PLAIN["with_slips"](PLAIN["wald_friedman"], *changes)(*given, seed=index)
                path.write_text("belief,loss\n" + "".join(map("{:.10g},{}\n".format, given[-1], losses)))
                start = time.process_time()
                result = check(problem_from_dict(keys), path, k=1, rtol="1e-3")
                seconds.append(time.process_time() - start)
                counts[slip, found := outcome(slip, result)] += 1
                if options.verbose or found == "MISNAMED":
                    details = [each.detail for each in (*result.diagnosis, *result.explanation.fits)]
                    print(f"problem {index}, {slip}: {found} in {seconds[-1]:.1f} s {details}", file=sys.stderr)
    print("| slip | outcomes |\n| --- | --- |")
    for slip in dict.fromkeys(slip for slip, _ in counts):
        print(f"| {slip} | {', '.join(f'{n} {found}' for (s, found), n in sorted(counts.items()) if s == slip)} |")
    print(f"\nCPU seconds for each check: median {np.median(seconds):.1f}, most {max(seconds):.1f}")
    sys.exit(counts["(none)", "pass"] < options.problems or any(found == "MISNAMED" for _, found in counts))


if __name__ == "__main__":
    main()
