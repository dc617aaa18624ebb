"""The checker, the timetables and the plots, on a line small enough to follow by hand."""

import matplotlib.pyplot as plt
import pytest

import workbench as wb
from workbench.core.errors import CheckError
from workbench.plots import plot_timetable
from workbench.related import DriverScheduling
from workbench.related.drivers.generator import planted_duties

TRIPS = [
    (1, "A", "B", "08:00", "08:15", "08:30"),
    (2, "B", "A", "08:40", "08:55", "09:10"),
    (3, "A", "B", "11:00", "11:15", "11:30"),
    (4, "B", "A", "11:35", "11:50", "12:05"),
]
ONE = {"name": "short", "pieces": 1, "work": (20, 100)}
TWO = {"name": "split", "pieces": 2, "work": (100, 200)}
#: 07:45 to 09:20 and 10:50 to 12:20, on one bus that waits at the lot.
SPLIT = [["garage", 1, 2, "lot", "break", "lot", 3, 4, "garage"]]
RELIEVED = [["garage", 1, "2:first"], ["2:second", "lot"], ["lot", 3, 4, "garage"]]


def line(two=(), **changes):
    return DriverScheduling(TRIPS, [ONE, TWO | dict(two)], **changes)


def solution(routes):
    return wb.Solution(line()._recompute(routes), routes, problem=line())


def test_costs_are_drivers_and_blocks():
    assert solution(SPLIT).costs == (1, 1)
    assert solution(RELIEVED).costs == (3, 1)
    assert solution([["garage", 1, 2, "garage"], ["garage", 3, 4, "garage"]]).costs == (2, 2)


@pytest.mark.parametrize(
    ("rule", "tight", "too_tight", "message"),
    [
        ("work", (185, 185), (186, 200), "work of 185"),
        ("work", (185, 185), (100, 184), "work of 185"),
        ("piece", (90, 95), (91, 95), "piece of 90"),
        ("piece", (90, 95), (90, 94), "piece of 95"),
        ("spread", 275, 274, "spread of 275"),
        ("window", ("07:45", "12:20"), ("07:46", "12:20"), "outside its window"),
        ("window", ("07:45", "12:20"), ("07:45", "12:19"), "outside its window"),
        ("break_window", ("09:30", "10:40"), ("09:31", "10:40"), "break_window"),
        ("break_window", ("09:30", "10:40"), ("09:30", "10:39"), "break_window"),
    ],
)
def test_each_rule_holds_to_the_minute(rule, tight, too_tight, message):
    assert wb.check(line({rule: tight}), SPLIT)
    assert wb.optimize(line({rule: tight})).value == 1
    with pytest.raises(CheckError, match=f"duty 1 is illegal: as split, .*{message}"):
        wb.check(line({rule: too_tight}), SPLIT)


@pytest.mark.parametrize(
    ("routes", "changes", "message"),
    [
        (SPLIT, {"min_break": 71}, "break of 70 minutes"),
        (SPLIT, {"max_layover": 9}, "layover from trip 1 to trip 2 lasts 10"),
        (RELIEVED[:2], {}, "no duty is there to bring in the bus of trip 3"),
        ([*RELIEVED, [2]], {}, "2 drivers drive the first half of trip 2"),
        ([["garage", 1, 2, "garage"], RELIEVED[2]], {}, "leaves the lot at 10:50, when it is"),
        ([*RELIEVED[:2], ["garage", 3, 4, "garage"]], {}, "not empty at night"),
        ([["garage", 1, "lot"]], {}, "no bus can go to the lot .* trip 1"),
        ([["garage", "1:second"]], {}, "no bus can come from the garage .* trip 1"),
        ([[1, 3]], {}, "trip 1 is not left where trip 3"),
        ([[1, "break", 2, "break", 3]], {}, "no type has 3 pieces"),
        ([[1, "break"]], {}, "holds no work"),
        ([[1, 9]], {}, "duty 1: 9 is no trip"),
    ],
)
def test_a_broken_plan_is_refused(routes, changes, message):
    with pytest.raises(CheckError, match=message):
        wb.check(line(**changes), routes)


def test_the_timetable_of_a_duty():
    table = solution(SPLIT).timetable()
    assert " ".join(table.activity) == (
        "pull-out trip layover trip pull-in break pull-out trip layover trip pull-in"
    )
    assert table.loc[5, ["start", "end", "minutes"]].tolist() == ["09:30", "10:40", 70]
    assert table.minutes[table.activity != "break"].sum() == 185


def test_a_block_follows_its_bus_from_driver_to_driver():
    table = line().blocks(solution(RELIEVED))
    assert table.duty.tolist() == [1, 1, 1, 1, 2, 2, "", 3, 3, 3, 3, 3]
    assert table.loc[6, ["activity", "start", "end"]].tolist() == ["parked", "09:20", "10:50"]


def test_blocks_run_unbroken_from_garage_to_garage():
    problem = wb.load("drivers/ours-6-1")
    best = wb.optimize(problem)
    table = problem.blocks(best)
    assert table.block.nunique() == best.costs[1]
    assert table.minutes[table.activity == "trip"].sum() == sum(
        trip.arrival - trip.departure for trip in problem.trips
    )
    for _, block in table.groupby("block"):
        assert [*block["from"], "garage"] == ["garage", *block.to]
        assert block.start.tolist()[1:] == block.end.tolist()[:-1]
    for _, bus in table.groupby("bus"):
        assert (bus.start.to_numpy()[1:] >= bus.end.to_numpy()[:-1]).all()


@pytest.mark.parametrize("seed", range(3))
def test_the_planted_plan_meets_the_strict_rules(seed):
    plan = [
        [word for piece in duty for word in ("break", "garage", *(t.id for t in piece), "garage")]
        for duty in planted_duties(30, seed)
    ]
    problem = DriverScheduling.generate(30, seed, relaxed=False)
    assert wb.check(problem, [duty[1:] for duty in plan])
    assert 8 < len(problem.trips) / 30 < 10 and problem.name.startswith("ours")


def test_the_plots_label_each_piece():
    assert [text.get_text() for text in solution(SPLIT).plot().texts] == ["1", "1"]
    buses = plot_timetable(solution(RELIEVED))
    assert [text.get_text() for text in buses.texts] == ["1", "2", "3"]
    assert buses.get_title().startswith("1 block on 1 bus")
    assert sum(len(each.get_paths()) for each in line().plot().collections) == len(TRIPS)
    plt.close("all")
