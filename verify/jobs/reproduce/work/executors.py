"""Where tasks run: in this process, on the local cores, or on a Dask cluster.

Each executor yields (number, record as JSON text) as soon as a task ends, in any order.
"""

import json
import os
import re
import threading
import time
import warnings
from collections.abc import Generator, Mapping
from concurrent.futures import BrokenExecutor, CancelledError
from importlib.metadata import PackageNotFoundError, version
from typing import Any

import joblib
import numpy as np

from numeric.errors import InputError, Undecided
from verify.jobs.reproduce.work.study import Task

Results = Generator[tuple[int, str], None, None]

CONNECT_SECONDS = 10
WORKER_SECONDS = 60
_WATCH_SECONDS = 0.2
_ADDRESS = re.compile(r"((tcp|tls)://)?([\w.-]+|\[[0-9a-fA-F:]+\]):(?P<port>[0-9]{1,5})")

# Dask workers have threads, but the precision of mpmath and Arb is global to a process.
_ONE_TASK_A_PROCESS = threading.Lock()


def perform(number: int, task: Task, seed: int) -> tuple[int, str]:
    """Every record passes through JSON, so that a fresh one and a saved one are the same."""
    generator = [] if task.instance is None else [np.random.default_rng([seed, task.instance])]
    with _ONE_TASK_A_PROCESS:
        record = task.function(*generator, **task.arguments)
    return number, json.dumps(record, default=lambda array: array.tolist())


def in_this_process(tasks: Mapping[int, Task], seed: int) -> Results:
    for number, task in tasks.items():
        yield perform(number, task, seed)


def on_local_cores(tasks: Mapping[int, Task], seed: int, jobs: int | None) -> Results:
    workers = min(jobs or joblib.cpu_count(), len(tasks))
    if workers <= 1:
        yield from in_this_process(tasks, seed)
        return
    # Batches would hold finished records back, and an interruption would lose them.
    parallel = joblib.Parallel(
        n_jobs=workers, batch_size=1, return_as="generator_unordered", initializer=_end_with, initargs=(os.getpid(),)
    )
    try:
        with warnings.catch_warnings():
            # joblib would scold whoever interrupts a run for the tasks that go to waste.
            warnings.filterwarnings("ignore", r"\d+ tasks ", UserWarning)
            yield from parallel(joblib.delayed(perform)(number, task, seed) for number, task in tasks.items())
    except BrokenExecutor as error:
        raise Undecided("a worker process was killed, perhaps for want of memory: try fewer --jobs") from error


def _end_with(parent: int) -> None:
    """A worker ends when its parent does, even by a signal that lets the parent stop nothing."""

    def watch() -> None:
        while os.getppid() == parent:
            time.sleep(_WATCH_SECONDS)
        os._exit(1)

    threading.Thread(target=watch, daemon=True).start()


def check_address(address: str) -> None:
    """Dask would start a cluster of its own for an empty address, and wait for ever on some malformed ones."""
    match = _ADDRESS.fullmatch(address)
    if match is None or not 0 < int(match["port"]) < 2**16:
        raise InputError(f"--scheduler: {address!r} is not an address of the form tcp://HOST:PORT or tls://HOST:PORT")


def on_cluster(tasks: Mapping[int, Task], seed: int, address: str) -> Results:
    """The scheduler gives the tasks of a lost worker to the others."""
    if not tasks:
        return
    try:
        import distributed
    except ImportError as error:
        raise InputError("--scheduler needs Dask: install smoothpaste with its extra, smoothpaste[cluster]") from error
    with _connect(distributed, address) as client:
        ours = version("smoothpaste")
        # A future that nothing holds is forgotten, so a lost worker's delivered records are not computed again.
        finished = distributed.as_completed(
            [client.submit(_perform_remotely, ours, *item, seed, pure=False) for item in tasks.items()],
            loop=client.loop,
        )
        try:
            for future in finished:
                yield future.result()
        except (distributed.KilledWorker, CancelledError, OSError) as error:
            cause = "a task kept killing workers" if isinstance(error, distributed.KilledWorker) else "contact was lost"
            raise Undecided(f"the cluster at {address} did not finish the run: {cause}") from error


def _connect(distributed: Any, address: str) -> Any:
    try:
        client = distributed.Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError, TypeError, RuntimeError) as error:
        raise InputError(f"--scheduler: no Dask scheduler answers at {address}: {error}") from error
    try:
        client.wait_for_workers(1, timeout=WORKER_SECONDS)
        client.run_on_scheduler(version, "smoothpaste")
        client.run(version, "smoothpaste")
    except (TimeoutError, PackageNotFoundError) as error:
        client.close()
        cause = "has no worker" if isinstance(error, TimeoutError) else "needs smoothpaste on all of its machines"
        raise InputError(f"--scheduler: the cluster at {address} {cause}") from error
    return client


def _perform_remotely(expected: str, number: int, task: Task, seed: int) -> tuple[int, str]:
    found = version("smoothpaste")
    if found != expected:
        raise InputError(f"--scheduler: a worker has smoothpaste {found}, but this is {expected}")
    return perform(number, task, seed)
