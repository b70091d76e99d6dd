"""The tutorials run as notebooks, in an empty folder. A figure in **bold** must be in the output just above it."""

import html
import re
from pathlib import Path

import nbformat
import pytest
from nbclient import NotebookClient

TUTORIALS = sorted((Path(__file__).parent.parent / "docs" / "tutorials").glob("*.ipynb"))
NUMBER = re.compile(r"\d[\d,]*(?:\.\d+)?(?:e-?\d+)?%?")


def text_of(cell):
    shown = [output.get("text") or output.data.get("text/html") or output.data["text/plain"] for output in cell.outputs]
    return html.unescape(re.sub(r"<style.*?</style>|<[^>]*>", " ", " ".join(shown), flags=re.DOTALL))


def value(figure):
    return float(figure.rstrip("%").replace(",", "")) / (100 if figure.endswith("%") else 1)


def is_shown(claim, output):
    """Words must be there as they stand, and a figure to within its rounding."""
    if not NUMBER.fullmatch(claim):
        return claim in " ".join(output.split())
    half_unit = value(re.sub(r"\d", "0", claim.rstrip("%"))[:-1] + "1" + "%" * claim.endswith("%")) / 2
    return any(abs(value(figure) - value(claim)) <= half_unit for figure in NUMBER.findall(output))


@pytest.mark.parametrize("path", TUTORIALS, ids=lambda path: path.stem)
def test_a_tutorial_runs_and_says_what_it_shows(path, tmp_path):
    notebook = nbformat.read(path, as_version=4)
    assert not any(cell.get("outputs") for cell in notebook.cells), "save it without output"
    NotebookClient(notebook, timeout=300, resources={"metadata": {"path": tmp_path}}).execute()
    output, claims = "", 0
    for cell in notebook.cells:
        if cell.cell_type == "code":
            assert not any(part.get("name") == "stderr" for part in cell.outputs), cell.outputs
            output = text_of(cell)
            continue
        for claim in re.findall(r"\*\*(.+?)\*\*", " ".join(cell.source.split())):
            assert is_shown(claim, output), f"{claim} is not in:\n{output}"
            claims += 1
    assert claims


def test_a_stale_figure_is_noticed():
    output = "PASS loss 428.196 chance 0.1183"
    assert all(is_shown(claim, output) for claim in ("428", "428.20", "11.8%", "12%", "PASS"))
    assert not any(is_shown(claim, output) for claim in ("429", "428.1", "11.9%", "FAIL"))
