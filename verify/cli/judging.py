"""The flags that `check` and `conform` share."""

from enum import StrEnum
from typing import Annotated

import typer


class Kind(StrEnum):
    DIFFUSION = "diffusion"
    DISCRETE = "discrete"


class CaseKind(StrEnum):
    DIFFUSION = "diffusion"
    DISCRETE = "discrete"
    COST = "cost"
    SEQUENCE = "sequence"


CaseKindOption = Annotated[
    CaseKind | None, typer.Option(help="The cases of this kind.  [default: diffusion and discrete]")
]
RtolOption = Annotated[
    str | None, typer.Option(metavar="R", help="Relative tolerance, applied as it stands.  [default: 1e-6]")
]
AtolOption = Annotated[
    str | None,
    typer.Option(metavar="A", help="Absolute tolerance for values.  [default: 1e-12 times the size of the payoffs]"),
]


def given_flags(**values: str | None) -> list[str]:
    """The flags that were given, as words of a command."""
    return [word for name, value in values.items() if value is not None for word in (f"--{name}", str(value))]
