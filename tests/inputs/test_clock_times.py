"""The related problems read clock times alike."""

import datetime as dt

import pandas as pd
import pytest

import workbench as wb
from workbench.related import DepotScheduling, DriverScheduling, TimeDependentRouting


def depot_departure(time):
    trips = [(1, "A", "A", time, "30:00")]
    return DepotScheduling(trips, [("A", 1)], [("A", 0, 0)]).trips[0].departure


def driver_departure(time):
    return DriverScheduling([(1, "A", "B", time, "29:45", "30:00")]).trips[0].departure


def shift_start(time):
    arcs = [(0, 1, 5, 50), (1, 0, 5, 50)]
    return TimeDependentRouting(arcs, [{"node": 1}], shift_starts=[time]).shift_starts[0]


READERS = [depot_departure, driver_departure, shift_start]


@pytest.mark.parametrize("read", READERS)
def test_text_numbers_and_time_cells_agree(read):
    times = "6:30", " 06:30:00", 390, dt.time(6, 30), dt.timedelta(hours=6.5)
    assert [read(time) for time in times] == [390] * len(times)


@pytest.mark.parametrize("read", [depot_departure, driver_departure])
def test_a_time_cell_past_midnight(read):
    assert read(pd.Timedelta("25:10:00")) == 1510


@pytest.mark.parametrize("read", READERS)
@pytest.mark.parametrize("time", ["6.30", dt.timedelta(minutes=-5)])
def test_what_is_no_time_is_refused(read, time):
    with pytest.raises(wb.InputError, match=r"\[0\].*is not a time"):
        read(time)


def test_only_depot_scheduling_counts_seconds():
    assert depot_departure("06:30:30") == 390.5
    for read in (driver_departure, shift_start):
        with pytest.raises(wb.InputError, match="is not a whole minute"):
            read("06:30:30")
