"""What is shown must be what was checked, so both printers' output is read back and compared by value."""

import re

import pytest
import sympy as sp
from hypothesis import given, settings
from hypothesis import strategies as st

from symbolic.algebra.printing import to_latex, to_text
from symbolic.notation import belief, c0, c1, i, over_options, sigma

r, t, w = sp.symbols("r t w", positive=True)
POINT = {"r": 1.37, "t": 0.61, "w": 2.23}


def grow(inner):
    pairs = st.tuples(inner, inner)
    return st.one_of(
        pairs.map(lambda pair: pair[0] - pair[1]),
        pairs.map(lambda pair: pair[0] * pair[1]),
        pairs.map(lambda pair: pair[0] / (pair[1] ** 2 + t)),
        st.tuples(inner, st.sampled_from([-2, -1, sp.S.Half, -sp.S.Half, -r, 1 - w])).map(
            lambda pair: (pair[0] ** 2 + w) ** pair[1]
        ),
    )


atoms = st.sampled_from([r, t, w, 1 / r, *map(sp.Rational, ("2", "-3", "1/2", "-2/3"))])


def from_text(text):
    for old, new in {"·": "*", "−": "-", "^": "**", "√": "sqrt", "²": "**2", "³": "**3", "⁴": "**4"}.items():
        text = text.replace(old, new)
    return text


def from_latex(text):
    text = re.sub(r"\\left|\\right|\\cdot", "", text).replace(r"\,", " ").replace(r"\sqrt", "sqrt").replace("^", "**")
    while "{" in text:
        text = re.sub(r"\\frac\{([^{}]*)\}\{([^{}]*)\}", r"((\1)/(\2))", text)
        text = re.sub(r"(?<!frac)(?<!\})\{([^{}]*)\}", r"(\1)", text)
    return re.sub(r"(?<=[\w)]) +(?=[\w(])", "*", text)


@settings(max_examples=60)
@given(st.recursive(atoms, grow, max_leaves=7))
def test_a_printed_formula_has_the_value_of_the_expression(expression):
    value = float(expression.subs({symbol: POINT[symbol.name] for symbol in (r, t, w)}))
    for code in (from_text(to_text(expression)), from_latex(to_latex(expression))):
        assert eval(code, {"sqrt": lambda number: number**0.5}, POINT) == pytest.approx(value, abs=1e-9)


def test_factors_and_terms_stand_as_the_paper_writes_them():
    assert to_text(-(belief**2) * sigma**2 / 2) == "−σ²·δ²/2"
    assert to_text(c1 * belief + c0 * (1 - belief)) == "C⁰·(1 − δ) + C¹·δ"


def test_a_sum_that_is_not_the_last_factor_is_closed():
    first, second = (over_options(sp.IndexedBase(name)[i], i) for name in "uv")
    assert to_latex(first * second).startswith(r"\left(\sum_{i=1}^{m} u_{i}\right)")
