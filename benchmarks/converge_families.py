"""The verdicts of `converge` on seeded random families of every form: for the right limit, and for σ² 10% off.

    python benchmarks/converge_families.py [--families N] [--seed S]

It exits with status 1 if a right limit fails or a wrong one passes.
"""

import argparse
import sys
import time
from collections import Counter
from fractions import Fraction

import numpy as np

from numeric.model.actions import Action
from numeric.model.experiments import Experiment
from numeric.model.logit import Logit
from numeric.model.problem import Problem
from numeric.model.volatility import volatility
from verify.jobs.converge.work.converge import converge
from verify.verdict import Verdict

FORMS = ("sigma2", "q0 and q1", "kernel and alpha", "logit, noisy", "logit, indistinguishable")
CLAIMS = {"right": None, "10% high": Fraction(11, 10), "10% low": Fraction(9, 10)}


def random_family(form, seed):
    """Two to five actions, some with losses, and r/σ² between 0.003 and 30."""
    rng = np.random.default_rng([FORMS.index(form), *seed])
    # One action is best at belief 0 and another at belief 1, unless all lose there: that makes a one-sided interval.
    top0, top1 = int(rng.integers(1, 11)), int(rng.integers(-2, 11))
    drops = rng.integers(1, [[25], [25], [8], [8], [8]], (5, 2))[: rng.integers(2, 6)]
    drops[0, 0] = drops[1, 1] = 0
    ends = (np.array([top0, top1]) - drops)[:, :: rng.choice([1, -1])].tolist()
    actions = [Action(at_zero, at_one - at_zero) for at_zero, at_one in ends]
    source = {"sigma2": 1} if form == "sigma2" else {"rate": int(rng.integers(1, 20)), **random_source(form, rng)}
    sigma2 = float(volatility(Problem(r=1, actions=actions, **source)).sigma2)
    return Problem(r=f"{sigma2 * 10 ** rng.uniform(-2.5, 1.5):.3g}", actions=actions, **source)


def random_source(form, rng):
    if form.startswith("logit"):
        u0, u1 = rng.uniform(-1, 1, (2, rng.integers(1, 6))).round(3).tolist()
        return {"mnl": Logit(mu=round(rng.uniform(0.5, 2), 2), u0=u0, u1=u1, regime=form.split()[1])}
    return {"experiments": [random_experiment(form, rng) for _ in range(rng.integers(1, 6))]}


def random_experiment(form, rng):
    outcomes = rng.integers(2, 6)
    weights = rng.integers(1, 100, (3, outcomes))
    if rng.random() < 0.15:
        weights[1, 0] = 0  # an outcome that reveals the truth at k = 1
    kernel, q0, q1 = ([Fraction(weight, sum(row)) for weight in row] for row in weights.tolist())
    if form == "q0 and q1":
        return Experiment.from_probabilities(q0, q1)
    return Experiment(kernel, *([q / m - 1 for q, m in zip(row, kernel, strict=True)] for row in (q0, q1)))


def verdicts(problem):
    sigma2 = Fraction(float(volatility(problem).sigma2))
    return {claim: converge(problem, sigma2=factor and sigma2 * factor).verdict for claim, factor in CLAIMS.items()}


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--families", type=int, default=100, help="of each form")
    parser.add_argument("--seed", type=int, default=0)
    options = parser.parse_args()
    print("| form | " + " | ".join(f"{claim}: pass, undecided, fail" for claim in CLAIMS) + " | slowest |")
    print("| --- " * (len(CLAIMS) + 2) + "|")
    wrong = 0
    for form in FORMS:
        counts, slowest = Counter(), 0.0
        for index in range(options.families):
            started = time.process_time()
            found = verdicts(random_family(form, (options.seed, index)))
            slowest = max(slowest, (time.process_time() - started) / len(CLAIMS))
            counts.update(found.items())
            if list(found.values()) != [Verdict.PASS, Verdict.FAIL, Verdict.FAIL]:
                print(f"{form}, family {index}: {', '.join(found.values())}", file=sys.stderr)
        order = (Verdict.PASS, Verdict.UNDECIDED, Verdict.FAIL)
        cells = (", ".join(str(counts[claim, verdict]) for verdict in order) for claim in CLAIMS)
        print(f"| {form} | {' | '.join(cells)} | {slowest:.1f} s |", flush=True)
        wrong += counts["right", Verdict.FAIL] + counts["10% high", Verdict.PASS] + counts["10% low", Verdict.PASS]
    return int(wrong > 0)


if __name__ == "__main__":
    sys.exit(main())
