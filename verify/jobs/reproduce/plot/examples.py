"""The paper's pictures of a discrete problem: the value, and the experiment run at each belief."""

from collections.abc import Mapping, Sequence

from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from numeric.arrays import Floats


def draw_example(
    figure: Figure,
    beliefs: Floats,
    payoff: Sequence[float],
    values: Mapping[str, Sequence[float]],
    policies: Mapping[str, Sequence[tuple[float, float, int]]],
) -> None:
    """A policy is a list of (from, to, experiment). Both mappings have the same keys, in the same order."""
    left, right = figure.subplots(1, 2)
    for name, curve in values.items():
        left.plot(beliefs, curve, label=name)
    left.plot(beliefs, payoff, color="black", linestyle=":", linewidth=1.1, label="payoff G")
    left.set(xlim=(0, 1), xlabel="belief δ", ylabel="value Π")
    for regions in policies.values():
        starts, ends, experiments = zip(*regions, strict=True)
        right.plot([*starts, ends[-1]], [*experiments, experiments[-1]], drawstyle="steps-post", linewidth=1.3)
    right.set(xlim=(0, 1), xlabel="belief δ", ylabel="experiment (0: stop)")
    right.yaxis.set_major_locator(MaxNLocator(integer=True))
    figure.legend(*left.get_legend_handles_labels(), loc="outside upper center", ncols=3)
