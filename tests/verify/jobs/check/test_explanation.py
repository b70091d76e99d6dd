"""Wrong solvers that are not in the catalogue, and right ones on coarse grids."""

import json
import math
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from numeric.model.actions import Action
from numeric.model.experiments import Experiment
from numeric.model.problem import Problem
from tests.verify.jobs.check.plain_solvers import trinomial_tree, value_iteration, with_slips
from verify.files.problem_keys import problem_to_dict
from verify.jobs.check.work.check import check

PAYOFFS, COINS = [(1, 1), (-4, 6)], {"survey": ("0.7", "0.4"), "poll": ("0.6", "0.45")}
LAUNCH = Problem(
    r="0.5",
    rate=5,
    actions=[Action(1, 0), Action(-4, 10)],
    experiments=[
        Experiment.from_probabilities([a, f"{1 - float(a):.2f}"], [b, f"{1 - float(b):.2f}"], name)
        for name, (a, b) in COINS.items()
    ],
)
SIGMA2 = 5 * (0.3**2 / 0.55 + 0.3**2 / 0.45)
GRID, FINE = np.linspace(0, 1, 101), np.linspace(0, 1, 1001)


def discrete(*slips, k=1, rho=None, mesh=FINE, every=10, **options):
    shrunk = [np.mean(pair) + (pair - np.mean(pair)) / math.sqrt(k) for pair in np.array([*COINS.values()], float)]
    experiments = [([a, 1 - a], [b, 1 - b], 0) for a, b in shrunk]
    values = with_slips(value_iteration, *slips)(PAYOFFS, experiments, rho or k / (k + 0.1), mesh, **options)
    return list(zip(mesh.round(12), values, strict=True))[::every]


def diffusion(*slips, mesh=GRID, sigma2=SIGMA2):
    return list(zip(mesh.round(12), with_slips(trinomial_tree, *slips)(PAYOFFS, sigma2, 0.5, mesh), strict=True))


def ids(remarks):
    return [remark.id for remark in remarks]


def only_fit(result):
    assert (result.verdict, result.diagnosis, result.explanation.guesses) == ("fail", (), ())
    (fit,) = result.explanation.fits
    return fit


@settings(max_examples=8)
@given(power=st.floats(0.001, 4), sign=st.sampled_from([-1, 1]), form=st.sampled_from(["points", "intervals"]))
def test_any_other_volatility_is_fitted(tmp_path_factory, power, sign, form):
    from tests.verify.conftest import adapter_source

    adapter, factor = {}, 1.001 * math.exp(sign * power)
    exec(adapter_source(), adapter)
    wrong = problem_to_dict(LAUNCH.with_sigma2(SIGMA2 * factor))
    found = adapter["answer"]({"kind": "diffusion", "problem": wrong, "at": GRID})
    points = [{"belief": round(b, 2), "value": p["value"]} for b, p in zip(GRID, found["points"], strict=True)]
    path = tmp_path_factory.mktemp("fit") / "results.json"
    path.write_text(json.dumps({form: points if form == "points" else found[form]}))
    result = check(LAUNCH, path, rtol="1e-9")
    if result.verdict == "fail":
        assert (only_fit(result).parameter, only_fit(result).factor) == ("sigma2", pytest.approx(factor, rel=1e-4))
    else:
        assert abs(factor - 1) < 1e-7


def test_expected_times_tell_r_from_the_volatility(answer, save):
    points = answer(replace(LAUNCH, r="0.65"), GRID.round(2).tolist())["points"]
    fit = only_fit(check(LAUNCH, save(json.dumps({"points": points}))))
    assert (fit.parameter, fit.factor) == ("r", pytest.approx(1.3))


def test_one_number_is_a_guess_and_no_fit(answer, save):
    (point,) = answer(LAUNCH.with_sigma2(SIGMA2 * 1.37), [0.5])["points"]
    explanation = check(LAUNCH, save([(0.5, point["value"])])).explanation
    assert (explanation.fits, ids(explanation.guesses)) == ((), ["sigma2"])
    assert "too few to confirm" in explanation.guesses[0].text


def test_a_fit_that_leaves_some_of_the_error_is_a_guess(save):
    explanation = check(LAUNCH, save(diffusion(mesh=GRID[::5], sigma2=1.5 * SIGMA2))).explanation
    assert (explanation.fits, ids(explanation.guesses)) == ((), ["sigma2"])


@pytest.mark.parametrize(
    ("made", "parameter", "factor"),
    [
        ({"rho": 0.8}, "r", 2.5),
        ({"k": 3, "mesh": np.linspace(0, 1, 4001), "every": 80}, "k", 3),
        ({"slip": ("np.max(going_on", "np.min(going_on")}, "experiments", None),
        ({"slip": ("np.maximum(payoff, np", "np.maximum(100 * payoff, np")}, "payoffs", 100),
    ],
)
def test_the_discrete_problem_s_parameters_are_fitted(save, made, parameter, factor):
    options = {key: value for key, value in made.items() if key != "slip"}
    fit = only_fit(check(LAUNCH, save(discrete(*filter(None, [made.get("slip")]), **options)), k=1))
    assert (fit.parameter, fit.factor) == (parameter, factor and pytest.approx(factor, rel=1e-3))


@pytest.mark.parametrize(
    ("slip", "symptoms", "guess"),
    [
        (("np.interp(after, mesh, new)", "new[(after * 1000).astype(int)]"), {"too-low", "inside"}, "rounding"),
        (("np.interp(after, mesh, new)", "new[10 * np.rint(after * 100).astype(int)]"), {"jagged"}, "rounded"),
        (("chance = joint0 + joint1", "chance = 0.5"), {"too-low", "inside", "smooth"}, "chance δ·q0"),
        (("chance = joint0 + joint1", "chance = np.array(q0)[:, None]"), {"too-high", "overshot"}, "chance δ·q0"),
        (("return new", "return new + 0.25"), {"offset", "wrong-ends"}, "a constant"),
        (("return new", "return new + 0.01 * (mesh == 0.5)"), {"isolated", "inside"}, "single rows"),
        (("return new", "return payoff"), {"stops-at-once", "unfinished"}, "never computed"),
    ],
    ids=["rounded down", "nearest node", "50/50", "one hypothesis", "offset", "one row", "no waiting"],
)
def test_an_error_that_nothing_fits_is_described(save, slip, symptoms, guess):
    explanation = check(LAUNCH, save(discrete(slip)), k=1, rtol="1e-4").explanation
    assert (explanation.mistakes, explanation.fits, explanation.passing_rtol) == ((), (), None)
    assert symptoms <= set(ids(explanation.symptoms))
    assert any("Bellman residual" in symptom.text for symptom in explanation.symptoms)
    assert guess in explanation.guesses[0].text


def test_the_bellman_residual_of_a_constant_error_is_its_discounted_share(save):
    # Where one continues, adding c to the value leaves ρ·c − c, and where one stops, −c.
    rows = [(belief, value + 0.25) for belief, value in discrete(every=1)]
    (text,) = (s.text for s in check(LAUNCH, save(rows), k=1).explanation.symptoms if "Bellman" in s.text)
    assert "from −0.25 to −0.023," in text


def test_an_error_in_the_stopping_region_is_placed_there(save):
    rows = [(belief, value * (0.99 if belief > 0.9 else 1)) for belief, value in diffusion(mesh=FINE[::4])]
    assert {"stopping", "below-payoff"} <= set(ids(check(LAUNCH, save(rows), rtol="1e-3").explanation.symptoms))


@pytest.mark.parametrize(
    ("mesh", "every", "is_fit"),
    [(GRID, 1, True), (GRID, 5, True), (np.r_[0, 1 / (1 + np.exp(-np.linspace(-5, 5, 80))), 1], 2, False)],
)
def test_a_right_solver_on_a_coarse_grid_hears_which_tolerance_passes(run, save, mesh, every, is_fit):
    problem, path = save(json.dumps(problem_to_dict(LAUNCH)), name="p.json"), save(diffusion(mesh=mesh)[::every])
    found = run("check", problem, path, "--json").json
    assert ([fit["parameter"] for fit in found["fits"]], [guess["id"] for guess in found["guesses"]]) == (
        (["grid"], []) if is_fit else ([], ["grid"])
    )
    if is_fit:
        text = " ".join(run("check", problem, path).out.split())
        assert f"fits its grid. If that is accurate enough for you, --rtol {found['passing_rtol']} would pass" in text
    assert check(LAUNCH, path, rtol=found["passing_rtol"]).verdict == "pass"
    assert float(found["passing_rtol"]) < 2.6 * abs(float(found["worst"]["relative_error"]))


def test_a_wrong_equation_is_not_put_down_to_its_grid(save):
    explanation = check(LAUNCH, save(diffusion(("(inner * (1 - inner)) ** 2", "inner * (1 - inner) / 4")))).explanation
    assert (explanation.fits, explanation.passing_rtol) == ((), None)


@pytest.mark.parametrize(
    ("made", "mistake", "k"),
    [
        ({"enough": 1e-2}, "stopped-early", "1"),
        ({"enough": 1e-3, "k": 100}, "stopped-early", "100"),
        ({"k": 100, "mesh": GRID[::2], "every": 1, "enough": 1e-9}, "coarse-mesh", "100"),
    ],
)
def test_a_discrete_solver_s_mistake_is_found_without_its_k(save, made, mistake, k):
    (found,) = check(LAUNCH, save(discrete(**made))).diagnosis
    assert found.id == mistake
    assert f"at k = {k};" in found.detail
