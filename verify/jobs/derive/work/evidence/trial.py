"""The outcome of a numeric trial, which is evidence and never proof."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import pairwise


@dataclass(frozen=True)
class Trial:
    """Whether the numbers bore the claim out, and in a sentence or two what was tried and what came of it."""

    agrees: bool
    report: str


def falls_below(errors: Sequence[float], bound: float) -> bool:
    return all(later < earlier for earlier, later in pairwise(errors)) and bool(errors[-1] < bound)


def figures(numbers: Iterable[float]) -> str:
    return ", ".join(f"{number:.2g}" for number in numbers)
