"""The policies by name. Each is a rule that picks experiments, joined to a rule for stopping."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from difflib import get_close_matches
from functools import cached_property, partial

import numpy as np

from numeric.arrays import Floats, Indices
from numeric.discrete import Member
from numeric.errors import InputError
from numeric.model.display_sets import interval_sets
from numeric.model.logit import Logit, display_name, name_from_labels
from numeric.model.problem import Problem
from numeric.model.rational import Written, quoted
from numeric.policies.design import two_point_design, widest_ratios
from numeric.policies.kernel import continuation_spans, corner_kernel, midpoint_kernel, sigma2_by_experiment
from numeric.policies.policy import DecisionRule, Policy, Span, observations_of
from numeric.policies.scores import (
    Score,
    first_greatest,
    greedy_rule,
    look_ahead,
    look_ahead_volatile,
    volatility,
)

STOPPING_RULES = ("diffusion", "matched", "best", "horizon")


@dataclass(frozen=True, eq=False)
class Setting:
    """A member of a problem, with the diffusion that Section 5 puts in its place."""

    problem: Problem
    member: Member

    @cached_property
    def sigma2(self) -> Floats:
        """The volatility of each experiment, with the midpoint as its kernel."""
        return sigma2_by_experiment(self.member, midpoint_kernel(self.member))

    @cached_property
    def spans(self) -> list[Span]:
        """The log-odds at which the diffusion of the best experiment continues."""
        return self._spans_running(self.best_in_the_limit(np.arange(len(self.sigma2))))

    def logit(self) -> Logit:
        if self.problem.mnl is None:
            raise InputError("policy: this one chooses among display sets, so it needs a problem with mnl")
        return self.problem.mnl

    def rule(self, policy: str) -> DecisionRule:
        """The experiment that the named policy runs at each belief."""
        return RULES[policy](self)

    def spans_of(self, sigma2: float) -> list[Span]:
        """The log-odds at which the diffusion with this σ², and the problem's own cost, continues."""
        return continuation_spans(self.problem, sigma2, float(self.problem.cost_rate))

    def by_corner_kernel(self) -> tuple[int, float]:
        """The experiment of greatest σ², and that σ², by another minimiser of (20) than the midpoint."""
        sigma2 = sigma2_by_experiment(self.member, corner_kernel(self.member))
        return int(first_greatest(sigma2)), float(sigma2.max())

    def best_in_the_limit(self, among: Indices) -> int:
        """The experiment of greatest σ², or without a discount of greatest σ²/cost."""
        sigma2, costs = self.sigma2[among], self.member.costs[among]
        if np.ptp(costs) and self.member.leak:
            raise InputError(
                "the experiments' costs differ and r > 0, so the limit has no single best experiment to run or to stop "
                "by; try the policy max-volatility or fixed, with the stopping rule best"
            )
        return int(among[first_greatest(sigma2 / costs if np.ptp(costs) else sigma2)])

    def stops_by(self, experiments: DecisionRule, stopping: str) -> int | None:
        """The experiment whose diffusion gives the named stopping rule its region, if one does."""
        if stopping in ("best", "horizon"):
            return None
        return self.best_in_the_limit(experiments.used if stopping == "matched" else np.arange(len(self.sigma2)))

    def policy(self, experiments: DecisionRule, stopping: str, horizon: int | None = None) -> Policy:
        """The policy that runs these experiments until the named stopping rule stops it."""
        if (leader := self.stops_by(experiments, stopping)) is not None:
            experiments = experiments.within(self.spans if stopping == "diffusion" else self._spans_running(leader))
            idle = [self.member.names[each] for each in experiments.used if not self.sigma2[each]]
            if idle and not self.member.leak and horizon is None:
                raise InputError(
                    f"policy: it would pay for ever for the experiment {quoted(idle[0])}, which tells nothing; try the "
                    "stopping rule best, or a horizon"
                )
        observations = observations_of(self.problem, self.member)
        return Policy(self.member, experiments, stopping == "best", horizon, observations)

    def _spans_running(self, experiment: int) -> list[Span]:
        return continuation_spans(
            self.problem, self.sigma2[experiment], self.member.costs[experiment] * self.member.rate
        )


def asymptotic(setting: Setting) -> DecisionRule:
    return DecisionRule.always(setting.best_in_the_limit(np.arange(len(setting.sigma2))))


def greatest_score(score: Score, setting: Setting) -> DecisionRule:
    return greedy_rule(score, setting.member)


def full_display(setting: Setting) -> DecisionRule:
    mnl = setting.logit()
    if mnl.largest_display < mnl.products:
        raise InputError(f"policy: full shows all {mnl.products} products, but max_display is {mnl.max_display}")
    return fixed(setting, display_name(range(mnl.products)))


def max_range(setting: Setting, *, printed: bool) -> DecisionRule:
    names = {display_name(shown) for shown in interval_sets(setting.logit(), printed=printed)}
    allowed = np.flatnonzero([name in names for name in setting.member.names])
    rule = greedy_rule(volatility, setting.member.only(allowed))
    return DecisionRule(rule.edges, allowed[rule.choices])


def fixed(setting: Setting, experiment: str) -> DecisionRule:
    return DecisionRule.always(experiment_named(setting.problem, setting.member.names, experiment))


def experiment_named(problem: Problem, names: tuple[str, ...], experiment: str) -> int:
    """The place of an experiment among these. A display set may be written without its braces and its 0."""
    if problem.mnl is not None:
        listed = set(experiment.strip("{} ").replace(",", " ").split()) - {"0"}
        written = name_from_labels(sorted(listed, key=lambda text: (len(text), text)))
        experiment = written if written in names else experiment
    if (
        experiment not in names
        and len(alike := [name for name in names if name.casefold() == experiment.casefold()]) == 1
    ):
        experiment = alike[0]
    if experiment not in names:
        some = ", ".join(map(quoted, names[:8])) + (", …" if len(names) > 8 else "")
        raise InputError(f"experiment: none is named {quoted(experiment)}; the names are {some}")
    return names.index(experiment)


def designed(setting: Setting, ratios: tuple[Written, Written] | None) -> Setting:
    """The same problem with one experiment: Proposition 9's, for these likelihood ratios or the member's widest.

    It costs as much as the cheapest.
    """
    own = setting.member
    if ratios is None and own.split is not None:
        raise InputError("ratios: missing; they are not taken from a distribution, whose own may have no bound")
    design = two_point_design(*(ratios or widest_ratios(own)))
    q0, q1 = np.array(design.probabilities(), dtype=float)[:, None]
    costs = own.costs.min(keepdims=True)
    return Setting(setting.problem, replace(own, names=(design.name,), costs=costs, q0=q0, q1=q1, split=None))


RULES: dict[str, Callable[[Setting], DecisionRule]] = {
    "asymptotic": asymptotic,
    "max-volatility": partial(greatest_score, volatility),
    "look-ahead": partial(greatest_score, look_ahead),
    "look-ahead-volatile": partial(greatest_score, look_ahead_volatile),
    "full": full_display,
    "max-range": partial(max_range, printed=False),
    "max-range-printed": partial(max_range, printed=True),
}
POLICIES = (*RULES, "fixed", "two-point")


def experiments_of(
    setting: Setting, policy: str, experiment: str | None, ratios: tuple[Written, Written] | None
) -> tuple[Setting, DecisionRule]:
    """What the named policy runs at each belief, and the setting that holds those experiments."""
    require_one_of(policy, POLICIES, "policy")
    if (experiment is None) == (policy == "fixed"):
        raise InputError("experiment: the policy 'fixed' needs the name of one, and no other policy takes it")
    if ratios is not None and policy != "two-point":
        raise InputError("ratios: only the policy 'two-point' takes them")
    if ratios is not None and not (isinstance(ratios, tuple | list) and len(ratios) == 2):
        raise InputError(f"ratios: expected a lower and an upper one, got {quoted(ratios)}")
    if experiment is not None:
        return setting, fixed(setting, str(experiment))
    if policy == "two-point":
        return designed(setting, ratios), DecisionRule.always(0)
    return setting, setting.rule(policy)


def require_one_of(name: str, known: tuple[str, ...], where: str) -> None:
    if name not in known:
        near = get_close_matches(str(name), known, n=1)
        hint = f"did you mean {near[0]!r}?" if near else f"choose from {', '.join(known)}"
        raise InputError(f"{where}: {quoted(name)} is unknown; {hint}")
