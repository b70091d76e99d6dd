"""Actions, and the payoff G(δ): the upper envelope of their lines."""

from bisect import bisect_left
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from typing import Literal, Self

from numeric.errors import InputError
from numeric.model.frozen import checked_name, freeze
from numeric.model.rational import Written, rational, rationals
from numeric.model.real import Number, Real
from numeric.model.wording import abridged, figure, figures

Form = Literal["line", "payoffs", "losses"]


@dataclass(frozen=True, init=False, repr=False)
class Action:
    """Stopping with this action at belief δ pays intercept + slope·δ. A problem numbers those without a name."""

    intercept: Number
    slope: Number
    name: str
    stated_as: Form = field(compare=False)

    def __init__(
        self, intercept: Written | Real, slope: Written | Real, name: str = "", *, stated_as: Form = "line"
    ) -> None:
        freeze(self, intercept=_number(intercept, "intercept"), slope=_number(slope, "slope"))
        freeze(self, name=checked_name(name), stated_as=stated_as)

    @classmethod
    def from_payoffs(cls, payoffs: Iterable[Written], name: str = "") -> Self:
        """The action that pays `payoffs[0]` under θ0 and `payoffs[1]` under θ1."""
        under0, under1 = _pair(payoffs, "payoffs")
        return cls(under1, under0 - under1, name, stated_as="payoffs")

    @classmethod
    def from_losses(cls, losses: Iterable[Written], name: str = "") -> Self:
        """The action that loses `losses[0]` under θ0 and `losses[1]` under θ1."""
        under0, under1 = _pair(losses, "losses")
        return cls(-under1, under1 - under0, name, stated_as="losses")

    @property
    def payoffs(self) -> tuple[Number, Number]:
        """Under θ0, which is δ = 1, and under θ1."""
        return self.at_one, self.at_zero

    @property
    def losses(self) -> tuple[Number, Number]:
        return -self.at_one, -self.at_zero

    @property
    def at_zero(self) -> Number:
        return self.intercept

    @cached_property
    def at_one(self) -> Number:
        return self.intercept + self.slope

    def payoff(self, belief: Number) -> Number:
        return self.intercept + self.slope * belief

    def __repr__(self) -> str:
        if self.stated_as == "line":
            return f"Action({figure(self.intercept)}, {figure(self.slope)}, {abridged(self.name)!r})"
        return f"Action({self.stated_as}=[{figures(getattr(self, self.stated_as))}], {abridged(self.name)!r})"


@dataclass(frozen=True)
class Envelope:
    """G(δ). `best[i]` is the best action between `edges[i]` and `edges[i + 1]`; the edges run from 0 to 1."""

    actions: Sequence[Action]
    best: tuple[Action, ...]
    edges: tuple[Number, ...]

    def action_at(self, belief: Fraction) -> Action:
        """The best action; a tie goes to the first listed."""
        place = bisect_left(self.edges, belief)
        if self.edges[place] == belief:
            return max(self.actions, key=lambda action: action.payoff(belief))
        return self.best[place - 1]

    def slope_at(self, belief: Fraction, floor: Fraction | None) -> Number | None:
        """The derivative of G, or of max(G, floor), one-sided at the ends, or None at a kink."""
        place = bisect_left(self.edges, belief)
        slopes = []
        for side, index in ((-1, place - 1), (1, place if self.edges[place] == belief else place - 1)):
            if 0 <= index < len(self.best):
                action = self.best[index]
                gains = floor is None or (action.payoff(belief) - floor or side * action.slope) > 0
                slopes.append(action.slope if gains else Fraction(0))
        return slopes[0] if slopes[0] == slopes[-1] else None

    def gainful(self, floor: Fraction | None = Fraction(0)) -> list[Action]:
        """The actions that make up the part of G above `floor`, or all of G, from left to right."""
        return [
            action
            for action, start, end in zip(self.best, self.edges, self.edges[1:], strict=False)
            if floor is None or action.payoff(start) > floor or action.payoff(end) > floor
        ]


def envelope(actions: Sequence[Action]) -> Envelope:
    best: list[Action] = []
    starts: list[Number] = []
    for action in sorted(actions, key=lambda action: (action.slope, -action.intercept)):
        if best and action.at_one <= best[-1].at_one:
            continue
        while best and action.payoff(starts[-1]) >= best[-1].payoff(starts[-1]):
            del best[-1], starts[-1]
        starts.append(_crossing(best[-1], action) if best else Fraction(0))
        best.append(action)
    return Envelope(actions, tuple(best), (*starts, Fraction(1)))


def _crossing(left: Action, right: Action) -> Number:
    return (left.intercept - right.intercept) / (right.slope - left.slope)


def _pair(values: object, where: str) -> tuple[Fraction, Fraction]:
    numbers = rationals(values, where, form="two numbers, [under θ0, under θ1]")
    if len(numbers) != 2:
        raise InputError(f"{where}: expected two numbers, [under θ0, under θ1], got {len(numbers)}")
    return numbers[0], numbers[1]


def _number(value: Written | Real, where: str) -> Number:
    return value if isinstance(value, Real) else rational(value, where)
