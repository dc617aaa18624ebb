"""Several threads give the points of one."""

import threading

import pytest

import workbench as wb
from workbench.experiments.published import reference_front
from workbench.methods.warm_up import warm_up
from workbench.methods.zones.zone import Zone


def solving_threads():
    return {each for each in threading.enumerate() if each.name.startswith("workbench-solve")}


@pytest.mark.parametrize(
    ("name", "branching"), [("R107_C1_25", "auto"), ("r101_2_20", "auto"), ("R101_C1_25", "always")]
)
def test_reference_fronts(name, branching):
    front = wb.solve(wb.load(name), threads=3, branching=branching)
    assert front.complete
    assert front.points == pytest.approx(reference_front(name))


def test_a_failure_in_one_thread_ends_them_all(monkeypatch):
    warm_up()  # it deepens zones too, on this thread
    deepen, before = Zone.deepen, solving_threads()

    def fails_in_a_helper(*arguments):
        if threading.current_thread().name != "workbench-solve":
            raise MemoryError
        deepen(*arguments)

    monkeypatch.setattr(Zone, "deepen", fails_in_a_helper)
    front = wb.solve(wb.load("R208_C1_25", second_depot="own"), threads=3)
    assert not front.complete
    assert "out of memory" in front.reason
    for thread in solving_threads() - before:
        thread.join(10)
    assert solving_threads() <= before


@pytest.mark.parametrize(
    ("options", "message"),
    [({"threads": 0}, "1 or more"), ({"threads": 2, "solver": "gurobi"}, "need the solver")],
)
def test_wrong_threads(options, message):
    with pytest.raises(wb.InputError, match=message):
        wb.solve(wb.load("R101_C1_25"), **options)
