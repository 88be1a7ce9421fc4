"""A sweep on a real scheduler and worker processes, over loopback."""

import socket

import psutil
import pytest
from distributed import Client, LocalCluster

from tests.study.what_if_lines import TWO, ask, results
from twin import InputError
from twin.study.whatif import cluster

SWEEP = {"line.buffer": "1..8"}


def test_a_killed_worker_changes_no_result(tmp_path):
    with (
        LocalCluster(
            n_workers=2,
            threads_per_worker=1,
            host="127.0.0.1",
            dashboard_address=None,
            scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
            local_directory=str(tmp_path),
            silence_logs=50,
        ) as local,
        Client(local, set_as_default=False) as client,
    ):
        processes = {each.worker_address: each.pid for each in local.workers.values()}
        killed = []

        def kill_a_busy_worker(message):
            if message.startswith("Variants") and not killed:
                busy = [address for address, tasks in client.processing().items() if tasks]
                for address in busy[:1]:
                    psutil.Process(processes[address]).kill()
                    killed.append(address)

        found = ask(
            tmp_path, TWO, set=SWEEP, scheduler=local.scheduler_address, progress=kill_a_busy_worker
        )
        assert killed[0] not in client.nthreads()
    assert found.exit_status == 0
    assert results(found) == results(ask(tmp_path, TWO, set=SWEEP))


def test_a_scheduler_that_does_not_answer_is_bad_input(tmp_path, monkeypatch):
    monkeypatch.setattr(cluster, "CONNECT_SECONDS", 0.2)
    with socket.socket() as silent:
        silent.bind(("127.0.0.1", 0))
        with pytest.raises(InputError, match="cannot be reached"):
            ask(tmp_path, TWO, set=SWEEP, scheduler=f"tcp://127.0.0.1:{silent.getsockname()[1]}")
