"""A discrete policy's regions, as JSON, as a table and as the intervals of a sweep."""

import math
from collections.abc import Sequence

from numeric.discrete import Region, continuation
from numeric.model.problem import HYPOTHESES, NEVER, Problem
from numeric.model.rational import brief
from verify.jobs.iterate.work.ratios import likelihood_ratios
from verify.report.document import Block, Table, Text
from verify.report.sweep import Reading


def region_json(problem: Problem, region: Region) -> dict[str, object]:
    choice = {"action": region.action} if region.experiment is None else {"experiment": region.experiment}
    ratios = zip(("low_ratio", "high_ratio"), map(repr, likelihood_ratios(problem, region) or ()), strict=False)
    return {"from": repr(region.start), "to": repr(region.end), **choice, **dict(ratios)}


def regions_blocks(problem: Problem, regions: Sequence[Region]) -> list[Block]:
    rows = [[threshold_text(region.start), threshold_text(region.end), decision_text(region)] for region in regions]
    theta0, theta1 = problem.hypotheses
    notes = [] if problem.hypotheses == HYPOTHESES else [f"A belief is the probability of {theta0}."]
    ratios = [pair for region in reversed(regions) if (pair := likelihood_ratios(problem, region))]
    if ratios:
        ranges = ", or ".join(f"between {low:.4g} and {high:.4g}" for low, high in ratios)
        start = f"{'the belief' if problem.prior is None else 'the prior'} {brief(problem.default_belief)}"
        notes.append(f"From {start}, one continues while the likelihood ratio of {theta1} to {theta0} is {ranges}.")
    return [Table(["from", "to", "decision"], rows), *([Text(" ".join(notes))] if notes else [])]


def interval_readings(regions: Sequence[Region]) -> list[Reading]:
    return [Reading("", [*map(threshold_text, ends)], [*map(repr, ends)]) for ends in continuation(regions)]


def decision_text(region: Region) -> str:
    if region.experiment is not None:
        return f"run experiment {region.experiment}"
    return "never act" if region.action == NEVER else f"take action {region.action}"


def threshold_text(belief: float) -> str:
    """Four decimals, or as many as it takes to show three digits of the distance from 0 or 1."""
    distance = min(belief, 1 - belief)
    if distance <= 0:
        return f"{belief:.0f}"
    if belief < 1e-4:
        return f"{belief:.2e}"
    return f"{belief:.{max(4, 2 - math.floor(math.log10(distance)))}f}"
