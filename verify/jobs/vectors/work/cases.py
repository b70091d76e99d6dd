"""The problems of the test vectors. Ids are stable: add cases at the end of a group, and never reorder one.

Ordinary cases are within reach of a careful program in float64. Extreme ones need more precision, logarithms or exact
comparisons, or have very weak experiments.
"""

from collections.abc import Iterable, Iterator
from decimal import Decimal
from itertools import product

from verify.jobs.vectors.work.suite import Group, Json

Entry = tuple[Json, list[str]]  # a problem, and the beliefs asked about
Entries = tuple[str, str, Iterable[Entry]]  # a group's name, its purpose and its cases

BELIEFS = ["0", "0.03", "0.08", "0.2", "0.37", "0.5", "0.64", "0.81", "0.9", "0.97", "1"]
DISCRETE_BELIEFS = ["0", "0.08", "0.3", "0.47", "0.5", "0.56", "0.9", "1"]


def _actions(text: str) -> list[Json]:
    """Each action is written as intercept:slope."""
    return [dict(zip(("intercept", "slope"), pair.split(":"), strict=True)) for pair in text.split()]


def _experiment(text: str) -> Json:
    """Two lists are q0 and q1; three are a kernel and its alphas."""
    lists = [part.split() for part in text.split("|")]
    return dict(zip(("q0", "q1") if len(lists) == 2 else ("kernel", "alpha0", "alpha1"), lists, strict=True))


PAIR, MATCH, FOUR = "4:-5 0:3", "1:-1 0:1", "6:-30 4:-5 0:3 -20:25"
THREE, SEVEN = "5:-9 2.5:0 -3:9", "9:-40 8:-20 6.5:-8 4:0 0:7 -9:19 -30:43"
PATIENCE = [("1", "4"), ("0.5", "0.3"), ("0.05", "3"), ("2", "0.7"), ("0.2", "9")]
COINS = ["0.6 0.4 | 0.4 0.6", "0.75 0.25 | 0.25 0.75", "0.45 0.55 | 0.55 0.45"]
# In each menu every likelihood ratio is a power of one number, or is 0 or infinite.
LATTICE_MENUS = [
    ["0.4 0.3 0.3 | 0.1 0.6 0.3"],
    ["0.05 0.6 0.35 | 0.45 0.2 0.35"],
    ["0.4 0.2 0.4 | 0.2 0.4 0.4", "0.32 0.24 0.44 | 0.08 0.48 0.44", "0.08 0.48 0.44 | 0.32 0.24 0.44"],
    ["0.6 0.4 | 0.4 0.6", "0.18 0.08 0.74 | 0.08 0.18 0.74", "0.5 0.5 | 0.5 0.5"],
    ["0.5 0.5 0 | 0.25 0.5 0.25"],
    ["0.2 0 0.8 | 0 0.2 0.8", "0.7 0.3 | 0.3 0.7"],
]
MENUS = [
    ["0.5 0.5 | 0.25 0.75"],
    ["0.1 0.9 | 0.03 0.97", "0.4 0.6 | 0.16 0.84", "0.8 0.2 | 0.68 0.32"],
    ["0.1 0.45 0.45 | 0.3 0.35 0.35", "0.5 0.5 | 0.45 0.55"],
    ["0.2 0.8 | 0 0 | -0.8 0.2", "0.5 0.5 | 0 0 | -0.5 0.5", "0.7 0.3 | 0 0 | -0.3 0.7"],
    ["0.25 0.25 0.5 | 0.2 -0.4 0.1 | -0.6 0.2 0.2"],
    ["0.3 0.7 0 | 0.2 0.6 0.2"],
]
UTILITIES = [("0.9 0.2 0.5", "0.1 0.8 0.6"), ("2 1", "0 0"), ("0 0 0", "1 1 1"), ("0.3 -0.4 1.1 0", "0.7 -1 0.2 0.9")]


def _diffusions(payoffs: list[str], patience: list[tuple[str, str]], at: list[str] = BELIEFS) -> Iterator[Entry]:
    for actions, (r, sigma2) in product(payoffs, patience):
        yield {"r": r, "sigma2": sigma2, "actions": _actions(actions)}, at


def _families(menus: list[list[str]], settings: list[tuple[str, str, str]], at: list[str]) -> Iterator[Entry]:
    for menu, (actions, r, rate) in product(menus, settings):
        yield {"r": r, "rate": rate, "actions": _actions(actions), "experiments": [*map(_experiment, menu)]}, at


def _logits(regime: str) -> Iterator[Entry]:
    for (u0, u1), (mu, r, rate) in product(UTILITIES, [("1", "0.05", "2"), ("2.5", "0.5", "3"), ("0.4", "0.1", "7")]):
        mnl = {"mu": mu, "u0": u0.split(), "u1": u1.split(), "regime": regime}
        yield {"r": r, "rate": rate, "actions": _actions(FOUR), "mnl": mnl}, BELIEFS


def _scaled(actions: str, factor: str) -> str:
    pairs = (pair.split(":") for pair in actions.split())
    return " ".join(":".join(f"{Decimal(number) * Decimal(factor):f}" for number in pair) for pair in pairs)


def _tangents(count: int) -> str:
    """Tangents to the parabola 1 + (2δ−1)², every one of which is best somewhere."""
    points = [Decimal(2 * i + 1) / count - 1 for i in range(count)]
    return " ".join(f"{1 - 2 * u - u * u:f}:{4 * u:f}" for u in points)


def _weak(tilt: str, rate: str) -> Iterator[Entry]:
    up, down = Decimal("0.5") + Decimal(tilt), Decimal("0.5") - Decimal(tilt)
    settings = [(PAIR, "0.5", rate), (FOUR, "0.5", rate)]
    return _families([[f"{up} {down} | {down} {up}"]], settings, ["0.08", "0.5", "0.9"])


def _costing(entries: Iterable[Entry], *costs: str) -> Iterator[Entry]:
    for (problem, at), cost in product(entries, costs):
        yield problem | {"cost": cost}, at


def _graded(*graded: tuple[str, str, list[Entries]]) -> list[Group]:
    return [
        Group(name, kind, grade, why, [{"problem": problem, "at": at} for problem, at in entries])
        for kind, grade, listed in graded
        for name, why, entries in listed
    ]


def cost_groups() -> list[Group]:
    undiscounted, discounted = [("0", "0.25"), ("0", "3")], [("0.05", "0.5"), ("0.4", "6")]
    losses = ["-1:1 0:-1", "0:-25 -10:10", "-2:1.5 -0.25:-6"]
    settings = [(losses[1], "0", "1"), (losses[1], "0", "4"), (PAIR, "0.1", "3")]
    ordinary: list[Entries] = [
        ("wald", "Two actions that lose when wrong, a cost, and no discount",
         _costing(_diffusions(losses, undiscounted), "0.01", "0.5")),
        ("cost-many-actions", "With no discount, intervals merge as the cost falls",
         _costing(_diffusions([FOUR, SEVEN, "0:-9 -1.5:0 -7:7"], undiscounted[1:]), "0.3", "2", "12")),
        ("cost-and-discount", "Both a cost and a discount",
         _costing(_diffusions([PAIR, FOUR, losses[1], "1:-4 -3:4"], discounted), "0.3")),
        ("cost-one-sided", "Paying for ever beats the loss at an end, so an interval reaches it",
         _costing(_diffusions([losses[1], "4:-9", "-6:5 -8:7.5"], discounted[1:]), "0.5")),
        ("cost-no-waiting", "Waiting gains nothing, and there is no free way out",
         _costing([*_diffusions(["-1:-2", "-3:1 -1:0.5"], undiscounted[:1]),
                   *_diffusions([losses[1]], [("0", "0"), ("0.5", "0")])], "1")),
        ("cost-experiments", "The cost of a unit of time is that of an experiment times the rate",
         _costing(_families(MENUS[:4], settings, BELIEFS), "0.05")),
    ]  # fmt: skip
    tails = ["0.000000000000001", "0.000001", "0.5", "0.999999", "0.999999999999999"]
    extreme: list[Entries] = [
        ("cost-faint-discount", "κ/r is far larger than the payoffs, and cancels",
         _costing(_diffusions([losses[1], FOUR], [("0.000000001", "1"), ("0.000000000000001", "1")]), "0.5")),
        ("cost-tiny", "Thresholds near 0 and 1",
         _costing(_diffusions([losses[0], FOUR], undiscounted[1:], tails), "0.00000001", "0.00000000000001")),
        ("cost-huge", "Narrow intervals",
         _costing(_diffusions([MATCH], undiscounted[1:], ["0.4999999", "0.5", "0.5001"]), "1000", "1000000")),
    ]  # fmt: skip
    return _graded(("cost", "ordinary", ordinary), ("cost", "extreme", extreme))


def groups() -> list[Group]:
    """The cases with no cost. Programs that were written for these must never meet a new key or kind among them."""
    ordinary: list[Entries] = [
        ("two-actions", "One kink, and one interval around it",
         _diffusions([PAIR, MATCH, "2:-3 -1:5", "10:-1 9.4:1.5", "7:-12 0.5:0.25", "0.3:0 -4:11"], PATIENCE)),
        ("many-actions", "Several kinks, whose intervals may merge",
         _diffusions([FOUR, THREE, SEVEN], PATIENCE)),
        ("merging", "Patience merges the intervals, and actions drop out",
         _diffusions([FOUR, SEVEN, _tangents(5)], [("0.3", "5"), ("0.1", "5"), ("0.02", "6")])),
        ("one-sided", "The payoff is negative at an end, so an interval reaches it",
         _diffusions(["0:0 -1:2", "6:-30 4:-5", "1:-4 -1:0", "-2:3", "-1:4 -9:15"], PATIENCE[:4])),
        ("negative-kink", "The payoff is negative between two positive ends",
         _diffusions(["1:-4 -3:4", "2:-9 -1:0 -6:7"], PATIENCE[:4])),
        ("idle-actions", "Actions are out of order, repeated or never best",
         _diffusions(["0:3 1:0 4:-5", "-20:25 4:-5 -1:-1 6:-30 0:3", "4:-5 0:3 4:-5", "4:-5 1.5:0 0:3"], PATIENCE[:2])),
        ("no-waiting", "Waiting gains nothing",
         [*_diffusions(["2:1", "-1:-2 -3:1", "0:0", "3:-1 1:-2"], PATIENCE[:1]),
          *_diffusions([FOUR, "1:-4 -3:4"], [("1", "0")])]),
        ("units", "Payoffs and time in other units",
         _diffusions([_scaled(FOUR, "1000000"), _scaled(PAIR, "0.00001")], [("0.0002", "0.0011"), ("365", "900")])),
        ("experiments", "The volatility comes from the best experiment",
         _families(MENUS, [(FOUR, "0.5", "8"), (PAIR, "0.1", "3"), ("1:-4 -3:4", "0.04", "0.3")], BELIEFS)),
        ("noisy-logit", "The volatility comes from the best display set", _logits("noisy")),
        ("indistinguishable-logit", "The same, in the other regime", _logits("indistinguishable")),
    ]  # fmt: skip
    tails = ["0.000000000000001", "0.000001", "0.5", "0.999999", "0.999999999999999"]
    extreme: list[Entries] = [
        ("impatient", "A large exponent, and narrow intervals",
         _diffusions([PAIR, FOUR, "0:0 -1:2"], [("1000", "1"), ("1000000", "1"), ("1", "0.000000000001")],
                     ["0.08", "0.4999999", "0.5", "0.5001", "0.9"])),
        ("patient", "An exponent near 1, and thresholds near 0 and 1",
         _diffusions([PAIR, FOUR, "6:-30 4:-5"], [("0.000001", "1"), ("0.000000001", "1000")], tails)),
        ("far-scales", "Payoffs far from 1, or far from each other",
         _diffusions([_scaled(FOUR, "1e100"), _scaled(PAIR, "1e-100"), "1000000000000:-1000000000000 0:1",
                      "1:-1 0.999999999999:0.000000000002"], PATIENCE[:2], tails)),
        ("slight-kink", "Two actions are nearly the same",
         _diffusions(["1:0 0.9999995:0.000001", "1:0 0.9999999999995:0.000000000001"], PATIENCE[:2],
                     ["0.25", "0.49999999", "0.5"])),
        ("crowded", "Many actions, all of them best somewhere",
         _diffusions([_tangents(20), _tangents(40)], [("9", "1"), ("0.8", "1"), ("0.1", "3")])),
    ]  # fmt: skip
    settings = [(FOUR, "0.5", "8"), (PAIR, "0.1", "3"), ("1:-4 -3:4", "0.04", "0.3")]
    discrete: list[Entries] = [
        ("coin", "One symmetric experiment", _families([[coin] for coin in COINS], settings, DISCRETE_BELIEFS)),
        ("menu", "Lopsided, competing, useless and revealing experiments",
         _families(LATTICE_MENUS, settings, DISCRETE_BELIEFS)),
    ]  # fmt: skip
    weak: list[Entries] = [
        ("weak-coin", "Steps as small as a usual mesh, and a discount near 1",
         [*_weak("0.025", "200"), *_weak("0.01", "1000"), *_weak("0.005", "2000")]),
    ]  # fmt: skip
    return _graded(
        ("diffusion", "ordinary", ordinary),
        ("diffusion", "extreme", extreme),
        ("discrete", "ordinary", discrete),
        ("discrete", "extreme", weak),
    )
