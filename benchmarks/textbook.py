"""The problems that a student would type first: round chances, round payoffs, any patience and any scale.

    python benchmarks/textbook.py [--every N] [--costs] [--match TEXT]

The grid must decide each at the default tolerance, at every belief. The exit status is 1 if it gives up on any.

Random problems miss what these have in common. Symmetric coins keep the belief on a lattice, and round payoffs put
kinks and thresholds on its points.
"""

import argparse
import time
from fractions import Fraction
from itertools import product
from statistics import median

from numeric import Action, Experiment, Problem
from numeric.discrete import iterate


def _coin(under0, under1):
    return [under0, 1 - Fraction(under0)], [under1, 1 - Fraction(under1)]


def _fair(heads):
    return _coin(heads, 1 - Fraction(heads))


EXPERIMENTS = {
    **{f"fair {heads}": [_fair(heads)] for heads in ("0.51", "0.55", "0.6", "2/3", "0.75", "0.85", "0.99")},
    **{
        f"{a} against {b}": [_coin(a, b)]
        for a, b in [("0.5", "0.6"), ("0.5", "0.75"), ("0.1", "0.3"), ("0.01", "0.05"), ("0.9", "0.2"), ("1", "0.5")]
    },
    "steps of 2 and 4": [_coin("4/7", "1/7")],
    "fair with a blank": [(["0.3", "0.5", "0.2"], ["0.2", "0.5", "0.3"])],
    "fair, tossed twice": [(["0.36", "0.48", "0.16"], ["0.16", "0.48", "0.36"])],
    "three outcomes": [(["0.5", "0.3", "0.2"], ["0.1", "0.3", "0.6"])],
    "a loaded die": [(["1/6"] * 6, ["0.1"] * 5 + ["0.5"])],
    "mirrored tests": [_coin("0.9", "0.5"), _coin("0.5", "0.9")],
    "fair or skewed": [_fair("0.7"), _coin("0.4", "0.1")],
}
# What each action pays under θ1 and under θ0.
PAYOFFS = {
    "guess": [(1, 0), (0, 1)],
    "bet": [(1, -1), (-1, 1)],
    "uneven": [(4, -1), (0, 3)],
    "invest": [(-1, 1)],
    "safe or risky": [(1, 1), (0, 2)],
    "tiger": [(10, -100), (-100, 10)],
    "hedge": [(10, 0), (7, 7), (0, 10)],
    "four actions": [(6, -24), (4, -1), (0, 3), (-20, 5)],
}
DISCOUNTS = ("0.01", "0.5", "0.9", "0.95", "0.99", "0.999")
COSTS = (("0.1", 1), ("0.01", 1), ("0.001", 1), ("0.01", "0.95"))  # in units of the scale, each with a discount
SCALES = ("1", "100", "1", "0.001", "1", "10000", "1000000")


def textbook_problems():
    """Every choice of experiments, payoffs and discount, 960 in all. The scales take turns. Each name tells which."""
    for place, (tests, payoffs, discount) in enumerate(product(EXPERIMENTS, PAYOFFS, DISCOUNTS)):
        scale, rho = Fraction(SCALES[place % len(SCALES)]), Fraction(discount)
        yield Problem(
            name=f"{tests}; {payoffs} times {float(scale):g}; discount {discount}",
            r=1,
            rate=rho / (1 - rho),
            actions=[Action(scale * a, scale * (b - a)) for a, b in PAYOFFS[payoffs]],
            experiments=[Experiment.from_probabilities(q0, q1) for q0, q1 in EXPERIMENTS[tests]],
        )


def textbook_problems_with_costs():
    """The same experiments and payoffs with a cost, 640 in all. A second experiment costs twice the first."""
    for place, (tests, payoffs, (cost, discount)) in enumerate(product(EXPERIMENTS, PAYOFFS, COSTS)):
        scale = Fraction(SCALES[place % len(SCALES)])
        yield Problem(
            name=f"{tests}; {payoffs} times {float(scale):g}; cost {cost}; discount {discount}",
            discount=discount,
            actions=[Action(scale * a, scale * (b - a)) for a, b in PAYOFFS[payoffs]],
            experiments=[
                Experiment.from_probabilities(q0, q1, cost=times * scale * Fraction(cost))
                for times, (q0, q1) in enumerate(EXPERIMENTS[tests], 1)
            ],
        )


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--costs", action="store_true", help="the problems with a cost")
    parser.add_argument("--every", type=int, default=1, metavar="N", help="only each N-th problem")
    parser.add_argument("--match", default="", metavar="TEXT", help="only those with this in their name")
    options = parser.parse_args()
    problems = textbook_problems_with_costs() if options.costs else textbook_problems()
    times, undecided = [], 0
    for problem in [each for each in problems if options.match in each.name][:: options.every]:
        started = time.process_time()
        solution = iterate(problem)
        times.append(time.process_time() - started)
        undecided += solution.undecided is not None
        if solution.undecided or times[-1] > 1:
            outcome = solution.undecided or "decided"
            print(f"{problem.name}: {outcome}, {solution.nodes:,} nodes, {times[-1]:.1f} s", flush=True)
    print(
        f"{len(times) - undecided:,} of {len(times):,} decided. CPU seconds: {sum(times):.0f} in all, "
        f"{median(times):.3f} at the median, {max(times):.1f} at most."
    )
    raise SystemExit(undecided > 0)


if __name__ == "__main__":
    main()
