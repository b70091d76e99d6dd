import math
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st
from matplotlib.figure import Figure

import smoothpaste

WALD = {"distribution": "bernoulli", "theta0": 0.1, "theta1": 0.3, "alpha": 0.05, "beta": 0.05}
THIRDS = {"distribution": "bernoulli", "theta0": "1/3", "theta1": "2/3", "ratios": ["1/8", 8]}


@pytest.fixture
def on(run, tmp_path):
    def run_on(source, text, *flags):
        (tmp_path / "data.csv").write_text(text)
        return run("decide", source, tmp_path / "data.csv", *flags)

    return run_on


def test_three_ones_decide_and_the_rest_are_unused():
    found = smoothpaste.decide(WALD, [1] * 5)
    assert (found.n, found.decision, found.unused, found.total, found.next_look) == (3, "theta1", 2, 3, None)
    assert float(found.log_ratio) == pytest.approx(math.log(27))
    assert float(found.high.distance) == pytest.approx(math.log(19 / 27))
    swapped = smoothpaste.decide(WALD | {"theta0": 0.3, "theta1": 0.1}, [0])
    assert (swapped.n, swapped.decision) == (1, "continue")


def test_a_bound_that_is_met_exactly_stops_the_test():
    found = smoothpaste.decide(THIRDS, [0, 1, 0, 0, 0, 1])
    assert (found.n, found.decision, found.low.distance.exact) == (5, "theta0", 0)
    assert "met exactly" in found._repr_html_()


def plainly(ones, low, high, min_n, batch, max_n):
    ratio = Fraction(1)
    for n, one in enumerate(ones, 1):
        ratio *= 2 if one else Fraction(1, 2)
        decision = "theta0" if ratio <= low else "theta1" if ratio >= high else "none" * (n == max_n)
        if decision and (n == max_n or (n >= min_n and n % batch == 0)):
            return n, decision
    return len(ones), "continue"


@given(
    st.lists(st.booleans(), max_size=12),
    st.tuples(st.sampled_from([Fraction(1, 8), Fraction(1, 11)]), st.sampled_from([4, 50])),
    st.tuples(st.integers(1, 6), st.integers(1, 4), st.integers(6, 20)),
)
def test_the_decision_and_the_soonest_stops_against_plain_products(ones, ratios, looks):
    keys = THIRDS | {"ratios": ratios} | dict(zip(("min_n", "batch", "max_n"), looks, strict=True))
    found = smoothpaste.decide(keys, ones)
    assert (found.n, found.decision) == plainly(ones, *ratios, *looks)
    for bound, one, alone in ((found.low, 0, (ratios[0], math.inf)), (found.high, 1, (0, ratios[1]))):
        n, decision = plainly(ones + [one] * 20, *alone, *looks)
        assert bound.soonest == (n if found.decision == "continue" and decision == f"theta{one}" else None)


def test_a_long_run_neither_overflows_nor_drifts(on):
    done = on("audit", "0\n" * 30_000 + "1\n" * 20_000, "--json")
    assert (done.status, done.json["n"], done.json["decision"], done.json["low"]) == (0, 50_000, "continue", None)
    exact = 30_000 * math.log1p(-0.1) + 20_000 * math.log1p(0.1)
    assert float(done.json["log_ratio"]) == pytest.approx(exact, rel=1e-14)
    assert f"is {10 ** (10_000 * math.log10(0.9) + 458):.5f}e-458" in " ".join(on("audit", "0 " * 10_000).out.split())


@pytest.mark.parametrize(
    ("source", "text", "flags", "phrases"),
    [
        ("audit", "1 " * 30, [], ["Stop at observation 25: accept reported result", "5 later", "passed by 0.080"]),
        ("audit", "1 0", [], ["no decision after 2", "reported result 10 2.30259 2.31264 27"]),
        ("audit", "1 0", ["--set", "max_n=2"], ["the last look: the test ends with no decision"]),
        ("audit", "1 0", ["--set", "max_n=2", "--set", "at_max=likelier"], ["accept tie, by its rule at_max"]),
        ("trial", "1 " * 13, [], ["Stop at observation 12: accept active."]),
        ("trial", "1 0 0 " * 5, [], ["next look is at 24", "a total of 5 or less accepts inactive"]),
        ("engine-match", "win\ndraw\nloss", [], ["no decision after 3"]),
        ("tiger", "left", [], ["Continue: run experiment listen", "tiger left is 0.85"]),
        ("tiger", "left left right", [], ["Stop at observation 2: take action open right", "1 later"]),
        ("tiger", "", ["--set", "prior=0.001"], ["Stop at once: take action open left"]),
        ("inspection", "experiment,outcome\ncheap,pass\ndear,pass", [], ["run experiment cheap", "good is 0.888889"]),
    ],
)
def test_the_answer_in_words(on, source, text, flags, phrases):
    done = on(source, text, *flags)
    assert done.status == 0
    for phrase in phrases:
        assert phrase in " ".join(done.out.split())


def test_the_json_of_a_problem(on):
    found = on("tiger", "heard\nright\nright", "--json").json
    assert [found[key] for key in ("n", "decision", "stop", "experiment", "regret")] == [
        2,
        "open left",
        True,
        None,
        "0",
    ]
    assert float(found["belief"]) == pytest.approx(9 / (9 + 289))
    assert "'heard'" in found["notes"][0]


@pytest.mark.parametrize(
    ("source", "text", "message"),
    [
        ("audit", "1\n" * 30 + "7", "data.csv: line 31"),
        ("figure3", "1", "no experiments to observe"),
        ("adit", "1", "did you mean audit"),
    ],
)
def test_bad_input(on, source, text, message):
    done = on(source, text)
    assert (done.status, done.out) == (2, "")
    assert message in done.err


@pytest.mark.parametrize(
    ("source", "observations", "key"),
    [
        ("audit", [1, 0], "accept reported result"),
        ("trial", [1], "accept active at or above"),
        ("tiger", [0], "observed"),
    ],
)
def test_results_show_and_draw_themselves(source, observations, key):
    found, axes = smoothpaste.decide(source, observations), Figure().subplots()
    assert "decision='continue'" in repr(found)
    assert "Continue" in found._repr_html_()
    assert key in [text.get_text() for text in found.plot(axes).get_legend().get_texts()]
    assert len(axes.lines[0].get_ydata()) == len(observations) + 1
