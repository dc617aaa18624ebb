"""The checker refuses each kind of broken plan."""

from dataclasses import replace

import pytest

import workbench as wb
from tests.related.breaks.networks import loop
from workbench.related.breaks.checker import Walk, costs

START, JUNCTION = ("depot", False, 480), ("junction", False, 600)
SHOP, END = ("shop", True, 660), ("depot", False, 720)
SOUND = Walk(480, [START, JUNCTION, SHOP, END])


def test_a_sound_walk_costs_its_driving_and_its_day():
    assert costs(loop(), [SOUND]) == (120, 240)


@pytest.mark.parametrize(
    ("steps", "fault"),
    [
        ([START, ("junction", False, 509), SHOP, END], "before it is ready"),
        ([START, ("junction", False, 520), SHOP, END], "less than 15 minutes"),
        ([START, ("junction", False, 599), SHOP, END], "does not end on a quarter hour"),
        ([START, SHOP, END], "no arc from 'depot' to 'shop'"),
        ([START, JUNCTION, SHOP], "does not begin and end at the depot"),
        ([START, ("junction", True, 600), SHOP, END], "'junction' is not a customer"),
        ([START, JUNCTION, ("shop", False, 660), END], "a route is empty"),
    ],
)
def test_a_broken_walk(steps, fault):
    with pytest.raises(wb.CheckError, match=fault):
        costs(loop(), [Walk(480, steps)])


@pytest.mark.parametrize(
    ("changes", "routes", "fault"),
    [
        ({"shift_starts": ["07:00"]}, 1, "does not begin at a shift start"),
        ({"capacity": 1.5}, 1, "carries 2, above the capacity 1.5"),
        ({"max_duration": 239}, 1, "takes 240 minutes, above the limit of 239"),
        ({"vehicles": 1}, 2, "2 routes, and the fleet is 1"),
        ({}, 2, "'shop' is served twice"),
        ({}, 0, "'shop' is not served"),
    ],
)
def test_a_broken_limit(changes, routes, fault):
    with pytest.raises(wb.CheckError, match=fault):
        costs(loop(**changes), [SOUND] * routes)


def test_lists_of_customers_are_driven_without_breaks():
    assert wb.check(loop(), wb.Solution((142, 172), [["shop"]]))
    with pytest.raises(wb.CheckError, match="'junction' is not a customer"):
        wb.check(loop(), [["junction"]])


def test_an_edited_solution_is_refused():
    solution = wb.optimize(loop())
    with pytest.raises(wb.CheckError, match="driving time is 120, not the 119"):
        wb.check(loop(), replace(solution, costs=(119, 240)))
    with pytest.raises(wb.CheckError, match="differ from the walks"):
        wb.check(loop(), replace(solution, routes=[["shop", "junction"]]))
