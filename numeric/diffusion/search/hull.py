"""mpmath finds the continuation intervals. Nothing here is trusted: the certificate proves or rejects the result.

In the right coordinates the value is a least concave majorant, so a hull scan over the actions finds its straight
pieces with fewer than 2n roots. Each equation says how a curve bridges two actions.
"""

from collections.abc import Callable, Sequence
from functools import partial

from flint import arb, ctx
from mpmath import mp

from numeric.diffusion.proof.discounted import Discounted
from numeric.diffusion.proof.pieces import Equation, Guess, NotProved
from numeric.diffusion.proof.undiscounted import Undiscounted
from numeric.diffusion.search import discounted, undiscounted
from numeric.diffusion.search.bridges import Beaten, Bridge, Line, estimate, tolerance
from numeric.model.actions import Action


def find_intervals(actions: Sequence[Action], equation: Equation) -> list[Guess]:
    """`actions` are those of G that beat never stopping, in order. Works at Arb's current precision."""
    bridge: Callable[[Line, Line], Bridge | Beaten]
    with mp.workprec(ctx.prec):
        if isinstance(equation, Discounted):
            lines = [Line(action, *map(estimate, equation.lifted(action))) for action in actions]
            bridge = partial(discounted.bridge, estimate(equation.excess))
        else:
            assert isinstance(equation, Undiscounted)
            lines = [Line(action, estimate(action.at_zero), estimate(action.at_one)) for action in actions]
            bridge = partial(undiscounted.bridge, equation)
        try:
            hull, bridges = _scan(lines, bridge)
        except ZeroDivisionError:
            raise NotProved("two actions differ at the working precision") from None
        guesses = [
            Guess(left.action, right.action, arb(each.log_width, each.log_width * tolerance()))
            for left, right, each in zip(hull, hull[1:], bridges, strict=False)
        ]
    if hull and equation.never is not None:
        if hull[0].action.at_zero < equation.never:
            guesses.insert(0, Guess(None, hull[0].action))
        if hull[-1].action.at_one < equation.never:
            guesses.append(Guess(hull[-1].action, None))
    return guesses


def _scan(lines: list[Line], bridge: Callable[[Line, Line], Bridge | Beaten]) -> tuple[list[Line], list[Bridge]]:
    """Near ties are kept, so that the certificate can settle them exactly."""
    hull: list[Line] = []
    bridges: list[Bridge] = []
    slack = 1 + tolerance()
    for line in lines:
        while hull:
            found = bridge(hull[-1], line)
            if found is Beaten.RIGHT:
                break
            if isinstance(found, Bridge) and (not bridges or bridges[-1].upper <= found.lower * slack):
                hull.append(line)
                bridges.append(found)
                break
            del hull[-1], bridges[-1:]
        else:
            hull.append(line)
    return hull, bridges
