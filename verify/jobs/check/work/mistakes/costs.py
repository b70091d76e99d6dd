"""Slips about costs, losses and distributions. Each solves a slightly different problem correctly."""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace
from fractions import Fraction

from numeric.model.actions import Action
from numeric.model.distributions import Distribution, Exponential, Normal, Observation
from verify.jobs.check.work.mistakes.imitation import Imitation, Setting, solved, with_costs_times

_MOST_COSTS = 4


def cost_on_stopping(setting: Setting) -> Iterator[Imitation]:
    problem = setting.problem
    for cost in sorted(set(problem.costs) - {Fraction(0)})[:_MOST_COSTS]:
        fee = cost / (setting.k or 1)
        actions = tuple(Action(a.intercept - fee, a.slope, a.name) for a in problem.actions)
        yield solved(f"{float(fee):.6g} more to pay for every action", replace(problem, actions=actions), setting)


def cost_not_scaled(setting: Setting) -> Iterator[Imitation]:
    problem, k = setting.problem, setting.k
    factors: dict[str, Fraction] = {}
    if k and k > 1:
        factors = {"the whole cost": Fraction(k), "cost/√k": Fraction(repr(math.sqrt(k)))}
        factors = {f"{paid} for each experiment, not cost/k": factor for paid, factor in factors.items()}
    elif k is None and problem.rate and problem.rate != 1:
        factors = {"κ = cost, not cost·Λ": 1 / problem.rate}
    for detail, factor in factors.items() if problem.has_cost else ():
        yield solved(detail, with_costs_times(problem, factor), setting)


def cost_paid_late(setting: Setting) -> Iterator[Imitation]:
    problem, k = setting.problem, setting.k
    if k and problem.rate and problem.r and problem.has_cost:
        discount = k * problem.rate / (k * problem.rate + problem.r)
        yield solved("ρ·(E[Π] − cost)", with_costs_times(problem, discount), setting)


def cost_left_out(setting: Setting) -> Iterator[Imitation]:
    if setting.problem.r and setting.problem.has_cost:
        yield solved("a cost of 0", with_costs_times(setting.problem, Fraction(0)), setting)


def one_cost_for_all(setting: Setting) -> Iterator[Imitation]:
    problem = setting.problem
    unpriced = tuple(replace(each, cost=None) for each in problem.experiments)
    for cost in () if problem.equal_costs else list(dict.fromkeys(problem.costs))[:_MOST_COSTS]:
        alike = replace(problem, cost=cost, experiments=unpriced)
        yield solved(f"a cost of {float(cost):.6g} for every experiment", alike, setting)


def free_exit(setting: Setting) -> Iterator[Imitation]:
    problem = setting.problem
    if problem.has_cost:
        unnamed = [replace(action, name="") for action in (*problem.actions, Action(0, 0))]
        yield solved("max(G, 0) in place of G", replace(problem, actions=tuple(unnamed)), setting)


def swapped_losses(setting: Setting) -> Iterator[Imitation]:
    problem = setting.problem
    if not (problem.has_cost or problem.in_losses):
        return
    turned = tuple(Action(a.at_one, -a.slope, a.name) for a in problem.actions)
    yield solved("each action's outcomes under θ0 and θ1 exchanged", replace(problem, actions=turned), setting)
    if len(problem.actions) == 2:
        # Each is right under one hypothesis, and what the two errors lose is exchanged.
        left, right = sorted(problem.actions, key=lambda action: action.slope)
        crossed = Action(left.at_zero, right.at_zero - left.at_zero), Action(left.at_one, right.at_one - left.at_one)
        yield solved("the losses of the two errors exchanged", replace(problem, actions=crossed), setting)


def sd_for_variance(setting: Setting) -> Iterator[Imitation]:
    def with_power(power: float) -> Callable[[Distribution], Distribution]:
        return lambda law: (
            replace(law, sd=Fraction(f"{float(law.sd) ** power:.15g}")) if isinstance(law, Normal) else law
        )

    yield from _misread("sd taken for the variance", with_power(0.5), setting)
    yield from _misread("the variance passed as sd", with_power(2), setting)


def rate_for_mean(setting: Setting) -> Iterator[Imitation]:
    def inverted(law: Distribution) -> Distribution:
        return Exponential(1 / law.mean) if isinstance(law, Exponential) else law

    yield from _misread("each mean taken for a rate", inverted, setting)


def _misread(detail: str, misread: Callable[[Distribution], Distribution], setting: Setting) -> Iterator[Imitation]:
    experiments = tuple(
        replace(each, observation=Observation(misread(seen.theta0), misread(seen.theta1)))
        if (seen := each.observation)
        else each
        for each in setting.problem.experiments
    )
    if experiments != setting.problem.experiments:
        yield solved(detail, replace(setting.problem, experiments=experiments), setting)
