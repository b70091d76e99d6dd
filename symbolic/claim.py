"""A claim is data. Listings, LaTeX, JSON, the errata page and the tests all come from it."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from enum import StrEnum
from typing import Any

import sympy as sp

from symbolic.proof import Formula, Proof


class Status(StrEnum):
    PROVED = "proved"
    REFUTED = "refuted"
    EVIDENCE = "evidence"
    UNKNOWN = "unknown"


class Kind(StrEnum):
    """How much is wrong with a refuted claim."""

    STATEMENT = "statement"  # it fails in some cases
    FORMULA = "formula"  # it is wrong as it stands
    SLIP = "slip"  # in print, or within a proof
    REMARK = "remark"  # loose wording or a tie, and so no erratum


class Origin(StrEnum):
    """Whose claim it is: the paper's, or ours."""

    PAPER = "paper"
    CORRECTION = "correction"
    ADDITION = "addition"


@dataclass(frozen=True, kw_only=True)
class Erratum:
    """What fails in a line, why it does, and what that changes. `amends` names a result that must be restated.

    The counterexample is a `point`, which gives values to the symbols, or a `case` that the derivation works out.
    `part_of` names another refuted claim, with which this one counts as one mistake.
    """

    correction: str
    kind: Kind
    summary: str
    why: str
    effect: str
    amends: str = ""
    part_of: str = ""
    misprint: bool = True
    case: str = ""
    point: Mapping[Any, Any] = field(default_factory=dict, hash=False)


@dataclass(frozen=True, kw_only=True)
class Claim:
    """A statement, the formulas that it concludes, and their derivation.

    `conditions()` says what the names in the formulas mean: the equations of the model that they must satisfy, after
    any definitions that those need. The formulas are put into them as stated, so no derivation can assert its result.
    The denominators in `nonzero` are assumed not to vanish, and every other must be shown not to.

    `leans_on` names the outside theorem that the statement needs beyond its algebra. Such a claim is never proved here.
    """

    id: str
    paper: str
    title: str
    statement: str
    formulas: tuple[Formula, ...]
    derivation: Callable[[Proof], None]
    conditions: Callable[[], Iterable[Formula]] = tuple
    assumptions: tuple[str, ...] = ()
    nonzero: tuple[sp.Expr, ...] = ()
    topics: str = ""
    uses: tuple[str, ...] = ()
    leans_on: str | None = None
    erratum: Erratum | None = None

    @property
    def recorded(self) -> Status:
        """The status that the ledger expects. The real one is computed on each run."""
        if self.erratum:
            return Status.REFUTED
        return Status.EVIDENCE if self.leans_on else Status.PROVED

    @property
    def origin(self) -> Origin:
        """Whether it is the paper's, our correction of a printed claim, or our addition."""
        if self.paper.startswith("Beyond"):
            return Origin.ADDITION
        return Origin.CORRECTION if self.paper.endswith(", corrected") else Origin.PAPER

    @property
    def latex(self) -> str:
        if len(self.formulas) == 1:
            return self.formulas[0].latex
        return r"\begin{gathered} " + r" \\ ".join(formula.latex for formula in self.formulas) + r" \end{gathered}"

    def __repr__(self) -> str:
        return f"<Claim {self.id} ({self.paper}): {'; '.join(map(str, self.formulas))}>"

    def _repr_markdown_(self) -> str:
        return f"**{self.title}** ({self.paper})\n\n{self.statement}\n\n$${self.latex}$$"


@dataclass(frozen=True)
class Note:
    """An ambiguity, a limit of scope or a slip of wording: worth knowing, but nothing to refute."""

    paper: str
    text: str
    claim: str


def as_printed(corrected: Claim, *formulas: Formula, paper: str, statement: str, **erratum: Any) -> Claim:
    """The misprinted twin of a claim: other formulas, to be met by the same derivation."""
    return replace(
        corrected,
        id=f"{corrected.id}-as-printed",
        paper=paper,
        title=f"{corrected.title}, as printed",
        statement=statement,
        formulas=formulas,
        erratum=Erratum(correction=corrected.id, **erratum),
    )
