"""A proved rule in floats, and estimates of what it leads to by Wald's identities. Use it at the rule's precision."""

import math
from dataclasses import dataclass
from fractions import Fraction

from flint import arb

from numeric.limit.proof.bounds import Rule, odds
from numeric.limit.proof.members import Members
from numeric.limit.proof.steps import FALLING, RISING, SIDES
from numeric.model.problem import NEVER
from numeric.model.real import ball

Prospect = tuple[float, dict[str, float]]  # the mean number of experiments, and the chance of each action

_UNSEEN = 1e-9  # a smaller chance is left out
_NARROW = 1e-6  # in the log-odds: the drift is then lost in rounding


@dataclass(frozen=True)
class Stretch:
    """Between two beliefs one runs an experiment, and then takes the action of that side, or never stops.

    `exits` are the odds at which one stops, with half of the longest step as the overshoot, or None at 0 and ∞.
    `information` is the mean step of the log-odds towards the truth, under θ0 and under θ1.
    """

    start: float
    end: float
    experiment: str
    actions: tuple[str, str]
    exits: tuple[arb | None, arb | None]
    information: tuple[float, float]

    @classmethod
    def of(cls, rule: Rule, members: Members) -> "Stretch":
        step, ends = members.step(rule.choice), (rule.arc.start, rule.arc.end)
        low, high = (
            None if z is None else z * reach.sqrt() for z, reach in zip(map(odds, ends), step.reach, strict=True)
        )
        left, right = (
            action.name if action and ends[side] != side else NEVER for side, action in enumerate(rule.actions)
        )
        information = [max(float(step.divergence(side, arb(0)) / members.k), 1e-300) for side in SIDES]
        return cls(
            float(ends[0]),
            float(ends[1]),
            step.name,
            (left, right),
            (low, high),
            (information[RISING], information[FALLING]),
        )

    @property
    def longest_run(self) -> float:
        low, high = self.exits
        if low is None or high is None:
            return math.inf
        width = float((high / low).log())
        return min(width**2 / 8, width / 2) / min(self.information)

    def prospects(self, belief: Fraction) -> tuple[Prospect, Prospect]:
        """Under θ0 and under θ1, from a belief inside."""
        z = ball(belief / (1 - belief))
        down, up = (math.inf if end is None else abs(float((end / z).log())) for end in self.exits)
        return (
            _prospect(up, down, self.information[0], self.actions[::-1]),
            _prospect(down, up, self.information[1], self.actions),
        )


def _prospect(ahead: float, behind: float, information: float, actions: tuple[str, str]) -> Prospect:
    """The log-odds drift towards the exit ahead, and the likelihood ratio against the truth is a martingale."""
    right = math.expm1(-behind) / math.expm1(-behind - ahead)
    wrong = math.exp(-behind) * math.expm1(-ahead) / math.expm1(-behind - ahead)
    travel = ahead * behind / 2 if ahead + behind < _NARROW else right * ahead - (wrong and wrong * behind)
    return travel / information, {name: p for name, p in zip(actions, (right, wrong), strict=True) if p > _UNSEEN}
