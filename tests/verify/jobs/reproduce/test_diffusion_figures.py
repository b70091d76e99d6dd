from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from numeric.diffusion.pairs import solve_pairs
from numeric.diffusion.solver import solve
from numeric.model.actions import Action
from tests.reference import DIFFUSION
from verify import reproduce
from verify.files.problems import load_example
from verify.jobs.reproduce.work.studies import figure3, figure4, shooting


def words(name, **options):
    return {(row.quantity, row.reading): row.agreement for row in reproduce(name, **options).findings.comparisons}


def differing(name, **options):
    return {quantity for (quantity, _), word in words(name, **options).items() if word != "reproduced"}


def test_figure3_has_the_reference_interval(run, tmp_path):
    result = run("reproduce", "figure3", "--json", "--out", tmp_path).json
    table = result["tables"]["intervals"]
    expected = DIFFUSION["figure3"]["intervals"][0]
    assert [float(x) for x in table["rows"][0]] == pytest.approx(
        [float(expected[key]) for key in table["columns"]], 1e-14
    )
    assert result["counts"] == {"reproduced": 3, "differs": 0, "not comparable": 0}
    assert (tmp_path / "figure3-value.png").stat().st_size > 10_000


@pytest.mark.parametrize("study", [figure3, shooting])
def test_another_volatility_does_not_reproduce_the_threshold(monkeypatch, study):
    monkeypatch.setattr(study, "load_example", lambda name: load_example(name).with_sigma2("4.1"))
    assert differing(study.__name__.split(".")[-1]) == {"lower threshold"}


def test_figure4_differs_only_for_the_pair_with_a_loss(tmp_path):
    assert differing("figure4", out=tmp_path) == {"intervals of a1+a2"}
    assert DIFFUSION["loss-at-one"]["intervals"][1]["lower"][:15] in (tmp_path / "figure4-intervals.csv").read_text()


def test_a_missing_pair_breaks_the_maximum():
    problem, at = load_example("figure4"), ["0.08", "0.2", "0.5", "0.9"]
    pairs = list(solve_pairs(problem, at=at))
    assert figure4.agreeing(solve(problem, at=at), pairs) == 4
    assert figure4.agreeing(solve(problem, at=at), pairs[1:]) == 3


def test_merged_intervals_are_not_the_neighbours(monkeypatch):
    monkeypatch.setattr(figure4, "load_example", lambda name: replace(load_example(name), r="0.05"))
    found = differing("figure4")
    assert {"V is the maximum over neighbours", "intervals that are the neighbours'"} <= found
    assert "V is the maximum over all pairs" not in found


def test_shooting_finds_the_reference_thresholds(tmp_path):
    expected = DIFFUSION["figure3"]["intervals"][0]
    assert shooting.shots()["touching"] == pytest.approx([float(expected["lower"]), float(expected["upper"])], abs=1e-7)
    assert not differing("shooting", out=tmp_path)


@given(st.floats(0.1, 0.7), st.floats(1.1, 3))
def test_a_shot_leaves_the_action_smoothly_and_solves_the_equation(start, gamma):
    step = 1e-5
    here, next_to_it = shooting.shot(np.array([start, start + 1e-8]), start, Action(4, -5), gamma)
    assert here == pytest.approx(4 - 5 * start)
    assert (next_to_it - here) / 1e-8 == pytest.approx(-5, abs=1e-3)
    below, value, above = shooting.shot(0.75 + step * np.array([-1, 0, 1]), start, Action(4, -5), gamma)
    curvature = (below - 2 * value + above) / step**2
    assert (0.75 * 0.25) ** 2 * curvature == pytest.approx(gamma * (gamma - 1) * value, rel=1e-3, abs=1e-4)
