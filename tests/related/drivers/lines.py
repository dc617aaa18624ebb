"""Small random lines, and all their duties. Nothing here uses the code under test."""

import math
import random
from functools import cache
from typing import NamedTuple

import highspy
import numpy as np

from workbench.related import DriverScheduling

BRING, FIRST, SECOND, TAKE = range(4)


@cache
def arguments(seed):
    """Four to twelve short trips, with the three duty types scaled down to them."""
    draw, trips = random.Random(seed), []
    size = 12 if seed % 20 == 19 else draw.randint(4, 7)
    while len(trips) < size:
        time, terminal = draw.randint(60, 110 + 12 * size), draw.choice("AB")
        for _ in range(min(draw.randint(1, 3), size - len(trips))):
            length, other = draw.randint(10, 20), "AB".replace(terminal, "")
            trips.append((terminal, other, time, time + length // 2, time + length))
            time, terminal = time + length + draw.randint(0, 8), other
    trips.sort(key=lambda trip: trip[2])
    most = draw.randint(45, 80)
    least = most - draw.randint(12, 35)
    two = {
        "piece": (draw.randint(0, 15), most - draw.randint(0, 20)),
        "spread": most + draw.randint(15, 90),
        "break_window": (draw.randint(60, 110), draw.randint(150, 260)),
    }
    to_garage = [draw.randint(6, 12) for _ in range(24)]
    return {
        "trips": [(number, *trip) for number, trip in enumerate(trips, 1)],
        "duty_types": [
            {"name": "AM", "pieces": 1, "work": (least, most), "window": (30, 200)},
            {"name": "PM", "pieces": 1, "work": (least, most), "window": (120, 400)},
            {"name": "2PCE", "pieces": 2, "work": (least + 4, most), "window": (35, 400), **two},
        ],
        "empty_runs": {
            "garage": {"A": 9, "B": to_garage},
            "lot": {"A": 1, "B": 4},
            "A": {"garage": to_garage, "lot": 1},
            "B": {"garage": 8},
        },
        "preparation": draw.randint(0, 2),
        "max_layover": draw.choice([5, 10, 40]),
        "min_break": draw.randint(1, 8),
        "break_walk": draw.randint(0, 3),
        "sign_walk": draw.randint(0, 3),
    }


@cache
def line(seed):
    return DriverScheduling(**arguments(seed))


class Work(NamedTuple):
    """A piece or a duty. A step is a trip's position, a task, and the way in which it is done."""

    start: int
    end: int
    steps: tuple[tuple[int, int, str], ...]
    lot: tuple[tuple[int, int], ...] = ()  # a time, and 1 for a departure or -1 for an arrival

    def then(self, other):
        return Work(self.start, other.end, self.steps + other.steps, self.lot + other.lot)

    @property
    def tasks(self):
        return [4 * trip + task for trip, task, _ in self.steps]


def _movements(data):
    """All that a driver can do in one go."""
    for at, (_, origin, end, departure, relief, arrival) in enumerate(data["trips"]):
        yield Work(departure, relief, ((at, FIRST, ""),))
        yield Work(relief, arrival, ((at, SECOND, ""),))
        for place in ("garage", "lot"):
            if run := _run(data, place, origin, departure):
                lot = ((departure - run, 1),) * (place == "lot")
                yield Work(departure - run, departure, ((at, BRING, place),), lot)
            if run := _run(data, end, place, arrival):
                lot = ((arrival + run, -1),) * (place == "lot")
                yield Work(arrival, arrival + run, ((at, TAKE, place),), lot)
        for other, trip in enumerate(data["trips"]):
            if trip[1] == end and 0 <= trip[3] - arrival <= data["max_layover"]:
                yield Work(arrival, trip[3], ((at, TAKE, "layover"), (other, BRING, "layover")))


def _run(data, origin, destination, time):
    run = data["empty_runs"][origin].get(destination)
    return run and data["preparation"] + (run[time // 60] if isinstance(run, list) else run)


@cache
def duties(seed):
    data = arguments(seed)
    movements, walk, sign = list(_movements(data)), data["break_walk"], data["sign_walk"]
    longest, pieces = data["duty_types"][0]["work"][1], list(movements)
    for piece in pieces:  # which grows
        trip, task, _ = piece.steps[-1]
        onward = (each for each in movements if each.steps[0][:2] == (trip, task + 1))
        pieces += [piece.then(each) for each in onward if each.end - piece.start <= longest]

    def fits(rules, start, end, work):
        return (
            rules["work"][0] <= work <= rules["work"][1]
            and rules["window"][0] <= start - sign
            and end + sign <= rules["window"][1]
            and end - start + 2 * sign <= rules.get("spread", math.inf)
        )

    *ones, two = data["duty_types"]
    found = [p for p in pieces if any(fits(r, p.start, p.end, p.end - p.start) for r in ones)]
    halves = [p for p in pieces if two["piece"][0] <= p.end - p.start <= two["piece"][1]]
    firsts = [p for p in halves if p.end + walk >= two["break_window"][0]]
    seconds = [p for p in halves if p.start - walk <= two["break_window"][1]]
    return found + [
        a.then(b)
        for a in firsts
        for b in seconds
        if b.start - a.end - 2 * walk >= data["min_break"]
        and fits(two, a.start, b.end, a.end - a.start + b.end - b.start)
    ]


@cache
def optimum(seed, whole, least=0):
    """The master as Bodart states it, over all the duties. Infinite if it is infeasible."""
    data, every = arguments(seed), duties(seed)
    tasks = 4 * len(data["trips"])
    times = sorted({time for each in _movements(data) for time, _ in each.lot})
    lower = np.array([1.0] * tasks + [-np.inf] * (len(times) - 1) + [0.0])
    upper = np.array([1.0] * tasks + [0.0] * len(times))
    highs, none = highspy.Highs(), np.zeros(0, np.int32)
    for name, value in {"output_flag": False, "mip_rel_gap": 0.0, "presolve": "off"}.items():
        highs.setOptionValue(name, value)
    highs.addRows(len(lower), lower, upper, 0, none, none, np.zeros(0))
    for duty in every:
        column = dict.fromkeys(duty.tasks, 1)
        for row, now in enumerate(times, tasks):
            if taken := sum(change for time, change in duty.lot if time <= now):
                column[row] = taken
        highs.addCol(1, 0, np.inf, len(column), list(column), list(column.values()))
    highs.addRow(least, np.inf, len(every), np.arange(len(every)), np.ones(len(every)))
    if whole:
        highs.changeColsIntegrality(len(every), np.arange(len(every)), np.ones(len(every), "u1"))
    highs.run()
    if not every or highs.getModelStatus() == highspy.HighsModelStatus.kInfeasible:
        return math.inf
    assert highs.getModelStatus() == highspy.HighsModelStatus.kOptimal
    return round(highs.getObjectiveValue(), 0 if whole else 9)
