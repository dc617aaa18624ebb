"""Every back end keeps the `Program` protocol, and gives the same values and fronts."""

import pickle
import shutil
import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from types import SimpleNamespace

import highspy
import numpy as np
import psutil
import pytest
from hypothesis import given, settings

import workbench as wb
from tests import brute_force, strategies
from tests.licences import has_gurobi
from workbench.colgen.backends import open_program, pyomo_child
from workbench.colgen.backends.program import SparseColumns
from workbench.core.deadline import Deadline
from workbench.core.errors import SolverError, Stopped

INF = np.inf
needs_gurobi = pytest.mark.skipif(not has_gurobi(), reason="needs Gurobi and its licence")
GUROBI = pytest.param("gurobi", marks=needs_gurobi)
MAIN = ["highs", GUROBI, "pyomo:highs"]
ALL = [
    *MAIN,
    pytest.param("pyomo:gurobi_direct", marks=needs_gurobi),
    *(
        pytest.param(
            f"pyomo:{name}",
            marks=pytest.mark.skipif(not shutil.which(file), reason=f"needs {file}"),
        )
        for name, file in [("glpk", "glpsol"), ("cbc", "cbc")]
    ),
]


def at(*positions):
    return np.array(positions, np.int32)


def program_of(solver, lower, upper, costs, columns, deadline=None):
    bounds = np.array(lower, float), np.array(upper, float)
    program = open_program(solver, *bounds, deadline or Deadline())
    program.add_columns(np.array(costs, float), SparseColumns.of(np.array(columns, float)))
    return program


def endless_mip(solver, deadline):
    """A market split problem (Cornuéjols and Dawande 1999): small, and hours of work."""
    weights = np.random.default_rng(0).integers(0, 100, (60, 7))
    halves, columns = weights.sum(axis=0) // 2, np.vstack([weights, np.eye(7), -np.eye(7)])
    program = program_of(solver, halves, halves, [0] * 60 + [1] * 14, columns, deadline)
    program.set_upper(at(*range(60)), 1.0)
    return lambda: program.solve_integer(at(*range(60)))


@pytest.mark.parametrize("solver", ALL)
def test_duals_have_the_signs_of_the_protocol(solver):
    """The rows are =, >=, <=, free, a range, and one that no column touches."""
    lower, upper = [1, 2, -INF, -INF, 1, -INF], [1, INF, 3, INF, 4, 1]
    columns = np.eye(6)[[0, 1, 2, 4]] + np.eye(6)[3]
    values, duals = program_of(solver, lower, upper, [-5, 7, -2, -3], columns).solve()
    assert values == pytest.approx([1, 2, 3, 4], abs=1e-6)
    assert duals == pytest.approx([-5, 7, -2, 0, -3, 0], abs=1e-6)


@pytest.mark.parametrize("solver", ALL)
def test_changes_reach_the_solver(solver):
    program = program_of(
        solver, [1, -INF], [1, INF], [4, 1, 2, 3], [[1, 0], [1, 0], [1, 2], [1, 0]]
    )
    assert program.solve()[0] == pytest.approx([0, 1, 0, 0])
    program.delete_columns(at(1))
    assert program.solve()[0] == pytest.approx([0, 1, 0])
    program.set_row_upper(1, 1.0)
    assert program.solve()[0] == pytest.approx([0, 0.5, 0.5])
    program.set_costs(at(0), np.array([0.0]))
    program.set_upper(at(0), 0.75)
    program.set_row_upper(1, INF)
    assert program.solve()[0] == pytest.approx([0.75, 0.25, 0])


@pytest.mark.parametrize("solver", MAIN)
def test_the_dual_simplex_follows_a_change_of_bounds(solver):
    program = program_of(solver, [1], [1], [2, 3], [[1], [1]])
    program.solve()
    program.set_upper(at(0), 0.25)
    values, duals = program.solve(dual=True)
    assert [*values, *duals] == pytest.approx([0.25, 0.75, 3])


@pytest.mark.parametrize("solver", MAIN)
def test_a_lean_mip_is_still_exact(solver):
    program = program_of(solver, [-INF], [10], [-7, -5, -4], [[6], [5], [5]])
    program.set_upper(at(0, 1, 2), 1.0)
    assert program.solve_integer(at(0, 1, 2), lean=True) == pytest.approx([0, 1, 1])


def knapsack(solver):
    """Most choices are within the default relative gap, 1e-4, of the best one."""
    random = np.random.default_rng(3)
    sizes, gains = random.integers(20, 60, 14), random.integers(20, 60, 14)
    columns = [*([size, 0] for size in sizes), [0, 1]]
    program = program_of(solver, [-INF, 1], [250, 1], [*-gains, 1e7], columns)
    program.set_upper(at(*range(14)), 1.0)
    choices = np.arange(2**14)[:, None] >> np.arange(14) & 1
    best = (choices @ gains)[choices @ sizes <= 250].max()
    return program.solve_integer(at(*range(15)))[:14] @ gains, best


@pytest.mark.parametrize("solver", ALL)
def test_a_mip_is_solved_without_a_gap(solver):
    gain, best = knapsack(solver)
    assert gain == pytest.approx(best)


def test_a_pyomo_solver_whose_gap_we_cannot_set_must_close_it(monkeypatch):
    def in_this_process(question, deadline):
        return isinstance(question, str) or pyomo_child._solve(question)

    monkeypatch.setattr(pyomo_child, "_OPTIONS", {})
    monkeypatch.setattr("workbench.colgen.backends.pyomo._ask", in_this_process)
    with pytest.raises(SolverError, match="did not close its gap"):
        knapsack("pyomo:highs")


@pytest.mark.parametrize("solver", ALL)
def test_only_a_proof_of_infeasibility_gives_none(solver):
    odd_cycle = [[1, 1, 0], [0, 1, 1], [1, 0, 1]]
    program = program_of(solver, [1] * 3, [1] * 3, [1] * 3, odd_cycle)
    assert program.solve_integer(at(0, 1, 2)) is None
    with pytest.raises(SolverError):
        program_of(solver, [1], [INF], [-1, 1], [[1], [1]]).solve_integer(at(0))
    with pytest.raises(SolverError):
        program_of(solver, [1], [1], [1], [[-1]]).solve()


@pytest.mark.parametrize("solver", MAIN)
def test_a_mip_that_runs_out_of_time_is_not_infeasible(solver):
    open_program(solver, np.zeros(1), np.ones(1), Deadline())
    with pytest.raises(Stopped, match="time limit"):
        endless_mip(solver, Deadline(0.3))()


@pytest.mark.parametrize("solver", ALL)
def test_a_stop_reaches_inside_a_mip(solver):
    deadline = Deadline(60)
    solve = endless_mip(solver, deadline)
    threading.Timer(0.3, deadline.expire, ["stopped on request"]).start()
    with pytest.raises(Stopped, match="on request"):
        solve()
    assert deadline.remaining > 0


@pytest.mark.parametrize("solver", MAIN[1:])
def test_the_published_lp_value(solver):
    relaxed = wb.relax(wb.load("RC201_C1_25"), at_most=(None, 306), solver=solver)
    assert relaxed.value == pytest.approx(403.955, abs=5e-4)


@pytest.mark.parametrize("solver", ALL[1:])
@settings(max_examples=12)
@given(
    strategies.routings()
    | strategies.orienteerings()
    | strategies.coverings()
    | strategies.partitionings()
)
def test_lp_values_and_fronts_agree(solver, problem):
    assert wb.relax(problem, solver=solver).value == pytest.approx(
        wb.relax(problem).value, abs=1e-4
    )
    front = wb.solve(problem, solver=solver)
    assert front.complete, front.reason
    assert front.points.tolist() == brute_force.front(problem)


@pytest.mark.slow
@pytest.mark.parametrize("solver", MAIN[1:])
@pytest.mark.parametrize("name", ["R101_C1_15", "RC101_C2_12", "r101_1_15"])
def test_real_fronts_agree_with_the_mip_as_integer_master(name, solver):
    problem = wb.load(name)
    front = wb.solve(problem, "sem", solver=solver, integer_master="mip")
    assert front.complete, front.reason
    assert front.points.tolist() == wb.solve(problem).points.tolist()


@pytest.mark.parametrize("solver", MAIN)
def test_threads_do_not_disturb_each_other_or_the_output(solver, capfd):
    problems = [wb.load(name) for name in ("R101_C1_6", "RC201_C1_5")]
    with ThreadPoolExecutor() as pool:
        jobs = [pool.submit(wb.solve, problem, "compact", solver=solver) for problem in problems]
        lines = 0
        while not all(job.done() for job in jobs):
            print("mine")
            lines += 1
            time.sleep(0.005)
    assert capfd.readouterr().out == "mine\n" * lines
    for problem, job in zip(problems, jobs, strict=True):
        assert job.result().complete
        assert job.result().points.tolist() == brute_force.front(problem)


@needs_gurobi
def test_gurobis_size_limit_names_the_way_out():
    problem = wb.Partitioning([(1, 1)] * 2100, [[0]] * 2100)
    front = wb.solve(problem, "compact", solver="gurobi")
    if front.complete:
        pytest.skip("this Gurobi has a full licence")
    assert "2100 variables" in front.reason
    assert "solver='highs'" in front.reason


def test_a_missing_gurobipy_names_the_way_out(monkeypatch):
    monkeypatch.setitem(sys.modules, "gurobipy", None)
    monkeypatch.delitem(sys.modules, "workbench.colgen.backends.gurobi", raising=False)
    with pytest.raises(wb.InputError, match="pip install gurobipy"):
        wb.solve(wb.load("R101_C1_5"), solver="gurobi")


@pytest.mark.parametrize("name", ["nonesuch", ""])
def test_a_missing_pyomo_solver_names_the_way_out(name, capfd):
    with pytest.raises(wb.InputError, match=f"no solver '{name}'.*pyomo:highs"):
        wb.solve(wb.load("R101_C1_5"), solver=f"pyomo:{name}")
    assert capfd.readouterr().out == ""


def test_a_crash_of_pyomos_process_is_a_failure_and_the_next_solve_works():
    def crash():
        for child in psutil.Process().children():
            with suppress(psutil.NoSuchProcess):
                if any(word.endswith("pyomo_child") for word in child.cmdline()):
                    child.kill()

    solve = endless_mip("pyomo:highs", Deadline(60))
    timer = threading.Timer(0.2, crash)
    timer.start()
    with pytest.raises(SolverError, match="without an answer"):
        solve()
    timer.join()
    program = program_of("pyomo:highs", [1], [1], [2], [[1]])
    assert program.solve()[1] == pytest.approx([2])
    crash()  # this time it is idle, and nothing is lost
    assert program.solve()[1] == pytest.approx([2])


def test_an_expired_gurobi_licence_names_the_remedy(monkeypatch):
    gurobipy = pytest.importorskip("gurobipy")

    def expired(*_, **__):
        raise gurobipy.GurobiError(gurobipy.GRB.Error.NO_LICENSE, "License expired 2020-01-01")

    monkeypatch.setattr(gurobipy, "Env", expired)
    with pytest.raises(wb.InputError, match=r"expired 2020.*pip install --upgrade gurobipy.*highs"):
        wb.solve(wb.load("R101_C1_5"), solver="gurobi")
    unlicensed = SimpleNamespace(available=lambda **_: True, license_is_valid=lambda: False)
    monkeypatch.setattr(pyomo_child.pyo, "SolverFactory", lambda _: unlicensed)
    assert "pip install --upgrade gurobipy" in str(pyomo_child.answer("gurobi_direct"))


def test_an_option_that_highs_refuses_is_a_failure():
    with pytest.raises(SolverError, match="refused mip_rel_gap=-1"):
        program_of("highs", [1], [1], [2], [[1]])._set(mip_rel_gap=-1.0)


def test_highs_runs_on_one_thread_even_after_a_solve_on_three():
    def solve_after_three():
        users = highspy.Highs()
        users.silent()
        users.setOptionValue("threads", 3)
        users.addVar(0, 1)
        assert users.run() == highspy.HighsStatus.kOk
        program = program_of("highs", [1], [1], [2], [[1]])
        assert program.solve()[1] == pytest.approx([2])
        # It refuses only if the pool of workers now has another size.
        assert users.run() == highspy.HighsStatus.kError
        assert program._highs.getOptions().threads == 1

    with ThreadPoolExecutor(1) as pool:
        pool.submit(solve_after_three).result()


def test_no_thread_of_pyomos_process_blocks_its_standard_input(tmp_path):
    program = (
        "import os, sys; from workbench.colgen.backends import pyomo_child as child; "
        "child.answer = lambda _: os.read(0, 1); child._serve(sys.argv[1])"
    )
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with (
        ThreadPoolExecutor(1) as pool,
        subprocess.Popen([sys.executable, "-c", program, tmp_path], **pipes) as child,
    ):
        pickle.dump("anything", child.stdin)
        child.stdin.flush()
        try:
            assert pool.submit(pickle.load, child.stdout).result(120) == b""
        finally:
            child.kill()
