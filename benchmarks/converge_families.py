"""The verdicts of `converge` on seeded random families of every form, or on the textbook problems.

    python benchmarks/converge_families.py [--textbook] [--families N] [--seed S] [--part I/N] [--verify]

Each problem is tried with its own limit, and with a σ² that is wrong in its twentieth digit. With --verify, the whole
of `verify` judges the first. The status is 1 if a right limit fails, a wrong σ² passes, or under 99% end in a proof.
"""

import argparse
import math
import sys
import time
from collections import Counter
from dataclasses import replace
from fractions import Fraction

import numpy as np
from textbook import textbook_problems

from numeric.model.actions import Action
from numeric.model.experiments import Experiment
from numeric.model.logit import Logit
from numeric.model.problem import Problem
from numeric.model.volatility import volatility
from verify import converge, verify
from verify.verdict import Verdict

FORMS = ("sigma2", "q0 and q1", "kernel and alpha", "logit, noisy", "logit, indistinguishable")
WITH_COSTS = ("a cost and a discount", "costs alone")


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


def with_costs(form, seed):
    """A family of any form, with a cost that ends a run about as soon as its discount did."""
    rng = np.random.default_rng([len(FORMS) + WITH_COSTS.index(form), *seed])
    problem = random_family(FORMS[rng.integers(1, len(FORMS))], (*seed, 1))

    def cost():
        return f"{float(problem.r / problem.rate) * 10 ** rng.uniform(-1, 1):.2g}"

    if form == WITH_COSTS[0]:
        return replace(problem, cost=cost())
    return replace(problem, r=0, cost=cost(), experiments=[replace(each, cost=cost()) for each in problem.experiments])


def groups(options):
    if options.textbook:
        return {"textbook": list(textbook_problems())}
    return {
        form: [
            (random_family if form in FORMS else with_costs)(form, (options.seed, n)) for n in range(options.families)
        ]
        for form in (*FORMS, *WITH_COSTS)
    }


def moves_by_its_term(point):
    """The bounds at the last k, of at least 1e64, know nothing of the formula for the term."""
    last, limit = point.all_steps[-1], Fraction(point._limit[0])
    moves = [(Fraction(bound) - limit) * math.isqrt(last.k) for bound in last.closed_form]
    term = point.root_k_term and Fraction(point.root_k_term.text)
    return term is None or all(abs(move - term) <= (abs(term) + abs(limit)) / 10**20 for move in moves)


def outcomes(problem, whole):
    """What becomes of the right limit, and of the wrong one. Where nobody ever continues, no σ² is wrong."""
    job = verify(problem) if whole else converge(problem)
    right = job.convergence if whole else job
    found = right.basis if job.verdict == Verdict.PASS else job.verdict.value
    if not right or not right.diffusion.intervals:
        return found, None, job.reason
    if found == "proof" and not all(map(moves_by_its_term, right.points)):
        return "fail", None, "the last member's bounds do not show the 1/√k term"
    sigma2 = Fraction(right.family_sigma2.text) * (1 + Fraction(1, 10**19))
    wrong = converge(problem, sigma2=sigma2, ks=[1])
    return found, wrong.verdict.value, f"{right.unproved or job.reason}; {wrong.reason}"


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--textbook", action="store_true")
    parser.add_argument("--verify", action="store_true")
    parser.add_argument("--families", type=int, default=100, help="of each form")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--part", default="1/1", help="only every N-th problem, from the I-th")
    options = parser.parse_args()
    part, parts = map(int, options.part.split("/"))
    print("| form | problems | proof | evidence | undecided | fail | wrong σ²: tried | failed | slowest |")
    print("| --- " * 9 + "|")
    total = Counter()
    for form, problems in groups(options).items():
        counts, slowest = Counter(), 0.0
        for index, problem in list(enumerate(problems))[part - 1 :: parts]:
            started = time.process_time()
            right, wrong, reason = outcomes(problem, options.verify)
            slowest = max(slowest, time.process_time() - started)
            counts.update(["problems", right, *(["tried", f"wrong {wrong}"] if wrong else [])])
            if right != "proof" or wrong not in (None, "fail"):
                print(f"{problem.name or f'{form}, family {index}'}: {right}, {wrong}: {reason}", file=sys.stderr)
        columns = ("problems", "proof", "evidence", "undecided", "fail", "tried", "wrong fail")
        print(f"| {form} | {' | '.join(str(counts[key]) for key in columns)} | {slowest:.1f} s |", flush=True)
        total += counts
    return int(bool(total["fail"] or total["wrong pass"] or total["proof"] < 0.99 * total["problems"]))


if __name__ == "__main__":
    sys.exit(main())
