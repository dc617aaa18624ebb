"""Replays a plan from the raw data. It shares nothing with the network or the pricers."""

from collections import Counter
from collections.abc import Hashable, Sequence

from workbench.core.errors import CheckError
from workbench.core.wording import counted
from workbench.inputs.clock_times import clock
from workbench.related.drivers.activities import TASK_NAMES, Piece, pieces_of
from workbench.related.drivers.line import GARAGE, LOT, Line
from workbench.related.drivers.rules import DutyType


def recompute(line: Line, routes: Sequence[Sequence[Hashable]]) -> tuple[int, int]:
    """The drivers and the blocks.

    With one driver for each task and the lot in order, every bus runs from garage to garage.
    """
    duties = pieces_of(line, routes)
    for number, pieces in enumerate(duties, 1):
        type_of(line, number, pieces)
    activities = [activity for pieces in duties for piece in pieces for activity in piece]
    drivers = Counter(task for activity in activities for task in activity.tasks)
    for trip in line.trips:
        for name in TASK_NAMES:
            if (count := drivers[name, trip]) != 1:
                who = f"{count} drivers" if count else "no duty is there to"
                raise CheckError(f"{who} {name} trip {trip.id}")

    parked = [(each.end, -1) for each in activities if each.destination == LOT]
    fetched = [(each.start, 1) for each in activities if each.origin == LOT]
    stock = 0
    for time, change in sorted(parked + fetched):
        if (stock := stock - change) < 0:
            raise CheckError(f"a bus leaves the lot at {clock(time)}, when it is empty")
    if stock:
        raise CheckError(f"the lot is not empty at night: it holds {stock}")
    return len(duties), sum(each.origin == GARAGE for each in activities)


def type_of(line: Line, number: int, pieces: Sequence[Piece]) -> DutyType:
    """The first type whose rules the duty meets."""
    faults = []
    for rules in line.duty_types:
        if rules.pieces == len(pieces):
            if not (fault := _fault(line, rules, pieces)):
                return rules
            faults.append(f"as {rules.name}, {fault}")
    why = "; ".join(faults) or f"no type has {counted(len(pieces), 'piece')}"
    raise CheckError(f"duty {number} is illegal: {why}")


def _fault(line: Line, rules: DutyType, pieces: Sequence[Piece]) -> str:
    start, end = pieces[0][0].start - line.sign_walk, pieces[-1][-1].end + line.sign_walk
    if start < rules.window[0] or end > rules.window[1]:
        return f"{clock(start)} to {clock(end)} is outside its window"
    if end - start > rules.spread:
        return f"its spread of {end - start} minutes exceeds {rules.spread}"
    lengths = [piece[-1].end - piece[0].start for piece in pieces]
    for name, (least, most), values in (
        ("work", rules.work, [sum(lengths)]),
        ("piece", rules.piece, lengths),
    ):
        for value in values:
            if not least <= value <= most:
                return f"its {name} of {value} minutes is not from {least} to {most}"
    if len(pieces) == 2:
        start, end = pieces[0][-1].end + line.break_walk, pieces[1][0].start - line.break_walk
        if end - start < line.min_break:
            return f"its break of {end - start} minutes is under min_break, {line.min_break}"
        if start < rules.break_window[0] or end > rules.break_window[1]:
            return f"its break from {clock(start)} to {clock(end)} is outside its break_window"
    return ""
