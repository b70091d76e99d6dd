import csv

import pytest

from numeric.discrete.decisions import Region
from tests.reference import DISCRETE
from verify import reproduce
from verify.jobs.reproduce.work.studies import example1, example2, examples


def test_example1_has_the_regions_of_a_separate_implementation(tmp_path):
    findings = reproduce("example1", jobs=1, out=tmp_path).findings
    assert {row.agreement for row in findings.comparisons} == {"reproduced"}
    for reading in ("optimal", "200 iterations"):
        ends = [row.value for row in findings.comparisons if row.reading == reading]
        assert ends == pytest.approx([0.107, 0.310, 0.310, 0.693, 0.445, 0.507, 0.507, 0.606], abs=1e-3)
    with (tmp_path / "example1-value.csv").open(encoding="utf-8-sig") as file:
        half = next(row for row in csv.DictReader(file) if row["belief"] == "0.5")
    reference = DISCRETE[0]["points"][1]
    assert float(reference["lower"]) - 2e-6 < float(half["lower"]) <= float(reference["upper"])


def test_other_regions_differ():
    regions = [Region(0, 0.12, None, "a1"), Region(0.12, 0.31, None, "a2"), Region(0.31, 0.69, "3", None)]
    words = {row.quantity: row.agreement for row in example1.boundaries(regions, "")}
    assert [quantity for quantity, word in words.items() if word == "differs"] == [
        "stop with a2 from",
        "experiment 3 from",
        "experiment 3 to",
        "experiment 4",
    ]


def test_example2_takes_over_on_our_grid_but_not_on_the_mesh(monkeypatch):
    for module in (examples, example2):
        monkeypatch.setattr(module, "TOLERANCE", 1e-5)
    findings = reproduce("example2", jobs=1).findings
    assert [row.agreement for row in findings.comparisons] == ["reproduced"] * 3 + ["differs"]
    assert "up to 10% from our bounds" in findings.comparisons[-1].note  # as QuantEcon's on that mesh
    # Λ·α²·Q/(1 − Q), with α = Q − 1.
    assert [row[1] for row in findings.sheets[0].rows] == pytest.approx(
        [8 * q / 10 * (1 - q / 10) for q in range(2, 8)]
    )


def test_a_second_experiment_on_a_fiftieth_of_the_region_is_too_much():
    regions = [Region(0, 0.5, None, "a1"), Region(0.5, 0.99, "5", None), Region(0.99, 1, "4", None)]
    row = example2.takes_over(regions, "")
    assert (row.ours, row.agreement) == ("98.0%", "differs")
