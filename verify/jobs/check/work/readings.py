"""Bring results to the two forms that have a reference: claims at exact beliefs, and thresholds as beliefs."""

from dataclasses import replace
from fractions import Fraction

import numpy as np
from mpmath import mp, mpf

from numeric.errors import InputError
from numeric.model.actions import envelope
from numeric.model.problem import Problem
from numeric.model.rational import brief
from verify.files.results.document import Account, Part
from verify.files.results.entries import Column, Ratios, Regions, Results
from verify.jobs.check.work.beliefs import exact_beliefs, other_reading
from verify.jobs.check.work.decisions import CONTINUES, what_is_said
from verify.jobs.check.work.labels import Labels
from verify.jobs.check.work.tolerance import FEWEST_DIGITS, Tolerance

_SAMPLES = 9  # in a region


def readings_of(
    written: Results, problem: Problem, asked: tuple[Fraction, ...], tolerance: Tolerance
) -> tuple[list[list[Results]], Account]:
    """Each table, the main one first, in every way that its beliefs can be meant; and the account of the whole."""
    plain = replace(written, ratios=None, regions=None, further=())
    for table in (written, *written.further):
        plain += Results() if table is written else replace(table, ratios=None, regions=None)
        plain += _from_ratios(table.ratios, problem) if table.ratios else Results()
        plain += _from_regions(table.regions, problem, tolerance) if table.regions else Results()
    tables = [_unrounded(replace(each, further=(), account=Account()), tolerance) for each in (plain, *plain.further)]
    if not asked:
        return tables, plain.account
    only, is_narrowed = _only_at(tables, asked)
    rest = Part("all but the rows at the beliefs asked for", ())
    return only, plain.account + Account(set_aside=(rest,) * (is_narrowed or written.is_discrete))


def _unrounded(written: Results, tolerance: Tolerance) -> list[Results]:
    """The results with their beliefs as written and, if these are plainly rounded, with them unrounded."""
    if written.beliefs is None:
        return [written]
    readings = [replace(written, beliefs=exact_beliefs(written.beliefs))]
    value_digits = written.points["value"].digits if "value" in written.points else 0
    if other := other_reading(written.beliefs, value_digits):
        unrounded, note = other
        if tolerance.allows_rounding("value") or not unrounded.rounding.any():
            readings.append(replace(written, beliefs=unrounded, account=Account(notes=(note,))))
    return readings


def _only_at(tables: list[list[Results]], asked: tuple[Fraction, ...]) -> tuple[list[list[Results]], bool]:
    """The rows at these beliefs, and whether that leaves anything out."""
    if not any(readings[0].beliefs for readings in tables):
        raise InputError("--at picks rows by their belief, and this file has none")
    kept, missing, is_narrowed = [], set(asked), False
    for readings in tables:
        rows: set[int] = set()
        for column in filter(None, (reading.beliefs for reading in readings)):
            for belief in asked:
                found = np.flatnonzero(np.isclose(column.values, float(belief), rtol=1e-14, atol=0)).tolist()
                rows, missing = rows | set(found), missing - {belief} if found else missing
        at_beliefs = [Results(r.beliefs, r.points, r.decisions, account=r.account) for r in readings]
        is_narrowed |= len(rows) < len(readings[0].beliefs or ()) or at_beliefs[0].claims != readings[0].claims
        if rows:
            kept.append([replace(each.take(sorted(rows)), is_discrete=readings[0].is_discrete) for each in at_beliefs])
    if missing:
        raise InputError(f"no row has the belief {brief(min(missing))}")
    return kept, is_narrowed


def _from_ratios(ratios: Ratios, problem: Problem) -> Results:
    """From the prior p, the likelihood ratio L of θ1 to θ0 leads to the belief p/(p + (1 − p)·L)."""
    prior, column = problem.default_belief, ratios.column
    if prior in (0, 1):
        part = Part("the likelihood ratios", ("ratio",), reason="no ratio moves a prior of 0 or 1")
        return Results(account=Account(unread=(part,)))
    with mp.workdps(column.digits + 40):
        odds, text = mpf(prior.numerator) / (prior.denominator - prior.numerator), []
        for number, value in zip(column.text, column.values, strict=True):
            ratio = (
                mp.exp(mpf(number or "nan") if abs(value) < 1e6 else value) if ratios.are_logs else mpf(number or "nan")
            )
            text.append(mp.nstr(odds / (odds + ratio), column.digits + 20) if ratio >= 0 else number and "nan")
    kind = "log ratio" if ratios.are_logs else "ratio"
    places = [f"{place} (the {kind} {number[:12]})" for place, number in zip(column.places, column.text, strict=True)]
    beliefs = Column.of(text, places)
    with np.errstate(all="ignore"):
        moved = column.rounding / (1 if ratios.are_logs else column.values)
    rounding = np.nan_to_num(beliefs.values * (1 - beliefs.values) * np.minimum(moved, 1))
    # The low ratio goes with the upper belief.
    order = [row ^ 1 for row in range(len(text))] if ratios.in_pairs else beliefs.values.argsort(kind="stable").tolist()
    note = f"Likelihood ratios, of {problem.hypotheses[1]} to {problem.hypotheses[0]}, are counted from the prior "
    return Results(
        thresholds=replace(beliefs, rounding=rounding, digits=column.digits).take(order),
        in_pairs=ratios.in_pairs,
        account=Account(notes=(f"{note}{brief(prior)}, and judged as beliefs.",)),
    )


def _from_regions(regions: Regions, problem: Problem, tolerance: Tolerance) -> Results:
    """The choice is judged across each range, and the ranges in which one continues are the intervals."""
    ends = replace(exact_beliefs(regions.ends), rounding=regions.ends.rounding)
    is_rounded = tolerance.allows_rounding("threshold") and ends.digits >= FEWEST_DIGITS
    inset = tolerance.rtol * np.minimum(ends.values, 1 - ends.values) + ends.rounding * is_rounded
    kinks = np.array([float(edge) for edge in envelope(problem.actions).edges])
    beliefs, rows = [], []
    for row, (low, high) in enumerate(zip((ends.values + inset)[::2], (ends.values - inset)[1::2], strict=True)):
        inside = [*np.linspace(low, high, _SAMPLES), *kinks[(low < kinks) & (kinks < high)]]
        inside = inside if low < high else [ends.values[2 * row : 2 * row + 2].mean()]
        beliefs += [repr(float(belief)) for belief in inside]
        rows += [row] * len(inside)
    at = Column.of(beliefs, [ends.places[2 * row] for row in rows])
    named = {
        "decision" if name == "action" and "decision" not in regions.decisions else name: name
        for name in regions.decisions
    }
    decisions = {new: [regions.decisions[old][row] for row in rows] for new, old in named.items()}
    sampled = Results(replace(at, rounding=np.zeros(len(at))), decisions=decisions)
    if not regions.cover_all:
        return sampled
    said = what_is_said(Labels.of_problem(problem), {new: regions.decisions[old] for new, old in named.items()})
    if not said.all():
        return sampled
    changes = np.diff(np.concatenate([[0], said == CONTINUES, [0]]))
    edges = [2 * row if change > 0 else 2 * row - 1 for row, change in enumerate(changes.tolist()) if change]
    return sampled + Results(thresholds=ends.take(edges), in_pairs=True)
