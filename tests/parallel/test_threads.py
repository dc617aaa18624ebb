"""The division of work, on threads: it gives the results of one, and claims no more."""

import threading
import time
from unittest.mock import patch

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import workbench as wb
from tests import brute_force, strategies
from tests.stopping import assert_honest
from workbench.core.ledger import Plan, Region
from workbench.experiments.published import known_optima, reference_front
from workbench.methods.zones import planner
from workbench.methods.zones.zone import Zone
from workbench.parallel import strips, worker
from workbench.parallel.messages import Ended, Report, Span

problems = st.one_of(strategies.routings(), strategies.orienteerings(), strategies.coverings())


@pytest.mark.parametrize(
    ("name", "branching"), [("R107_C1_25", "auto"), ("r101_2_20", "auto"), ("r101_1_15", "always")]
)
def test_reference_fronts(name, branching, overhear):
    overhear((heard := []).append)
    front = wb.solve(wb.load(name), threads=3, branching=branching)
    assert front.complete
    assert front.points == pytest.approx(reference_front(name))
    assert len({e.worker for e in heard if isinstance(e, Report) and e.news.regions}) > 1


@settings(max_examples=settings().max_examples // 2)
@given(problems, st.sampled_from(["auto", "always"]), st.booleans())
def test_fronts_match_brute_force_when_every_step_is_claimed(problem, branching, local_search):
    with patch.object(planner, "_WORTH_A_CLAIM", -1):
        front = wb.solve(problem, threads=3, branching=branching, local_search=local_search)
    assert front.complete, front.reason
    assert front.points.tolist() == brute_force.front(problem)


def test_the_second_engine_alone_is_divided_too():
    problem = wb.load("R201_C1_15")
    front = wb.solve(problem, "branch-and-cut", threads=3)
    assert front.complete
    assert front.points.tolist() == wb.solve(problem).points.tolist()


def test_a_new_corner_in_a_finished_strip_is_given_out_again():
    run = wb.load("R101_C1_12")._record()
    run.ledger.floors, run.ledger.ceilings = (0, 0), (99, 99)
    division, running = strips.Strips(run), [strips.Strip(Span(40, 99))]
    for costs in [(20, 80), (60, 30)]:
        run.ledger.offer(Plan(costs, ()))
    run.ledger.close(Region((19, 99)))
    run.ledger.offer(Plan((30, 50), ()))
    assert not division.review()
    assert division.take(running, []).span == Span(right=40)


@pytest.mark.parametrize("name", ["R110.25", "R105.50"])
def test_the_nodes_of_an_optimum_are_shared(name, overhear):
    overhear((heard := []).append)
    best = wb.optimize(wb.load(name), threads=2, branching="always", cuts="never")
    assert best.optimal
    assert best.value == pytest.approx(known_optima()[name])
    assert (
        len({e.worker for e in heard if isinstance(e, Report) and isinstance(e.request, Ended)})
        == 2
    )


@settings(max_examples=settings().max_examples // 3)
@given(problems)
def test_optima_match_brute_force(problem):
    best = wb.optimize(problem, (1, 0), threads=2, branching="always", local_search=False)
    front = brute_force.front(problem)
    assert (best.optimal, best.value) == ((True, front[0][0]) if front else (False, None))


def test_a_tolerance_is_met_and_proved():
    front = wb.solve(wb.load("R107_C1_25"), threads=3, tolerance=0.02)
    assert 0 < front.gap <= 0.02
    assert_honest(front, reference_front("R107_C1_25"))


def test_a_stopped_run_is_honest_and_leaves_no_thread():
    before, stop = set(threading.enumerate()), threading.Event()
    front = wb.solve(wb.load("R208_C1_25"), threads=2, stop=stop, progress=lambda _: stop.set())
    assert front.reason == "stopped on request"
    assert len(front)
    assert_honest(front, reference_front("R208_C1_25"))
    for thread in set(threading.enumerate()) - before:
        thread.join(5)
        assert not thread.is_alive()


def test_only_the_part_that_no_worker_survives_stays_open(monkeypatch):
    problem, truth = wb.load("R101_C1_12"), wb.solve(wb.load("R101_C1_12"))
    known = wb.solve(problem, "heuristic", iterations=2000)
    fatal = truth._ledger.corners()[len(truth) // 2, 0]
    perform = strips.Strip.perform

    def fail_there(strip, run, job):
        run.board.take_more = lambda: False
        if run.board.owns((fatal, 0)):
            raise MemoryError
        perform(strip, run, job)

    monkeypatch.setattr(strips.Strip, "perform", fail_there)
    front = wb.solve(problem, threads=2, resume=known)
    assert front.reason == "the machine ran out of memory"
    rights = [right for right, _ in front._ledger.open_corners()]
    assert fatal in rights and len(rights) <= len(truth) // 3
    assert_honest(front, truth.points)


def test_the_corners_of_a_zone_that_no_worker_survives_are_closed_in_other_ways(monkeypatch):
    deepen, failures = Zone.deepen, []

    def fail_at_one_end(zone, *arguments):
        if zone.key[1] == 0 and zone.growth.depth:
            failures.append(zone)
            raise MemoryError
        deepen(zone, *arguments)

    monkeypatch.setattr(planner, "_WORTH_A_CLAIM", -1)
    monkeypatch.setattr(Zone, "deepen", fail_at_one_end)
    front = wb.solve(wb.load("R107_C1_25"), threads=2, time_limit=90)
    assert len(failures) in (1, 2)
    assert front.complete
    assert front.points == pytest.approx(reference_front("R107_C1_25"))


def test_a_task_that_failed_on_one_worker_goes_to_another(monkeypatch):

    perform = worker.Worker._perform

    def fail_on_one(self, order, task):
        if self._name != "thread 0":
            time.sleep(0.05)
            return perform(self, order, task)
        return Ended(None, "no memory")

    monkeypatch.setattr(worker.Worker, "_perform", fail_on_one)
    front = wb.solve(wb.load("R101_C1_25"), threads=2)
    assert front.complete
    assert front.points == pytest.approx(reference_front("R101_C1_25"))


@pytest.mark.parametrize(
    ("options", "message"),
    [({"threads": 0}, "1 or more"), ({"threads": 2, "solver": "gurobi"}, "need the solver")],
)
def test_wrong_threads(options, message):
    with pytest.raises(wb.InputError, match=message):
        wb.solve(wb.load("R101_C1_25"), **options)
