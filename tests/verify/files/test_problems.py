import json
from fractions import Fraction

import pytest

from numeric.errors import InputError
from verify.files import problems
from verify.files.problem_keys import problem_to_dict
from verify.files.problems import example_names, load_example, load_problem, problem_to_toml

ACTIONS = "actions = [{ intercept = 1, slope = -2 }]\n"
DIFFUSION = f"r = 0.1\nsigma2 = 4\n{ACTIONS}"
FAMILY = f"r = 1\nrate = 2\n{ACTIONS}"
LOGIT = "mnl = { mu = 1, u0 = [0, 1], u1 = [1, 0] }\n"
DOORS = 'actions = [{ name = "accept", losses = [0, 3] }, { name = "reject", losses = [2, 0] }]\n'
COIN = "experiments = [{ q0 = [0.8, 0.2], q1 = [0.2, 0.8] }]\n"
EVERY_KEY = f"""hypotheses = ["sound", "faulty"]
prior = 0.3
discount = 0.8
cost = 0.5
{DOORS}experiments = [
  {{ name = "cheap", distribution = "Bernoulli", theta0 = 0.1, theta1 = {{ p = "1/3" }}, outcomes = ["ok", 1] }},
  {{ name = "v1.2", cost = 2, distribution = "normal", theta0 = {{mean = 0, sd = 1}}, theta1 = {{mean = 1, sd = 2}} }},
  {{ cost = 0, distribution = "binomial", theta0 = {{ n = 5, p = 0 }}, theta1 = {{ n = 5, p = 0.5 }} }},
]
"""


@pytest.fixture
def load(tmp_path):
    def load_text(text, notes=None, **options):
        path = tmp_path / "my.toml"
        path.write_bytes(text.encode() if isinstance(text, str) else text)
        return load_problem(path, note=([] if notes is None else notes).append, **options)

    return load_text


def test_decimals_never_pass_through_a_float(load):
    long = "0.1000000000000000000000000000001"
    assert load(DIFFUSION.replace("0.1", long)).r == Fraction(long)
    assert load(f'{{"r": {long}, "sigma2": "1/3", "actions": [{{"intercept": 1e-400, "slope": 1}}]}}').r == Fraction(
        long
    )


@pytest.mark.parametrize("name", example_names())
def test_examples_survive_both_formats(load, name):
    problem = load_example(name)
    assert load(problem_to_toml(problem)) == problem == load(json.dumps(problem_to_dict(problem)))


def test_a_problem_in_the_users_terms(load):
    problem = load(EVERY_KEY)
    assert (problem.r, problem.rate, problem.costs) == (Fraction(1, 4), 1, (Fraction(1, 2), 2, 0))
    assert (problem.hypotheses, problem.default_belief) == (("sound", "faulty"), Fraction(3, 10))
    # δ is the chance of θ0, under which accepting loses nothing.
    assert [problem.actions[0].payoff(delta) for delta in (0, 1)] == [-3, 0]
    assert problem.experiments[0].probabilities()[0] == (Fraction(9, 10), Fraction(1, 10))
    for copy in (load(problem_to_toml(problem)), load_problem(problem_to_dict(problem))):
        assert copy == problem
        assert copy.value_name == "expected loss"


def test_without_a_discount_the_rate_is_one(load):
    assert load(f"cost = 1\n{DOORS}{COIN}") == load(f"cost = 1\nr = 0\nrate = 1\n{DOORS}{COIN}")
    assert load(f"cost = 1\n{DOORS}{COIN}") == load(f"cost = 1\ndiscount = 1\n{DOORS}{COIN}")


@pytest.mark.parametrize(
    ("key", "value", "old", "new"),
    [
        ("cost", "1/3", "cost = 0.5", 'cost = "1/3"'),
        ("experiments[2].cost", 7, "cost = 2", "cost = 7"),
        ("experiments.v1.2.theta1.sd", "3", "sd = 2", "sd = 3"),
        ("experiments.cheap.theta0.p", "0.2", "theta0 = 0.1", "theta0 = 0.2"),
        ("experiments.3.theta0", "{n = 5, p = 0.1}", "p = 0 }", "p = 0.1 }"),
        ("actions.accept.losses[2]", "9", "[0, 3]", "[0, 9]"),
        ("actions.reject.losses", "[1/3, 0]", "[2, 0]", '["1/3", 0]'),
        ("actions[2].payoffs", "[1, 0]", "losses = [2, 0]", "payoffs = [1, 0]"),
        ("r", "2", "discount = 0.8", "r = 2\nrate = 1"),
    ],
)
def test_an_override_is_the_same_as_editing_the_file(load, key, value, old, new):
    assert load(EVERY_KEY, overrides={key: value}) == load(EVERY_KEY.replace(old, new)) != load(EVERY_KEY)


def test_overrides_reach_a_lone_experiment_and_leave_the_source_alone():
    data = {"r": 1, "rate": 5, "actions": [{"losses": [0, 1]}], "experiments": [{"q0": [1, 0], "q1": [0, 1]}]}
    problem = load_problem(data, overrides={"q0": [0.7, 1 - 0.7], "discount": 0.5})
    assert (problem.rate, problem.experiments[0].probabilities()[0]) == (1, (Fraction(7, 10), Fraction(3, 10)))
    assert (data["rate"], data["experiments"][0]["q0"]) == (5, [1, 0])


@pytest.mark.parametrize(
    ("key", "message"),
    [
        ("cots", "cots: unknown key; did you mean cost"),
        ("experiments[0].cost", "count from 1 to 3"),
        ("theta0", 'say which of the 3 .* "cheap"'),
        ("cost.high", "has no part high"),
        ("mnl.mu", "there is no mnl here"),
    ],
)
def test_an_override_that_fits_nowhere_is_refused(load, key, message):
    with pytest.raises(InputError, match=message):
        load(EVERY_KEY, overrides={key: "1"})


def test_awkward_names_survive(load):
    name = '<b>"$x_1$" \\ \n \x7f 🙂'
    problem = load(
        json.dumps({"name": name, "r": 1, "sigma2": 1, "actions": {"name": name, "intercept": 1, "slope": 0}})
    )
    assert load(problem_to_toml(problem)).actions[0].name == name


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"])
@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
def test_files_as_people_save_them(load, encoding, newline):
    text, notes = f'name = "Café für zwei"\n{DIFFUSION}', []
    assert load(text.replace("\n", newline).encode(encoding), notes) == load(text)
    assert bool(notes) == (encoding == "cp1252")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (DIFFUSION.replace("0.1", "0"), "r: must be positive"),
        (DIFFUSION.replace("0.1", "1e999999999"), "r: the exponent"),
        (DIFFUSION.replace("0.1", "9" * 5000), "at most 4,000"),
        (DIFFUSION.replace("0.1", "nan"), "r: 'nan' is not a finite number"),
        (DIFFUSION.replace("0.1", "true"), "r: expected a number"),
        (DIFFUSION.replace("0.1", '"__import__(1)"'), "is not a finite number"),
        (DIFFUSION.replace("0.1", "1/3"), "line 1.*in quotes"),
        (DIFFUSION.replace("0.1", "0,1"), "decimal point"),
        (DIFFUSION.replace("= 4", "= -4"), "sigma2: cannot be negative"),
        (DIFFUSION.replace("sigma2", "sigma"), "sigma: unknown key; did you mean sigma2"),
        (DIFFUSION.replace("slope", "slop"), r"actions\[1\].slop: unknown key; did you mean slope"),
        (DIFFUSION.replace(", slope = -2", ""), r"actions\[1\].slope: missing"),
        (DIFFUSION.replace("slope", 'name = "never", slope'), "a decision of its own"),
        (DIFFUSION.replace("}]", '}, { name = "1", intercept = 0, slope = 0 }]'), r"already names actions\[1\]"),
        (DIFFUSION + "format = 2", "reads format 1"),
        (DIFFUSION + "rate = 1", "sigma2: cannot go with rate"),
        ("r = 1\nsigma2 = 1", "actions: at least one"),
        ("r = 1\n" + ACTIONS, "sigma2: missing"),
        ("r = 1\n" + ACTIONS + LOGIT, "rate: missing"),
        (FAMILY, "experiments: rate needs"),
        (FAMILY + "experiments = [{ q0 = [-0.5, 1.5], q1 = [1, 0] }]", r"experiments\[1\].q0\[1\]: .* negative"),
        (FAMILY + "experiments = [{ q0 = [0.5, 0.7], q1 = [1, 0] }]", r"experiments\[1\].q0: .* sum to 1.2"),
        (FAMILY + "experiments = [{ q0 = [0.5, 0.5], q1 = [1] }]", "q1: has length 1, but q0 has length 2"),
        (FAMILY + "experiments = [{ q0 = [1], kernel = [1] }]", "not both"),
        (FAMILY + "experiments = [{ kernel = [0.5, 0.5], alpha0 = [0, 0], alpha1 = [-2, 2] }]", r"alpha1\[1\]"),
        (FAMILY + "experiments = [{ kernel = [0.5, 0.5], alpha0 = [0, 0], alpha1 = [1, 1] }]", "alpha1: .* not 0"),
        (FAMILY + LOGIT.replace("[1, 0]", "[1]"), "mnl.u1: has length 1"),
        (FAMILY + LOGIT.replace("mu = 1", 'mu = 1, regime = "loud"'), "mnl.regime"),
        (FAMILY + "mnl = { v0 = [1], v1 = [0] }", r"mnl.v1\[1\]: must be positive"),
        (FAMILY + "[mnl]\nr = 1", "mnl.r: unknown key; it belongs at the top level"),
        (FAMILY + LOGIT + "sales = { rate = 1, prices = [1, 1] }", "sales: takes the place of actions"),
        ("r = 1\nrate = 1\n" + LOGIT + "sales = { rate = 1, prices = [1] }", "sales.prices: has length 1"),
        (DOORS + COIN, "r: missing, as there is no cost. .* never stop"),
        ("discount = 1\n" + DOORS + COIN, "discount: must be below 1, as there is no cost"),
        ("discount = 95\n" + DOORS + COIN, r"discount: must lie in \(0, 1\]"),
        ("discount = 0.9\nr = 1\n" + DOORS + COIN, "discount: cannot go with r"),
        ("discount = 0.9\nsigma2 = 1\n" + DOORS, "discount: .* give r"),
        ("cost = -1\n" + DOORS + COIN, "cost: cannot be negative"),
        (EVERY_KEY.replace("0.8", "1"), r"experiments\[3\].cost: must be positive"),
        (EVERY_KEY.replace("faulty", "sound"), "hypotheses: both are named 'sound'"),
        (EVERY_KEY.replace('"faulty"', '"b", "c"'), "hypotheses: expected two names"),
        (EVERY_KEY.replace("0.3", "30"), r"prior: must lie in \[0, 1\]"),
        (EVERY_KEY.replace("[0, 3]", "[3]"), r"actions\[1\].losses: expected two numbers"),
        (EVERY_KEY.replace("[0, 3]", "[0, 3], slope = 1"), r"actions\[1\].slope: cannot go with losses"),
        (EVERY_KEY.replace("sd = 2", "sd = -2"), r"experiments\[2\].theta1.sd: must be positive"),
        (EVERY_KEY.replace('distribution = "normal",', ""), r"experiments\[2\].distribution: missing"),
        (EVERY_KEY.replace('"ok", 1', '"ok"'), r"experiments\[1\].outcomes: has 1 names for 2"),
        (EVERY_KEY.replace("cost = 2", 'outcomes = ["a"]'), r"experiments\[2\].outcomes: only .* normal"),
        (EVERY_KEY.replace("discount", "rho"), "rho: unknown key; did you mean discount"),
        (EVERY_KEY.replace("discount", "beta"), "if it is the discount factor"),
        (EVERY_KEY.replace("discount", "alpha"), "alpha: unknown key; it belongs in a test file"),
        (EVERY_KEY.replace("cost = 0.5", "costs = 1"), "did you mean cost"),
        (EVERY_KEY.replace("losses = [0", "cost = [0"), "is its losses"),
        (EVERY_KEY.replace("cost = 2", "sd = 2"), "parameters go inside theta0"),
        (EVERY_KEY.replace("prior", "distribution"), "it belongs in experiments"),
        ('distribution = "bernoulli"\ntheta0 = 0.1\ntheta1 = 0.3', "this is a test file.* assess"),
        ("cost = 1\n" + COIN, r"actions: at least one .* actions = \[{ name"),
        ("cost = 1\n" + DOORS, r"experiments = \[{ q0"),
        ('cost = 1\nactions = ["accept"]\n' + COIN, r"write actions = \[{ name"),
        ("cost = 1\n" + COIN + "[actions.accept]\nlosses = [0, 1]", "a name goes inside its item"),
        ("[problem]\ncost = 1\n" + DOORS + COIN, "belong at the top level"),
        ("c = 1\n" + DOORS.replace("losses", "loss") + COIN, r"mean cost\? Also actions\[1\].loss: .* losses\?$"),
        ("p0 = 0.1\np1 = 0.3\n" + DOORS, 'p0: .*"bernoulli"'),
        ("beta = 0.9\nalpha = 0.1\n" + DOORS, "beta: unknown key; it belongs in a test file"),
        (DOORS + COIN.replace("q0", "q2"), "count from 0"),
        (DOORS + COIN.replace("0.8, 0.2", "80, 20"), 'write 0.8 or "80%"'),
        (DOORS + COIN.replace("[0.8, 0.2]", "0.8"), "one for each outcome"),
        (EVERY_KEY.replace("0.3", "[0.3, 0.7]"), "prior: .* only the chance of the first"),
        (EVERY_KEY.replace("0.3", "30"), "30% is 0.3"),
        (EVERY_KEY.replace("normal", "lognormal"), "its logarithm is normal"),
        (EVERY_KEY.replace("normal", "multinomial"), "in q0 and q1 instead"),
        (EVERY_KEY.replace("cost = 2", "rate = 2"), "parameters go inside theta0"),
        (EVERY_KEY.replace("mean = 0, sd", "mu = 0, sigma"), r"mean mean\? Also sigma: .* mean sd"),
        (EVERY_KEY.replace('"normal"', "normal"), "line 8.*put text in quotes"),
        (EVERY_KEY.replace("0.3", "30%"), "percentage in quotes"),
        (EVERY_KEY.replace("prior =", "prior:"), "write key = value"),
        (EVERY_KEY.replace("0.3", ".3"), "digit before"),
        (EVERY_KEY.replace("0.3", "−0.3"), "plain hyphen"),
        (EVERY_KEY.replace("0.3", "1 - 0.7  # “1/3”"), "nothing is calculated"),
        (EVERY_KEY.replace('"sound"', "“sound”"), "straight quotes"),
        (EVERY_KEY.replace("[0, 3]", "(0, 3)"), "square brackets"),
        (EVERY_KEY.replace("},\n", "}\n"), "a comma or a closing bracket"),
        (EVERY_KEY.replace('"v1.2",', '"v1.2",\n'), "on one line"),
        ("[actions]\n[actions]\n", "double brackets"),
        (f"```toml\n{DIFFUSION}```", "remove the ```"),
        ('{"r": 1, // slow\n}', "remove the comment"),
        ('{"r": 0,5}', "decimal point"),
        ('{"r": 1, "r": 2}', "r: the key is given twice"),
        ('{"r": 1,}', "not valid JSON.*line 1.*remove the comma"),
        ("x = " + "[" * 5000, "nested too deeply"),
        ("", "empty"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\r", "not a text file"),
    ],
    ids=lambda value: str(value)[-30:],
)
def test_bad_files_name_the_place_and_the_cause(load, text, message):
    with pytest.raises(InputError, match=rf"my\.toml: .*{message}"):
        load(text)


def test_rounded_probabilities_are_rescaled_only_on_request(load):
    text, notes = FAMILY + "experiments = [{ q0 = [0.333, 0.333, 0.333], q1 = [1, 0, 0] }]", []
    with pytest.raises(InputError, match=r"sum to 0\.999.*--normalize"):
        load(text)
    assert load(text, notes, normalize=True).experiments[0].probabilities()[0] == (Fraction(1, 3),) * 3
    assert len(notes) == 1


@pytest.mark.parametrize(
    "experiment",
    [
        "q0 = [0.30000000000000004, 0.7], q1 = [1, 0]",
        "kernel = [0.3, 0.7], alpha0 = [0, 0], alpha1 = [-0.5, 0.214285714285714]",
    ],
)
def test_a_spreadsheets_last_bit_is_mended_with_a_note(load, experiment):
    notes = []
    q0, q1 = load(f"{FAMILY}experiments = [{{ {experiment} }}]", notes).experiments[0].probabilities()
    assert sum(q0) == sum(q1) == 1
    assert "rescaled" in notes[0]


def test_a_discount_that_looks_like_an_interest_rate_gets_a_note(load):
    for written, warned in (("5%", True), ("95%", False), ("0.05", False)):
        notes = []
        load(f'discount = "{written}"\n{DOORS}{COIN}', notes)
        assert any("write 0.95" in note for note in notes) == warned


def test_missing_and_oversized_files(load, tmp_path, monkeypatch):
    with pytest.raises(InputError, match="did you mean figure4"):
        load_problem("figur4")
    with pytest.raises(InputError, match="no such file"):
        load_problem(tmp_path / "absent.toml")
    monkeypatch.setattr(problems, "MAX_PROBLEM_BYTES", 10)
    with pytest.raises(InputError, match="limit"):
        load(DIFFUSION)
