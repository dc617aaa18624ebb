"""An infeasible problem gives a complete, empty front that says why."""

import numpy as np
import pytest

import workbench as wb

LINE = 10.0 * np.abs(np.arange(4)[:, None] - np.arange(4))
IDS = ["depot", "a", "b", "c"]


def without(*arcs):
    costs = LINE.copy()
    for arc in arcs:
        costs[arc] = np.inf
    return costs


def routing(costs=LINE, **data):
    return wb.Routing(costs, ids=IDS, **data)


def covering(reach, **data):
    return wb.Covering(LINE, np.array(reach)[:, None], ids=IDS, customer_ids=["farm"], **data)


CASES = {
    "customer 'b': its demand of 7.5 exceeds the capacity of 5": routing(
        demand=[0, 1, 7.5, 1], capacity=5
    ),
    "customer 'c': the earliest arrival is at 130, after its due time 125": routing(
        ready=[100, 0, 0, 0], due=[999, 999, 999, 125]
    ),
    "customer 'c': a vehicle that serves it cannot be back before the depot closes at 59": routing(
        due=59
    ),
    "customer 'b': no allowed path leads to it": routing(without(np.s_[:, 2])),
    "customer 'b': no allowed path leads from it back": routing(without(np.s_[2, :])),
    "customer 'c': every route through it breaks": routing(without((0, 3)), demand=1, capacity=1),
    "total demand of 9 exceeds what 2 vehicles of capacity 4": routing(
        demand=3, capacity=4, vehicles=2
    ),
    "with at most 2 vehicles": routing(demand=3, capacity=5, vehicles=2),
    "no set of feasible routes serves every customer exactly once": routing(
        without(np.s_[0, 2:], (2, 3), (3, 2), np.s_[2:, 1])
    ),
    "no optional facility can cover customer 'farm'": covering(
        [1, 1, np.inf, np.inf], mandatory=[1]
    ),
    "the mandatory facility 'c'": covering([1, 1, 1, 1], mandatory=[3], max_length=59),
    "no route within the limits can cover customer 'farm'": covering(
        [np.inf, np.inf, np.inf, 1], max_length=59
    ),
    "no column covers row 1": wb.Partitioning([(1, 1), (1, 1)], [[0], [2]]),
    # Half of each column solves the LP.
    "no set of columns meets every row": wb.Partitioning([(1, 1)] * 3, [[0, 1], [1, 2], [0, 2]]),
}


@pytest.mark.parametrize("reason", CASES)
def test_the_reason_is_given(reason):
    front = wb.solve(CASES[reason])
    assert front.complete
    assert front.points.shape == (0, 2)
    assert front.reason.startswith("infeasible: ")
    assert reason in front.reason
    best = wb.optimize(CASES[reason])
    assert (best.costs, best.optimal, best.reason) == (None, False, front.reason)


def test_a_radius_too_small_names_the_customer():
    best = wb.optimize(covering([0, 8, 6, 7], radius=5))
    assert (
        "customer 'farm' within the radius 5: the nearest optional facility is at 6" in best.reason
    )


def test_a_customer_reached_in_time_only_by_a_detour_is_served():
    travel = LINE.copy()
    travel[0, 3] = 500
    assert wb.solve(routing(travel=travel, due=[99, 99, 99, 30])).points.tolist() == [[60, 1]]


def test_an_empty_front_still_answers_every_question():
    front = wb.solve(routing(due=1))
    assert front.to_frame().empty
    assert (front.hypervolume(), front.open_share, front.open_zones) == (0, 0, [])
    assert front.proven.shape == front.supported.shape == front.extreme.shape == (0,)
    assert "infeasible" in repr(front)
    assert wb.relax(routing(due=1)).value == np.inf
