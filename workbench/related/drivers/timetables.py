"""A plan as two timetables: the drivers' duties, and the bus blocks that follow from them."""

from collections import deque
from collections.abc import Hashable, Sequence
from typing import NamedTuple

from workbench.inputs.clock_times import clock
from workbench.problems.base import Timetable
from workbench.related.drivers import checker
from workbench.related.drivers.checker import LAYOVER, TAKE_AWAY, TASK_NAMES, Activity, Piece
from workbench.related.drivers.line import BREAK, GARAGE, LOT, Line

_COLUMNS = ["activity", "trip", "from", "to", "start", "end", "minutes"]
PARKED = "parked"


class Duty(NamedTuple):
    type: str
    pieces: list[Piece]


class Block(NamedTuple):
    """A bus's work from garage to garage. A bus may do several."""

    bus: int
    steps: list[tuple[Activity, int | None]]  # each with its duty; none while parked


class Schedule:
    """Duties keep their order and blocks go by start. Both, and buses, are numbered from 1."""

    def __init__(self, line: Line, routes: Sequence[Sequence[Hashable]]) -> None:
        checker.recompute(line, routes)
        self._line = line
        self.duties = [
            Duty(checker.type_of(line, number, pieces).name, pieces)
            for number, pieces in enumerate(checker.pieces_of(line, routes), 1)
        ]
        self.blocks = _blocks(self.duties)

    def duty_table(self) -> Timetable:
        places = {
            activity: (block.bus, number)
            for number, block in enumerate(self.blocks, 1)
            for activity, _ in block.steps
        }
        rows, walk = [], self._line.break_walk
        for number, (name, pieces) in enumerate(self.duties, 1):
            for at, piece in enumerate(pieces):
                if at:
                    last, first = pieces[0][-1], piece[0]
                    times = last.end + walk, first.start - walk
                    rest = Activity(BREAK, last.destination, first.origin, *times, ())
                    rows.append([number, name, *_cells(rest), "", ""])
                rows += [[number, name, *_cells(each), *places[each]] for each in piece]
        return ["duty", "type", *_COLUMNS, "bus", "block"], rows

    def block_table(self) -> Timetable:
        return ["block", "bus", *_COLUMNS, "duty"], [
            [number, block.bus, *_cells(activity), duty or ""]
            for number, block in enumerate(self.blocks, 1)
            for activity, duty in block.steps
        ]


def _cells(activity: Activity) -> list[str | int]:
    kind, origin, destination, start, end, tasks = activity
    trip = tasks[0][1].id if tasks and kind != LAYOVER else ""
    return [kind, trip, origin, destination, clock(start), clock(end), end - start]


def _blocks(duties: Sequence[Duty]) -> list[Block]:
    steps = [
        (activity, number)
        for number, duty in enumerate(duties, 1)
        for piece in duty.pieces
        for activity in piece
    ]
    steps.sort(key=lambda step: step[0].start)
    starting = {step[0].tasks[0]: step for step in steps}
    parking = deque(sorted((a for a, _ in steps if a.destination == LOT), key=lambda a: a.end))
    # First in, first out.
    leaving = {parking.popleft(): step for step in steps if step[0].origin == LOT}
    blocks, back_at = [], list[int]()
    for first in (step for step in steps if step[0].origin == GARAGE):
        chain: list[tuple[Activity, int | None]] = [first]
        while (last := chain[-1][0]).destination != GARAGE:
            name, trip = last.tasks[-1]
            if name == TAKE_AWAY:
                wait = Activity(PARKED, LOT, LOT, last.end, leaving[last][0].start, ())
                chain += [(wait, None), leaving[last]]
            else:
                chain.append(starting[TASK_NAMES[TASK_NAMES.index(name) + 1], trip])
        bus = next((at for at, time in enumerate(back_at) if time <= first[0].start), len(back_at))
        back_at[bus : bus + 1] = [last.end]
        blocks.append(Block(bus + 1, chain))
    return blocks
