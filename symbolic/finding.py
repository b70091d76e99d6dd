"""Settle a claim: put its formulas, as they are shown, into its conditions, and see that its derivation ends on them.

Proved needs all of that certified, every formula defined wherever the assumptions hold, and every claim that it uses
proved. Refuted needs the derivation's results to meet the conditions, and a formula that is certified false at an exact
point within the assumptions. All else is unknown.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache
from typing import Any

import sympy as sp

from symbolic.algebra.calculus import instantiate
from symbolic.algebra.decide import fails, holds, undefined_part
from symbolic.algebra.printing import to_text
from symbolic.claim import Claim, Status
from symbolic.names import Names
from symbolic.notation import RANGES, STANDARD_CHART, Chart, stated_ranges
from symbolic.proof import Check, Formula, Proof, Step


@dataclass(frozen=True)
class Counterexample:
    """In this case the claim says `stated`, and the derivation gives `derived`."""

    case: str
    stated: Formula
    derived: Formula

    def __str__(self) -> str:
        return f"For {self.case}, the claim is that {self.stated}; in fact {self.derived}."


@dataclass(frozen=True, kw_only=True)
class Finding:
    """What came of a claim in this run. `reason` says why it is unknown, and `evidence` what was tried numerically.

    `steps` is the derivation, `derived` its results by name, and `conclusion` the check of the stated formulas.
    """

    claim: Claim
    status: Status
    assumptions: tuple[str, ...]
    steps: tuple[Step, ...] = field(repr=False)
    comparisons: tuple[Check, ...] = field(repr=False)
    conclusion: tuple[Step, ...] = field(default=(), repr=False)
    derived: Mapping[str, sp.Expr] = field(repr=False, hash=False)
    counterexample: Counterexample | None = None
    reason: str | None = None
    evidence: str | None = None

    @property
    def id(self) -> str:
        return self.claim.id

    @property
    def checks(self) -> tuple[Check, ...]:
        return (*(step.check for step in (*self.steps, *self.conclusion) if step.check), *self.comparisons)

    @property
    def argued(self) -> bool:
        """Whether the statement rests in part on a step in words, which the machine did not check."""
        return any(step.argued for step in self.steps)

    @property
    def standing(self) -> str:
        """The status, with a mark on a proof or a refutation that the machine did not check in full."""
        settled = self.status in (Status.PROVED, Status.REFUTED)
        return f"{self.status}, in part argued" if settled and self.argued else self.status

    def __repr__(self) -> str:
        remark = self.counterexample or self.reason or "; ".join(map(str, self.claim.formulas))
        return f"<Finding {self.id}, {self.standing}: {remark}>"

    def _repr_markdown_(self) -> str:
        remarks = [str(remark) for remark in (self.counterexample, self.reason, self.evidence) if remark]
        return "\n\n".join([self.claim._repr_markdown_(), f"Status: **{self.standing}**.", *remarks])


@cache
def worked(derivation: Callable[[Proof], None]) -> Proof:
    """The finished derivation, which a misprinted claim shares with its correction."""
    proof = Proof()
    derivation(proof)
    return proof


def settle(claim: Claim, used: Sequence[Finding] = (), *, evidence: str | None = None) -> Finding:
    """The finding for a claim, from those of the claims that it uses and any numeric evidence in its favour."""
    proof = worked(claim.derivation)
    # The first equation for a name gives its value. A printed claim has none that can be trusted, so it is compared.
    stated = {str(each.left): each.right for each in claim.formulas[::-1] if each.relation == "=" and _is_named(each)}
    compared = [each for each in claim.formulas if claim.erratum or stated.get(str(each.left)) is each.right]
    comparisons = tuple(
        Check.of(proof.results[str(each.left)], each.relation, proof.resolve(each.right), proof.chart)
        for each in compared
    )
    relations = [*claim.conditions(), *(each for each in claim.formulas if each not in compared)]
    conclusion, names = _conclusion(relations, proof.results if claim.erratum else stated, proof.chart)
    failed = [formula for formula, check in zip(compared, comparisons, strict=True) if not check.certified]
    untested = next((f"No condition tests {each}." for each in compared if each.left not in names.used), None)
    counterexample, reason = None, _gap(claim, proof, used)
    if failed and not reason:
        counterexample = _counterexample(claim, proof, failed)
        if not counterexample:
            reason = (
                f"{failed[0]} was not certified: the derivation gives {to_text(proof.results[str(failed[0].left)])}."
            )
    reason = reason or _uncertified("condition", conclusion) or untested
    reason = reason or _undefined(claim, names, proof.chart)
    if claim.leans_on and not (reason or counterexample or evidence):
        reason = "The algebra is certified, but the rest leans on an outside theorem and has no numeric evidence."
    if reason or counterexample:
        status = Status.UNKNOWN if reason else Status.REFUTED
    else:
        status = Status.EVIDENCE if claim.leans_on else Status.PROVED
    return Finding(
        claim=claim,
        status=status,
        assumptions=(*claim.assumptions, *(f"{to_text(each)} ≠ 0" for each in claim.nonzero), *_ranges(claim, proof)),
        steps=tuple(proof.steps),
        comparisons=comparisons,
        conclusion=conclusion,
        derived=dict(proof.results),
        counterexample=None if reason else counterexample,
        reason=reason,
        evidence=evidence,
    )


def _is_named(formula: Formula) -> bool:
    return isinstance(formula.left, str)


def _conclusion(
    relations: Sequence[Formula], known: Mapping[str, sp.Expr], chart: Chart
) -> tuple[tuple[Step, ...], Names]:
    """Each relation as a definition, if it has a new name on its left, or else as a check; and the names' values."""
    values, definitions, rest = dict(known), [], []
    for each in relations:
        if _is_named(each) and each.relation == "=" and each.left not in values:
            values[str(each.left)] = each.right
            definitions.append(Step("", each))
        else:
            rest.append(each)
    names = Names(values)
    checks = (Check.of(names.resolve(each.left), each.relation, names.resolve(each.right), chart) for each in rest)
    return (*definitions, *(Step("", each, check) for each, check in zip(rest, checks, strict=True))), names


def _uncertified(what: str, steps: Sequence[Step]) -> str | None:
    failed = [step.formula for step in steps if step.check and not step.check.certified]
    return f"A {what} was not certified: {failed[0]}." if failed else None


def _undefined(claim: Claim, names: Names, chart: Chart) -> str | None:
    """Identities are certified only where they are defined, so a formula that may not be has lost an assumption."""
    for formula in claim.formulas:
        if (part := undefined_part(names.resolve(formula.right), chart, claim.nonzero)) is not None:
            return f"The assumptions do not show that {formula} is defined, as it holds {to_text(part)}."
    return None


def _gap(claim: Claim, proof: Proof, used: Sequence[Finding]) -> str | None:
    """What keeps the derivation itself from standing."""
    if not claim.formulas:
        return "The claim states no formula."
    if reason := _uncertified("step", proof.steps):
        return reason
    enough = {Status.PROVED, Status.EVIDENCE} if claim.leans_on else {Status.PROVED}
    standing = {finding.id for finding in used if finding.status in enough}
    missing = [name for name in claim.uses if name not in standing]
    return f"It uses {missing[0]}, which does not stand." if missing else None


def _counterexample(claim: Claim, proof: Proof, failed: Sequence[Formula]) -> Counterexample | None:
    if claim.erratum is None or not _admissible(claim.erratum.point, proof):
        return None
    point, case = claim.erratum.point, claim.erratum.case
    values = ", ".join(f"{_name_text(name, value)} = {_value_text(value)}" for name, value in point.items())
    for formula in failed:
        derived, stated = (instantiate(side, point) for side in (proof.results[str(formula.left)], formula.right))
        if derived.is_number and stated.is_number and fails(derived, formula.relation, stated):
            sides = Formula(formula.left, stated, formula.relation), Formula(formula.left, derived)
            return Counterexample(case or values or "the case derived", *sides)
    return None


def _admissible(point: Mapping[Any, Any], proof: Proof) -> bool:
    """Whether the point is exact, lies in the range of each symbol, and meets the hypotheses of the derivation."""
    for name, value in point.items():
        if isinstance(value, sp.Lambda):
            continue
        if proof.chart.get(name) != STANDARD_CHART.get(name):
            return False
        low, high = RANGES.get(name, (-sp.oo, sp.oo))
        for entry in map(sp.S, value if isinstance(value, tuple) else (value,)):
            if not (entry.is_Rational and low < entry < high and sp.check_assumptions(entry, name)):
                return False
    return all(
        holds(instantiate(given.left, point), "=", instantiate(given.right, point)) for given in proof.hypotheses
    )


def _ranges(claim: Claim, proof: Proof) -> tuple[str, ...]:
    shown = [*claim.formulas, *(step.formula for step in proof.steps if step.formula)]
    sides = [side for formula in shown for side in (formula.left, formula.right) if not isinstance(side, str)]
    ranges = stated_ranges(sides)
    return (", ".join(ranges),) if ranges else ()


def _name_text(name: Any, value: Any) -> str:
    return str(name(*value.variables) if isinstance(value, sp.Lambda) else name)


def _value_text(value: Any) -> str:
    if isinstance(value, sp.Lambda):
        return to_text(value.expr)
    return f"({', '.join(map(_value_text, value))})" if isinstance(value, tuple) else to_text(sp.S(value))
