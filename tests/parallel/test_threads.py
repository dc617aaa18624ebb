"""The division of work, on threads: it gives the results of one, and claims no more."""

import threading
import time

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import workbench as wb
from tests import brute_force, strategies
from tests.stopping import assert_honest
from workbench.api.launch import options_of
from workbench.core.ledger import within
from workbench.experiments.published import known_optima, reference_front
from workbench.parallel import strips, worker
from workbench.parallel.messages import Job, News, Order, Report
from workbench.parallel.worker import _Search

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
@given(problems, st.sampled_from(["auto", "always"]), st.data())
def test_all_that_a_worker_reports_of_a_shrinking_part_is_true(problem, branching, data):
    method = data.draw(
        st.sampled_from(["auto", "branch-and-cut"][: 1 + isinstance(problem, wb.Routing)])
    )
    own = options_of(
        problem, {"method": method, "options": {"branching": branching, "local_search": False}}
    )
    first, second = problem.objectives
    truth = [(first.cap(x), second.cap(y)) for x, y in brute_force.front(problem)]
    if not truth:
        return
    rights, tops = (
        sorted(
            data.draw(st.sampled_from(truth))[axis] + data.draw(st.integers(-1, 1)) for _ in "ab"
        )
        for axis in (0, 1)
    )
    small, large = zip(rights, tops, strict=True)
    search = _Search(Job(problem, own, None, 0.0, None), Order(News(), 0, large), News())
    calls, listen = iter(range(data.draw(st.integers(0, 30)), -1, -1)), search._listen

    def shrink_in_time():
        if next(calls, None) == 0:
            search.orders.put(Order(News(), 0, small))
        listen()

    search.run.deadline.listen = shrink_in_time
    search.run.deadline.supervise(lambda: search.perform(strips.Strip()))
    news = search.take_news()
    found = {plan.costs for plan in news.plans}
    missing = [point for point in truth if point not in found]
    assert not any(within(point, small) for point in missing)
    assert not any(region.holds(point) for region in news.regions for point in missing)


@pytest.mark.parametrize("name", ["R110.25", "R105.50"])
def test_the_nodes_of_an_optimum_are_shared(name, overhear):
    overhear((heard := []).append)
    best = wb.optimize(wb.load(name), threads=2, branching="always", cuts="never")
    assert best.optimal
    assert best.value == pytest.approx(known_optima()[name])
    assert len({e.worker for e in heard if isinstance(e, Report) and e.is_last}) == 2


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


def test_only_a_corner_that_no_worker_survives_stays_open(monkeypatch):
    problem, truth = wb.load("R101_C1_12"), wb.solve(wb.load("R101_C1_12"))
    known = wb.solve(problem, "heuristic", iterations=2000)
    fatal = truth._ledger.corners()[len(truth) // 2, 0]
    perform = strips.Strip.perform

    def fail_there(strip, run, job):
        if fatal in run.ledger.corners()[:, 0]:
            raise MemoryError
        perform(strip, run, job)

    monkeypatch.setattr(strips.Strip, "perform", fail_there)
    front = wb.solve(problem, threads=2, resume=known)
    assert front.reason == "the machine ran out of memory"
    assert [right for right, _ in front._ledger.open_corners()] == [fatal]
    assert_honest(front, truth.points)


def test_a_task_that_failed_on_one_worker_goes_to_another(monkeypatch):

    perform = worker.Worker._perform

    def fail_on_one(self, order, task):
        if self._name != "thread 0":
            time.sleep(0.05)
            return perform(self, order, task)
        return self._send(Report(self._name, News(), [], frozenset(), 0, True, None, "no memory"))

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
