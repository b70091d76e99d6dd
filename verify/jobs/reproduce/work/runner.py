"""Run a study: do the tasks that its folder does not hold yet, save each as it ends, then draw the findings."""

import json
import time
from contextlib import closing
from pathlib import Path

from numeric.errors import InputError
from numeric.progress import Progress
from verify.files.study_folder import Settings, StudyFolder
from verify.jobs.reproduce.work import executors
from verify.jobs.reproduce.work.registry import TITLES, find_study
from verify.jobs.reproduce.work.study import Done, Record, Reproduction, Task

MAX_JOBS = 1024
MAX_SEED = 2**32 - 1


def run_study(
    name: str,
    *,
    full: bool,
    out: Path | None,
    jobs: int | None,
    scheduler: str | None,
    seed: int,
    progress: Progress | None,
) -> Reproduction:
    _check_options(jobs, scheduler, seed)
    study = find_study(name)
    tasks = study.tasks(full)
    settings = Settings(name, full, seed)
    folder = None if out is None else StudyFolder(out, settings, [task.described() for task in tasks])
    records = folder.open() if folder else {}
    resumed = len(records)

    waiting = {number: task for number, task in enumerate(tasks) if number not in records}
    started = time.monotonic()
    tell = progress or (lambda message: None)
    tell(_progress_message(name, len(records), len(tasks), resumed, 0))
    with closing(_results(waiting, seed, jobs, scheduler)) as results:
        for number, text in results:
            record: Record = json.loads(text)
            records[number] = record
            if folder:
                folder.save(number, record)
            tell(_progress_message(name, len(records), len(tasks), resumed, time.monotonic() - started))

    findings = study.summarise([Done(task, records[number]) for number, task in enumerate(tasks)])
    return Reproduction(name, TITLES[name], full, seed, len(tasks), resumed, findings)


def _check_options(jobs: int | None, scheduler: str | None, seed: int) -> None:
    if jobs is not None and not 1 <= jobs <= MAX_JOBS:
        raise InputError(f"--jobs must be from 1 to {MAX_JOBS}, not {jobs}")
    if not 0 <= seed <= MAX_SEED:
        raise InputError(f"--seed must be from 0 to {MAX_SEED}, not {seed}")
    if scheduler is not None:
        if jobs is not None:
            raise InputError("give --jobs or --scheduler, not both: a cluster uses all of its workers")
        executors.check_address(scheduler)


def _results(tasks: dict[int, Task], seed: int, jobs: int | None, scheduler: str | None) -> executors.Results:
    shared = {number: task for number, task in tasks.items() if not task.alone}
    if scheduler is None:
        yield from executors.on_local_cores(shared, seed, jobs)
    else:
        yield from executors.on_cluster(shared, seed, scheduler)
    yield from executors.in_this_process({number: task for number, task in tasks.items() if task.alone}, seed)


def _progress_message(name: str, done: int, total: int, resumed: int, seconds: float) -> str:
    message = f"{name}: {done:,} of {total:,} tasks done"
    if resumed:
        message += f" ({resumed:,} from the folder)"
    return f"{message}, {seconds:.0f} s"
