"""A run that is stopped loses nothing and claims nothing false. No test here measures time."""

import gc
import json
import signal
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import psutil
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import workbench as wb
from tests import brute_force, strategies
from tests.stopping import StopAfter, assert_honest

METHODS = ["zones", "m1", "sem", "m3", "m4", "isem", "compact"]
HARD = "R208_C1_100"


def routes_of(front):
    return [solution.routes for solution in front.solutions]


@pytest.mark.parametrize("method", METHODS)
@settings(max_examples=25)
@given(strategies.problems, st.floats(0, 1), st.sampled_from(METHODS))
def test_a_run_stopped_anywhere_is_honest_and_resumes(method, problem, share, then):
    if isinstance(problem, wb.Covering):
        method, then = ("zones" if name.startswith("m") else name for name in (method, then))
    truth, counter = brute_force.front(problem), StopAfter(np.inf)
    assert_honest(wb.solve(problem, method, stop=counter), truth)
    stopped = wb.solve(problem, method, stop=StopAfter(share * counter.looks))
    assert stopped.complete or stopped.reason == "stopped on request"
    assert_honest(stopped, truth)
    resumed = wb.solve(problem, then, resume=stopped)
    assert resumed.complete
    assert_honest(resumed, truth)


@given(strategies.problems, st.integers(0, 40))
def test_a_stopped_optimum_is_bracketed(problem, looks):
    truth, best = brute_force.front(problem), wb.optimize(problem, stop=StopAfter(looks))
    if best.reason.startswith("infeasible"):
        assert not truth
        return
    assert best.optimal or best.reason == "stopped on request"
    assert not truth or best.bound <= truth[0][0]
    if best.costs:
        assert wb.check(problem, best)
        assert best.optimal == (best.bound == best.value)


def test_a_run_stopped_half_way_has_points_all_along_the_front():
    problem, counter = wb.load("R107_C1_25"), StopAfter(np.inf)
    whole = wb.solve(problem, stop=counter)
    half = wb.solve(problem, stop=StopAfter(counter.looks // 2))
    assert_honest(half, whole.points)
    assert not half.complete
    assert len(half.lower_bound_set)
    assert len(half) >= 3
    assert (np.ptp(half.points, axis=0) > np.ptp(whole.points, axis=0) / 2).all()


def test_resuming_through_files_keeps_all_that_was_proved(tmp_path):
    counter, front = StopAfter(np.inf), None
    whole = wb.solve(wb.load("R105_C1_25"), stop=counter)
    for looks in (0.3 * counter.looks, 0.6 * counter.looks, 0.9 * counter.looks, np.inf):
        later = wb.solve(wb.load("R105_C1_25"), resume=front, stop=StopAfter(looks))
        assert_honest(later, whole.points)
        if front is not None:
            assert later.proven.sum() >= front.proven.sum()
            assert later.seconds >= front.seconds
            assert later.trace[: len(front.trace)].equals(front.trace)
        later.save(tmp_path / "front.json")
        front = wb.load_front(tmp_path / "front.json")
    assert front.complete
    assert len(wb.solve(front.problem, resume=front).trace) == len(front.trace)


def test_the_front_of_another_problem_is_not_resumed():
    costs = np.random.default_rng(0).integers(1, 9, (2, 5, 5))
    with pytest.raises(wb.InputError, match="another problem"):
        wb.solve(wb.Routing(costs, vehicles=1), resume=wb.solve(wb.Routing(costs)))


@pytest.mark.parametrize("method", METHODS)
def test_the_time_limit_ends_every_method(method):
    front = wb.solve(wb.load(HARD), method, time_limit=0.3)
    assert (front.complete, front.reason) == (False, "the time limit of 0.3 s was reached")
    assert front.open_share > 0
    assert wb.check(front.problem, front)
    assert_no_work_goes_on()


@pytest.mark.parametrize("method", METHODS)
def test_the_memory_limit_ends_every_method(method):
    front = wb.solve(wb.load(HARD), method, memory_limit=0.01)
    assert (front.complete, front.reason) == (False, "the memory limit of 0.01 GiB was reached")
    assert_no_work_goes_on()


def test_the_default_memory_limit_is_half_of_what_a_container_allows(tmp_path, monkeypatch):
    (tmp_path / "memory.max").write_text(f"{2**25}\n")
    monkeypatch.setattr("workbench.core.deadline._CONTAINER_LIMITS", [tmp_path / "memory.max"])
    front = wb.solve(wb.load(HARD), time_limit=60)
    assert front.reason == "the memory limit of 0.0156 GiB was reached"


def assert_no_work_goes_on():
    for thread in threading.enumerate():
        if thread.name == "workbench-solve":
            thread.join(60)
            assert not thread.is_alive()


def test_the_time_limit_ends_optimize_and_relax():
    best = wb.optimize(wb.load(HARD), time_limit=0.3)
    assert (best.optimal, best.reason) == (False, "the time limit of 0.3 s was reached")
    relaxed = wb.relax(wb.load(HARD), time_limit=0.3)
    assert np.isnan(relaxed.value)
    assert relaxed.reason == best.reason


@pytest.mark.slow
@pytest.mark.parametrize("method", METHODS)
def test_every_method_has_a_plan_for_a_hundred_customers_before_any_proof(method):
    stop = threading.Event()
    front = wb.solve(
        wb.load(HARD), method, 120, stop=stop, progress=lambda so_far: len(so_far) and stop.set()
    )
    assert len(front)
    assert not front.proven.any()
    assert len(front.lower_bound_set)
    assert wb.check(front.problem, front)


CHILD = """
import json, signal, sys
import workbench as wb
signal.signal(signal.SIGINT, signal.default_int_handler)
for method in sys.argv[2:]:
    calls = []
    def announce(front):
        calls.append(front)
        if len(calls) == 1:
            print("running", flush=True)
    front = wb.solve(wb.load(sys.argv[1]), method, time_limit=60, progress=announce)
    print(json.dumps([front.reason, front.complete, wb.check(front.problem, front)]), flush=True)
"""


@pytest.mark.skipif(psutil.WINDOWS, reason="sends a POSIX signal")
def test_ctrl_c_ends_every_method():
    command = [sys.executable, "-c", CHILD, HARD, *METHODS]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as child:
        for method in METHODS:
            assert child.stdout.readline() == "running\n"
            child.send_signal(signal.SIGINT)
            assert json.loads(child.stdout.readline()) == ["interrupted", False, True], method
    assert child.returncode == 0


def test_a_failing_progress_callback_ends_the_run():
    with pytest.raises(ZeroDivisionError):
        wb.solve(wb.load(HARD), progress=lambda front: 1 / 0)
    assert_no_work_goes_on()


def test_threads_do_not_disturb_each_other():
    """Two threads share each problem, and a fifth run is stopped beside them."""
    problems = [wb.load("R105_C1_20"), wb.load("rc101_2_15")]
    alone = [wb.solve(problem) for problem in problems]
    with ThreadPoolExecutor(5) as pool:
        stopped = pool.submit(wb.solve, wb.load(HARD), time_limit=0.05)
        together = list(pool.map(wb.solve, problems * 2))
    assert not stopped.result().complete
    for front, expected in zip(together, alone * 2, strict=True):
        assert front.complete
        assert front.solutions == expected.solutions


def test_another_process_finds_the_same_routes(monkeypatch):
    """Its hash seed differs, so the order of a set of text cannot decide a tie."""
    monkeypatch.setenv("PYTHONHASHSEED", "12345")
    code = "from workbench import *; print([s.routes for s in solve(load('C101_C2_20')).solutions])"
    printed = subprocess.check_output([sys.executable, "-c", code], text=True)
    assert json.loads(printed) == routes_of(wb.solve(wb.load("C101_C2_20")))


def test_what_earlier_runs_left_behind_does_not_count_against_the_memory_limit():
    problem = wb.load("R107_C1_25")
    wb.solve(problem, time_limit=0.01)
    gc.collect()
    limit = psutil.Process().memory_info().rss / 2**30 + 0.3
    gc.disable()
    try:
        garbage = [np.ones(2**26)]  # half a GiB
        garbage.append(garbage)
        del garbage
        assert wb.solve(problem, memory_limit=limit).complete
    finally:
        gc.enable()
