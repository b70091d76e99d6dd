"""The policy as intervals of the belief. These are estimates: the bounds say nothing of where a choice changes."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import groupby, pairwise

import numpy as np

from numeric.arrays import Floats, Indices, runs
from numeric.discrete.proof.bellman import STOP
from numeric.discrete.proof.certificate import Bounds
from numeric.discrete.proof.member import Member
from numeric.discrete.proof.payoff import Payoff

_NEGLIGIBLE = 5e-3  # of a continuation interval: an experiment that holds less of it is merged into its neighbour


@dataclass(frozen=True)
class Region:
    """Between two beliefs one runs an experiment, or stops with an action; the other name is None."""

    start: float
    end: float
    experiment: str | None = None
    action: str | None = None


def regions_of(member: Member, bounds: Bounds, choices: Indices, advantage: Floats) -> tuple[Region, ...]:
    """The regions from belief 0 to belief 1, given the choice and the advantage of continuing at each node."""
    found: list[Region] = []
    for start, end in runs(choices != STOP):
        low, high = (_threshold(bounds.nodes, advantage, *pair) for pair in ((start - 1, start), (end, end - 1)))
        found += stopping_regions(member.payoff, found[-1].end if found else 0.0, low)
        nodes = bounds.nodes[start:end]
        found += _experimenting(member, nodes, _meaningful(bounds, nodes, choices[start:end]), low, high)
    return (*found, *stopping_regions(member.payoff, found[-1].end if found else 0.0, 1.0))


def continuation(regions: Sequence[Region]) -> list[tuple[float, float]]:
    """The intervals on which some experiment is run."""
    groups = (list(group) for going, group in groupby(regions, lambda region: region.experiment is not None) if going)
    return [(group[0].start, group[-1].end) for group in groups]


def thresholds(regions: Sequence[Region]) -> list[float]:
    """The beliefs at which one passes between stopping and experimenting."""
    return [a.end for a, b in pairwise(regions) if (a.experiment is None) != (b.experiment is None)]


def _threshold(nodes: Floats, advantage: Floats, stopping: int, going: int) -> float:
    """Where, between two neighbouring nodes, the advantage of continuing changes its sign."""
    loss, gain = max(-advantage[stopping], 0), max(advantage[going], 0)
    if stopping in (0, len(nodes) - 1) or not loss:
        return float(nodes[stopping])
    return float(nodes[stopping] + (nodes[going] - nodes[stopping]) * loss / (loss + gain))


def _meaningful(bounds: Bounds, nodes: Floats, choices: Indices) -> Indices:
    """The choices in a run of nodes. Where the value is all but that of never stopping, the nearest other decides."""
    lower, upper = bounds(nodes)
    resolved = np.flatnonzero(upper - lower < 0.01 * (upper - bounds.payoff.never))
    first, last = (resolved[0], resolved[-1]) if len(resolved) else (0, len(nodes) - 1)
    return choices.take(np.arange(len(nodes)).clip(first, last))


def stopping_regions(payoff: Payoff, low: float, high: float) -> list[Region]:
    """The stretch between two beliefs, by the action that is best."""
    edges = [low, *payoff.kinks[(payoff.kinks > low) & (payoff.kinks < high)].tolist(), high]
    return [
        Region(start, end, action=payoff.names[int(payoff.piece(np.array(end)))])
        for start, end in pairwise(edges)
        if start < end
    ]


def _experimenting(member: Member, nodes: Floats, choices: Indices, low: float, high: float) -> list[Region]:
    changes = np.flatnonzero(np.diff(choices))
    edges = np.concatenate([[low], (nodes[changes] + nodes[changes + 1]) / 2, [high]])
    widths, chosen = np.diff(edges), np.append(choices[changes], choices[-1])
    wide = np.flatnonzero(widths >= min(_NEGLIGIBLE * (high - low), widths.max()))
    found: list[Region] = []
    for experiment, pieces in groupby(wide, key=lambda piece: chosen[piece]):
        last = max(pieces)
        end = high if last == wide[-1] else float(edges[last + 1])
        found.append(Region(found[-1].end if found else low, end, experiment=member.names[experiment]))
    return found
