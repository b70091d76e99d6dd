"""The speed of the bounds in closed form, and of the whole of `smoothpaste verify`.

    python benchmarks/limit.py [--repeats N]

Each figure is the least of N runs, which take turns. The status is 1 if a target is missed.
"""

import argparse
import resource
import subprocess
import sys
import time

from numeric import iterate
from verify import load_problem

MOST_SECONDS, MOST_RATIO = 0.05, 3
COMMANDS = {
    "import sympy, scipy.sparse.linalg": ["-c", "import sympy, scipy.sparse.linalg"],
    "smoothpaste verify": ["-m", "smoothpaste", "verify"],
}


def in_process(k, tol):
    problem, started = load_problem("example2"), time.process_time()
    solution = iterate(problem, k=k, tol=tol)
    assert solution.undecided is None
    return time.process_time() - started, solution.gap


def as_command(arguments):
    """Seconds on the clock, and of CPU."""

    def now():
        usage = resource.getrusage(resource.RUSAGE_CHILDREN)
        return time.perf_counter(), usage.ru_utime + usage.ru_stime

    before = now()
    subprocess.run([sys.executable, *arguments], check=True, stdout=subprocess.DEVNULL)
    return [end - start for start, end in zip(before, now(), strict=True)]


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--repeats", type=int, default=7)
    repeats, missed = parser.parse_args().repeats, False
    print("| Example 2 | gap at every belief | CPU |\n| --- | --- | --- |")
    for k, tol in (("1e12", "1e-11"), ("1e40", "1e-39"), ("1e100", "1e-99")):
        seconds, gap = min(in_process(k, tol) for _ in range(repeats))
        print(f"| k = {k} | {gap:.1e} | {1000 * seconds:.0f} ms |")
        missed |= seconds > MOST_SECONDS
    rounds = [[as_command(arguments) for arguments in COMMANDS.values()] for _ in range(repeats)]
    imports, whole = ([min(each) for each in zip(*runs, strict=True)] for runs in zip(*rounds, strict=True))
    print("\n| command | clock | CPU |\n| --- | --- | --- |")
    for name, (clock, cpu) in zip(COMMANDS, (imports, whole), strict=True):
        print(f"| {name} | {clock:.2f} s | {cpu:.2f} s |")
    ratios = [own / other for own, other in zip(whole, imports, strict=True)]
    print(f"| ratio | {ratios[0]:.1f} | {ratios[1]:.1f} |")
    return int(missed or ratios[0] > MOST_RATIO)


if __name__ == "__main__":
    sys.exit(main())
