"""One claim as blocks: its statement, its derivation, the check of its conclusion, and its status."""

from collections.abc import Iterator, Sequence
from itertools import count

from symbolic.claim import Note, Origin, Status
from symbolic.finding import Finding
from symbolic.ledger import CLAIMS
from symbolic.proof import Step
from verify.jobs.derive.view.errata import KINDS, math
from verify.report.document import Block, Folded, Heading, Math, Text
from verify.report.text import counted, listed

_WHOSE = {Origin.PAPER: "", Origin.CORRECTION: " by us", Origin.ADDITION: ", our own result"}


def claim_blocks(finding: Finding, notes: Sequence[Note]) -> list[Block]:
    claim = finding.claim
    blocks: list[Block] = [
        Heading(f"{claim.title} ({claim.id})", 2),
        Text(f"{claim.paper}{_WHOSE[claim.origin]}. {claim.statement}"),
        *map(math, claim.formulas),
    ]
    if finding.assumptions:
        blocks.append(Text("Assumptions: " + " ".join(f"{each.removesuffix('.')}." for each in finding.assumptions)))
    if claim.uses:
        blocks.append(Text(f"It uses the claim{'s' * (len(claim.uses) > 1)} {listed(claim.uses)}."))
    if claim.erratum and claim.derivation is CLAIMS[claim.erratum.correction].derivation:
        blocks.append(Text(f"The derivation is that of {claim.erratum.correction}."))
    else:
        summary = "The derivation. A tick marks a formula that was checked by machine."
        blocks += [Folded(summary, list(_steps(finding.steps)), in_terminal=True), _conclusion(finding)]
    own = (Text(f"A note on the paper. {note.paper}: {note.text}") for note in notes if note.claim == claim.id)
    return [*blocks, *_status(finding), *own]


def _numbered(steps: Sequence[Step]) -> Iterator[tuple[int | None, Step]]:
    """A step that opens with "and" goes on with the sentence before it, and so has no number."""
    numbers = count(1)
    return ((None if step.text.startswith("and") else next(numbers), step) for step in steps)


def _steps(steps: Sequence[Step]) -> Iterator[Block]:
    for number, step in _numbered(steps):
        yield Text(f"{f'{number}. ' if number else ''}{'(Argued) ' if step.argued else ''}{step.text}")
        yield from _formula(step)


def _formula(step: Step) -> Iterator[Math]:
    if step.formula and step.check and step.check.certified:
        yield Math(rf"{step.formula.latex} \quad \checkmark", f"{step.formula}  ✓")
    elif step.formula:
        yield math(step.formula)


def _conclusion(finding: Finding) -> Folded:
    definitions = [block for step in finding.conclusion if not step.check for block in _formula(step)]
    checks = [block for step in finding.conclusion if step.check for block in _formula(step)]
    what = "these results" if finding.claim.erratum else "the stated formulas"
    preamble: list[Block] = [Text("With"), *definitions, Text("they must meet")] if definitions else []
    return Folded(f"The check of {what}, apart from the derivation.", [*preamble, *checks], in_terminal=True)


def _status(finding: Finding) -> list[Block]:
    claim, checks = finding.claim, counted(len(finding.checks), "check")
    if finding.status is Status.UNKNOWN:
        return [Text(f"Unknown: {finding.reason}")]
    if finding.status is Status.EVIDENCE:
        return [
            Text(f"Evidence, not proof: the algebra is certified, and the rest leans on {claim.leans_on}."),
            Text(f"Tried: {finding.evidence}"),
        ]
    argued = [str(number) for number, step in _numbered(finding.steps) if step.argued]
    steps = f"Steps {listed(argued)} are" if len(argued) > 1 else f"Step {listed(argued)} is" if argued else ""
    caveat = f" {steps} argued in words, which the machine does not check." if argued else ""
    if not (finding.status is Status.REFUTED and (erratum := claim.erratum)):
        held = f"the stated formulas meet their conditions, and all {checks} held exactly and at random points"
        return [Text(f"{finding.standing.capitalize()}: {held}.{caveat}")]
    return [
        Text(f"{finding.standing.capitalize()}: {finding.counterexample}{caveat}"),
        Text(f"{erratum.why} The corrected claim is {erratum.correction}."),
        Text(f"It is a {KINDS[erratum.kind][0]}. What it changes: {erratum.effect}"),
    ]
