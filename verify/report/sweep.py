"""One job at many settings of a key, as a table, as JSON and as a picture."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import chain, groupby, zip_longest
from typing import TYPE_CHECKING

from numeric.model.rational import spell
from verify.report.bounds import belief_json
from verify.report.document import Block, Heading, Outcome, Picture, Table, Text
from verify.report.text import counted, listed
from verify.verdict import Verdict, combine

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_MOST_IN_A_LEGEND = 12


@dataclass(frozen=True)
class Reading:
    """One number, or a lower and an upper bound, as decimals: `shown` in the table, and `written` in the CSV.

    Readings with the same `axis` are drawn in one panel, which that text labels.
    """

    name: str
    shown: Sequence[str]
    written: Sequence[str]
    axis: str | None = None


@dataclass(frozen=True)
class Finding:
    """What the job found at one setting. `data` is its usual JSON, and `reason` tells why it did not pass.

    `intervals` are where one continues, each with its two ends.
    """

    data: Mapping[str, object]
    readings: Sequence[Reading] = ()
    intervals: Sequence[Reading] | None = None
    verdict: Verdict = Verdict.PASS
    reason: str = ""


@dataclass(frozen=True)
class Sweep:
    """`remark` says what kind of numbers the findings are, and `belief_label` heads the axis of their intervals."""

    title: str
    key: str
    findings: Sequence[tuple[Fraction, Finding]]
    remark: str = ""
    belief_label: str = "belief δ"

    @property
    def verdict(self) -> Verdict:
        return combine(finding.verdict for _, finding in self.findings)

    @property
    def columns(self) -> dict[str, Reading]:
        """The first reading of each name."""
        columns: dict[str, Reading] = {}
        for reading in chain.from_iterable(finding.readings for _, finding in self.findings):
            columns.setdefault(reading.name, reading)
        return columns

    @property
    def has_intervals(self) -> bool:
        return any(finding.intervals is not None for _, finding in self.findings)

    def column(self, name: str) -> list[Reading | None]:
        return [next((each for each in found.readings if each.name == name), None) for _, found in self.findings]


def as_json(sweep: Sweep) -> dict[str, object]:
    each = [{"key": sweep.key, "setting": belief_json(setting), **found.data} for setting, found in sweep.findings]
    return {"sweep": each}


def as_columns(sweep: Sweep) -> dict[str, list[str | None]]:
    """The table with every digit, and one number in each cell."""
    columns: dict[str, list[str | None]] = {sweep.key: [belief_json(setting) for setting, _ in sweep.findings]}

    def add(names: Sequence[str], readings: Sequence[Reading | None]) -> None:
        for place, name in enumerate(names):
            columns[name] = [None if reading is None else reading.written[place] for reading in readings]

    for name, first in sweep.columns.items():
        add([name] if len(first.written) == 1 else [f"{name}, lower", f"{name}, upper"], sweep.column(name))
    for place, intervals in enumerate(zip_longest(*(found.intervals or () for _, found in sweep.findings)), 1):
        add([f"continue from {place}", f"continue to {place}"], intervals)
    columns["verdict"] = [found.verdict for _, found in sweep.findings]
    return columns


def as_blocks(sweep: Sweep) -> list[Block]:
    columns = [(sweep.key, [_setting_text(setting) for setting, _ in sweep.findings])]
    columns += [(name, list(map(_reading_text, sweep.column(name)))) for name in sweep.columns]
    if sweep.has_intervals:
        columns.append(("continue on", [_intervals_text(found.intervals) for _, found in sweep.findings]))
    if sweep.verdict != Verdict.PASS:
        columns.append(("verdict", [found.verdict for _, found in sweep.findings]))
    return [
        Heading(sweep.title),
        Text(f"What if: {counted(len(sweep.findings), 'setting')} of {sweep.key}. {sweep.remark}".strip()),
        Table([name for name, _ in columns], list(zip(*(cells for _, cells in columns), strict=True))),
        *_picture(sweep),
        *_outcome(sweep),
    ]


def _setting_text(setting: Fraction) -> str:
    return text if "/" not in (text := spell(setting)) else f"{float(setting):.6g}"


def _reading_text(reading: Reading | None) -> str:
    if reading is None:
        return ""
    return reading.shown[0] if len(reading.shown) == 1 else f"[{', '.join(reading.shown)}]"


def _intervals_text(intervals: Sequence[Reading] | None) -> str:
    return "" if intervals is None else ", ".join(f"({', '.join(each.shown)})" for each in intervals) or "nowhere"


def _outcome(sweep: Sweep) -> list[Block]:
    worst = [(setting, found) for setting, found in sweep.findings if found.verdict == sweep.verdict != Verdict.PASS]
    if not worst:
        return []
    settings = listed([_setting_text(setting) for setting, _ in worst])
    first = "; at the first," if len(worst) > 1 else ","
    return [Outcome(sweep.verdict, f"at {sweep.key} = {settings}{first} {worst[0][1].reason}")]


def _picture(sweep: Sweep) -> list[Block]:
    panels = list(dict.fromkeys(reading.axis for reading in sweep.columns.values() if reading.axis))
    rows = len(panels) + sweep.has_intervals

    def draw(figure: "Figure") -> None:
        import numpy as np

        from verify.report.pictures import label

        axes = np.atleast_1d(figure.subplots(rows, sharex=True))
        for each, panel in zip(axes, panels, strict=False):
            _draw_readings(each, sweep, panel)
        if sweep.has_intervals:
            _draw_intervals(axes[-1], sweep)
        axes[-1].set(xlabel=label(sweep.key, 60))

    return [Picture(f"The results against {sweep.key}.", draw, (7.0, 1.2 + 2.4 * rows))] if rows else []


def _draw_readings(axes: "Axes", sweep: Sweep, panel: str) -> None:
    from verify.report.pictures import label

    settings = [float(setting) for setting, _ in sweep.findings]
    names = [name for name, reading in sweep.columns.items() if reading.axis == panel]
    for name in names:
        ends = [[*map(float, each.written)] if each else [math.nan] for each in sweep.column(name)]
        lower, upper = [each[0] for each in ends], [each[-1] for each in ends]
        (line,) = axes.plot(settings, [sum(each) / len(each) for each in ends], marker=".", label=label(name, 40))
        axes.fill_between(settings, lower, upper, color=line.get_color(), alpha=0.2, linewidth=0)
    axes.set(ylabel=label(panel, 32))
    if names != [panel] and len(names) <= _MOST_IN_A_LEGEND:
        axes.legend()


def _draw_intervals(axes: "Axes", sweep: Sweep) -> None:
    """Neighbouring settings are joined only if they have as many intervals, which are then taken to be the same."""
    from verify.report.pictures import BLUE, SHADE, label

    for _, group in groupby(sweep.findings, lambda each: len(each[1].intervals or ())):
        settings, found = zip(*((float(setting), found.intervals or ()) for setting, found in group), strict=True)
        for intervals in zip(*found, strict=True):
            lower, upper = ([float(each.written[end]) for each in intervals] for end in (0, 1))
            axes.fill_between(settings, lower, upper, color=SHADE, linewidth=0 if len(settings) > 1 else 4)
            axes.plot(settings, lower, settings, upper, color=BLUE, linestyle="-", marker=".")
    axes.set(ylim=(0, 1), ylabel=label(sweep.belief_label, 48), title="Thresholds: one continues where it is shaded")
    axes.yaxis.label.set_fontsize("small")
