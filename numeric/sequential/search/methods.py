"""For each kind of observation: the settings of its method that should reach a tolerance within the work allowed."""

import math
from dataclasses import replace
from fractions import Fraction

import numpy as np
from flint import arb

from numeric.model.real import ball
from numeric.sequential.proof.arithmetic import WIDE_BITS, arithmetic_for
from numeric.sequential.proof.band import Lattice, crossing_of_counts
from numeric.sequential.proof.certificate import MAX_LISTED_LOOKS
from numeric.sequential.proof.counts import flow_of_counts, flow_on_lattice
from numeric.sequential.proof.densities import flow_of_densities
from numeric.sequential.proof.flow import Flow
from numeric.sequential.proof.normal import flow_of_normal, gaps_between_looks, rule_error
from numeric.sequential.proof.outcomes import flow_near_lattice
from numeric.sequential.proof.question import Effort
from numeric.sequential.proof.steps import ContinuousStep, FiniteStep, NormalStep
from numeric.sequential.search import branches
from numeric.sequential.search.lattices import exact_places, near_places
from numeric.sequential.search.scales import Scales, surprise

MAX_NODES = 3_200
_MOST_STATES_IN_A_LEAP = 1_500
_PRODUCTS = 70  # about how many a run of leaps takes
_MOST_CELLS = 2_000_000
_WORK_OF_A_CELL = 60_000


def on_lattice(scales: Scales, effort: Effort) -> Flow | None:
    """None if the steps are on no lattice."""
    question, places = scales.question, None
    if question.test.is_count:
        crossing = crossing_of_counts(question.test)
        spacing = abs(float(crossing.spacing)) if isinstance(crossing, Lattice) else math.inf
    elif isinstance(question.step, FiniteStep) and (places := exact_places(steps := _steps(question.step))):
        spacing = np.ptp(steps) / max(places)
    else:
        return None
    batch = question.test.batch
    size, kernel = scales.width(effort) / spacing + 1, 2 + 20 * scales.shape.sd * math.sqrt(batch) / spacing
    looks = scales.horizon(effort.rest) / batch
    for bits in dict.fromkeys([effort.bits, min(effort.bits, WIDE_BITS), 53]):
        cost = (arithmetic := arithmetic_for(bits)).cost
        stepping = looks * (8_000 + min(size, kernel * math.sqrt(looks)) * (kernel + 2) * cost)
        leaping = (
            _PRODUCTS * (size**3 * arithmetic.product_cost + 50_000) + 400 * (size**2 * cost + 20_000) + 50 * looks
        )
        leaps = _may_leap(scales) and size <= _MOST_STATES_IN_A_LEAP and leaping < stepping
        if (leaping if leaps else stepping) <= effort.work:
            break
    within = replace(effort, bits=bits, stride=_stride(scales) if leaps else 1)
    flow = flow_on_lattice(question, within, places) if places else flow_of_counts(question, within)
    return flow and replace(flow, is_cut_short=flow.is_cut_short or bits < effort.bits)


def near_lattice(scales: Scales, effort: Effort, tolerance: float) -> Flow:
    """`tolerance` is how far the bounds may be moved."""
    step = scales.question.step
    assert isinstance(step, FiniteStep)
    typical, steps = math.ceil(min(1.5 * scales.length, scales.room)), _steps(step)
    spread = tolerance / min(typical, math.sqrt(surprise(effort.rest) * typical / 2))
    cells = min(effort.work / (4 * len(steps) * min(scales.horizon(effort.rest), 300 * scales.length)), _MOST_CELLS)
    span = scales.width(effort) + np.ptp(steps) + 20 * scales.shape.sd * math.sqrt(scales.first_gap - 1)
    spacing, places = near_places(steps, spread, span / max(cells, 100))
    return flow_near_lattice(scales.question, replace(effort, work=effort.work / 3), spacing, places, typical)


def work_in_rationals(scales: Scales, rest: Fraction) -> float:
    question, step = scales.question, scales.question.step
    if not isinstance(step, FiniteStep):
        return math.inf
    horizon, outcomes = min(scales.horizon(rest), 1e12), step.trials * len(step.outcomes)
    states = min(
        sum(scales.distances) / (scales.shape.sd or 1) * 2 if len(scales.distances) == 2 else math.inf, horizon
    )
    if not question.test.is_count:
        free = len({abs(float(x)) for _, x in step.finite} - {0})
        states *= min(horizon / 2, 8 * math.sqrt(horizon)) ** min(max(free - 1, 0), 20)
    return horizon * (100_000 + (1 + states) * outcomes * (1_000 + 3 * horizon))


def nodes_needed(scales: Scales, width: float) -> float:
    return 4.5 * width / (scales.shape.sd * math.sqrt(min(gaps_between_looks(scales.question))))


def by_quadrature(scales: Scales, effort: Effort) -> Flow:
    question, step = scales.question, scales.question.step
    assert isinstance(step, NormalStep)
    sd = scales.shape.sd * math.sqrt(min(gaps_between_looks(question)))
    panels = math.ceil(scales.width(effort) / (8 * sd))
    half, order = arb(scales.width(effort) / panels / 2), 4
    while not panels * rule_error(half, arb(sd / math.sqrt(2)), order) < ball(effort.dust * 10**4):
        order += 1
    order, looks = max(min(order, MAX_NODES // panels), 1), scales.horizon(effort.rest) / question.test.batch
    size, leaps = panels * order, _may_leap(scales) and looks > panels * order
    for bits in dict.fromkeys([effort.bits, min(effort.bits, WIDE_BITS), 53]):
        arithmetic = arithmetic_for(bits)
        products = math.log2(8 * _stride(scales)) * size**3 * arithmetic.product_cost if leaps else 0
        if products + (500 if leaps else looks) * size**2 * arithmetic.cost <= effort.work:
            break
    stride = 1 << _stride(scales).bit_length() - 1 if leaps else 1
    flow = flow_of_normal(question, replace(effort, bits=bits, stride=stride), panels, order)
    return replace(flow, is_cut_short=flow.is_cut_short or bits < effort.bits)


def by_cells(scales: Scales, effort: Effort, tolerance: float) -> Flow:
    """`tolerance` is the error allowed in a chance, which is about length·(cell's width)²/sd."""
    question, step, test = scales.question, scales.question.step, scales.question.test
    assert isinstance(step, ContinuousStep)
    band, sd = scales.width(effort), scales.shape.sd
    pieces = branches.pieces(step, max(min(tolerance / scales.length / 1000, 1e-6), 1e-16))
    low, high = (float(bound) - scales.position for bound in question.band(effort.depth))
    is_clipped = test.batch == test.min_n == 1 and question.open_side is None
    ends = [branches.levels(step, np.array(piece)) for piece in pieces]
    span = sum(float(np.ptp(np.clip(each, low - band, high + band) if is_clipped else each)) for each in ends)
    horizon = min(scales.horizon(effort.rest), 300 * scales.length)
    carried = band + span + 20 * sd * math.sqrt(scales.first_gap - 1)
    finest = max((span * _WORK_OF_A_CELL + carried * horizon * 50) / effort.work, carried / _MOST_CELLS)
    width = max(math.sqrt(tolerance * sd / scales.length) / (12 if len(pieces) > 1 else 1.5), finest)
    cells = max(math.ceil(band / width), 2)
    if test.at_max == "likelier":  # its cut at 0 should be near an edge
        choices = np.arange(cells, cells + cells // 8 + 2)
        places = choices * (low + scales.position) / band
        cells = int(choices[np.abs(places - np.round(places)).argmin()])
    clip = range(-cells - 5, 2 * cells + 6) if is_clipped else range(-(10**15), 10**15)
    effort.progress(f"Cutting the step into {round(span / band * cells):,} cells")
    found = [branches.branch(step, piece, low, band / cells, clip) for piece in pieces]
    return flow_of_densities(question, effort, cells, found)


def _steps(step: FiniteStep) -> np.ndarray:
    return np.array([float(x) for _, x in step.finite])


def _may_leap(scales: Scales) -> bool:
    """A test with a last look lists its looks one by one, unless there are too many."""
    return scales.question.test.has_bounds and scales.room / scales.question.test.batch > MAX_LISTED_LOOKS


def _stride(scales: Scales) -> int:
    return min(max(int(min(scales.free_length, scales.room) / scales.question.test.batch / 24), 4), 1 << 15)
