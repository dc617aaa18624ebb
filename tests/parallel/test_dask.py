"""One problem on the processes of a real Dask cluster."""

import os
import runpy
import signal
import threading
import time
from contextlib import nullcontext

import psutil
import pytest

import workbench as wb
from tests.stopping import assert_honest
from workbench.core.files import shipped
from workbench.experiments.published import known_optima, reference_front
from workbench.parallel import threads
from workbench.parallel.messages import Joined, Left, Report

NAME = "R202_C1_25"


@pytest.fixture(autouse=True)
def _the_caller_does_no_work(monkeypatch):
    """Or it would solve these before a worker is ready."""
    monkeypatch.setattr(threads, "threads", lambda *_: nullcontext())


def assert_whole(front):
    assert front.complete, front.reason
    assert front.points == pytest.approx(reference_front(NAME))


def assert_falls_idle(client):
    def busy():
        return [each.name for each in threading.enumerate() if each.name.startswith("workbench")]

    until = time.monotonic() + 20
    while any(client.processing().values()) or any(client.run(busy).values()):
        assert time.monotonic() < until
        time.sleep(0.05)


def test_a_front_and_an_optimum(client):
    assert_whole(wb.solve(wb.load(NAME), client=client))
    address = client.scheduler.address
    best = wb.optimize(wb.load("R110.25"), client=address, branching="always", cuts="never")
    assert (best.optimal, best.value) == (True, pytest.approx(known_optima()["R110.25"]))
    assert_falls_idle(client)


def test_a_decomposition_of_ones_own_travels(client):
    packing = runpy.run_path(str(shipped("instances") / "examples/bin_packing.py"))["example"](11)
    front = wb.solve(packing, client=client)
    assert front.complete
    assert front.points.tolist() == wb.solve(packing).points.tolist()
    packing.lock = threading.Lock()
    with pytest.raises(wb.InputError, match="cannot be sent to the workers"):
        wb.solve(packing, client=client)


@pytest.mark.parametrize("reason", ["stopped on request", "interrupted"])
def test_stopping_leaves_no_task(client, reason):
    stop = threading.Event()

    def progress(so_far):
        if len(so_far) and reason == "interrupted":
            raise KeyboardInterrupt
        if len(so_far):
            stop.set()

    front = wb.solve(wb.load("R208_C1_100"), client=client, stop=stop, progress=progress)
    assert front.reason == reason
    assert wb.check(front.problem, front)
    assert_falls_idle(client)


def test_killed_workers_cost_only_their_tasks_and_new_ones_get_work(client, overhear):
    heard, victims = [], list(client.run(os.getpid).values())

    def kill_all_at_the_first_report(event):
        heard.append(event)
        while isinstance(event, Report) and victims:
            psutil.Process(victims.pop()).kill()

    overhear(kill_all_at_the_first_report)
    assert_whole(wb.solve(wb.load(NAME), client=client, time_limit=90))
    left = {event.worker for event in heard if isinstance(event, Left)}
    assert left and {event.worker for event in heard if isinstance(event, Joined)} > left
    client.wait_for_workers(2)


def test_workers_out_of_memory_end_the_run_with_that_reason(client):
    def limit_memory(size, dask_worker):
        dask_worker.memory_manager.memory_limit = size

    client.run(limit_memory, 2**20)
    try:
        front = wb.solve(wb.load(NAME), client=client, time_limit=90)
    finally:
        client.run(limit_memory, None)
    assert "memory limit" in front.reason
    assert_honest(front, reference_front(NAME))


def test_a_worker_with_another_version_is_refused(client):
    def pretend(release):
        import workbench
        from workbench.parallel.version import code_version

        workbench.__version__ = release
        code_version.cache_clear()

    address = min(client.nthreads())
    client.run(pretend, "0.0.1", workers=[address])
    try:
        with pytest.raises(wb.InputError, match=f"worker at {address} has 0.0.1.*same on both"):
            wb.solve(wb.load(NAME), client=client)
    finally:
        client.run(pretend, wb.__version__)


def test_the_workers_of_our_cluster_leave_ctrl_c_to_the_caller(client):
    assert set(client.run(signal.getsignal, signal.SIGINT).values()) == {signal.SIG_IGN}


def test_our_cluster_listens_on_loopback_only(client):
    processes = map(psutil.Process, [os.getpid(), *client.run(os.getpid).values()])
    sockets = [each for process in processes for each in process.net_connections()]
    assert {each.laddr.ip for each in sockets if each.status == "LISTEN"} == {"127.0.0.1"}


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"method": "sem"}, "not 'sem'; run_grid"),
        ({"threads": 2}, "threads or a client, not both"),
        ({"client": 2}, "a Dask Client or an address"),
    ],
)
def test_wrong_arguments(client, options, message):
    with pytest.raises(wb.InputError, match=message):
        wb.solve(wb.load(NAME), **{"client": client} | options)
