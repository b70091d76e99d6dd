"""The speed of `solve` on Figure 4's problem, beside what a user would write and beside the floor set by Arb.

python benchmarks/diffusion.py
"""

import os
import shutil
import subprocess
import sys
import time
import timeit
from dataclasses import replace
from fractions import Fraction
from functools import partial
from pathlib import Path

from flint import arb, ctx
from mpmath import mp

from numeric import Action, Problem, solve
from verify import load_problem

FIGURE4 = load_problem("figure4")
TARGETS = {50: 3, 1_000: 30, 10_000: 150}


def cpu_time():
    """Of this process and of those that it has waited for."""
    return time.process_time() + sum(os.times()[2:4])


def best_time(job, seconds=2.0):
    """The least of as many runs as fit in about `seconds`."""
    first = timeit.timeit(job, timer=cpu_time, number=1)
    return min([first, *timeit.repeat(job, timer=cpu_time, number=1, repeat=min(int(seconds / first), 200))])


def baseline(digits, starts):
    """mpmath.findroot on the four pasting equations of each interval, from 3-digit starting values, with no proof."""
    with mp.workdps(digits):
        gamma = (1 + mp.sqrt(3)) / 2

        def misfit(action, d, c0, c1):
            first, second = c0 * (1 - d) ** gamma * d ** (1 - gamma), c1 * (1 - d) ** (1 - gamma) * d**gamma
            slope = (first * (1 - gamma - d) + second * (gamma - d)) / (d * (1 - d))
            return [first + second - int(action.intercept) - int(action.slope) * d, slope - int(action.slope)]

        def equations(left, right, lower, upper, c0, c1):
            return misfit(left, lower, c0, c1) + misfit(right, upper, c0, c1)

        return [
            mp.findroot(partial(equations, *FIGURE4.actions[i : i + 2]), start, maxsteps=100)
            for i, start in enumerate(starts)
        ]


def fifteen_powers(digits):
    with ctx.workdps(digits):
        gamma = (1 + arb(3).sqrt()) / 2
        return [(arb(n) / 17) ** gamma for n in range(1, 16)]


def many_actions(n, r):
    """Tangents to 1 + (2δ − 1)², all on the envelope. The smaller r is, the more their intervals merge."""
    points = [Fraction(2 * i + 1, 2 * n) for i in range(n)]
    return Problem(r=r, sigma2=1, actions=[Action(2 - 4 * p * p, 8 * p - 4) for p in points])


def with_a_cost():
    """Each problem keeps its payoffs and its number of intervals."""
    pair = replace(FIGURE4, r="0.01", sigma2="0.25", actions=[Action(0, 1), Action(1, -1)])
    print("| 10,000 digits | no cost | cost, same r | cost, r = 1e-30 | cost, r = 0 | greatest ratio (target 2) |")
    print("| --- | ---: | ---: | ---: | ---: | ---: |")
    for name, free, cost in (("Figure 4", FIGURE4, "0.1"), ("two actions", pair, "0.01")):
        paying = [replace(free, cost=cost), *(replace(free, r=r, cost=20 * Fraction(cost)) for r in ("1e-30", 0))]
        assert len({len(solve(problem).intervals) for problem in (free, *paying)}) == 1
        times = [best_time(partial(solve, problem, at=["0.5"], digits=10_000)) for problem in (free, *paying)]
        print(f"| {name} | {' | '.join(f'{1000 * t:.0f} ms' for t in times)} | {max(times[1:]) / times[0]:.2f} |")


def main():
    with_a_cost()
    print()
    rough = solve(FIGURE4, digits=3).intervals
    starts = [[f"{float(x):.3g}" for x in (each.lower, each.upper, each.c0, each.c1)] for each in rough]
    print("| digits | findroot, no proof | solve, proved | times as fast | target | against 15 Arb powers |")
    print("| ---: | ---: | ---: | ---: | ---: | ---: |")
    for digits, target in TARGETS.items():
        roots = []
        theirs = best_time(lambda: roots.append(baseline(digits, starts)))  # noqa: B023
        ours, floor = best_time(partial(solve, FIGURE4, digits=digits)), best_time(partial(fifteen_powers, digits))
        proved = solve(FIGURE4, digits=digits).intervals[1].lower.mpf
        assert abs(mp.fsub(proved, roots[0][1][0])) < mp.mpf(10) ** (5 - digits), "the baseline found another root"
        print(f"| {digits:,} | {theirs:.3g} s | {ours:.3g} s | {theirs / ours:.1f} | {target} | {ours / floor:.1f} |")
    print(f"\n100,000 digits: {best_time(partial(solve, FIGURE4, digits=100_000)):.2g} s\n")
    print("| intervals | 100 actions | 1,000 actions | ratio (target 15) | 10,000 actions |")
    print("| --- | ---: | ---: | ---: | ---: |")
    for kind, r in (("all apart", 10**5), ("partly merged", "0.3"), ("all merged", "0.001")):
        few, more, most = (best_time(partial(solve, many_actions(n, r))) for n in (100, 1_000, 10_000))
        print(f"| {kind} | {few:.3g} s | {more:.3g} s | {more / few:.1f} | {most:.3g} s |")
    command = [shutil.which("smoothpaste", path=Path(sys.executable).parent), "solve", "figure4", "--at", "0.5"]
    whole = best_time(partial(subprocess.run, command, check=True, capture_output=True))
    print(f"\nThe whole command, start-up included: {whole:.2f} s (target 0.5 s)")


if __name__ == "__main__":
    main()
