"""Times of day and durations, in whole minutes."""

from typing import Any

from workbench.inputs import fields
from workbench.inputs.fields import FieldError, Place

LATEST = 48 * 60  # a service day may run past midnight
Span = tuple[int, int]


def minutes(place: Place, value: object, least: int = 0) -> int:
    return fields.whole(place, value, least, LATEST)


def time_of_day(place: Place, value: object) -> int:
    return fields.time_of_day(place, value, LATEST)


def pair(place: Place, given: object, read: fields.Reader[int]) -> Span:
    if not isinstance(given, list | tuple) or len(given) != 2:
        raise FieldError(place, f"a pair is needed, not {fields.quoted(given)}")
    return read((*place, 0), given[0]), read((*place, 1), given[1])


def span(place: Place, given: Any, read: fields.Reader[int]) -> Span:
    low, high = pair(place, given, read)
    if low > high:
        raise FieldError(place, f"it runs from {given[0]} down to {given[1]}")
    return low, high
