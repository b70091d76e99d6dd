"""The exported file is read back by the format's own rules, and solved as a general POMDP."""

import math
import re
from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest

from numeric.errors import InputError
from numeric.model.actions import Action
from numeric.model.experiments import Experiment
from numeric.model.problem import Problem
from verify.files.pomdp import pomdp_text
from verify.files.problems import load_problem

TOKEN = re.compile(r"-?[0-9]+\.[0-9]+|[A-Za-z][A-Za-z0-9_-]*|[*:]")
COIN = Experiment.from_probabilities(["0.75", "0.25"], ["0.25", "0.75"])


def parsed(text):
    assert text.isascii()
    code = re.sub("#.*", "", text)
    assert all(TOKEN.fullmatch(word) for word in code.replace(":", " : ").split())
    entries = re.findall(r"^(\w+):(.*?)(?=^\w+:|\Z)", code, re.MULTILINE | re.DOTALL)
    head = {key: body.split() for key, body in entries[:6]}
    assert list(head) == ["discount", "values", "states", "actions", "observations", "start"]
    states, outcomes = head["states"], head["observations"]
    shapes = {"T": (3, 3), "O": (3, len(outcomes)), "R": 3}
    model = {key: {action: np.zeros(shape) for action in head["actions"]} for key, shape in shapes.items()}
    for key, body in entries[6:]:
        action, *rest = body.replace(":", " ").split()
        table = model[key][action]
        if key == "R":
            assert rest[1:3] == ["*", "*"]  # the only form in which PyPOMDP finds a reward
            table[states.index(rest[0])] = float(rest[-1])
        else:
            table[:] = [[*map(float, row.split())] for row in body.strip().splitlines()[1:]]
    assert entries[-1][0] == "R"
    assert len(outcomes) >= 2
    for table in [*model["T"].values(), *model["O"].values()]:
        assert table.sum(axis=1) == pytest.approx(1, abs=1e-14)
    return float(head["discount"][0]), np.array(head["start"], dtype=float), model


def value(discount, weights, model, epochs):
    def worth(action):
        after = (weights @ model["T"][action])[:, None] * model["O"][action]
        future = sum(value(discount, column, model, epochs - 1) for column in after.T if column[:2].any())
        return weights @ model["R"][action] + discount * future

    return max(map(worth, model["T"])) if epochs else 0


def test_one_experiment_is_worth_what_bayes_rule_says():
    problem = Problem(r=1, rate=9, actions=[Action(4, -5), Action(0, 3)], experiments=[COIN])
    discount, start, model = parsed(pomdp_text(problem, start="0.4"))
    # After the first outcome take action 2, and after the second action 1.
    by_hand = 0.9 * (0.4 * 0.75 * 3 + (0.6 * 0.75 * 4 - 0.4 * 0.25))
    assert value(discount, start, model, 2) == pytest.approx(by_hand, rel=1e-14)


def settled_value(text, points=2001):
    """Value iteration from 0 on a mesh, for a model with these three states."""
    (discount, start, model), mesh = parsed(text), np.linspace(0, 1, points)
    weights, values = np.array([mesh, 1 - mesh, 0 * mesh]).T, np.zeros(points)

    def worth(action):
        joint = (weights @ model["T"][action])[:, :2, None] * model["O"][action][:2]
        chance = joint.sum(axis=1)
        future = chance * np.interp(joint[:, 0] / np.maximum(chance, 1e-300), mesh, values)
        return weights @ model["R"][action] + discount * future.sum(axis=1)

    for _ in range(120):
        values = np.max([*map(worth, model["T"])], axis=0)
    return np.interp(start[0], mesh, values)


@pytest.mark.parametrize(("name", "published"), [("tiger", 4063900 / 209789), ("inspection", -275 / 17)])
def test_problems_with_costs_keep_their_values(name, published):
    notes = []
    assert settled_value(pomdp_text(load_problem(name), note=notes.append)) == pytest.approx(published, rel=2e-4)
    assert [any(words in note for note in notes) for words in ("discount is 1", "--horizon")] == [name != "tiger", True]


def test_an_observation_is_cut_into_cells_only_when_asked():
    wald, notes = load_problem("wald"), []
    with pytest.raises(InputError, match=r"experiments\[1\].distribution.*--cells N"):
        pomdp_text(wald)
    assert -0.2440 < settled_value(pomdp_text(wald, cells=30, note=notes.append), 401) < -0.24302
    assert "lies below" in notes[0]


def test_a_binomial_keeps_every_count_and_the_prior_is_the_start():
    batch = Experiment.from_distribution("binomial", {"n": 100, "p": "0.3"}, {"n": 100, "p": "0.5"})
    _, start, model = parsed(pomdp_text(replace(load_problem("wald"), experiments=[batch], prior="0.2"), k=4))
    chances = [math.comb(100, ones) * 0.35**ones * 0.65 ** (100 - ones) for ones in range(101)]
    assert model["O"]["experiment1"][0] == pytest.approx(chances, rel=1e-11, abs=1e-19)
    assert (start.tolist(), model["R"]["experiment1"].tolist()) == ([0.2, 0.8, 0], [-0.0025, -0.0025, 0])


def test_with_a_cost_there_is_no_free_way_out():
    problem = Problem(discount="0.9", cost=2, actions=[Action(-100, 101)], experiments=[COIN])
    assert parsed(pomdp_text(problem))[2]["R"]["never"].tolist() == [-20, -20, 0]
    assert "never" not in parsed(pomdp_text(replace(problem, r=0)))[2]["R"]


def test_the_member_follows_k():
    discount, _, model = parsed(pomdp_text(load_problem("example2"), k=100))
    assert discount == pytest.approx(800 / 800.5, rel=1e-15)
    assert model["O"]["experiment4"][:2].ravel() == pytest.approx([0.5, 0.5, 0.475, 0.525], rel=1e-15)
    assert len(parsed(pomdp_text(load_problem("crowdvote")))[2]["T"]) == 7 + 4


def test_one_may_walk_away_from_a_loss():
    problem = Problem(r=1, rate=1, actions=[Action(-1, "1e-20"), Action("-1e30", 0)], experiments=[COIN])
    assert "never" in parsed(pomdp_text(problem))[2]["T"]


@pytest.mark.parametrize("name", ["<script>", "$x_1$", "[bold]", "=1+1", "a\ndiscount: 0.0", "θ\r\x85\u2028", "reset"])
def test_names_stay_in_comments(name):
    def exported(name):
        coin = Experiment(COIN.kernel, COIN.alpha0, COIN.alpha1, name)
        return pomdp_text(Problem(r=1, rate=1, actions=[Action(1, 1, name)], experiments=[coin], name=name))

    assert exported(name).isascii()
    assert [line for line in exported(name).splitlines() if not line.startswith("#")] == [
        line for line in exported("plain").splitlines() if not line.startswith("#")
    ]


def test_a_discount_that_would_read_as_one_is_refused():
    with pytest.raises(InputError, match="too near"):
        pomdp_text(Problem(r=Fraction(1, 10**17), rate=1, actions=[Action(1, 1)], experiments=[COIN]))


def test_an_experiment_with_one_outcome_gets_a_second_that_is_never_seen():
    problem = Problem(r=1, rate=1, actions=[Action(1, 1)], experiments=[Experiment.from_probabilities([1], [1])])
    assert parsed(pomdp_text(problem))[2]["O"]["experiment1"].tolist() == [[1, 0]] * 3


@pytest.mark.parametrize(
    ("payoffs", "warnings"),
    [
        (["1e-3", 0], []),
        (["1e6", "1e-10"], []),
        (["4e-4", 0], ["by the scale 1e4;"]),
        (["-3e9", 1], ["by the scale 1e-9;"]),
        ([1, "9e-11"], ["under 1e-10 as zero, and '2' has one of 9e-11"]),
        (["1e-12"], ["by the scale 1e12;", "under 1e-10"]),
    ],
)
def test_payoffs_that_solvers_get_wrong_are_warned_of(payoffs, warnings):
    notes = []
    pomdp_text(Problem(r=1, rate=1, actions=[Action(pay, 0) for pay in payoffs], experiments=[COIN]), note=notes.append)
    assert all(warning in note for warning, note in zip(warnings, notes, strict=True))


def test_command(run, tmp_path):
    out = tmp_path / "a.POMDP"
    refused = run("export", "figure4", "--out", out)
    assert (refused.status, out.exists()) == (2, False)
    assert "no discrete side" in refused.err
    assert run("export", "example2", "--k", "1e2", "--at", "1/4", "--out", out).status == 0
    assert parsed(out.read_text())[1].tolist() == [0.25, 0.75, 0]
