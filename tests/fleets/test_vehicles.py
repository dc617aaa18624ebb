"""Fleets as a user meets them: bad input, the checker, reasons, timetables and exports."""

import json
from dataclasses import replace

import numpy as np
import pytest
from matplotlib.figure import Figure
from openpyxl import load_workbook

import workbench as wb
from workbench import models, plots

AT = np.array([0, 10, 20, 30, 50])
KM = np.abs(AT[:, None] - AT)
NAMES = ["west", "a", "b", "c", "east"]
V = wb.Vehicle


def line(*fleet, second=KM, **given):
    return wb.Routing((KM, second), fleet=fleet or None, ids=NAMES, **given)


@pytest.mark.parametrize(
    ("fields", "fault"),
    [
        ({"count": -1}, "count must be a whole number, 0 or more"),
        ({"count": 1.5}, "count must be"),
        ({"capacity": -2}, "capacity is negative"),
        ({"capacity": "big"}, "capacity must hold numbers"),
        ({"capacity": (1, 2, 3)}, "capacity must be one number, or one for each of the 2 columns"),
        ({"start": 5}, "start is 5, and the nodes go from 0 to 4"),
        ({"start": -1}, "start must be the index of a node"),
        ({"start": "west"}, "start must be the index of a node"),
        ({"start": None}, "start must be the index of a node"),
        ({"end": 9}, "end is 9"),
        ({"end": "closed"}, 'end must be the index of a node or "open"'),
        ({"fixed": (1, 2, 3)}, "fixed has the shape"),
        ({"fixed": np.nan}, r"fixed\[0\] is missing"),
        ({"rates": (1, -1)}, r"rates\[1\] is negative"),
        ({"rates": 1e14}, "with its rates and fixed costs"),
        ({"costs": KM[:3, :3]}, r"costs\[0\] has the shape \(3, 3\)"),
        ({"costs": (None, KM[:3])}, r"costs\[1\] has the shape"),
        ({"costs": (KM, KM, KM)}, "costs must be one or two matrices"),
        ({"costs": 7}, "costs must be a square matrix"),
        ({"costs": "km"}, "costs must hold numbers"),
        ({"travel": -KM}, "travel.* is negative"),
        ({"shift": 480}, "shift must be its earliest departure and latest end"),
        ({"shift": (600, 480)}, "shift ends at 480, before it starts at 600"),
        ({"shift": ("8:00", "16:00")}, r"shift\[0\] must hold numbers"),
        ({"max_length": -1}, "max_length is negative"),
        ({"max_duration": [1, 2]}, "max_duration must be one number"),
        ({"max_stops": 0}, "max_stops must be a whole number, 1 or more"),
        ({"serves": [0]}, "serves holds 0, which is a depot"),
        ({"serves": [7]}, "serves holds 7, which is beyond the last node"),
        ({"serves": ["a"]}, "serves holds 'a'"),
        ({"serves": [True, False]}, "serves holds True"),
    ],
)
def test_a_bad_field_is_named_with_its_vehicle(fields, fault):
    with pytest.raises(wb.InputError, match=f"^vehicle 'van': {fault}"):
        line(V("bike"), V("van", **fields), demand=np.ones((5, 2)))


@pytest.mark.parametrize(
    ("build", "fault"),
    [
        (lambda: line(V("van"), V("van")), "vehicle 'van': two kinds have this name"),
        (lambda: V(3), "name must be text"),
        (lambda: line(V("van"), vehicles=2), "give vehicles or a fleet, not both"),
        (lambda: line(V("van"), capacity=2, demand=1), "give capacity or a fleet"),
        (lambda: line(V("van", capacity=2)), "vehicle 'van': capacity is given, but no demand"),
        (lambda: line("van"), r"fleet\[0\] must be a Vehicle"),
        (lambda: wb.Routing(KM, fleet=[]), "1 to 100 kinds"),
        (lambda: wb.Routing(KM, fleet={"van": 2}), "a list of Vehicles"),
        (lambda: wb.Routing(KM[:2, :2], fleet=[V("van", end=1)]), "none is a customer"),
        (lambda: wb.Routing(("lateness", KM)), "as the second objective"),
        (lambda: line(max_late=5), 'only where the second objective is "lateness"'),
        (lambda: wb.Orienteering(KM, 1, mandatory=[0]), "mandatory holds 0"),
        (lambda: wb.solve(line(second="longest route"), "m1"), "is a maximum: use 'auto'"),
        (lambda: wb.solve(line(second="lateness"), "compact"), "unlike lateness: use 'auto'"),
        (lambda: wb.solve(line(V("van")), "branch-and-cut"), "use 'auto'"),
        (lambda: wb.optimize(line(second="longest shift"), (1, 1)), "cannot be weighted"),
    ],
)
def test_other_refusals(build, fault):
    with pytest.raises(wb.InputError, match=fault):
        build()


def test_rates_and_fixed_costs_are_exact_however_the_matrices_are_rounded():
    van = V("van", fixed=(0.25, 0), rates=(1.1, 0.27))
    best = wb.optimize(wb.Routing((KM + 0.3, KM), fleet=[van], decimals=0))
    assert best.costs == (110.25, 27) and wb.check(best.problem, best)


def test_several_loads_need_no_fleet():
    demand = [[0, 0], [1, 5], [1, 5], [1, 0], [1, 0]]
    best = wb.optimize(line(demand=demand, capacity=(9, 5)))
    assert best.value == 120 and best.vehicles == []
    assert best.timetable()[["load", "load2"]].max().tolist() == [3, 5]


@pytest.mark.parametrize(
    ("fields", "fault"),
    [
        ({"count": 0}, "1 route of 'van', and its count is 0"),
        ({"capacity": 3}, r"route 1 \(van\) carries 4, above the capacity 3"),
        ({"max_length": 99}, "has the length 100, above max_length 99"),
        ({"max_duration": 99}, "lasts 100, above max_duration 99"),
        ({"max_stops": 3}, "above max_stops 3"),
        ({"shift": (5, 104)}, "ends at 105, after its shift does at 104"),
        ({"serves": [1, 2, 3]}, "visits 'east', whom this kind does not serve"),
        ({"rates": 2}, "the cost1 is 200, not the 100"),
        ({"end": "open"}, "the cost1 is 50, not the 100"),
        ({"start": 4, "end": 0}, "'east' is not a customer"),
        ({"name": "lorry"}, "the fleet has no vehicle 'van'"),
    ],
)
def test_the_checker_knows_each_rule(fields, fault):
    plan = wb.Solution((100, 100), [NAMES[1:]], vehicles=["van"])
    assert wb.check(line(V("van"), demand=1), plan)
    with pytest.raises(wb.CheckError, match=fault):
        wb.check(line(replace(V("van"), **fields), demand=1), plan)


def test_bare_routes_are_checked_with_any_vehicles_that_can_drive_them():
    fleet = V("any", count=1), V("short", count=1, max_length=50)
    assert wb.check(line(*fleet), [["a", "b"], ["c", "east"]])
    with pytest.raises(wb.CheckError, match="too few of the vehicles can drive route 2"):
        wb.check(line(*fleet), [["a", "c"], ["b", "east"]])


@pytest.mark.parametrize(
    ("problem", "reason"),
    [
        (
            line(V("bike", max_length=70), V("van", serves=[1])),
            "'east': for 'bike', a route through it takes at least 100, above max_length 70; "
            "for 'van', it is not among those served",
        ),
        (line(V("van", shift=(0, 90))), "'east': .* cannot be done before the shift ends at 90"),
        (line(V("van", capacity=(9, 1)), demand=np.full((5, 2), 2)), r"2 \(load 2\) exceeds"),
        (line(V("van", 1, 2), V("bike", 1, 1), demand=1), "the fleet can carry, which is 3"),
        (line(V("van", 1, max_stops=3)), "the fleet can make 3 stops, and 4 are needed"),
        (line(due=[200, 9, 99, 99, 99]), 'due time 9. With "lateness" as the second objective'),
        (line(second="lateness", due=[200, 5, 99, 99, 99], max_late=4), "A greater max_late"),
        (
            line(V("van", 1), due=[200, 10, 20, 99, 99], service=[0, 5, 0, 0, 0]),
            'a plan without the due times, or without the vehicles\' count. With "lateness"',
        ),
        (
            line(V("van", 1, max_duration=110), service=[0, 4, 4, 4, 4]),
            "a plan without the vehicles' count, or without the vehicles' max_duration$",
        ),
        (
            wb.Orienteering(KM, 1, due=[60, *[99] * 4], mandatory=[4]),
            "customer 4: .* closes at 60$",
        ),
    ],
)
def test_without_a_plan_the_reason_names_the_cause(problem, reason):
    front = wb.solve(problem)
    assert front.complete and not len(front)
    with pytest.raises(wb.CheckError, match=reason):
        wb.check(problem, wb.optimize(problem))


def test_a_limit_on_the_duration_forces_a_later_departure_and_lateness():
    times = {"ready": [0, 0, 0, 0, 100], "due": [999, 10, 999, 999, 999]}
    problem = line(V("van", 1, max_duration=120), second="lateness", **times)
    (plan,) = wb.solve(problem).solutions
    table = plan.timetable()
    assert plan.costs == (100, 30) and table.departure[0] == 30 and table.late.sum() == 30
    assert "late" in [text.get_text() for text in plots.plot_timetable(plan).get_legend().texts]


@pytest.fixture
def two_depots():
    fleet = V("van", 1, 1), V("bike", 1, start=4, end="open", shift=(7, None))
    places = np.column_stack([AT / 100, 50 + AT % 20 / 100])
    problem = line(*fleet, demand=[0, 1, 1, 1, 0], due=[99, 10, 99, 99, 99], coordinates=places)
    problem._is_geographic = True
    return wb.optimize(problem)


def test_a_plan_shows_its_kinds_and_depots(two_depots):
    assert (two_depots.routes, two_depots.vehicles) == ([["a"], ["c", "b"]], ["van", "bike"])
    table = two_depots.timetable()
    assert table.id.tolist() == ["west", "a", "west", "east", "c", "b"]
    assert table.start.tolist() == [0, 10, 20, 7, 27, 37]
    assert table.vehicle.tolist() == ["van"] * 3 + ["bike"] * 3
    assert "bike" in two_depots._repr_html_() and "from east" in two_depots.problem._repr_html_()
    ax = two_depots.plot(Figure().add_subplot())
    assert [line.get_xdata().tolist() for line in ax.lines] == [[0, 0.1, 0], [0.5, 0.3, 0.2]]
    assert [text.get_text() for text in ax.artists[-1].texts] == ["1 van", "2 bike"]
    assert len(plots.plot_timetable(two_depots, Figure().add_subplot()).patches) == 6


def test_exports(two_depots, tmp_path):
    two_depots.to_excel(tmp_path / "plan.xlsx")
    *_, header, _, bike = load_workbook(tmp_path / "plan.xlsx")["Summary"].values
    bike = dict(zip(header, bike, strict=True))
    assert [bike[key] for key in ("kind", "stops", "returns", "route")] == ["bike", 2, 37, "c > b"]
    two_depots.to_geojson(tmp_path / "plan.json")
    features = json.loads((tmp_path / "plan.json").read_text())["features"]
    assert features[1]["properties"]["vehicle"] == "bike"
    assert [x for x, _ in features[1]["geometry"]["coordinates"]] == [0.5, 0.3, 0.2]
    assert [each["properties"]["depot"] for each in features[2:]] == [1, 0, 0, 0, 1]


def test_the_master_model_has_a_column_for_each_kind_and_counts_them():
    import pyomo.environ as pyo

    problem = line(V("cheap", 2, max_stops=1), V("dear", rates=10))
    model = models.master_model(problem, [[name] for name in NAMES[1:]])
    pyo.SolverFactory("highs").solve(model)
    chosen = {model.route[r][0]: model.vehicle[r] for r in model.x if model.x[r].value > 0.5}
    assert chosen == {"a": "dear", "b": "dear", "c": "cheap", "east": "cheap"}
    lp = wb.relax(problem)
    assert models.lp_bound(models.master_model(problem, lp.columns)) >= lp.value - 1e-6
