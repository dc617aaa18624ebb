"""Lines made by pooling the trips of random legal duties. The sizes are ours, not Bodart's."""

import random

from workbench.related.drivers import line
from workbench.related.drivers.line import BREAK_WALK, GARAGE, DutyType, Trip

_SHARES = (0.1, 0.3, 0.6)
_PEAKS = (7, 8, 16, 17, 18)  # hours
_OTHER_END = {"A": "B", "B": "A"}

#: The trips of each piece.
PlantedDuty = list[list[Trip]]


def planted_duties(duties: int, seed: int) -> list[PlantedDuty]:
    """Each meets the standard rules, from garage to garage. Trips are numbered by departure."""
    draw = random.Random(seed)
    plan = [_duty(draw, kind) for kind in draw.choices(line.STANDARD_TYPES, _SHARES, k=duties)]
    places = [(piece, at) for duty in plan for piece in duty for at in range(len(piece))]
    places.sort(key=lambda place: (place[0][place[1]].departure, place[0][place[1]].origin))
    for number, (piece, at) in enumerate(places, 1):
        piece[at] = piece[at]._replace(id=number)
    return plan


def _duty(draw: random.Random, kind: DutyType) -> PlantedDuty:
    while True:
        begin = draw.randint(5 * 60, 17 * 60)
        trips, end = _piece(draw, begin, (8, 10) if kind.pieces == 1 else (2, 7))
        duty, lengths, is_legal = [trips], [end - begin], True
        if kind.pieces == 2:
            resume = end + draw.randint(30, 240)
            opens, closes = kind.break_window
            is_legal = opens <= end + BREAK_WALK and resume - BREAK_WALK <= closes
            trips, end = _piece(draw, resume, (2, 7))
            duty.append(trips)
            lengths.append(end - resume)
        if (
            is_legal
            and kind.window[0] <= begin
            and end <= min(kind.window[1], begin + kind.spread)
            and kind.work[0] <= sum(lengths) <= kind.work[1]
            and all(kind.piece[0] <= length <= kind.piece[1] for length in lengths)
        ):
            return duty


def _piece(draw: random.Random, begin: int, sizes: tuple[int, int]) -> tuple[list[Trip], int]:
    """Its trips, and when it ends."""
    terminal = draw.choice("AB")
    time = begin + _pull(GARAGE, terminal)
    trips: list[Trip] = []
    for _ in range(draw.randint(*sizes)):
        time += draw.randint(3, 12) if trips else 0
        length = 42 if time // 60 in _PEAKS else 35
        trip = Trip(0, terminal, _OTHER_END[terminal], time, time + length // 2, time + length)
        trips.append(trip)
        terminal, time = trip.destination, trip.arrival
    return trips, time + _pull(terminal, GARAGE)


def _pull(origin: str, destination: str) -> int:
    run = line.STANDARD_RUNS[origin][destination]
    assert isinstance(run, int)
    return run + line.PREPARATION
