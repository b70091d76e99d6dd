"""Section 5: the diffusion that stands in for a given discrete problem.

A kernel Q solves (20) if it minimises the greatest |q/Q − 1|. That minimum is t = max |q0 − q1|/(q0 + q1), and the
minimisers are the distributions with max(q0, q1)/(1 + t) ≤ Q ≤ min(q0, q1)/(1 − t); the midpoint is always one. By (21)
an experiment then has σ² = Λ·Σ (q1 − q0)²/Q.
"""

from fractions import Fraction

import mpmath
import numpy as np

from numeric.arrays import Floats
from numeric.diffusion import Enclosure, solve
from numeric.discrete import Member
from numeric.model.problem import Problem
from numeric.policies.policy import Span

_MARGIN = 1e-12  # thresholds belong to the stopping set, whichever way they were rounded


def midpoint_kernel(member: Member) -> Floats:
    return (member.q0 + member.q1) / 2


def corner_kernel(member: Member) -> Floats:
    """A minimiser of (20) far from the midpoint: the outcomes that tell least take all the mass that they may."""
    total = member.q0 + member.q1
    tilt = np.divide(np.abs(member.q0 - member.q1), total, out=np.zeros_like(total), where=total > 0)
    worst = tilt.max(axis=1, keepdims=True)
    least = np.maximum(member.q0, member.q1) / (1 + worst)
    most = np.divide(np.minimum(member.q0, member.q1), 1 - worst, out=np.sign(total), where=worst < 1)
    order = np.argsort(tilt, axis=1, kind="stable")
    room = np.take_along_axis(np.maximum(most - least, 0), order, axis=1)
    spare = 1 - least.sum(axis=1, keepdims=True)
    added = np.empty_like(room)
    np.put_along_axis(added, order, np.clip(spare - (room.cumsum(axis=1) - room), 0, room), axis=1)
    kernel: Floats = least + added
    return kernel


def sigma2_by_experiment(member: Member, kernel: Floats) -> Floats:
    terms = np.divide((member.q1 - member.q0) ** 2, kernel, out=np.zeros_like(kernel), where=kernel > 0)
    sigma2: Floats = member.rate * terms.sum(axis=1)
    return sigma2


def continuation_spans(problem: Problem, sigma2: float, cost_rate: float) -> list[Span]:
    """The log-odds at which the diffusion with this σ², and this cost per unit of time, continues."""
    diffusion = Problem(r=problem.r, actions=problem.actions, sigma2=Fraction(sigma2), cost=Fraction(cost_rate))
    intervals = solve(diffusion, digits=16).intervals
    spans = [(_log_odds(each.lower) + _MARGIN, _log_odds(each.upper) - _MARGIN) for each in intervals]
    return [(start, end) for start, end in spans if start < end]


def _log_odds(threshold: Enclosure) -> float:
    rest = mpmath.fsub(1, threshold.mpf, exact=True)
    with mpmath.workprec(80):
        return float(mpmath.log(threshold.mpf) - mpmath.log(rest))
