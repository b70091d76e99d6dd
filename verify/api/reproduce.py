"""`reproduce`, which runs a study and writes its files."""

import os
from pathlib import Path

from numeric.progress import Progress
from verify.jobs.reproduce.view import save
from verify.jobs.reproduce.work.runner import run_study
from verify.jobs.reproduce.work.study import Reproduction


def reproduce(
    name: str,
    *,
    full: bool = False,
    out: str | os.PathLike[str] | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
    seed: int = 0,
    progress: Progress | None = None,
) -> Reproduction:
    """Rerun a table or figure of the paper, at the paper's size if `full`.

    Tasks run on `jobs` local processes (all cores by default), or on the Dask cluster at `scheduler`; the findings are
    the same. The folder `out` gets every finished task, and at the end CSV, JSON and figures. A second call resumes.
    """
    folder = None if out is None else Path(out)
    result = run_study(name, full=full, out=folder, jobs=jobs, scheduler=scheduler, seed=seed, progress=progress)
    if folder:
        save(result, folder)
    return result
