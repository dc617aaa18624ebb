"""The data class, its messages, the checker, the generator and the plots."""

import math

import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure

import workbench as wb
from tests.related.depots.cases import PLACES, TRIPS, tangle, town
from workbench import plots
from workbench.related import DepotScheduling

X = -1
PLAN = [["west", "a", "c"], ["east", "b", "d"]]


def test_costs_follow_from_the_timetable():
    costs = town(distance_cost=10, waiting_cost=0.25).costs
    assert costs[0].tolist() == [math.inf, math.inf, 0, 100, 100, 50]
    # After a, c is reached with no time to spare, and d with 1,040 minutes.
    assert costs[2].tolist() == [50, 50, math.inf, math.inf, 50, 260]
    assert town(layover=1).costs[2, 4] == math.inf


def test_a_plan_and_its_timetable():
    best = wb.optimize(town())
    assert (best.routes, best.costs, best.value) == (PLAN, (5000, 2), 2_005_000)
    assert best.timetable().to_numpy().tolist()[1::2] == [
        [1, "west", "c", "east", "west", "06:40", "07:20", 5000, 0],
        [2, "east", "d", "mid", "east", "23:50", "24:20:30", 0, 0],
    ]
    found = wb.optimize(tangle(3, sparse=False))
    assert found.timetable()[["cost_before", "cost_home"]].sum().sum() == found.costs[0]


def test_frames_and_dicts_are_entries_too():
    trips = pd.DataFrame(TRIPS, columns=["id", "origin", "destination", "departure", "arrival"])
    problem = DepotScheduling(trips, ["west", {"id": "east", "vehicles": math.inf}], PLACES)
    assert problem.fleet == (None, None) and np.array_equal(problem.costs, town().costs)


@pytest.mark.parametrize(
    "problem",
    [town(layover=0.5), tangle(3), DepotScheduling.from_matrix([[0, 0.1], [2, 0]], [None])],
)
def test_a_saved_problem_is_the_same(problem, tmp_path):
    problem.save(tmp_path / "day.json")
    again = wb.load(tmp_path / "day.json")
    assert again._fingerprint() == problem._fingerprint()
    assert np.array_equal(again.costs, problem.costs)
    wb.solve(problem).save(tmp_path / "front.json")
    assert wb.check(problem, wb.load_front(tmp_path / "front.json"))


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"trips": [("a", "west", "mud", 0, 9)]}, r"trips\[0\].destination: .* 'mud' for trip 'a'"),
        ({"trips": [("a", "west", "mid", "23:50", "00:10")]}, "trip 'a' .* count on from 24:00"),
        ({"trips": [("a", "west", "mid", 5, 5)]}, "trip 'a' .* not later"),
        ({"trips": [("a", "west", "mid", "6.30", 500)]}, r"departure: '6.30' is not a time"),
        ({"trips": [("a", "west", "mid", math.nan, 500)]}, r"departure: nan"),
        ({"trips": TRIPS + TRIPS[:1]}, r"trips\[4\].id: the id 'a' is already trips\[0\]"),
        ({"trips": []}, "trips: there must be 1 to 2,000"),
        ({"depots": [("north", 1)]}, r"depots\[0\].id: there is no place 'north'"),
        ({"depots": [("west", 1.5)]}, r"depots\[0\].vehicles: 1.5 is not a whole"),
        ({"speed": 0}, "speed: 0 is not between"),
        ({"vehicle_cost": -1}, "vehicle_cost: -1 is not between"),
    ],
)
def test_a_malformed_timetable_is_refused(changes, message):
    with pytest.raises(wb.InputError, match=message):
        town(**changes)


@pytest.mark.parametrize(
    ("costs", "fleet", "message"),
    [
        ([[X, 1, 1, 1], [1, X, X, X], [1, 1, X, 1], [1, X, 1, X]], [2], "circle.*: 2 > 3 > 2"),
        ([[X, -2], [1, X]], [1], r"costs\[0, 1\] is negative"),
        ([[X, 1], [1, X]], [1, 1], "a line is needed for each of the 2 depots"),
        ([[X, 1, 1], [1, X, 1]], [1], "shape"),
        ([[X, 1], [1, X]], 1, "fleet: a list is needed"),
        ([[X, 1e16], [1, X]], [1], "the limit is"),
    ],
)
def test_a_malformed_matrix_is_refused(costs, fleet, message):
    with pytest.raises(wb.InputError, match=message):
        DepotScheduling.from_matrix(costs, fleet)


@pytest.mark.parametrize(
    ("costs", "fleet", "reason"),
    [
        ([[X, 1], [1, X]], [0], "no depot has a vehicle"),
        ([[X, 1, X], [1, X, X], [1, X, X]], [2], "no vehicle can reach trip 2"),
        ([[X, 1, 1], [X, X, X], [1, X, X]], [2], "return to a depot after trip 1"),
        ([[X, X, 1], [X, X, X], [X, 1, X]], [1, 1], "reach trip 1 can return to its own depot"),
        ([[X, 1, 1], [1, X, X], [1, X, X]], [1], "at least 2 vehicles, and the depots hold 1"),
        ([[X, 1, X, X], [X, X, 1, 1], [1, X, X, X], [1, X, X, X]], [3], "cannot be chained"),
        ([[X, X, 1, 1], [X, X, X, X], [1, X, X, X], [1, X, X, X]], [1, 1], "the depots' fleets"),
    ],
)
def test_an_infeasible_matrix_says_why(costs, fleet, reason):
    problem = DepotScheduling.from_matrix(costs, fleet)
    assert reason in wb.optimize(problem).reason and reason in wb.solve(problem).reason
    assert wb.relax(problem).value == math.inf


def test_too_few_vehicles_name_the_busiest_moment():
    reason = "infeasible: 1 vehicle cannot run the 2 trips under way at 06:10: 'a', 'b'"
    assert wb.optimize(town([("west", 1)])).reason == reason
    assert wb.optimize(town(), at_most=(None, 1)).reason == reason


@pytest.mark.parametrize(
    ("routes", "message"),
    [
        ([["west", "a", "c"], ["east", "b"]], "trip 'd' is run 0 times"),
        ([["west", "a", "c", "d"], ["east", "b", "d"]], "trip 'd' is run 2 times"),
        ([["west", "a", "d"], ["east", "b", "c"]], "'c' leaves at 06:40, .* ready at 06:50"),
        ([["west", "a", "c"], ["west", "b", "d"]], "depot 'west' sends 2 vehicles, and holds 1"),
        ([["a", "c"], ["b", "d"]], "'a' is not a depot"),
        ([["west", "a", ["c"]]], r"\['c'\] is not a trip"),
        ([*PLAN, ["west"]], "a block is a depot and then its trips"),
    ],
)
def test_the_checker_names_the_broken_rule(routes, message):
    assert wb.check(town(), PLAN)
    with pytest.raises(wb.CheckError, match=message):
        wb.check(town(), routes)


def test_the_checker_recomputes_costs_and_knows_forbidden_moves():
    with pytest.raises(wb.CheckError, match="empty running is 5000, not the 4999"):
        wb.check(town(), wb.Solution((4999, 2), PLAN))
    problem = DepotScheduling.from_matrix([[X, 1, 1], [1, X, 1], [1, X, X]], [1])
    with pytest.raises(wb.CheckError, match="no arc from 2 to 1"):
        wb.check(problem, [["D1", 2, 1]])


def test_the_generator_follows_the_recipe():
    problem = wb.load("depots/ours-n300m6s1")
    assert problem._fingerprint() == DepotScheduling.generate(300, 6, seed=1)._fingerprint()
    assert problem._fingerprint() != DepotScheduling.generate(300, 6, seed=2)._fingerprint()
    places = {place.id: place[1:] for place in problem.places}
    assert {places[f"D{k}"] for k in range(1, 5)} == {(0, 0), (0, 60), (60, 0), (60, 60)}
    assert 100 <= len(places) - 6 <= 150 and all(20 <= held <= 28 for held in problem.fleet)
    long = [trip for trip in problem.trips if trip.arrival - trip.departure >= 180]
    assert 150 < len(long) < 210 and all(trip.origin == trip.destination for trip in long)
    for trip in set(problem.trips) - set(long):
        spare = trip.arrival - trip.departure - math.dist(*map(places.get, trip[1:3]))
        assert 420 <= trip.departure <= 1080 and 5 <= spare <= 40
    assert 3 <= 300 / wb.optimize(problem, (0, 1), method="dive").value <= 4.5


@pytest.mark.parametrize("size", [(1, 1), (2, 5), (7, 3)])
def test_even_tiny_generated_problems_have_plans(size):
    problem = DepotScheduling.generate(*size, layout="random")
    assert wb.check(problem, wb.optimize(problem)) and "ours" in problem.name


@pytest.mark.parametrize("problem", [town(), tangle(3, sparse=False)], ids=["times", "matrix"])
def test_plots(problem):
    best, (first, second, third) = wb.optimize(problem), Figure().subplots(3)
    assert problem.plot(first).has_data() and best.plot(second).has_data()
    keys = plots.plot_timetable(best, ax=third).get_legend().get_texts()
    assert keys[0].get_text().startswith(f"{best.routes[0][0]}: ")
    assert "trips" in problem._repr_html_()
