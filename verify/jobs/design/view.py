"""A design as text, as a page and as JSON."""

from fractions import Fraction

from numeric.model.wording import figure
from verify.files.test_files import keys_of
from verify.jobs.assess import view as assessed
from verify.jobs.assess.work import Assessment
from verify.jobs.design.work import Design
from verify.report.document import Block, Folded, Heading, Outcome, Picture, Table, Text
from verify.verdict import Verdict

_NAMES = {"wald": "Wald's bounds", "given": "as given"}
_MOST_ROWS_SHOWN = 20
_DIGITS = 5


def as_json(found: Design) -> dict[str, object]:
    data: dict[str, object] = {"name": found.given.name, "points": [], "test": None}
    if found.assessment:
        keys = keys_of(found.assessment.test)
        data |= assessed.as_json(found.assessment) | {key: keys.get(key) for key in ("ratios", "boundaries")}
    else:
        data |= {"verdict": found.verdict, "reason": _why_none(found)}
    rivals = {name: assessed.as_json(each, with_looks=False) for name, each in found.rivals.items()}
    return data | {"saving": None if found.saving is None else f"{found.saving:.4g}", **rivals}


def as_blocks(found: Design) -> list[Block]:
    blocks: list[Block] = [Heading(found.given.name or "A sequential test")]
    if not found.assessment:
        first, _ = assessed.describe(found.given)
        return [*blocks, first, _comparison(found), Outcome(Verdict.FAIL, _why_none(found))]
    test, details = found.assessment.test, assessed.results(found.assessment)
    blocks += assessed.describe(test)
    if test.rows:
        rows = [["" if cell is None else f"{cell:,}" for cell in row] for row in test.rows.values()]
        low, high = test.hypotheses[:: 1 if test.is_rising else -1]
        table = Table(["n", f"{low} at most", f"{high} at least"], rows, numeric=range(3))
        blocks.append(Folded("The boundaries:", [table], in_terminal=len(rows) <= _MOST_ROWS_SHOWN))
        blocks += [Text(f"--out writes its {len(rows):,} rows.")] * (len(rows) > _MOST_ROWS_SHOWN)
    return [
        *blocks,
        Heading("Beside the usual test", 2),
        _comparison(found),
        Text(_summary(found, found.assessment)),
        *(each for each in details if isinstance(each, Picture)),
        Folded("The design in full", [each for each in details if not isinstance(each, Picture)]),
        *assessed.outcomes(found.assessment),
    ]


def as_page(found: Design) -> list[Block]:
    return [*as_blocks(found)[1:], *(assessed.appendix(found.test) if found.test else [])]


def _comparison(found: Design) -> Table:
    given = found.given
    columns = {"design": found.assessment} if found.assessment else {}
    columns |= {_NAMES[name]: each for name, each in found.rivals.items()}
    lines = [
        (f"wrongly accept {given.hypotheses[1]} (alpha = {_limit(given.alpha)})", 0, 1),
        (f"wrongly accept {given.hypotheses[0]} (beta = {_limit(given.beta)})", 1, 0),
    ]
    for total, what in ((2, "no decision" if given.last_n else "never stop"), (3, "mean length")):
        for place, point in enumerate(found.rivals["wald"].points):
            if any(each.points[place].totals[total].upper > 1e-9 for each in columns.values()):
                lines.append((f"{what} if {assessed.short_name(given, point.truth)}", place, total))
    rows = [
        [
            name,
            *(
                assessed.number(each.points[place].totals[total], min(each.digits, _DIGITS))
                for each in columns.values()
            ),
        ]
        for name, place, total in lines
    ]
    return Table(["", *columns], rows)


def _limit(rate: Fraction | None) -> str:
    return figure(rate or Fraction(0))


def _summary(found: Design, ours: Assessment) -> str:
    where = f" if {assessed.short_name(found.given, found.truth)}" if found.truth else ""
    sentences = []
    for name, rival in found.rivals.items():
        if (saving := found.saving_over(name)) is not None:
            other = "Wald's bounds" if name == "wald" else "the given test"
            broken = ", where a promise is broken" if rival.verdict == Verdict.FAIL else ""
            change = (
                f"{abs(saving):.1%} {'shorter' if saving > 0 else 'longer'} than"
                if abs(saving) >= 5e-4
                else "as long as"
            )
            sentences.append(f"The design is {change} with {other}{where}{broken}.")
    if (
        ours.test.last_n
        and found.given.alpha
        and found.given.beta
        and any(x.no_decision.lower > 0.01 for x in ours.points)
    ):
        sentences.append('It often ends with no decision, which is no error; at_max = "likelier" would make it decide.')
    return " ".join(sentences)


def _why_none(found: Design) -> str:
    given = found.given
    limits = f"alpha = {_limit(given.alpha)} and beta = {_limit(given.beta)}"
    if found.truth:
        return f"no table was found that keeps {limits}; allow more observations, or greater error rates"
    fixed = "this last row" if not given.has_bounds else "these rows" if given.rows else f"at_max = {given.at_max}"
    other = ". With a truth to design for, the last look's rule is chosen too" if given.is_count else ""
    end = f" by n = {given.last_n:,}" if given.last_n else ""
    return f"no such test exists: with {fixed}, no bounds keep {limits}{end}. Allow more observations{other}"
