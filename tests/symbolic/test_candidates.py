import pytest
import sympy as sp

from symbolic import Status, check_candidate

d = sp.Symbol("d")
r, s = sp.symbols("r s", positive=True)
g = (1 + sp.sqrt(1 + 8 * r / s)) / 2


@pytest.mark.parametrize(
    "candidate", [d**g * (1 - d) ** (1 - g), sp.sqrt(d * (1 - d)) * sp.cosh((g - sp.S.Half) * sp.log(d / (1 - d)))]
)
def test_solutions_in_any_form_are_proved(candidate):
    checked = check_candidate(candidate, d, r=r, sigma2=s)
    assert (checked.status, checked.residual) == (Status.PROVED, 0)


def test_a_wrong_exponent_is_refuted_at_a_point():
    checked = check_candidate(d**g * (1 - d) ** -g, d, r=r, sigma2=s)
    assert checked.status is Status.REFUTED
    assert abs(checked.residual.subs(checked.counterexample).n()) > 1e-3


def test_a_line_leaves_minus_r_times_itself():
    assert sp.expand(check_candidate(1 + 2 * d, d, r=r, sigma2=s).residual + r * (1 + 2 * d)) == 0


def test_pasting_is_judged_at_each_threshold():
    def at(threshold):
        return check_candidate(d**2 / (4 * (1 - d)), d, r=1, sigma2=1, touches=[(threshold, 2 * d - 1)])

    assert at(sp.Rational(2, 3)).status is Status.PROVED
    assert at(sp.S.Half).status is Status.REFUTED
    assert at(sp.S.Half).pasting == ((sp.Rational(1, 8), sp.Rational(-5, 4)),)


def test_an_unknown_function_is_unknown():
    assert check_candidate(sp.Function("V")(d), d, r=1, sigma2=1).status is Status.UNKNOWN


def test_a_solution_on_half_the_beliefs_is_not_proved():
    candidate = sp.Piecewise((d**2 / (1 - d), d < sp.Rational(3, 5)), (d, True))
    assert check_candidate(candidate, d, r=1, sigma2=1).status is Status.REFUTED


def test_text_is_never_evaluated_and_floats_are_refused():
    with pytest.raises(TypeError, match="candidate"):
        check_candidate("d**2", d, r=1, sigma2=1)
    with pytest.raises(ValueError, match="r: a float"):
        check_candidate(d, d, r=0.5, sigma2=1)


def test_a_check_shows_its_answer_briefly():
    place = sp.Symbol("x")
    checked = check_candidate(1, place, r=2, sigma2=1)
    assert repr(checked) == "CandidateCheck(refuted, residual=-2, pasting=(), counterexample={})"
    assert checked._repr_latex_().startswith(r"$\textbf{refuted} \text{; the residual is } -2")
