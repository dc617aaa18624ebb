"""The entries of a road network, validated."""

from functools import partial
from typing import NamedTuple

import numpy as np

from workbench.inputs import fields
from workbench.inputs.clock_times import DAY
from workbench.inputs.fields import FieldError, Id, Place


class Arc(NamedTuple):
    tail: Id
    head: Id
    km: float
    #: In km/h: one for each of the day's equal periods, or one for the whole day.
    speeds: tuple[float, ...]


class Customer(NamedTuple):
    node: Id
    demand: float = 0
    service: float = 0


def arc(place: Place, value: object) -> Arc:
    km = partial(fields.number, most=1e6)
    found = fields.record(place, value, Arc, fields.identifier, fields.identifier, km, _speeds)
    if found.tail == found.head:
        raise FieldError((*place, "head"), f"the arc leads from {found.tail!r} back to it")
    return found


def _speeds(place: Place, value: object) -> tuple[float, ...]:
    speed = partial(fields.number, least=0.01, most=1e6)
    is_list = isinstance(value, list | tuple | np.ndarray)
    return fields.entries(place, value, speed, DAY) if is_list else (speed(place, value),)


def customer(place: Place, value: object, decimals: int) -> Customer:
    demand = partial(fields.rounded, decimals=6)
    service = partial(fields.rounded, decimals=decimals, most=7 * DAY)
    return fields.record(place, value, Customer, fields.identifier, demand, service)
