"""The rates of the curves: an experiment's own, and the least over all experiments."""

from flint import arb

from numeric.errors import Undecided
from numeric.limit.proof.members import Choice, Members
from numeric.limit.proof.steps import SIDES, Step
from numeric.limit.search.roots import balance, falling_root
from numeric.model.real import ball

_MOST_LEADERS = 200


def own_rate(members: Members, step: Step, side: int, margin: arb) -> arb:
    """The rate at which the step's load is just above 1 if the margin is positive, and just below if negative."""

    def load(rate: arb) -> arb:
        enclosure = members.load(step, side, rate)
        return enclosure.lower() if margin > 0 else enclosure.upper()

    information = step.divergence(side, arb(0)).mid()
    if not information > 0:
        raise Undecided("an outcome reveals the truth")
    level = ball(members.haste) / information
    start = (2 * level / (1 + (1 + 4 * level).sqrt()) if members.haste else ball(step.cost) / information).mid()
    # The ends of a wide ball are rough, as its radius has few digits.
    margin = margin.sgn() * max(abs(margin), members.load(step, side, start).rad() / 2**16)
    rate = falling_root(lambda rate: balance(1 + margin, load(rate)), start, abs(margin) / 16)
    if rate is None:
        raise Undecided("a rate could not be found")
    return rate


def least_rate(members: Members, side: int, leader: Choice, margin: arb) -> tuple[arb, Choice]:
    """A rate that no experiment raises, and the experiment that sets it. Each rival that is found takes the lead."""
    for _ in range(_MOST_LEADERS):
        rate = own_rate(members, members.step(leader), side, -margin)
        rival = members.rival(side, rate)
        if rival is None:
            return rate, leader
        if rival == leader:
            break
        leader = rival
    raise Undecided("no rate was found that serves every experiment")


def strongest(members: Members) -> Choice:
    """The listed experiment with the most information for its cost, or else the one most telling product."""
    if mnl := members.problem.mnl:
        return (max(range(mnl.products), key=lambda product: abs(ball(mnl.gaps[product]).mid())),)

    def strength(place: int) -> arb:
        step = members.listed[place]
        information = sum(step.divergence(side, arb(0)) for side in SIDES) / ball(1 if members.haste else step.cost)
        return information.mid() if information.is_finite() else arb(-1)

    return max(range(len(members.listed)), key=strength)
