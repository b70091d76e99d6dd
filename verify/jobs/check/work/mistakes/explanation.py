"""Why results failed, in falling order of weight: known mistakes, fits, measured symptoms, and guesses."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from itertools import chain, islice

import numpy as np

from numeric.progress import Progress
from verify.files.results.entries import Column
from verify.jobs.check.work.findings import Judgement
from verify.jobs.check.work.mistakes.catalogue import FIRST_TRIED, LAST_TRIED, MISTAKES
from verify.jobs.check.work.mistakes.diagnosis import Diagnosis, known_mistakes
from verify.jobs.check.work.mistakes.evidence import SLACK, Evidence
from verify.jobs.check.work.mistakes.fits import Candidate, Fit, candidates
from verify.jobs.check.work.mistakes.grids import grid_candidates, has_the_size_of_its_grid
from verify.jobs.check.work.mistakes.imitation import Setting, if_solvable
from verify.jobs.check.work.mistakes.methods import at_k
from verify.jobs.check.work.mistakes.profile import Profile
from verify.jobs.check.work.mistakes.residual import Residual
from verify.jobs.check.work.mistakes.sampling import too_few_draws
from verify.jobs.check.work.mistakes.symptoms import (
    Remark,
    guesses,
    other_symptoms,
    threshold_symptoms,
    value_symptoms,
)
from verify.jobs.check.work.tolerance import Tolerance

_PARAMETERS_TRIED = 5
_SECONDS = 6  # for the fits, and again for the mistakes that are tried last
_NEARLY = 0.05  # of the worst error
_MOST_GUESSES = 2
_LOOSEST_RTOL = 0.2
_GRID = Remark(
    "grid",
    "Perhaps nothing but the grid: the error fits its grid in size. If so, half the step leaves about a quarter of it. "
    "If it does not, and the solver takes discrete steps, judge it with its --k.",
)
Passes = Callable[[Tolerance], bool]


@dataclass(frozen=True)
class Explanation:
    """`mistakes` from the catalogue, or else `fits` of a parameter, reproduce every number in the results.

    Failing those, `symptoms` are measured facts about the error, and `guesses` what they suggest. Where the error is
    put down to a grid, the results would pass at the relative tolerance `passing_rtol`.
    """

    mistakes: tuple[Diagnosis, ...] = ()
    fits: tuple[Fit, ...] = ()
    symptoms: tuple[Remark, ...] = ()
    guesses: tuple[Remark, ...] = ()
    passing_rtol: float | None = None


def explain(
    setting: Setting,
    judgements: Sequence[Judgement],
    thresholds: Column | None,
    tolerance: Tolerance,
    progress: Progress | None = None,
    *,
    passes: Passes | None = None,
) -> tuple[Judgement, Explanation]:
    """The judgements are of one failing file, read in different ways. The one that is best explained is returned."""
    readings = [Evidence.of(setting, judgement, thresholds, tolerance) for judgement in judgements]
    named = ((evidence, known_mistakes(evidence, FIRST_TRIED, progress)) for evidence in readings)
    evidence, mistakes = next((pair for pair in named if pair[1]), (readings[-1], ()))
    explanation = Explanation(mistakes) if mistakes else investigate(evidence, progress)
    causes = [found.id for found in explanation.mistakes] + [guess.id for guess in explanation.guesses]
    if {"coarse-mesh", "grid"} & {*causes, *(fit.parameter for fit in explanation.fits)}:
        explanation = replace(explanation, passing_rtol=_passing_rtol(evidence.judgement, tolerance, passes))
    return evidence.judgement, explanation


def investigate(evidence: Evidence, progress: Progress | None = None) -> Explanation:
    """What can be said of results that none of the mistakes that are tried first reproduces."""
    if progress:
        progress("Fitting the problem's parameters to the results")
    (fit, near), profile = _first_fit(evidence.within(_SECONDS)), Profile.of(evidence)
    if fit:
        return Explanation(fits=(fit,))
    if isinstance(sampled := too_few_draws(profile) if profile else None, Diagnosis):
        return Explanation((sampled,))
    if mistakes := _as_written(evidence.within(_SECONDS), progress):
        return Explanation(mistakes)
    may_be_discrete = profile and profile.is_plausible
    if may_be_discrete and (mistakes := known_mistakes(evidence.within(_SECONDS), LAST_TRIED, progress)):
        return Explanation(mistakes)
    symptoms = [*threshold_symptoms(evidence.judgement), *other_symptoms(evidence.judgement)]
    if profile:
        with if_solvable():
            symptoms = [*value_symptoms(profile, Residual.of(profile)), *symptoms]
        if not near and evidence.setting.k is None and has_the_size_of_its_grid(profile):
            near = _GRID
    guessed = tuple(filter(None, [sampled, near])) or tuple(islice(guesses(tuple(symptoms)), _MOST_GUESSES))
    return Explanation(symptoms=tuple(symptoms), guesses=guessed)


def _as_written(evidence: Evidence, progress: Progress | None) -> tuple[Diagnosis, ...]:
    """Results that were held against the diffusion may be those of a wrong solver of the problem at k = 1."""
    found: tuple[Diagnosis, ...] = ()
    with if_solvable():
        if evidence.setting.k is None and (discrete := evidence.against_member(1)):
            found = known_mistakes(discrete, [mistake for mistake in MISTAKES if not mistake.searches], progress)
            if not found and (profile := Profile.of(discrete)):
                found = (sampled,) if isinstance(sampled := too_few_draws(profile), Diagnosis) else ()
    return tuple(replace(each, detail=each.detail + at_k(1)) for each in found)


def _first_fit(evidence: Evidence) -> tuple[Fit | None, Remark | None]:
    """A candidate that reproduces the results, or else a guess at the one that comes nearest."""
    near: list[tuple[float, Candidate]] = []
    evidence, clue = evidence.beyond_payoff(), evidence.setting.clue
    for candidate in chain(grid_candidates(evidence), candidates(evidence)) if evidence.has_signal else ():
        with if_solvable():
            if clue and not abs(clue.miss(candidate.imitation)) <= 2 * _NEARLY:
                continue
            if evidence.misfit(candidate.imitation, _PARAMETERS_TRIED, free=candidate.free) is not None:
                return Fit(candidate.parameter, candidate.factor, candidate.imitation.detail), None
            near.append((max(evidence.unexplained(candidate.imitation), SLACK), candidate))
    # Other units explain any one number, so they lose a tie.
    share, nearest = min(near, key=lambda pair: (pair[0], pair[1].parameter == "payoffs"), default=(math.inf, None))
    if nearest is None or share > _NEARLY:
        return None, None
    doubt = f"leaves {share:.1%} of the error" if share > SLACK else "fits, but the numbers are too few to confirm it"
    return None, Remark(nearest.parameter, f"Perhaps {nearest.imitation.detail}. That {doubt}.")


def _passing_rtol(judgement: Judgement, tolerance: Tolerance, passes: Passes | None) -> float | None:
    """The least of 1, 2, 5, 10, … that covers every number; a decision beside a threshold may need a few more."""
    needed = 0.0
    for field in judgement.fields:
        if field.errors is not None:
            excess = np.abs(field.errors.error) - tolerance.atol(field.name)
            needed = max(needed, (excess / np.maximum(field.errors.size, 1e-300))[excess > 0].max(initial=0))
    ladder = (float(f"{digit}e{power}") for power in range(-15, 0) for digit in (1, 2, 5))
    enough = (rtol for rtol in ladder if 1.02 * needed <= rtol <= _LOOSEST_RTOL)
    return next((rtol for rtol in enough if passes is None or passes(replace(tolerance, given_rtol=rtol))), None)
