"""Trials of the results on optimal stopping, with the diffusion solver and seeded random problems."""

from collections.abc import Callable, Iterable, Iterator
from fractions import Fraction
from itertools import combinations
from random import Random

import numpy as np

from numeric.arrays import Floats
from numeric.diffusion import evaluate, solve
from numeric.model.actions import Action, envelope
from numeric.model.problem import Problem
from verify.files.problems import load_example
from verify.jobs.derive.work.evidence.trial import Trial

Pairing = Callable[[tuple[Action, ...]], Iterable[tuple[Action, Action]]]

_BELIEFS = np.linspace(0, 1, 2001)
_PROBLEMS = 12
_DIGITS = 16


def _all_pairs(actions: tuple[Action, ...]) -> Iterable[tuple[Action, Action]]:
    return combinations(actions, 2)


def other_rules(*, value_factor: float = 1) -> Trial:
    """The worth of stopping at any two beliefs solves the equation between them, with the payoff at both."""
    random, excess, shortfall = np.random.default_rng(1), -np.inf, 0.0
    for name in ("figure4", "merged", "negative-kink"):
        solution = solve(load_example(name), digits=_DIGITS)
        own = np.array([[float(each.lower), float(each.upper)] for each in solution.intervals])
        rules = np.sort(random.uniform(0.001, 0.999, (5000, 3)), axis=1)
        rules = np.vstack([rules, np.column_stack([own[:, 0], own.mean(axis=1), own[:, 1]])])
        gamma, found = float(solution.gamma), evaluate(solution, rules)
        basis = np.stack([rules ** (1 - power) * (1 - rules) ** power for power in (gamma, 1 - gamma)], axis=2)
        constants = np.linalg.solve(basis[:, ::2], found.payoff[:, ::2, None])[..., 0]
        gain = (basis[:, 1] * constants).sum(axis=1) - value_factor * found.value[:, 1]
        excess, shortfall = max(excess, gain[: -len(own)].max()), max(shortfall, np.abs(gain[-len(own) :]).max())
    return Trial(
        bool(excess < 1e-9 and shortfall < 1e-9),
        "In three problems, 15,000 random rules with two thresholds were set against the solution of (15). The best "
        f"of them came {-excess:.1g} short of it, and its own rule was within {shortfall:.1g} of it.",
    )


def bounds(*, chord_factor: float = 1) -> Trial:
    worst = -np.inf
    for problem in _random_problems(2):
        kink = float(envelope(problem.actions).edges[1])
        found = evaluate(solve(problem, digits=_DIGITS), np.append(_BELIEFS, kink))
        value, payoff = found.value[:-1], found.payoff[:-1]
        chord = chord_factor * np.interp(_BELIEFS, [0, 1], payoff[[0, -1]])
        at_kink = found.value[-1] - found.payoff[-1]
        worst = max(worst, np.max([payoff - value, value - chord, value - payoff - at_kink]))
    return Trial(
        bool(worst < 1e-12),
        f"In {_PROBLEMS} random problems, at 2,001 beliefs each, the largest breach of a statement was "
        f"{abs(worst):.1g}.",
    )


def inequalities(*, pairs: Pairing = _all_pairs) -> Trial:
    """ℋ is taken by differences, which would also show a kink."""
    worst, inner, step = 0.0, _BELIEFS[1:-1], _BELIEFS[1]
    for problem in _random_problems(5):
        value, whole = _best_pair(problem, pairs), solve(problem, digits=_DIGITS)
        gap = value - np.maximum(evaluate(whole, _BELIEFS).payoff, 0)
        bend = float(whole.sigma2) * (inner * (1 - inner)) ** 2 / 2 * np.diff(value, 2) / step**2
        residual = (bend / float(problem.r) - value[1:-1]) / value.max()
        # Differences need a step that is small beside the distance from 0 and 1.
        resolved = np.abs(inner - 0.5) < 0.45
        continuing = resolved & (np.minimum(gap[:-2], gap[2:]) > 1e-12)
        worst = max(worst, -gap.min(), residual[resolved].max(), np.abs(residual[continuing]).max())
    return Trial(
        bool(worst < 1e-3),
        f"In {_PROBLEMS} random problems with five actions, the maximum over pairs met (15) on a mesh of 2,000 cells, "
        f"from δ = 0.05 to 0.95, to within {worst:.1g} of r times the largest value.",
    )


def maximum_over_pairs(*, pairs: Pairing = _all_pairs) -> Trial:
    worst = max(
        np.abs(_best_pair(problem, pairs) - evaluate(solve(problem, digits=_DIGITS), _BELIEFS).value).max()
        for problem in (load_example("figure4"), load_example("merged"), *_random_problems(5))
    )
    return Trial(
        bool(worst < 1e-11),
        f"In Figure 4, a more patient version of it, and {_PROBLEMS} random problems with five actions, the maximum "
        f"over pairs differed from the certified solution by at most {worst:.1g}, in float64, at 2,001 beliefs.",
    )


def figure_thresholds(*, printed: float = 0.295) -> Trial:
    lower = float(solve(load_example("figure3"), digits=_DIGITS).intervals[0].lower)
    ends = [(each.lower_action, each.upper_action) for each in solve(load_example("figure4"), digits=_DIGITS).intervals]
    return Trial(
        abs(lower - printed) < 0.001 and ends == [("a1", "a2"), ("a2", "a3"), ("a3", "a4")],
        f"The certified lower threshold is {lower:.5f}. The intervals of Figure 4 run from "
        f"{', '.join(f'{left} to {right}' for left, right in ends)}.",
    )


def _best_pair(problem: Problem, pairs: Pairing) -> Floats:
    solutions = (
        solve(Problem(r=problem.r, sigma2=problem.sigma2, actions=pair), digits=_DIGITS)
        for pair in pairs(problem.actions)
    )
    values: Floats = np.max([evaluate(solution, _BELIEFS).value for solution in solutions], axis=0)
    return values


def _random_problems(actions: int) -> Iterator[Problem]:
    """The actions are tangents of a positive parabola, so each is the best somewhere, and both ends pay."""
    random = Random(actions)
    for _ in range(_PROBLEMS):
        points = [Fraction(percent, 100) for percent in sorted(random.sample(range(5, 96), actions))]
        lines = [Action(6 - 4 * point**2, 8 * point - 4) for point in points]
        yield Problem(r=1, sigma2=Fraction(2) ** random.randint(0, 6), actions=lines)
