"""From the members to the ceilings and rules that the certificate is to check."""

from fractions import Fraction

from flint import arb

from numeric.limit.proof.bounds import Arc, Rule
from numeric.limit.proof.certificate import Ceiling
from numeric.limit.proof.curves import Pair
from numeric.limit.proof.members import Choice, Members
from numeric.limit.proof.steps import FALLING, RISING
from numeric.limit.search.ceilings import Bridge, bridges, tangents
from numeric.limit.search.pasting import LogarithmPasting, Pasted, Pasting, PowerPasting
from numeric.limit.search.rates import least_rate, own_rate, strongest
from numeric.limit.search.roots import between


def propose(members: Members, margin: arb, tolerance: arb) -> tuple[list[Ceiling], list[Rule]]:
    """Every inequality is to hold by the relative `margin`, and so roots are found to a smaller `tolerance`."""
    if not members.is_informative:
        return [], []

    def pasting(rates: Pair, ratios: Pair) -> Pasting:
        return (PowerPasting if members.haste else LogarithmPasting)(rates, ratios, tolerance)

    first = strongest(members)
    falling, falling_leader = least_rate(members, FALLING, first, margin)
    rising, rising_leader = least_rate(members, RISING, falling_leader, margin)
    found = bridges(members, pasting((falling, rising), (arb(1), arb(1))), margin)
    edges = 0, len(members.payoff.best)
    ceilings = [Ceiling(_arc(each.pasted), list(tangents(members, each.pasted, *edges))) for each in found]
    contenders = {}
    for choice in dict.fromkeys([falling_leader, rising_leader, *([first] if members.listed else [])]):
        step = members.step(choice)
        rates = own_rate(members, step, FALLING, margin), own_rate(members, step, RISING, margin)
        contenders[choice] = pasting(rates, step.reach)
    rules = [_best_rule(members, bridge, contenders, margin) for bridge in found]
    return ceilings, [rule for rule in rules if rule]


def _best_rule(members: Members, bridge: Bridge, contenders: dict[Choice, Pasting], margin: arb) -> Rule | None:
    """Of the rules between the bridge's actions, the one that is worth most in its middle."""
    rules = [rule for choice, each in contenders.items() if (rule := _rule(members, bridge, choice, each, margin))]
    middle = between(*bridge.pasted.ends)
    return max(rules, key=lambda rule: rule.arc.curve(middle).mid(), default=None)


def _rule(members: Members, bridge: Bridge, choice: Choice, pasting: Pasting, margin: arb) -> Rule | None:
    left, right = (members.line(action, members.least_shift) if action else None for action in bridge.actions)
    if members.haste:
        # With the least shift, an action may be no better than never stopping.
        left, right = (line if line and (line[0] > 0 or line[1] > 0) else None for line in (left, right))
    if not (left or right) or (pasted := pasting.between(left, right)) is None:
        return None
    limits = [
        (at, line[0] + line[1] * at)
        for line, z, ratio in zip((left, right), pasted.ends, pasting.ratios, strict=True)
        if line and z is not None
        for at in (z, z * ratio)
    ]
    arc = _arc(Pasted(pasting.lowered(pasted.curve, limits, margin), pasted.ends))
    fits = arc.start < arc.end and arc.curve.is_admissible((left is None, right is None))
    return Rule(arc, choice, bridge.actions) if fits else None


def _arc(pasted: Pasted) -> Arc:
    start, end = (Fraction(side) if z is None else _belief(z) for side, z in enumerate(pasted.ends))
    return Arc(pasted.curve, start, end)


def _belief(z: arb) -> Fraction:
    mantissa, exponent = map(int, z.man_exp())
    exact = mantissa * Fraction(2) ** exponent
    return exact / (1 + exact)
