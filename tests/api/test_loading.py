"""The user's choices: objectives, matrices, times and rounding."""

import io
import math

import numpy as np
import pandas as pd
import pytest

import workbench as wb
from tests.reading import samples
from tests.reading.samples import STOPS, TOLLS, cells, load, workbook, write
from workbench.core.files import shipped
from workbench.problems.routing import solomon

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

EXAMPLES = shipped("instances") / "examples"
MATRIX = [[0, 1.5, 2, 3], [4, 0, 5.25, 6], [7, 8, 0, 9], [10, 11, 1200.5, 0]]


def names(problem):
    return [objective.name for objective in problem.objectives]


def routes(front):
    return [solution.routes for solution in front.solutions]


def test_objectives_by_name(tmp_path):
    tolls = {"matrices": {"Tolls": MATRIX}}
    assert names(load(tmp_path, STOPS)) == ["distance", "vehicles"]
    assert names(load(tmp_path, STOPS, **tolls)) == ["distance", "Tolls"]
    assert names(load(tmp_path, STOPS, objectives=["tolls"], **tolls)) == ["Tolls", "vehicles"]
    timed = load(tmp_path, STOPS, objectives=["Vehicles", "travel time"], speed=30)
    assert names(timed) == ["vehicles", "time"]
    assert timed.costs[1][0, 1] == timed.travel[0, 1] == 10
    second = load(tmp_path, "id,x,y,x2,y2\n0,0,0,0,0\n1,3,4,6,8\n")
    assert [matrix[0, 1] for matrix in second.costs] == [5, 10]


def test_a_profit_makes_an_orienteering_problem_unless_other_objectives_are_named(tmp_path):
    text = STOPS.replace("demand", "profit")
    assert isinstance(load(tmp_path, text), wb.Orienteering)
    assert names(load(tmp_path, text)) == ["distance", "profit"]
    assert isinstance(load(tmp_path, text, objectives=["distance", "vehicles"]), wb.Routing)
    with pytest.raises(wb.InputError, match="no column of demand"):
        load(tmp_path, text, capacity=10)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"objectives": ["distnace", "vehicles"]}, r"Is it distance\? This data offers"),
        ({"objectives": ["time"]}, "needs a speed, or a matrix"),
        ({"objectives": ["distance", "length"]}, "must differ"),
        ({"matrices": {"tolls": np.ones((3, 3))}}, r"'tolls' has the shape \(3, 3\)"),
        ({"matrices": {"tolls": MATRIX, "TOLLS": MATRIX}}, "'tolls' and 'TOLLS'"),
        ({"matrices": [MATRIX]}, "must be a dict"),
        ({"rounding": "exact"}, "distance has more than 3 decimals"),
        ({"rounding": "even"}, "rounding"),
        ({"customers": 4}, "there are 3 customers, not 4"),
        ({"speed": 0}, "speed must be a number above 0"),
        ({"vehicles": 0}, "vehicles must be a whole number"),
        ({"radius": 3}, "does not model radius"),
        ({"encoding": "klingon"}, "unknown encoding"),
    ],
)
def test_bad_options(tmp_path, options, message):
    with pytest.raises(wb.InputError, match=message):
        load(tmp_path, STOPS, **options)


def test_a_matrix_in_every_form(tmp_path):
    frame = pd.read_csv(io.StringIO(TOLLS), index_col=0)
    arcs = [f"{i},{j},7,{MATRIX[i][j]}" for i in range(4) for j in range(4) if i != j]
    forms = [
        np.array(MATRIX),
        pd.DataFrame(MATRIX),
        frame.iloc[[2, 0, 3, 1], ::-1],
        pd.read_csv(io.StringIO(TOLLS)),
        write(tmp_path, TOLLS, "labelled.csv"),
        write(tmp_path, "\n".join(" ".join(map(str, row)) for row in MATRIX), "bare.txt"),
        write(tmp_path, "\n".join(["from,to,km,tolls", *arcs]), "arcs.csv"),
        write(tmp_path, workbook(sheet=cells(TOLLS)), "tolls.xlsx"),
    ]
    for form in forms:
        assert load(tmp_path, STOPS, matrices={"tolls": form}).costs[1].tolist() == MATRIX
    book = load(tmp_path, workbook(tolls=cells(TOLLS), stops=cells(STOPS)))
    assert (names(book)[1], book.costs[1].tolist()) == ("tolls", MATRIX)


def test_a_matrix_needs_no_coordinates_and_no_table(tmp_path):
    assert load(tmp_path, TOLLS).costs[0].tolist() == MATRIX
    assert wb.load(pd.DataFrame(MATRIX, list("abcd"), list("abcd"))).ids == tuple("abcd")
    stops = "id,demand\n0,0\n1,5\n2,5\n3,5\n"
    problem = load(tmp_path, stops, capacity=10, matrices={"distance": MATRIX})
    assert (names(problem), problem.costs[0].tolist()) == (["distance", "vehicles"], MATRIX)


def test_matrices_follow_the_depot_to_the_front(tmp_path):
    problem = load(tmp_path, "id,x,y\na,1,0\nDepot,0,0\n", matrices={"tolls": [[0, 1], [2, 0]]})
    assert (problem.ids, problem.costs[1].tolist()) == (("Depot", "a"), [[0, 2], [1, 0]])


def test_latitude_and_longitude_give_kilometres(tmp_path):
    assert load(tmp_path, "id,lat,lon\n0,0,0\n1,1,0\n").costs[0][0, 1] == 111.195


def test_arguments_override_the_file(tmp_path):
    problem = load(tmp_path, samples.SOLOMON, capacity=math.inf, vehicles=2, customers=2)
    assert (problem.capacity, problem.vehicles, problem.ids) == (None, 2, (0, 1, 2))


@pytest.mark.parametrize("title", ["Capacity: 30, vehicles: 2", "# capacity = 30\n# vehicles = 2"])
def test_limits_stated_above_the_header(tmp_path, title):
    problem = load(tmp_path, f"{title}\n{STOPS}")
    assert (problem.capacity, problem.vehicles) == (30, 2)


def test_assumptions_are_reported(tmp_path):
    with pytest.warns(UserWarning, match="demand but no capacity"):
        load(tmp_path, STOPS)
    with pytest.warns(UserWarning, match="give a speed"):
        load(tmp_path, samples.NAMED_STOPS, capacity=2000)
    with pytest.warns(UserWarning, match="not used: 'floor'"):
        load(tmp_path, "id,x,y,floor\n0,0,0,1\n1,3,4,2\n")


@pytest.mark.parametrize("factor", [10, 1000])
def test_costs_in_other_units_give_the_same_routes(tmp_path, factor):
    def front(times):
        for name, matrix in zip(("distance", "tolls"), costs, strict=True):
            np.savetxt(tmp_path / f"{name}.csv", matrix * times, "%.12g", ",")
        matrices = {name: tmp_path / f"{name}.csv" for name in ("distance", "tolls")}
        return wb.solve(load(tmp_path, stops, capacity=3, matrices=matrices))

    costs = np.random.default_rng(6).integers(1, 40, (2, 8, 8)) / 100
    stops = "id,demand\n0,0\n" + "".join(f"{k},1\n" for k in range(1, 8))
    plain, scaled = front(1), front(factor)
    assert len(plain) > 3
    assert routes(scaled) == routes(plain)
    assert scaled.points == pytest.approx(plain.points * factor)


@pytest.mark.parametrize(
    ("opening", "loading", "travel", "deadline", "is_met"),
    [
        ("0.1", "0", 0.2, "0.3", True),
        ("0", "0.1", 0.2, "0.3", True),
        ("0.1", "0.000001", 0.2, "0.3", False),
        ("08:00:40", "0:00:40", 1, "08:02:20", True),
        ("08:00:40", "0:00:40", "0:00:40", "08:02:00", True),
        ("08:00:40", "0:00:41", 1, "08:02:20", False),
    ],
)
def test_deadlines_are_exact_and_count_the_depots_opening_and_service(
    tmp_path, opening, loading, travel, deadline, is_met
):
    text = f"id,ready,due,service\n0,{opening},,{loading}\n1,,{deadline},0\n"
    problem = load(
        tmp_path, text, matrices={"time": write(tmp_path, f"0,{travel}\n{travel},0\n", "time.csv")}
    )
    assert len(wb.solve(problem)) == is_met


def test_a_week_in_seconds_gives_the_same_routes():
    stops = pd.DataFrame(
        solomon.packaged("R105", 12).nodes[:, 1:], columns=STOPS.split()[0].split(",")[1:]
    )
    usual = wb.load(stops, capacity=200, decimals=0)
    # The added second keeps a common factor from being divided out.
    week = stops.assign(
        ready=stops.ready * 2630, due=stops.due * 2630 + 1, service=stops.service * 2630
    )
    long = wb.load(
        week,
        capacity=200,
        decimals=0,
        matrices={"time": usual.travel * 2630},
        objectives=["distance"],
    )
    assert long.due[0] > 7 * 24 * 3600
    assert routes(wb.solve(long)) == routes(wb.solve(usual))


def test_units_in_names_are_honoured(tmp_path):
    text = "id,x,y,due (h),service (s)\n0,0,0,8,0\n1,3,4,1.5,90\n"
    problem = load(tmp_path, text, matrices={"time (s)": [[0, 600], [600, 0]]})
    assert (problem.due[1], problem.service[1], problem.travel[0, 1]) == (90, 1.5, 10)
    text = "id,x,y,due (h)\n0,0,0,8\n1,3,4,1.5\n"
    problem = load(tmp_path, text, speed=10)
    assert problem.due[1] / problem.travel[0, 1] == 3


@pytest.mark.filterwarnings("error")
def test_the_sample_loads_without_assumptions():
    front = wb.solve(wb.load(EXAMPLES / "deliveries.csv"))
    assert front.complete
    assert front.points[:, 1].tolist() == [5, 4, 3, 2]
    assert any("Bakery" in route for route in front.solutions[0].routes)


def test_a_wrong_path_gets_the_nearest_file(tmp_path):
    write(tmp_path, STOPS, "stops.csv")
    with pytest.raises(wb.InputError, match=r"nearest names are .*stops\.csv"):
        wb.load(tmp_path / "stop.csv")
    for source in (tmp_path, "", "a\0b", "x" * 5000, "x" * 5000 + "/y", 7, None):
        with pytest.raises(wb.InputError):
            wb.load(source)
