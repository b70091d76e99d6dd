"""A discrete policy's regions, as JSON and as a table."""

import math
from collections.abc import Sequence

from numeric.discrete import Region
from numeric.model.problem import NEVER
from verify.report.document import Table


def region_json(region: Region) -> dict[str, object]:
    choice = {"action": region.action} if region.experiment is None else {"experiment": region.experiment}
    return {"from": repr(region.start), "to": repr(region.end), **choice}


def regions_table(regions: Sequence[Region]) -> Table:
    rows = [[threshold_text(region.start), threshold_text(region.end), decision_text(region)] for region in regions]
    return Table(["from", "to", "decision"], rows)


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
