"""The checker must accept the solution, and reject everything else that it is handed."""

from fractions import Fraction

import pytest
from flint import arb, ctx
from mpmath import mp

from numeric.diffusion.proof.certificate import certify, prove_piece, sharpen
from numeric.diffusion.proof.pieces import Guess, NotProved
from numeric.diffusion.proof.results import equation_of
from numeric.diffusion.proof.ties import rational_odds
from numeric.diffusion.search.hull import find_intervals
from numeric.model.actions import Action
from tests.problems import from_ends, tangent
from tests.reference import DIFFUSION
from verify.files.problems import load_example


@pytest.fixture(autouse=True)
def precision():
    with ctx.workprec(128), mp.workprec(160):
        yield


def log_width(lower, upper):
    lower, upper = mp.mpf(lower), mp.mpf(upper)
    return arb(mp.log(upper * (1 - lower) / (lower * (1 - upper))), 1e-20)


def check(problem, guesses):
    return certify(problem.actions, equation_of(problem, problem.sigma2), guesses)


def pasted(problem, left, right, start):
    """A root of the paper's four equations near `start`, whether or not it is the solution."""
    gamma = (1 + mp.sqrt(1 + 8 * mp.mpf(float(problem.r / problem.sigma2)))) / 2

    def constants(action, d):
        a, b, z = float(action.at_zero), float(action.at_one), d / (1 - d)
        return (gamma * a + (gamma - 1) * b * z) * z ** (gamma - 1), ((gamma - 1) * a + gamma * b * z) / z**gamma

    def misfit(lower, upper):
        return [p - q for p, q in zip(constants(left, lower), constants(right, upper), strict=True)]

    return Guess(left, right, log_width(*mp.findroot(misfit, start)))


@pytest.fixture
def figure4():
    problem = load_example("figure4")
    a = problem.actions
    ends = DIFFUSION["figure4"]["intervals"]
    return problem, [Guess(a[i], a[i + 1], log_width(ends[i]["lower"], ends[i]["upper"])) for i in range(3)]


def test_accepts_the_solution(figure4):
    for piece, expected in zip(check(*figure4), DIFFUSION["figure4"]["intervals"], strict=True):
        assert piece.c0.contains(arb(expected["c0"]).mid())
        assert piece.c1.contains(arb(expected["c1"]).mid())


@pytest.mark.parametrize("missing", [(0,), (1,), (2,), (0, 1), (0, 1, 2)])
def test_rejects_a_missing_interval(figure4, missing):
    problem, guesses = figure4
    with pytest.raises(NotProved):
        check(problem, [guess for place, guess in enumerate(guesses) if place not in missing])


def test_rejects_a_gap_between_intervals(figure4):
    problem, (first, second, third) = figure4
    a = problem.actions
    for guesses in ([first, third], [Guess(a[1], None), second], [second, Guess(None, a[3])]):
        with pytest.raises(NotProved, match="share the action"):
            check(problem, guesses)


@pytest.mark.parametrize("shift", [1e-19, -1e-19, 1e-3])
def test_rejects_a_shifted_threshold(figure4, shift):
    problem, (first, second, third) = figure4
    with pytest.raises(NotProved, match="has a root"):
        check(problem, [first, Guess(second.left, second.right, second.log_width + shift), third])


@pytest.mark.parametrize("width", [None, arb("nan"), arb(0), arb(-1.8, 1e-3), arb(50, 49.9)])
def test_rejects_a_width_that_is_no_enclosure(figure4, width):
    problem, (first, second, third) = figure4
    with pytest.raises(NotProved):
        check(problem, [first, Guess(second.left, second.right, width), third])


def test_rejects_the_same_root_with_its_ends_swapped():
    problem = from_ends([tangent("1/3"), tangent(2)])
    with pytest.raises(NotProved, match="positive width"):
        check(problem, [Guess(*problem.actions[::-1], log_width("2/3", "1/4"))])


def test_rejects_a_false_root():
    problem = load_example("loss-at-one")
    false = pasted(problem, *problem.actions, (0.0631, 0.9218))
    with pytest.raises(NotProved, match="not negative"):
        check(problem, [false, Guess(problem.actions[1], None)])


@pytest.mark.parametrize("constants", [(-1, 1), (1, -1)])
def test_rejects_a_curve_with_a_negative_constant(constants):
    problem = from_ends([tangent(2, *constants), tangent(3, *constants)])
    with pytest.raises(NotProved, match="constants"):
        check(problem, [Guess(*problem.actions, log_width("2/3", "3/4"))])


def test_rejects_a_root_at_negative_odds():
    problem = from_ends([tangent(-2), tangent(-3)])
    with pytest.raises(NotProved, match="inside"):
        check(problem, [Guess(*problem.actions, log_width("2/3", "3/4"))])


@pytest.mark.parametrize("ends", [[(1, -1)], [(-1, 1)]])
def test_rejects_a_missing_one_sided_region(ends):
    with pytest.raises(NotProved):
        check(from_ends(ends), [])


@pytest.mark.parametrize("odds", [(2, 3), ("1/3", "1/2")])
def test_rejects_stopping_at_a_loss(odds):
    problem = from_ends([tangent(z) for z in odds])
    with pytest.raises(NotProved, match="not below that of never stopping"):
        check(problem, [Guess(*problem.actions, arb(mp.log(1.5), 1e-20))])


@pytest.mark.parametrize("ends", [(1, 2), (0, 1), (1, 0), (-1, -1), (1, -1)])
def test_rejects_a_one_sided_region_that_cannot_be(ends):
    problem = from_ends([ends])
    with pytest.raises(NotProved, match="loses there"):
        check(problem, [Guess(None, problem.actions[0])])


def test_rejects_intervals_that_should_have_merged():
    problem = from_ends([(4, 0), ("2.125", "2.125"), (0, 4)], sigma2=4)
    a = problem.actions
    with pytest.raises(NotProved, match="stay apart"):
        check(problem, [pasted(problem, a[0], a[1], (0.36, 0.58)), pasted(problem, a[1], a[2], (0.42, 0.64))])


@pytest.mark.parametrize("ends", [[tangent("1/2"), (1, 1), (0, 6)], [(6, 0), (1, 1), tangent(2)]])
def test_rejects_an_overlap_of_an_exact_interval_and_an_inexact_one(ends):
    problem = from_ends(ends)
    guesses = [
        find_intervals(problem.actions[i : i + 2], equation_of(problem, problem.sigma2))[-1 if i == 0 else 0]
        for i in (0, 1)
    ]
    with pytest.raises(NotProved, match="stay apart"):
        check(problem, guesses)


def test_rejects_exact_intervals_that_overlap():
    # Both curves touch the action (1, 1): the first at the odds 2, and the second already at 1.
    problem = from_ends([tangent(1, Fraction(8, 3), Fraction(5, 12)), (1, 1), tangent(2)])
    with pytest.raises(NotProved, match="stay apart"):
        check(problem, [Guess(*problem.actions[i : i + 2], arb(mp.log(2), 1e-20)) for i in (0, 1)])


@pytest.mark.parametrize("odds", ["0.34", "0.9", "1", "1.99"])
@pytest.mark.parametrize("lift", [Fraction(1, 10**20), Fraction(1, 10), 5])
def test_rejects_a_merge_that_skips_a_useful_action(odds, lift):
    def check_with(change):
        problem = from_ends([tangent("1/3"), tangent(2), [end + change for end in tangent(odds)]])
        return check(problem, [Guess(*problem.actions[:2], log_width("1/4", "2/3"))])

    assert len(check_with(-lift)) == 1
    with pytest.raises(NotProved, match="never taken"):
        check_with(lift)


@pytest.mark.parametrize("mirror", [False, True])
@pytest.mark.parametrize("odds", ["1e-6", "0.5"])
def test_rejects_a_one_sided_region_that_skips_a_useful_action(odds, mirror):
    def check_with(scale):
        ends = [tangent(1, c0=0), [scale * end for end in tangent(odds, c0=0)]]
        problem = from_ends([end[::-1] for end in ends] if mirror else ends)
        return check(problem, [Guess(problem.actions[0], None) if mirror else Guess(None, problem.actions[0])])

    assert len(check_with(Fraction(999, 1000))) == 1
    with pytest.raises(NotProved, match="never taken"):
        check_with(Fraction(1001, 1000))


@pytest.mark.parametrize(
    "better", [Action("6.001", -30), Action("4.001", -5), Action("6.001", -40), Action(-30, "35.001")]
)
def test_rejects_stopping_with_the_wrong_action(figure4, better):
    problem, guesses = figure4
    with pytest.raises(NotProved, match="beats"):
        certify([*problem.actions, better], equation_of(problem, problem.sigma2), guesses)


def test_rejects_an_action_that_the_problem_lacks(figure4):
    problem, guesses = figure4
    with pytest.raises(NotProved, match="of the problem"):
        certify(problem.actions[:3], equation_of(problem, problem.sigma2), guesses)


@pytest.mark.parametrize("constants", [(1 + Fraction(1, 10**60), 1), (1, 1 + Fraction(1, 10**60))])
def test_a_threshold_that_only_looks_rational_is_not_taken_as_exact(constants):
    problem = from_ends([tangent("1/3"), tangent(2, *constants)])
    [piece] = check(problem, [Guess(*problem.actions, log_width("1/4", "2/3"))])
    assert piece.lower.exact is None


def test_rational_thresholds_need_a_rational_power():
    # For γ = 3/2 the odds 1 and 2 would need √2, so no exact test can confirm them.
    assert rational_odds(arb(1, 1e-35), arb(2, 1e-35), (1, 1), (1, 1), Fraction(1, 2)) is None


def undiscounted(ends):
    problem = from_ends(ends, r=0, cost="1/4")
    equation, actions = equation_of(problem, problem.sigma2), problem.actions
    return problem, lambda i, j: find_intervals([actions[i], actions[j]], equation)[0]


def test_with_no_discount_only_the_solution_is_accepted():
    problem, bridge = undiscounted([(0, -10), (-1, -1), (-10, 0)])
    first, second = bridge(0, 1), bridge(1, 2)
    assert len(check(problem, [first, second])) == 2
    for guesses, claim in (
        ([], "beats"),
        ([first], "beats"),
        ([bridge(0, 2)], "never taken"),
        ([first, Guess(second.left, None)], "two actions"),
        ([first, Guess(second.left, second.right, second.log_width + 1e-15)], "has a root"),
    ):
        with pytest.raises(NotProved, match=claim):
            check(problem, guesses)


def test_with_no_discount_rejects_intervals_that_should_have_merged():
    problem, bridge = undiscounted([(0, -10), (-3, -3), (-10, 0)])
    with pytest.raises(NotProved, match="stay apart"):
        check(problem, [bridge(0, 1), bridge(1, 2)])


def test_with_no_discount_rejects_the_root_of_the_actions_in_the_wrong_order():
    problem, _ = undiscounted([(-1, 0), (0, -1)])
    false = mp.findroot(lambda x: 2 + x - 2 * mp.sinh(x / 2), 3)
    with pytest.raises(NotProved, match="inside"):
        check(problem, [Guess(*problem.actions, arb(false, 1e-20))])


def test_rejects_stopping_at_a_loss_greater_than_paying_for_ever():
    assert check(from_ends([(-2, -1)], cost=2), []) == []
    with pytest.raises(NotProved):
        check(from_ends([(-2, -1)], cost="1.9"), [])


def test_sharpening_keeps_the_root(figure4):
    problem, guesses = figure4
    equation = equation_of(problem, problem.sigma2)
    rough = prove_piece(guesses[1], equation)
    with ctx.workprec(3000):
        fine = sharpen(rough, equation)
    assert rough.lower.odds.contains(fine.lower.odds)
    assert fine.lower.odds.rel_accuracy_bits() > 2950
