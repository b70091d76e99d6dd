"""A policy with one experiment is a sequential probability ratio test: the odds of θ0 are the prior's over q1/q0."""

import math
from collections.abc import Sequence
from fractions import Fraction
from typing import Any

from numeric.discrete import MAX_K, DiscreteSolution, Region
from numeric.errors import InputError
from numeric.model.problem import Problem
from numeric.model.rational import brief, spell
from numeric.model.real import Number
from numeric.model.sequential_test import SequentialTest
from verify.files.test_files import load_test
from verify.report.text import listed

_DIGITS = 9  # of a bound: more than the thresholds are known to


def likelihood_ratios(problem: Problem, region: Region) -> tuple[float, float] | None:
    """The likelihood ratios of θ1 to θ0 that lead from the prior to a region's ends, if there is one experiment."""
    if region.experiment is None or len(problem.experiments) != 1:
        return None
    return _ratios(problem.default_belief, region) if 0 < problem.default_belief < 1 else None


def as_test(solution: DiscreteSolution) -> SequentialTest:
    """The test that does what the optimal policy without a horizon does from the prior."""
    problem, prior = solution.problem, solution.problem.default_belief
    if solution.k > MAX_K:
        raise InputError(f"k: past {MAX_K:,}, the two hypotheses are too close to be written as a test")
    regions = solution.regions
    place = next(place for place, region in enumerate(regions) if prior <= region.end)
    region = regions[place]
    if region.experiment is None or not 0 < prior < 1:
        raise InputError(f"at the prior, {brief(prior)}, the optimal policy stops at once, so it is no test")
    if others := {each.experiment for each in regions[max(place - 1, 0) : place + 2]} - {None, region.experiment}:
        names = listed(sorted({region.experiment, *filter(None, others)}))
        raise InputError(f"the optimal policy changes between experiments, such as {names}, and a test has only one")
    _require_no_way_on(solution, region)
    name = f"The optimal policy from the prior {brief(prior)}" + (f": {problem.name}" if problem.name else "")
    ratios = [f"{ratio:.{_DIGITS}g}" for ratio in _ratios(prior, region)]
    keys = {"name": name, "hypotheses": problem.hypotheses, "ratios": ratios}
    return load_test(keys | _observation(solution, region.experiment))


def _ratios(prior: Fraction, region: Region) -> tuple[float, float]:
    odds = float(min(prior / (1 - prior), Fraction(10**300)))
    return odds * (1 - region.end) / region.end, odds * (1 - region.start) / region.start if region.start else math.inf


def _require_no_way_on(solution: DiscreteSolution, region: Region) -> None:
    """Refuse if one observation can carry the belief out of this region and into another where the policy continues."""
    others = [each for each in solution.regions if each.experiment is not None and each != region]
    if not others:
        return
    member = solution.member.stronger
    row = member.names.index(region.experiment)
    for q0, q1 in zip(member.q0[row], member.q1[row], strict=True):
        if q0 and q1:
            low, high = (end * q0 / (end * q0 + (1 - end) * q1) for end in (region.start, region.end))
            if reached := next((each for each in others if low < each.end and each.start < high), None):
                raise InputError(
                    f"one observation can carry the belief on to ({reached.start:.4g}, {reached.end:.4g}), where the "
                    "optimal policy also continues, and a test has only one interval"
                )


def _observation(solution: DiscreteSolution, name: str) -> dict[str, Any]:
    """The k-th member of the experiment. What √k or a logit makes irrational is rounded."""
    experiment = next((each for each in solution.problem.experiments if each.name == name), None)
    # A vote is known by its product's number, which need not be its place in the display set.
    named = {"outcomes": list(experiment.outcome_names) if experiment else name.strip("{}").split(",")}
    if experiment and experiment.observation:
        theta0, theta1 = (
            {key: spell(_rational(value)) for key, value in each.parameters.items()}
            for each in experiment.observation.member(solution.k)
        )
        return {"distribution": experiment.observation.kind, "theta0": theta0, "theta1": theta1, **named}
    if experiment:
        q0, q1 = map(_chances, experiment.probabilities(solution.k))
    else:
        member = solution.member
        q0, q1 = (_chances([q for q in table[member.names.index(name)] if q]) for table in (member.q0, member.q1))
    return {"q0": q0, "q1": q1, **named}


def _chances(chances: Sequence[Number | float]) -> list[str]:
    exact = list(map(_rational, chances))
    exact[exact.index(max(exact))] += 1 - sum(exact)
    return list(map(spell, exact))


def _rational(number: Number | int | float) -> Fraction:
    return Fraction(number) if isinstance(number, Fraction | int) else Fraction(str(float(number)))
