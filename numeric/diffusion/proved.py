"""The proved pieces of a problem. Precision rises until a question is settled, up to a cap."""

from collections.abc import Callable
from typing import TypeVar

from flint import ctx

from numeric.diffusion.proof.certificate import certify
from numeric.diffusion.proof.pasting import sharpen
from numeric.diffusion.proof.pieces import NotProved, Piece
from numeric.diffusion.search.thresholds import find_intervals
from numeric.errors import Undecided
from numeric.model.actions import Envelope
from numeric.model.real import Number

Answer = TypeVar("Answer")

_SEARCH_BITS = (128, 256, 512, 1024, 2048, 4096, 8192, 16384, 32768)
_SEARCH_WORK = 150_000_000
_EXTRA_BITS = (48, 192, 768, 3072, 12288, 49152)


class ProvedPieces:
    def __init__(self, payoff: Envelope, excess: Number) -> None:
        self.excess = excess
        self._pieces = _find_and_certify(payoff, excess)

    def __len__(self) -> int:
        return len(self._pieces)

    def settle(self, index: int, bits: int, question: Callable[[Piece], Answer]) -> Answer:
        """Ask about one piece, with ever more than `bits` bits for as long as the answer is `NotProved`."""
        for extra in _EXTRA_BITS:
            with ctx.workprec(bits + extra):
                try:
                    if self._pieces[index].precision < ctx.prec:
                        self._pieces[index] = sharpen(self._pieces[index], self.excess)
                    return question(self._pieces[index])
                except NotProved as error:
                    claim = error
        raise _undecided(bits + _EXTRA_BITS[-1], claim)


def _find_and_certify(payoff: Envelope, excess: Number) -> list[Piece]:
    gainful = payoff.gainful()
    # A pass costs about actions·bits^1.5, so the cap is lower for many actions.
    allowed = [bits for bits in _SEARCH_BITS if bits <= 512 or len(gainful) * bits**1.5 <= _SEARCH_WORK]
    for bits in allowed:
        with ctx.workprec(bits):
            try:
                return certify(payoff.actions, excess, find_intervals(gainful, excess))
            except NotProved as error:
                claim = error
    raise _undecided(allowed[-1], claim)


def _undecided(bits: int, claim: NotProved) -> Undecided:
    return Undecided(f"at the cap of {bits:,} bits it could not be proved that {claim}")
