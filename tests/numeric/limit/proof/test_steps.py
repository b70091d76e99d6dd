import pytest
from flint import arb, ctx
from hypothesis import given
from hypothesis import strategies as st

from numeric import Logit, Problem
from numeric.limit.proof.members import Members
from numeric.model.real import ball
from tests.numeric.limit.families import FAMILIES, LOSSES


def divergence(law, side, e, k):
    """k·D straight from the model's probabilities."""
    pairs = [(ball(a), ball(b))[:: 1 if side else -1] for a, b in zip(*law, strict=True)]
    if e == 0:
        return k * sum(a * (a / b).log() for a, b in pairs)
    return k * (sum(a * (a / b) ** e for a, b in pairs) - 1) / (e * (1 + e))


@pytest.mark.parametrize("name", ["skewed", "binomial", "noisy", "indistinguishable"])
@pytest.mark.parametrize("e", [0, 0.25, 7])
@pytest.mark.parametrize("side", [0, 1])
def test_a_step_encloses_its_member_and_onward_every_later_one(name, e, side):
    problem, e = FAMILIES[name], arb(e)
    choice = (0, 3) if problem.mnl else 0
    with ctx.workprec(300):
        onward = Members(problem, 10_000, onward=True).step(choice)
        assert onward.divergence(side, e).rel_accuracy_bits() >= 1
        for k in (10_000, 10_001, 123_456, 10**20):
            law = problem.mnl.probabilities(choice, k) if problem.mnl else problem.experiments[0].probabilities(k)
            true, step = divergence(law, side, e, k), Members(problem, k).step(choice)
            assert abs(step.divergence(side, e) / true - 1) < 1e-60
            assert onward.divergence(side, e).contains(true)
            for least, greatest in (step.reach, onward.reach):
                assert not any(ball(a / b) < least or ball(a / b) > greatest for a, b in zip(*law, strict=True))


_utilities = st.sampled_from(["-2", "-0.5", "0", "0.3", "1", "1.7"])


@given(
    st.lists(st.tuples(_utilities, _utilities), min_size=2, max_size=6).filter(lambda rows: rows[0][0] != rows[0][1]),
    st.sampled_from(["noisy", "indistinguishable"]),
    st.integers(1, 6),
    st.sampled_from([1, 7, 10**9]),
    st.sampled_from([0, 1]),
)
def test_display_sets_are_cleared_just_above_the_best_and_not_just_below(products, regime, most, k, side):
    u0, u1 = zip(*products, strict=True)
    mnl = Logit(mu=1, u0=u0, u1=u1, regime=regime, max_display=most)
    with ctx.workprec(200):
        sets, e = Members(Problem(r=1, rate=1, actions=LOSSES, mnl=mnl), k)._sets, arb(0.75)
        listed = {shown: divergence(mnl.probabilities(shown, k), side, e, k).mid() for shown in mnl.display_sets()}
        best = max(listed.values())
        assert sets.rival(side, e, best * (1 + 1e-12)) is None
        assert listed[sets.rival(side, e, best * (1 - 1e-12))] > best * (1 - 1e-12)
