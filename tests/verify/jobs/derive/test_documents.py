"""The ledger as documents. Run this file as a script to write docs/errata.md afresh."""

import re
import shutil
import subprocess
from pathlib import Path

import pytest
from latex2mathml.converter import convert

from symbolic.ledger import CLAIMS
from symbolic.notes import NOTES
from verify.jobs.derive.view.blocks import as_blocks, errata_blocks, summary_blocks
from verify.jobs.derive.view.latex import as_latex
from verify.jobs.derive.view.markdown import as_markdown
from verify.jobs.derive.work.ledger import derive
from verify.report.document import Heading, Table, Text

ERRATA = Path(__file__).parents[4] / "docs" / "errata.md"
OPENING = """\
<!-- Written from the ledger by: python tests/verify/jobs/derive/test_documents.py -->
# Errata

These are the statements in Araman and Caldentey's "Diffusion Approximations for a Class of Sequential Testing Problems"
that fail under the paper's own assumptions. None overturns its main results: the diffusion limit, the rule of maximum
volatility, and the solution of the stopping problem.

Each entry is a pair of claims in the [ledger](how-to/derivations.md): the printed form, refuted by an exact counterexample,
and the corrected form, proved. `smoothpaste derive ID` shows the steps. Statements are paraphrased, and the belief δ is
the probability of θ₀.

"""


def errata_page(ledger):
    refuted = [finding for finding in ledger.claims if finding.claim.erratum]
    return OPENING + as_markdown(
        [
            Table(
                ("where", "claim", "what it changes"), [(f.claim.paper, f.id, f.claim.erratum.effect) for f in refuted]
            ),
            Heading("False as stated", 2),
            *errata_blocks([finding for finding in refuted if not finding.claim.erratum.misprint]),
            Heading("Misprints", 2),
            *errata_blocks([finding for finding in refuted if finding.claim.erratum.misprint]),
            Heading("Notes", 2),
            Text("These are ambiguities, limits of scope and slips of wording. None of them is a false result."),
            Table(("where", "note", "claim"), [(note.paper, note.text, note.claim) for note in NOTES]),
        ]
    )


@pytest.fixture(scope="module")
def ledger():
    return derive()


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
        for formula in (*finding.claim.formulas, *(step.formula for step in finding.steps if step.formula)):
            assert "\\" not in convert(formula.latex), formula.latex


def test_prose_stays_prose():
    assert r"If $\delta \le 1$, 5\% of $C^{0}$ \& more." in re.sub(
        " +", " ", as_latex([Text("If δ ≤ 1, 5% of C⁰ & more.")])
    )
    assert as_markdown([Text("1. |Δu| and a*b_c")]) == "1\\. \\|Δu\\| and a\\*b\\_c\n"


def test_a_notebook_shows_the_table_or_the_named_steps(ledger):
    assert "| exponent | Equation (16) | proved |" in ledger._repr_markdown_()
    assert "$$" not in ledger._repr_markdown_()
    assert "$$" in derive("exponent")._repr_markdown_()


def test_a_summary_lays_a_refutation_at_the_paper_and_names_the_correction():
    proved, erratum, *_ = summary_blocks(derive("one-sided-regions"))
    assert proved.text == "Proved: one-sided-regions."
    assert erratum.text == "The paper has an error in Section 4.3.2; its correction, one-sided-regions, is used here."


if __name__ == "__main__":
    ERRATA.write_text(errata_page(derive()), encoding="utf-8")
