"""The check of the theorem's hypotheses. It takes nothing from the search on trust."""

from collections.abc import Sequence
from dataclasses import dataclass

from flint import arb

from numeric.errors import Undecided
from numeric.limit.proof.bounds import Arc, Bounds, Rule, odds
from numeric.limit.proof.members import Members
from numeric.limit.proof.steps import SIDES


@dataclass(frozen=True)
class Ceiling:
    """An arc whose whole curve is said to lie above the payoff.

    Each of `tangents` is the index of an edge of the payoff, and the odds of a tangent that is above the payoff from
    the edge before to that one. The odds are None where it is best never to stop.
    """

    arc: Arc
    tangents: Sequence[tuple[int, arb | None]]


def certify(members: Members, ceilings: Sequence[Ceiling], rules: Sequence[Rule]) -> Bounds:
    """Raises `Undecided` if a ceiling or a rule is wrong, or too close to tell at the members' precision."""
    cleared = None
    for ceiling in ceilings:
        _check_arc(members, ceiling.arc)
        if (rates := ceiling.arc.curve.rates) is not cleared:
            _require(all(members.rival(side, rates[side]) is None for side in SIDES), "no experiment raises a curve")
            cleared = rates
        _check_above(members, ceiling)
    for rule in rules:
        _check_arc(members, rule.arc)
        _check_below(members, rule)
    return Bounds(members, tuple(ceiling.arc for ceiling in ceilings), tuple(rules))


def _check_arc(members: Members, arc: Arc) -> None:
    curve = arc.curve
    _require(type(curve) is members.form and 0 <= arc.start < arc.end <= 1, "an arc has the problem's form")
    _require(all(each.is_finite() for each in (*curve.rates, *curve.constants)), "a curve is finite")
    _require(all(rate > 0 for rate in curve.rates), "the rates are positive")
    _require(curve.is_admissible((arc.start == 0, arc.end == 1)), "the constants have the right signs")


def _check_above(members: Members, ceiling: Ceiling) -> None:
    """The curve lies above its tangents, and the payoff, which is convex, below its chords."""
    claim, best, first = "a curve lies above the payoff", members.payoff.best, 0
    for last, z in ceiling.tangents:
        _require(first < last <= len(best), claim)
        if z is None:
            _require(all(map(members.is_never, best[first:last])), claim)
        else:
            tangent = ceiling.arc.curve.tangent(z)
            _require(z > 0 and members.clears(tangent, first) and members.clears(tangent, last), claim)
        first = last
    _require(first == len(best), claim)


def _check_below(members: Members, rule: Rule) -> None:
    """One step beyond an end lies its zone. A convex curve is below a line there if it is so at the zone's two ends."""
    step, curve = members.step(rule.choice), rule.arc.curve
    for side, end, action in zip(SIDES, (rule.arc.start, rule.arc.end), rule.actions, strict=True):
        _require(members.load(step, side, curve.rates[side]) >= 1, "the rule's experiment does not lower its curve")
        if (z := odds(end)) is not None:
            _require(any(action is each for each in members.problem.actions), "a rule ends with one of the actions")
            assert action
            a, b = members.line(action, members.least_shift)
            zone = (z, z * step.reach[side])
            _require(all(at > 0 and curve(at) <= a + b * at for at in zone), "a curve is below the action in its zone")


def _require(holds: bool, claim: str) -> None:
    # A comparison of balls is true only if it holds for all their points, and never for NaN.
    if not holds:
        raise Undecided(f"it could not be proved that {claim}")
