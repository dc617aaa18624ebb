"""Replays a plan from the raw data. It shares nothing with the network or the pricers.

A duty such as `["garage", 12, 25, "40:first", "break", "57:arrival", 66, "lot"]` lists its trips,
or parts of them. A piece that begins or ends with a place fetches or parks the bus there. The
driver stays with the bus between two trips of a piece.
"""

from collections import Counter
from collections.abc import Hashable, Sequence
from itertools import pairwise
from typing import NamedTuple

from workbench.core.errors import CheckError
from workbench.core.wording import counted
from workbench.inputs.clock_times import clock
from workbench.related.drivers.line import BREAK, GARAGE, LOT, PARTS, DutyType, Line, Trip

PULL_OUT, TRIP, LAYOVER, PULL_IN = "pull-out", "trip", "layover", "pull-in"
BRING_IN, FIRST_HALF, SECOND_HALF, TAKE_AWAY = TASK_NAMES = (
    "bring in the bus of",
    "drive the first half of",
    "drive the second half of",
    "take away the bus of",
)
_RELIEF = "relief point"


class Activity(NamedTuple):
    kind: str
    origin: str
    destination: str
    start: int
    end: int
    tasks: tuple[tuple[str, Trip], ...]


Piece = list[Activity]


class _Stretch(NamedTuple):
    trip: Trip
    first: int  # of the trip's three times
    last: int


def pieces_of(line: Line, duties: Sequence[Sequence[Hashable]]) -> list[list[Piece]]:
    """Raise `CheckError` for a duty that no driver could follow."""
    stretches: dict[Hashable, _Stretch] = {}
    for trip in line.trips:
        stretches[trip.id] = _Stretch(trip, 0, 2)
        stretches |= {f"{trip.id}:{part}": _Stretch(trip, *ends) for part, ends in PARTS.items()}
    found = []
    for number, duty in enumerate(duties, 1):
        words = list(duty)
        cuts = [-1, *(at for at, word in enumerate(words) if word == BREAK), len(words)]
        try:
            found.append([_piece(line, stretches, words[a + 1 : b]) for a, b in pairwise(cuts)])
        except CheckError as error:
            raise CheckError(f"duty {number}: {error}") from None
    return found


def _piece(line: Line, known: dict[Hashable, _Stretch], words: list[Hashable]) -> Piece:
    fetches = str(words.pop(0)) if words[:1] in ([GARAGE], [LOT]) else ""
    parks = str(words.pop()) if words[-1:] in ([GARAGE], [LOT]) else ""
    for word in words:
        if not isinstance(word, Hashable) or word not in known:
            raise CheckError(f"{word!r} is no trip, nor a part of one")
    stretches = [known[word] for word in words]
    piece = [_pull_out(line, fetches, stretches[0])] if fetches and words else []
    for at, stretch in enumerate(stretches):
        piece += [_layover(line, stretches[at - 1], stretch)] if at else []
        piece += [_drive(stretch)] if stretch.first < stretch.last else []
    piece += [_pull_in(line, stretches[-1], parks)] if parks and words else []
    if not piece:
        raise CheckError("a piece holds no work")
    return piece


def _pull_out(line: Line, place: str, stretch: _Stretch) -> Activity:
    trip = stretch.trip
    run = line.run(place, trip.origin, trip.departure)
    if run is None or stretch.first:
        raise CheckError(f"no bus can come from the {place} to that point of trip {trip.id}")
    start = trip.departure - run - line.preparation
    return Activity(PULL_OUT, place, trip.origin, start, trip.departure, ((BRING_IN, trip),))


def _pull_in(line: Line, stretch: _Stretch, place: str) -> Activity:
    trip = stretch.trip
    run = line.run(trip.destination, place, trip.arrival)
    if run is None or stretch.last < 2:
        raise CheckError(f"no bus can go to the {place} from that point of trip {trip.id}")
    end = trip.arrival + run + line.preparation
    return Activity(PULL_IN, trip.destination, place, trip.arrival, end, ((TAKE_AWAY, trip),))


def _layover(line: Line, before: _Stretch, after: _Stretch) -> Activity:
    one, other = before.trip, after.trip
    if before.last < 2 or after.first or one.destination != other.origin:
        raise CheckError(f"trip {one.id} is not left where trip {other.id} is taken up")
    if not 0 <= (wait := other.departure - one.arrival) <= line.max_layover:
        raise CheckError(
            f"the layover from trip {one.id} to trip {other.id} lasts {wait} minutes, "
            f"where max_layover allows 0 to {line.max_layover}"
        )
    tasks = (TAKE_AWAY, one), (BRING_IN, other)
    return Activity(LAYOVER, other.origin, other.origin, one.arrival, other.departure, tasks)


def _drive(stretch: _Stretch) -> Activity:
    trip, first, last = stretch
    places, times = (trip.origin, _RELIEF, trip.destination), trip[3:]
    tasks = tuple((half, trip) for half in (FIRST_HALF, SECOND_HALF)[first:last])
    return Activity(TRIP, places[first], places[last], times[first], times[last], tasks)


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
