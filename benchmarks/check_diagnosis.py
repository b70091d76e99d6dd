"""How often `check` passes a wrong file, fails a right one, or names the wrong mistake, on seeded random problems.

    python benchmarks/check_diagnosis.py [--problems N] [--seed S]

The results come from examples/adapter.py, fed a problem that has been altered as a slip would alter it. Some slips are
in the catalogue and some are not. Each is saved on a random grid in a random format. The exit status is 1 if a right
file fails, or a file passes although it is wrong in a digit that it shows.
"""

import argparse
import copy
import math
import random
import runpy
import sys
import tempfile
from collections import Counter
from pathlib import Path

from verify.files.problem_keys import problem_from_dict
from verify.jobs.check.work.check import check

ADAPTER = runpy.run_path(str(Path(__file__).parents[1] / "examples" / "adapter.py"))
STYLES = ("", ".10g", ".6g", ".4f", ".3f")
STEPS = (4, 10, 30, 100)


def random_problem(rng):
    count = rng.randint(2, 4)
    at_zero, at_one = (sorted(rng.sample(range(-12, 13), count)) for _ in range(2))
    actions = [{"intercept": a, "slope": b - a} for a, b in zip(at_zero[::-1], at_one, strict=True)]
    q0, q1 = rng.sample(range(2, 19), 2)
    experiment = {"q0": [q0 / 20, (20 - q0) / 20], "q1": [q1 / 20, (20 - q1) / 20]}
    return {
        "r": rng.choice([0.05, 0.2, 0.5, 1]),
        "rate": rng.choice([0.7, 3, 5, 8]),
        "actions": actions,
        "experiments": [experiment],
    }


def values(problem, beliefs, *, factor=1, shift=0):
    """The adapter's values, with σ² multiplied by `factor`, and `shift` added to the payoffs and taken off again."""
    altered = copy.deepcopy(problem) | {"rate": problem["rate"] * factor}
    for action in altered["actions"]:
        action["intercept"] += shift
    points = ADAPTER["answer"]({"kind": "diffusion", "problem": altered, "at": beliefs})["points"]
    return [point["value"] - shift for point in points]


def slips(problem, beliefs, right, rng):
    """Each slip's id in the catalogue, or a name in brackets, and its values."""
    sigma2, rate = ADAPTER["volatility"](problem), problem["rate"]
    lowest = min(min(a["intercept"], a["intercept"] + a["slope"]) for a in problem["actions"])
    yield "sigma-for-sigma2", values(problem, beliefs, factor=1 / math.sqrt(sigma2))
    yield "lost-half", values(problem, beliefs, factor=2)
    yield "swapped-belief", values(problem, [1 - belief for belief in beliefs])
    yield "rate-left-out", values(problem, beliefs, factor=1 / rate)
    yield "rate-counted-twice", values(problem, beliefs, factor=rate)
    yield "shifted-payoffs", values(problem, beliefs, shift=max(0, -lowest))
    yield "(σ² off by any factor)", values(problem, beliefs, factor=10 ** rng.uniform(-1.5, 1.5))
    yield "(σ² off by a few percent)", values(problem, beliefs, factor=rng.uniform(0.9, 1.1))
    yield "(values scaled)", [value * (1 + 10 ** -(1 + len(beliefs) % 4)) for value in right]
    yield "(beliefs one row late)", [right[0], *right[:-1]]
    yield "(noise)", [value * (1 + rng.gauss(0, 1e-3)) for value in right]


def outcome(slip, result, is_visible):
    named = [found.id for found in result.diagnosis]
    if result.verdict != "fail":
        return "FALSE PASS" if result.verdict == "pass" and is_visible else "no visible effect"
    return "named" if slip in named else "misnamed" if named else "failed, not named"


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--problems", type=int, default=100)
    parser.add_argument("--seed", type=int, default=0)
    options = parser.parse_args()
    counts = Counter()
    with tempfile.TemporaryDirectory() as folder:
        for index in range(options.problems):
            rng, path = random.Random(f"{options.seed} {index}"), Path(folder, "results.csv")
            problem, steps, style = random_problem(rng), rng.choice(STEPS), rng.choice(STYLES)
            beliefs = [step / steps for step in range(steps + 1)]
            right = values(problem, beliefs)
            for slip, given in [("(none)", right), *slips(problem, beliefs, right, rng)]:
                path.write_text("".join(f"{b:{style}},{v:{style}}\n" for b, v in zip(beliefs, given, strict=True)))
                result = check(problem_from_dict(problem), path)
                unit = {".4f": 1e-4, ".3f": 1e-3}.get(style, 1e-10)
                is_visible = any(abs(v - w) > unit + 2e-5 * abs(w) for v, w in zip(given, right, strict=True))
                found = str(result.verdict) if slip == "(none)" else outcome(slip, result, is_visible)
                counts[slip, found] += 1
                if found in ("misnamed", "FALSE PASS", "fail"):
                    print(f"problem {index}, {slip}: {found} {[d.id for d in result.diagnosis]}", file=sys.stderr)
    print("| slip | outcomes |\n| --- | --- |")
    for slip in dict.fromkeys(slip for slip, _ in counts):
        print(f"| {slip} | {', '.join(f'{n} {found}' for (s, found), n in sorted(counts.items()) if s == slip)} |")
    sys.exit(any(found in ("FALSE PASS", "fail") for _, found in counts))


if __name__ == "__main__":
    main()
