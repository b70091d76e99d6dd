"""The rules of judging, on deviations made by hand. The numbers are dyadic, so the edges are met exactly."""

from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest
from mpmath import mp, mpf

from numeric.diffusion.proof.enclosure import INFINITY, Enclosure
from numeric.errors import InputError
from numeric.model.actions import Action
from numeric.model.problem import Problem
from verify.files.results.entries import Column
from verify.jobs.check.work.comparison import Comparison
from verify.jobs.check.work.deviation import deviation, refined
from verify.jobs.check.work.findings import FAILED, PASSED, SKIPPED, UNDECIDED, FieldResult, Judgement
from verify.jobs.check.work.tolerance import Tolerance

EIGHTH, DEFAULT = Tolerance(1.0, 0.125, 0.0), Tolerance(1.0)


def column(*cells):
    return Column.of(cells, [f"line {row}" for row in range(len(cells))])


def judged(cells, expected, doubt=0.0, tolerance=EIGHTH, name="value", **options):
    written = column(*cells)
    distance = deviation(name, written, np.array(expected, dtype=float), np.full(len(cells), doubt))
    return Comparison(name, written, distance, tolerance, **options).result()


@pytest.mark.parametrize(
    ("given", "doubt", "state"),
    [
        ("2.25", 0, PASSED),
        ("1.75", 0, PASSED),
        ("2.2501", 0, FAILED),
        ("1.7499", 0, FAILED),
        ("2.125", 0.125, PASSED),
        ("2.126", 0.125, UNDECIDED),
        ("2.375", 0.125, UNDECIDED),
        ("2.376", 0.125, FAILED),
        ("2", 0.5, UNDECIDED),
    ],
)
def test_the_doubt_counts_against_both_verdicts(given, doubt, state):
    assert judged([given], [2], doubt).states.tolist() == [state]


@pytest.mark.parametrize(("name", "edge"), [("value", 1.34375), ("c0", 0.84375), ("exit_upper", 0.78125)])
def test_what_each_field_is_allowed(name, edge):
    result = judged([repr(edge), repr(edge + 1e-9)], [0.75, 0.75], tolerance=Tolerance(1.0, 0.125, 0.5), name=name)
    assert result.states.tolist() == [PASSED, FAILED]


def test_the_spacing_of_a_float_is_allowed_to_probabilities_in_floats():
    def state(given, name="threshold", rtol=1e-15):
        return judged([given], [1 - 2**-40], tolerance=Tolerance(1.0, rtol, 0.0), name=name).states[0]

    four, five = (1 - 2**-40 + steps * 2**-53 for steps in (4, 5))
    assert (state(f"{four:.17g}"), state(f"{five:.17g}"), state(f"{four:.18g}")) == (PASSED, FAILED, FAILED)
    assert state(f"{four:.17g}", rtol=9e-16) == FAILED
    assert judged([repr(2 + 2**-48)], [2], tolerance=Tolerance(1.0, 1e-15, 0.0), name="c0").failed == 1


def test_the_worst_comes_first_and_failures_before_doubts():
    result = judged(["2.3", "", "2.1", "3", "2.5", "nan"], [2] * 6, 0.0625)
    assert [(f.place[-1], f.verdict, f.reason[:9]) for f in result.findings] == [
        ("5", "fail", "not a num"),
        ("3", "fail", ""),
        ("4", "fail", ""),
        ("1", "undecided", "the entry"),
        ("0", "undecided", "the refer"),
    ]
    assert (result.findings[1].error, result.findings[1].doubt, result.findings[1].expected) == (0.5, 0.03125, "2")
    assert (result.checked, result.failed, result.undecided, result.worst.place) == (6, 3, 2, "line 5")
    assert judged(["2.1", "", "8.5", "1.8"], [2, 2, 8, 2]).worst.place == "line 3"


@pytest.mark.parametrize(
    ("cells", "expected", "doubt", "digits"),
    [
        (["2.0000001", "3.0000000"], [2, 3], 0, 7),
        (["2.0000000", "3.0300000"], [2, 3], 0, 2),
        (["2.0000000"], [2], 1e-4, 4),
        (["2.000", "0.001"], [2.0004, 0.0014], 0, 4),
        (["2", "0"], [2, 0], 0, 15),
        (["2.00"], [2], 0, 3),
        (["2", "3"], [2, 3.2], 0, 1),
        (["1.00000000e-15"], [0], 0, 9),
    ],
)
def test_digits(cells, expected, doubt, digits):
    assert judged(cells, expected, doubt, DEFAULT).digits == digits


def test_three_digits_are_enough():
    assert judged(["2.01", "3"], [2.012, 3], tolerance=DEFAULT).states.tolist() == [PASSED, PASSED]
    assert judged(["2.1", "3", "4"], [2.12, 3, 5], tolerance=DEFAULT).states.tolist() == [UNDECIDED, PASSED, FAILED]
    assert judged(["2.1"], [2.12]).states.tolist() == [PASSED]


@pytest.mark.parametrize(("sway", "state"), [(0.001, FAILED), (0.005, PASSED), (0.05, UNDECIDED)])
def test_rounded_beliefs_widen_the_tolerance_and_cost_digits(sway, state):
    result = judged(["2.004000"], [2], tolerance=DEFAULT, beliefs=column("0.1234"), sway=np.array([sway]))
    assert result.states.tolist() == [state]


def proved(given, reference, name="c0", tolerance=EIGHTH):
    written = column(given)
    return Comparison(name, written, refined(name, written, None, {0: reference}), tolerance).result()


def test_proved_references():
    wide = Enclosure("2", mpf(1.875), mpf(2.125))
    assert [proved(given, wide).states[0] for given in ("2.125", "2.2", "2.38")] == [PASSED, UNDECIDED, FAILED]
    assert [proved(given, INFINITY).states[0] for given in ("inf", "1e999", "-inf", "nan")] == [PASSED, *[FAILED] * 3]
    tenth, none = Enclosure("0.1", mpf(0), mpf(1), Fraction(1, 10)), Tolerance(1.0, 0.0, 0.0)
    assert [proved(given, tenth, tolerance=none).states[0] for given in ("0.1", f"0.1{'0' * 50}1")] == [PASSED, FAILED]


@pytest.mark.parametrize("power", [-5000, 5000])
def test_references_beyond_a_float(power):
    with mp.workdps(40):
        reference = Enclosure(f"1.2345e{power}", mpf(f"1.2345e{power}"), mpf(f"1.2345e{power}"))
    states = [proved(f"{given}e{power}", reference, tolerance=DEFAULT).states[0] for given in ("1.23", "1.33", "0")]
    assert states == [PASSED, FAILED, FAILED]
    assert proved("0", reference, "value", DEFAULT).states[0] == (PASSED if power < 0 else FAILED)


@pytest.mark.parametrize(
    ("values", "others", "verdict", "counts"),
    [
        ([PASSED, PASSED], [PASSED, SKIPPED], "pass", (3, 0, 0)),
        ([PASSED, PASSED], [UNDECIDED, PASSED], "undecided", (3, 0, 1)),
        ([FAILED, UNDECIDED], [UNDECIDED, PASSED], "fail", (3, 1, 1)),
        ([SKIPPED, SKIPPED], [PASSED, PASSED], "undecided", (3, 0, 0)),
    ],
)
def test_a_row_is_as_bad_as_its_worst_entry(values, others, verdict, counts):
    fields = [FieldResult(name, np.array(s), by_belief=True) for name, s in (("value", values), ("decision", others))]
    judgement = Judgement((*fields, FieldResult("gamma", np.array([PASSED]))))
    rows = judgement.rows
    assert (judgement.verdict, (rows.checked, rows.failed, rows.undecided)) == (verdict, counts)


def test_the_size_of_the_payoffs():
    def scale(*actions):
        return Tolerance.of(Problem(r=1, sigma2=1, actions=actions), None, None).scale

    assert (scale(Action(6, -30), Action(-20, 25)), scale(Action(-2, -3)), scale(Action(0, -3))) == (6, 5, 3)
    for payoff in ("1e300", "1e-300"):
        with pytest.raises(InputError, match="between 1e-290 and 1e290"):
            scale(Action(payoff, 0))


def test_which_flag_removes_which_rounding():
    tolerances = [DEFAULT, Tolerance(1.0, None, 0.5), Tolerance(1.0, 0.5), Tolerance(1.0, rounded=False)]
    allowed = [[each.allows_rounding(name) for name in ("value", "threshold")] for each in tolerances]
    assert allowed == [[True, True], [False, True], [False, False], [False, False]]
    assert [bool(each.notes) for each in (Tolerance(1.0, 1e-13), Tolerance(1.0, 1e-13, 0.0), DEFAULT)] == [
        True,
        False,
        False,
    ]


def test_the_default_absolute_tolerance_grows_with_the_payoffs():
    result = judged(["9.0000000e-10", "1.1000000e-9"], [0, 0], tolerance=Tolerance(1000.0))
    assert (result.states.tolist(), result.digits) == ([PASSED, FAILED], 5)
    assert judged(["1.00000e-3"], [0], tolerance=Tolerance(1000.0, None, 1.0)).digits == 0


def test_a_program_s_numbers_are_not_taken_as_rounded():
    as_written = Tolerance(1.0, rounded=False)
    assert [judged([given], [2.125], tolerance=as_written).digits for given in ("2.125", "2.12")] == [15, 2]


def test_the_most_blurred_row_sets_the_digits():
    beliefs = replace(column("0", "0.1234"), rounding=np.array([0, 5e-5]))
    result = judged(["2.000000", "2.004000"], [2, 2], tolerance=DEFAULT, beliefs=beliefs, sway=np.array([0, 0.05]))
    assert (result.states.tolist(), result.digits) == ([PASSED, UNDECIDED], 2)
    assert judged(["2.004000"], [2], tolerance=DEFAULT, beliefs=column("0.1234"), sway=np.array([0.005])).digits == 3


def test_empty_and_skipped_entries_are_left_out_of_the_errors_and_digits():
    result = judged(["0.2500", "", "1"], [0.25, 0.25, np.nan], name="exit_upper")
    assert (result.states.tolist(), result.errors.given.tolist(), result.digits) == (
        [PASSED, UNDECIDED, SKIPPED],
        [0.25],
        4,
    )


def test_with_no_tolerance_the_largest_error_is_still_the_worst():
    assert judged(["2.1", "2.3", "2.2"], [2, 2, 2], tolerance=Tolerance(1.0, 0.0, 0.0)).worst.given == "2.3"


def test_more_digits_are_asked_for_only_if_that_is_all_that_is_amiss():
    def notes(*cells):
        return judged(["2.0041234", *cells], [2.0041234] * (1 + len(cells)), tolerance=DEFAULT).notes

    assert [bool(notes(*cells)) for cells in ([], ["2.004"], ["2.004", "2.1111"], ["2.004", "2"])] == [
        False,
        True,
        False,
        False,
    ]


def test_a_reference_is_shown_with_the_digits_that_are_known():
    assert judged(["3"], [2.123456789], 1e-5).worst.expected == "2.1235"
    assert proved("3", Enclosure("2." + "0" * 29, mpf(2), mpf(2))).worst.expected == "2." + "0" * 29
    assert judged(["3"], [0]).worst.error is None


@pytest.mark.parametrize("power", [-5000, 5000])
def test_the_relative_tolerance_holds_beyond_a_float(power):
    reference = Enclosure(f"2e{power}", mpf(f"2e{power}"), mpf(f"2e{power}"))
    assert [proved(f"{given}e{power}", reference).states[0] for given in ("2.2", "2.3")] == [PASSED, FAILED]


def test_limits_of_payoffs_and_tolerances():
    problem = Problem(r=1, sigma2=1, actions=[Action(1, 0)])
    for arguments in [(problem, "1e-400", None), (replace(problem, actions=[Action(1, "1e300")]), None, None)]:
        with pytest.raises(InputError, match="between 1e-290 and 1e290"):
            Tolerance.of(*arguments)
