"""The rules that a driver's day must meet."""

from functools import partial
from typing import Any, NamedTuple

from workbench.inputs import fields
from workbench.inputs.clock_times import clock
from workbench.inputs.fields import FieldError, Place
from workbench.related.drivers.clock import LATEST, Span, minutes, span, time_of_day

PREPARATION, BREAK_WALK = 5, 10  # the usual minutes
_ANY = 0, LATEST


class DutyType(NamedTuple):
    """One kind of working day. Times are minutes after midnight.

    Attributes
    ----------
    name
        What timetables call it.
    pieces
        1, or 2 with a break between them. A piece is unbroken work on one bus.
    work
        The least and most minutes in all its pieces. Breaks and walking do not count.
    window
        The duty starts and ends between these times.
    piece
        The least and most minutes in each piece.
    spread
        The most minutes from its start to its end.
    break_window
        Its break, less the walk on each side, lies between these times.
    """

    name: str
    pieces: int
    work: Span
    window: Span = _ANY
    piece: Span = _ANY
    spread: int = LATEST
    break_window: Span = _ANY


#: Those of the operator in Bodart (2004).
STANDARD_TYPES = (
    DutyType("AM", 1, (410, 448), (5 * 60, 16 * 60 + 30)),
    DutyType("PM", 1, (410, 448), (12 * 60 + 30, 24 * 60)),
    DutyType("2PCE", 2, (425, 448), (0, 24 * 60), (118, 370), 720, (11 * 60, 16 * 60 + 30)),
)


def read_duty_type(place: Place, value: object) -> DutyType:
    pieces = partial(fields.whole, least=1, most=2)
    lengths, times = partial(span, read=minutes), partial(span, read=time_of_day)
    readers = _name, pieces, lengths, times, lengths, minutes, times
    rules = fields.record(place, value, DutyType, *readers)
    least, most = rules.work
    room = {
        "window": rules.window[1] - rules.window[0],
        "spread": rules.spread,
        "piece": rules.pieces * rules.piece[1],
    }
    for rule, length in room.items():
        if length < least:
            fault = f"it leaves {rules.name} no room for {least} minutes of work"
            raise FieldError((*place, rule), fault)
    if rules.pieces * rules.piece[0] > most:
        fault = f"the shortest pieces of {rules.name} exceed {most} minutes of work"
        raise FieldError((*place, "piece"), fault)
    if rules.pieces == 1 and rules.break_window != _ANY:
        raise FieldError((*place, "break_window"), f"{rules.name} has one piece, so no break")
    return rules


def _name(place: Place, value: object) -> str:
    if not isinstance(value, str) or not value:
        raise FieldError(place, f"text is needed, not {fields.quoted(value)}")
    return value


def widened(rules: DutyType, work: Span, piece: Span) -> DutyType:
    """By so many minutes below and above."""

    def wider(limits: Span, by: Span) -> Span:
        return max(limits[0] - by[0], 0), min(limits[1] + by[1], LATEST)

    return rules._replace(work=wider(rules.work, work), piece=wider(rules.piece, piece))


def written(rules: DutyType) -> dict[str, Any]:
    """As JSON can hold it, without the limits that are not set."""
    defaults = DutyType._field_defaults
    given = {key: value for key, value in rules._asdict().items() if value != defaults.get(key)}
    for key in given.keys() & {"window", "break_window"}:
        given[key] = tuple(map(clock, given[key]))
    return {key: list(value) if isinstance(value, tuple) else value for key, value in given.items()}
