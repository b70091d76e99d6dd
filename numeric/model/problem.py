"""A problem: what waiting costs, the actions, and a source of information.

The k-th member is Π = max(G, max over experiments of (−cost/k + ρ·E[Π(δ′)])), with ρ = kΛ/(kΛ + r). Its limit solves
½σ²δ²(1−δ)²V″ = rV + κ between the thresholds, where κ = cost·Λ is the cost per unit of time.
"""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from math import ceil
from typing import TypeVar

from numeric.display import Result
from numeric.errors import InputError, located
from numeric.limits import MAX_ACTIONS
from numeric.model.actions import Action
from numeric.model.experiments import Experiment
from numeric.model.frozen import checked_name, freeze
from numeric.model.logit import Logit
from numeric.model.rational import Written, belief, brief, non_negative, positive, quoted, rational
from numeric.model.real import Real
from numeric.model.wording import abridged, figure, listing

CONTINUE, NEVER = "continue", "never"
HYPOTHESES = ("θ0", "θ1")

Named = TypeVar("Named", Action, Experiment)


@dataclass(frozen=True, init=False, repr=False)
class Problem(Result):
    """A diffusion problem with `sigma2`, or a family in k with `rate` and either `experiments` or `mnl`.

    Waiting is discounted at the rate `r`, or has a `cost`, or both. `cost` is that of each experiment that has none
    of its own, or with `sigma2` that of a unit of time. `discount`, the factor ρ of one step, stands for rate = 1 and
    r = (1 − ρ)/ρ. `hypotheses` names θ0 and θ1, and `prior` is the chance of θ0 at the start.
    """

    r: Fraction
    actions: tuple[Action, ...]
    sigma2: Fraction | None
    rate: Fraction | None
    experiments: tuple[Experiment, ...]
    mnl: Logit | None
    name: str
    cost: Fraction
    hypotheses: tuple[str, str]
    prior: Fraction | None

    def __init__(
        self,
        *,
        r: Written | None = None,
        actions: Iterable[Action],
        sigma2: Written | None = None,
        rate: Written | None = None,
        experiments: Iterable[Experiment] = (),
        mnl: Logit | None = None,
        name: str = "",
        cost: Written = 0,
        discount: Written | None = None,
        hypotheses: Iterable[str] | None = None,
        prior: Written | None = None,
    ) -> None:
        if discount is not None and sigma2 is not None:
            raise InputError("discount: is the factor of one step, and with sigma2 there are no steps; give r")
        discount_rate, pace = clock(r, rate, discount)
        freeze(
            self,
            r=discount_rate,
            actions=_numbered(actions, Action, "actions"),
            sigma2=None if sigma2 is None else non_negative(sigma2, "sigma2"),
            rate=pace,
            experiments=_numbered(experiments, Experiment, "experiments"),
            mnl=mnl,
            name=checked_name(name),
            cost=non_negative(cost, "cost"),
            hypotheses=checked_hypotheses(hypotheses),
            prior=None if prior is None else belief(prior, "prior"),
        )
        if not self.r and not self.rate and (self.experiments or mnl) and sigma2 is None:
            freeze(self, rate=Fraction(1))
        self._check_waiting("discount: must be below 1" if discount else "r: missing" if r is None else None)
        self._check_actions()
        self._check_information()

    @cached_property
    def costs(self) -> tuple[Fraction, ...]:
        """The cost of each listed experiment at k = 1. With `mnl` or `sigma2` there is just the one."""
        return tuple(self.cost if each.cost is None else each.cost for each in self.experiments) or (self.cost,)

    @property
    def has_cost(self) -> bool:
        return any(self.costs)

    @property
    def equal_costs(self) -> bool:
        return len(set(self.costs)) == 1

    @cached_property
    def cost_rate(self) -> Fraction:
        """κ, the cost per unit of time in the limit. At r = 0 that runs the first experiment of greatest σ²/cost."""
        if self.equal_costs:
            return self.costs[0] * (self.rate or 1)
        if self.r:
            raise InputError(
                "cost: the experiments' costs differ and r > 0, so the limit has no single best experiment: which is "
                "best changes with the value. Use iterate, which solves this problem at any k"
            )
        _, cost = max(zip(self.experiments, self.costs, strict=True), key=lambda pair: pair[0].information / pair[1])
        return cost * (self.rate or 1)

    def never_value(self, k: int | None = None) -> Fraction | None:
        """The worth of never stopping, at the least cost, in the k-th member or else the limit. None at r = 0."""
        if not self.r:
            return None
        least = min(self.costs)
        return -least * (self.rate or 1) / self.r - (least / k if k and self.rate else 0)

    @property
    def default_belief(self) -> Fraction:
        return Fraction(1, 2) if self.prior is None else self.prior

    @property
    def prior_beliefs(self) -> tuple[Fraction, ...]:
        """The prior, if there is one: the beliefs of a job that by default has none."""
        return () if self.prior is None else (self.prior,)

    @cached_property
    def in_losses(self) -> bool:
        """Whether every action was stated by its losses, so that text and plots speak of an expected loss."""
        return all(action.stated_as == "losses" for action in self.actions)

    @property
    def value_sign(self) -> int:
        """A value times this is what `value_name` names."""
        return -1 if self.in_losses else 1

    @property
    def value_name(self) -> str:
        return "expected loss" if self.in_losses else "value"

    @property
    def belief_label(self) -> str:
        return f"belief δ, the probability of {self.hypotheses[0]}"

    def with_sigma2(self, sigma2: Written) -> "Problem":
        """The diffusion problem with these payoffs, this cost per unit of time, and the given volatility."""
        return replace(self, sigma2=sigma2, cost=self.cost_rate, rate=None, experiments=(), mnl=None)  # type: ignore[arg-type]

    def as_family(self) -> "Problem":
        """This problem if it has a rate, else a symmetric two-outcome family whose limit it is."""
        if self.sigma2 is None:
            return self
        # Intervals narrow like σ²/r, or like σ²·stakes/κ, and the steps must narrow with them.
        haste = self.r + (self.cost / self._stakes() if self.cost else 0)
        tilt = Fraction(1, 4 * ceil(haste / self.sigma2)) if self.sigma2 else Fraction(0)
        coin = Experiment(["1/2", "1/2"], [tilt, -tilt], [-tilt, tilt], "symmetric")
        rate = self.sigma2 / (2 * tilt) ** 2 if self.sigma2 else haste
        return replace(self, sigma2=None, rate=rate, experiments=(coin,), cost=self.cost / rate)

    def __repr__(self) -> str:
        numbers = {
            "r": self.r,
            "sigma2": self.sigma2,
            "rate": self.rate,
            "cost": self.cost or None,
            "prior": self.prior,
        }
        parts = [f"name={abridged(self.name)!r}"] if self.name else []
        parts += [f"{key}={figure(number)}" for key, number in numbers.items() if number is not None]
        parts += [f"hypotheses={tuple(map(abridged, self.hypotheses))}"] if self.hypotheses != HYPOTHESES else []
        parts.append(f"actions=[{listing(self.actions)}]")
        parts += [f"experiments=[{listing(self.experiments)}]"] if self.experiments else []
        parts += [f"mnl={self.mnl!r}"] if self.mnl else []
        return f"Problem({', '.join(parts)})"

    def _stakes(self) -> Fraction:
        """Roughly, how much a choice between the actions can matter."""
        slopes = [Fraction(float(a.slope)) if isinstance(a.slope, Real) else a.slope for a in self.actions]
        return max(slopes) - min(slopes) or Fraction(1)

    def _check_waiting(self, fault: str | None) -> None:
        if self.r or all(self.costs):
            return
        if self.has_cost:
            place = self.costs.index(Fraction(0)) + 1
            raise InputError(f"experiments[{place}].cost: must be positive, as nothing is discounted")
        raise InputError(
            f"{fault or 'r: must be positive'}, as there is no cost. With no cost and no discount one would never "
            "stop; give a positive cost, a positive r, or a discount below 1"
        )

    def _check_actions(self) -> None:
        if not self.actions:
            raise InputError("actions: at least one is needed")
        if len(self.actions) > MAX_ACTIONS:
            raise InputError(f"actions: {len(self.actions):,} are past the limit of {MAX_ACTIONS:,}")
        for place, action in enumerate(self.actions, 1):
            if action.name in (CONTINUE, NEVER):
                raise InputError(
                    f"actions[{place}].name: {action.name!r} is a decision of its own; choose another name"
                )

    def _check_information(self) -> None:
        sources = [key for key, given in (("experiments", self.experiments), ("mnl", self.mnl)) if given]
        if self.mnl is not None and not isinstance(self.mnl, Logit):
            raise InputError(f"mnl: expected a Logit, got {quoted(self.mnl)}")
        if self.sigma2 is not None:
            if sources or self.rate:
                raise InputError(f"sigma2: cannot go with {(*sources, 'rate')[0]}, from which σ² follows")
        elif len(sources) == 2:
            raise InputError("mnl: cannot go with experiments; give one or the other")
        elif sources and not self.rate:
            raise InputError(
                f"rate: missing; it goes with r and {sources[0]}, and is the mean number of experiments in a unit of "
                "time. Or give discount, the factor of one step, in place of r and rate"
            )
        elif self.rate and not sources:
            raise InputError("experiments: rate needs at least one experiment, or mnl")
        elif not sources:
            raise InputError(
                "sigma2: missing, and so are experiments. Say what one may observe, as experiments = "
                "[{ q0 = [0.8, 0.2], q1 = [0.2, 0.8] }], or give mnl, or the volatility sigma2"
            )


def clock(r: Written | None, rate: Written | None, discount: Written | None) -> tuple[Fraction, Fraction | None]:
    """r and the rate Λ, as given or from the discount factor of one step."""
    if discount is None:
        return Fraction(0) if r is None else non_negative(r, "r"), None if rate is None else positive(rate, "rate")
    if r is not None or rate is not None:
        other = "rate" if r is None else "r"
        raise InputError(f"discount: cannot go with {other}; give the factor of one step, or else r and rate")
    if not 0 < (factor := rational(discount, "discount")) <= 1:
        raise InputError(f"discount: must lie in (0, 1], got {brief(factor)}; it is a factor, such as 0.95")
    return (1 - factor) / factor, Fraction(1)


def checked_hypotheses(names: object) -> tuple[str, str]:
    """The names of θ0 and θ1, which None leaves as they are."""
    if names is None:
        return HYPOTHESES
    listed = list(names) if isinstance(names, Iterable) and not isinstance(names, str | dict) else []
    if len(listed) != 2 or not all(isinstance(name, str) and name.strip() for name in listed):
        raise InputError(f'hypotheses: expected two names, such as ["sound", "faulty"], got {quoted(names)}')
    if listed[0].strip() == listed[1].strip():
        raise InputError(f"hypotheses: both are named {quoted(listed[0])}; the names must differ")
    with located("hypotheses: a "):
        return checked_name(listed[0]), checked_name(listed[1])


def _numbered(items: Iterable[Named], kind: type[Named], key: str) -> tuple[Named, ...]:
    named: dict[str, Named] = {}
    for place, item in enumerate(items, 1):
        if not isinstance(item, kind):
            raise InputError(f"{key}[{place}]: expected an {kind.__name__}, got {quoted(item)}")
        name = item.name or str(place)
        if name in named:
            raise InputError(f"{key}[{place}].name: {quoted(name)} already names {key}[{list(named).index(name) + 1}]")
        named[name] = item if item.name else replace(item, name=name)
    return tuple(named.values())
