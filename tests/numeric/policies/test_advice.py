import math

import pytest
from scipy import stats

from numeric.errors import InputError
from numeric.policies import follow
from tests.numeric.policies.test_costs import CHEAP, DEAR, NORMAL, USELESS, guessing, ruin
from verify.files.problems import load_problem

LEAD = min(range(9), key=lambda lead: ruin(2, 1, lead))


def outcomes(*values):
    return [(None, value) for value in values]


def test_it_stops_at_the_lead_that_the_gamblers_ruin_gives():
    problem = guessing(CHEAP)
    short = follow(problem, outcomes(0, 1, *[1] * (LEAD - 1)))
    assert (short.n, short.decision, short.experiment, short.rivals) == (LEAD + 1, "continue", "cheap", ())
    assert short.belief == pytest.approx(1 / (1 + 2 ** (LEAD - 1)))
    done = follow(problem, outcomes(0, 1, *[1] * LEAD, 0, 0))
    assert (done.n, done.unused, done.decision, done.experiment, done.regret) == (LEAD + 2, 2, "reject", None, 0)
    assert done.advantage[1] < 0


def test_the_advantage_encloses_the_exact_one():
    advice = follow(guessing(CHEAP), [])
    assert advice.advantage[0] <= 50 - ruin(2, 1, LEAD) <= advice.advantage[1] < advice.advantage[0] + 0.02


def test_a_tie_is_told_with_what_it_may_lose():
    # One test lowers the loss from 50 to 100/3, and after it another would change nothing.
    problem = guessing(CHEAP | {"cost": "50/3"})
    tied = follow(problem, [])
    assert (tied.decision, tied.rivals, tied.undecided) == (tied.action, ("cheap",), None)
    assert 0 < tied.regret < 1e-8
    later = follow(problem, outcomes(0))
    assert (later.decision, later.ties) == ("accept", (0,))
    near = [follow(guessing(CHEAP | {"cost": cost}), []) for cost in (16.666666, 16.666667)]
    assert [(each.experiment, each.regret) for each in near] == [("cheap", 0), (None, 0)]


def test_it_follows_the_experiments_that_were_run_and_names_the_next():
    advice = follow(guessing(USELESS, CHEAP, DEAR | {"cost": 1}), [("cheap", "0"), ("useless", 0), ("dear", 1)])
    assert advice.log_odds == pytest.approx(math.log(2 / 4))
    assert (advice.experiment, advice.rivals) == ("dear", ())


def test_experiments_that_tie_are_rivals():
    skewed = {"name": "left", "q0": [0.5, 0.5], "q1": [0.1, 0.9], "cost": 1}
    mirrored = {"name": "right", "q0": [0.1, 0.9], "q1": [0.5, 0.5], "cost": 1}
    advice = follow(guessing(skewed, mirrored), [])
    assert {advice.experiment, *advice.rivals} == {"left", "right"}


def test_measurements():
    advice = follow(guessing(NORMAL), outcomes("0.3", 1.1, "-4", 100))
    assert advice.log_odds == pytest.approx(sum(stats.norm.logpdf(x) - stats.norm.logpdf(x, 1) for x in (0.3, 1.1, -4)))
    assert (advice.n, advice.decision) == (3, "accept")
    assert follow(guessing(NORMAL), outcomes("1e200")).action == "reject"


def test_an_outcome_that_reveals_the_truth():
    advice = follow(guessing({"q0": [1, 0], "q1": [0.5, 0.5], "cost": 1}), outcomes(1, 0))
    assert (advice.n, advice.belief, advice.decision) == (1, 0, "reject")


def test_where_nothing_pays_one_goes_on_however_long_the_run():
    keys = {"discount": 0.9, "actions": [{"payoffs": [2, -1]}], "experiments": [{"q0": [0.6, 0.4], "q1": [0.4, 0.6]}]}
    advice = follow(load_problem(keys | {"prior": 0.3}), outcomes(*[1] * 5000, *[0] * 4999))
    assert (advice.n, advice.decision, advice.ties) == (9999, "continue", ())
    assert advice.belief == pytest.approx(0.3 * 0.4 / (0.3 * 0.4 + 0.7 * 0.6))


def test_votes_name_the_product():
    problem = load_problem("crowdvote")
    q0, q1 = problem.mnl.probabilities((0, 2))
    assert follow(problem, [("1,3", 3)]).log_odds == pytest.approx(math.log(float(q0[2] / q1[2])))
    with pytest.raises(InputError, match="observation 1: outcome: must be one of 0, 1, 3"):
        follow(problem, [("{0,1,3}", 2)])


@pytest.mark.parametrize(
    ("steps", "message"),
    [
        ([("cheap", 0), (None, 1)], "observation 2: there are 2 experiments"),
        ([("cheep", 0)], "none is named 'cheep'"),
        ([("cheap", 2)], "impossible under both"),
        ([("cheap", "yes")], "observation 1: outcome"),
    ],
)
def test_bad_observations(steps, message):
    with pytest.raises(InputError, match=message):
        follow(guessing(CHEAP | {"q0": ["2/3", "1/3", 0], "q1": ["1/3", "2/3", 0]}, DEAR), steps)
