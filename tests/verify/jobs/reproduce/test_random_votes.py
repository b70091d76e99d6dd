"""Tables 2 and 3 and Figures 5 and 6: single instances against other routes, and summaries of made-up records."""

import json

import numpy as np
import pytest

from numeric.policies.evaluate import evaluate_policy
from verify.jobs.reproduce.view import as_picture
from verify.jobs.reproduce.work.comparison import Agreement
from verify.jobs.reproduce.work.studies import figure5, figure6, optimality_gaps, table2, table3
from verify.jobs.reproduce.work.studies.random_votes import compare_mean, draw_problem
from verify.jobs.reproduce.work.study import Done
from verify.report.pictures import render


def rng(seed=4):
    return np.random.default_rng(seed)


def words(findings):
    return {(row.quantity, row.reading): row.agreement for row in findings.comparisons}


@pytest.mark.parametrize(("study", "instances"), [(table2, 500), (figure5, 1000), (figure6, 100)])
def test_full_size_is_the_papers(study, instances):
    assert len({task.instance for task in study.tasks(True)}) == instances
    assert set(map(repr, study.tasks(False))) <= set(map(repr, study.tasks(True)))


def test_a_gap_is_the_worst_relative_loss_that_a_user_would_find():
    record = optimality_gaps.gaps(rng(), k=1, rate=2, kernels=True)
    problem = draw_problem(rng(), 5)
    for name, stopping in (("A", "best"), ("MV", "diffusion")):
        gap, error = record["gaps"][f"{name} {stopping}"]
        found = evaluate_policy(problem, optimality_gaps.NAMES[name], stopping=stopping, tol=1e-3, runs=0)
        edges = np.array([region.end for region in found.regions[:-1]])
        beliefs = np.concatenate([np.linspace(0.01, 0.99, 99), edges - 1e-9, edges + 1e-9])
        losses = 100 * (1 - found.values(beliefs)[0] / np.mean(found.optimum.bounds(beliefs), axis=0))
        assert losses.max() == pytest.approx(gap, abs=error + 0.03)
        assert record["gaps"][f"{name} {stopping}, mesh"][0] == pytest.approx(gap, rel=0.15, abs=0.02)


def test_at_large_k_the_gap_is_the_meshs_own():
    record = optimality_gaps.gaps(rng(), k=10_000, rate=2, kernels=False)
    assert sum(record["gaps"]["MV diffusion"]) < 0.02
    assert record["gaps"]["MV diffusion, mesh"][0] > 1
    assert record["mesh_excess"] > 1


def test_sweeps_end_within_putermans_bound_of_the_fixed_point():
    record = optimality_gaps.swept(rng(), k=1, rate=2)
    assert 0 < record["moved"] < 100 * 1e-3 / 1.5  # two values, each within 5e-4, and G ≥ 1.5
    assert record["sweeps"] > 5


def made_up_gaps(task):
    """The paper's means under Λ = k with the best stopping rule; a tenth of them otherwise, and noise at k = 10,000."""
    if task.function is optimality_gaps.swept:
        return {"moved": 1e-4, "sweeps": 20}
    k, gaps = task.arguments["k"], {}
    for name in optimality_gaps.NAMES:
        mean = float(table2.PAPER[name]["mean"][table2.KS.index(k)]) * (1 + 0.1 * (-1) ** task.instance)
        for reading in (*table2.READINGS, "diffusion, corner", "diffusion, limit"):
            right = task.arguments["rate"] == 1 and reading == "best"
            gaps[f"{name} {reading}"] = [mean, 0.0] if right else [1e-3, 0.95e-3] if k == 10_000 else [mean / 10, 0.0]
    return {"gaps": gaps, "mesh_excess": 1.0, "undecided": None}


@pytest.mark.parametrize("full", [False, True])
def test_table2_tells_the_right_reading_from_the_wrong_ones(full):
    findings = table2.summarise([Done(task, made_up_gaps(task)) for task in table2.tasks(full)])
    said = words(findings)
    assert {said[f"{name} mean, k={k:,}", "Λ=k, best"] for name in ("A", "MV") for k in table2.KS} == {"reproduced"}
    assert said["A mean, k=1", "Λ=2k, diffusion"] == "differs"
    assert said["smaller gap, k=1", "Λ=k, best"] == "reproduced"
    assert said["A max, k=1", "Λ=2k, diffusion"] == ("differs" if full else "not comparable")
    (bound,) = (
        row for row in findings.comparisons if (row.quantity, row.reading) == ("MV mean, k=10,000", "Λ=2k, best")
    )
    assert (bound.ours, bound.agreement) == ("≤ 0.002%", "differs")
    assert render([*map(as_picture, findings.pictures.values())], "png")


def test_a_mean_is_judged_with_both_sampling_errors():
    sample = [[9.0, 0.0], [11.0, 0.0]] * 50
    assert compare_mean("x", "10.4", sample, 100).agreement is Agreement.REPRODUCED
    assert compare_mean("x", "10.4", sample, 10**6).agreement is Agreement.DIFFERS


def test_figure5_integrates_the_relative_error():
    records = [figure5.relative_errors(rng(seed)) for seed in (4, 5)]
    problem, beliefs = draw_problem(rng(), 10), np.linspace(0.005, 0.995, 100)
    base, full = (
        evaluate_policy(problem, policy, stopping="best", tol=1e-2, runs=0).values(beliefs)[0]
        for policy in ("max-volatility", "full")
    )
    assert records[0]["errors"]["F"]["best"][0] == pytest.approx(100 * np.mean(1 - full / base), rel=0.01)
    findings = figure5.summarise(list(map(Done, figure5.tasks(False), records)))
    assert words(findings)["seconds, LA", ""] == "not comparable"
    assert findings.comparisons[2].value == pytest.approx(np.mean([each["errors"]["F"]["best"][0] for each in records]))
    assert render([*map(as_picture, findings.pictures.values())], "png")


def test_figure6_meets_its_closed_forms_at_long_budgets():
    records = [json.loads(json.dumps(figure6.values_of_stopping(rng(seed)), default=float)) for seed in (4, 5)]
    curves = {key: np.array(pair[0]) for key, pair in records[0]["curves"].items()}
    assert curves["MV/exactly T/best"][39] == pytest.approx(100 * (1 - (40 / 41) ** 40), abs=0.01)
    assert curves["MV/at most T/best"][-1] == pytest.approx(0, abs=0.01)
    assert (np.diff(curves["F/at most T/best"]) <= 1e-9).all()
    # A long budget is never taken up, so the loss is that of deciding at once, which is greatest at a kink.
    free = evaluate_policy(
        draw_problem(rng(), 5), "max-volatility", at=["2/25", "1/2", "10/11"], stopping="best", tol=1e-3
    )
    at_once = max(1 - payoff / point.estimate for payoff, point in zip((3.6, 1.5, 30 / 11), free.points, strict=True))
    assert curves["MV/0 or T/best"][-1] == pytest.approx(100 * at_once, abs=0.1)
    findings = figure6.summarise(list(map(Done, figure6.tasks(False), records)))
    assert words(findings)["(b) MV falls with T", "best"] == "reproduced"
    assert words(findings)["(a) MV best T", "exactly T, best"] == "differs"
    assert render([*map(as_picture, findings.pictures.values())], "png")


@pytest.mark.parametrize("job", [*table3.PAPER, table3.SWEEPS])
def test_table3_times_each_job(job):
    record = table3.timed(rng(), 3, job)
    assert record["seconds"] > 0
    assert record["gap"] <= 1e-3 if job == "optimal" else record["gap"] is None


@pytest.mark.parametrize(("base", "word"), [(2.0, "reproduced"), (1.1, "differs")])
def test_table3_compares_growth_and_never_seconds(base, word):
    def record(job, products):
        return {"seconds": base**products if "optimal" in job else 1.0, "gap": None, "undecided": None}

    findings = table3.summarise([Done(task, record(**task.arguments)) for task in table3.tasks(False)])
    assert {row.agreement for row in findings.comparisons if row.quantity.startswith("seconds")} == {"not comparable"}
    assert {row.agreement for row in findings.comparisons if "growth" in row.quantity} == {word}
    assert render([*map(as_picture, findings.pictures.values())], "png")
