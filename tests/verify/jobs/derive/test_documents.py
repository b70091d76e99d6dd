"""The ledger as documents. Run this file as a script to write docs/errata.md afresh."""

import re
import shutil
import subprocess
from pathlib import Path

import pytest
from latex2mathml.converter import convert

from symbolic.claim import Kind
from symbolic.ledger import CLAIMS, SOURCE
from symbolic.notes import NOTES
from verify.jobs.derive.view import errata
from verify.jobs.derive.view.blocks import as_blocks, summary_blocks
from verify.jobs.derive.view.latex import as_latex
from verify.jobs.derive.view.markdown import as_markdown
from verify.jobs.derive.work.ledger import derive
from verify.report.document import Heading, Table, Text

ERRATA = Path(__file__).parents[4] / "docs" / "errata.md"
OPENING = """\
<!-- Written from the ledger by: python tests/verify/jobs/derive/test_documents.py -->
# Errata

"""
GUIDE = """
## The entries

Each entry is a pair of claims in the [ledger](how-to/derivations.md): the printed form, refuted by an exact
counterexample, and our correction. `smoothpaste derive ID` shows the steps, and marks any that is argued in words.
Statements are paraphrased, and the belief δ is the probability of θ₀.

"""


def errata_page(ledger):
    refuted = [finding for finding in ledger.claims if finding.claim.erratum]
    refuted.sort(key=lambda finding: list(Kind).index(finding.claim.erratum.kind))
    opening = [
        Text("These are the mistakes in Araman and Caldentey's paper. " + errata.overview(refuted)),
        errata.table(refuted),
        Text(SOURCE),
    ]
    rest = [
        *(block for finding in refuted for block in errata.entry(finding)),
        Heading("Notes", 2),
        Text("These are ambiguities, limits of scope and slips of wording. None of them is a false result."),
        Table(("where", "note"), [(note.paper, note.text) for note in NOTES]),
    ]
    return OPENING + as_markdown(opening) + GUIDE + as_markdown(rest)


def test_the_errata_page_is_current(ledger):
    assert ERRATA.read_text(encoding="utf-8") == errata_page(ledger), f"run {Path(__file__).name} as a script"


def test_the_latex_is_plain_ascii_and_holds_every_claim(ledger):
    document = as_latex(as_blocks(ledger))
    assert document.isascii()
    assert all(f"({name})" in document for name in CLAIMS)


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
def test_the_latex_compiles_and_fits_the_page(ledger, tmp_path):
    (tmp_path / "ledger.tex").write_text(as_latex(as_blocks(ledger)))
    command = ["pdflatex", "-halt-on-error", "-interaction=nonstopmode", "ledger.tex"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, timeout=120)
    assert done.returncode == 0, done.stdout[-2000:]
    assert "Overfull" not in done.stdout


def test_every_formula_becomes_mathml(ledger):
    for finding in ledger.claims:
        steps = (*finding.steps, *finding.conclusion)
        for formula in (*finding.claim.formulas, *(step.formula for step in steps if step.formula)):
            assert "\\" not in convert(formula.latex), formula.latex


def test_prose_stays_prose():
    assert r"If $\delta \le 1$, 5\% of $C^{0}$ \& more." in re.sub(
        " +", " ", as_latex([Text("If δ ≤ 1, 5% of C⁰ & more.")])
    )
    assert as_markdown([Text("1. |Δu| and a*b_c")]) == "1\\. \\|Δu\\| and a\\*b\\_c\n"


def test_a_notebook_shows_the_table_or_the_named_steps(ledger):
    page = ledger._repr_html_()
    assert all(part in page for part in ("Our additions", "arXiv 2102.07030", "<details"))
    assert "<math" in derive("exponent")._repr_html_()
    assert max(len(repr(each)) for each in (ledger, *ledger.claims, *CLAIMS.values())) < 2000
    assert repr(derive("exponent")) == "Ledger(pass; proved: 1; 'exponent')"


def test_a_summary_lays_a_refutation_at_the_paper_and_names_the_correction():
    proved, erratum, *_ = summary_blocks(derive("one-sided-regions"))
    assert proved.text == "Proved: one-sided-regions."
    assert erratum.text.startswith("The preprint has an error in Section 4.3.2; its correction, one-sided-regions,")


if __name__ == "__main__":
    ERRATA.write_text(errata_page(derive()), encoding="utf-8")
