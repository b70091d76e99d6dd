"""A few outcomes whose steps lie near a lattice. The log-ratio is a walk on the lattice, plus a sum of small errors.

That sum stays within a known distance: surely, by the greatest error, and but for a small chance, by Hoeffding's lemma
and Ville's inequality. Each decision by a given look grows more or less likely as either bound moves up, and so does
going on as the band widens. So the test lies among the four walks with each bound moved up or down by that distance.
"""

import math
from collections.abc import Sequence
from fractions import Fraction
from itertools import product

import numpy as np
from flint import arb

from numeric.arrays import Indices
from numeric.model.real import Number, ball
from numeric.sequential.proof.arithmetic import CONVERSION, Floats
from numeric.sequential.proof.band import Band
from numeric.sequential.proof.bounds import Bounds, above
from numeric.sequential.proof.carry import Mass, carry, one_at_a_time
from numeric.sequential.proof.flow import Flow, Tally
from numeric.sequential.proof.question import Effort, Question
from numeric.sequential.proof.steps import FiniteStep

_ROUNDING = 2.0**-48


def flow_near_lattice(question: Question, effort: Effort, spacing: float, places: Sequence[int], typical: int) -> Flow:
    """Each finite step is near offset + place·spacing. The distance is made least after `typical` observations."""
    step, start = question.step, question.start
    assert isinstance(step, FiniteStep)
    assert not isinstance(start.log_ratio, float)
    assert spacing > 0
    residues = [ball(x) - place * arb(spacing) for (_, x), place in zip(step.finite, places, strict=True)]
    chances = [ball(chance) for chance, _ in step.finite]
    offset = float(sum(q * x for q, x in zip(chances, residues, strict=True)) / sum(chances))
    errors = [x - offset for x in residues]
    greatest = max(float(above(abs(x))) for x in errors)
    spread = max(x.upper() for x in [*errors, arb(0)]) - min(x.lower() for x in [*errors, arb(0)])
    # The sum passes ±(a + b·n) at some n with a chance of at most 2·exp(−8ab/spread²), which is `rest`.
    surprise = (2 / ball(effort.rest)).log()
    bias = abs(sum(q * x for q, x in zip(chances, errors, strict=True)))
    a = float(above(spread * (surprise * typical / 8).sqrt()))
    b = float(above(spread * (surprise / typical / 8).sqrt() + bias))
    position = float(start.log_ratio)

    # An infinite step is one so long that the next look finds it outside the band, whatever else has happened.
    low, high = map(float, question.band(effort.depth))
    gap = max(int(question.looks(start.n, 1)[0]) - start.n, question.test.batch)
    stride = max(abs(offset + place * spacing) for place in places) + greatest
    reach = 2 * (high - low + abs(position) + gap * stride) + 1
    moves = list(zip(places, chances, strict=True))
    for chance, x in step.outcomes:
        if isinstance(x, float):
            moves.append((round((math.copysign(reach + spacing, x) - offset) / spacing), ball(chance)))
    arithmetic, least = Floats(53), min(place for place, _ in moves)
    weights, longest = arithmetic.array(chance for _, chance in moves), max(place for place, _ in moves) - least

    def walk(shifts: tuple[int, ...]) -> Flow:
        tally = Tally(question, effort, arithmetic)
        tally.slack = 2 * tally.rest

        def crossing(level: Number, ns: Indices, is_upper: bool) -> Indices:
            taken = ns - start.n
            size = abs(float(level)) + abs(position) + abs(offset) * taken
            distance = np.minimum(greatest * taken, a + b * taken) * (1 + _ROUNDING) + size * _ROUNDING
            counts = (float(level) + shifts[is_upper] * distance - position - offset * taken) / spacing
            return np.asarray(np.ceil(counts) if is_upper else np.floor(counts), dtype=np.int64)

        def move(mass: Mass) -> None:
            moved = np.zeros(len(mass.chances) + longest)
            for (place, _), weight in zip(moves, weights, strict=True):
                moved[place - least :][: len(mass.chances)] += weight * mass.chances
            mass.chances, mass.first, mass.least, mass.most = moved, mass.first + least, Mass.least, Mass.most
            tally.roundings += CONVERSION + len(moves)
            tally.work += len(moves) * (2_000 + len(moved))

        carry(tally, Mass(np.ones(1), 0), Band(question, effort.depth, crossing), one_at_a_time(tally, move))
        return tally.flow()

    return _hull(question, [walk(shifts) for shifts in product((-1, 1), repeat=2)])


def _hull(question: Question, flows: list[Flow]) -> Flow:
    """Up to the longest flow's last look. By then a shorter one has moved by no more than its `moving`."""
    ns = max((flow.ns for flow in flows), key=len)
    widened, padded, lengths = Floats(53).widened, [], []
    for flow in flows:
        further = int(ns[-1] - flow.ns[-1])
        last = flow.by[:, :, -1].copy()
        moving = float(flow.moving) * (1 + _ROUNDING)
        last[1, :2] += moving
        last[0, 2] = max(last[0, 2] - moving, 0)
        later = np.repeat(widened(last, 1)[:, :, None], len(ns) - len(flow.ns), axis=2)
        if further and ns[-1] == question.test.last_n and question.ending < 2:
            later[:, question.ending, -1] = widened(last[:, question.ending] + last[:, 2], 2)
            later[:, 2, -1] = 0
        padded.append(np.concatenate([flow.by, later], axis=2))
        alive = flow.bounds(2, -1)
        lengths.append(flow.length + Bounds(max(alive.lower - flow.moving, 0) * further, alive.upper * further))
    by = np.stack([np.min(padded, axis=0)[0], np.max(padded, axis=0)[1]])
    before = np.concatenate([np.zeros_like(by[:, :2, :1]), by[:, :2, :-1]], axis=2)
    return Flow(
        ns,
        by,
        widened(np.maximum(by[:, :2] - before[::-1], 0), 1),
        Bounds(Fraction(min(each.lower for each in lengths)), max(each.upper for each in lengths)),
        max(flow.moving for flow in flows),
        sum(flow.work for flow in flows),
        any(flow.is_cut_short for flow in flows),
    )
