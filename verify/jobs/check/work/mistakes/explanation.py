"""Why results failed, in falling order of weight: known mistakes, fits, measured symptoms, and guesses."""

from collections.abc import Sequence
from dataclasses import dataclass

from numeric.progress import Progress
from verify.files.results.entries import Column
from verify.jobs.check.work.findings import Judgement
from verify.jobs.check.work.mistakes.diagnosis import Diagnosis, diagnose
from verify.jobs.check.work.mistakes.imitation import Setting
from verify.jobs.check.work.tolerance import Tolerance


@dataclass(frozen=True)
class Explanation:
    """`mistakes` are those of the catalogue that reproduce the results."""

    mistakes: tuple[Diagnosis, ...] = ()


def explain(
    setting: Setting,
    judgements: Sequence[Judgement],
    thresholds: Column | None,
    tolerance: Tolerance,
    progress: Progress | None = None,
) -> tuple[Judgement, Explanation]:
    """The judgements are of one failing file, read in different ways. The one that is best explained is returned."""
    for judgement in judgements:
        if mistakes := diagnose(setting, judgement, thresholds, tolerance, progress=progress):
            return judgement, Explanation(mistakes)
    return judgements[0], Explanation()
