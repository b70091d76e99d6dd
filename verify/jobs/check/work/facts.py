"""Judge what a file says once for all beliefs: the best experiments, and the parameters that it was made with."""

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from fractions import Fraction

import numpy as np

from numeric.diffusion import Solution
from numeric.errors import InputError
from numeric.model.problem import Problem
from numeric.model.volatility import volatility
from verify.files.results.entries import Column, Results, Words
from verify.files.results.names import squeezed
from verify.jobs.check.work.findings import FAILED, PASSED, SKIPPED, UNDECIDED, FieldResult, Finding, verdict_of
from verify.jobs.check.work.labels import Labels
from verify.jobs.check.work.tolerance import DEFAULT_RTOL, Tolerance
from verify.report.text import listed
from verify.verdict import Verdict

_MOST_SHOWN = 20


def is_most_volatile(solution: Solution, experiment: str, tolerance: Tolerance) -> bool:
    """Whether its σ², for its cost, is the greatest within the tolerance."""
    if experiment in solution.experiments:
        return True
    problem, own = solution.problem, float(dict(solution.volatilities)[experiment])
    costs = {each.name: cost for each, cost in zip(problem.experiments, problem.costs, strict=False)}
    dearer = float(costs[experiment] / costs[solution.experiments[0]]) if not problem.equal_costs else 1.0
    return tolerance.allows_spacing and own / dearer >= float(solution.sigma2) * (1 - tolerance.rtol)


def judge_best_experiments(solution: Solution, given: Words, tolerance: Tolerance) -> FieldResult:
    labels, states, findings = Labels.of_limit(solution), [], []
    for label, place in zip(given.text, given.places, strict=True):
        index = labels.experiment(label)
        is_best = index is not None and is_most_volatile(solution, labels.experiments[index], tolerance)
        states.append(SKIPPED if is_best else UNDECIDED if index is None else FAILED)
        if not is_best:
            reason = "no experiment has that name" if index is None else "another has a greater σ²"
            best = listed(solution.experiments, 5) if solution.experiments else "none"
            findings.append(Finding(verdict_of(states[-1]), "experiment", place, label, best, reason=reason))
    return FieldResult("experiment", np.array(states or [PASSED]), tuple(findings))


def judge_settings(problem: Problem, k: int | None, horizon: int | None, results: Results) -> Iterator[FieldResult]:
    """Parameters are no results, so those that agree are not counted. One that differs leaves the file undecided."""
    given = dict(results.settings) | (dict(results.constants) if k else {})
    known = _parameters(problem, k, horizon) if given else {}
    for name, column in given.items():
        yield judge_setting(name, column, known.get(name, []))
    if (names := results.named.get("hypotheses")) is not None:
        agree = [*map(squeezed, names.text)] == [*map(squeezed, problem.hypotheses)]
        entry = (names.places[0], ", ".join(names.text), ", ".join(problem.hypotheses))
        finding = Finding(Verdict.UNDECIDED, "hypotheses", *entry, reason="the problem has other hypotheses")
        yield FieldResult("hypotheses", np.array([SKIPPED if agree else UNDECIDED]), () if agree else (finding,))


def judge_setting(name: str, column: Column, meanings: Sequence[float]) -> FieldResult:
    findings: list[Finding] = []
    for text, place, value, rounding in zip(column.text, column.places, column.values, column.rounding, strict=True):
        if not text or text in (finding.given for finding in findings[:_MOST_SHOWN]):
            continue
        slack = rounding * (column.digits > 1 and not text.isdigit())
        if not any(value == own or abs(value - own) <= DEFAULT_RTOL * abs(own) + slack < math.inf for own in meanings):
            reason = f"the file says that {name} is {text[:20]}, which is not what it is judged against"
            reason += f"; give --{name} {text[:20]}" if name in ("k", "horizon") else ""
            expected = f"{meanings[0]:.10g}" if meanings else "none"
            findings.append(Finding(Verdict.UNDECIDED, name, place, text, expected, reason=reason))
    return FieldResult(name, np.array([UNDECIDED] * len(findings) or [SKIPPED]), tuple(findings))


def _parameters(problem: Problem, k: int | None, horizon: int | None) -> dict[str, list[float]]:
    """What each name may stand for. Solvers of POMDPs call the discount factor γ."""
    steps = [1, k or 1]
    rates = [problem.rate * step for step in steps] if problem.rate else []
    factors = [rate / (rate + problem.r) for rate in rates[::-1]]
    exact: dict[str, Sequence[Fraction | int]] = {
        "r": [problem.r],
        "rate": [*rates, problem.r],
        "discount": [*factors, problem.r],
        "gamma": factors,
        "cost": [cost / step for cost in problem.costs for step in steps],
        "k": [k] if k else [],
        "horizon": [] if horizon is None else [horizon],
    }
    known = {name: [float(min(number, 10**300)) for number in numbers] for name, numbers in exact.items()}
    known["horizon"] = known["horizon"] or [math.inf]
    with suppress(InputError, OverflowError):
        known["cost_rate"], sigma2 = [float(problem.cost_rate)], float(volatility(problem).sigma2)
        known |= {"sigma2": [sigma2], "sigma": [math.sqrt(sigma2)]}
        known["gamma"] += [(1 + math.sqrt(1 + 8 * problem.r / sigma2)) / 2] if sigma2 else []
    return known
