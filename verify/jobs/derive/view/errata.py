"""The paper's mistakes as blocks: in a sentence, in a table, and one by one."""

from collections import Counter
from collections.abc import Sequence

from symbolic.claim import Kind
from symbolic.finding import Finding
from symbolic.ledger import CLAIMS, SOURCE
from symbolic.proof import Formula
from verify.jobs.derive.work.tally import mistakes
from verify.report.document import Block, Heading, Math, Table, Text
from verify.report.text import listed

KINDS = {
    Kind.STATEMENT: ("statement that fails in an edge case", "statements that fail in an edge case"),
    Kind.FORMULA: ("wrong formula", "wrong formulas"),
    Kind.SLIP: ("slip in print or within a proof", "slips in print or within a proof"),
    Kind.REMARK: ("remark on loose wording or a tie", "remarks on loose wording or a tie"),
}


def overview(findings: Sequence[Finding]) -> str:
    """How many errata the whole ledger finds, of which kinds, and which of the paper's results they touch."""
    errata = [erratum for _, erratum in mistakes(findings)]
    kinds = Counter(erratum.kind for erratum in errata)
    *graver, remarks = (f"{kinds[kind]} {words[kinds[kind] != 1]}" for kind, words in KINDS.items())
    amended = [erratum.amends for erratum in errata if erratum.amends]
    return (
        f"Counting each mistake once, there are {len(errata) - kinds[Kind.REMARK]} errata: "
        f"{listed(graver)}. There are also {remarks}. The main results stand: the diffusion limit, the rule of maximum "
        f"volatility, and both theorems.{f' {listed(amended)} need an amendment.' if amended else ''}"
    )


def table(findings: Sequence[Finding]) -> Table:
    rows = [(each.claim.paper, erratum.summary, erratum.kind, erratum.effect) for each, erratum in mistakes(findings)]
    return Table(("where", "what fails", "kind", "what it changes"), rows)


def errata_blocks(findings: Sequence[Finding]) -> list[Block]:
    """The entries with the version of the paper that they refer to, and what each changes."""
    blocks: list[Block] = [Text(SOURCE)]
    for finding in findings:
        if (erratum := finding.claim.erratum) and finding.counterexample:
            blocks += [*entry(finding), Text(f"It is a {KINDS[erratum.kind][0]}. What it changes: {erratum.effect}")]
    return blocks


def entry(finding: Finding) -> list[Block]:
    """For a refuted claim: what is printed, why it fails, and what holds."""
    claim, erratum = finding.claim, finding.claim.erratum
    assert erratum
    correction = CLAIMS[erratum.correction]
    return [
        Heading(f"{claim.paper}: {_lowered(claim.title.removesuffix(', as printed'))}", 3),
        Text(f"Printed ({claim.id}): {claim.statement}"),
        *(map(math, claim.formulas) if erratum.misprint else ()),
        Text(f"Why it fails: {erratum.why} {finding.counterexample if erratum.point else ''}".rstrip()),
        Text(f"What holds ({correction.id}): {correction.statement}"),
        *(math(each) for each in correction.formulas if not erratum.misprint or _restates(each, claim.formulas)),
    ]


def math(formula: Formula) -> Math:
    return Math(formula.latex, str(formula))


def _restates(formula: Formula, printed: Sequence[Formula]) -> bool:
    return any(formula.left == each.left for each in printed)


def _lowered(title: str) -> str:
    return title[0].lower() + title[1:] if title[1] != " " else title
