"""The proof that no display set has a divergence above a level, without listing the sets.

Give each option its score v under θ1, and y from v0/v1 = 1 + ε·y. Let a bar be the mean over a set, weighted by v. The
set's likelihood ratios are (1 + ε·y)/(1 + ε·ȳ), and it has k·D ≤ level exactly if

    the mean of bend(y) ≤ H(ȳ),    where H(y) = bend(y) + level·(1 + ε·y)ᵖ.

H is convex, so it is enough that Σ v·(bend(y) − T(y)) ≤ 0 for some tangent T of H. That sum has a term for each option,
so one sum clears all the sets that hold some products and may hold others. Where none does, they are split in two.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction

from flint import arb

from numeric.errors import Undecided
from numeric.limit.proof.steps import RISING, Scale, Step
from numeric.model.logit import DisplaySet, Logit, display_name
from numeric.model.real import ball

_MOST_SPLITS = 20_000
_TANGENTS = 10  # tried before a split
_NO_VOTE = -1  # its place in the lists of options


@dataclass(frozen=True)
class _Option:
    score: arb
    y: arb
    bend: arb


class DisplaySets:
    def __init__(self, mnl: Logit, cost: Fraction, scale: Scale) -> None:
        self._cost, self._scale, self._largest = cost, scale, mnl.largest_display
        self._products = list(zip(mnl.u0 or mnl.v0 or (), mnl.u1 or mnl.v1 or (), strict=True))
        shrink = scale.epsilon if mnl.regime == "noisy" else 1
        logs = [
            *((ball(x) * shrink, ball(gap)) for x, gap in zip(mnl.log_scores[0], mnl.gaps, strict=True)),
            (arb(0),) * 2,
        ]
        self._sides = (
            [(x.exp(), scale.rise(gap)) for x, gap in logs],
            [((x + scale.epsilon * gap).exp(), scale.rise(-gap)) for x, gap in logs],
        )

    def step(self, shown: DisplaySet) -> Step:
        if not (len(set(shown)) == len(shown) <= self._largest and set(shown) <= set(range(len(self._products)))):
            raise Undecided("a display set is not one of the problem's")
        options = [self._sides[RISING][place] for place in (_NO_VOTE, *shown)]
        weight = sum(score for score, _ in options)
        mean = sum(score * y for score, y in options) / weight
        outcomes = [(score / weight, (y - mean) / (1 + self._scale.epsilon * mean)) for score, y in options]
        return Step(display_name(shown), self._cost, self._scale, outcomes)

    def rival(self, side: int, e: arb, level: arb) -> DisplaySet | None:
        """A set that may have k·D above the level, or None if it is proved that none has."""
        options = [_Option(score, y, self._scale.bend(e, y)) for score, y in self._sides[side]]
        pending: list[tuple[DisplaySet, list[int]]] = [((), list(range(len(self._products))))]
        for _ in range(_MOST_SPLITS):
            if not pending:
                return None
            held, free = pending.pop()
            if not (worst := self._uncleared(options, held, free, e, level)):
                continue
            shown = tuple(sorted((*held, *worst[-1])))
            if shown and not self.step(shown).divergence(side, e) / level <= 1:
                return shown
            if free and len(held) < self._largest:
                # A set with a copy of this product in its place is the same experiment.
                product = _disputed(worst, free)
                pending.append((held, [each for each in free if self._products[each] != self._products[product]]))
                pending.append(((*held, product), [each for each in free if each != product]))
        raise Undecided(f"too many display sets come close to the best to clear them in {_MOST_SPLITS:,} splits")

    def _uncleared(
        self, options: Sequence[_Option], held: DisplaySet, free: list[int], e: arb, level: arb
    ) -> list[set[int]]:
        """Nothing if a tangent clears all these sets. Else, for each one tried, the free products of its worst set."""
        scale, worst = self._scale, []
        low, high = min(each.y.mid() for each in options), max(each.y.mid() for each in options)
        centre = ((low + high) / 2).mid()
        for _ in range(_TANGENTS):
            ratio = 1 + scale.epsilon * centre
            height = scale.bend(e, centre) + level * ratio * ratio**e
            slope = scale.slope(e, centre) + level * (1 + e) * scale.epsilon * ratio**e
            terms = {
                place: (options[place].score * (options[place].bend - height - slope * (options[place].y - centre)))
                for place in (_NO_VOTE, *held, *free)
            }
            ceilings = {place: term.upper() for place, term in terms.items()}
            harmful = sorted((place for place in free if ceilings[place] > 0), key=ceilings.__getitem__, reverse=True)
            worst.append(set(harmful[: self._largest - len(held)]))
            shown = (_NO_VOTE, *held, *worst[-1])
            if all(term.is_finite() for term in terms.values()) and sum(ceilings[place] for place in shown) <= 0:
                return []
            # Any tangent is sound. The best for one set is at its mean, and the best for all lies towards it.
            weight: arb = sum(options[i].score for i in shown)
            mean = (sum(options[i].score * options[i].y for i in shown) / weight).mid()
            if mean == centre:
                break
            low, high = (centre, high) if mean > centre else (low, centre)
            centre = mean if low < mean < high else ((low + high) / 2).mid()
        return worst


def _disputed(worst: list[set[int]], free: list[int]) -> int:
    """The product to split on: one that the last tangents disagree about, if there is any."""
    return min(next((each ^ worst[-1] for each in reversed(worst) if each != worst[-1]), worst[-1] or set(free)))
