"""What a user's observations do to the belief: each adds ln(q0/q1) to its log-odds, which are summed in Arb."""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cache
from typing import TypeAlias

import numpy as np
from flint import arb, ctx

from numeric.arrays import Floats
from numeric.errors import InputError
from numeric.model.likelihood import Likelihood, Value
from numeric.model.problem import Problem
from numeric.model.rational import count, quoted
from numeric.model.real import Number, ball
from numeric.policies.catalogue import experiment_named

Step = tuple[str | None, object]
Move: TypeAlias = arb | float  # a float is ±inf, where the truth is revealed, or NaN, where neither hypothesis is left

_BITS = 128


@dataclass(frozen=True)
class Trial:
    """One experiment of a problem. `checked` makes a number of what is written, and `move` is its ln(q0/q1)."""

    name: str
    checked: Callable[[object], Value]
    move: Callable[[Value], Move]

    def value(self, written: object) -> Value:
        """An outcome that this experiment can give."""
        if isinstance(move := self.move(x := self.checked(written)), float) and math.isnan(move):
            raise InputError(f"the outcome {quoted(x)} is impossible under both hypotheses")
        return x


class Evidence:
    """The experiments of a problem at k = 1, by the names that a user writes."""

    def __init__(self, problem: Problem) -> None:
        if problem.sigma2 is not None:
            raise InputError("sigma2: this problem has no experiments to observe; give experiments or mnl in its place")
        self.problem = problem
        self._names = problem.mnl.display_names() if problem.mnl else tuple(each.name for each in problem.experiments)
        self.trial = cache(self._trial)

    def log_odds(self, steps: Iterable[Step]) -> Floats:
        """At the prior and after each step, which is an experiment's name, or None if there is one, and its outcome."""
        prior = self.problem.default_belief
        position = _log_quotient(prior, 1 - prior)
        path = [float(position)]
        move_of = cache(lambda name, written: (trial := self.trial(name)).move(trial.value(written)))
        with ctx.workprec(_BITS):
            for n, step in enumerate(steps, 1):
                try:
                    move = move_of(*step)
                    if isinstance(move, float) and isinstance(position, float) and move != position:
                        raise InputError("with this one, the observations are impossible")
                except InputError as error:
                    raise InputError(f"observation {n:,}: {error}") from None
                position = (
                    position if isinstance(position, float) else move if isinstance(move, float) else position + move
                )
                path.append(float(position))
        return np.array(path)

    def _trial(self, written: str | None) -> Trial:
        problem, names = self.problem, self._names
        if written is None and len(names) > 1:
            raise InputError(f"there are {len(names):,} experiments, so say which was run, in a column experiment")
        place = 0 if written is None else experiment_named(problem, names, written)
        name = names[place]
        if problem.mnl:
            products = list(map(int, name.strip("{}").split(",")))
            return _listed(name, products, *problem.mnl.probabilities(tuple(each - 1 for each in products[1:])))
        experiment = problem.experiments[place]
        if experiment.observation is None:
            return _listed(name, list(range(len(experiment.kernel))), *experiment.probabilities())
        likelihood = Likelihood(experiment.observation.theta1, experiment.observation.theta0)

        def move(x: Value) -> Move:
            with ctx.workprec(_BITS):
                part = likelihood.part(x)
                return part if isinstance(part, float) else ball(likelihood.constant) + ball(part)

        return Trial(name, likelihood.value, cache(move))


def _listed(name: str, outcomes: list[int], q0: Iterable[Number], q1: Iterable[Number]) -> Trial:
    moves: dict[Value, Move] = dict(zip(outcomes, map(_log_quotient, q0, q1), strict=True))

    def checked(written: object) -> int:
        if (outcome := count(written, "outcome", least=0)) not in moves:
            some = outcomes if len(outcomes) <= 12 else [*outcomes[:3], "…", outcomes[-1]]
            raise InputError(f"outcome: must be one of {', '.join(map(str, some))}, got {quoted(outcome)}")
        return outcome

    return Trial(name, checked, moves.__getitem__)


def _log_quotient(top: Number, bottom: Number) -> Move:
    if not (top and bottom):
        return math.inf if top else -math.inf if bottom else math.nan
    with ctx.workprec(_BITS):
        return ball(top / bottom).log()
