"""What a study is made of: independent tasks, and the findings drawn from their records."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Protocol

from numeric.display import Drawable
from verify.jobs.reproduce.work.comparison import Agreement, Comparison

Record = dict[str, Any]
Cell = str | int | float | None


@dataclass(frozen=True)
class Task:
    """The call `function(**arguments)`, whose arguments and result are JSON values.

    With an `instance`, the function first gets a random generator that depends on the seed and the instance alone.
    A task that measures time asks to run `alone`.
    """

    function: Callable[..., Record]
    arguments: Mapping[str, Any] = field(default_factory=dict)
    instance: int | None = None
    alone: bool = False

    def described(self) -> Record:
        return {"function": self.function.__name__, "arguments": dict(self.arguments), "instance": self.instance}


@dataclass(frozen=True)
class Done:
    task: Task
    record: Record


@dataclass(frozen=True)
class Sheet:
    """A table that is saved as CSV and JSON, and also printed if it is `shown`."""

    name: str
    title: str
    header: Sequence[str]
    rows: Sequence[Sequence[Cell]]
    shown: bool = False


@dataclass(frozen=True)
class Chart:
    """What a picture shows: the `kind` of drawing, the data that it takes by name, and its size in inches."""

    caption: str
    kind: str
    data: Mapping[str, Any] = field(repr=False)
    size: tuple[float, float] = (7.0, 4.2)


@dataclass(frozen=True, kw_only=True)
class Findings:
    """`size` says in words how much was run; `undecided` gives the reason if a solver missed its tolerance."""

    size: str
    comparisons: Sequence[Comparison]
    sheets: Sequence[Sheet] = ()
    pictures: Mapping[str, Chart] = field(default_factory=dict)
    notes: Sequence[str] = ()
    undecided: str | None = None

    @property
    def counts(self) -> dict[Agreement, int]:
        """How many comparisons got each word."""
        return {word: sum(row.agreement is word for row in self.comparisons) for word in Agreement}

    def __repr__(self) -> str:
        counts = ", ".join(f"{word}: {count}" for word, count in self.counts.items())
        return f"Findings({counts}; from {self.size}{f'; undecided: {self.undecided}' if self.undecided else ''})"


@dataclass(frozen=True)
class Reproduction(Drawable):
    """A table or figure of the paper, rerun. `findings.comparisons` sets each of its figures beside ours.

    `tasks` counts all of the study's tasks, and `resumed` those that were read from the folder.
    """

    study: str
    title: str
    full: bool
    seed: int
    tasks: int
    resumed: int
    findings: Findings


class Study(Protocol):
    """A module with these two functions."""

    def tasks(self, full: bool) -> list[Task]: ...

    def summarise(self, done: list[Done]) -> Findings: ...
