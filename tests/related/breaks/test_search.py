"""Whole searches, through the shared entry points."""

import threading
from itertools import permutations

import numpy as np
import pytest

import workbench as wb
from tests.related.breaks.networks import LOOP_FRONT, all_cuts, durations, loop, town
from workbench.core.deadline import Deadline
from workbench.core.errors import Stopped
from workbench.experiments.related.breaks import pyvrp, undominated_areas
from workbench.plots import plot_timetable
from workbench.related import TimeDependentRouting
from workbench.related.breaks.data import Search
from workbench.related.breaks.grasp import Grasp
from workbench.related.breaks.roads import Roads

QUICK = {"starts": 3, "rounds": 1}


def test_the_front_of_the_loop():
    front = wb.solve(loop())
    assert front.points.tolist() == LOOP_FRONT
    assert wb.check(front.problem, front)
    assert not front.complete
    assert not any(solution.optimal for solution in front.solutions)
    table = front.solutions[0].timetable()
    assert table[["id", "clock", "service", "break"]].to_numpy().tolist() == [
        ["depot", "08:00", 0, 0],
        ["junction", "08:30", 0, 90],
        ["shop", "10:30", 30, 0],
        ["depot", "12:00", 0, 0],
    ]


def test_optimize_picks_from_the_front():
    assert wb.optimize(loop()).costs == (120, 240)
    assert wb.optimize(loop(), at_most=(None, 200)).costs == (128, 188)
    assert wb.optimize(loop(), (0, 1), at_most=(136, None)).costs == (135, 180)
    assert wb.optimize(loop(), breaks=False).costs == (142, 172)
    assert "with breaks" not in set(wb.optimize(loop(), (0, 1)).trace.phase)


@pytest.mark.parametrize(("seed", "customers"), [(0, 2), (1, 4), (2, 5), (3, 6), (4, 6), (5, 7)])
def test_the_shortest_day_is_that_of_all_permutations(seed, customers):
    problem = town(seed, customers)
    duration, tours = durations(problem), permutations(range(1, customers + 1))
    best = min(sum(map(duration, cut)) for tour in tours for cut in all_cuts(tour, 3))
    front = wb.solve(problem, starts=10, rounds=2)
    assert front.points[-1, 1] == best
    assert wb.check(problem, front)


def test_a_generated_front_is_checked_repeatable_and_saved(tmp_path):
    problem = TimeDependentRouting.generate(30, customers=14)
    front = wb.solve(problem, seed=1, **QUICK)
    assert len(front) > 3
    assert wb.solve(problem, seed=1, **QUICK).points.tolist() == front.points.tolist()
    front.save(tmp_path / "front.json")
    loaded = wb.load_front(tmp_path / "front.json")  # which replays every plan
    assert loaded.solutions[0].timetable().equals(front.solutions[0].timetable())
    resumed = wb.solve(problem, seed=2, resume=loaded, **QUICK)
    assert all((resumed.points <= point).all(axis=1).any() for point in front.points)


def test_constant_speeds_leave_one_point_without_breaks():
    problem = town(0, periods=1)
    (solution,) = wb.solve(problem, **QUICK).solutions
    assert solution.timetable()["break"].sum() == 0
    assert solution.costs[1] == solution.costs[0] + 50


@pytest.mark.parametrize(("name", "best"), [("cmt1", 524.61), ("cmt12", 819.56), ("cmt6", 555.43)])
@pytest.mark.usefixtures("data_folder")
def test_phase_1_reaches_the_best_known_cost(name, best):
    problem = wb.load(f"breaks/{name}")
    solution = wb.optimize(problem, starts=20)
    assert round(solution.value, 2) == best
    assert wb.check(problem, solution)


def test_a_stopped_search_keeps_its_plans():
    problem, stop = town(0, 7), threading.Event()

    def progress(front):
        if len(front) > 1:
            stop.set()

    front = wb.solve(problem, starts=1, rounds=10**9, progress=progress, stop=stop)
    assert front.reason == "stopped on request"
    assert wb.check(problem, front)


def test_a_start_that_runs_out_of_time_does_not_pass_for_ended():
    deadline = Deadline()

    def run_out(_):
        deadline._time_limit = 0

    with pytest.raises(Stopped, match="time limit"):
        Grasp(Roads(town(0)), Search(), np.random.default_rng(0), deadline, run_out).start()


def test_phase_1_yields_its_time_only_once_it_has_a_plan():
    grasp = Grasp(Roads(town(0)), Search(), np.random.default_rng(0), Deadline(1e6), id)
    assert not grasp.must_yield(2e6)
    grasp.start()
    assert grasp.must_yield(2e6)
    assert not grasp.must_yield(0)


@pytest.mark.parametrize(
    ("changes", "reason"),
    [
        ({"capacity": 1}, "customer 'shop' has a demand of 2, above the capacity 1"),
        ({"arcs": loop().arcs[1:]}, "no road leads from the depot to customer 'shop'"),
        ({"arcs": loop().arcs[:2]}, "no road leads from customer 'shop' back to the depot"),
        ({"max_duration": 171}, "'shop' alone takes 172 minutes, above the limit of 171"),
        (
            {"customers": [("shop", 2), ("junction", 2)], "capacity": 3, "vehicles": 1},
            "the demand of 4 does not fit in 1 vehicle of 3",
        ),
        (
            {"customers": [("shop", 0, 151), ("junction", 0, 150)], "vehicles": 1},
            "the 301 minutes of service do not fit in 1 vehicle of 300 minutes",
        ),
    ],
)
def test_what_cannot_be_served_is_named(changes, reason):
    solution = wb.optimize(loop(**changes))
    assert solution.costs is None
    assert reason in solution.reason


def test_a_fleet_that_no_tour_fits_is_not_called_infeasible():
    roads, customers = town(0, periods=1).arcs, [(1, 2), (2, 2), (3, 2)]
    problem = TimeDependentRouting(roads, customers, capacity=3, vehicles=2)
    assert "does not prove" in wb.solve(problem, **QUICK).reason


def test_pyvrp_solves_the_same_static_problem():
    pytest.importorskip("pyvrp")
    problem = town(2, 7, periods=1, max_duration=110)
    theirs = pyvrp(problem, time_limit=0.05)
    assert wb.check(problem, theirs)
    assert theirs.value >= wb.optimize(problem).value


def test_the_undominated_area():
    fronts = [np.array([[1000, 3000], [2000, 1000]]), np.array([[3000, 4000]])]
    assert undominated_areas(fronts) == [12 - 4, 12]


def test_the_plots_show_where_and_when_a_break_falls():
    nodes = [("depot", 0, 0), ("junction", 20, 10), ("shop", 40, 0)]
    solution = wb.optimize(loop(nodes=nodes))
    assert "08:30–10:00" in [text.get_text() for text in solution.plot().texts]
    assert [text.get_text() for text in plot_timetable(solution).texts] == ["junction"]
    assert "positions" in loop().plot().texts[0].get_text()
