"""Problems with a cost, against a plain grid solver and against Wald's test in continuous time."""

import math

import numpy as np
import pytest
from scipy.optimize import brentq

from tests.verify.jobs.check.plain_solvers import value_iteration
from verify.files.problems import load_problem
from verify.jobs.check.work.check import check

pytestmark = pytest.mark.usefixtures("without_diagnosis")
GUESSES = [{"name": "accept", "losses": [0, 1]}, {"name": "reject", "losses": [1, 0]}]
DIFFUSION = load_problem({"sigma2": 1, "cost": "0.05", "prior": "0.4", "actions": GUESSES})


def drift(belief):
    """𝒯, times the cost."""
    return 0.1 * (2 * belief - 1) * math.log(belief / (1 - belief))


UPPER = brentq(lambda b: 0.1 * (2 * math.log(b / (1 - b)) + (2 * b - 1) / b / (1 - b)) - 1, 0.5, 0.999, xtol=1e-15)


def loss(belief):
    return 1 - UPPER + drift(UPPER) - drift(belief) if 1 - UPPER < belief < UPPER else min(belief, 1 - belief)


@pytest.mark.parametrize("rows", [11, 1101])
@pytest.mark.parametrize(
    ("name", "sign", "verdict"), [("loss", 1, "pass"), ("value", -1, "pass"), ("risk", -1, "fail")]
)
def test_a_loss_is_a_value_with_the_other_sign(rows, name, sign, verdict):
    beliefs = np.linspace(0, 1, rows)
    result = check(DIFFUSION, {"belief": beliefs, name: [sign * loss(belief) for belief in beliefs]})
    assert (result.verdict, result.checked) == (verdict, rows)
    assert any("opposite sign" in note for note in result.notes) == (verdict == "fail")


def test_the_prior_narrows_nothing_and_the_text_speaks_of_losses(save, run):
    problem = save(
        "sigma2 = 1\ncost = 0.05\nprior = 0.4\nactions = [{losses = [0, 1]}, {losses = [1, 0]}]", name="p.toml"
    )
    path = save([(0.4, loss(0.4)), (0.99, 0.0125)], "belief,loss")
    assert "The worst loss is off by +25% at δ = 0.99" in " ".join(run("check", problem, path).out.split())
    assert run("check", problem, path, "--json").json["failures"][0]["expected"] == "-0.01"


def test_never_is_not_on_offer_without_a_discount():
    verdicts = [
        check(DIFFUSION, {"belief": 0.99, "loss": 0.01, "action": word}).verdict for word in ("accept", "never")
    ]
    assert verdicts == ["pass", "fail"]


def test_thresholds_as_likelihood_ratios_from_the_prior():
    low, high = (0.4 / 0.6 * (1 - end) / end for end in (UPPER, 1 - UPPER))
    for results, verdict in [
        ({"low_ratio": low, "high_ratio": high}, "pass"),
        ({"ratios": [f"{high:.4g}", f"{low:.4g}"]}, "pass"),
        ({"log_ratios": [math.log(low), math.log(high)]}, "pass"),
        ({"low_ratio": high, "high_ratio": low}, "fail"),
        ({"ratios": [low * 1.5, high * 1.5]}, "fail"),
        ({"ratios": [low, high * 1.00001]}, "fail"),
        ({"ratios": [-low, high]}, "fail"),
    ]:
        assert check(DIFFUSION, results).verdict == verdict


def test_a_plain_grid_solver_for_normal_observations():
    mesh, draws = np.linspace(0, 1, 201), np.linspace(-6, 7.5, 136)
    q0, q1 = (np.exp(-((draws - mean) ** 2) / 2) for mean in (0, 1.5))
    losses = -value_iteration([(-1, 0), (0, -1)], [(q0 / q0.sum(), q1 / q1.sum(), 0.05)], 1, mesh)
    actions = np.where(
        losses < np.minimum(mesh, 1 - mesh) - 1e-12, "continue", np.where(mesh > 0.5, "accept", "reject")
    )
    observation = {"distribution": "normal", "theta0": {"mean": 0, "sd": 1}, "theta1": {"mean": 1.5, "sd": 1}}
    problem = load_problem({"cost": "0.05", "actions": GUESSES, "experiments": [observation]})
    results = {"p": mesh[::4], "loss": losses[::4], "action": actions[::4].copy()}
    assert check(problem, results, k=1, rtol="3e-3").verdict == "pass"
    results["loss"], results["action"][25] = results["loss"] * (1 + 0.01 * (results["p"] == 0.4)), "accept"
    assert [(f.field, f.belief) for f in check(problem, results, k=1, rtol="3e-3").failures] == [
        ("value", "0.4"),
        ("decision", "0.5"),
    ]


@pytest.mark.parametrize(("cost", "best"), [("0.3", "glance"), ("0.15", "reveal")])
def test_the_experiment_is_weighed_with_its_cost(cost, best):
    # At ½ one glance and a guess lose 0.1 + 0.1, and to reveal the truth loses its cost.
    experiments = [
        {"name": "glance", "cost": "0.1", "q0": ["0.9", "0.1"], "q1": ["0.1", "0.9"]},
        {"name": "reveal", "cost": cost, "q0": [1, 0], "q1": [0, 1]},
    ]
    problem = load_problem({"actions": GUESSES, "experiments": experiments})
    for name in ("glance", "reveal"):
        results = {"belief": [0.5, 1], "loss": [min(0.2, float(cost)), 0], "experiment": [name, None]}
        result = check(problem, results, k=1)
        assert [finding.expected for finding in result.failures + result.doubts] == [best] * (name != best)


def test_a_key_may_be_set_and_the_commands_that_repeat_a_failure_keep_it(run, tmp_path):
    # Twice the cost and twice the losses give twice Wald's published loss.
    (tmp_path / "loss.csv").write_text("belief,loss\n0.5,0.48083157528\n")
    doubled = ["--set", "cost=0.02", "--set", "actions.accept.losses=[0,2]", "--set", "actions.reject.losses=[2,0]"]
    assert run("check", "wald", tmp_path / "loss.csv", *doubled).status == 0
    done = run("check", "wald", tmp_path / "loss.csv", *doubled[:2])
    assert (done.status, done.out.count("--set cost=0.02")) == (1, 2)
