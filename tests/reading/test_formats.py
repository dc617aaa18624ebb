"""Each format gives the data that it states."""

import numpy as np
import pytest
import vrplib

import workbench as wb
from tests.reading import samples
from tests.reading.samples import data, load
from workbench.problems.routing import solomon


def test_a_table_solomon_and_vrplib_agree(tmp_path):
    rule = {"rounding": "down", "decimals": 1}
    table = data(load(tmp_path, samples.STOPS, capacity=30, vehicles=3, **rule))
    assert table["costs"][0][1] == [5, 0, 5, 7.7]
    assert table["service"] == [0, 2.5, 5, 5]
    assert data(load(tmp_path, samples.SOLOMON, **rule)) == table
    assert data(load(tmp_path, samples.VRPLIB, **rule)) == table | {"ids": [1, 2, 3, 4]}


@pytest.mark.parametrize(
    ("text", "distance", "rule"),
    [
        (samples.SOLOMON, 7.7, "down, 1 decimal"),
        (samples.VRPLIB, 8, "nearest, 0 decimals"),
        (samples.VRPLIB.replace("EUC", "MAN"), 10, "nearest, 0 decimals"),
        (samples.VRPLIB.replace("EUC_2D", "ATT"), 3, "up, 0 decimals"),
    ],
)
def test_each_format_rounds_by_its_custom_and_the_front_says_so(tmp_path, text, distance, rule):
    problem = load(tmp_path, text)
    assert problem.costs[0][1, 3] == distance
    assert problem.service[1] == 2.5
    assert wb.solve(problem).rounding == rule


def test_solomon_files_read_as_the_vrplib_package_reads_them():
    path = solomon.packaged_path("RC208")
    problem, theirs = wb.load(path), vrplib.read_instance(path, "solomon")
    assert (problem.capacity, problem.vehicles) == (theirs["capacity"], theirs["vehicles"])
    assert np.array_equal(np.column_stack([problem.ready, problem.due]), theirs["time_window"])
    assert np.array_equal(problem.demand, theirs["demand"])
    assert np.array_equal(problem.coordinates, theirs["node_coord"])


@pytest.mark.parametrize(
    ("layout", "numbers"),
    [
        ("FULL_MATRIX", "9999 1.5 2 3 1.5 0 4 5\n2 4 0 6 3 5 6 0"),
        ("UPPER_ROW", "1.5 2 3 4 5 6"),
        ("LOWER_COL", "1.5 2 3 4 5 6"),
        ("LOWER_ROW", "1.5 2 4 3 5 6"),
        ("UPPER_COL", "1.5 2 4 3 5 6"),
        ("UPPER_DIAG_ROW", "0 1.5 2 3 0 4 5 0 6 0"),
        ("LOWER_DIAG_COL", "0 1.5 2 3 0 4 5 0 6 0"),
        ("LOWER_DIAG_ROW", "0 1.5 0 2 4 0 3 5 6 0"),
        ("UPPER_DIAG_COL", "0 1.5 0 2 4 0 3 5 6 0"),
    ],
)
def test_every_layout_of_an_explicit_matrix(tmp_path, layout, numbers):
    text = samples.EXPLICIT.replace("UPPER_ROW", layout).replace("1.5 2 3\n4 5\n6", numbers)
    problem = load(tmp_path, text)
    assert problem.costs[0].tolist() == [[0, 1.5, 2, 3], [1.5, 0, 4, 5], [2, 4, 0, 6], [3, 5, 6, 0]]
    assert problem.vehicles == 1


def test_an_asymmetric_matrix_keeps_its_direction_around_another_depot(tmp_path):
    text = "TYPE: ATSP\nDIMENSION: 3\nEDGE_WEIGHT_SECTION\n0 1 2\n3 0 4\n5 6 0\nDEPOT_SECTION\n2\n"
    problem = load(tmp_path, text)
    assert problem.ids == (2, 1, 3)
    assert problem.costs[0].tolist() == [[0, 3, 4], [1, 0, 2], [6, 5, 0]]


def test_a_limit_on_distance_includes_service(tmp_path):
    text = "DISTANCE : {}\nSERVICE_TIME : 1\nNODE_COORD_SECTION\n1 0 0\n2 3 4\n3 6 8\n"
    assert wb.solve(load(tmp_path, text.format(22))).points.tolist() == [[20, 1]]
    assert wb.solve(load(tmp_path, text.format(21))).points.tolist() == [[30, 2]]


def test_orienteering_rows_vary_in_length(tmp_path):
    problem = load(tmp_path, samples.ORIENTEERING, vehicles=2)
    assert isinstance(problem, wb.Orienteering)
    assert problem.profit.tolist() == [0, 10, 20, 15]
    assert problem.due.tolist() == [200, 50, 90, 120]
    assert problem.vehicles == 2


def test_chaos_routes_end_at_the_last_point(tmp_path):
    assert wb.solve(load(tmp_path, samples.CHAO)).points.tolist() == [[0, 0], [10, 10]]


def test_partitioning(tmp_path):
    assert wb.solve(load(tmp_path, samples.PARTITIONING)).points.tolist() == [[5, 9], [7, 3.5]]


def test_covering_from_a_ctp_file(tmp_path):
    assert wb.optimize(load(tmp_path, samples.COVERING)).costs == (13.5, 0)


def test_covering_from_a_table(tmp_path):
    problem = load(tmp_path, samples.ROLES, max_stops=1)
    assert problem.customer_ids == ("farm",)
    assert wb.solve(problem).points.tolist() == [[14, 9], [30, 1]]


def test_published_solutions_cost_what_they_state(data_folder):
    """This pins each set's rounding, its matrix layout, and how a .sol file numbers customers."""
    solutions = sorted((data_folder / "cvrp").rglob("*.sol"))
    assert solutions
    for path in solutions:
        problem, stated = wb.load(f"cvrp/{path.stem}"), vrplib.read_solution(path)
        routes = [[problem.ids[node] for node in route] for route in stated["routes"]]
        assert problem._recompute(routes)[0] == pytest.approx(stated["cost"], abs=0.01), path
