"""A fair count: the paper's results apart from ours, and each mistake once."""

from collections import Counter
from collections.abc import Sequence

from symbolic.claim import Erratum, Kind, Origin, Status
from symbolic.finding import Finding

ARGUED = "argued"
COLUMNS = (Status.PROVED, ARGUED, Status.EVIDENCE, Status.REFUTED, Status.UNKNOWN)


def counts(findings: Sequence[Finding]) -> dict[Origin, dict[str, int]]:
    """How many claims of each origin have each status. A proof with a step in words counts as argued, not as proved."""
    found = Counter(
        (each.claim.origin, ARGUED if each.status is Status.PROVED and each.argued else each.status)
        for each in findings
    )
    return {origin: {column: found[origin, column] for column in COLUMNS} for origin in Origin}


def mistakes(findings: Sequence[Finding]) -> list[tuple[Finding, Erratum]]:
    """The refuted claims, the gravest kind first, less those that count as one mistake with another."""
    refuted = {each.id: each for each in findings if each.status is Status.REFUTED}
    pairs = [(each, erratum) for each in refuted.values() if (erratum := each.claim.erratum)]
    distinct = [pair for pair in pairs if pair[1].part_of not in refuted]
    return sorted(distinct, key=lambda pair: list(Kind).index(pair[1].kind))
