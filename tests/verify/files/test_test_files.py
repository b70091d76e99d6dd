import json
from fractions import Fraction as F
from pathlib import Path

import jsonschema
import pytest
from hypothesis import given

import verify.files
from numeric.errors import InputError
from numeric.model.distributions import Bernoulli, Normal
from tests.sequential_tests import coin, normal, small_tests
from verify.files.test_files import KEYS, is_test, keys_of, load_test, toml_of

SCHEMA = json.loads((Path(verify.files.__file__).parent / "test.schema.json").read_text())
WALD = coin(0.1, 0.3, alpha=0.02, beta=0.03)


def test_walds_bounds_are_exact():
    assert load_test(WALD).exact_ratios == (F(3, 98), F(97, 2))
    assert load_test("audit").exact_ratios == (None, 10)
    assert load_test(WALD | {"ratios": [0.5, "inf"]}).exact_ratios == (F(1, 2), None)


@given(small_tests())
def test_a_written_test_reads_back_and_fits_the_schema(tmp_path_factory, keys):
    test = load_test(keys | {"name": '1.5 "a"\n', "hypotheses": ["0", "inf"]}, note=str)
    path = tmp_path_factory.getbasetemp() / "written.toml"
    path.write_text(toml_of(test))
    assert load_test(path, note=str) == test
    assert len(repr(test)) < 2000
    jsonschema.validate(keys_of(test), SCHEMA)


@pytest.mark.parametrize("name", ["audit", "engine-match", "trial"])
def test_examples(name):
    assert is_test(name)
    assert not is_test("figure3")
    jsonschema.validate(keys_of(load_test(name)), SCHEMA)


def test_the_schema_has_the_readers_keys_and_refuses_wrong_files():
    assert set(SCHEMA["properties"]) == set(KEYS)
    for wrong in ({"cap": 5}, {"alpha": 5}, {"q0": [0.5, 0.5], "q1": [0.4, 0.6]}, {"ratios": [1]}, {"at_max": "no"}):
        with pytest.raises(jsonschema.ValidationError):
            jsonschema.validate(WALD | wrong, SCHEMA)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"distribution": "t-test"}, "two simple hypotheses"),
        ({"distribution": "normal mixture"}, "two simple hypotheses"),
        ({"theta1": [0.2, 0.3]}, "two simple hypotheses"),
        ({"distribution": "normal", "theta0": {"mean": 0}, "theta1": {"mean": 1}}, "unknown variance"),
        (normal(0, 1) | {"theta1": {"mean": 1, "sd": "unknown"}}, "unknown variance"),
        ({"power": 0.9}, "1 − power"),
        ({"cap": 5}, "did you mean max_n"),
        ({"beta": None}, "beta: missing"),
        ({"alpha": 5}, "alpha: is a chance"),
        ({"beta": 0.99}, "1 − power"),
        ({"ratios": [10, 0.1]}, "low must lie below"),
        ({"ratios": [-2.9, 2.9]}, "write log_ratios"),
        ({"ratios": [0, "inf"]}, "never stop"),
        ({"min_n": 9, "max_n": 5}, "min_n: 9 is past max_n"),
        ({"at_max": "theta0"}, "needs max_n"),
        ({"boundaries": [{"n": 5, "at_most": 2, "at_least": 2}]}, r"boundaries\[1\].at_least"),
        ({"boundaries": [{"n": 5}, {"n": 5}]}, "two rows"),
        (normal(0, 1) | {"boundaries": [{"n": 5}]}, "for counts"),
        ({"outcomes": ["a", "b", "c"]}, "3 names for 2"),
        ({"actions": []}, "problem file"),
        ({"format": 2}, "reads format 1"),
    ],
)
def test_bad_input_is_explained(change, message):
    with pytest.raises(InputError, match=message):
        load_test(WALD | change)


def test_rows_that_are_no_look_are_told_of():
    with pytest.warns(UserWarning, match="first n = 36"):
        assert load_test("trial", overrides={"max_n": "30"}).last_n == 30


def test_truths():
    test = load_test("audit")
    for written in (0.55, "11/20", "theta1", "reported result", "p=0.55", "0.45,0.55", [0.45, 0.55]):
        assert test.truth(written) == Bernoulli(F(11, 20))
    assert load_test(normal(0, 1) | {"ratios": [0, 9]}).truth("sd=2, mean=3") == Normal(3, 2)
    for wrong in (1.5, "high", "0.2,0.3,0.5", "mean=1"):
        with pytest.raises(InputError, match="truth"):
            test.truth(wrong)
