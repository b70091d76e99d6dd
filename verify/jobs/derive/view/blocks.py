"""The ledger as JSON and as blocks."""

from collections import Counter

from symbolic.claim import Kind, Origin, Status
from symbolic.finding import Finding
from symbolic.ledger import SOURCE
from symbolic.proof import Step
from verify.jobs.derive.view import errata
from verify.jobs.derive.view.derivation import claim_blocks
from verify.jobs.derive.view.errata import errata_blocks
from verify.jobs.derive.work import tally
from verify.jobs.derive.work.ledger import Ledger
from verify.report.document import Block, Folded, Heading, Outcome, Table, Text
from verify.report.text import listed
from verify.verdict import Verdict

__all__ = ["TITLE", "as_blocks", "as_json", "errata_blocks", "summary_blocks"]

TITLE = "The claims of Araman and Caldentey, checked"

_WHOSE = {Origin.PAPER: "The paper's claims", Origin.CORRECTION: "Our corrections", Origin.ADDITION: "Our additions"}
_MEANINGS = (
    "Proved: the statement is certified by exact algebra. In part argued: its formulas are, and steps in words carry "
    "them to the statement. Evidence: the algebra is certified, and the rest leans on an outside theorem and was tried "
    "numerically. Refuted: false at an exact point, with a corrected claim beside it."
)
_HOW = 'To see a derivation, name a claim, its place or a topic: smoothpaste derive exponent "(29)" "smooth pasting"'


def as_json(ledger: Ledger) -> dict[str, object]:
    kinds = Counter(erratum.kind for _, erratum in tally.mistakes(ledger.claims))
    return {
        "verdict": ledger.verdict,
        "source": SOURCE,
        "counts": tally.counts(ledger.claims),
        "mistakes": {kind: kinds[kind] for kind in Kind},
        "claims": [_claim_json(finding) for finding in ledger.claims],
        "notes": [{"paper": note.paper, "text": note.text, "claim": note.claim} for note in ledger.notes],
    }


def as_blocks(ledger: Ledger) -> list[Block]:
    """The whole ledger as tables, whose derivations only a page holds; or the named claims, step by step."""
    refuted = [finding for finding in ledger.claims if finding.status is Status.REFUTED]
    if not ledger.whole:
        claims = (block for finding in ledger.claims for block in claim_blocks(finding, ledger.notes))
        return [*claims, *([Text(SOURCE)] if refuted else []), _outcome(ledger)]
    return [
        *(block for origin in Origin for block in _listing(ledger, origin)),
        *(Text(f"{finding.id}: {finding.reason}") for finding in ledger.claims if finding.reason),
        Heading("In all"),
        _counts(ledger),
        Text(_MEANINGS),
        *([Text(errata.overview(ledger.claims))] if ledger.verdict is Verdict.PASS else []),
        Text(SOURCE),
        Text(_HOW),
        Folded("The errata", [errata.table(refuted), *(block for each in refuted for block in errata.entry(each))]),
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
        Text(f"The preprint has an error in {each.claim.paper}; its correction, {erratum.correction}, is used here.")
        for each, erratum in tally.mistakes(ledger.claims)
    ]
    return [*lines, *_folded_claims(ledger)]


def _listing(ledger: Ledger, origin: Origin) -> list[Block]:
    rows = [
        (each.id, each.claim.paper.removesuffix(", corrected"), _standing(each))
        for each in ledger.claims
        if each.claim.origin is origin
    ]
    return [Heading(_WHOSE[origin]), Table(("claim", "in the paper", "status"), rows)]


def _standing(finding: Finding) -> str:
    erratum = finding.claim.erratum
    return finding.standing.replace("refuted", f"refuted ({erratum.kind})") if erratum else finding.standing


def _counts(ledger: Ledger) -> Table:
    counts = tally.counts(ledger.claims)
    columns = [column for column in tally.COLUMNS if any(row[column] for row in counts.values())]
    header = ["", *("in part argued" if column == tally.ARGUED else column for column in columns)]
    rows = [[_WHOSE[origin], *(str(row[column]) for column in columns)] for origin, row in counts.items()]
    return Table(header, rows, numeric=range(1, len(header)))


def _claim_json(finding: Finding) -> dict[str, object]:
    claim, erratum = finding.claim, finding.claim.erratum
    optional = {
        "counterexample": finding.counterexample and str(finding.counterexample),
        **{key: erratum and getattr(erratum, key) for key in ("correction", "kind", "effect", "amends", "part_of")},
        "leans_on": claim.leans_on,
        "evidence": finding.evidence,
        "reason": finding.reason,
    }
    return {
        "id": claim.id,
        "paper": claim.paper,
        "origin": claim.origin,
        "title": claim.title,
        "statement": claim.statement,
        "status": finding.status,
        "argued": finding.argued,
        "recorded": claim.recorded,
        "assumptions": list(finding.assumptions),
        "uses": list(claim.uses),
        "latex": claim.latex,
        **{key: value for key, value in optional.items() if value},
        "steps": [{"text": step.text, **_step_json(step), "argued": step.argued} for step in finding.steps],
        "conclusion": [_step_json(step) for step in finding.conclusion],
    }


def _step_json(step: Step) -> dict[str, object]:
    return {"latex": step.formula and step.formula.latex, "checked": bool(step.check and step.check.certified)}


def _folded_claims(ledger: Ledger) -> list[Block]:
    return [
        Folded(f"{each.claim.title} ({each.id}): {each.standing}", claim_blocks(each, ledger.notes)[1:])
        for each in ledger.claims
    ]


def _outcome(ledger: Ledger) -> Outcome:
    if ledger.verdict is not Verdict.PASS:
        odd = [f"{each.id} is {each.status}" for each in ledger.claims if each.status is not each.claim.recorded]
        return Outcome(ledger.verdict, f"against the ledger's record, {listed(odd)}.")
    if ledger.whole:
        return Outcome(ledger.verdict, f"all {len(ledger.claims)} claims came out as the ledger records.")
    counts = Counter(finding.status for finding in ledger.claims)
    argued = Counter(finding.status for finding in ledger.claims if finding.standing != finding.status)
    parts = [
        f"{counts[status]} {'with numeric evidence' if status is Status.EVIDENCE else status}"
        + (f" ({argued[status]} in part argued)" if argued[status] else "")
        for status in Status
        if counts[status]
    ]
    return Outcome(ledger.verdict, f"{listed(parts)}, as the ledger records.")
