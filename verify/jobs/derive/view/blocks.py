"""The ledger, a claim's derivation, and an erratum, as JSON and as blocks."""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import count

from symbolic.claim import Status
from symbolic.finding import Finding
from symbolic.ledger import CLAIMS
from symbolic.proof import Formula, Step
from verify.jobs.derive.work.ledger import Ledger
from verify.report.document import Block, Folded, Heading, Math, Outcome, Table, Text
from verify.report.text import counted, listed
from verify.verdict import Verdict

TITLE = "The claims of Araman and Caldentey, checked"

_MEANINGS = (
    "Proved: certified by exact algebra. Refuted: false at an exact point, with a corrected claim beside it. Evidence: "
    "the algebra is certified, and the rest leans on an outside theorem and was tried numerically."
)


def as_json(ledger: Ledger) -> dict[str, object]:
    return {
        "verdict": ledger.verdict,
        "claims": [_claim_json(finding) for finding in ledger.claims],
        "notes": [{"paper": note.paper, "text": note.text, "claim": note.claim} for note in ledger.notes],
    }


def as_blocks(ledger: Ledger) -> list[Block]:
    """The whole ledger as a table, whose derivations only a page holds; or the named claims, step by step."""
    if not ledger.whole:
        return [*(block for found in ledger.claims for block in _claim(found, ledger)), _outcome(ledger)]
    rows = [(finding.id, finding.claim.paper, finding.status) for finding in ledger.claims]
    refuted = [finding for finding in ledger.claims if finding.status is Status.REFUTED]
    return [
        Heading("The ledger"),
        Table(("claim", "in the paper", "status"), rows),
        *(Text(f"{finding.id}: {finding.reason}") for finding in ledger.claims if finding.reason),
        Heading("How to read it"),
        Text(_MEANINGS),
        Text('To see a derivation, name a claim or its place: smoothpaste derive exponent "Proposition 10"'),
        Folded(f"The {len(refuted)} errata", errata_blocks(refuted)),
        *_folded_claims(ledger),
        _outcome(ledger),
    ]


def summary_blocks(ledger: Ledger) -> list[Block]:
    """What was proved, what the paper misprints among it, and for a page the derivations, folded away."""
    lines = [
        Text(f"{status.capitalize()}: {listed(names, most=len(names))}.")
        for status in (Status.PROVED, Status.EVIDENCE, Status.UNKNOWN)
        if (names := [finding.id for finding in ledger.claims if finding.status is status])
    ]
    lines += [
        Text(f"The paper has an error in {finding.claim.paper}; its correction, {erratum.correction}, is used here.")
        for finding in ledger.claims
        if finding.status is Status.REFUTED and (erratum := finding.claim.erratum)
    ]
    return [*lines, *_folded_claims(ledger)]


def errata_blocks(findings: Sequence[Finding]) -> list[Block]:
    """For each refuted claim: what is printed, why it fails, what holds, and what that changes."""
    blocks: list[Block] = []
    for finding in findings:
        claim, erratum = finding.claim, finding.claim.erratum
        if erratum and finding.counterexample:
            correction = CLAIMS[erratum.correction]
            blocks += [
                Heading(f"{claim.paper}: {_lowered(claim.title.removesuffix(', as printed'))}", 3),
                Text(f"Printed: {claim.statement}"),
                *(map(_math, claim.formulas) if erratum.misprint else ()),
                Text(f"Why it fails: {erratum.why}"),
                Text(f"Counterexample ({claim.id}): {finding.counterexample}"),
                Text(f"What holds ({correction.id}): {correction.statement}"),
                *map(_math, correction.formulas),
                Text(f"What it changes: {erratum.effect}"),
            ]
    return blocks


def _claim_json(finding: Finding) -> dict[str, object]:
    claim = finding.claim
    optional = {
        "counterexample": finding.counterexample and str(finding.counterexample),
        "correction": claim.erratum and claim.erratum.correction,
        "leans_on": claim.leans_on,
        "evidence": finding.evidence,
        "reason": finding.reason,
    }
    return {
        "id": claim.id,
        "paper": claim.paper,
        "title": claim.title,
        "statement": claim.statement,
        "status": finding.status,
        "recorded": claim.recorded,
        "assumptions": list(finding.assumptions),
        "uses": list(claim.uses),
        "latex": claim.latex,
        **{key: value for key, value in optional.items() if value},
        "steps": [
            {
                "text": step.text,
                "latex": step.formula and step.formula.latex,
                "checked": bool(step.check and step.check.certified),
            }
            for step in finding.steps
        ],
    }


def _folded_claims(ledger: Ledger) -> list[Block]:
    return [
        Folded(f"{finding.claim.title} ({finding.id}): {finding.status}", _claim(finding, ledger)[1:])
        for finding in ledger.claims
    ]


def _claim(finding: Finding, ledger: Ledger) -> list[Block]:
    claim = finding.claim
    blocks: list[Block] = [
        Heading(f"{claim.title} ({claim.id})", 2),
        Text(f"{claim.paper}. {claim.statement}"),
        *map(_math, claim.formulas),
    ]
    if finding.assumptions:
        blocks.append(Text("Assumptions: " + " ".join(f"{each.removesuffix('.')}." for each in finding.assumptions)))
    if claim.uses:
        blocks.append(Text(f"It uses the claim{'s' * (len(claim.uses) > 1)} {listed(claim.uses)}."))
    notes = [Text(f"A note on the paper. {note.paper}: {note.text}") for note in ledger.notes if note.claim == claim.id]
    if claim.erratum and claim.derivation is CLAIMS[claim.erratum.correction].derivation:
        return [*blocks, Text(f"The derivation is that of {claim.erratum.correction}."), *_status(finding), *notes]
    summary = "The derivation. A tick marks a formula that was checked by machine."
    return [*blocks, Folded(summary, list(_steps(finding.steps)), in_terminal=True), *_status(finding), *notes]


def _steps(steps: Sequence[Step]) -> Iterator[Block]:
    numbers = count(1)
    for step in steps:
        # A step that opens with "and" goes on with the sentence before it.
        yield Text(step.text if step.text.startswith("and") else f"{next(numbers)}. {step.text}")
        if step.formula and step.check and step.check.certified:
            yield Math(rf"{step.formula.latex} \quad \checkmark", f"{step.formula}  ✓")
        elif step.formula:
            yield _math(step.formula)


def _status(finding: Finding) -> list[Block]:
    claim, checks = finding.claim, counted(len(finding.checks), "check")
    if finding.status is Status.PROVED:
        return [Text(f"Proved: the derivation meets the statement, and {checks} held exactly and at random points.")]
    if finding.status is Status.EVIDENCE:
        return [
            Text(f"Evidence, not proof: the algebra is certified, and the rest leans on {claim.leans_on}."),
            Text(f"Tried: {finding.evidence}"),
        ]
    if finding.status is Status.UNKNOWN:
        return [Text(f"Unknown: {finding.reason}")]
    blocks: list[Block] = [Text(f"Refuted: {finding.counterexample}")]
    if erratum := claim.erratum:
        blocks.append(Text(f"{erratum.why} The corrected claim is {erratum.correction}."))
        blocks.append(Text(f"What it changes: {erratum.effect}"))
    return blocks


def _outcome(ledger: Ledger) -> Outcome:
    counts = Counter(finding.status for finding in ledger.claims)
    words = {Status.EVIDENCE: "with numeric evidence"}
    tally = listed([f"{counts[status]} {words.get(status, status)}" for status in Status if counts[status]])
    odd = [finding.id for finding in ledger.claims if finding.status is not finding.claim.recorded]
    ending = "as the ledger records" if ledger.verdict is Verdict.PASS else f"but the ledger differs on {listed(odd)}"
    return Outcome(ledger.verdict, f"{tally}, {ending}.")


def _math(formula: Formula) -> Math:
    return Math(formula.latex, str(formula))


def _lowered(title: str) -> str:
    return title[0].lower() + title[1:] if title[1] != " " else title
