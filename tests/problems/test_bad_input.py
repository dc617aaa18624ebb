"""Every kind of bad input to a constructor gets an InputError that names the cause."""

import re

import numpy as np
import pandas as pd
import pytest

import workbench as wb

SQUARE = np.array([[0, 2, 3], [2, 0, 4], [3, 4, 0]])
COMMON = {"name": "small", "rounding": "nearest", "decimals": 6}
PLACES = COMMON | {"ids": ["depot", "a", "b"], "coordinates": np.zeros((3, 2))}
SITES = PLACES | {"travel": SQUARE, "ready": 0, "due": 50, "service": 1, "vehicles": 2}
GOOD = {
    wb.Routing: SITES
    | {"costs": (SQUARE, SQUARE), "demand": [0, 1, 1], "capacity": 2, "objectives": ("km", "h")},
    wb.Orienteering: SITES | {"costs": SQUARE, "profit": [0, 1, 2]},
    wb.Covering: PLACES
    | {"distance": SQUARE, "reach": SQUARE[:, :2], "mandatory": [1], "max_stops": 2}
    | {"max_length": 50, "radius": 9, "customer_ids": ["x", "y"], "customer_coordinates": None},
    wb.Partitioning: COMMON
    | {"costs": [(1, 2), (2, 1)], "columns": [[0], [1]], "rows": 2, "objectives": None},
}


def labelled(matrix):
    return pd.DataFrame(matrix, list("dab"), list("dab"), dtype="Int64")


def with_entry(value):
    matrix = SQUARE.astype(object)
    matrix[1, 2] = value
    return matrix.tolist()


FAULTS = {
    wb.Routing: [
        ({"costs": None}, "costs must be a square matrix or a pair"),
        ({"costs": [SQUARE] * 3}, "one or two matrices"),
        ({"costs": {"km": SQUARE, "h": SQUARE}}, "their names as objectives"),
        ({"costs": (SQUARE, "tolls")}, "costs[1] is 'tolls'"),
        ({"costs": (SQUARE, SQUARE[:2])}, "costs[1] has the shape (2, 3), where (3, 3)"),
        ({"costs": [[0]]}, "at least one customer"),
        ({"costs": [[0, 1, 1], [1, 0], [1, 1, 0]]}, "lines of equal length"),
        ({"costs": with_entry(None)}, "costs[0][1, 2] is missing"),
        ({"costs": with_entry("far")}, "'far'"),
        ({"costs": with_entry(-1)}, "costs[0][1, 2] is negative"),
        ({"costs": np.ma.masked_equal(SQUARE, 4)}, "costs[0][1, 2] is missing"),
        ({"costs": with_entry(1e308)}, "km reaches 1e+308; the limit is"),
        ({"costs": with_entry(10**15 - 1)}, "km reaches 1e+15 in steps of 1; the limit is"),
        ({"costs": with_entry(1 / 3), "rounding": "exact"}, "0.33333333333333, which has more"),
        ({"costs": np.broadcast_to(1, (2, 10**5, 10**5))}, "99999 customers; the limit is 1000"),
        ({"travel": SQUARE.astype("timedelta64[m]")}, "travel must hold numbers"),
        (
            {"ready": [0, 604801, 0], "due": 604800},
            "'a' closes at 604800, before it opens at 604801",
        ),
        ({"ready": np.inf}, "ready[0] is infinite"),
        ({"due": 1e18}, "time reaches 1e+18; the limit is"),
        ({"service": [1, 1]}, "service has the shape (2,)"),
        ({"demand": [0, -1, 1]}, "demand[1] is negative"),
        ({"demand": None}, "capacity is given, but no demand"),
        ({"capacity": [2, 3]}, "capacity must be one number"),
        ({"capacity": np.nan}, "capacity is missing"),
        ({"vehicles": 0}, "vehicles must be a whole number, 1 or more"),
        ({"vehicles": 1.5}, "vehicles must be a whole number"),
        ({"ids": ["depot", "a", "a"]}, "the id 'a' appears twice"),
        ({"ids": ["a", "b"]}, "ids has 2 entries, where 3"),
        ({"ids": [0, 1, None]}, "the id None is neither"),
        ({"coordinates": SQUARE}, "coordinates has the shape (3, 3)"),
        ({"objectives": ("km", "km")}, "two different names"),
        ({"rounding": "floor"}, "unknown rounding 'floor'; choose from nearest"),
        ({"decimals": 12}, "decimals must be from 0 to 9"),
    ],
    wb.Orienteering: [
        ({"profit": [0, 1, -2]}, "the profit of 'b' is negative: -2"),
        ({"profit": [0, np.inf, 2]}, "profit[1] is infinite"),
        ({"costs": (SQUARE, SQUARE), "ids": None, "coordinates": None}, "costs has the shape"),
    ],
    wb.Covering: [
        ({"reach": [1, 2, 3]}, "reach must be a matrix"),
        ({"reach": SQUARE[:2, :2]}, "reach has the shape (2, 2), where (3, 2)"),
        ({"reach": np.broadcast_to(1, (3, 10**9))}, "from 1 to 1000 are possible"),
        ({"mandatory": [3]}, "mandatory holds 3; facilities are numbered from 1 to 2"),
        ({"mandatory": [False, True, False]}, "mandatory holds False"),
        ({"mandatory": 1}, "mandatory must be a list"),
        ({"max_stops": 0}, "max_stops must be a whole number"),
        ({"radius": -1}, "radius is negative"),
    ],
    wb.Partitioning: [
        ({"columns": []}, "at least one column"),
        ({"columns": [[0], []]}, "column 1 must cover at least one row"),
        ({"columns": [[0], [1, 1]]}, "none twice"),
        ({"columns": [[0], [-1]]}, "column 1 holds -1"),
        ({"columns": [[0], [10**9]], "rows": None}, "the limit is 1000"),
        ({"rows": 1}, "rows must be a whole number, 2 or more"),
        ({"costs": [1, 2]}, "costs has the shape (2,), where (2, 2)"),
    ],
}
JUNK = [
    *(None, True, -1, 0, 2.5, 10**30, 10**400, 1e308, 1e-300, np.nan, np.inf, 1j, "", "abc", b"x"),
    *([], [[]], [None] * 3, [[1], [1, 2]], {1: 2}, {0, 1}, range(3), object(), np.array(3)),
    *(np.ones((3, 3, 3)), np.eye(3, dtype=bool), pd.DataFrame(SQUARE), pd.Series([1, pd.NA, 2])),
    *(np.int64(2), np.float32(2), pd.date_range("2020", periods=3), ("vehicles", "vehicles")),
]


@pytest.mark.parametrize(
    ("kind", "change", "message"),
    [(kind, *fault) for kind, faults in FAULTS.items() for fault in faults],
)
def test_the_cause_is_named(kind, change, message):
    with pytest.raises(wb.InputError, match=re.escape(message)):
        kind(**GOOD[kind] | change)


@pytest.mark.filterwarnings("error::RuntimeWarning")
@pytest.mark.parametrize(("kind", "name"), [(kind, name) for kind in GOOD for name in GOOD[kind]])
def test_any_value_is_refused_or_solved(kind, name):
    for value in JUNK:
        try:
            problem = kind(**GOOD[kind] | {name: value})
        except wb.InputError:
            continue
        front = wb.solve(problem)
        assert front.complete, value
        assert wb.check(problem, front)


@pytest.mark.parametrize(
    "convert", [np.ndarray.tolist, np.float32, np.uint8, np.asfortranarray, pd.DataFrame, labelled]
)
def test_a_matrix_may_come_in_any_container(convert):
    for costs in (convert(SQUARE), [convert(SQUARE)], (convert(SQUARE), "vehicles")):
        assert wb.solve(wb.Routing(costs)).points.tolist() == [[9, 1]]


def test_a_problem_cannot_change_behind_the_solver():
    costs = SQUARE.astype(float)
    problem = wb.Routing(costs, demand=1, capacity=2)
    costs[:] = 0
    with pytest.raises(AttributeError, match="capacity is read-only"):
        problem.capacity = 1
    with pytest.raises(ValueError, match="read-only"):
        problem.demand[1] = 2
    assert wb.solve(problem).points.tolist() == [[9, 1]]
