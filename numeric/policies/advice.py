"""The optimal policy, followed from the prior along a user's observations.

The thresholds that `iterate` prints are estimates, so they decide nothing here. One step of the Bellman equation from
its bounds encloses the worth of each choice, and the bounds are narrowed for as long as two choices overlap.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy.special import expit

from numeric.arrays import ROUNDOFF, Flags, Floats
from numeric.discrete import DiscreteSolution, Region, iterate, member, posteriors
from numeric.display import Drawable
from numeric.model.problem import CONTINUE, NEVER, Problem
from numeric.model.wording import abridged
from numeric.policies.evidence import Evidence, Step
from numeric.progress import Progress

_TOLERANCES, _WITH_CELLS = (1e-4, 1e-7, 1e-10), (1e-4, 1e-5, 1e-6)  # of the stake
_TIE = 1e-5  # of the stake: a doubt that is left and is greater than this is no tie
_SECONDS = 20  # for each tolerance
_MOST_BELIEFS = 200


@dataclass(frozen=True, eq=False, repr=False)
class Advice(Drawable):
    """What is best after `n` observations: all of them, or those up to the first belief at which stopping is best.

    `decision` is "continue", with the `experiment` to run, or the action to stop with. `action` is the best one if one
    stops now, and `advantage` bounds the worth of going on less that. The decision loses at most `regret` against the
    best, so 0 proves it optimal; otherwise `rivals` may be as good. At each earlier n in `ties`, stopping may have been
    as good as going on. `beliefs` has the prior and the belief after every observation, and `regions` the policy, as an
    estimate. `undecided` tells why, if the bounds stayed too wide.
    """

    problem: Problem
    n: int
    decision: str
    action: str
    experiment: str | None
    advantage: tuple[float, float]
    regret: float
    rivals: tuple[str, ...]
    ties: tuple[int, ...]
    log_odds: float
    beliefs: Floats
    regions: tuple[Region, ...]
    undecided: str | None = None

    @property
    def belief(self) -> float:
        """The probability of θ0 after `n` observations."""
        return float(self.beliefs[self.n])

    @property
    def unused(self) -> int:
        """How many observations came after the stop."""
        return len(self.beliefs) - 1 - self.n

    def __repr__(self) -> str:
        parts = [f"n={self.n}, decision={abridged(self.decision)!r}"]
        parts += [] if self.experiment is None else [f"experiment={abridged(self.experiment)!r}"]
        parts += [f"belief={self.belief:.6g}, regret={self.regret:.2g}"]
        parts += [f"undecided={self.undecided!r}"] if self.undecided else []
        return f"Advice({', '.join(parts)})"


def follow(problem: Problem, steps: Iterable[Step], *, progress: Progress | None = None) -> Advice:
    """Update the prior by each step, which is an experiment's name, or None if there is only one, and its outcome."""
    path, stated = Evidence(problem).log_odds(steps), member(problem)
    stake, solutions, doubtful = stated.payoff.stake or stated.payoff.scale or 1, [], np.empty(0)
    anywhere = replace(problem, prior=None)  # or the bounds would be close only at the prior
    for share in _WITH_CELLS if stated.pooling else _TOLERANCES:
        at = [] if stated.pooling else doubtful[:_MOST_BELIEFS].tolist()
        solutions.append(iterate(anywhere, at=at, tol=share * stake, max_seconds=_SECONDS, progress=progress))
        worth = _Worth(solutions)
        advice, doubt = _advice(problem, worth, path)
        if not doubt or solutions[-1].undecided:
            break
        doubtful = worth.needed_at(np.unique(advice.beliefs[[*advice.ties, advice.n]])[:_MOST_BELIEFS])
    if doubt <= _TIE * stake:
        return advice
    reason = solutions[-1].undecided or "the bounds could not be narrowed further"
    return replace(advice, undecided=f"another choice may be better by as much as {1.05 * doubt:.1e}: {reason}")


class _Worth:
    """Bounds on what each choice is worth, from the closest of several solutions' bounds on the value."""

    def __init__(self, solutions: Sequence[DiscreteSolution]) -> None:
        self.solutions, self.member, self.payoff = solutions, solutions[-1].member, solutions[-1].member.payoff

    def value(self, beliefs: Floats) -> tuple[Floats, Floats]:
        lower, upper = zip(*(each.bounds(beliefs) for each in self.solutions), strict=True)
        return np.max(lower, axis=0), np.min(upper, axis=0)

    def surely_continues(self, beliefs: Floats) -> Flags:
        """Where the value exceeds the payoff, or no action beats going on for ever."""
        payoff = self.payoff
        waits = np.array([name == NEVER for name in payoff.names])[payoff.piece(beliefs)]
        going: Flags = waits | (self.value(beliefs)[0] > payoff(beliefs) + 64 * ROUNDOFF * payoff.scale)
        return going

    def advantages(self, belief: float) -> tuple[Floats, Floats]:
        """For each experiment, bounds on the worth of running it and going on at best, less that of stopping."""
        kept, found = self.member, []
        for side, each in enumerate((kept, kept.stronger)):
            chance, posterior = posteriors(each.q0, each.q1, np.array(belief))
            later = (chance * self.value(posterior.clip(0, 1))[side]).sum(axis=1)
            rounding = (8 * kept.rounding + (each.q0.shape[1] + 64) * ROUNDOFF) * (self.payoff.scale + kept.costs)
            found.append(kept.discount * later - kept.costs - self.payoff(np.array(belief)) + (2 * side - 1) * rounding)
        return found[0], found[1]

    def needed_at(self, beliefs: Floats) -> Floats:
        """Where the bounds must be close to settle the choices at these beliefs."""
        needed = []
        for belief in beliefs.tolist():
            lower, upper = self.advantages(belief)
            rivals = self.member.only(np.flatnonzero(upper >= lower.max()))
            chance, posterior = posteriors(rivals.q0, rivals.q1, np.array(belief))
            needed += [belief, *posterior[chance > 0].clip(0, 1)]
        return np.unique(needed)


def _advice(problem: Problem, worth: _Worth, path: Floats) -> tuple[Advice, float]:
    """The advice, and the most that it or an earlier choice to go on may lose."""
    beliefs, names, last = expit(path), worth.member.names, len(path) - 1
    # Nothing is left to learn once the truth is known, or if one action is always best.
    is_open = np.isfinite(path) & (len(worth.payoff.names) > 1)
    going = is_open & worth.surely_continues(beliefs)
    ties, doubt, seen = [], 0.0, dict[float, tuple[Floats, Floats]]()
    for n in [*np.flatnonzero(~going[:last]).tolist(), last]:
        belief = float(beliefs[n])
        lower, upper = seen[belief] = seen.get(belief) or worth.advantages(belief)
        if not is_open[n] or upper.max() <= 0 or n == last:
            break
        if lower.max() <= 0:
            ties.append(n)
            doubt = max(doubt, -float(lower.max()))
    best, regions = int((lower + upper).argmax()), worth.solutions[0].regions
    # Among experiments that may tie, the one that the policy's regions show comes first.
    shown = next(region.experiment for region in regions if belief <= region.end)
    best = names.index(shown) if shown in names and upper[names.index(shown)] >= lower.max() else best
    continues = going[n] or (is_open[n] and lower.max() > 0)
    floor = lower[best] if continues else 0
    rivals = [each for each in np.flatnonzero(upper > floor) if is_open[n] and not (continues and each == best)]
    action = worth.payoff.names[int(worth.payoff.piece(np.array(belief)))]
    advice = Advice(
        problem=problem,
        n=n,
        decision=CONTINUE if continues else action,
        action=action,
        experiment=names[best] if continues else None,
        advantage=(float(lower.max()), float(upper.max())),
        regret=float(upper[rivals].max() - floor) if rivals else 0.0,
        rivals=tuple(names[each] for each in rivals),
        ties=tuple(ties),
        log_odds=float(path[n]),
        beliefs=beliefs,
        regions=regions,
    )
    return advice, max(doubt, advice.regret)
