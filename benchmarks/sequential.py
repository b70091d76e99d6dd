"""The speed of `assess` and `design`, beside the plain recursion in NumPy and R's gsDesign.

    python benchmarks/sequential.py

gsDesign is called through Rscript, where that is found. Neither peer proves anything. Each answer is compared too.
"""

import json
import math
import shutil
import subprocess
import sys
import tempfile
import tracemalloc
from functools import partial
from pathlib import Path

import numpy as np
from diffusion import best_time

from smoothpaste import assess

WALD = {"distribution": "bernoulli", "theta0": 0.1, "alpha": 0.05, "beta": 0.1}
GSDESIGN = """
suppressMessages(library(gsDesign))
run <- function() binomialSPRT(0.1, 0.15, 0.05, 0.1, minn = 1, maxn = 1000)
cat(min(replicate(3, sum(system.time(run())[1:2]))), sprintf("%.17g", sum(run()$upper$prob[, 1])))
"""


def recursion(p1, rest=1e-11):
    """The chance of θ1 and the mean length under θ0. What is left over costs neither its eighth digit."""
    zero, low, high = math.log((1 - p1) / 0.9), math.log(0.1 / 0.95), math.log(0.9 / 0.05)
    spacing, step = math.log(p1 / 0.1) - zero, np.array([0.9, 0.1])
    mass, first, n, upper, length = np.ones(1), 0, 0, 0.0, 0.0
    while (alive := mass.sum()) > rest:
        n, length, mass = n + 1, length + alive, np.convolve(mass, step)
        begin = max(math.floor((low - n * zero) / spacing) + 1 - first, 0)
        end = math.ceil((high - n * zero) / spacing) - first
        if end < len(mass):
            upper += mass[end:].sum()
        mass, first = mass[begin:end], first + begin
    return upper, length


def peak_megabytes(job):
    tracemalloc.start()
    job()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 1e6


def long_tests():
    print("| 0.1 against | mean length | recursion | assess, 8 digits | times as fast (target 10) | MB allocated |")
    print("| ---: | ---: | ---: | ---: | ---: | ---: |")
    for p1 in (0.105, 0.10157):
        # Bounds with no promise beside them, so that one truth alone is assessed.
        test = {"distribution": "bernoulli", "theta0": 0.1, "theta1": p1, "ratios": ["2/19", 18]}
        job, answers = partial(assess, test, ["theta0"], 8), []
        theirs, ours, found = best_time(lambda: answers.append(recursion(p1))), best_time(job), job()  # noqa: B023
        assert found.undecided is None
        point = found.points[0]
        assert np.allclose([float(point.accept_theta1), float(point.expected_n)], answers[0], rtol=1e-8, atol=0)
        cells = [f"{answers[0][1]:,.0f}", f"{theirs:.3g} s", f"{ours:.3g} s", f"{theirs / ours:.0f}"]
        print(f"| {p1} | {' | '.join(cells)} | {peak_megabytes(job):.0f} |")


def capped_test():
    job = partial(assess, WALD | {"theta1": 0.15, "max_n": 1000}, digits=12)
    ours, found = best_time(job), job()
    assert found.undecided is None
    print(f"\n0.1 against 0.15, capped at 1,000, 12 digits under both hypotheses: {1000 * ours:.0f} ms")
    peer = shutil.which("Rscript") and subprocess.run(["Rscript", "-e", GSDESIGN], capture_output=True, text=True)
    if not peer or peer.returncode:
        print("Skipped: gsDesign, which is not installed.")
        return
    seconds, alpha = map(float, peer.stdout.split())
    assert math.isclose(alpha, float(found.points[0].accept_theta1), rel_tol=1e-11)
    print(f"gsDesign's binomialSPRT: {seconds:.2f} s, which is {seconds / ours:.0f} times as long (target 50)")


def commands():
    program = shutil.which("smoothpaste", path=Path(sys.executable).parent)
    print("\n| command | assess (target 0.5 s) | design (target 5 s) |\n| --- | ---: | ---: |")
    laws = {"theta0": {"mean": 0, "sd": 1}, "theta1": {"mean": 0.5, "sd": 1}}
    tests = {
        "Bernoulli 0.1 against 0.3": WALD | {"theta1": 0.3},
        "Poisson 1 against 2": WALD | {"distribution": "poisson", "theta0": 1, "theta1": 2},
        "normal 0 against 0.5": WALD | {"distribution": "normal", **laws},
        "exponential 1 against 2": WALD | {"distribution": "exponential", "theta0": 1, "theta1": 2},
    }
    with tempfile.TemporaryDirectory() as folder:
        for name in (*tests, "audit", "trial", "engine-match"):
            source = Path(folder, "test.json")
            source.write_text(json.dumps(tests.get(name)))
            runs = ([program, job, source if name in tests else name] for job in ("assess", "design"))
            times = [best_time(partial(subprocess.run, each, check=True, capture_output=True)) for each in runs]
            print(f"| {name} | {times[0]:.2f} s | {times[1]:.2f} s |", flush=True)


if __name__ == "__main__":
    long_tests()
    capped_test()
    commands()
