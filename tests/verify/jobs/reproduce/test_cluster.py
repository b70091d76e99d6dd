"""Every socket here is one that the test opens on 127.0.0.1."""

import logging
import os
import socket
import sys

import pytest

from numeric.errors import InputError, Undecided
from verify import reproduce
from verify.jobs.reproduce.work import executors


def local_cluster(workers, folder):
    return pytest.importorskip("distributed").LocalCluster(
        n_workers=workers,
        threads_per_worker=2,
        host="127.0.0.1",
        protocol="tcp://",
        scheduler_port=0,
        dashboard_address=None,
        scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
        local_directory=str(folder),
        silence_logs=logging.CRITICAL,
    )


def test_a_lost_worker_changes_nothing_and_a_lost_scheduler_is_undecided(toy, tmp_path):
    toy.options = {9: {"fatal": True}}
    with local_cluster(2, tmp_path) as cluster:
        remote = reproduce("toy", full=True, scheduler=cluster.scheduler_address, out=tmp_path / "out")
        workers = toy.calls

        def close_after_one(message):
            if message.startswith("toy: 1 of"):
                cluster.close()

        with pytest.raises(Undecided, match="contact was lost"):
            reproduce("toy", seed=1, scheduler=cluster.scheduler_address, progress=close_after_one)
    assert int((toy.marks / "died").read_text()) in workers
    assert os.getpid() not in workers
    assert len(workers) > 20
    assert remote.findings.sheets == reproduce("toy", full=True, jobs=1).findings.sheets
    assert reproduce("toy", full=True, jobs=1, out=tmp_path / "out").resumed == 20


def test_a_cluster_without_workers_is_refused(toy, tmp_path, monkeypatch):
    monkeypatch.setattr(executors, "WORKER_SECONDS", 0.2)
    with local_cluster(0, tmp_path) as cluster, pytest.raises(InputError, match="has no worker"):
        reproduce("toy", scheduler=cluster.scheduler_address)


def test_a_port_with_no_scheduler_is_refused(toy, monkeypatch):
    pytest.importorskip("distributed")
    monkeypatch.setattr(executors, "CONNECT_SECONDS", 0.3)
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        with pytest.raises(InputError, match="no Dask scheduler answers"):
            reproduce("toy", scheduler=f"tcp://127.0.0.1:{closed.getsockname()[1]}")


def test_a_missing_dask_names_the_extra(toy, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        with pytest.raises(InputError, match=r"smoothpaste\[cluster\]"):
            reproduce("toy", scheduler=f"127.0.0.1:{closed.getsockname()[1]}")


def test_a_worker_of_another_version_is_refused(toy):
    with pytest.raises(InputError, match=r"but this is 0\.1"):
        executors._perform_remotely("0.1", 0, toy.tasks(False)[0], 0)
    assert not toy.calls


@pytest.mark.parametrize("address", ["", "127.0.0.1", "tcp://127.0.0.1:70000", "inproc://x", "a b:1"])
def test_malformed_addresses_are_refused(address):
    with pytest.raises(InputError, match="tcp://HOST:PORT"):
        executors.check_address(address)
