"""The proved pieces of a problem. Precision rises until a question is settled, up to a cap."""

from collections.abc import Callable, Sequence
from math import ceil
from typing import TypeVar

from flint import ctx

from numeric.diffusion.proof.certificate import certify, sharpen
from numeric.diffusion.proof.pieces import Equation, Guess, NotProved, Piece
from numeric.errors import Undecided
from numeric.model.actions import Action, Envelope
from numeric.model.real import ball

Answer = TypeVar("Answer")
# From the actions that beat never stopping, in order, to guesses at Arb's current precision. It is not trusted.
Search = Callable[[Sequence[Action], Equation], list[Guess]]

_SEARCH_BITS = (128, 256, 512, 1024, 2048, 4096, 8192, 16384, 32768)
_SEARCH_WORK = 150_000_000
_EXTRA_BITS = (48, 192, 768, 3072, 12288, 49152)


class ProvedPieces:
    def __init__(self, payoff: Envelope, equation: Equation, search: Search) -> None:
        self.equation = equation
        self._lost = _bits_lost(payoff, equation)
        self._pieces = self._certified(payoff, search)

    def __len__(self) -> int:
        return len(self._pieces)

    def settle(self, index: int, bits: int, question: Callable[[Piece], Answer]) -> Answer:
        """Ask about one piece, with ever more than `bits` bits for as long as the answer is `NotProved`."""
        for extra in _EXTRA_BITS:
            with ctx.workprec(bits + extra + 2 * self._lost):
                try:
                    if self._pieces[index].precision < ctx.prec:
                        self._pieces[index] = sharpen(self._pieces[index], self.equation, self._lost)
                    return question(self._pieces[index])
                except NotProved as error:
                    claim = error
        raise _undecided(bits + _EXTRA_BITS[-1], claim)

    def _certified(self, payoff: Envelope, search: Search) -> list[Piece]:
        gainful = payoff.gainful(self.equation.never)
        # A pass costs about actions·bits^1.5, so the cap is lower for many actions.
        allowed = [bits for bits in _SEARCH_BITS if bits <= 512 or len(gainful) * bits**1.5 <= _SEARCH_WORK]
        for bits in allowed:
            with ctx.workprec(bits + 3 * self._lost):
                try:
                    return certify(payoff.actions, self.equation, search(gainful, self.equation))
                except NotProved as error:
                    claim = error
        raise _undecided(allowed[-1], claim)


def _bits_lost(payoff: Envelope, equation: Equation) -> int:
    """About how many bits it cancels to add κ/r to the payoffs and take it off again. They grow as r → 0."""
    stakes = payoff.best[-1].slope - payoff.best[0].slope
    if not (equation.never and stakes):
        return 0
    with ctx.workprec(64):
        loss = ball(abs(equation.never / stakes)).log1p()
    return ceil(1.45 * float(loss)) if loss.is_finite() else 0


def _undecided(bits: int, claim: NotProved) -> Undecided:
    return Undecided(f"at the cap of {bits:,} bits it could not be proved that {claim}")
