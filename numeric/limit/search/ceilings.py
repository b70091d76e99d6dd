"""The least curves above the payoff: the diffusion's smooth pasting, with the members' rates."""

from collections.abc import Iterator
from dataclasses import dataclass

from flint import arb, ctx

from numeric.errors import Undecided
from numeric.limit.proof.curves import Line
from numeric.limit.proof.members import Members
from numeric.limit.proof.steps import FALLING, RISING
from numeric.limit.search.pasting import Pasted, Pasting
from numeric.limit.search.roots import between
from numeric.model.actions import Action


@dataclass(frozen=True)
class Bridge:
    """A curve that touches two actions, or one if it reaches 0 or 1."""

    pasted: Pasted
    actions: tuple[Action | None, Action | None]


def bridges(members: Members, pasting: Pasting, margin: arb) -> list[Bridge]:
    """In suitable coordinates the curves are straight, so this is the scan of a convex hull."""
    actions = [action for action in members.payoff.best if not members.is_never(action)]
    lines = {id(action): _raised(members.line(action, members.most_shift), margin) for action in actions}

    def bridge(left: Action | None, right: Action | None) -> Bridge:
        pasted = pasting.between(lines.get(id(left)), lines.get(id(right)))
        if pasted is None:
            raise Undecided("no curve was found that touches two actions")
        return Bridge(pasted, (left, right))

    def loses(action: Action, side: int) -> bool:
        return bool(members.haste and lines[id(action)][side] < 0)

    def awaited(action: Action, side: int) -> arb:
        """The one constant of the curve that waits for this action from the side on which it loses."""
        return bridge(*((None, action) if side == FALLING else (action, None))).pasted.curve.constants[1 - side]

    hull: list[Action] = []
    found: list[Bridge] = []
    for action in actions:
        while hull:
            last = hull[-1]
            if loses(action, RISING) and awaited(last, RISING) >= awaited(action, RISING):
                break
            if not (loses(last, FALLING) and awaited(action, FALLING) >= awaited(last, FALLING)):
                new = bridge(last, action)
                if not found or new.pasted.curve.constants[RISING] < found[-1].pasted.curve.constants[RISING]:
                    hull.append(action)
                    found.append(new)
                    break
            del hull[-1], found[-1:]
        else:
            hull.append(action)
    if hull and loses(hull[0], FALLING):
        found.insert(0, bridge(None, hull[0]))
    if hull and loses(hull[-1], RISING):
        found.append(bridge(hull[-1], None))
    return found


def _raised(line: Line, margin: arb) -> Line:
    a, b = line
    return (a + margin * abs(b if a.is_zero() else a)).mid(), (b + margin * abs(a if b.is_zero() else b)).mid()


def tangents(members: Members, pasted: Pasted, first: int, last: int) -> Iterator[tuple[int, arb | None]]:
    """A few tangents of the curve that together lie above the payoff, between two of its edges."""
    if last == first + 1 and members.is_never(members.payoff.best[first]):
        yield last, None
    elif (z := _tangent(members, pasted, first, last)) is not None or last == first + 1:
        yield last, z
    else:
        yield from tangents(members, pasted, first, (first + last) // 2)
        yield from tangents(members, pasted, (first + last) // 2, last)


def _tangent(members: Members, pasted: Pasted, first: int, last: int) -> arb | None:
    """The odds of one tangent that is above the payoff at both edges. The nearest to the curve's ends come first."""
    corners = members.corners[first], members.corners[last]
    low, high = (None if rest.is_zero() or at.is_zero() else (at / rest).mid() for rest, at, _ in corners)
    trials = [z for z in pasted.ends if z is not None and (low is None or low < z) and (high is None or z < high)]
    start, end = pasted.ends
    trials += [low] if low is not None and end is not None and end <= low else []
    trials += [high] if high is not None and start is not None and high <= start else []
    for depth in range(ctx.prec if last == first + 1 else 3):
        z = trials.pop() if trials else between(low, high, depth)
        line = pasted.curve.tangent(z)
        left, right = members.clears(line, first), members.clears(line, last)
        if left == right:
            return z if left else None
        low, high = (z, high) if left else (low, z)
    return None
