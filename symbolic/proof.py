"""A derivation: steps that a reader can follow, each identity and sign in them checked as it is written down.

It files what it finds under names such as "γ", which later steps may use, and which the claim's formulas must meet.
"""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import TypeAlias

import sympy as sp

from symbolic.algebra.decide import Relation, holds
from symbolic.algebra.printing import abridged, name_latex, to_latex, to_text
from symbolic.algebra.tidy import tidy
from symbolic.names import Names
from symbolic.notation import STANDARD_CHART, Chart

Form: TypeAlias = sp.Expr | Callable[[sp.Expr], sp.Expr]
"""A simpler form of a value, or the function that makes one."""


@dataclass(frozen=True)
class Formula:
    """`left` is a SymPy expression or the name of a quantity, and `right` a SymPy expression."""

    left: sp.Expr | str
    right: sp.Expr
    relation: Relation = "="

    def __post_init__(self) -> None:
        object.__setattr__(self, "right", sp.sympify(self.right, strict=True))

    def __str__(self) -> str:
        return f"{to_text(self.left)} {self.relation} {to_text(self.right)}"

    def __repr__(self) -> str:
        return f"<Formula {abridged(str(self))}>"

    @property
    def latex(self) -> str:
        return f"{to_latex(self.left)} {name_latex(self.relation)} {to_latex(self.right)}"

    def _repr_latex_(self) -> str:
        return rf"$\displaystyle {self.latex}$"


@dataclass(frozen=True)
class Check:
    """A relation between two expressions, the range over which it was tested, and whether it was certified."""

    formula: Formula
    chart: Chart = field(repr=False, hash=False)
    certified: bool

    @classmethod
    def of(cls, left: sp.Expr, relation: Relation, right: sp.Expr, chart: Chart) -> "Check":
        left, right = sp.sympify(left, strict=True), sp.sympify(right, strict=True)
        return cls(Formula(left, right, relation), chart, holds(left, relation, right, chart))


@dataclass(frozen=True)
class Step:
    """A sentence, with the formula that it introduces. A definition has no check, nor has a step that is `argued`."""

    text: str
    formula: Formula | None = None
    check: Check | None = None
    argued: bool = False


class Proof:
    """Collects the steps and the results of one derivation."""

    def __init__(self) -> None:
        self.steps: list[Step] = []
        self.results: dict[str, sp.Expr] = {}
        self.hypotheses: list[Formula] = []
        self.chart = STANDARD_CHART
        self.resolve = Names(self.results).resolve

    def say(self, text: str) -> None:
        """A sentence that sets the scene, and infers nothing."""
        self.steps.append(Step(text))

    def argue(self, text: str) -> None:
        """An inference that the machine does not check. The output marks it, and the claim with it."""
        self.steps.append(Step(text, argued=True))

    def assume(self, chart: Chart) -> None:
        """Narrow the range of some symbols from here on. The claim's assumptions say the same in words."""
        self.chart = self.chart | chart

    def given(self, text: str, left: sp.Expr, right: sp.Expr) -> dict[sp.Expr, sp.Expr]:
        """A hypothesis, as a substitution. A counterexample must satisfy it too."""
        self.hypotheses.append(hypothesis := Formula(left, right))
        self.steps.append(Step(text, hypothesis))
        return {left: hypothesis.right}

    def let(self, text: str, name: str, value: sp.Expr) -> sp.Expr:
        """Define a quantity, or assemble it from earlier steps."""
        return self._record(text, name, Formula(name, value), None)

    def find(self, text: str, name: str, value: sp.Expr, form: Form = tidy) -> sp.Expr:
        """Work a quantity out, and check that its simpler form has the same value."""
        value = self.resolve(value)
        simpler = form if isinstance(form, sp.Expr) else form(value)
        return self._record(text, name, Formula(name, simpler), Check.of(value, "=", self.resolve(simpler), self.chart))

    def check(
        self, text: str, left: sp.Expr, relation: Relation, right: sp.Expr, *, name: str | None = None
    ) -> sp.Expr:
        """Check a relation. With a name, that is shown in place of the left side."""
        check = Check.of(self.resolve(left), relation, self.resolve(right), self.chart)
        self.steps.append(Step(text, Formula(name or sp.S(left), right, relation), check))
        return check.formula.right

    def _record(self, text: str, name: str, formula: Formula, check: Check | None) -> sp.Expr:
        self.steps.append(Step(text, formula, check))
        self.results[name] = self.resolve(formula.right)
        return self.results[name]
