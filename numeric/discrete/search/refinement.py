"""Where the next grid needs nodes.

The gap between the bounds at a node is a sum over the chain's later visits. A landing a fraction t of the way through a
cell adds t(1−t)·Δδ·Δs, where Δs is the change in the lines' slope across the cell. Cutting the cell into m pieces
divides that by about m². A lattice that nearly divides the steps makes t(1−t) small instead, and is often cheaper.
Where the value has few kinks, nodes around each of them are cheaper still.
"""

from functools import partial
from typing import NamedTuple

import numpy as np
from scipy.special import expit

from numeric.arrays import Flags, Floats, Indices, runs
from numeric.discrete.proof.bellman import STOP, cells_of, posteriors
from numeric.discrete.proof.certificate import Bounds
from numeric.discrete.proof.member import Member
from numeric.discrete.search.grid import cuts, fixed_nodes, log_odds, merged
from numeric.discrete.search.kinks import traced_kinks
from numeric.discrete.search.lattice import added_variance, aligned_spacing, step_lengths
from numeric.discrete.search.policy_iteration import Candidate
from numeric.discrete.search.termination import Budget, Targets

_AIM = 0.7  # of the gap allowed: missing by a little would cost a whole further grid
_MOST_PIECES = 24
_FEW_BELIEFS = 8  # up to this many, each has its own visits worked out
_LATTICE_FROM = 400  # new nodes in an interval
_KINKS_FROM, _MOST_KINKS = 400, 200_000  # new nodes
_KINKS_WORTH = 2  # they take more grids, so they must be so many times fewer
_MANY_OUTCOMES, _AROUND_THRESHOLD = 20, 200  # outcomes, and nodes
_SCATTERED = 0.05  # of the bends
_LATTICE_WORTH = 2.5  # so many times the nodes still solve faster, and often overshoot the aim
_ROOM = 0.01  # of a lattice's width, on either side
_RIVALS = 12  # experiments that a lattice might wrongly favour
_DIFFUSIVE = 12  # expected experiments: fewer do not repay a lattice


class Lattice(NamedTuple):
    """A lattice that was laid, in the log-odds. One that follows it must be finer."""

    low: float
    high: float
    spacing: float


class Refiner:
    """Proposes one grid after another. It keeps to nodes around the kinks, or to lattices, once it has begun."""

    def __init__(self) -> None:
        self._laid: list[Lattice] = []
        self._few_kinks: bool | None = None

    def __call__(self, member: Member, policy: Candidate, bounds: Bounds, targets: Targets, budget: Budget) -> Floats:
        refinement = _Refinement(member, policy, bounds, self._laid)
        refinement.ask_everywhere(targets.gaps[-1])
        if self._few_kinks is not False and targets.gaps[-1] <= targets.gaps.min() and not targets.stalled:
            nodes = refinement.around_kinks(targets.gaps[-1], targets.final, budget, first=not self._few_kinks)
            self._few_kinks = self._few_kinks or nodes is not None
            if nodes is not None:
                return nodes
        refinement.ask_at(targets.at, targets.gaps[:-1])
        lattices = not (targets.stalled or self._few_kinks)
        return refinement.nodes(fixed_nodes(member.payoff, targets.at), budget, lattices=lattices)


class _Refinement:
    """The pieces into which each cell is to be cut, as the gaps allowed ask for them."""

    def __init__(self, member: Member, policy: Candidate, bounds: Bounds, laid: list[Lattice]) -> None:
        self._member, self._laid = member, laid
        self._policy, self._bounds, self._nodes = policy, bounds, policy.nodes
        self._node_gaps = bounds.upper - (bounds.lines[0] + (bounds.lines[1] - bounds.lines[0]) * self._nodes)
        self._bend = np.abs(np.diff(bounds.lines[1] - bounds.lines[0]))
        self._landing = np.diff(self._nodes) * self._bend / 6
        self._odds = log_odds(self._nodes)
        self._intervals = runs(policy.choices != STOP)
        self._pieces = np.zeros(len(self._nodes) - 1)
        self._least = np.inf  # gap allowed everywhere
        self._visits_from: dict[int, Floats] = {}
        self._probes: dict[tuple[int, int], tuple[float, int]] = {}  # by interval: the least gap asked for, and where

    def ask_everywhere(self, allowed: float) -> None:
        """Give every landing an equal share of the gap allowed."""
        inherited, self._least = np.zeros(len(self._pieces)), min(self._least, allowed)
        for start, end in self._intervals:
            worst = start + int(self._node_gaps[start:end].argmax())
            inherited[start - 1 : end] = min(self._node_gaps[worst], _AIM * allowed)
            if self._node_gaps[worst] <= 0.85 * allowed:
                continue
            steps = self._policy.mean_steps[start:end].max() + 1.5
            if any(self._laid_over(worst)) and np.quantile(self._node_gaps[start:end], 0.75) < _AIM * allowed:
                # The lattice is good enough. The nodes off it get onto it with their first landing.
                steps = min(steps, 4)
            else:
                self._probe(worst, allowed)
            self._ask(slice(start - 1, end), np.sqrt(self._landing[start - 1 : end] * steps / (_AIM * allowed)))
            # The step out of the interval may land in another, or beside a kink of the payoff.
            step = self._policy.chain.moves
            landed = np.bincount(step.cell[:, slice(*np.searchsorted(step.going, (start, end)))].ravel()).nonzero()[0]
            self._ask(landed, np.sqrt(self._landing[landed] * 2 / (_AIM * allowed)))
        wide = self._bounds.cell_gaps > 0.95 * allowed
        self._ask(wide, np.sqrt(2 * self._landing[wide] / (allowed - inherited[wide])).clip(min=2))

    def ask_at(self, beliefs: Floats, gaps: Floats) -> None:
        """Cut most where the chain from these beliefs lands most: m ∝ (what the cell adds)^⅓ takes the fewest nodes."""
        lower, upper = self._bounds(beliefs)
        failing = np.flatnonzero(upper - lower > 0.95 * gaps)
        if len(failing) > _FEW_BELIEFS:
            self.ask_everywhere(gaps[failing].min())
            return
        step = self._policy.chain.moves
        for belief, allowed in zip(beliefs[failing], gaps[failing], strict=True):
            cell = int(cells_of(self._nodes, belief))
            flow = step.chance * self._visits(cell)[step.going]
            landings = np.bincount(step.cell.ravel(), flow.ravel(), minlength=len(self._pieces))
            landings[cell] += belief != self._nodes[cell]
            root = np.cbrt(landings * self._landing)
            self._ask(slice(None), root * np.sqrt(root.sum() / (_AIM * allowed)))
            self._probe(cell, allowed)

    def around_kinks(self, allowed: float, final: float, budget: Budget, *, first: bool) -> Floats | None:
        """A grid for the gap `final` everywhere, if nodes around the kinks are fewer than cutting would take."""
        cutting = (self._pieces - 1).clip(min=0).sum() * np.sqrt(allowed / final) + len(self._nodes)
        if cutting < _KINKS_FROM or self._member.pooling:
            return None
        bounds, choices = self._bounds, self._policy.choices
        cells = np.flatnonzero(((np.diff(choices) != 0) | (choices[1:] == STOP)) & (self._landing > final / 100))
        cells = cells[(cells > 0) & (cells < len(self._pieces) - 1)]
        # A line that is too low by the gap moves a crossing by the gap over the bend.
        doubt = (0.75 * np.maximum(self._node_gaps[cells], self._node_gaps[cells + 1]) + final / 8) / self._bend[cells]
        doubt = np.minimum(doubt, np.diff(self._nodes)[cells] / 2)
        pairs = (bounds.crossings[cells] + [-doubt, doubt]).clip(self._nodes[1], self._nodes[-2])
        most = min(cutting / _KINKS_WORTH if first else cutting, budget.nodes - len(self._nodes), _MOST_KINKS)
        kinks = traced_kinks(self._member, self._policy, pairs, self._bend[cells], final, most)
        # On the first grid that is tried, bends that scatter into many small ones cannot account for the gap.
        finer = self._nodes if kinks is None or (first and kinks[1] > _SCATTERED) else merged(self._nodes, kinks[0])
        return finer if len(finer) > len(self._nodes) else None

    def nodes(self, fixed: Floats, budget: Budget, *, lattices: bool) -> Floats:
        """The next grid, within the budget. A lattice replaces the nodes that it spans, unless they are more."""
        pieces, added_lattices = self._pieces.copy(), []
        kept = np.ones(len(self._nodes), dtype=bool)
        room = budget.nodes - len(self._nodes)
        for (start, end), (allowed, node) in self._probes.items() if lattices else ():
            lattice = self._lattice(start - 1, end, node, allowed, room + end - start)
            if lattice is not None:
                added_lattices.append(lattice)
                pieces[(self._nodes[1:] > lattice[0]) & (self._nodes[:-1] < lattice[-1])] = 0
                outside = (self._nodes < lattice[0]) | (self._nodes > lattice[-1])
                kept &= outside | (np.count_nonzero(~outside) > len(lattice))
                room = budget.nodes - kept.sum() - sum(map(len, added_lattices))
        going = self._policy.choices != STOP
        added = np.ceil(pieces.clip(1, _MOST_PIECES) - 0.25) - 1
        # Cutting gains only m at a kink of the value, but the lines cross right there.
        curvature = np.pad(self._bend / np.diff(self._nodes), 1)
        kinked = np.flatnonzero((added > 0) & (curvature[1:-1] > curvature[:-2] + curvature[2:]))
        kinks = self._bounds.crossings[kinked]
        if len(self._member.packed[0]) > _MANY_OUTCOMES:
            kinks = np.concatenate([kinks, *map(self._around_threshold, np.flatnonzero(np.diff(going)).tolist())])
        if added.sum() + len(kinks) > max(room, 0):
            if not budget.squeeze:
                raise budget.out_of_nodes()
            share = min(max(room, 0) / added.sum(), 1)
            added, kinks = np.diff(np.floor(np.cumsum(added) * share), prepend=0), kinks[:0]
        old = np.union1d(self._nodes[kept], fixed)
        return merged(old, np.concatenate([cuts(self._nodes, added.astype(np.intp) + 1), kinks, *added_lattices]))

    def _around_threshold(self, cell: int) -> Floats:
        """With many outcomes, only a threshold is a sharp kink. Lines too low by the gap misplace it by gap/bend."""
        gap = self._node_gaps[max(cell - 1, 0) : cell + 3].max()
        doubt = min(gap / (self._bend[cell] + 1e-300), self._nodes[cell + 1] - self._nodes[cell])
        count = int(min(doubt * self._bend[cell] / self._least, _AROUND_THRESHOLD))
        return np.asarray(self._bounds.crossings[cell] + doubt * np.linspace(-1, 1, count))

    def _laid_over(self, node: int) -> list[float]:
        """The spacings of the lattices that were laid over a node."""
        return [old.spacing for old in self._laid if old.low <= self._odds[node] <= old.high]

    def _ask(self, cells: slice | Flags | Indices, pieces: Floats) -> None:
        self._pieces[cells] = np.maximum(self._pieces[cells], pieces)

    def _probe(self, node: int, allowed: float) -> None:
        for start, end in self._intervals:
            if start <= node < end:
                self._probes[start, end] = min(self._probes.get((start, end), (np.inf, 0)), (allowed, node))

    def _visits(self, node: int) -> Floats:
        if node not in self._visits_from:
            start = np.zeros(len(self._nodes))
            start[node] = 1
            self._visits_from[node] = self._policy.chain.visits(start, residual=1e-2)
        return self._visits_from[node]

    def _lattice(self, first: int, last: int, anchor: int, allowed: float, room: float) -> Floats | None:
        """A lattice through the anchor, over the cells from `first` to `last`, if it beats cutting them."""
        wanted = first + np.flatnonzero(self._pieces[first:last] > 0.5)
        cost = (self._pieces[wanted] - 1).clip(min=0).sum()
        if cost < _LATTICE_FROM or self._policy.mean_steps[anchor] < _DIFFUSIVE:
            return None
        odds = self._odds
        # Towards a belief at which one never acts the value dies away, and wider cells will do.
        acts = self._bounds.payoff(self._nodes[[first, last]]) > 0
        low, high = odds[first if acts[0] else wanted[0]], odds[last if acts[1] else wanted[-1] + 1]
        low, high = low - _ROOM * (high - low), high + _ROOM * (high - low)
        finest = (high - low) / max(min(_LATTICE_WORTH * (cost + len(wanted)), room - 2), 1)
        steps, weights = self._step_weights(anchor)
        fit = partial(_no_rival_gains, self._member, self._nodes[anchor], _AIM * allowed / max(weights.sum(), 1e-300))
        widest = 0.95 * min(self._laid_over(anchor), default=np.inf)
        spacing = aligned_spacing(steps, weights, _AIM * allowed, finest, lambda tried: fit(tried) & (tried < widest))
        if spacing is None:
            return None
        self._laid.append(Lattice(low, high, spacing))
        places = np.arange(np.ceil((low - odds[anchor]) / spacing), (high - odds[anchor]) / spacing)
        return expit(odds[anchor] + spacing * places) if len(places) else None

    def _step_weights(self, node: int) -> tuple[Floats, Floats]:
        """The steps that the chain takes from a node, and what a unit of variance in each adds to the gap there."""
        step = self._policy.chain.moves
        curvature = self._bend / np.diff(self._nodes)
        weights = step.chance * self._visits(node)[step.going] * curvature[step.cell]
        weights *= (step.posterior * (1 - step.posterior)) ** 2
        _, sample, experiment = np.unique(self._policy.choices[step.going], return_index=True, return_inverse=True)
        lengths = step_lengths(step.q0[:, sample], step.q1[:, sample])
        return lengths.ravel(), np.concatenate([np.bincount(experiment, row) for row in weights])


def _no_rival_gains(member: Member, belief: float, slack: float, spacings: Floats) -> Flags:
    """The spacings at which no experiment, by the variance that chords add to it, leads by more than `slack`."""
    chance, posterior = posteriors(member.q0, member.q1, np.array(belief))
    variance = (chance * (posterior - belief) ** 2).sum(axis=1) / (belief * (1 - belief)) ** 2
    fit = np.ones(len(spacings), dtype=bool)
    for rival in np.argsort(-variance)[:_RIVALS]:
        added = added_variance(step_lengths(member.q0[rival], member.q1[rival]), chance[rival], spacings)
        fit &= variance[rival] + added <= variance.max() + slack
    return fit
