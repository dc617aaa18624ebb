import json
import os
import threading
import time
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import psutil
import pytest
from distributed import KilledWorker

import workbench as wb
from workbench.experiments import grid, jobs, run_grid

COSTS = np.random.default_rng(1).integers(1, 50, (2, 6, 6))


def doing_first(action):
    """A problem that calls `action` on its worker as the solve starts."""

    class Rigged(wb.Routing):
        def _oracle(self, settings, deadline):
            action()
            return super()._oracle(settings, deadline)

    return Rigged(COSTS, name="rigged")


def test_each_instance_meets_each_setting(client):
    settings = {"front": {}, "best": {"task": "optimize", "weights": (0, 1)}}
    seen = []
    runs = run_grid(["R101_C1_8", "C101_R1_8"], settings, client=client, progress=seen.append)
    assert list(runs.instance) == ["R101_C1_8"] * 2 + ["C101_R1_8"] * 2
    assert list(runs.setting) == ["front", "best"] * 2
    assert set(runs.status) == {"proved"}
    assert len(seen) == 4
    front = wb.solve(wb.load("R101_C1_8"))
    assert runs.result[0].points.tolist() == front.points.tolist()
    assert runs.value[1] == front.points[-1, 1]
    assert wb.check(wb.load("R101_C1_8"), runs.result[1])
    assert (runs.peak_gb > 0.05).all()


def test_a_run_may_use_threads_or_processes_of_its_own(client):
    settings = {"one": {}, "two": {"threads": 2}, "process": {"workers": 1}}
    runs = run_grid("R101_C1_12", settings, client=client)
    assert list(runs.status) == ["proved"] * 3
    assert [front.settings["threads"] for front in runs.result] == [1, 2, 1]
    assert len({front.points.tobytes() for front in runs.result}) == 1


def test_a_scheduler_address_serves_as_the_client(client):
    runs = run_grid("R101_C1_6", "zones", client=client.scheduler.address)
    assert list(runs.status) == ["proved"]


def test_the_local_cluster_listens_on_loopback_only(client):
    pids = [os.getpid(), *client.run(os.getpid).values()]
    sockets = [each for pid in pids for each in psutil.Process(pid).net_connections()]
    assert {each.laddr.ip for each in sockets if each.status == "LISTEN"} == {"127.0.0.1"}


def test_a_rerun_reads_the_same_data_and_setting_under_any_name(client, tmp_path):
    first = run_grid({"a": wb.Routing(COSTS)}, {"s": {}}, results=tmp_path, client=client)
    instances = {"renamed": wb.Routing(COSTS, name="b"), "edited": wb.Routing(COSTS + 1)}
    settings = {"same": {}, "other": {"ng_size": 2}}
    again = run_grid(instances, settings, results=tmp_path, client=client)
    assert list(first.stored) == [False]
    assert list(again.stored) == [True, False, False, False]
    assert again.seconds[0] == first.seconds[0]
    assert len(list(tmp_path.iterdir())) == 4


def test_runs_of_other_code_are_not_reused_nor_made_by_a_worker_of_other_code(
    client, tmp_path, monkeypatch
):
    run_grid("R101_C1_6", results=tmp_path, client=client)
    for module in (jobs, grid):
        monkeypatch.setattr(module, "code_version", lambda: "0.1.0+edited")
    run = run_grid("R101_C1_6", results=tmp_path, client=client).iloc[0]
    assert (run.status, run.stored) == ("failed", False)
    assert "not 0.1.0+edited" in run.reason


@pytest.mark.parametrize(
    "damage",
    [
        lambda text: text[: len(text) // 2],
        lambda text: json.dumps(json.loads(text) | {"version": 99}),
        lambda text: json.dumps(json.loads(text) | {"result": {"front": {}}}),
    ],
)
def test_a_damaged_file_is_run_again(client, tmp_path, damage):
    run_grid("R101_C1_6", results=tmp_path, client=client)
    (path,) = tmp_path.iterdir()
    path.write_text(damage(path.read_text()))
    for stored in (False, True):
        run = run_grid("R101_C1_6", results=tmp_path, client=client).iloc[0]
        assert (run.status, run.stored) == ("proved", stored)


def test_failures_and_time_outs_become_rows_and_failures_are_not_kept(client, tmp_path):
    instances = ["no such name", doing_first(lambda: 1 / 0), "R101_C1_6"]
    settings = {"whole": {}, "hurried": {"time_limit": 1e-9}}
    runs = run_grid(instances, settings, results=tmp_path, client=client)
    assert list(runs.status) == ["failed"] * 4 + ["proved", "stopped"]
    assert "no such name" in runs.reason[0]
    assert "ZeroDivisionError" in runs.reason[2]
    assert "time limit" in runs.reason[5]
    assert len(list(tmp_path.iterdir())) == 2


def test_a_run_whose_worker_is_ended_is_finished_by_another(client, tmp_path):
    marker = tmp_path / "pid"

    def hang_the_first_time():
        if not marker.exists():
            (tmp_path / "draft").write_text(str(os.getpid()))
            (tmp_path / "draft").replace(marker)
            time.sleep(600)

    instances = [doing_first(hang_the_first_time), "R101_C1_6", "R102_C1_6", "C101_R1_6"]
    workers = set(client.run(os.getpid).values())
    with ThreadPoolExecutor() as pool:
        running = pool.submit(run_grid, instances, client=client)
        while not (marker.exists() or running.done()):
            time.sleep(0.05)
        assert len(workers) == 2
        assert int(marker.read_text()) in workers
        psutil.Process(int(marker.read_text())).kill()
        runs = running.result()
    client.wait_for_workers(2)
    assert set(runs.status) == {"proved"}
    assert runs.result[0].points.tolist() == wb.solve(wb.Routing(COSTS)).points.tolist()


def test_a_run_that_dask_gives_up_on_gets_one_more_try_alone(client, monkeypatch):
    """Real losses would take a dozen worker starts, so Dask's verdict is stood in for."""
    answers = grid._answers

    def with_losses(client, batch, stop):
        for job, answer in answers(client, batch, stop):
            is_lost = job.instance == "R102_C1_6" or len(batch) > 1
            yield job, KilledWorker("run", None, 3) if is_lost else answer

    monkeypatch.setattr(grid, "_answers", with_losses)
    runs = run_grid(["R101_C1_6", "R102_C1_6"], client=client)
    assert list(runs.status) == ["proved", "failed"]
    assert "worker was lost" in runs.reason[1]


@pytest.mark.parametrize("by_keyboard", [False, True])
def test_stopping_keeps_the_runs_that_ended(client, tmp_path, by_keyboard):
    stop = threading.Event()

    def end(row):
        if by_keyboard:
            raise KeyboardInterrupt
        stop.set()

    names = ["R101_C1_6", "R102_C1_6", "R103_C1_7"]
    runs = run_grid(names, results=tmp_path, client=client, progress=end, stop=stop)
    assert sorted(runs.status) == ["not run", "not run", "proved"]
    assert run_grid(names, results=tmp_path, client=client).stored.sum() == 1


def test_a_run_that_compiled_is_timed_again(client, tmp_path):
    def compile_the_first_time():
        import numba

        if not any(tmp_path.iterdir()):
            numba.njit(lambda: 1)()
        (tmp_path / str(len(list(tmp_path.iterdir())))).touch()

    run_grid([doing_first(compile_the_first_time)], client=client)
    assert len(list(tmp_path.iterdir())) == 2


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"settings": ["sme"]}, "unknown method 'sme'"),
        ({"settings": {"a": {"ng_sise": 4}}}, "did you mean ng_size"),
        ({"settings": {"method": "sem"}}, "a setting is a dict"),
        ({"settings": {"a": {"progress": print}}}, "numbers, text and lists"),
        ({"workers": 0}, "workers must be"),
        ({"client": 4}, "client must be"),
        ({"results": __file__}, "cannot keep results"),
        ({"instances": ["R101_C1_6"] * 2}, "two instances are called"),
    ],
)
def test_bad_arguments_are_named_before_any_run(arguments, message):
    with pytest.raises(wb.InputError, match=message):
        run_grid(**{"instances": ["R101_C1_6"], **arguments})
