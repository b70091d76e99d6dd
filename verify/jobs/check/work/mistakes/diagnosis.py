"""Name the known mistakes that reproduce failing results. A wrong name is worse than none, so there are three hurdles.

The wrong solver must give every value and threshold, failing or not, to within its tolerance and a small share of the
worst error. The fit must be too close to be chance. And no other mistake may fit much more closely.
"""

from collections.abc import Iterable
from dataclasses import dataclass

from numeric.progress import Progress
from verify.jobs.check.work.mistakes.catalogue import MISTAKES, Mistake
from verify.jobs.check.work.mistakes.evidence import Evidence
from verify.jobs.check.work.mistakes.imitation import Imitation, if_solvable

_RIVAL_FACTOR = 3


@dataclass(frozen=True)
class Diagnosis:
    """A known mistake that the results show. `detail` says in which form, and `remedy` what is right.

    As a rule a wrong solver has `reproduced` them. If not, the mistake is one that only its pattern gives away.
    """

    id: str
    title: str
    detail: str
    remedy: str
    reproduced: bool = True


@dataclass(frozen=True)
class _Match:
    mistake: Mistake
    imitation: Imitation
    misfit: float


def known_mistakes(
    evidence: Evidence, mistakes: Iterable[Mistake] = MISTAKES, progress: Progress | None = None
) -> tuple[Diagnosis, ...]:
    matches: list[_Match] = []
    beyond_payoff = evidence.beyond_payoff()
    for mistake in sorted(mistakes, key=lambda mistake: not mistake.stops_at_once):
        # Once values that are just the payoff have named one mistake, any other that gives them must be named too.
        counts_payoffs = mistake.stops_at_once or any(match.mistake.stops_at_once for match in matches)
        weighed = evidence if counts_payoffs else beyond_payoff
        # A search is slow, and cannot do better than a mistake that already fits.
        is_needless = mistake.searches and (evidence.setting.clue is None or any(m.misfit == 1 for m in matches))
        if weighed.could_convince(mistake.guesses) and not is_needless:
            if progress:
                progress(f"Trying a known mistake: {mistake.title}")
            matches += _best_form(mistake, weighed)
    matches = [match for match in matches if match.misfit <= _RIVAL_FACTOR * min(rival.misfit for rival in matches)]
    matches = [match for match in matches if not match.imitation.is_rare] or matches
    return tuple(Diagnosis(m.mistake.id, m.mistake.title, m.imitation.detail, m.mistake.remedy) for m in matches)


def _best_form(mistake: Mistake, evidence: Evidence) -> list[_Match]:
    matches = []
    with if_solvable():
        for imitation in mistake.imitate(evidence.setting):
            if (misfit := evidence.misfit(imitation, mistake.guesses, mistake.slack)) is not None:
                matches.append(_Match(mistake, imitation, misfit))
            if misfit == 1:
                break
    return sorted(matches, key=lambda match: match.misfit)[:1]
