"""The keys of sequential tests, for the tests of everything that takes one."""

from hypothesis import strategies as st

# Powers of 2 and 3, so that ties are common.
CHANCES = ["1/3", "2/3", "1/2", "1/4", "3/4", "1/9", "0", "1"]
THREE = [
    ["1/4", "1/2", "1/4"],
    ["1/2", "1/4", "1/4"],
    ["1/8", "1/2", "3/8"],
    ["1/3", "1/3", "1/3"],
    ["0", "1/3", "2/3"],
]


def coin(theta0, theta1, **keys):
    return {"distribution": "bernoulli", "theta0": theta0, "theta1": theta1, **keys}


def normal(mean0, mean1, **keys):
    return {"distribution": "normal", "theta0": {"mean": mean0, "sd": 1}, "theta1": {"mean": mean1, "sd": 1}, **keys}


@st.composite
def small_tests(draw):
    """Capped tests with every kind of rule."""
    kind = draw(st.sampled_from(["bernoulli", "bernoulli", "binomial", "three"]))
    laws = st.sampled_from(THREE if kind == "three" else CHANCES if kind == "bernoulli" else CHANCES[:-1])
    first, second = draw(st.lists(laws, min_size=2, max_size=2, unique_by=str))
    keys = {"q0": first, "q1": second} if kind == "three" else coin(first, second)
    if kind == "binomial":
        keys = {"distribution": kind, "theta0": {"n": 2, "p": first}, "theta1": {"n": 2, "p": second}}
    keys |= {"max_n": draw(st.integers(4, 11)), "min_n": draw(st.integers(1, 4)), "batch": draw(st.integers(1, 3))}
    keys["at_max"] = draw(st.sampled_from(["none", "theta0", "theta1", "likelier"]))
    keys["ratios"] = draw(st.sampled_from([["1/8", "8"], ["1/3", "9/2"], ["0", "4"], ["1/4", "inf"], ["0.3", "5"]]))
    if kind != "three" and draw(st.booleans()):
        rows = []
        for n in sorted(draw(st.sets(st.integers(1, 11), max_size=3)) | {keys["max_n"]}):
            at_most = draw(st.integers(-1, n // 2))
            at_least = {"at_least": at_most + draw(st.integers(1, 4))} if draw(st.integers(0, 3)) else {}
            rows.append({"n": n, "at_most": at_most, **at_least})
        keys["boundaries"] = rows
        if draw(st.booleans()):
            del keys["ratios"]
    return keys
